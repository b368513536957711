"""Whether two columns say the same of each phase, each within its own rounding."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from approvals.intake.columns import Column
from calc.exact import decimals_of

# In a larger number, such as PN, zeros at the end are taken for rounding.
_LARGE = 10**6


class Span(NamedTuple):
    low: Fraction
    high: Fraction


def spans(column: Column, written: Sequence[Fraction | None], distances: Sequence[Span] = ()) -> list[Span]:
    """Between which values each phase's result lies, in the product's unit. Empty if that is not known."""
    known = [each for each in written if each is not None]
    if column.unit is None or not known or len(known) < len(written):
        return []
    zeros = min(map(_zeros_at_the_end, known)) if min(known) > _LARGE else 0
    half = Fraction(10**zeros, 2 * 10 ** max(map(decimals_of, known))) * abs(column.factor)
    found = [Span(each * column.factor - half, each * column.factor + half) for each in known]
    if not column.unit.whole_phase:
        return found
    if len(distances) != len(found) or min(distances).low <= 0:
        return []
    return [Span(mass.low / km.high, mass.high / km.low) for mass, km in zip(found, distances, strict=True)]


def _zeros_at_the_end(number: Fraction) -> int:
    digits = str(int(number))
    return len(digits) - len(digits.rstrip("0"))


def finest(columns: Sequence[Sequence[Span]]) -> int | None:
    """The place of the column with the narrowest spans, if all agree."""
    if not all(columns):
        return None
    for of_a_phase in zip(*columns, strict=True):
        if max(each.low for each in of_a_phase) > min(each.high for each in of_a_phase):
            return None
    widths = [sum(each.high - each.low for each in column) for column in columns]
    return widths.index(min(widths))
