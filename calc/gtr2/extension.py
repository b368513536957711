"""Extension of a two-wheeler's approval: CO₂ and fuel consumption within 4 % of the approval values (Annex 3, 4.1)."""

from collections.abc import Sequence
from dataclasses import replace

from calc import four_percent
from calc.derivation import Figures, Log
from calc.exact import plain
from calc.law import in_force
from calc.law.gtr2_amendment_4 import Gtr2Edition
from calc.quantities import label_of
from calc.verdict import ORDINALS, Stage, Verdict, approved, compare, missed, named


def judge(
    log: Log, values: Figures, tests: Sequence[Figures], most_tests: int, *, round_first: bool = False
) -> Verdict:
    """The text gives no number of tests. The mean of all so far is judged, for up to `most_tests`."""
    return four_percent.on_both_readings(
        log, lambda own, rounded: _judge(own, values, tests, most_tests, rounded), round_first
    )


def _judge(log: Log, values: Figures, tests: Sequence[Figures], most_tests: int, round_first: bool) -> Verdict:
    log = log.within("extension", "Extension")
    edition = in_force(Gtr2Edition)
    allowance = edition.extension_allowance_pct
    clause = edition.clause(allowance)
    rule = replace(four_percent.RULES["gtr2"], clause=clause, reference="approval value", allowance_pct=allowance.value)
    thresholds = rule.thresholds(log, values)
    results = rule.results(log, values, tests[:most_tests], round_first)
    stages = []
    for count in range(1, min(len(tests), most_tests) + 1):
        row = log.within(f"step{count}", f"step {count}")
        criteria = []
        for name, threshold in thresholds.items():
            result = row.mean(name, f"{label_of(name)}, mean", results[name][:count], clause)
            criteria.append(
                compare(row, name, result, "≤", threshold, f"{plain(rule.factor)} × approval value", clause)
            )
        judged = "first test" if count == 1 else f"mean of {count} tests"
        stages.append(Stage(title=f"Extension within {rule.allowance}: {judged}", clause=clause, criteria=criteria))
        if stages[-1].met:
            kept = f"the results are within {rule.allowance} of the approval values"
            return Verdict(
                outcome="complete",
                tests_used=count,
                stages=stages,
                approval_values={name: approved(value, "declared") for name, value in values.items()},
                next_step=f"Testing is complete: {kept}, which stand.",
            )
    why = f"the result for {named(missed(criteria))} is more than {rule.allowance} above the approval value"
    if count == most_tests:
        sentence = f"The approval cannot be extended: {why}."
        return Verdict(outcome="rejected", tests_used=count, stages=stages, next_step=sentence)
    return Verdict(
        outcome="another_test",
        tests_used=count,
        stages=stages,
        next_step=f"Run a {ORDINALS[count + 1]} test: {why}.",
        next_test=[rule.next_bound(log, name, x, results[name]) for name, x in thresholds.items()],
    )
