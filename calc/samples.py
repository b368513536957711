"""Logged signals on a cycle's time: put in order, aligned, checked for gaps, and resampled to 10 Hz."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from calc import cycles
from calc.cycles import Cycle
from calc.schema import refuse

Array = NDArray[np.float64]
HZ = 10
# A driver who fails every tolerance is still within about 3 km/h, and no two unrelated cycles are within 10.
_FOREIGN_KMH = 6.0


def at_10_hz(speeds: Array) -> Array:
    return np.interp(np.arange((len(speeds) - 1) * HZ + 1) / HZ, np.arange(len(speeds)), speeds)


def _largest(values: Array) -> float:
    """By its size, and without empty cells."""
    return float(max(np.fmax.reduce(values, initial=0), -np.fmin.reduce(values, initial=0)))


def _misfit(time: Array, speed: Array, cycle: Cycle) -> float:
    """The root mean square difference in km/h, over the seconds that the log covers."""
    seconds = np.arange(len(cycle.speeds_kmh))
    covered = (seconds >= time[0]) & (seconds <= time[-1])
    errors = np.interp(seconds[covered], time, speed) - cycle.speeds_kmh[covered]
    return float(np.sqrt(np.mean(errors**2))) if len(errors) else np.inf


def _ordered(time: Array, values: Array) -> tuple[Array, Array]:
    """Without empty cells, and with the mean where a time is repeated."""
    if not (known := ~np.isnan(values)).all():
        time, values = time[known], values[known]
    if len(time) < 2:
        refuse(message="The log has no values.")
    steps = np.diff(time)
    if (shortest := steps.min()) < -1:
        back = int(steps.argmin())
        refuse(message=f"The time goes back from {time[back]:g} s to {time[back + 1]:g} s, as if it were reset.")
    if shortest > 0:
        return time, values
    if shortest < 0:
        order = np.argsort(time, kind="stable")
        time, values = time[order], values[order]
    firsts = np.append(True, time[1:] > time[:-1])
    # Repeats are few as a rule, so only they are added to the first sample of their time.
    repeats = np.flatnonzero(~firsts)
    places, means = repeats - 1 - np.arange(len(repeats)), values[firsts].astype(float, copy=False)
    np.add.at(means, places, values[repeats])
    repeated, counts = np.unique(places, return_counts=True)
    means[repeated] /= counts + 1
    return time[firsts], means


def _start(time: Array, speed: Array, cycle: Cycle, tolerated_kmh: float) -> float:
    """The logged time at which the cycle starts. It is 0 unless the log does not fit like that, and does otherwise."""
    as_logged = _misfit(time, speed, cycle)
    target = at_10_hz(cycle.speeds_kmh)
    if as_logged <= tolerated_kmh or not len(target) / HZ - 1 <= time[-1] - time[0] <= 48 * 3600:
        return 0
    logged = np.interp(np.arange(time[0], time[-1] + 1, 1 / HZ), time, speed)
    size = 1 << (len(logged) + len(target)).bit_length()
    products = np.fft.irfft(np.fft.rfft(logged, size) * np.fft.rfft(target, size).conj(), size)[
        : max(1, len(logged) - len(target) + 1)
    ]
    squares = np.concatenate([[0], np.cumsum(np.pad(logged, (0, HZ)) ** 2)])
    errors = squares[len(target) :][: len(products)] - squares[: len(products)] - 2 * products
    nearest = float(time[0] + errors.argmin() / HZ)
    nearby = nearest + np.arange(-10, 11) / 100
    start = float(round(nearby[np.argmin([_misfit(time - each, speed, cycle) for each in nearby])], 3))
    return start if _misfit(time - start, speed, cycle) < min(as_logged / 2, _FOREIGN_KMH) else 0


def guide_among(names: Collection[str]) -> str | None:
    """The signal that shows best where the cycle starts."""
    return next((name for name in ("target_kmh", "speed_kmh") if name in names), None)


def start_of(time: Array, speed: Array, cycle: Cycle, guide: str = "target_kmh") -> float:
    """A logged target says exactly where the cycle starts.

    The driven speed may move the start only if it fits nowhere near, so that a late driver is not put right.
    """
    return _start(time, speed, cycle, 0.5 if guide == "target_kmh" else _FOREIGN_KMH)


@dataclass(frozen=True)
class Samples:
    """Each signal with its own times, in seconds from the start of the cycle. `start_s` is that start in the log."""

    cycle: Cycle
    signals: dict[str, tuple[Array, Array]]
    start_s: float

    @classmethod
    def on(cls, cycle: Cycle, time: Array, values: Mapping[str, Array], start_s: float | None = None) -> Self:
        """Without `start_s`, it is found from the speeds."""
        if max(map(_largest, (time, *values.values()))) > 1e12:
            refuse(message="The log holds a number that is too large to be a reading.")
        signals = {name: _ordered(time, each) for name, each in values.items()}
        guide = guide_among(signals)
        if start_s is None and guide:
            start_s = start_of(*signals[guide], cycle, guide)
        start = start_s or 0
        samples = cls(cycle, {name: (t - start if start else t, x) for name, (t, x) in signals.items()}, start)
        for name in {"target_kmh", "speed_kmh"} & set(signals):
            samples._check_cycle(name)
        for name in signals:
            if name.startswith(("speed", "current", "voltage")):
                samples._check_gaps(name)
        return samples

    def _check_cycle(self, name: str) -> None:
        own, limit = _misfit(*self.signals[name], self.cycle), 0.6 if name == "target_kmh" else _FOREIGN_KMH
        if own < 1.3 and own <= limit:
            return
        misfit, other = min((_misfit(*self.signals[name], cycles.load(each)), each) for each in cycles.names())
        if misfit < min(own / 1.5, _FOREIGN_KMH):
            refuse(message=f"The file is of another cycle: it follows {other}.")
        if own > _FOREIGN_KMH:
            refuse(
                message=f"The file is of another cycle, or its units are wrong: it is {own:.0f} km/h off on average."
            )

    def rate_hz(self, name: str) -> float:
        """The mean rate within the cycle, so that dropped samples count."""
        duration, time = len(self.cycle.speeds_kmh) - 1, self.signals[name][0]
        return round(float(np.count_nonzero((time >= 0) & (time < duration))) / duration, 1)

    def _check_gaps(self, name: str) -> None:
        """Up to one second may be missing between two samples: the longest excursion that is ever tolerated."""
        duration, time = len(self.cycle.speeds_kmh) - 1, self.signals[name][0]
        edges = np.concatenate([[0], np.clip(time, 0, duration), [duration]])
        longest = 1.001 + min(float(np.median(np.diff(time[:2001]))) if len(time) > 1 else 1, 1)
        gaps = np.flatnonzero(np.diff(edges) > longest)
        if len(gaps):
            named = "; ".join(f"from {edges[n]:g} s to {edges[n + 1]:g} s" for n in gaps[:5])
            more = ", and in more places" * (len(gaps) > 5)
            refuse(message=f"The log has no values {named}{more}. The cycle lasts {duration} s.")

    def resampled(self, name: str) -> Array:
        """Linearly, at 10 Hz. A signal that was not logged is zero."""
        count = (len(self.cycle.speeds_kmh) - 1) * HZ + 1
        return np.interp(np.arange(count) / HZ, *self.signals[name]) if name in self.signals else np.zeros(count)

    def charge_ah(self, name: str = "current_a") -> dict[str, float]:
        """The battery's charge balance of each phase, integrated at the logged rate (Annex 6, Appendix 2, 4.1)."""
        return self._hours(*self.signals[name])

    def energy_wh(self, current: str, voltage: str) -> dict[str, float]:
        """The same at the measured voltage (Annex 8, 4.3)."""
        time, amperes = self.signals[current]
        return self._hours(time, amperes * np.interp(time, *self.signals[voltage]))

    def _hours(self, time: Array, signal: Array) -> dict[str, float]:
        balances = {}
        for phase, (start, end) in self.cycle.phases.items():
            points = np.concatenate([[start], time[(time > start) & (time < end)], [end]])
            balances[phase] = round(float(np.trapezoid(np.interp(points, time, signal), points)) / 3600, 6)
        return balances
