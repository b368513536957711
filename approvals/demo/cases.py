"""The demo's cases: one at every stage. Each docstring is the line that the demo prints."""

import gzip
from collections.abc import Callable
from datetime import timedelta

from django.core.files.base import ContentFile
from django.utils import timezone

from approvals.demo import cell_files, coasting
from approvals.demo.fuels import preset
from approvals.demo.motorcycles import with_a_member
from approvals.demo.script import Script
from approvals.demo.vehicles import (
    DIESEL,
    FOR_PRODUCTION,
    PETROL,
    car,
    granted_earlier,
    heavier,
    high,
    lighter,
    low,
    middle,
    motorcycle,
    production_list,
    roadster,
    scooter,
)
from approvals.demo.world import World
from approvals.fields import merged
from approvals.services.applying import applications, questions, requests, worksheets
from approvals.services.granted import earlier, endings, individual, register
from approvals.services.issuing import communications, decisions
from approvals.services.testing import entries, imports, laboratory, tests, uploads

CASES: list[Callable[[World], None]] = []


def case(story: Callable[[World], None]) -> Callable[[World], None]:
    CASES.append(story)
    return story


@case
def ready_to_grant(world: World) -> None:
    """A petrol car, accepted after one test of H and two of L, and ready to be granted"""
    script = Script.draft(world, car(PETROL, "NA", "Jitřenka 1.5 T"), {"H": high(), "L": low()}).items().submit()
    script.run("H", 0.982).run("L", 0.996, 0.987).report()


@case
def missed_first_test(world: World) -> None:
    """A petrol car that missed row 1, and can re-declare or be tested again"""
    Script.draft(world, car(PETROL, "NB", "Večernice 1.5 T"), {"H": high(139.0), "L": low(126.5)}).submit().run(
        "H", 0.997
    )


@case
def granted_and_extended_car(world: World) -> None:
    """A petrol car, granted and then extended to a heavier vehicle H"""
    script = Script.draft(world, car(PETROL, "NC", "Polednice 1.5 T"), {"H": high(), "L": low()}).items().submit()
    script.run("H", 0.984, bags=True).run("L", 0.981).report().grant()
    extension = script.extension("A new vehicle H, with a panoramic roof and 18-inch wheels.", {"H": heavier()})
    extension.submit().run("H", 0.985).report().grant()


@case
def granted_and_extended_motorcycle(world: World) -> None:
    """A motorcycle within 4 % at its second test, granted and then extended to a touring version and a member"""
    script = Script.draft(world, motorcycle("RS65", "Poyraz 650"), {"T": roadster()}).items().submit()
    script.run("T", 1.046, 1.018).report().grant()
    touring = merged(roadster(), {"vehicle": {"unladen_mass_kg": 207, "bodywork": "Roadster, or tourer with fairing"}})
    extension = script.extension("A touring version, and a longer stroke.", {"T": touring}, with_a_member())
    extension.submit().run("T", 1.027).decide().report().grant()


@case
def revised_and_corrected(world: World) -> None:
    """A petrol car whose approval was corrected and revised, and whose report is shared with another authority"""
    sheet = merged(car(PETROL, "NM", "Křemen 1.5 T"), {"general": {"marking_location": "Right-hand B-pilar"}})
    script = Script.draft(world, sheet, {"H": high()}).items().submit().run("H", 0.98).report()
    general = {**sheet["general"], "marking_location": "Right-hand B-pillar"}
    mended = {"error": "A letter was missing in item 0.3.1.", "data": {"general": general}}
    communications.communication_correct(script.officer, script.grant(), mended)
    particulars = {"description": {"software": "EA15-0412", "lubricant": "Fictional Oil 0W-20"}}
    script.extension(
        "A new software calibration for the instrument cluster's messages.", {}, particulars
    ).submit().decide().revise()
    report = script.application.documents.get(kind="test_report")
    register.document_share(script.officer, report, {"authority": world.organisations["authority2"].pk})


