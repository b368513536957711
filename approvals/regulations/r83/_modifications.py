"""The changes of an amendment that no rule of paragraph 7 covers. They are for the authority to decide on (6.1).

A field is covered only if it is named here, so one that is added to the sheets goes to the authority.
"""

from collections.abc import Collection, Iterable

from approvals.fields import Change, changes, describe
from approvals.regulations.dossier import Dossier
from approvals.regulations.r83 import _classes, _gears, extension
from approvals.regulations.r83.evidence import ITEMS
from approvals.regulations.r83.sheets import ROLE, AfterTreatment, TypeSheet, VehicleSheet, section
from approvals.regulations.r83.trials import trials_of

# Names, addresses and remarks; and the comparison for paragraph 7, which is about the changes.
_DESCRIPTIVE = ("general", "certificate", "propulsion.annual_production", "vehicle.vin", "extension")
# A change to one of these opens the campaign that it bears on, or is compared by 7.1.4.
_TESTED = ("engine", "regeneration", "gas", "chargeable", "power_train", "ageing", "idle", "deficiencies", "reagent")
_MASSES = ("vehicle.running_order_kg", "vehicle.reference_mass_kg", "vehicle.max_mass_kg")
_SPEEDS = "vehicle.speeds_at_1000_rpm_kmh"


def masses_and_ratios(dossier: Dossier) -> list[str]:
    """The final drive and the circumference are part of the overall ratios, but only if those show the change."""
    assert dossier.previous
    if _gears.speeds(dossier.previous) == _gears.speeds(dossier):
        return [*_MASSES]
    return [*_MASSES, _SPEEDS, "vehicle.final_drive", "vehicle.circumference"]


def in_words(found: Iterable[Change], covered: Collection[str] = ()) -> list[str]:
    """Those that are not among the `covered` fields and sections."""
    return [
        f"{change.label}: from {change.before or 'nothing'} to {change.after or 'nothing'}."
        for change in found
        if not any(f"{change.name}.".startswith(f"{name}.") for name in covered)
    ]


def left_to_the_authority(points: list[str]) -> str:
    """For an amendment's route."""
    return "\n".join(["No rule covers the following, so it needs the authority's decision (paragraph 6):", *points])


def uncovered(dossier: Dossier, tested: Collection[str]) -> list[str]:
    """`tested` are the keys of the trials that the amendment runs. With ordered tests, the authority has decided."""
    previous = dossier.previous
    if previous is None or dossier.ordered:
        return []
    covered = [*_DESCRIPTIVE, *_TESTED, *masses_and_ratios(dossier)]
    if any(extension.kind_of(key) == "type4" for key in trials_of(dossier)):
        covered.append("setup.tank_l")  # 7.2.1.4
    found = changes(describe(TypeSheet), previous.sheet, dossier.sheet)
    found = [part for change in found for part in _in_detail(change, previous, dossier)]
    found += changes(describe(VehicleSheet), previous.vehicles[ROLE], dossier.vehicles[ROLE])
    points = in_words(found, covered)
    for key, (title, model) in ITEMS.items():
        before, after = previous.evidence.get(key, {}), dossier.evidence.get(key, {})
        points += in_words(changes(describe(model), before, after, title))
    if not is_driven(dossier, tested):
        if _road_load(previous) and _road_load(previous) != _road_load(dossier):
            points.append("The road load or the dynamometer's setting is not that of the approved tests.")
        if _gears.speeds(previous) != _gears.speeds(dossier) and _gears.unknown_use(dossier.original, dossier):
            points.append("A gear was not compared, and the approved package does not say whether the tests used it.")
    return points + _classes.unjudged(dossier, tested)


def is_driven(dossier: Dossier, tested: Collection[str]) -> bool:
    """Whether this application has Type I tests of its own, and does not only work the approved ones out again."""
    keys = [key for key in tested if extension.kind_of(key) == "type1"]
    if keys and extension.only_new_factors(dossier):
        return any(dossier.readings(key) or not trials_of(dossier)[key].taken_over() for key in keys)
    return bool(keys)


def _road_load(dossier: Dossier) -> dict[str, object]:
    kinds = ("road-load", "coast-down", "dynamometer-setting")
    return {each.kind: each.data for each in dossier.worksheets if each.kind in kinds}


def _in_detail(change: Change, previous: Dossier, dossier: Dossier) -> list[Change]:
    """A table's change is only a hash, which is nothing to decide on. 7.3 compares the devices for Type V alone."""
    if change.name != "devices.rows":
        return [change]
    old, new = (section(each.sheet, "devices").get("rows", []) for each in (previous, dossier))
    return [
        each
        for n in range(max(len(old), len(new)))
        for each in changes(
            describe(AfterTreatment),
            old[n] if n < len(old) else {},
            new[n] if n < len(new) else {},
            f"Converter or filter {n + 1}",
        )
    ]
