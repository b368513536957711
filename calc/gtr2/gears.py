"""Shift speeds and the driver's schedule for a two-wheeler with a manual gearbox (Annex 1, 3.4.5.3)."""

import csv
import math
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import Annotated, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from calc import cycles
from calc.derivation import DECLARED, Derived, Figure, Log
from calc.exact import exact
from calc.gtr2.classes import CLASSES, ClassName, VehicleClass
from calc.gtr2.gear_choice import choose
from calc.gtr2.inertia import ReferenceMass, reference_mass
from calc.schema import Model, Problem, number, refuse, report
from calc.texts import GTR2

_CLAUSE = GTR2("Annex 1, 3.4.5.3.1.1")
_RATIO = "min⁻¹/(km/h)"


class Drivetrain(Model):
    """What the shift speeds need beyond the power and the mass."""

    rated_speed_rpm: Annotated[
        float,
        number(
            "Rated engine speed",
            "min⁻¹",
            "At which it gives its rated power (Annex 1, 3.4.5.3.1.1).",
            ge=1000,
            le=30_000,
        ),
    ]
    idle_speed_rpm: Annotated[float, number("Idling speed", "min⁻¹", ge=100, le=5000)]
    ndv: Annotated[
        list[Annotated[float, number("Gear", ge=1, le=2000)]],
        Field(
            title="Engine speed to vehicle speed",
            description="From first gear up, with semicolons between (Annex 1, 3.4.5.3.1.1).",
            json_schema_extra={"x-unit": _RATIO},
            min_length=2,
            max_length=10,
        ),
    ]

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.idle_speed_rpm >= self.rated_speed_rpm:
            report([Problem(("idle_speed_rpm",), "Must be below the rated engine speed.")])
        if any(higher >= lower for lower, higher in pairwise(self.ndv)):
            report([Problem(("ndv",), "Each gear's ratio must be below that of the gear before.")])
        return self


class ShiftInput(Drivetrain):
    """With `vehicle_class`, the result also has the gears over that class's parts."""

    rated_power_kw: Annotated[float, number("Rated power", "kW", gt=0, le=500)]
    reference_mass_kg: ReferenceMass
    vehicle_class: ClassName | None = None


class ShiftResult(Derived):
    """`downshift_kmh` starts with 2 to 1. `gear_changes` has [second, gear] wherever the gear changes; 0 is neutral."""

    upshift_kmh: list[float]
    downshift_kmh: list[float]
    cruise_upshift_kmh: list[float]
    declutch_rpm: float
    gear_changes: list[tuple[int, int]] | None = None


@dataclass(frozen=True)
class Schedule:
    """One entry a second. `phase` is `part1` to `part3`, and `clutch` is `engaged`, `disengaged` or `slipping`."""

    second: NDArray[np.int64]
    phase: NDArray[np.str_]
    indicator: NDArray[np.str_]
    target_speed_kmh: NDArray[np.float64]
    gear: NDArray[np.int64]
    clutch: NDArray[np.str_]
    engine_speed_rpm: NDArray[np.float64]


class _Shifts(NamedTuple):
    up: list[float]
    down: list[float]
    declutch_rpm: float


def calculate(data: ShiftInput) -> ShiftResult:
    log = Log()
    shifts, changes = _shifts(log, data), None
    if data.vehicle_class:
        gears = schedule(data, CLASSES[data.vehicle_class]).gear.tolist()
        changes = [(second, gear) for second, gear in enumerate(gears) if not second or gear != gears[second - 1]]
    return ShiftResult(
        upshift_kmh=shifts.up,
        downshift_kmh=shifts.down,
        cruise_upshift_kmh=shifts.down,  # Equations 6 to 8 give the same speeds as 3 to 5.
        declutch_rpm=shifts.declutch_rpm,
        gear_changes=changes,
        derivation=log.steps,
    )


