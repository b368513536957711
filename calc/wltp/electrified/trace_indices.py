"""IWR and RMSSE for tests of several cycles: Annex 7, 7.4, with the limits of Annex 6, 2.6.8.3.1.3."""

from collections.abc import Sequence
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from calc.checks import Check, checked
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.samples import HZ, Array
from calc.schema import Model, refuse
from calc.trace import TOLERANCES, Flags, band, indices, runs_of
from calc.wltp.validity import within

Kind = Literal["depleting", "consecutive", "shortened", "city"]


class Trace(NamedTuple):
    """One cycle or dynamic segment, in km/h at 10 Hz. `flat_out` is where the accelerator is fully pressed."""

    driven: Array
    target: Array
    flat_out: Flags | bool = False

    @property
    def rated(self) -> Array:
        return np.where(self.flat_out, self.target, self.driven)


class Rated(Model):
    """`cycles` count from 1, and are rated as one."""

    cycles: list[int]
    iwr_pct: float
    rmsse_kmh: float


class IndicesResult(Model):
    valid: bool
    rated: list[Rated]
    checks: list[Check]


def groups(kind: Kind, count: int) -> list[list[int]]:
    """In a consecutive or a city test, the last of the `count` cycles is the unfinished one."""
    size = 2 if kind == "city" else 1
    unfinished = kind in ("consecutive", "city")
    whole = max(1, (count - unfinished) // size)
    starts = [1 + size * index for index in range(whole)]
    return [list(range(start, end)) for start, end in zip(starts, [*starts[1:], count + 1], strict=True)]


def judge_cycles(
    kind: Kind, traces: Sequence[Trace], rmsse_limit_kmh: float = WltpEdition.rmsse_below_kmh.value
) -> IndicesResult:
    if not traces or (kind == "shortened" and len(traces) != 2):
        refuse(message="Give the trace of each cycle, or of both dynamic segments of a shortened test.")
    for count, (driven, target, _) in enumerate(traces, 1):
        if len(driven) != len(target) or not np.isfinite(driven).all():
            refuse(message=f"Cycle {count} needs a driven speed for each target speed.")
    rated = []
    for group in groups(kind, len(traces)):
        driven = np.concatenate([traces[count - 1].rated for count in group])
        target = np.concatenate([traces[count - 1].target for count in group])
        if len(target) < 10 or target.max() < 1:
            refuse(message=f"Cycle {group[0]} is too short to be rated.")
        iwr, rmsse = indices(driven, target)
        rated.append(Rated(cycles=group, iwr_pct=iwr, rmsse_kmh=rmsse))
    law = in_force(WltpEdition)
    checks: list[Check] = []
    sets: list[tuple[Rated, ...]] = [(each,) for each in rated]
    if kind in ("depleting", "city") and len(rated) >= 4:
        checks = [within(f"IWR, {_name(x)}", x.iwr_pct, "%", law.single_cycle_iwr_pct) for x in rated]
        pairs = list(combinations(rated, 2))
        # If the extreme pairs meet the limits, all pairs do.
        by_iwr = sorted(pairs, key=lambda pair: pair[0].iwr_pct + pair[1].iwr_pct)
        extremes = [by_iwr[0], by_iwr[-1], max(pairs, key=lambda pair: pair[0].rmsse_kmh + pair[1].rmsse_kmh)]
        sets = [pair for pair in pairs if pair in extremes]
    clause = law.clause(law.rmsse_below_kmh)
    for some in sets:
        name = "mean of " * (len(some) > 1) + " and ".join(map(_name, some))
        iwr, rmsse = sum(x.iwr_pct for x in some) / len(some), sum(x.rmsse_kmh for x in some) / len(some)
        checks.append(within(f"IWR, {name}", iwr, "%", law.iwr_pct))
        checks.append(checked(f"RMSSE, {name}", rmsse, "km/h", clause, most=rmsse_limit_kmh, strict=True))
    return IndicesResult(valid=all(check.state == "met" for check in checks), rated=rated, checks=checks)


def excursions(cycles: Sequence[Trace], broken_off: bool = False) -> tuple[list[Check], float]:
    """The checks of the speed band, and the seconds outside it. The excursion that is the break-off does not count."""
    law = in_force(WltpEdition)
    tolerance, lengths, outside = TOLERANCES["wltc"], [], 0
    for count, (driven, target, flat_out) in enumerate(cycles, 1):
        lower, upper = band(target, tolerance.speed_kmh)
        beyond = np.round(np.maximum(driven - upper, lower - driven), 9) > 0
        if broken_off and count == len(cycles) and beyond[-1]:
            beyond[runs_of(beyond)[-1][0] :] = False
        outside += int(beyond.sum())
        lengths.append([(end - start) / HZ for start, end in runs_of(beyond & ~(flat_out & (driven < lower)))])
    longest, most = max((x for each in lengths for x in each), default=0), max(map(len, lengths))
    checks = [
        checked("Longest excursion from the speed band", longest, "s", tolerance.clause, most=tolerance.longest_s),
        checked(
            "Most excursions in one cycle", most, "", law.clause(law.most_excursions), most=law.most_excursions.value
        ),
    ]
    return checks, outside / HZ


def _name(rated: Rated) -> str:
    first, last = rated.cycles[0], rated.cycles[-1]
    return f"cycle {first}" if first == last else f"cycles {first} to {last}"
