"""Fictional vehicles, with data of a realistic size."""

import random

from approvals.fields import Json, merged

PETROL: Json = {
    "general": {
        "make": "Šárka",
        "type": "NX",
        "commercial_names": "Jitřenka 1.5 T",
        "means_of_identification": "Characters 7 and 8 of the VIN",
        "marking_location": "Right front suspension tower",
        "assembly_plants": "Šárka Automobily, Příkladná 1, Vzorov, Czechia\nÖrnek Montaj, Bursa, Türkiye",
    },
    "classification": {"identifier": "IP-NX_15T_M6-XXS", "category": "M1"},
    "engine": {
        "code": "S15T",
        "fuel": "petrol_e10",
        "capacity_cm3": 1498,
        "direct_injection": True,
        "pressure_charged": True,
        "rated_power_kw": 110,
        "rated_speed_rpm": 5500,
        "max_torque_nm": 250,
        "max_torque_speed_rpm": 1750,
        "catalytic_converter": True,
        "reess_nominal_voltage_v": 12,
    },
    "transmission": {
        "gearbox": "manual",
        "drive_wheels": "front",
        "gear_speeds_kmh": [8.4, 15.2, 23.6, 32.1, 40.3, 48.7],
        "final_drive_ratio": 3.65,
    },
    "body": {
        "bodywork": "hatchback",
        "seats": 5,
        "tyre_type": "radial",
        "tyre_dimensions": "205/55 R16 to 225/45 R17",
        "rolling_circumference_mm": 1928,
        "test_circumference_mm": 1934,
    },
    "regeneration": {"fitted": False},
    "ambient": {"atct_factor": 1.0182},
    "durability": {"source": "assigned"},
}

DIESEL: Json = merged(
    PETROL,
    {
        "engine": {
            "code": "S20D",
            "fuel": "diesel_b7",
            "capacity_cm3": 1968,
            "rated_speed_rpm": 3500,
            "max_torque_nm": 360,
        },
        "transmission": {"gearbox": "automatic", "gear_speeds_kmh": [7.9, 13.4, 20.6, 30.2, 41.5, 52.8, 63.9]},
        "body": {"bodywork": "station_wagon"},
        "regeneration": {
            "fitted": True,
            "cycles_between": 28,
            "cycles_during": 2,
            "ki": {
                "co2_g_km": {"factor": 1.0124},
                "co_mg_km": {"factor": 1.0411},
                "thc_mg_km": {"factor": 1.0873},
                "nox_mg_km": {"offset": 3.1542},
                "pm_mg_km": {"factor": 1.2106},
            },
        },
        "durability": {
            "source": "calculated",
            "factors": {
                "co_mg_km": {"factor": 1.214},
                "nox_mg_km": {"factor": 1.127},
                "thc_nox_mg_km": {"factor": 1.109},
                "pm_mg_km": {"factor": 1.0},
                "pn_per_km": {"factor": 1.0},
            },
        },
    },
)


def car(base: Json, code: str, name: str) -> Json:
    identifier = f"IP-{code}_{base['engine']['code']}-XXS"
    return dict(
        merged(
            base, {"general": {"type": code, "commercial_names": name}, "classification": {"identifier": identifier}}
        )
    )


def _test_car(vin: str, masses: tuple[int, int], load: tuple[float, float, float], co2: float) -> Json:
    return {
        "vehicle": {
            "vin": vin,
            "mass_in_running_order_kg": masses[0],
            "test_mass_kg": masses[1],
            "max_mass_kg": 1940,
            "max_speed_kmh": 212,
        },
        "road_load": dict(zip(("f0", "f1", "f2"), load, strict=True)),
        "declared": {"co2_g_km": co2},
    }


def high(co2: float = 142.5) -> Json:
    return _test_car("XXSZZZNX0V0000101", (1395, 1552), (128.4, 0.612, 0.03215), co2)


def low(co2: float = 128.0) -> Json:
    return _test_car("XXSZZZNX0V0000101", (1318, 1421), (96.7, 0.598, 0.02934), co2)


def heavier(co2: float = 146.0) -> Json:
    """A new vehicle H, for an extension."""
    return _test_car("XXSZZZNX0V0000188", (1432, 1604), (139.2, 0.612, 0.03298), co2)


def motorcycle(code: str, name: str, capacity_cm3: int = 649, power_kw: float = 50.2) -> Json:
    return {
        "general": {
            "make": "Doğanşah",
            "type": code,
            "commercial_names": name,
            "means_of_identification": "Characters 4 to 7 of the VIN",
            "marking_location": "Steering head, right side",
            "assembly_plants": "Doğanşah Motosiklet, Örnek Sokak 2, İzmir, Türkiye",
        },
        "engine": {
            "code": f"D{capacity_cm3}",
            "fuel": "petrol_e5",
            "capacity_cm3": capacity_cm3,
            "working_cycle": "four_stroke",
            "direct_injection": False,
            "rated_power_kw": power_kw,
        },
    }


