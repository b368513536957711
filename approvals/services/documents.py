"""Issues documents and keeps uploads. Bytes are stored once, under their hash, and never made again."""

import hashlib
import re
import unicodedata
from typing import Any

from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from approvals.documents import rendering, signing
from approvals.documents.content import Content
from approvals.models import Application, Document, Organisation, Test
from approvals.services import jobs, keys


def safe_name(name: str) -> str:
    """A file name that means the same in a header, an archive and every file system."""
    cleaned = re.sub(r"[^\w.() +-]+", "-", unicodedata.normalize("NFC", name)).strip(". -")
    return cleaned[-150:] or "file"


def _hash(file: "File[Any]") -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    return digest.hexdigest()


def _stored(file: "File[Any]", name: str) -> dict[str, Any]:
    sha256 = _hash(file)
    return {"file": default_storage.save(f"{sha256[:2]}/{sha256}{name}", file), "sha256": sha256, "size": file.size}


def is_same_file(document: Document | None, file: "File[Any] | None") -> bool:
    return document.sha256 == _hash(file) if document and file else not (document or file)


def keep_upload(application: Application, title: str, file: "File[Any]", test: Test | None = None) -> Document:
    """An upload is stored without its ending, and only ever served as a download."""
    return application.documents.create(
        kind=Document.Kind.UPLOAD,
        title=title,
        test=test,
        filename=safe_name(file.name or ""),
        status=Document.Status.DONE,
        **_stored(file, ""),
    )


def issue(
    application: Application, kind: Document.Kind, issuer: Organisation, title: str, content: Content
) -> Document:
    key = keys.key_of(issuer)
    document = application.documents.create(
        kind=kind,
        title=title,
        filename=f"{safe_name(title)}.pdf",
        content=content.model_copy(update={"trial_key": key.trial}).model_dump(mode="json", exclude_none=True),
        signing_key=key,
    )
    jobs.enqueue(document)
    return document


def produce(pk: str) -> None:
    def work(document: Document) -> dict[str, Any]:
        assert document.signing_key
        content = Content.model_validate(document.content)
        try:
            pdf = signing.sign(rendering.render(content), keys.unlocked(document.signing_key))
            return _stored(ContentFile(pdf), ".pdf")
        except rendering.MissingGlyphs as fault:
            raise jobs.Failure(str(fault)) from None

    def keep(document: Document, stored: dict[str, Any]) -> str:
        Document.objects.filter(pk=document.pk).update(**stored)
        return f"{document.title}, SHA-256 {stored['sha256']}"

    jobs.perform(Document, pk, work, keep)
