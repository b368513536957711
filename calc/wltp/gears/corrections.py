"""Annex 2, 4 and 5: the corrections of the initial gears, one function a rule.

Each rule changes `gears` in place: one byte a second, and 0 for no gear.
"""

from collections.abc import Collection, Iterator
from itertools import pairwise

import numpy as np

from calc.corrections import WLTP_UPSHIFT_BEFORE_A_HELD_GEAR, made
from calc.wltp.gears.motion import Motion
from calc.wltp.gears.selection import Selection


def corrected(selection: Selection, motion: Motion, suppress_neutral: bool) -> bytearray:
    """5 (a): the rules in their order, and then twice more."""
    gears = bytearray(selection.initial)
    settled: set[int] = set()
    for _ in range(3):
        before = bytes(gears)
        for _ in range(2):
            remove_one_second_upshifts(gears)
            keep_downshift_that_returns(gears, motion)
            pace_upshifts(gears, motion)
        required = bytes(gears)
        correct_downshifts_in_accelerations(gears, motion)
        held = _held_below_the_wording(required, gears, motion) if made(WLTP_UPSHIFT_BEFORE_A_HELD_GEAR) else set()
        for _ in range(2):
            remove_short_upshifts(gears, selection.lowest, held)
        no_upshift_within_deceleration(gears, motion)
        no_upshift_into_deceleration(gears, motion, settled)
        no_first_gear_before_stop(gears, motion)
        skip_short_gears(gears, motion)
        skip_further_short_gears(gears, motion, selection.highest)
        no_short_gear_before_stop(gears, motion)
        if gears == before:
            break
    if suppress_neutral:
        shift_down_directly(gears)
    declutch_before_acceleration(gears, motion, suppress_neutral)
    return gears


def shifts(gears: bytearray) -> list[int]:
    """The seconds whose gear differs from the one before."""
    each = np.frombuffer(gears, np.uint8)
    seconds: list[int] = ((each[1:] != each[:-1]).nonzero()[0] + 1).tolist()
    return seconds


def _set(gears: bytearray, start: int, stop: int, gear: int) -> None:
    gears[start:stop] = [gear] * (stop - start)


def _limit(gears: bytearray, start: int, stop: int, highest: int) -> None:
    gears[start:stop] = [min(gear, highest) for gear in gears[start:stop]]


def _is_peak(before: int, gear: int, after: int) -> bool:
    """One neighbour is one step lower, and the other one or two."""
    return 0 < before < gear and 0 < after < gear and 2 * gear - before - after <= 3


def _peaks(gears: bytearray, longest_s: int, held: Collection[int] = ()) -> Iterator[tuple[int, int]]:
    """The start and stop of each short peak, judged after those before it were corrected."""
    for start, stop in pairwise(shifts(gears)):
        if stop - start <= longest_s:
            before, gear, after = gears[start - 1], gears[start], gears[stop]
            if _is_peak(before, gear, after) or (stop in held and _is_peak(before, gear, after + 1)):
                yield start, stop


def remove_one_second_upshifts(gears: bytearray) -> None:
    """4 (a): i − 1, i, i − 1 becomes i − 1, i − 1, i − 1; also if one neighbour is i − 2."""
    for second, _ in _peaks(gears, 1):
        gears[second] -= 1


def keep_downshift_that_returns(gears: bytearray, motion: Motion) -> None:
    """4 (a): a downshift at the start of an acceleration stays if 4 (c) would remove the upshift after it."""
    for start, stop in _peaks(gears, 5):
        if start - 1 in motion.acceleration_starts and gears[start - 2] == gears[start] == gears[start - 1] + 1:
            _set(gears, start, stop, gears[start - 1])


def pace_upshifts(gears: bytearray, motion: Motion) -> None:
    """4 (a): upshifts while accelerating or at constant speed. One that ends a one-second downshift is for 4 (b)."""
    for second in shifts(gears):
        while gears[second] > gears[second - 1] > 0 and motion.not_slower[second]:
            if gears[second - 2] > gears[second - 1]:
                break
            step = 0 if _is_too_early(gears, motion, second) else _largest_step(motion, second)
            if step is None or gears[second] <= gears[second - 1] + step:
                break
            gears[second] = gears[second - 1] + step
            second += 1


def _is_too_early(gears: bytearray, motion: Motion, second: int) -> bool:
    """4 (a): a gear is used for 2 seconds, counted within the acceleration, unless it follows a downshift at once."""
    third_last, second_last, last = gears[second - 3 : second]
    if second_last == last:
        return second - 1 in motion.acceleration_starts
    return not (third_last > second_last and motion.not_slower[second - 1])


def _largest_step(motion: Motion, second: int) -> int | None:
    """4 (a): no gear is skipped, except one into a long constant speed. An upshift into a deceleration is for 4 (e)."""
    if second in motion.deceleration_starts:
        return None
    return 2 if second in motion.long_constant_starts else 1


def correct_downshifts_in_accelerations(gears: bytearray, motion: Motion) -> None:
    """4 (b), for all gears but the first. By (iii), the deepest downshift comes first."""
    for first, last in motion.accelerations:
        used = list(gears[first - 1 : last + 1])
        if used != sorted(used):
            for gear in range(max(2, min(used)), max(used)):
                end = _hold_repeated_gear(gears, first, last, gear)
                _remove_one_second_downshifts(gears, first, end, last, gear)


