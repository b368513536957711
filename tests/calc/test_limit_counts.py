"""R83, 5.3.1.4 and 5.3.1.5, with limits of 100 mg/km, so that a result reads as a percentage of its limit."""

import pytest

from calc.derivation import Log
from calc.r83.number_of_tests import judge
from calc.verdict import log_of_test


def judged(nox, co=(10, 10, 10)):
    log = Log()
    limits = log.quantities({"nox_mg_km": 100, "co_mg_km": 100}, "limit")
    tests = [
        log_of_test(log, n).quantities({"nox_mg_km": x, "co_mg_km": co[n - 1]}, "test") for n, x in enumerate(nox, 1)
    ]
    return judge(log, limits, tests, "5.3.1.5")


@pytest.mark.parametrize(
    ("nox", "outcome", "used"),
    [
        ([70, 200], "complete", 1),
        ([80, 90, 200], "complete", 2),
        ([100, 100], "rejected", 2),
        ([105, 99.9], "another_test", 2),
        ([80, 110.1], "rejected", 2),
        ([99.9, 99.9, 99.9], "complete", 3),
        ([110, 95, 95], "rejected", 3),
    ],
)
def test_the_outcome(nox, outcome, used):
    verdict = judged(nox)
    assert (verdict.outcome, verdict.tests_used) == (outcome, used)


@pytest.mark.parametrize(("second", "outcome"), [(100, "complete"), (100.1, "another_test")])
def test_the_second_of_two_tests_may_reach_the_limit(second, outcome):
    assert judged([60, second], co=[80, 80]).outcome == outcome


def test_a_rejection_shows_the_result_that_caused_it():
    (criterion,) = judged([110.1]).stages[-1].criteria
    assert (criterion.value.value, criterion.threshold.value, criterion.met) == (110.1, 110, False)


@pytest.mark.parametrize(
    ("nox", "bounds"),
    [
        ([85], [("≤", 85), ("≤", 100)]),  # For two tests: V2 ≤ 1.70 L − V1, and V2 ≤ L.
        ([72.34], [("≤", 97.6), ("≤", 100)]),
        ([85.1], [("≤", 110), ("≤", 110)]),  # Three are needed, of which one may be 10 % above.
        ([100], [("<", 100), ("≤", 110)]),  # That one has been run.
        ([80, 95], [("≤", 110), ("≤", 110)]),
        ([98, 97], [("<", 105), ("≤", 110)]),  # The mean of three must be below L.
        ([98, 97.05], [("≤", 104.9), ("≤", 110)]),
    ],
)
def test_the_bounds_on_the_next_test(nox, bounds):
    assert [(x.comparison, x.bound.value) for x in judged(nox).next_test] == bounds
