"""The frame around every write. A page and the API call the same service with the same data."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Annotated, Any, Generic, TypeVar, get_type_hints

from celery import current_app
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import Http404

from approvals.fields import Json, Node, describe
from approvals.hashing import fingerprint
from approvals.models import Kind, Organisation, Record, Role, User
from approvals.models.memory import forget, remembering
from approvals.text import Lines, titled
from calc.law import applying
from calc.schema import Model, Refused, parse

logger = logging.getLogger(__name__)
S = TypeVar("S", bound=Record)
R = TypeVar("R")


class Blocked(Exception):
    """The step is not possible now. The reasons are what is still to do."""

    def __init__(self, reasons: Iterable[str]) -> None:
        self.reasons = list(reasons)
        super().__init__(" ".join(self.reasons))


class Conflict(Blocked):
    """The request rests on something that has changed since."""


@dataclass(frozen=True)
class Actor:
    """A person, and the organisation for which they act. An administrator of the installation acts for none."""

    user: User
    organisation: Organisation | None

    @property
    def kind(self) -> str:
        return self.organisation.kind if self.organisation else ""

    def authorship(self) -> dict[str, Any]:
        return {"author": self.user, "author_organisation": self.organisation}


@dataclass(frozen=True)
class Permit:
    """Who may: a member of one of the record's parties of these kinds, with at least this role."""

    kinds: tuple[Kind, ...] = ()
    role: Role = Role.EDIT
    installation_administrator: bool = False
    anyone_who_sees_it: bool = False

    def actor(self, user: User, subject: Record) -> Actor | None:
        mine = [each for each in user.organisations(self.role) if each.kind in self.kinds] if self.kinds else []
        for party in subject.parties() if mine else ():
            if party in mine:
                return Actor(user, party)
        if self.anyone_who_sees_it or (self.installation_administrator and user.is_superuser):
            return Actor(user, None)
        return None


MANUFACTURER = Permit((Kind.MANUFACTURER,))
TESTER = Permit((Kind.TECHNICAL_SERVICE,))
REPORTER = Permit((Kind.TECHNICAL_SERVICE,), Role.DECIDE)
APPLICANTS = Permit((Kind.MANUFACTURER, Kind.TECHNICAL_SERVICE))
OFFICER = Permit((Kind.AUTHORITY,), Role.DECIDE)
SIGNER = Permit((Kind.AUTHORITY, Kind.TECHNICAL_SERVICE), Role.ADMINISTER)
ANY_PARTY = Permit(tuple(Kind))
ADMINISTRATOR = Permit(tuple(Kind), Role.ADMINISTER, installation_administrator=True)
INSTALLATION = Permit(installation_administrator=True)
OWNER = Permit(anyone_who_sees_it=True)


class Nothing(Model):
    """The input of a step that needs none."""


class Reason(Model):
    reason: Annotated[Lines, titled("Reason")]


class Remarks(Model):
    remarks: Annotated[Lines | None, titled("Remarks", "The communication prints them.")] = None


@dataclass(frozen=True)
class Service(Generic[S, R]):
    """`guard` says why the step is not possible now. `repeated` finds what the same request has already made.

    `form` fits the input's fields to the subject, and `current` gives the values that an edit starts from.
    """

    body: Callable[[Actor, S, Any], R]
    permit: Permit
    guard: Callable[[Actor, S], list[str]] | None = None
    repeated: Callable[[S, Any], R | None] | None = None
    form: Callable[[Node, S], Node] | None = None
    current: Callable[[S], Json] | None = None

    @property
    def edits(self) -> bool:
        return self.body.__name__.endswith("_update")

    @property
    def input_model(self) -> type[Model]:
        model: type[Model] = get_type_hints(self.body)["data"]
        return model

    @property
    def subject_model(self) -> type[Record]:
        model: type[Record] = list(get_type_hints(self.body).values())[1]
        return model

    def fields(self, subject: S) -> Node:
        tree = describe(self.input_model)
        return self.form(tree, subject) if self.form else tree

    def actor(self, user: User, subject: S) -> Actor:
        actor = self.permit.actor(user, subject)
        if actor is None:
            raise PermissionDenied("This step is for another party, or for another role in your organisation.")
        return actor

    def reasons(self, actor: Actor, subject: S) -> list[str]:
        return self.guard(actor, subject) if self.guard else []

    def version(self, subject: S) -> str:
        """Of what an edit starts from. Empty for a step that edits nothing."""
        return fingerprint(self.current(subject))[:32] if self.current and self.edits else ""

    def __call__(self, user: User, subject: S, data: object = None, version: str = "") -> R:
        """With a `version`, the edit is made only if nobody else's came between."""
        with transaction.atomic(), remembering():
            lock(subject.root())
            # Read again under the lock: what the caller holds may be older than another request's write.
            fresh = type(subject).find(user, subject.pk)
            if fresh is None:
                raise Http404
            actor = self.actor(user, fresh)
            try:
                parsed = parse(self.input_model, {} if data is None else data)
            except Refused:
                require(self.reasons(actor, fresh))
                raise
            if self.repeated and (earlier := self.repeated(fresh, parsed)) is not None:
                return earlier
            require(self.reasons(actor, fresh))
            if version and version != self.version(fresh):
                raise Conflict(
                    ["Somebody else has changed this since you read it. Saving again overwrites their change."]
                )
            with applying(fresh.root().edition):
                return self.body(actor, fresh, parsed)


def service(
    permit: Permit,
    guard: Callable[[Actor, Any], list[str]] | None = None,
    *,
    repeated: Callable[[Any, Any], Any] | None = None,
    form: Callable[[Node, Any], Node] | None = None,
    current: Callable[[Any], Json] | None = None,
) -> Callable[[Callable[[Actor, S, Any], R]], Service[S, R]]:
    return lambda body: Service(body, permit, guard, repeated, form, current)


def lock(record: Record) -> None:
    """Holds the row until the transaction ends. Rows that refer to it can still be added."""
    list(type(record)._default_manager.select_for_update(no_key=True).filter(pk=record.pk).order_by().values_list("pk"))
    forget()  # On SQLite the statement does not show that it is a lock.


def queue(task: str, pk: object) -> None:
    """After the commit. A row says that the work is due, so a lost message only delays it."""

    def send() -> None:
        try:
            current_app.tasks[f"approvals.{task}"].delay(str(pk))
        except Exception:
            logger.exception("Could not queue %s %s. The sweep will queue it again.", task, pk)

    transaction.on_commit(send)


def require(reasons: list[str]) -> None:
    if reasons:
        raise Blocked(reasons)


def unless(condition: object, reason: str) -> list[str]:
    return [] if condition else [reason]


def choices(records: Iterable[Record], label: Callable[[Any], str] = str) -> dict[str, str]:
    return {str(record.pk): label(record) for record in records}
