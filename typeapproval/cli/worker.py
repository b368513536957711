"""`typeapproval worker`: a Celery worker. Options that it does not know go to Celery."""

import tempfile
from importlib import import_module

from calc.registry import PROCEDURES
from typeapproval import warm
from typeapproval.cli import REFUSED, parser_for, server


def main(argv: list[str]) -> int:
    parser = parser_for("worker")
    parser.epilog = "Other options, such as --concurrency N, go to `celery worker`."
    server.add_data_dir(parser)
    kinds = ("calculations", "documents", "lists")
    parser.add_argument("--only", choices=kinds, help="do one kind of work, and leave the schedule to `scheduler`")
    options, rest = parser.parse_known_args(argv)
    if not server.start_with_broker(options.data_dir):
        return REFUSED

    from django.conf import settings

    if options.only in (None, "documents"):
        import_module("weasyprint")  # Once, so that a process which replaces a dead one starts at once.
    if options.only in (None, "calculations"):
        for procedure in PROCEDURES.values():
            import_module(procedure.module)
    warm.up()
    queues = ",".join(settings.QUEUES[kind] for kind in kinds if options.only in (None, kind))
    # The schedule's one task, the sweep, does no harm when several run it.
    with tempfile.TemporaryDirectory() as folder:
        schedule = [] if options.only else ["--beat", f"--schedule={folder}/schedule"]
        server.run_celery("worker", f"--queues={queues}", "--without-gossip", "--without-mingle", *schedule, *rest)
