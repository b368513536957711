"""Fictional motorcycles with all that GTR 2 calculates, and the steps that only they take."""

from random import Random
from typing import Any, Self

from django.utils import timezone

from approvals.demo.script import Script
from approvals.demo.vehicles import motorcycle, roadster
from approvals.fields import Json, merged
from approvals.models import RuleSet, Test
from approvals.regulations.gtr2.type2 import KEY
from approvals.services.applying import applications
from approvals.services.organisations import rules
from approvals.services.testing import entries, laboratory, tests
from calc.gtr2.resistance import SPEEDS_KMH, half_interval_kmh

TYPE2_LIMITS = {
    "idle_co_pct": 0.5,
    "high_idle_co_pct": 0.3,
    "lambda_min": 0.97,
    "lambda_max": 1.03,
    "opacity_per_m": 1.5,
}
RECORDS = {
    "instrument_operator": "Demo test engineer",
    "driver": "Demo rider",
    "driver_mass_kg": 76.5,
    "vehicle": {"tank_l": 15, "idle_speed_rpm": 1300, "inertia_kg": 260, "tyre_pressure_kpa": 250},
    "dynamometer": "Cell 2",
    "parts": {"part1": {"start_time": "09:30"}, "part2": {"start_time": "09:40"}, "part3": {"start_time": "09:50"}},
    "gear_use": "The calculated schedule, without departure.",
}
IDLING: Json = {
    "ambient_c": 23.5,
    "warm_up": "oil",
    "oil_c": 84,
    "idle": {"engine_speed_rpm": 1320, "engine_c": 86, "co_pct": [0.12], "co2_pct": [13.9], "hc_ppm": 64},
    "high_idle": {
        "engine_speed_rpm": 2600,
        "engine_c": 90,
        "co_pct": [0.08],
        "co2_pct": [14.6],
        "hc_ppm": 38,
        "lambda_value": 1.004,
    },
}
RON_90 = {"density_kg_m3": 746.9, "ron": 90.8, "mon": 81.1, "vapour_pressure_kpa": 58.2, "sulphur_mg_kg": 3}
_PARENT = {
    "cylinders": 2,
    "valves": "8, with fixed timing",
    "fuel_system": "Port fuel injection",
    "cooling": "Liquid",
    "air_intake": "Naturally aspirated, with a mechanical throttle",
    "catalyst": True,
    "catalyst_type": "K-650",
    "catalyst_elements": "One converter of one element",
    "catalyst_volume_cm3": 480,
    "catalyst_principle": "Three-way",
    "precious_metal_g": 0.9,
    "precious_metal_ratio": [1, 8, 1],
    "substrate": "Metal honeycomb",
    "cell_density_per_cm2": 62,
    "catalyst_casing": "Welded steel",
    "oxygen_sensor": True,
    "oxygen_sensor_type": "L-2",
    "oxygen_sensor_principle": "Binary",
    "closed_loop": "Stoichiometric",
    **dict.fromkeys(("particulate_filter", "regenerating", "scr", "nox_trap", "starting_aid", "egr"), False),
}
_F0, _F2, _MASS_KG = 19.5, 0.0235, 264


def tourer(code: str, name: str) -> Json:
    information = {
        "engine": {"item_3_2_1_4_1": "2", "item_3_2_1_4_3_mm": 83, "item_3_2_1_4_4_mm": 60},
        "fuel_metering": {"item_3_2_5_1": False, "item_3_2_5_3": True, "item_3_2_5_3_1": "Port injection"},
        "cooling": {"item_3_2_10_2": True, "item_3_2_10_2_1_c": 110, "item_3_2_10_3": False},
    }
    particulars = {"idle_speed_rpm": 1300, "measures_lambda": True}
    sheet = motorcycle(code, name)
    sheet["engine"]["fuel"] = "petrol_e0"
    return {**sheet, "type2": particulars, "information": information}


def with_a_member(**differing: Any) -> Json:
    """The section of the type's sheet that adds a member of 655 cm³ to the family of `motorcycle`."""
    member = {
        "name": "Long stroke",
        "engine_code": "D655",
        "capacity_cm3": 655,
        "max_speed_kmh": 198,
        "unladen_mass_kg": 193,
        "otherwise_identical": True,
    }
    return {"propulsion_family": {"parent": _PARENT, "members": [{**member, **differing}]}}


