"""The information document: the manufacturer's package on numbered pages, with their index."""

from dataclasses import dataclass
from datetime import date

from django.utils import timezone

from approvals.documents.content import Content, Issuer
from approvals.fields import Json, Node, changes, describe
from approvals.layout import Block, Heading, Paragraph, Row, Table, item, sheet_blocks, words
from approvals.models import Application, Kind
from approvals.regulations.base import Regulation
from approvals.regulations.dossier import Dossier
from approvals.services.dossiers import lineage

TITLE = "Information document"


@dataclass(frozen=True)
class Issue:
    """The occasion on which pages were issued."""

    name: str
    day: date


@dataclass(frozen=True)
class Page:
    title: str
    parts: list[tuple[str, Node, Json]]

    def data_of(self, n: int, title: str) -> Json:
        """A part with a title is found by it, since the items that apply may differ between two issues."""
        return next((data for name, _, data in self.parts if name == title), {}) if title else self.parts[n][2]

    def differs_from(self, other: "Page | None") -> bool:
        return (
            other is None
            or len(other.parts) != len(self.parts)
            or any(changes(tree, other.data_of(n, title), new) for n, (title, tree, new) in enumerate(self.parts))
        )

    def blocks(self, before: "Page | None") -> list[Block]:
        blocks: list[Block] = []
        for n, (title, tree, data) in enumerate(self.parts):
            own = sheet_blocks(tree, data, 4 if title else 3, before.data_of(n, title) if before else None)
            blocks += (
                [Heading(text=title, level=3), *(own or [Paragraph(text="Nothing is recorded.")])] if title else own
            )
        return blocks


_HOLDER = Node((), "", "group", children=(Node(("holder",), "Name and address of manufacturer", "lines"),))


def _pages(law: Regulation, dossier: Dossier) -> dict[int, Page]:
    """A page keeps its number, whether or not those before it exist."""
    tree, free = describe(law.sheet_model), law.free_sections
    general = [("", _HOLDER, {"holder": dossier.holder}), ("", tree.only(lambda path: path[0] in free), dossier.sheet)]
    items = [(x.title, describe(x.model), dossier.evidence.get(key, {})) for key, x in law.items_for(dossier).items()]
    return {
        1: Page("General description", general),
        2: Page("Technical data", [("", tree.only(lambda path: path[0] not in free), dossier.sheet)]),
        **({3: Page("Other tests and declarations", items)} if law.form_items else {}),
        **{
            n: Page(title, [("", describe(law.vehicle_model), dossier.vehicles[role])])
            for n, (role, title) in enumerate(law.roles.items(), 4 if law.form_items else 3)
            if role in dossier.vehicles
        },
    }


def issue_of(application: Application) -> Issue:
    if revision := application.revisions.first():
        return Issue(f"Revision {revision.number}", revision.issued_on)
    if communication := application.communications.exclude(extension=None).first():
        name = f"Extension {communication.extension:02}" if communication.extension else "First issue"
        return Issue(name, communication.issued_on)
    return Issue("Not approved", timezone.localdate(application.changed_at))


def content(application: Application, dossier: Dossier, issue: Issue, only_changed: bool = False) -> Content:
    """Each page says when it was last issued, and what this amendment changes on it is marked."""
    law, issues = application.law, [*map(issue_of, lineage(application)[:-1]), issue]
    versions, latest = [{}, *(_pages(law, each) for each in dossier.history)], dict[int, Issue]()
    for before, pages, occasion in zip(versions, versions[1:], issues, strict=False):
        latest |= {n: occasion for n, page in pages.items() if page.differs_from(before.get(n))}
    before, pages = versions[-2:]
    rows = [
        Row(
            label=f"{n}. {page.title}",
            cells=[words(latest[n].name), words(latest[n].day.isoformat())],
            strong=bool(before) and latest[n] is issue,
        )
        for n, page in pages.items()
    ]
    blocks: list[Block] = [
        item("", "Vehicle", application.title),
        item("", "Manufacturer", dossier.holder),
        item("", "Regulation", law.title),
        item("", "This issue", f"{issue.name}, {issue.day}"),
        *([item("", "Reason for the amendment", application.reason)] if before else []),
        Heading(text="Index to the information package"),
        Table(columns=["Part", "Last issued with", "Date"], rows=rows),
    ]
    if before:
        rows = [
            Row(label=each.name, cells=[words(each.day.isoformat()), words(step.reason)])
            for each, step in zip(issues, lineage(application), strict=True)
        ]
        blocks += [Heading(text="Issues"), Table(columns=["Issue", "Date", "Reason"], rows=rows)]
    for n, page in pages.items():
        revised = bool(before) and latest[n] is issue
        if revised or not only_changed:
            how = "A bar marks each change." if n in before else "This part is new."
            stamp = f"{latest[n].name}, {latest[n].day}."
            blocks += [
                Heading(number=f"{n}.", text=page.title, new_page=True),
                Paragraph(text=f"{stamp} {how}" if revised else stamp, strong=revised),
                *page.blocks(before.get(n)),
            ]
    granted = application.status == Application.Status.GRANTED
    decided = [each for step in lineage(application) for each in step.communications.exclude(extension=None)]
    return Content(
        title="Revised pages of the information document" if only_changed else TITLE,
        number_label="Approval No." if granted else "Application",
        number=decided[-1].number if granted else application.reference,
        issuer=Issuer.of(application.party(Kind.AUTHORITY) if granted else application.manufacturer),
        issued_at=timezone.now(),
        confidential=True,
        blocks=blocks,
    )


def working_copy(application: Application, dossier: Dossier) -> Content:
    """The whole document as it stands now. It is neither signed nor kept."""
    copy = content(application, dossier, issue_of(application))
    copy.notice = f"Working copy of {timezone.localdate()}. It is not signed."
    return copy
