"""`typeapproval trace`: judges a driven trace."""

from approvals.intake import traces
from approvals.intake.reading import Reading
from calc import cycles
from typeapproval.cli import files, parser_for


def main(argv: list[str]) -> int:
    parser = parser_for("trace")
    files.add_file_options(parser, "Roller=speed_kmh:mph")
    files.add_start_option(parser)
    parser.add_argument("--cycle", required=True, choices=cycles.names(), metavar="NAME", help="one of %(choices)s")
    parser.add_argument("--rmsse-limit", type=float, choices=(0.8, 1.3), default=1.3, help="km/h; default: %(default)s")
    options = parser.parse_args(argv)

    def read(reading: Reading) -> files.Answer:
        driven = traces.of(reading, cycles.load(options.cycle), options.cycle[:4], options.rmsse_limit)
        result = driven.judged
        lines = [f"{each.label}: {each.value} ({each.limit}): {each.state.replace('_', ' ')}" for each in result.checks]
        lines += filter(None, [result.exemptions, f"The trace is {'valid' if result.valid else 'not valid'}."])
        return {**result.as_json(), **files.facts_of(driven.logged.stated), "columns": driven.logged.columns}, lines

    return files.answer_reading(options, read)
