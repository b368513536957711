"""Run by `bin/screenshots`."""

import json
import re
import tempfile
import time
from pathlib import Path

import pypdfium2
from PIL import ImageOps
from playwright.sync_api import sync_playwright

from tests.browser.person import Person, chromium
from tests.system.processes import Installation, eventually

IMAGES = Path(__file__).resolve().parents[2] / "docs/images"


def main(demo, playwright):
    started = time.monotonic()
    demo.serve(name="demo")
    eventually(lambda: "Case 2 of" in demo.log("demo"))
    accounts = json.loads((demo.data / "demo-accounts.json").read_text())
    password = next(each["password"] for each in accounts if each["username"] == "authority")
    page = playwright.chromium.launch(executable_path=chromium()).new_page(viewport={"width": 1400, "height": 860})
    officer = Person(page).open(demo.url).send({"username": "authority", "password": password}, "Sign in")
    officer.follow("Review the file and decide", "Grant").press("Grant the approval")
    pdf = officer.download(re.compile("^Communication"))
    print(f"The approval was granted {time.monotonic() - started:.0f} s after the demo's start.")

    IMAGES.mkdir(exist_ok=True)
    sheet = pypdfium2.PdfDocument(pdf)[0].render(scale=1.4).to_pil().convert("L")
    ImageOps.expand(sheet, 1, fill=150).save(IMAGES / "certificate.png", optimize=True)
    officer.follow("Applications", "Šárka NA", "Open the campaign of Vehicle L", "127.360").sees("Formula")
    page.evaluate("scrollTo(0, 0)")
    page.screenshot(path=IMAGES / "campaign.png")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Installation(Path(folder)) as demo, sync_playwright() as playwright:
        main(demo, playwright)
