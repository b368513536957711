"""Revision or extension, and each way to extend."""

import pytest

from approvals.demo.vehicles import heavier, high, lighter, low, middle, motorcycle, roadster
from approvals.documents.verifying import mismatches, verify
from approvals.fields import merged
from approvals.regulations.amendments import propose
from approvals.services.applying import drafts
from approvals.services.dossiers import dossier_of
from approvals.services.issuing import decisions
from tests.app.conftest import api_of, blocked, entered, pdf_of, refused, text_of, trusted


def proposal(script):
    return propose(script.application.law, dossier_of(script.application))


def tested(script):
    return [campaign.vehicle.role for campaign in script.application.campaigns.all()]


tested.__test__ = False


def granted(script):
    """The communication's text and its recomputed values."""
    document = script.grant().document
    result = verify(pdf_of(document), trusted())
    assert result.faults == []
    return text_of(document), result


@pytest.fixture
def only_h(world):
    return entered(world, {"H": high()})


@pytest.mark.slow
def test_a_change_that_no_certificate_prints_is_a_revision(only_h):
    assert "Describe what has changed" in blocked(only_h.extension("Software.", {}).submit)
    script = only_h.extension("Software.", {}, {"description": {"software": "B-2"}})
    shown = api_of(script.maker).get(f"/api/v1/applications/{script.pk}/").json()
    assert (shown["proposal"]["kind"], [each["after"] for each in shown["changes"]]) == ("revision", ["B-2"])
    assert "needs no test" in blocked(script.submit().report)
    revision = script.revise()
    assert (revision, script.approval.in_force().number) == (script.revise(), "E98*154R04/00/1A*0417*00")
    assert "granted" in blocked(script.grant)
    text = text_of(revision.document)
    for words in (
        "Revision 1",
        "B-2 Before: —",
        "1. General description Revision 1",
        "4. Vehicle H First issue 2024-03-11",
    ):
        assert words in text
    assert "Engine capacity" not in text

    second = script.extension("Again.", {}, {"description": {"software": "B-3"}}).submit()
    assert "B-3 Before: B-2" in text_of(second.revise().document)
    chosen = second.extension("New requirements.", {}, {"description": {"lubricant": "Oil"}}).submit()
    assert chosen.grant().number.endswith("*0417*01")
    assert "where a revision was proposed" in text_of(chosen.application.documents.get(kind="extension_record"))
    whole = text_of(chosen.application.documents.get(kind="information_document"))
    assert all(words in whole for words in ("Engine capacity", "Revision 2", "Extension 01", "Oil Before: —"))


def test_a_change_to_the_certificate_is_an_extension_without_a_test(only_h):
    script = only_h.extension("Four seats.", {}, {"body": {"seats": 4}}).submit()
    assert (proposal(script).kind, tested(script)) == ("extension", [])
    assert "(1958 Agreement, Schedule 3): 1.4. Number of seats" in blocked(script.revise)
    text, result = granted(script)
    assert "Number of seats 4" in text
    assert "TR-2024-0217" in text
    assert result.values["Vehicle H: CO₂, Combined"] == "142.50 g/km"


def test_a_new_address_of_the_manufacturer_is_an_extension(only_h):
    maker = only_h.application.manufacturer
    maker.address = "Elsewhere 1"
    maker.save()
    assert "0.5. Name and address" in proposal(only_h.extension("We moved.", {})).reasons[0]


@pytest.mark.slow
def test_h_only_vehicles_with_a_lower_cycle_energy_are_added(only_h):
    like_h = {"name": "Twin", "road_load": high()["road_load"], "test_mass_kg": 1552}
    assert "outside what was tested" in blocked(
        only_h.extension("More.", {}, merged(lighter(), {"added": like_h})).submit
    )
    script = only_h.extension("More.", {}, merged(lighter(), {"added": {**like_h, "test_mass_kg": 1551}})).submit()
    assert "7.4.1.1 (a)" in proposal(script).route
    assert "Twin: cycle energy demand" in granted(script)[0]
    text, _ = granted(script.extension("Still more.", {}, lighter("Third")).submit())
    assert all(f"{name}: cycle energy" in text for name in ("Twin", "Third"))


