"""The Type 1 result of one test vehicle: Table A7/1, or Tables A8/5 and A8/6 for a hybrid that sustains its charge."""

from collections.abc import Collection, Sequence
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from calc.bags import negative_masses
from calc.derivation import RULE_SET, Log, floats
from calc.exact import exact
from calc.schema import Model, Problem, Refused, absent, report
from calc.verdict import named
from calc.wltp import gas, modes
from calc.wltp.annexes import annex
from calc.wltp.final_values import final_values
from calc.wltp.judging import THREE
from calc.wltp.judging import Judging as Judging
from calc.wltp.number_of_tests import WltpVerdict, judge
from calc.wltp.readings import Run
from calc.wltp.single_test import Corrections, Step3, Step5, balance, process

_ByPeriod = dict[str, float] | None


class Type1Input(Judging, Corrections):
    tests: Annotated[list[Run], Field(min_length=1, max_length=10)]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        three, limited = self.three, self.limits.given()
        more = three.limits.given() if three else {}
        problems = self.problems() + self.unfit(self.target, {*limited, *(more.keys() - {"pm_mg_km"})}, self.tests)
        if self.correct_to_target and (self.phases == 3 or three):
            problems.append(Problem(("correct_to_target",), "Step 2b belongs to four phases alone (R154, Annex B6b)."))
        if self.atct_factor != 1 and (self.phases == 3 or self.kind == "hydrogen"):
            problems.append(Problem(("atct_factor",), "It corrects only the CO₂ of four phases (R154, Annex B6a)."))
        if three and three.k_co2:
            wrong = three.k_co2.unfit(three.periods) if self.kind == "hybrid" else [Problem((), "It is for hybrids.")]
            problems += [problem.under(THREE, "k_co2") for problem in wrong]
        for index, test in enumerate(self.tests):
            path = ("tests", index, "pm_three_phases_mg_km")
            if test.pm_three_phases_mg_km is None and "pm_mg_km" in more:
                problems.append(absent(*path))
            if test.pm_three_phases_mg_km is not None and not three:
                problems.append(Problem(path, "It is for both levels at once."))
        report(problems)
        return self


class SingleResult(Model):
    """Step 5: after the battery correction, Ki, the ATCT factor, deterioration and the ratio r."""

    mode: str | None = None
    rcb_criterion: float | None = None
    rcb_applied: bool | None = None
    rcb_reason: str | None = None
    gas_energy_pct: float | None = None
    co2_g_km: float | None = None
    fc_kg_100km: float | None = None
    fe_km_l: float | None = None
    fe_km_m3: float | None = None
    co_mg_km: float | None = None
    thc_mg_km: float | None = None
    nmhc_mg_km: float | None = None
    nox_mg_km: float | None = None
    thc_nox_mg_km: float | None = None
    pm_mg_km: float | None = None
    pn_per_km: float | None = None
    three_phases: dict[str, Any] | None = None


class Level(WltpVerdict):
    """The final values are there once the testing is complete. `mean_emissions` are `emissions` before rounding."""

    runs_used: Annotated[list[int], Field(description="Which of `tests` decided, from 1: two a test with two modes.")]
    co2_g_km: _ByPeriod = None
    fc_l_100km: _ByPeriod = None
    fc_m3_100km: _ByPeriod = None
    fc_kg_100km: _ByPeriod = None
    fe_km_l: _ByPeriod = None
    fe_km_m3: _ByPeriod = None
    emissions: dict[str, float] | None = None
    mean_emissions: dict[str, float] | None = None


class Decision(Level):
    """With both levels at once, the outcome is that of both, and the values and stages are those of four phases."""

    four_phases: Level | None = None
    three_phases: Level | None = None


class Type1Result(Decision):
    tests: list[SingleResult]


def three_phase_log(log: Log) -> Log:
    return log.within(THREE, "Three phases")


def calculate(data: Type1Input) -> Type1Result:
    log, void = Log(), []
    runs, shorter, singles = list[Step5](), list[Step5](), []
    for count, readings in enumerate(data.tests, 1):
        test = balance(log, data, data.target, readings, count)
        runs.append(process(log, data, test, count, efficiency=data.phases == 3))
        single = _single(test, runs[-1])
        if three := data.three:
            own = three_phase_log(log)
            try:
                part = balance(own, three, three.target, _first_three(readings), count)
            except Refused as refusal:
                raise Refused(problem.under(THREE) for problem in refusal.problems) from None
            shorter.append(process(own, three, part, count, efficiency=True))
            single[THREE] = _single(part, shorter[-1])
        singles.append(SingleResult(mode=readings.mode, **single))
        void += [] if test.counts else [count - 1]
    decision = decide(log, data, [run.mode for run in data.tests], runs, shorter, void)
    notes = decision.notes + [gas.not_counted(index + 1) for index in void] + negative_masses(log)
    if data.kind == "hybrid" and not (data.k_co2 or data.no_relation_shown or data.phases_follow_cycle):
        notes.append(f"Without K_CO2 the phases are not corrected for the battery ({annex(8, 'Appendix 2, 1.1.1')}).")
    return Type1Result.model_validate({**dict(decision), "tests": singles, "notes": notes})


