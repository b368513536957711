"""What may change in an approved two-wheeler, and what its authority has to decide on (Annex 3, 3.1 and 4.1)."""

from dataclasses import replace

from approvals.fields import changes, describe
from approvals.regulations.dossier import Dossier
from approvals.regulations.gtr2.sheets import ROLE, Package, TypeSheet, VehicleSheet
from calc.exact import exact
from calc.law import in_force
from calc.law.gtr2_amendment_4 import Gtr2Edition

# Each is a section or a field of the data sheets. A field that is in neither list goes to the authority.
_DESCRIPTIVE = (
    "general",
    "description.lubricant",
    "description.drawings",
    "information.vehicle",
    "information.units",
    "information.production",
    "information.manufacturer",
    "information.construction.item_1_1",
    "information.construction.item_1_2",
    "information.lubrication.item_3_2_11_7",
    "vehicle.vin",
)
_UNDER_A_RULE = (
    # These cannot change.
    "engine",
    "evaporative",
    "declared",
    # Annex 4, Appendix 8
    "propulsion_family",
    # Annex 3, 4.1 (a) to (f)
    "vehicle.unladen_mass_kg",
    "vehicle.max_mass_kg",
    "vehicle.bodywork",
    "vehicle.overall_gear_ratios",
    "gearshift.ndv",
    "vehicle.equipment",
    "vehicle.top_gear_rpm_per_kmh",
)


def under_no_rule(dossier: Dossier) -> list[str]:
    """Annex 3, 3.1: each changed field that could bear on emissions, and that no rule judges."""
    if (previous := dossier.previous) is None:
        return []
    # Type II is run again with new particulars, but not if they are taken away.
    settled = (*_DESCRIPTIVE, *_UNDER_A_RULE, *(["type2"] if dossier.sheet.get("type2") else []))
    changed = changes(describe(TypeSheet), previous.sheet, dossier.sheet)
    changed += changes(describe(VehicleSheet), previous.vehicles[ROLE], dossier.vehicles[ROLE])
    return [
        f"{each.label} changes from “{each.before or 'nothing'}” to “{each.after or 'nothing'}”."
        for each in changed
        if not any(f"{each.name}.".startswith(f"{name}.") for name in settled)
    ]


def beyond_an_extension(dossier: Dossier) -> list[str]:
    """Annex 3, 4.1 lists what may differ in an extension."""
    if dossier.previous is None:
        return []
    original = dossier.original
    engine = describe(TypeSheet).only(lambda path: path[0] == "engine")
    declared = describe(VehicleSheet).only(lambda path: path[0] == "declared")
    other_engine = changes(engine, original.sheet, dossier.sheet)
    fixed = other_engine + changes(declared, original.vehicles[ROLE], dossier.vehicles[ROLE])
    found = [f"{change.label} cannot change in an extension (Annex 3, 4.1)." for change in fixed]
    if other_engine:
        found.append("A vehicle with another engine may be added as a member, under “Propulsion unit family” (5.3).")
    before, after = Package.of(replace(original, rules=dossier.rules)), Package.of(dossier)
    if after.terms != before.terms:
        found.append("The evaporative norm sets the limits, and so cannot change in an extension.")
    if after.vehicle_class != before.vehicle_class:
        found.append(f"The vehicle would leave class {before.vehicle_class.name}, and so needs a new approval.")
    allowed = in_force(Gtr2Edition).extension_top_gear_pct
    change = exact(after.vehicle.top_gear_rpm_per_kmh) / exact(before.vehicle.top_gear_rpm_per_kmh) - 1
    if 100 * abs(change) > exact(allowed.value):
        excess = f"more than {allowed.value} % ({allowed.passage})"
        found.append(f"The engine speed in the highest gear differs by {excess}.")
    return found
