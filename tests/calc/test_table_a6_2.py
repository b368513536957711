"""Table A6/2 of GTR 15, Annex 6: each part's direction, re-declarations, and the terms that it cannot judge."""

import pytest

from calc.schema import Refused
from calc.wltp.judging import Judging
from tests.calc.test_fuels import NG
from tests.calc.test_readings import PHASE, car
from tests.calc.test_regions import three
from tests.calc.test_verdicts import run, table

COMBUSTION = {
    "table": "combustion",
    "phases": 4,
    "dco2": [0.99, 0.995, 1],
    "limits": {"nox_mg_km": 60},
    "declared": {"co2_g_km": 150},
    "tests": [{"co2_g_km": 140, "nox_mg_km": 20}],
}
ELECTRIC = {"ec_wh_km": 150, "per_km": 400}
PEV = {"table": "pev", "phases": 4, "declared": ELECTRIC, "tests": [{"ec_wh_km": 150, "per_km": 390}]}
DEPLETING = {"co2_g_km": 30, "aer_km": 50, "ec_wh_km": 150}
HYDROGEN = {"fuel": "hydrogen", "limits": {"nox_mg_km": 60}, "declared": {"fc_kg_100km": 2}}
THREE_PHASES = {"limits": {"nox_mg_km": 50}, "declared": {"fe_km_l": 23}}


def judged(terms, **changes):
    return run("wltp/number-of-tests", **{**terms, **changes})


def again(after_test, **declared):
    return {"after_test": after_test, "declared": declared}


@pytest.mark.parametrize(("result", "outcome"), [(99.999, "another_test"), (100, "complete"), (101, "complete")])
def test_a_fuel_cells_efficiency_must_reach_the_declared_one(result, outcome):
    terms = {"table": "fchv_sustaining", "phases": 3, "declared": {"fe_km_kg": 100}}
    assert judged(terms, tests=[{"fe_km_kg": result}]).outcome == outcome


@pytest.mark.parametrize(("declared", "outcome"), [(17, "complete"), (18, "another_test")])
def test_efficiency_on_natural_gas_must_reach_the_declared_one(declared, outcome):
    """100 / (0.1336 / 0.654 × (0.429 × 0.2 + 0.273 × 100)) = 17.87 km/m³"""
    assert run("wltp/type-1", **three(declared={"fe_km_m3": declared}, **NG)).outcome == outcome


@pytest.mark.parametrize("phases", [3, 4])
def test_a_chargeable_fuel_cell_vehicle_is_judged_on_three_values(phases):
    declared = {"fc_kg_100km": 0.5, "ec_wh_km": 150, "aer_km": 50}
    tests = [{"fc_kg_100km": 0.5005, "ec_wh_km": 150.05, "aer_km": 49.85}] * 3
    verdict = judged({"table": "ovc_fchv_depleting", "phases": phases}, declared=declared, tests=tests)
    assert [each.value for each in verdict.approval_values.values()] == [0.501, 150.1, 49.9]


def test_a_pure_electric_vehicle_is_judged_alike_over_three_phases():
    assert judged(PEV, phases=3).outcome == "another_test"


def test_a_pollutant_has_nine_tenths_of_its_limit_in_row_1_and_all_of_it_later():
    assert [stage.criteria[-1].threshold.value for stage in table([151] * 3).stages] == [54, 60, 60]


def test_dco2_has_no_bearing_on_other_values():
    assert judged(PEV, dco2=[0.99, 0.995, 1], tests=[ELECTRIC]).outcome == "complete"


def test_a_range_is_redeclared_downwards_and_an_unchanged_value_may_stand_beside_it():
    verdict = judged(PEV, redeclarations=[again(1, per_km=390, ec_wh_km=150), again(1, per_km=390)])
    assert (verdict.outcome, verdict.approval_values["per_km"].value) == ("complete", 390)


