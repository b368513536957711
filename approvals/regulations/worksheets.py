"""Works out a dossier's worksheets. They follow the data sheets, so none is ever out of date."""

from dataclasses import dataclass, replace

from approvals.fields import Json, Node, changes, describe, merged, overlaid
from approvals.layout import Block, Outcome, Paragraph, sheet_blocks
from approvals.regulations.base import Regulation
from approvals.regulations.dossier import FAMILY, Dossier, Entered, Job
from approvals.regulations.repeating import result_of
from calc.law import applying
from calc.registry import PROCEDURES
from calc.schema import Problem, Refused


def asked_for(law: Regulation, dossier: Dossier, kind: str, role: str) -> Node:
    """The fields that the data sheets do not fill."""
    worksheet = law.worksheets[kind]
    known, tree = worksheet.known(dossier, role, {}), describe(PROCEDURES[worksheet.procedure].input_model)
    given = {leaf.path for leaf, _ in tree.leaves() if leaf.value(known) is not None}

    def of_its_methods(node: Node) -> Node:
        methods = worksheet.only_for.get(node.name.rpartition(".")[2])
        return replace(node, only_if={"method": methods}) if methods else node

    return tree.mapped(of_its_methods).only(lambda path: path not in given and worksheet.asks(dossier, role, path))


@dataclass(frozen=True)
class Worked:
    """Either `outcome` or `problems`. `differing` are the values that a data sheet has otherwise."""

    entered: Entered
    title: str
    job: Job
    outcome: Outcome | None = None
    problems: tuple[Problem, ...] = ()
    faults: tuple[str, ...] = ()
    differing: tuple[str, ...] = ()

    @property
    def sentences(self) -> list[str]:
        """Its faults and differences, for a page that names the worksheet already."""
        return [text[:1].upper() + text[1:] for text in (*self.faults, *self.differing)]

    @property
    def objections(self) -> list[str]:
        return [f"{self.title}: {text}" for text in (*self.faults, *self.differing)]


def work(law: Regulation, dossier: Dossier, entered: Entered) -> Worked:
    worksheet = law.worksheets[entered.kind]
    job = Job(worksheet.procedure, overlaid(entered.data, worksheet.known(dossier, entered.role, entered.data)))
    worked = Worked(entered, law.worksheet_title(entered), job)
    try:
        with applying(dossier.edition):
            outcome = Outcome(entered.source, result_of(job), law.rounding)
    except Refused as refusal:
        said = describe(PROCEDURES[job.procedure].input_model).explain(refusal.problems)
        return replace(worked, problems=tuple(refusal.problems), faults=tuple(said))
    faults, differing = worksheet.faults(outcome), []
    for role, values in ({} if faults else worksheet.gives(outcome, entered.role)).items():
        model, sheet = (
            (law.sheet_model, dossier.sheet) if role == FAMILY else (law.vehicle_model, dossier.vehicles.get(role, {}))
        )
        differing += [
            f"it gives {each.after} for {each.label}, where the data sheet has {each.before or 'nothing'}."
            for each in changes(describe(model), sheet, merged(sheet, values), law.roles.get(role, ""))
        ]
    return replace(worked, outcome=outcome, faults=tuple(faults), differing=tuple(differing))


def all_of(law: Regulation, dossier: Dossier) -> list[Worked]:
    return [work(law, dossier, entered) for entered in dossier.worksheets]


def result_blocks(law: Regulation, worked: Worked) -> list[Block]:
    said: list[Block] = [Paragraph(text=text, strong=True) for text in worked.sentences]
    if (outcome := worked.outcome) is None:
        return said
    notes = (Paragraph(text=note) for note in outcome.result.get("notes", []))
    return [*said, *law.worksheets[worked.entered.kind].figures(outcome), *outcome.stage_tables(), *notes]


def input_blocks(worked: Worked) -> list[Block]:
    data: Json = worked.job.input
    return sheet_blocks(describe(PROCEDURES[worked.job.procedure].input_model), data, level=4)
