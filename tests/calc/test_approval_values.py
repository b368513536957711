"""Which tests count for the approval values of R101 and GTR 2, and how those values are rounded."""

import pytest

from calc.schema import Refused
from tests.calc.test_readings import MOTORCYCLE
from tests.calc.test_verdicts import four_percent, motorcycle, run

CO2 = {"co2_g_km": 100}
BIKE = {"co2_g_km": 60, "fc_l_100km": 2.5}


def values_of(verdict):
    return {name: (each.value, each.basis) for name, each in verdict.approval_values.items()}


@pytest.mark.parametrize(
    ("name", "mean", "rounded"),
    [
        ("co2_g_km", 120.5, 121),
        ("ec_wh_km", 142.5, 143),
        ("fc_l_100km", 5.25, 5.3),
        ("fc_m3_100km", 6.45, 6.5),
        ("fc_kg_100km", 1.25, 1.3),
    ],
)
def test_r101_rounds_a_half_upwards_to_a_whole_number_or_one_decimal(name, mean, rounded):
    verdict = run("four-percent-rule", regulation="r101", declared={name: 1}, tests=[{name: mean}] * 3)
    assert values_of(verdict) == {name: (rounded, "measured")}


def test_only_the_second_test_has_a_bound():
    """2 × 104 − 105 = 103. A third test is adopted whatever it gives."""
    assert [(x.comparison, x.bound.value) for x in four_percent([105]).next_test] == [("≤", 103)]
    assert four_percent([105, 105]).next_test == []


@pytest.mark.parametrize(
    ("procedure", "data", "field"),
    [
        ("four-percent-rule", {"regulation": "gtr2", "declared": {}}, "declared"),
        ("four-percent-rule", {"regulation": "gtr2", "declared": {"ec_wh_km": 100}}, "declared.ec_wh_km"),
        ("four-percent-rule", {"regulation": "gtr2", "declared": BIKE}, "tests.0.fc_l_100km"),
        ("r101/form", {"declared": CO2, "approved": CO2, "category": "M1"}, "approved"),
        ("r101/form", {"approved": CO2}, "category"),
        ("r101/form", {"declared": BIKE}, "declared.fc_l_100km"),
        ("r101/form", {"declared": CO2, "ki": {"fc_l_100km": {"factor": 1.05}}}, "ki.fc_l_100km"),
    ],
)
def test_what_cannot_be_judged_is_refused(procedure, data, field):
    with pytest.raises(Refused, match=f"^{field}:"):
        run(procedure, **data, tests=[CO2])


def test_r101_takes_an_undeclared_value_from_the_tests_that_counted():
    tests = [{"co2_g_km": 104, "fc_l_100km": 4.5}, {"co2_g_km": 140, "fc_l_100km": 6.1}]
    assert run("r101/form", declared=CO2, tests=tests).values == {"co2_g_km": 100, "fc_l_100km": 4.5}


def test_r101_has_no_final_value_for_what_only_some_tests_measured():
    tests = [{"co2_g_km": 105, "fc_l_100km": 4.5}, {"co2_g_km": 103}]
    assert run("r101/form", declared=CO2, tests=tests).values == CO2


@pytest.mark.parametrize(("ranges", "value"), [([200], (200, "declared")), ([199, 198, 198.5], (199, "measured"))])
def test_a_range_is_the_declared_one_or_the_mean_of_three_in_whole_kilometres(ranges, value):
    tests = [{"ec_wh_km": 150, "electric_range_km": each} for each in ranges]
    verdict = run("r101/form", declared={"ec_wh_km": 150, "electric_range_km": 200}, tests=tests)
    assert (values_of(verdict)["electric_range_km"], verdict.values["electric_range_km"]) == (value, value[0])


def test_a_fourth_test_cannot_save_a_declared_range():
    tests = [{"ec_wh_km": 150, "electric_range_km": each} for each in (199, 199, 199, 300)]
    verdict = run("r101/form", declared={"ec_wh_km": 150, "electric_range_km": 200}, tests=tests)
    assert (verdict.tests_used, verdict.values["electric_range_km"]) == (3, 199)
    assert [stage.met for stage in verdict.stages] == [True, False, False, False]


def test_an_undeclared_range_is_given_in_whole_kilometres():
    verdict = run("r101/form", declared={"ec_wh_km": 150}, tests=[{"ec_wh_km": 150, "electric_range_km": 198.5}])
    assert verdict.values["electric_range_km"] == 199


