"""From a list's bytes to blocks of rows, column by column."""

import csv
import io
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import IO, Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute as pc
from pyarrow import csv as arrow_csv

from approvals.intake import tables
from approvals.intake.columns import Column
from approvals.intake.contents import cell_of, is_blank
from approvals.intake.formats import aligned, apart, packed
from approvals.intake.formats.text import join_quoted, likely_code_page
from approvals.intake.grid import Sheet, Unreadable
from approvals.intake.production import text
from approvals.intake.production.header import Header, find, settled
from approvals.intake.reading import Reading

# A workbook is read whole, and a sheet has at most 1,048,576 rows.
MOST_CELLS = 6_000_000
_BLOCK_ROWS = 2**15
_START_BYTES = 4096
_HEAD_LINES = 500


class Block(NamedTuple):
    """`cells` has, for each wanted column, an Arrow array of a text file's cells or a list of a workbook's.

    `overlong` marks rows with more cells than the header, and `share` is how much of the list has been read.
    """

    cells: list[Any]
    overlong: NDArray[np.bool_]
    share: float


def read(
    source: IO[bytes],
    needs: Collection[str],
    mapping: Mapping[str, str],
    code_page: text.CodePage,
    reading: Reading | None = None,
) -> tuple[dict[str, Column], Iterator[Block]]:
    """The id and the columns that give what is needed, and their cells in that order. Empty rows are left out.

    `reading` takes the place of `mapping`, and is given the head of the list as its content.
    """
    reading, share = reading or Reading(mapping=mapping), _share_read(source)
    start = source.read(_START_BYTES)
    if start.startswith((packed.GZIP, packed.ZIP)):
        source = io.BytesIO(start + source.read(tables.MOST_BYTES + 1))
        if unpacked := _only_text(source.getvalue()):
            source, share = unpacked, lambda: 0
        start = next(text.chunks_of(source, _START_BYTES), b"")
    with reading.asking():
        if apart.kind_of(start) or start.startswith(packed.GZIP):
            reading.sheets = tables.sheets(start + source.read(tables.MOST_BYTES), MOST_CELLS)
            header, columns = settled(reading, needs)
            return columns, _of_workbook(header, [column.index for column in columns.values()], reading.rows_left_out())
        if code_page.name == "cp1252":
            code_page.name = likely_code_page(start.rpartition(b"\n")[0]) or code_page.name
        pieces, head = text.pieces(start, source, code_page), b""
        while (
            head.count(b"\n") <= _HEAD_LINES and len(head) < 4 * text.MOST_LINE_BYTES and (piece := next(pieces, b""))
        ):
            head += piece
        lines = [line.decode() for line in head.split(b"\n", _HEAD_LINES)[:_HEAD_LINES]]
        sheet, is_aligned = _head_as_a_sheet(lines)
        reading.sheets = [sheet]
        header, columns = settled(reading, needs)
        body: Iterator[bytes] = filter(None, chain([head.split(b"\n", header.start)[-1]], pieces))
        if left_out := reading.rows_left_out():
            body = _without(body, header.start, left_out)
        if is_aligned:
            body = map(partial(_delimited, _ruler(lines, header), header.width), body)
    indices = [column.index for column in columns.values()]
    return columns, (Block(*_of_text(piece, header, indices), share()) for piece in body)


def _only_text(content: bytes) -> IO[bytes] | None:
    """The one text file of an archive, which is read as it unpacks. Other archives are read whole."""
    if len(content) > tables.MOST_BYTES or not packed.is_packed(content):
        return None
    with packed.unpacking():
        found = [stream for _, stream in packed.streams(content)]
        if len(found) != 1 or apart.kind_of(found[0].read(_START_BYTES)):
            return None
        return next(packed.streams(content))[1]


def _head_as_a_sheet(lines: list[str]) -> tuple[Sheet, bool]:
    """With the delimiter that shows most of a list's names, and whether its columns are only aligned."""
    lines = [line[: tables.MOST_LINE_CHARACTERS] for line in lines]
    found: list[tuple[int, Sheet, bool]] = []
    for delimiter in dict.fromkeys([tables.likely_delimiter(lines), *",;\t|"]):
        if any(len(line.split(delimiter)) > tables.MOST_COLUMNS for line in lines if len(line) > tables.MOST_COLUMNS):
            if not found:
                raise Unreadable(f"A line of the file has more than {tables.MOST_COLUMNS:,} columns.")
            continue
        sheet = aligned.sheet(lines) if delimiter is None else Sheet(lines=list(lines), delimiter=delimiter)
        if delimiter and sheet.lines:
            join_quoted(sheet.lines, delimiter, tables.MOST_LINE_CHARACTERS)
        header = find(sheet, {})
        found.append((len(header.known) if header else 0, sheet, delimiter is None))
        if found[-1][0] > 1:
            break
    _, sheet, is_aligned = max(found, key=lambda each: (each[0], not each[2]))
    return sheet, is_aligned


def _ruler(lines: Sequence[str], header: Header) -> aligned.Ruler:
    rows = [
        line
        for line in lines[header.start :]
        if len(line.split()) > 1 and any(map(aligned.is_plain_number, line.split()[1:]))
    ]
    return aligned.Ruler(
        [line for line in lines[: header.start][-3:] if len(header.sheet.row(lines.index(line))) == header.width], rows
    )