@case
def in_production(world: World) -> None:
    """A family with vehicle M, coast-downs and a manual gearbox's schedule; granted, with a production list"""
    sheet = merged(car(PETROL, "NP", "Smaragd 1.5 T"), FOR_PRODUCTION)
    script = Script.draft(world, sheet, {"H": high(), "L": low(), "M": middle()})
    coasting_car = coasting.Car((128.4, 0.612, 0.03215), 1552, 1395, 212)
    days = [coasting.Day(14, 98.7, 1.6, 6)] * 4
    worksheets.worksheet_adopt(
        script.maker, script.worksheet("coast-down", "H", coasting.coast_down(coasting_car, days, 0.004))
    )
    script.items().submit().consent("extrapolation_approved")
    settings = [(98.4, 0.412, 0.03215)] * 2
    script.worksheet("dynamometer", "H", coasting.dynamometer(coasting_car, "iterative", (30, 0.2, 0), settings))
    script.run("H", 0.984).run("L", 0.982).run("M", 0.983).report().grant()
    listed = ContentFile(production_list(5000), name="Week 12.csv")
    individual.production_list_create(script.maker, script.approval, {"file": listed})


@case
def withdrawn(world: World) -> None:
    """A scooter whose approval was withdrawn"""
    script = Script.draft(world, motorcycle("SC10", "İmbat 125", 124, 8.4), {"T": scooter()}).items().submit()
    script.run("T", 1.01).report().grant()
    endings.approval_withdraw(script.officer, script.approval, {"reason": "Vehicles in production do not conform."})


@case
def moved_here_and_discontinued(world: World) -> None:
    """A car approved before its authority moved here, extended without a test, and then discontinued"""
    officer, maker, named = world.users["authority2"], world.users["carmaker"], world.organisations
    rule_set = world.rule_set("authority2", "wltp")
    copied = granted_earlier("E99*154R04/00/1A*0417", car(PETROL, "MZ", "Rubín 1.5 T"), {"H": high()})
    parties = {"manufacturer": named["carmaker"].pk, "technical_service": named["laboratory2"].pk}
    approval = earlier.rule_set_enter_approval(officer, rule_set, {**copied, **parties})
    Script.amending(world, approval, "A lighter variant.", {}, lighter()).submit().grant()
    endings.approval_give_notice(maker, approval, {"last_day": timezone.localdate()})
    endings.approval_discontinue(officer, approval)


@case
def draft(world: World) -> None:
    """A half-filled draft"""
    sheet = merged(car(PETROL, "ND", "Rusalka 1.5 T"), {"transmission": None, "durability": None})
    Script.draft(world, sheet, {"H": merged(high(), {"declared": None})})


@case
def submitted(world: World) -> None:
    """A scooter that waits for its first test, and for the answer to a question"""
    script = Script.draft(world, motorcycle("SC12", "Meltem 125", 124, 9.2), {"T": scooter()}).items().submit()
    question = {"to": "manufacturer", "text": "On which day does the test vehicle arrive, and is it run in?"}
    questions.application_ask(script.tester, script.application, question)


@case
def asks_to_redeclare(world: World) -> None:
    """A diesel car whose re-declaration waits for the authority"""
    script = Script.draft(world, car(DIESEL, "NE", "Vltavín 2.0 D"), {"H": high(133.0)}).items().submit()
    asked = {"to": "technical_service", "text": "Has the vehicle been run in?"}
    question = questions.application_ask(script.officer, script.application, asked)
    questions.message_answer(script.tester, question, {"answer": "Yes, over 3400 km."})
    script.run("H", 1.004).ask_to_redeclare("H")


@case
def redeclared_and_third_test(world: World) -> None:
    """A diesel car with Ki: H re-declared, L accepted after three tests and a voided one; granted"""
    script = (
        Script.draft(world, car(DIESEL, "NF", "Granát 2.0 D"), {"H": high(136.0), "L": low(122.0)}).items().submit()
    )
    script.accept(script.run("H", 0.995, charge_ah=-1.5).ask_to_redeclare("H"))
    faulty = script.log("L", 1.031)
    script.accept(
        requests.test_void(script.tester, faulty, {"reason": "The dynamometer was set to the road load of H."})
    )
    script.run("L", 1.001, 0.996, 0.992).report().grant()


