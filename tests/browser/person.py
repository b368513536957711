"""A user at a browser, who finds things by the words on the page."""

import contextlib
import os
import re
import shutil
from pathlib import Path

import axe_playwright_python
from playwright.sync_api import Error, expect, sync_playwright
from pypdfium2 import PdfDocument

from tests.printing import printed

# It only ends a test that hangs. Set it lower to see a failure sooner.
PATIENCE_MS = 1000 * int(os.environ.get("BROWSER_PATIENCE_S", "90"))
expect.set_options(timeout=PATIENCE_MS)


def chromium():
    """Its headless shell if there is one, which does the same for half the processor time."""
    names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    names.append("/Applications/Chromium.app/Contents/MacOS/Chromium")
    executable = next(filter(None, map(shutil.which, names)), None)
    assert executable, "Chromium is not installed. bin/test says how to get it."
    return executable


def flat(data, prefix=""):
    """Nested data under the dotted names of a form's fields."""
    if isinstance(data, dict) or (isinstance(data, list) and isinstance(data[0], dict)):
        pairs = data.items() if isinstance(data, dict) else enumerate(data)
        return {name: value for key, inner in pairs for name, value in flat(inner, f"{prefix}{key}.").items()}
    return {prefix.rstrip("."): "; ".join(map(str, data)) if isinstance(data, list) else data}


_AXE = (Path(axe_playwright_python.__file__).parent / "axe.min.js").read_text()
_RUN_AXE = """async () => {
    const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
    const found = (await axe.run({runOnly, resultTypes: ["violations"]})).violations;
    return found.map(each => `${each.id}: ${each.nodes.slice(0, 2).map(node => node.html.slice(0, 200))}`);
}"""
_UNFOLD = """field => {
    for (let at = field; (at = at.parentElement.closest("details")); ) at.open = true;
    return field.tagName;
}"""
_UNFOLD_ALL = f"""names => names.map(name => {{
    const [field] = document.getElementsByName(name);
    return field ? ({_UNFOLD})(field) : null;
}})"""
_audited = set()


class Person:
    """Each kind of page that anyone meets is audited once, as it opens and again where it shows errors."""

    def __init__(self, page):
        self.page, self.console_errors = page, []
        page.set_default_timeout(PATIENCE_MS)
        page.on("dialog", lambda dialog: dialog.accept())
        page.on("pageerror", lambda error: self.console_errors.append(str(error)))
        page.on("console", self._log)

    def _log(self, message):
        refused_form = "status of 400" in message.text or "status of 409" in message.text
        if message.type == "error" and not refused_form:
            self.console_errors.append(message.text)

    def open(self, url):
        self.page.goto(url)
        return self._arrived()

    def violations(self):
        """Of WCAG 2.2 AA, as axe-core finds them."""
        self.page.evaluate(f"() => {{ if (!window.axe) {{ {_AXE} }} }}")
        return self.page.evaluate(_RUN_AXE)

    def _arrived(self):
        with contextlib.suppress(Error):  # The page may be reloading itself; a later visit then audits it.
            self.page.wait_for_load_state()
            kind = re.sub(r"[\w-]{30,}|^.*?//[^/]+|[?#].*", "", self.page.url), self.page.title().startswith("Error")
            if kind not in _audited:
                assert not (found := self.violations()), (kind, found)
                _audited.add(kind)
        return self

    def follow(self, *names, within=None):
        for name in names:
            scope = self.page.get_by_role("region", name=within) if within else self.page
            scope.get_by_role("link", name=name, exact=isinstance(name, str)).first.click()
            self._arrived()
        return self

    def fill(self, data):
        values = flat(data)
        # One question to the browser for the whole form. A field that is not there yet is waited for below.
        tags = self.page.evaluate(_UNFOLD_ALL, list(values))
        for (name, value), tag in zip(values.items(), tags, strict=True):
            field = self.page.locator(f'[name="{name}"]')
            if (tag or field.evaluate(_UNFOLD)) != "SELECT":
                field.fill(str(value))
            elif isinstance(value, re.Pattern):
                field.select_option(label=field.locator("option", has_text=value).inner_text())
            else:
                field.select_option(str(value))
        return self

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        self.page.wait_for_load_state()
        return self._arrived()

    def send(self, data, button):
        self.fill(data).press(button)
        assert not self.page.locator("#errors").count(), self.page.locator("#errors").inner_text()
        return self

    def sees(self, *texts):
        for text in texts:
            expect(self.page.locator("body")).to_contain_text(text)
        return self

    def download(self, name):
        with self.page.expect_download() as started:
            self.follow(name)
        return started.value.path().read_bytes()


@contextlib.contextmanager
def browsing():
    """Gives a maker of people, each with a browser session of their own. No page may log an error."""
    people = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium(), args=["--disable-gpu"])

        def make():
            people.append(Person(browser.new_context(viewport={"width": 1280, "height": 900}).new_page()))
            return people[-1]

        yield make
        browser.close()
    assert [error for each in people for error in each.console_errors] == []


def _words_on(page):
    letters = page.get_textpage()

    def gap(found):
        """PDFium breaks the line around a subscript, too. There the two letters touch."""
        before, after = (letters.get_charbox(index, loose=True) for index in (found.start() - 1, found.end()))
        return "" if abs(after[0] - before[2]) < 1 and after[1] < before[3] and before[1] < after[3] else " "

    return re.sub(r"(?<=\S)\r\n(?=\S)", gap, letters.get_text_range()).split()


def pages_of(pdf):
    with PdfDocument(printed(pdf)) as document:
        return [" ".join(_words_on(page)) for page in document]
