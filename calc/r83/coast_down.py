"""Road load on the track, by coasting down: Annex 4a, Appendix 7, 5.1.1."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc._stated import within
from calc.checks import Check
from calc.derivation import MEASURED, Derived, Figure, Figures, Log, numbered
from calc.exact import exact, total
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.r83.limits import ReferenceMass
from calc.sampler import measured
from calc.schema import Model, Problem, choice, number, report
from calc.texts import R83

_STUDENT = dict(zip(range(4, 16), (3.2, 2.8, 2.6, 2.5, 2.4, 2.3, 2.3, 2.2, 2.2, 2.2, 2.2, 2.2), strict=True))
_SHARES = {
    20: (7.24e-5, 0.82),
    40: (1.59e-4, 0.54),
    60: (1.96e-4, 0.33),
    80: (1.85e-4, 0.23),
    100: (1.63e-4, 0.18),
    120: (1.57e-4, 0.14),
}
_HINT = "R83, Annex 4a, Appendix 7"
_SHARE = f"Of the total resistance. Else that of the table. {_HINT}, 5.1.1.2.8."
_K_R = f"Of the rolling resistance. Another than 0.00864 needs the authority's approval. {_HINT}, 5.1.1.2.8."
_PAIRS = f"One row for each pair of runs, and 4 to 15 pairs at each speed. {_HINT}, 5.1.1.2."
Times = list[Annotated[float, number("Time", "s", ge=0.1, le=1000)]]


def _clause(paragraph: str) -> str:
    return R83(f"Annex 4a, Appendix 7, {paragraph}")


class Runs(Model):
    speed_kmh: Annotated[Literal[20, 40, 60, 80, 100, 120], choice("Speed", {v: f"{v} km/h" for v in _SHARES})]
    out_s: Annotated[Times, Field(title="Times in one direction (s)", min_length=4, max_length=15)]
    back_s: Annotated[Times, Field(title="Times in the other direction (s)", min_length=4, max_length=15)]
    rolling_share: Annotated[float, number("Rolling share of the resistance", "", _SHARE, ge=0, le=1)] | None = None

    @model_validator(mode="after")
    def _paired(self) -> Self:
        if len(self.out_s) != len(self.back_s):
            report([Problem(("back_s",), "Give as many times as in the first direction.")])
        return self


class Pair(Model):
    speed_kmh: Annotated[int, number("Speed", "km/h", "20, 40, 60, 80, 100 or 120.", ge=20, le=120)]
    out_s: Annotated[float, number("Time in one direction", "s", ge=0.1, le=1000)]
    back_s: Annotated[float, number("Time in the other direction", "s", ge=0.1, le=1000)]
    rolling_share: Annotated[float, number("Rolling share of the resistance", "", _SHARE, ge=0, le=1)] | None = None


class CoastDownInput(Model):
    reference_mass_kg: ReferenceMass
    delta_speed_kmh: Annotated[
        float, number("ΔV, to each side of the speed", "km/h", f"{_HINT}, 5.1.1.2.3.", ge=0.5, le=10)
    ]
    temperature_c: Annotated[float, number("Air temperature", "°C", ge=-30, le=60)]
    pressure_kpa: Annotated[float, number("Air pressure", "kPa", ge=50, le=120)]
    wind_m_s: Annotated[float, number("Mean wind speed", "m/s", f"0.7 m above the road. {_HINT}, 3.1.", ge=0, le=50)]
    gust_m_s: Annotated[float, number("Peak wind speed", "m/s", ge=0, le=50)]
    crosswind_m_s: Annotated[float, number("Wind across the road", "m/s", ge=0, le=50)]
    rolling_correction_per_c: Annotated[float, number("Temperature correction factor", "1/°C", _K_R, ge=0, le=0.02)] = (
        8.64e-3
    )
    speeds: Annotated[list[Runs], Field(title="Coast-down times by speed", max_length=6)] = []
    pairs: Annotated[list[Pair], Field(title="Coast-down times", description=_PAIRS, max_length=90)] = []

    def _pairs_at(self, speed_kmh: int) -> list[Pair]:
        return [pair for pair in self.pairs if pair.speed_kmh == speed_kmh]

    @property
    def runs(self) -> list[Runs]:
        """The times by speed, in whichever way they were given."""
        return self.speeds or [
            Runs.model_validate(
                {
                    "speed_kmh": speed,
                    "out_s": [pair.out_s for pair in pairs],
                    "back_s": [pair.back_s for pair in pairs],
                    "rolling_share": next((x.rolling_share for x in pairs if x.rolling_share is not None), None),
                }
            )
            for speed in _SHARES
            if (pairs := self._pairs_at(speed))
        ]

    @model_validator(mode="after")
    def _each_speed_once(self) -> Self:
        if len({runs.speed_kmh for runs in self.speeds}) < len(self.speeds):
            report([Problem(("speeds",), "Give each speed once.")])
        if bool(self.speeds) == bool(self.pairs):
            report([Problem(("pairs",), "Give the times once: in pairs, or by speed.")])
        for speed in dict.fromkeys(pair.speed_kmh for pair in self.pairs):
            pairs = self._pairs_at(speed)
            if speed not in _SHARES or len(pairs) not in _STUDENT:
                report([Problem(("pairs",), f"{speed} km/h: give 4 to 15 pairs, at a multiple of 20 km/h.")])
            if len({pair.rolling_share for pair in pairs} - {None}) > 1:
                report([Problem(("pairs",), f"{speed} km/h: give one rolling share.")])
        return self


class CoastDownResult(Derived):
    """`power_kw` is corrected to 20 °C and 100 kPa, by speed."""

    valid: bool
    power_kw: dict[int, float]
    checks: list[Check]


def calculate(data: CoastDownInput) -> CoastDownResult:
    log = Log()
    power: dict[int, float] = {}
    x = measured(log, data)
    p, t = x["pressure_kpa"], x["temperature_c"]
    value, formula = p / 100 * exact(293.2) / (t + exact(273.2)), "p / 100 × 293.2 / (t + 273.2)"
    x["density"] = log.step(
        "density", "Air density against the reference", "", value, formula, _clause("3.3"), p=p, t=t
    )
    edition = in_force(R83Edition)
    checks = [
        within("Air density against the reference", float(value), "", edition, edition.coast_down_relative_air_density),
        within("Mean wind", data.wind_m_s, "m/s", edition, edition.coast_down_wind_m_s, strict=True),
        within("Peak wind", data.gust_m_s, "m/s", edition, edition.coast_down_peak_wind_m_s, strict=True),
        within("Crosswind", data.crosswind_m_s, "m/s", edition, edition.coast_down_crosswind_m_s, strict=True),
    ]
    for runs in data.runs:
        own = log.within(f"speed{runs.speed_kmh}", f"{runs.speed_kmh} km/h")
        time, accuracy = _time(own, runs)
        label = f"Statistical accuracy at {runs.speed_kmh} km/h"
        checks.append(within(label, float(accuracy), "%", edition, edition.coast_down_accuracy_pct))
        power[runs.speed_kmh] = float(_power(own, runs, x, time))
    valid = all(check.state == "met" for check in checks)
    return CoastDownResult(valid=valid, power_kw=power, checks=checks, derivation=log.steps)


def _time(log: Log, runs: Runs) -> tuple[Figure, Figure]:
    pairs, clause = [], _clause("5.1.1.2.5 and 5.1.1.2.6")
    for n, both in enumerate(zip(runs.out_s, runs.back_s, strict=True), 1):
        times = [log.given(f"pair{n}.t{i}", f"pair {n}, time {i}", "s", t, MEASURED) for i, t in enumerate(both, 1)]
        pairs.append(log.mean(f"pair{n}", f"pair {n}, mean", times, clause))
    time, count = log.mean("time", "mean time", pairs, clause), len(pairs)
    error = math.sqrt(total([(pair - time) ** 2 for pair in pairs]) / (count - 1) / count)
    value, formula = _STUDENT[count] * error * 100 / time, f"{_STUDENT[count]} × s(T_i) / √{count} × 100 / T"
    return time, log.step("accuracy", "accuracy", "%", value, formula, clause, T=time, **numbered("T", pairs))


def _power(log: Log, runs: Runs, x: Figures, time: Figure) -> Figure:
    mass, delta, clause = x["reference_mass_kg"], x["delta_speed_kmh"], _clause("5.1.1.2.7 and 5.1.1.2.8")
    value = mass * runs.speed_kmh * delta / exact(3.6) ** 2 / (500 * time)
    formula = f"M × {runs.speed_kmh} / 3.6 × ΔV / 3.6 / (500 × T)"
    power = log.step("measured_kw", "power measured", "kW", value, formula, clause, M=mass, ΔV=delta, T=time)
    if runs.rolling_share is None:
        a, b = _SHARES[runs.speed_kmh]
        share = log.step("share", "rolling share", "", exact(a) * mass + exact(b), f"{a} × M + {b}", clause, M=mass)
    else:
        share = log.given("share", "rolling share", "", runs.rolling_share, MEASURED)
    k, t, density = x["rolling_correction_per_c"], x["temperature_c"], x["density"]
    value = power * (share * (1 + k * (t - 20)) + (1 - share) / density)
    formula = "P × (R × (1 + K_R × (t − 20)) + (1 − R) / ρ)"
    return log.step(
        "power_kw", "power corrected", "kW", value, formula, clause, P=power, R=share, K_R=k, t=t, ρ=density
    )
