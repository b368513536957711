"""The 4 % rule of UN GTR No. 2 (Annex 3, 2.3) and UN Regulation No. 101 (5.5)."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc._stated import Current
from calc.derivation import DECLARED, MEASURED, Figure, Figures, Log, numbered
from calc.exact import Rounding, exact, plain, total
from calc.law import in_force
from calc.law.gtr2_amendment_4 import Gtr2Edition
from calc.law.r101_01 import R101Edition
from calc.quantities import Declarable, label_of
from calc.schema import Model, Problem, absent, flag, report
from calc.texts import GTR2, R101
from calc.verdict import (
    MOST_TESTS,
    ORDINALS,
    ApprovalValue,
    Stage,
    Target,
    Verdict,
    approved,
    compare,
    log_of_test,
    missed,
    missing_results,
    named,
    target,
)

ALLOWANCE = 1 + exact(R101Edition.allowance_pct.value) / 100
RoundFirst = Annotated[
    bool,
    flag(
        "Round each result before the 4 % comparison",
        "GTR 2 Annex 3, 2.2 can be read either way. A campaign says when the other reading would change its outcome.",
    ),
]


@dataclass(frozen=True)
class Rule:
    clause: str
    rounding_clause: str
    rounding: Rounding
    decimals: Mapping[str, int]
    reference: str = "declared value"
    allowance_pct: float = R101Edition.allowance_pct.value

    @property
    def factor(self) -> Fraction:
        return 1 + exact(self.allowance_pct) / 100

    @property
    def allowance(self) -> str:
        """Such as "4 %"."""
        return f"{plain(self.allowance_pct)} %"

    def round(self, log: Log, key: str, label: str, name: str, value: Figure) -> Figure:
        return log.rounded(key, label, value, self.decimals[name], self.rounding_clause, self.rounding)

    def results(
        self, log: Log, names: Iterable[str], tests: Sequence[Figures], round_first: bool
    ) -> dict[str, list[Figure]]:
        """Each quantity's results, as they enter the comparison."""
        return {
            name: [
                self.round(log_of_test(log, n), name, f"{label_of(name)}, rounded", name, test[name])
                if round_first
                else test[name]
                for n, test in enumerate(tests, 1)
            ]
            for name in names
        }

    def thresholds(self, log: Log, values: Figures) -> Figures:
        return {
            name: log.step(
                f"{name}.threshold",
                f"{label_of(name)}, threshold",
                x.unit,
                self.factor * x,
                f"{plain(self.factor)} × V",
                self.clause,
                V=x,
            )
            for name, x in values.items()
        }

    def next_bound(self, log: Log, name: str, threshold: Figure, results: Sequence[Figure]) -> Target:
        """The highest next result that keeps the mean within the allowance."""
        log, count, terms = log.within("next", "next test"), len(results) + 1, numbered("x", results)
        value, formula = count * threshold - total(results), f"{count} × T − {' − '.join(terms)}"
        label = f"{label_of(name)}, highest result"
        bound = log.step(name, label, threshold.unit, value, formula, self.clause, T=threshold, **terms)
        return target(log, name, "≤", bound, self.decimals[name], f"for the {self.reference} to stand", self.clause)


def _rules() -> dict[str, Rule]:
    gtr2, r101 = in_force(Gtr2Edition), in_force(R101Edition)
    return {
        "gtr2": Rule(
            gtr2.clause(gtr2.allowance_pct),
            GTR2("6.1; Annex 3, 2.2.2 and 2.2.3"),
            Rounding.HALF_EVEN,
            {"co2_g_km": 1, "fc_l_100km": 2},
            allowance_pct=gtr2.allowance_pct.value,
        ),
        "r101": Rule(
            r101.clause(r101.allowance_pct),
            R101("5.2 and 5.3"),
            Rounding.HALF_AWAY,
            {"co2_g_km": 0, "fc_l_100km": 1, "fc_m3_100km": 1, "fc_kg_100km": 1, "ec_wh_km": 0},
            allowance_pct=r101.allowance_pct.value,
        ),
    }


RULES = Current(_rules)


