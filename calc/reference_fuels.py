"""The specifications of the reference fuels, for the properties that bear on a result."""

from typing import Annotated, NamedTuple

from calc.checks import Check, checked
from calc.fuels import FUEL_LABELS
from calc.schema import Model, number
from calc.texts import GTR2, R83, R154, apart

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


_PETROL: Bounds = {"density_kg_m3": (743, 756), "sulphur_mg_kg": (None, 10), "vapour_pressure_kpa": (56, 60)}
_E5: Bounds = {**_PETROL, "ron": (95, None), "mon": (85, None), "ethanol_pct": (4.7, 5.3)}
_E10: Bounds = {**_PETROL, "ron": (95, 98), "mon": (85, 89), "ethanol_pct": (9, 10)}
_ETHANOL: Bounds = {"sulphur_mg_kg": (None, 10), "ron": (95, None), "mon": (85, None)}
_E85: Bounds = {**_ETHANOL, "vapour_pressure_kpa": (40, 60), "ethanol_pct": (83, 85)}
_E75: Bounds = {**_ETHANOL, "vapour_pressure_kpa": (50, 60), "ethanol_pct": (70, 80)}
_VOLATILE: Bounds = {"vapour_pressure_kpa": (56, 95)}
_TYPE_6 = R83("Annex 10, 2, for Type VI")
_DIESEL: Bounds = {"density_kg_m3": (833, 837), "sulphur_mg_kg": (None, 10), "viscosity_mm2_s": (2.3, 3.3)}
_B5: Bounds = {**_DIESEL, "cetane_number": (52, 54), "fame_pct": (4.5, 5.5)}
_B7: Bounds = {**_DIESEL, "cetane_number": (52, 56), "fame_pct": (6, 7)}

SPECIFICATIONS = {
    "r154-e10": Specification("petrol_e10", R154("Annex B3, Table A3/6a"), _E10),
    "r154-e0": Specification(
        "petrol_e0",
        R154("Annex B3, Table A3/3"),
        {**_PETROL, "density_kg_m3": (740, 754), "ron": (99, 101), "mon": (86, 88)},
    ),
    "r154-e0-90": Specification(
        "petrol_e0",
        R154("Annex B3, Table A3/1"),
        {**_PETROL, "density_kg_m3": (720, 734), "ron": (90, 92), "mon": (80, 82)},
    ),
    "r154-e85": Specification("e85", R154("Annex B3, Table A3/7"), _E85),
    "r154-b0": Specification(
        "diesel_b0",
        R154("Annex B3, Table A3/14"),
        {
            "density_kg_m3": (824, 840),
            "sulphur_mg_kg": (None, 10),
            "viscosity_30c_mm2_s": (3, 4.5),
            "cetane_index": (53, 57),
            "fame_pct": (None, 0.1),
        },
    ),
    "r154-b5": Specification("diesel_b5", R154("Annex B3, Table A3/18, B5H"), {**_B7, "fame_pct": (4.5, 5)}),
    "r154-b7": Specification("diesel_b7", R154("Annex B3, Table A3/17"), _B7),
    "r83-e5": Specification("petrol_e5", R83("Annex 10"), _E5),
    "r83-e10": Specification("petrol_e10", R83("Annex 10"), _E10),
    "r83-e85": Specification("e85", R83("Annex 10"), _E85),
    "r83-e5-cold": Specification(for_type_6("petrol_e5"), _TYPE_6, _E5 | _VOLATILE),
    "r83-e10-cold": Specification(for_type_6("petrol_e10"), _TYPE_6, _E10 | _VOLATILE),
    "r83-e75-cold": Specification(for_type_6("e75"), _TYPE_6, _E75),
    "r83-b5": Specification("diesel_b5", R83("Annex 10"), _B5),
    "r83-b7": Specification("diesel_b7", R83("Annex 10"), _B7),
    "gtr2-e0": Specification(
        "petrol_e0",
        GTR2("Annex 4, Table A4.App2/2"),
        {"density_kg_m3": (748, 762), "vapour_pressure_kpa": (56, 60), "ron": (95, None), "mon": (85, None)},
    ),
    "gtr2-e5": Specification("petrol_e5", GTR2("Annex 4, Table A4.App2/4"), _E5),
    "gtr2-b0": Specification(
        "diesel_b0",
        GTR2("Annex 4, Table A4.App2/5"),
        {**_DIESEL, "sulphur_mg_kg": (None, 300), "viscosity_mm2_s": (2.5, 3.5), "cetane_number": (52, 54)},
    ),
    "gtr2-b5": Specification("diesel_b5", GTR2("Annex 4, Table A4.App2/6"), _B5),
    "gtr2-b7": Specification("diesel_b7", GTR2("Annex 4, Table A4.App2/7"), _B7),
}

_LPG: Bounds = {"other_chains_pct": (None, 2), "sulphur_mg_kg": (None, 10), "mon": (89, None)}
_NG: Bounds = {"balance_pct": (None, 1), "sulphur_mg_m3": (None, 10)}

# These judge `GasProperties`. A key of LPG or natural gas ends in the name of its reference gas.
GAS_SPECIFICATIONS = {
    "r154-a": Specification(
        "lpg", R154("Annex B3, Table A3/8, fuel A"), {"c3_pct": (28, 32), "olefins_pct": (None, 12), **_LPG}
    ),
    "r154-b": Specification(
        "lpg", R154("Annex B3, Table A3/8, fuel B"), {"c3_pct": (83, 87), "olefins_pct": (None, 15), **_LPG}
    ),
    "r154-g20": Specification(
        "ng", R154("Annex B3, Table A3/9, G20"), {"methane_pct": (99, 100), "wobbe_mj_m3": (47.2, 49.2), **_NG}
    ),
    "r154-g25": Specification(
        "ng",
        R154("Annex B3, Table A3/11, G25"),
        {"methane_pct": (84, 88), "nitrogen_pct": (12, 16), "wobbe_mj_m3": (38.2, 40.6), **_NG},
    ),
    "r154-hydrogen": Specification(
        "hydrogen",
        R154("Annex B3, 6.1"),
        {"hydrogen_pct": (99.97, None), "co_umol_mol": (None, 0.2), "sulphur_umol_mol": (None, 0.004)},
    ),
    "r83-hydrogen": Specification(
        "hydrogen",
        R83("Annex 10a, 1.3"),
        {
            "hydrogen_pct": (98, 100),
            "hydrocarbons_umol_mol": (None, 100),
            "inert_umol_mol": (None, 1900),
            "co_umol_mol": (None, 1),
            "sulphur_umol_mol": (None, 2),
        },
    ),
}
