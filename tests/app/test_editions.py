"""Rule sets name their edition, documents say which text was applied, and an approval can move to a later one."""

import re
import shutil
import sys
from pathlib import Path

import pytest

import calc.law
from approvals.demo import nedc_vehicles as nedc
from approvals.demo.nedc_script import NedcScript
from approvals.demo.vehicles import high, lighter
from approvals.documents.proof import Proof
from approvals.documents.verifying import faults_in, mismatches, verify
from approvals.fields import merged
from approvals.regulations import REGULATIONS
from approvals.regulations.amendments import propose
from approvals.services.dossiers import dossier_of
from approvals.services.organisations import rules
from calc.law import edition
from tests.app.conftest import api_of, blocked, entered, pdf_of, refused, text_of, trusted


@pytest.fixture
def series_08(tmp_path, monkeypatch):
    shutil.copy(Path(__file__).with_name("r83_08.py"), tmp_path)
    monkeypatch.setattr(calc.law, "__path__", [*calc.law.__path__, str(tmp_path)])
    edition._load.cache_clear()
    yield calc.law.edition_named("r83-08")
    del edition._EDITIONS["r83-08"], sys.modules["calc.law.r83_08"]


def changed(world, regulation, **settings):
    """A copy of the authority's rule set, with other settings."""
    officer = world.users["authority"]
    copy = rules.rule_set_copy(officer, world.rule_set("authority", regulation), {"name": str(settings)[:150]})
    return rules.rule_set_update(officer, copy, {"settings": merged(copy.settings, settings)})


def r83(world, rule_set=None):
    return NedcScript.draft(world, nedc.PETROL, {"T": nedc.car()}, rule_set=rule_set).items().submit()


def type_1(script):
    return script.application.campaigns.get(kind="type1")


def page(client, world, rule_set):
    client.force_login(world.users["authority"])
    return client.get(f"/rule-sets/{rule_set.pk}/").text


def verified(document):
    found = verify(pdf_of(document), trusted())
    assert found.faults == []
    return found


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_a_second_edition_takes_one_file_and_gives_other_verdicts_numbers_and_clauses(world, series_08):
    later = changed(world, "r83", edition="r83-08")
    assert (later.settings["numbering"]["series"], rules.cautions(later)) == ("08", [])
    old, new = r83(world).run_all("type1"), r83(world, later).run_all()
    before, after = (type_1(each).calculation for each in (old, new))
    assert ("edition" in before.input, after.input["edition"]) == (False, "r83-08")
    assert (before.outcome, before.result["limits"]["nox_mg_km"]) == ("complete", 60)
    assert (after.outcome, after.result["limits"]["nox_mg_km"]) == ("another_test", 50)
    soak = [x["limit"] for x in type_1(new).tests.get().findings["checks"] if x["label"] == "Soak time"]
    assert soak == ["at least 12 h"]
    new.log_readings(type_1(new).key, nedc.cycle())
    communication = new.report().grant()
    report = new.application.reports.get().document
    assert (communication.number, "83 R – 080001" in text_of(communication.document)) == ("E98*83R08/00*0001*00", True)
    assert "fictional 08 series (a proposal, and not adopted law)" in text_of(communication.document)
    assert "Annex 2, Addendum, 3.1 (fictional 08 series)" in str(type_1(new).calculation.result)
    assert re.findall(r".{60}07 series", str(report.content) + str(communication.document.content)) == []
    assert mismatches(verified(communication.document), verified(report)) == []


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_an_amendment_moves_to_a_later_series_with_just_the_tests_that_it_needs(world, series_08):
    first = r83(world).run_all().report()
    granted = first.grant()
    later = changed(world, "r83", edition="r83-08")
    moving = first.extension("To the 08 series.", {}).move_to(later).submit()
    assert {each.kind for each in moving.application.campaigns.all()} == {"type1"}
    assert "other conditions, limits" in propose(REGULATIONS["r83"], dossier_of(moving.application)).route
    for _ in range(2):
        moving.log_readings(type_1(moving).key, nedc.cycle())
    extended = moving.report().grant()
    assert (extended.number, moving.approval.number) == ("E98*83R08/00*0001*01", "E98*83R08/00*0001")
    assert f"Approval No. until now {granted.number}" in " ".join(text_of(extended.document).split())
    assert mismatches(verified(extended.document), verified(first.application.reports.get().document)) == []
    back = moving.extension("And back.", {})
    assert "on offer" in refused(back.move_to, first.application.rule_set)["rule_set"]


@pytest.mark.slow
def test_a_typed_series_is_warned_of_and_the_communication_says_which_text_was_applied(world, client):
    usual, typed = world.rule_set("authority", "r83"), changed(world, "r83", numbering={"series": "08"})
    warning = "The approval number names the 08 series of amendments, which is not the text that is applied."
    assert ("Adopted" in page(client, world, usual), warning in page(client, world, usual)) == (True, False)
    assert warning in page(client, world, typed)
    answer = api_of(world.users["authority"]).get(f"/api/v1/rule-sets/{typed.pk}/").json()
    assert (answer["cautions"], answer["edition"]["series"], answer["edition"]["adopted"]) == ([warning], "07", True)
    text = " ".join(text_of(r83(world, typed).run_all().report().grant().document).split())
    assert f"UN Regulation No. 83, 07 series (adopted). {warning}" in text


def test_an_unknown_edition_or_that_of_another_regulation_is_refused(world):
    for key in ("r83-99", "r154-04"):
        assert refused(lambda x: changed(world, "r83", edition=x), key) == {
            "settings.edition": "Must be one of r83-07."
        }


