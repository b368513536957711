"""How long to age on a bench, and whether that was reached (Annex 9, 2.3, and its Appendices 1 and 2)."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from calc.derivation import DECLARED, MEASURED, Figure, Log, floats, numbered
from calc.exact import Rounding, exact, fixed, plain, total
from calc.fuels import IGNITION_LABELS, Ignition
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.sampler import measured
from calc.schema import Model, Path, Problem, absent, choice, number, report
from calc.texts import R83
from calc.verdict import Stage, Verdict, compare, listed, log_of_test

_BAT, _REFERENCE = R83("Annex 9, 2.3.1.4"), R83("Annex 9, 2.3.1.5")
_BAD = R83("Annex 9, 2.3.2.4")
_INTERVALS = "R83, Annex 9, 2.3.2.3."
_ROAD_CYCLES = "Empty where a diesel's intervals come from Ki. R83, Annex 9, 2.3.1.3 and 2.3.2.3."
_EVENTS = {"regeneration_interval_km": "regenerations", "desulphurisation_interval_km": "desulphurisations"}
_ONLY = {
    "positive": ("road_histogram", "road_distance_km", "bench_histogram", "thermal_reactivity_k"),
    "compression": tuple(_EVENTS),
}


class Bin(Model):
    from_c: Annotated[float, number("From", "°C", ge=-50, le=1400)]
    to_c: Annotated[float, number("To", "°C", ge=-50, le=1400)]
    time_s: Annotated[float, number("Time", "s", ge=0, le=1e8)]


def _histogram(title: str, passage: str) -> Any:
    return Field(title=title, description=f"R83, Annex 9, {passage}.", min_length=1, max_length=300)


class AgeingReadings(Model):
    """One stretch of ageing. The stretches add up."""

    histogram: Annotated[list[Bin], _histogram("Catalyst temperatures while ageing", "Appendix 1, 3.8")] | None = None
    regenerations: Annotated[int, number("Regenerations", "", "R83, Annex 9, 2.3.2.5.", ge=0, le=10**6)] | None = None
    desulphurisations: (
        Annotated[int, number("Desulphurisations", "", "R83, Annex 9, 2.3.2.5.", ge=0, le=10**6)] | None
    ) = None


class AgeingInput(Model):
    ignition: Annotated[Ignition, choice("Engine", IGNITION_LABELS)]
    road_cycles: Annotated[int, number("Standard road cycles measured", "", _ROAD_CYCLES, ge=1, le=10_000)] | None = (
        None
    )
    road_histogram: Annotated[list[Bin], _histogram("Catalyst temperatures on the road cycle", "2.3.1.3")] | None = None
    road_distance_km: (
        Annotated[float, number("Distance of that histogram", "km", "R83, Annex 9, 2.3.1.4.", ge=1, le=1e6)] | None
    ) = None
    bench_histogram: Annotated[list[Bin], _histogram("Catalyst temperatures on the bench", "2.3.1.5")] | None = None
    thermal_reactivity_k: (
        Annotated[
            float,
            number(
                "Thermal reactivity R, by experiment", "K", "Else 17,500. R83, Annex 9, Appendix 1, 4.", ge=5000, le=4e4
            ),
        ]
        | None
    ) = None
    regeneration_interval_km: (
        Annotated[float, number("Distance between regenerations", "km", _INTERVALS, ge=1, le=1e6)] | None
    ) = None
    desulphurisation_interval_km: (
        Annotated[float, number("Distance between desulphurisations", "km", _INTERVALS, ge=1, le=1e6)] | None
    ) = None
    tests: Annotated[list[AgeingReadings], Field(max_length=50)] = []
    run: Annotated[AgeingReadings | None, Field(title="The ageing so far")] = None

    @model_validator(mode="before")
    @classmethod
    def _one_run(cls, data: Any) -> Any:
        """`run` is short for one more of `tests`."""
        if isinstance(data, dict) and data.get("run") and isinstance(tests := data.get("tests", []), list):
            return {**data, "run": None, "tests": [*tests, data["run"]]}
        return data

    @model_validator(mode="after")
    def _fits_the_engine(self) -> Self:
        given, positive = self.given(), self.ignition == "positive"
        other = _ONLY["compression" if positive else "positive"]
        problems = [Problem((name,), "Does not apply to this engine.") for name in other if name in given]
        recorded = ["histogram"] if positive else [event for name, event in _EVENTS.items() if name in given]
        if positive:
            problems += [absent(name) for name in ("road_cycles", *_ONLY["positive"][:3]) if name not in given]
        elif not recorded:
            problems.append(absent("regeneration_interval_km"))
        least = in_force(R83Edition).bench_least_road_cycles.value[self.ignition]
        if self.road_cycles and self.road_cycles < least:
            problems.append(Problem(("road_cycles",), f"Must be at least {least}."))
        problems += _faults(("road_histogram",), self.road_histogram, 25, 1)
        problems += _faults(("bench_histogram",), self.bench_histogram, 10, 1200)
        for index, test in enumerate(self.tests):
            problems += [absent("tests", index, name) for name in recorded if name not in test.given()]
            extra = [name for name in test.given() if name not in recorded]
            problems += [Problem(("tests", index, name), "Does not apply to this system.") for name in extra]
            problems += _faults(("tests", index, "histogram"), test.histogram, 10, 1)
        report(problems)
        return self


def _faults(path: Path, bins: Sequence[Bin] | None, widest_c: int, least_s: int) -> list[Problem]:
    if bins is None:
        return []
    problems = [
        Problem((*path, index, "to_c"), f"Must be above the lower bound, by {widest_c} °C at most.")
        for index, each in enumerate(bins)
        if not 0 < exact(each.to_c) - exact(each.from_c) <= widest_c
    ]
    if any(low.to_c > high.from_c for low, high in pairwise(sorted(bins, key=lambda each: each.from_c))):
        problems.append(Problem(path, "The temperature groups overlap."))
    if total([exact(each.time_s) for each in bins]) < least_s:
        problems.append(Problem(path, f"Must cover at least {least_s:,} s."))
    return problems


class AgeingResult(Verdict):
    reference_temperature_k: float | None = None
    ageing_time_h: float | None = None
    cycles: int | None = None


def calculate(data: AgeingInput) -> AgeingResult:
    log = Log()
    finals, stage, remaining = _catalyst(log, data) if data.ignition == "positive" else _diesel(log, data)
    sentence = "Ageing is complete. Run at least two Type I tests with the aged system."
    return AgeingResult.model_validate(
        {
            "outcome": "complete" if stage.met else "another_test",
            "tests_used": len(data.tests),
            "next_step": sentence if stage.met else f"Age the system on the bench for {remaining}.",
            "stages": [stage],
            "derivation": log.steps,
            **floats(finals),
        }
    )


def _groups(log: Log, bins: Sequence[Bin]) -> list[tuple[Log, Figure, Figure]]:
    """Each group's log, mid-point in K and time in s."""
    found = []
    for count, each in enumerate(bins, 1):
        own = log.within(f"group{count}", f"group {count}")
        low, high, time = measured(own, each).values()
        value, formula = (low + high) / 2 + exact(273.15), "(T1 + T2) / 2 + 273.15"
        found.append((own, own.step("tv", "Mid-point", "K", value, formula, _BAT, T1=low, T2=high), time))
    return found


