"""The WLTP's campaigns, and what their methods need."""

import pytest
from django.core.files.base import ContentFile

from approvals.demo import coasting, electrified, readings
from approvals.demo import electric_cars as cars
from approvals.demo.electric_cars import Electrified, vehicle
from approvals.demo.fuels import MEASURED, Fuelled, preset
from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, high
from approvals.services.applying import requests, worksheets
from approvals.services.dossiers import dossier_of
from approvals.services.testing import imports
from calc import cycles
from tests.requirements.breaking import blocking, breaks

KI = {"regeneration": MEASURED["regeneration"]}
HOT = {"soak_h": 0, "oil_c": 96, "coolant_c": 88, "soak_min_c": None, "soak_max_c": None, "preconditioned": False}


def _submitted(world, sheet, co2=143):
    return Fuelled.of(world, "C", "Campaign", sheet, {"co2_g_km": co2}).items().submit()


@breaks("wltp.type1", "Vehicle H")
def test_no_type_1_test(world):
    return _submitted(world, {})


def _regenerating(world):
    script = _submitted(world, KI).drive("H:ki", 137.4, regeneration="none")
    return script.drive("H:ki", 151, regeneration="continues")


def _drive_hot(script, monkeypatch, **more):
    with monkeypatch.context() as patch:
        patch.setattr(readings, "WLTP_CONDITIONS", {**readings.WLTP_CONDITIONS, **HOT})
        return script.drive("H:ki", 146, **{"regeneration": "ends", **more})


def _states(script, state):
    return script.application.tests.latest("created_at").lines(state)


def test_the_later_cycles_of_a_regeneration_count_without_a_soak(world, monkeypatch):
    script = _drive_hot(_regenerating(world), monkeypatch, engine_kept_running=True)
    assert _states(script, "not_met") + _states(script, "not_recorded") == []
    assert dossier_of(script.application).results["H:ki"].result["cycles_during"] == [2]


def test_a_later_cycle_after_a_soak_is_invalid(world):
    script = _regenerating(world).drive("H:ki", 146, regeneration="ends", engine_kept_running=True)
    assert _states(script, "not_met") == ["Driven straight after the cycle before, with the engine running"]


def test_the_first_cycle_of_a_regeneration_needs_its_soak(world, monkeypatch):
    script = _drive_hot(_submitted(world, KI), monkeypatch, engine_kept_running=True)
    assert "Soak time" in _states(script, "not_met")


@breaks("wltp.ki", "was driven hot, but no regeneration goes on before it")
def test_a_regeneration_whose_cold_start_was_voided(world, monkeypatch):
    script = _regenerating(world)
    cold = script.application.tests.latest("created_at")
    _drive_hot(script, monkeypatch, engine_kept_running=True)
    return script.accept(requests.test_void(script.tester, cold, {"reason": "A leak."})).drive("H", 136)


def test_the_verdict_and_the_grant_wait_for_ki(world):
    assert {"wltp.ki", "wltp.type1"} <= set(blocking(_submitted(world, KI)))


@breaks("wltp.fixed_ki", "needs the authority's consent")
def test_the_fixed_ki_without_consent(world):
    return _submitted(world, {"regeneration": {"fitted": True, "source": "fixed"}}, 150).drive("H", 137.5)


@breaks("wltp.atct", "ATCT", also=["wltp.type1"])
def test_no_atct(world):
    return _submitted(world, {"ambient": MEASURED["ambient"]}).drive("H", 137.5)


@breaks("wltp.charge_depleting", "charge-depleting")
def test_no_charge_depleting_test(world):
    script = Electrified.draft(world, cars.plug_in(), {"H": cars.plug_ins()["H"]}).items().submit()
    return script.drive("H", 137.5)


@breaks("wltp.electric_range", "Vehicle H")
def test_no_range_test(world):
    return (
        Electrified.draft(world, cars.pure_electric(), {"H": vehicle("H", ec_wh_km=172, per_km=380)}).items().submit()
    )


