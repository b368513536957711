"""What the sheets of R101 take from those of an R83 application. Either may be half filled."""

from collections.abc import Mapping

from approvals.fields import Json
from approvals.regulations.base import Sheets
from approvals.regulations.r83 import information
from approvals.regulations.r83.sheets import ROLE, section
from approvals.regulations.r101.sheets import Motor
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.schema import problems_of


def _fuels(propulsion: Json) -> list[str]:
    """Those of the Type I tests."""
    gas, tank_l = propulsion.get("gas"), propulsion.get("emergency_petrol_l")
    if gas and tank_l is not None and tank_l <= in_force(R83Edition).emergency_petrol_up_to_l.value:
        return [gas]
    ethanol = propulsion.get("flex_fuel") and str(propulsion.get("liquid_fuel")).startswith("petrol")
    return [fuel for fuel in (propulsion.get("liquid_fuel"), "e85" if ethanol else None, gas) if fuel]


def fits(sheet: Json) -> bool:
    """R101 is for categories M1 and N1. Its sheet has room for two fuels, and none for hydrogen."""
    propulsion = section(sheet, "propulsion")
    fuels = _fuels(propulsion)
    return propulsion.get("category") in (None, "M1", "N1") and len(fuels) <= 2 and "hydrogen" not in fuels


def _motor(sheet: Json) -> Json:
    """The items of Annex 1 take any number, so one that no motor has is left out."""
    stated = {
        "power_kw": information.answer(sheet, "3.3.1.1.1"),
        "power_30_min_kw": information.answer(sheet, "3.3.1.1.2"),
        "battery_type": information.answer(sheet, "3.4.4.4"),
        "battery_voltage_v": section(sheet, "power_train").get("battery_voltage_v"),
    }
    return {name: x for name, x in stated.items() if x is not None and not problems_of(Motor, {name: x})}


def sheets(reference: str, sheet: Json, vehicles: Mapping[str, Json]) -> Sheets:
    propulsion = section(sheet, "propulsion")
    hybrid, fuels = propulsion.get("hybrid", "none"), _fuels(propulsion)
    regenerating, ki = propulsion.get("regenerating"), section(sheet, "regeneration", "ki", "co2_g_km")
    own = {
        "general": sheet.get("general"),
        "propulsion": _given(
            category=propulsion.get("category"),
            power_train="combustion" if hybrid == "none" else hybrid,
            **dict(zip(("fuel", "second_fuel"), fuels, strict=False)),
            lpg_hc_ratio=section(sheet, "gas").get("lpg_hc_ratio") if "lpg" in fuels else None,
            regenerating=regenerating,
        ),
        "basis": {"reference": reference},
        "engine": sheet.get("engine"),
        "motor": _motor(sheet) if hybrid != "none" else None,
        "chargeable": sheet.get("chargeable") if hybrid == "ovc" else None,
        "regeneration": {"first": {"co2_g_km": ki}} if regenerating and ki else None,
    }
    return _given(**own), {ROLE: _given(vehicle=section(vehicles.get(ROLE), "vehicle"))}


def _given(**values: object) -> Json:
    return {name: value for name, value in values.items() if value not in (None, {})}
