"""Imports, validity and the laboratory's own records."""

import numpy as np
import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from approvals.demo import readings
from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, high
from approvals.fields import merged
from approvals.models import FuelBatch
from approvals.services.applying import requests
from approvals.services.issuing import decisions
from approvals.services.organisations import rules
from approvals.services.testing import entries, imports, laboratory, tests, validity
from calc.checks import checked
from calc.conditions import Conditions
from calc.gtr2 import validity as gtr2
from calc.texts import R101, R154
from calc.wltp import validity as wltp
from tests.app.conftest import blocked, refused
from tests.browser.person import flat, pages_of
from tests.intake.test_logs import log as log_file


def imported(script, content, kind="results", role="H"):
    found = imports.import_create(
        script.tester, script.campaign(role), {"kind": kind, "file": ContentFile(content, name="f.csv")}
    )
    found.refresh_from_db()
    return found


def filled_template(script, role, name, values):
    """The template, as a laboratory would fill it in."""
    campaign = script.campaign(role)
    header, *_ = imports.template(campaign, name).splitlines()
    sampling, known = imports.sampling_of(campaign), flat(values)
    columns = [
        each.name
        for each in imports.channels.RESULTS
        if f"{each.label} [" in header and (f",{each.label} [" in header or f'"{each.label} [' in header)
    ]
    rows = [
        [phase, *(known.get(".".join(map(str, (*path, each))), "") for each in columns)]
        for phase, path in sampling.paths.items()
    ]
    rows.append(["total", *(known.get(each, "") for each in columns)])
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode()


def log(script, entry, role="H"):
    return tests.campaign_log_test(script.tester, script.campaign(role), entry)


@pytest.mark.parametrize("form", ["masses", "bags"])
def test_a_filled_template_gives_the_test_that_typing_gives(car, bike, form):
    for script, role in ((car, "H"), (bike, "T")):
        entry = script.entry(role, 0.98, bags=form == "bags")
        file = imported(script, filled_template(script, role, form, entry["readings"]), role=role)
        assert file.ready, file.error or file.result
        density = {"fuel_density_kg_l": entry["readings"]["fuel_density_kg_l"]}
        test = log(script, {**entry, "readings": density, "files": {"results": file.pk}}, role)
        assert flat(test.readings) == flat(entry["readings"])
        assert all(place.startswith("f.csv, line ") for _, place in test.findings["sources"])


def test_doubts_need_a_reason(car):
    entry = car.entry("H", 1.0)
    content = b"VIN XXSZZZNX0V0000999\n" + filled_template(car, "H", "masses", entry["readings"]).removeprefix(
        b"\xef\xbb\xbf"
    )
    file = imported(car, content)
    assert imported(car, content) == file
    entry["files"] = {"results": file.pk}
    assert "names the VIN" in refused(log, car, entry)["confirmation"]
    log(car, {**entry, "confirmation": "The file names the donor car."})
    assert "used for another test" in refused(log, car, {**entry, "reference": "again"})["confirmation"]
    for value in (54_000, 0.054):
        slip = merged(car.entry("H", 0.98), {"readings": {"phases": {"low": {"nox_mg_km": value}}}})
        assert f"NOx of {value:g} mg/km in Low" in refused(log, car, slip)["confirmation"]


def test_a_mapping_is_saved_for_the_next_file_and_the_current_gives_the_charge(car):
    time = np.arange(36_001) / 20
    first = imported(car, log_file("time_s,I_shunt", time, np.full_like(time, 1.0)), "current")
    assert first.questions == ["I_shunt"]
    imports.import_map(car.tester, first, {"columns": {"I_shunt": "current_a:A, positive on discharge"}})
    second = imported(car, log_file("time_s,I_shunt", time, np.full_like(time, 3.6)), "current")
    entry = car.entry("H", 0.98)
    for phase in entry["readings"]["phases"].values():
        del phase["reess_charge_ah"]
    test = log(car, {**entry, "files": {"current": second.pk}})
    assert (test.readings["phases"]["low"]["reess_charge_ah"], test.details["conditions"]["current_rate_hz"]) == (
        -0.589,
        20,
    )


@pytest.mark.slow
def test_an_invalid_test_stays_and_does_not_count_and_gaps_need_a_waiver(car):
    invalid = car.log("H", 0.98, slip_s=2)
    assert (invalid.standing, car.campaign("H").state) == ("invalid", "waiting")
    test = log(car, car.entry("H", 0.98))
    assert (test.lines("met"), car.campaign("H").calculation.result["tests_used"]) == ([], 1)
    assert "a second person must verify" in blocked(car.report)
    assert "a colleague" in blocked(tests.test_verify, car.tester, test)
    tests.test_verify(car.verifier, test)
    tests.test_attach(car.tester, test, {"title": "Photograph", "file": ContentFile(b"x", name="car.jpg")})
    assert any("waiver" in reason for reason in decisions.obstacles(car.application))
    car.accept(requests.test_ask_waiver(car.tester, test, {"reason": "On paper."})).report()
    assert decisions.obstacles(car.application) == []
    report = " ".join(pages_of(car.application.reports.get().document.file.read()))
    for text in (
        f"Invalid: {invalid}",
        "Whole cycle: speed",
        "Extra High: speed",
        "The authority has waived this.",
        "car.jpg",
    ):
        assert text in report


