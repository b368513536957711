"""Campaigns, their tests, the derivation of their numbers, and requests."""

from functools import cached_property
from typing import Any, ClassVar

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render

from approvals.fields import Json, Node, changes, describe
from approvals.layout import Block, Outcome, Paragraph, change_table, item
from approvals.models import Calculation, Campaign, Record, Request, Test, Vehicle, Worksheet
from approvals.services.applying import requests, worksheets
from approvals.services.base import Blocked, Service
from approvals.services.dossiers import campaigns_of, dossier_of, trial_of
from approvals.services.jobs import STORE_AWAY, StoreAway
from approvals.services.testing import entries, files, tests, uploads
from approvals.web.application import is_working
from approvals.web.base import Link, Page, RecordPage, ServicePage, trail_to
from calc.schema import Refused

FORMS = {"masses": "Masses per km", "bags": "Bag concentrations and volumes", "raw": "All raw readings"}


class CampaignPage(RecordPage[Campaign]):
    model = Campaign
    template = "campaign.html"

    @cached_property
    def file(self) -> files.CampaignFile:
        application = self.subject.application
        (campaign,) = (each for each in campaigns_of(application) if each == self.subject)
        return files.campaign_file(campaign, dossier_of(application))

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        """The application's page asks for one test when its reader opens it."""
        asked = [run for run in self.file.runs if str(run.test.pk) == request.GET.get("test")]
        if asked and request.headers.get("HX-Request"):
            return render(request, "parts/run.html", {"shown": asked[0]})
        return super().get(request, **kwargs)

    def context(self) -> Json:
        file, application = self.file, self.subject.application
        campaign, trial = file.campaign, trial_of(file.campaign)
        return {
            "trail": trail_to(application),
            "application": application,
            "campaign": campaign,
            "file": file,
            "guidance": "" if campaign.state in ("complete", "rejected") else trial.guidance(),
            "working": is_working(application),
            "main_actions": self.offers(campaign, "campaign-log-test") + self.offers(application, "application-report"),
            "retry": self.offers(application, "application-recalculate") if campaign.state == "failed" else [],
            "actions": self.offers(campaign, "import-create"),
            "imports": campaign.imports.filter(tests=None).select_related("document").defer("speeds_kmh", "preview"),
            "redeclare": self.offers(campaign, "campaign-redeclare"),
            "runs": [
                (run, self.offers(run.test, "test-verify", "test-waiver", "test-attach", "test-correct", "test-void"))
                for run in file.runs
            ],
            "requests": [(each, requests.changes_of(each)) for each in campaign.requests.all()],
            "declarations": [
                (each, [f"{line.label}: {line.after}" for line in changes(trial.declared_tree(), {}, each.values)])
                for each in campaign.declarations.all()
                if each.values
            ],
        }


class LogTest(ServicePage[Campaign]):
    service = tests.campaign_log_test
    title = "Log a test"
    button = "Log the test"
    intro = "Enter the raw results, before any correction. A test is never edited or deleted."
    done = "The test is logged."

    @cached_property
    def form(self) -> str:
        asked = self.request.GET.get("as", "")
        return asked if asked in FORMS else tests.form_of(tests.proposed(self.subject)["readings"])

    def fields(self) -> Node:
        return tests.entry_fields(describe(entries.NewTest), self.subject, self.form)

    def context(self) -> Json:
        tabs = [(Link(title, f"?as={name}"), name == self.form) for name, title in FORMS.items()]
        trial = trial_of(self.subject)
        unused = self.subject.imports.filter(tests=None).select_related("document").defer("speeds_kmh", "preview")
        return {
            "template": "log_test.html",
            "takes_files": bool(trial.sampling()),
            "imports": unused,
            "application": self.subject.application,
            "working": self.request.method == "GET" and any(each.pending for each in unused),
            "guidance": trial.guidance(),
            "tabs": tabs if trial.readings_form("masses") != trial.readings_form("bags") else [],
            "by_hand" if trial.sampling() else "links": self.offers(self.subject, "import-create"),
        }

    def success(self, result: Test) -> HttpResponse:
        if result.valid:
            return super().success(result)
        messages.warning(
            self.request, "The test is logged, but it is invalid. If a value is mistyped, ask to correct it."
        )
        return redirect("campaign", self.subject.pk)

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        if "_files" not in request.FILES:
            return super().post(request, **kwargs)
        self.service.actor(self.user, self.subject)
        for file in request.FILES.getlist("_files"):
            try:
                imported = uploads.import_whatever(self.user, self.subject, file)
            except (Refused, Blocked, StoreAway) as fault:
                said = " ".join(each.message for each in fault.problems) if isinstance(fault, Refused) else str(fault)
                messages.warning(request, f"{file.name} was not imported. {said or STORE_AWAY}")
            else:
                if test := self.subject.tests.filter(imports__in=imported).first():
                    messages.warning(request, f"{file.name} is the same as a file of test {test}, so it fills nothing.")
        return redirect(request.path)


