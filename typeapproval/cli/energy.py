"""`typeapproval energy`: each phase's distance and battery energy, from the log of a test of several cycles."""

from approvals.intake import energy
from approvals.intake.reading import Reading
from calc import cycles
from calc.schema import parse
from calc.wltp.electrified.campaign import Driving
from typeapproval.cli import files, parser_for


def main(argv: list[str]) -> int:
    parser = parser_for("energy")
    files.add_file_options(parser, "Shunt=current1:A, positive on discharge")
    files.add_start_option(parser)
    names = [each for each in cycles.names() if each.startswith("wltc")]
    parser.add_argument("--cycle", required=True, choices=names, metavar="NAME", help="one of %(choices)s")
    parser.add_argument("--phases", type=int, choices=(3, 4), default=4, help="default: %(default)s")
    parser.add_argument("--procedure", choices=("depleting", "consecutive", "shortened"), default="depleting")
    parser.add_argument("--break-off", type=float, metavar="SECONDS", help="of a pure electric vehicle's test")
    parser.add_argument("--discharge", choices=("negative", "positive"), help="the sign, if no heading says it")
    hint = "each battery in turn: its nominal voltage, or 'logged'; default: one battery, logged"
    parser.add_argument("--voltage", type=_voltage, action="append", metavar="V", help=hint)
    options = parser.parse_args(argv)

    def read(reading: Reading) -> files.Answer:
        reading.discharge = options.discharge
        driving = parse(Driving, {"cycle": options.cycle, "phases": options.phases})
        found = energy.of(reading, driving, options.procedure, options.voltage or [None], options.break_off)
        return {"rows": found.rows, "rate_hz": found.rate_hz, "columns": found.columns}, files.table_lines(found.rows)

    return files.answer_reading(options, read)


def _voltage(text: str) -> float | None:
    return None if text == "logged" else files.voltage(text)
