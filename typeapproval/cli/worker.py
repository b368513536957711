"""`typeapproval worker`: a Celery worker. Options that it does not know go to Celery."""

import os
import sys
import tempfile

from typeapproval.cli import REFUSED, parser_for, server


def main(argv: list[str]) -> int:
    parser = parser_for("worker")
    parser.epilog = "Other options, such as --concurrency N, go to `celery worker`."
    server.add_data_dir(parser, os.environ.get("DATA_DIR", "data"))
    options, rest = parser.parse_known_args(argv)
    if not os.environ.get("REDIS_URL"):
        print("A worker needs REDIS_URL. Without it, the web server runs the tasks itself.", file=sys.stderr)
        return REFUSED
    server.start_django(options.data_dir)

    from typeapproval.celery import app

    # Each worker runs the schedule too. Its one task, the sweep, does no harm when several run it.
    with tempfile.TemporaryDirectory() as folder:
        app.worker_main(["worker", "--beat", f"--schedule={folder}/schedule", "--loglevel=INFO", *rest])
    return 0
