import shutil
from types import SimpleNamespace

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.person import Person


@pytest.fixture
def person(tmp_path):
    """Makes people, each with a browser session of their own. No page may log an error."""
    names = ("chromium", "chromium-browser", "google-chrome", "/Applications/Chromium.app/Contents/MacOS/Chromium")
    executable = next(filter(None, map(shutil.which, names)), None)
    assert executable, "Chromium is not installed. bin/test says how to get it."
    people = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable)

        def make():
            people.append(Person(browser.new_context(viewport={"width": 1280, "height": 900}).new_page()))
            return people[-1]

        yield make
        browser.close()
    assert [error for each in people for error in each.console_errors] == []


@pytest.fixture
def people(person, empty_installation):
    """The first administrator adds the three organisations, and each one's user accepts an invitation."""
    account = {"password": "a long pass phrase"}
    admin = person().open(empty_installation.setup_link)
    admin.send({"name": "Admin", "username": "admin", "email": "admin@example.org", **account}, "Create the account")
    joined = {}
    for key, details in {
        "maker": {"kind": "manufacturer", "name": "Škoda-like Motors (fictional)", "country": "Türkiye"},
        "tester": {"kind": "technical_service", "name": "Test Laboratory", "country": "Germany"},
        "officer": {
            "kind": "authority",
            "name": "Approval Office",
            "country": "X",
            "place": "Exempla",
            "country_number": 98,
        },
    }.items():
        admin.follow("Organisations", "Add an organisation").send(
            {**details, "address": "1 Road"}, "Add an organisation"
        )
        for name in (key, "verifier") if key == "tester" else (key,):
            admin.follow("Invite a person").send(
                {"email": f"{name}@example.org", "role": "decide"}, "Make the invitation"
            )
            joined[name] = person().open(admin.page.locator("#secret").inner_text())
            joined[name].send({"name": name.title(), "username": name, **account}, "Create the account and join")
            admin.follow("Done")
    return SimpleNamespace(**joined)
