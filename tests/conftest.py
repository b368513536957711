import os
from pathlib import Path

import pytest
from django.core.cache import cache
from django.db import connection
from hypothesis import settings

from approvals.demo.world import USERS, World
from approvals.models import triggers
from tests import printing, scheduling, snapshots
from tests.browser.person import browsing
from tests.system.processes import Installation, postgresql, redis
from typeapproval import warm

PASSWORD = "correct horse battery"
_SLOW = ("tests/browser/", "tests/system/", "tests/release/test_kept_data.py")
_SLOW += tuple(f"tests/requirements/test_{regulation}" for regulation in ("wltp", "r83", "r101", "gtr2"))


def _new_world():
    return World.create(dict.fromkeys(("admin", *USERS), PASSWORD))


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """Marks before `-m` selects, and sorts after pytest-django has."""
    for item in items:
        if item.nodeid.startswith(_SLOW):
            item.add_marker("slow")
    yield
    items.sort(key=lambda item: (scheduling.rank(item), item.path))


def pytest_xdist_make_scheduler(config, log):
    return scheduling.Scheduling(config, log) if config.getoption("dist") == "loadfile" else None


def pytest_collection_finish():
    warm.up()


@pytest.fixture(autouse=True)
def _pdfs(request):
    mark = request.node.get_closest_marker("real_pdfs")
    with pytest.MonkeyPatch.context() as monkeypatch:
        if mark is None or mark.args:
            printing.put_off(monkeypatch, but=mark.args if mark else ())
        yield


@pytest.fixture(scope="session")
def _snapshots(django_db_setup, django_db_blocker):
    """By name. There are none on PostgreSQL."""
    if connection.vendor != "sqlite":
        return {}
    with django_db_blocker.unblock():
        empty = snapshots.take()
        _new_world()
        filled = snapshots.take()
        snapshots.restore(empty)
    return {"empty": empty, "world": filled}


@pytest.fixture
def transactional_db(request, _snapshots, django_db_blocker):
    """Transactions really commit, so tasks run as they do in the product. Afterwards the database is empty again."""
    cache.clear()  # It counts each user's requests, and the world's users are the same in every test.
    if _snapshots:
        with django_db_blocker.unblock():
            yield
            snapshots.restore(_snapshots["empty"])
    else:
        request.getfixturevalue("transactional_db")  # That of pytest-django, which empties the tables.
        yield
        triggers.remove()  # They would refuse the emptying, which puts them back.


@pytest.fixture
def world(transactional_db, _snapshots):
    """The demo's organisations and people. They replace whatever the database holds, so ask for them first."""
    if _snapshots:
        snapshots.restore(_snapshots["world"])
        return World.load()
    return _new_world()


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
    with browsing() as make:
        yield make


settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")
