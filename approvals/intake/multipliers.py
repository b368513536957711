"""A factor by which a column's values count: in a heading, or in a row of its own."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from approvals.intake import numbers
from approvals.intake.contents import cell_of, is_blank, is_value, text_of
from approvals.intake.vocabulary import folded, mentions, role

_LARGEST_POWER = 20
# A row without a name holds multipliers only if they are too large for limits.
_LEAST_UNNAMED = 10**6
_MULTIPLIER = re.compile(
    r"(?<![^\W_])(?:[x×*·]\s?)?(?:1(?:[.,]0+)?e|10\s?(?:\^|\*\*)\s?|e(?=[+-]|\d\d\s?/))(?P<power>[+-]?\d{1,3})(?!\d)"
    r"|(?<![^\W_])[x×*]\s?10(?P<signed>[+-]\d\d?)(?!\d)"
    r"|(?<![^\W_])[x×*]\s?(?P<factor>10{0,12}|0[.,]0{0,12}[1-9]\d{0,11})(?![\d.,])",
    re.IGNORECASE,
)
_POWERS_OF_TEN = {Fraction(10) ** n: n for n in range(-_LARGEST_POWER, _LARGEST_POWER + 1)}


def in_text(text: str) -> tuple[Fraction | int, str]:
    """The multiplier in a text, and the text without it."""
    text = re.sub(r"(?<=10)[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda found: "^" + found[0].translate(numbers.RAISED), text)
    if not (found := _MULTIPLIER.search(text)):
        return 1, text
    rest = f"{text[: found.start()]} {text[found.end() :]}"
    if found["factor"]:
        return Fraction(found["factor"].replace(",", ".")), rest
    power = int(found["power"] or found["signed"])
    return (Fraction(10) ** power, rest) if abs(power) <= _LARGEST_POWER else (1, text)


def is_in(text: str) -> bool:
    return in_text(text)[0] != 1


def in_row(row: Sequence[Any], label: int) -> list[str] | None:
    """A row of bare multipliers, as a heading would write them. None if it is no such row."""
    name = text_of(cell_of(row, label))
    is_exponent, is_multiplier = mentions(name, role("exponent")), mentions(name, role("multiplier"))
    if name and not (is_exponent or is_multiplier or folded(name) in role("factor")):
        return None
    written = {}
    for index, cell in enumerate(row):
        if index == label or is_blank(cell):
            continue
        value = numbers.read_either(cell) if is_value(cell) else None
        if value is not None and is_exponent:
            value = Fraction(10) ** int(value) if value in _POWERS_OF_TEN.values() else None
        if value is None or (not name and value != 1 and value < _LEAST_UNNAMED):
            return None
        if value in _POWERS_OF_TEN:
            written[index] = "" if value == 1 else f"x 1e{_POWERS_OF_TEN[value]:+03}"
        elif is_multiplier and 1e-6 < value < 1:
            written[index] = f"x {float(value):.12f}".rstrip("0")
        else:
            return None
    return [written.get(index, "") for index in range(len(row))] if written else None
