"""A workbook's cells alone. `tables.sheets` gives them with what else a sheet says."""

from typing import Any

from approvals.intake import tables
from approvals.intake.formats import apart
from approvals.intake.formats.apart import Damaged, Ended, TooLarge

__all__ = ["Damaged", "Ended", "TooLarge", "read"]


def read(content: bytes, most_cells: int) -> dict[str, list[list[Any]]]:
    """Each sheet's rows, from cell A1 on."""
    found = apart.read("workbook", content, most_cells, tables.MOST_UNPACKED_BYTES)
    return {each["name"]: each["cells"] for each in found}
