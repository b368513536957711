"""What the pages and the API share: every view says who may reach it, and files leave only as downloads."""

from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.cache import add_never_cache_headers
from django.utils.http import content_disposition_header

from approvals import spreadsheets
from approvals.documents import rendering
from approvals.documents.content import Content
from approvals.models import Application, Approval, Document, Organisation, ProductionList, User, Vehicle
from approvals.models.memory import remembering
from approvals.regulations.dossier import Schedule
from approvals.regulations.upgrades import TooNew
from approvals.services.base import Blocked
from approvals.services.dossiers import dossier_of
from approvals.services.granted import archive
from approvals.services.issuing import documents, information
from approvals.services.organisations import keys

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


class Access(Enum):
    PUBLIC = "anyone"
    SIGNED_IN = "a user who has signed in, within what `visible_to` gives them"
    TOKEN = "the same, by a token that the API checks"


def class_of(view: Callable[..., Any]) -> Any:
    return getattr(view, "view_class", None) or getattr(view, "cls", None)


class AccessMiddleware:
    """Refuses a view that has no access rule."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with remembering():
            response = self.get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        add_never_cache_headers(response)
        return response

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: object) -> HttpResponse | None:
        access = getattr(class_of(view), "access", None)
        if not isinstance(access, Access):
            raise PermissionDenied("This address has no access rule.")
        if access is Access.SIGNED_IN and not request.user.is_authenticated:
            if request.headers.get("HX-Request"):
                return HttpResponse(status=204, headers={"HX-Refresh": "true"})
            return redirect_to_login(request.get_full_path())
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return (
            render(request, "too_new.html", {"reason": str(error)}, status=409) if isinstance(error, TooNew) else None
        )


def download(document: Document) -> FileResponse:
    """An upload may be anything, so a browser is never told to show it."""
    if not document.done:
        raise Http404
    kind = "application/octet-stream" if document.kind == Document.Kind.UPLOAD else "application/pdf"
    return FileResponse(document.file.open("rb"), as_attachment=True, filename=document.filename, content_type=kind)


def template_download(name: str, text: str) -> HttpResponse:
    return attachment(f"{name}.csv", spreadsheets.TYPES["csv"], text.encode())


def attachment(filename: str, content_type: str, content: bytes) -> HttpResponse:
    disposition = content_disposition_header(True, documents.safe_name(filename)) or ""
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def table_download(name: str, kind: str, rows: Iterable[Sequence[spreadsheets.Value]]) -> HttpResponse:
    if kind not in spreadsheets.TYPES:
        raise Http404
    return attachment(f"{name}.{kind}", spreadsheets.TYPES[kind], spreadsheets.written(kind, rows))


def archive_download(user: User, subject: Application | Approval) -> FileResponse:
    """Of one application, or of all those of an approval."""
    if isinstance(subject, Approval):
        name, applications = subject.number, subject.applications.all()
    else:
        name, applications = subject.reference, Application.objects.filter(pk=subject.pk)
    filename = f"{documents.safe_name(name)}.zip"
    return FileResponse(
        archive.of(user, applications), as_attachment=True, filename=filename, content_type="application/zip"
    )


def information_download(application: Application) -> HttpResponse:
    content = information.working_copy(application, dossier_of(application))
    return _unsigned_download(f"{content.title} {application.reference}", content)


def draft_download(content: Content) -> HttpResponse:
    return _unsigned_download(f"Draft - {content.title} {content.number}", content)


def _unsigned_download(name: str, content: Content) -> HttpResponse:
    try:
        return attachment(f"{name}.pdf", "application/pdf", rendering.render(content))
    except rendering.MissingGlyphs as fault:
        raise Blocked([str(fault)]) from None


def certificates_download(pk: object) -> HttpResponse:
    """Public, like the signatures that carry them."""
    organisation = get_object_or_404(Organisation.objects.exclude(signing_keys=None), pk=pk)
    return attachment(f"{organisation}.pem", "application/x-pem-file", keys.certificates_of(organisation))


def list_download(listed: ProductionList) -> FileResponse:
    if not listed.done:
        raise Http404
    name = f"{listed.filename.rpartition('.')[0] or listed.filename} with values.csv"
    return FileResponse(
        listed.file.open("rb"), as_attachment=True, filename=name, content_type=spreadsheets.TYPES["csv"]
    )


def schedule_of(vehicle: Vehicle) -> Schedule:
    application = vehicle.application
    schedule = application.law.schedule(dossier_of(application), vehicle.role, str(vehicle.pk))
    if schedule is None:
        raise Blocked(["The data sheets do not say enough yet. The application's page lists what is missing."])
    return schedule


def schedule_download(vehicle: Vehicle, kind: str) -> HttpResponse:
    return table_download(f"Schedule {vehicle.application.reference} {vehicle.role}", kind, schedule_of(vehicle).rows)
