"""The ways to extend a WLTP approval: R154, 7.4.1 and 7.4.1.1."""

from approvals.fields import changes, describe
from approvals.regulations.dossier import Dossier
from approvals.regulations.wltp.package import ADDED, compared_energy_ws, cycle_input
from approvals.regulations.wltp.sheets import FamilySheet, VehicleSheet
from calc.derivation import DECLARED, Figure, Log
from calc.wltp.family import NOT_COVERED, covers

GEARING = ("transmission.gear_speeds_kmh", "transmission.final_drive_ratio")
"""The fields that give the n/v ratios, which may differ within a family (R154, 6.3.2.1.2 (d))."""


def tested_roles(dossier: Dossier) -> list[str]:
    """The vehicles whose results are not carried over from the approval."""
    before = [each.source for each in dossier.previous.results.values()] if dossier.previous else []
    before += [each.source for each in dossier.corrected.values() if each]
    fresh = {key.partition(":")[0] for key, each in dossier.results.items() if each.source not in before}
    return [role for role in dossier.vehicles if role in fresh]


def had_only_h(dossier: Dossier) -> bool:
    return dossier.previous is not None and "L" not in dossier.previous.vehicles


def renames_h(dossier: Dossier) -> bool:
    """Whether vehicle L is the vehicle H of the approval."""
    if dossier.previous is None or not had_only_h(dossier) or "L" not in dossier.vehicles:
        return False
    return not changes(describe(VehicleSheet), dossier.previous.vehicles["H"], dossier.vehicles["L"])


def first_line(dossier: Dossier) -> Dossier | None:
    """The grant that first had both L and H. Every later vehicle is judged against the line through those."""
    return next((each for each in dossier.history[:-1] if "L" in each.vehicles), None)


def adds_vehicles(dossier: Dossier) -> bool:
    before = dossier.previous.sheet.get(ADDED) if dossier.previous else None
    return dossier.sheet.get(ADDED) not in (None, before)


def additions(dossier: Dossier) -> list[Dossier]:
    """This amendment and the earlier ones, as far as they added vehicles without a test."""
    return [each for each in dossier.history if adds_vehicles(each)]


def uncovered(dossier: Dossier) -> list[str]:
    """The vehicles added, now or earlier, whose cycle energy demand lies outside what is tested (R154, 7.4.1)."""

    def demand(of: Dossier, role: str) -> Figure:
        return Log().given(role, role, "J", compared_energy_ws(dossier, cycle_input(of, role)), DECLARED)

    found = [
        NOT_COVERED
        if each is dossier
        else f"“{each.sheet[ADDED]['name']}” was added earlier, and these vehicles would no longer cover it."
        for each in additions(dossier)
        if not covers(Log(), demand(each, ADDED), {role: demand(dossier, role) for role in dossier.vehicles}).met
    ]
    return list(dict.fromkeys(found))


def faults(dossier: Dossier, free_sections: frozenset[str], changed: list[str]) -> list[str]:
    if dossier.previous is None:
        return ["Only an extension can add vehicles without a test."] if ADDED in dossier.sheet else []
    fixed = describe(FamilySheet).only(lambda path: path[0] not in free_sections)
    found = [
        f"{change.label} cannot change in an extension: it defines the family (R154, 6.3.2 and 7.4.1)."
        for change in changes(fixed, dossier.previous.sheet, dossier.sheet)
        if change.name not in GEARING
    ]
    found += [
        f"The approval has a vehicle {role}, so its extension needs one too."
        for role in dossier.previous.vehicles
        if role not in dossier.vehicles
    ]
    if had_only_h(dossier) and "H" in changed and not renames_h(dossier):
        found.append("The approval has vehicle H alone, so a new H needs the old one renamed as L (R154, 7.4.1.1 (c)).")
    return found


def route(dossier: Dossier, changed: list[str]) -> str:
    if renames_h(dossier):
        return "The approved vehicle H becomes vehicle L, and a new vehicle H is tested (R154, 7.4.1.1 (c))."
    if had_only_h(dossier) and changed:
        return "A vehicle L is tested, which makes an interpolation family (R154, 7.4.1.1 (b))."
    if had_only_h(dossier) and adds_vehicles(dossier):
        return "Vehicles with a lower cycle energy than H are added, and take its values (R154, 7.4.1.1 (a))."
    if changed:
        return "A changed L or H is tested, and must lie on or below the line through the original two (R154, 7.4.1)."
    return "No test is needed as long as the vehicles stay within the family (R154, 7.1.1 and 7.4.1)."
