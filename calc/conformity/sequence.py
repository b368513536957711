"""Sequential sampling: a plan for each quantity, and the decision over all of them."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

from calc.conformity.result import Conformity, Decision, Logged, Outcome, Point, Series, Sign
from calc.derivation import Figure, Log, numbered
from calc.exact import Number, mean, total
from calc.quantities import QUANTITIES
from calc.verdict import Criterion, cite, listed

Lines = tuple[Figure | None, Figure | None]
SMALLEST_SAMPLE = 3
_HOLDS = {"<": operator.lt, "≤": operator.le, ">": operator.gt, "≥": operator.ge}


def variance(log: Log, values: Sequence[Figure], divisor: int, clause: str) -> Figure:
    centre, terms = mean(values), numbered("x", values)
    unit = f"({values[0].unit})²" if values[0].unit else ""
    value = total([(each - centre) ** 2 for each in values]) / divisor
    return log.step("variance", "Variance", unit, value, f"Σ (xi − mean of the xi)² / {divisor}", clause, **terms)


def log_of_vehicle(log: Log, number: int) -> Log:
    return log.within(f"vehicle{number}", f"Vehicle {number}")


class Plan(ABC):
    """How one quantity is judged. `values` holds one figure for each vehicle of the sample."""

    statistic_label: str
    pass_when: Sign
    fail_when: Sign
    largest: int
    smallest = SMALLEST_SAMPLE
    unit = ""
    lines_move = False

    def __init__(self, log: Log, name: str, values: Sequence[Figure], clause: str, label: str | None = None) -> None:
        self.name, self.values, self.clause = name, values, clause
        self.label = label or QUANTITIES[name].label
        self.log = log.within(name, self.label)
        self.decision: Decision = "another_vehicle"
        self.decided_at: int | None = None
        self._points: list[Point] = []

    @abstractmethod
    def statistic(self, log: Log, size: int) -> Figure | None:
        """None where it is not defined."""

    @abstractmethod
    def lines(self, log: Log, size: int, known: int) -> Lines:
        """The pass and the fail line for a sample of this size, of which `known` vehicles have been judged."""

    def criteria(self, log: Log, size: int) -> list[Criterion]:
        """Further conditions, each of which fails the quantity if it is not met."""
        return []

    def printed(self, log: Log, passes: Number | None, fails: Number | None) -> Lines:
        """Lines that the text prints."""
        return (
            None if passes is None else log.given("pass", "Pass line", self.unit, passes, self.clause),
            None if fails is None else log.given("fail", "Fail line", self.unit, fails, self.clause),
        )

    def decide(self, size: int, statistic: Figure | None, lines: Lines) -> Decision:
        passes, fails = lines
        if statistic is not None and passes is not None and _HOLDS[self.pass_when](statistic, passes):
            return "pass"
        if statistic is not None and fails is not None and _HOLDS[self.fail_when](statistic, fails):
            return "fail"
        return "undecided" if size == self.largest else "another_vehicle"

    def advance(self, binding: bool = True) -> None:
        """Takes in the next vehicle. Only a fail replaces an earlier decision, and only if it is `binding`."""
        size = len(self._points) + 1
        log = self._log_of(size)
        statistic, lines, criteria = self.statistic(log, size), self.lines(log, size, size), self.criteria(log, size)
        decision = self.decide(size, statistic, lines) if size >= self.smallest else "another_vehicle"
        if not all(criterion.met for criterion in criteria):
            decision = "fail"
        if (decision == "fail" and binding) or (decision != "another_vehicle" and self.decided_at is None):
            self.decision, self.decided_at = decision, size
        found = {"statistic": None if statistic is None else cite(statistic), "criteria": criteria}
        self._points.append(_point(size, lines).model_copy(update={**found, "decision": self.decision}))

    def series(self) -> Series:
        known = len(self._points)
        ahead = [
            _point(size, self.lines(self._log_of(size), size, known), self.lines_move)
            for size in range(known + 1, self.largest + 1)
        ]
        return Series(
            quantity=self.name,
            label=self.label,
            statistic_label=self.statistic_label,
            unit=self.unit,
            pass_when=self.pass_when,
            fail_when=self.fail_when,
            clause=self.clause,
            decision=self.decision,
            decided_at=self.decided_at,
            points=self._points + ahead,
        )

    def _log_of(self, size: int) -> Log:
        return self.log.within(f"n{size}", f"sample of {size}")


def _point(size: int, lines: Lines, projected: bool = False) -> Point:
    passes, fails = (None if line is None else cite(line) for line in lines)
    return Point(sample_size=size, pass_line=passes, fail_line=fails, projected=projected)


class Count(Plan):
    """A plan by attributes. Each value is 1 for a vehicle that does not conform, and 0 for one that does."""

    statistic_label = "Vehicles that do not conform"
    pass_when, fail_when = "≤", "≥"

    def __init__(
        self,
        log: Log,
        name: str,
        values: Sequence[Figure],
        clause: str,
        table: Mapping[int, tuple[int | None, int | None]],
        label: str | None = None,
    ) -> None:
        super().__init__(log, name, values, clause, label)
        self._table, self.smallest, self.largest = table, min(table), max(table)

    def statistic(self, log: Log, size: int) -> Figure:
        terms = numbered("x", self.values[:size])
        return log.step("statistic", self.statistic_label, "", total(terms.values()), "Σ xi", self.clause, **terms)

    def lines(self, log: Log, size: int, known: int) -> Lines:
        return self.printed(log, *self._table.get(size, (None, None)))


def having(plans: Sequence[Plan], decision: Decision) -> list[str]:
    return [plan.label for plan in plans if plan.decision == decision]


def overall(plans: Sequence[Plan]) -> Decision:
    order: tuple[Decision, ...] = ("fail", "another_vehicle", "undecided")
    return next((decision for decision in order if having(plans, decision)), "pass")


def run(plans: Sequence[Plan], vehicles: int) -> int:
    """Takes in vehicles until the sample decides, and returns their number. A pass for one quantity stands."""
    used = 0
    while used < vehicles and overall(plans) == "another_vehicle":
        used += 1
        for plan in plans:
            if plan.decided_at is None:
                plan.advance()
    return used


def sentence(plans: Sequence[Plan], used: int, on_fail: str) -> str:
    decision = overall(plans)
    names = listed(having(plans, decision))
    if decision == "pass":
        return "The sample passes. No further vehicle is needed."
    if decision == "fail":
        return f"The sample fails for {names}. {on_fail}"
    if decision == "undecided":
        return f"The complete sample neither passes nor fails for {names}. The authority must decide how to go on."
    least = min(plan.smallest for plan in plans)
    if not used:
        return f"No vehicle counts yet, and a decision needs at least {least}."
    if used < least:
        return f"Test another vehicle: a decision needs at least {least}, and the sample has {used}."
    return f"Test another vehicle, taken at random: there is no decision yet for {names}."


def conclude(
    log: Log,
    plans: Sequence[Plan],
    vehicles: list[Logged],
    used: int,
    outcome: Outcome,
    next_step: str,
    notes: Sequence[str] = (),
) -> Conformity:
    later = [
        f"Vehicle {vehicle.number} came after the deciding vehicle and does not count."
        for vehicle in [each for each in vehicles if each.admissible][used:]
    ]
    series = [plan.series() for plan in plans]
    return Conformity(
        outcome=outcome,
        vehicles_used=used,
        next_step=next_step,
        quantities=series,
        vehicles=vehicles,
        notes=[*notes, *later],
        derivation=log.steps,
    )


def judge(
    log: Log, plans: Sequence[Plan], vehicles: list[Logged], on_fail: str, notes: Sequence[str] = ()
) -> Conformity:
    used = run(plans, sum(vehicle.admissible for vehicle in vehicles))
    return conclude(log, plans, vehicles, used, overall(plans), sentence(plans, used, on_fail), notes)
