import shutil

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
