"""Type V: deterioration factors from a whole vehicle or from bench ageing (5.3.6, Annex 9, 7)."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from calc.adjustments import DeteriorationFactors
from calc.derivation import MEASURED, RULE_SET, Figure, Figures, Log, numbered
from calc.exact import exact, mean, round_to, total
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.quantities import QUANTITIES, Co, Nmhc, Nox, Pm, Pn, Pollutants, Thc, label_of
from calc.r83 import assessment as common
from calc.r83.assessment import Assessment, point
from calc.schema import Model, Problem, absent, choice, flag, number, refuse, report
from calc.texts import R83
from calc.verdict import Stage, compare, listed, log_of_test, missing_results

USEFUL_LIFE_KM = R83Edition.useful_life_km.value
CLAUSE = R83("Annex 9, 7")
_METHODS = {"whole_vehicle": "Whole vehicle test", "bench": "Bench ageing test"}
_KINDS = {"multiplicative": "Multiplicative", "additive": "Additive, at the manufacturer's request"}
_SINGLE = "value_mg_km"

Method = Annotated[Literal["whole_vehicle", "bench"], choice("Durability test", _METHODS, "R83, Annex 9, 1.")]
Odometer = Annotated[
    float,
    number(
        "Distance on the system",
        "km",
        "0 at the start. After bench ageing, the distance that it stands for. R83, Annex 9, 7.",
        ge=0,
        le=1e6,
    ),
]


class DurabilityReadings(Model):
    odometer_km: Odometer
    co_mg_km: Co | None = None
    thc_mg_km: Thc | None = None
    nmhc_mg_km: Nmhc | None = None
    nox_mg_km: Nox | None = None
    pm_mg_km: Pm | None = None
    pn_per_km: Pn | None = None
    bench_aged: Annotated[bool, flag("Run after bench ageing", "R83, Annex 9, 2.3.1.7 and 2.3.2.6.")] = False
    regenerated: Annotated[bool, flag("A regeneration occurred", "The test is left out. R83, Annex 9, 7.")] = False


class Measurement(Model):
    odometer_km: Odometer
    value_mg_km: Annotated[float, number("Emission", "mg/km", ge=0, le=1e6)]


class Programme(Model):
    new_at_start: Annotated[bool, point("Engine and pollution controls were new", "Annex 9, 3.1")] | None = None
    commercial_fuel: Annotated[bool, point("Aged on a suitable commercial fuel", "Annex 9, 4")] | None = None
    maintained: Annotated[bool, point("Maintained as the manufacturer recommends", "Annex 9, 5")] | None = None
    cycle_followed: Annotated[bool, point("The road or bench cycle was followed", "Annex 9, 2 and 6")] | None = None
    hybrid_rules: Annotated[bool, point("Not a hybrid, or run as a hybrid must be", "Annex 14, 7")] | None = None


class DurabilityInput(Model):
    """Either `limits` and `tests`, or `limit_mg_km` and `measurements` for one pollutant of a whole vehicle."""

    method: Method = "whole_vehicle"
    kind: Annotated[Literal["multiplicative", "additive"], choice("Factors", _KINDS, "R83, Annex 9, 7.")] = (
        "multiplicative"
    )
    keep_negative_offsets: Annotated[
        bool, flag("Keep an additive factor below zero", "Otherwise it counts as zero. The text is silent.")
    ] = False
    programme: Annotated[Programme, Field(title="The ageing")] = Programme()
    limits: Annotated[Pollutants | None, Field(title="Limits of Table 1")] = None
    tests: Annotated[list[DurabilityReadings], Field(min_length=1, max_length=200)] | None = None
    limit_mg_km: Annotated[float, number("Limit", "mg/km", gt=0, le=1e6)] | None = None
    measurements: Annotated[list[Measurement], Field(min_length=1, max_length=200)] | None = None

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        wanted, other = ("limits", "tests"), ("limit_mg_km", "measurements")
        if self.measurements:
            wanted, other = other, wanted
        report(
            [absent(name) for name in wanted if getattr(self, name) is None]
            + [Problem((name,), f"Does not go with {wanted[1]}.") for name in other if getattr(self, name) is not None]
        )
        if self.measurements and self.method == "bench":
            report([Problem(("method",), "Bench ageing needs limits and tests.")])
        if self.limits and self.tests:
            if not self.limits.given():
                report([absent("limits", message="Give at least one limit.")])
            names = dict.fromkeys(part for name in self.limits.given() for part in _parts(name))
            report(p for p in missing_results(self.tests, names) if not self.tests[int(p.path[1])].regenerated)
            report(
                Problem(("tests", index, "bench_aged"), "A whole vehicle test has no bench ageing.")
                for index, test in enumerate(self.tests)
                if test.bench_aged and self.method != "bench"
            )
        return self


class DurabilityResult(Assessment):
    """`factors` exist only if the data are acceptable. `factor` or `offset` answers `measurements`."""

    factors: DeteriorationFactors | None = None
    factor: float | None = None
    offset: float | None = None


class _Point(NamedTuple):
    distance: Figure
    values: Figures
    aged: bool


def calculate(data: DurabilityInput) -> DurabilityResult:
    log = Log()
    stated = data.limits.given() if data.limits else {_SINGLE: data.limit_mg_km or 0}
    own = log.within("limit", "Limit")
    limits = {name: own.given(name, *_quantity(name), value, RULE_SET) for name, value in stated.items()}
    points, notes = _points(log, data, limits)
    used = len(data.tests or data.measurements or ())
    checks = list(common.answers(data.programme).values())
    still_open = _bench_schedule(points) if data.method == "bench" else _road_schedule(points)
    if missed := common.labels(checks, "not_met"):
        still_open = [f"Repeat the ageing: it misses {listed(missed)}."]
    if unknown := common.labels(checks, "not_recorded"):
        notes.append(f"The ageing leaves {len(unknown)} of its conditions unrecorded.")
    if still_open:
        outcome, sentence = common.conclusion([], still_open)
        return DurabilityResult(
            outcome=outcome, tests_used=used, next_step=sentence, checks=checks, notes=notes, derivation=log.steps
        )
    points = [p for p in points if p.distance > 0]
    lines = {name: _line(log.within(name, _quantity(name)[0]), name, points) for name in limits}
    stages = [_acceptance(log, name, limit, *lines[name], points) for name, limit in limits.items()]
    outcome, sentence = common.conclusion(common.unmet(stages))
    kind = "offset" if data.kind == "additive" else "factor"
    found: dict[str, object] = {}
    if data.measurements:
        found[kind] = float(_factor(log, data, _SINGLE, *lines[_SINGLE]))
    elif outcome == "complete":
        found["factors"] = {name: {kind: float(_factor(log, data, name, *line))} for name, line in lines.items()}
    verdict = {"outcome": outcome, "tests_used": used, "next_step": sentence, "stages": stages, "notes": notes}
    return DurabilityResult.model_validate({**verdict, **found, "checks": checks, "derivation": log.steps})


def _parts(name: str) -> tuple[str, ...]:
    return ("thc_mg_km", "nox_mg_km") if name == "thc_nox_mg_km" else (name,)


def _quantity(name: str) -> tuple[str, str]:
    return QUANTITIES.get(name, ("Emission", "mg/km"))


def _points(log: Log, data: DurabilityInput, limits: Figures) -> tuple[list[_Point], list[str]]:
    points, notes = [], []
    tests: Sequence[DurabilityReadings | Measurement] = data.tests or data.measurements or []
    for count, test in enumerate(tests, 1):
        if isinstance(test, DurabilityReadings) and test.regenerated:
            notes.append(f"Test {count} is left out, because a regeneration occurred.")
            continue
        own = log_of_test(log, count)
        read = own.given("odometer_km", "Distance", "km", test.odometer_km, MEASURED)
        values = {}
        for name in limits:
            parts = [own.given(part, *_quantity(part), getattr(test, part), MEASURED) for part in _parts(name)]
            values[name] = parts[0]
            if len(parts) > 1:
                values[name] = own.step(name, *_quantity(name), total(parts), "M1 + M2", CLAUSE, **numbered("M", parts))
            if values[name] > limits[name]:
                notes.append(f"Test {count} is above the limit for {_quantity(name)[0]}. The line decides.")
        aged = isinstance(test, DurabilityReadings) and test.bench_aged
        points.append(_Point(own.rounded("distance", "Distance, rounded", read, 0, CLAUSE), values, aged))
    return points, notes


def _end_km() -> int:
    """From this distance on, a test counts as that at the end of the useful life."""
    edition = in_force(R83Edition)
    return edition.useful_life_km.value - edition.ageing_test_tolerance_km.value


def _road_schedule(points: Sequence[_Point]) -> list[str]:
    edition = in_force(R83Edition)
    interval_km, tolerance_km = edition.ageing_test_interval_km.value, edition.ageing_test_tolerance_km.value
    distances, still_open = sorted({int(p.distance) for p in points}), []
    if 0 not in distances:
        still_open.append("Record the test at 0 km.")
    for low, high in pairwise(distances):
        mark = int(round_to(exact(low) / interval_km, 0)) * interval_km
        on_marks = max(abs(low - mark), abs(high - mark - interval_km)) <= tolerance_km
        if high - low > interval_km + tolerance_km and not on_marks:
            still_open.append(f"A test is missing between {low:,} and {high:,} km.")
    if distances and distances[-1] < _end_km():
        due = min(distances[-1] + interval_km, edition.useful_life_km.value)
        still_open.append(f"Go on ageing the vehicle, and run the next test by {due:,} km.")
    return still_open


def _bench_schedule(points: Sequence[_Point]) -> list[str]:
    life_km, end_km = in_force(R83Edition).useful_life_km.value, _end_km()
    counts: Mapping[str, int] = {
        "before bench ageing, at more than 0 km": sum(not p.aged and 0 < p.distance < end_km for p in points),
        f"after bench ageing to {life_km:,} km": sum(p.aged and p.distance >= end_km for p in points),
    }
    return [
        f"Record {('two Type I tests', 'one more Type I test')[count]} {when}."
        for when, count in counts.items()
        if count < 2
    ]


def _line(log: Log, name: str, points: Sequence[_Point]) -> tuple[Figure, Figure]:
    """The least squares line, at its start and at the end of the useful life."""
    xs, ys = [p.distance for p in points], [p.values[name] for p in points]
    unit, terms = ys[0].unit, numbered("d", xs) | numbered("M", ys)
    x_mean, y_mean = log.mean("mean_km", "mean distance", xs, CLAUSE), log.mean("mean", "mean result", ys, CLAUSE)
    value = mean([(x - x_mean) * (y - y_mean) for x, y in zip(xs, ys, strict=True)])
    value /= mean([(x - x_mean) ** 2 for x in xs])
    formula, means = "Σ (d − d_mean) × (M − M_mean) / Σ (d − d_mean)²", {"d_mean": x_mean, "M_mean": y_mean}
    slope = log.step("slope", "slope", f"{unit} per km", value, formula, CLAUSE, **means, **terms)

    def at(km: int) -> Figure:
        value, formula = y_mean + slope * (km - x_mean), f"M_mean + b × ({km} − d_mean)"
        return log.step(f"at_{km}", f"line at {km:,} km", unit, value, formula, CLAUSE, b=slope, **means)

    edition = in_force(R83Edition)
    return at(edition.ageing_line_starts_km.value), at(edition.useful_life_km.value)


def _acceptance(log: Log, name: str, limit: Figure, start: Figure, end: Figure, points: Sequence[_Point]) -> Stage:
    edition, label = in_force(R83Edition), _quantity(name)[0]
    start_km, life_km = edition.ageing_line_starts_km.value, edition.useful_life_km.value
    criteria = [compare(log, f"{name}.end", end, "≤", limit, "limit", CLAUSE, f"{label}, line at {life_km:,} km")]
    if start > limit >= end:
        reach = max(min(abs(int(p.distance) - life_km) for p in points), edition.ageing_test_tolerance_km.value)
        last = max(p.values[name] for p in points if abs(p.distance - life_km) <= reach)
        what = f"{label}, result at {life_km:,} km, as the line falls through the limit"
        criteria.append(compare(log, f"{name}.last", last, "<", limit, "limit", CLAUSE, what))
    else:
        criteria.append(
            compare(log, f"{name}.start", start, "≤", limit, "limit", CLAUSE, f"{label}, line at {start_km:,} km")
        )
    return Stage(title=f"{label}: the data are acceptable if all is met", clause=CLAUSE, criteria=criteria)


def final_label(name: str) -> str:
    return f"{label_of(name)}, deterioration factor" if name in QUANTITIES else "Deterioration factor"


def _factor(log: Log, data: DurabilityInput, name: str, start: Figure, end: Figure) -> Figure:
    key, label, line = f"final.{name}", final_label(name), {"Mi2": end, "Mi1": start}
    if data.kind == "additive":
        keep = data.keep_negative_offsets
        value, formula = (end - start, "Mi2 − Mi1") if keep else (max(end - start, exact(0)), "max(Mi2 − Mi1, 0)")
        if abs(value) > 1e13:
            refuse("tests", message=f"{label} is too large to be a result. Check its inputs.")
        return log.step(key, label, end.unit, value, formula, CLAUSE, **line)
    if start == end == 0:
        return log.step(key, label, "", 1, "1, as the line stays at zero", CLAUSE, **line)
    if start <= 0 or end > 100 * start:
        line_at = f"the line at {in_force(R83Edition).ageing_line_starts_km.value:,} km"
        refuse("kind", message=f"{label}: {line_at} is too low to divide by. Use additive factors.")
    ratio = log.step(f"{name}.ratio", f"{label}, unrounded", "", end / start, "Mi2 / Mi1", CLAUSE, **line)
    rounded = log.rounded(f"{name}.rounded", f"{label}, rounded", ratio, 3, CLAUSE)
    return log.step(key, label, "", max(rounded, exact(1)), "max(x, 1)", CLAUSE, x=rounded)
