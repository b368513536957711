"""Pages, workers, rendering and 50 users, on a PostgreSQL, a Redis and a web server of its own, with seeded data."""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

import psycopg
from django.db import connection

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from benchmarks import seed  # noqa: E402
from tests.system.processes import Installation, Postgresql, Redis  # noqa: E402

PARTS = ("pages", "rendering", "workers", "users")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--approvals", type=int, default=100_000)
    parser.add_argument("--requests", type=int, default=60, help="for each page and user")
    parser.add_argument("--seconds", type=int, default=120, help="for the 50 users")
    options = parser.parse_args()
    seed.require_disk(tempfile.gettempdir(), options.approvals)
    with tempfile.TemporaryDirectory() as name, Postgresql() as database, Redis(Path(name)) as broker:
        for setting in ("REDIS_URL", "S3_URL", "EMAIL_URL", "SITE_URL"):
            os.environ.pop(setting, None)
        os.environ.update(DATABASE_URL=database.url, DATA_DIR=f"{name}/data", PYTHONPATH=str(ROOT))
        seed.start_django()
        original = seed.originals()
        settings = {"DATABASE_URL": database.url, "REDIS_URL": broker.url, "API_REQUESTS_PER_MINUTE": "1000000"}
        site = Installation(Path(name), **settings)
        tenth = Installation(Path(name), **settings | {"DATABASE_URL": f"{database.url.rpartition('/')[0]}/tenth"})
        with site, tenth:
            return not all(measure(site, tenth, original, options))


def copy_database(name):
    connection.close()
    with psycopg.connect(os.environ["DATABASE_URL"], dbname="template1", autocommit=True) as other:
        other.execute(f"CREATE DATABASE {name} TEMPLATE postgres")


def measure(site, tenth, original, options):
    from benchmarks.parts import pages, rendering, users, workers

    requests, met, started = pages.requests_of(site, original), [], time.monotonic()
    seed.copy(original, 1, options.approvals // 10)
    copy_database("tenth")
    seed.copy(original, options.approvals // 10 + 1, options.approvals)
    print(f"Seeded {options.approvals} approvals in {time.monotonic() - started:.0f} s", flush=True)
    site.serve("--workers", "2")
    if "pages" in options.only:
        met += pages.measure(tenth.serve("--workers", "2"), site, requests, options.requests)
    if "rendering" in options.only:
        met += rendering.measure(original)
    if "workers" in options.only:
        met += workers.measure(site, original)
    if "users" in options.only:
        met += users.measure(site, original, options.seconds)
    return met


if __name__ == "__main__":
    sys.exit(main())
