"""A test's validity and its files, as blocks for pages and the test report."""

from collections.abc import Iterable, Sequence

from approvals.charts import trace_charts
from approvals.fields import Json
from approvals.intake.timing import part_of
from approvals.layout import Block, Cell, Paragraph, Row, Table, item, words
from approvals.models import Import, Test
from approvals.regulations.dossier import Sampling
from calc.checks import Check
from calc.law import applying
from calc.texts import apart
from calc.trace import TraceResult

_VERDICTS = {
    "met": Cell(text="Met", tone="good", words=True),
    "not_met": Cell(text="Not met", tone="bad", words=True),
    "not_recorded": Cell(text="Not recorded", tone="warn", words=True),
    "flagged": Cell(text="Flagged", tone="warn", words=True),
}


def check_table(checks: Iterable[Check | Json], title: str = "") -> Table:
    lines = [Check.model_validate(each) for each in checks]
    rows = [
        Row(
            label=each.label,
            cells=[words(each.value), words(each.limit), words(apart(each.clause)[0]), _VERDICTS[each.state]],
        )
        for each in lines
    ]
    editions = dict.fromkeys(edition for each in lines if (edition := apart(each.clause)[1]))
    note = f"Editions: {'; '.join(editions)}." if editions else ""
    return Table(title=title, columns=["Condition", "Value", "Limit", "Clause", "Verdict"], rows=rows, note=note)


def warnings(test: Test) -> list[str]:
    """Each says what follows from it."""
    found = []
    if broken := test.lines("not_met"):
        found.append(f"The test is invalid, does not count, and must be repeated. Not met: {'; '.join(broken)}.")
    if test.counts and (lacking := test.lines("not_recorded")):
        sequel = (
            "The authority has waived this." if test.waived else "No grant is possible until the authority waives this."
        )
        found.append(f"Not recorded: {'; '.join(lacking)}. {sequel}")
    if overdue := test.lines("flagged"):
        found.append(
            f"Overdue on the day of the test: {'; '.join(overdue)}. That alone does not void it; the authority decides."
        )
    if doubts := test.findings.get("doubts"):
        found.append(
            f"{' '.join(doubts)} The laboratory confirmed this, so the values are used: {test.details['confirmation']}"
        )
    return found


def charts(imported: Import, sampling: Sampling, phases: Sequence[str] | None = None) -> list[Block]:
    """`phases` are those that the trace covers in its test."""
    judged, cycle = TraceResult.model_validate(imported.result["trace"]), sampling.cycle
    covered = [each for each in phases or imported.result.get("covers", [cycle.phases])[0] if each in cycle.phases]
    cycle = part_of(cycle, covered) if covered else cycle
    if len(imported.speeds_kmh or ()) != (len(cycle.speeds_kmh) - 1) * 10 + 1:
        return [Paragraph(text="The vehicle's cycle has changed since this trace was judged, so it is not drawn.")]
    with applying(imported.application.edition):
        drawn = trace_charts(
            cycle, sampling.trace_kind, imported.speeds_kmh or [], judged.excursion_list, sampling.titles
        )
    legend = "Driven speed in its tolerance band. Circles mark excursions; dashed ones were at full throttle."
    shifted = f"The cycle starts at {judged.start_s:g} s of the log." if judged.start_s else ""
    is_whole = len(cycle.phases) == len(sampling.cycle.phases)
    return [
        *(drawn if is_whole else drawn[1:]),
        Paragraph(text=" ".join(filter(None, (legend, shifted, judged.exemptions)))),
    ]


def file_items(test: Test) -> list[Block]:
    documents = dict.fromkeys(
        [*(each.document for each in test.imports.defer("speeds_kmh", "preview")), *test.attachments.all()]
    )
    return [item("", each.title, f"{each.filename}\nSHA-256 {each.sha256}") for each in documents]


def source_table(test: Test) -> Table | None:
    rows = [Row(label=label, cells=[words(place)]) for label, place in test.findings.get("sources", [])]
    return Table(columns=["Imported value", "Where it stands"], rows=rows) if rows else None
