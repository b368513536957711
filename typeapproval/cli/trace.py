"""`typeapproval trace`: judges a driven trace."""

from typing import Any

from approvals.intake import logs
from calc import cycles, trace
from typeapproval.cli import files, parser_for


def main(argv: list[str]) -> int:
    parser = parser_for("trace")
    files.add_file_options(parser, "Roller=speed_kmh:mph")
    parser.add_argument("--cycle", required=True, choices=cycles.names(), metavar="NAME", help="one of %(choices)s")
    parser.add_argument("--rmsse-limit", type=float, choices=(0.8, 1.3), default=1.3, help="km/h; default: %(default)s")
    options = parser.parse_args(argv)

    def read(content: bytes, mapping: dict[str, str]) -> tuple[dict[str, Any], list[str]]:
        samples = logs.read(content, ["speed_kmh"], logs.BESIDE_THE_SPEED, mapping).samples(cycles.load(options.cycle))
        result = trace.judge(samples, options.cycle[:4], options.rmsse_limit)
        lines = [f"{each.label}: {each.value} ({each.limit}): {each.state.replace('_', ' ')}" for each in result.checks]
        return result.as_json(), [*lines, f"The trace is {'valid' if result.valid else 'not valid'}."]

    return files.answer(options, read)
