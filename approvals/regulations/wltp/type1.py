"""The Type 1 test of one vehicle on one fuel (Annex 6), or a hybrid's charge-sustaining test (Annex 8)."""

from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar

from approvals.fields import Json, Node, describe
from approvals.layout import Block, Table
from approvals.regulations.common import in_grid
from approvals.regulations.dossier import Job, Redeclared, Sampling
from approvals.regulations.trials import Trial
from approvals.regulations.wltp import checking, factors, tables
from approvals.regulations.wltp.fuelling import Fuelling, fuellings
from approvals.regulations.wltp.package import Package, cycle_input, cycle_of, driven_cycle
from approvals.regulations.wltp.sheets import OnFuel, powertrain_of
from calc import _humidity, cycles
from calc.checks import Check
from calc.exemptions import Propulsion
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.quantities import POLLUTANTS, label_of
from calc.schema import Model, Path, Problem, absent, parse
from calc.wltp import validity
from calc.wltp.engine import Kind
from calc.wltp.fuels import BAGS
from calc.wltp.judging import THREE
from calc.wltp.single_test import WltpReadings, phase_quantities


class Driven(Trial):
    """What the Type 1 test shares with the campaigns for Ki and the ATCT: one cycle, with its exhaust."""

    readings_model: ClassVar[type[Model]] = WltpReadings
    conditions_model: ClassVar[type[Model]] = validity.WltpConditions

    @cached_property
    def package(self) -> Package:
        return Package.of(self.dossier)

    @property
    def on(self) -> Fuelling:
        each = fuellings(self.dossier.sheet)
        return next((x for x in each if x.slot == self.key.rpartition(":")[2]), each[0])

    @property
    def fuel(self) -> str:
        return self.on.fuel

    @property
    def reference_gas(self) -> str | None:
        return self.on.gas

    @property
    def kind(self) -> Kind:
        alone = powertrain_of(self.dossier.sheet) == "combustion"
        return "hydrogen" if self.fuel == "hydrogen" else "combustion" if alone else "hybrid"

    @property
    def limits(self) -> dict[str, float]:
        return self.package.limits(self.role, self.fuel)

    @property
    def shorter_limits(self) -> dict[str, float]:
        """Those of three phases, where both levels are judged from these tests."""
        return {}

    @property
    def in_pairs(self) -> bool:
        return self.package.sheet.transmission.both_modes

    @property
    def _limited(self) -> list[str]:
        return [*self.limits, *(name for name in self.shorter_limits if name != "pm_mg_km")]

    def _needed(self) -> dict[str, bool]:
        """The readings of the whole test that only some vehicles have."""
        return {
            "mode": self.in_pairs,
            "fuel_density_kg_l": self.fuel not in ("ng", "hydrogen"),
            "gas_mass_kg": bool(self.on.gas and self.dossier.sheet["gas"].get("petrol_in_gas_mode")),
            "pm_three_phases_mg_km": "pm_mg_km" in self.shorter_limits,
        }

    def sampling(self) -> Sampling:
        rules, cycle = self.package.rules, driven_cycle(self.dossier, self.role)
        return Sampling(
            cycle,
            cycles.PHASE_LABELS,
            {phase: ("phases", phase) for phase in cycle.phases},
            [name for name in phase_quantities(self._limited, self.kind) if name != "hydrogen"],
            self.limits,
            "wltc",
            rules.strictest_rmsse_kmh,
            needs_trace=rules.correct_to_target and self.kind == "combustion",
            voltages_v=self._voltages_v(),
            logged_voltage_counts=in_force(WltpEdition).logged_voltage_counts.value,
            propulsion=self._propulsion(),
            three_phases_too=bool(self.shorter_limits),
        )

    def _voltages_v(self) -> list[float]:
        sheet = self.dossier.sheet
        if electric := sheet.get("hybrid") or sheet.get("electric_drive"):
            return [electric["battery_voltage_v"], *electric.get("further_voltages_v", ())]
        return [sheet["engine"]["reess_nominal_voltage_v"], *sheet["engine"].get("further_voltages_v", ())]

    def _propulsion(self) -> Propulsion:
        known = cycle_input(self.dossier, self.role)
        manual = self.package.sheet.transmission.gearbox == "manual"
        load = (known["f0"], known["f1"], known["f2"])
        return Propulsion(self.package.engine.rated_power_kw, known["test_mass_kg"], load, manual)

    def readings_checks(self, readings: Json) -> list[Check]:
        edition = in_force(WltpEdition)
        return _humidity.bag_checks(readings, BAGS, edition, edition.humidity_g_kg)

    def condition_checks(self, conditions: Json) -> list[Check]:
        two_axles = self.package.sheet.transmission.drive_wheels == "all"
        found, alone = parse(validity.WltpConditions, conditions), powertrain_of(self.dossier.sheet) == "combustion"
        return validity.checks(found, two_axles, "pm_mg_km" in self.limits, alone)

    def readings_form(self, form: str) -> Node:
        sampling, needed, hydrogen = self.sampling(), self._needed(), self.kind == "hydrogen"
        tree = describe(self.readings_model).amended("pm_mg_km", required="pm_mg_km" in sampling.limits)
        shown = {
            "filter": form == "raw" and not hydrogen,
            "pm_mg_km": not hydrogen,
            "driven_speeds_kmh": False,
            **needed,
        }
        for name in needed:
            tree = tree.amended(name, required=True)

        def in_phase(path: Path) -> bool:
            if not hydrogen:
                return in_grid(path, sampling.needed, form)
            if path[0] == "hydrogen":
                return path[1] != "bag" or form != "masses"
            return path[0] == "distance_km" or (path[0] == "nox_mg_km" and form == "masses")

        return tree.only(
            lambda path: (
                shown.get(str(path[0]), True)
                and (path[0] != "phases" or (path[1] in sampling.paths and in_phase(path[2:])))
            )
        )

    def readings_problems(self, readings: Json) -> list[Problem]:
        test = parse(self.readings_model, readings)
        assert isinstance(test, WltpReadings)
        problems = []
        for name, needed in self._needed().items():
            if needed and getattr(test, name) is None:
                problems.append(absent(name))
            elif not needed and getattr(test, name) is not None:
                why = "The family is tested in one mode only." if name == "mode" else "This test has no such reading."
                problems.append(Problem((name,), why))
        return problems + test.lacks(cycle_of(self.dossier, self.role).distance_km, self._limited, self.kind)

    def measuring(self) -> Json:
        """The terms that lead from readings to step 3."""
        dossier, cycle = self.dossier, cycle_of(self.dossier, self.role)
        engine = {"pressure_charged", "reess_nominal_voltage_v", "omit_rcb_when_charging"}
        data: Json = {
            "fuel": self.fuel,
            **self.package.engine.model_dump(mode="json", include=engine),
            **self.package.rules.model_dump(mode="json", include=set(checking.FROM_THE_RULE_SET) - {"dco2"}),
            **cycle.model_dump(include={"cycle", "downscale_factor", "capped_speed_kmh"}, exclude_none=True),
            "limits": self.limits,
        }
        if self.package.rules.correct_to_target and self.kind == "combustion":
            data["correct_to_target"] = cycle_input(dossier, self.role)
            data["omit_step_2b_on_close_trace"] = self.package.engine.omit_step_2b_on_close_trace or None
        if self.on.gas and (gas := self.package.sheet.gas):
            heat = gas.second_heat_value_kwh_m3 if self.on.gas == "g25" else gas.heat_value_kwh_m3
            data |= {"reference_gas": self.on.gas, "heat_value_kwh_m3": heat}
            data |= gas.model_dump(include={"lpg_hydrogen_ratio", "petrol_in_gas_mode"})
        if self.kind == "hybrid":
            data |= {
                "powertrain": powertrain_of(dossier.sheet),
                "k_co2": factors.k_co2_of(dossier, self.on),
                "correct_below_threshold": dossier.sheet.get("charge_sustaining", {}).get("correct_below_threshold"),
                "no_relation_shown": "no_relation_shown" in dossier.options,
            }
        return {name: value for name, value in data.items() if value is not None}


