"""A test on the road: its weather and weighings, and the correction to reference conditions (Annex B4, 4.1 and 4.5)."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from calc.derivation import DECLARED, MEASURED, Figure, Log
from calc.exact import exact, mean
from calc.law import Stated, in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.quantities import Quantity
from calc.schema import Model, Problem, absent, flag, number, refuse, report
from calc.texts import R154_ANNEX_B4
from calc.verdict import Comparison, Stage, compare
from calc.wltp.road_load import curves
from calc.wltp.road_load.curves import Curve, Formula, Point
from calc.wltp.road_load.findings import bounded
from calc.wltp.road_load.vehicle import Vehicle, declared_test_mass

Celsius = Annotated[float, Field(ge=-30, le=60)]
Wind = Annotated[float, Field(ge=0, le=50)]
Pair = Annotated[int, number("Pair", "", "The pairs of runs, numbered in the order driven.", ge=1, le=1000)]
RunTemperature = Annotated[
    Celsius, number("Temperature", "°C", "Needed if the temperatures of the test span more than 5 °C.")
]
K0 = Annotated[
    float,
    number("Rolling resistance correction factor, K0", "1/°C", "If approved. Otherwise it is 0.0086.", ge=0, le=0.02),
]

_WEATHER = {
    "temperature_c": Quantity("Mean temperature", "°C"),
    "lowest_temperature_c": Quantity("Lowest temperature", "°C"),
    "highest_temperature_c": Quantity("Highest temperature", "°C"),
    "pressure_kpa": Quantity("Mean atmospheric pressure", "kPa"),
    "highest_wind_m_s": Quantity("Highest wind speed", "m/s"),
    "longest_gust_s": Quantity("Longest time with wind above 8 m/s", "s"),
    "cross_wind_m_s": Quantity("Mean wind across the road", "m/s"),
    "parallel_wind_m_s": Quantity("Mean wind along the road", "m/s"),
    "highest_pair_wind_m_s": Quantity("Highest mean wind speed of a pair of runs", "m/s"),
}


class Weather(Model):
    temperature_c: Annotated[Celsius, number(*_WEATHER["temperature_c"], "During the pairs of runs that count.")]
    lowest_temperature_c: Annotated[Celsius, number(*_WEATHER["lowest_temperature_c"])]
    highest_temperature_c: Annotated[Celsius, number(*_WEATHER["highest_temperature_c"])]
    allow_from_1_c: Annotated[
        bool, flag("Test from 1 °C instead of 5 °C", "The manufacturer's option (Annex B4, 4.1.1.2).")
    ] = False
    pressure_kpa: Annotated[float, number(*_WEATHER["pressure_kpa"], ge=50, le=120)]
    highest_wind_m_s: Annotated[Wind, number(*_WEATHER["highest_wind_m_s"], "Of the moving average over 5 seconds.")]
    longest_gust_s: Annotated[float, number(*_WEATHER["longest_gust_s"], ge=0, le=3600)]
    cross_wind_m_s: Annotated[Wind, number(*_WEATHER["cross_wind_m_s"], "Without its sign.")]
    parallel_wind_m_s: Annotated[
        Wind, number(*_WEATHER["parallel_wind_m_s"], "Without its sign. Of two measuring points, the lower.")
    ]
    waive_wind_correction: Annotated[bool, flag("Waive the wind correction", "Annex B4, 4.5.3.1.")] = False
    highest_pair_wind_m_s: (
        Annotated[Wind, number(*_WEATHER["highest_pair_wind_m_s"], "Needed for the waiver.")] | None
    ) = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        report(self._problems())
        return self

    def _problems(self) -> Iterable[Problem]:
        yield from self.outside(self.temperature_c, "temperature_c")
        for name in ("parallel_wind_m_s", "highest_pair_wind_m_s"):
            if self.given().get(name, 0) > self.highest_wind_m_s:
                yield Problem((name,), "A mean cannot be above the highest wind speed.")
        if self.waive_wind_correction and self.highest_pair_wind_m_s is None:
            yield absent("highest_pair_wind_m_s")
        if self.highest_pair_wind_m_s is not None and self.highest_pair_wind_m_s < self.parallel_wind_m_s:
            yield Problem(("highest_pair_wind_m_s",), "Cannot be below the mean wind along the road.")

    def outside(self, temperature: float, *path: str | int) -> Iterable[Problem]:
        if not self.lowest_temperature_c <= temperature <= self.highest_temperature_c:
            yield Problem(path, "Must lie between the lowest and the highest temperature.")

    @property
    def corrects_each_pair(self) -> bool:
        span = exact(self.highest_temperature_c) - exact(self.lowest_temperature_c)
        return span > exact(in_force(WltpEdition).air_span_k.value)


class RoadTest(Vehicle):
    mass_before_kg: Annotated[
        float, number("Mass before the test", "kg", "With the driver and the equipment.", ge=200, le=10_000)
    ]
    mass_after_kg: Annotated[
        float, number("Mass after the test", "kg", "On the same scale (Annex B4, 4.2.1.6).", ge=200, le=10_000)
    ]
    k0_per_c: K0 | None = None
    matrix_family: Annotated[
        bool, flag("Representative vehicle of a road load matrix family", "Its curve has no linear term.")
    ] = False
    weather: Annotated[Weather, Field(title="Weather")]

    def temperature_problems(self, field: str, temperatures: Mapping[int, float | None]) -> Iterable[Problem]:
        """`temperatures` are those of the rows of `field` that count, by their index."""
        for index, temperature in temperatures.items():
            if temperature is not None:
                yield from self.weather.outside(temperature, field, index, "temperature_c")
        lacking = [index for index, temperature in temperatures.items() if temperature is None]
        if lacking and self.weather.corrects_each_pair:
            span = in_force(WltpEdition).air_span_k.value
            message = (
                f"Each row needs its temperature, since those of the test span more than {span} °C (Annex B4, 4.1.1.2)."
            )
            yield absent(field, lacking[0], "temperature_c", message=message)


class Reading(NamedTuple):
    """One pair of runs at one reference speed."""

    point: Point
    temperatures: Sequence[float | None]


def of_pair(log: Log, pair: int) -> Log:
    return log.within(f"pair{pair}", f"Pair {pair}")


def rolling_factor(log: Log, k0_per_c: float | None, temperature: Figure) -> Figure:
    value, source = (0.0086, R154_ANNEX_B4("4.5.2")) if k0_per_c is None else (k0_per_c, DECLARED)
    k0 = log.given("k0", "Rolling resistance correction factor, K0", "1/°C", value, source)
    factor, formula, clause = 1 + k0 * (temperature - 20), "1 + K0 × (T − 20)", R154_ANNEX_B4("4.5.5")
    return log.step("rolling_factor", "Temperature factor", "", factor, formula, clause, K0=k0, T=temperature)


class Road:
    """The conditions of one test. `names` are those of its coefficients, and `clause` is that of its fit."""

    def __init__(self, log: Log, data: RoadTest, names: Sequence[str], clause: str) -> None:
        self._log, self._data, self._names, self._clause = log, data, names, clause
        self._weather = log.within("weather", "Weather")
        self._test_mass = declared_test_mass(log, data)
        self.mass_before = log.given("mass_before_kg", "Mass before the test", "kg", data.mass_before_kg, MEASURED)
        after = log.given("mass_after_kg", "Mass after the test", "kg", data.mass_after_kg, MEASURED)
        self.mean_mass = log.mean("mean_mass_kg", "Mean mass", [self.mass_before, after], R154_ANNEX_B4("4.2.1.6"))
        self._k1 = log.step(
            "k1",
            "Test mass correction factor, K1",
            "",
            1 - self._test_mass / self.mean_mass,
            "1 − TM / m_av",
            R154_ANNEX_B4("4.5.4"),
            TM=self._test_mass,
            m_av=self.mean_mass,
        )

    def _measured(self, name: str) -> Figure:
        return self._weather.given(name, *_WEATHER[name], getattr(self._data.weather, name), MEASURED)

    def stage(self) -> Stage:
        weather, law = self._data.weather, in_force(WltpEdition)
        coldest = law.coldest_air_on_request_c if weather.allow_from_1_c else law.coldest_air_c
        limits: list[tuple[str, Comparison, Stated[float]]] = [
            ("highest_wind_m_s", "<", law.wind_below_m_s),
            ("longest_gust_s", "≤", law.longest_gust_s),
            ("cross_wind_m_s", "<", law.cross_wind_below_m_s),
            ("lowest_temperature_c", "≥", coldest),
            ("highest_temperature_c", "≤", law.warmest_air_c),
        ]
        if weather.waive_wind_correction:
            limits.append(("highest_pair_wind_m_s", "≤", law.most_uncorrected_wind_m_s))
        criteria = [
            bounded(self._weather, name, _WEATHER[name].label, self._measured(name), sign, x.value, law.clause(x))
            for name, sign, x in limits
        ]
        label, clause = "Mass before the test", R154_ANNEX_B4("4.2.1.6")
        criteria.append(
            compare(self._log, "mass_before_kg", self.mass_before, "≥", self._test_mass, "test mass", clause, label)
        )
        return Stage(title="Conditions of the test", clause=R154_ANNEX_B4("4.1.1 and 4.2.1.6"), criteria=criteria)

    def determine(self, points: Sequence[Point], pairs: Mapping[int, Sequence[Reading]]) -> tuple[Curve, Curve]:
        """The curve as measured and at reference conditions. `pairs` count only if each is corrected by itself."""
        measured = self._fit(self._log, points)
        if not self._data.weather.corrects_each_pair:
            return measured, self._corrected(self._log, measured, self._measured("temperature_c"))
        each = [self._corrected_pair(pair, readings) for pair, readings in pairs.items()]
        log = self._log.within("corrected", "At reference conditions")
        return measured, tuple(
            log.mean(name, name, [curve[order] for curve in each], R154_ANNEX_B4("4.1.1.2"))
            for order, name in enumerate(self._names)
        )

    def _fit(self, log: Log, points: Sequence[Point]) -> Curve:
        log = log.within("measured", "As measured")
        return curves.fit(log, self._names, points, self._clause, linear_term=not self._data.matrix_family)

    def _corrected_pair(self, pair: int, readings: Sequence[Reading]) -> Curve:
        if len(readings) < len(self._data.reference_speeds):
            refuse(
                "runs",
                message=f"Pair {pair} lacks some reference speeds. Each pair needs a whole curve, since the "
                "temperatures span more than 5 °C (Annex B4, 4.1.1.2). Give the parts of a split run one number.",
            )
        log = of_pair(self._log, pair)
        average = mean([exact(t) for reading in readings for t in reading.temperatures if t is not None])
        temperature = log.given("temperature_c", "Mean temperature of its rows", "°C", average, MEASURED)
        return self._corrected(log, self._fit(log, [reading.point for reading in readings]), temperature)

    def _wind_correction(self, log: Log, quadratic: Figure, unit: str) -> Figure:
        if self._data.weather.waive_wind_correction:
            return log.step("w", "Wind correction", unit, 0, "0: waived", R154_ANNEX_B4("4.5.3.1"))
        wind, name = self._measured("parallel_wind_m_s"), self._names[2]
        value, formula = Fraction("3.6") ** 2 * quadratic * wind**2, f"3.6² × {name} × v_w²"
        terms = {name: quadratic, "v_w": wind}
        return log.step("w", "Wind correction", unit, value, formula, R154_ANNEX_B4("4.5.3.1.1"), **terms)

    def _corrected(self, log: Log, curve: Curve, temperature: Figure) -> Curve:
        pressure = self._measured("pressure_kpa")
        k2 = log.step(
            "k2",
            "Air resistance correction factor, K2",
            "",
            (temperature + Fraction("273.15")) / 293 * 100 / pressure,
            "(T + 273.15) / 293 × 100 / P",
            R154_ANNEX_B4("4.5.1"),
            T=temperature,
            P=pressure,
        )
        (a, b, c), (x0, x1, x2), k1 = curve, self._names, self._k1
        w, kt = self._wind_correction(log, c, a.unit), rolling_factor(log, self._data.k0_per_c, temperature)
        formulas = (
            Formula((a * (1 - k1) - w) * kt, f"({x0} × (1 − K1) − w) × K_T", {x0: a, "K1": k1, "w": w, "K_T": kt}),
            Formula(b * kt, f"{x1} × K_T", {x1: b, "K_T": kt}),
            Formula(k2 * c, f"K2 × {x2}", {"K2": k2, x2: c}),
        )
        log = log.within("corrected", "At reference conditions")
        return curves.derive(log, self._names, a.unit, R154_ANNEX_B4("4.5.5"), formulas.__getitem__)
