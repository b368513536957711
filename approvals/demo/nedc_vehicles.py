"""Fictional vehicles and readings for R83 and R101."""

import numpy as np

from approvals.demo import vehicles
from approvals.fields import Json, merged
from calc.r83.assessment import fields_of
from calc.r83.evaporative import PROFILE_C
from calc.schema import Model

_DIAGNOSTICS = {
    "1": "An amber engine symbol in the instrument cluster, drawing 83-114",
    "2": "Catalyst, oxygen sensors, fuel system and every sensor of the engine control: list 83-115",
    "4": "The third driving cycle with the fault",
    "5": "Codes to ISO 15031-6: list 83-116",
    "6_1": "Two Type I cycles",
    "6_2": "The Type I cycle",
    "6_3": "Document 83-117",
    "6_4": "Table 83-119",
}
_POSITIVE_MONITORS = {
    "3_1_1": "The oxygen storage is worked out from the signals of the two sensors",
    "3_1_2": "From the variation of the crankshaft's speed, for each cylinder",
    "3_1_3": "Response time, signal range and heater current of each sensor",
    "3_1_4": "Purge valve and fuel trim; circuit continuity of all other components",
}
_DIESEL_MONITORS = {
    "3_2_1": "The conversion is worked out from the NOx sensors before and after the catalyst",
    "3_2_2": "From the pressure difference across the trap, and the soot sensor",
    "3_2_3": "Circuit continuity and total failure of each injector and of the rail pressure valve",
    "3_2_4": "EGR flow, boost pressure and reagent dosing; circuit continuity of all other components",
}


def _diagnostics(texts: Json) -> Json:
    return {f"item_3_2_12_2_7_{number}": text for number, text in texts.items()}


PETROL: Json = {
    "general": {**vehicles.PETROL["general"], "type": "EP", "commercial_names": "Rusalka 1.4"},
    "propulsion": {
        "category": "M1",
        "liquid_fuel": "petrol_e10",
        "direct_injection": False,
        "pressure_charger": False,
        "catalyst": True,
        "egr": False,
        "particulate_trap": False,
        "obd_standard": "final",
    },
    "engine": {"code": "S14M", "capacity_cm3": 1395, "rated_power_kw": 74, "rated_speed_rpm": 6000},
    "ageing": {"method": "assigned"},
    "idle": {"declared_co_pct": 0.3},
    "certificate": {
        "vehicle_types": "All variants of this type",
        "plans": "Plan 83-118",
        "place": "Vzorov",
        "signed_on": "2026-01-12",
        "signatory": "Demo homologation engineer",
    },
    "construction": {"item_3_2_1_2": "Four in line", "item_3_2_1_2_1": 74.5, "item_3_2_1_2_2": 80},
    "diagnostics": _diagnostics(_DIAGNOSTICS | _POSITIVE_MONITORS),
}
DIESEL: Json = merged(
    PETROL,
    {
        "general": {"type": "ED", "commercial_names": "Rusalka 2.0 D"},
        "propulsion": {
            "liquid_fuel": "diesel_b7",
            **dict.fromkeys(("direct_injection", "pressure_charger", "egr", "particulate_trap"), True),
            **dict.fromkeys(("regenerating", "reagent"), True),
        },
        "engine": {"code": "S20D", "capacity_cm3": 1968, "rated_power_kw": 110, "rated_speed_rpm": 3750},
        "construction": {"item_3_2_1_2_1": 81, "item_3_2_1_2_2": 95.5},
        "ageing": {"method": "bench"},
        "idle": None,
        "diagnostics": _diagnostics(dict.fromkeys(_POSITIVE_MONITORS) | _DIESEL_MONITORS),
        "regeneration": {"cycles_between": 48, "cycles_during": 2},
        "reagent": {"monitoring": "reagent", "inducement": "no_start_after_refuelling", "fuel_range_km": 900},
    },
)
CHARGEABLE: Json = merged(
    PETROL,
    {
        "general": {"type": "EH", "commercial_names": "Rusalka 1.4 Plug-in"},
        "propulsion": {"hybrid": "ovc"},
        "chargeable": {"mode_switch": "electric_hybrid", "battery_capacity_ah": 26},
        "power_train": {"battery_voltage_v": 345},
        "electric": {"item_3_3_1_1_1": 75, "item_3_3_1_1_2": 50, "item_3_4_4_4": "Lithium-ion"},
    },
)
REPEATED: Json = merged(CHARGEABLE, {"chargeable": {"option": "repeated"}})
ELECTRIC: Json = {
    "general": {**PETROL["general"], "type": "EE", "commercial_names": "Rusalka Electric"},
    "propulsion": {"category": "M1", "power_train": "electric"},
    "motor": {"power_kw": 100, "power_30_min_kw": 55, "battery_type": "Lithium-ion", "battery_voltage_v": 355},
    "marking": {"position": "On the statutory plate"},
}
ELECTRIC_CONDITIONS: Json = {
    **dict.fromkeys(("prepared", "auxiliaries_off", "thermal_management", "discharged", "pushed"), True),
    **dict.fromkeys(("recharge_ended", "end_reached"), True),
    "run_in_km": 420,
    "charge_h": 9.5,
    "start_h": 1.5,
    "plug_in_min": 12,
    "range_min_c": 22.4,
    "range_max_c": 24.8,
    "interruptions": 2,
    "interrupted_min": 11,
}
SAME_EVAPORATION = dict.fromkeys(
    (
        *("same_metering", "same_tank", "worst_hoses_tested", "separator_accepted"),
        *("same_relief_valve", "same_storage", "same_purging", "same_sealing"),
    ),
    True,
)
SAME_OBD = {
    f"same_{name}": True
    for name in ("combustion", "fuelling", "fuel", "catalyst", "trap", "air_injection", "egr", "monitoring")
}


