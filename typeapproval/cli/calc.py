"""`typeapproval calc`: JSON in, JSON out."""

import io
import json
import sys
from pathlib import Path
from typing import Any

from pydantic_core import to_json

from calc.corrections import CORRECTIONS, Correction
from calc.derivation import Derived, explain
from calc.law import editions
from calc.registry import PROCEDURES, Procedure
from calc.schema import Refused
from typeapproval.cli import REFUSED, parser_for


def main(argv: list[str]) -> int:
    parser = parser_for("calc")
    parser.add_argument("procedure", nargs="?", choices=PROCEDURES, metavar="PROCEDURE", help="see --list")
    parser.add_argument("file", nargs="?", metavar="FILE", help="one input or a list of them; - is standard input")
    parser.add_argument("--list", action="store_true", help="list the procedures")
    parser.add_argument("--schema", action="store_true", help="print the JSON schemas of the input and the result")
    parser.add_argument("--explain", action="store_true", help="print the derivation as text, in place of JSON")
    parser.add_argument("--revision", type=int, metavar="N", help="run an earlier revision, without later corrections")
    parser.add_argument("--corrections", action="store_true", help="list the corrections of released procedures")
    options = parser.parse_intermixed_args(argv)
    if options.list:
        for each in PROCEDURES.values():
            print(f"{each.name:24}revision {each.revision}  {each.summary}")
        return 0
    if options.corrections:
        print("\n\n".join(map(_described, CORRECTIONS)))
        return 0
    if options.procedure is None:
        parser.error("name a procedure, or use --list")
    procedure = PROCEDURES[options.procedure]
    if options.schema:
        print(json.dumps(_schemas(procedure), indent=2))
        return 0
    if options.revision is not None and not 1 <= options.revision <= procedure.revision:
        parser.error(f"--revision must be from 1 to {procedure.revision}")
    if options.file is None:
        parser.error("name an input file")
    try:
        data = read_json(options.file)
    except (OSError, ValueError, RecursionError) as error:
        print(f"{options.file}: {error.strerror if isinstance(error, OSError) else error}", file=sys.stderr)
        return REFUSED
    answers = [_answer(procedure, each, options.revision) for each in (data if isinstance(data, list) else [data])]
    if options.explain:
        if isinstance(sys.stdout, io.TextIOWrapper):  # A legacy code page has no ₂ or ≤.
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
        print("\n\n".join(map(_as_text, answers)))
    else:
        results = [_as_json(answer) for answer in answers]
        print(to_json(results if isinstance(data, list) else results[0], indent=2, ensure_ascii=True).decode())
    return REFUSED if any(isinstance(answer, Refused) for answer in answers) else 0


def _schemas(procedure: Procedure) -> dict[str, Any]:
    taken = procedure.input_model.model_json_schema()
    known = [each.key for each in editions(procedure.regulation)]
    taken["properties"]["edition"] = {"title": "Edition of the text; without one, the first", "enum": known}
    return {"input": taken, "result": procedure.result_model.model_json_schema()}


def _described(correction: Correction) -> str:
    revisions = ", ".join(f"{name} from revision {number}" for name, number in correction.revisions.items())
    return f"{correction.name}, in {correction.release}: {revisions}\n{correction.summary}\n{correction.clause}"


def read_json(name: str) -> object:
    content = sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise ValueError(f"not JSON: {error}" if error.doc.strip() else "the file is empty") from None
    except UnicodeDecodeError:
        raise ValueError("not JSON: save it as UTF-8") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"the field {key!r} stands twice in one object")
        found[key] = value
    return found


def _answer(procedure: Procedure, data: object, revision: int | None) -> Derived | Refused:
    try:
        return procedure.run(data, revision)
    except Refused as refusal:
        return refusal


def _as_json(answer: Derived | Refused) -> dict[str, Any]:
    if isinstance(answer, Refused):
        return {"error": str(answer)}
    result = answer.as_json()
    result["derivation"] = result.pop("derivation")  # The answer first, and its long derivation last.
    return result


def _as_text(answer: Derived | Refused) -> str:
    if isinstance(answer, Refused):
        return f"Refused: {answer}"
    return "\n".join(filter(None, [explain(answer.derivation), getattr(answer, "next_step", None)]))
