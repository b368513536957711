"""From a laboratory's files to a test: readings, layouts, facts, batteries and parts."""

from datetime import timedelta

import numpy as np
import pytest
from django.core.files.base import ContentFile
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from approvals.demo import cell_files, readings
from approvals.demo.fuels import HYBRID, Fuelled, preset
from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, high, motorcycle, roadster
from approvals.fields import merged
from approvals.models import ColumnMapping, Import, Layout
from approvals.services import readings as layouts
from approvals.services.dossiers import dossier_of
from approvals.services.granted import individual
from approvals.services.testing import files, imports, tests, uploads
from calc import cycles
from calc.wltp import validity
from tests.app.conftest import api_of, entered, refused
from tests.intake.files import TIME, driven, log, target, workbook

HEAD = "Time [s],Speed [km/h]"
NEGATIVE = "A, negative on discharge"


def dropped(script, content, role="H", name="f"):
    found = uploads.import_whatever(script.tester, script.campaign(role), ContentFile(content, name=name))
    return [Import.objects.get(pk=each.pk) for each in found]


def answered(script, imported, **data):
    return Import.objects.get(pk=imports.import_map(script.tester, imported, data).pk)


def logged(script, role="H", **entry):
    return tests.campaign_log_test(script.tester, script.campaign(role), entry)


def report_of(car, **changes):
    entry = {**car.entry("H", 0.98), **changes}
    content = cell_files.report(entry, car.campaign("H").vehicle.data["vehicle"]["vin"], "Cell 2")
    return entry, answered(car, dropped(car, content)[0], columns={"G": "nox_mg_km:mg/km"})


def test_the_facts_of_a_file_fill_the_form_and_what_a_request_leaves_out(car):
    assert tests.proposed(car.campaign("H"))["tested_on"] is None
    entry, report = report_of(car)
    form = tests.proposed(car.campaign("H"))
    assert (form["reference"], form["tested_on"]) == (entry["reference"], entry["tested_on"])
    assert form["conditions"] == {"odometer_km": 3412, "soak_h": 14.5}
    assert set(refused(tests.campaign_log_test, car.tester, car.campaign("H"), {"readings": entry["readings"]})) == {
        "reference",
        "tested_on",
    }
    given = {"files": {"results": report.pk}, "readings": entry["readings"]}
    assert (
        "Soak time is 10, but f, Table!E5 has 14.5"
        in refused(lambda: logged(car, **given, conditions={"soak_h": 10}))["confirmation"]
    )
    test = logged(car, **given)
    assert (test.reference, test.details["cell"], test.details["conditions"]) == (
        entry["reference"],
        form["cell"],
        form["conditions"],
    )
    assert ["Soak time", "f, Table!E5"] in test.findings["sources"]
    assert logged(car, **given) == test


def test_another_date_and_a_second_vin_are_doubts(car):
    yesterday = (timezone.localdate() - timedelta(1)).isoformat()
    entry, report = report_of(car, tested_on=yesterday, reference="T1 after XXSZZZNX0V0000377")
    given = {**entry, "tested_on": timezone.localdate(), "files": {"results": report.pk}, "confirmation": "So it is."}
    vin, day = logged(car, **given).findings["doubts"]
    assert ("names the VIN XXSZZZNX0V0000377, but" in vin, day.endswith(f"but f has {yesterday}.")) == (True, True)


def test_a_layout_answers_for_its_own_structure_alone(car):
    def two_times(off):
        return log("Time,PhaseTime,Speed [km/h]", TIME + 36_000, TIME, driven(TIME, off_kmh=off))

    (first,) = dropped(car, two_times(0.5))
    assert set(refused(imports.import_map, car.tester, first, {"columns": {"Time": "ignore"}})) == {"columns.phasetime"}
    answered(car, first, columns={"Time": "ignore", "PhaseTime": "time_s:s"})
    for content, from_layout in ((two_times(0.6), True), (log("Time,Speed [km/h]", TIME, driven(TIME)), False)):
        (later,) = dropped(car, content)
        assert (later.ready, later.preview["from_layout"]) == (True, from_layout)
    layouts.layout_forget(car.tester, Layout.objects.get())
    assert dropped(car, two_times(0.7))[0].questions == ["Time", "PhaseTime"]


def test_an_answer_by_heading_alone_settles_questions_and_nothing_else(car):
    laboratory = car.application.technical_service
    for name, meaning in (("time", "ignore"), ("kanal7", "speed_kmh:km/h")):
        ColumnMapping.objects.create(organisation=laboratory, name=name, header=name, meaning=meaning)
    assert dropped(car, log("Time,Kanal 7", TIME, driven(TIME)))[0].ready


def test_an_import_without_a_preview_can_still_be_answered(car, client):
    (old,) = dropped(car, log("Time,Kanal 7", TIME, driven(TIME)))
    Import.objects.update(preview={})
    client.force_login(car.tester)
    assert 'name="columns.kanal7"' in client.get(reverse("import-map", args=[old.pk])).text
    client.post(reverse("import-map", args=[old.pk]), {"columns.kanal7": "speed_kmh:km/h"})
    assert Import.objects.get().ready


