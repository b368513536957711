"""Reads a workbook in a process of its own, with a limit on its memory.

calamine lays each sheet out as one block, and where it cannot get the memory it ends the whole process. One wrong
byte in an xls file is enough for that. The process runs this file alone, so it imports nothing from the project.
"""

import io
import pickle
import subprocess
import sys
from contextlib import suppress
from typing import IO, Any

_BASE_BYTES, _BYTES_A_CELL = 2**30, 150
_BLOCK_ROWS = 2**12


class Damaged(Exception):
    """The reader's own words for the fault."""


class TooLarge(Exception):
    """The sheets span more cells than they may."""


class Ended(Exception):
    """The process ended without an answer: the file is either of the two."""


def read(content: bytes, most_cells: int) -> dict[str, list[list[Any]]]:
    """Each sheet's rows, from cell A1 on."""
    command, sheets = [sys.executable, "-P", __file__, str(most_cells)], dict[str, list[list[Any]]]()
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as reader:
        assert reader.stdin
        assert reader.stdout
        with suppress(BrokenPipeError), reader.stdin:
            reader.stdin.write(content)
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                match pickle.load(reader.stdout):
                    case "rows", name, rows:
                        sheets.setdefault(name, []).extend(rows)
                    case "damaged", cause:
                        raise Damaged(cause)
                    case "too large":
                        raise TooLarge
                    case "end":
                        return sheets
    raise Ended


def _answer(content: bytes, most_cells: int, sink: IO[bytes]) -> None:
    from python_calamine import CalamineWorkbook

    book, cells = CalamineWorkbook.from_filelike(io.BytesIO(content)), 0
    for name in dict.fromkeys(book.sheet_names):
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (-1, -1)
        cells += (last_row + 1) * (last_column + 1)
        if cells > most_cells:
            return pickle.dump("too large", sink)
        rows = sheet.to_python(skip_empty_area=False)
        del sheet
        for _ in range(0, len(rows) or 1, _BLOCK_ROWS):
            pickle.dump(("rows", name, rows[:_BLOCK_ROWS]), sink)
            del rows[:_BLOCK_ROWS]  # So that the two processes together hold the sheet only once.
    pickle.dump("end", sink)


def _main(most_cells: int) -> None:
    with suppress(ImportError, ValueError):  # Windows has no such limits, and a lower one may be in force.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_BASE_BYTES + _BYTES_A_CELL * most_cells,) * 2)
    try:
        _answer(sys.stdin.buffer.read(), most_cells, sys.stdout.buffer)
    except BaseException as fault:  # A panic in calamine is no `Exception`.
        pickle.dump(("damaged", str(fault) or type(fault).__name__), sys.stdout.buffer)


if __name__ == "__main__":
    _main(int(sys.argv[1]))