def roadster(co2: float = 104.0, fc: float = 4.52) -> Json:
    return {
        "vehicle": {
            "vin": "XXDRS650AV0000042",
            "max_speed_kmh": 196,
            "unladen_mass_kg": 189,
            "max_mass_kg": 385,
            "bodywork": "Roadster without fairing",
            "gearbox": "manual",
            "overall_gear_ratios": "15.66; 11.01; 8.56; 7.14; 6.20; 5.47",
            "top_gear_rpm_per_kmh": 46.2,
        },
        "declared": {"co2_g_km": co2, "fc_l_100km": fc},
    }


def scooter(co2: float = 56.0, fc: float = 2.45) -> Json:
    body = {
        "vin": "XXDSC125AV0000007",
        "max_speed_kmh": 96,
        "unladen_mass_kg": 124,
        "max_mass_kg": 305,
        "bodywork": "Scooter",
        "gearbox": "variable",
        "overall_gear_ratios": "26.4 to 8.3",
        "top_gear_rpm_per_kmh": 91.5,
    }
    return {"vehicle": body, "declared": {"co2_g_km": co2, "fc_l_100km": fc}}


def lighter(name: str = "Variant B, with steel wheels") -> Json:
    """What an extension adds to a family without a test."""
    masses = {"mass_in_running_order_kg": 1350, "test_mass_kg": 1480}
    return {
        "added": {"name": name, **masses, "max_speed_kmh": 212, "road_load": {"f0": 110.2, "f1": 0.605, "f2": 0.03104}}
    }


def granted_earlier(number: str, sheet: Json, vehicles: dict[str, Json]) -> Json:
    """An approval as an officer copies it from its certificate, but for the parties."""
    if "T" in vehicles:
        pollutants = {"co_mg_km": 412.6, "thc_mg_km": 51.3, "nmhc_mg_km": 39.4, "nox_mg_km": 28.8}
        values, items = {"T": {**vehicles["T"]["declared"], "emissions": pollutants}}, ["type2"]
    else:
        pollutants = {"co_mg_km": 402.1, "thc_mg_km": 37.5, "nmhc_mg_km": 30.2, "nox_mg_km": 33.1}
        emissions = {**pollutants, "pm_mg_km": 0.41, "pn_per_km": 1.2e11}
        shares = {"low": 1.27, "medium": 0.98, "high": 0.87, "extra_high": 1.023, "combined": 1}
        values, items = {}, ["type4", "durability", "obd", "consumption_monitor", "atct"]
        for role, data in vehicles.items():
            co2 = {period: round(share * data["declared"]["co2_g_km"], 2) for period, share in shares.items()}
            periods = {period: {"co2_g_km": x, "fc_l_100km": round(x / 22.65, 3)} for period, x in co2.items()}
            values[role] = {"periods": periods, "emissions": emissions}
    return {
        "number": number,
        "granted_on": "2024-03-11",
        "report_number": "TR-2024-0217",
        "report_date": "2024-02-27",
        "family": sheet,
        "vehicles": vehicles,
        "values": values,
        "items": {item: {"basis": "declaration", "statement": "As on the earlier certificate."} for item in items},
    }


def middle(co2: float = 135.5) -> Json:
    return _test_car("XXSZZZNX0V0000101", (1355, 1486), (112.3, 0.605, 0.03074), co2)


_FULL_LOAD = {
    800: 10.1,
    1000: 15.7,
    1250: 24.9,
    1500: 36.1,
    1750: 45.8,
    2500: 65.4,
    3500: 91.6,
    4500: 105.2,
    5500: 110,
    6000: 106.4,
    6500: 94,
}
# What a family needs for its gears and for its individual vehicles.
FOR_PRODUCTION: Json = {
    "gearshift": {"idle_speed_rpm": 750, "full_load": [{"speed_rpm": n, "power_kw": p} for n, p in _FULL_LOAD.items()]},
    "interpolation": {
        "rolling_resistance_h_kg_t": 8.1,
        "rolling_resistance_m_kg_t": 7.4,
        "rolling_resistance_l_kg_t": 6.6,
        "drag_area_h_m2": 0.06,
        "drag_area_m_m2": 0.03,
    },
}


def production_list(count: int) -> bytes:
    """With one row outside the family and one with a typing error, at the end."""
    chance = random.Random(1)
    rows = [
        f"XXSZZZNX0V{n:07},{chance.randint(1425, 1550)},{chance.choice((7.1, 7.1, 8.4))},{chance.randint(0, 5) / 100}"
        for n in range(1001, 1001 + count)
    ]
    odd = ["XXSZZZNX0V9000001,1890,9.8,0.2", "XXSZZZNX0V9000002,15OO,7.1,0.02"]
    return "\n".join(["id,test_mass_kg,rolling_resistance_kg_t,delta_cd_af_m2", *rows, *odd, ""]).encode()
