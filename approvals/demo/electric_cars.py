"""Fictional electrified cars, and a script that runs their tests."""

from typing import Any, Self

from django.core.files.base import ContentFile
from django.utils import timezone

from approvals.demo import electrified, energy_logs, readings
from approvals.demo.fuels import Fuelled
from approvals.demo.vehicles import FOR_PRODUCTION, PETROL, car, high, low
from approvals.fields import Json, merged
from approvals.models import Test
from approvals.services.dossiers import trial_of
from approvals.services.testing import entries, imports, tests

_DRIVE: Json = {
    "mode_switch": True,
    "max_power_kw": 85,
    "power_from_rpm": 2500,
    "power_to_rpm": 6000,
    "thirty_minutes_power_kw": 55,
    "max_torque_nm": 330,
    "torque_rpm": 2000,
    "battery_voltage_v": 350,
    "battery_capacity_ah": 46,
}
_COMMON: Json = {
    "electric_drive": _DRIVE,
    "transmission": {"gearbox": "automatic"},
    "interpolation": {name: x for name, x in FOR_PRODUCTION["interpolation"].items() if "_m_" not in name},
}
CHARGED: Json = {"fully_charged": True, "to_mains_min": 25, "breaks_kept": True}


def plug_in() -> Json:
    return dict(merged(car(PETROL, "PH", "Bludička 1.5 PHEV"), {**_COMMON, "powertrain": "ovc_hev"}))


def _without_engine(powertrain: str, code: str, name: str, more: Json) -> Json:
    sheet = merged(car(PETROL, code, name), _COMMON)
    own = {
        "powertrain": powertrain,
        "classification": {"identifier": f"IP-{code}_E85KW-XXS"},
        "transmission": {"gear_speeds_kmh": [12.4], "final_drive_ratio": 9.3},
        **dict.fromkeys(("engine", "regeneration", "ambient", "durability")),
    }
    return dict(merged(merged(sheet, own), more))


def pure_electric() -> Json:
    return _without_engine("pev", "EV", "Blesk 60", {"electric_drive": {"battery_capacity_ah": 172}})


def fuel_cell(chargeable: bool = False, k_fuel: str = "none") -> Json:
    tank = {"volume_m3": 0.142, "working_pressure_mpa": 70, "lower_limit_mpa": 1.5}
    named = ("ovc_fchv", "FP", "Rusalka H2 Plug-in") if chargeable else ("novc_fchv", "FC", "Rusalka H2")
    return _without_engine(*named, {"fuel_cell": {"stack_voltage_v": 320, "k_fuel": k_fuel, "tank": tank}})


def vehicle(role: str, co2_g_km: float | None = None, **declared: float) -> Json:
    return dict(merged(high() if role == "H" else low(), {"declared": {"co2_g_km": co2_g_km, "electric": declared}}))


def plug_ins() -> dict[str, Json]:
    return {
        "H": vehicle("H", 142.5, co2_cd_g_km=14.6, ec_wh_km=168, aer_km=78, expected_cycles=4),
        "L": vehicle("L", 128, co2_cd_g_km=7.8, ec_wh_km=164, aer_km=84, expected_cycles=4),
    }


def series_test(seed: int, wh_km: float, kg_100km: float = 0.85) -> Json:
    """For K_fuel. A positive `wh_km` charges the battery."""
    row = {"phase": "combined", "distance_km": 23.25, "reess_energy_wh": round(23.25 * wh_km, 1)}
    return {"rows": [{**row, "fc_kg_100km": round(kg_100km + 0.0056 * wh_km + 0.001 * (seed % 3), 4)}]}


class Electrified(Fuelled):
    def test(self, key: str, values: Json) -> Test:
        """With its log, from which its distances and battery energies come, and verified by a second person."""
        campaign = self.campaign(key)
        trial, code = trial_of(campaign), self.application.family.data["general"]["type"]
        count, extension = campaign.tests.count() + 1, "E" * bool(trial.dossier.previous)
        reference = f"{code}-{key.replace(':', '-').upper()}-{extension}{count:02}"
        usual = {**readings.WLTP_CONDITIONS, **CHARGED}
        entry: dict[str, Any] = {
            "reference": reference,
            "tested_on": timezone.localdate().isoformat(),
            "readings": values,
            "conditions": {x.name: usual[x.name] for x, _ in trial.conditions_form().leaves() if x.name in usual},
            "cell": entries.cells_for(campaign)[0].pk,
        }
        if trial.fuel:
            entry["fuel_batch"] = entries.batches_for(campaign)[0].pk
            values = {name: x for name, x in values.items() if name != "fuel_density_kg_l"}
        if metering := trial.metering():
            logged = metering.voltages_v[0] is None
            content, end = energy_logs.log_of(
                values["rows"], metering.driving.target, _DRIVE["battery_voltage_v"], logged
            )
            upload: Json = {"kind": "energy", "file": ContentFile(content, name=f"{reference}-log.csv")}
            upload |= {"break_off_s": end, "procedure": values["procedure"]} if metering.procedure else {}
            rows = [{x: row[x] for x in row if x not in ("distance_km", "reess_energy_wh")} for row in values["rows"]]
            entry["files"] = {"energy": imports.import_create(self.tester, campaign, upload).pk}
            entry["readings"] = {**values, "rows": rows}
        return tests.test_verify(self.verifier, tests.campaign_log_test(self.tester, campaign, entry))

    def plug_in_tests(self, role: str, seed: int, wh_km: float) -> Self:
        co2 = self.campaign(role).vehicle.data["declared"]["co2_g_km"]
        self.test(f"{role}:depleting", electrified.hybrid(seed, wh_km=wh_km, co2_g_km=0.96 * co2))
        return self.drive(role, 0.966 * co2)
