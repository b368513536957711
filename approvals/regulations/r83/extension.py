"""Paragraph 7: which results an amendment keeps, and why. It is compared with the vehicle that was tested."""

from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from approvals.fields import Json, changes, describe
from approvals.regulations.dossier import Dossier, Job
from approvals.regulations.r83 import _gears
from approvals.regulations.r83.sheets import ROLE, TypeSheet, VehicleSheet, section, vehicle_of
from approvals.regulations.repeating import result_of
from calc.registry import PROCEDURES
from calc.schema import Refused
from calc.texts import R83, apart

_ENGINE = ("engine", "regeneration", "gas", "chargeable", "power_train")


class Ruling(NamedTuple):
    """`outcome` is `extend`, `retest` or `not_extendable`."""

    outcome: str
    reason: str


def kind_of(key: str) -> str:
    return key.split(":")[1]


def differs(old: Dossier, new: Dossier, *sections: str) -> bool:
    return bool(changes(describe(TypeSheet).only(lambda path: path[0] in sections), old.sheet, new.sheet))


def _another_vehicle(old: Dossier, new: Dossier) -> bool:
    tree = describe(VehicleSheet).only(lambda path: path != ("vehicle", "vin"))
    return bool(changes(tree, old.vehicles[ROLE], new.vehicles[ROLE])) or differs(old, new, *_ENGINE, "devices")


def _tested(dossier: Dossier, key: str) -> Dossier:
    """The package in which the approved result was measured."""
    *earlier, _ = dossier.history
    return next(x for x in earlier if key in x.results and x.results[key].source == earlier[-1].results[key].source)


def _run(procedure: str, data: Json) -> Ruling:
    """Raises `Refused` where the sheets lack a value to compare."""
    result = result_of(Job(procedure, data))
    findings = [x for x in result["findings"] if x["outcome"] == result["outcome"]]
    lines = [
        f"{apart(clause)[0].removeprefix(f'{R83.name}, ')}: {' '.join(each['reason'] for each in same)}"
        for clause, same in groupby(findings, itemgetter("clause"))
    ]
    return Ruling(result["outcome"], "\n".join(lines))


def _lacking(procedure: str, refusal: Refused) -> str:
    said = describe(PROCEDURES[procedure].input_model).explain(refusal.problems[:2])
    return f"The two vehicles cannot be compared. {' '.join(said)}"


def tailpipe(dossier: Dossier) -> Ruling:
    """7.1.5 bars extending an extension, so the first vehicle is the measure.

    Where a later vehicle was tested, its results stand only for vehicles that are near to it too.
    """
    previous, original = dossier.previous, dossier.original
    assert previous
    if not _another_vehicle(previous, dossier):
        return Ruling("extend", "The vehicle is the approved one.")
    rulings = _against(original, dossier)
    for key, tests in (dossier.on_offer or {}).items():
        if kind_of(key) == "type1" and tests:
            last = Dossier(
                tests[-1].sheet, {ROLE: tests[-1].vehicle}, dossier.rules, results={key: previous.results[key]}
            )
            rulings += [Ruling("retest", x.reason) for x in _against(last, dossier) if x.outcome != "extend"]
    engine = describe(TypeSheet).only(lambda path: path[0] in _ENGINE and path[:2] != ("regeneration", "system"))
    if not rulings or changes(engine, previous.sheet, dossier.sheet):
        rulings.append(Ruling("retest", "The engine or its factors have changed, or no Type I result can be kept."))
    return max(rulings, key=lambda each: ("extend", "retest", "not_extendable").index(each.outcome))


def _against(tested: Dossier, dossier: Dossier) -> list[Ruling]:
    """Paragraph 7.1, on each fuel."""
    vehicle, pair, rulings = vehicle_of(dossier), {"approved": tested, "candidate": dossier}, []
    data: Json = {
        **vehicle.model_dump(include={"category", "direct_injection", "preliminary_pn"}),
        **{
            side: {
                "reference_mass_kg": x.vehicles[ROLE]["vehicle"]["reference_mass_kg"],
                "speeds_at_1000_rpm_kmh": _gears.compared(tested, dossier, of=x),
            }
            for side, x in pair.items()
        },
        "ignition": vehicle.ignition,
        "approved_by_extension": False,
        "heavier_category_n": dossier.rules["heavier_category_n"],
    }
    systems = {side: section(x.sheet, "regeneration", "system") for side, x in pair.items()}
    if (answers := section(dossier.sheet, "extension", "regeneration")) and all(systems.values()):
        data |= {side: {**data[side], "regenerating": x} for side, x in systems.items()} | {"same_system": answers}
    elif vehicle.regenerating:
        rulings.append(Ruling("retest", "The data sheets do not compare the two regenerating systems (R83, 7.1.4)."))
    for key in [key for key in tested.results if kind_of(key) == "type1"]:
        own = {"fuel": key.split(":")[2], "emissions": tested.results[key].result["emissions"]}
        try:
            rulings.append(_run("r83/extension", data | own))
        except Refused as refusal:
            rulings.append(Ruling("not_extendable", _lacking("r83/extension", refusal)))
    return rulings


