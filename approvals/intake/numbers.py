"""Numbers as files write them."""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from approvals.intake.grid import Unreadable
from calc.exact import exact

_EMPTY = {"", "n/a", "na", "n.a.", "#n/a", "nan", "null", "none", "n.m.", "n.d.", "k.a.", "not measured", "/"}
_LONGEST = 60
# What loggers write for a sample that they have lost. Beyond these, instruments write such as 9.91e37.
MARKS = (
    *(999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 9999.999, 99999, 99999.9, 999999),
    *(327.67, 327.68, 655.35, 3276.7, 3276.8, 6553.5, 32767, 32768, 65535),
)
OVERFLOW = 1e30
_EXPONENT = r"(?:[eE][+-]?0?\d{1,2})?"
_STYLES = {
    ".": re.compile(rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:,\d{{3}})+|\d+)(?:\.\d*)?|\.\d+){_EXPONENT}", re.ASCII),
    ",": re.compile(rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:\.\d{{3}})+|\d+)(?:,\d*)?|,\d+){_EXPONENT}", re.ASCII),
}
_GROUPING = re.compile(r"(?<=\d)[ \u00a0\u202f'’](?=\d{3}(?!\d))")
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．＋－", "0123456789.+-")
RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
# As Fortran writes it, or with a space before it.
_OTHER_EXPONENT = re.compile(r"(?<=\d)(?: [eE]|D)(?=[+-]\d)")
_POWER_OF_TEN = re.compile(r"\s?[×xX·*]\s?10(?:(⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|\s?(?:\^|\*\*)\s?\(?([+-]?\d+)\)?)$")


def _in_ascii(text: str) -> str:
    """As an East Asian keyboard or a word processor writes a number, or as the pages print it."""
    text = re.sub("^–", "-", text.strip().translate(_FULL_WIDTH))
    return _POWER_OF_TEN.sub(lambda found: f"e{(found[1] or found[2]).translate(RAISED)}", text)


def without_unit(cell: Any, unit: str) -> Any:
    """A number may repeat the unit of its column. Any other cell stays as it is."""
    if not (unit and isinstance(cell, str) and cell.rstrip().endswith(unit)):
        return cell
    bare = cell.rstrip().removesuffix(unit)
    return bare if signs_of(bare) else cell


def _tidy(text: str) -> str:
    if len(text := text.strip()) > _LONGEST:
        return ""
    text = text if text.isascii() and "^" not in text and "*" not in text else _in_ascii(text)
    # A spreadsheet is told by ="1.5" or '1.5 to keep a number as text.
    text = text.strip().removeprefix('="').strip('"').lstrip("'")
    text = _OTHER_EXPONENT.sub("e", _GROUPING.sub("", text)).replace("−", "-")
    negative = re.fullmatch(r"\((.+)\)|(.+)-", text)
    return f"-{negative[1] or negative[2]}" if negative else text


def is_empty(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip().strip("-–—_").lower() in _EMPTY


def is_number(cell: Any) -> bool:
    """With either decimal sign."""
    if isinstance(cell, str):
        return bool(signs_of(cell))
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def is_mark(value: Fraction) -> bool:
    """Whether a single result is a logger's mark. Most marks can be real results, so only -999 and four nines count."""
    size = abs(float(value))
    return size >= OVERFLOW or (size in MARKS and (value == -999 or str(size).startswith("9999")))


def signs_of(cell: str) -> list[str]:
    """The decimal signs with which the cell is a number."""
    text = _tidy(cell)
    return [sign for sign, style in _STYLES.items() if style.fullmatch(text)]


class EitherSign(Unreadable):
    """Every comma could be a decimal sign or mark thousands."""


def decimal_sign(cells: Iterable[Any]) -> str:
    """One sign for the whole table, told by the cells that can be read in only one way."""
    only: dict[str, str] = {}
    either = ""
    for cell in cells:
        if isinstance(cell, str):
            text, fits = _tidy(cell), signs_of(cell)
            if len(fits) == 1:
                only.setdefault(fits[0], text)
            elif fits and "," in text:
                either = text
    if len(only) == 2:
        raise Unreadable(f"The file mixes decimal points and commas: {only['.']} and {only[',']}.")
    if not only and either:
        raise EitherSign(
            f"In {either} the comma could be a decimal sign or mark thousands. Save it with decimal points."
        )
    return next(iter(only), ".")


def read(cell: Any, sign: str) -> Fraction | None:
    """None if the cell holds no number."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return exact(cell) if abs(cell) < 1e100 else None
    text = _tidy(cell) if isinstance(cell, str) else ""
    if len(text) > 40 or not _STYLES[sign].fullmatch(text):
        return None
    return Fraction(text.replace("," if sign == "." else ".", "").replace(",", "."))


def read_either(cell: Any) -> Fraction | None:
    """With a decimal point if it can be, for where the table's sign is not known yet."""
    value = read(cell, ".")
    return read(cell, ",") if value is None else value
