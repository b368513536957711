"""The decision on a conformity check, and what follows a failure: withdrawal, or a plan of remedial measures."""

from collections.abc import Callable
from typing import Annotated, Any, Literal

from django.utils import timezone
from pydantic import BeforeValidator, Field, WithJsonSchema

from approvals.fields import Json, Node, describe
from approvals.models import ConformityCheck
from approvals.services.base import MANUFACTURER, OFFICER, Actor, Reason, lock, service, unless
from approvals.services.conformity import check_records
from approvals.services.conformity.check_files import FINDINGS, CheckFile, Sort, day_of
from approvals.services.conformity.check_steps import add, again, impartial, undecided
from approvals.services.granted import endings
from approvals.services.inputs import Day, Upload, parse_part, split
from approvals.text import Lines, titled
from calc.conformity import dates
from calc.schema import Model, choice, flag, refuse


class Decision(Model):
    finding: Annotated[Literal["conforms", "does_not_conform", "closed"], choice("Finding", FINDINGS)]
    reason: Annotated[
        Lines | None, titled("Reasons", "Needed unless the sample passes or fails. They are printed.")
    ] = None
    holidays: Annotated[
        list[dates.Day],
        Field(max_length=100),
        BeforeValidator(split),
        WithJsonSchema({"type": "string", "maxLength": 4000}),
        titled("Public holidays", "One a line, as 2027-01-01. The deadlines of a remedial plan skip them."),
    ] = []


def findings_for(file: CheckFile) -> list[str]:
    """The authority cannot find against the sample, or close a check to escape its result."""
    if not file.decidable:
        return ["closed"]
    allowed = {"pass": ["conforms"], "fail": ["does_not_conform"]}.get(file.outcome, list(FINDINGS))
    return [each for each in allowed if each != "conforms" or not file.lacks_information] or ["closed"]


def _decision_form(tree: Node, check: ConformityCheck) -> Node:
    allowed = findings_for(CheckFile(check))
    tree = tree.amended("finding", choices={each: FINDINGS[each] for each in allowed})
    leads_to_a_plan = bool(check.terms.remedy) and "does_not_conform" in allowed
    return tree.amended("holidays", default=None).only(lambda path: path != ("holidays",) or leads_to_a_plan)


@service(
    OFFICER,
    lambda actor, check: undecided(actor, check) or impartial(actor, check),
    repeated=again(Sort.DECIDED),
    form=_decision_form,
)
def check_decide(actor: Actor, check: ConformityCheck, data: Decision) -> ConformityCheck:
    """Ends the check, and issues its signed record. A failure in service asks for the remedial plan with that."""
    file = CheckFile(check)
    if file.result["outcome"] != file.outcome:  # The procedure was corrected after the last entry.
        file.outcome = file.result["outcome"]
    if data.finding not in (allowed := findings_for(file)):
        lacking = " The information for the audit is still to be filed." * file.lacks_information
        words = " or ".join(f"“{FINDINGS[each]}”" for each in allowed)
        refuse("finding", message=f"As the check stands, only {words} is possible.{lacking}")
    if not data.reason and (data.finding == "closed" or file.outcome == "undecided"):
        refuse("reason", message="The sample does not give this finding, so it needs your reasons.")
    record = check_records.issue(actor, file, data.finding, data.reason)
    return add(actor, file, Sort.DECIDED, data, FINDINGS[data.finding], record)


def _at_stake(actor: Actor, check: ConformityCheck) -> list[str]:
    why = "This follows only a failed check of production, while the approval stands and has not been kept."
    return unless(CheckFile(check).approval_at_stake, why) or impartial(actor, check)


class Withdrawal(Model):
    remarks: Annotated[Lines | None, titled("Further reasons", "The communication prints them.")] = None


def grounds(check: ConformityCheck) -> str:
    """Other authorities read this, so it holds no result."""
    decision = CheckFile(check).decision
    assert decision
    return f"Production does not conform: {check.reference}, decided on {day_of(decision)} ({check.terms.clause})."


@service(OFFICER, _at_stake, repeated=again(Sort.WITHDRAWN))
def check_withdraw(actor: Actor, check: ConformityCheck, data: Withdrawal) -> ConformityCheck:
    """Withdraws the approval, with this check as the reason."""
    file, reason = CheckFile(check), f"{grounds(check)}\n{data.remarks or ''}".strip()
    lock(check.approval)
    communication = endings.approval_withdraw(actor.user, check.approval, {"reason": reason[:4000]})
    check.approval.refresh_from_db()
    return add(actor, file, Sort.WITHDRAWN, data, communication.number)


