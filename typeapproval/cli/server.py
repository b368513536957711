"""What `serve`, `demo` and `worker` share: options, starting Django, and the web server."""

import argparse
import logging
import os
import socket
import sys
import time
from pathlib import Path
from typing import Any, NoReturn

from gunicorn.app.base import BaseApplication

from typeapproval import warm


def add_data_dir(parser: argparse.ArgumentParser, default: str | None = None) -> None:
    default = default or os.environ.get("DATA_DIR", "data")
    parser.add_argument("--data-dir", type=Path, default=default, metavar="DIR", help="default: %(default)s")


def add_address(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: %(default)s")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on; default: %(default)s")


def start_django(data_dir: Path, port: int | None = None) -> None:
    os.environ["DATA_DIR"] = str(data_dir.resolve())
    os.environ["DJANGO_SETTINGS_MODULE"] = "typeapproval.settings"
    if port:
        os.environ.setdefault("SITE_URL", f"http://127.0.0.1:{port}")
    import django

    django.setup()


def log_level() -> str:
    return os.environ.get("LOG_LEVEL") or "INFO"


def start_with_broker(data_dir: Path) -> bool:
    if not os.environ.get("REDIS_URL"):
        print("This needs REDIS_URL. Without it, the web server runs the tasks itself.", file=sys.stderr)
        return False
    os.environ["LOG_LEVEL"] = log_level()
    start_django(data_dir)
    if problem := _database_problem():
        print(problem, file=sys.stderr)
    return not problem


def _database_problem() -> str | None:
    """Waits for a database that is away, as a running worker does."""
    from django.db import OperationalError, connection

    from approvals.services.operating import compatibility

    said = None
    while True:
        try:
            return compatibility.unfit_database()
        except OperationalError as error:
            if said != (said := str(error)):
                print(f"Waiting for the database: {said}", file=sys.stderr)
            time.sleep(1)
        finally:
            connection.close()  # The worker's processes are forked, and must not share it.


def run_celery(command: str, *options: str) -> NoReturn:
    """As the command `celery` does. `Celery.start` would drop the exit status, and show a bad option as a crash."""
    from celery.bin.celery import celery

    celery.main(
        ["--app=typeapproval.celery:app", "--quiet", command, f"--loglevel={log_level()}", *options], "typeapproval"
    )


def migrate() -> None:
    from django.core.management import call_command
    from django.db import connection

    with connection.cursor() as cursor:
        # Several web servers may start together. The lock ends with the connection, which `serve` closes.
        if connection.vendor == "postgresql":
            cursor.execute("SELECT pg_advisory_lock(hashtext('typeapproval migrations'))")
    call_command("migrate", verbosity=0)


def migrate_unless_newer() -> bool:
    """Prints why, if it leaves the database alone."""
    from approvals.services.operating import compatibility

    if problem := compatibility.newer_database():
        print(problem, file=sys.stderr)
        return False
    migrate()
    return True


def port_problem(host: str, port: int) -> str | None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        return f"Cannot listen on port {port} of {host}: {error}. Choose another with --port."
    return None


class _Gunicorn(BaseApplication):  # type: ignore[misc]
    def __init__(self, options: dict[str, Any]) -> None:
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        from typeapproval.wsgi import application

        return application


def _resume_jobs(worker: object) -> None:
    """Without a broker nobody else sweeps, so each web process takes up the jobs that a crash left behind."""
    import threading

    from django.conf import settings
    from django.db import connection

    from approvals import tasks

    def watch() -> None:
        while True:
            try:
                tasks.sweep()
            except Exception:
                logging.getLogger(__name__).exception("The sweep for stale jobs failed")
            connection.close()
            time.sleep(15)

    if not settings.REDIS_URL:
        threading.Thread(target=watch, daemon=True).start()


def serve(host: str, port: int, workers: int = 1) -> None:
    from django.db import connections
    from django.urls import reverse

    reverse("work")  # Imports every view.
    warm.up()
    connections.close_all()  # The web processes are forked, and must not share a connection.
    sys.stdout.flush()
    options = {
        "bind": f"[{host}]:{port}" if ":" in host else f"{host}:{port}",
        "workers": workers,
        "threads": 8,
        "timeout": 120,
        "graceful_timeout": 10,
        "loglevel": "warning",
        "control_socket_disable": True,
        "post_worker_init": _resume_jobs,
    }
    _Gunicorn(options).run()
