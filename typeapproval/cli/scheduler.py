"""`typeapproval scheduler`: starts the sweep that brings lost jobs back."""

import tempfile

from typeapproval.cli import REFUSED, parser_for, server


def main(argv: list[str]) -> int:
    parser = parser_for("scheduler")
    server.add_data_dir(parser)
    if not server.start_with_broker(parser.parse_args(argv).data_dir):
        return REFUSED
    with tempfile.TemporaryDirectory() as folder:
        server.run_celery("beat", f"--schedule={folder}/schedule")
