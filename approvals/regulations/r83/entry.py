"""The forms and files of one run of the NEDC. R83 and R101 log the same readings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from approvals.fields import Json, Node, describe
from approvals.layout import Paragraph
from approvals.regulations import schedules
from approvals.regulations.common import RAW_READINGS, in_grid
from approvals.regulations.dossier import Dossier, Sampling, Schedule
from approvals.regulations.repeating import result_of
from approvals.regulations.trials import Trial
from calc import _humidity, cycles
from calc.checks import Check
from calc.exemptions import Propulsion
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.r83 import validity
from calc.r83.fuels import BAGS
from calc.r83.hybrid_readings import OvcReadings
from calc.r83.readings import PARTS, R83Readings
from calc.reference_fuels import SPECIFICATIONS
from calc.schema import Path, Problem, Refused, parse


def batch_fuel(fuel: str | None) -> str | None:
    """The fuel, if laboratories can register batches of it."""
    return fuel if any(each.fuel == fuel for each in SPECIFICATIONS.values()) else None


def sampling(needed: Sequence[str], limits: Mapping[str, float], dossier: Dossier | None = None) -> Sampling:
    by_part = [name for name in needed if name != "pm_mg_km"]
    paths, propulsion = {key: ("parts", key) for key in PARTS}, _propulsion(dossier) if dossier else None
    return Sampling(cycles.load("nedc"), PARTS, paths, by_part, limits, "nedc", propulsion=propulsion)


def _propulsion(dossier: Dossier) -> Propulsion | None:
    """With the road load of a usual car, which is near enough to tell whether a pedal can be believed."""
    power, body = (
        dossier.sheet.get("engine", {}).get("rated_power_kw"),
        next(iter(dossier.vehicles.values()))["vehicle"],
    )
    mass = body["reference_mass_kg"]
    return Propulsion(power, mass, (0.1 * mass, 0, 0.04), body["gearbox"] == "manual") if power else None


def schedule() -> Schedule:
    said = Paragraph(text="Every vehicle drives the NEDC. Its gear changes are those of R83, Annex 4a, 6.1.")
    return schedules.of(cycles.load("nedc"), PARTS, summary=[said])


def _asked(path: Path, needed: Sequence[str], form: str, on_gas: bool) -> bool:
    if path[0] == "parts":
        return path[2] not in ("pm_mg_km", "filter") and in_grid(path[2:], needed, form)
    if path[0] in RAW_READINGS:
        return form == "raw" and path[0] == "filter" and "pm_mg_km" in needed
    return path[0] == ("gas_mass_kg" if on_gas else "fuel_density_kg_l") or (
        path[0] == "pm_mg_km" and path[0] in needed
    )


def cycle_form(needed: Sequence[str], form: str, on_gas: bool) -> Node:
    return describe(R83Readings).only(lambda path: _asked(path, needed, form, on_gas))


def ovc_tree(count: int) -> Node:
    titles = [f"Cycle {n}" for n in range(1, count + 1)]
    tree = describe(OvcReadings).with_members("condition_a", titles, "group")
    return tree.mapped(lambda node: replace(node, required=False) if node.path[:1] == ("condition_a",) else node)


def ovc_form(setup: Json, needed: Sequence[str], form: str, on_gas: bool) -> Node:
    repeated = setup.get("option") == "repeated"

    def asked(path: Path) -> bool:
        if path[-1] == "fuel_density_kg_l":
            return len(path) == 1 and not on_gas
        if path[0] == "rows":
            return form == "masses"
        if path[0] == "condition_b":
            return _asked(path[1:], needed, form, on_gas)
        if path[0] != "condition_a":
            return repeated or path[0] != "confirming_charge_ah"
        if setup.get("pure_electric"):
            return path[2] == "distance_km"
        return _asked(path[2:], needed, form, on_gas) or (repeated and path[2] == "reess_charge_ah")

    return ovc_tree(setup.get("most_cycles", 1) if repeated else 1).only(asked)


def ovc_problems(trial: Trial, readings: Json) -> list[Problem]:
    """With cycles that do not end at the minimum state of charge, which only their calculation shows."""
    if found := trial.problems_in_job(readings):
        return found
    try:
        result_of(trial.job(trial.declared(), [], [readings]))
    except Refused as refusal:
        return [Problem(each.path[2:], each.message) for each in refusal.problems if each.path[:1] == ("tests",)]
    return []


def _humidity_checks(readings: Json) -> list[Check]:
    """Annex 4a, 3.1.1, by the ambient readings of each bag."""
    edition = in_force(R83Edition)
    return _humidity.bag_checks(readings, BAGS, edition, edition.type_1_humidity_g_kg)


@dataclass(frozen=True)
class Circumstances:
    """What decides which conditions a test has. `setup` is that of a chargeable hybrid."""

    model: type[validity.R83Conditions]
    particulates: bool
    on_gas: bool
    setup: Json

    @property
    def repeated(self) -> bool:
        return issubclass(self.model, validity.OvcConditions) and self.setup.get("option") == "repeated"

    def form(self) -> Node:
        only = {"filter_change_ug": self.particulates, "petrol_start_s": self.on_gas, "hot_soak_min": self.repeated}
        return describe(self.model).only(lambda path: only.get(str(path[0]), True))

    def checks(self, conditions: Json) -> list[Check]:
        return validity.checks(parse(self.model, conditions), self.particulates, self.on_gas, self.repeated)