def _delimited(ruler: aligned.Ruler, width: int, piece: bytes) -> bytes:
    """A line that does not line up gets cells beyond the last column, and so is a fault of its own."""
    rows = (ruler.cells(line) for line in piece.decode().split("\n")[:-1])
    lines = (
        cells if sure or not any(map(aligned.is_plain_number, cells[1:])) else [*cells, *["?"] * width]
        for cells, sure in rows
    )
    return "".join("\t".join(cells) + "\n" for cells in lines).encode()


def _without(pieces: Iterator[bytes], number: int, left_out: Collection[int]) -> Iterator[bytes]:
    for piece in pieces:
        lines = piece.split(b"\n")[:-1]
        yield b"".join(b"\n" if n in left_out else line + b"\n" for n, line in enumerate(lines, number))
        number += len(lines)


def _share_read(source: IO[bytes]) -> Callable[[], float]:
    if not source.seekable():
        return lambda: 0
    start, end = source.tell(), source.seek(0, io.SEEK_END)
    source.seek(start)
    return lambda: min(1, (source.tell() - start) / max(end - start, 1))


def _of_workbook(header: Header, indices: list[int], left_out: Collection[int]) -> Iterator[Block]:
    sheet = header.sheet
    for start in range(header.start, sheet.height, _BLOCK_ROWS):
        stop = min(start + _BLOCK_ROWS, sheet.height)
        rows = [row for n in range(start, stop) if n not in left_out and not all(map(is_blank, row := sheet.row(n)))]
        cells = [[cell_of(row, index) for row in rows] for index in indices]
        yield Block(cells, np.zeros(len(rows), bool), stop / sheet.height)


def _of_text(piece: bytes, header: Header, indices: list[int]) -> tuple[list[Any], NDArray[np.bool_]]:
    """Arrow reads the regular lines, and the others take the careful way."""
    parsed = _quickly(piece, header, indices)
    if parsed is None:
        return _carefully([row for row in _rows(piece.decode().split("\n"), header) if _filled(row)], header, indices)
    cells, skipped = parsed
    named = pc.binary_length(pc.utf8_trim_whitespace(cells[0])).to_numpy() > 0
    if not skipped and named.all():
        return cells, np.zeros(len(named), bool)
    lines, places = piece.split(b"\n"), np.delete(np.arange(len(named) + len(skipped)), skipped)
    odd = {
        place: row
        for place in [*skipped, *places[~named].tolist()]
        if _filled(row := next(_rows([lines[place].decode()], header)))
    }
    more, overlong = _carefully(list(odd.values()), header, indices)
    order = np.argsort(np.append(places[named], np.fromiter(odd, np.intp)), kind="stable")
    cells = [pa.concat_arrays([one.filter(named), other]).take(order) for one, other in zip(cells, more, strict=True)]
    return cells, np.append(np.zeros(named.sum(), bool), overlong)[order]


def _filled(cells: Sequence[str]) -> bool:
    return not is_blank("".join(cells))


def _quickly(piece: bytes, header: Header, indices: list[int]) -> tuple[list[Any], list[int]] | None:
    """The cells of the lines that are as wide as the header, and the places of the other lines.

    None where a line may not be a row.
    """
    delimiter, quoted = header.sheet.delimiter, b'"' in piece
    if delimiter is None or not delimiter.isascii() or (quoted and (b' "' in piece or piece.count(b'"') % 2)):
        return None
    names, skipped = [str(index) for index in indices], []

    def skip(row: Any) -> str:
        skipped.append(row.number - 1)
        return "skip"

    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(piece),
            arrow_csv.ReadOptions(
                use_threads=False, block_size=len(piece) + 1, column_names=list(map(str, range(header.width)))
            ),
            arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False, invalid_row_handler=skip),
            arrow_csv.ConvertOptions(
                check_utf8=False, column_types=dict.fromkeys(names, pa.string()), include_columns=names
            ),
        )
    except pa.ArrowInvalid:
        return None
    if quoted and len(table) + len(skipped) != piece.count(b"\n"):
        return None
    return [column.combine_chunks() for column in table.columns], skipped


def _carefully(rows: list[list[str]], header: Header, indices: list[int]) -> tuple[list[Any], NDArray[np.bool_]]:
    cells = [pa.array([row[index] if index < len(row) else "" for row in rows], pa.string()) for index in indices]
    # A decimal comma without quotes shifts the cells after it, which shows only as an empty cell if the last is empty.
    first = next(filter(_filled, header.sheet.rows(header.start)), [])
    strict = header.sheet.delimiter == "," and max(indices) < header.width - 1 and len(first) <= header.width
    return cells, np.array([len(row) > header.width and (strict or _filled(row[header.width :])) for row in rows], bool)


def _rows(lines: Sequence[str], header: Header) -> Iterator[list[str]]:
    delimiter, place = header.sheet.delimiter, 0
    while place < len(lines):
        line, count = lines[place], 1
        if delimiter and line.count('"') % 2:
            count = _lines_of_row(lines[place : place + text.MOST_LINES_IN_A_ROW], delimiter, header.width)
            line = "\n".join(lines[place : place + count])
        try:
            row = tables.split_line(delimiter, line)
        except Unreadable:  # A quoted cell of more than 128 kB.
            row = line.split(delimiter)
        yield row if delimiter else [cell.strip('"') for cell in row]
        place += count


def _lines_of_row(lines: Sequence[str], delimiter: str, width: int) -> int:
    """The first line ends within quotes. That is a line break in a cell only if it swallows no other vehicle."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        row = next(reader)
    except csv.Error:
        return 1
    whole = [line.count(delimiter) >= width - 1 for line in lines[: reader.line_num]]
    return reader.line_num if len(row) == width and sum(whole) <= 1 and not any(whole[1:-1]) else 1