def car(reference_mass_kg: float = 1320, top_gear_kmh: float = 36.5) -> Json:
    return {
        "vehicle": {
            "vin": "XXSEP14M0T0000101",
            "running_order_kg": reference_mass_kg - 25,
            "reference_mass_kg": reference_mass_kg,
            "max_mass_kg": reference_mass_kg + 480,
            "seats": 5,
            "bodywork": "Hatchback",
            "drive_wheels": "front",
            "gearbox": "manual",
            "speeds_at_1000_rpm_kmh": [7.9, 14.1, 21.6, 29.2, top_gear_kmh],
            "final_drive": "4.06",
            "tyre_type": "Radial",
            "tyre_dimensions": "195/65 R15",
            "circumference": "1935 mm",
        },
        "setup": {"tank_l": 50, "circumference": "1935 mm", "fan_height_cm": 20, "fan_position": "On the centre-line"},
    }


def cycle(diesel: bool = False, co2: float = 1, nox: float = 1) -> Json:
    """One run of the NEDC. The two shares scale it."""

    def part(km: float, co2_g: float, co: float, thc: float, nox_mg: float, pn: float) -> Json:
        own = {"pn_per_km": pn} if diesel else {"nmhc_mg_km": round(thc * 0.84, 1)}
        gases = {
            "co2_g_km": round(co2_g * co2, 1),
            "co_mg_km": co,
            "thc_mg_km": thc,
            "nox_mg_km": round(nox_mg * nox, 1),
        }
        return {"distance_km": km, **gases, **own}

    parts = {
        "urban": part(4.06, 164.2, 412, 71, 33, 4.1e10),
        "extra_urban": part(6.95, 108.6, 96, 6.5, 11, 1.2e10),
    }
    return {"parts": parts, **({"pm_mg_km": 0.42} if diesel else {})}


def chargeable() -> Json:
    a, b = ({**cycle(co2=share), "fuel_density_kg_l": 0.7481} for share in (0.1, 0.92))
    return {"condition_a": [a], "condition_b": b, "electric_range_km": 50, "e1_wh": 1820, "e2_wh": 8710, "e3_wh": 8590}


_COLUMNS = ("distance_km", "co2_g_km", "co_mg_km", "thc_mg_km", "nmhc_mg_km", "nox_mg_km", "reess_charge_ah")
IN_CYCLES: Json = {
    "rows": [
        {"condition": condition, "cycle": count, **dict(zip(_COLUMNS, values, strict=False))}
        for condition, count, *values in (
            ("a", 1, 11.02, 0, 0, 0, 0, 0, -5.6),
            ("a", 2, 11.01, 0, 0, 0, 0, 0, -5.4),
            ("a", 3, 10.99, 0, 0, 0, 0, 0, -5.4),
            ("a", 4, 11.01, 61.5, 140, 22, 18, 9, -2.9),
            ("b", 1, 11.01, 118.8, 212, 30, 25, 19),
        )
    ],
    "confirming_charge_ah": -0.3,
    "e1_wh": 7480,
    "e2_wh": 8710,
    "e3_wh": 8590,
}


def in_order(model: type[Model]) -> Json:
    """A yes for each point, and for each bounded number one that lies within its bounds."""
    found: Json = {}
    for name, field in fields_of(model).items():
        bounds = [x for x in (field.get("x-least"), field.get("x-most")) if x is not None]
        if bounds:
            found[name] = sum(bounds) / len(bounds)
        elif "x-passage" in field and "x-unit" not in field:
            found[name] = True
    return found


def _air(hc_ppmc: float, temperature_k: float) -> Json:
    return {"hc_ppmc": hc_ppmc, "pressure_kpa": 100.9, "temperature_k": temperature_k}


IDLE: Json = {
    "normal": {"speed_rpm": 750, "co_pct": 0.02, "co2_pct": 14.9, "oil_c": 88},
    "high": {"speed_rpm": 2500, "co_pct": 0.03, "co2_pct": 15, "oil_c": 93, "o2_pct": 0.06, "hc_ppm": 12, "k1": 6},
}
CRANKCASE: Json = {
    "idle": {"crankcase_kpa": -1.4},
    "road_load": {"crankcase_kpa": -0.9, "speed_kmh": 50},
    "high_load": {"crankcase_kpa": -0.5, "speed_kmh": 50},
}
_EACH_MINUTE = np.round(np.interp(np.arange(1441) / 60, range(25), PROFILE_C) + 0.2, 1).tolist()
EVAPORATION: Json = {
    "enclosure_volume_m3": 45.2,
    "hot_soak": {"initial": _air(4.1, 299), "final": _air(9.8, 301)},
    "diurnal": {
        "initial": _air(3.6, 293),
        "final": _air(27.4, 293),
        "temperatures_c": _EACH_MINUTE,
    },
}
KI: Json = {
    "intervals": [{"cycles_between": 48}],
    "cycles": [
        {"regenerating": during, "co_mg_km": co, "thc_mg_km": thc, "nox_mg_km": nox, "pm_mg_km": pm}
        for during, co, thc, nox, pm in (
            (False, 208, 29, 19, 0.4),
            (False, 216, 31, 21, 0.44),
            (True, 305, 52, 64, 1.9),
            (True, 251, 38, 42, 0.9),
        )
    ],
}
BENCH: Json = {"regeneration_interval_km": 550, "run": {"regenerations": 300}}
