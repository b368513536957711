"""A member of a gas family against its parent, and the ratios r that it takes from there: Annex 12."""

from collections.abc import Iterator

from approvals.fields import Json, describe
from approvals.regulations.dossier import Dossier, Job
from approvals.regulations.r83.sheets import ROLE, section, vehicle_of
from approvals.regulations.repeating import result_of
from calc.exact import fixed
from calc.quantities import label_of
from calc.r83 import limits
from calc.r83.gas import REFERENCE_GASES, Ratios
from calc.r83.gas_family import GasFamilyInput
from calc.schema import Refused


def is_member(dossier: Dossier) -> bool:
    return bool(section(dossier.sheet, "propulsion").get("member_tested_on"))


def _numbers(dossier: Dossier) -> list[str]:
    gas = section(dossier.sheet, "gas")
    return [gas[name] for name in ("parent_approval", "second_parent_approval") if name in gas]


def _parent(dossier: Dossier, number: str) -> Dossier | None:
    """A parent runs on the same gas, and was tested on both of its reference fuels (3.1.2)."""
    found = dossier.sibling(number)
    keys = _keys(dossier)
    return found if found and keys and all(key in found.results for key in keys) else None


def _keys(dossier: Dossier) -> list[str]:
    gas = section(dossier.sheet, "propulsion").get("gas", "")
    return [f"{ROLE}:type1:{gas}:{each}" for each in REFERENCE_GASES.get(gas, ())]


def _measured(parent: Dossier) -> Json | None:
    """By 3.1.4 and 3.2.6. A copied approval has no single results, and a chargeable hybrid has two kinds."""
    results = [parent.results[key].result for key in _keys(parent) if key in parent.results]
    if len(results) != 2 or not all(x["outcome"] == "complete" and x["tests_used"] for x in results):
        return None
    if "condition_a" in results[0]:
        return None
    first, second = (x["measured"][: x["tests_used"]] for x in results)
    try:
        return dict(result_of(Job("r83/gas-ratio", {"first": first, "second": second}))["ratios"])
    except Refused:
        return None


def _at_the_source(dossier: Dossier) -> Json | None:
    """A parent's own ratios, or those of a member's parent."""
    if not is_member(dossier):
        return _measured(dossier)
    number = section(dossier.sheet, "gas").get("parent_approval")
    parent = _parent(dossier, number) if number else None
    if parent is None:
        return None
    return _measured(parent) or section(parent.sheet, "gas", "ratios") or None


def ratios(dossier: Dossier) -> Json:
    """Those that are applied and printed. Typed ones must be those at their source, which `ratio_faults` holds."""
    return section(dossier.sheet, "gas", "ratios") or _at_the_source(dossier) or {}


def ratio_faults(dossier: Dossier) -> Iterator[str]:
    """They are compared as the communication prints them."""
    typed, source = section(dossier.sheet, "gas", "ratios"), _at_the_source(dossier)
    if not (typed and source):
        return
    for name in Ratios.model_fields:
        stated, due = fixed(typed[name], 4), fixed(source[name], 4)
        if stated != due:
            yield f"Gas fuel: r for {label_of(name)} is typed as {stated}, but the parent's tests give {due}."


def membership_faults(dossier: Dossier) -> list[str]:
    """2.3 and 3.2.1."""
    gas = section(dossier.sheet, "gas")
    if "parent_approval" not in gas:
        return ["Gas fuel: a member of a gas family needs the approval number of its parent."]
    parents = []
    for number in _numbers(dossier):
        parent = _parent(dossier, number)
        if parent is None:
            return [f"Gas fuel: {number} is no approval of this manufacturer here on both reference fuels of this gas."]
        parents.append(parent)
    if _at_the_source(dossier) is None:
        return ["Gas fuel: the parent's approval gives no ratios r. Test this vehicle on both reference fuels."]
    if "member" not in gas:
        return ["Gas fuel: answer the comparison with the parent."]
    return _compared(dossier, parents, gas["member"])


def _gas_limits(dossier: Dossier) -> dict[str, float]:
    vehicle = vehicle_of(dossier)
    return limits.applicable(vehicle.category, vehicle.reference_mass_kg, "positive", False, vehicle.gas)


def _compared(dossier: Dossier, parents: list[Dossier], answers: Json) -> list[str]:
    data = {
        **{name: value for name, value in answers.items() if name in GasFamilyInput.model_fields},
        "parent_power_kw": [x.sheet["engine"]["rated_power_kw"] / answers.get("parent_cylinders", 1) for x in parents],
        "power_kw": dossier.sheet["engine"]["rated_power_kw"] / answers.get("cylinders", 1),
        "same_manufacturer": True,  # `Dossier.sibling` finds no other's approval.
        "same_limits": all(_gas_limits(each) == _gas_limits(dossier) for each in parents),
    }
    try:
        result = result_of(Job("r83/gas-family", data))
    except Refused as refusal:
        return describe(GasFamilyInput).explain(refusal.problems)
    return [] if result["member"] else [f"The vehicle is no member of the gas family. {x}" for x in result["reasons"]]
