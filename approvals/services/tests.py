"""Logging the laboratory's tests."""

from typing import Annotated, Any

from django.utils import timezone

from approvals.fields import Json, Node
from approvals.models import Application, Campaign, Kind, Request, Test
from approvals.services import audit, calculations
from approvals.services.base import TESTER, Actor, service
from approvals.services.dossiers import dossier_of
from approvals.services.inputs import Day, parse_part
from approvals.services.states import designated, lapse, not_returned
from approvals.text import Line, Lines, titled
from calc.schema import Model, Problem, Refused


class NewTest(Model):
    reference: Annotated[Line, titled("Test number", "The laboratory's own. It tells one test from another.")]
    tested_on: Annotated[Day, titled("Date of the test")]
    readings: dict[str, Any]
    remarks: Annotated[Lines | None, titled("Remarks")] = None


def as_entered(test: Test) -> Json:
    entered = {"reference": test.reference, "tested_on": test.tested_on.isoformat(), "readings": test.readings}
    return {**entered, "remarks": test.remarks} if test.remarks else entered


def readings_fields(tree: Node, campaign: Campaign, bags: bool = False) -> Node:
    application = campaign.application
    return tree.grafted("readings", application.law.readings_form(dossier_of(application), campaign.vehicle.role, bags))


def checked(campaign: Campaign, data: NewTest, replaces: Test | None = None) -> Json:
    """The test as it will be stored, or every problem that it has."""
    application, problems = campaign.application, _date_problems(campaign, data, replaces)
    others = campaign.tests.exclude(position=replaces.position) if replaces else campaign.tests.all()
    if others.filter(reference=data.reference).exists():
        problems.append(Problem(("reference",), "Another test of this campaign has that number."))
    try:
        readings = parse_part(application.law.readings_model, data.readings, "readings").as_json()
    except Refused as refusal:
        raise Refused(problems + refusal.problems) from None
    lacking = application.law.readings_problems(dossier_of(application), campaign.vehicle.role, readings)
    if problems or lacking:
        raise Refused(problems + [problem.under("readings") for problem in lacking])
    return {**data.model_dump(mode="json", include=set(NewTest.model_fields), exclude_none=True), "readings": readings}


def _date_problems(campaign: Campaign, data: NewTest, replaces: Test | None) -> list[Problem]:
    application, day, tests = campaign.application, data.tested_on, campaign.counting_tests()
    submitted_on = timezone.localdate(application.submitted_at)
    earlier = [test for test in tests if replaces is None or test.position < replaces.position]
    later = [test for test in tests if replaces and test.position > replaces.position]
    if day > timezone.localdate():
        message = "Must not lie in the future."
    elif day < submitted_on:
        message = (
            f"Must not lie before {submitted_on}, when the values were declared: a declaration comes before its test."
        )
    elif earlier and day < earlier[-1].tested_on:
        message = f"Tests are logged in their order, and the one before was run on {earlier[-1].tested_on}."
    elif later and day > later[0].tested_on:
        message = f"Tests are logged in their order, and the next was run on {later[0].tested_on}."
    elif not designated(application, day):
        message = "The authority's designation of this technical service does not cover that day."
    else:
        return []
    return [Problem(("tested_on",), message)]


def store(campaign: Campaign, position: int, entered: Json, **fields: Any) -> Test:
    day = NewTest.model_validate(entered).tested_on
    return campaign.tests.create(
        application=campaign.application, position=position, **{**entered, "tested_on": day}, **fields
    )


def wants_a_test(actor: Actor, campaign: Campaign) -> list[str]:
    application = campaign.application
    if not application.with_party(Kind.TECHNICAL_SERVICE) and (reasons := not_returned(actor, application)):
        return reasons
    reason = {
        "calculating": "The last test is still being calculated. Its result decides whether another is needed.",
        "failed": "The calculation failed. Calculate again, or ask to correct or void the test.",
        "complete": "The campaign is complete, and needs no further test.",
        "rejected": "The vehicle is rejected. A further test cannot change that.",
    }.get(campaign.state)
    return [reason] if reason else []


def _same_test(campaign: Campaign, data: NewTest) -> Test | None:
    test = campaign.tests.filter(reference=data.reference, supersedes=None).first()
    if test is None:
        return None
    readings = parse_part(campaign.application.law.readings_model, data.readings, "readings").as_json()
    return test if as_entered(test) == {**data.as_json(), "readings": readings} else None


@service(TESTER, wants_a_test, repeated=_same_test, form=readings_fields)
def campaign_log_test(actor: Actor, campaign: Campaign, data: NewTest) -> Test:
    """Records a test, and starts its calculation. The same test sent twice is recorded once."""
    application, entered = campaign.application, checked(campaign, data)
    position = max((test.position for test in campaign.tests.all()), default=0) + 1
    test = store(campaign, position, entered, **actor.authorship())
    audit.record(actor, test, "test.logged", f"{campaign}, {test}", after=entered)
    lapse(campaign.requests.filter(kind=Request.Kind.REDECLARATION), "Another test was logged meanwhile.")
    if application.status == Application.Status.SUBMITTED:
        application.status = Application.Status.TESTING
        application.save(update_fields=["status"])
    calculations.refresh(application)
    return test