def _equivalent(log: Log, bins: Sequence[Bin], r: Figure, reference: Figure) -> Figure:
    """The hours at the reference temperature that age as much as the histogram."""
    parts = []
    for own, tv, time in _groups(log, bins):
        value, formula = time / 3600 * math.exp(r / reference - r / tv), "t / 3600 × exp(R / Tr − R / Tv)"
        parts.append(own.step("te", "Equivalent time", "h", value, formula, _BAT, t=time, R=r, Tr=reference, Tv=tv))
    return log.step("te", "Equivalent time", "h", total(parts), "Σ te", _BAT, **numbered("te", parts))


def _reference(log: Log, bins: Sequence[Bin], r: Figure) -> Figure:
    """The text iterates until the equivalent time equals the actual one. This is where that ends."""
    groups = _groups(log.within("bench", "Bench cycle"), bins)
    times, temperatures = [time for _, _, time in groups], [tv for _, tv, _ in groups]
    rate = math.fsum(time * math.exp(-r / tv) for _, tv, time in groups) / total(times)
    label, formula = "Effective reference temperature", "−R / ln(Σ t × exp(−R / Tv) / Σ t)"
    terms = {"R": r} | numbered("t", times) | numbered("Tv", temperatures)
    return log.step("final.reference_temperature_k", label, "K", -r / math.log(rate), formula, _REFERENCE, **terms)


