"""The tests and the evidence that an approval needs: Table A, and paragraphs 3, 4 and 5."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc._stated import Current
from calc.fuels import FUEL_LABELS, Ignition, ignition_of
from calc.law import Clause, in_force
from calc.law.r83_07 import R83Edition
from calc.r83 import limits
from calc.r83.gas import GAS_LABELS, REFERENCE_GASES, ReferenceGas
from calc.schema import Model, Problem, absent, choice, flag, number, report
from calc.texts import R83

Kind = Literal["type_1", "type_2", "type_3", "type_4", "type_5", "type_6", "obd", "ki"]
_FUELS = {**FUEL_LABELS, "hydrogen": "Hydrogen"}
_HYBRIDS = {"none": "Not a hybrid", "novc": "Not chargeable from outside", "ovc": "Chargeable from outside"}
EMERGENCY_PETROL_L = R83Edition.emergency_petrol_up_to_l.value
_EMERGENCY = "With at most 15 l, the vehicle is tested on gas alone. R83, 5.3.1.2.1.2."
_MEMBER = "A member needs one gas only, and its parent's ratios r. Else leave this empty. R83, Annex 12, 3.2."
_TESTS: dict[Kind, tuple[str, str]] = {
    "type_1": ("Type I, exhaust after a cold start", "5.3.1"),
    "type_2": ("Type II, idling", "5.3.2 and 5.3.7"),
    "type_3": ("Type III, crankcase gases", "5.3.3"),
    "type_4": ("Type IV, evaporation", "5.3.4"),
    "type_5": ("Type V, durability", "5.3.6"),
    "type_6": ("Type VI, low temperature", "5.3.5"),
    "obd": ("On-board diagnostics", "5.3.8"),
    "ki": ("Regeneration factors Ki", "5.3.1.4; Annex 13"),
}


def _evidence() -> dict[str, tuple[str, str]]:
    edition = in_force(R83Edition)
    scope, small_volume = edition.scope_up_to_kg, edition.small_volume_below
    warm_up_s = edition.cold_diesel_warm_up_s.value[1]
    return {
        "information_document": ("Information document", "3.2; Annex 1"),
        "obd_access": ("Access to OBD information", "Annex 11, 5"),
        "scope": (f"Approval of a vehicle of at most {scope.value:,} kg to extend from", scope.passage),
        "california": ("Approval under the California Code of Regulations, latest model year", "5"),
        "production": (
            f"World-wide production of fewer than {small_volume.value:,} vehicles a year",
            small_volume.passage,
        ),
        "notice": ("Notice of the circumstances to the other authorities", "5"),
        "misfire": ("Declared percentage of misfires", "3.1.1 (a)"),
        "obd_description": ("Description of the OBD system and what it monitors", "3.1.1 (b)"),
        "indicator": ("Description of the malfunction indicator", "3.1.1 (c)"),
        "iupr_certificate": ("Certificate of in-use performance", "3.1.1 (d); Annex 2, Appendix 2"),
        "iupr_plan": ("Plan for the numerators and denominators of the monitors", "3.1.1 (e)"),
        "tampering": ("Protection of the emission control computer", "3.1.1 (f) and 5.1.5"),
        "obd_family": ("Particulars of the OBD family, if there is one", "3.1.1 (g)"),
        "flex_fuel": ("Adaptation to any mixture of the two fuels", "4.9"),
        "defeat_device": ("No defeat device", "5.1.2.1"),
        "inlet": ("Restricted tank inlet, or its exemption", "5.1.3"),
        "filler_cap": ("Provision against a missing filler cap", "5.1.4"),
        "roadworthiness": ("The vehicle can be inspected for roadworthiness", "5.1.6"),
        "engine_power": ("Engine power test", "5.2.1 and 5.2.2"),
        "cold_nox": (f"NOx after-treatment works within {warm_up_s} s of a start at −7 °C", "5.3.5.1"),
        "cold_egr": ("EGR strategy at low temperature, and its effect on emissions", "5.3.5.1"),
        "reagent": ("Requirements for vehicles that use a reagent", "Appendix 6"),
        "gas_parent": ("The parent's approval and its ratios r", "Annex 12, 3.2"),
        "no_special_charge": ("No special charge during the test", "Annex 14, 3.1.2.4"),
    }


EVIDENCE = Current(_evidence)


class R83Vehicle(Model):
    category: limits.Category
    reference_mass_kg: limits.ReferenceMass
    direct_injection: limits.DirectInjection
    preliminary_pn: limits.PreliminaryPn = False
    liquid_fuel: (
        Annotated[Literal["petrol_e5", "petrol_e10", "diesel_b5", "diesel_b7"], choice("Petrol or diesel", _FUELS)]
        | None
    ) = None
    gas: Annotated[Literal["lpg", "ng", "hydrogen"], choice("Gas", _FUELS)] | None = None
    flex_fuel: Annotated[bool, flag("Flex fuel", "Ethanol with petrol, or biodiesel with diesel.")] = False
    emergency_petrol_l: (
        Annotated[float, number("Petrol tank, if only for starting or emergencies", "l", _EMERGENCY, gt=0, le=1000)]
        | None
    ) = None
    member_tested_on: (
        Annotated[ReferenceGas, Field(title="Member of a gas family, tested on", description=_MEMBER)] | None
    ) = None
    hybrid: Annotated[Literal["none", "novc", "ovc"], choice("Hybrid", _HYBRIDS)] = "none"
    regenerating: Annotated[bool, flag("Periodically regenerating system", "R83, 2.20.")] = False
    reagent: Annotated[bool, flag("The after-treatment uses a reagent", "R83, Appendix 6.")] = False
    assigned_deterioration: Annotated[bool, flag("Assigned deterioration factors", "5.3.6.2.")] = False
    small_volume: Annotated[bool, flag("Route for small volume manufacturers", "Paragraph 5.")] = False
    annual_production: Annotated[int, number("World-wide annual production", "vehicles", ge=0, le=10**8)] | None = None

    @property
    def ignition(self) -> Ignition:
        return ignition_of(self.liquid_fuel or "")

    @property
    def main_liquid(self) -> str | None:
        """A gas vehicle with only an emergency tank of petrol counts as running on gas alone (5.3.1.2.1.2)."""
        most_l = in_force(R83Edition).emergency_petrol_up_to_l.value
        emergency = self.gas and self.emergency_petrol_l is not None and self.emergency_petrol_l <= most_l
        return None if emergency else self.liquid_fuel

    @model_validator(mode="after")
    def _in_table_a(self) -> Self:
        diesel, problems = self.ignition == "compression", []
        if not self.liquid_fuel and not self.gas:
            problems.append(absent("liquid_fuel", message="Name at least one fuel."))
        if self.small_volume and self.annual_production is None:
            problems.append(absent("annual_production"))
        edition, gases = in_force(R83Edition), REFERENCE_GASES.get(self.gas or "", ())
        small_volume, scope = edition.small_volume_below.value, edition.scope_by_extension_up_to_kg
        for wrong, name, why in (
            (diesel and self.gas, "gas", "Table A has no compression ignition vehicle that runs on gas."),
            (diesel and self.assigned_deterioration, "assigned_deterioration", "Table 3 assigns none to a diesel."),
            (self.flex_fuel and not self.main_liquid, "flex_fuel", "A flex fuel vehicle runs on petrol or diesel."),
            (self.member_tested_on not in (None, *gases), "member_tested_on", "This is no reference gas of the fuel."),
            (
                self.small_volume and (self.annual_production or 0) >= small_volume,
                "annual_production",
                f"Must be below {small_volume:,}.",
            ),
            (
                self.reference_mass_kg > scope.value,
                "reference_mass_kg",
                f"The Regulation ends at {scope.value:,} kg (paragraph {scope.passage}).",
            ),
        ):
            if wrong:
                problems.append(Problem((name,), why))
        report(problems)
        return self


class RequiredTest(Model):
    """One campaign. `key` is unique within a vehicle. A Type I test names its procedure and its limits."""

    key: str
    kind: Kind
    title: str
    clause: Clause
    fuel: str | None = None
    reference_gas: str | None = None
    procedure: str | None = None
    limits: dict[str, float] | None = None


class Evidence(Model):
    key: str
    title: str
    clause: Clause


def tests(vehicle: R83Vehicle) -> list[RequiredTest]:
    found = []
    for kind, fuels in _fuels(vehicle).items():
        for fuel in fuels:
            gases = REFERENCE_GASES.get(fuel or "") if kind == "type_1" else None
            if gases and vehicle.member_tested_on:
                found.append(_test(vehicle, kind, fuel, vehicle.member_tested_on))
            else:
                found += [_test(vehicle, kind, fuel, gas) for gas in gases or (None,)]
    return found


def _fuels(vehicle: R83Vehicle) -> dict[Kind, list[str | None]]:
    liquid, gas, positive = vehicle.main_liquid, vehicle.gas, vehicle.ignition == "positive"
    petrol, ethanol = liquid if positive else None, positive and vehicle.flex_fuel
    carbon_gas = None if gas == "hydrogen" else gas

    def some(*fuels: str | None) -> list[str | None]:
        return [fuel for fuel in fuels if fuel]

    idle = some(petrol, "e85" if ethanol else None, carbon_gas)
    if vehicle.small_volume:
        return {"type_2": idle}
    return {
        "type_1": some(liquid, "e85" if ethanol else None, gas),
        "type_2": idle,
        "type_3": some(petrol or carbon_gas),
        "type_4": some(petrol),
        "type_5": [] if vehicle.assigned_deterioration else some(liquid or gas),
        "type_6": some(petrol, "e75" if ethanol else None),
        "obd": [None],
        "ki": [None] if vehicle.regenerating else [],
    }


def _test(vehicle: R83Vehicle, kind: Kind, fuel: str | None, gas: str | None) -> RequiredTest:
    title, paragraph = _TESTS[kind]
    on = GAS_LABELS[gas] if gas else _FUELS.get(fuel or "")
    terms = vehicle.category, vehicle.reference_mass_kg, vehicle.ignition, vehicle.direct_injection
    procedure = "r83/ovc-hybrid" if vehicle.hybrid == "ovc" else "r83/type-1"
    return RequiredTest(
        key="-".join(filter(None, (kind, fuel, gas))),
        kind=kind,
        title=f"{title}: {on}" if on else title,
        clause=R83(paragraph if kind == "ki" else f"Table A; {paragraph}"),
        fuel=fuel,
        reference_gas=gas,
        procedure=procedure if kind == "type_1" else None,
        limits=limits.applicable(*terms, fuel, vehicle.preliminary_pn) if kind == "type_1" else None,
    )


def evidence(vehicle: R83Vehicle) -> list[Evidence]:
    positive = vehicle.ignition == "positive"
    petrol = positive and vehicle.liquid_fuel is not None
    rows = [
        (True, "information_document"),
        (True, "obd_access"),
        (vehicle.reference_mass_kg > in_force(R83Edition).scope_up_to_kg.value, "scope"),
    ]
    if vehicle.small_volume:
        rows += [
            (True, "california"),
            (True, "production"),
            (True, "notice"),
        ]
    else:
        rows += [
            (positive, "misfire"),
            (True, "obd_description"),
            (True, "indicator"),
            (True, "iupr_certificate"),
            (True, "iupr_plan"),
            (True, "tampering"),
            (True, "obd_family"),
            (vehicle.flex_fuel, "flex_fuel"),
            (True, "defeat_device"),
            (petrol, "inlet"),
            (petrol, "filler_cap"),
            (True, "roadworthiness"),
            (positive, "engine_power"),
            (not positive, "cold_nox"),
            (not positive, "cold_egr"),
            (vehicle.reagent, "reagent"),
            (bool(vehicle.member_tested_on), "gas_parent"),
            (vehicle.hybrid == "ovc", "no_special_charge"),
        ]
    return [Evidence(key=key, title=EVIDENCE[key][0], clause=R83(EVIDENCE[key][1])) for applies, key in rows if applies]


def letter(vehicle: R83Vehicle, obd_standard: limits.ObdStandard) -> str:
    """The letter of the approval mark. The interim thresholds go with standard A, which a vehicle on B7 meets too."""
    standard = (
        "A" if obd_standard == "interim" else limits.emission_standard(vehicle.main_liquid, vehicle.preliminary_pn)
    )
    return limits.mark_letter(vehicle.category, vehicle.reference_mass_kg, vehicle.ignition, standard, obd_standard)
