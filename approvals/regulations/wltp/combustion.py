"""A vehicle with an engine: alone, or in a hybrid that sustains its charge."""

from collections.abc import Mapping
from typing import ClassVar

from approvals.fields import Json, Node, describe
from approvals.layout import Block, Outcome
from approvals.regulations.dossier import Computed, Dossier, Job
from approvals.regulations.trials import Trial
from approvals.regulations.wltp import addendum, checking, engine_faults, factors, interpolation
from approvals.regulations.wltp import family as whole
from approvals.regulations.wltp.corrections import Atct, Ki
from approvals.regulations.wltp.fuelling import fuellings, fuels, titled
from approvals.regulations.wltp.package import ROLES, Package, cycle_of
from approvals.regulations.wltp.powertrain import Powertrain
from approvals.regulations.wltp.requirements._terms import under_r154
from approvals.regulations.wltp.requirements._vehicle import foreign_fuels
from approvals.regulations.wltp.sheets import ENGINE_SECTIONS, WITH_ENGINE, FamilySheet, VehicleSheet, powertrain_of
from approvals.regulations.wltp.type1 import Type1
from calc import cycles
from calc.derivation import DECLARED, Log
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import Path, Problem, Refused, absent, refuse
from calc.verdict import listed
from calc.wltp.annexes import annex
from calc.wltp.gas import REFERENCE_GASES
from calc.wltp.interpolation.span import interpolation_range