@case
def measured_value_adopted(world: World) -> None:
    """A petrol car whose mean of three tests becomes its approval value, with another authority"""
    script = Script.draft(world, car(PETROL, "NG", "Safír 1.5 T"), {"H": high(138.0)}, "laboratory2", "authority2")
    script.items().submit().run("H", 1.012, 1.008, 1.015).report()


@case
def rejected(world: World) -> None:
    """A petrol car that is above the NOx limit after deterioration, and is refused"""
    script = Script.draft(world, car(PETROL, "NH", "Topas 1.5 T"), {"H": high()}).items().submit()
    script.run("H", 0.98, nox=40).report()
    decisions.application_refuse(
        script.officer, script.application, {"reason": "NOx is above its limit in the Type 1 test."}
    )


@case
def returned(world: World) -> None:
    """A scooter that needed three tests under the 4 % rule, returned with a question"""
    script = Script.draft(world, motorcycle("SC14", "Lodos 125", 124, 10.1), {"T": scooter(53.0, 2.32)}, "laboratory2")
    script.items().submit().run("T", 1.062, 1.055, 1.058, bags=True).report()
    question = {"to": "manufacturer", "questions": "Please name the document on which the Type II declaration rests."}
    applications.application_return(script.officer, script.application, question)


@case
def invalid_test(world: World) -> None:
    """A petrol car with an invalid test, and a valid one that waits for a waiver"""
    script = Script.draft(world, car(PETROL, "NJ", "Opál 1.5 T"), {"H": high()}).items().submit()
    test = script.run("H", 0.979, conditions={"oil_c": 26.4}, slip_s=2.4).log(
        "H", 0.983, conditions={"soak_min_c": None}
    )
    requests.test_ask_waiver(
        script.tester, test, {"reason": "The soak area's logger was off for an hour in the night."}
    )


@case
def imported_files(world: World) -> None:
    """A petrol car with two batteries: its cell's report is read, and its log of two cycles waits for answers"""
    sheet = merged(car(PETROL, "NK", "Jantar 1.5 T"), {"engine": {"further_voltages_v": [48]}})
    script = Script.draft(world, sheet, {"H": high()}).items().submit()
    campaign, entry = script.campaign("H"), script.entry("H", 0.98)
    report = cell_files.report(entry, campaign.vehicle.data["vehicle"]["vin"], str(entries.cells_for(campaign)[0]))
    (results,) = uploads.import_whatever(script.tester, campaign, ContentFile(report, name="NK-H01-report.xlsx"))
    imports.import_map(script.tester, results, {"columns": {"Kanal 7 [mg/km]": "nox_mg_km:mg/km"}})
    log = cell_files.log("NK", imports.sampling_of(campaign).cycle, cycles=2)
    uploads.import_whatever(
        script.tester, campaign, ContentFile(gzip.compress(log, 1, mtime=0), name="NK-H01-log.csv.gz")
    )


@case
def two_modes_from_raw_readings(world: World) -> None:
    """A petrol car under R154 Level 1A, tested in two driving modes from raw readings, on an overdue cell"""
    rule_set = preset(world, "r154-level-1a", "authority2")
    sheet = merged(car(PETROL, "NL", "Achát 1.5 T"), {"transmission": {"both_modes": True}})
    script = Script.draft(world, sheet, {"H": high()}, "laboratory2", "authority2", rule_set).items().submit()
    today = timezone.localdate()
    overdue = {"calibrated_on": today - timedelta(days=370), "due_on": today - timedelta(days=5)}
    laboratory.instrument_calibrate(script.tester, entries.cells_for(script.campaign("H"))[0], overdue)
    test = script.run("H", 0.965, mode="best", bags=True, raw=True).log("H", 0.995, mode="worst", bags=True, raw=True)
    log = ContentFile(b"Fictional log of the cell\n", name="cell-log.txt")
    tests.test_attach(script.tester, test, {"title": "Log of the test cell", "file": log})
