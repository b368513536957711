"""Thresholds from both sides, and the advice that a verdict gives."""

from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from calc.exact import Rounding, exact, fixed, round_to
from calc.registry import PROCEDURES


def run(name, **data):
    result = PROCEDURES[name].run(data)
    known = set()
    for step in result.derivation:
        assert step.clause
        assert {term.step for term in step.inputs} <= known
        known.add(step.name)
    return result


def beyond(value, step):
    return float(Decimal(str(value)) + Decimal(step))


def table(results, declared=150.0, **more):
    tests = [{"co2_g_km": co2, "nox_mg_km": 20} for co2 in results]
    terms = {"table": "combustion", "phases": 4, "dco2": [0.99, 0.995, 1], "limits": {"nox_mg_km": 60}}
    return run("wltp/number-of-tests", **terms, declared={"co2_g_km": declared}, tests=tests, **more)


results = st.lists(st.integers(148_000, 156_000).map(lambda n: n / 1000), min_size=1, max_size=2)


@given(results)
def test_a_next_test_at_its_target_keeps_the_declared_value_and_one_above_does_not(so_far):
    verdict = table(so_far)
    assume(verdict.outcome == "another_test")
    bound = verdict.next_test[0].bound.value
    assert table([*so_far, bound]).approval_values["co2_g_km"].basis == "declared"
    assert not table([*so_far, beyond(bound, "0.01")]).stages[-1].met


@given(results)
def test_the_advised_value_is_the_nearest_that_ends_the_testing(so_far):
    verdict = table(so_far)
    assume(verdict.outcome == "another_test")
    advised = verdict.redeclaration.values[0].bound.value
    for value, outcome in ((advised, "complete"), (beyond(advised, "-0.01"), "another_test")):
        again = table(so_far, redeclarations=[{"after_test": len(so_far), "declared": {"co2_g_km": value}}])
        assert (again.outcome, again.tests_used) == (outcome, len(so_far))


def test_a_redeclaration_in_the_favourable_direction_is_refused():
    with pytest.raises(ValueError, match=r"redeclarations\.0\.declared\.co2_g_km"):
        table([150], redeclarations=[{"after_test": 1, "declared": {"co2_g_km": 149.99}}])


@pytest.mark.parametrize(
    ("so_far", "outcome", "basis"),
    [
        ([148.5], "complete", "declared"),
        ([148.501], "another_test", None),
        ([149, 149.5], "complete", "declared"),
        ([149, 149.501], "another_test", None),
        ([150, 150, 150], "complete", "declared"),
        ([150, 150, 150.001], "complete", "measured"),
    ],
)
def test_each_row_from_both_sides(so_far, outcome, basis):
    verdict = table(so_far)
    assert (verdict.outcome, verdict.approval_values and verdict.approval_values["co2_g_km"].basis) == (outcome, basis)


def test_a_missed_second_test_does_not_yet_cost_the_declared_value():
    assert table([151]).next_test[0].purpose == "for the declared value to stand without a third test"
    assert table([151, 151]).next_test[0].purpose == "for the declared value to stand"


def test_a_bound_below_zero_is_called_unreachable():
    assert table([300]).next_test[0].purpose.endswith("no result can reach this")
    assert four_percent([209]).next_test[0].purpose.endswith("no result can reach this")


@pytest.mark.parametrize(
    ("so_far", "after", "words"),
    [([150], 1, []), ([148], 1, ["is met without it"]), ([148], 2, ["not reached"]), ([150], 2, ["not reached"])],
)
def test_a_redeclaration_without_a_missed_row_is_pointed_out(so_far, after, words):
    notes = table(so_far, redeclarations=[{"after_test": after, "declared": {"co2_g_km": 152}}]).notes
    assert all(each in note for each, note in zip(words, notes, strict=True))


def test_a_range_is_advised_downwards():
    declared, test = {"ec_wh_km": 150, "per_km": 400}, {"ec_wh_km": 150.01, "per_km": 398.79}
    verdict = run("wltp/number-of-tests", table="pev", phases=4, declared=declared, tests=[test])
    assert [(x.comparison, x.bound.value) for x in verdict.redeclaration.values] == [("≥", 150.1), ("≤", 398.7)]
    assert [(x.comparison, x.bound.value) for x in verdict.next_test] == [("≤", 149.9), ("≥", 401.3)]


def four_percent(results, **more):
    tests = [{"co2_g_km": co2} for co2 in results]
    return run("four-percent-rule", regulation="gtr2", declared={"co2_g_km": 100}, tests=tests, **more)


@given(st.integers(104_001, 115_000).map(lambda n: n / 1000))
def test_the_target_of_the_4_percent_rule(first):
    bound = four_percent([first]).next_test[0].bound.value
    assert four_percent([first, bound]).outcome == "complete"
    assert four_percent([first, beyond(bound, "0.1")]).outcome == "another_test"


