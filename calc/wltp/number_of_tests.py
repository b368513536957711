"""The number of Type 1 tests and the approval values: Annex 6, 1.2 and the five parts of Table A6/2."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from calc.derivation import DECLARED, MEASURED, RULE_SET, Figure, Figures, Log, numbered
from calc.exact import Rounding, decimals_of, exact, plain, total
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.quantities import PER_KM, POLLUTANTS, Declarable, Pollutants, Results, label_of
from calc.schema import Model, Problem, absent, number, report
from calc.texts import GTR15_ANNEX_6, R154
from calc.verdict import (
    MOST_TESTS,
    ORDINALS,
    ApprovalValue,
    Comparison,
    Criterion,
    Stage,
    Target,
    Verdict,
    approved,
    cite,
    compare,
    later_excesses,
    log_of_test,
    missed,
    missing_results,
    named,
    target,
)
from calc.wltp.annexes import annex

_TABLE = GTR15_ANNEX_6("Table A6/2")
HIGHER_IS_BETTER = {"fe_km_l", "fe_km_m3", "fe_km_kg", "aer_km", "per_km"}
_DECIMALS = {
    "co2_g_km": 2,
    "ec_wh_km": 1,
    "aer_km": 1,
    "per_km": 1,
    **dict.fromkeys(("fc_kg_100km", "fe_km_l", "fe_km_m3", "fe_km_kg"), 3),
}

_RANGE = "The range is that of Annex 6, 1.2.3.8.1."
FirstDco2 = Annotated[float, number("dCO₂,1", "", f"0.990 to 1.020. {_RANGE}", ge=0.990, le=1.020)]
SecondDco2 = Annotated[float, number("dCO₂,2", "", f"0.995 to 1.020. {_RANGE}", ge=0.995, le=1.020)]
ThirdDco2 = Annotated[float, number("dCO₂,3", "", f"1.000 to 1.020. {_RANGE}", ge=1.000, le=1.020)]
Dco2 = tuple[FirstDco2, SecondDco2, ThirdDco2]


class Part(NamedTuple):
    """One part of Table A6/2. A `follower` is not judged, and shares the fate of the first quantity (1.2.3.3)."""

    judged: tuple[str, ...]
    has_limits: bool = False
    follower: str | None = None


PARTS = {
    ("combustion", 4): Part(("co2_g_km",), has_limits=True),
    ("combustion", 3): Part(("fe_km_l",), has_limits=True),
    ("ovc_hev_depleting", 4): Part(("co2_g_km", "aer_km"), has_limits=True, follower="ec_wh_km"),
    ("ovc_hev_depleting", 3): Part(("ec_wh_km",), has_limits=True, follower="fe_km_l"),
    ("pev", 4): Part(("ec_wh_km", "per_km")),
    ("pev", 3): Part(("ec_wh_km", "per_km")),
    ("ovc_fchv_depleting", 4): Part(("fc_kg_100km", "ec_wh_km", "aer_km")),
    ("ovc_fchv_depleting", 3): Part(("fc_kg_100km", "ec_wh_km", "aer_km")),
    ("fchv_sustaining", 4): Part(("fc_kg_100km",)),
    ("fchv_sustaining", 3): Part(("fe_km_kg",)),
}


class Redeclaration(Model):
    """New declared values (1.2.3.7). They apply from the row that was missed; earlier rows keep the earlier ones."""

    after_test: Annotated[int, number("After test", ge=1, le=2)]
    declared: Declarable


class Terms(Model):
    """What the results are judged against."""

    table: Literal["combustion", "ovc_hev_depleting", "pev", "ovc_fchv_depleting", "fchv_sustaining"]
    phases: Literal[3, 4]
    dco2: Dco2 | None = None
    depleting_cycles: Annotated[int, number("Cycles in the charge-depleting test", ge=1, le=1000)] | None = None
    limits: Pollutants = Pollutants()
    declared: Declarable
    redeclarations: Annotated[list[Redeclaration], Field(max_length=50)] = []

    @property
    def part(self) -> Part:
        return PARTS[self.table, self.phases]

    @model_validator(mode="after")
    def _fits_the_table(self) -> Self:
        part, declared = self.part, self.declared.given()
        wanted = [*part.judged, *filter(None, [part.follower])]
        problems = [absent("declared", name) for name in wanted if name not in declared]
        problems += [
            Problem(("declared", name), "This part of Table A6/2 does not judge it.")
            for name in declared
            if name not in wanted
        ]
        if "co2_g_km" in part.judged and self.dco2 is None:
            problems.append(absent("dco2"))
        if part.has_limits and not self.limits.given():
            problems.append(absent("limits", message="Give the limit of at least one pollutant."))
        if self.limits.given() and not part.has_limits:
            problems.append(Problem(("limits",), "This part of Table A6/2 has no criteria emissions."))
        if self.table == "ovc_hev_depleting" and self.depleting_cycles is None:
            problems.append(absent("depleting_cycles"))
        report(problems)
        for index, again in enumerate(self.redeclarations):
            if index and again.after_test < self.redeclarations[index - 1].after_test:
                report([Problem(("redeclarations", index, "after_test"), "Give re-declarations in their order.")])
            wrong = favourable_changes(declared, again.declared.given())
            report(problem.under("redeclarations", index, "declared") for problem in wrong)
            declared |= again.declared.given()
        return self


def favourable_changes(declared: Mapping[str, float], new: Mapping[str, float]) -> list[Problem]:
    """Paragraph 1.2.3.7 lets emissions and consumption rise, and ranges fall."""
    problems = []
    for name, value in new.items():
        if name not in declared:
            problems.append(Problem((name,), "Only a declared value can be re-declared."))
        elif value > declared[name] if name in HIGHER_IS_BETTER else value < declared[name]:
            way = "lower" if name in HIGHER_IS_BETTER else "higher"
            problems.append(
                Problem((name,), f"Must be {way} than the declared {declared[name]} ({annex(6, '1.2.3.7')}).")
            )
    return problems


class NumberOfTestsInput(Terms):
    tests: Annotated[list[Results], Field(min_length=1, max_length=10)]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        report(missing_results(self.tests, [*self.limits.given(), *self.declared.given()]))
        return self


class Advice(Model):
    """What a re-declaration can do. Without `values`, none would end the testing."""

    values: list[Target]
    text: str


class WltpVerdict(Verdict):
    redeclaration: Advice | None = None


def calculate(data: NumberOfTestsInput) -> WltpVerdict:
    log = Log()
    tests = [log_of_test(log, n).quantities(test.given(), MEASURED) for n, test in enumerate(data.tests, 1)]
    verdict, _ = judge(log, data, tests)
    return verdict.model_copy(update={"derivation": log.steps})


def final_decimals(limit: Figure) -> int:
    """One figure more than the limit (Annex 7, 1.3.2). The PN limit is printed with one decimal of 10¹¹."""
    return max(1, decimals_of(limit / 10**11)) + 1 if limit.unit == PER_KM else decimals_of(limit) + 1


def judge(log: Log, terms: Terms, tests: Sequence[Figures]) -> tuple[WltpVerdict, Figures]:
    """The verdict, and the approval values as figures once the testing is complete."""
    verdict, figures = _judge(log, terms, tests)
    notes = verdict.notes + _needless_redeclarations(terms, tests, verdict.tests_used)
    return verdict.model_copy(update={"notes": notes}), figures


def _needless_redeclarations(terms: Terms, tests: Sequence[Figures], used: int) -> list[str]:
    """Paragraph 1.2.3.7 allows one only after a missed row. Voiding or correcting a test can take that miss away."""
    notes = []
    for index, again in enumerate(terms.redeclarations):
        row, before = again.after_test, terms.model_copy(update={"redeclarations": terms.redeclarations[:index]})
        if row > used:
            notes.append(f"The re-declaration after test {row} applies only from row {row}, which was not reached.")
        elif _judge(Log(), before, tests[:row])[0].outcome == "complete":
            notes.append(f"The re-declaration after test {row} counts, although row {row} is met without it.")
    return list(dict.fromkeys(notes))


def _judge(log: Log, terms: Terms, tests: Sequence[Figures]) -> tuple[WltpVerdict, Figures]:
    limits = log.within("limit", "Limit").quantities(terms.limits.given(), RULE_SET)
    stages = []
    for count in range(1, min(len(tests), MOST_TESTS) + 1):
        row = _Row(log.within(f"row{count}", f"Row {count}"), terms, count, limits, _declared(log, terms, count))
        means = {
            name: row.log.mean(name, f"{label_of(name)}, mean", [test[name] for test in tests[:count]], _TABLE)
            for name in [*limits, *row.declared]
        }
        stage = row.stage(means)
        stages.append(stage)
        excess = _excess(log, count, tests[count - 1], limits)
        if excess.criteria:
            above = named(missed(excess.criteria))
            sentence = f"The vehicle is rejected: test {count} is above the limit for {above}."
            return WltpVerdict(outcome="rejected", tests_used=count, stages=[*stages, excess], next_step=sentence), {}
        if stage.met or count == MOST_TESTS:
            figures, values = row.settle(stage, means)
            measured = [name for name, value in values.items() if value.basis == "measured"]
            redeclared = any(each.after_test <= count for each in terms.redeclarations)
            stands = "re-declared values replace those first declared" if redeclared else "declaration stands"
            verdict = WltpVerdict(
                outcome="complete",
                tests_used=count,
                stages=stages,
                approval_values=values,
                notes=later_excesses(tests, count, limits),
                next_step=f"Testing is complete: for {named(measured)} the mean of three tests is the approval value."
                if measured
                else f"Testing is complete: row {count} is met, so the {stands}.",
            )
            return verdict, figures
    coming = _Row(log.within("next", "Next test"), terms, count + 1, limits, _declared(log, terms, count + 1))
    verdict = WltpVerdict(
        outcome="another_test",
        tests_used=count,
        stages=stages,
        next_step=f"Run a {ORDINALS[count + 1]} test on the same vehicle: row {count} is not met for "
        f"{named(missed(stage.criteria))}.",
        next_test=coming.targets(tests),
        redeclaration=row.advice(stage, means),
    )
    return verdict, {}


def _declared(log: Log, terms: Terms, row: int) -> Figures:
    declared = log.within("declared", "Declared").quantities(terms.declared.given(), DECLARED)
    for index, again in enumerate(terms.redeclarations, 1):
        if again.after_test <= row:
            own = log.within(f"redeclared{index}", f"Re-declared after test {again.after_test}")
            declared |= own.quantities(again.declared.given(), GTR15_ANNEX_6("1.2.3.7"))
    return declared


def _excess(log: Log, count: int, test: Figures, limits: Figures) -> Stage:
    clause = GTR15_ANNEX_6("1.2.3.1")
    log = log.within("excess", f"Test {count} against the limit")
    above = [name for name, limit in limits.items() if test[name] > limit]
    criteria = [compare(log, name, test[name], "≤", limits[name], "limit", clause) for name in above]
    return Stage(title=f"Test {count}: no single result may exceed a limit", clause=clause, criteria=criteria)


def _comparison(name: str) -> Comparison:
    return "≥" if name in HIGHER_IS_BETTER else "≤"


@dataclass(frozen=True)
class _Row:
    log: Log
    terms: Terms
    count: int
    limits: Figures
    declared: Figures

    @property
    def _several_cycles(self) -> bool:
        return self.terms.table == "ovc_hev_depleting" and (self.terms.depleting_cycles or 0) >= 2

    def _factor(self, name: str) -> Figure:
        law, row = in_force(WltpEdition), self.count - 1
        if name in POLLUTANTS:
            shares = law.depleting_limit_shares if self._several_cycles else law.limit_shares
            return self.log.given("limit_share", "Share of the limit", "", shares.value[row], law.clause(shares))
        if name != "co2_g_km" or self.terms.dco2 is None:
            label, shares = "Share of the declared value", law.declared_shares
            return self.log.given("declared_share", label, "", shares.value[row], law.clause(shares))
        dco2 = self.log.given("dco2", f"dCO₂,{self.count}", "", self.terms.dco2[row], RULE_SET)
        least = law.least_depleting_dco2
        if self._several_cycles and dco2 < exact(least.value):
            label, formula = "dCO₂ for two or more depleting cycles", f"max(d, {plain(least.value)})"
            return self.log.step("dco2.raised", label, "", least.value, formula, law.clause(least), d=dco2)
        return dco2

    def _threshold(self, name: str) -> tuple[Figure, str]:
        base, word = (self.limits[name], "limit") if name in POLLUTANTS else (self.declared[name], "declared value")
        factor, label = self._factor(name), f"{label_of(name)}, threshold"
        figure = self.log.step(f"{name}.threshold", label, base.unit, base * factor, "V × f", _TABLE, V=base, f=factor)
        return figure, f"{word} × {float(factor)}"

    def _criterion(self, name: str, result: Figure) -> Criterion:
        return compare(self.log, name, result, _comparison(name), *self._threshold(name), _TABLE)

    def stage(self, means: Figures) -> Stage:
        judged = "first test" if self.count == 1 else f"mean of {self.count} tests"
        criteria = [self._criterion(name, means[name]) for name in [*self.terms.part.judged, *self.limits]]
        return Stage(title=f"Table A6/2, row {self.count}: {judged}", clause=_TABLE, criteria=criteria)

    def settle(self, stage: Stage, means: Figures) -> tuple[Figures, dict[str, ApprovalValue]]:
        part, measured = self.terms.part, missed(stage.criteria)
        if part.follower and part.judged[0] in measured:
            measured.append(part.follower)
        figures = dict(self.declared)
        for name in measured:
            label, clause = f"{label_of(name)}, approval value", GTR15_ANNEX_6("1.2.3.6 and Table A6/1")
            if name.startswith(("fc_", "fe_")):  # Table A6/1 gives these no decimals.
                clause = f"{GTR15_ANNEX_6('1.2.3.6')}; decimals as in {R154('Annex B7, Table A7/1, step 9')}"
            figures[name] = self.log.rounded(f"{name}.adopted", label, means[name], _DECIMALS[name], clause)
        return figures, {n: approved(x, "measured" if n in measured else "declared") for n, x in figures.items()}

    def targets(self, tests: Sequence[Figures]) -> list[Target]:
        """What the test that completes this row must reach."""
        found = []
        for name in self.terms.part.judged:
            threshold, _ = self._threshold(name)
            earlier = numbered("x", [test[name] for test in tests])
            value = self.count * threshold - total(earlier.values())
            label, formula = f"{label_of(name)}, result needed", f"{self.count} × T − {' − '.join(earlier)}"
            bound = self.log.step(name, label, threshold.unit, value, formula, _TABLE, T=threshold, **earlier)
            purpose = "for the declared value to stand" + " without a third test" * (self.count < MOST_TESTS)
            found.append(target(self.log, name, _comparison(name), bound, _DECIMALS[name], purpose, _TABLE))
        purpose = "or the vehicle is rejected"
        return found + [
            Target(quantity=name, comparison="≤", bound=cite(limit), purpose=purpose)
            for name, limit in self.limits.items()
        ]

    def advice(self, stage: Stage, means: Figures) -> Advice:
        failed = missed(stage.criteria)
        if pollutants := [name for name in failed if name in POLLUTANTS]:
            why = f"{named(pollutants)} missed row {self.count}, and a limit cannot be re-declared"
            return Advice(values=[], text=f"No re-declaration would end the testing: {why}.")
        log, clause = self.log.within("redeclare", "re-declaration"), GTR15_ANNEX_6("1.2.3.7")
        values = []
        for name in failed:
            factor, result = self._factor(name), means[name]
            label = f"{label_of(name)} that just meets the row"
            bound = log.step(name, label, result.unit, result / factor, "x / f", clause, x=result, f=factor)
            lower = name in HIGHER_IS_BETTER
            label, rounding = f"{label_of(name)}, nearest value", Rounding.DOWN if lower else Rounding.UP
            nearest = cite(log.rounded(f"{name}.nearest", label, bound, _DECIMALS[name], clause, rounding))
            values.append(
                Target(quantity=name, comparison="≤" if lower else "≥", bound=nearest, purpose="ends the testing")
            )
        return Advice(values=values, text="A re-declaration that the authority accepts can end the testing now.")