def with_gears() -> Json:
    ratios = [132.3, 93, 72.3, 60.3, 52.4, 46.2]
    return {**roadster(), "gearshift": {"rated_speed_rpm": 8000, "idle_speed_rpm": 1300, "ndv": ratios}}


def _times(speed: int, mass_kg: float, count: int, share: float = 1) -> list[float]:
    """Coast-down times under this share of the running resistance."""
    random, force = Random(f"{speed} {mass_kg}"), share * (_F0 + _F2 * speed**2)
    time = mass_kg * 2 * half_interval_kmh(speed) / 3.6 / force
    return [round(time * random.uniform(0.994, 1.006), 2) for _ in range(count)]


def coast_down() -> Json:
    rider = {"rider_mass_kg": 76.5, "rider_height_m": 1.76, "slope_pct": 0.2}
    wind = {"wind_m_s": 1.4, "gusts_m_s": 2.6, "parallel_wind_m_s": 1.1, "cross_wind_m_s": 0.7}
    air = {"relative_humidity_pct": 55, "temperature_c": 20.6, "pressure_kpa": 101.2}
    pairs = [
        {"speed_kmh": speed, "first_s": round(time * 1.02, 2), "second_s": round(time * 0.98, 2)}
        for speed in SPEEDS_KMH["3-2"]
        for time in _times(speed, _MASS_KG, 4)
    ]
    return {"road": rider | wind | air, "pairs": pairs}


def dynamometer(share: float = 1) -> Json:
    """Flywheels of 260 kg coast down together with the rotating mass."""
    runs = [{"speed_kmh": v, "time_s": time} for v in SPEEDS_KMH["3-2"] for time in _times(v, 270.5, 3, share)]
    return {"target": {"actual_mass_kg": 266, "rotating_mass_kg": 10.5}, "runs": runs}


class Motorcycle(Script):
    def under(self, preset: str, type2_limits: Json | None = None) -> RuleSet:
        """Its authority adds a rule set, and the draft names it."""
        application = self.application
        assert application.authority
        rule_set = rules.rule_set_create(self.officer, application.authority, {"preset": preset})
        settings = merged(rule_set.settings, {"type2_limits": type2_limits})
        rules.rule_set_update(self.officer, rule_set, {"settings": settings})
        parties = {"rule_set": rule_set.pk, "technical_service": application.technical_service_id}
        applications.application_update(self.maker, application, parties)
        return rule_set

    def fuel(self, specification: str, properties: Json) -> Self:
        """Its technical service enters a batch."""
        assert self.application.technical_service
        name = f"{specification.partition('-')[2].upper()}-0931"
        batch = {"name": name, "specification": specification, "properties": properties}
        laboratory.fuel_batch_create(self.tester, self.application.technical_service, batch)
        return self

    def entry(self, role: str, share: float, mode: str | None = None, raw: bool = False, **options: Any) -> Json:
        """With direct injection, each part has its bag and its particulate filter."""
        if not self.application.family.data["engine"]["direct_injection"]:
            return super().entry(role, share, **options)
        entry = super().entry(role, share, bags=True, **options)
        for part, gross_mg in zip(entry["readings"]["parts"], (94.2713, 94.2492, 94.3135), strict=False):
            part["filter"] = {
                "tare_mg": 94.2113,
                "gross_mg": gross_mg,
                **{f"{name}_pressure_kpa": 100.5 for name in ("tare", "gross")},
                **{f"{name}_temperature_k": 295.2 for name in ("tare", "gross")},
                "filter_density_kg_m3": 2300,
                "weight_density_kg_m3": 8000,
                "sample_volume_l": 450,
                "returned": False,
            }
        return entry

    def idle(self, readings: Json = IDLING) -> Test:
        campaign = self.campaign(KEY)
        entry = {
            "reference": f"{self.application.family.data['general']['type']}-II{campaign.tests.count() + 1:02}",
            "tested_on": timezone.localdate().isoformat(),
            "cell": entries.cells_for(campaign)[0].pk,
            "readings": readings,
        }
        return tests.test_verify(self.verifier, tests.campaign_log_test(self.tester, campaign, entry))

    def set_up(self) -> Self:
        self.worksheet("coast-down", "T", coast_down())
        self.worksheet("dynamometer", "T", dynamometer())
        return self
