"""`typeapproval results`: a table of phase results, in the product's names and units."""

from typing import Any

from approvals.intake import results
from approvals.intake.reading import Reading
from calc import cycles
from typeapproval.cli import files, parser_for


def main(argv: list[str]) -> int:
    parser = parser_for("results")
    files.add_file_options(parser, "NOx=nox_mg_km:g/km")
    parser.add_argument("--cycle", choices=cycles.names(), metavar="NAME", help="one of %(choices)s")
    hint = "the nominal voltage of each battery in turn, where the file has the charge of several"
    parser.add_argument("--voltage", type=files.voltage, action="append", default=[], metavar="V", help=hint)
    options = parser.parse_args(argv)

    def read(reading: Reading) -> files.Answer:
        phases = list(cycles.load(options.cycle).phases) if options.cycle else None
        found = results.of(reading, phases, voltages_v=options.voltage)
        data: dict[str, Any] = {"phases": found.phases}
        lines = [f"{phase:12}{name:36}{x:.10g}" for phase, values in found.phases.items() for name, x in values.items()]
        if found.pm_mg_km is not None:
            data["pm_mg_km"] = found.pm_mg_km
            lines.append(f"{'total':12}{'pm_mg_km':36}{found.pm_mg_km:.10g}")
        lines += [f"{'test':12}{name:36}{value}" for name, value in found.stated.values.items()]
        return {**data, **files.facts_of(found.stated), "cells": found.cells}, lines

    return files.answer_reading(options, read)
