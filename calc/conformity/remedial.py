"""The deadlines and contents of a plan of remedial measures (R83, Appendix 3, 6)."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc.checks import Check, confirmed
from calc.conformity.dates import Day, months_after, working_days_after
from calc.derivation import Derived, Log
from calc.law import Clause, Stated, in_force
from calc.law.r83_07 import R83Edition
from calc.schema import Model, Problem, absent, flag, report
from calc.texts import R83


class Contents(Model):
    """What the plan holds. The hint of each item is its paragraph of Appendix 3."""

    identifier: Annotated[bool, flag("A unique name or number", "6.5")] = False
    vehicle_types: Annotated[bool, flag("The vehicle types covered", "6.5.1")] = False
    changes: Annotated[bool, flag("The changes to be made, with supporting data", "6.5.2")] = False
    informing_owners: Annotated[bool, flag("How owners are informed", "6.5.3")] = False
    conditions: Annotated[bool, flag("Conditions for a repair with their reasons, or that none apply", "6.5.4")] = False
    owner_procedure: Annotated[bool, flag("How, when and where owners get the repair, and its duration", "6.5.5")] = (
        False
    )
    owner_letter: Annotated[bool, flag("A copy of what owners are sent", "6.5.6")] = False
    parts_supply: Annotated[bool, flag("How and from when parts are supplied", "6.5.7")] = False
    instructions: Annotated[bool, flag("A copy of the repair instructions", "6.5.8")] = False
    impact: Annotated[bool, flag("Effects on emissions, consumption, driveability and safety", "6.5.9")] = False
    requested: Annotated[bool, flag("Whatever else the authority has asked for, if anything", "6.5.10")] = False
    repair_record: Annotated[bool, flag("For a recall: how repairs are recorded, and any label", "6.5.11")] = False


class RemedialInput(Model):
    notified_on: Annotated[Day, Field(title="The plan was requested on")]
    extended_to: Annotated[Day, Field(title="The authority extended the time for filing to")] | None = None
    filed_on: Annotated[Day, Field(title="The plan was filed on")] | None = None
    decided_on: Annotated[Day, Field(title="The authority decided on")] | None = None
    implemented_on: Annotated[Day, Field(title="The plan was implemented on")] | None = None
    as_of: Annotated[Day, Field(title="Judge open deadlines as of")] | None = None
    holidays: Annotated[list[Day], Field(title="Holidays", max_length=1000)] = []
    recall: Annotated[bool, flag("The plan includes a recall")] = True
    contents: Annotated[Contents, Field(title="Contents of the plan")] = Contents()

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for earlier, later in (
            ("notified_on", "filed_on"),
            ("filed_on", "decided_on"),
            ("decided_on", "implemented_on"),
        ):
            first, second = getattr(self, earlier), getattr(self, later)
            if second and not first:
                report([absent(earlier, message="Required, since a later step has a date.")])
            if second and second < first:
                report([Problem((later,), f"Must not be before {first}.")])
        days = in_force(R83Edition).remedy_filing_working_days.value
        if self.extended_to and self.extended_to < (due := working_days_after(self.notified_on, days, self.holidays)):
            report([Problem(("extended_to",), f"Must not be before the ordinary deadline, {due}.")])
        return self


class Deadline(Model):
    name: str
    label: str
    due: date
    rule: str
    clause: Clause
    state: Literal["open", "overdue", "met", "late"]


class RemedialResult(Derived):
    next_step: str
    deadlines: list[Deadline]
    records_open_until: date | None
    contents: list[Check]
    complete: bool


def calculate(data: RemedialInput) -> RemedialResult:
    log, edition = Log(), in_force(R83Edition)
    filing, decision = edition.remedy_filing_working_days, edition.remedy_decision_working_days
    records = edition.remedy_records_years

    def deadline(
        name: str, label: str, start: date, allowed: Stated[int], done: date | None, extended: date | None
    ) -> Deadline:
        days, clause = allowed.value, edition.clause(allowed)
        log.given(name, f"{label}, time allowed", "working days", days, clause)
        due = extended or working_days_after(start, days, data.holidays)
        rule = "As extended by the authority" if extended else f"{days} working days after {start}"
        waiting: Literal["open", "overdue"] = "overdue" if data.as_of and data.as_of > due else "open"
        state = waiting if done is None else "met" if done <= due else "late"
        return Deadline(name=name, label=label, due=due, rule=rule, clause=clause, state=state)

    deadlines = [deadline("filing", "Filing of the plan", data.notified_on, filing, data.filed_on, data.extended_to)]
    if data.filed_on:
        deadlines.append(deadline("decision", "Decision on the plan", data.filed_on, decision, data.decided_on, None))
    log.given("records", "Access to the record of repairs", "years", records.value, edition.clause(records))
    contents = [
        confirmed(
            field.title or name, getattr(data.contents, name), "In the plan", R83(f"Appendix 3, {field.description}")
        )
        for name, field in Contents.model_fields.items()
        if data.recall or name != "repair_record"
    ]
    lacking = sum(check.state != "met" for check in contents)
    last = deadlines[-1]
    if data.decided_on:
        next_step = "If the plan was approved, the manufacturer carries it out and reports on its progress."
    else:
        task = "The authority must approve or reject" if data.filed_on else "The manufacturer must file"
        next_step = f"{task} the plan by {last.due}." + " That day has passed." * (last.state == "overdue")
    return RemedialResult(
        next_step=next_step + f" The plan lacks {lacking} of its required items." * bool(lacking),
        deadlines=deadlines,
        records_open_until=months_after(data.implemented_on, 12 * records.value) if data.implemented_on else None,
        contents=contents,
        complete=not lacking,
        derivation=log.steps,
    )
