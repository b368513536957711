"""The shape of a text's fuel constants. The values stay with each text, because they differ for the same fuel."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

Fuel = Literal["petrol_e0", "petrol_e5", "petrol_e10", "diesel_b0", "diesel_b5", "diesel_b7", "lpg", "ng", "e85", "e75"]
FUEL_LABELS: dict[str, str] = {
    "petrol_e0": "Petrol (E0)",
    "petrol_e5": "Petrol (E5)",
    "petrol_e10": "Petrol (E10)",
    "diesel_b0": "Diesel (B0)",
    "diesel_b5": "Diesel (B5)",
    "diesel_b7": "Diesel (B7)",
    "lpg": "LPG",
    "ng": "Natural gas or biomethane",
    "e85": "Ethanol (E85)",
    "e75": "Ethanol (E75)",
    "hydrogen": "Hydrogen",
}

Ignition = Literal["positive", "compression"]
IGNITION_LABELS = {"positive": "Positive ignition", "compression": "Compression ignition"}


def ignition_of(fuel: str) -> Ignition:
    return "compression" if fuel.startswith("diesel") else "positive"


class Exhaust(NamedTuple):
    hydrocarbon_density_g_l: float
    dilution_numerator: float


@dataclass(frozen=True)
class BagRules:
    fuels: Mapping[str, Exhaust]
    humidity_coefficient: float
    reference_humidity_g_kg: float
    mass_clause: str
    dilution_clause: str
    methane_clause: str
    humidity_clause: str
    sampler_clause: str
    normal_k_and_kpa: tuple[float, float] | None = None


class CarbonBalance(NamedTuple):
    """FC = (k / density) × (h × HC + 0.429 × CO + 0.273 × CO₂). A gas has a fixed density."""

    k: float
    h: float
    clause: str
    fixed_density: float | None = None
