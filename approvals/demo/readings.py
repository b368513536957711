"""Fictional laboratory readings: typical shapes over the phases, scaled to a wanted result, with a little scatter."""

import math
from random import Random

import numpy as np

from approvals.fields import Json, merged
from calc.cycles import Cycle
from calc.samples import at_10_hz

# Distance in km, then each quantity as a multiple of its value over the whole cycle.
_WLTC = {
    "low": (3.095, {"co2": 1.290, "co": 3.40, "hc": 5.20, "nox": 2.60, "pn": 2.9}),
    "medium": (4.756, {"co2": 0.972, "co": 0.55, "hc": 0.42, "nox": 0.80, "pn": 0.6}),
    "high": (7.162, {"co2": 0.866, "co": 0.45, "hc": 0.28, "nox": 0.55, "pn": 0.5}),
    "extra_high": (8.254, {"co2": 1.0237, "co": 0.84, "hc": 0.38, "nox": 0.91, "pn": 0.9}),
}
_WMTC = {
    2: [
        (3.838, {"co2": 1.07, "co": 1.60, "hc": 1.90, "nox": 1.20}),
        (3.838, {"co2": 0.97, "co": 0.74, "hc": 0.61, "nox": 0.91}),
    ],
    3: [
        (4.066, {"co2": 1.28, "co": 1.70, "hc": 2.50, "nox": 1.20}),
        (9.112, {"co2": 0.87, "co": 0.55, "hc": 0.45, "nox": 0.70}),
        (15.737, {"co2": 0.98, "co": 1.20, "hc": 0.60, "nox": 1.40}),
    ],
}


def _gases(
    random: Random, distance: float, shape: dict[str, float], co2: float, co: float, hc: float, nox: float
) -> Json:
    def scattered(value: float, share: float, decimals: int) -> float:
        return round(value * random.uniform(1 - share, 1 + share), decimals)

    thc = scattered(hc * shape["hc"], 0.04, 2)
    return {
        "distance_km": scattered(distance, 0.002, 3),
        "co2_g_km": scattered(co2 * shape["co2"], 0.001, 3),
        "co_mg_km": scattered(co * shape["co"], 0.06, 2),
        "thc_mg_km": thc,
        "nmhc_mg_km": round(thc * 0.8, 2),
        "nox_mg_km": scattered(nox * shape["nox"], 0.01, 2),
    }


def _as_bag(masses: Json, volume_l: float) -> Json:
    """The concentrations that would give about these masses."""
    air = {"co2_pct": 0.0442, "co_ppm": 0.31, "thc_ppmc": 2.41, "ch4_ppm": 1.94, "nox_ppm": 0.03}
    per_litre = masses["distance_km"] / volume_l
    net = {
        "co2_pct": masses["co2_g_km"] * per_litre / 1.964 * 100,
        "co_ppm": masses["co_mg_km"] * per_litre / 1.25 * 1000,
        "thc_ppmc": masses["thc_mg_km"] * per_litre / 0.64 * 1000,
        "ch4_ppm": (masses["thc_mg_km"] - masses["nmhc_mg_km"]) * per_litre / 0.64 * 1000 / 1.08,
        "nox_ppm": masses["nox_mg_km"] * per_litre / 2.05 * 1000 / 0.924,
    }
    share_of_air = 1 - (net["co2_pct"] + air["co2_pct"]) / 13.4
    bag = {
        "volume_l": volume_l,
        "methane_response_factor": 1.08,
        "ambient": {"pressure_kpa": 100.6, "relative_humidity_pct": 46.5, "saturation_pressure_kpa": 2.81},
        "sample": {
            name: round(value + air[name] * share_of_air, 4 if name == "co2_pct" else 2) for name, value in net.items()
        },
        "dilution_air": air,
    }
    return {"distance_km": masses["distance_km"], "bag": bag}


def wltp(
    seed: str, co2: float, diesel: bool = False, nox: float = 21, charge_ah: float = -0.12, bags: bool = False
) -> Json:
    """`co2` and `nox` are the raw values over the whole cycle, and `charge_ah` is that of each phase."""
    random, phases = Random(seed), {}
    for (name, (distance, shape)), seconds in zip(_WLTC.items(), (589, 433, 455, 323), strict=True):
        gases = _gases(random, distance, shape, co2, 62 if diesel else 235, 14 if diesel else 23, nox)
        phases[name] = {
            **(_as_bag(gases, 150 * seconds) if bags else gases),
            "pn_per_km": round((0.08 if diesel else 1.1) * shape["pn"] * random.uniform(0.9, 1.1) * 1000) * 1e8,
            "reess_charge_ah": round(charge_ah * random.uniform(0.8, 1.2), 2),
        }
    return {
        "fuel_density_kg_l": 0.8351 if diesel else 0.7481,
        "pm_mg_km": round(random.uniform(0.2, 0.6), 2),
        "phases": phases,
    }


