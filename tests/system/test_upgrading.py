"""What each process does with a database or a backup of another release."""

import json
import sys
import zipfile
from urllib.error import HTTPError

import pytest

from tests.release.contracts import KEPT
from tests.system.processes import Installation, Postgresql, eventually, fetch, postgresql, redis, running

NEWER, BEHIND = "lacks its migration 9999_later", "Run `typeapproval manage migrate`"
LATER = """from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
MigrationRecorder(connection).record_applied("approvals", "9999_later")"""


def manage(installation, *arguments):
    done = installation.run("manage", *arguments)
    assert done.returncode == 0, done.stderr


def refuses(installation, words, name, *arguments):
    process = installation.start(name, *arguments)
    assert (process.wait(120), words in installation.log(name)) == (2, True), installation.log(name)
    assert "Traceback" not in installation.log(name)


def gunicorn(installation):
    address = f"--bind=127.0.0.1:{installation.port}"
    command = [sys.executable, "-m", "gunicorn", address, "--no-control-socket", "typeapproval.wsgi"]
    return running(command, installation.folder / "wsgi.log", env=installation.environment, cwd=installation.folder)


def health(installation):
    def answer():
        try:
            return 200, fetch(f"{installation.url}/healthz").decode()
        except HTTPError as error:
            with error:
                return error.code, error.read().decode()

    return eventually(answer)


def test_on_postgresql_only_a_database_of_this_release_is_worked_on(tmp_path):
    with (
        postgresql() as database,
        redis(tmp_path) as broker,
        Installation(tmp_path, DATABASE_URL=database, REDIS_URL=broker) as installation,
    ):
        manage(installation, "migrate", "approvals", "0001")
        for name in ("worker", "scheduler"):
            refuses(installation, BEHIND, name)
        with gunicorn(installation):
            status, text = health(installation)
            assert (status, BEHIND in text) == (503, True)
            manage(installation, "migrate")
            assert health(installation)[0] == 200

        manage(installation, "shell", "-c", LATER)
        for name in ("worker", "scheduler"):
            refuses(installation, NEWER, name)
        refuses(installation, NEWER, "serve", "--port", str(installation.port))
        with gunicorn(installation):
            status, text = health(installation)
            assert (status, NEWER in text) == (503, True)


def test_serve_migrates_an_older_folder_and_nothing_touches_a_newer_one(tmp_path):
    with Installation(tmp_path) as installation:
        manage(installation, "migrate", "approvals", "0001")
        installation.serve()
        manage(installation, "migrate", "--check")
    manage(installation, "shell", "-c", LATER)
    (installation.data / "demo-accounts.json").write_text("[]")
    with installation:
        refuses(installation, NEWER, "serve", "--port", str(installation.port))
        refuses(installation, NEWER, "demo", "--no-serve")
        refuses(installation, NEWER, "backup", "-o", tmp_path / "backup.zip")
    assert not (tmp_path / "backup.zip").exists()


def test_a_worker_waits_for_a_database_that_is_away_and_then_judges_it(tmp_path):
    with (
        Postgresql() as database,
        redis(tmp_path) as broker,
        Installation(tmp_path, DATABASE_URL=database.url, REDIS_URL=broker) as installation,
    ):
        database.stop()
        worker = installation.start("worker")
        eventually(lambda: "Waiting for the database" in installation.log("worker"))
        database.start()
        assert (worker.wait(120), BEHIND in installation.log("worker")) == (2, True)


@pytest.mark.parametrize("newer", [{"migration": "9999_later"}, {"data_version": 9999}, {"format": 9999}], ids=str)
def test_a_newer_backup_is_refused_before_anything_is_written(tmp_path, newer):
    with zipfile.ZipFile(KEPT / "0.1.0.zip") as old, zipfile.ZipFile(tmp_path / "newer.zip", "w") as new:
        for name in old.namelist():
            content = old.read(name)
            new.writestr(name, json.dumps(json.loads(content) | newer) if name == "manifest.json" else content)
    installation = Installation(tmp_path)
    done = installation.run("restore", "newer.zip")
    assert (done.returncode, "Install that release" in done.stderr, installation.data.exists()) == (2, True, False)