def _hold_repeated_gear(gears: bytearray, first: int, last: int, gear: int) -> int:
    """4 (b) (i): no higher gear until the last 10 seconds that hold this one twice. Gives the second after that."""
    uses = [second for second in range(first, last + 1) if gears[second] == gear]
    end = max((later + 1 for earlier, later in pairwise(uses) if later - earlier < 10), default=first)
    _limit(gears, first, end, gear)
    return end


def _remove_one_second_downshifts(gears: bytearray, first: int, start: int, last: int, gear: int) -> None:
    """4 (b) (i) and (ii): the gear becomes one higher, and so do all before it that are higher still."""
    for second in range(start, last + 1):
        if gears[second] == gear and gears[second - 1] > gear < gears[second + 1]:
            gears[second] = gear + 1
            _limit(gears, first, second, gear + 1)


def _held_below_the_wording(required: bytes, gears: bytearray, motion: Motion) -> set[int]:
    """The first seconds of the accelerations that start in i_DS, where 4 (b) (ii) as worded gives i_DS + 1."""
    held = set()
    for first, last in motion.accelerations:
        gear = gears[first]
        if gear > 1 and gear == min(required[first : last + 1]):
            reference = max(required[first - 1 : required.index(gear, first)])
            if reference - gear > 1:
                held.add(first)
    return held


def remove_short_upshifts(gears: bytearray, lowest: bytes, held: Collection[int] = ()) -> None:
    """4 (c): a gear that is used for up to 5 seconds between lower ones goes one down, unless that is below i_min.

    In the seconds that are `held`, the gear one higher counts too, as 4 (b) (ii) would have left it.
    """
    for start, stop in _peaks(gears, 5, held):
        if gears[start] > max(lowest[start:stop]):
            _set(gears, start, stop, gears[start] - 1)


def no_upshift_within_deceleration(gears: bytearray, motion: Motion) -> None:
    """4 (d)."""
    for second in shifts(gears):
        while gears[second] > gears[second - 1] > 0 and second - 1 in motion.decelerating:
            gears[second] = gears[second - 1]
            second += 1


def no_upshift_into_deceleration(gears: bytearray, motion: Motion, settled: set[int]) -> None:
    """4 (e): not if a lower gear follows within 2 seconds of its end. Two steps become one, which is then `settled`."""
    for first, last in motion.decelerations:
        before, gear = gears[first - 1], gears[first]
        if gear > before > 0 and first not in settled and min(gears[last + 1 : last + 3]) < gear:
            if gear - before > 1:
                settled.add(first)
            _limit(gears, first, last + 1, before + (first in settled))


def no_first_gear_before_stop(gears: bytearray, motion: Motion) -> None:
    """4 (f): after the first sample of a deceleration to standstill, neutral takes the place of first gear."""
    for first, last in motion.stops:
        gears[first + 1 : last + 1] = gears[first + 1 : last + 1].replace(b"\1", b"\0")


def skip_short_gears(gears: bytearray, motion: Motion) -> None:
    """4 (f): in a deceleration, i, i, i, x, y, z becomes i, i, i, 0, z, z if x lasts 1 or 2 seconds."""
    for second in shifts(gears):
        if second in motion.decelerating or second - 1 in motion.decelerating:
            earliest, earlier, held, x, y, z = gears[second - 3 : second + 3]
            if earliest == earlier == held > x >= y >= z > 0 and x > z:
                gears[second : second + 2] = (0, z)


def skip_further_short_gears(gears: bytearray, motion: Motion, highest: bytes) -> None:
    """4 (f), second step: j, 0, i, i, m, k becomes j, 0, m, m, m, k; or j, 0, 0, k, k, k if m is far below i_max."""
    for first, last in motion.decelerations:
        second = first
        while second := gears.find(0, second, last) + 1:
            j, _, i, again, m, k = gears[second - 2 : second + 4]
            if j > i + 1 and i == again and i - 2 <= m < i and 0 < k <= m:
                gears[second : second + 3] = (m, m, m) if highest[second] - m <= 2 else (0, k, k)


def no_short_gear_before_stop(gears: bytearray, motion: Motion) -> None:
    """4 (f): the last gear before a stop gives way to neutral if it is used for up to 2 seconds."""
    for first, last in motion.stops:
        stop = first + len(gears[first : last + 1].rstrip(b"\0"))
        start = len(gears[:stop].rstrip(gears[stop - 1 : stop]))
        if stop > first and stop - start <= 2:
            _set(gears, start, stop, 0)


def shift_down_directly(gears: bytearray) -> None:
    """4 (f), on request: the next gear takes the place of one second in gear 0, in downshifts of up to 3 steps."""
    for second in shifts(gears):
        if not gears[second] and gears[second + 1] and 0 < gears[second - 1] - gears[second + 1] <= 3:
            gears[second] = gears[second + 1]


def declutch_before_acceleration(gears: bytearray, motion: Motion, suppress_neutral: bool) -> None:
    """5 (b): a downshift by more than one gear into an acceleration takes the second before it."""
    for first, _ in motion.accelerations:
        if gears[first - 1] - 1 > gears[first] > 0:
            gears[first - 1] = gears[first] if suppress_neutral else 0