def schedule(data: ShiftInput, vehicle_class: VehicleClass) -> Schedule:
    """The class's parts without a break, on the time axis of `calc.cycles.joined`."""
    shifts = _shifts(Log(), data)
    parts = {f"part{n}": part for n, part in enumerate(vehicle_class.parts, 1)}
    speed = cycles.joined(parts).speeds_kmh
    rows = [("part1", "stop"), *((phase, mode) for phase, part in parts.items() for mode in _indicators(part)[1:])]
    phase, mode = np.array(rows).T
    gear = np.array(choose(speed.tolist(), mode.tolist(), shifts.up, shifts.down))
    coupled = np.array([0, *data.ndv])[gear] * speed
    too_slow = (gear > 0) & (mode != "acc") & ((speed < 10) | (coupled < shifts.declutch_rpm))
    pulling_away = (mode == "acc") & (coupled < data.idle_speed_rpm)
    clutch = np.select([too_slow, pulling_away], ["disengaged", "slipping"], "engaged")
    engine = np.where(too_slow, data.idle_speed_rpm, np.maximum(coupled, data.idle_speed_rpm))
    return Schedule(np.arange(len(speed)), phase, mode, speed, gear, clutch, engine)


@cache
def _indicators(part: str) -> tuple[str, ...]:
    """The tables for class 0 have no mark in some seconds at their top speed. Those count as cruising."""
    lines = files(cycles).joinpath(f"{part}.csv").read_text(encoding="utf-8").splitlines()
    return tuple(row["phase_indicator"] or "cruise" for row in csv.DictReader(lines))


def _shifts(log: Log, data: ShiftInput) -> _Shifts:
    power = log.given("rated_power_kw", "Rated power", "kW", data.rated_power_kw, DECLARED)
    mass = reference_mass(log, data.reference_mass_kg)
    rated = log.given("rated_speed_rpm", "Rated engine speed", "min⁻¹", data.rated_speed_rpm, DECLARED)
    idle = log.given("idle_speed_rpm", "Idling speed", "min⁻¹", data.idle_speed_rpm, DECLARED)
    ndv = {n: log.given(f"ndv{n}", f"Ratio of gear {n}", _RATIO, x, DECLARED) for n, x in enumerate(data.ndv, 1)}
    value, formula = 0.5753 * math.exp(-1.9 * power / mass), "0.5753 × exp(−1.9 × P_n / m_ref)"
    k = log.step("normalised", "Normalised upshift speed", "", value, formula, _CLAUSE, P_n=power, m_ref=mass)
    first, higher, declutch = (
        log.step(
            key,
            label,
            "min⁻¹",
            share * (rated - idle) + idle,
            f"{factor} × (s − n_idle) + n_idle",
            _CLAUSE,
            s=rated,
            n_idle=idle,
            **terms,
        )
        for key, label, share, factor, terms in (
            ("first_rpm", "Engine speed for leaving gear 1", k - exact(0.1), "(k − 0.1)", {"k": k}),
            ("higher_rpm", "Engine speed for leaving a higher gear", k, "k", {"k": k}),
            ("declutch_rpm", "Engine speed for declutching", exact(0.03), "0.03", {}),
        )
    )
    if first <= idle:
        refuse("rated_power_kw", message="With this much power for the mass, gear 1 would be left at idling speed.")

    def shift(start: int, end: int, engine: Figure, gear: int) -> float:
        key, label = f"shift_{start}_{end}", f"Shift from gear {start} to {end}"
        return float(log.step(key, label, "km/h", engine / ndv[gear], "n / ndv", _CLAUSE, n=engine, ndv=ndv[gear]))

    up = [shift(n, n + 1, first if n == 1 else higher, n) for n in range(1, len(ndv))]
    down = [shift(n, n - 1, first if n == 3 else higher, n - 2) for n in range(3, len(ndv) + 1)]
    return _Shifts(up, [shift(2, 1, declutch, 2), *down], float(declutch))
