"""What the trials of Annex 8 share: a table of rows for each test, and Table A6/2 over the tests."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar

from approvals.fields import Json, Node, describe
from approvals.layout import Block
from approvals.regulations.dossier import Job, Redeclared
from approvals.regulations.metering import Metering
from approvals.regulations.trials import Trial
from approvals.regulations.wltp.electrified import tables
from approvals.regulations.wltp.package import Package, cycle_of
from calc.checks import Check
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.quantities import Declarable
from calc.schema import Path, parse
from calc.wltp.electrified import conditions as annex_8
from calc.wltp.electrified.campaign import Driving
from calc.wltp.validity import WltpConditions


class OfRows(Trial):
    conditions_model = WltpConditions

    @property
    def driving(self) -> Driving:
        cycle = cycle_of(self.dossier, self.role).model_dump(include=set(Driving.model_fields))
        return Driving(**cycle, phases=self.dossier.rules["phases"])

    @property
    def two_axles(self) -> bool:
        return bool(self.dossier.sheet["transmission"]["drive_wheels"] == "all")

    @property
    def voltages_v(self) -> list[float]:
        drive = self.dossier.sheet["electric_drive"]
        return [drive["battery_voltage_v"], *drive.get("further_voltages_v", ())]

    @property
    def measured_voltages_v(self) -> list[float | None]:
        measured_from = in_force(WltpEdition).voltage_measured_from_v.value
        return [each if each < measured_from else None for each in self.voltages_v]

    def metering(self) -> Metering | None:
        return Metering(self.driving, self.voltages_v, Package.of(self.dossier).rules.strictest_rmsse_kmh)

    def condition_checks(self, conditions: Json) -> list[Check]:
        return annex_8.without_an_engine(parse(WltpConditions, conditions), self.two_axles)

    def asks_for(self, path: Path) -> bool:
        return path[0] not in annex_8.OF_AN_ENGINE

    def conditions_form(self) -> Node:
        return describe(self.conditions_model).only(self.asks_for)


class Judged(OfRows):
    redeclaration_model = Declarable
    procedure: ClassVar[str]
    declares: ClassVar[Mapping[int, Mapping[str, str]]]
    """By the number of phases: for each quantity of Table A6/2, its field in the vehicle's sheet."""
    may_state: ClassVar[tuple[str, ...]] = ()
    """The fields that can be filled in besides."""
    may_lack: ClassVar[tuple[str, ...]] = ()
    """Those of `declares` that can be left empty."""

    @property
    def stated(self) -> Json:
        return dict(self.dossier.vehicles[self.role].get("declared", {}).get("electric", {}))

    @property
    def fields(self) -> Mapping[str, str]:
        return self.declares[self.dossier.rules["phases"]]

    def declared(self) -> Json:
        return {name: self.stated[field] for name, field in self.fields.items() if field in self.stated}

    def in_the_sheet(self, declared: Json) -> Json:
        return {"declared": {"electric": {self.fields[name]: value for name, value in declared.items()}}}

    def declared_tree(self) -> Node:
        return describe(Declarable).only(lambda path: path[0] in self.declared())

    @abstractmethod
    def terms(self) -> Json:
        """The rest of the procedure's input."""

    def job(self, declared: Json, redeclared: Sequence[Redeclared], tests: Sequence[Json]) -> Job:
        data = {
            **self.driving.as_json(),
            "declared": declared,
            "redeclarations": [{"after_test": each.after_test, "declared": each.values} for each in redeclared],
            "interpolated": "L" in self.dossier.vehicles,
            **{name: value for name, value in self.terms().items() if value is not None},
            "tests": list(tests),
        }
        return Job(self.procedure, data)

    def test_tables(self, count: int) -> list[Block]:
        return [*tables.cycle_by_cycle(self.outcome, count), *tables.of_test(self.outcome, count)]

    def result_tables(self) -> list[Block]:
        return [tables.finals(self.outcome), *tables.weighted_emissions(self.outcome)]

    def final_values(self) -> dict[str, str]:
        return tables.headlines(self.outcome)
