"""Numbers as files write them."""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from approvals.intake.tables import Unreadable
from calc.exact import exact

_EMPTY = {"", "-", "--", "–", "—", "n/a", "na", "n.a.", "#n/a", "nan", "null", "none"}
_EXPONENT = r"(?:[eE][+-]?\d{1,2})?"
_STYLES = {
    ".": re.compile(rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:,\d{{3}})+|\d+)(?:\.\d*)?|\.\d+){_EXPONENT}", re.ASCII),
    ",": re.compile(rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:\.\d{{3}})+|\d+)(?:,\d*)?|,\d+){_EXPONENT}", re.ASCII),
}
_GROUPING = re.compile(r"(?<=\d)[ \u00a0\u202f'’](?=\d{3}(?!\d))")
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．＋－", "0123456789.+-")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_POWER_OF_TEN = re.compile(r"\s?[×x·]\s?10(⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)$")


def _in_ascii(text: str) -> str:
    """As an East Asian keyboard or a word processor writes a number, or as the pages print it."""
    text = re.sub("^–", "-", text.strip().translate(_FULL_WIDTH))
    return _POWER_OF_TEN.sub(lambda found: f"e{found[1].translate(_RAISED)}", text)


def without_unit(cell: Any, unit: str) -> Any:
    """A number may repeat the unit of its column. Any other cell stays as it is."""
    if not (unit and isinstance(cell, str) and cell.rstrip().endswith(unit)):
        return cell
    bare = cell.rstrip().removesuffix(unit)
    return bare if signs_of(bare) else cell


def _tidy(text: str) -> str:
    text = text if text.isascii() else _in_ascii(text)
    text = _GROUPING.sub("", text.strip().strip('"').lstrip("'")).replace("−", "-")
    negative = re.fullmatch(r"\((.+)\)|(.+)-", text)
    return f"-{negative[1] or negative[2]}" if negative else text


def is_empty(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in _EMPTY


def signs_of(cell: str) -> list[str]:
    """The decimal signs with which the cell is a number."""
    text = _tidy(cell)
    return [sign for sign, style in _STYLES.items() if style.fullmatch(text)]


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
        raise Unreadable(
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
