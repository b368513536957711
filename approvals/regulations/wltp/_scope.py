"""Where complete sheets contradict their own category, or the scope of their level: R154, 1.1 to 1.3."""

from collections.abc import Iterator

from approvals.fields import describe
from approvals.regulations.dossier import Dossier
from approvals.regulations.wltp import _table_a
from approvals.regulations.wltp.package import ROLES
from approvals.regulations.wltp.sheets import FamilySheet
from calc.exact import plain
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import Path


def category(dossier: Dossier) -> str:
    """Without the G of an off-road vehicle, which changes no requirement."""
    return str(dossier.sheet["classification"]["category"]).removesuffix("G")


def faults(dossier: Dossier) -> list[str]:
    return [*_of_the_level(dossier), *_of_the_masses(dossier), *_of_a_mini_vehicle(dossier)]


def _of_the_level(dossier: Dossier) -> Iterator[str]:
    if category(dossier) == "M2" and _table_a.level(dossier) != "1B":
        yield "Category of vehicle: only Level 1B has M2 in its scope (R154, 1.1 to 1.3)."
    if category(dossier) == "N2" and _table_a.level(dossier) != "1A":
        yield "Category of vehicle: only Level 1A has N2 in its scope (R154, 1.1 to 1.3)."


def _of_the_masses(dossier: Dossier) -> Iterator[str]:
    law, kind = in_force(WltpEdition), category(dossier)
    light, heaviest = law.n1_and_m2_up_to_kg.value, law.n2_up_to_kg.value
    for role, data in dossier.vehicles.items():
        mass, field = data["vehicle"]["max_mass_kg"], f"{ROLES[role]}: Maximum mass"
        if kind in ("N1", "M2") and mass > light:
            yield f"{field} must be at most {light} kg in category {kind} (R154, 1.1 and 1.2)."
        if kind == "N2" and not light < mass <= heaviest:
            yield f"{field} must be above {light} kg and at most {heaviest} kg in category N2 (R154, 1.1)."


def mini_criteria(dossier: Dossier) -> list[tuple[str, float | None, float]]:
    """Each criterion of Table 1B, note 3: its field's label, the value stated, and the most that it may be."""
    most = in_force(WltpEdition).mini_vehicle.value
    bounds: dict[Path, float] = {
        ("body", "seats"): most.seats,
        ("classification", "length_m"): most.length_m,
        ("classification", "width_m"): most.width_m,
        ("classification", "height_m"): most.height_m,
        ("classification", "payload_kg"): most.payload_kg,
    }
    if _table_a.has_engine(dossier):
        bounds["engine", "capacity_cm3"] = most.capacity_cm3
    tree = describe(FamilySheet)
    return [(tree.label(path), dossier.sheet[str(path[0])].get(path[1]), bound) for path, bound in bounds.items()]


def is_mini(dossier: Dossier) -> bool:
    return bool(dossier.sheet["classification"].get("mini"))


def _of_a_mini_vehicle(dossier: Dossier) -> Iterator[str]:
    if not is_mini(dossier):
        return
    if category(dossier) != "N1":
        yield "Only a vehicle of category N1 is a mini vehicle."
    for label, value, most in mini_criteria(dossier):
        if value is not None and value > most:
            yield f"{label} is {plain(value)}, but a mini vehicle has at most {plain(most)} (R154, Table 1B, note 3)."