@service(OFFICER, _at_stake, repeated=again(Sort.KEPT))
def check_keep(actor: Actor, check: ConformityCheck, data: Reason) -> ConformityCheck:
    """Lets the approval stand after a failure, for instance because conformity has been restored."""
    return add(actor, CheckFile(check), Sort.KEPT, data, data.reason)


def _plan_is(stage: str, otherwise: str) -> Callable[[Actor, ConformityCheck], list[str]]:
    def guard(actor: Actor, check: ConformityCheck) -> list[str]:
        own = actor.organisation == check.approval.authority
        return unless(CheckFile(check).plan_stage == stage, otherwise) or (impartial(actor, check) if own else [])

    return guard


class Plan(Model):
    plan: dict[str, Any]
    file: Annotated[
        Upload, titled("Enclosures", "What owners and workshops are sent, any label, and the supporting data.")
    ]


def _plan_form(tree: Node, check: ConformityCheck) -> Node:
    return tree.grafted("plan", describe(remedy.plan_model)) if (remedy := check.terms.remedy) else tree


def _rejected(check: ConformityCheck) -> Json:
    last = CheckFile(check).last(Sort.PLAN_FILED)
    return last.data if last else {}


_DUE = _plan_is("due", "No remedial plan is due.")


@service(MANUFACTURER, _DUE, repeated=again(Sort.PLAN_FILED), form=_plan_form, current=_rejected)
def plan_file(actor: Actor, check: ConformityCheck, data: Plan) -> ConformityCheck:
    """Files the plan of remedial measures. One that is late is taken, and shown as late."""
    assert check.terms.remedy
    parse_part(check.terms.remedy.plan_model, data.plan, "plan")
    return add(actor, CheckFile(check), Sort.PLAN_FILED, data, check.reference)


class MoreTime(Reason):
    extended_to: Annotated[Day, titled("New last day for filing")]


@service(OFFICER, _DUE, repeated=again(Sort.PLAN_EXTENDED))
def plan_extend(actor: Actor, check: ConformityCheck, data: MoreTime) -> ConformityCheck:
    """Gives the manufacturer more time to investigate."""
    file = CheckFile(check)
    if data.extended_to.isoformat() <= (due := file.deadlines()["deadlines"][0]["due"]):
        refuse("extended_to", message=f"Must be after the present deadline, {due}.")
    return add(actor, file, Sort.PLAN_EXTENDED, data, data.extended_to)


class PlanDecision(Model):
    approved: Annotated[bool, flag("The plan is approved")]
    reason: Annotated[Lines | None, titled("Reasons", "Needed if it is not approved.")] = None


@service(
    OFFICER,
    _plan_is(Sort.PLAN_FILED, "No remedial plan waits for a decision."),
    repeated=again(Sort.PLAN_APPROVED, Sort.PLAN_REJECTED),
)
def plan_decide(actor: Actor, check: ConformityCheck, data: PlanDecision) -> ConformityCheck:
    """Approves the plan, or sends it back. The manufacturer must then file another."""
    if not data.approved and not data.reason:
        refuse("reason", message="Say why the plan is not approved.")
    sort = Sort.PLAN_APPROVED if data.approved else Sort.PLAN_REJECTED
    return add(actor, CheckFile(check), sort, data, data.reason or "")


class Progress(Model):
    report: Annotated[Lines, titled("Progress", "Such as the numbers of vehicles recalled and repaired.")]
    implemented_on: Annotated[Day | None, titled("The plan was implemented on", "Once it has been.")] = None
    file: Annotated[Upload | None, titled("Copies of communications, or the record of repairs")] = None


@service(
    MANUFACTURER, _plan_is(Sort.PLAN_APPROVED, "No remedial plan is approved."), repeated=again(Sort.PLAN_REPORTED)
)
def plan_report(actor: Actor, check: ConformityCheck, data: Progress) -> ConformityCheck:
    """A status report on the approved plan."""
    if data.implemented_on and data.implemented_on > timezone.localdate():
        refuse("implemented_on", message="Must not lie ahead.")
    return add(actor, CheckFile(check), Sort.PLAN_REPORTED, data, check.reference)