def _catalyst(log: Log, data: AgeingInput) -> tuple[dict[str, Figure], Stage, str]:
    edition = in_force(R83Edition)
    life_km, least_pct = edition.useful_life_km.value, edition.bench_least_ageing_pct.value
    share, assurance = exact(least_pct) / 100, edition.clause(edition.bench_least_ageing_pct)
    source = DECLARED if data.thermal_reactivity_k else _BAT
    r = log.given("r", "Thermal reactivity", "K", data.thermal_reactivity_k or 17_500, source)
    reference = _reference(log, data.bench_histogram or [], r)
    distance = log.given("road_distance_km", "Distance of the histogram", "km", data.road_distance_km or 0, MEASURED)
    road = _equivalent(log.within("road", "Road cycle"), data.road_histogram or [], r, reference)
    value, formula = exact(1.1) * road * life_km / distance, f"1.1 × te × {life_km} / d"
    time = log.step("final.ageing_time_h", "Bench ageing time", "h", value, formula, _BAT, te=road, d=distance)
    runs = [_equivalent(log_of_test(log, n), t.histogram or [], r, reference) for n, t in enumerate(data.tests, 1)]
    label = "Thermal ageing reached"
    reached = log.step("reached_h", label, "h", total(runs), "Σ te", assurance, **numbered("te", runs))
    least = log.step("least_h", "Least ageing", "h", share * time, f"{plain(share)} × BAT", assurance, BAT=time)
    criterion = compare(log, "reached_h", reached, "≥", least, f"{least_pct} % of the ageing time", assurance, label)
    remaining = f"{fixed(time - reached, 1, Rounding.UP)} h{' more' * bool(runs)} of the standard bench cycle"
    stage = Stage(title="Thermal ageing", clause=assurance, criteria=[criterion])
    return {"reference_temperature_k": reference, "ageing_time_h": time}, stage, remaining


def _diesel(log: Log, data: AgeingInput) -> tuple[dict[str, Figure], Stage, str]:
    life_km = in_force(R83Edition).useful_life_km.value
    needed, criteria, remaining = [], [], []
    for name, event in _EVENTS.items():
        if name not in data.given():
            continue
        label, source = event.capitalize(), MEASURED if event == "regenerations" else DECLARED
        interval = log.given(name, f"Distance between {event}", "km", getattr(data, name), source)
        value, formula = math.ceil(life_km / interval), f"{life_km} / d, rounded upwards"
        needed.append(log.step(f"{event}.needed", f"{label} needed", "", value, formula, _BAD, d=interval))
        runs = [
            log_of_test(log, n).given(event, label, "", getattr(t, event), MEASURED)
            for n, t in enumerate(data.tests, 1)
        ]
        reached = log.step(event, f"{label} reached", "", total(runs), "Σ n", _BAD, **numbered("n", runs))
        criteria.append(compare(log, event, reached, "≥", needed[-1], f"the number in {life_km:,} km", _BAD, label))
        if reached < value:
            remaining.append(f"{value - reached}{' more' * bool(runs)} {event}")
    terms = numbered("n", needed)
    cycles = log.step(
        "final.cycles", "Ageing duration", "cycles", max(needed), f"max({', '.join(terms)})", _BAD, **terms
    )
    stage = Stage(title="Ageing duration", clause=_BAD, criteria=criteria)
    return {"cycles": cycles}, stage, listed(remaining or ["no longer"])