def _aged(dossier: Dossier) -> Json:
    vehicle = vehicle_of(dossier)
    table = {"category": vehicle.category, "reference_mass_kg": vehicle.reference_mass_kg}
    table["permanent_all_wheel_drive"] = dossier.vehicles[ROLE]["vehicle"]["drive_wheels"] == "all"
    stated = section(dossier.vehicles[ROLE], "setup").get("road_load_n")
    return {
        "reference_mass_kg": vehicle.reference_mass_kg,
        "road_load_n": stated or result_of(Job("r83/road-load", table))["force_n"],
        "engine_capacity_cm3": dossier.sheet["engine"]["capacity_cm3"],
    }


def _compared(dossier: Dossier, key: str) -> Ruling:
    """Paragraphs 7.2 to 7.4. A vehicle outside them takes that test itself."""
    kind, pair = kind_of(key), {"approved": _tested(dossier, key), "candidate": dossier}
    procedure = {"type4": "r83/evaporative-extension", "type5": "r83/durability-extension"}.get(
        kind, "r83/obd-extension"
    )
    if not (data := dict(section(dossier.sheet, "extension", kind))):
        return Ruling("retest", "The vehicle has changed, and the data sheet does not compare it with the tested one.")
    if kind == "type4":
        tanks = {f"{side}_tank_l": section(x.vehicles[ROLE], "setup").get("tank_l") for side, x in pair.items()}
        data |= {name: value for name, value in tanks.items() if value}
    if kind == "type5":
        old, new = (section(x.sheet, "devices").get("rows", []) for x in pair.values())
        if len(old) != len(new):
            return Ruling("retest", "The number of converters and filters differs (R83, 7.3.1.3).")
        data |= {side: _aged(x) for side, x in pair.items()}
        data["devices"] = [
            {f"{side}_{name}": x for side, row in zip(pair, rows, strict=True) for name, x in row.items()}
            for rows in zip(old, new, strict=True)
        ]
    try:
        found = _run(procedure, data)
    except Refused as refusal:
        return Ruling("retest", _lacking(procedure, refusal))
    return found if found.outcome == "extend" else Ruling("retest", found.reason)


def _new_factors(dossier: Dossier) -> bool:
    assert dossier.previous
    keys = [key for key in dossier.previous.results if kind_of(key) == "type5"]
    return differs(dossier.previous, dossier, "ageing") or any(ruling(dossier, x).outcome != "extend" for x in keys)


def only_new_factors(dossier: Dossier) -> bool:
    """Whether the approved Type I tests are worked out again with other deterioration factors (5.3.6.3)."""
    if not dossier.previous or dossier.ordered:
        return False
    return _new_factors(dossier) and tailpipe(dossier).outcome == "extend"


def ruling(dossier: Dossier, key: str) -> Ruling:
    """For one trial of an amendment whose sheets are complete."""
    previous, kind = dossier.previous, kind_of(key)
    assert previous
    own = {"type2": "idle", "type5": "ageing", "obd": "deficiencies", "reagent": "reagent"}.get(kind)
    if dossier.ordered:
        return Ruling("retest", "The authority has ordered the tests.")
    if key not in previous.results:
        return Ruling("retest", "The approval has no such result.")
    if own and differs(previous, dossier, own):
        return Ruling("retest", "What the manufacturer states for this test has changed.")
    if kind == "type1" and only_new_factors(dossier):
        return Ruling("retest", "The approved tests are worked out again with the new factors (R83, 5.3.6.3).")
    if kind in ("type1", "type6"):
        return tailpipe(dossier)
    if not _another_vehicle(previous, dossier):
        return Ruling("extend", "The vehicle is the approved one.")
    if kind in ("type4", "type5", "obd"):
        return _compared(dossier, key)
    if differs(previous, dossier, "engine"):
        return Ruling("retest", "The engine has changed.")
    return Ruling("extend", "The engine is the approved one.")
