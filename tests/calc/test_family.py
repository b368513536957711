"""The interpolation range, the line of an extension, and the family's emissions."""

import pytest

from calc.schema import Refused
from tests.calc.test_verdicts import run
from tests.calc.test_wltp import CAR


def point(f2, co2):
    return {"vehicle": {**CAR, "f2": f2}, "co2_g_km": co2}


def member(f2, co2, nox=30, **more):
    return {**point(f2, co2), "emissions": {"nox_mg_km": nox}, **more}


def family(**data):
    return run("wltp/family", **{"limits": {"nox_mg_km": 60}, **data})


@pytest.mark.parametrize(
    ("high", "inside", "outside"), [(150, 145, 145.01), (150, 120, 119.99), (100, 75, 74.99), (40, 25, 24.99)]
)
def test_the_ends_of_the_interpolation_range(high, inside, outside):
    assert family(vehicle_h=member(0.04, high), vehicle_l=member(0.03, inside)).approvable
    assert not family(vehicle_h=member(0.04, high), vehicle_l=member(0.03, outside)).approvable


ORIGINAL = {"vehicle_h": point(0.04, 160), "vehicle_l": point(0.03, 140)}


def test_a_new_vehicle_may_lie_on_the_line_and_not_above_it():
    assert family(vehicle_h=member(0.04, 160), original=ORIGINAL).approvable
    assert "above the line" in family(vehicle_h=member(0.04, 160.01), original=ORIGINAL).objections[0]


def test_the_line_runs_on_beyond_vehicle_h_and_judges_only_tested_vehicles():
    low, high, new = (run("wltp/cycle", **{**CAR, "f2": f2}).cycle_energy_ws for f2 in (0.03, 0.04, 0.045))
    result = family(vehicle_h=member(0.045, 165), vehicle_l=member(0.03, 141, tested=False), original=ORIGINAL)
    _, line = result.stages
    assert line.criteria[0].threshold.value == pytest.approx(140 + 20 * (new - low) / (high - low))
    assert result.approvable


def test_a_mean_within_the_limit_does_not_hide_a_vehicle_above_it():
    for nox, objections in ((60, []), (60.01, ["Vehicle L is above the limit for NOx (Annex 6, 1.2.3.1)."])):
        result = family(vehicle_h=member(0.04, 160), vehicle_l=member(0.03, 140, nox), family_emissions="mean")
        assert result.objections == objections


@pytest.mark.parametrize("emissions", [{}, {"nox_mg_km": "30"}, {"nox_mg_km": True}, {"nox_mg_km": 30, "nox": 70}])
def test_faulty_emissions_are_refused(emissions):
    with pytest.raises(Refused, match=r"^vehicle_h\.emissions"):
        family(vehicle_h={**point(0.04, 160), "emissions": emissions})


def test_a_family_without_limits_is_not_approvable():
    with pytest.raises(Refused, match=r"^limits"):
        family(vehicle_h=member(0.04, 160), limits={})


@pytest.mark.parametrize(
    ("rule", "co2_m", "nox"), [("highest", 150, 30), ("highest", 155, 50), ("mean", 150, 25), ("mean", 155, 25)]
)
def test_vehicle_m_counts_for_the_highest_emissions_of_a_split_family_alone(rule, co2_m, nox):
    vehicles = {"vehicle_h": member(0.04, 160), "vehicle_l": member(0.03, 140, 20)}
    result = family(**vehicles, vehicle_m=member(0.035, co2_m, 50), family_emissions=rule)
    assert (result.split, result.emissions) == (co2_m == 155, {"nox_mg_km": nox})
    assert not family(**vehicles, vehicle_m=member(0.035, co2_m, 61), family_emissions=rule).approvable
