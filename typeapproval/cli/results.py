"""`typeapproval results`: a table of phase results, in the product's names and units."""

import sys
from typing import Any

from approvals.intake import results
from typeapproval.cli import files, parser_for


def main(argv: list[str]) -> int:
    parser = parser_for("results")
    files.add_file_options(parser, "NOx=nox_mg_km:g/km")
    return files.answer(parser.parse_args(argv), _read)


def _read(content: bytes, mapping: dict[str, str]) -> tuple[dict[str, Any], list[str]]:
    found = results.read(content, mapping=mapping)
    data: dict[str, Any] = {"phases": found.phases}
    lines = [
        f"{phase:12}{name:36}{value:.10g}" for phase, values in found.phases.items() for name, value in values.items()
    ]
    if found.pm_mg_km is not None:
        data["pm_mg_km"] = found.pm_mg_km
        lines.append(f"{'total':12}{'pm_mg_km':36}{found.pm_mg_km:.10g}")
    if found.doubts:
        data["doubts"] = found.doubts
    if found.ignored:
        print(f"Left out: {', '.join(found.ignored)}", file=sys.stderr)
    return data, lines + found.doubts