def test_a_lighter_h_must_still_cover_the_vehicles_added_before(world):
    twin = {"name": "Twin", "road_load": high()["road_load"], "test_mass_kg": 1545}
    script = entered(world, {"H": high(), "L": low()}).extension("More.", {}, merged(lighter(), {"added": twin}))
    script.submit().grant()
    assert "“Twin” was added earlier" in blocked(script.extension("Less.", {"H": middle(135.0)}).submit)


@pytest.mark.slow
def test_h_only_a_tested_l_makes_a_family_whose_line_judges_later_vehicles(only_h):
    script = only_h.extension("A family.", {"L": low()}).submit()
    assert (tested(script), "7.4.1.1 (b)" in proposal(script).route) == (["L"], True)
    assert "128.00 g/km and 142.50 g/km" in granted(script.run("L", 0.98).report())[0]
    later = script.extension("Heavier.", {"H": heavier(147.43)}).submit().run("H", 0.98)
    assert "above the line" in blocked(later.grant)


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_h_only_h_is_renamed_l_and_a_new_h_is_tested(car):
    car.run("H", 0.98).report().grant()
    script = car.extension("Heavier.", {"H": heavier(150)})
    assert "renamed as L" in blocked(script.submit)
    drafts.application_rename(script.maker, script.application)
    assert (tested(script.submit()), "7.4.1.1 (c)" in proposal(script).route) == (["H"], True)
    text, result = granted(script.run("H", 0.98).report())
    assert "142.50 g/km and 150.00 g/km" in text
    for each in (car, script):
        assert mismatches(result, verify(pdf_of(each.application.reports.get().document), trusted())) == []


@pytest.mark.slow
def test_a_changed_l_is_tested_and_no_authority_can_waive_that(world):
    family = entered(world, {"H": high(), "L": low()})
    assert "H alone" in blocked(drafts.application_rename, family.maker, family.extension("Lighter.", {}).application)
    script = family.extension("Lighter.", {"L": merged(low(126), {"road_load": {"f0": 90}})}).submit()
    order = decisions.application_order_tests
    assert (
        "Vehicle L must be tested"
        in refused(order, script.officer, script.application, {"vehicles": "none", "reason": "So."})["vehicles"]
    )
    order(script.officer, script.application, {"vehicles": "all", "reason": "R154, 7.1.2."})
    assert sorted(tested(script)) == ["H", "L"]
    order(script.officer, script.application, {"vehicles": "L", "reason": "After all."})
    assert "has begun" in blocked(
        order, script.officer, script.run("L", 0.98).application, {"vehicles": "all", "reason": "x"}
    )
    assert "126.00 g/km and 142.50 g/km" in granted(script.report())[0]


@pytest.mark.slow
def test_the_authority_may_accept_a_changed_motorcycle_without_its_test(world):
    bike = entered(
        world, {"T": roadster()}, "OLD/17", motorcycle("RS", "Poyraz"), extension=2, extended_on="2025-01-02"
    )
    script = bike.extension("A screen.", {"T": merged(roadster(), {"vehicle": {"unladen_mass_kg": 190}})}).submit()
    assert tested(script) == ["T"]
    decisions.application_order_tests(script.officer, script.application, {"vehicles": "none", "reason": "1 kg."})
    text, result = granted(script)
    assert ("OLD/17/03" in text, result.values["CO₂"]) == (True, "104.0 g/km")
    heavy = script.extension("Panniers.", {"T": merged(roadster(), {"vehicle": {"unladen_mass_kg": 210}})}).submit()
    assert granted(heavy.run("T", 1.03).report())[1].values["Fuel consumption"] == "4.52 l/100 km"
