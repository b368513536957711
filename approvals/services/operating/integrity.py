"""Checks that the history and the stored files are what they were."""

from collections.abc import Iterator

from django.db.models.fields.files import FieldFile

from approvals.documents.proof import Proof
from approvals.models import AuditEvent, Document, ProductionList, triggers
from approvals.models.audit import link
from approvals.services.issuing import documents


def faults(held: dict[str, Proof]) -> Iterator[str]:
    """In the order of their finding. `held` are the proofs of documents from outside, by their file names."""
    previous, produced = "", set()
    # Documents that are issued while this runs are left for the next run.
    stored = list(Document.objects.values_list("pk", "status"))
    for place, event in enumerate(AuditEvent.objects.order_by("sequence").iterator(), 1):
        name = f"Audit event {event.sequence} ({event.action}, {event.created_at:%Y-%m-%d %H:%M} UTC)"
        if event.sequence != place:
            yield f"Audit event {place} is missing. The next is: {name}."
            return
        if event.hash != link(event, previous):
            yield f"{name} does not match its hash: it was changed, or the events before it were."
            return
        previous = event.hash
        if event.action == "document.done":
            produced.add(event.subject[-64:])
    for pk, status in stored:
        if document := Document.objects.filter(pk=pk).first():
            name = f"Document {pk} ({document})"
            head = (document.content or {}).get("proof", {}).get("audit_head")
            yield from _rewritten(name, head) if head else ()
            if status == Document.Status.DONE:
                yield from _file_faults(name, document, produced)
    for listed in ProductionList.objects.filter(status=ProductionList.Status.DONE).defer("family"):
        for file, sha256 in ((listed.source, listed.source_sha256), (listed.file, listed.sha256)):
            yield from _stored(f"Production list {listed.pk} ({listed})", file, sha256)
    for name, proof in held.items():
        yield from _rewritten(name, proof.audit_head)
    for name in triggers.missing():
        yield f"The database lacks its trigger {name}. `migrate` puts it back."


def _rewritten(name: str, head: str) -> Iterator[str]:
    if not AuditEvent.objects.filter(hash=head).exists():
        yield f"{name} was issued when the chain ended in {head}, which is no longer in it: the history was rewritten."


def _file_faults(name: str, document: Document, produced: set[str]) -> Iterator[str]:
    if document.kind != Document.Kind.UPLOAD and document.sha256 not in produced:
        yield f"{name} has a hash that no audit event records."
    yield from _stored(name, document.file, document.sha256)


def _stored(name: str, stored: FieldFile, sha256: str) -> Iterator[str]:
    try:
        with stored.open("rb") as file:
            if documents.hash_of(file) != sha256:
                yield f"{name}: its file {stored.name} was changed."
    except (OSError, ValueError):
        yield f"{name}: its file {stored.name} is missing."