def wmtc(seed: str, co2: float, parts: int = 3, nox: float = 24, bags: bool = False) -> Json:
    random = Random(seed)
    gases = [_gases(random, distance, shape, co2, 380, 41, nox) for distance, shape in _WMTC[parts]]
    return {"fuel_density_kg_l": 0.7469, "parts": [_as_bag(each, 60_000) if bags else each for each in gases]}


CONDITIONS: Json = {
    "cell_min_c": 22.4,
    "cell_max_c": 24.1,
    "soak_min_c": 22.2,
    "soak_max_c": 23.6,
    "soak_h": 14.5,
    "oil_c": 23.3,
    "humidity_g_kg": 8.2,
    "odometer_km": 3412,
    "preconditioned": True,
    "bag_delay_min": 11,
    "analyser_drift_pct": 0.4,
    "filter_change_ug": 1.6,
}
WMTC_CONDITIONS: Json = {**CONDITIONS, "records": {"driver_mass_kg": 76.5, "vehicle": {"tyre_pressure_kpa": 250}}}
WLTP_CONDITIONS: Json = {**CONDITIONS, "start_c": 22.9, "coolant_c": 23.1, "dynamometer": "2wd", "current_rate_hz": 20}


def trace(seed: str, cycle: Cycle, slip_s: float = 0) -> bytes:
    """A log at 10 Hz. With `slip_s`, the driver is once too fast for that long."""
    random, target = Random(seed), at_10_hz(cycle.speeds_kmh)
    time = np.arange(len(target)) / 10
    wander = sum(0.25 * np.sin(time / random.uniform(4, 15) + random.uniform(0, 6)) for _ in range(3))
    driven = target + wander * np.minimum(target / 10, 1) + 5 * ((time >= 880) & (time < 880 + slip_s))
    rows = zip(time.tolist(), driven.tolist(), strict=True)
    return "\n".join(["time_s,actual_kmh", *(f"{t:.1f},{v:.2f}" for t, v in rows)]).encode()


def _pumped(volume_l: float) -> Json:
    pump = {"volume_per_revolution_l": 9.6, "revolutions": round(volume_l / 8.1), "inlet_vacuum_kpa": 3.6}
    return {"volume_l": None, "pump": {**pump, "temperature_k": 310}}


def with_raw_readings(test: Json) -> Json:
    """A test with bags, with a pump in place of their volume. A WLTP test gets a cutter, a counter and a filter too."""
    if "parts" in test:
        return {**test, "parts": [merged(each, {"bag": _pumped(each["bag"]["volume_l"])}) for each in test["parts"]]}
    phases = {}
    for name, phase in test["phases"].items():
        volume = phase["bag"]["volume_l"]
        cutter = {"calibration": "methane", "methane_efficiency": 0, "ethane_efficiency": 0.985}
        concentration = round(phase["pn_per_km"] * phase["distance_km"] / volume / 1e5, 2)
        counter = {"concentration_per_cm3": concentration, "reduction_factor": 100, "calibration_factor": 1.02}
        phases[name] = {
            "pn_per_km": None,
            "counter": counter,
            "bag": {**_pumped(volume), "cutter": cutter},
        }
    weighings = {
        "tare_mg": 94.2113,
        "tare_pressure_kpa": 100.4,
        "tare_temperature_k": 295.2,
        "gross_mg": 94.2581,
        "gross_pressure_kpa": 100.7,
        "gross_temperature_k": 295.1,
        "filter_density_kg_m3": 2300,
        "weight_density_kg_m3": 8000,
        "sample_volume_l": 1350,
        "returned": False,
    }
    return dict(merged(test, {"pm_mg_km": None, "filter": weighings, "phases": phases}))


def results_file(test: Json) -> bytes:
    """A WLTP test's masses as a spreadsheet exports them, with no unit for NOx."""
    names = ("distance_km", "co2_g_km", "co_mg_km", "thc_mg_km", "nmhc_mg_km", "nox_mg_km", "pn_per_km")
    rows = [
        ["Phase", *names, "PM [mg/km]"],
        *([phase, *map(values.get, names), ""] for phase, values in test["phases"].items()),
    ]
    rows.append(["Total", *[""] * len(names), test["pm_mg_km"]])
    return (
        "\n".join(";".join(map(str, row)) for row in rows).replace(".", ",").replace("nox_mg_km", "Stickoxide").encode()
    )


def current_file(seconds: int) -> bytes:
    rows = (f"{n / 20:.2f},{0.9 + 6 * math.sin(n / 400):.2f}" for n in range(20 * seconds + 1))
    return "\n".join(["Time [s],Current [A]", *rows]).encode()
