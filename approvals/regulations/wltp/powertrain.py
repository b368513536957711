"""What differs between the kinds of powertrain. `kinds.py` lists one object for each."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar

from approvals.fields import Json
from approvals.layout import Block, Outcome
from approvals.regulations.dossier import Computed, Dossier, FormItem, Job
from approvals.regulations.trials import Trial
from approvals.regulations.wltp import _table_a, evidence
from approvals.regulations.wltp.requirements import REQUIREMENTS
from approvals.regulations.wltp.sheets import ENGINE_SECTIONS
from calc.schema import Path


class Powertrain(ABC):
    """A method that is named like one of `Regulation` answers for it."""

    trial_kinds: ClassVar[Mapping[str, type[Trial]]]

    @abstractmethod
    def trials(self, dossier: Dossier) -> dict[str, Trial]: ...

    def applies(self, sheet: Json, path: Path) -> bool:
        """For the family's and the vehicles' sheets. A value that does not apply stops the submission."""
        return path[0] not in (*ENGINE_SECTIONS, "gearshift", "declared", "electric_drive", "fuel_cell")

    def items_for(self, dossier: Dossier) -> Mapping[str, FormItem]:
        return {key: evidence.ITEMS[key] for key in _table_a.items(dossier)}

    @abstractmethod
    def lacks(self, dossier: Dossier) -> list[str]:
        """The optional sections and declared values that this powertrain needs, in sheets that fit their models."""

    def faults(self, dossier: Dossier) -> list[str]:
        """Once nothing lacks, and each vehicle has its cycle."""
        return []

    def warnings(self, dossier: Dossier) -> list[str]:
        return []

    @abstractmethod
    def family_job(self, dossier: Dossier) -> Job:
        """Its result has `objections`."""

    def family_tables(self, dossier: Dossier, family: Outcome) -> list[Block]:
        return [*family.stage_tables()]

    def objections(self, dossier: Dossier) -> list[str]:
        """What the first approval's requirements find, besides the campaigns and the family's calculation."""
        binding = [
            each for each in REQUIREMENTS if not each.campaigns and each.applies(dossier) and each.binds(dossier)
        ]
        return [finding for each in binding for finding in each.check(dossier)]

    @abstractmethod
    def individual_family(self, dossier: Dossier) -> Job: ...

    @abstractmethod
    def earlier_jobs(self, dossier: Dossier, role: str, values: Json) -> dict[str, Job]: ...

    @abstractmethod
    def addendum(self, dossier: Dossier) -> dict[str, list[Block]]:
        """By the numbers of `communication.PARTS`. One that is left out is printed as not applicable."""

    @abstractmethod
    def certified(self, outcomes: Mapping[str, Outcome]) -> dict[str, str]:
        """A verifier has no data sheet, so it asks every powertrain. Each reads only the steps that it knows."""

    @abstractmethod
    def contradictions(self, computed: Mapping[str, Computed], rules: Json, whole: bool) -> list[str]:
        """Asked of every powertrain too, so each is silent on another's calculations."""
