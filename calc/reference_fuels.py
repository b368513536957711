"""The properties of a reference fuel that bear on a result, against what the editions specify."""

from typing import Annotated, NamedTuple

from calc._stated import Current
from calc.checks import Check, checked
from calc.fuels import FUEL_LABELS
from calc.law import editions
from calc.schema import Model, number
from calc.texts import apart

Bounds = dict[str, tuple[float | None, float | None]]
_PROPERTIES = {
    "density_kg_m3": ("Density at 15 °C", "kg/m³"),
    "sulphur_mg_kg": ("Sulphur content", "mg/kg"),
    "ron": ("Research octane number", ""),
    "mon": ("Motor octane number", ""),
    "vapour_pressure_kpa": ("Vapour pressure", "kPa"),
    "ethanol_pct": ("Ethanol", "% v/v"),
    "cetane_number": ("Cetane number", ""),
    "cetane_index": ("Cetane index", ""),
    "viscosity_mm2_s": ("Viscosity at 40 °C", "mm²/s"),
    "viscosity_30c_mm2_s": ("Viscosity at 30 °C", "mm²/s"),
    "fame_pct": ("FAME", "% v/v"),
    "c3_pct": ("C3 content", "% v/v"),
    "other_chains_pct": ("Lighter than C3 or heavier than C4", "% v/v"),
    "olefins_pct": ("Olefins", "% v/v"),
    "methane_pct": ("Methane", "% mole"),
    "nitrogen_pct": ("Nitrogen", "% mole"),
    "balance_pct": ("Other inert gases and C2 or heavier", "% mole"),
    "sulphur_mg_m3": ("Sulphur content", "mg/m³"),
    "wobbe_mj_m3": ("Wobbe index, net", "MJ/m³"),
    "ethane_pct": ("Ethane", "% mole"),
    "propane_pct": ("Propane", "% mole"),
    "butane_pct": ("Butane", "% mole"),
    "propane_and_butane_pct": ("C3 and C4 together", "% mole"),
    "other_gases_pct": ("H₂, O₂, N₂, CO and CO₂ together", "% mole"),
    "calorific_kcal_m3": ("Gross calorific value", "kcal/m³"),
    "hydrogen_pct": ("Hydrogen purity", "% mole"),
    "hydrocarbons_umol_mol": ("Total hydrocarbons", "µmol/mol"),
    "inert_umol_mol": ("Water, oxygen, nitrogen and argon", "µmol/mol"),
    "co_umol_mol": ("CO", "µmol/mol"),
    "sulphur_umol_mol": ("Sulphur", "µmol/mol"),
}
_B0_ONLY = "Diesel (B0) of R154, Annex B3, Table A3/14."


class FuelProperties(Model):
    density_kg_m3: Annotated[float, number(*_PROPERTIES["density_kg_m3"], ge=500, le=1000)]
    sulphur_mg_kg: Annotated[float, number(*_PROPERTIES["sulphur_mg_kg"], ge=0, le=1e4)] | None = None
    ron: Annotated[float, number(*_PROPERTIES["ron"], "Petrol.", ge=0, le=130)] | None = None
    mon: Annotated[float, number(*_PROPERTIES["mon"], "Petrol.", ge=0, le=130)] | None = None
    vapour_pressure_kpa: (
        Annotated[float, number(*_PROPERTIES["vapour_pressure_kpa"], "Petrol.", ge=0, le=200)] | None
    ) = None
    ethanol_pct: Annotated[float, number(*_PROPERTIES["ethanol_pct"], "Petrol.", ge=0, le=100)] | None = None
    cetane_number: Annotated[float, number(*_PROPERTIES["cetane_number"], "Diesel.", ge=0, le=120)] | None = None
    viscosity_mm2_s: Annotated[float, number(*_PROPERTIES["viscosity_mm2_s"], "Diesel.", ge=0, le=50)] | None = None
    fame_pct: Annotated[float, number(*_PROPERTIES["fame_pct"], "Diesel.", ge=0, le=100)] | None = None
    cetane_index: Annotated[float, number(*_PROPERTIES["cetane_index"], _B0_ONLY, ge=0, le=120)] | None = None
    viscosity_30c_mm2_s: Annotated[float, number(*_PROPERTIES["viscosity_30c_mm2_s"], _B0_ONLY, ge=0, le=50)] | None = (
        None
    )


