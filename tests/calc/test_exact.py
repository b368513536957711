"""Roundings, written numbers and comparisons, each at its edge."""

from fractions import Fraction

import pytest

from calc.derivation import Log
from calc.exact import decimals_of, exact, recovered, round_to
from calc.verdict import compare, later_excesses
from calc.wltp.number_of_tests import final_decimals


def test_a_fraction_never_passes_through_a_float():
    assert exact(Fraction(1, 3)) * 3 == 1


@pytest.mark.parametrize(("value", "rounded"), [(2.5, 3), (0.5, 1), (0.49, 0), (-0.5, -1), (-0.49, 0)])
def test_a_half_goes_away_from_zero_unless_asked_otherwise(value, rounded):
    assert round_to(value, 0) == rounded


@pytest.mark.parametrize(("value", "decimals"), [(60, 0), (1000.0, 0), (68, 0), (4.5, 1), (0.075, 3), (1e-7, 7)])
def test_the_decimals_of_a_number(value, decimals):
    assert decimals_of(value) == decimals


@pytest.mark.parametrize("fraction", [Fraction(200, 3), Fraction(700, 13), Fraction(123_456_789, 9_999_991)])
def test_a_recurring_result_is_recovered_from_its_float(fraction):
    assert recovered(float(fraction)) == fraction


@pytest.mark.parametrize("text", ["90.9090909090909", "123456789012.3", "0.30000000000000004", "1e-09"])
def test_15_digits_count_as_written_and_so_does_a_float_that_no_simple_fraction_gives(text):
    assert recovered(float(text)) == Fraction(text)


@pytest.mark.parametrize(
    ("name", "limit", "decimals"),
    [
        ("nox_mg_km", 60, 1),
        ("pm_mg_km", 4.5, 2),
        *(("pn_per_km", x, 2) for x in (6e11, 6e12)),
        ("pn_per_km", 6.25e11, 3),
    ],
)
def test_a_final_result_has_one_figure_more_than_its_limit(name, limit, decimals):
    """GTR 15, Annex 7, 1.3.2. The particle limit is printed as 6.0 × 10¹¹."""
    assert final_decimals(Log().quantity(name, limit, "limit")) == decimals


@pytest.mark.parametrize(
    ("value", "comparison", "margin", "met"),
    [
        (58, "≤", 2, True),
        (60, "≤", 0, True),
        (60, "<", 0, False),
        (60, "≥", 0, True),
        (58, "≥", -2, False),
    ],
)
def test_the_margin_is_positive_on_the_safe_side(value, comparison, margin, met):
    log = Log()
    result, threshold = log.given("x", "x", "km", value, "test"), log.given("t", "T", "km", 60, "rule")
    criterion = compare(log, "aer_km", result, comparison, threshold, "T", "clause")
    assert (criterion.margin.value, criterion.met) == (margin, met)


def test_only_a_later_test_above_a_limit_is_pointed_out():
    tests = [{"nox_mg_km": result} for result in (61, 59, 60, 60.1)]
    (note,) = later_excesses(tests, 1, {"nox_mg_km": 60})
    assert note.startswith("Test 4 ")
