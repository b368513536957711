"""`typeapproval current`: the charge balance of each phase, from a log of the batteries' currents."""

from typing import Any

from approvals.intake import batteries
from approvals.intake.reading import Reading
from calc import cycles
from typeapproval.cli import files, parser_for


def main(argv: list[str]) -> int:
    parser = parser_for("current")
    files.add_file_options(parser, "Shunt=current_a:A, positive on discharge")
    files.add_start_option(parser)
    parser.add_argument("--cycle", required=True, choices=cycles.names(), metavar="NAME", help="one of %(choices)s")
    parser.add_argument(
        "--discharge", choices=("negative", "positive"), help="the sign, if the heading does not say it"
    )
    hint = "the nominal voltage of each battery in turn; needed for several"
    parser.add_argument("--voltage", type=files.voltage, action="append", default=[], metavar="V", help=hint)
    parser.add_argument("--energy", action="store_true", help="as for a hybrid: without --voltage, at the logged one")
    options = parser.parse_args(argv)

    def read(reading: Reading) -> files.Answer:
        reading.discharge = options.discharge
        declared = [batteries.Battery(each) for each in options.voltage]
        found = batteries.of(reading, cycles.load(options.cycle), declared, options.energy)
        data: dict[str, Any] = {"charge_ah": found.charge_ah}
        if found.energy_wh:
            data["energy_wh"] = found.energy_wh
        lines = [f"{phase:12}{name:12}{x:.6f}" for name, values in data.items() for phase, x in values.items()]
        data |= {"batteries": found.charges, "rate_hz": found.rate_hz, "start_s": found.samples.start_s}
        return {**data, **files.facts_of(found.logged.stated), "columns": found.logged.columns}, lines

    return files.answer_reading(options, read)