@breaks("wltp.k_fuel", "series for K_fuel", also=["wltp.fuel_cell"])
def test_no_series_for_k_fuel(world):
    sheet = cars.fuel_cell(k_fuel="cycle")
    return Electrified.draft(world, sheet, {"H": vehicle("H", fc_kg_100km=0.92)}).items().submit()


@breaks("wltp.fuel_cell", "charge-sustaining")
def test_no_test_of_a_fuel_cell(world):
    return Electrified.draft(world, cars.fuel_cell(), {"H": vehicle("H", fc_kg_100km=0.92)}).items().submit()


@breaks("wltp.fuel_cell_depleting", "charge-depleting")
def test_no_charge_depleting_test_of_a_fuel_cell(world):
    declared = vehicle("H", fc_kg_100km=0.97, fc_cd_kg_100km=0.13, ec_wh_km=170, aer_km=58)
    script = Electrified.draft(world, cars.fuel_cell(chargeable=True), {"H": declared}).items().submit()
    script.test("H", electrified.fuel_cell(2, kg_100km=0.95))
    return script


@breaks("wltp.torque_meter", "must be set by that method too")
def test_torques_and_a_dynamometer_set_by_coast_down(world):
    script, car = Script.draft(world, PETROL, {"H": high()}), coasting.Car((128.4, 0.612, 0.03215), 1552, 1395, 212)
    worksheets.worksheet_adopt(script.maker, script.worksheet("torque-meter", "H", coasting.torque_meter(car, 0.31)))
    settings = [(98.4, 0.412, 0.03215)] * 2
    script.worksheet("dynamometer", "H", coasting.dynamometer(car, "iterative", (30, 0.2, 0), settings))
    return script.items().submit().run("H", 0.98)


@pytest.mark.parametrize(("key", "failed"), [("r154-level-2", ["RMSSE over three phases"]), ("r154-level-1a", [])])
def test_level_2_judges_the_trace_over_three_phases_too(world, key, failed):
    """0.85 km/h too fast up to the end of High, and exact afterwards: below 0.8 only over all four phases."""
    declared = {"co2_g_km": 143, "fe_km_l": 16.3} if failed else {"co2_g_km": 143}
    script = Fuelled.of(world, "T", "Trace", {}, declared, preset(world, key)).submit()
    cycle, lines = cycles.load("wltc_class3b"), ["Time [s],Speed [km/h]"]
    speeds = cycle.speeds_kmh
    for tenth in range(10 * (len(speeds) - 1) + 1):
        second, share = divmod(tenth, 10)
        target = speeds[second] + share / 10 * (speeds[min(second + 1, len(speeds) - 1)] - speeds[second])
        error = 0.96 * min(target / 10, 1) * (second < cycle.phases["high"][1])
        lines.append(f"{tenth / 10},{target + error:.3f}")
    file = ContentFile("\n".join(lines).encode(), name="trace.csv")
    read = imports.import_create(script.tester, script.campaign("H"), {"kind": "trace", "file": file})
    read.refresh_from_db()
    judged = read.result["trace"]
    assert judged["rmsse_kmh"] < 0.8
    assert [each["label"] for each in judged["checks"] if each["state"] != "met"] == failed
    assert judged["valid"] == (not failed)


def test_a_bag_s_own_humidity_is_held_against_the_bounds_of_its_campaign(world):
    """Its readings give 8.17 g/kg, which is allowed at 23 °C and not at 14 °C."""
    application = _submitted(world, MEASURED).application
    trials, test = application.law.trials(dossier_of(application)), readings.wltp("T", 140, bags=True)
    states = {key: {each.state for each in trial.readings_checks(test)} for key, trial in trials.items()}
    assert states == {"H:ki": {"met"}, "H:atct": {"not_met"}, "H": {"met"}}