def test_the_user_is_told_when_rounding_first_would_change_the_outcome():
    unrounded, rounded = four_percent([104.04]), four_percent([104.04], round_first=True)
    assert (unrounded.outcome, rounded.outcome) == ("another_test", "complete")
    assert (len(unrounded.notes), len(rounded.notes), four_percent([104.06]).notes) == (1, 1, [])


def motorcycle(*tests, **more):
    """With compression ignition PM has the factor 1.0 and the limit 4.5."""
    gases = {"co_mg_km": 10, "thc_mg_km": 10, "nmhc_mg_km": 5, "nox_mg_km": 10}
    runs = [
        {"fuel_density_kg_l": 0.835, "parts": [{**gases, "pm_mg_km": pm, "co2_g_km": co2}] * 2} for pm, co2 in tests
    ]
    vehicle = {"engine_capacity_cm3": 125, "max_speed_kmh": 90, "ignition": "compression", "direct_injection": True}
    return run("gtr2/type-1", **vehicle, fuel="diesel_b7", tests=runs, **more)


@pytest.mark.parametrize(
    ("pm", "outcome"),
    [
        ([3.15], "complete"),
        ([3.151], "another_test"),
        ([4.95], "another_test"),
        ([4.951], "rejected"),
        ([3.825, 3.825], "complete"),
        ([3.826, 3.0], "another_test"),
        ([3.8, 3.851], "another_test"),
        ([4.5, 4.5], "rejected"),
        ([4.95, 4.4, 4.149], "complete"),
        ([4.95, 4.4, 4.15], "rejected"),
    ],
)
def test_the_count_of_tests_for_the_limits(pm, outcome):
    assert motorcycle(*((each, 60) for each in pm)).outcome == outcome


@given(st.lists(st.integers(3151, 4950).map(lambda n: n / 1000), min_size=1, max_size=2))
def test_a_pollutant_just_within_its_target_is_not_rejected(pm):
    verdict = motorcycle(*((each, 60) for each in pm))
    assume(verdict.outcome == "another_test")
    target = verdict.next_test[-1]
    inside = beyond(target.bound.value, "-0.001" if target.comparison == "<" else "0")
    outcome = motorcycle(*((each, 60) for each in [*pm, inside])).outcome
    assert outcome == "complete" if len(pm) == 2 or "two tests" in target.purpose else outcome != "rejected"


@pytest.mark.parametrize(("second", "comparison", "bound"), [(4.4, "<", 4.15), (4.401, "≤", 4.14)])
def test_a_strict_bound_stays_strict_only_if_rounding_did_not_move_it(second, comparison, bound):
    target = motorcycle((4.95, 60), (second, 60)).next_test[-1]
    assert (target.comparison, target.bound.value) == (comparison, bound)


def test_an_extension_follows_round_first():
    approved = {"co2_g_km": 60, "fc_l_100km": 2.5}
    plain, rounded = (motorcycle((1, 62.44), approved=approved, round_first=x) for x in (False, True))
    assert (plain.outcome, rounded.outcome) == ("another_test", "complete")
    assert len(plain.notes) == len(rounded.notes) == 1


def test_a_campaign_stays_open_until_both_counts_end_and_shows_a_later_excess():
    declared = {"co2_g_km": 60, "fc_l_100km": 2.5}
    assert motorcycle((1, 63), declared=declared).outcome == "another_test"
    assert motorcycle((4, 60), declared=declared).outcome == "another_test"
    verdict = motorcycle((1, 63), (4.6, 61), declared=declared)
    assert (verdict.outcome, verdict.tests_used, verdict.emissions["pm_mg_km"]) == ("complete", 2, 1)
    assert "Test 2 came after the deciding test" in verdict.notes[0]


@pytest.mark.parametrize(
    ("co2", "most", "outcome"), [(62.4, 1, "complete"), (62.41, 1, "rejected"), (62.41, 3, "another_test")]
)
def test_the_4_percent_of_an_extension(co2, most, outcome):
    assert motorcycle((1, co2), approved={"co2_g_km": 60, "fc_l_100km": 2.5}, extension_tests=most).outcome == outcome


@pytest.mark.parametrize(
    ("value", "decimals", "away", "even"),
    [
        (1.245, 2, "1.25", "1.24"),
        (1.235, 2, "1.24", "1.24"),
        (1.2451, 2, "1.25", "1.25"),
        (-2.5, 0, "-3", "-2"),
        (-0.01, 1, "0.0", "0.0"),
    ],
)
def test_rounding(value, decimals, away, even):
    assert (fixed(value, decimals), fixed(value, decimals, Rounding.HALF_EVEN)) == (away, even)


@given(st.floats(-1e30, 1e30) | st.integers(), st.integers(-3, 20), st.sampled_from(Rounding))
def test_a_float_is_written_as_its_exact_value_is(value, decimals, rounding):
    assert Fraction(fixed(value, decimals, rounding)) == round_to(value, decimals, rounding)
    assert fixed(value, max(0, decimals), rounding) == fixed(exact(value), max(0, decimals), rounding)
