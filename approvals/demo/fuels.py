"""Fictional cars on other fuels and under other levels, and the script that tests them."""

from typing import Self

from django.core.files.base import ContentFile
from django.utils import timezone

from approvals.demo import readings
from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, car, high
from approvals.demo.world import World
from approvals.fields import Json, merged
from approvals.models import FuelBatch, Kind, RuleSet
from approvals.regulations.wltp.type1 import Driven
from approvals.services.dossiers import dossier_of, trial_of
from approvals.services.testing import entries, imports, laboratory, tests
from calc.exact import fixed

_LPG = {"density_kg_m3": 538, "other_chains_pct": 0.8, "olefins_pct": 6, "sulphur_mg_kg": 4, "mon": 92}
_NG = {"balance_pct": 0.3, "sulphur_mg_m3": 2}
_E85 = {"density_kg_m3": 786, "sulphur_mg_kg": 2, "vapour_pressure_kpa": 48, "ron": 106, "mon": 89, "ethanol_pct": 84}
_J_GAS = {"ethane_pct": 6, "propane_pct": 3, "butane_pct": 1.5, "propane_and_butane_pct": 4.5, "other_gases_pct": 0.5}
_E0 = {"density_kg_m3": 748.1, "sulphur_mg_kg": 3, "vapour_pressure_kpa": 58, "ron": 100, "mon": 87}
_HYDROGEN = {"hydrocarbons_umol_mol": 1, "inert_umol_mol": 90, "co_umol_mol": 0.1, "sulphur_umol_mol": 0.002}
_BATCHES: dict[str, tuple[str, Json]] = {
    "a": ("r154-a", {"gas": {**_LPG, "c3_pct": 30}}),
    "b": ("r154-b", {"gas": {**_LPG, "c3_pct": 85}}),
    "g20": ("r154-g20", {"gas": {**_NG, "methane_pct": 99.7, "wobbe_mj_m3": 48.2}}),
    "g25": ("r154-g25", {"gas": {**_NG, "methane_pct": 86, "nitrogen_pct": 13.7, "wobbe_mj_m3": 39.4}}),
    "j": ("r154-j", {"gas": {**_J_GAS, "methane_pct": 89, "sulphur_mg_m3": 2, "calorific_kcal_m3": 10_750}}),
    "e85": ("r154-e85", {"properties": _E85}),
    "petrol_e0": ("r154-e0", {"properties": _E0}),
    "hydrogen": ("r154-hydrogen", {"gas": {**_HYDROGEN, "hydrogen_pct": 99.99}}),
}
_DENSITIES = {"lpg": 0.538, "e85": 0.786, "ng": None, "hydrogen": None}
_AT_14_C = {
    **dict.fromkeys(("cell_min_c", "soak_min_c"), 13.4),
    **dict.fromkeys(("cell_max_c", "soak_max_c"), 15.1),
    **dict.fromkeys(("start_c", "oil_c", "coolant_c"), 14.2),
    "soak_h": 9.1,
    "humidity_g_kg": 5.6,
    "transfer_min": 6,
    "same_dynamometer": True,
    "f2_adjusted": True,
}
FEATURES = {
    "system_construction": "Wall-flow filter, close-coupled",
    "system_principle": "Thermal regeneration",
    "system_volume_l": 1.9,
    "system_c": 520,
    "strokes": 4,
    "cylinders": "4 in line",
    "cooling": "water",
    "catalyst": "Three-way",
    "particulate_trap": True,
    "egr": "none",
    "active_heat_storage": False,
    "insulation": "Fleece under the bonnet",
    "insulation_l": 9,
    "insulation_kg": 1.2,
    "cool_down_k": 1,
}
HYBRID = {
    "powertrain": "novc_hev",
    "transmission": {"gearbox": "automatic"},
    "hybrid": {
        "machine": "Synchronous",
        "power_kw": 55,
        "power_from_rpm": 3000,
        "power_to_rpm": 9000,
        "thirty_minutes_power_kw": 24,
        "max_torque_nm": 175,
        "torque_rpm": 1500,
        "mode_switch": False,
        "battery_voltage_v": 230,
        "battery_capacity_ah": 5.5,
    },
}
MEASURED = {
    "regeneration": {"fitted": True, "source": "measured", "cycles_between": 40, "constant_between": True},
    "ambient": {
        "source": "measured",
        "atct_factor": None,
        "family": "AT-NX_15T-XXS",
        "soak_time_s": 32_400,
        "sensor_location": "Coolant outlet of the cylinder head",
    },
    "features": FEATURES,
}
RATIOS = {"co_mg_km": 1.08, "thc_mg_km": 0.96, "nmhc_mg_km": 0.97, "nox_mg_km": 1.11, "pm_mg_km": 1, "pn_per_km": 1.02}
_GAS_SYSTEM = {
    "metering": "per_cylinder",
    "cylinders": 4,
    "catalyst": "Three-way",
    "maker": "Fictional Gas Systems",
    "kind": "vapour_multipoint",
    "control_unit": "GCU 4",
}
SERIES = {
    "rows": [
        {"test": n, "phase": "combined", "distance_km": 23.26, "reess_energy_wh": energy, "co2_g_km": co2}
        for n, (energy, co2) in enumerate(((-310, 106.9), (-140, 109.1), (20, 111.2), (160, 112.8), (290, 114.6)), 1)
    ]
}


