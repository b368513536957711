"""What the campaigns of Annex 8 share: from the results of single tests, through Table A6/2, to the final values.

A campaign and its `/form` procedure differ only in where the results of the single tests come from.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, NoReturn

from pydantic import Field

from calc import cycles
from calc.derivation import ON_THE_FORM, Figure, Figures, Log, floats
from calc.exact import recovered, round_to
from calc.quantities import Declarable
from calc.schema import Model, Problem, choice, flag, number, problems_of, refuse
from calc.texts import GTR15_ANNEX_1
from calc.verdict import log_of_test
from calc.wltp.cycle import CappedSpeed, CycleName, applicable, class_label, uncappable
from calc.wltp.electrified.periods import CycleEnergy
from calc.wltp.electrified.values import ANNEX_8, FINALS, KNOWN, described, given
from calc.wltp.number_of_tests import Redeclaration, Terms, WltpVerdict, judge

_CYCLES = {name: class_label(name) for name in cycles.names() if name.startswith("wltc")}


class Driving(Model):
    cycle: Annotated[CycleName, choice("Cycle", _CYCLES, "Annex 1, 3.")]
    phases: Annotated[Literal[3, 4], choice("Phases", {4: "All", 3: "Without Extra High"}, "Annex 8, 1.4.2.")]
    downscale_factor: Annotated[float, number("Downscaling factor", "", "Annex 1, 8.3.", ge=0, lt=1)] = 0
    capped_speed_kmh: CappedSpeed | None = None

    @property
    def phase_names(self) -> list[str]:
        return [name for name in cycles.load(self.cycle).phases if self.phases == 4 or name != "extra_high"]

    @property
    def has_city(self) -> bool:
        """The city cycle is that of class 3, and goes with four phases."""
        return self.phases == 4 and self.cycle.startswith("wltc_class3")

    @property
    def target(self) -> cycles.Cycle:
        return applicable(self.cycle, self.downscale_factor, self.capped_speed_kmh)

    def theoretical(self, log: Log, phases: Iterable[str]) -> list[Figure]:
        log, target = log.within("theoretical", "Theoretical"), self.target
        return [given(log, f"distance_km.{name}", target.distance_km(name), GTR15_ANNEX_1("8.3")) for name in phases]


class Again(Redeclaration):
    after_test: Annotated[int, number("After test", "", "Of all tests, whether or not they count.", ge=1, le=10)]


def _in_the_table(redeclarations: Iterable[Again], counted: Sequence[int] = (1, 2)) -> list[Redeclaration]:
    """Table A6/2 knows only the tests that count."""
    return [
        Redeclaration(after_test=min(max(1, sum(n <= each.after_test for n in counted)), 2), declared=each.declared)
        for each in redeclarations
    ]


class Campaign(Driving):
    declared: Annotated[Declarable, Field(title="Declared values", description="Table A6/1.")]
    redeclarations: Annotated[list[Again], Field(title="Re-declarations", max_length=50)] = []
    interpolated: Annotated[
        bool,
        flag("The interpolation method is applied", "If not, the final values are rounded as for an individual one."),
    ] = True

    def judged_by(self, table: str, **more: object) -> dict[str, object]:
        shared = {
            "phases": self.phases,
            "declared": self.declared,
            "redeclarations": _in_the_table(self.redeclarations),
        }
        return {"table": table, **shared, **more}

    def faults(self, terms: dict[str, object], model: type[Terms] = Terms) -> list[Problem]:
        return problems_of(model, terms) + uncappable(self.cycle, self.capped_speed_kmh)


@dataclass(frozen=True)
class Run:
    """The results of one test. With an `objection` it does not count."""

    values: dict[str, Figure]
    cycles: list[CycleEnergy] = field(default_factory=list)
    objection: str | None = None


class SingleResult(Model):
    """`values` are unrounded, by `quantity` or `quantity.period`, and `steps` names the step of each."""

    values: dict[str, float]
    steps: dict[str, str]
    cycles: list[CycleEnergy]
    objection: str | None = None


class Concluded(WltpVerdict):
    """`final` is by quantity and period, and is there once the testing is complete."""

    runs_used: Annotated[list[int], Field(description="Which of `tests` decided, from 1.")]
    final: dict[str, dict[str, float]] | None = None


class Decision(Concluded):
    tests: list[SingleResult]


def as_written(values: Figures) -> dict[str, Figure]:
    """The figures as a communication carries them, so that both ways give the same digits."""
    kept = {}
    for key, value in values.items():
        kept[key] = Figure(recovered(float(value)))
        kept[key].name, kept[key].unit = value.name, value.unit
    return kept


class Means(dict[str, Figure]):
    """The mean of the tests for a key, worked out when it is first asked for."""

    def __init__(self, log: Log, tests: Sequence[Figures], passage: str) -> None:
        super().__init__()
        self.tests, self._log, self._clause = tests, log.within("mean", "Mean of the tests"), ANNEX_8(passage)

    def __missing__(self, key: str) -> Figure:
        self[key] = self._log.mean(key, described(key).label, [test[key] for test in self.tests], self._clause)
        return self[key]

    def has(self, key: str) -> bool:
        return all(key in test for test in self.tests)


# From the tests that count and the approval values to the unrounded final values, by `quantity.period`.
Finish = Callable[[Sequence[Figures], Figures], Figures]


def conclude(
    log: Log,
    data: Campaign,
    terms: Terms,
    runs: Sequence[Run],
    judged: Mapping[str, str],
    finish: Finish,
    passage: str,
    notes: Sequence[str] = (),
) -> Decision:
    """`judged` has, for each quantity of Table A6/2, its key among a run's values. `finish` may add to `notes`."""
    counted = [count for count, run in enumerate(runs, 1) if run.objection is None]
    tests = [runs[count - 1].values for count in counted]
    verdict = WltpVerdict(outcome="another_test", tests_used=0, next_step="")
    final: dict[str, dict[str, float]] | None = None
    if tests:
        terms = terms.model_copy(update={"redeclarations": _in_the_table(data.redeclarations, counted)})
        verdict, approval = judge(log, terms, [{name: test[key] for name, key in judged.items()} for test in tests])
        if verdict.outcome == "complete":
            final = {}
            for key, value in finish(tests[: verdict.tests_used], approval).items():
                name, _, period = key.partition(".")
                final.setdefault(name, {})[period] = float(_final(log, data, key, value, passage))
            _other_means(log, tests[: verdict.tests_used], passage)
    if verdict.outcome == "another_test" and runs[-1].objection:
        verdict = verdict.model_copy(update={"next_step": f"Repeat test {len(runs)}: {runs[-1].objection}"})
    aside = [f"Test {count} does not count: {run.objection}" for count, run in enumerate(runs, 1) if run.objection]
    singles = [
        SingleResult(
            values=floats(run.values),
            steps={key: x.name for key, x in run.values.items()},
            cycles=run.cycles,
            objection=run.objection,
        )
        for run in runs
    ]
    found = {"runs_used": counted[: verdict.tests_used], "tests": singles, "final": final, "derivation": log.steps}
    return Decision.model_validate({**dict(verdict), **found, "notes": [*verdict.notes, *aside, *notes]})


