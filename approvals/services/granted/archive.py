"""A whole file as one zip archive, with an index and the hash of everything in it."""

import hashlib
import json
import tempfile
import zipfile
from collections.abc import Iterable
from typing import IO, Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import QuerySet

from approvals import models, spreadsheets
from approvals.services.base import Blocked, require

# What an application's record holds besides its documents.
_TABLES: dict[str, type[models.Record]] = {
    "family": models.Family,
    "vehicles": models.Vehicle,
    "items": models.Evidence,
    "worksheets": models.Worksheet,
    "campaigns": models.Campaign,
    "declarations": models.Declaration,
    "tests": models.Test,
    "verifications": models.Verification,
    "requests": models.Request,
    "calculations": models.Calculation,
    "messages": models.Message,
    "reports": models.Report,
    "communications": models.Communication,
    "corrections": models.Correction,
    "revisions": models.Revision,
    "conformity_checks": models.ConformityCheck,
    "events": models.AuditEvent,
}


def _rows(rows: QuerySet[Any]) -> list[dict[str, Any]]:
    """An event's place in the chain would tell how much other organisations do."""
    return [{k: v for k, v in row.items() if k != "sequence"} for row in rows.values()]


def _record(user: models.User, application: models.Application) -> bytes:
    record: dict[str, Any] = {
        "application": models.Application.objects.filter(pk=application.pk).values().get(),
        "parties": {party.kind: party.name_and_address for party in application.parties()},
        "rule_set": models.RuleSet.objects.filter(applications=application)
        .values("name", "version", "settings", "schema_version")
        .first(),
    }
    for name, model in _TABLES.items():
        rows: QuerySet[Any] = model.visible_to(user)
        record[name] = _rows(rows.filter(application=application))
    of_checks = {"conformity__application": application}
    record["check_entries"] = list(models.CheckEntry.visible_to(user).filter(**of_checks).values())
    record["check_events"] = _rows(models.AuditEvent.visible_to(user).filter(**of_checks))
    return json.dumps(record, cls=DjangoJSONEncoder, ensure_ascii=False, indent=1).encode()


def of(user: models.User, applications: QuerySet[models.Application]) -> IO[bytes]:
    """As much of these applications as the user may see. The caller closes the file."""
    documents = (
        models.Document.visible_to(user)
        .filter(application__in=applications)
        .select_related("application")
        .defer("content")
    )
    require([f"{each} is not ready." for each in documents if not each.done])
    output = tempfile.TemporaryFile()  # noqa: SIM115
    index: list[tuple[str, str, str, int, str]] = []
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:

        def add(path: str, title: str, made: str, chunks: Iterable[bytes]) -> str:
            digest, size = hashlib.sha256(), 0
            with archive.open(path, "w", force_zip64=True) as member:
                for chunk in chunks:
                    digest.update(chunk)
                    size += member.write(chunk)
            index.append((path, title, made, size, digest.hexdigest()))
            return digest.hexdigest()

        for count, document in enumerate(documents, 1):
            folder = "uploads" if document.kind == models.Document.Kind.UPLOAD else "documents"
            path = f"{document.application.reference}/{folder}/{count:03} {document.filename}"
            with document.file.open("rb") as file:
                if (
                    add(path, document.title, document.created_at.isoformat(timespec="seconds"), file.chunks())
                    != document.sha256
                ):
                    raise Blocked(
                        [f"The stored file of “{document}” is not the one that was kept. Tell the administrator."]
                    )
        for application in models.Application.visible_to(user).filter(pk__in=applications):
            changed = application.changed_at.isoformat(timespec="seconds")
            add(
                f"{application.reference}/record.json",
                f"Record of {application}",
                changed,
                [_record(user, application)],
            )
        add("index.csv", "", "", [spreadsheets.written("csv", [("File", "Title", "Made", "Bytes", "SHA-256"), *index])])
        archive.writestr("SHA256SUMS", "".join(f"{row[4]}  {row[0]}\n" for row in index))
    output.seek(0)
    return output
