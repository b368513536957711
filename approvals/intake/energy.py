"""The electric energy and the distance of each phase of each cycle, from a log of a whole test (Annex 8, 4.3)."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np

from approvals.intake import facts, logs, timing, traces
from approvals.intake.channels import CURRENTS, MOST_BATTERIES, PEDALS, SPEED, TARGET, TIME, VOLTAGES
from approvals.intake.grid import Unreadable
from approvals.intake.reading import Choice, Reading
from calc import exemptions
from calc.exact import plain
from calc.samples import HZ, Array, at_10_hz
from calc.wltp.electrified.campaign import Driving
from calc.wltp.electrified.periods import NOMINAL
from calc.wltp.electrified.trace_indices import Trace

__all__ = ["CHANNELS", "MOST_BATTERIES", "Energies", "of", "read"]

_MATCHED_S, _MOST_MISFIT_KMH, _LONGEST_GAP_S = 200, 5, 2
# From these values on, the accelerator is fully pressed.
_FLAT_OUT = {"pedal_pct": 99.5, "full_throttle": 0.5}
CHANNELS = (TIME, SPEED, TARGET, *PEDALS, *CURRENTS, *VOLTAGES)


class Energies(NamedTuple):
    """`traces` has one for each cycle or dynamic segment, and `parts` has a segment's city cycle apart.

    `rate_hz` is the lowest of any current. `pauses_s` are the times between the cycles.
    """

    rows: list[dict[str, Any]]
    traces: list[Trace]
    rate_hz: float
    columns: dict[str, str]
    parts: list[Trace]
    speed_rate_hz: float
    pauses_s: list[float]
    vins: list[str]
    stated: facts.Facts | None = None


def read(
    content: bytes,
    driving: Driving,
    kind: Literal["depleting", "consecutive", "shortened"],
    voltages_v: Sequence[float | None] = (None,),
    break_off_s: float | None = None,
    mapping: Mapping[str, str] | None = None,
    progress: logs.Progress = lambda share: None,
    nominal_v: Sequence[float] = (),
) -> Energies:
    return of(Reading(content, mapping), driving, kind, voltages_v, break_off_s, progress, nominal_v)


def of(
    reading: Reading,
    driving: Driving,
    kind: Literal["depleting", "consecutive", "shortened"],
    voltages_v: Sequence[float | None] = (None,),
    break_off_s: float | None = None,
    progress: logs.Progress = lambda share: None,
    nominal_v: Sequence[float] = (),
) -> Energies:
    """`voltages_v` has each battery's nominal voltage, or None where it is logged. With `nominal_v`, the rows also
    have the energy at these voltages.

    A pure electric vehicle's test needs `break_off_s`, on the log's own time. Cycles are found by their speed.
    """
    if not 1 <= len(voltages_v) <= MOST_BATTERIES or not all(x is None or 1 <= x <= 1500 for x in voltages_v):
        raise Unreadable(f"Give 1 to {MOST_BATTERIES} batteries, with nominal voltages from 1 to 1500 V.")
    if (kind == "depleting") != (break_off_s is None):
        raise Unreadable("The time of the break-off is needed for a pure electric vehicle, and only for one.")
    currents = [f"current{n}" for n in range(1, len(voltages_v) + 1)]
    needed = ["speed_kmh", *currents, *(f"voltage{n}" for n, x in enumerate(voltages_v, 1) if x is None)]
    others = [f"current{n}" for n in range(len(currents) + 1, MOST_BATTERIES + 1)]
    with reading.asking():
        logged = logs.of(reading, needed, [*others, *_FLAT_OUT], progress, CHANNELS)
        _ask_about_further(reading, others, len(currents))
        return _integrated(logged, needed, driving, kind, voltages_v, break_off_s, nominal_v)


def _integrated(
    logged: logs.Logged,
    needed: Sequence[str],
    driving: Driving,
    kind: str,
    voltages_v: Sequence[float | None],
    break_off_s: float | None,
    nominal_v: Sequence[float],
) -> Energies:
    reading, currents = logged.reading, [name for name in needed if name.startswith("current")]
    values = _from_the_start(reading, logged.in_kmh(driving.target))
    time = values["time_s"]
    if len(time) < 2 or (np.diff(time) <= 0).any() or time[-1] - time[0] > 3 * 86_400:
        raise Unreadable("The time must rise from row to row, over three days at most.")
    signals = {name: (time[~np.isnan(values[name])], values[name][~np.isnan(values[name])]) for name in needed}
    if empty := [name for name, (at, _) in signals.items() if len(at) < 2]:
        raise Unreadable(f"The column {logged.columns[empty[0]]} has no values.")
    pressed = np.zeros(len(time))
    for name in _FLAT_OUT.keys() & values.keys():
        known = ~np.isnan(values[name])
        pressed += np.interp(time, time[known], values[name][known]) >= _FLAT_OUT[name] if known.any() else 0
    pressed = _believed(reading, values, pressed, signals["speed_kmh"])
    stop = time[-1] + 1 if break_off_s is None else break_off_s
    spans, driven = _schedule(signals["speed_kmh"], (time, pressed), driving, kind, stop)
    reading.doubts += _driving_left_out(signals["speed_kmh"], spans)
    powers = []
    for count, nominal in enumerate(voltages_v, 1):
        at, current = signals[f"current{count}"]
        powers.append((at, current * (nominal or np.interp(at, *signals[f"voltage{count}"]))))
    rows, rates = [], {name: list[float]() for name in signals}
    for cycle, phase, start, end in spans:
        for name, (at, _) in signals.items():
            within = at[np.searchsorted(at, start) : np.searchsorted(at, end)]
            if np.diff([start, *within.tolist(), end]).max() > _LONGEST_GAP_S:
                raise Unreadable(
                    f"Cycle {cycle} has a gap between {start:g} s and {end:g} s in {logged.columns[name]}."
                )
            rates[name] += [len(within) / (end - start)] * (end - start > 60)
        distance, energy = _hours(signals["speed_kmh"], start, end), sum(_hours(x, start, end) for x in powers)
        rows.append(
            {"cycle": cycle, "phase": phase, "distance_km": round(distance, 4), "reess_energy_wh": round(energy, 3)}
        )
        if nominal_v:
            each = zip(currents, nominal_v, strict=True)
            rows[-1][NOMINAL] = round(sum(volts * _hours(signals[name], start, end) for name, volts in each), 3)
    if not rates["speed_kmh"]:
        raise Unreadable("The test ends within its first minute. Check the time of the break-off.")
    return Energies(
        rows=rows,
        traces=[Trace(*map(np.concatenate, zip(*pieces, strict=True))) for pieces in driven],
        rate_hz=round(min(min(rates[name]) for name in currents), 1),
        columns=logged.columns,
        parts=[piece for pieces in driven for piece in pieces],
        speed_rate_hz=round(min(rates["speed_kmh"]), 1),
        pauses_s=[round(after[2] - before[3], 1) for before, after in pairwise(spans) if after[0] > before[0]],
        vins=logged.vins,
        stated=logged.stated,
    )


def _driving_left_out(speed: tuple[Array, Array], spans: Sequence[tuple[int, str, float, float]]) -> list[str]:
    """A cycle that was driven too badly to be recognised must not vanish with its energy."""
    ends = [float(speed[0][0]), *(end for *_, end in spans)]
    return [
        f"From {end:g} s to {start:g} s the log holds {km:.1f} km that follow no cycle. They were left out."
        for end, (_, _, start, _) in zip(ends, spans, strict=False)
        if start > end and (km := _hours(speed, end, start)) > timing.A_DRIVE_KM
    ]


def _ask_about_further(reading: Reading, currents: Sequence[str], declared: int) -> None:
    batteries = "1 battery" if declared == 1 else f"{declared} batteries"
    for _, column in filter(None, map(reading.column_of, currents)):
        reading.ask(
            column, f"With “{column.header}”, the log holds the currents of more than {batteries}. All must be counted."
        )


def _from_the_start(reading: Reading, values: dict[str, Array]) -> dict[str, Array]:
    """Without what was logged before the test, and with each time once."""
    time = timing.spread(values["time_s"], values)
    if len(time) < 2:
        return values
    hint = "Leaves out an earlier drive. The first cycle is looked for from here on."
    start = reading.number(Choice("start", "Start of the test (s)", plain(float(time[0])), lasting=False, hint=hint))
    kept = (time >= (start or time[0])) & (np.diff(time, prepend=-np.inf) != 0)
    if start and start > time[0]:
        reading.doubts.append(f"The laboratory has left out the log before {start:g} s.")
    return {name: each[kept] for name, each in {**values, "time_s": time}.items()}


def _believed(reading: Reading, values: Mapping[str, Array], pressed: Array, speed: tuple[Array, Array]) -> Array:
    if not pressed.any():
        return pressed
    time = values["time_s"]
    grid = np.arange(time[0], time[-1], 1 / HZ)
    flags = np.interp(grid, time, pressed) > 0.5
    doubt = exemptions.of_the_scale(values) or exemptions.of_full_throttle(flags, np.interp(grid, *speed))
    return pressed if traces.believes(reading, doubt, "pedal") else np.zeros_like(pressed)


def _hours(signal: tuple[Array, Array], start: float, end: float) -> float:
    """The integral over time in hours."""
    at = signal[0]
    points = np.concatenate([[start], at[np.searchsorted(at, start) : np.searchsorted(at, end)], [end]])
    return float(np.trapezoid(np.interp(points, *signal), points)) / 3600


def _start(speed: tuple[Array, Array], target: Array, after: float, before: float) -> float | None:
    """When the next cycle starts: the first time at which the speed follows the start of the target."""
    grid, head = np.arange(after - 3, before), target[:_MATCHED_S]
    if len(grid) < len(head):
        return None
    driven = np.interp(grid, *speed)
    squares = np.correlate(driven**2, np.ones(len(head))) - 2 * np.correlate(driven, head) + head @ head
    if not len(fits := np.flatnonzero(squares < len(head) * _MOST_MISFIT_KMH**2)):
        return None
    starts = np.round(grid[fits[0]] + np.arange(-1, 8, 1 / HZ), 1)
    misfits = ((np.interp(starts[:, None] + np.arange(len(head)), *speed) - head) ** 2).sum(axis=1)
    return max(float(starts[misfits.argmin()]), after)


def _schedule(
    speed: tuple[Array, Array], pressed: tuple[Array, Array], driving: Driving, kind: str, stop: float
) -> tuple[list[tuple[int, str, float, float]], list[list[Trace]]]:
    target, cursor = driving.target, float(speed[0][0])
    if not cursor < stop <= speed[0][-1] + _LONGEST_GAP_S:
        raise Unreadable("The break-off, or the end of the log, lies outside the logged speeds.")
    whole = {name: target.phases[name] for name in driving.phase_names}
    parts = [whole, {f"city_{name}": whole[name] for name in ("low", "medium")}] if kind == "shortened" else [whole]
    spans: list[tuple[int, str, float, float]] = []
    driven: list[list[Trace]] = []
    while cursor < stop and not (kind == "shortened" and len(driven) == 2):
        pieces, cycle = [], len(driven) + 1
        for phases in parts:
            start = _start(speed, target.speeds_kmh, cursor, stop)
            if start is None and kind == "consecutive" and 0 < _hours(speed, cursor, stop) < 2:
                start = max(cursor, stop - _MATCHED_S)  # It broke off too early to be recognised.
            if start is None:
                if kind == "depleting" and driven and _hours(speed, cursor, stop) < 2:
                    return spans, driven
                raise Unreadable(f"After {cursor:g} s the speed does not follow the start of cycle {cycle}.")
            if spans and spans[-1][1] == "constant":
                spans[-1] = (*spans[-1][:3], start)
            spans += [
                (cycle, name, start + a, min(start + b, stop)) for name, (a, b) in phases.items() if start + a < stop
            ]
            length, cursor = max(end for _, end in phases.values()), spans[-1][3]
            if kind != "consecutive" and cursor < start + length:
                raise Unreadable(f"The log ends within cycle {cycle}.")
            wanted = at_10_hz(target.speeds_kmh)[: round((cursor - start) * HZ) + 1]
            at = start + np.arange(len(wanted)) / HZ
            pieces.append(Trace(np.interp(at, *speed), wanted, np.interp(at, *pressed) > 0.5))
        driven.append(pieces)
        spans += [(cycle, "constant", cursor, stop)] * (kind == "shortened")
    return spans, driven
