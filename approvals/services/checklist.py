"""Every requirement that applies to a submitted application, with its state. It alone guards the grant."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from approvals.fields import Json
from approvals.hashing import fingerprint
from approvals.layout import Cell, Row, Table, Tone, words
from approvals.models import Application, Campaign, Report, Request, accepted_of
from approvals.models.memory import remembered
from approvals.regulations import worksheets
from approvals.regulations.dossier import Dossier
from approvals.regulations.requirements import Basis, Evidence, Requirement
from approvals.services.applying import evidence
from approvals.services.base import unless
from approvals.services.dossiers import campaigns_of, dossier_of
from approvals.services.issuing import numbering
from approvals.services.states import designated, in_production
from approvals.services.testing import calculations, reporting
from calc.law import applying, cited
from calc.texts import apart

STATES: dict[str, tuple[str, Tone]] = {
    "met": ("Met", "good"),
    "waived": ("Not recorded, and waived", "warn"),
    "decided": ("Accepted by the authority", "warn"),
    "noted": ("Not met, but not asked by this edition", "warn"),
    "not_recorded": ("Not recorded", "bad"),
    "to_decide": ("For the authority to decide", "bad"),
    "not_met": ("Not met", "bad"),
}
_BLOCKING = ("not_recorded", "to_decide", "not_met")


@dataclass(frozen=True)
class Line:
    """`findings` say what is not met, or was waived or decided. `request` is that waiver or decision."""

    requirement: Requirement
    clause: str
    state: str
    findings: tuple[str, ...]
    request: Request | None = None

    @property
    def key(self) -> str:
        return self.requirement.key

    @property
    def blocks(self) -> bool:
        return self.state in _BLOCKING

    @property
    def state_label(self) -> str:
        return STATES[self.state][0]

    @property
    def tone(self) -> Tone:
        return STATES[self.state][1]

    @property
    def stamp(self) -> str:
        """Of what a waiver or a decision is given on. It does not cover what is found later."""
        return f"{self.key} {fingerprint(self.findings)[:16]}"

    @property
    def obstacles(self) -> list[str]:
        sequel = {
            "not_recorded": " Record it, or the technical service asks for a waiver on a test.",
            "to_decide": " The authority has to decide on this.",
        }.get(self.state, "")
        clause = "" if self.key in _OF_THE_FILE else f" [{self.clause}]"
        return [f"{finding}{sequel}{clause}" for finding in self.findings] if self.blocks else []


def _incomplete(campaigns: Iterable[Campaign]) -> list[str]:
    open_ = [each for each in campaigns if each.state in ("waiting", "held", "another_test", "rejected")]
    return [f"{each}: {each.state_label.lower()}." for each in open_]


def _other_campaigns(application: Application) -> list[str]:
    """Those that none of the regulation's requirements has judged, so that no campaign can be passed over."""
    judged = {kind for line in _of_the_law(application) if line.blocks for kind in line.requirement.campaigns}
    return _incomplete(each for each in campaigns_of(application) if each.kind not in judged)


def _calculations(application: Application) -> list[str]:
    unsettled = calculations.unsettled(application, campaigns_of(application), dossier_of(application))
    return _other_campaigns(application) + unsettled


def _designation(application: Application) -> list[str]:
    return [
        f"{campaign}: the technical service's designation does not cover the day of test {test}."
        for campaign in campaigns_of(application)
        for test in campaign.counting_tests()
        if not designated(application, test.tested_on)
    ]


def _conditions(application: Application) -> list[str]:
    return [
        f"{campaign}: test {test} has conditions that were not recorded. The technical service must ask for a waiver."
        for campaign in campaigns_of(application)
        for test in campaign.counting_tests()
        if test.lines("not_recorded") and not test.waived
    ]


def _worksheets(application: Application) -> list[str]:
    return [text for x in worksheets.all_of(application.law, dossier_of(application)) for text in x.objections]


def _items(application: Application) -> list[str]:
    """Those that no requirement of the regulation has already asked for."""
    law = application.law
    lines = [line for line in _of_the_law(application) if line.blocks]
    asked = {law.form_items[x.key].title for line in lines for x in line.requirement.evidence if x.place == "item"}
    missing = [title for title in evidence.missing(application) if title not in asked]
    return unless(not missing, f"Nothing is recorded for these items of the form: {'; '.join(missing)}.")


def _report(application: Application) -> list[str]:
    if not campaigns_of(application):
        return []
    report: Report | None = reporting.current_report(application)
    if report:
        return unless(report.document.done, "The PDF of the test report is not ready.")
    stale = reporting.latest_report(application)
    return ["The test report is out of date." if stale else "The technical service has not submitted its report."]