def _first_three(readings: Run) -> Run:
    phases = readings.phases.model_copy(update={"extra_high": None})
    changes = {"phases": phases, "pm_mg_km": readings.pm_three_phases_mg_km, "filter": None, "gas_mass_kg": None}
    return readings.model_copy(update=changes)


def _single(test: Step3, result: Step5) -> dict[str, Any]:
    found: dict[str, Any] = floats(result.results)
    if x := test.correction:
        found |= {"rcb_criterion": float(x.criterion), "rcb_applied": x.applied, "rcb_reason": x.reason}
    return found if test.gas_energy is None else found | {"gas_energy_pct": float(test.gas_energy)}


def decide(
    log: Log,
    data: Judging,
    driven_in: Sequence[str | None],
    runs: Sequence[Step5],
    shorter: Sequence[Step5] = (),
    void: Collection[int] = (),
) -> Decision:
    """Steps 6 to 9. `driven_in` has the mode of each run, `shorter` its first three phases if both levels are judged.

    The runs whose indices are `void` do not count.
    """
    final, counted = log.within("final", "Final"), [index for index in range(len(runs)) if index not in void]
    level = _level(log, final, data, driven_in, runs, counted)
    decision = dict(level)
    if three := data.three:
        second = _level(three_phase_log(log), three_phase_log(final), three, driven_in, shorter, counted)
        decision |= _both({"Four phases": (level, data, runs), "Three phases": (second, three, shorter)})
        decision |= {"four_phases": level, THREE: second}
    return Decision.model_validate({**decision, "derivation": log.steps})


def _level(
    log: Log, final: Log, data: Judging, driven_in: Sequence[str | None], runs: Sequence[Step5], counted: Sequence[int]
) -> Level:
    pairs, lacking = modes.pairs([driven_in[i] for i in counted], [runs[i] for i in counted], data.limits.given())
    groups = [[counted[index] for index in pair] for pair in pairs]
    tests = [modes.combined(log, count, [runs[index] for index in group]) for count, group in enumerate(groups, 1)]
    verdict = WltpVerdict(outcome="another_test", tests_used=0, next_step="Repeat the test: none counts yet.")
    if tests:
        verdict, values = judge(log, data.terms, [test.results for test in tests])
    else:
        log.within("limit", "Limit").quantities(data.limits.given(), RULE_SET)
    if lacking and verdict.outcome == "another_test":
        sentence = f"Run the {lacking} case mode: without a predominant mode, a test is a pair of runs."
        verdict = verdict.model_copy(update={"next_step": sentence})
    used = sorted(index + 1 for group in groups[: verdict.tests_used] for index in group)
    found: dict[str, dict[str, float]] = {}
    if verdict.approval_values:
        accepted = verdict.approval_values[data.quantity].basis == "declared"
        found = final_values(log, final, data, tests[: verdict.tests_used], values[data.quantity], accepted=accepted)
    return Level.model_validate({**dict(verdict), **found, "runs_used": used})


def _both(levels: dict[str, tuple[Level, Judging, Sequence[Step5]]]) -> dict[str, Any]:
    """Each level uses the tests up to its deciding one. A test that either needs must keep the limits of both."""
    each = {title: level for title, (level, _, _) in levels.items()}
    used = sorted({count for level in each.values() for count in level.runs_used})
    rejections = [f"{title}: {level.next_step}" for title, level in each.items() if level.outcome == "rejected"] or [
        f"{title}: The vehicle is rejected: test {count} is above the limit for {named(above)}."
        for title, (_, terms, runs) in levels.items()
        for count in used
        if (
            above := [
                name for name, limit in terms.limits.given().items() if runs[count - 1].results[name] > exact(limit)
            ]
        )
    ]
    complete = not rejections and all(level.outcome == "complete" for level in each.values())
    found: dict[str, Any] = {
        "outcome": "rejected" if rejections else "complete" if complete else "another_test",
        "tests_used": max(level.tests_used for level in each.values()),
        "runs_used": used,
        "next_step": " ".join(rejections or [f"{title}: {level.next_step}" for title, level in each.items()]),
        "notes": [] if rejections else [f"{title}: {note}" for title, level in each.items() for note in level.notes],
    }
    if rejections:
        found |= {"next_test": [], "redeclaration": None}
    values = (Level.model_fields.keys() - WltpVerdict.model_fields.keys() - {"runs_used"}) | {"approval_values"}
    return found if complete else found | dict.fromkeys(values)
