"""Where a user starts: the work list, the overview, the list of applications, and the search."""

from django.http import HttpRequest
from django.urls import reverse

from approvals.fields import Json
from approvals.models import Application, Approval, Kind, Role
from approvals.services.conformity import check_files
from approvals.services.finding import moves, overview, search
from approvals.services.granted import register
from approvals.services.organisations import first_steps
from approvals.web.base import Link, Page

_IDLE = {
    Kind.MANUFACTURER: "Nothing waits for you. Start with a new application.",
    Kind.TECHNICAL_SERVICE: "Nothing waits for you. A test appears here once a manufacturer has named you and applied.",
    Kind.AUTHORITY: "Nothing waits for you. A file appears here with its test report, or with a request.",
}


def search_text(request: HttpRequest) -> str:
    return request.GET.get("q", "").replace("\0", "").strip()[:200]


def starters(page: Page) -> list[Link]:
    """One link for each manufacturer that the user may start an application for."""
    mine = page.user.organisations(Role.EDIT, Kind.MANUFACTURER)
    return [
        Link(
            f"New application for {each}" if len(mine) > 1 else "New application",
            reverse("family-create", args=[each.pk]),
        )
        for each in mine
    ]


class Work(Page):
    template = "work.html"

    def context(self) -> Json:
        work, kinds = moves.work_of(self.user), [each.kind for each in self.user.organisations(Role.EDIT)]
        steps = first_steps.of(self.user)
        return {
            "work": work,
            "checks": check_files.work_of(self.user),
            "actions": starters(self),
            "first_steps": [Link(x.text, reverse(x.route, args=x.arguments) + x.query) for x in steps],
            "idle": _IDLE[Kind(kinds[0])] if kinds else "Nothing waits for you.",
        }


class Overview(Page):
    template = "overview.html"

    def context(self) -> Json:
        mine = self.user.organisations()
        if not mine:
            return {}
        shown = next((each for each in mine if str(each.pk) == self.request.GET.get("of")), mine[0])
        return {
            "organisation": shown,
            "overview": overview.overview_of(self.user, shown),
            "oldest": overview.open_applications(self.user, shown)[:5],
            "horizon": overview.HORIZON.days,
            "others": [Link(str(each), f"?of={each.pk}") for each in mine if each != shown],
        }


class Applications(Page):
    template = "applications.html"

    def context(self) -> Json:
        text, status = search_text(self.request), self.request.GET.get("status")
        found = search.applications(Application.visible_to(self.user), text)
        if status in Application.Status.values:
            found = found.filter(status=status)
        return {
            "page": self.paged(search.as_list(found)),
            "q": text,
            "status": status,
            "statuses": Application.Status.choices,
            "actions": starters(self),
        }


class Search(Page):
    template = "search.html"

    def context(self) -> Json:
        text, most = search_text(self.request), 10
        if not text:
            return {}
        approvals = register.Filters({"q": text}, Approval.visible_to(self.user)).qs
        return {
            "searched": text,
            "most": most,
            "applications": search.as_list(search.applications(Application.visible_to(self.user), text))[:most],
            "approvals": search.as_register(approvals)[:most],
            "tests": search.tests(self.user, text)[:most],
            "organisations": search.organisations(self.user, text)[:most],
        }
