"""The checklist's states, and the ways to settle a line. The requirements here are made up for that."""

import pytest

from approvals.fields import merged
from approvals.regulations import REGULATIONS
from approvals.regulations.requirements import Basis, Evidence, Requirement
from approvals.services import checklist
from approvals.services.applying import requests
from approvals.services.issuing import discretion
from tests.app.conftest import api_of, blocked, refused

WHY = {"reason": "So."}


@pytest.fixture
def require(monkeypatch):
    def only(basis, **more):
        def seats(dossier):
            return [f"It has {dossier.sheet['body']['seats']} seats."]

        made_up = Requirement(key="seats", clause="1.2.3", title="Seats <b>", basis=basis, check=seats, **more)
        monkeypatch.setattr(type(REGULATIONS["wltp"]), "requirements", (made_up,))

    return only


def state(script):
    return next(line.state for line in checklist.lines_of(script.application) if line.key == "seats")


def change_seats(script):
    family = script.application.family
    change = {"data": merged(family.data, {"body": {"seats": 4}}), **WHY}
    script.accept(requests.sheet_ask_change(script.maker, family, change))


def test_it_is_on_the_page_in_the_api_and_in_the_report(car, require, client):
    require(Basis.DATA, campaigns=("type1",), evidence=(Evidence("item", "obd"),))
    report = str(car.run("H", 0.98).report().application.reports.get().document.content)
    assert ("Seats <b>" in report, "Not met\\nIt has 5 seats." in report) == (True, True)
    line = api_of(car.maker).get(f"/api/v1/applications/{car.pk}/").json()["checklist"][0]
    assert (line["clause"], line["state"], line["blocks"], line["findings"]) == (
        "1.2.3",
        "not_met",
        True,
        ["It has 5 seats."],
    )
    client.force_login(car.officer)
    page = client.get(f"/applications/{car.pk}/").text.partition('id="checklist"')[2]
    for text in ("Seats &lt;b&gt;", f'href="/campaigns/{car.campaign("H").pk}/"', 'href="#item-obd"', 'id="item-obd"'):
        assert text in page
    assert blocked(car.grant) == "It has 5 seats. [1.2.3]"


def test_what_the_edition_does_not_ask_is_shown_and_does_not_block(car, require):
    require(Basis.DATA, binds=lambda dossier: False)
    assert state(car.run("H", 0.98).report()) == "noted"
    assert car.grant().number


def test_a_waiver_covers_only_what_was_not_recorded_when_it_was_asked_for(car, require):
    require(Basis.RECORD)
    assert state(car.run("H", 0.98)) == "not_recorded"
    asked = requests.test_ask_waiver(car.tester, car.application.tests.get(), WHY)
    assert [each.label for each in requests.changes_of(asked)] == ["It has 5 seats. [1.2.3]"]
    assert (state(car), state(car.accept(asked))) == ("not_recorded", "waived")
    assert "needs no waiver" in blocked(car.waive)
    change_seats(car)
    assert (state(car), state(car.waive())) == ("not_recorded", "waived")
    assert car.report().grant().number


def test_a_decision_is_the_officer_s_and_holds_for_what_it_was_given_on(car, require):
    require(Basis.DECISION)
    address, decision = f"/api/v1/applications/{car.pk}/decide/", {"requirement": "seats", **WHY}
    assert "has to decide on this. [1.2.3]" in blocked(car.run("H", 0.98).grant)
    assert "needs no waiver" in blocked(car.waive)
    assert api_of(car.maker).post(address, decision, "application/json").status_code == 403
    other = {"requirement": "report", **WHY}
    assert refused(discretion.application_decide, car.officer, car.application, other) == {
        "requirement": "Must be one of seats."
    }
    first, again = (api_of(car.officer).post(address, decision, "application/json").json() for _ in range(2))
    assert (first["id"], first["status"], state(car)) == (again["id"], "accepted", "decided")
    change_seats(car)
    assert (state(car), state(car.decide())) == ("to_decide", "decided")
    assert car.report().grant().number
