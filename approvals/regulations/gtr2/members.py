"""The further vehicles to which an approval extends as members of its family (5.3, and Annex 4, Appendix 8)."""

import re
from collections import Counter

from approvals.fields import Json, changes, describe
from approvals.layout import Block, Row, Table, words
from approvals.regulations.dossier import Dossier, Job
from approvals.regulations.gtr2.member_sheets import Member
from approvals.regulations.gtr2.outline import reference_mass, vehicle_of
from approvals.regulations.gtr2.sheets import Package
from approvals.regulations.repeating import result_of
from calc.exact import exact, plain
from calc.fuels import FUEL_LABELS, IGNITION_LABELS
from calc.gtr2.characteristics import Characteristics
from calc.gtr2.classes import classify
from calc.gtr2.membership import MembershipInput
from calc.schema import Refused, parse

# Each is a criterion of the parent too, and the member states it only if it differs.
_OF_A_DEVICE = ("catalyst_volume_cm3", "precious_metal_g", "filter_volume_cm3", "egr_rate_pct")


def _section(dossier: Dossier | None) -> Json:
    return dict(dossier.sheet.get("propulsion_family", {})) if dossier else {}


def _members(dossier: Dossier | None) -> list[Member]:
    return [parse(Member, each) for each in _section(dossier).get("members", ())]


def to_judge(dossier: Dossier) -> list[Member]:
    """Those that are not approved yet, or all of them if the parent's criteria have changed."""
    same_parent = _section(dossier.previous).get("parent") == _section(dossier).get("parent")
    approved = _members(dossier.previous) if same_parent else []
    return [each for each in _members(dossier) if each not in approved]


def faults(dossier: Dossier) -> list[str]:
    """Why a member does not belong to the family."""
    if not (members := to_judge(dossier)):
        return []
    typed, known = _section(dossier)["parent"], _on_the_sheets(dossier.original)
    found = [
        f"Parent vehicle: {each.label} is {each.before}, but the data sheets of the first grant give {each.after}."
        for each in changes(describe(Characteristics), typed, typed | known)
        if each.before
    ]
    names = Counter(each.name for each in _members(dossier))
    found += [f"Several members are named “{name}”." for name, count in names.items() if count > 1]
    return found + [f"Member “{each.name}”: {text}" for each in members for text in _reasons(typed | known, each)]


def to_decide(dossier: Dossier) -> list[str]:
    """Appendix 8, 1.1: the authority must be satisfied with the choice of the parent."""
    before = _section(dossier.previous).get("parent")
    changed = changes(describe(Characteristics), before, _section(dossier)["parent"]) if before else []
    found = [f"Parent vehicle: {x.label} changes from “{x.before}” to “{x.after}”." for x in changed]
    vin = vehicle_of(dossier.original)["vin"]
    return found + [f"Test vehicle {vin} is to represent the member {_stated(each)}." for each in to_judge(dossier)]


def _stated(member: Member) -> str:
    data = member.as_json()
    given = [leaf for leaf in describe(Member).children if leaf.name != "name" and leaf.name in data]
    return f"“{member.name}” ({', '.join(f'{leaf.title}: {leaf.text(data[leaf.name])}' for leaf in given)})"


def _numbers(text: str) -> list[float] | None:
    """Such as "15.66; 11.01", or the two ends "26.4 to 8.3". Anything else is not read."""
    parts = re.split(r"\s*;\s*|\s+to\s+", text)
    is_numbers = all(re.fullmatch(r"[0-9]{1,4}(\.[0-9]+)?", each) for each in parts)
    return [float(each) for each in parts] if is_numbers else None


def _on_the_sheets(tested: Dossier) -> Json:
    package = Package.of(tested)
    engine, ratios = package.sheet.engine, _numbers(package.vehicle.overall_gear_ratios)
    return {
        "category": "Two-wheeled vehicle",
        "sub_category": f"Class {package.vehicle_class.name}",
        **reference_mass(tested),
        **({"gear_ratios": ratios} if ratios else {}),
        "capacity_cm3": engine.capacity_cm3,
        "fuel": FUEL_LABELS[engine.fuel],
        "combustion_cycle": f"{IGNITION_LABELS[package.ignition]}, {engine.working_cycle.replace('_', '-')}",
    }


def _class_of(member: Member) -> str:
    return classify(member.capacity_cm3, member.max_speed_kmh).name


def _reasons(parent: Json, member: Member) -> list[str]:
    if not member.otherwise_identical:
        return ["A criterion without a tolerance is not identical to the parent's."]
    own: Json = {name: value for name, value in member.as_json().items() if name in _OF_A_DEVICE}
    for criterion, label, text in (
        ("gear_ratios", "Overall gear ratios", member.overall_gear_ratios),
        ("precious_metal_ratio", "Precious metal ratio", member.precious_metal_ratio),
    ):
        if text and _numbers(text) is None:
            return [f"{label}: give numbers with a decimal point, and semicolons between."]
        if text:
            own[criterion] = _numbers(text)
    if lacking := [Characteristics.model_fields[name].title for name in own if name not in parent]:
        return [f"{label}: not given for the parent." for label in lacking]
    candidate = parent | own
    candidate["sub_category"] = f"Class {_class_of(member)}"
    candidate["reference_mass_kg"] = float(exact(member.unladen_mass_kg) + 75)
    candidate["capacity_cm3"] = member.capacity_cm3
    try:
        return list(result_of(Job("gtr2/membership", {"parent": parent, "candidate": candidate}))["reasons"])
    except Refused as refusal:
        return describe(MembershipInput).explain(refusal.problems)


def blocks(dossier: Dossier) -> list[Block]:
    """For the certificate."""
    rows = [
        Row(
            label=each.name,
            cells=[
                words(each.engine_code),
                *(words(plain(x)) for x in (each.capacity_cm3, each.max_speed_kmh, each.unladen_mass_kg)),
                words(each.overall_gear_ratios or vehicle_of(dossier.original)["overall_gear_ratios"]),
            ],
        )
        for each in _members(dossier)
    ]
    columns = ["Member", "Engine", "Capacity (cm³)", "Maximum speed (km/h)", "Unladen mass (kg)", "Overall gear ratios"]
    note = "The approval extends to these vehicles without a test (5.3, and Annex 4, Appendix 8)."
    return [Table(title="Members of the propulsion unit family", columns=columns, rows=rows, note=note)] if rows else []
