"""The conditions of a pure electric vehicle's test: Annex 9 for its range, and Annex 7 for its consumption."""

from functools import cache
from typing import Annotated, Any

from calc.checks import Check, checked, confirmed
from calc.conditions import temperature
from calc.schema import Model, flag, number
from calc.texts import R101

_ANNEX_7 = f"{R101('Annex 7')}; unconfirmed"
_OUTDOORS = "The ambient temperature may then be 5 to 32 °C. R101, Annex 9, 3.2."
_END = "The vehicle no longer meets the target up to 50 km/h, or tells the driver to stop. R101, Annex 9, 4.2.1.2."
_KEPT = "By the laboratory's own record. Above 50 km/h, a fully depressed pedal is enough. R101, Annex 9, 4.2.1.3."


class ElectricConditions(Model):
    run_in_km: Annotated[float, number("Driven on these batteries in the last 7 days", "km", ge=0, le=1e5)] | None = (
        None
    )
    prepared: Annotated[bool, flag("Tyres, oils and other energy stores as specified")] | None = None
    auxiliaries_off: Annotated[bool, flag("Lights and auxiliaries off, but for daytime use")] | None = None
    thermal_management: Annotated[bool, flag("Battery's thermal management in full operation")] | None = None
    discharged: Annotated[bool, flag("Battery discharged before its initial charge")] | None = None
    charge_h: Annotated[float, number("Overnight charge", "h", ge=0, le=1000)] | None = None
    pushed: Annotated[bool, flag("Only pushed between the steps, without recharging")] | None = None
    trace_kept: Annotated[bool, flag("Driven trace within its tolerances", _KEPT)] | None = None
    cell_min_c: Annotated[float, temperature("Consumption test: lowest temperature")] | None = None
    cell_max_c: Annotated[float, temperature("Consumption test: highest temperature")] | None = None
    start_h: Annotated[float, number("Consumption test: from unplugging to the start", "h", ge=0, le=1000)] | None = (
        None
    )
    plug_in_min: (
        Annotated[float, number("Consumption test: from the end to plugging in", "min", ge=0, le=1e4)] | None
    ) = None
    recharge_ended: Annotated[bool, flag("Consumption test: recharge ended 24 h after the last charge")] | None = None
    outdoors: Annotated[bool, flag("Range test: run outdoors", _OUTDOORS)] = False
    range_min_c: Annotated[float, temperature("Range test: lowest temperature", "Indoors:")] | None = None
    range_max_c: Annotated[float, temperature("Range test: highest temperature", "Indoors:")] | None = None
    interruptions: Annotated[int, number("Range test: interruptions", "", ge=0, le=1000)] | None = None
    interrupted_min: Annotated[float, number("Range test: interruptions in all", "min", ge=0, le=1e4)] | None = None
    end_reached: Annotated[bool, flag("Range test: driven to the end criterion", _END)] | None = None

    def checks(self) -> list[Check]:
        """Each line has the title of its field."""

        def line(name: str, clause: str, least: float | None = None, most: float | None = None) -> Check:
            field, value = _fields()[name]["anyOf"][0], getattr(self, name)
            if field["type"] == "boolean":
                return confirmed(field["title"], value, "yes", clause)
            return checked(field["title"], value, field.get("x-unit", ""), clause, least, most)

        ambient = (5, 32) if self.outdoors else (20, 30)
        return [
            line("run_in_km", R101("Annex 9, 3.1.6"), least=300),
            line("prepared", R101("Annex 9, 3.1.1, 3.1.2 and 3.1.4")),
            line("auxiliaries_off", R101("Annex 9, 3.1.3")),
            line("thermal_management", R101("Annex 9, 3.1.5")),
            line("discharged", R101("Annex 9, 4.1.1.1")),
            line("charge_h", R101("Annex 9, 4.1.2"), most=12),
            line("pushed", R101("Annex 9, 4")),
            line("trace_kept", _ANNEX_7),
            line("cell_min_c", _ANNEX_7, 20, 30),
            line("cell_max_c", _ANNEX_7, 20, 30),
            line("start_h", _ANNEX_7, most=4),
            line("plug_in_min", _ANNEX_7, most=30),
            line("recharge_ended", _ANNEX_7),
            line("range_min_c", R101("Annex 9, 3.2"), *ambient),
            line("range_max_c", R101("Annex 9, 3.2"), *ambient),
            line("interruptions", R101("Annex 9, 4.2.1.4"), most=3),
            line("interrupted_min", R101("Annex 9, 4.2.1.4"), most=15),
            line("end_reached", R101("Annex 9, 4.2.1.2")),
        ]


@cache
def _fields() -> dict[str, Any]:
    return dict(ElectricConditions.model_json_schema()["properties"])
