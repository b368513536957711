"""Whether vehicle types form one in-service family (R83, 9.2.4)."""

from typing import Annotated, Literal

from pydantic import Field

from calc.checks import Check, checked
from calc.conformity.result import unmet
from calc.derivation import DECLARED, Derived, Log, numbered
from calc.exact import exact
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.schema import Model, choice, flag, number
from calc.texts import R83
from calc.verdict import listed
from calc.words import Words

Fuel = Literal["petrol", "diesel", "ng", "lpg", "hydrogen", "ethanol"]
_FUELS = {
    "petrol": "Petrol",
    "diesel": "Diesel",
    "ng": "Natural gas or biomethane",
    "lpg": "LPG",
    "hydrogen": "Hydrogen",
    "ethanol": "Ethanol",
}
_PROCESSES = {"two_stroke": "Two-stroke", "four_stroke": "Four-stroke", "rotary": "Rotary"}
_BLOCKS = {"in_line": "In-line", "v": "V", "radial": "Radial", "opposed": "Horizontally opposed", "other": "Other"}
_COOLING = {"air": "Air", "water": "Water", "oil": "Oil"}
_EGR = {"none": "None", "cooled": "Cooled", "uncooled": "Not cooled"}
_WORDS = _PROCESSES | _BLOCKS | _COOLING | _EGR


class VehicleType(Model):
    name: Annotated[Words, Field(title="Vehicle type")]
    process: Annotated[Literal["two_stroke", "four_stroke", "rotary"], choice("Combustion process", _PROCESSES)]
    cylinders: Annotated[int, number("Number of cylinders", ge=1, le=24)]
    block: Annotated[Literal["in_line", "v", "radial", "opposed", "other"], choice("Cylinder block", _BLOCKS)]
    fuelling: Annotated[Words, Field(title="Method of fuelling", description="Such as direct injection.")]
    cooling: Annotated[Literal["air", "water", "oil"], choice("Cooling system", _COOLING)]
    pressure_charged: Annotated[bool, flag("Pressure charged")]
    fuel: Annotated[Fuel, choice("Fuel", _FUELS)]
    second_fuel: Annotated[Fuel, choice("Second fuel of a bi-fuel vehicle", _FUELS)] | None = None
    catalyst: Annotated[Words, Field(title="Type of catalytic converter", description="Such as three-way, or SCR.")]
    particulate_trap: Annotated[bool, flag("Particulate trap")]
    egr: Annotated[Literal["none", "cooled", "uncooled"], choice("Exhaust gas recirculation", _EGR)]
    capacity_cm3: Annotated[float, number("Engine capacity", "cm³", ge=50, le=20_000)]


class FamilyInput(Model):
    types: Annotated[list[VehicleType], Field(title="Vehicle types", min_length=1, max_length=200)]


class FamilyResult(Derived):
    one_family: bool
    reasons: list[str]
    checks: list[Check]


# Each with its item of 9.2.4.
_COMMON = {
    "process": 1,
    "cylinders": 2,
    "block": 3,
    "fuelling": 4,
    "cooling": 5,
    "pressure_charged": 6,
    "catalyst": 8,
    "particulate_trap": 9,
    "egr": 10,
}


def calculate(data: FamilyInput) -> FamilyResult:
    log, edition = Log(), in_force(R83Edition)
    share, clause = (
        edition.in_service_least_capacity_share.value,
        edition.clause(edition.in_service_least_capacity_share),
    )
    capacities = [
        log.given(f"type{index}.capacity_cm3", f"{each.name}: engine capacity", "cm³", each.capacity_cm3, DECLARED)
        for index, each in enumerate(data.types, 1)
    ]
    least, formula = max(capacities) * exact(share), f"{share} × largest Vi"
    log.step("least_capacity", "Least capacity", "cm³", least, formula, clause, **numbered("V", capacities))
    fuels = [{each.fuel, each.second_fuel or each.fuel} for each in data.types]
    checks = [_common(data.types, name, R83(f"9.2.4.{item}")) for name, item in _COMMON.items()]
    checks.append(
        Check(
            label="Fuel",
            value=listed(" or ".join(sorted(_FUELS[fuel] for fuel in own)) for own in fuels),
            limit="one fuel common to all types",
            clause=R83("9.2.4.7"),
            state="met" if set.intersection(*fuels) else "not_met",
        )
    )
    checks += [checked(f"{each.name}: capacity", each.capacity_cm3, "cm³", clause, float(least)) for each in data.types]
    reasons = unmet(checks)
    return FamilyResult(one_family=not reasons, reasons=reasons, checks=checks, derivation=log.steps)


def _common(types: list[VehicleType], name: str, clause: str) -> Check:
    values = [getattr(each, name) for each in types]
    words = [("No", "Yes")[each] if isinstance(each, bool) else _WORDS.get(each, str(each)) for each in values]
    same = len({word.casefold() for word in words}) == 1
    return Check(
        label=VehicleType.model_fields[name].title or name,
        value=words[0] if same else listed(f"{word} ({each.name})" for word, each in zip(words, types, strict=True)),
        limit="the same for all types",
        clause=clause,
        state="met" if same else "not_met",
    )
