"""What a rule on the number of tests decides, and why."""

import operator
from collections.abc import Iterable, Sequence
from typing import Literal

from calc.derivation import Derived, Figure, Figures, Log
from calc.exact import Rounding
from calc.law import Clause
from calc.quantities import label_of
from calc.schema import Model, Problem, absent

Outcome = Literal["another_test", "complete", "rejected"]
Comparison = Literal["≤", "<", "≥"]
MOST_TESTS = 3
ORDINALS = {1: "first", 2: "second", 3: "third"}

_HOLDS = {"≤": operator.le, "<": operator.lt, "≥": operator.ge}


class Cited(Model):
    """A number, and the step of the derivation that gives it."""

    value: float
    step: str


def cite(figure: Figure) -> Cited:
    return Cited(value=float(figure), step=figure.name)


class Criterion(Model):
    """One comparison. The margin is positive on the safe side of the threshold."""

    quantity: str
    label: str
    value: Cited
    comparison: Comparison
    threshold: Cited
    rule: str
    margin: Cited
    met: bool


class Stage(Model):
    """The criteria that are judged together, such as one row of Table A6/2."""

    title: str
    clause: Clause
    criteria: list[Criterion]

    @property
    def met(self) -> bool:
        return all(criterion.met for criterion in self.criteria)


class Target(Model):
    """A bound on a coming value, rounded to its safe side."""

    quantity: str
    comparison: Comparison
    bound: Cited
    purpose: str


class ApprovalValue(Model):
    value: float
    basis: Literal["declared", "measured"]
    step: str


class Verdict(Derived):
    outcome: Outcome
    tests_used: int
    next_step: str
    approval_values: dict[str, ApprovalValue] | None = None
    stages: list[Stage] = []
    next_test: list[Target] = []
    notes: list[str] = []


def compare(
    log: Log,
    name: str,
    value: Figure,
    comparison: Comparison,
    threshold: Figure,
    rule: str,
    clause: str,
    label: str | None = None,
) -> Criterion:
    label = label or label_of(name)
    difference, formula = (value - threshold, "x − T") if comparison == "≥" else (threshold - value, "T − x")
    margin = log.step(
        f"{name}.margin", f"{label}, margin", value.unit, difference, formula, clause, x=value, T=threshold
    )
    return Criterion(
        quantity=name,
        label=label,
        value=cite(value),
        comparison=comparison,
        threshold=cite(threshold),
        rule=rule,
        margin=cite(margin),
        met=_HOLDS[comparison](value, threshold),
    )


def target(
    log: Log, name: str, comparison: Comparison, bound: Figure, decimals: int, purpose: str, clause: str
) -> Target:
    rounding = Rounding.UP if comparison == "≥" else Rounding.DOWN
    safe = log.rounded(f"{name}.safe", f"{label_of(name)}, on the safe side", bound, decimals, clause, rounding)
    if comparison == "<" and safe < bound:
        comparison = "≤"  # Rounding has moved the bound inside, so a result may equal it.
    if bound < 0:
        purpose += f"; {'any' if comparison == '≥' else 'no'} result can reach this"
    return Target(quantity=name, comparison=comparison, bound=cite(safe), purpose=purpose)


def approved(figure: Figure, basis: Literal["declared", "measured"]) -> ApprovalValue:
    return ApprovalValue(value=float(figure), basis=basis, step=figure.name)


def listed(words: Iterable[str]) -> str:
    """The words as part of a sentence: "a, b and c". Each stands once."""
    *others, last = dict.fromkeys(words)
    return f"{', '.join(others)} and {last}" if others else last


def named(names: Iterable[str]) -> str:
    """Quantities as part of a sentence."""
    return listed(label.lower() if " " in label and "+" not in label else label for label in map(label_of, names))


def missed(criteria: Iterable[Criterion]) -> list[str]:
    return [criterion.quantity for criterion in criteria if not criterion.met]


def later_excesses(tests: Sequence[Figures], used: int, limits: Figures) -> list[str]:
    """Tests after the deciding one change no verdict, but an officer must see one that is above a limit."""
    return [
        f"Test {index} came after the deciding test and does not count, but it is above the limit for {named(above)}."
        for index, test in enumerate(tests[used:], used + 1)
        if (above := [name for name, limit in limits.items() if test[name] > limit])
    ]


def missing_results(tests: Sequence[Model], names: Iterable[str]) -> list[Problem]:
    return [
        absent("tests", index, name, message="A result is required: a missing value is never a pass.")
        for name in names
        for index, test in enumerate(tests)
        if getattr(test, name) is None
    ]


def log_of_test(log: Log, number: int) -> Log:
    return log.within(f"test{number}", f"Test {number}")
