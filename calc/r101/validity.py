"""The conditions of a pure electric vehicle's test: Annex 9 for its range, and Annex 7 for its consumption."""

from functools import cache
from typing import Annotated, Any

from calc.checks import Check, checked, confirmed
from calc.conditions import temperature
from calc.law import Stated, in_force
from calc.law.r83_07 import Bounds
from calc.law.r101_01 import R101Edition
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

        def line(name: str, clause: str) -> Check:
            return confirmed(_fields()[name]["anyOf"][0]["title"], getattr(self, name), "yes", clause)

        def bounded(name: str, bounds: Stated[Bounds], unconfirmed: bool = False) -> Check:
            field, clause = _fields()[name]["anyOf"][0], edition.clause(bounds)
            if unconfirmed:
                clause = f"{clause}; unconfirmed"
            return checked(field["title"], getattr(self, name), field.get("x-unit", ""), clause, *bounds.value)

        edition = in_force(R101Edition)
        ambient = edition.range_outdoors_c if self.outdoors else edition.range_indoors_c
        return [
            bounded("run_in_km", edition.battery_run_in_km),
            line("prepared", R101("Annex 9, 3.1.1, 3.1.2 and 3.1.4")),
            line("auxiliaries_off", R101("Annex 9, 3.1.3")),
            line("thermal_management", R101("Annex 9, 3.1.5")),
            line("discharged", R101("Annex 9, 4.1.1.1")),
            bounded("charge_h", edition.overnight_charge_h),
            line("pushed", R101("Annex 9, 4")),
            line("trace_kept", _ANNEX_7),
            bounded("cell_min_c", edition.consumption_cell_c, unconfirmed=True),
            bounded("cell_max_c", edition.consumption_cell_c, unconfirmed=True),
            bounded("start_h", edition.consumption_unplugging_to_start_h, unconfirmed=True),
            bounded("plug_in_min", edition.consumption_end_to_plugging_in_min, unconfirmed=True),
            line("recharge_ended", _ANNEX_7),
            bounded("range_min_c", ambient),
            bounded("range_max_c", ambient),
            bounded("interruptions", edition.range_interruptions),
            bounded("interrupted_min", edition.range_interrupted_min),
            line("end_reached", R101("Annex 9, 4.2.1.2")),
        ]


@cache
def _fields() -> dict[str, Any]:
    return dict(ElectricConditions.model_json_schema()["properties"])
