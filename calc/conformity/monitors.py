"""In-use performance ratios of one sample lot (R83, 9.3.5.2; Appendix 3, 6.1.2; Annex 11, Appendix 1, 7.1)."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc.conformity.result import Conformity, Logged, unmet
from calc.conformity.sample_lots import Registrations, monitor_lot
from calc.conformity.selection import MonitorSelection, unrecorded
from calc.conformity.sequence import Lines, Plan, conclude, having, log_of_vehicle, overall
from calc.derivation import MEASURED, Figure, Log, numbered
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.schema import Model, Problem, absent, choice, flag, number, report
from calc.texts import R83
from calc.verdict import cite, listed
from calc.words import Words

_KINDS = {
    "cold_start": "Secondary air, or another cold start monitor",
    "evaporative": "Evaporative purge control",
    "filter": "Diesel particulate filter or oxidation catalyst",
    "commanded": "Other monitor counted when commanded on, such as air conditioning",
    "other": "Catalyst, oxygen sensor, EGR, VVT or any other",
}
Name = Annotated[Words, Field(title="Monitor", description="Such as catalyst, bank 1.")]


class Monitor(Model):
    name: Name
    kind: Annotated[
        Literal["cold_start", "evaporative", "filter", "commanded", "other"],
        choice("Kind", _KINDS),
    ]
    reduced_ratio: Annotated[bool, flag("Certified to a ratio of 0.1", "Annex 11, Appendix 1, 7.1.5.")] = False


class MonitorTerms(Model):
    registrations: Registrations
    monitors: Annotated[list[Monitor], Field(title="Monitors", min_length=1, max_length=30)]

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        names = [monitor.name for monitor in self.monitors]
        report(
            Problem(("monitors", index, "name"), "Stands twice.")
            for index, name in enumerate(names)
            if name in names[:index]
        )
        return self


class Counters(Model):
    name: Name
    numerator: Annotated[int, number("Numerator", ge=0, le=10**6)]
    denominator: Annotated[int, number("Denominator", ge=0, le=10**6)]


class MonitorReadings(Model):
    selection: Annotated[MonitorSelection, Field(title="Selection criteria")] | None = None
    counters: Annotated[list[Counters], Field(title="Counters", max_length=30)] = []


class MonitorInput(MonitorTerms):
    vehicles: Annotated[list[MonitorReadings], Field(title="Vehicles", max_length=100)] = []

    @model_validator(mode="after")
    def _complete(self) -> Self:
        names = sorted(monitor.name for monitor in self.monitors)
        report(
            absent("vehicles", index, "counters", message=f"Give one row for each of {listed(names)}, and no other.")
            for index, each in enumerate(self.vehicles)
            if sorted(row.name for row in each.counters) != names
            and not (each.selection and unmet(each.selection.checks()))
        )
        return self


class _Lot(Plan):
    """A lot is judged whole, with every vehicle logged so far: by its mean, or by its share `below` a ratio."""

    def __init__(
        self,
        log: Log,
        name: str,
        values: Sequence[Figure],
        clause: str,
        label: str,
        least: int,
        bounds: tuple[float, float | None],
        below: Figure | None = None,
    ) -> None:
        super().__init__(log, name, values, clause, label)
        self._least, self._bounds, self._below = least, bounds, below
        self.smallest = self.largest = max(least, len(values))
        if below is None:
            self.statistic_label, self.pass_when, self.fail_when = "Mean ratio", "≥", "<"
        else:
            self.statistic_label, self.pass_when, self.fail_when, self.unit = "Share of vehicles", "<", "≥", "%"

    def statistic(self, log: Log, size: int) -> Figure:
        if self._below is None:
            return log.mean("statistic", self.statistic_label, self.values[:size], self.clause)
        terms = numbered("x", self.values[:size])
        share = Fraction(100 * sum(each < self._below for each in terms.values()), size)
        formula = f"100 × (number of xi below T) / {size}"
        return log.step("statistic", self.statistic_label, "%", share, formula, self.clause, T=self._below, **terms)

    def lines(self, log: Log, size: int, known: int) -> Lines:
        return self.printed(log, *self._bounds) if size >= self._least else (None, None)


def calculate(data: MonitorInput) -> Conformity:
    log, edition = Log(), in_force(R83Edition)
    denominators = edition.monitor_least_denominators
    least = int(monitor_lot(log, data.registrations))
    ratios: dict[str, list[Figure]] = {monitor.name: [] for monitor in data.monitors}
    vehicles = []
    for index, each in enumerate(data.vehicles, 1):
        checks = each.selection.checks() if each.selection else []
        if reasons := unmet(checks):
            vehicles.append(Logged(number=index, admissible=False, reasons=reasons, checks=checks))
            continue
        rows, values = {row.name: row for row in each.counters}, {}
        for place, monitor in enumerate(data.monitors, 1):
            row, needed = rows[monitor.name], denominators.value[monitor.kind]
            if row.denominator < needed:
                reasons.append(
                    f"Left out for {row.name}: its denominator is below {needed} [{edition.clause(denominators)}]."
                )
                continue
            ratio = _ratio(log_of_vehicle(log, index).within(f"monitor{place}", row.name), row)
            ratios[row.name].append(ratio)
            values[f"monitor{place}"] = cite(ratio)
        vehicles.append(Logged(number=index, reasons=reasons, checks=checks, values=values))
    plans = [
        plan
        for place, monitor in enumerate(data.monitors, 1)
        for plan in _plans(log, f"monitor{place}", monitor, ratios[monitor.name], least)
    ]
    for plan in plans:
        for _ in plan.values:
            plan.advance()
    outcome, used = overall(plans), sum(each.admissible for each in vehicles)
    names = listed(having(plans, outcome))
    next_step = {
        "pass": "Every monitor meets its minimum ratio. No further vehicle is needed.",
        "fail": f"The lot fails for {names}. Go on under 9.4 (d), and ask for a remedial plan (Appendix 3, 6.1.2).",
        "another_vehicle": f"Read out another vehicle: {least} with enough data are needed for {names}.",
        "undecided": f"The lot neither shows conformity nor fails for {names}. Ask for more data (9.4).",
    }[outcome]
    notes = unrecorded([each.number for each in vehicles if not each.checks])
    return conclude(log, plans, vehicles, used, outcome, next_step, notes)


def _ratio(log: Log, row: Counters) -> Figure:
    n = log.given("numerator", "Numerator", "", row.numerator, MEASURED)
    d = log.given("denominator", "Denominator", "", row.denominator, MEASURED)
    return log.step("ratio", "Ratio", "", n / d, "N / D", R83("Annex 11, Appendix 1, 7.1.2"), N=n, D=d)


def _plans(log: Log, key: str, monitor: Monitor, ratios: list[Figure], least: int) -> list[Plan]:
    edition, inner = in_force(R83Edition), log.within(key, monitor.name)
    minimums, tests = edition.monitor_minimum_ratios, edition.monitor_test_ratios
    passes, fails = edition.monitor_passing_share_pct, edition.monitor_failing_share_pct
    required, tested = minimums.value[monitor.kind], tests.value[monitor.kind]
    if monitor.reduced_ratio:
        required = tested = edition.monitor_reduced_ratio.value
    minimum = inner.given("minimum", "Minimum ratio", "", required, edition.clause(minimums))
    test_minimum = inner.given("test_minimum", "Ratio below which a lot fails", "", tested, edition.clause(tests))
    name, both = monitor.name, edition.text(f"{passes.passage}; {fails.passage}")
    low, failing = f"{name} (share below the minimum)", f"{name} (share below the test value)"
    return [
        _Lot(log, f"{key}.mean", ratios, both, f"{name} (mean)", least, (required, tested)),
        _Lot(log, f"{key}.low", ratios, edition.clause(passes), low, least, (passes.value, None), minimum),
        _Lot(
            log,
            f"{key}.failing",
            ratios,
            edition.clause(fails),
            failing,
            least,
            (fails.value, fails.value),
            test_minimum,
        ),
    ]