def test_any_column_can_be_changed_by_its_position_and_a_used_import_stays(car):
    (trace,) = dropped(car, log(f"{HEAD},Time [s],Oil temperature [°C]", TIME, driven(TIME), TIME, TIME * 0 + 80))
    assert (trace.ready, trace.result["conditions"]["oil_c"][0]) == (True, 80)
    trace = answered(car, trace, columns={"1": "ignore", "D": "ignore"}, remember=False)
    assert (trace.result["conditions"], Layout.objects.count()) == ({}, 0)
    logged(car, **car.entry("H", 0.98), files={"trace": trace.pk})
    again = answered(car, trace, columns={"D": "oil_c:°C"})
    assert (again != trace, again.document, Import.objects.get(pk=trace.pk).result) == (
        True,
        trace.document,
        trace.result,
    )
    assert refused(imports.import_map, car.tester, again, {"reading": {"t1c2": "x", "y": 1}}).keys() == {
        "columns.speedkmh",
        "reading.y",
    }


def test_a_refused_file_can_be_read_another_way(car):
    (trace,) = dropped(car, log(HEAD, TIME, driven(TIME) / 3.6))
    assert (trace.failed, "units are wrong" in trace.error) == (True, True)
    assert answered(car, trace, columns={"Speed": "speed_kmh:m/s"}).result["trace"]["valid"]


def test_results_and_a_log_in_one_workbook(car):
    table = [["Phase", "CO2 [g/km]"], *([n, 140.5] for n in range(1, 5))]
    speeds = [HEAD.split(","), *np.transpose([TIME[::10], driven(TIME[::10])]).tolist()]
    assert [each.kind for each in dropped(car, workbook(Results=table, Log=speeds))] == ["results", "trace"]


def test_one_large_log_gives_the_trace_two_batteries_and_the_cell_s_temperature(world, client):
    car = Script.draft(world, merged(PETROL, {"engine": {"further_voltages_v": [48]}}), {"H": high()}).items().submit()
    campaign = car.campaign("H")
    content = cell_files.log("a", cycles.load("wltc_class3b"), cycles=3)
    assert len(content) > 2.5 * 2**20
    client.force_login(car.tester)
    client.post(reverse("campaign-log-test", args=[campaign.pk]), {"_files": SimpleUploadedFile("log.csv", content)})
    trace, current = campaign.imports.all()
    assert (trace.questions, trace.document) == (["Which cycle is the test"], current.document)
    signs = {"Current 1 [A]": f"current_a:{NEGATIVE}", "Current 2 [A]": f"current2:{NEGATIVE}"}
    answered(car, trace, columns=signs, reading={"cycle": "3"})
    trace, current = campaign.imports.all()
    assert trace.result["start_s"] == current.result["start_s"] == pytest.approx(3840, abs=0.2)
    time = current.result["start_s"] + np.arange(5891) / 10
    energy = np.trapezoid(12 * (0.4 + 6 * np.sin(time / 20)) + 48 * 2 * np.sin(time / 7), time) / 3600
    entry = merged(
        car.entry("H", 0.98),
        {
            "readings": {
                "phases": {key: {"reess_charge_ah": None, "distance_km": None} for key in trace.result["phases"]}
            }
        },
    )
    test = logged(car, **entry, files={"trace": trace.pk, "current": current.pk}, conditions={"cell_max_c": 23})
    assert 12 * test.readings["phases"]["low"]["reess_charge_ah"] == pytest.approx(energy, abs=1e-3)
    assert test.details["conditions"] == {"cell_min_c": 22, "cell_max_c": 22.98, "start_c": 22.1, "current_rate_hz": 20}
    assert any(" + 48 V × " in place for _, place in test.findings["sources"])


@pytest.mark.parametrize(("rules", "volts"), [("", 200), ("r154-level-1a", 230)])
def test_a_hybrid_s_current_gives_its_energy(world, rules, volts):
    sheet = merged(HYBRID, {"charge_sustaining": {"k_co2": {"combined": 0.28}}})
    office = world.organisations["authority2"]
    rule_set = preset(world, rules, "authority2") if rules else office.rule_sets.get(regulation="wltp")
    car = (
        Fuelled.draft(world, merged(PETROL, sheet), {"H": high()}, "laboratory2", "authority2", rule_set)
        .items()
        .submit()
    )
    (current,) = dropped(car, log(f"Time [s],Current [{NEGATIVE}],Voltage [V]", TIME, TIME * 0 - 0.36, TIME * 0 + 200))
    assert tests.proposed(car.campaign("H"))["readings"]["phases"]["low"] == {
        "reess_energy_wh": pytest.approx(-0.0589 * volts)
    }
    assert current.kind == "current"