class FourPercentInput(Model):
    regulation: Literal["gtr2", "r101"]
    declared: Declarable
    tests: Annotated[list[Declarable], Field(min_length=1, max_length=10)]
    round_first: RoundFirst = False

    @model_validator(mode="after")
    def _complete(self) -> Self:
        names = self.declared.given()
        if not names:
            report([absent("declared", message="Declare at least one value.")])
        foreign = [name for name in names if name not in RULES[self.regulation].decimals]
        report(Problem(("declared", name), "This regulation's 4 % rule does not cover it.") for name in foreign)
        report(missing_results(self.tests, names))
        return self


def calculate(data: FourPercentInput) -> Verdict:
    log = Log()
    declared = log.within("declared", "Declared").quantities(data.declared.given(), DECLARED)
    tests = [log_of_test(log, n).quantities(test.given(), MEASURED) for n, test in enumerate(data.tests, 1)]
    verdict = judge(log, RULES[data.regulation], declared, tests, round_first=data.round_first)
    return verdict.model_copy(update={"derivation": log.steps})


def judge(log: Log, rule: Rule, declared: Figures, tests: Sequence[Figures], *, round_first: bool) -> Verdict:
    """Judges each declared quantity alone. The rule never rejects."""
    return on_both_readings(log, lambda own, rounded: _judge(own, rule, declared, tests, rounded), round_first)


def on_both_readings(log: Log, decide: Callable[[Log, bool], Verdict], round_first: bool) -> Verdict:
    """The verdict on the chosen reading, with a note if the other one would end differently."""
    verdict, other = decide(log, round_first), decide(Log(), not round_first)
    if _essence(other) == _essence(verdict):
        return verdict
    reading = "unrounded results" if round_first else "results that are rounded first"
    note = f"On {reading}, which is the other reading of the text, the 4 % rule would end differently."
    return verdict.model_copy(update={"notes": [note]})


def _essence(verdict: Verdict) -> object:
    values = {name: (found.value, found.basis) for name, found in (verdict.approval_values or {}).items()}
    return verdict.outcome, verdict.tests_used, values


def _judge(log: Log, rule: Rule, declared: Figures, tests: Sequence[Figures], round_first: bool) -> Verdict:
    log = log.within("four_percent", f"{rule.allowance} rule")
    results = rule.results(log, declared, tests[:MOST_TESTS], round_first)
    thresholds = rule.thresholds(log, declared)
    values: dict[str, ApprovalValue] = {}
    stages: list[Stage] = []
    for count in range(1, min(len(tests), MOST_TESTS) + 1):
        row = log.within(f"step{count}", f"step {count}")
        criteria = []
        for name in [name for name in declared if name not in values]:
            result = row.mean(name, f"{label_of(name)}, mean", results[name][:count], rule.clause)
            criterion = compare(
                row, name, result, "≤", thresholds[name], f"{plain(rule.factor)} × {rule.reference}", rule.clause
            )
            criteria.append(criterion)
            if count == MOST_TESTS:
                adopted = rule.round(row, f"{name}.adopted", f"{label_of(name)}, approval value", name, result)
                values[name] = approved(adopted, "measured")
            elif criterion.met:
                values[name] = approved(declared[name], "declared")
        judged = "first test" if count == 1 else f"mean of {count} tests"
        stages.append(
            Stage(title=f"{rule.allowance} rule, step {count}: {judged}", clause=rule.clause, criteria=criteria)
        )
        if len(values) == len(declared):
            measured = [name for name in declared if values[name].basis == "measured"]
            return Verdict(
                outcome="complete",
                tests_used=count,
                approval_values={name: values[name] for name in declared},
                stages=stages,
                next_step=f"Testing is complete: for {named(measured)} the mean of three tests is the approval value."
                if measured
                else "Testing is complete: the declared values are the approval values.",
            )
    still_open = missed(stages[-1].criteria)
    coming = len(stages) + 1
    excess = f"more than {rule.allowance} above the {rule.reference}"
    why = f"Run a {ORDINALS[coming]} test: the result for {named(still_open)} is {excess}"
    last = coming == MOST_TESTS
    return Verdict(
        outcome="another_test",
        tests_used=len(stages),
        stages=stages,
        next_step=f"{why}, so the mean of three tests becomes the approval value, whatever it is."
        if last
        else f"{why}.",
        next_test=[] if last else [rule.next_bound(log, name, thresholds[name], results[name]) for name in still_open],
    )
