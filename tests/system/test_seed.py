"""The benchmark's seeding writes past the services and the triggers, so it must never meet real data."""

import subprocess
import sys
from pathlib import Path

import psycopg

from tests.system.processes import Installation, postgresql

SEED = [sys.executable, Path(__file__).parents[2] / "benchmarks/seed.py", "--approvals", "1"]
TABLES = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"


def refusal(installation):
    run = subprocess.run(SEED, env=installation.environment, cwd=installation.folder, capture_output=True, text=True)
    return run.returncode, "Nothing was changed" in run.stderr


def test_a_database_with_a_table_is_left_as_it_is(tmp_path):
    with postgresql() as url, psycopg.connect(url, autocommit=True) as database:
        database.execute("CREATE TABLE kept AS SELECT 1 AS n")
        assert refusal(Installation(tmp_path, DATABASE_URL=url)) == (1, True)
        assert database.execute(TABLES).fetchall() == [("kept",)]


def test_so_is_an_installation_on_sqlite(tmp_path):
    assert refusal(Installation(tmp_path)) == (1, True)
    assert not (tmp_path / "data/db.sqlite3").exists()