def _number(application: Application) -> list[str]:
    assert application.rule_set
    ended = in_production(application.approval) if application.approval else []
    return ended + numbering.has_country_number(application.rule_set)


def _of_the_file(key: str, title: str, basis: Basis, *places: Evidence) -> Requirement:
    return Requirement(key=key, clause="The procedure of approval", title=title, basis=basis, evidence=places)


_TESTS = Evidence("campaign")
# What every regulation needs of the file itself.
_OF_THE_FILE: dict[str, tuple[Requirement, Callable[[Application], list[str]]]] = {
    each.key: (each, check)
    for each, check in (
        (
            _of_the_file("calculations", "Every campaign is complete and calculated", Basis.CAMPAIGN, _TESTS),
            _calculations,
        ),
        (
            _of_the_file(
                "designation", "The technical service was designated on the day of each test", Basis.DATA, _TESTS
            ),
            _designation,
        ),
        (
            _of_the_file(
                "conditions", "The conditions of each test that counts are recorded or waived", Basis.CAMPAIGN, _TESTS
            ),
            _conditions,
        ),
        (
            _of_the_file(
                "worksheets",
                "Each worksheet holds, and the data sheets have its values",
                Basis.CALCULATION,
                Evidence("worksheet"),
            ),
            _worksheets,
        ),
        (
            _of_the_file("items", "Each item of the form has an entry", Basis.REPORT_OR_DECLARATION, Evidence("item")),
            _items,
        ),
        (
            _of_the_file("requests", "No request waits for the authority", Basis.CONSENT, Evidence("requests")),
            reporting.open_requests,
        ),
        (
            _of_the_file("report", "The test report fits the file as it stands", Basis.REPORT, Evidence("documents")),
            _report,
        ),
        (
            _of_the_file(
                "number", "The authority can number the approval, and one that is amended is in force", Basis.DATA
            ),
            _number,
        ),
    )
}
OF_EVERY_FILE = tuple(requirement for requirement, _ in _OF_THE_FILE.values())


@remembered()
def _of_the_law(application: Application) -> list[Line]:
    dossier = dossier_of(application)
    with applying(dossier.edition):
        return list(_lines(application, dossier))


def _lines(application: Application, dossier: Dossier) -> Iterator[Line]:
    for each in application.law.applying(dossier):
        own = [campaign for campaign in campaigns_of(application) if campaign.kind in each.campaigns]
        findings = (*_incomplete(own), *each.check(dossier))
        line = Line(each, cited(each.clause), "not_met" if findings else "met", findings)
        if findings and not each.binds(dossier):
            line = replace(line, state="noted")
        elif findings and each.basis in (Basis.RECORD, Basis.DECISION):
            line = _with_the_authority(application, line)
        yield line


def _with_the_authority(application: Application, line: Line) -> Line:
    is_record = line.requirement.basis == Basis.RECORD
    given = accepted_of(application, Request.Kind.WAIVER if is_record else Request.Kind.DECISION)
    request = next((each for each in given if line.stamp in each.after.get("requirements", ())), None)
    if request:
        return replace(line, state="waived" if is_record else "decided", request=request)
    return replace(line, state="not_recorded" if is_record else "to_decide")


@remembered()
def lines_of(application: Application) -> list[Line]:
    """The regulation's own first. A draft has none: its sheets may be half filled."""
    if not application.submitted_at:
        return []
    lines = list(_of_the_law(application))
    for requirement, check in _OF_THE_FILE.values():
        findings = tuple(check(application))
        lines.append(Line(requirement, requirement.clause, "not_met" if findings else "met", findings))
    return lines


def in_state(application: Application, state: str) -> list[Line]:
    """Of the regulation's own requirements."""
    return [each for each in _of_the_law(application) if each.state == state] if application.submitted_at else []


def covering(lines: list[Line]) -> Json:
    """What a waiver or a decision is given on, for the checklist and for people."""
    findings = [f"{finding} [{line.clause}]" for line in lines for finding in line.findings]
    return {"requirements": [line.stamp for line in lines], "findings": findings} if lines else {}


def table(application: Application) -> Table:
    """For the test report, which cannot speak of itself."""

    def state(line: Line) -> Cell:
        return words("\n".join([line.state_label, *line.findings]))

    rows = [
        Row(label=x.requirement.title, cells=[words(apart(x.clause)[0]), words(x.requirement.basis), state(x)])
        for x in lines_of(application)
        if x.key != "report"
    ]
    note = "As the file stood when this report was issued. The authority's grant needs each line to be settled."
    return Table(title="Checklist", columns=["Requirement", "Clause", "Satisfied by", "State"], rows=rows, note=note)
