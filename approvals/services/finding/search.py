"""Finding records by their words, and reading lists of them with no more than their rows show."""

import re

from django.db.models import F, Q, QuerySet

from approvals.models import Application, Approval, Organisation, Test, User, Vehicle

_VIN = re.compile(r"[A-HJ-NPR-Z0-9]{17}")


def applications(found: QuerySet[Application], text: str) -> QuerySet[Application]:
    for word in text.split()[:20]:
        names = ("title", "reference", "approval__number", "manufacturer__name")
        matches = Q(*((f"{name}__icontains", word) for name in names), _connector=Q.OR)
        if _VIN.fullmatch(word.upper()):
            vehicles = Vehicle.objects.filter(application__in=found, data__vehicle__vin=word.upper())
            matches |= Q(pk__in=vehicles.values("application_id"))
        found = found.filter(matches)
    return found


def tests(user: User, reference: str) -> QuerySet[Test]:
    found = Test.visible_to(user).filter(reference__iexact=reference).select_related("campaign", "application")
    return found.defer("readings", "details", "findings").order_by("-created_at")


def organisations(user: User, text: str) -> QuerySet[Organisation]:
    return Organisation.visible_to(user).filter(*(Q(name__icontains=word) for word in text.split()[:20]))


def as_list(found: QuerySet[Application]) -> QuerySet[Application]:
    named = found.annotate(manufacturer_name=F("manufacturer__name"), approval_number=F("approval__number"))
    return named.only("title", "reference", "regulation", "status", "previous", "changed_at").order_by("-changed_at")


def as_register(found: QuerySet[Approval]) -> QuerySet[Approval]:
    named = found.annotate(manufacturer_name=F("manufacturer__name"), authority_name=F("authority__name"))
    shown = named.only("number", "title", "family", "regulation", "status", "granted_on")
    return shown.order_by("-granted_on", "-created_at")
