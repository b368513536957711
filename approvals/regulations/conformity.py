"""A kind of conformity check: its terms from the approval, what is logged of each vehicle, and its calculations."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, ClassVar, TypeVar

from approvals.fields import Json, Node, describe
from approvals.layout import Block, Outcome
from approvals.regulations.dossier import Computed, Dossier, Job
from approvals.regulations.editions import UnderEdition
from approvals.regulations.trials import Trial
from approvals.text import Line, titled
from calc.schema import Model, Refused, absent, refuse

SAMPLE = "sample"
RECORDS = "records"
"""The part of a vehicle's readings that is printed, and goes into no calculation."""
SELECTION = "selection"
"""The part that says whether a vehicle in service is admissible."""
T = TypeVar("T", bound=Trial)


class NoChoices(Model):
    """For a check whose terms leave the authority nothing to choose."""


@dataclass(frozen=True)
class Remedy:
    """What a regulation asks of the manufacturer in service. `procedure` gives the deadlines of the plan."""

    information_model: type[Model]
    plan_model: type[Model]
    procedure: str
    request: str
    """The words with which the record of a failure asks for the plan."""


@dataclass(frozen=True)
class CheckKind(UnderEdition, ABC):
    """`chosen` fits `choices_model`, and `approved` is from `terms_of`. Both are frozen when the check is opened."""

    chosen: Json
    approved: Json

    title: ClassVar[str]
    clause: ClassVar[str]
    procedure: ClassVar[str]
    """Its result is a `calc.conformity.result.Conformity`."""
    readings_model: ClassVar[type[Model]]
    choices_model: ClassVar[type[Model]] = NoChoices
    hint: ClassVar[str] = ""
    """Which results are to be logged."""
    remedy: ClassVar[Remedy | None] = None
    """A check in service has one. A check of production that fails puts the approval at stake."""
    whole: ClassVar[bool] = False
    """Whether the sample is judged with all its vehicles, and not only up to a deciding one."""

    @classmethod
    def applies(cls, dossier: Dossier) -> bool:
        return True

    @classmethod
    def choices_form(cls, dossier: Dossier) -> Node:
        return describe(cls.choices_model)

    @classmethod
    def terms_of(cls, dossier: Dossier, chosen: Json) -> Json:
        """What the approval in force lays down. Raises `Refused`."""
        return {}

    def readings_form(self, first: bool) -> Node:
        """The fields of one vehicle, which may be the `first` of the sample."""
        return describe(self.readings_model)

    def readings_tree(self) -> Node:
        """Every field that a vehicle can have, for showing it as it was logged."""
        return describe(self.readings_model)

    @abstractmethod
    def input(self, vehicles: Sequence[Json]) -> Json:
        """Of `procedure`. Raises `Refused`, with paths that start with `vehicles` and the index."""

    def supporting_jobs(self, vehicles: Sequence[Json]) -> dict[str, Job]:
        """The calculations beside that of the sample, by their subjects."""
        return {}

    def faults(self, supporting: Mapping[str, Outcome]) -> list[str]:
        """Why no check can be opened on these terms."""
        return []

    def supporting_blocks(self, supporting: Mapping[str, Outcome]) -> list[Block]:
        return []

    def samples(self, supporting: Mapping[str, Outcome]) -> int:
        """How many checks of this kind a year needs."""
        return 1

    @classmethod
    def contradictions(cls, computed: Mapping[str, Computed]) -> list[str]:
        """Where the calculations of a record disagree with each other."""
        return []


class OnFuel(Model):
    test: Annotated[Line | None, titled("Test and fuel of the approval", "Needed where it has several.")] = None


def offering(tree: Node, trials: Sequence[Trial]) -> Node:
    """The fields of an `OnFuel`, with these trials to choose from."""
    titles = {each.title: each.title for each in trials}
    return tree.amended("test", kind="choice", choices=titles, required=True, hint="")


def on_fuel(trials: Sequence[T], chosen: Json) -> T:
    found = [each for each in trials if each.title == chosen.get("test", each.title)]
    if len(found) != 1:
        refuse("test", message=f"Must be one of: {'; '.join(each.title for each in trials)}.")
    return found[0]


def of_the_first(vehicles: Sequence[Json], name: str, wanted: bool) -> Json:
    """The vehicles for a procedure that takes the first one's run-in, `name`, beside them."""
    for index, each in enumerate(vehicles):
        if name in each and not wanted:
            refuse("vehicles", index, name, message="This check has no measured evolution coefficient.")
    if wanted and vehicles and name not in vehicles[0]:
        raise Refused([absent("vehicles", 0, name, message="The first vehicle is tested after its run-in too.")])
    rest = [{key: value for key, value in each.items() if key != name} for each in vehicles]
    return {**({name: vehicles[0][name]} if wanted and vehicles else {}), "vehicles": rest}


def results_form(tree: Node, judged: Sequence[str], others: Sequence[str]) -> Node:
    """The `judged` results, each required, and the `others` among a vehicle's fields."""
    for name in judged:
        tree = tree.amended(name, required=True)
    return tree.only(lambda path: path[0] in (*judged, *others))


def measured(limits: Mapping[str, float]) -> list[str]:
    """THC + NOx is summed after Ki, so its parts are logged."""
    parts = (("thc_mg_km", "nox_mg_km") if name == "thc_nox_mg_km" else (name,) for name in limits)
    return list(dict.fromkeys(name for each in parts for name in each))