class Type1(Driven):
    redeclaration_model = OnFuel

    @property
    def shorter_limits(self) -> dict[str, float]:
        rules = self.package.rules
        return self.package.limits(self.role, self.fuel, 3) if rules.three_phases and rules.phases == 4 else {}

    def declared(self) -> Json:
        judged = self.on.declarable(self.dossier.rules["phases"] == 4, THREE in self.dossier.rules)
        return {name: x for name, x in self.on.declared(self.dossier.vehicles[self.role]).items() if name in judged}

    def in_the_sheet(self, declared: Json) -> Json:
        return {"declared": {self.on.slot: declared} if self.on.slot else declared}

    def declared_tree(self) -> Node:
        return describe(OnFuel).only(lambda path: path[0] in self.declared())

    def waits_for(self) -> Sequence[str]:
        return factors.awaited(self.dossier, self.on)

    def final_values(self) -> dict[str, str]:
        steps, whole = self.outcome.steps, [f"{name}.combined" for name in tables.BY_PERIOD]
        return {
            title + label_of(name.removesuffix(".combined")): steps[f"final.{level}{name}"].text
            for level, title in tables.LEVELS.items()
            for name in (*whole, *POLLUTANTS)
            if f"final.{level}{name}" in steps
        }

    def job(self, declared: Json, redeclared: Sequence[Redeclared], tests: Sequence[Json]) -> Job:
        dossier, package, runs = self.dossier, self.package, 2 if self.in_pairs else 1

        def level(phases: int) -> Json:
            (name,) = self.on.declarable(phases == 4, phases == 3)
            ageing = package.deterioration(self.role, self.fuel, phases)
            return {
                "deterioration": ageing.as_json() if ageing else {},
                "declared": {name: declared[name]},
                "redeclarations": [
                    {"after_test": max(1, each.after_test // runs), "declared": {name: each.values[name]}}
                    for before, each in zip([declared, *(x.values for x in redeclared)], redeclared, strict=False)
                    if each.values[name] != before[name]
                ],
            }

        data = {
            **self.measuring(),
            **level(package.rules.phases),
            "dco2": list(package.rules.dco2),
            "ki": factors.ki_of(dossier, self.on),
            "atct_factor": factors.atct_of(dossier, self.on),
            "tests": list(tests),
        }
        if self.shorter_limits:
            k_co2 = dossier.sheet.get("charge_sustaining", {}).get("k_co2_three_phases")
            data[THREE] = {**level(3), "limits": self.shorter_limits, **({"k_co2": k_co2} if k_co2 else {})}
        if self.on.gas and "ratios" in dossier.sheet["gas"]:
            data["gas_ratios"] = dossier.sheet["gas"]["ratios"]
        return Job("wltp/type-1", data)

    def test_tables(self, count: int) -> list[Table]:
        outcome, limits = self.outcome, self.shorter_limits
        found = [tables.phase_table(outcome, count), tables.emission_table(outcome, count, self.limits)]
        return found + ([tables.emission_table(outcome, count, limits, "Three phases", f"{THREE}.")] if limits else [])

    def result_tables(self) -> Sequence[Block]:
        outcome = self.outcome
        return [
            *tables.value_tables(outcome, self.dossier.rules["fc_equation"]),
            tables.final_emission_table(outcome),
            *([tables.final_emission_table(outcome, "Three phases", f"{THREE}.")] if self.shorter_limits else []),
        ]
