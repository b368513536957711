"""What a new installation or organisation must set up before its first approval."""

from collections.abc import Iterator
from typing import NamedTuple
from uuid import UUID

from approvals.models import Invitation, Kind, Organisation, Role, User


class Step(NamedTuple):
    text: str
    route: str
    arguments: list[UUID]
    query: str = ""


_TO_ADD = {
    Kind.AUTHORITY: "Add an approval authority",
    Kind.TECHNICAL_SERVICE: "Add a technical service",
    Kind.MANUFACTURER: "Add a manufacturer",
}


def _of_installation() -> Iterator[Step]:
    present = set(Organisation.objects.order_by().values_list("kind", flat=True).distinct())
    yield from (
        Step(text, "organisation-create", [], f"?kind={kind}") for kind, text in _TO_ADD.items() if kind not in present
    )
    unmanned = Organisation.objects.filter(memberships=None).exclude(pk__in=Invitation.open().values("organisation"))
    yield from (Step(f"Invite the first person of {each}", "organisation-invite", [each.pk]) for each in unmanned[:10])


def of(user: User) -> Iterator[Step]:
    """Only those that this user can take."""
    if user.is_superuser:
        yield from _of_installation()
    for each in user.organisations(Role.DECIDE, Kind.AUTHORITY):
        if not each.rule_sets.exists():
            yield Step(f"Add a rule set, so that manufacturers can apply to {each}", "ruleset-create", [each.pk])
        if not each.designations_made.exists():
            yield Step(f"Designate a technical service for {each}", "designation-create", [each.pk])
    for each in user.organisations(Role.EDIT, Kind.TECHNICAL_SERVICE):
        if not each.instrument_set.exists():
            yield Step(f"Add a test cell of {each}, with its calibration", "instrument-create", [each.pk])
        if not each.fuelbatch_set.exists():
            yield Step(f"Add a batch of reference fuel of {each}", "fuel-batch-create", [each.pk])
        if each in user.organisations(Role.ADMINISTER) and each.memberships.count() < 2:
            yield Step("Invite a colleague: a second person must verify each test", "organisation-invite", [each.pk])