def test_a_batch_gives_the_density_and_one_outside_its_specification_invalidates(car):
    batch = {"name": "Bad", "specification": "r154-e10", "properties": {"density_kg_m3": 756.1}}
    entry = {
        **car.entry("H", 0.98),
        "fuel_batch": laboratory.fuel_batch_create(car.tester, car.application.technical_service, batch).pk,
    }
    assert list(refused(log, car, entry)) == ["readings.fuel_density_kg_l"]
    test = log(car, merged(entry, {"readings": {"fuel_density_kg_l": None}}))
    assert (test.readings["fuel_density_kg_l"], test.lines("not_met")) == (0.7561, ["Reference fuel"])
    foreign = car.world.organisations["laboratory2"].instrument_set.first()
    assert foreign not in entries.cells_for(car.campaign("H"))
    assert list(refused(log, car, {**car.entry("H", 0.98), "cell": foreign.pk})) == ["cell"]


@pytest.mark.parametrize(
    ("text", "number", "state"), [("r154", 154, "met"), ("r83", 83, "not_met"), ("gtr2", 2, "not_met")]
)
def test_a_batch_is_judged_by_the_text_of_the_test_that_uses_it(text, number, state):
    """R154's B5H allows a cetane number of 56, and the B5 of the others 54."""
    diesel = {"density_kg_m3": 835, "sulphur_mg_kg": 5, "viscosity_mm2_s": 3, "fame_pct": 4.8, "cetane_number": 55}
    check = laboratory.fuel_check(FuelBatch(name="B5", specification="r154-b5", properties=diesel), text)
    assert (check.state, f"No. {number}," in check.clause) == (state, True)


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        *(
            ("cell_min_c", 18, 17.9),
            ("cell_max_c", 28, 28.1),
            ("start_c", 26, 26.1),
            ("oil_c", 21, 20.9),
            ("coolant_c", 25, 25.1),
        ),
        *(("humidity_g_kg", 12.2, 12.3), ("soak_h", 6, 5.9), ("soak_max_c", 26, 26.1), ("odometer_km", 15_000, 15_001)),
        *(
            ("bag_delay_min", 30, 31),
            ("analyser_drift_pct", 1.99, -2),
            ("filter_change_ug", 5, -5.1),
            ("preconditioned", True, False),
        ),
        *(("dynamometer", "2wd_approved", "2wd"), ("current_rate_hz", 20, 10)),
    ],
)
def test_each_wltp_condition_from_both_sides(name, good, bad):
    for value, states in ((good, []), (bad, ["not_met"]), (None, ["not_recorded"])):
        conditions = wltp.WltpConditions(**{**readings.WLTP_CONDITIONS, "dynamometer": "4wd", name: value})
        assert [each.state for each in wltp.checks(conditions, True, True) if each.state != "met"] == states


@pytest.mark.parametrize(
    ("changes", "particulates", "valid"),
    [
        ({"soak_h": 4}, False, True),
        ({"soak_h": 4, "oil_c": 26}, False, False),
        ({"soak_h": 6, "oil_c": 26}, False, True),
        ({"soak_h": 6, "oil_c": 25.6}, True, True),
        ({"oil_c": 25.7}, True, False),
        ({"oil_c": 20.1}, True, False),
        ({"oil_c": None}, True, False),
        ({"soak_h": 5.9}, True, False),
        ({"soak_h": 36.1}, True, False),
        ({"bag_delay_min": 21}, True, False),
    ],
)
def test_motorcycle_conditions(changes, particulates, valid):
    assert (
        all(each.state == "met" for each in gtr2.checks(Conditions(**{**readings.CONDITIONS, **changes}), particulates))
        == valid
    )


@pytest.mark.slow
def test_step_2b_and_two_modes_in_a_campaign(world, client):
    rule_set = world.organisations["authority"].rule_sets.get(regulation="wltp")
    rules.rule_set_update(
        world.users["authority"], rule_set, {"settings": {**rule_set.settings, "correct_to_target": True}}
    )
    script = Script.draft(world, merged(PETROL, {"transmission": {"both_modes": True}}), {"H": high()}).items().submit()
    assert set(refused(log, script, script.entry("H", 0.98))) == {"files.trace", "readings.mode"}
    client.force_login(script.tester)
    assert (
        "readings.filter.tare_mg"
        in client.get(reverse("campaign-log-test", args=[script.campaign("H").pk]), {"as": "raw"}).text
    )
    page = reverse("campaign", args=[script.run("H", 0.96, mode="best").campaign("H").pk])
    assert "Run the worst case mode" in client.get(page).text
    assert script.run("H", 1.0, mode="worst").campaign("H").state == "complete"
    assert "corrected to the target speed (step 2b)" in client.get(page).text
    script.report().grant()
    assert "Run 2, worst case mode" in " ".join(
        pages_of(script.application.documents.get(kind="communication").file.read())
    )


def test_the_table_of_validity_keeps_a_clause_whole_and_names_its_edition_below():
    clauses = [R154("Annex B6a, 4.1 (b)"), f"{R101('Annex 7')}; unconfirmed"]
    table = validity.check_table(checked("Soak", 10, "h", each, 9) for each in clauses)
    assert [row.cells[2].text for row in table.rows] == [
        "UN Regulation No. 154, Annex B6a, 4.1 (b)",
        "UN Regulation No. 101, Annex 7; unconfirmed",
    ]
    assert table.note == f"Editions: {R154.edition}; {R101.edition}."
