"""An approval after its grant: its end, corrections, and an authority that moves here."""

from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from approvals.demo.vehicles import PETROL, high, low
from approvals.documents.verifying import verify
from approvals.models import Application
from approvals.services.finding import moves
from approvals.services.granted import endings
from approvals.services.issuing import communications, numbering
from tests.app.conftest import api_of, blocked, entered, pdf_of, refused, text_of, trusted

WHY = {"reason": "Vehicles in production do not conform."}


def test_a_withdrawal_ends_the_approval_and_its_open_amendment(world):
    script = entered(world, {"H": high()})
    amendment = script.extension("Seats.", {}, {"body": {"seats": 4}}).submit()
    communication = endings.approval_withdraw(script.officer, script.approval, WHY)
    assert endings.approval_withdraw(script.officer, script.approval, WHY) == communication
    assert (script.approval.status, communication.number) == ("withdrawn", "E98*154R04/00/1A*0417*00")
    assert WHY["reason"] in text_of(communication.document)
    result = verify(pdf_of(communication.document), trusted())
    assert (result.faults, result.proof.decision, result.values) == ([], "withdrawn", {})
    for step in (amendment.grant, lambda: script.extension("More.", {})):
        assert "is withdrawn" in blocked(step)


def test_production_is_discontinued_only_on_the_manufacturers_notice(world):
    script, today = entered(world, {"H": high()}), timezone.localdate()
    assert "not given notice" in blocked(endings.approval_discontinue, script.officer, script.approval)
    for day in (today + timedelta(days=1), "2024-03-10"):
        assert list(refused(endings.approval_give_notice, script.maker, script.approval, {"last_day": day})) == [
            "last_day"
        ]
    endings.approval_give_notice(script.maker, script.approval, {"last_day": "2025-05-31"})
    assert "has ended" in blocked(script.extension, "More.", {})
    assert [move.route for _, waiting in moves.work_of(script.officer) for move in waiting] == ["approval-discontinue"]
    communication = endings.approval_discontinue(script.officer, script.approval)
    assert "Last day of production 2025-05-31" in text_of(communication.document)
    assert (script.approval.status, moves.work_of(script.officer)) == ("discontinued", [])


def test_a_clerical_error_is_corrected_by_a_document_that_names_the_old_one(world, client):
    base = entered(world, {"H": high()})
    assert "not issued here" in blocked(
        communications.communication_correct, base.officer, base.approval.in_force(), {"error": "x"}
    )
    script = base.extension("Four saets.", {}, {"body": {"seats": 4}, "general": {"type": "NXX"}}).submit()
    communication = script.grant()
    old = pdf_of(communication.document)

    def correct(**data):
        return communications.communication_correct(script.officer, communication, data)

    assert "Nothing that the document prints" in refused(lambda: correct(error="None."))[""]
    assert list(refused(lambda: correct(error="x", data={"engine": {**PETROL["engine"], "rated_power_kw": 1}}))) == [
        "data.engine"
    ]
    first = correct(error="Two slips.", reason="Four seats.", data={"general": PETROL["general"]}).wording.document
    listed = api_of(script.officer).get("/api/v1/communications/").json()["results"]
    assert [each["current_document"] for each in listed] == [None, str(first.pk)]
    text = text_of(first)
    assert all(
        words in text for words in ("Corrigendum 1", communication.document.sha256, "Four saets. Four seats.", "NXX NX")
    )
    result = verify(pdf_of(first), trusted())
    assert (result.faults, result.proof.replaces.sha256) == ([], communication.document.sha256)
    assert (pdf_of(communication.document), script.approval.type) == (old, "NX")
    assert "corrigendum has replaced" in client.get(reverse("check", args=[communication.document.pk])).text

    again = correct(error="Two slips.", reason="Four seats.", data={"general": PETROL["general"]})
    assert again.wording.document == first
    script.consent("extrapolation_approved")
    text = text_of(correct(error="Two slips.", remarks="Left-hand drive.").wording.document)
    assert ("Left-hand drive." in text, "Extrapolation" in text) == (True, False)
    assert (first.sha256 in text, "Four seats." in text, "saets" in text) == (True, True, False)
    assert script.extension("More.", {}).application.family.data["general"]["type"] == "NX"
    assert "under way" in blocked(lambda: correct(error="Late.", remarks="x"))


def test_an_authority_that_moves_here_goes_on_from_its_own_serial(world, car):
    rule_set, officer = car.application.rule_set, car.officer
    entered(world, {"H": high()})
    assert numbering.next_serial(rule_set) == 418
    assert "above 417" in refused(numbering.rule_set_set_serial, officer, rule_set, {"next_serial": 417})["next_serial"]
    numbering.rule_set_set_serial(officer, rule_set, {"next_serial": 1200})
    assert car.run("H", 0.98).report().grant().number == "E98*154R04/00/1A*1200*00"
    assert "leave a gap" in blocked(numbering.rule_set_set_serial, officer, rule_set, {"next_serial": 1300})
    assert "serial already" in refused(entered, world, {"H": high()}, "E98*154R04/01/1A*1200")["number"]
    assert "below 1201" in refused(entered, world, {"H": high()}, "E98*154R04/01/1A*9417")["number"]


def test_a_faulty_earlier_approval_names_its_fields_and_leaves_nothing(world):
    def problems(number="E98*154R04/00/1A*0417", vehicles=None, **more):
        return list(refused(lambda: entered(world, vehicles or {"H": high()}, number, **more)))

    for number in ("E4*154R04/00/1A*0417", "E98*154R04/00/1A*0417*00", "E98*154R04/00/1A*0000"):
        assert problems(number) == ["number"]
    assert problems(extension=1) == ["extended_on"]
    assert problems(granted_on="2199-01-01") == ["granted_on"]
    assert problems(manufacturer=world.organisations["laboratory"].pk) == ["manufacturer"]
    assert problems(values={"H": {"emissions": {"nox_mg_km": None}}}) == ["values.H.emissions.nox_mg_km"]
    assert problems(values={"H": {"periods": {"extra_high": None}}}) == ["values.H.periods"]
    assert problems(vehicles={"H": high(), "L": low()}, values={"L": None}) == [
        "values.L.periods",
        "values.L.emissions",
    ]
    assert problems(items={"obd": None, "more": {"a": 1}}) == ["items.obd.basis", "items.obd.statement", "items.more"]
    assert not Application.objects.exists()
