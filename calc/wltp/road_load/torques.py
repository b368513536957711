"""Wheel torque at a steady speed, on the road or on the dynamometer (Annex B4, 4.4.2 and 4.4.3)."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Annotated

from calc.derivation import MEASURED, Figure, Log
from calc.exact import exact, plain
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import Model, number, refuse
from calc.texts import R154_ANNEX_B4
from calc.verdict import Criterion, Stage, compare
from calc.wltp.road_load import precision
from calc.wltp.road_load.curves import Point
from calc.wltp.road_load.findings import bounded, telling
from calc.wltp.road_load.vehicle import ReferenceSpeed, at_speed, reference_speed

CURVE = R154_ANNEX_B4("4.4.4")
_DURATION, _SPEED, _MEAN, _PRECISION = map(R154_ANNEX_B4, ("4.4.2.2", "4.4.2.4", "4.4.3.1", "4.4.3.2"))


class Measurement(Model):
    speed_kmh: ReferenceSpeed
    mean_speed_kmh: Annotated[float, number("Mean speed", "km/h", ge=1, le=200)]
    torque_nm: Annotated[
        float, number("Mean torque", "Nm", "Of all driven wheels, before the drift is compensated.", ge=-5000, le=5000)
    ]
    duration_s: Annotated[float, number("Duration", "s", gt=0, le=3600)]
    deviation_kmh: Annotated[
        float, number("Speed deviation", "km/h", "The largest from the mean speed, without its sign.", ge=0, le=50)
    ]
    acceleration_m_s2: Annotated[
        float, number("Mean acceleration", "m/s²", "Up to ±0.005 it may be given as 0 (4.4.3.1).", ge=-1, le=1)
    ]


def mean_point(log: Log, points: Sequence[Point]) -> Point:
    return Point(
        log.mean("mean_speed_kmh", "Mean speed", [point.speed for point in points], CURVE),
        log.mean("resistance_nm", "Running resistance", [point.load for point in points], CURVE),
    )


class Series:
    """The measurements for one curve, and their criteria. `field` is the input that holds them."""

    def __init__(self, log: Log, field: str, mass: Figure, rotating: Figure, radius: Figure) -> None:
        self._log, self._field = log, field
        self._mass, self._rotating, self._radius = mass, rotating, radius
        self._steadiness: list[tuple[Criterion, ...]] = []
        self._precision: list[Criterion] = []

    def point(self, log: Log, row: Measurement, place: str) -> Point:
        """One measurement, compensated for drift. `place` tells a reader which it is."""
        speed = log.given("mean_speed_kmh", "Mean speed", "km/h", row.mean_speed_kmh, MEASURED)
        torque = log.given("torque_nm", "Mean torque", "Nm", row.torque_nm, MEASURED)
        rate = log.given("acceleration_m_s2", "Mean acceleration", "m/s²", row.acceleration_m_s2, MEASURED)
        value = (self._mass + self._rotating) * rate * self._radius
        terms = {"m": self._mass, "m_r": self._rotating, "α": rate, "r": self._radius}
        drift = log.step("drift_nm", "Drift compensation", "Nm", value, "(m + m_r) × α × r", _MEAN, **terms)
        criteria = (*self._speed_criteria(log, row, speed), _drift_criterion(log, torque, drift))
        self._steadiness.append(tuple(each.model_copy(update={"label": f"{each.label}, {place}"}) for each in criteria))
        net = log.step(
            "resistance_nm", "Running resistance", "Nm", torque - drift, "C − C_s", _MEAN, C=torque, C_s=drift
        )
        return Point(speed, net)

    def _speed_criteria(self, log: Log, row: Measurement, speed: Figure) -> tuple[Criterion, ...]:
        v = reference_speed(self._log, row.speed_kmh)
        duration = log.given("duration_s", "Duration", "s", row.duration_s, MEASURED)
        deviation = log.given("deviation_kmh", "Speed deviation", "km/h", row.deviation_kmh, MEASURED)
        law = in_force(WltpEdition)
        narrowest, widest = law.speed_deviation_kmh.value
        tabled = min(max(duration // 5, 1) * exact(narrowest), exact(widest))
        formula = f"{narrowest} for each full 5 s of t, from {narrowest} to {widest}"
        band = log.step("deviation_kmh.limit", "Speed deviation, limit", "km/h", tabled, formula, _SPEED, t=duration)
        label = "Offset from the reference speed"
        offset = log.step("offset_kmh", label, "km/h", abs(speed - v), "|v_m − v|", _SPEED, v_m=speed, v=v)
        kmh, percent = law.speed_offset_kmh.value, law.speed_offset_pct.value
        share = exact(percent) / 100
        value, formula = max(share * v, exact(kmh)), f"max({kmh}; {plain(share)} × v)"
        most = log.step("offset_kmh.limit", f"{label}, limit", "km/h", value, formula, _SPEED, v=v)
        return (
            bounded(log, "duration_s", "Duration", duration, "≥", law.least_torque_duration_s.value, _DURATION),
            compare(log, "deviation_kmh", deviation, "≤", band, "Table A4/6", _SPEED, "Speed deviation"),
            compare(log, "offset_kmh", offset, "≤", most, f"{kmh} km/h or {percent} %", _SPEED, label),
        )

    def at(self, speed: int, repetitions: Sequence[Point], what: str) -> Point:
        """The mean of the repetitions at one reference speed. `what` names them."""
        point = mean_point(at_speed(self._log, speed), repetitions)
        if point.load < Fraction(1, 10):
            refuse(self._field, message=f"There is no running resistance at {speed} km/h. Check the torque's sign.")
        loads = [each.load for each in repetitions]
        self._precision.append(precision.judge(self._log, speed, loads, point.load, what, _PRECISION))
        return point

    def stages(self) -> list[Stage]:
        steadiness = [each for like in zip(*self._steadiness, strict=True) for each in telling(like)]
        return [
            Stage(title="Steadiness of the measurements", clause=R154_ANNEX_B4("4.4.2 and 4.4.3"), criteria=steadiness),
            Stage(title="Measurement precision", clause=_PRECISION, criteria=self._precision),
        ]


def _drift_criterion(log: Log, torque: Figure, drift: Figure) -> Criterion:
    label = "Size of the drift compensation"
    size = log.step("drift_size_nm", label, "Nm", abs(drift), "|C_s|", _MEAN, C_s=drift)
    percent = in_force(WltpEdition).torque_drift_pct.value
    share = exact(percent) / 100
    value, formula = share * abs(torque), f"{plain(share)} × |C|"
    most = log.step("drift_size_nm.limit", f"{label}, limit", "Nm", value, formula, _MEAN, C=torque)
    return compare(log, "drift_size_nm", size, "≤", most, f"{percent} % of the torque", _MEAN, label)
