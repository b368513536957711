"""Where the cycle lies in a log. All signals of the log share that start, and a second drive is asked about."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from approvals.intake.grid import Unreadable
from approvals.intake.reading import Choice, Reading
from calc.cycles import Cycle
from calc.exact import plain
from calc.samples import Array, Samples, guide_among, start_of

Signal = tuple[Array, Array]
# A drive that is further off than the first is not judged. Up to the second, it may still have been the test.
_FOLLOWS_KMH, _RESEMBLES_KMH = 6, 12
_OPENING_S, _SHORTEST_PART_S, _LONGEST_LOG_S = 200, 500, 48 * 3600
_UNEXPLAINED_S, _DOUBTFUL_S, _SHORTEST_PAUSE_S, _NEAR_S = 30, 5, 1.5, 20
# Outside the cycle, so much is more than a move onto the rollers.
A_DRIVE_KM = 0.3
_CHART_POINTS, _LATEST_S = 1200, 1e12
_HINT = "On the log's own time, or from its first row if that is a clock."


def placed(
    reading: Reading, cycle: Cycle, time: Array, values: Mapping[str, Array], by_the_clock: bool, in_parts: bool
) -> Samples:
    if len(time) < 2 or not np.isfinite(time).all():
        raise Unreadable("The log has no values.")
    time, restarted = _without_restarts(spread(time, values, by_the_clock))
    log = _Timed(reading, time, values, by_the_clock)
    if in_parts and log.guide and (samples := log.in_parts(cycle, restarted is not None)):
        return samples
    start = log.start(cycle)
    if restarted is not None and start + 1 < restarted < start + _duration(cycle) - 1:
        raise Unreadable(f"The time goes back at {restarted:g} s, as if it were reset.")
    log.note_the_rest([(start, start + _duration(cycle))])
    return Samples.on(cycle, time, values, start)


def _duration(cycle: Cycle) -> int:
    return len(cycle.speeds_kmh) - 1


def spread(time: Array, values: Mapping[str, Array], by_the_clock: bool = False) -> Array:
    """Stamps in whole seconds on a faster log: the samples of each are spread over it. Mere copies of a row are not."""
    repeats = np.diff(time) == 0
    if 3 * np.count_nonzero(repeats) < len(time) or repeats.all():
        return time
    if not any((np.nan_to_num(np.diff(each))[repeats] != 0).any() for each in values.values()):
        return time
    firsts = np.flatnonzero(np.append(True, ~repeats))
    counts, tick = np.diff(firsts, append=len(time)), float(np.median(np.diff(time[firsts])))
    full, places = counts.copy(), np.arange(len(time)) - np.repeat(firsts, counts)
    # The log may begin and end within a second.
    full[[0, -1]] = np.maximum(full[[0, -1]], int(np.median(counts)))
    places[: counts[0]] += full[0] - counts[0]
    spread_out: Array = time + tick * places / np.repeat(full, counts)
    # Stamps that are rounded, and not cut off, leave half a second's samples at both ends.
    are_rounded = time[0] == 0 and np.abs(counts[[0, -1]] - full[0] / 2).max() <= full[0] / 10
    return spread_out - spread_out[0] if by_the_clock or are_rounded else spread_out


def _without_restarts(time: Array) -> tuple[Array, float | None]:
    """A logger may count each cycle or part from zero. They then follow each other; this gives the first such time."""
    falls = np.flatnonzero(np.diff(time) < -_SHORTEST_PART_S) + 1
    if not 0 < len(falls) < 100:
        return time, None
    time = time.copy()
    for fall in falls:
        time[fall:] += time[fall - 1] + 1 - time[fall]
    return time, float(time[falls[0]])


def _misfits(seconds: Array, pattern: Array) -> Array:
    """The root mean square difference for each second at which the pattern could start."""
    if len(seconds) < len(pattern):
        return np.empty(0)
    size, count = 1 << (len(seconds) + len(pattern)).bit_length(), len(seconds) - len(pattern) + 1
    products = np.fft.irfft(np.fft.rfft(seconds, size) * np.fft.rfft(pattern, size).conj(), size)[:count]
    squares = np.concatenate([[0], np.cumsum(seconds**2)])
    errors: Array = squares[len(pattern) :] - squares[:count] - 2 * products + pattern @ pattern
    return np.sqrt(np.maximum(errors, 0) / len(pattern))


class _Timed:
    def __init__(self, reading: Reading, time: Array, values: Mapping[str, Array], by_the_clock: bool) -> None:
        self._reading, self._time, self._values, self._by_the_clock = reading, time, values, by_the_clock
        self._first, self._last = float(time.min()), float(time.max())
        self.guide = guide_among(values)
        if max(-self._first, self._last) > _LATEST_S:
            raise Unreadable("The log's time is too large to be in seconds. Check its unit.")
        if self._last - self._first > _LONGEST_LOG_S:
            raise Unreadable(f"The log spans more than {_LONGEST_LOG_S // 3600} hours. Check the unit of its time.")
        shown = values[self.guide] if self.guide else next(iter(values.values()))
        known = ~np.isnan(shown)
        if np.count_nonzero(known) < 2:
            raise Unreadable("The log has no values.")
        self._signal: Signal = (time, shown) if known.all() else (time[known], shown[known])
        # With a little room at both ends, for a log that begins or ends within the idling.
        self._grid = np.arange(np.floor(self._first) - 2, self._last + 3)
        self._seconds = np.interp(self._grid, *self._signal)

    def _drives(self, pattern: Array, most_kmh: float, after: float = -np.inf) -> list[float]:
        """The seconds at which drives of the pattern start, in their order."""
        misfits, found = _misfits(self._seconds, pattern), list[float]()
        misfits[self._grid[: len(misfits)] < after] = np.inf
        while len(misfits) and len(found) < 50 and misfits[best := int(misfits.argmin())] < most_kmh:
            found.append(float(self._grid[best]))
            misfits[max(0, best - len(pattern) + 10) : best + len(pattern) - 10] = np.inf
        return sorted(found)

    def _misfit(self, cycle: Cycle, start: float) -> float:
        seconds = start + np.arange(len(cycle.speeds_kmh))
        return float(np.sqrt(np.mean((np.interp(seconds, *self._signal) - cycle.speeds_kmh) ** 2)))

    def _exactly(self, cycle: Cycle, near: float) -> float:
        """To a hundredth of a second."""
        for step, count in ((0.1, 10), (0.01, 10)):
            near = min((near + step * n for n in range(-count, count + 1)), key=lambda each: self._misfit(cycle, each))
        return round(near, 2)

    def _own_start(self, cycle: Cycle) -> float:
        """Where the log itself puts the start: at its first row if it is just as long as the cycle, or else at 0."""
        fits_exactly = abs(self._last - self._first - _duration(cycle)) < 0.5
        return round(self._first, 3) if fits_exactly and abs(self._first) > 1 else 0

    def _start_near(self, cycle: Cycle, near: float) -> float:
        """The log's own start stands, unless a target says otherwise or the drive fits nowhere near it."""
        own = self._own_start(cycle)
        as_logged = self._misfit(cycle, own)
        if abs(near - own) < _NEAR_S and as_logged <= (0.5 if self.guide == "target_kmh" else _FOLLOWS_KMH):
            return own
        best = self._exactly(cycle, near)
        return own if abs(near - own) < _NEAR_S and self._misfit(cycle, best) > as_logged / 2 else best

    def start(self, cycle: Cycle) -> float:
        duration, own = _duration(cycle), self._own_start(cycle)
        spare = self._last - self._first - duration
        drives = self._drives(cycle.speeds_kmh, _RESEMBLES_KMH) if self.guide else []
        starts = [self._start_near(cycle, each) for each in drives] or [own]
        start, question = starts[0], ""
        # Seconds of the day, or since 1970, say no more of the start than a clock does.
        has_no_zero = self._by_the_clock or self._first > _NEAR_S
        if len(starts) > 1 or (drives and self._begins_again(cycle, [(start, start + duration)])):
            start = self._picked(starts, duration)
        elif self.guide is None and spare > (2 if has_no_zero else _UNEXPLAINED_S):
            question = f"The log is {spare:.0f} s longer than the cycle, and has no speed. Say where the cycle starts."
        elif self._by_the_clock and start == own and (lag := self._lag(cycle, own)):
            start = own + lag
            question = (
                f"The drive fits best if the cycle starts {lag:g} s after the first row. A clock does not show "
                "whether the log began early or the driver was late. Say where the cycle starts."
            )
        elif "start" not in self._reading.answers and (doubt := self._doubt(cycle, start)):
            self._reading.doubts.append(doubt)
        self._draw(starts if len(starts) > 1 else [start], duration)
        return self._confirmed("start", "Start of the cycle", start, question)

    def _lag(self, cycle: Cycle, start: float) -> int:
        """By how many seconds the driven speed fits better later, if the log has room for that."""
        if self.guide != "speed_kmh" or self._last - start - _duration(cycle) <= 0.9:
            return 0
        best = start_of(self._signal[0] - start, self._signal[1], cycle)
        return round(best) if best > 0.9 else 0

    def _doubt(self, cycle: Cycle, start: float) -> str:
        """About what the log holds besides the cycle, where that has raised no question."""
        end = start + _duration(cycle)
        if self.guide is None:
            if self._first < -1 or self._last - end <= _DOUBTFUL_S:
                return ""
            return (
                f"The log is {self._last - end:.0f} s longer than the cycle, and has no speed. "
                f"The cycle was taken to start at {start:g} s."
            )
        if self.guide == "speed_kmh" and self._first > _NEAR_S and 0.9 < start - self._first < _DOUBTFUL_S:
            return (
                f"The cycle was taken to start {start - self._first:.1f} s after the first row, where the drive fits "
                "best. The log does not show whether it began early or the driver was late."
            )
        if start == 0 and (lag := self._lag(cycle, start)) > 1:
            return f"The drive fits best {lag} s after the log's time 0, but is judged from 0. The log may begin early."
        outside = (self._grid < start) | (self._grid > end)
        if (driven_km := self._seconds[outside].sum() / 3600) > A_DRIVE_KM:
            return f"The log holds {driven_km:.1f} km of driving outside the cycle, which was left out."
        return ""

    def _begins_again(self, cycle: Cycle, spans: Sequence[tuple[float, float]]) -> bool:
        """Whether the cycle's opening is driven outside these spans too, as in a test that was broken off."""
        if self._last - self._first - sum(end - start for start, end in spans) < _OPENING_S:
            return False
        openings = self._drives(cycle.speeds_kmh[:_OPENING_S], _FOLLOWS_KMH)
        return any(all(not start - 20 < each < end - 20 for start, end in spans) for each in openings)

    def _picked(self, starts: Sequence[float], duration: int) -> float:
        options = {str(n): f"Cycle {n}, from {each:g} s to {each + duration:g} s" for n, each in enumerate(starts, 1)}
        question = (
            f"The log holds more than one drive. Whole cycles start at {' and '.join(f'{x:g} s' for x in starts)}. "
            "Say which of the cycles is the test."
        )
        question = "" if "start" in self._reading.answers else question
        choice = Choice("cycle", "Which cycle is the test", "1", options, lasting=False, question=question)
        return starts[int(self._reading.choose(choice)) - 1]

    def _confirmed(self, key: str, title: str, proposed: float, question: str = "") -> float:
        choice = Choice(key, f"{title} (s)", plain(float(proposed)), lasting=False, question=question, hint=_HINT)
        start = self._reading.number(choice) or 0
        if not self._first - _LONGEST_LOG_S < start < self._last:
            choice.question = f"{title}: the log runs from {self._first:g} s to {self._last:g} s."
            return proposed
        # A start of one's own could put a late driver right, so the authority hears of it.
        if 0.5 < abs(start - proposed) < _OPENING_S and not question and self.guide:
            self._reading.doubts.append(f"{title} was set to {start:g} s, but the log puts it at {proposed:g} s.")
        return start

    def _draw(self, starts: Sequence[float], duration: int) -> None:
        step = max(1, len(self._grid) // _CHART_POINTS)
        self._reading.chart = {
            "of": "Speed (km/h)" if self.guide else "Current (A)",
            "from_s": float(self._grid[0]),
            "step_s": step,
            "values": self._seconds[::step].round(1).tolist(),
            "spans": [[each, each + duration] for each in starts],
        }

    def note_the_rest(self, spans: Sequence[tuple[float, float]]) -> None:
        edges = [self._first, *(edge for span in spans for edge in span), self._last]
        rest = [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if end - start >= 1]
        self._reading.unused += [f"the log from {start:.12g} s to {end:.12g} s" for start, end in rest]

    def in_parts(self, cycle: Cycle, restarts: bool) -> Samples | None:
        """None if the log is of the whole cycle without a pause, or of none of it."""
        names = list(cycle.phases)
        runs = [names[n : n + count] for count in range(len(names), 0, -1) for n in range(len(names) - count + 1)]
        for run in runs:
            parts = [part_of(cycle, [name]) for name in run]
            if not (fits := self._in_turn(parts)):
                continue
            spans = [(fit, fit + _duration(part)) for fit, part in zip(fits, parts, strict=True)]
            paused = any(later - end >= _SHORTEST_PAUSE_S for (_, end), (later, _) in pairwise(spans))
            within = np.any([(self._grid >= start) & (self._grid <= end) for start, end in spans], axis=0)
            more_driven = self._seconds[~within].sum() > 0.05 * self._seconds[within].sum()
            if len(run) == len(names) and not (paused or restarts or more_driven):
                return None
            if len(run) < len(names) and more_driven:
                continue
            return self._joined(part_of(cycle, run), parts, fits, more_driven)
        return None

    def _in_turn(self, parts: Sequence[Cycle]) -> list[float]:
        found: list[float] = []
        told = self._reading.number(Choice("start", "Start of the cycle (s)", "", lasting=False))
        after = -np.inf if told is None else told - 20
        for part in parts:
            if not (drives := self._drives(part.speeds_kmh, _FOLLOWS_KMH, after)):
                return []
            found.append(self._exactly(part, drives[0]))
            after = found[-1] + _duration(part) - 5
        return found

    def _joined(self, cycle: Cycle, parts: Sequence[Cycle], fits: Sequence[float], more_driven: bool) -> Samples:
        """The pauses are cut out. The driver is taken to be as late in each part as in the first."""
        first = self._start_near(parts[0], fits[0])
        starts = []
        for count, fit in enumerate(fits, 1):
            key, title = ("start", "Start of the cycle") if count == 1 else (f"start_{count}", f"Start of part {count}")
            question = "The log holds more driving than these parts. Say where the test starts." if more_driven else ""
            starts.append(self._confirmed(key, title, round(fit - fits[0] + first, 1), question if count == 1 else ""))
        self._draw(starts, _duration(parts[0]))
        self.note_the_rest([(start, start + _duration(part)) for start, part in zip(starts, parts, strict=True)])
        rows, times = [], []
        for start, (begin, end) in zip(starts, cycle.phases.values(), strict=True):
            rows.append(np.flatnonzero((self._time >= start) & (self._time <= start + end - begin)))
            times.append(self._time[rows[-1]] - start + begin)
        values = {name: each[np.concatenate(rows)] for name, each in self._values.items()}
        return Samples.on(cycle, np.concatenate(times) + starts[0], values, starts[0])


def part_of(cycle: Cycle, names: Sequence[str]) -> Cycle:
    """Some phases that follow each other, as a cycle of their own."""
    first, last = cycle.phases[names[0]][0], cycle.phases[names[-1]][1]
    phases = {name: (start - first, end - first) for name, (start, end) in cycle.phases.items() if name in names}
    return Cycle(cycle.speeds_kmh[first : last + 1], phases)