class GasProperties(Model):
    """The density of LPG gives its heat value."""

    density_kg_m3: Annotated[float, number(*_PROPERTIES["density_kg_m3"], "LPG.", ge=500, le=1000)] | None = None
    c3_pct: Annotated[float, number(*_PROPERTIES["c3_pct"], "LPG.", ge=0, le=100)] | None = None
    other_chains_pct: Annotated[float, number(*_PROPERTIES["other_chains_pct"], "LPG.", ge=0, le=100)] | None = None
    olefins_pct: Annotated[float, number(*_PROPERTIES["olefins_pct"], "LPG.", ge=0, le=100)] | None = None
    sulphur_mg_kg: Annotated[float, number(*_PROPERTIES["sulphur_mg_kg"], "LPG.", ge=0, le=1e4)] | None = None
    mon: Annotated[float, number(*_PROPERTIES["mon"], "LPG.", ge=0, le=130)] | None = None
    methane_pct: Annotated[float, number(*_PROPERTIES["methane_pct"], "Natural gas.", ge=0, le=100)] | None = None
    nitrogen_pct: Annotated[float, number(*_PROPERTIES["nitrogen_pct"], "Natural gas.", ge=0, le=100)] | None = None
    balance_pct: Annotated[float, number(*_PROPERTIES["balance_pct"], "Natural gas.", ge=0, le=100)] | None = None
    wobbe_mj_m3: Annotated[float, number(*_PROPERTIES["wobbe_mj_m3"], "Natural gas.", ge=0, le=100)] | None = None
    sulphur_mg_m3: Annotated[float, number(*_PROPERTIES["sulphur_mg_m3"], "Natural gas.", ge=0, le=1e4)] | None = None
    ethane_pct: Annotated[float, number(*_PROPERTIES["ethane_pct"], "J-Gas.", ge=0, le=100)] | None = None
    propane_pct: Annotated[float, number(*_PROPERTIES["propane_pct"], "J-Gas.", ge=0, le=100)] | None = None
    butane_pct: Annotated[float, number(*_PROPERTIES["butane_pct"], "J-Gas.", ge=0, le=100)] | None = None
    propane_and_butane_pct: (
        Annotated[float, number(*_PROPERTIES["propane_and_butane_pct"], "J-Gas.", ge=0, le=100)] | None
    ) = None
    other_gases_pct: Annotated[float, number(*_PROPERTIES["other_gases_pct"], "J-Gas.", ge=0, le=100)] | None = None
    calorific_kcal_m3: Annotated[float, number(*_PROPERTIES["calorific_kcal_m3"], "J-Gas.", ge=0, le=1e5)] | None = None
    hydrogen_pct: Annotated[float, number(*_PROPERTIES["hydrogen_pct"], "Hydrogen.", ge=0, le=100)] | None = None
    hydrocarbons_umol_mol: (
        Annotated[float, number(*_PROPERTIES["hydrocarbons_umol_mol"], "Hydrogen.", ge=0, le=1e6)] | None
    ) = None
    inert_umol_mol: Annotated[float, number(*_PROPERTIES["inert_umol_mol"], "Hydrogen.", ge=0, le=1e6)] | None = None
    co_umol_mol: Annotated[float, number(*_PROPERTIES["co_umol_mol"], "Hydrogen.", ge=0, le=1e6)] | None = None
    sulphur_umol_mol: Annotated[float, number(*_PROPERTIES["sulphur_umol_mol"], "Hydrogen.", ge=0, le=1e6)] | None = (
        None
    )


def for_type_6(fuel: str) -> str:
    """R83's test in the cold has fuels of its own, and their batches serve no other test (Annex 8, 3.4.1)."""
    return f"{fuel}:cold"


class Specification(NamedTuple):
    fuel: str
    clause: str
    bounds: Bounds

    @property
    def title(self) -> str:
        return f"{FUEL_LABELS[self.fuel.partition(':')[0]]}: {apart(self.clause)[0]}"

    def checks(self, properties: FuelProperties | GasProperties) -> list[Check]:
        return [
            checked(_PROPERTIES[name][0], getattr(properties, name), _PROPERTIES[name][1], self.clause, *bounds)
            for name, bounds in self.bounds.items()
        ]


_GASES = ("lpg", "ng", "hydrogen")


def _specifications(gases: bool) -> dict[str, Specification]:
    """Of every edition. Those of the WLTP come first, and those of two-wheelers last."""
    return {
        key: Specification(each.fuel, each.clause, dict(each.bounds))
        for edition in sorted(editions(), key=lambda each: (each.regulation != "wltp", each.regulation == "gtr2"))
        for key, each in edition.fuels.items()
        if (each.fuel in _GASES) == gases
    }


SPECIFICATIONS = Current(lambda: _specifications(gases=False))
# These judge `GasProperties`.
GAS_SPECIFICATIONS = Current(lambda: _specifications(gases=True))
