from types import SimpleNamespace

import pytest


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
