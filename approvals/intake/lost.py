"""Samples of a log that are no readings: a logger's marks for what it has lost, and values beyond belief."""

import numpy as np

from approvals.intake import numbers
from approvals.intake.channels import SPEED, TARGET
from approvals.intake.columns import Column
from approvals.intake.grid import Unreadable
from approvals.intake.reading import Reading
from approvals.intake.regions import Table
from calc.samples import Array
from calc.trace import Flags

# No vehicle changes its speed by so much from one sample to the next, and none on the rollers is so fast.
_LEAP, _FASTEST = 25, 200
# A current that is so many times any other, and no small one, may be a mark that is not known.
_LONE_TIMES, _LONE_LEAST_A, _LONE_SHARE = 4, 99, 0.01


def as_gaps(reading: Reading, table: Table, column: Column, values: Array, kept: Flags) -> Array:
    """Marks become gaps, and any other value beyond belief is refused. Only the `kept` rows are looked at."""
    assert column.channel
    lowest, highest = float(np.fmin.reduce(values, initial=0)), float(np.fmax.reduce(values, initial=0))
    most, size = (column.channel.most or 1e6) / abs(float(column.factor)), max(-lowest, highest)
    lost = np.zeros(len(values), bool)
    if size >= min(most, *numbers.MARKS):
        sizes = np.abs(values)
        lost = kept & (np.isin(np.minimum(sizes, 1e9).round(3), numbers.MARKS) | (sizes >= numbers.OVERFLOW))
        if len(wrong := np.flatnonzero(kept & ~lost & (sizes > most))):
            place = table.place(table.start + int(wrong[0]), column.index)
            raise Unreadable(f"“{column.header}” ({place}): {values[wrong[0]]:g} is too large to be a reading.")
    if column.channel in (SPEED, TARGET):
        for extreme in (each for each in (lowest, highest) if each <= -1 or each >= _FASTEST):
            lost |= _reached_by_a_leap(values, extreme)
    if lost.any():
        first = int(lost.argmax())
        mark = f"{values[first]:g} at {table.place(table.start + first, column.index)}"
        reading.unused.append(f"{lost.sum()} lost sample(s) of “{column.header}”, marked as {mark}")
        values = np.where(lost, np.nan, values)
    if column.channel.summed and (doubt := _of_a_lone_value(table, column, np.where(kept, values, np.nan))):
        reading.doubts.append(doubt)
    return values


def _reached_by_a_leap(speeds: Array, extreme: float) -> Flags:
    """All samples of that value, if the speed ever leaps to it."""
    same: Flags = speeds == extreme
    before = speeds[:-1][same[1:]]
    return same & bool((np.abs(before - extreme) > _LEAP).any())


def _of_a_lone_value(table: Table, column: Column, values: Array) -> str:
    """A starter's current is large too, but it dies down through other values."""
    sizes = np.nan_to_num(np.abs(values)) * abs(float(column.factor))
    largest = sizes.max(initial=0)
    same = sizes == largest
    if largest < _LONE_LEAST_A or same.mean() > _LONE_SHARE or largest < _LONE_TIMES * sizes[~same].max():
        return ""
    first = int(same.argmax())
    return (
        f"“{column.header}” has {values[first]:g} ({table.place(table.start + first, column.index)}), far beyond all "
        "its other values. It counts as a reading, but may be a mark for a lost sample."
    )
