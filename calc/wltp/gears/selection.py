"""Annex 2, 3: the possible gears, the initial gear, the clutch and the engine speed.

A table has a row for each gear and a column for each second.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from calc.derivation import Figures
from calc.schema import refuse
from calc.wltp.annexes import annex
from calc.wltp.gears.engine import Curve, Maxima, road_load_kw
from calc.wltp.gears.inputs import GearshiftInput
from calc.wltp.gears.motion import Floats, Mask, Motion

Integers = NDArray[np.int64]
CLUTCH_STATES = np.array(["engaged", "disengaged", "undefined", "neutral", "automatic"])
_ENGAGED, _DISENGAGED, _UNDEFINED, _NEUTRAL, _AUTOMATIC = range(len(CLUTCH_STATES))


@dataclass(frozen=True)
class Selection:
    """For each second: the initial gear, i_min, i_max, and whether no gear has the required power."""

    initial: bytes
    lowest: bytes
    highest: bytes
    short_of_power: Mask


def select(data: GearshiftInput, motion: Motion, curve: Curve, least: Figures, most: Maxima) -> Selection:
    speeds = most.ratios[:, None] * motion.speeds_kmh
    in_range = _fast_enough(data, motion, speeds, least) & _slow_enough(speeds, most)
    if len(gaps := np.flatnonzero(~in_range.any(axis=0))):
        place = f"{motion.speeds_kmh[gaps[0]]} km/h (second {gaps[0]})"
        refuse("ndv", message=f"At {place} no gear keeps the engine between n_min_drive and n_max ({annex(2, '3.3')}).")
    available = np.interp(speeds, curve.speeds_rpm, curve.available_kw)
    possible = in_range & _strong_enough(available, _required_power_kw(data, motion))
    short = np.asarray(~possible.any(axis=0))
    possible[_strongest(available[:, short], in_range[:, short]), short] = True
    numbers = np.arange(1, len(speeds) + 1, dtype=np.uint8)[:, None]
    highest = ((possible * numbers).max(axis=0) * motion.moving).tobytes()
    lowest = np.where(possible, numbers, len(speeds)).min(axis=0).tobytes()
    gears = bytearray(highest)
    _start_in_first_gear(gears, motion)
    _stay_in_first_gear(gears, speeds[1] < float(least["n_min_drive_1_to_2"]))
    return Selection(bytes(gears), lowest, highest, short)


def _required_power_kw(data: GearshiftInput, motion: Motion) -> Floats:
    """3.1."""
    v = motion.speeds_kmh
    return road_load_kw(data, v) + 1.03 * motion.acceleration_m_s2 * v * data.test_mass_kg / 3600


def _fast_enough(data: GearshiftInput, motion: Motion, speeds: Floats, least: Figures) -> Mask:
    """3.3 and 2 (k): n_min_drive. Gear 1 may run below it."""
    up = motion.acceleration_m_s2 >= -0.1389
    above_2 = np.where(up, float(least["n_min_drive_up"]), float(least["n_min_drive_down"]))
    start = slice(data.start_phase_s or 0)
    above_2[start] = np.where(up[start], float(least["n_min_drive_start_up"]), float(least["n_min_drive_start_down"]))
    in_2, idle = np.full(len(up), float(least["n_min_drive_2"])), float(least["n_idle"])
    for first, last in motion.stops:
        in_2[first : last + 1] = idle
    enough = speeds >= above_2
    enough[0], enough[1] = True, speeds[1] >= in_2
    return enough


def _slow_enough(speeds: Floats, most: Maxima) -> Mask:
    """3.3 (a) and (b). No gear from ng_vmax up can pass n_max2, which is that gear's speed at the top of the cycle."""
    enough = speeds <= float(most.n95_high)
    enough[int(most.ng_vmax) - 1 :] = True
    return enough


def _strong_enough(available_kw: Floats, required_kw: Floats) -> Mask:
    """3.5 (b): it applies to the gears above 2."""
    enough = available_kw >= required_kw
    enough[:2] = True
    return enough


def _strongest(available_kw: Floats, in_range: Mask) -> Integers:
    """The row with the most power. 3.5 names no gear for a second in which none has enough."""
    rows: Integers = len(in_range) - 1 - np.where(in_range, available_kw, -1)[::-1].argmax(axis=0)
    return rows


def _start_in_first_gear(gears: bytearray, motion: Motion) -> None:
    """3.2 and 3.5: first gear is selected one second before an acceleration from standstill."""
    for first, last in motion.starts:
        gears[first - 1 : last + 1] = b"\1" * (last - first + 2)


def _stay_in_first_gear(gears: bytearray, too_slow_for_second: Mask) -> None:
    """2 (k) (2) (i): the shift from first to second gear waits for 1.15 × n_idle."""
    second = 0
    while second := gears.find(b"\1\2", second) + 1:
        if too_slow_for_second[second]:
            gears[second] = 1


def clutch_and_engine(
    data: GearshiftInput, motion: Motion, ratios: Floats, gears: Integers
) -> tuple[NDArray[np.str_], Floats]:
    """3.2, 3.3 and 4 (f), for the final gears. While the clutch slips, the engine speed is that of R154."""
    idle = float(data.n_idle)
    slipping_below = max(idle * 115 / 100, data.full_load[0].speed_rpm)
    speeds = np.append(0, ratios)[gears] * motion.speeds_kmh
    slowing = motion.acceleration_m_s2 < 0
    states = np.full(len(gears), _ENGAGED)
    states[~slowing & (speeds < slipping_below) & (gears <= 2)] = _UNDEFINED
    states[slowing & (speeds <= idle) | (gears == 0) | ~motion.moving] = _DISENGAGED
    states[(gears == 0) & ~motion.moving] = _NEUTRAL
    for _, second in motion.stops:
        while motion.moving[second] and not gears[second]:
            states[second] = _NEUTRAL
            second -= 1
    speeds = np.select([states == _ENGAGED, states == _UNDEFINED], [speeds, slipping_below], idle)
    if data.automatic_clutch:
        states[states != _NEUTRAL] = _AUTOMATIC
    return CLUTCH_STATES[states], speeds
