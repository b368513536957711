"""What UN Regulation No. 83 asks before a grant."""

from collections.abc import Iterator
from functools import partial

from approvals.regulations.base import Regulation
from approvals.regulations.dossier import Dossier
from approvals.regulations.r83 import (
    _classes,
    _due_dates,
    _gas_family,
    _modifications,
    _regeneration,
    _road_load,
    deficiencies,
    evidence,
    extension,
)
from approvals.regulations.r83.sheets import ROLE, section, vehicle_of
from approvals.regulations.requirements import Basis, Evidence, Requirement
from calc.r83 import required
from calc.r83.gas import REFERENCE_GASES
from calc.texts import R83

_SHEETS = (Evidence("sheets"),)
_UNLESS_SMALL = "Unless a small volume is approved"
_PETROL = "Petrol, but not a small volume"
_SMALL = "A small volume manufacturer"
_POSITIVE = "Positive ignition, but not a small volume"
# When `evidence.items_for` asks for each item, in words.
_ITEM_APPLIES = {
    "obd_access": "Always",
    "scope": "A reference mass above that of 1.1",
    "california": _SMALL,
    "production": _SMALL,
    "notice": _SMALL,
    "misfire": _POSITIVE,
    "obd_description": _UNLESS_SMALL,
    "indicator": _UNLESS_SMALL,
    "iupr_plan": _UNLESS_SMALL,
    "tampering": _UNLESS_SMALL,
    "obd_family": _UNLESS_SMALL,
    "flex_fuel": "Flex fuel",
    "defeat_device": _UNLESS_SMALL,
    "inlet": _PETROL,
    "filler_cap": _PETROL,
    "roadworthiness": _UNLESS_SMALL,
    "engine_power": _POSITIVE,
    "cold_nox": "A diesel with NOx after-treatment",
    "cold_egr": "A diesel with EGR",
    "gas_parent": "A member of a gas family",
    "no_special_charge": "A chargeable hybrid",
    "smoke": "Compression ignition",
}


def _campaign(kind: str, passage: str, title: str, when: str) -> Requirement:
    return Requirement(
        key=f"r83.{kind}",
        clause=R83(passage),
        title=title,
        basis=Basis.CAMPAIGN,
        when=when,
        campaigns=(kind,),
        evidence=(Evidence("campaign", kind),),
    )


def _assigned(dossier: Dossier) -> bool:
    return vehicle_of(dossier).assigned_deterioration


def _campaigns() -> list[Requirement]:
    """With measured factors, Type I has no verdict before Type V, so the two share a line."""
    type_1, aged = ("type1", "type1_chargeable"), ("type5", "type1", "type1_chargeable")
    return [
        Requirement(
            key="r83.type1",
            clause=R83("5.3.1, 5.3.6.2 and Annexes 4a and 14"),
            title="Type I: exhaust after a cold start, on each fuel, with the assigned deterioration factors",
            basis=Basis.CAMPAIGN,
            applies=_assigned,
            when="Assigned factors, but not a small volume",
            campaigns=type_1,
            evidence=tuple(Evidence("campaign", kind) for kind in type_1),
        ),
        Requirement(
            key="r83.type5",
            clause=R83("5.3.1, 5.3.6 and Annexes 4a, 9 and 14"),
            title="Type V: durability; and Type I, on each fuel, with the measured factors",
            basis=Basis.CAMPAIGN,
            applies=lambda dossier: not _assigned(dossier),
            when="Measured factors, but not a small volume",
            campaigns=aged,
            evidence=tuple(Evidence("campaign", kind) for kind in aged),
        ),
        _campaign(
            "type2",
            "5.3.2, 5.3.7 and Annex 5",
            "Type II: CO at idle, and the data for roadworthiness tests",
            "Positive ignition, on each fuel but hydrogen",
        ),
        _campaign(
            "type3",
            "5.3.3 and Annex 6",
            "Type III: no crankcase gases escape",
            "Positive ignition, but not hydrogen alone or a small volume",
        ),
        _campaign("type4", "5.3.4 and Annex 7", "Type IV: evaporative emissions", _PETROL),
        _campaign("type6", "5.3.5 and Annex 8", "Type VI: CO and hydrocarbons at low temperature", _PETROL),
        _campaign("obd", "4.10, 5.3.8 and Annex 11", "The OBD system's design and demonstration", _UNLESS_SMALL),
        _campaign("reagent", "Appendix 6", "Warning and inducement", "A reagent is used, but not a small volume"),
    ]


def _needs_item(key: str, dossier: Dossier) -> bool:
    return key in evidence.items_for(dossier)


def _item(key: str) -> Requirement:
    title, passage = required.EVIDENCE.get(key, (evidence.ITEMS[key].title, "Annex 2, Addendum, 2.4"))
    return Requirement(
        key=f"r83.{key}",
        clause=R83(passage),
        title=title,
        basis=Basis.REPORT_OR_DECLARATION,
        check=partial(evidence._faults, key),
        applies=partial(_needs_item, key),
        when=_ITEM_APPLIES[key],
        evidence=(Evidence("item", key),),
    )


def _unrecorded_ageing(dossier: Dossier) -> Iterator[str]:
    for key, outcome in dossier.results.items():
        if extension.kind_of(key) == "type5":
            for check in outcome.result.get("checks", []):
                if check["state"] == "not_recorded":
                    yield f"The ageing does not record “{check['label']}”."


