"""`typeapproval`, with trapdoors. A file in the folder TRAPS arms one, and the process that takes it dies there."""

import contextlib
import os
import signal
import sys
from pathlib import Path

from typeapproval import cli
from typeapproval.cli import server

TRAPS = Path(os.environ["TRAPS"])


def trap(owner, name, armed_by, when=lambda *arguments: True):
    """It dies after the work is done, and before anything is committed."""
    original = getattr(owner, name)

    def trapped(*arguments, **options):
        result = original(*arguments, **options)
        if when(*arguments):
            with contextlib.suppress(FileNotFoundError):
                (TRAPS / armed_by).unlink()
                os.kill(os.getpid(), signal.SIGKILL)
        return result

    setattr(owner, name, trapped)


def rig(*arguments, start=server.start_django):
    start(*arguments)
    from celery import Task

    from approvals.documents import rendering, signing
    from approvals.services import audit
    from calc.registry import Procedure

    if sys.argv[1] == "worker":
        trap(Procedure, "run", "calculation", lambda procedure, *arguments: procedure.name == "wltp/type-1")
        trap(rendering, "render", "rendering")
        trap(signing, "sign", "signing")
    trap(audit, "record", "grant", lambda actor, about, action, *more: action == "application.granted")
    send = Task.apply_async

    def perhaps_twice(*arguments, **options):
        if (TRAPS / "twice").exists():
            send(*arguments, **options)
        return send(*arguments, **options)

    Task.apply_async = perhaps_twice


if __name__ == "__main__":
    server.start_django = rig
    sys.exit(cli.main())
