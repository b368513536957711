"""Fuel consumption of one stretch of driving: Annex 6, 1.4.3."""

from typing import Annotated, Literal

from calc.consumption import consumption
from calc.derivation import MEASURED, Figure, Figures, Log
from calc.exact import exact
from calc.fuels import FUEL_LABELS
from calc.r101.fuels import CONSUMPTION
from calc.schema import Problem, absent, choice, number

R101Fuel = Annotated[
    Literal["petrol_e0", "petrol_e5", "petrol_e10", "diesel_b0", "diesel_b5", "diesel_b7", "lpg", "ng", "e85"],
    choice("Test fuel", FUEL_LABELS),
]
LpgRatio = Annotated[
    float, number("Actual H/C ratio of the LPG", "", "On the manufacturer's request. R101, Annex 6, 1.4.3.", ge=2, le=3)
]
CARBON = ("co2_g_km", "co_mg_km", "thc_mg_km")


def fc_name(fuel: str | None) -> str:
    return "fc_m3_100km" if fuel == "ng" else "fc_l_100km"


def lacks_density(fuel: str, density: float | None) -> list[Problem]:
    return [absent("fuel_density_kg_l")] if density is None and not CONSUMPTION[fuel].fixed_density else []


def fuel_used(log: Log, fuel: str, figures: Figures, lpg_hc_ratio: float | None) -> Figure:
    """`figures` holds CO₂, CO and THC, and the density of a liquid fuel."""
    balance, name = CONSUMPTION[fuel], fc_name(fuel)
    if balance.fixed_density:
        unit = "kg/m³" if fuel == "ng" else "kg/l"
        density = log.given("fixed_density", "Fixed fuel density", unit, balance.fixed_density, balance.clause)
        figures = {**figures, "fuel_density_kg_l": density}
    if fuel != "lpg" or lpg_hc_ratio is None:
        return consumption(log, name, "Fuel consumption", "r101", fuel, figures)
    normal = consumption(log, f"{name}.normal", "Fuel consumption before cf", "r101", fuel, figures)
    ratio = log.given("hc_ratio", "Actual H/C ratio", "", lpg_hc_ratio, MEASURED)
    value, formula = normal * (exact(0.825) + exact(0.0693) * ratio), "FC × (0.825 + 0.0693 × n)"
    return log.step(name, "Fuel consumption", normal.unit, value, formula, balance.clause, FC=normal, n=ratio)