def _without_bench_time(dossier: Dossier) -> Iterator[str]:
    if not any(each.kind == "bench-ageing" for each in dossier.worksheets):
        yield "Bench ageing needs its worksheet, which shows that the ageing time was reached."


def _without_consent(dossier: Dossier) -> list[str]:
    return [f"{deficiencies.described(x)}: it needs the authority's consent." for x in deficiencies.unaccepted(dossier)]


def _has_deficiencies(dossier: Dossier) -> bool:
    return bool(deficiencies.stated(dossier))


def _is_amendment(dossier: Dossier) -> bool:
    return dossier.previous is not None


def of(law: Regulation) -> list[Requirement]:
    """Some apply only to what the application tests itself, which `law` works out."""

    def is_aged_here(dossier: Dossier) -> bool:
        return any(extension.kind_of(key) == "type5" for key in law.tested(dossier))

    def is_tested_on_gas(dossier: Dossier) -> bool:
        gas = vehicle_of(dossier).gas
        return gas in REFERENCE_GASES and any(key.startswith(f"{ROLE}:type1:{gas}:") for key in law.tested(dossier))

    def is_driven(dossier: Dossier) -> bool:
        return _modifications.is_driven(dossier, law.tested(dossier))

    return [
        Requirement(
            key="r83.sheets",
            clause=R83("1.1, 2.2, 3.1.1 (d), 3.2, 4.4.3 and 7.1"),
            title="The data sheets are complete, agree with each other, and lie within the scope of the approval",
            basis=Basis.DATA,
            check=law.gaps,
            evidence=_SHEETS,
        ),
        *_campaigns(),
        *_road_load.requirements("r83", is_driven, "Type I is driven for this application"),
        Requirement(
            key="r83.ageing",
            clause=R83("Annex 9, 2 to 6"),
            title="The conditions of the ageing are recorded",
            basis=Basis.RECORD,
            check=_unrecorded_ageing,
            applies=is_aged_here,
            when="Type V is run for this application",
            evidence=(Evidence("campaign", "type5"),),
        ),
        Requirement(
            key="r83.bench_ageing",
            clause=R83("Annex 9, 2.3"),
            title="The bench ageing time is worked out",
            basis=Basis.CALCULATION,
            check=_without_bench_time,
            applies=lambda dossier: dossier.sheet["ageing"]["method"] == "bench" and is_aged_here(dossier),
            when="Type V is run on a bench for this application",
            evidence=(Evidence("worksheet", "bench_ageing"),),
        ),
        Requirement(
            key="r83.ki",
            clause=R83("Annex 13, 3"),
            title="Ki is worked out, and D and d are those of its worksheet",
            basis=Basis.CALCULATION,
            check=_regeneration.faults,
            applies=lambda dossier: vehicle_of(dossier).regenerating and not vehicle_of(dossier).small_volume,
            when="A periodically regenerating system, but not a small volume",
            evidence=(Evidence("worksheet", "ki"),),
        ),
        Requirement(
            key="r83.gas_family",
            clause=R83("Annex 12, 2.3 and 3.2.1"),
            title="The vehicle is a member of its approved parent's gas family",
            basis=Basis.CALCULATION,
            check=_gas_family.membership_faults,
            applies=lambda dossier: _gas_family.is_member(dossier) and is_tested_on_gas(dossier),
            when="Type I is run on one reference gas only",
            evidence=_SHEETS,
        ),
        Requirement(
            key="r83.gas_ratios",
            clause=R83("Annex 12, 3.1.4 and 3.2.6"),
            title="The ratios r are those of the parent's tests",
            basis=Basis.CALCULATION,
            check=_gas_family.ratio_faults,
            applies=lambda dossier: bool(section(dossier.sheet, "gas", "ratios")) and is_tested_on_gas(dossier),
            when="Type I is run on a gas, and the data sheet has ratios",
            evidence=_SHEETS,
        ),
        Requirement(
            key="r83.deficiency_consent",
            clause=R83("Annex 11, 4.1 and 4.2"),
            title="The authority has accepted each OBD deficiency",
            basis=Basis.CONSENT,
            check=_without_consent,
            applies=_has_deficiencies,
            when="The OBD system has deficiencies",
            evidence=(Evidence("requests"),),
        ),
        Requirement(
            key="r83.deficiency_period",
            clause=R83("Annex 11, 4.4 and 4.5"),
            title="No OBD deficiency has fallen due, and none of a first approval is retrospective",
            basis=Basis.DATA,
            check=_due_dates.faults,
            applies=_has_deficiencies,
            when="The OBD system has deficiencies",
            evidence=_SHEETS,
        ),
        *map(_item, evidence.ITEMS),
        Requirement(
            key="r83.class",
            clause=R83("7.1.1.2 and Tables 1, 2 and A11/1"),
            title="Each result that is carried over meets the limits of this vehicle's class",
            basis=Basis.CALCULATION,
            check=lambda dossier: _classes.faults(dossier, law.tested(dossier)),
            applies=lambda dossier: _is_amendment(dossier) and vehicle_of(dossier).category == "N1",
            when="An amendment in category N1",
            evidence=(Evidence("changes"),),
        ),
        Requirement(
            key="r83.modification",
            clause=R83("6.1"),
            title="Changes that paragraph 7 does not cover have no appreciable adverse effect",
            basis=Basis.DECISION,
            check=lambda dossier: _modifications.uncovered(dossier, law.tested(dossier)),
            applies=_is_amendment,
            when="An amendment",
            evidence=(Evidence("changes"),),
        ),
    ]
