"""Whether a vehicle may use the result of a Ki family (R154, 6.3.5) or of an ATCT family (Annex B6a, 2)."""

from fractions import Fraction
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import Field

from calc.derivation import DECLARED, Log
from calc.exact import exact, plain
from calc.fuels import IGNITION_LABELS, Ignition
from calc.law import Stated, in_force
from calc.law.gtr15_amendment_6 import Between, WltpEdition
from calc.schema import Model, choice, flag, number
from calc.texts import R154
from calc.verdict import Comparison, Stage, compare
from calc.wltp.atct import WorstCase
from calc.wltp.engine import Powertrain
from calc.wltp.membership import Finding, MembershipResult
from calc.wltp.road_load.findings import reasons
from calc.words import Words


class Features(Model):
    """Each family reads only some of these. Text is compared without regard to case and spacing."""

    fuel: Annotated[Words, Field(title="Fuel type")] | None = None
    combustion: Annotated[Ignition, choice("Combustion process", IGNITION_LABELS)] | None = None
    system_construction: (
        Annotated[
            Words,
            Field(
                title="Construction of the regenerating system",
                description="Enclosure, precious metal, substrate and cell density (R154, 6.3.5).",
            ),
        ]
        | None
    ) = None
    system_principle: Annotated[Words, Field(title="Type and working principle of the regenerating system")] | None = (
        None
    )
    system_volume_l: Annotated[float, number("Volume of the regenerating system", "l", gt=0, le=100)] | None = None
    system_c: (
        Annotated[float, number("System temperature at the second highest reference speed", "°C", ge=0, le=1500)] | None
    ) = None
    test_mass_kg: Annotated[float, number("Test mass", "kg", ge=200, le=10_000)] | None = None
    powertrain: Powertrain | None = None
    strokes: Annotated[Literal[2, 4], Field(title="Strokes", description="Two-stroke or four-stroke.")] | None = None
    cylinders: Annotated[Words, Field(title="Number and arrangement of cylinders")] | None = None
    direct_injection: Annotated[bool, flag("Direct injection")] | None = None
    cooling: (
        Annotated[
            Literal["air", "water", "oil"], choice("Cooling system", {"air": "Air", "water": "Water", "oil": "Oil"})
        ]
        | None
    ) = None
    pressure_charged: Annotated[bool, flag("Pressure charging")] | None = None
    catalyst: (
        Annotated[Words, Field(title="Catalytic converter", description="Its type, such as three-way.")] | None
    ) = None
    particulate_trap: Annotated[bool, flag("Particulate trap")] | None = None
    egr: (
        Annotated[
            Literal["none", "cooled", "uncooled"],
            choice("Exhaust gas recirculation", {"none": "Without", "cooled": "Cooled", "uncooled": "Not cooled"}),
        ]
        | None
    ) = None
    active_heat_storage: Annotated[bool, flag("Active heat storage device")] | None = None
    capacity_cm3: Annotated[float, number("Engine capacity", "cm³", ge=50, le=20_000)] | None = None
    insulation: Annotated[Words, Field(title="Type of the engine compartment's insulation")] | None = None
    insulation_l: Annotated[float, number("Volume of the insulation", "l", ge=0, le=1000)] | None = None
    insulation_kg: Annotated[float, number("Weight of the insulation", "kg", ge=0, le=1000)] | None = None
    enthalpy_kj: Annotated[float, number("Enthalpy of the heat storage", "kJ", gt=0, le=1e6)] | None = None
    heat_release_s: Annotated[float, number("Time for the heat release", "s", gt=0, le=1e5)] | None = None
    cool_down_k: (
        Annotated[
            int,
            number(
                "ΔT_ATCT",
                "K",
                "Coolant less soak area at the end of the soak (R154, Annex B6a, 3.9.3).",
                ge=-50,
                le=100,
            ),
        ]
        | None
    ) = None


class SharingInput(Model):
    family: Annotated[Literal["ki", "atct"], choice("Kind of family", {"ki": "Ki family", "atct": "ATCT family"})]
    reference: Annotated[Features, Field(title="The vehicle that was tested")]
    candidate: Annotated[Features, Field(title="Candidate")]
    worst_case: WorstCase = False
    same_interpolation_family: Annotated[
        bool, flag("The ATCT family is one interpolation family", "Annex B6a, 4.2.")
    ] = False
    insulation_waived: Annotated[
        bool, flag("The tested insulation is accepted as the worst case", "Annex B6a, 2.1.")
    ] = False


