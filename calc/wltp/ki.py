"""The Ki campaign of a vehicle with periodically regenerating systems: Annex 6, Appendix 1."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc.adjustments import RegenerationFactors
from calc.bags import negative_masses
from calc.derivation import DECLARED, MEASURED, RULE_SET, Figure, Figures, Log
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.quantities import label_of
from calc.regeneration import means
from calc.schema import Problem, absent, choice, flag, number, refuse, report
from calc.texts import GTR15_ANNEX_6, R154
from calc.verdict import Verdict, named
from calc.wltp import gas
from calc.wltp.annexes import annex
from calc.wltp.judging import Driven
from calc.wltp.readings import Run
from calc.wltp.single_test import Measuring, add_sum, balance

METHODS = {
    "measured": "Measured (Appendix 1, 2 and 3)",
    "fixed": "1.05 for CO₂: the authority accepts data that regeneration keeps the limits (1.4)",
    "frequent": "1.0: it regenerates in every test, and during the preparation (1.2)",
    "rare": "1.0: more than 4,000 km lie between two regenerations (1.2)",
}
Method = Annotated[Literal["measured", "fixed", "frequent", "rare"], choice("How Ki is found", METHODS)]
Cycles = Annotated[int, number("Number of cycles", ge=1, le=100_000)]
_CLAUSE = GTR15_ANNEX_6("Appendix 1, 3")


class KiReadings(Run):
    regeneration: Annotated[
        Literal["none", "continues", "ends"],
        choice(
            "Regeneration in this cycle",
            {"none": "None", "continues": "Goes on after it", "ends": "Ends in it"},
            "Each cycle is logged as a test, until the regeneration is complete (Annex 6, Appendix 1, 2.2.5).",
        ),
    ]
    event: Annotated[
        int,
        number(
            "Regeneration event", "", "More than 1 only with several systems (Annex 6, Appendix 1, 3.2).", ge=1, le=20
        ),
    ] = 1
    engine_kept_running: (
        Annotated[
            bool,
            flag(
                "Driven straight after the cycle before, with the engine running",
                "For the later cycles of a regeneration, which need no soak (Annex 6, Appendix 1, 2.2.5).",
            ),
        ]
        | None
    ) = None


class KiInput(Measuring, Driven):
    method: Method = "measured"
    cycles_between: Annotated[
        list[Cycles], Field(title="D of each event", description="The cycles between two regenerations.", max_length=20)
    ] = []
    distance_between_km: Annotated[float, number("Distance between regenerations", "km", gt=4000, le=1e6)] | None = None
    constant_between: Annotated[
        bool,
        flag(
            "Emissions between regenerations are shown to be within ±15 %",
            "One test is then enough (Annex 6, Appendix 1, 2.1.1).",
        ),
    ] = False
    offsets: Annotated[
        list[Literal["co2_g_km", "co_mg_km", "thc_mg_km", "nmhc_mg_km", "nox_mg_km", "pm_mg_km"]],
        Field(
            title="Quantities with an offset in place of a factor",
            description="The manufacturer's choice (Annex 6, Appendix 1, 3.1.1).",
        ),
    ] = []
    tests: Annotated[list[KiReadings], Field(max_length=100)] = []

    @model_validator(mode="after")
    def _complete(self) -> Self:
        limits, ended = self.limits.given(), set()
        problems = self.driving_problems() + self.unfit(self.target, limits, self.tests)
        problems += [] if limits else [absent("limits", message="Give the limit of at least one pollutant.")]
        if self.method == "measured" and not self.cycles_between:
            problems.append(absent("cycles_between"))
        if self.method == "rare" and self.distance_between_km is None:
            problems.append(absent("distance_between_km"))
        for index, test in enumerate(self.tests):
            if test.event > max(1, len(self.cycles_between)):
                problems.append(Problem(("tests", index, "event"), "There is no D for this event."))
            if test.regeneration != "none" and test.event in ended and self.method == "measured":
                problems.append(Problem(("tests", index, "regeneration"), "This event's regeneration has ended."))
            ended |= {test.event} if test.regeneration == "ends" else set()
        report(problems)
        return self


class KiResult(Verdict):
    """`ki` is there once the campaign is complete. The lists have D and d of each event."""

    ki: RegenerationFactors | None = None
    cycles_between: list[int] = []
    cycles_during: list[int] = []


def calculate(data: KiInput) -> KiResult:
    log, results, notes = Log(), list[tuple[KiReadings, Figures]](), []
    limits = log.within("limit", "Limit").quantities(data.limits.given(), RULE_SET)
    for count, readings in enumerate(data.tests, 1):
        test = balance(log, data, data.target, readings, count)
        values = test.cycle | ({"co2_g_km": test.correction.co2["combined"]} if test.correction else {})
        add_sum(test.periods["combined"][0], values, data.clause("2"))
        if not test.counts:
            notes.append(gas.not_counted(count))
            continue
        results.append((readings, values))
        above = [name for name, limit in limits.items() if values[name] > limit]
        if above and (readings.regeneration == "none" or data.method == "fixed"):
            sentence = f"There is no Ki by this method: test {count} is above the limit for {named(above)}."
            return KiResult(outcome="rejected", tests_used=count, next_step=sentence, derivation=log.steps)
    notes += negative_masses(log)
    if data.method != "measured":
        return completed(log, fixed(log, data.method), len(data.tests), notes)
    events = []
    for event in range(1, len(data.cycles_between) + 1):
        own = [(test.regeneration, values) for test, values in results if test.event == event]
        between, during = ([x for state, x in own if (state == "none") == wanted] for wanted in (True, False))
        steps = ["a cycle without regeneration"] * (len(between) < (1 if data.constant_between else 2))
        steps += ["cycles until the regeneration ends"] * all(state != "ends" for state, _ in own)
        if steps:
            sentence = f"For event {event}, run {', and '.join(steps)} ({annex(6, 'Appendix 1, 2.1.1 and 2.2.5')})."
            return KiResult(
                outcome="another_test",
                tests_used=len(data.tests),
                next_step=sentence,
                notes=notes,
                derivation=log.steps,
            )
        events.append((between, during))
    names = [name for name in RegenerationFactors.model_fields if all(name in values for _, values in results)]
    result = completed(log, {name: _measured(log, data, name, events) for name in names}, len(data.tests), notes)
    return result.model_copy(
        update={"cycles_between": data.cycles_between, "cycles_during": [len(x) for _, x in events]}
    )


def fixed(log: Log, method: str) -> dict[str, tuple[str, Figure]]:
    value, clause = (
        (in_force(WltpEdition).fixed_ki.value, "Appendix 1, 1.4") if method == "fixed" else (1, "Appendix 1, 1.2")
    )
    final = log.within("final", "Final")
    return {"co2_g_km": ("factor", final.given("co2_g_km", "CO₂, Ki factor", "", value, GTR15_ANNEX_6(clause), 4))}


def completed(log: Log, found: Mapping[str, tuple[str, Figure]], used: int, notes: list[str]) -> KiResult:
    ki = RegenerationFactors.model_validate({name: {kind: float(x)} for name, (kind, x) in found.items()})
    sentence = "Ki is determined, and serves every vehicle of the Ki family."
    return KiResult(outcome="complete", tests_used=used, next_step=sentence, ki=ki, notes=notes, derivation=log.steps)


def _measured(
    root: Log, data: KiInput, name: str, events: Sequence[tuple[list[Figures], list[Figures]]]
) -> tuple[str, Figure]:
    log, periods = root.within(name, label_of(name)), []
    for index, (between, during) in enumerate(events, 1):
        event, own = root.within(f"event{index}", f"Event {index}"), log.within(f"event{index}", f"event {index}")
        loading = event.given(
            "cycles_between", "cycles between regenerations, D", "", data.cycles_between[index - 1], DECLARED
        )
        length = event.given("cycles_during", "cycles of one regeneration, d", "", len(during), MEASURED)
        without = own.mean("between", "mean without regeneration", [x[name] for x in between], _CLAUSE)
        periods.append(
            ((without, loading), (own.mean("during", "mean during it", [x[name] for x in during], _CLAUSE), length))
        )
    s, p = means(log, periods)
    if name in data.offsets:
        kind, value = "offset", log.step("ki", "Ki offset", s.unit, p - s, "M_p − M_s", _CLAUSE, M_p=p, M_s=s)
    elif s > 0 and s <= 100 * p and p <= 100 * s:
        kind, value = "factor", log.step("ki", "Ki factor", "", p / s, "M_p / M_s", _CLAUSE, M_p=p, M_s=s)
    else:
        refuse("offsets", message=f"{label_of(name)} gives no factor from 0.01 to 100. Choose an offset for it.")
    clause = R154("Annex B6, Appendix 1, 3.3")
    return kind, root.within("final", "Final").rounded(name, f"{label_of(name)}, Ki {kind}", value, 4, clause)
