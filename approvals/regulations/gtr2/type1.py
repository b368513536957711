"""Test types I and VII, which one run of the WMTC serves."""

from collections.abc import Sequence

from approvals.fields import Json, Node, describe
from approvals.layout import Block, Table, sheet_blocks
from approvals.regulations.common import in_grid
from approvals.regulations.dossier import Job, Redeclared, Sampling
from approvals.regulations.gtr2 import tables
from approvals.regulations.gtr2.sheets import ROLE, Declared, Package, cycle_of
from approvals.regulations.trials import Trial
from calc.checks import Check
from calc.exemptions import Propulsion
from calc.gtr2 import validity
from calc.gtr2.limits import to_measure
from calc.gtr2.type1 import Gtr2Readings
from calc.schema import Problem, absent, parse
from calc.verdict import ORDINALS


class Type1(Trial):
    readings_model = Gtr2Readings
    conditions_model = validity.Gtr2Conditions

    @property
    def fuel(self) -> str:
        return str(self.dossier.sheet["engine"]["fuel"])

    def fuel_specifications(self) -> Sequence[str]:
        return Package.of(self.dossier).rules.reference_fuels()

    def declared(self) -> Json:
        return dict(self.dossier.vehicles[self.role]["declared"])

    def declared_tree(self) -> Node:
        return describe(Declared)

    def final_values(self) -> dict[str, str]:
        return tables.final_values(self.outcome)

    def sampling(self) -> Sampling:
        package = Package.of(self.dossier)
        found, limits = package.vehicle_class, package.limits
        cycle, titles = cycle_of(found)
        paths = {name: ("parts", n) for n, name in enumerate(titles)}
        needed, mass = ["co2_g_km", *to_measure(limits)], package.vehicle.unladen_mass_kg + 75
        # The running resistance of the table of inertia is near enough to tell whether a pedal can be believed.
        load, manual = (0.088 * mass, 0, 0.000015 * mass + 0.02), package.vehicle.gearbox == "manual"
        propulsion = Propulsion(package.sheet.engine.rated_power_kw, mass, load, manual)
        return Sampling(cycle, titles, paths, needed, limits, "wmtc", weights=found.weights, propulsion=propulsion)

    def condition_checks(self, conditions: Json) -> list[Check]:
        return validity.checks(
            parse(validity.Gtr2Conditions, conditions), "pm_mg_km" in Package.of(self.dossier).limits
        )

    def conditions_form(self) -> Node:
        weighs = "pm_mg_km" in Package.of(self.dossier).limits
        tree = super().conditions_form()
        return tree.only(lambda path: weighs or path[0] not in ("filter_change_ug", "coolant_c"))

    def records(self, conditions: Json) -> list[Block]:
        return sheet_blocks(describe(self.conditions_model).only(lambda path: path[0] == "records"), conditions, 4)

    def readings_form(self, form: str) -> Node:
        sampling = self.sampling()
        tree = describe(Gtr2Readings).with_members("parts", list(sampling.titles.values()))
        tree = tree.amended("fuel_density_kg_l", needed=True)
        return tree.only(lambda path: path[0] != "parts" or in_grid(path[2:], sampling.needed, form))

    def readings_tree(self, readings: Json) -> Node:
        titles = [f"{ORDINALS[n].capitalize()} part" for n in range(1, len(readings["parts"]) + 1)]
        return describe(Gtr2Readings).with_members("parts", titles)

    def readings_problems(self, readings: Json) -> list[Problem]:
        package, test = Package.of(self.dossier), parse(Gtr2Readings, readings)
        problems = test.lacks(package.vehicle_class, package.limits)
        return problems if test.fuel_density_kg_l else [absent("fuel_density_kg_l"), *problems]

    def job(self, declared: Json, redeclared: Sequence[Redeclared], tests: Sequence[Json]) -> Job:
        package = Package.of(self.dossier)
        engine = package.sheet.engine
        data = {
            "engine_capacity_cm3": engine.capacity_cm3,
            "max_speed_kmh": package.vehicle.max_speed_kmh,
            "ignition": package.ignition,
            "direct_injection": engine.direct_injection,
            "fuel": engine.fuel,
            **package.limit_inputs,
            "round_first": package.rules.round_first,
            "extension_tests": package.rules.extension_tests,
            "tests": list(tests),
        }
        if self.dossier.previous is None:
            return Job("gtr2/type-1", {**data, "declared": declared})
        values = self.dossier.first_approved(ROLE).result["approval_values"]
        return Job("gtr2/type-1", {**data, "approved": {name: each["value"] for name, each in values.items()}})

    def test_tables(self, count: int) -> list[Table]:
        outcome = self.outcome
        return [
            tables.part_table(outcome, count, Package.of(self.dossier).vehicle_class),
            tables.emission_table(outcome, count),
        ]

    def result_tables(self) -> list[Table]:
        outcome = self.outcome
        measured = tables.measured_tables(outcome, Package.of(self.dossier).vehicle_class)
        return [tables.approval_table(outcome), *measured, tables.final_emission_table(outcome)]
