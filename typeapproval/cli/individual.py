"""`typeapproval individual`: a list of vehicles in, the same list with their values out."""

import codecs
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from approvals.intake import preview
from approvals.intake.production import answer_list
from approvals.intake.tables import Unreadable
from calc.schema import Refused
from typeapproval.cli import REFUSED, files, parser_for
from typeapproval.cli.calc import read_json


def main(argv: list[str]) -> int:
    parser = parser_for("individual")
    parser.add_argument("family", metavar="FAMILY", help="a wltp/interpolation input without vehicles, as JSON")
    parser.add_argument("vehicles", type=Path, metavar="VEHICLES", help="CSV, TSV, text, xlsx, xls or ods")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help="the CSV file to write")
    files.add_map_option(parser, "Mass=test_mass_kg:kg")
    hint = "of a list that is not Unicode; default: %(default)s"
    parser.add_argument("--code-page", type=code_page, default="cp1252", metavar="NAME", help=hint)
    options = parser.parse_args(argv)
    output: Path = options.output
    if output.is_file() and any(
        Path(each).exists() and output.samefile(each) for each in (options.family, options.vehicles)
    ):
        parser.error("the output would overwrite an input")
    try:
        family = read_json(options.family)
    except (OSError, ValueError, RecursionError) as error:
        files.complain(options.family, error)
        return REFUSED
    reading = files.reading_of(options)
    try:
        with options.vehicles.open("rb") as source, _replacing(output) as sink:
            counts = answer_list(family, source, sink, code_page=options.code_page, reading=reading)
        files.finish(options, reading)
    except OSError as error:
        files.complain(options.vehicles if error.filename == str(options.vehicles) else output, error)
        return REFUSED
    except Refused as error:
        files.complain(options.vehicles if isinstance(error, Unreadable) else options.family, error, reading)
        return REFUSED
    finally:
        if options.preview:
            print(*files.preview_lines(preview.of(reading)), sep="\n", file=sys.stderr)
    if reading.unused:
        print(f"Left out: {'; '.join(preview.unused(reading))}", file=sys.stderr)
    summary = f"{counts.answered:,} with values, {counts.outside:,} outside the family, {counts.faulty:,} faulty."
    print(*counts.notes, f"Vehicles: {summary}", sep="\n", file=sys.stderr)
    return 0 if counts.answered == counts.rows else REFUSED


def code_page(name: str) -> str:
    try:
        if "id,0\n".encode(name) == b"id,0\n":
            return codecs.lookup(name).name
    except LookupError:
        pass
    raise ValueError(name)


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    """An earlier file stays until the new one is complete. A pipe or a device is written to directly."""
    if path.exists() and not path.is_file():
        with path.open("wb") as sink:
            yield sink
        return
    path = path.resolve()
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as sink:
            yield sink
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