@pytest.mark.parametrize(
    ("source", "rate", "engine_alone", "faults"),
    [
        (None, 5, True, 1),
        ("on_board", 5, True, 0),
        ("on_board", 4.9, True, 1),
        ("on_board_unproven", 20, True, 1),
        ("on_board", 5, False, 1),
    ],
)
def test_on_board_data_need_5_hz_and_their_proof(source, rate, engine_alone, faults):
    found = validity.WltpConditions(**{**readings.WLTP_CONDITIONS, "current_rate_hz": rate, "current_source": source})
    assert sum(each.state != "met" for each in validity.checks(found, False, True, engine_alone)) == faults


def test_a_motorcycle_s_parts_in_two_files(world):
    sheet = merged(motorcycle("RS", "Poyraz"), {"engine": {"capacity_cm3": 125}})
    bike = Script.draft(world, sheet, {"T": merged(roadster(), {"vehicle": {"max_speed_kmh": 95}})}).items().submit()
    part, time, entry = cycles.load("wmtc_part1_reduced"), TIME[:6001], bike.entry("T", 0.98)
    cold, warm = (dropped(bike, log(HEAD, time, driven(time, part, off)), "T")[0] for off in (0.5, 4.5))
    for each in entry["readings"]["parts"]:
        del each["distance_km"]
    for chosen, words in (
        ({"trace": cold.pk}, "lacks Part 1 reduced, warm"),
        ({"trace": cold.pk, "trace_2": cold.pk}, "its own"),
    ):
        assert words in str(
            refused(tests.campaign_log_test, bike.tester, bike.campaign("T"), {**entry, "files": chosen})
        )
    chosen = tests.proposed(bike.campaign("T"))["files"]
    assert chosen == {"trace": str(cold.pk), "trace_2": str(warm.pk)}
    test = logged(bike, "T", **entry, files=chosen)
    assert test.lines("not_met") == ["Longest excursion from the speed band (Part 1 reduced, warm)"]
    (run,) = files.campaign_file(bike.campaign("T"), dossier_of(bike.application)).runs
    assert [each.title[:20] for each in run.charts if hasattr(each, "band")] == [
        "Part 1 reduced, cold",
        "Part 1 reduced, warm",
    ]


def test_the_page_says_how_many_seconds_were_excused(car, client):
    pull = (TIME > 1545) & (TIME < 1565)
    (trace,) = dropped(
        car, log(f"{HEAD},Pedal [%]", TIME, target(TIME) - 6 * pull - 0.3 * (TIME % 9 < 4), 100.0 * pull)
    )
    client.force_login(car.tester)
    page = client.get(reverse("import", args=[trace.pk])).text
    assert ("19.9 s below the band were excused" in page, "of its 110 kW" in page) == (True, True)


def test_the_api_shows_and_changes_a_reading(car):
    api = api_of(car.tester)
    file = SimpleUploadedFile("a.csv", log("Time [s],<b>Kanal</b>", TIME, driven(TIME)))
    made = api.post("/api/v1/imports/", {"campaign": car.campaign("H").pk, "kind": "trace", "file": file}).json()
    assert made["preview"]["sheets"][0]["rows"][0]["cells"] == [
        ["Time [s]", "heading", "t1c1"],
        ["<b>Kanal</b>", "asked", "t1c2"],
    ]
    read = api.post(
        f"/api/v1/imports/{made['id']}/map/", {"reading": {"t1c2": "speed_kmh:km/h"}}, "application/json"
    ).json()
    assert (read["questions"], read["result"]["trace"]["valid"]) == ([], True)
    (layout,) = api.get("/api/v1/layouts/").json()["results"]
    assert layout["answers"] == [each["id"] for each in api.get("/api/v1/column-mappings/").json()["results"]]


def test_the_api_reads_a_table_for_a_form_and_keeps_its_layout(world):
    api, address = (
        api_of(world.users["carmaker"]),
        f"/api/v1/organisations/{world.organisations['carmaker'].pk}/read-table/",
    )

    def read(**more):
        file = SimpleUploadedFile("a.csv", b"n,P [kW],P corrected [kW]\n700,6,6.3\n1500,31,32.3")
        return api.post(address, {"kind": "full-load", "file": file, **more}).json()

    assert "More than one column" in read()["error"]
    for found in (read(**{"columns.2": "ignore", "columns.P corrected": "power_kw:kW"}), read()):
        assert [row["power_kw"] for row in found["rows"]] == [6.3, 32.3]


def test_a_production_list_is_asked_about_and_its_layout_kept(world, client):
    script = entered(world, {"H": high()})

    def sent(first):
        file = ContentFile(f"VIN,Engine ID\n{first},7\n{first},8\n".encode(), name="a.csv")
        return individual.production_list_create(script.maker, script.approval, {"file": file})

    listed = sent("A")
    client.force_login(script.maker)
    page = client.post(
        reverse("list-map", args=[listed.pk]), {"columns.vin": "id:text", "columns.engineid": "ignore"}, follow=True
    )
    assert ("A (2 times)" in page.text, "Download the values" in page.text) == (True, True)
    later = sent("B")
    later.refresh_from_db()
    assert later.counts["answered"] == 2
    assert individual.production_list_map(script.maker, later, {"reading": {"leave_out": "3"}}) != later
