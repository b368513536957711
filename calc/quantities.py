"""One name, label, unit and range for each quantity."""

from functools import lru_cache
from typing import Annotated, NamedTuple

from calc.exact import Number, Rounding, decimals_of, exact, fixed
from calc.schema import Model, number


class Quantity(NamedTuple):
    label: str
    unit: str


PER_KM = "#/km"

QUANTITIES = {
    "distance_km": Quantity("Distance", "km"),
    "co2_g_km": Quantity("CO₂", "g/km"),
    "co_mg_km": Quantity("CO", "mg/km"),
    "thc_mg_km": Quantity("THC", "mg/km"),
    "nmhc_mg_km": Quantity("NMHC", "mg/km"),
    "nox_mg_km": Quantity("NOx", "mg/km"),
    "thc_nox_mg_km": Quantity("THC + NOx", "mg/km"),
    "pm_mg_km": Quantity("PM", "mg/km"),
    "pn_per_km": Quantity("PN", PER_KM),
    "reess_charge_ah": Quantity("Battery charge balance", "Ah"),
    "fuel_density_kg_l": Quantity("Fuel density", "kg/l"),
    "fc_l_100km": Quantity("Fuel consumption", "l/100 km"),
    "fc_m3_100km": Quantity("Fuel consumption", "m³/100 km"),
    "fc_kg_100km": Quantity("Fuel consumption", "kg/100 km"),
    "fe_km_l": Quantity("Fuel efficiency", "km/l"),
    "fe_km_m3": Quantity("Fuel efficiency", "km/m³"),
    "fe_km_kg": Quantity("Fuel efficiency", "km/kg"),
    "ec_wh_km": Quantity("Electric energy consumption", "Wh/km"),
    "aer_km": Quantity("All-electric range", "km"),
    "per_km": Quantity("Pure electric range", "km"),
}


def label_of(name: str) -> str:
    return QUANTITIES[name].label


@lru_cache(4096, typed=True)
def written(value: Number, unit: str, decimals: int | None = None, rounding: Rounding = Rounding.HALF_AWAY) -> str:
    """The value for people, without its unit: with all its digits unless `decimals` is given.

    Particle numbers are written in multiples of 10¹¹, and `decimals` then counts in those.
    """
    scaled, power = (exact(value) / 10**11, " × 10¹¹") if unit == PER_KM else (value, "")
    return fixed(scaled, decimals_of(scaled) if decimals is None else decimals, rounding) + power


# The bounds are far outside any real vehicle. They stop slips of the keyboard; they judge nothing.
Co2 = Annotated[float, number(*QUANTITIES["co2_g_km"], ge=0, le=5000)]
Co = Annotated[float, number(*QUANTITIES["co_mg_km"], ge=0, le=1e6)]
Thc = Annotated[float, number(*QUANTITIES["thc_mg_km"], ge=0, le=1e6)]
Nmhc = Annotated[float, number(*QUANTITIES["nmhc_mg_km"], ge=0, le=1e6)]
Nox = Annotated[float, number(*QUANTITIES["nox_mg_km"], ge=0, le=1e6)]
ThcNox = Annotated[float, number(*QUANTITIES["thc_nox_mg_km"], ge=0, le=1e6)]
Pm = Annotated[float, number(*QUANTITIES["pm_mg_km"], ge=0, le=1e4)]
Pn = Annotated[float, number(*QUANTITIES["pn_per_km"], "Such as 4.2e11.", ge=0, le=1e16)]
Distance = Annotated[float, number(*QUANTITIES["distance_km"], ge=0.1, le=100)]
Charge = Annotated[float, number(*QUANTITIES["reess_charge_ah"], "Negative on discharge.", ge=-1000, le=1000)]
FuelDensity = Annotated[float, number(*QUANTITIES["fuel_density_kg_l"], "Of the test fuel, at 15 °C.", ge=0.5, le=1)]
FuelConsumption = Annotated[float, number(*QUANTITIES["fc_l_100km"], ge=0, le=500)]
# A mass from bags can be negative.
Emission = Annotated[float, number("Emission", ge=-1e6, le=1e17)]


class Pollutants(Model):
    """A value for each of some pollutants: limits, or results."""

    co_mg_km: Co | None = None
    thc_mg_km: Thc | None = None
    nmhc_mg_km: Nmhc | None = None
    nox_mg_km: Nox | None = None
    thc_nox_mg_km: ThcNox | None = None
    pm_mg_km: Pm | None = None
    pn_per_km: Pn | None = None


POLLUTANTS = tuple(Pollutants.model_fields)


class Declarable(Model):
    """The quantities that a manufacturer may have to declare."""

    co2_g_km: Co2 | None = None
    fc_l_100km: FuelConsumption | None = None
    fc_m3_100km: Annotated[float, number(*QUANTITIES["fc_m3_100km"], ge=0, le=500)] | None = None
    fc_kg_100km: Annotated[float, number(*QUANTITIES["fc_kg_100km"], ge=0, le=500)] | None = None
    fe_km_l: Annotated[float, number(*QUANTITIES["fe_km_l"], gt=0, le=1e5)] | None = None
    fe_km_m3: Annotated[float, number(*QUANTITIES["fe_km_m3"], gt=0, le=1e5)] | None = None
    fe_km_kg: Annotated[float, number(*QUANTITIES["fe_km_kg"], gt=0, le=1e5)] | None = None
    ec_wh_km: Annotated[float, number(*QUANTITIES["ec_wh_km"], ge=0, le=1e4)] | None = None
    aer_km: Annotated[float, number(*QUANTITIES["aer_km"], ge=0, le=1e4)] | None = None
    per_km: Annotated[float, number(*QUANTITIES["per_km"], ge=0, le=1e4)] | None = None


class Results(Declarable, Pollutants):
    """The whole-cycle results of one test."""
