import shutil
from types import SimpleNamespace

import pytest

from tests.browser.person import browsing
from tests.system.processes import Installation


def _join(person, installation):
    """The first administrator adds the three organisations, and each one's user accepts an invitation."""
    account = {"password": "a long pass phrase"}
    admin = person().open(installation.setup_link)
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
    return joined


@pytest.fixture(scope="session")
def _joined(tmp_path_factory):
    """The data folder once all have joined, and each one's cookies and page."""
    with Installation(tmp_path_factory.mktemp("joined")) as installation, browsing() as person:
        sessions = {
            name: (each.page.context.cookies(), each.page.url.removeprefix(installation.url))
            for name, each in _join(person, installation.serve()).items()
        }
    return SimpleNamespace(data=installation.data, sessions=sessions)


@pytest.fixture
def _joined_installation(_joined, tmp_path):
    with Installation(tmp_path) as installation:
        shutil.copytree(_joined.data, installation.data)
        yield installation.serve()


@pytest.fixture
def people(_joined, _joined_installation, person):
    """The maker, tester, verifier and officer, just after joining, on a copy of that installation."""
    people = {}
    for name, (cookies, path) in _joined.sessions.items():
        people[name] = person()
        people[name].page.context.add_cookies(cookies)
        people[name].open(_joined_installation.url + path)
    return SimpleNamespace(**people)