class VerifyTest(ServicePage[Test]):
    service: ClassVar[Service[Any, Any]] = tests.test_verify
    title = "Verify"
    intro = "You confirm that this record is that of the test as it was run."
    done = "The test is verified."

    def summary(self) -> list[Block]:
        file = files.campaign_file(self.subject.campaign, dossier_of(self.subject.application))
        run = next(run for run in file.runs if run.test == self.subject)
        test = self.subject
        return [
            *(Paragraph(text=text, strong=True) for text in run.warnings),
            item("", "Test number", test),
            item("", "Date of the test", test.tested_on),
            item("", "Logged by", test.author),
            item("", "Imported files", ", ".join(map(str, test.imports.all()))),
            *run.readings,
            run.validity,
        ]


class AskWaiver(VerifyTest):
    service = requests.test_ask_waiver
    title = "Ask for a waiver"
    button = "Send the request"
    intro = "The authority can accept the test although some conditions, or lines of the checklist, were not recorded."
    done = "The request is with the authority."


class Attach(ServicePage[Test]):
    service = tests.test_attach
    title = "Attach a file"

    def success(self, result: Any) -> HttpResponse:
        return super().success(self.subject)


class VoidTest(ServicePage[Test]):
    service = requests.test_void
    title = "Ask to void"
    button = "Send the request"
    intro = "The test counts until the authority agrees. It then stays in the file and in the report, marked as voided."
    done = "The request is with the authority."


class CorrectTest(ServicePage[Test]):
    service = requests.test_correct
    title = "Ask to correct"
    button = "Send the request"
    intro = "The record counts as it is until the authority agrees. Both records then stay in the file."
    done = "The request is with the authority."


class Redeclare(ServicePage[Campaign]):
    service = requests.campaign_redeclare
    title = "Ask to re-declare"
    button = "Send the request"
    intro = "A value can only become less favourable, and the authority must accept it (Annex 6, 1.2.3.7)."
    done = "The request is with the authority."

    def summary(self) -> list[Block]:
        file = files.campaign_file(self.subject, dossier_of(self.subject.application))
        return [*file.stages[-1:], item("", "Advice", file.advice), *filter(None, [file.advised])]


def _asked(request: Request) -> list[Block]:
    changes = requests.changes_of(request)
    waived = Test.objects.filter(pk=request.subject_id) if request.kind == Request.Kind.WAIVER else ()
    return [
        item("", "Request", request),
        *(item("", "Not recorded", "\n".join(test.lines("not_recorded"))) for test in waived),
        item("", "Asked by", f"{request.author}, {request.author_organisation}"),
        item("", "Reason", request.reason),
        *([change_table(changes)] if changes else []),
    ]


class RequestPage(RecordPage[Request]):
    model = Request
    template = "request.html"

    def context(self) -> Json:
        asked = self.subject
        file = files.campaign_file(asked.campaign, dossier_of(asked.application)) if asked.campaign else None
        return {
            "asked": asked,
            "application": asked.application,
            "trail": trail_to(asked)[:-1],
            "particulars": _asked(asked),
            "file": file,
            "shown": next((run for run in file.runs if run.test.pk == asked.subject_id), None) if file else None,
            "main_actions": self.offers(asked, "request-accept"),
            "actions": self.offers(asked, "request-decline"),
        }


class AcceptRequest(ServicePage[Request]):
    service = requests.request_accept
    title = "Accept"
    intro = "What is asked for takes effect at once, and the results are calculated again. This cannot be undone."
    done = "The request is accepted."

    def context(self) -> Json:
        return {"title": f"{self.title} the request"}

    def summary(self) -> list[Block]:
        return _asked(self.subject)


class DeclineRequest(AcceptRequest):
    service = requests.request_decline
    title = "Decline"
    intro = "The file stays as it is. The other parties read your reason, and can ask again."
    done = "The request is declined."


class Derivation(Page):
    """One step of a calculation, of a worksheet, or of a vehicle's cycle or gears."""

    model = Calculation

    def _outcome(self) -> tuple[Outcome | None, Record]:
        pk = self.kwargs["pk"]
        if calculation := Calculation.visible_to(self.user).filter(pk=pk).first():
            return calculation.read(), calculation
        if worksheet := Worksheet.visible_to(self.user).filter(pk=pk).first():
            return worksheets.worked(worksheet).outcome, worksheet
        vehicle = get_object_or_404(Vehicle.visible_to(self.user), pk=pk)
        law, about = vehicle.application.law, (dossier_of(vehicle.application), vehicle.role, str(pk))
        _, cycle = law.worked_out(*about) or (None, None)
        if cycle and self.kwargs["step"] in cycle.steps:
            return cycle, vehicle
        schedule = law.schedule(*about)
        return schedule.outcome if schedule else None, vehicle

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        outcome, owner = self._outcome()
        step = outcome.steps.get(kwargs["step"]) if outcome else None
        if outcome is None or step is None:
            raise Http404
        context = {
            "step": step,
            "source": outcome.source,
            "inputs": [(term.symbol, outcome.steps[term.step]) for term in step.inputs],
            "uses": [each for each in outcome.steps.values() if any(term.step == step.name for term in each.inputs)],
            "calculation": owner if isinstance(owner, Calculation) else None,
            "trail": trail_to(owner.root()),
        }
        return render(
            request, "parts/derivation.html" if request.headers.get("HX-Request") else "derivation.html", context
        )
