"""A conformity check as blocks, for its page and its signed record alike."""

from django.utils import timezone

from approvals.documents.content import Content, Issuer
from approvals.documents.proof import Calculated, facts
from approvals.fields import Json, describe
from approvals.hashing import fingerprint
from approvals.layout import (
    Block,
    Cell,
    Heading,
    Paragraph,
    Row,
    Table,
    item,
    sheet_blocks,
    words,
)
from approvals.models import Document
from approvals.regulations import samples
from approvals.regulations.conformity import SAMPLE
from approvals.services.base import Actor
from approvals.services.conformity.check_files import FINDINGS, CheckFile, Selected, Sort, day_of
from approvals.services.conformity.check_logs import by, enclosed, record_blocks
from approvals.services.issuing import documents
from calc.registry import PROCEDURES

_ZONES = {"intermediate": "Outlying, intermediate zone", "failure": "Outlying, failure zone"}
_DEADLINES = {
    "open": words("Open"),
    "overdue": Cell(text="Overdue", tone="bad", words=True),
    "met": Cell(text="Met", tone="good", words=True),
    "late": Cell(text="Late", tone="warn", words=True),
}
# Like `facts`, a proof leaves out what a later release may word otherwise.
_WORDS = {"reasons", "checks", "statistic_label"}


def particulars(file: CheckFile) -> list[Block]:
    check, approval, opened = file.check, file.check.approval, day_of(file.check)
    of_the_year = approval.conformity_checks.filter(
        kind=check.kind, created_at__year=opened.year, serial__lte=check.serial
    )
    return [
        item("", "Approval", f"{check.number}\n{check.application.title}"),
        item("", "Manufacturer", approval.manufacturer),
        item("", "Tested by", check.tester),
        item("", "Procedure", file.terms.clause),
        item("", "Opened on", opened),
        item(
            "",
            "Sample",
            f"No. {of_the_year.count()} of this kind in {opened.year}; "
            f"a year needs at least {file.terms.samples(file.supporting)}",
        ),
    ]


def term_blocks(file: CheckFile) -> list[Block]:
    terms = file.terms
    approved = sheet_blocks(describe(PROCEDURES[terms.procedure].input_model), terms.approved, level=4)
    return [
        *sheet_blocks(describe(terms.choices_model), {k: v for k, v in terms.chosen.items() if v != []}, level=4),
        *terms.supporting_blocks(file.supporting),
        *([Heading(text="From the approval in force", level=3), *approved] if approved else []),
    ]


def vehicle_blocks(file: CheckFile) -> list[Block]:
    judged = {each.vin: found for each, found in zip(file.sample, file.result["vehicles"], strict=True)}
    rows = [
        Row(
            label=each.vin,
            cells=[
                words(str(judged.get(each.vin, {}).get("number", ""))),
                words(each.result.data["tested_on"] if each.result else ""),
                *_standing(file, each, judged.get(each.vin)),
            ],
        )
        for each in file.vehicles.values()
    ]
    table = Table(columns=["VIN", "Vehicle", "Tested on", "Standing", "Why"], rows=rows)
    values = samples.judged_values(file.outcomes[SAMPLE], [each.vin for each in file.sample])
    return [table, *values] if rows else []


def _standing(file: CheckFile, vehicle: Selected, judged: Json | None) -> list[Cell]:
    if vehicle.excluded:
        return [Cell(text="Excluded", tone="warn", words=True), words(vehicle.excluded)]
    if judged is None:
        return [words("Waits for its test" if file.wants_vehicles else "Not tested"), words("")]
    why = list(judged["reasons"])
    if not judged["admissible"]:
        return [Cell(text="Not admissible", tone="warn", words=True), words("\n".join(why))]
    if zone := judged.get("outlier"):
        agreed = {True: ["The manufacturer agrees."], False: ["The manufacturer does not agree."], None: []}
        why += [f"Cause: {vehicle.cause.get('cause', 'not yet determined')}"]
        why += agreed[vehicle.cause.get("manufacturer_agrees")]
        return [Cell(text=_ZONES[zone], tone="bad", words=True), words("\n".join(why))]
    return [words("In the sample"), words("\n".join(why))]


def outlier_table(file: CheckFile) -> Table:
    rows = [
        Row(label=f"{judged['number']}. {each.vin}", cells=_standing(file, each, judged))
        for each, judged in zip(file.sample, file.result["vehicles"], strict=True)
        if judged.get("outlier")
    ]
    return Table(columns=["Vehicle", "Standing", "Why"], rows=rows)


