"""An application's file as blocks, for its pages and its test report alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from approvals.fields import describe
from approvals.layout import Block, Heading, Table, sheet_blocks
from approvals.models import Application, Campaign, Import, Test
from approvals.regulations.dossier import Dossier
from approvals.regulations.trials import Trial
from approvals.services.dossiers import awaited, trial_of
from approvals.services.testing import stated, validity
from approvals.services.testing.entries import TRACES


@dataclass(frozen=True)
class Run:
    """A test as it is shown. `count` is its place among those that count."""

    test: Test
    count: int | None
    trial: Trial

    @property
    def readings(self) -> list[Block]:
        recorded = sheet_blocks(self.trial.readings_tree(self.test.readings), self.test.readings)
        return recorded + self.trial.records(self.test.details.get("conditions", {}))

    @cached_property
    def tables(self) -> Sequence[Block]:
        return self.trial.test_tables(self.count) if self.count and self.trial.key in self.trial.dossier.results else []

    @property
    def warnings(self) -> list[str]:
        return validity.warnings(self.test)

    @property
    def charts(self) -> list[Block]:
        traces = {str(each.pk): each for each in self.test.imports.filter(kind=Import.Kind.TRACE).defer("preview")}
        if not (traces and (sampling := self.trial.sampling())):
            return []
        in_turn = [traces[pk] for pk in map(self.test.details.get("files", {}).get, TRACES) if pk in traces]
        parts = dict(stated.parts_of(in_turn, sampling))
        return [
            block for each in in_turn or traces.values() for block in validity.charts(each, sampling, parts.get(each))
        ]

    @property
    def sources(self) -> Table | None:
        return validity.source_table(self.test)

    @property
    def validity(self) -> Table:
        return validity.check_table(self.test.findings.get("checks", []))

    @property
    def title(self) -> str:
        if self.count and (mode := self.test.readings.get("mode")):
            return f"Run {self.count}, {mode} case mode: {self.test}"
        return f"Test {self.count}: {self.test}" if self.count else f"{self.test.standing.capitalize()}: {self.test}"


@dataclass(frozen=True)
class CampaignFile:
    campaign: Campaign
    runs: list[Run]
    sentence: str
    stages: list[Table]
    next_test: Table | None
    results: Sequence[Block]
    notes: list[str]
    advice: str
    advised: Table | None


def _origins(campaign: Campaign, trial: Trial) -> list[str]:
    """Of the tests that it has taken over. Once it is closed, those that it was decided on may change elsewhere."""
    offered = list(trial.taken_over())
    titles = [each.title for each in offered]
    if campaign.application.closed and campaign.calculation and trial.dossier.on_offer is not None:
        used, gone = campaign.calculation.input.get("tests", []), "it has been voided or corrected there since"
        used = used[: len(used) - len(campaign.counting_tests())]
        titles = [next((each.title for each in offered if each.readings == test), gone) for test in used]
    return [f"Test {n} is taken over: {title}." for n, title in enumerate(titles, 1)]


def campaign_file(campaign: Campaign, dossier: Dossier) -> CampaignFile:
    trial, outcome, counting = trial_of(campaign, dossier), dossier.results.get(campaign.key), campaign.counting_tests()
    runs, origins = [], _origins(campaign, trial)
    for test in campaign.tests.all():
        count = len(origins) + counting.index(test) + 1 if test.counts else None
        runs.append(Run(test, count, trial))
    if outcome is None:
        titles = [campaign.application.law.trials(dossier)[key].title for key in awaited(trial)]
        sentence = {
            "held": f"The verdict waits for: {'; '.join(titles)}.",
            "waiting": "Run the first test: none that counts is logged." if runs else "Run the first test.",
            "failed": f"The calculation failed. {campaign.calculation.error if campaign.calculation else ''}",
        }.get(campaign.state, "The results are being calculated.")
        return CampaignFile(campaign, runs, sentence, [], None, [], origins, "", None)
    result = outcome.result
    advice = result.get("redeclaration", {})
    return CampaignFile(
        campaign=campaign,
        runs=runs,
        sentence=result["next_step"],
        stages=outcome.stage_tables(),
        next_test=outcome.target_table("What the next test must reach", result["next_test"])
        if result["next_test"]
        else None,
        results=trial.result_tables() if result["outcome"] == "complete" else [],
        notes=[*origins, *result["notes"]],
        advice=advice.get("text", ""),
        advised=outcome.target_table("The nearest value to re-declare", advice["values"])
        if advice.get("values")
        else None,
    )


def package_blocks(application: Application, dossier: Dossier) -> list[Block]:
    law = application.law
    blocks = sheet_blocks(describe(law.sheet_model), dossier.sheet)
    for role, data in dossier.vehicles.items():
        blocks += [Heading(text=law.roles[role], level=3), *sheet_blocks(describe(law.vehicle_model), data, level=4)]
        if worked_out := law.worked_out(dossier, role, ""):
            blocks.append(worked_out[0])
        if (schedule := law.schedule(dossier, role, "")) and schedule.outcome:
            blocks += schedule.summary
    return blocks
