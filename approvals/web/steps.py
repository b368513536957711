"""The steps of an application, each a form for one service."""

from functools import cached_property
from typing import Any, ClassVar

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from approvals.fields import Json, Node, changes, merged
from approvals.layout import Block, Paragraph, change_table, item
from approvals.models import Application, Family, Message, Organisation, Sheet, Vehicle
from approvals.services.applying import applications, drafts, evidence, questions, requests
from approvals.services.dossiers import campaigns_of, dossier_of
from approvals.services.finding import attention
from approvals.services.issuing import decisions
from approvals.services.testing import calculations, reports
from approvals.web.base import Link, ServicePage

_MAIN = "main"


def _standing(application: Application) -> list[Block]:
    """What is given up by closing it."""
    return [
        item("", "Application", application),
        item("", "Status", application.get_status_display()),
        *(item("", str(campaign), campaign.state_label) for campaign in campaigns_of(application)),
    ]


class CreateFamily(ServicePage[Organisation]):
    service = drafts.family_create
    once = True
    title = "New application"
    button = "Start the draft"
    intro = "For an interpolation family or a vehicle type. Only your organisation sees the draft."

    def success(self, result: Family) -> HttpResponse:
        messages.success(self.request, "The draft is started. You can save it half filled, and come back.")
        return redirect("family-edit", result.pk)


class EditFamily(ServicePage[Sheet]):
    service = drafts.sheet_update
    model: ClassVar[type[Sheet]] = Family
    title = "Edit"
    button = "Save"

    @cached_property
    def sections(self) -> dict[str, str]:
        """Where the sheet is edited one tab at a time: their titles, by the dotted path of what each holds."""
        law = self.subject.application.law
        if not (isinstance(self.subject, Family) and (law.in_sections or law.long_sections)):
            return {}
        (data,) = self.service.fields(self.subject).children
        if law.in_sections:
            return {str(section.path[1]): section.title for section in data.children}
        parts = [part for section in data.children if section.path[1] in law.long_sections for part in section.children]
        return {_MAIN: "Main data", **{part.name.removeprefix("data."): part.title for part in parts}}

    @property
    def section(self) -> str | None:
        asked = self.request.GET.get("section")
        return asked if asked in self.sections else next(iter(self.sections), None)

    def _on_this_tab(self, *path: str | int) -> bool:
        if self.section == _MAIN:
            return path[0] not in self.subject.application.law.long_sections
        return self.section in (None, path[0], ".".join(map(str, path[:2])))

    def fields(self) -> Node:
        return super().fields().only(lambda path: self._on_this_tab(*path[1:]))

    def data(self) -> Json:
        others = {
            name: {key: value for key, value in part.items() if not self._on_this_tab(name, key)}
            if isinstance(part, dict)
            else part
            for name, part in self.subject.data.items()
            if not self._on_this_tab(name)
        }
        return {"data": merged({name: x for name, x in others.items() if x != {}}, super().data().get("data", {}))}

    def context(self) -> Json:
        intro = "You can save a half-filled draft. A decimal comma is understood."
        if drafts.locked_sections(self.subject):
            intro = "Locked values are not shown here. They change only by a request to the authority."
        if self.section == _MAIN:
            intro += " The main data are enough to submit; the other parts are the information document."
        tabs = [(Link(title, f"?section={name}"), name == self.section) for name, title in self.sections.items()]
        return {
            "title": f"{self.subject}: data",
            "intro": intro,
            "tabs": tabs,
            "button": "Save and go on" if tabs and self.section != _MAIN else "Save",
        }

    def success(self, result: Sheet) -> HttpResponse:
        saved, response = self.section, super().success(result)
        self.subject = type(result)._default_manager.get(pk=result.pk)
        del self.sections  # What was just saved decides which sections apply.
        names = list(self.sections)
        following = names[names.index(saved) + 1 :] if saved in names and saved != _MAIN else []
        return redirect(f"{self.request.path}?section={following[0]}") if following else response


class EditVehicle(EditFamily):
    model = Vehicle


class AskFamilyChange(ServicePage[Sheet]):
    service = requests.sheet_ask_change
    model: ClassVar[type[Sheet]] = Family
    title = "Ask for a change"
    button = "Send the request"
    intro = "Enter the data as they should be. They change when the authority accepts, and the results with them."
    done = "The request is with the authority."


class AskVehicleChange(AskFamilyChange):
    model = Vehicle


class CreateVehicle(ServicePage[Family]):
    service = drafts.vehicle_create
    title = "Add a test vehicle"
    button = "Save"


class Rename(ServicePage[Application]):
    service = drafts.application_rename
    title = "Rename vehicle H as L"
    intro = "The approved vehicle H becomes vehicle L and keeps its results. You then describe a new H, to be tested."

    def success(self, result: Vehicle) -> HttpResponse:
        messages.success(self.request, "The approved vehicle is now vehicle L. Describe the new vehicle H.")
        return redirect("vehicle-edit", result.pk)


class RemoveVehicle(ServicePage[Vehicle]):
    service = drafts.vehicle_remove
    title = "Remove the vehicle"
    intro = "Its data are deleted from this draft. This cannot be undone."
    done = "The vehicle is removed."
    dangerous = True


class ChooseParties(ServicePage[Application]):
    service = applications.application_update
    title = "Choose the authority and the technical service"
    button = "Save"
    intro = (
        "An authority is on offer once it has a rule set for this regulation, and a technical service once it is "
        "designated. Neither sees the draft before you submit it. An amendment can move its approval to another rule "
        "set of the same authority, with the tests that this needs."
    )


