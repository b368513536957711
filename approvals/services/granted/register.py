"""The register of approvals: searching and exporting it, and what other authorities and the public see of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated
from uuid import UUID

import django_filters
from django.db.models import Max, Q, QuerySet
from django.urls import reverse

from approvals.models import Application, Approval, Communication, Correction, Document, Kind, Organisation, Share
from approvals.regulations import REGULATIONS
from approvals.services import audit, notices
from approvals.services.base import OFFICER, Actor, Nothing, choices, service, unless
from approvals.services.inputs import Upload
from approvals.services.issuing import documents
from approvals.spreadsheets import Value
from approvals.text import titled
from calc.schema import Model, refuse


def _day(lookup: str, label: str) -> object:
    return django_filters.DateFilter("granted_on", lookup, label=label, input_formats=["%Y-%m-%d"])


class Filters(django_filters.FilterSet):  # type: ignore[misc]
    q = django_filters.CharFilter(method="words", label="Any text")
    number = django_filters.CharFilter(method="numbered", label="Number")
    make = django_filters.CharFilter(lookup_expr="icontains", label="Make")
    type = django_filters.CharFilter(lookup_expr="icontains", label="Type")
    family = django_filters.CharFilter(lookup_expr="icontains", label="Family")
    regulation = django_filters.ChoiceFilter(
        choices=[(key, law.name) for key, law in REGULATIONS.items()], label="Regulation", empty_label="Any"
    )
    status = django_filters.ChoiceFilter(choices=Approval.Status.choices, label="Status", empty_label="Any")
    granted_from = _day("gte", "Granted from")
    granted_until = _day("lte", "Granted until")
    manufacturer = django_filters.UUIDFilter()
    authority = django_filters.UUIDFilter()

    @staticmethod
    def _has_number(text: str) -> Q:
        """With or without its extension."""
        issued = Communication.objects.filter(number__iexact=text).exclude(approval=None).order_by()
        return Q(number__icontains=text) | Q(pk__in=list(issued.values_list("approval_id", flat=True)))

    def numbered(self, found: QuerySet[Approval], name: str, text: str) -> QuerySet[Approval]:
        return found.filter(self._has_number(text))

    def words(self, found: QuerySet[Approval], name: str, text: str) -> QuerySet[Approval]:
        for word in text.split()[:20]:
            # With a join or a subquery among the alternatives, PostgreSQL would use no index for any of them.
            makers = list(Organisation.objects.filter(name__icontains=word).values_list("pk", flat=True))
            named = Q(title__icontains=word) | Q(family__icontains=word) | Q(manufacturer__in=makers)
            found = found.filter(named | self._has_number(word))
        return found


def rows(approvals: QuerySet[Approval]) -> Iterator[Sequence[Value]]:
    yield (
        "Number",
        "Latest extension",
        "Regulation",
        "Make",
        "Type",
        "Family",
        "Manufacturer",
        "Authority",
        "Status",
        "First granted",
        "Latest communication",
    )
    found = approvals.annotate(extension=Max("communications__extension"), latest=Max("communications__issued_on"))
    for each in found.select_related("manufacturer", "authority").order_by("granted_on", "created_at").iterator():
        yield (
            *(each.number, each.extension, each.law.name, each.make, each.type, each.family),
            *(each.manufacturer.name, each.authority.name, each.get_status_display(), each.granted_on, each.latest),
        )


@dataclass(frozen=True)
class Standing:
    """All that the public learns of a communication."""

    number: str
    authority: str
    make: str
    type: str
    status: str
    valid: bool
    sha256: str


def public_documents() -> QuerySet[Document]:
    return Document.objects.filter(kind=Document.Kind.COMMUNICATION, status=Document.Status.DONE).defer("content")


def standing(document: Document) -> Standing:
    correction = Correction.objects.filter(document=document).first()
    communication = correction.communication if correction else document.communication
    approval, general = communication.approval, communication.application.family.data["general"]
    status = [approval.get_status_display() if approval else "Refused"]
    if approval and communication.extension is not None and approval.in_force() != communication:
        status.append("A later extension has superseded this document")
    if communication.wording.document != document:
        status.append("A corrigendum has replaced this document")
    return Standing(
        number=communication.number,
        authority=communication.author_organisation.name,
        make=general["make"],
        type=general["type"],
        status=". ".join(status) + ".",
        valid=approval is not None and approval.status == Approval.Status.VALID and len(status) == 1,
        sha256=document.sha256,
    )


class Presented(Model):
    file: Annotated[Upload, titled("PDF to check", "It is compared with what was issued, and is not kept.")]


def issued_as(data: Presented) -> Document | None:
    """A stranger's file is only hashed, never parsed."""
    return public_documents().filter(sha256=documents.hash_of(data.file)).first()


def authorities() -> QuerySet[Organisation]:
    return Organisation.objects.filter(kind=Kind.AUTHORITY).order_by("name")


class NewShare(Model):
    authority: Annotated[UUID, titled("Authority")]


def _shareable(actor: Actor, document: Document) -> list[str]:
    granted = document.application.status == Application.Status.GRANTED
    return unless(
        granted and document.kind in Document.CONFIDENTIAL,
        "Only the reports and the information documents of an approval can be shared.",
    )


@service(
    OFFICER,
    _shareable,
    repeated=lambda document, data: document.shares.filter(authority=data.authority).first(),
    form=lambda tree, document: tree.amended(
        "authority", choices=choices(authorities().exclude(pk=document.application.authority_id))
    ),
)
def document_share(actor: Actor, document: Document, data: NewShare) -> Share:
    """Lets another authority read a test report or an information document. The manufacturer sees that."""
    application = document.application
    authority = authorities().filter(pk=data.authority).exclude(pk=application.party(Kind.AUTHORITY).pk).first()
    if authority is None:
        refuse("authority", message="Must be one of the other authorities.")
    share = application.shares.create(document=document, authority=authority)
    page = reverse("approval", args=[application.approval_id])
    notices.tell(authority, str(application.approval), f"{actor.organisation} has shared a document", page)
    audit.record(actor, share, "share.created", share)
    return share


@service(OFFICER)
def share_remove(actor: Actor, share: Share, data: Nothing) -> None:
    audit.record(actor, share, "share.removed", share)
    share.delete()
