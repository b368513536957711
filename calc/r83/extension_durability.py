"""Extension for the durability of pollution control devices: paragraph 7.3."""

from typing import Annotated

from pydantic import Field

from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.r83.findings import ExtensionResult, Findings
from calc.r83.limits import ReferenceMass
from calc.schema import Model, flag, number

_DEVICES = "7.3.1.3 (a)"


class Device(Model):
    """One catalytic converter or filter, in both vehicles."""

    approved_volume_l: Annotated[float, number("Monolith volume, tested", "l", ge=0.01, le=1000)]
    candidate_volume_l: Annotated[float, number("Monolith volume, to be added", "l", ge=0.01, le=1000)]
    approved_metal_g: Annotated[float, number("Precious metal load, tested", "g", ge=0, le=1000)]
    candidate_metal_g: Annotated[float, number("Precious metal load, to be added", "g", ge=0, le=1000)]
    approved_metal_ratio: Annotated[
        float, number("Metal ratio, tested", "", "1 for one metal or none.", ge=1e-3, le=1e3)
    ]
    candidate_metal_ratio: Annotated[float, number("Metal ratio, to be added", ge=1e-3, le=1e3)]
    approved_inlet_c: Annotated[float, number("Inlet at 120 km/h, tested", "°C", ge=0, le=1500)]
    candidate_inlet_c: Annotated[float, number("Inlet at 120 km/h, to be added", "°C", ge=0, le=1500)]


class AgedVehicle(Model):
    reference_mass_kg: ReferenceMass
    road_load_n: Annotated[float, number("Total road load at 80 km/h", "N", ge=10, le=1e4)]
    engine_capacity_cm3: Annotated[float, number("Cylinder capacity", "cm³", ge=10, le=2e4)]


class DurabilityExtension(Model):
    approved: Annotated[AgedVehicle, Field(title="Tested vehicle")]
    candidate: Annotated[AgedVehicle, Field(title="Vehicle to be added")]
    devices: Annotated[list[Device], Field(title="Converters and filters", min_length=1, max_length=10)]
    same_valves: Annotated[bool, flag("Same number and control of valves", "7.3.1.2 (b)")]
    same_fuel_system: Annotated[bool, flag("Same fuel system", "7.3.1.2 (c)")]
    same_cooling: Annotated[bool, flag("Same type of cooling", "7.3.1.2 (d)")]
    same_combustion: Annotated[bool, flag("Same combustion process", "7.3.1.2 (e)")]
    same_number: Annotated[bool, flag("Same number of converters, filters and elements", _DEVICES)]
    same_activity: Annotated[bool, flag("Same catalytic activity and types of precious metal", _DEVICES)]
    same_substrate: Annotated[bool, flag("Same substrate and cell density", _DEVICES)]
    same_air_injection: Annotated[bool, flag("Same air injection, or none in both", "7.3.1.3 (b)")]
    same_egr: Annotated[bool, flag("Same exhaust gas recirculation, or none in both", "7.3.1.3 (c)")]


def calculate(data: DurabilityExtension) -> ExtensionResult:
    findings, old, new = Findings(), data.approved, data.candidate
    findings.inertia(old.reference_mass_kg, new.reference_mass_kg, "7.3.1.1")
    edition = in_force(R83Edition)
    load, capacity = edition.extension_road_load_pct, edition.extension_engine_capacity_pct
    volume, metal = edition.extension_monolith_volume_pct, edition.extension_metal_load_g
    ratio, inlet = edition.extension_metal_ratio_pct, edition.extension_inlet_temperature_c
    findings.percent("road_load", "The road load", "N", (old.road_load_n, new.road_load_n), load.value, load.passage)
    pair = old.engine_capacity_cm3, new.engine_capacity_cm3
    findings.percent("capacity", "The cylinder capacity", "cm³", pair, capacity.value, capacity.passage)
    for n, x in enumerate(data.devices, 1):
        for key, what, unit, pair, relative, bounds in (
            ("volume", "volume", "l", (x.approved_volume_l, x.candidate_volume_l), True, volume),
            ("metal", "metal load", "g", (x.approved_metal_g, x.candidate_metal_g), False, metal),
            ("ratio", "metal ratio", "", (x.approved_metal_ratio, x.candidate_metal_ratio), True, ratio),
            ("inlet", "inlet temperature", "°C", (x.approved_inlet_c, x.candidate_inlet_c), False, inlet),
        ):
            label = f"The {what} of device {n}"
            change = findings.change(f"device{n}.{key}", label, unit, pair, bounds.passage, relative)
            findings.within(label, change, *bounds.value, bounds.passage)
    findings.confirmed(data)
    return findings.result()
