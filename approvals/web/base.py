"""The two kinds of page: one that shows, and one that runs a service."""

import secrets
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any, ClassVar, Generic, TypeVar

from django.contrib import auth, messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views import View

from approvals import typed
from approvals.documents.content import Content
from approvals.fields import Json, Node
from approvals.hashing import fingerprint
from approvals.http import Access, class_of, draft_download
from approvals.intake.reading import Reading
from approvals.layout import Block
from approvals.models import ConformityCheck, Document, Import, ProductionList, Record, Revision, Share, User
from approvals.services import readings, repeats
from approvals.services.base import Actor, Blocked, Conflict, Service
from approvals.services.issuing import previews
from approvals.services.jobs import STORE_AWAY, StoreAway
from approvals.services.organisations import keys
from approvals.web.forms import Form
from approvals.web.mapping import shown as shown_reading
from approvals.web.mapping import table_dialog
from calc.schema import Problem, Refused

S = TypeVar("S", bound=Record)
F = TypeVar("F", Import, ProductionList)


@dataclass(frozen=True)
class Link:
    text: str
    url: str


@dataclass(frozen=True)
class Paged:
    """One page of a list. The pages are not counted, since that would read the whole list."""

    rows: list[Any]
    number: int
    has_next: bool


def url_of(record: Record) -> str:
    """The page on which a record is shown."""
    name = record._meta.model_name or ""
    if name in (
        "application",
        "campaign",
        "organisation",
        "approval",
        "request",
        "ruleset",
        "import",
        "worksheet",
        "productionlist",
        "reassessment",
    ):
        return reverse(name, args=[record.pk])
    if isinstance(record, ConformityCheck):
        return reverse("conformity-check", args=[record.pk])
    if isinstance(record, User):
        return reverse("account")
    if isinstance(record, Document | Share | Revision) and record.application.approval:
        return url_of(record.application.approval)
    return url_of(getattr(record, "campaign", None) or record.root())


def trail_to(record: Record) -> list[Link]:
    """The way to a record, from its application or organisation."""
    steps = dict.fromkeys(filter(None, (record.root(), getattr(record, "campaign", None), record)))
    return [Link(str(step), url_of(step)) for step in steps]


@cache
def _page_of(route: str) -> "type[ServicePage[Any]]":
    pages: dict[str, type[ServicePage[Any]]] = {
        each.name: class_of(each.callback) for each in import_module("approvals.web.urls").urlpatterns
    }
    return pages[route]


class Page(View):
    access: ClassVar[Access] = Access.SIGNED_IN
    template: ClassVar[str]

    @property
    def user(self) -> User:
        assert isinstance(self.request.user, User)
        return self.request.user

    def context(self) -> Json:
        return {}

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return render(request, self.template, self.context())

    def paged(self, records: QuerySet[Any], size: int = 50) -> Paged:
        asked = self.request.GET.get("page", "")
        number = max(1, int(asked)) if asked.isascii() and asked.isdigit() and len(asked) < 7 else 1
        rows = list(records[(number - 1) * size : number * size + 1])
        return Paged(rows[:size], number, len(rows) > size)

    def offers(self, subject: Record, *routes: str) -> list[Link]:
        """Links to those steps that this user can take now."""
        links = []
        for route in routes:
            page = _page_of(route)
            actor = page.service.permit.actor(self.user, subject)
            if actor and not page.service.reasons(actor, subject):
                links.append(Link(page.title, reverse(route, args=[] if isinstance(subject, User) else [subject.pk])))
        return links


class RecordPage(Page, Generic[S]):
    """About one record. Who cannot see it gets the same answer as if it did not exist."""

    model: ClassVar[type[Record]]
    subject: S

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        found: Any = self.model.find(self.user, kwargs.get("pk", self.user.pk))
        if found is None:
            raise Http404
        self.subject = found
        try:
            return super().dispatch(request, *args, **kwargs)
        except Blocked as blocked:  # A page or a download that cannot be made now.
            shown = {"title": "Not yet", "reasons": blocked.reasons, "closed": True, "back": url_of(self.subject)}
            return render(request, "form.html", shown, status=409)


def form_response(request: HttpRequest, form: Form, reasons: Iterable[str] = (), **context: Any) -> HttpResponse:
    reasons = list(reasons)
    status = 400 if form.errors else 409 if reasons and request.method == "POST" else 200
    shown = {"form": form, "reasons": reasons, "kept": status != 200, **context}
    return render(request, context.get("template", "form.html"), shown, status=status)


def sign_in(request: HttpRequest, user: User) -> None:
    auth.login(request, user, "django.contrib.auth.backends.ModelBackend")


class PublicForm(Page):
    """A form for somebody who has not signed in."""

    access = Access.PUBLIC

    def fields(self) -> Node:
        raise NotImplementedError

    def act(self, data: Json) -> HttpResponse:
        raise NotImplementedError

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return form_response(request, Form(self.fields()), **self.context())

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        context, tree, entered = self.context(), self.fields(), request.POST.dict()
        try:
            return self.act(typed.read(tree, {**entered, **request.FILES.dict()}))
        except Refused as refusal:
            return form_response(request, Form(tree, typed=entered, problems=refusal.problems), **context)
        except Blocked as blocked:
            return form_response(request, Form(tree, typed=entered), blocked.reasons, **context)


