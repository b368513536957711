"""Issues documents and keeps uploads. Bytes are stored once, under their hash, and never made again."""

import hashlib
import re
import unicodedata
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.conf import settings
from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.urls import reverse

from approvals.documents import rendering, signing, verifying
from approvals.documents.content import Content
from approvals.documents.proof import Proof, Rules
from approvals.models import Application, ConformityCheck, Document, Organisation, Test
from approvals.services import audit, jobs
from approvals.services.base import require
from approvals.services.organisations import keys

_collected = ContextVar[list[Content] | None]("collected", default=None)


@contextmanager
def collected() -> Iterator[list[Content]]:
    """What is issued meanwhile, without its proof and its QR code."""
    contents: list[Content] = []
    token = _collected.set(contents)
    try:
        yield contents
    finally:
        _collected.reset(token)


def safe_name(name: str) -> str:
    """A file name that means the same in a header, an archive and every file system."""
    cleaned = re.sub(r"[^\w.() +-]+", "-", unicodedata.normalize("NFC", name)).strip(". -")
    return cleaned[-150:] or "file"


def hash_of(file: "File[Any]") -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    return digest.hexdigest()


def store(name: str, file: "File[Any]") -> str:
    """Gives the name under which it is kept."""
    try:
        return default_storage.save(name, file)
    except Exception as fault:  # Each kind of store has errors of its own.
        raise jobs.StoreAway from fault


def _stored(file: "File[Any]", name: str) -> dict[str, Any]:
    sha256 = hash_of(file)
    return {"file": store(f"{sha256[:2]}/{sha256}{name}", file), "sha256": sha256, "size": file.size}


def is_same_file(document: Document | None, file: "File[Any] | None") -> bool:
    return document.sha256 == hash_of(file) if document and file else not (document or file)


def keep_upload(
    application: Application,
    title: str,
    file: "File[Any]",
    test: Test | None = None,
    conformity: ConformityCheck | None = None,
) -> Document:
    """An upload is stored without its ending, and only ever served as a download."""
    return application.documents.create(
        kind=Document.Kind.UPLOAD,
        title=title,
        test=test,
        conformity=conformity,
        filename=safe_name(file.name or ""),
        status=Document.Status.DONE,
        **_stored(file, ""),
    )


def issue(
    application: Application,
    kind: Document.Kind,
    issuer: Organisation,
    title: str,
    content: Content,
    conformity: ConformityCheck | None = None,
    **proved: Any,
) -> Document:
    """`proved` are the fields of the embedded proof that only some documents have.

    Nothing is signed unless its own data give its results.
    """
    if (contents := _collected.get()) is not None:
        contents.append(content)
    key, rule_set, pk = keys.key_of(issuer), application.rule_set, uuid.uuid4()
    assert rule_set
    proof = Proof(
        kind=kind,
        title=content.title,
        number=content.number,
        issuer=issuer.name,
        issued_at=content.issued_at,
        vehicle=application.title,
        regulation=application.regulation,
        rule_set=Rules(name=rule_set.name, version=rule_set.version, settings=rule_set.rules),
        audit_head=audit.head()[1],
        **proved,
    )
    require([f"The document would not verify. {fault}" for fault in verifying.faults_in(proof)])
    url = settings.SITE_URL + reverse("check", args=[pk]) if kind == Document.Kind.COMMUNICATION else ""
    whole = content.model_copy(update={"trial_key": key.trial, "proof": proof, "check_url": url})
    document = application.documents.create(
        pk=pk,
        kind=kind,
        title=title[:300],
        filename=f"{safe_name(title)}.pdf",
        content=whole.model_dump(mode="json", exclude_none=True),
        signing_key=key,
        conformity=conformity,
    )
    jobs.enqueue(document)
    return document


def produce(pk: str) -> None:
    def work(document: Document) -> dict[str, Any]:
        assert document.signing_key
        content = Content.model_validate(document.content)
        try:
            pdf = signing.sign(rendering.render(content), keys.unlocked(document.signing_key))
            return jobs.patiently(lambda: _stored(ContentFile(pdf), ".pdf"))
        except rendering.MissingGlyphs as fault:
            raise jobs.Failure(str(fault)) from None

    jobs.perform(Document, pk, work, lambda document: f"{document.title}, SHA-256 {document.sha256}")
