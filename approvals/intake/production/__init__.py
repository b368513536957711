"""Production lists: a row for each vehicle in, its CO₂ and fuel consumption out, a block of rows at a time."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from tempfile import TemporaryFile
from typing import IO, NamedTuple

import numpy as np

from approvals.intake.grid import Unreadable
from approvals.intake.production import equipment, other_lines
from approvals.intake.production.cells import FAULTS, Converter
from approvals.intake.production.reading import read
from approvals.intake.production.repeats import Repeats
from approvals.intake.production.text import CodePage
from approvals.intake.production.writing import Formatter
from approvals.intake.reading import Reading
from calc.law import applying, edition_apart
from calc.schema import parse
from calc.wltp.interpolation.bulk import Bulk
from calc.wltp.interpolation.inputs import Family


class Counts(NamedTuple):
    """`outside` rows are sound, but the family does not cover them. `notes` are warnings for the user."""

    answered: int
    outside: int
    faulty: int
    notes: list[str]

    @property
    def rows(self) -> int:
        return self.answered + self.outside + self.faulty


def answer_list(
    family: object,
    source: IO[bytes],
    sink: IO[bytes],
    progress: Callable[[float], None] = lambda share: None,
    *,
    mapping: Mapping[str, str] | None = None,
    code_page: str = "cp1252",
    reading: Reading | None = None,
) -> Counts:
    """`family` is a `Family` or its JSON data. `progress` is told now and then which share of the list is done.

    `code_page` is for lines that are not Unicode, and `reading` takes the place of `mapping`. Raises `Refused` for the
    family, and `Unreadable`, which is a kind of it, for the list as a whole; what the sink has got by then is to be
    thrown away.
    """
    edition, own = edition_apart(family, "wltp")
    with applying(edition):
        bulk = Bulk(parse(Family, own))
    assumed, notes = CodePage(code_page), list(bulk.notes)
    reading, passed_over = reading or Reading(mapping=mapping), list[str]()
    with reading.asking():
        columns, blocks = read(source, bulk.needs, {}, assumed, reading)
        converter, reasons = Converter(columns, equipment.constants(reading, columns)), [*bulk.reasons, *FAULTS]
    formatter, tally = Formatter(bulk.outputs, reasons), np.zeros(len(reasons), np.int64)
    # A second thread formats one block while this one reads and answers the next.
    with ThreadPoolExecutor(1) as helper, TemporaryFile() as spool:
        repeats = Repeats(spool)
        lines = helper.submit(lambda: formatter.header)
        for block in blocks:
            ids, values, faults = converter.convert(block)
            if others := other_lines.among(block, ids, faults, reading.tables[0]):
                kept = np.delete(np.arange(len(ids)), list(others))
                ids, values, faults = ids.take(kept), {name: each[kept] for name, each in values.items()}, faults[kept]
                passed_over += others.values()
            repeats.add(ids)
            digits, errors = bulk.answer(len(ids), values)
            faulty = np.flatnonzero(faults)
            digits[:, faulty], errors[faulty] = -1, len(bulk.reasons) - 1 + faults[faulty]
            earlier, lines = lines, helper.submit(formatter.lines, ids, digits, errors)
            sink.write(earlier.result())
            tally += np.bincount(errors, minlength=len(reasons))
            progress(block.share)
        sink.write(lines.result())
        notes += [*reading.doubts, *repeats.warnings()]
    if not tally.any():
        raise Unreadable("The list has its column names, but no vehicle below them.")
    if passed_over:
        notes.append(f"{len(passed_over):,} line(s) that are no vehicle were left out, such as “{passed_over[0]}”.")
    if assumed.used:
        notes.append(f"Lines that are not UTF-8 were read as {assumed.name}. Check any ids with letters beyond A to Z.")
    progress(1)
    outside = int(tally[1 : bulk.first_fault].sum())
    return Counts(int(tally[0]), outside, int(tally[bulk.first_fault :].sum()), notes)