class ServicePage(RecordPage[S]):
    """Shows a service's form, or the reasons why the step is not possible."""

    service: ClassVar[Service[Any, Any]]
    title: ClassVar[str]
    button: ClassVar[str] = ""
    intro: ClassVar[str] = ""
    done: ClassVar[str] = "Saved."
    dangerous: ClassVar[bool] = False
    has_draft: ClassVar[bool] = False
    """Whether the step issues a document, which can be seen first."""
    once: ClassVar[bool] = False
    """For a step that cannot tell a repeat from a new wish: one form, sent twice unchanged, then acts once."""

    def __init_subclass__(cls) -> None:
        if "service" in vars(cls) and "model" not in vars(cls):
            cls.model = cls.service.subject_model

    def fields(self) -> Node:
        return self.service.fields(self.subject)

    def data(self) -> Json:
        notes: list[str] = []
        data = typed.read(
            self.fields(), {**self.request.POST.dict(), **self.request.FILES.dict()}, notes, self._reading
        )
        for note in notes:
            messages.warning(self.request, note)
        return data

    def _reading(self) -> Reading:
        organisation = self.service.actor(self.user, self.subject).organisation
        return readings.reading_for(organisation) if organisation else Reading()

    def _table(self, actor: Actor, name: str) -> HttpResponse:
        field = next((leaf for leaf, _ in self.fields().leaves() if leaf.name == name and leaf.kind == "list"), None)
        if field is None or actor.organisation is None:
            raise Http404
        return table_dialog(self.request, actor, field)

    def initial(self) -> Json:
        return self.service.current(self.subject) if self.service.current else {}

    def summary(self) -> list[Block]:
        """What the user should see before taking the step."""
        return []

    def success(self, result: Any) -> HttpResponse:
        messages.success(self.request, self.done)
        return redirect(url_of(result or self.subject.root()))

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        reasons = self.service.reasons(self.service.actor(self.user, self.subject), self.subject)
        return self._show(Form(self.fields(), self.initial()), reasons, closed=bool(reasons))

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        actor = self.service.actor(self.user, self.subject)
        if "_table" in request.POST:
            return self._table(actor, request.POST["_table"])
        problems: list[Problem] = []
        reasons: list[str] = []
        version = request.POST.get("_version", "")
        try:
            if self.has_draft and "_draft" in request.POST:
                return draft_download(previews.draft_of(self.service, self.user, self.subject, self.data()))
            return self._take_step(version)
        except Refused as refusal:
            problems = refusal.problems
        except Blocked as blocked:
            reasons, version = blocked.reasons, "" if isinstance(blocked, Conflict) else version
        except StoreAway:
            reasons = [STORE_AWAY]
        return self._show(Form(self.fields(), typed=request.POST.dict(), problems=problems), reasons, False, version)

    def _take_step(self, version: str) -> HttpResponse:
        def act() -> HttpResponse:
            return self.success(self.service(self.user, self.subject, self.data(), version))

        if not (self.once and self.request.POST.get("_once")):
            return act()
        key = fingerprint([self.request.path, self.request.POST.dict()])
        return redirect(repeats.once(self.user, key, key, lambda: (302, act()["Location"]))[1])

    def _show(self, form: Form, reasons: list[str], closed: bool, version: str = "") -> HttpResponse:
        signer = self.service.actor(self.user, self.subject).organisation if self.has_draft else None
        shown = {
            "version": version or self.service.version(self.subject),
            "once": secrets.token_urlsafe() if self.once else "",
            "title": self.title,
            "intro": self.intro,
            "button": self.button or self.title,
            "dangerous": self.dangerous,
            "has_draft": self.has_draft,
            "trial_key": bool(signer and keys.signs_on_trial(signer)),
        }
        where = {"trail": trail_to(self.subject), "back": url_of(self.subject)}
        summary, draft = ([], None) if reasons else (self.summary(), self._draft())
        return form_response(
            self.request,
            form,
            reasons,
            **{**shown, **where, **self.context()},
            closed=closed,
            summary=summary,
            draft=draft,
        )

    def _draft(self) -> Content | None:
        """For the page itself, where the step needs no input."""
        if self.has_draft:
            with suppress(Refused, Blocked):
                return previews.draft_of(self.service, self.user, self.subject)
        return None


class MappingPage(ServicePage[F]):
    """Shows a file with its reading, and runs the service that changes that."""

    title = "Say how to read the file"
    button = "Read the file again"

    def preview(self) -> Json:
        return dict(self.subject.preview)

    def data(self) -> Json:
        return readings.from_form(self.request.POST.dict())

    def context(self) -> Json:
        asks = any(each["question"] for each in self.preview().get("choices", ()))
        return {
            "template": "mapping.html",
            "name": str(self.subject),
            "reading": shown_reading(self.preview()),
            "error": "" if asks else self.subject.error,
            "intro": "Answer the questions below the file."
            if asks
            else "Change any part of the reading below the file.",
        }