class Combustion(Powertrain):
    trial_kinds: ClassVar[Mapping[str, type[Trial]]] = {"type1": Type1, "ki": Ki, "atct": Atct}

    def trials(self, dossier: Dossier) -> dict[str, Trial]:
        sheet = dossier.sheet
        found = [
            trial(dossier, on.key("H", kind), titled(sheet, f"Vehicle H, {factors.NAMES[kind]}", on))
            for kind, trial in (("ki", Ki), ("atct", Atct))
            for on in fuels(sheet)
            if factors.source(dossier, kind) == "measured" and "H" in dossier.vehicles
        ]
        type1 = [
            Type1(dossier, on.key(role), titled(sheet, ROLES[role], on))
            for role in dossier.vehicles
            for on in fuellings(sheet)
        ]
        return {trial.key: trial for trial in (*found, *type1)}

    def applies(self, sheet: Json, path: Path) -> bool:
        each, powertrain = fuellings(sheet), powertrain_of(sheet)
        burnt, second = {on.fuel for on in each}, "second_fuel" in sheet.get("engine", {})
        if path[0] == "declared":
            return any(path[1:] == (*filter(None, [on.slot]), name) for on in each for name in on.declarable())
        fits: dict[Path, bool] = {
            ("gas", "heat_value_kwh_m3"): "ng" in burnt,
            ("gas", "second_heat_value_kwh_m3"): "ng" in burnt,
            ("gas", "lpg_hydrogen_ratio"): "lpg" in burnt,
            ("gas",): bool(burnt & REFERENCE_GASES.keys()),
            ("hybrid",): powertrain == "novc_hev",
            ("charge_sustaining",): powertrain != "combustion",
            ("charge_sustaining", "k_co2_second_fuel"): powertrain != "combustion" and second,
            ("ambient", "second_factor"): second,
            ("engine", "omit_step_2b_on_close_trace"): powertrain == "combustion",
            ("engine", "further_voltages_v"): powertrain == "combustion",
            ("gearshift",): powertrain == "combustion",
            **{("features", name): False for name in factors.WORKED_OUT},
        }
        return fits.get(path[:2], fits.get(path[:1], path[0] in ENGINE_SECTIONS or super().applies(sheet, path)))

    def lacks(self, dossier: Dossier) -> list[str]:
        sheet, four = dossier.sheet, dossier.rules["phases"] == 4
        if powertrain_of(sheet) not in WITH_ENGINE:
            return ["This powertrain has no tests."]
        each = fuellings(sheet)
        needed: list[Path] = [("engine",), ("regeneration",), ("durability",), *[("ambient",)] * four]
        needed += [(name,) for name in ("gas", "hybrid") if self.applies(sheet, (name,))]
        for on in each:
            needed += [("gas", "heat_value_kwh_m3")] * (on.gas in ("g20", "j"))
            needed += [("gas", "second_heat_value_kwh_m3")] * (on.gas == "g25")
            stated = four and factors.source(dossier, "atct") == "stated" and on.fuel != "hydrogen"
            needed += [("ambient", "second_factor")] * (stated and on.slot == "second_fuel")
        declared: list[Path] = [
            ("declared", *filter(None, [on.slot]), name)
            for on in each
            for name in on.declarable(four, "three_phases" in dossier.rules)
        ]
        sheets = [("Interpolation family", describe(FamilySheet), sheet, needed)]
        sheets += [(ROLES[role], describe(VehicleSheet), data, declared) for role, data in dossier.vehicles.items()]
        return [
            f"{title}: still to fill in: {'; '.join(labels)}."
            for title, tree, data, paths in sheets
            if (labels := [tree.label(path) for path in paths if Node(path, "", "").value(data) is None])
        ]

    def faults(self, dossier: Dossier) -> list[str]:
        found = engine_faults.of(dossier)
        if not found and "interpolation" in dossier.sheet:
            found += [f"Individual vehicles: {text}" for text in interpolation.lacks(dossier)]
        return found

    def warnings(self, dossier: Dossier) -> list[str]:
        is_told = under_r154(dossier) and "fuel" in dossier.sheet.get("engine", {})
        return [*(foreign_fuels(dossier) if is_told else ()), *self._of_the_range(dossier)]

    def _of_the_range(self, dossier: Dossier) -> list[str]:
        declared = [dossier.vehicles.get(role, {}).get("declared", {}).get("co2_g_km") for role in "HL"]
        if None in declared:
            return []
        high, low = (Log().quantity("co2_g_km", value, DECLARED) for value in declared)
        least, most = interpolation_range(Log(), high, low, powertrain_of(dossier.sheet) != "combustion").criteria
        calculated = interpolation.calculated(dossier)
        widened = in_force(WltpEdition).wider_with_vehicle_m_g_km.value if "M" in dossier.vehicles else 0
        found = []
        if not least.met or (most.margin.value + widened < 0 and not calculated):
            found.append(f"The declared values of L and H lie outside the interpolation range ({annex(6, '2.3.2')}).")
        if not calculated and "interpolation" not in dossier.sheet:
            found.append(
                "Until the section “Individual vehicles” is filled in, vehicles built get no values of their own."
            )
        return found

    def family_job(self, dossier: Dossier) -> Job:
        return whole.job(dossier)

    def family_tables(self, dossier: Dossier, family: Outcome) -> list[Block]:
        return [*interpolation.blocks(dossier, family), *family.stage_tables(), *whole.emission_tables(dossier, family)]

    def individual_family(self, dossier: Dossier) -> Job:
        return interpolation.approved(dossier)

    def addendum(self, dossier: Dossier) -> dict[str, list[Block]]:
        return addendum.parts(dossier)

    def earlier_jobs(self, dossier: Dossier, role: str, values: Json) -> dict[str, Job]:
        if (
            list(self.trials(dossier)) != list(dossier.vehicles)
            or fuellings(dossier.sheet)[0].fc_name != "fc_l_100km"
            or "three_phases" in dossier.rules
        ):
            refuse("periods", message="Only four phases on one liquid fuel, with stated factors, can be copied.")
        phases = list(cycle_of(dossier, role).distance_km)
        message = f"Its cycle has the phases {listed(map(cycles.PHASE_LABELS.__getitem__, phases))}."
        problems = [Problem(("periods",), message)] * (set(values.get("periods", ())) != {*phases, "combined"})
        if problems := problems + [absent("emissions")] * ("emissions" not in values):
            raise Refused(problems)
        return {role: Job("wltp/earlier", {**values, "limits": Package.of(dossier).limits(role)})}

    def certified(self, outcomes: Mapping[str, Outcome]) -> dict[str, str]:
        return checking.certified(outcomes)

    def contradictions(self, computed: Mapping[str, Computed], rules: Json, whole: bool) -> list[str]:
        return checking.contradictions(computed, rules, whole)
