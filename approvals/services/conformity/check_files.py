"""Reads a conformity check from its entries: its sample, its calculations, and who has the next move."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from django.db.models import Prefetch, QuerySet
from django.utils import timezone

from approvals.fields import Json
from approvals.layout import Outcome
from approvals.models import Approval, CheckEntry, ConformityCheck, Kind, User
from approvals.regulations.conformity import RECORDS, SAMPLE
from approvals.regulations.dossier import Job
from approvals.regulations.repeating import result_of
from approvals.services.finding.moves import Move
from calc.law import applying
from calc.registry import PROCEDURES

Sort = CheckEntry.Sort
FINDINGS = {"conforms": "Conforms", "does_not_conform": "Does not conform", "closed": "Closed without a verdict"}
_PLAN_STEPS = (Sort.PLAN_FILED, Sort.PLAN_APPROVED, Sort.PLAN_REJECTED)


@dataclass
class Selected:
    """A vehicle as it stands after all entries. `result` is its newest."""

    vin: str
    result: CheckEntry | None = None
    excluded: str = ""
    cause: Json = field(default_factory=dict)

    @property
    def readings(self) -> Json:
        assert self.result
        return {**self.result.data["readings"], **self.cause}


def day_of(entry: CheckEntry | ConformityCheck) -> date:
    return timezone.localdate(entry.created_at)


class CheckFile:
    """With `entries`, the check as it would stand after those."""

    def __init__(self, check: ConformityCheck, entries: Sequence[CheckEntry] | None = None) -> None:
        self.check, self.terms = check, check.terms
        self.entries = list(check.entries.all() if entries is None else entries)
        self.vehicles: dict[str, Selected] = {}
        for entry in self.entries:
            data = entry.data
            if entry.sort == Sort.SELECTED:
                self.vehicles |= {vin: Selected(vin) for vin in data["vins"]}
            elif entry.sort in (Sort.LOGGED, Sort.CORRECTED):
                self.vehicles[data["vin"]].result = entry
            elif entry.sort == Sort.EXCLUDED:
                self.vehicles[data["vin"]].excluded = data["reason"]
            elif entry.sort == Sort.EXPLAINED:  # An answer holds only for the cause that it was given on.
                self.vehicles[data["vin"]].cause = {"cause": data["cause"]}
            elif entry.sort == Sort.ANSWERED:
                self.vehicles[data["vin"]].cause["manufacturer_agrees"] = data["agrees"]
        self.sample = [each for each in self.vehicles.values() if each.result and not each.excluded]
        self.waiting = [each for each in self.vehicles.values() if not each.result and not each.excluded]
        self.decision = self.last(Sort.DECIDED)
        self.finding: str = self.decision.data["finding"] if self.decision else ""
        self.changed_at = (self.entries[-1] if self.entries else check).created_at
        self.outcome = self.entries[-1].outcome if self.entries else "another_vehicle"

    def last(self, *sorts: str) -> CheckEntry | None:
        return next((entry for entry in reversed(self.entries) if entry.sort in sorts), None)

    def latest(self, *sorts: str) -> str:
        """Which of these steps was taken last, if any."""
        entry = self.last(*sorts)
        return entry.sort if entry else ""

    @cached_property
    def calculations(self) -> list[Json]:
        """That of the sample first. A decision keeps those that it was taken on. Raises `Refused`."""
        if self.decision:
            return list(self.decision.calculations or [])
        readings = [{name: x for name, x in each.readings.items() if name != RECORDS} for each in self.sample]
        with applying(edition := self.check.edition):
            jobs = {SAMPLE: Job(self.terms.procedure, self.terms.input(readings))}
            jobs = {name: job.under(edition) for name, job in (jobs | self.terms.supporting_jobs(readings)).items()}
        return [
            {
                "subject": subject,
                **job._asdict(),
                "revision": PROCEDURES[job.procedure].revision,
                "result": result_of(job),
            }
            for subject, job in jobs.items()
        ]

    @cached_property
    def outcomes(self) -> dict[str, Outcome]:
        """By their subjects. The source of each is the check's id and its place here."""
        results = {each["subject"]: each["result"] for each in self.calculations}
        return {
            subject: Outcome(f"{self.check.pk}/{place}", result, self.check.approval.law.rounding)
            for place, (subject, result) in enumerate(results.items())
        }

    @property
    def supporting(self) -> dict[str, Outcome]:
        return {subject: outcome for subject, outcome in self.outcomes.items() if subject != SAMPLE}

    @property
    def result(self) -> Json:
        return self.outcomes[SAMPLE].result

    @property
    def conclusion(self) -> str:
        """The verdict without its advice, which a decision has overtaken."""
        return re.split(r"(?<=\.) (?=[A-Z])", str(self.result["next_step"]))[0]

    def outliers(self) -> dict[str, str]:
        """The zone of each outlying emitter, by its VIN."""
        pairs = zip(self.sample, self.result["vehicles"], strict=True)
        return {each.vin: judged["outlier"] for each, judged in pairs if judged.get("outlier")}

    def unanswered(self) -> list[str]:
        """The VINs on whose cause the manufacturer has a say, and has not had it."""
        explained = [each.vin for each in self.sample if set(each.cause) == {"cause"}]
        return [vin for vin in explained if self.outliers().get(vin) == "intermediate"]

    @property
    def wants_vehicles(self) -> bool:
        return not self.decision and (self.terms.whole or self.outcome in ("another_vehicle", "awaiting_cause"))

    @property
    def decidable(self) -> bool:
        return self.outcome in ("pass", "fail", "undecided") and not (self.terms.whole and self.waiting)

    @property
    def lacks_information(self) -> bool:
        return bool(self.terms.remedy) and self.latest(Sort.INFORMED, Sort.ASKED) != Sort.INFORMED

    @property
    def approval_at_stake(self) -> bool:
        failed = self.finding == "does_not_conform" and not self.terms.remedy
        return failed and not self.last(Sort.KEPT) and self.check.approval.status != Approval.Status.WITHDRAWN

    @property
    def plan_stage(self) -> str:
        """Empty where no plan is called for; otherwise `due`, or the last step on it."""
        if self.finding != "does_not_conform" or not self.terms.remedy:
            return ""
        step = self.latest(*_PLAN_STEPS)
        return "due" if step in ("", Sort.PLAN_REJECTED) else step

    def deadlines(self) -> Json:
        """Of the remedial plan, as of today. The decision is the request for it. Raises `Refused`."""
        assert self.decision
        assert self.terms.remedy
        plan = self.last(Sort.PLAN_FILED) if self.plan_stage != "due" else None
        approved, extended = self.last(Sort.PLAN_APPROVED), self.last(Sort.PLAN_EXTENDED)
        data = {
            "notified_on": day_of(self.decision).isoformat(),
            "holidays": self.decision.data.get("holidays", []),
            "as_of": timezone.localdate().isoformat(),
            "extended_to": extended and extended.data["extended_to"],
            "filed_on": plan and day_of(plan).isoformat(),
            "decided_on": approved and day_of(approved).isoformat(),
            "implemented_on": self.implemented_on,
        }
        return result_of(Job(self.terms.remedy.procedure, data).under(self.check.edition))

    @property
    def implemented_on(self) -> str | None:
        reports = (entry.data.get("implemented_on") for entry in reversed(self.entries))
        return next(filter(None, reports), None)

    @property
    def state(self) -> tuple[str, str]:
        """In words, and its tone."""
        if self.finding:
            return FINDINGS[self.finding], {"conforms": "good", "does_not_conform": "bad"}.get(self.finding, "")
        return ("Waiting for the decision", "warn") if self.decidable else ("Under way", "busy")

    def moves(self) -> list[Move]:
        """Their texts name no vehicle, since they go out by e-mail too."""
        steps = self._after_the_decision() if self.decision else self._before_the_decision()
        return [Move(party, text, f"conformity-{route}", self.check.pk) for party, text, route in steps]

    def _before_the_decision(self) -> list[tuple[str, str, str]]:
        steps: list[tuple[str, str, str]] = []
        if self.wants_vehicles and self.waiting:
            count = sum(bool(each.result) for each in self.vehicles.values()) + 1
            steps.append((self.check.tester.kind, f"Test and log the next selected vehicle (No. {count})", "log"))
        elif self.outcome == "another_vehicle":
            steps.append((Kind.AUTHORITY, f"Select {'further ' * bool(self.vehicles)}vehicles at random", "select"))
        if self.outcome == "awaiting_cause":
            if any(not self.vehicles[vin].cause for vin in self.outliers()):
                steps.append((Kind.AUTHORITY, "Record the cause of an outlying result", "explain"))
            if self.unanswered():
                steps.append((Kind.MANUFACTURER, "Say whether you agree with the cause that was found", "answer"))
        if self.lacks_information:
            more = "further " * bool(self.last(Sort.ASKED))
            steps.append((Kind.MANUFACTURER, f"File the {more}information for the audit", "inform"))
        if self.decidable and not (self.lacks_information and self.outcome == "pass"):
            steps.append((Kind.AUTHORITY, "Decide on the check", "decide"))
        return steps

    def _after_the_decision(self) -> list[tuple[str, str, str]]:
        if self.approval_at_stake:
            return [(Kind.AUTHORITY, "Withdraw the approval, or record why it is kept", "check")]
        if self.plan_stage in ("due", Sort.PLAN_FILED):
            due = self.deadlines()["deadlines"][-1]["due"]
            if self.plan_stage == "due":
                which = "a revised" if self.last(Sort.PLAN_REJECTED) else "the"
                return [(Kind.MANUFACTURER, f"File {which} remedial plan by {due}", "plan")]
            return [(Kind.AUTHORITY, f"Approve or reject the remedial plan by {due}", "plan-decide")]
        if self.plan_stage and not self.implemented_on:
            return [(Kind.MANUFACTURER, "Carry out the remedial plan, and report on it", "plan-report")]
        return []


def files_of(checks: QuerySet[ConformityCheck]) -> list[CheckFile]:
    entries = Prefetch("entries", CheckEntry.objects.defer("calculations"))
    related = checks.select_related("approval__manufacturer", "approval__authority", "tester")
    return [CheckFile(check) for check in related.prefetch_related(entries)]


def unfinished(user: User) -> list[CheckFile]:
    """The checks that are undecided, or that something may follow from."""
    ended = CheckEntry.objects.filter(sort=Sort.DECIDED).exclude(data__finding="does_not_conform")
    return files_of(ConformityCheck.visible_to(user).exclude(pk__in=ended.values("conformity_id")))


def work_of(user: User) -> list[tuple[CheckFile, list[Move]]]:
    """What waits for the user's organisations."""
    mine = user.organisation_ids()
    work = []
    for file in unfinished(user):
        kinds = {party.kind for party in file.check.parties() if party.pk in mine}
        work.append((file, [move for move in file.moves() if move.party in kinds]))
    return [(file, moves) for file, moves in work if moves]
