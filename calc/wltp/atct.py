"""The ambient temperature correction test at 14 °C, and its family correction factor (R154, Annex B6a)."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from calc.bags import negative_masses
from calc.derivation import RULE_SET, Figure, Figures, Log
from calc.exact import exact, recovered
from calc.schema import Problem, absent, flag, number, refuse, report
from calc.texts import R154
from calc.verdict import Stage, Verdict, compare, log_of_test, missed, named
from calc.wltp import gas, modes
from calc.wltp.judging import Driven
from calc.wltp.readings import Run
from calc.wltp.single_test import Measuring, Step5, add_sum, balance

WorstCase = Annotated[bool, flag("The worst-case approach to the cool down is approved", "R154, Annex B6a, 4.1.")]
Step3Co2 = Annotated[float, number("CO₂ of step 3", "g/km", ge=1, le=5000)]
_FACTOR = R154("Annex B6a, 3.8.1")


class AtctInput(Measuring, Driven):
    co2_23c_g_km: Annotated[
        list[Step3Co2],
        Field(
            title="CO₂ at 23 °C",
            description="Step 3 of Table A7/1 or A8/5, for each Type 1 test of vehicle H.",
            max_length=10,
        ),
    ] = []
    tests_23c: Annotated[
        list[Run], Field(title="Tests at 23 °C", max_length=10, description="Those tests, in place of their CO₂.")
    ] = []
    tests_planned: Annotated[
        int, number("Tests at 14 °C", "", "On request up to 3 (R154, Annex B6a, 1.2).", ge=1, le=3)
    ] = 1
    worst_case: WorstCase = False
    active_heat_storage: Annotated[
        bool, flag("Active heat storage device", "It rules out the worst-case approach (R154, Annex B6a, 4.1).")
    ] = False
    tests: Annotated[list[Run], Field(min_length=1, max_length=10)]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        problems = self.driving_problems() + self.unfit(self.target, self.limits.given(), self.tests)
        problems += (
            [] if self.limits.given() else [absent("limits", message="Give the limit of at least one pollutant.")]
        )
        if self.phases != 4:
            problems.append(Problem(("phases",), "The ATCT belongs to four phases (R154, Annex B6a)."))
        if self.worst_case and self.active_heat_storage:
            problems.append(Problem(("worst_case",), "Not with an active heat storage device (R154, Annex B6a, 4.1)."))
        if not (self.co2_23c_g_km or self.tests_23c) and self.kind != "hydrogen":
            problems.append(absent("co2_23c_g_km"))
        if self.co2_23c_g_km and self.tests_23c:
            problems.append(Problem(("tests_23c",), "Give the tests at 23 °C or their CO₂, not both."))
        problems += [
            Problem(("tests_23c", *each.path[1:]), each.message, each.missing)
            for each in self.unfit(self.target, (), self.tests_23c)
            if each.path[:1] == ("tests",)
        ]
        report(problems)
        return self


class AtctResult(Verdict):
    """`factor` is there once the campaign is complete, except on hydrogen."""

    runs_used: list[int] = []
    factor: float | None = None


def step3_values(type1: dict[str, Any]) -> list[float]:
    """`co2_23c_g_km`, from the result of `wltp/type-1` for vehicle H."""
    values = {step["name"]: step["value"] for step in type1["derivation"]}
    return [values[f"test{count}.combined.step3"] for count in type1["runs_used"]]


def calculate(data: AtctInput) -> AtctResult:
    log, runs, notes = Log(), dict[int, Step5](), []
    for count, readings in enumerate(data.tests, 1):
        test = balance(log, data, data.target, readings, count)
        add_sum(test.periods["combined"][0], test.cycle, data.clause("2"))
        if test.counts:
            runs[count] = Step5(test.cycle, test.correction.co2 if test.correction else {}, test.density)
        else:
            notes.append(gas.not_counted(count))
    counts, notes = list(runs), notes + negative_masses(log)
    groups, lacking = modes.pairs([data.tests[n - 1].mode for n in counts], list(runs.values()), data.limits.given())
    groups = groups[: data.tests_planned]
    used = sorted(counts[index] for group in groups for index in group)
    notes += [
        f"Test {n} is beyond the planned tests, and gives no CO₂." for n in counts if n not in used and not lacking
    ]
    result = judged(log, data.limits.given(), {count: run.results for count, run in runs.items()})
    found: dict[str, Any] = {"tests_used": len(groups), "runs_used": used, "notes": notes}
    if result.outcome == "complete" and len(groups) < data.tests_planned:
        sentence = (
            f"Run the {lacking} case mode."
            if lacking
            else f"Run test {len(groups) + 1} of {data.tests_planned} at 14 °C."
        )
        found |= {"outcome": "another_test", "next_step": sentence}
    elif result.outcome == "complete" and data.kind != "hydrogen":
        warm = [
            log.given(f"warm{n}", f"CO₂ at 23 °C, test {n}", "g/km", recovered(x), "Step 3 of vehicle H's Type 1 test")
            for n, x in enumerate(data.co2_23c_g_km, 1)
        ]
        for count, readings in enumerate(data.tests_23c, 1):
            test = balance(log.within("warm", "At 23 °C"), data, data.target, readings, count)
            warm += [test.correction.co2["combined"]] if test.correction and test.counts else []
        if not warm:
            refuse("tests_23c", message="No test of vehicle H at 23 °C counts yet.")
        found["factor"] = float(factor(log, [runs[n].co2["combined"] for n in used], warm, worst_case=data.worst_case))
    return result.model_copy(update={**found, "derivation": log.steps})


def judged(log: Log, limited: dict[str, float], tests: Mapping[int, Figures]) -> AtctResult:
    """Each test's values of step 2 against the limits."""
    limits, clause, stages = log.within("limit", "Limit").quantities(limited, RULE_SET), R154("Annex B6a, 3.7.3"), []
    for count, test in tests.items():
        own = log_of_test(log, count)
        criteria = [compare(own, name, test[name], "≤", limit, "limit", clause) for name, limit in limits.items()]
        stages.append(Stage(title=f"Test {count} at 14 °C", clause=clause, criteria=criteria))
        if above := missed(criteria):
            sentence = f"The vehicle is rejected: test {count} at 14 °C is above the limit for {named(above)}."
            return AtctResult(outcome="rejected", tests_used=count, next_step=sentence, stages=stages)
    sentence = "The ATCT is complete, and serves every vehicle of the ATCT family."
    return AtctResult(outcome="complete", tests_used=len(tests), next_step=sentence, stages=stages)


def factor(log: Log, cold: Sequence[Figure], warm: Sequence[Figure], *, worst_case: bool) -> Figure:
    final = log.within("final", "Final")
    a, b = (
        final.mean("co2_14c_g_km", "CO₂ at 14 °C", cold, _FACTOR),
        final.mean("co2_23c_g_km", "CO₂ at 23 °C", warm, _FACTOR),
    )
    ratio = log.step("ratio", "Ratio of the two", "", a / b, "M_14 / M_23", _FACTOR, M_14=a, M_23=b)
    if not exact(0.8) <= ratio <= exact(1.5):
        refuse("co2_23c_g_km", message="The factor lies outside 0.8 to 1.5. Are both results of the same vehicle?")
    if worst_case:
        ratio = log.step(
            "raised", "Worst-case ratio", "", max(ratio, exact(1)), "max(x, 1)", R154("Annex B6a, 3.8.4"), x=ratio
        )
    return final.rounded("factor", "family correction factor", ratio, 4, _FACTOR)
