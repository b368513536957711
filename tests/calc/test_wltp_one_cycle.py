"""Families that mix classes of the cycle, a higher class on request, and what production is held against."""

import pytest

from calc.registry import PROCEDURES
from calc.schema import Refused
from tests.calc.test_verdicts import run

VAN = {"rated_power_kw": 65, "max_speed_kmh": 145, "f1": 0.7}
CLASS_3 = {**VAN, "mass_in_running_order_kg": 1950, "test_mass_kg": 2260, "f0": 178, "f2": 0.052}
CLASS_2 = {**VAN, "mass_in_running_order_kg": 2030, "test_mass_kg": 2360, "f0": 198, "f2": 0.054}
MIDDLE = {**VAN, "mass_in_running_order_kg": 1980, "test_mass_kg": 2310, "f0": 188, "f2": 0.053}


def member(vehicle, co2=205):
    return {"vehicle": vehicle, "co2_g_km": co2, "emissions": {"nox_mg_km": 30}}


def family(revision=None, **data):
    return PROCEDURES["wltp/family"].run({"limits": {"nox_mg_km": 82}, **data}, revision)


@pytest.mark.parametrize(("high", "added", "covered"), [(CLASS_3, CLASS_2, False), (CLASS_2, CLASS_3, True)])
def test_an_added_vehicle_is_compared_on_the_cycle_of_h_from_revision_5(high, added, covered):
    data = {"vehicle_h": member(high), "added": {"vehicle": added}}
    assert (family(**data).approvable, family(4, **data).approvable) == (covered, not covered)


@pytest.mark.parametrize(("high", "added", "covered"), [(CLASS_3, CLASS_2, False), (CLASS_2, CLASS_3, True)])
def test_so_is_one_without_an_engine_from_revision_2(high, added, covered):
    data = {"quantity": "ec_wh_km", "vehicle_h": {"vehicle": high, "value": 250}, "added": {"vehicle": added}}
    results = [PROCEDURES["wltp/electric-family"].run(data, revision).approvable for revision in (2, 1)]
    assert results == [covered, not covered]


def test_vehicle_m_lies_between_vehicles_of_two_classes_and_a_communication_repeats_that():
    vehicles = {"vehicle_h": member(CLASS_2), "vehicle_m": member(MIDDLE, 200), "vehicle_l": member(CLASS_3, 195)}
    result = family(**vehicles)
    assert (result.approvable, result.split, family(4, **vehicles).approvable) == (True, False, False)
    steps = {step.name: step.value for step in result.derivation}
    assert steps["L.cycle_energy_ws"] == run("wltp/cycle", **CLASS_3).cycle_energy_ws
    assert steps["L.compared_energy_ws"] == run("wltp/cycle", **CLASS_3 | {"rated_power_kw": 63}).cycle_energy_ws
    form, shorter = PROCEDURES["wltp/family"].reduced({"limits": {"nox_mg_km": 82}, **vehicles}, result.as_json())
    assert form.run(shorter).stages == result.stages


def test_the_original_line_is_drawn_on_the_cycle_of_the_new_h():
    original = {"vehicle_h": {"vehicle": MIDDLE, "co2_g_km": 200}, "vehicle_l": {"vehicle": CLASS_3, "co2_g_km": 190}}
    (line,) = family(vehicle_h=member(CLASS_2), original=original).stages
    assert line.criteria[0].threshold.value == pytest.approx(210, abs=0.05)  # The three are evenly spaced.


@pytest.mark.parametrize(
    ("vehicle", "asked", "cycle"),
    [
        (CLASS_2, "3", "wltc_class3b"),
        (CLASS_2 | {"max_speed_kmh": 119}, "3", "wltc_class3a"),
        (CLASS_2 | {"rated_power_kw": 40}, "2", "wltc_class2"),
    ],
)
def test_a_higher_class_on_request(vehicle, asked, cycle):
    assert run("wltp/cycle", **vehicle, higher_class=asked).cycle == cycle


@pytest.mark.parametrize(("vehicle", "asked"), [(CLASS_2, "2"), (CLASS_3, "2"), (CLASS_3, "3")])
def test_a_class_that_is_not_higher_is_refused(vehicle, asked):
    with pytest.raises(Refused, match=r"^higher_class"):
        run("wltp/cycle", **vehicle, higher_class=asked)


@pytest.mark.parametrize(("month", "interval"), [(5000, 12), (5001, 1)])
def test_level_2_has_the_monthly_rule(month, interval):
    result = run("wltp/conformity-frequency", level="02", vehicles_per_year=40_000, vehicles_per_month=month)
    assert result.longest_interval_months == interval


def production(*vehicles, **terms):
    terms = {"level": "1A", "limits": {"nox_mg_km": 82}, "reference": {"co2_g_km": 200}, **terms}
    return run("wltp/production-conformity", **terms, vehicles=[{"co2_g_km": 199, **each} for each in vehicles])


def test_a_vehicle_with_other_limits_counts_by_its_share_of_them():
    result = production({"nox_mg_km": 41}, {"nox_mg_km": 30, "limits": {"nox_mg_km": 60}})
    assert [each.values["nox_mg_km"].value for each in result.vehicles] == [41, 41]


@pytest.mark.parametrize(
    "own", [{"limits": {"co_mg_km": 1000}}, {"limits": {"nox_mg_km": 0}}, {"declared": {"co2_g_km": 210}}]
)
def test_a_vehicle_s_own_terms_must_fit_those_of_the_sample(own):
    with pytest.raises(Refused, match=rf"^vehicles.0.{next(iter(own))}"):
        production({"nox_mg_km": 41, **own})
