"""Checks of conformity, in production and in service."""

from typing import Any

from django.http import Http404, HttpRequest, JsonResponse
from django.urls import reverse
from django.utils import timezone

from approvals.fields import Json, Node
from approvals.layout import Block, Outcome, Paragraph, item
from approvals.models import Application, Approval, AuditEvent, ConformityCheck, Document, Role
from approvals.regulations import samples
from approvals.regulations.conformity import SAMPLE
from approvals.services.conformity import check_decisions, check_logs, check_records, checks
from approvals.services.conformity.check_files import CheckFile, Sort, files_of
from approvals.web.base import Link, Page, RecordPage, ServicePage, trail_to
from approvals.web.campaigns import Derivation
from approvals.web.timeline import entries


def checks_of(page: Page, approval: Approval) -> Json | None:
    """For the approval's page."""
    files = files_of(ConformityCheck.visible_to(page.user).filter(approval=approval).reverse())
    actor = checks.check_open.permit.actor(page.user, approval)
    kinds = checks.kinds_of(approval) if actor and not checks.check_open.reasons(actor, approval) else {}
    offers = [Link(kind.title, reverse("conformity-open", args=[approval.pk, key])) for key, kind in kinds.items()]
    return {"files": files, "offers": offers} if files or offers else None


class Checks(Page):
    template = "conformity_checks.html"

    def context(self) -> Json:
        visible = ConformityCheck.visible_to(self.user).reverse()
        page = self.paged(visible.values_list("pk", flat=True))
        begin = [Link("Go to the approvals", reverse("approvals"))]
        return {"page": page, "files": files_of(visible.filter(pk__in=page.rows)), "begin": begin}


class CheckPage(RecordPage[ConformityCheck]):
    model = ConformityCheck
    template = "conformity_check.html"

    def context(self) -> Json:
        check, file = self.subject, CheckFile(self.subject)
        outcome, moves = file.outcomes[SAMPLE], file.moves()
        mine = [x.kind for x in check.parties() if x in self.user.organisations(Role.EDIT)]
        documents = list(Document.visible_to(self.user).filter(conformity=check).defer("content"))
        main = [move.route for move in moves if move.route != "conformity-check"]
        main += ["conformity-withdraw", "conformity-keep"]
        others = ("select", "explain", "answer", "exclude", "inform", "ask", "decide")
        routes = [f"conformity-{name}" for name in (*others, "plan-extend", "plan-report")]
        correctable = bool(self.offers(check, "conformity-correct"))
        retries = any(each.failed for each in documents) and check.application in Application.visible_to(self.user)
        sequel = file.last(Sort.WITHDRAWN, Sort.KEPT)
        return {
            "file": file,
            "sentence": file.conclusion if file.decision else file.result["next_step"],
            "trail": trail_to(check.approval) if Approval.visible_to(self.user).filter(pk=check.approval_id) else [],
            "moves": [(move, move.party in mine and move.route != "conformity-check") for move in moves],
            "main_actions": self.offers(check, *main),
            "actions": self.offers(check, *(route for route in routes if route not in main)),
            "retry": self.offers(check.application, "application-recalculate") if retries else [],
            "decision": [
                item("", label, entry.data.get("reason") or entry.data.get("remarks"))
                for label, entry in (("Reasons", file.decision), (sequel.get_sort_display() if sequel else "", sequel))
                if entry and (entry == sequel or "reason" in entry.data)
            ],
            "summary": samples.summary(outcome),
            "sections": [
                ("Remedial plan", check_records.plan_blocks(file)),
                ("Vehicles", check_records.vehicle_blocks(file)),
                ("Statistics", samples.charts(outcome)),
            ],
            "particulars": check_records.particulars(file),
            "folded": [
                ("Terms", check_records.term_blocks(file), None),
                ("The manufacturer's information", check_records.audit_blocks(file), None),
                *(
                    (f"{each.vin}, as logged", check_logs.logged_blocks(file, each), each.vin if may else None)
                    for each in file.vehicles.values()
                    if each.result
                    for may in [correctable and not each.excluded]
                ),
            ],
            "documents": documents,
            "pending": any(each.pending for each in documents),
            "timeline": entries(AuditEvent.visible_to(self.user).filter(conformity=check).reverse()),
        }


class CheckDerivation(Derivation):
    """`place` counts the check's calculations."""

    def _outcome(self) -> tuple[Outcome | None, ConformityCheck]:
        check = ConformityCheck.visible_to(self.user).filter(pk=self.kwargs["pk"]).first()
        if check is None:
            raise Http404
        return dict(enumerate(CheckFile(check).outcomes.values())).get(self.kwargs["place"]), check


class CheckInput(RecordPage[ConformityCheck]):
    """The file with which `typeapproval calc` repeats the calculation of the sample."""

    model = ConformityCheck

    def get(self, request: HttpRequest, **kwargs: Any) -> JsonResponse:
        headers = {"Content-Disposition": 'attachment; filename="input.json"'}
        data = CheckFile(self.subject).calculations[0]["input"]
        return JsonResponse(data, json_dumps_params={"indent": 2}, headers=headers)


class Open(ServicePage[Approval]):
    service = checks.check_open
    title = "Open the check"
    intro = "Limits, factors and declared values are taken from the approval in force. The terms cannot change later."
    done = "The check is open. Now select the vehicles."

    @property
    def kind(self) -> str:
        if self.kwargs["kind"] not in self.subject.law.check_kinds:
            raise Http404
        return str(self.kwargs["kind"])

    def fields(self) -> Node:
        return checks.opening_fields(super().fields(), self.subject, self.kind).only(lambda path: path != ("kind",))

    def data(self) -> Json:
        return {**super().data(), "kind": self.kind}

    def context(self) -> Json:
        return {"title": self.subject.law.check_kinds[self.kind].title}


