"""The electric energy and the distance of each phase of each cycle, from a log of a whole test (Annex 8, 4.3)."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np

from approvals.intake import logs
from approvals.intake.channels import LOGS, TIME
from approvals.intake.columns import Channel, Unit
from approvals.intake.tables import Unreadable
from calc.samples import HZ, Array, at_10_hz
from calc.wltp.electrified.campaign import Driving
from calc.wltp.electrified.periods import NOMINAL
from calc.wltp.electrified.trace_indices import Trace

MOST_BATTERIES = 8
_MATCHED_S, _MOST_MISFIT_KMH, _LONGEST_GAP_S = 200, 5, 2
_CURRENT = next(each for each in LOGS if each.name == "current_a")
# From these values on, the accelerator is fully pressed.
_FLAT_OUT = {"pedal_pct": 99.5, "full_throttle": 0.5}


def _of_battery(count: int, word: str, units: tuple[Unit, ...]) -> Channel:
    marks = (count, "") if count == 1 else (count,)
    names = [x for n in marks for of in ("", "battery", "reess") for x in (f"{of}{word}{n}", f"{of}{n}{word}")]
    return Channel(f"{word}{count}", f"Battery {count} {word}", tuple(names), units)


# The first battery comes last, as its names without a number are the start of the others'.
CHANNELS = (
    TIME,
    *(each for each in LOGS if each.name in ("speed_kmh", "target_kmh", *_FLAT_OUT)),
    *(
        _of_battery(count, word, units)
        for count in range(MOST_BATTERIES, 0, -1)
        for word, units in (("current", _CURRENT.units), ("voltage", (Unit("V", 1, "volt volts"),)))
    ),
)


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
    logged = logs.read(content, needed, [*others, *_FLAT_OUT], mapping, progress, CHANNELS)
    if any(name in logged.values for name in others):
        batteries = "1 battery" if len(currents) == 1 else f"{len(currents)} batteries"
        raise Unreadable(f"The log holds the currents of more than {batteries}. All must be counted.")
    values = logged.in_kmh(driving.target)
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
    stop = time[-1] + 1 if break_off_s is None else break_off_s
    spans, driven = _schedule(signals["speed_kmh"], (time, pressed), driving, kind, stop)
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
    )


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
    traces: list[list[Trace]] = []
    while cursor < stop and not (kind == "shortened" and len(traces) == 2):
        pieces, cycle = [], len(traces) + 1
        for phases in parts:
            start = _start(speed, target.speeds_kmh, cursor, stop)
            if start is None and kind == "consecutive" and 0 < _hours(speed, cursor, stop) < 2:
                start = max(cursor, stop - _MATCHED_S)  # It broke off too early to be recognised.
            if start is None:
                if kind == "depleting" and traces and _hours(speed, cursor, stop) < 2:
                    return spans, traces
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
        traces.append(pieces)
        spans += [(cycle, "constant", cursor, stop)] * (kind == "shortened")
    return spans, traces
