"""What the commands that read a laboratory file share."""

import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from approvals.intake import facts, preview
from approvals.intake.columns import Unclear, key
from approvals.intake.reading import Choice, Reading
from approvals.intake.tables import MOST_BYTES
from calc.schema import Refused
from typeapproval.cli import REFUSED

Answer = tuple[dict[str, Any], list[str]]
Reader = Callable[[bytes, dict[str, str]], Answer]
FORMATS = "CSV, TSV, text, xlsx, xls, ods, MDF or TDMS; also packed as zip or gzip"
_OPTIONS = {"sheet": "--sheet NAME", "start": "--start SECONDS", "code_page": "--code-page NAME"}


def add_file_options(parser: argparse.ArgumentParser, example: str) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=FORMATS)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--code-page", metavar="NAME", help="of a text that is not Unicode, such as cp932 or gbk")
    add_map_option(parser, example)


def add_map_option(parser: argparse.ArgumentParser, example: str) -> None:
    """With the other options that change a reading."""
    hint = f"say what a column or a row is, by its name or its position, as in '{example}', '3=ignore' or 'row 7=high'"
    parser.add_argument("--map", action="append", default=[], metavar="NAME=QUANTITY:UNIT", help=hint)
    parser.add_argument("--sheet", metavar="NAME", help="the sheet to read")
    parser.add_argument("--choose", action="append", default=[], metavar="KEY=VALUE", help="answer any other choice")
    parser.add_argument("--preview", action="store_true", help="also show the file's cells and every choice")
    hint = "a JSON file of saved answers: read if it exists, and written once the file has been read"
    parser.add_argument("--layouts", type=Path, metavar="FILE", help=hint)


def add_start_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--start", metavar="SECONDS", help="where the cycle starts, on the log's own time")


def mapping_of(options: argparse.Namespace) -> dict[str, str]:
    return {key(name): meaning for name, _, meaning in (each.rpartition("=") for each in options.map)}


def reading_of(options: argparse.Namespace, content: bytes = b"") -> Reading:
    answers = {name: value for name, _, value in (each.partition("=") for each in options.choose)}
    answers |= {name: value for name in _OPTIONS if (value := getattr(options, name, None))}
    return Reading(content, mapping_of(options), answers, lambda structure: _layouts(options).get(structure, {}))


def _layouts(options: argparse.Namespace) -> dict[str, dict[str, str]]:
    if not (options.layouts and options.layouts.exists()):
        return {}
    try:
        saved = json.loads(options.layouts.read_bytes())
        return {name: {x: str(y) for x, y in each.items()} for name, each in saved.items()}
    except (ValueError, AttributeError, RecursionError):
        raise OSError(f"{options.layouts} is no file of layouts.") from None


def finish(options: argparse.Namespace, reading: Reading) -> None:
    """Once the file has been read: saves the layout, and warns of answers that fit nothing."""
    names = {name for choice in reading.choices.values() for name in choice.names}
    idle = [each for each in options.map if key(each.rpartition("=")[0]) not in names]
    idle += [each for each in options.choose if each.partition("=")[0] not in reading.choices]
    for each in idle:
        print(f"Nothing in the file goes by the name in '{each}'.", file=sys.stderr)
    if options.layouts and (answers := reading.layout()):
        options.layouts.write_text(json.dumps({**_layouts(options), reading.structure: answers}, indent=2))


def _option_for(choice: Choice) -> str:
    if choice.kind != "file":
        return "--map"
    values = "|".join(list(choice.options or ["VALUE"])[:6])
    return _OPTIONS.get(choice.key, f"--choose '{choice.key}={values}'")


def complain(name: object, error: Exception, reading: Reading | None = None) -> str:
    """Tells the user why the file was refused, and gives the reason."""
    message, advice = str(error.strerror or error if isinstance(error, OSError) else error), ""
    if isinstance(error, Unclear):
        options = dict.fromkeys(map(_option_for, reading.open)) if reading else ["--map"]
        advice = f" Use {' and '.join(options)} to say what it is."
    print(f"{name}: {message}{advice}", file=sys.stderr)
    return message


def preview_lines(shown: dict[str, Any]) -> list[str]:
    """A cell that is read stands in brackets, and one that is asked about between question marks."""
    frames, lines = {"read": "[{}]", "fact": "[{}]", "asked": "?{}?"}, []
    for sheet in shown["sheets"]:
        lines.append("\t".join([sheet["name"], *sheet["columns"]]))
        for row in sheet["rows"]:
            cells = (frames.get(mark, "{}").format(text) if text else "" for text, mark, _ in row["cells"])
            lines.append("\t".join([str(row["number"]), *cells]).rstrip())
    for choice in shown["choices"]:
        lines.append(f"{choice['key']:14}{choice['title']}: {'?' if choice['question'] else choice['value']}")
    return ["".join(each if each.isprintable() or each == "\t" else "?" for each in line) for line in lines]


def table_lines(rows: list[dict[str, Any]]) -> list[str]:
    names = list(dict.fromkeys(name for row in rows for name in row))
    return ["\t".join(names), *("\t".join(str(row.get(name, "")) for name in names) for row in rows)]


def facts_of(stated: facts.Facts) -> dict[str, Any]:
    return {"test": stated.values, "vins": stated.vins}


def answer(options: argparse.Namespace, read: Reader) -> int:
    """`read` gives the answer as data and as lines of text."""
    return answer_reading(options, lambda reading: read(reading.content, reading.mapping))


def answer_reading(options: argparse.Namespace, read: Callable[[Reading], Answer]) -> int:
    """The same, with what the reading has left out and its doubts."""
    reading, status = reading_of(options), 0
    try:
        with options.file.open("rb") as file:
            reading.content = file.read(MOST_BYTES + 1)
        data, lines = read(reading)
        finish(options, reading)
        data |= {"unused": preview.unused(reading), "doubts": reading.doubts}
        lines += reading.doubts
        if data["unused"] and not options.json:
            print(f"Left out: {'; '.join(data['unused'])}", file=sys.stderr)
    except (OSError, Refused) as error:
        data, lines, status = {"error": complain(options.file, error, reading)}, [], REFUSED
        if reading.open:
            data["questions"] = [{"key": x.key, "title": x.title, "question": x.question} for x in reading.open]
    if options.preview:
        data["preview"] = preview.of(reading)
        lines = [*preview_lines(data["preview"]), *lines]
    if options.json or lines:
        print(json.dumps(data, indent=2) if options.json else "\n".join(lines))
    return status


def voltage(text: str) -> float:
    if not 1 <= float(text) <= 1500:
        raise ValueError(text)
    return float(text)
