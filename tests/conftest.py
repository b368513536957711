import os
from pathlib import Path

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

from approvals.demo.world import USERS, World
from approvals.models import triggers
from tests.browser.person import Person, chromium
from tests.system.processes import Installation, postgresql, redis

PASSWORD = "correct horse battery"


@pytest.fixture
def transactional_db(transactional_db):
    """The triggers would refuse the emptying of the tables after the test. That puts them back."""
    yield
    triggers.remove()


@pytest.fixture
def world(transactional_db):
    """The demo's organisations and people. Transactions really commit, so tasks run as they do in the product."""
    return World.create(dict.fromkeys(("admin", *USERS), PASSWORD))


@pytest.fixture(scope="session")
def shared():
    """Reference cases and public data, which lie beside the checkout and are not part of it."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "cases").is_dir():
        (pytest.fail if os.environ.get("NO_SKIPS") else pytest.skip)("The reference data are not in ../shared.")
    return folder


@pytest.fixture
def empty_installation(tmp_path):
    """`typeapproval serve` with no settings."""
    with Installation(tmp_path) as installation:
        yield installation.serve()


@pytest.fixture
def real_installation(tmp_path):
    """`typeapproval serve` on a PostgreSQL and a Redis of its own. The test starts the worker."""
    with postgresql() as database, redis(tmp_path) as broker:  # noqa: SIM117
        with Installation(tmp_path, DATABASE_URL=database, REDIS_URL=broker) as installation:
            yield installation.serve("--workers", "2")


@pytest.fixture
def person(tmp_path):
    """Makes people, each with a browser session of their own. No page may log an error."""
    people = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium())

        def make():
            people.append(Person(browser.new_context(viewport={"width": 1280, "height": 900}).new_page()))
            return people[-1]

        yield make
        browser.close()
    assert [error for each in people for error in each.console_errors] == []


settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")
