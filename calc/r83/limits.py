"""The limits of Table 1, the assigned deterioration factors of Table 3, and the letter of the approval mark."""

from typing import Annotated, Literal

from calc.adjustments import Adjustment, DeteriorationFactors
from calc.fuels import FUEL_LABELS, IGNITION_LABELS, Ignition
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.schema import choice, flag, number, refuse

Category = Annotated[Literal["M1", "M2", "N1", "N2"], choice("Category", {x: x for x in ("M1", "M2", "N1", "N2")})]
ReferenceMass = Annotated[
    float, number("Reference mass", "kg", "The unladen mass plus 100 kg. R83, 2.2.", ge=100, le=5000)
]
Engine = Annotated[Ignition, choice("Engine", IGNITION_LABELS)]
DirectInjection = Annotated[
    bool, flag("Direct injection", "With positive ignition, PM and PN are then limited. R83, Table 1.")
]
PreliminaryPn = Annotated[bool, flag("Preliminary PN limit of 6.0 × 10¹²", "Positive ignition only: Table 1, note 2.")]
TestFuel = Annotated[
    Literal["petrol_e5", "petrol_e10", "diesel_b5", "diesel_b7", "lpg", "ng", "e85", "hydrogen"],
    choice("Test fuel", {**FUEL_LABELS, "hydrogen": "Hydrogen"}),
]
ObdStandard = Literal["interim", "preliminary", "final"]
VehicleClass = Literal["M", "N1_I", "N1_II", "N1_III", "N2"]
CLASS_LABELS = {"M": "M", "N1_I": "N1, class I", "N1_II": "N1, class II", "N1_III": "N1, class III", "N2": "N2"}
CLASS_ROWS = {"M": 0, "N1_I": 0, "N1_II": 1, "N1_III": 2, "N2": 2}


def assigned(edition: R83Edition) -> DeteriorationFactors:
    """The deterioration factors that a vehicle may use in place of measured ones."""
    factors = edition.assigned_deterioration.value
    return DeteriorationFactors(**{name: Adjustment(factor=factor) for name, factor in factors.items()})


ASSIGNED = assigned(R83Edition())


def vehicle_class(category: str, reference_mass_kg: float) -> str:
    if category != "N1":
        return "N2" if category == "N2" else "M"
    edition = in_force(R83Edition)
    if reference_mass_kg <= edition.n1_class_1_up_to_kg.value:
        return "N1_I"
    return "N1_II" if reference_mass_kg <= edition.n1_class_2_up_to_kg.value else "N1_III"


def limit_class(category: str, reference_mass_kg: float) -> int:
    """1, 2 or 3. Category M shares the limits of N1 class I, and N2 those of class III."""
    return CLASS_ROWS[vehicle_class(category, reference_mass_kg)] + 1


def row_label(category: str, reference_mass_kg: float) -> str:
    return f"N1 class {'I' * limit_class(category, reference_mass_kg)}" if category == "N1" else category


def applicable(
    category: str,
    reference_mass_kg: float,
    ignition: str,
    direct_injection: bool,
    fuel: str | None = None,
    preliminary_pn: bool = False,
) -> dict[str, float]:
    """Table A measures no particulates on a gas, and only NOx on hydrogen."""
    edition, column = in_force(R83Edition), limit_class(category, reference_mass_kg) - 1
    limits: dict[str, float] = {name: row[column] for name, row in edition.gas_limits.value[ignition].items()}
    if fuel == "hydrogen":
        return {"nox_mg_km": limits["nox_mg_km"]}
    if ignition == "compression" or (direct_injection and fuel not in ("lpg", "ng")):
        preliminary = preliminary_pn and ignition == "positive"
        pn = edition.preliminary_pn_limit_per_km if preliminary else edition.pn_limit_per_km
        limits |= {"pm_mg_km": edition.pm_limit_mg_km.value, "pn_per_km": pn.value}
    return limits


def emission_standard(fuel: str | None, preliminary_pn: bool) -> Literal["A", "B"]:
    """B takes the final PN limit, and E10 or B7 where the vehicle runs on petrol or diesel (Annex 3)."""
    return "A" if preliminary_pn or fuel in ("petrol_e5", "diesel_b5") else "B"


def mark_letter(category: str, reference_mass_kg: float, ignition: str, standard: str, obd: ObdStandard) -> str:
    """Table A3/1. Raises `Refused` where the table has no letter."""
    letters = in_force(R83Edition).mark_letters
    if (standard, obd) not in letters.value or (obd == "interim" and ignition != "compression"):
        vehicle = f"{ignition} ignition with emission standard {standard} and {obd} thresholds"
        why = f"{letters.passage} has no letter for {vehicle}."
        refuse("obd_standard", message=why)
    return letters.value[standard, obd][limit_class(category, reference_mass_kg) - 1]
