"""The determinations beside the tests of R83."""

from collections.abc import Container

from approvals.fields import Json
from approvals.layout import Block, Outcome
from approvals.regulations.dossier import FAMILY, Dossier, Worksheet
from approvals.regulations.r83 import tables
from approvals.regulations.r83.sheets import known_vehicle, section
from calc.adjustments import RegenerationFactors


def _finals(outcome: Outcome, heading: str, decimals: int) -> list[Block]:
    names = {name: decimals for name in outcome.steps if name.startswith("final.")}
    return [outcome.values(heading, names)]


def _mass(dossier: Dossier, role: str) -> Json:
    mass = section(dossier.vehicles.get(role), "vehicle").get("reference_mass_kg")
    return {"reference_mass_kg": mass} if mass else {}


class TableLoad(Worksheet):
    title, procedure, slot = "Road load by table", "r83/road-load", "road_load"

    def known(self, dossier: Dossier, role: str, entered: Json) -> Json:
        category = section(dossier.sheet, "propulsion").get("category")
        return _mass(dossier, role) | ({"category": category} if category else {})

    def figures(self, outcome: Outcome) -> list[Block]:
        names = {"inertia_kg": 0, "power_kw": 2, "force_n": 1, "a_n": 2, "b_n_kmh2": 5}
        return [outcome.values("Dynamometer setting", names)]


class CoastDown(Worksheet):
    title, procedure, slot = "Road load by coast-down", "r83/coast-down", "road_load"

    def known(self, dossier: Dossier, role: str, entered: Json) -> Json:
        return {**_mass(dossier, role), "speeds": []}

    def figures(self, outcome: Outcome) -> list[Block]:
        powers = {name: 3 for name, step in outcome.steps.items() if step.unit == "kW"}
        return [outcome.values("Road load", powers), *tables.checks("Condition", outcome.result["checks"])]

    def faults(self, outcome: Outcome) -> list[str]:
        return [f"it misses “{x['label']}”." for x in outcome.result["checks"] if x["state"] == "not_met"]


class _DynamometerSetting(Worksheet):
    title, procedure, slot = "Dynamometer setting", "r83/dynamometer-setting", "dynamometer"

    def figures(self, outcome: Outcome) -> list[Block]:
        return [outcome.values("As it was set", {"inertia_kg": 0, "power_kw": 2, "force_n": 1})]


class BenchAgeing(Worksheet):
    title, procedure, slot, per_vehicle = "Bench ageing time", "r83/bench-ageing", "bench_ageing", False

    def applies(self, dossier: Dossier) -> bool:
        return section(dossier.sheet, "ageing").get("method") == "bench"

    def known(self, dossier: Dossier, role: str, entered: Json) -> Json:
        vehicle = known_vehicle(dossier)
        return {"tests": [], **({"ignition": vehicle.ignition} if vehicle else {})}

    def figures(self, outcome: Outcome) -> list[Block]:
        return _finals(outcome, "Bench ageing", 1)

    def faults(self, outcome: Outcome) -> list[str]:
        return [] if outcome.result["outcome"] == "complete" else [outcome.result["next_step"]]


class Ki(Worksheet):
    title, procedure, slot, per_vehicle = "Regeneration factors Ki", "r83/ki", "ki", False

    def applies(self, dossier: Dossier) -> bool:
        return bool(section(dossier.sheet, "propulsion").get("regenerating"))

    def figures(self, outcome: Outcome) -> list[Block]:
        return _finals(outcome, "Ki", 4)

    def factors(self, outcome: Outcome, names: Container[str]) -> Json:
        return {name: {"factor": x, "offset": None} for name, x in outcome.result["factors"].items() if name in names}

    def gives(self, outcome: Outcome, role: str) -> dict[str, Json]:
        return {FAMILY: {"regeneration": {"ki": self.factors(outcome, RegenerationFactors.model_fields)}}}


class GasRatio(Worksheet):
    title, procedure, slot, per_vehicle = "Ratios r of a gas family's parent", "r83/gas-ratio", "gas_ratio", False

    def applies(self, dossier: Dossier) -> bool:
        return section(dossier.sheet, "propulsion").get("gas") in ("lpg", "ng")

    def figures(self, outcome: Outcome) -> list[Block]:
        return _finals(outcome, "Ratio", 4)

    def gives(self, outcome: Outcome, role: str) -> dict[str, Json]:
        return {FAMILY: {"gas": {"ratios": outcome.result["ratios"]}}}


WORKSHEETS = {
    "road-load": TableLoad(),
    "coast-down": CoastDown(),
    "dynamometer-setting": _DynamometerSetting(),
    "bench-ageing": BenchAgeing(),
    "ki": Ki(),
    "gas-ratio": GasRatio(),
}