class Select(ServicePage[ConformityCheck]):
    service = checks.check_select
    title = "Select vehicles"
    done = "The vehicles are selected."


class Log(ServicePage[ConformityCheck]):
    service = checks.check_log
    title = "Log the next vehicle"
    button = "Log the vehicle"
    done = "The vehicle is logged."

    def initial(self) -> Json:
        last = CheckFile(self.subject).last(Sort.LOGGED)
        return {"tested_on": timezone.localdate().isoformat(), "place": last and last.data["place"]}

    def context(self) -> Json:
        return {"intro": f"{self.subject.terms.hint} What is logged is never changed or deleted.".strip()}


class Correct(ServicePage[ConformityCheck]):
    service = checks.check_correct
    title = "Correct the results"
    intro = "The earlier results stay in sight and in the record, and the other parties are told."
    done = "The correction is logged."

    def fields(self) -> Node:
        vin = self.initial().get("vin")
        return super().fields().amended("vin", choices={vin: vin}) if vin else super().fields()

    def initial(self) -> Json:
        vehicle = CheckFile(self.subject).vehicles.get(self.request.GET.get("vin", ""))
        return {**vehicle.result.data, "reason": None} if vehicle and vehicle.result else {}


class Exclude(ServicePage[ConformityCheck]):
    service = checks.check_exclude
    title = "Exclude a vehicle"
    intro = "It no longer counts, and cannot come back. Its results and your reason stay in the record."
    done = "The vehicle is excluded."
    dangerous = True


class Explain(ServicePage[ConformityCheck]):
    service = checks.check_explain
    title = "Record a cause"
    intro = "Two outlying emitters with the same cause fail the sample."
    done = "The cause is recorded."

    def initial(self) -> Json:
        file = CheckFile(self.subject)
        return {"vin": next((vin for vin in file.outliers() if not file.vehicles[vin].cause), None)}

    def summary(self) -> list[Block]:
        return [check_records.outlier_table(CheckFile(self.subject))]


class Answer(Explain):
    service = checks.check_answer
    title = "Answer on a cause"
    button = "Send the answer"
    intro = "In the intermediate zone a cause counts only if you agree. The same cause in two vehicles is a failure."
    done = "Your answer is recorded."

    def initial(self) -> Json:
        return {"vin": next(iter(CheckFile(self.subject).unanswered()), None)}


class Inform(ServicePage[ConformityCheck]):
    service = checks.check_inform
    title = "File the information for the audit"
    intro = "The numbers are the regulation's paragraphs. An answer can point to its place in your report."
    done = "The information is with the authority."

    def summary(self) -> list[Block]:
        asked = CheckFile(self.subject).last(Sort.ASKED)
        return [item("", "The authority asks for", asked.data["reason"])] if asked else []


class Ask(ServicePage[ConformityCheck]):
    service = checks.check_ask
    title = "Ask for more information"
    intro = "Say what is lacking. Conformity cannot be found until the manufacturer has filed again."
    done = "The manufacturer is asked."


class Decide(ServicePage[ConformityCheck]):
    service = check_decisions.check_decide
    has_draft = True
    title = "Decide or close"
    button = "Issue the record"
    intro = "This ends the check and issues its signed record. It cannot be undone."
    done = "The check is decided."

    def summary(self) -> list[Block]:
        file = CheckFile(self.subject)
        return [Paragraph(text=file.result["next_step"], strong=True), *samples.summary(file.outcomes[SAMPLE])]


class Withdraw(ServicePage[ConformityCheck]):
    service = check_decisions.check_withdraw
    has_draft = True
    title = "Withdraw the approval"
    intro = "This issues a communication of withdrawal, for every extension. It cannot be undone."
    done = "The approval is withdrawn."
    dangerous = True

    def summary(self) -> list[Block]:
        return [item("", "Reason", check_decisions.grounds(self.subject))] if CheckFile(self.subject).decision else []


class Keep(ServicePage[ConformityCheck]):
    service = check_decisions.check_keep
    title = "Keep the approval"
    intro = "Say how conformity is restored. You can open a further check to see that it is."
    done = "The approval is kept."


class FilePlan(ServicePage[ConformityCheck]):
    service = check_decisions.plan_file
    title = "File the remedial plan"
    intro = "It must cover all vehicles that are likely to have the defect, and be approved before it is carried out."
    done = "The plan is with the authority."


class ExtendPlan(ServicePage[ConformityCheck]):
    service = check_decisions.plan_extend
    title = "Extend the time for the plan"
    done = "The time is extended."


class DecidePlan(ServicePage[ConformityCheck]):
    service = check_decisions.plan_decide
    title = "Decide on the remedial plan"
    button = "Record the decision"
    done = "The decision is recorded."

    def context(self) -> Json:
        plan = CheckFile(self.subject).last(Sort.PLAN_FILED)
        enclosures = plan and plan.document_id
        return {
            "links": [Link("Download the enclosures", reverse("document", args=[enclosures]))] if enclosures else []
        }

    def summary(self) -> list[Block]:
        return check_records.plan_blocks(CheckFile(self.subject))


class ReportOnPlan(ServicePage[ConformityCheck]):
    service = check_decisions.plan_report
    title = "Report on the remedial plan"
    done = "The report is with the authority."