@pytest.mark.parametrize(
    ("co2", "outcome", "used"),
    [
        ([104, 150], "complete", 1),
        ([105], "another_test", 1),
        ([105, 105], "another_test", 2),
        ([105, 103], "complete", 2),
        ([105, 105, 102], "complete", 3),
        ([105, 105, 102.1, 50], "rejected", 3),
    ],
)
def test_an_r101_extension_judges_the_mean_co2_of_up_to_three_tests_and_not_the_fuel(co2, outcome, used):
    tests = [{"co2_g_km": each, "fc_l_100km": 9} for each in co2]
    verdict = run("r101/form", approved={**CO2, "fc_l_100km": 4.3}, category="M1", tests=tests)
    assert (verdict.outcome, verdict.tests_used) == (outcome, used)
    if outcome == "complete":
        assert values_of(verdict) == {"co2_g_km": (100, "declared"), "fc_l_100km": (4.3, "declared")}


@pytest.mark.parametrize(("ki", "noted"), [({}, True), ({"fc_l_100km": {"factor": 1.01}}, False)])
def test_a_ki_for_co2_alone_is_pointed_out(ki, noted):
    tests = [{**CO2, "fc_l_100km": 4.3}]
    verdict = run("r101/form", declared=CO2, ki={"co2_g_km": {"factor": 1.01}, **ki}, tests=tests)
    assert any("left as measured" in note for note in verdict.notes) == noted


def weighted(*tests, **terms):
    """With compression ignition PM has the factor 1.0 and the limit 4.5, and NOx 1.1 and 90."""
    clean = {"co_mg_km": 10, "thc_mg_km": 10, "nmhc_mg_km": 5, "nox_mg_km": 10, "pm_mg_km": 1, **BIKE}
    terms = terms if "approved" in terms else {"declared": BIKE, **terms}
    return run("gtr2/form", ignition="compression", direct_injection=True, tests=[clean | x for x in tests], **terms)


def test_gtr2_rounds_a_half_to_the_even_digit_one_place_beyond_the_limit():
    """Paragraph 6.1. NOx: 11.5 × 1.1 = 12.65. Efficiency: 100 / 3.2 = 31.25."""
    verdict = weighted({"pm_mg_km": 1.245, "nox_mg_km": 11.5}, declared={**BIKE, "fc_l_100km": 3.2})
    assert (verdict.emissions["pm_mg_km"], verdict.emissions["nox_mg_km"], verdict.fe_km_l) == (1.24, 12.6, 31.2)


def test_a_consumption_that_rounds_to_zero_has_no_efficiency():
    declared = {**BIKE, "fc_l_100km": 0.01}
    assert weighted({"fc_l_100km": 0.01}, declared=declared).fe_km_l == 10_000
    with pytest.raises(Refused, match="rounds to zero"):
        weighted(*({"fc_l_100km": each} for each in (0.011, 0.011, -0.02)), declared=declared)


def test_limits_of_the_rule_set_replace_the_principal_ones():
    limits = {"co_mg_km": 500, "thc_mg_km": 100, "nmhc_mg_km": 68, "nox_mg_km": 9, "pm_mg_km": 4.5}
    assert weighted({}, limits=limits).outcome == "rejected"


def test_a_rejection_by_the_limits_holds_whatever_the_4_percent_rule_says():
    for co2 in (60, 63):
        assert weighted({"pm_mg_km": 5, "co2_g_km": co2}).outcome == "rejected"


def test_the_earlier_of_two_rejections_decides():
    verdict = weighted(*[{"pm_mg_km": 5, "co2_g_km": 63}] * 3, approved=BIKE)
    assert (verdict.outcome, verdict.tests_used) == ("rejected", 1)


@pytest.mark.parametrize(("count", "outcome"), [(2, "another_test"), (3, "rejected")])
def test_a_gtr2_extension_has_three_tests(count, outcome):
    assert weighted(*[{"co2_g_km": 63}] * count, approved=BIKE).outcome == outcome


def test_the_emissions_are_those_of_the_tests_that_decided_the_limits():
    verdict = weighted({"co2_g_km": 63}, {"pm_mg_km": 3})
    assert (verdict.tests_used, verdict.emissions["pm_mg_km"]) == (2, 1)


def test_the_parts_values_are_those_of_the_tests_that_decided_co2():
    verdict = motorcycle((3.5, 60.25), (3.5, 62), declared=BIKE)
    steps = {step.name: step.value for step in verdict.derivation}
    assert (verdict.tests_used, steps["final.part1.co2_g_km"]) == (2, 60.2)


def test_the_parts_have_no_final_values_while_testing_goes_on():
    steps = motorcycle((1, 63), declared=BIKE).derivation
    assert [step.name for step in steps if step.name.startswith("final.")] == []


def test_what_only_one_part_measured_is_not_weighted():
    """Class 1 weighs its parts 0.3 and 0.7."""
    gases = {"co_mg_km": 10, "thc_mg_km": 10, "nmhc_mg_km": 5, "nox_mg_km": 10}
    parts = [{**gases, "co2_g_km": 70, "pm_mg_km": 1}, {**gases, "co2_g_km": 60}]
    assert run("gtr2/type-1", **{**MOTORCYCLE, "tests": [{"parts": parts}]}).weighted == [{**gases, "co2_g_km": 63}]