def test_the_presets_of_r154_come_first_and_each_names_its_edition():
    assert list(REGULATIONS["wltp"].presets)[:3] == ["r154-level-1a", "r154-level-1b", "r154-level-2"]
    for law in REGULATIONS.values():
        for key, preset in law.presets.items():
            settings = preset.settings.as_json()
            assert (settings["edition"] == "gtr15-amendment-6") == key.startswith("wltp-")
            assert law.departures(settings) == []
            named = settings.pop("edition")
            assert law.edition(settings).key == named  # As a rule set was stored before there were editions.


def test_with_another_edition_the_settings_follow_unless_the_authority_had_its_own(world, client):
    moved = changed(world, "wltp", edition="r154-04", evaporative_limit_g_test=1.2)
    wanted = {**REGULATIONS["wltp"].presets["r154-level-1a"].settings.as_json(), "evaporative_limit_g_test": 1.2}
    assert moved.settings == wanted
    assert rules.cautions(moved) == ["The authority has laid down its own: “Type 4 limit”."]
    assert "A proposal, and not adopted law" in page(client, world, moved)


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_an_approval_under_gtr_15_says_so_and_moves_to_r154_whose_paragraphs_it_then_cites(car, world):
    first = car.run("H", 0.98).report().grant()
    assert "The results follow UN GTR No. 15." in text_of(first.document)
    moving = car.extension("To R154.", {})
    assert "on offer" in refused(moving.move_to, world.from_preset("authority", "r154-level-1b"))["rule_set"]
    assert "on offer" in refused(moving.move_to, world.from_preset("authority2", "r154-level-1a"))["rule_set"]
    moving.move_to(world.from_preset("authority", "r154-level-1a")).submit()
    assert "waiting for the first test" in blocked(moving.grant)
    extended = moving.run("H", 0.98, bags=True).report().grant()
    report = moving.application.reports.get().document
    assert extended.number == "E98*154R04/00/1A*0001*01"
    for document in (report, extended.document):
        assert re.findall(r".{40}(?:GTR|Annex [167]\b).{30}", str(document.content["blocks"])) == []
    assert "UN Regulation No. 154, Annex B6, Table A6/2" in str(report.content)
    assert mismatches(verified(extended.document), verified(report)) == []


def test_a_setting_that_no_result_depends_on_needs_no_test(bike, world):
    bike.run("T", 1.0).report().grant()
    moving = bike.extension("The new pattern.", {}).move_to(changed(world, "gtr2", number_pattern="M-{serial}-new"))
    assert moving.submit().revise().application.campaigns.count() == 0
    stricter = changed(world, "gtr2", limits={"positive": {"nox_mg_km": 50}})
    again = moving.extension("The new limit.", {}).move_to(stricter).submit()
    assert "waiting for the first test" in blocked(again.grant)
    assert verified(again.run("T", 1.0).report().grant().document).computed["T"].input["limits"]["nox_mg_km"] == 50


def test_a_copied_approval_is_tested_before_it_moves_to_another_edition(world):
    script = entered(world, {"H": high()})
    moving = script.extension("To R154.", {}).move_to(world.from_preset("authority", "r154-level-1a")).submit()
    assert [each.state for each in moving.application.campaigns.all()] == ["waiting"]


@pytest.mark.parametrize(
    ("number", "serial", "said"),
    [
        ("E98*154R02/01/1A*0417", 417, "names the 02 series of amendments"),
        ("e3*715/2007*2018/1832AP*0123", None, "names another act"),
    ],
)
def test_an_earlier_approval_keeps_its_number_of_another_series_or_of_the_eu(world, number, serial, said):
    script = entered(world, {"H": high()}, number)
    extended = script.extension("A lighter one.", {}, lighter()).submit().grant()
    assert (script.approval.serial, extended.number) == (serial, f"{number}*01")
    assert said in str(extended.document.content["blocks"])
    assert "text" not in extended.document.content["mark"]


def test_each_series_may_have_counted_from_one(world):
    entered(world, {"H": high()}, "E98*154R04/00/1A*0417")
    assert entered(world, {"H": high()}, "E98*154R02/00/1A*0417").approval.serial is None
    assert "serial already" in refused(entered, world, {"H": high()}, "E98*154R04/01/1A*0417")["number"]


@pytest.mark.parametrize(
    ("number", "serial"),
    [("83R-050123", 123), ("E98*83R06/05*0123", 123), ("e13*715/2007*692/2008A*0001", None), ("e1*70/220*0042", None)],
)
def test_the_numbers_that_r83_takes(number, serial):
    settings = REGULATIONS["r83"].presets["r83-07"].settings.as_json()
    assert REGULATIONS["r83"].serial_of(settings, 98, number) == serial
    for wrong in ("101R-010123", "E97*83R07/00*0123", "e3*715/2007*0123*01", "e3*anything"):
        assert "reads like" in refused(REGULATIONS["r83"].serial_of, settings, 98, wrong)["number"]


@pytest.mark.slow
def test_a_result_that_does_not_hold_under_the_edition_of_its_rule_set_fails(world, series_08):
    document = r83(world).run_all().report().application.reports.get().document
    proof = Proof.model_validate(merged(document.content["proof"], {"rule_set": {"settings": {"edition": "r83-08"}}}))
    assert any("does not follow the edition of the rule set" in fault for fault in faults_in(proof))