def test_the_next_tests_bound_rests_on_a_value_that_is_redeclared_for_its_row():
    """2 × 0.995 × 152 − 151 = 151.48"""
    verdict = table([151], redeclarations=[again(2, co2_g_km=152)])
    assert [(x.comparison, x.bound.value) for x in verdict.next_test] == [("≤", 151.48), ("≤", 60)]


def test_each_row_has_its_own_redeclaration():
    """Row 1: 152 > 0.99 × 151. Row 2: 152 ≤ 0.995 × 153."""
    verdict = table([152, 152], redeclarations=[again(1, co2_g_km=151), again(2, co2_g_km=153)])
    assert ([stage.met for stage in verdict.stages], verdict.notes) == ([False, True], [])
    assert verdict.approval_values["co2_g_km"].value == 153


@pytest.mark.parametrize(
    ("terms", "changes", "field"),
    [
        (COMBUSTION, {"declared": {}}, "declared.co2_g_km"),
        (COMBUSTION, {"declared": {"co2_g_km": 150, "aer_km": 5}}, "declared.aer_km"),
        (COMBUSTION, {"dco2": None}, "dco2"),
        (COMBUSTION, {"limits": {}}, "limits"),
        (PEV, {"limits": {"nox_mg_km": 60}}, "limits"),
        (COMBUSTION, {"table": "ovc_hev_depleting", "declared": DEPLETING}, "depleting_cycles"),
        (PEV, {"redeclarations": [again(1, per_km=400.1)]}, "redeclarations.0.declared.per_km: Must be lower"),
        (PEV, {"redeclarations": [again(1, ec_wh_km=149)]}, "redeclarations.0.declared.ec_wh_km: Must be higher"),
        (PEV, {"redeclarations": [again(1, co2_g_km=1)]}, "redeclarations.0.declared.co2_g_km"),
        (PEV, {"redeclarations": [again(1, per_km=390), again(1, per_km=395)]}, "redeclarations.1.declared.per_km"),
        (PEV, {"redeclarations": [again(2, per_km=395), again(1, per_km=390)]}, "redeclarations.1.after_test"),
    ],
)
def test_terms_that_do_not_fit_the_table_are_refused(terms, changes, field):
    with pytest.raises(Refused, match=f"^{field}"):
        judged(terms, **changes)


def judging(**changes):
    return Judging.model_validate({k: v for k, v in car(PHASE, **changes).items() if k in Judging.model_fields})


@pytest.mark.parametrize(
    ("changes", "fields"),
    [
        (HYDROGEN, []),
        ({**HYDROGEN, "phases": 3}, ["fuel"]),
        ({**HYDROGEN, "three_phases": THREE_PHASES}, ["fuel"]),
        ({"three_phases": {**THREE_PHASES, "declared": {}}}, ["three_phases.declared.fe_km_l"]),
        ({"phases": 3, "declared": {"fe_km_l": 23}, "three_phases": THREE_PHASES}, ["three_phases"]),
        ({"gas_ratios": {"nox_mg_km": 1.1, "pn_per_km": 1.1}}, ["gas_ratios"]),
        (
            {
                **NG,
                "gas_ratios": {"nox_mg_km": 1.1, "pn_per_km": 1.1},
                "three_phases": {"limits": {"co_mg_km": 1150}, "declared": {"fe_km_m3": 17}},
            },
            ["gas_ratios.co_mg_km"],
        ),
        ({"capped_speed_kmh": 50}, ["capped_speed_kmh"]),
    ],
)
def test_terms_that_contradict_each_other(changes, fields):
    assert [".".join(problem.path) for problem in judging(**changes).problems()] == fields


@pytest.mark.parametrize(("cap", "top"), [(None, 131.3), (110, 110), (50, 131.3)])
def test_the_target_cycle_is_capped_where_it_can_be(cap, top):
    assert judging(capped_speed_kmh=cap).target.speeds_kmh.max() == top
