"""The reference fuels of UN Regulation No. 154, Annex B3, which every WLTP edition takes."""

from calc.law.edition import Fuel
from calc.texts import R154

_Properties = dict[str, tuple[float | None, float | None]]
_PETROL: _Properties = {"density_kg_m3": (743, 756), "sulphur_mg_kg": (None, 10), "vapour_pressure_kpa": (56, 60)}
_E10: _Properties = {**_PETROL, "ron": (95, 98), "mon": (85, 89), "ethanol_pct": (9, 10)}
_ETHANOL: _Properties = {"sulphur_mg_kg": (None, 10), "ron": (95, None), "mon": (85, None)}
_E85: _Properties = {**_ETHANOL, "vapour_pressure_kpa": (40, 60), "ethanol_pct": (83, 85)}
_DIESEL: _Properties = {"density_kg_m3": (833, 837), "sulphur_mg_kg": (None, 10), "viscosity_mm2_s": (2.3, 3.3)}
_B7: _Properties = {**_DIESEL, "cetane_number": (52, 56), "fame_pct": (6, 7)}
_LPG: _Properties = {"other_chains_pct": (None, 2), "sulphur_mg_kg": (None, 10), "mon": (89, None)}
_NG: _Properties = {"balance_pct": (None, 1), "sulphur_mg_m3": (None, 10)}

# A key of LPG or natural gas ends in the name of its reference gas.
FUELS = {
    "r154-e10": Fuel("petrol_e10", R154("Annex B3, Table A3/6a"), _E10),
    "r154-e0": Fuel(
        "petrol_e0",
        R154("Annex B3, Table A3/3"),
        {**_PETROL, "density_kg_m3": (740, 754), "ron": (99, 101), "mon": (86, 88)},
    ),
    "r154-e0-90": Fuel(
        "petrol_e0",
        R154("Annex B3, Table A3/1"),
        {**_PETROL, "density_kg_m3": (720, 734), "ron": (90, 92), "mon": (80, 82)},
    ),
    "r154-e85": Fuel("e85", R154("Annex B3, Table A3/7"), _E85),
    "r154-b0": Fuel(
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
    "r154-b5": Fuel("diesel_b5", R154("Annex B3, Table A3/18, B5H"), {**_B7, "fame_pct": (4.5, 5)}),
    "r154-b7": Fuel("diesel_b7", R154("Annex B3, Table A3/17"), _B7),
    "r154-a": Fuel(
        "lpg", R154("Annex B3, Table A3/8, fuel A"), {"c3_pct": (28, 32), "olefins_pct": (None, 12), **_LPG}
    ),
    "r154-b": Fuel(
        "lpg", R154("Annex B3, Table A3/8, fuel B"), {"c3_pct": (83, 87), "olefins_pct": (None, 15), **_LPG}
    ),
    "r154-g20": Fuel(
        "ng", R154("Annex B3, Table A3/9, G20"), {"methane_pct": (99, 100), "wobbe_mj_m3": (47.2, 49.2), **_NG}
    ),
    "r154-g25": Fuel(
        "ng",
        R154("Annex B3, Table A3/11, G25"),
        {"methane_pct": (84, 88), "nitrogen_pct": (12, 16), "wobbe_mj_m3": (38.2, 40.6), **_NG},
    ),
    "r154-j": Fuel(
        "ng",
        R154("Annex B3, Table A3/12, J-Gas"),
        {
            "methane_pct": (85, None),
            "ethane_pct": (None, 10),
            "propane_pct": (None, 6),
            "butane_pct": (None, 4),
            "propane_and_butane_pct": (None, 8),
            "other_gases_pct": (None, 1),
            "sulphur_mg_m3": (None, 10),
            "calorific_kcal_m3": (10_410, 11_050),
        },
    ),
    "r154-hydrogen": Fuel(
        "hydrogen",
        R154("Annex B3, 6.1"),
        {"hydrogen_pct": (99.97, None), "co_umol_mol": (None, 0.2), "sulphur_umol_mol": (None, 0.004)},
    ),
}
