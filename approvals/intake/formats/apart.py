"""Runs the reader of a binary or nested format in a process of its own, with a limit on its memory.

calamine lays each sheet out as one block, and where it cannot get the memory it ends the whole process. One wrong
byte in an xls file is enough for that. The libraries for measurement files are large, and stay out of the server.
"""

import os
import pickle
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import IO, Any, NamedTuple

_BASE_BYTES, _BYTES_A_CELL = 2**30, 150
_BLOCK_ROWS = 2**12
_MARKS = {
    b"PK\x03\x04": "workbook",
    b"\xd0\xcf\x11\xe0": "workbook",
    b"MDF     ": "mdf",
    b"UnFinMF ": "mdf",
    b"TDSm": "tdms",
}
_MARKUP = re.compile(
    rb"(?i)\s*<(?:\?xml|!doctype|!--|html|head|meta|style|body|table|div|(?:title|center|font|p|h[1-6])[ >]"
    rb"|(?:\w+:)?workbook)"
)
_START = "import sys; sys.path.append(sys.argv.pop(1)); from approvals.intake.formats.apart import _main; _main()"

# What a reader gives for each sheet: the arguments of a `Sheet`.
Found = Iterator[dict[str, Any]]


class Damaged(Exception):
    """The reader's own words for the fault."""


class TooLarge(Exception):
    """The file goes beyond a limit. The words continue "The workbook"."""


class Foreign(Exception):
    """It is a sound file of another kind, which the words name."""


class Ended(Exception):
    """The process ended without an answer: the file is damaged or too large."""


class Limits(NamedTuple):
    cells: int
    unpacked_bytes: int

    def check(self, cells: int, characters: int = 0) -> None:
        """A small file can name a far cell, or repeat one long text, and so ask for a huge grid."""
        if cells > self.cells:
            raise TooLarge(f"spans more than {self.cells:,} cells")
        if characters > (most := self.characters(cells)):
            raise TooLarge(f"holds more than {most:,} characters of text")

    def characters(self, cells: int) -> int:
        return min(10_000_000 + 50 * cells, 300_000_000)


def kind_of(content: bytes) -> str | None:
    """The module that reads it, or None for plain text."""
    if marked := next((kind for mark, kind in _MARKS.items() if content.startswith(mark)), None):
        return marked
    start = content[:1000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return "markup" if _MARKUP.match(start) else None


def read(kind: str, content: bytes, most_cells: int, most_unpacked_bytes: int) -> list[dict[str, Any]]:
    root, sheets = Path(__file__).parents[3], list[dict[str, Any]]()
    command = [sys.executable, "-P", "-c", _START, str(root), kind, str(most_cells), str(most_unpacked_bytes)]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    # Each thread for matrices would take its share of the limited memory.
    alone = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "NUMEXPR_NUM_THREADS": "1"}
    with subprocess.Popen(command, env=alone, **pipes) as reader:
        assert reader.stdin
        assert reader.stdout
        with suppress(BrokenPipeError), reader.stdin:
            reader.stdin.write(content)
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                match pickle.load(reader.stdout):
                    case "sheet", sheet:
                        sheets.append(sheet)
                    case "rows", rows:
                        sheets[-1]["cells"].extend(rows)
                    case "refused", cause:
                        raise cause
                    case "end":
                        return sheets
    raise Ended


def _answer(kind: str, content: bytes, limits: Limits, sink: IO[bytes]) -> None:
    for sheet in import_module(f"{__package__}.{kind}").read(content, limits):
        rows = sheet["cells"]
        pickle.dump(("sheet", {**sheet, "cells": []}), sink)
        while rows:
            pickle.dump(("rows", rows[:_BLOCK_ROWS]), sink)
            del rows[:_BLOCK_ROWS]  # So that the two processes together hold the sheet only once.
    pickle.dump("end", sink)


def _main() -> None:
    kind, limits = sys.argv[1], Limits(*map(int, sys.argv[2:]))
    with suppress(ImportError, ValueError):  # Windows has no such limits, and a lower one may be in force.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_BASE_BYTES + _BYTES_A_CELL * limits.cells,) * 2)
    # What a library prints must not get among the answers.
    sink, sys.stdout = sys.stdout.buffer, sys.stderr
    try:
        _answer(kind, sys.stdin.buffer.read(), limits, sink)
    except (TooLarge, Foreign) as refusal:
        pickle.dump(("refused", refusal), sink)
    except BaseException as fault:  # A panic in calamine is no `Exception`.
        pickle.dump(("refused", Damaged(str(fault) or type(fault).__name__)), sink)
    sink.flush()
