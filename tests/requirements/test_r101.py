"""What R101 asks."""

import pytest
from django.utils import timezone

from approvals.demo.nedc_script import NedcScript
from approvals.demo.nedc_vehicles import ELECTRIC, PETROL, car, cycle
from approvals.fields import merged
from approvals.regulations import REGULATIONS
from approvals.services.applying import applications
from approvals.services.dossiers import dossier_of
from approvals.services.testing import tests
from tests.app.conftest import blocked
from tests.requirements import nedc_files as files
from tests.requirements.breaking import blocking, breaks

pytestmark = pytest.mark.slow
# The tests of R83 give 129.1 g/km.
DECLARED = {"first": {"co2_g_km": 129}}
ELECTRIC_CAR = {"vehicle": car()["vehicle"], "declared": {"first": {"ec_wh_km": 150}}}
READINGS = {"distance_km": 22, "mains_energy_wh": 3300, "range_km": 300}


@files.once
def fuelled(world):
    return files.submitted(world, PETROL).run_all("type1").under_r101(DECLARED).submit()


@files.once
def approved(world):
    return files.granted(fuelled(world))


@breaks("r101.fuelled")
def test_co2_that_needs_another_test(world):
    return files.petrol(world).under_r101({"first": {"co2_g_km": 120}}).submit()


@breaks("r101.chargeable")
def test_a_chargeable_hybrid_that_needs_another_test(world):
    return files.chargeable(world).under_r101({"first": {"co2_g_km": 10, "ec_wh_km": 10}}).submit()


@breaks("r101.electric")
def test_an_electric_vehicle_without_its_test(world):
    return files.submitted(world, ELECTRIC, ELECTRIC_CAR)


@breaks("r101.sheets", "its gearing differs")
def test_tests_of_another_vehicle(world):
    return files.as_stored(fuelled(world), "vehicle", {"vehicle": car(top_gear_kmh=40)["vehicle"]})


def test_a_reference_mass_that_contradicts_the_mass_in_running_order(world):
    script = NedcScript.draft(world, ELECTRIC, {"T": merged(ELECTRIC_CAR, {"vehicle": {"running_order_kg": 1200}})})
    assert "gives 1225 kg" in blocked(applications.application_submit, script.maker, script.application)


@breaks("r101.taken_over", "must be verified there")
def test_a_test_of_r83_that_is_not_settled(world):
    r83 = files.submitted(world, PETROL)
    entry = {"reference": "1", "tested_on": timezone.localdate(), "readings": cycle() | {"fuel_density_kg_l": 0.748}}
    tests.campaign_log_test(r83.tester, r83.campaign("T:type1:petrol_e10"), entry)
    return r83.under_r101(DECLARED).submit()


@breaks("r101.road_load", "No road load is on file")
def test_an_own_test_without_a_road_load(world):
    script = files.petrol(world).under_r101({"first": {"co2_g_km": 123}}).submit()
    script.log_readings("T:co2:petrol_e10", cycle(co2=0.97))
    return script


@breaks("r101.dynamometer", "more than 5 % from the road load")
def test_too_little_load(world):
    script = files.submitted(world, ELECTRIC, ELECTRIC_CAR)
    script.log_readings("T:electric", READINGS)
    script.worksheet("dynamometer-setting", "T", {"inertia_kg": 1360, "power_kw": 6})
    return script


@breaks("r101.other_load", "by 0.01 per °C, and not by 0.00864")
def test_the_manufacturer_s_own_correction_for_temperature(world):
    script = files.submitted(world, ELECTRIC, ELECTRIC_CAR)
    script.log_readings("T:electric", READINGS)
    weather = {"temperature_c": 20, "pressure_kpa": 100, "wind_m_s": 1, "gust_m_s": 2, "crosswind_m_s": 1}
    runs = {"delta_speed_kmh": 5, "pairs": [{"speed_kmh": 80, "out_s": 11.6, "back_s": 11.6}] * 4}
    script.worksheet("coast-down", "T", {**weather, **runs, "rolling_correction_per_c": 0.01})
    script.worksheet("dynamometer-setting", "T", {"inertia_kg": 1360, "power_kw": 7})
    return script


@breaks("r101.ki", "Ki is typed as")
def test_ki_without_a_worksheet(world):
    sheet = {"regeneration": {"first": {"co2_g_km": {"factor": 1.02}}}}
    return files.diesel(world).under_r101({"first": {"co2_g_km": 132}}, sheet).submit()


@breaks("r101.modification", "Pollution control devices: from nothing to Half the catalyst")
def test_a_change_that_opens_no_campaign(world):
    sheet = {"description": {"pollution_control": "Half the catalyst"}}
    script = approved(world).extension("Smaller.", {}, sheet).submit()
    assert "the values stand" not in REGULATIONS["r101"].route(dossier_of(script.application))
    return script


def test_another_transmission_needs_a_decision_beside_its_test(world):
    other = {"vehicle": car()["vehicle"] | {"gearbox": "automatic"}, "declared": DECLARED}
    script = approved(world).extension("Automatic.", {"T": other}).submit()
    assert {"r101.fuelled", "r101.modification"} <= set(blocking(script))


def test_a_new_name_needs_no_decision(world):
    script = approved(world).extension("Renamed.", {}, {"general": {"commercial_names": "Rusalka Plus"}}).submit()
    assert script.grant().extension == 1
