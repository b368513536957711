"""Cells that are more than their value. A reading process imports this, so it imports nothing heavy."""

from typing import Any, NamedTuple


class Percent(float):
    """A cell that is formatted as per cent, by the number that it shows: 38.9 where the workbook holds 0.389."""

    @classmethod
    def of(cls, fraction: float) -> "Percent":
        return cls(f"{fraction * 100:.15g}")


class Fault(str):
    """An error value, or a formula without a result. It is never a number, and never an empty cell."""


UNCALCULATED = Fault("a formula that was never calculated")


class Signal(NamedTuple):
    """A channel of a measurement file, as two arrays. Without `times`, another channel of its group has them."""

    times: Any
    values: Any


class Merged(NamedTuple):
    """A merged cell by its first and last row and column, from 0."""

    top: int
    left: int
    bottom: int
    right: int
