"""What a cell holds: nothing, a value, or words."""

import datetime
import re
from collections.abc import Sequence
from typing import Any

from approvals.intake import clocks, numbers
from approvals.intake.cells import Fault

# The rows of a sheet that are looked at, by their number.
NumberedRows = dict[int, list[Any]]
_PLAIN = re.compile(r"-?[0-9]{1,20}(?:[.,][0-9]{1,20})?")
# As a spreadsheet saves them as text: an error value in any language, a formula, or a column that was too narrow.
_FAULT = re.compile(r"#[^\W\d_][\w/¡ ]{1,12}[!?]|#¡\w+!|Err:\d+|=[^\W\d].*|#{3,}|\*{5,}")


def cell_of(row: Sequence[Any], column: int) -> Any:
    return row[column] if column < len(row) else ""


def is_blank(cell: Any) -> bool:
    """Lines that are drawn with signs count as blank."""
    return isinstance(cell, str) and not cell.strip(' \t\u00a0"-–—_=+:|*')


def is_blank_row(row: Sequence[Any]) -> bool:
    return all(map(is_blank, row))


def width_of(row: Sequence[Any]) -> int:
    """Up to its last filled cell."""
    return next((n + 1 for n in range(len(row) - 1, -1, -1) if not is_blank(row[n])), 0)


def is_value(cell: Any) -> bool:
    if not isinstance(cell, str):
        return True
    if isinstance(cell, Fault) or _PLAIN.fullmatch(cell):
        return True
    return any(map(str.isdigit, cell.strip()[:10])) and (numbers.is_number(cell) or clocks.moment(cell) is not None)


def is_fault(cell: Any) -> bool:
    return isinstance(cell, Fault) or (isinstance(cell, str) and bool(_FAULT.fullmatch(cell.strip()[:60])))


def text_of(cell: Any) -> str:
    """A cell as people see it."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ", "milliseconds" if cell.microsecond else "seconds")
    return str(cell).strip().strip('"')
