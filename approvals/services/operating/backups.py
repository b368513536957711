"""Everything in one zip file: the rows of one moment, the files that they name, and the secret key.

Rows are JSON, so they restore into either database. It names its migration, so a later release restores it too.
"""

import hashlib
import json
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from itertools import islice
from typing import IO, Any

from django.apps import apps
from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from approvals.backup_file import FORMAT, MANIFEST, SECRET, Unsound, refuse_newer
from approvals.regulations import upgrades
from approvals.services.issuing import documents
from approvals.services.operating import compatibility, integrity


def _tables(registry: Any) -> list[type[models.Model]]:
    """Sessions and failed sign-ins are not worth keeping."""
    return list(registry.get_app_config("approvals").get_models(include_auto_created=True))


@contextmanager
def _snapshot() -> Iterator[None]:
    """All reads see one moment, and no writer has to wait."""
    with connection.cursor() as cursor:
        cursor.execute(
            "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY" if connection.vendor == "postgresql" else "BEGIN DEFERRED"
        )
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _plain(value: object) -> str:
    return value.isoformat() if isinstance(value, date) else str(value)


def write(sink: IO[bytes]) -> dict[str, Any]:
    """A file is stored before its row and never changed, so those of the snapshot are all there. Gives the manifest."""
    if problem := compatibility.newer_database():
        raise Unsound(problem)
    executor = MigrationExecutor(connection)
    (migration,) = executor.loader.graph.leaf_nodes("approvals")
    if migration not in executor.loader.applied_migrations:
        raise Unsound("There is no installation here, or it has not been started with this release yet.")
    manifest: dict[str, Any] = {"format": FORMAT, "made": _plain(timezone.now()), "migration": migration[1]}
    manifest["data_version"] = upgrades.newest()
    hashes, counts, files = dict[str, str](), dict[str, int](), set[str]()

    def rows(model: type[models.Model]) -> Iterator[bytes]:
        stored = [field.attname for field in model._meta.concrete_fields if isinstance(field, models.FileField)]
        counts[model._meta.db_table] = 0
        for row in model._base_manager.order_by("pk").values().iterator(200):
            files.update(row[name] for name in stored if row[name])
            counts[model._meta.db_table] += 1
            yield json.dumps(row, default=_plain).encode() + b"\n"

    with zipfile.ZipFile(sink, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:

        def add(name: str, chunks: Iterable[bytes]) -> None:
            digest = hashlib.sha256()
            with archive.open(name, "w", force_zip64=True) as member:
                for chunk in chunks:
                    digest.update(chunk)
                    member.write(chunk)
            hashes[name] = digest.hexdigest()

        add(SECRET, [str(settings.SECRET_KEY).encode()])
        with _snapshot():
            for model in _tables(apps):
                add(f"tables/{model._meta.db_table}.jsonl", rows(model))
        for name in sorted(files):
            if not default_storage.exists(name):
                raise Unsound(f"The stored file {name} is missing. `manage check_integrity` names its document.")
            with default_storage.open(name) as file:
                add(f"files/{name}", file.chunks())
        manifest |= {"rows": counts, "files": len(files), "sha256": hashes}
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return manifest


def restore(archive: zipfile.ZipFile, manifest: dict[str, Any]) -> list[str]:
    """Into an empty database. Gives the faults that the installation had already when it was backed up."""
    executor, state = MigrationExecutor(connection), ("approvals", manifest["migration"])
    refuse_newer(manifest)
    if any(name.startswith("approvals_") for name in connection.introspection.table_names()):
        raise Unsound("The database is not empty, and nothing is overwritten.")
    for member in manifest["sha256"]:
        if member.startswith("files/"):
            _restore_file(archive, member, manifest["sha256"][member])
    tables = _tables(executor.migrate([state]).apps)
    with transaction.atomic(), connection.cursor() as cursor:
        for model in tables:
            _restore_rows(archive, model, manifest["rows"][model._meta.db_table])
        for statement in connection.ops.sequence_reset_sql(no_style(), tables):
            cursor.execute(statement)
    call_command("migrate", verbosity=0)
    return list(integrity.faults({}))


def _restore_file(archive: zipfile.ZipFile, member: str, sha256: str) -> None:
    name = member.removeprefix("files/")
    if not default_storage.exists(name):
        with archive.open(member) as content:
            default_storage.save(name, File(content))
    with default_storage.open(name) as file:
        if documents.hash_of(file) != sha256:
            raise Unsound(f"The file store has another file under the name {name}, and nothing is overwritten.")


def _restore_rows(archive: zipfile.ZipFile, model: type[models.Model], count: int) -> None:
    # JSON's null and SQL's are read alike, and the models write only the latter.
    with archive.open(f"tables/{model._meta.db_table}.jsonl") as lines:
        while batch := [model(**json.loads(line)) for line in islice(lines, 200)]:
            model._base_manager.bulk_create(batch)
    if model._base_manager.count() != count:
        raise Unsound(f"The table {model._meta.db_table} did not get all its rows.")