def audit_blocks(file: CheckFile) -> list[Block]:
    blocks: list[Block] = []
    newest = file.last(Sort.INFORMED)
    for entry in file.entries:
        if entry.sort == Sort.ASKED:
            blocks.append(item("", "More asked for", f"{entry.data['reason']}\n{by(entry)}"))
        elif entry.sort == Sort.INFORMED:
            blocks += [item("", "Filed by", by(entry) + " (replaced)" * (entry != newest)), *enclosed(entry)]
    if newest and file.terms.remedy:
        blocks += sheet_blocks(describe(file.terms.remedy.information_model), newest.data["information"])
    return blocks


def plan_blocks(file: CheckFile) -> list[Block]:
    if not file.plan_stage or not file.terms.remedy:
        return []
    found = file.deadlines()
    rows = [
        Row(label=each["label"], cells=[words(each["due"]), words(each["rule"]), _DEADLINES[each["state"]]])
        for each in found["deadlines"]
    ]
    blocks: list[Block] = [
        Table(columns=["Deadline", "Last day", "Rule", "State"], rows=rows, note=found["deadlines"][0]["clause"])
    ]
    if until := found.get("records_open_until"):
        blocks.append(item("", "The authority may see the record of repairs until", until))
    for entry in (each for each in file.entries if each.sort.startswith("plan_")):
        said = [entry.data[name] for name in ("extended_to", "reason", "report") if name in entry.data]
        blocks += [item("", entry.get_sort_display(), "\n".join([*said, by(entry)])), *enclosed(entry)]
    if plan := file.last(Sort.PLAN_FILED):
        blocks.append(Heading(text="The plan as last filed", level=3))
        blocks += sheet_blocks(describe(file.terms.remedy.plan_model), plan.data["plan"], level=4)
    return blocks


def _unworded(result: object) -> object:
    if isinstance(result, dict):
        return {key: _unworded(value) for key, value in result.items() if key not in _WORDS}
    return [_unworded(each) for each in result] if isinstance(result, list) else result


def issue(actor: Actor, file: CheckFile, finding: str, reason: str | None) -> Document:
    check, outcome, authority = file.check, file.outcomes[SAMPLE], file.check.approval.authority
    remedy = file.terms.remedy
    sections: dict[str, list[Block]] = {
        "Vehicles": vehicle_blocks(file),
        "Statistics": samples.charts(outcome),
        "Terms": term_blocks(file),
        "Results as logged": record_blocks(file),
        "The manufacturer's information": audit_blocks(file),
        "Method": [
            item(
                "",
                each["subject"][:1].upper() + each["subject"][1:],
                "Procedure {procedure}, revision {revision}\n".format(**each)
                + f"Input SHA-256 {fingerprint(each['input'])}",
            )
            for each in file.calculations
        ],
    }
    blocks: list[Block] = [
        item("", "Check", file.terms.title),
        *particulars(file),
        Heading(number="1.", text="Decision"),
        item("", "Finding", FINDINGS[finding]),
        item("", "Reasons", reason),
        *([Paragraph(text=file.conclusion, strong=True)] if finding != "closed" else []),
        *([Paragraph(text=remedy.request, strong=True)] if remedy and finding == "does_not_conform" else []),
        *(Paragraph(text=note) for note in file.result["notes"]),
        *samples.summary(outcome),
        item("", "Place and date", f"{authority.place}, {timezone.localdate()}"),
        item("", "Signature", f"{actor.user} (signed electronically)"),
    ]
    for count, (heading, own) in enumerate((each for each in sections.items() if each[1]), 2):
        blocks += [Heading(number=f"{count}.", text=heading), *own]
    content = Content(
        title="Record of a conformity check",
        number_label="Reference",
        number=check.reference,
        issuer=Issuer.of(authority),
        issued_at=timezone.now(),
        confidential=True,
        blocks=blocks,
    )
    return documents.issue(
        check.application,
        Document.Kind.CONFORMITY_RECORD,
        authority,
        f"Record of check {check.serial} of {check.number}",
        content,
        conformity=check,
        decision=FINDINGS[finding].lower(),
        calculations=[Calculated(**{**each, "result": _unworded(facts(each["result"]))}) for each in file.calculations],
        tests=[{"step": each.sort, **each.data} for each in file.entries if each.sort != Sort.INFORMED],
    )