def _other_means(log: Log, tests: Sequence[Figures], passage: str) -> None:
    """The form prints the mean of results from which no final value follows, too."""
    own, known = log.within("mean", "Mean of the tests"), {step.name for step in log.steps}
    for key in tests[0]:
        if all(key in test for test in tests) and f"mean.{key}" not in known:
            own.mean(key, described(key).label, [test[key] for test in tests], ANNEX_8(passage))


def _final(log: Log, data: Campaign, key: str, value: Figure, passage: str) -> Figure:
    """A value that Annex 8 does not round is passed on as it is."""
    log, kind, label = log.within("final", "Final"), FINALS.get(key.partition(".")[0]), described(key).label
    if kind is None:
        return log.step(key, label, value.unit, value, "x", ANNEX_8(passage), x=value)
    # The tests' results have only the digits that a communication carries, which must not decide a tie.
    settled = Figure(round_to(value, 11))
    settled.name, settled.unit = value.name, value.unit
    return log.rounded(key, label, settled, kind.decimals if data.interpolated else kind.last, ANNEX_8(passage))


class FormTest(Model):
    values: Annotated[
        dict[str, Annotated[float, number("Result", ge=-1e17, le=1e17)]],
        Field(description="The test's results, by `quantity` or `quantity.period`.", max_length=1000),
    ]


FormTests = Annotated[list[FormTest], Field(min_length=1, max_length=10)]


class _Carried(dict[str, Figure]):
    index = 0

    def __missing__(self, key: str) -> NoReturn:
        refuse("tests", self.index, "values", key, message="A result is required: a missing value is never a pass.")


def carried(log: Log, tests: Sequence[FormTest]) -> list[Run]:
    runs = []
    for index, test in enumerate(tests):
        values = _Carried()
        values.index = index
        for key, value in test.values.items():
            if not re.fullmatch(r"\w+(\.\w+)?", key, re.ASCII) or key.partition(".")[0] not in KNOWN:
                refuse("tests", index, "values", message=f"There is no result named {key[:50]!a}.")
            values[key] = given(log_of_test(log, index + 1), key, recovered(value), ON_THE_FORM)
        runs.append(Run(values))
    return runs


def reduced_to(terms: type[Campaign], full: dict[str, Any], result: dict[str, Any]) -> dict[str, Any]:
    """The terms, and the results of the tests that decided. No row of readings goes with them."""
    tests = [{"values": result["tests"][count - 1]["values"]} for count in result["runs_used"]]
    again = _in_the_table(map(Again.model_validate, full.get("redeclarations", [])), result["runs_used"])
    kept = {name: value for name, value in full.items() if name in terms.model_fields}
    return {**kept, "redeclarations": [each.as_json() for each in again], "tests": tests}
