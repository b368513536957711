"""The running resistance of a two-wheeler: by table, or by coast-down on the road (Annex 4, Appendices 4 and 5)."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc.derivation import MEASURED, Figure, Figures, Log, numbered
from calc.exact import exact, mean, plain, root, total
from calc.gtr2.bounds import between
from calc.gtr2.classes import ClassName
from calc.gtr2.inertia import F2_UNIT, Load, ReferenceMass, inertia, misprints, reference_mass, tabled
from calc.law import in_force
from calc.law.gtr2_amendment_4 import Gtr2Edition
from calc.sampler import measured
from calc.schema import Model, Problem, absent, choice, number, report
from calc.texts import GTR2
from calc.verdict import Stage, listed
from calc.wltp.road_load.findings import Judged, bounded

Method = Annotated[
    Literal["table", "coast_down"],
    choice("Source of the running resistance", {"table": "Table", "coast_down": "Coast-down on the road"}),
]
Speed = Annotated[float, number("Specified speed", "km/h", ge=10, le=200)]

# Table A4.App5/1. A class that drives a part at reduced speed may leave out the highest speed.
SPEEDS_KMH = {
    "0-1": (10, 15, 20),
    "0-2": (20, 30, 40),
    "1": (20, 30, 40, 50),
    **dict.fromkeys(("2-1", "2-2"), (20, 40, 60, 80, 100)),
    **dict.fromkeys(("3-1", "3-2"), (20, 40, 60, 80, 100, 120)),
}
_REDUCED = ("2-1", "3-1")
# Table A4.App5/2. From 11 pairs on, t is 2.2.
_T = {4: 3.2, 5: 2.8, 6: 2.6, 7: 2.5, 8: 2.4, 9: 2.3, 10: 2.3}
_T0_K, _P0_KPA = exact(293.15), exact(101.3)


def _clause(passage: str) -> str:
    return GTR2(f"Annex 4, Appendix 5, {passage}")


def half_interval_kmh(speed_kmh: float) -> int:
    """Δv of Table A4.App5/1."""
    return 10 if speed_kmh >= 60 else 5


class Road(Model):
    rider_mass_kg: Annotated[float, number("Mass of the rider", "kg", ge=20, le=200)]
    rider_height_m: Annotated[float, number("Height of the rider", "m", ge=1, le=2.5)]
    slope_pct: Annotated[float, number("Steepest slope", "%", ge=0, le=30)]
    wind_m_s: Annotated[float, number("Highest steady wind", "m/s", ge=0, le=50)]
    gusts_m_s: Annotated[float, number("Highest gust", "m/s", ge=0, le=50)]
    parallel_wind_m_s: Annotated[float, number("Mean wind along the road", "m/s", ge=0, le=50)]
    cross_wind_m_s: Annotated[float, number("Mean wind across the road", "m/s", ge=0, le=50)]
    relative_humidity_pct: Annotated[float, number("Relative humidity", "%", ge=0, le=100)]
    temperature_c: Annotated[float, number("Mean air temperature", "°C", ge=-40, le=60)]
    pressure_kpa: Annotated[float, number("Mean air pressure", "kPa", ge=50, le=120)]
    k0_per_k: (
        Annotated[
            float,
            number("Temperature factor K₀", "1/K", "0.006 unless given (Annex 4, Appendix 5, 6.2.2).", ge=0, le=0.015),
        ]
        | None
    ) = None


class Pair(Model):
    speed_kmh: Speed
    first_s: Annotated[float, number("Time in one direction", "s", ge=0.1, le=1000)]
    second_s: Annotated[float, number("Time in the other direction", "s", ge=0.1, le=1000)]


class ResistanceInput(Model):
    method: Method
    reference_mass_kg: ReferenceMass
    vehicle_class: ClassName | None = None
    road: Annotated[
        Road | None, Field(title="Rider, road and weather", description="Annex 4, Appendix 5, 1 and 2.")
    ] = None
    pairs: Annotated[
        list[Pair] | None,
        Field(
            title="Coast-downs",
            description="Four or more at each speed v, timed from v + Δv down to v − Δv (Annex 4, Table A4.App5/1).",
            max_length=300,
        ),
    ] = None

    @model_validator(mode="after")
    def _suits_the_method(self) -> Self:
        if self.method == "table":
            unused = [name for name in ("road", "pairs") if getattr(self, name)]
            report(Problem((name,), "The table method takes no coast-down.") for name in unused)
            return self
        report(absent(name) for name in ("vehicle_class", "road", "pairs") if not getattr(self, name))
        specified, driven = SPEEDS_KMH[self.vehicle_class or ""], [pair.speed_kmh for pair in self.pairs or ()]
        allowed = f"Class {self.vehicle_class} coasts down at {listed(map(str, specified))} km/h."
        report(Problem(("pairs", n, "speed_kmh"), allowed) for n, speed in enumerate(driven) if speed not in specified)
        needed = specified[:-1] if self.vehicle_class in _REDUCED else specified
        report(
            absent("pairs", message=f"Needs at least four pairs at {plain(speed)} km/h.")
            for speed in sorted({*needed, *driven})
            if driven.count(speed) < 4
        )
        return self


class Coasted(Model):
    """One line of the form of Appendix 10."""

    speed_kmh: float
    pairs: int
    mean_time_s: float
    accuracy_pct: float
    force_n: float
    target_n: float


class ResistanceResult(Judged):
    """`f0` and `f2` are the target: a and b of the table, or the coefficients at standard conditions."""

    inertia_kg: float
    f0: float
    f2: float
    speeds: list[Coasted] = []


def calculate(data: ResistanceInput) -> ResistanceResult:
    log = Log()
    mass = reference_mass(log, data.reference_mass_kg)
    m_i = inertia(log, mass)
    if not (data.road and data.pairs):
        load = tabled(log, m_i)
        return ResistanceResult.of(log, [], misprints(m_i), inertia_kg=m_i, f0=float(load.f0), f2=float(load.f2))
    road = measured(log.within("road", "Road"), data.road)
    logs = {v: log.within(f"v{plain(v)}", f"At {plain(v)} km/h") for v in sorted({p.speed_kmh for p in data.pairs})}
    points = {v: _point(own, mass, [p for p in data.pairs if p.speed_kmh == v]) for v, own in logs.items()}
    load = _corrected(log, _fitted(log, list(points.values())), road)
    edition = in_force(Gtr2Edition)
    most, clause = edition.road_accuracy_pct.value, edition.clause(edition.road_accuracy_pct)
    accuracies = [
        bounded(logs[v], "accuracy", f"Statistical accuracy at {plain(v)} km/h", x["accuracy_pct"], "≤", most, clause)
        for v, x in points.items()
    ]
    stages = [_conditions(log, road), Stage(title="Statistical accuracy", clause=clause, criteria=accuracies)]
    speeds = [
        {**x, "pairs": int(x["pairs"]), "target_n": load.at(logs[v], x["speed_kmh"], _clause("6.3"))}
        for v, x in points.items()
    ]
    notes = [f"{name} is not positive. Check the times." for name, x in load._asdict().items() if x <= 0]
    return ResistanceResult.of(log, stages, notes, inertia_kg=m_i, f0=float(load.f0), f2=float(load.f2), speeds=speeds)


def _point(log: Log, mass: Figure, pairs: Sequence[Pair]) -> Figures:
    speed = log.given("speed_kmh", "Specified speed", "km/h", pairs[0].speed_kmh, _clause("4.1"))
    half = log.given("half_interval", "Δv", "km/h", half_interval_kmh(pairs[0].speed_kmh), _clause("4.1"))
    times = []
    for index, pair in enumerate(pairs, 1):
        own = log.within(f"pair{index}", f"pair {index}")
        x = measured(own, pair)
        times.append(own.mean("time_s", "Mean of both directions", [x["first_s"], x["second_s"]], _clause("5.6")))
    time, clause = log.mean("mean_time_s", "Mean coast-down time", times, _clause("5.7")), _clause("5.8")
    n = log.given("pairs", "Number of pairs", "", len(times), MEASURED)
    t = log.given("t", "Coefficient t", "", _T.get(len(times), 2.2), _clause("Table A4.App5/2"))
    variance = total([(each - time) ** 2 for each in times]) / (n - 1)
    terms = {**numbered("Δt", times), "Δt": time, "n": n}
    s = log.step("deviation", "Standard deviation", "s", root(variance), "√(Σ (Δt_i − Δt)² / (n − 1))", clause, **terms)
    value, terms = t * root(variance / n) * 100 / time, {"t": t, "s": s, "n": n, "Δt": time}
    accuracy = log.step("accuracy_pct", "Statistical accuracy", "%", value, "t × s / √n × 100 / Δt", clause, **terms)
    value, terms = mass * 2 * half / (exact(3.6) * time), {"m_ref": mass, "Δv": half, "Δt": time}
    force = log.step("force_n", "Running resistance", "N", value, "m_ref × 2Δv / (3.6 × Δt)", _clause("6.1.1"), **terms)
    return {"speed_kmh": speed, "pairs": n, "mean_time_s": time, "accuracy_pct": accuracy, "force_n": force}


def _fitted(log: Log, points: Sequence[Figures]) -> Load:
    speeds, forces = [x["speed_kmh"] for x in points], [x["force_n"] for x in points]
    centre = mean([v * v for v in speeds])
    offsets = [v * v - centre for v in speeds]
    slope = total([x * y for x, y in zip(offsets, forces, strict=True)]) / total([x * x for x in offsets])
    how, terms = ("least squares of F = f0 + f2 × v²", _clause("6.2.1")), numbered("v", speeds) | numbered("F", forces)
    return Load(
        log.step("fitted.f0", "f0 as measured", "N", mean(forces) - slope * centre, *how, **terms),
        log.step("fitted.f2", "f2 as measured", F2_UNIT, slope, *how, **terms),
    )


def _corrected(log: Log, load: Load, road: Figures) -> Load:
    clause, t, p = _clause("6.2.2"), road["temperature_c"], road["pressure_kpa"]
    k0 = road["k0_per_k"] if "k0_per_k" in road else log.given("k0", "Temperature factor K₀", "1/K", 0.006, clause)
    rolling, drag = load.f0 * (1 + k0 * (t - 20)), load.f2 / _relative_density(road)
    formula = "f2 × (T + 273.15) / 293.15 × 101.3 / p"
    return Load(
        log.step("f0", "f0, corrected", "N", rolling, "f0 × (1 + K0 × (T − 20))", clause, f0=load.f0, K0=k0, T=t),
        log.step("f2", "f2, corrected", F2_UNIT, drag, formula, clause, f2=load.f2, T=t, p=p),
    )


def _relative_density(road: Figures) -> Fraction:
    return road["pressure_kpa"] / _P0_KPA * _T0_K / (road["temperature_c"] + exact(273.15))


def _conditions(log: Log, road: Figures) -> Stage:
    edition, criteria = in_force(Gtr2Edition), []
    ranges = {
        "rider_mass_kg": edition.rider_mass_kg,
        "rider_height_m": edition.rider_height_m,
        "slope_pct": edition.road_slope_pct,
        "wind_m_s": edition.road_wind_m_s,
        "gusts_m_s": edition.road_gusts_m_s,
        "parallel_wind_m_s": edition.road_parallel_wind_m_s,
        "cross_wind_m_s": edition.road_cross_wind_m_s,
        "relative_humidity_pct": edition.road_relative_humidity_pct,
        "temperature_c": edition.road_temperature_c,
    }
    for name, bounds in ranges.items():
        label = Road.model_fields[name].title or name
        criteria += between(log, name, label, road[name], *bounds.value, edition.clause(bounds))
    value, formula = exact(0.9197) * _relative_density(road), "0.9197 × p / 101.3 × 293.15 / (T + 273.15)"
    terms = {"p": road["pressure_kpa"], "T": road["temperature_c"]}
    density = log.step("air_density", "Relative air density", "", value, formula, _clause("2.6"), **terms)
    most = edition.road_air_density_within_pct
    label, clause = "Deviation of the air density", edition.clause(most)
    value = 100 * abs(density / exact(0.9197) - 1)
    deviation = log.step("air_density_pct", label, "%", value, "100 × |d / 0.9197 − 1|", clause, d=density)
    criteria.append(bounded(log, "air_density_pct", label, deviation, "≤", most.value, clause))
    return Stage(title="Rider, road and weather", clause=_clause("1 and 2"), criteria=criteria)