def preset(world: World, key: str, authority: str = "authority") -> RuleSet:
    return world.from_preset(authority, key)


class Fuelled(Script):
    @classmethod
    def of(
        cls, world: World, code: str, name: str, sheet: Json, declared: Json, rule_set: RuleSet | None = None
    ) -> Self:
        """A draft with vehicle H alone."""
        vehicle = {**high(), "declared": declared}
        return cls.draft(world, merged(car(PETROL, code, name), sheet), {"H": vehicle}, rule_set=rule_set)

    def _result(self, item: str) -> Json | None:
        return self._required_result(item)

    def _as_parent(self) -> Json:
        """What a member of its gas family states, once it is granted."""
        dossier = dossier_of(self.application)
        assert dossier.family
        steps = {name: dossier.family.steps.get(f"r.final.{name}") for name in RATIOS}
        ratios = {name: float(fixed(step.value, 4)) for name, step in steps.items() if step}
        return {"standing": "member", "parent_approval": self.approval.number, "ratios": ratios, "system": _GAS_SYSTEM}

    def _batch(self, key: str, trial: Driven) -> FuelBatch:
        if found := entries.batches_for(self.campaign(key)):
            return found[0]
        specification, certificate = _BATCHES[name := trial.reference_gas or trial.fuel]
        batch = {"name": f"{name.upper()}-0214", "specification": specification, **certificate}
        return laboratory.fuel_batch_create(self.tester, self.application.party(Kind.TECHNICAL_SERVICE), batch)

    def drive(self, key: str, value: float, energy_wh: float = -8, **more: object) -> Self:
        """`value` is the raw CO₂ of four phases, or the hydrogen consumption. `energy_wh` is that of each phase."""
        campaign = self.campaign(key)
        trial, count = trial_of(campaign), self.application.tests.count() + 1
        assert isinstance(trial, Driven)
        reference, cycle = (
            f"{self.application.family.data['general']['type']}-{'E' * bool(self.application.previous)}{count:02}",
            trial.sampling().cycle,
        )
        test = readings.wltp(f"{key}{count}", 100 if trial.kind == "hydrogen" else value)
        phases = {name: test["phases"][name] for name in cycle.phases}
        for name, x in phases.items():
            if trial.kind == "hybrid":
                phases[name] = merged(x, {"reess_charge_ah": None, "reess_energy_wh": energy_wh})
            elif trial.kind == "hydrogen":
                burnt = {"h2o_g_km": round(value * x["co2_g_km"] / 1.119, 2), "h2_g_km": 0.02}
                phases[name] = {"distance_km": x["distance_km"], "nox_mg_km": x["nox_mg_km"], "hydrogen": burnt}
        changes = {
            "fuel_density_kg_l": _DENSITIES.get(trial.fuel, test["fuel_density_kg_l"]),
            "pm_mg_km": None if trial.kind == "hydrogen" else test["pm_mg_km"],
            "pm_three_phases_mg_km": 0.31 if trial.shorter_limits else None,
        }
        file = ContentFile(readings.trace(reference, cycle), name=f"{reference}-trace.csv")
        entry = {
            "reference": reference,
            "tested_on": timezone.localdate().isoformat(),
            "readings": merged({**test, "phases": phases}, changes | more),
            "files": {"trace": imports.import_create(self.tester, campaign, {"kind": "trace", "file": file}).pk},
            "conditions": readings.WLTP_CONDITIONS | (_AT_14_C if campaign.kind == "atct" else {}),
            "cell": entries.cells_for(campaign)[0].pk,
            "fuel_batch": self._batch(key, trial).pk,
        }
        tests.test_verify(self.verifier, tests.campaign_log_test(self.tester, campaign, entry))
        return self
