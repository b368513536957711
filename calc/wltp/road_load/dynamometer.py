"""The load setting of the chassis dynamometer against its target (Annex B4, 8)."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from calc.derivation import DECLARED, MEASURED, Figure, Log, numbered
from calc.exact import mean
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import Model, Problem, absent, choice, number, report
from calc.texts import R154_ANNEX_B4
from calc.verdict import Stage, compare
from calc.wltp.road_load import curves, precision
from calc.wltp.road_load.coast_down import INTERVAL, Seconds
from calc.wltp.road_load.curves import Curve, DynamicRadius, Formula, Point, RoadLoad, RunningResistance
from calc.wltp.road_load.findings import Judged, bounded
from calc.wltp.road_load.road import K0, Celsius, rolling_factor
from calc.wltp.road_load.torques import Measurement, Series
from calc.wltp.road_load.vehicle import (
    ReferenceSpeed,
    Vehicle,
    at_speed,
    coasting_force,
    declared_test_mass,
    reference_speed,
    rotating_mass,
)

Run = Annotated[int, number("Run", "", "Numbered from 1 in the order driven.", ge=1, le=30)]
_ABC = ("A", "B", "C")


class SettingRow(Model):
    """The coefficients to which the dynamometer was set during one run."""

    run: Run
    a: Annotated[float, number("A", "N", ge=-5000, le=5000)]
    b: Annotated[float, number("B", "N/(km/h)", ge=-50, le=50)]
    c: Annotated[float, number("C", "N/(km/h)²", ge=-1, le=1)]


class TimeRow(Model):
    run: Run
    speed_kmh: ReferenceSpeed
    time_s: Annotated[Seconds, number("Coast-down time", "s", INTERVAL)]


class DynamometerTorqueRow(Measurement):
    run: Run


class DynamometerInput(Vehicle):
    method: Annotated[
        Literal["fixed_run", "iterative", "torque_meter"],
        choice(
            "Method",
            {
                "fixed_run": "Coast-down, fixed run",
                "iterative": "Coast-down, iterative",
                "torque_meter": "Torque meter",
            },
            "The iterative method needs a vehicle that accelerates under its own power (Annex B4, 8.1.3.4).",
        ),
    ]
    road_load: Annotated[RoadLoad | None, Field(title="Target road load", description="For a coast-down.")] = None
    running_resistance: Annotated[
        RunningResistance | None, Field(title="Target running resistance", description="For the torque meter method.")
    ] = None
    dynamic_radius_m: DynamicRadius | None = None
    cell_temperature_c: (
        Annotated[Celsius, number("Test cell temperature", "°C", "Only if the torques are to be corrected to 20 °C.")]
        | None
    ) = None
    k0_per_c: K0 | None = None
    settings: Annotated[list[SettingRow], Field(title="Setting during each run", min_length=1, max_length=30)]
    times: Annotated[
        list[TimeRow],
        Field(
            title="Coast-down times",
            description="With the torque meter method, a coast-down at the last run's setting gives f0, f1 and f2.",
            max_length=360,
        ),
    ] = []
    torques: Annotated[list[DynamometerTorqueRow], Field(title="Torque measurements", max_length=1000)] = []

    @model_validator(mode="after")
    def _fits_its_method(self) -> Self:
        report(self._method_problems())
        report(self._run_problems())
        return self

    def _method_problems(self) -> Iterable[Problem]:
        torque = ("running_resistance", "dynamic_radius_m", "torques")
        needed, unused = (
            (torque, ("road_load",))
            if self.method == "torque_meter"
            else (("road_load", "times"), (*torque, "cell_temperature_c", "k0_per_c"))
        )
        filled = {name for name, value in self.given().items() if value != []}
        yield from (absent(name) for name in needed if name not in filled)
        yield from (Problem((name,), "The method does not use this.") for name in unused if name in filled)
        if self.method == "torque_meter" and self.k0_per_c is not None and self.cell_temperature_c is None:
            yield absent("cell_temperature_c", message="K0 needs this temperature.")
        if sorted(row.run for row in self.settings) != list(range(1, len(self.settings) + 1)):
            yield Problem(("settings",), "Give one setting for each run, numbered from 1.")
        if self.method == "fixed_run" and len(self.settings) != 4:
            yield Problem(("settings",), "The fixed run method has four coast-downs (Annex B4, 8.1.3.4.1.1).")

    def _run_problems(self) -> Iterable[Problem]:
        runs = list(range(1, len(self.settings) + 1))
        if self.method != "torque_meter":
            yield from self._row_problems("times", self.times, runs)
        else:
            yield from self._row_problems("torques", self.torques, runs)
            yield from self._row_problems("times", self.times, runs[-1:] if self.times else [])
            for run in runs:
                yield from precision.too_many("torques", (row.speed_kmh for row in self.torques if row.run == run))
        for (run, speed), count in Counter((row.run, row.speed_kmh) for row in self.times).items():
            if count > 1:
                yield Problem(("times",), f"Run {run} has more than one time at {speed} km/h.")

    def _row_problems(
        self, field: str, rows: Sequence[TimeRow | DynamometerTorqueRow], runs: Sequence[int]
    ) -> Iterable[Problem]:
        for index, row in enumerate(rows):
            if row.run not in runs:
                why = "has no setting" if row.run > runs[-1] else "is not the last, whose setting is the final one"
                yield Problem((field, index, "run"), f"Run {row.run} {why}.")
        for run in runs:
            speeds = {index: row.speed_kmh for index, row in enumerate(rows) if row.run == run}
            yield from self.speed_problems(field, speeds, f" of run {run}")


class Setting(Model):
    """In N, N/(km/h) and N/(km/h)². The text does not round them."""

    a: float
    b: float
    c: float


class DynamometerResult(Judged):
    setting: Setting | None = None
    """The setting for the test, once it is valid."""
    adjusted: list[Setting]
    """For each run, the setting that would remove its error."""
    errors_n: list[dict[str, float]]
    """For each run, the simulated less the target load, by reference speed."""
    f0: float | None = None
    f1: float | None = None
    f2: float | None = None


class _Run(NamedTuple):
    number: int
    log: Log
    setting: Curve
    simulated: Curve
    errors: dict[int, Figure]
    adjusted: Curve
    stages: list[Stage]


def _setting(curve: Curve) -> Setting:
    return Setting(**curves.by_name("abc", curve))


def calculate(data: DynamometerInput) -> DynamometerResult:
    log = Log()
    bench = _Bench(log, data)
    runs = [bench.run(row) for row in sorted(data.settings, key=lambda row: row.run)]
    final, road_load, notes = runs[-1].setting, {}, []
    if data.method == "fixed_run":
        final, stages = _fixed_run(log, bench.target, runs[1:]), []
        notes.append("The fixed run method has no tolerance (Annex B4, 8.1.3.4.1).")
    elif data.method == "iterative":
        clause = R154_ANNEX_B4("8.1.3.4.2")
        count = log.given("coast_downs", "Number of coast-downs", "runs", len(runs), MEASURED)
        enough = bounded(log, "coast_downs", "Number of coast-downs", count, "≥", 2, clause)
        stages = [Stage(title="Two consecutive coast-downs", clause=clause, criteria=[enough])]
        stages += [_tolerance(run, clause) for run in runs[-2:]]
    else:
        stages = [*runs[-1].stages, _tolerance(runs[-1], R154_ANNEX_B4("8.2.3.2"))]
    valid = all(stage.met for stage in stages)
    if data.method == "torque_meter" and data.times and valid:
        inner = log.within("coast_down", "Coast-down")
        road_load = curves.rounded(log, bench.coast_down(inner, len(runs), curves.FORCE, "8.2.4.3", "8.2.4.4"))
    return DynamometerResult.of(
        log,
        stages,
        notes,
        setting=_setting(final) if valid else None,
        adjusted=[_setting(run.adjusted) for run in runs],
        errors_n=[{str(speed): float(error) for speed, error in run.errors.items()} for run in runs],
        **road_load,
    )


class _Bench:
    """The vehicle on the dynamometer. It has a `radius` if its loads are torques."""

    def __init__(self, log: Log, data: DynamometerInput) -> None:
        self._log, self._data = log, data
        self._mass, self._rotating = declared_test_mass(log, data), rotating_mass(log, data)
        self._radius = None
        if data.dynamic_radius_m is not None:
            self._radius = log.given("dynamic_radius_m", "Dynamic tyre radius", "m", data.dynamic_radius_m, MEASURED)
        target = data.road_load or data.running_resistance
        assert target
        values, unit = target.given(), "N" if data.road_load else "Nm"
        self.target = curves.given(log.within("target", "Target"), list(values), unit, list(values.values()), DECLARED)

    def run(self, row: SettingRow) -> _Run:
        log = self._log.within(f"run{row.run}", f"Run {row.run}")
        setting = curves.given(log.within("setting", "Setting"), _ABC, "N", (row.a, row.b, row.c), MEASURED)
        if self._radius is None:
            simulated, stages = self.coast_down(log, row.run, _ABC, "8.1.3.2", "8.1.3.3"), list[Stage]()
        else:
            simulated, stages = self._torques(log, row.run, self._radius)
        errors = {speed: self._error(log, speed, simulated) for speed in self._data.reference_speeds}
        return _Run(row.run, log, setting, simulated, errors, self._adjusted(log, setting, simulated), stages)

    def coast_down(self, log: Log, run: int, names: Sequence[str], force_clause: str, fit_clause: str) -> Curve:
        points = []
        for row in sorted((row for row in self._data.times if row.run == run), key=lambda row: row.speed_kmh):
            here = at_speed(log, row.speed_kmh)
            time = here.given("time_s", "Coast-down time", "s", row.time_s, MEASURED)
            force = coasting_force(here, self._mass, self._rotating, time, R154_ANNEX_B4(force_clause))
            points.append(Point(reference_speed(self._log, row.speed_kmh), force))
        return curves.fit(log.within("simulated", "Simulated"), names, points, R154_ANNEX_B4(fit_clause))

    def _torques(self, log: Log, run: int, radius: Figure) -> tuple[Curve, list[Stage]]:
        series, clause = Series(log, "torques", self._mass, self._rotating, radius), R154_ANNEX_B4("8.2.3.2")
        points = []
        for speed in self._data.reference_speeds:
            rows = [row for row in self._data.torques if (row.run, row.speed_kmh) == (run, speed)]
            repetitions = [
                series.point(at_speed(log, speed).within(f"m{n}", f"Measurement {n}"), row, f"no. {n} at {speed} km/h")
                for n, row in enumerate(rows, 1)
            ]
            points.append(series.at(speed, repetitions, "measurements"))
        curve = curves.fit(log.within("simulated", "Simulated"), curves.TORQUE, points, clause)
        if (celsius := self._data.cell_temperature_c) is None:
            return curve, series.stages()
        temperature = self._log.given("cell_temperature_c", "Test cell temperature", "°C", celsius, MEASURED)
        kt = rolling_factor(self._log, self._data.k0_per_c, temperature)
        formulas = [Formula(c * kt, "c × K_T", {"c": c, "K_T": kt}) for c in curve[:2]]
        formulas.append(Formula(curve[2], "c", {"c": curve[2]}))
        inner = log.within("corrected", "Simulated at 20 °C")
        return curves.derive(inner, curves.TORQUE, "Nm", clause, formulas.__getitem__), series.stages()

    def _error(self, log: Log, speed: int, simulated: Curve) -> Figure:
        clause = R154_ANNEX_B4("8.1.3" if self._radius is None else "8.2.3")
        v, here = reference_speed(self._log, speed), at_speed(log, speed)
        wanted = curves.load_at(at_speed(self._log, speed), "target", "Target load", self.target, v, clause)
        found = curves.load_at(here, "simulated", "Simulated load", simulated, v, clause)
        if (r := self._radius) is None:
            return here.step("error_n", "Error", "N", found - wanted, "F_s − F_t", clause, F_s=found, F_t=wanted)
        return here.step(
            "error_n", "Error", "N", (found - wanted) / r, "(C_s − C_t) / r", clause, C_s=found, C_t=wanted, r=r
        )

    def _adjusted(self, log: Log, setting: Curve, simulated: Curve) -> Curve:
        def formula_of(order: int) -> Formula:
            d, t, s = setting[order], self.target[order], simulated[order]
            terms = {"set": d, "target": t, "simulated": s}
            if (r := self._radius) is None:
                return Formula(d + t - s, "set + target − simulated", terms)
            return Formula(d + (t - s) / r, "set + (target − simulated) / r", {**terms, "r": r})

        clause = R154_ANNEX_B4("8.1.4" if self._radius is None else "8.2.3.3")
        return curves.derive(log.within("adjusted", "Adjusted setting"), _ABC, "N", clause, formula_of)


def _fixed_run(log: Log, target: Curve, runs: Sequence[_Run]) -> Curve:
    def formula_of(order: int) -> Formula:
        simulated, settings = [run.simulated[order] for run in runs], [run.setting[order] for run in runs]
        return Formula(
            target[order] - mean(simulated) + mean(settings),
            "target − Σ (simulated − set) / 3, over the last three runs",
            {"target": target[order], **numbered("simulated", simulated), **numbered("set", settings)},
        )

    return curves.derive(log.within("setting", "Final setting"), _ABC, "N", R154_ANNEX_B4("8.1.3.4.1.2"), formula_of)


def _tolerance(run: _Run, clause: str) -> Stage:
    newtons = in_force(WltpEdition).dynamometer_tolerance_n.value
    limit = run.log.given("tolerance_n", "Tolerance", "N", newtons, clause)
    criteria = []
    for speed, error in run.errors.items():
        key, label = f"v{speed}.error_size_n", f"Error of run {run.number} at {speed} km/h"
        size = run.log.step(key, f"Size of the error at {speed} km/h", "N", abs(error), "|x|", clause, x=error)
        criteria.append(compare(run.log, key, size, "≤", limit, f"{newtons} N", clause, label))
    return Stage(title=f"Run {run.number} against the target", clause=clause, criteria=criteria)