# A quantity of the candidate against a factor and an offset on that of the tested vehicle. ">" is strict.
_Bound = tuple[str, Comparison | Literal[">"], float, int]
_ALIKE = "powertrain strokes cylinders direct_injection cooling pressure_charged fuel catalyst particulate_trap egr"


def _between(name: str, shares: Stated[Between]) -> list[_Bound]:
    return [(name, "≥", shares.value.least, 0), (name, "≤", shares.value.most, 0)]


def _criteria(data: SharingInput) -> tuple[list[str], list[_Bound], str]:
    law = in_force(WltpEdition)
    if data.family == "ki":
        bounds, kelvin = _between("system_volume_l", law.ki_volume_share), law.ki_temperature_within_k.value
        bounds += [("system_c", "≥", 1, -kelvin), ("system_c", "≤", 1, kelvin)]
        bounds.append(("test_mass_kg", "≤", 1, law.ki_heavier_by_kg.value))
        return ["fuel", "combustion", "system_construction", "system_principle"], bounds, R154("6.3.5")
    same = [*_ALIKE.split(), "active_heat_storage"]
    bounds = _between("capacity_cm3", law.atct_capacity_share)
    if data.reference.active_heat_storage:
        bounds += _between("enthalpy_kj", law.atct_enthalpy_share)
        bounds += _between("heat_release_s", law.atct_heat_release_share)
    if not (data.worst_case or data.same_interpolation_family):
        bounds.append(("cool_down_k", "≥", 1, -law.atct_cooler_by_k.value))
        if not data.insulation_waived:
            same.append("insulation")
            bounds += [
                (name, ">", law.atct_insulation_above_share.value, 0)
                for name in ("insulation_l", "insulation_kg")
                if getattr(data.reference, name) != 0
            ]
    return same, bounds, R154("Annex B6a, 2.1, 3.3.2 and 3.9.4")


@cache
def _field(name: str) -> dict[str, Any]:
    found: dict[str, Any] = Features.model_json_schema()["properties"][name]["anyOf"][0]
    return found


def _shown(name: str, value: object) -> str:
    words = {"None": "", "True": "Yes", "False": "No"} if value is None or isinstance(value, bool) else {}
    return str((words | _field(name).get("x-labels", {})).get(str(value), value))


def calculate(data: SharingInput) -> MembershipResult:
    log, (same, bounds, clause) = Log(), _criteria(data)
    against = [
        f"{_field(name)['title']}: not given for the {key} vehicle [{clause}]."
        for name in dict.fromkeys([*same, *(bound[0] for bound in bounds)])
        for key in ("reference", "candidate")
        if getattr(getattr(data, key), name) is None
    ]
    findings, criteria = [], []
    for name in same:
        title, (a, b) = (
            _field(name)["title"],
            (_shown(name, getattr(x, name)) for x in (data.reference, data.candidate)),
        )
        state: Literal["same", "different", "not_given"] = (
            "not_given" if not (a and b) else "same" if a.casefold() == b.casefold() else "different"
        )
        findings.append(Finding(name=name, label=title, reference=a, candidate=b, state=state, clause=clause))
        against += [f"{title}: the candidate has “{b}” and the tested vehicle “{a}” [{clause}]."] * (
            state == "different"
        )
    for index, (name, sign, share, offset) in enumerate(bounds, 1):
        title, unit, base, own = (
            _field(name)["title"],
            _field(name)["x-unit"],
            getattr(data.reference, name),
            getattr(data.candidate, name),
        )
        if base is None or own is None:
            continue
        x = log.given(f"reference.{name}", f"{title}, tested vehicle", unit, base, DECLARED)
        y = log.given(f"candidate.{name}", f"{title}, candidate", unit, own, DECLARED)
        rule, key = f"{share} × x {'−' if offset < 0 else '+'} {abs(offset)}", f"bound{index}"
        bound = log.step(key, f"{title}, bound", unit, exact(share) * x + Fraction(offset), rule, clause, x=x)
        if sign == ">":
            label = f"{title}, {plain(100 * exact(share))} % of the tested one"
            criteria.append(compare(log, key, bound, "<", y, "the candidate's", clause, label))
        else:
            criteria.append(compare(log, key, y, sign, bound, rule, clause, title))
    if data.family == "atct" and data.worst_case and data.reference.active_heat_storage:
        against.append(
            f"The worst-case approach is not allowed with an active heat storage device [{R154('Annex B6a, 4.1')}]."
        )
    stages = [Stage(title="Likeness to the tested vehicle", clause=clause, criteria=criteria)]
    against += reasons(log, stages)
    return MembershipResult(
        belongs=not against, reasons=against, findings=findings, stages=stages, derivation=log.steps
    )
