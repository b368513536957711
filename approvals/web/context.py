"""What every page knows."""

from django.conf import settings
from django.http import HttpRequest

from approvals.models import Notification, User


def installation(request: HttpRequest) -> dict[str, str]:
    """The demo leaves a notice in its data folder, and keeps it up to date while it adds its cases."""
    try:
        return {"demo_notice": settings.DEMO_NOTICE.read_text(encoding="utf-8")}
    except FileNotFoundError:
        return {}


# The entry of the main menu that an address belongs to, by its first part.
_SECTIONS = {
    "work": ("",),
    "overview": ("overview",),
    "applications": ("applications", "families", "vehicles", "worksheets", "campaigns", "tests", "imports", "requests"),
    "approvals": (
        "approvals",
        "communications",
        "production-lists",
        "individual-vehicles",
        "documents",
        "shares",
        "reassessments",
    ),
    "conformity-checks": ("conformity-checks",),
    "organisations": ("organisations", "rule-sets", "designations", "memberships", "invitations", "instruments"),
}


def _section(path: str) -> str | None:
    first = "applications" if "/applications/" in path else path.split("/")[1]
    return next((name for name, parts in _SECTIONS.items() if first in parts), None)


def visitor(request: HttpRequest) -> dict[str, object]:
    user = getattr(request, "user", None)
    if not isinstance(user, User) or request.headers.get("HX-Request"):
        return {}
    return {
        "visitor": user,
        "section": _section(request.path),
        "unread": len(Notification.visible_to(user).filter(read=False).order_by().values_list("read")[:100]),
        "closed_to_you": [each.name for each in user.closed_organisations()],
    }
