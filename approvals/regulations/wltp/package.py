"""A complete WLTP dossier, typed, and the inputs of the calculations that follow from it."""

from dataclasses import dataclass, replace
from typing import Self

from approvals.fields import Json
from approvals.regulations.dossier import Dossier, Job
from approvals.regulations.repeating import result_of
from approvals.regulations.wltp.rules import WltpRules, without_particulates
from approvals.regulations.wltp.sheets import Engine, FamilySheet, VehicleSheet, powertrain_of
from calc.adjustments import DeteriorationFactors
from calc.cycles import Cycle
from calc.fuels import ignition_of
from calc.schema import parse
from calc.wltp import cycle
from calc.wltp.gas import REFERENCE_GASES
from calc.wltp.regions import Group

ADDED = "added"
ROLES = {"H": "Vehicle H", "L": "Vehicle L", "M": "Vehicle M"}


def cycle_input(dossier: Dossier, role: str) -> Json:
    """As far as the sheets are filled in. `ADDED` stands for the vehicle that an extension adds without a test."""
    sheet = dossier.sheet[ADDED] if role == ADDED else dossier.vehicles[role]
    known = {
        **dossier.sheet.get("engine", {}),
        **(sheet if role == ADDED else sheet.get("vehicle", {})),
        **sheet.get("road_load", {}),
        **{name: value for name, value in dossier.rules.items() if (name, value) != ("phases", 4)},
    }
    if powertrain_of(dossier.sheet) != "combustion":
        known = {name: value for name, value in known.items() if name != "rated_power_kw"} | {"electrified": True}
    if powertrain_of(dossier.sheet) == "pev":
        known |= _of_pure_electric(dossier.sheet.get("electric_drive", {}), dossier.rules["phases"])
    return {name: known[name] for name in cycle.CycleInput.model_fields if name in known}


def _of_pure_electric(drive: Json, phases: int) -> Json:
    """With three phases its power decides its class (R154, Annex B1, 2.3.2). Downscaling is always a choice."""
    downscaled, power = drive.get("downscaled", False), drive.get("system_power_kw", drive.get("max_power_kw"))
    terms = {"electrified": phases == 4, "rated_power_kw": power, "downscaling": downscaled}
    return terms if phases == 3 or downscaled else {}


def cycle_of(dossier: Dossier, role: str) -> cycle.CycleResult:
    """Without its derivation."""
    return cycle.CycleResult.model_validate(
        {**result_of(Job("wltp/cycle", cycle_input(dossier, role))), "derivation": []}
    )


def driven_cycle(dossier: Dossier, role: str) -> Cycle:
    """Downscaled or capped, where the vehicle's is."""
    found = cycle_of(dossier, role)
    return cycle.driven(
        cycle.applicable(found.cycle, found.downscale_factor, found.capped_speed_kmh), dossier.rules["phases"]
    )


def compared_energy_ws(dossier: Dossier, vehicle: Json) -> float:
    """Of a `cycle_input`, on the cycle of vehicle H: a family's demands are those of one (Annex 7, 3.2.3.2.3)."""
    load = (vehicle[name] for name in ("f0", "f1", "f2", "test_mass_kg"))
    return cycle.energy_demand_ws(driven_cycle(dossier, "H"), *load)


@dataclass(frozen=True)
class Package:
    sheet: FamilySheet
    vehicles: dict[str, VehicleSheet]
    rules: WltpRules

    @classmethod
    def of(cls, dossier: Dossier) -> Self:
        vehicles = {role: parse(VehicleSheet, data) for role, data in dossier.vehicles.items()}
        return cls(parse(FamilySheet, dossier.sheet), vehicles, parse(WltpRules, dossier.rules))

    @property
    def engine(self) -> Engine:
        assert self.sheet.engine
        return self.sheet.engine

    def weighing(self, **masses: float) -> Self:
        """With these masses in place of vehicle H's, for the limits of a vehicle that was not tested."""
        high = self.vehicles["H"]
        other = high.model_copy(update={"vehicle": high.vehicle.model_copy(update=masses)})
        return replace(self, vehicles={"H": other})

    def _group(self, role: str) -> Group:
        assert self.rules.three_phases
        kind, mass = self.sheet.classification, self.vehicles[role].vehicle.max_mass_kg
        return self.rules.three_phases.group(kind.category, mass, mini=kind.mini)

    def limits(self, role: str, fuel: str | None = None, phases: int | None = None) -> dict[str, float]:
        """On the first fuel and over the phases driven, unless others are given. There are none without an engine."""
        if (engine := self.sheet.engine) is None:
            return {}
        fuel, tables = fuel or engine.fuel, self.rules.three_phases
        if tables and (phases or self.rules.phases) == 3:
            found = tables.limits_for(self._group(role), fuel, direct_injection=engine.direct_injection)
        else:
            category, mass = self.sheet.classification.category, self.vehicles[role].vehicle.mass_in_running_order_kg
            found = self.rules.limits(category, mass, ignition_of(fuel), engine.direct_injection)
        if engine.fuel in REFERENCE_GASES and self.rules.phases == 4:  # Mono-fuel gas: R154, Table A, note 5.
            found = without_particulates(found)
        return {name: limit for name, limit in found.items() if fuel != "hydrogen" or name == "nox_mg_km"}

    def deterioration(self, role: str, fuel: str, phases: int | None = None) -> DeteriorationFactors | None:
        """None where the text assigns none."""
        durability, tables = self.sheet.durability, self.rules.three_phases
        assert durability
        if tables and (phases or self.rules.phases) == 3:
            own = (durability.three_phases or durability).factors
            return own or tables.deterioration_for(self._group(role), fuel)
        if durability.factors:
            return durability.factors
        return durability.applied if ignition_of(fuel) == "positive" else None
