"""From a file's bytes to its sheets. The kind of file is told by its content, not by its name."""

from dataclasses import replace

from approvals.intake.formats import apart, foreign, packed, text
from approvals.intake.formats.text import DAMAGED_TEXT, likely_delimiter, require_text, wide_encoding
from approvals.intake.grid import Sheet, Unreadable, split_line, storable

__all__ = [
    "DAMAGED_TEXT",
    "Sheet",
    "Unreadable",
    "likely_delimiter",
    "require_text",
    "sheets",
    "split_line",
    "storable",
    "wide_encoding",
]

# An 8-hour log at 20 Hz has 576,000 rows.
MOST_BYTES = 200 * 2**20
MOST_ROWS = 3_000_000
MOST_UNPACKED_BYTES = 1000 * 2**20
MOST_CELLS = 30_000_000
MOST_COLUMNS = 5000
MOST_LINE_CHARACTERS = 250_000
HEAD_ROWS = 100

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def sheets(content: bytes, most_cells: int | None = None, code_page: str | None = None) -> list[Sheet]:
    """`most_cells` replaces the usual limit. `code_page` is that of a text which is not Unicode, if it is known."""
    if len(content) > MOST_BYTES:
        raise Unreadable(f"The file is larger than {MOST_BYTES // 2**20} MB.")
    if not packed.is_packed(content):
        return _of_one_file(content, most_cells or MOST_CELLS, code_page)
    found: list[Sheet] = []
    room = most_cells or MOST_CELLS
    for name, member in packed.members(content, MOST_BYTES):
        if name and foreign.kind_of(member):
            found.append(Sheet(name, []))  # Such as the report as a PDF, beside the tables.
            continue
        for sheet in _of_one_file(member, room, code_page):
            found.append(replace(sheet, name=": ".join(filter(None, (name, sheet.name)))))
            room -= sum(map(len, sheet.cells or ()))
    return found


def _of_one_file(content: bytes, most_cells: int, code_page: str | None) -> list[Sheet]:
    foreign.refuse(content)
    if (kind := apart.kind_of(content)) is None:
        return [text.sheet(content, code_page, MOST_ROWS, MOST_LINE_CHARACTERS, MOST_COLUMNS)]
    if kind == "markup":
        content = text.decoded(content, code_page).encode()
    what = "workbook" if kind in ("workbook", "markup") else f"{kind.upper()} file"
    try:
        found = apart.read(kind, content, most_cells, MOST_UNPACKED_BYTES)
    except apart.TooLarge as cause:
        raise Unreadable(f"The {what} {cause}.") from None
    except apart.Ended:
        raise Unreadable(f"The {what} is damaged, or spans more than {most_cells:,} cells.") from None
    except apart.Foreign as cause:
        raise foreign.refusal(str(cause)) from None
    except apart.Damaged as cause:
        raise Unreadable(f"The {what} is damaged or has a password: {str(cause)[:200]}.") from None
    if any(len(row) > MOST_COLUMNS for each in found for row in each["cells"][:HEAD_ROWS]):
        raise Unreadable(f"The {what} has more than {MOST_COLUMNS:,} columns.")
    return [Sheet(**{**each, "name": storable(each["name"])[:100]}) for each in found]