class RecordEvidence(ServicePage[Application]):
    service = evidence.evidence_record
    title = "Record an item"
    button = "Save"

    def fields(self) -> Node:
        if self.kwargs["item"] not in self.subject.law.form_items:
            raise Http404
        return evidence.item_fields(super().fields(), self.subject, self.kwargs["item"]).only(
            lambda path: path != ("item",)
        )

    def data(self) -> Json:
        return {**super().data(), "item": self.kwargs["item"]}

    def context(self) -> Json:
        return {"title": self.subject.law.form_items[self.kwargs["item"]].title}

    def success(self, result: Any) -> HttpResponse:
        super().success(result)
        return redirect(reverse("application", args=[self.subject.pk]) + "#items")


class Submit(ServicePage[Application]):
    service = applications.application_submit
    title = "Submit the application"
    intro = "The authority and the technical service then see the file, and the declared values are locked."
    done = "The application is submitted."

    def summary(self) -> list[Block]:
        application = self.subject
        law, dossier = application.law, dossier_of(application)
        trials = [law.trials(dossier)[key] for key in law.tested(dossier)]
        return [
            item("", "Authority", application.authority),
            item("", "Rule set", application.rule_set),
            item("", "Technical service", application.technical_service),
            item("", "Required tests", "\n".join(trial.title for trial in trials)),
            *(
                item("", f"{trial.title}: declared {line.label}", line.after)
                for trial in trials
                for line in changes(trial.declared_tree(), {}, trial.declared())
            ),
            *(Paragraph(text=warning, strong=True) for warning in law.warnings(dossier)),
        ]


class AskOption(ServicePage[Application]):
    service = requests.application_ask_option
    title = "Ask for the authority's consent"
    button = "Send the request"
    done = "The request is with the authority."


class Return(ServicePage[Application]):
    service = applications.application_return
    title = "Return with questions"
    intro = "The application then rests until that party has answered. If it need not wait, choose “Ask a question”."
    done = "The application is returned."


class Answer(ServicePage[Application]):
    service = applications.application_answer
    title = "Answer and send back"
    intro = "Make your changes first. The answer sends the application back."
    done = "Your answer is with the authority."

    def context(self) -> Json:
        return {"links": [Link("Open the file, to make changes", reverse("application", args=[self.subject.pk]))]}

    def summary(self) -> list[Block]:
        return [
            item("", "Questions", question.text)
            for question in self.subject.messages.filter(sort="question", to="").reverse()[:1]
        ]


class Ask(ServicePage[Application]):
    service = questions.application_ask
    title = "Ask a question"
    done = "The question is sent."


class Reply(ServicePage[Message]):
    service = questions.message_answer
    title = "Answer the question"
    done = "The answer is sent."

    def summary(self) -> list[Block]:
        return [item("", f"From {self.subject.author_organisation}", self.subject.text)]


class Withdraw(ServicePage[Application]):
    service = applications.application_withdraw
    title = "Withdraw the application"
    intro = "This cannot be undone. If it was submitted, the authority keeps the file with all its tests."
    done = "The application is withdrawn."
    dangerous = True

    def summary(self) -> list[Block]:
        return _standing(self.subject)


class Copy(ServicePage[Application]):
    service = drafts.application_copy
    once = True
    title = "Copy to a new draft"
    intro = "Starts an application for a new approval with these data. Tests and the form's other items are not copied."
    done = "The draft is started."

    def initial(self) -> Json:
        return {"regulation": self.request.GET.get("regulation", self.subject.regulation)}


class Recalculate(ServicePage[Application]):
    service = calculations.application_recalculate
    title = "Calculate again"
    intro = "Starts failed calculations and documents again, and replaces those that are out of date."
    done = "Started."


class SubmitReport(ServicePage[Application]):
    service = reports.application_report
    has_draft = True
    title = "Submit the test report"
    intro = "The report is signed for your organisation. It lists every test that was logged, voided ones included."
    done = "The report is submitted."

    def summary(self) -> list[Block]:
        return [item("", str(campaign), campaign.state_label) for campaign in campaigns_of(self.subject)]


class Grant(ServicePage[Application]):
    service = decisions.application_grant
    has_draft = True
    title = "Grant"
    intro = "This takes the next number and issues this communication, signed. It cannot be undone."
    done = "Granted."

    def context(self) -> Json:
        title = "Grant the extension" if self.subject.previous else "Grant the approval"
        return {"title": title, "button": title, "attention": attention.points_of(self.subject)}


class Revise(ServicePage[Application]):
    service = decisions.application_revise
    has_draft = True
    title = "Approve as a revision"
    intro = "The number stays. The changed pages are issued, marked and signed, with the index. It cannot be undone."
    done = "The revision is issued."

    def summary(self) -> list[Block]:
        return [change_table(self.subject.law.changes(dossier_of(self.subject)))]


class OrderTests(ServicePage[Application]):
    service = decisions.application_order_tests
    title = "Decide on the tests"
    intro = "You can ask for more tests than are proposed, or for fewer where the regulation allows that."


class Refuse(ServicePage[Application]):
    service = decisions.application_refuse
    has_draft = True
    title = "Refuse"
    intro = "This closes the application and issues a communication of refusal with your reason. It cannot be undone."
    done = "The application is refused."
    dangerous = True

    def summary(self) -> list[Block]:
        return _standing(self.subject)
