"""The one result that every check of a sample gives."""

from typing import Literal

from calc.checks import Check
from calc.derivation import Derived
from calc.law import Clause
from calc.schema import Model
from calc.verdict import Cited, Criterion

Decision = Literal["pass", "fail", "another_vehicle", "undecided"]
Outcome = Literal[Decision, "awaiting_cause"]
Sign = Literal["<", "≤", ">", "≥"]
Zone = Literal["intermediate", "failure"]


class Point(Model):
    """One sample size. A `projected` line supposes that the spread of the sample stays as it is."""

    sample_size: int
    statistic: Cited | None = None
    pass_line: Cited | None = None
    fail_line: Cited | None = None
    projected: bool = False
    decision: Decision | None = None
    criteria: list[Criterion] = []


class Series(Model):
    """One chart. The quantity passes where `statistic pass_when pass_line` holds, and fails likewise."""

    quantity: str
    label: str
    statistic_label: str
    unit: str
    pass_when: Sign
    fail_when: Sign
    clause: Clause
    decision: Decision
    decided_at: int | None = None
    points: list[Point]


class Logged(Model):
    """One vehicle, numbered in the order of entry. One that is not `admissible` is no part of the sample."""

    number: int
    admissible: bool = True
    reasons: list[str] = []
    checks: list[Check] = []
    values: dict[str, Cited] = {}
    outlier: Zone | None = None


class Conformity(Derived):
    """`vehicles_used` counts the admissible vehicles up to the deciding one."""

    outcome: Outcome
    vehicles_used: int
    next_step: str
    quantities: list[Series]
    vehicles: list[Logged]
    notes: list[str]


def unmet(checks: list[Check]) -> list[str]:
    return [
        f"{check.label}: {check.value}; required: {check.limit} [{check.clause}]."
        for check in checks
        if check.state == "not_met"
    ]
