"""A trial is one required test of one vehicle on one fuel. The application gives each a campaign."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from approvals.fields import Json, Node, describe
from approvals.layout import Block, Outcome
from approvals.regulations.dossier import Dossier, Job, Redeclared, Sampling, Taken
from approvals.regulations.editions import UnderEdition
from approvals.regulations.metering import Metering
from calc.checks import Check
from calc.registry import PROCEDURES
from calc.schema import Model, Problem, problems_of


class NoConditions(Model):
    """For a test whose readings hold its conditions."""


@dataclass(frozen=True)
class Trial(UnderEdition, ABC):
    """`key` is the vehicle's role, followed by `:` and more where the vehicle has several trials. It is stored."""

    dossier: Dossier
    key: str
    title: str

    readings_model: ClassVar[type[Model]]
    conditions_model: ClassVar[type[Model]] = NoConditions
    redeclaration_model: ClassVar[type[Model] | None] = None
    travels: ClassVar[bool] = True
    """Whether the communication prints its results, and so embeds them."""

    @property
    def role(self) -> str:
        return self.key.partition(":")[0]

    @property
    def outcome(self) -> Outcome:
        return self.dossier.results[self.key]

    @property
    def fuel(self) -> str | None:
        """The reference fuel, of which each test names its batch."""
        return None

    @property
    def reference_gas(self) -> str | None:
        return None

    def fuel_specifications(self) -> Sequence[str]:
        """Where the rule set has only some of its edition's reference fuels: their keys."""
        return ()

    def declared(self) -> Json:
        """The values that it is judged against, from the section `declared` of the vehicle's sheet."""
        return {}

    def in_the_sheet(self, declared: Json) -> Json:
        """The reverse: the part of the vehicle's sheet that states these values. For a trial with re-declarations."""
        raise NotImplementedError

    def declared_tree(self) -> Node:
        return describe(self.redeclaration_model or NoConditions)

    def waits_for(self) -> Sequence[str]:
        """The keys of the trials that must be complete before its own verdict."""
        return ()

    def taken_over(self) -> Sequence[Taken]:
        """Tests of another application that count before those of its own campaign."""
        return ()

    def reads(self) -> Sequence[str]:
        """The keys of the trials that must have a test before its own verdict, which uses their readings."""
        return ()

    def sampling(self) -> Sampling | None:
        """For a test that drives one cycle. Its results, trace and current can then be imported."""
        return None

    def guidance(self) -> str:
        """What the laboratory must know before it runs a test."""
        return ""

    def metering(self) -> Metering | None:
        """For a test whose log of speed, current and voltage fills its rows."""
        return None

    def condition_checks(self, conditions: Json) -> list[Check]:
        return []

    def checks_after(self, earlier: Sequence[Json], conditions: Json, readings: Json) -> list[Check]:
        """Of one test. `earlier` are the readings of the tests that count before it, on which its start may depend."""
        return [*self.condition_checks(conditions), *self.readings_checks(readings)]

    def readings_checks(self, readings: Json) -> list[Check]:
        """Where the procedure itself judges a test's conditions: their lines, from its readings."""
        return []

    def conditions_form(self) -> Node:
        return describe(self.conditions_model)

    def records(self, conditions: Json) -> list[Block]:
        """What a test's conditions hold besides those that are checked."""
        return []

    def readings_form(self, form: str) -> Node:
        """The fields of one test: as `masses` per km, as `bags`, or with all `raw` readings."""
        return describe(self.readings_model)

    def readings_tree(self, readings: Json) -> Node:
        """Every field that a test like this one can have, for showing it as it was recorded."""
        return describe(self.readings_model)

    def readings_problems(self, readings: Json) -> list[Problem]:
        """What a test lacks for this vehicle. `readings` fits `readings_model`."""
        return [] if self.waits_for() else self.problems_in_job(readings)

    def problems_in_job(self, readings: Json) -> list[Problem]:
        procedure, data = self.job(self.declared(), [], [readings])
        found = problems_of(PROCEDURES[procedure].input_model, data)
        return [Problem(each.path[2:], each.message, each.missing) for each in found if each.path[:1] == ("tests",)]

    @abstractmethod
    def job(self, declared: Json, redeclared: Sequence[Redeclared], tests: Sequence[Json]) -> Job:
        """Its result is a `calc.verdict.Verdict`."""

    def test_tables(self, count: int) -> Sequence[Block]:
        """The calculation of the test with this count, from 1."""
        return []

    def result_tables(self) -> Sequence[Block]:
        """The final values, once the campaign is complete."""
        names: Mapping[str, int | None] = {
            name: 3 if step.decimals is None else None
            for name, step in self.outcome.steps.items()
            if name.startswith("final.")
        }
        return [self.outcome.values("Final values", names)] if names else []

    def final_values(self) -> dict[str, str]:
        """The headline figures of a complete campaign by their labels, with their units."""
        return {}
