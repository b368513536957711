"""The conditions of a valid Type I test: Annex 4a, and Annex 14 for hybrids."""

from typing import Annotated

from calc._stated import within
from calc.checks import Check, confirmed
from calc.conditions import Conditions, magnitude, temperature
from calc.exact import exact
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.schema import flag, number
from calc.texts import R83

_ROOM = "Oil and coolant must be within 2 K of it. R83, Annex 4a, 6.3.2."
_HUMIDITY = "Water in dry air."
_PAUSE = "Only if there was one. R83, 5.3.1.2.1."
_START = "Only on LPG or natural gas; 0 if it starts on gas."
_HOT_SOAK = "Only for condition A of a chargeable hybrid."
_TRACE = "Annex 4a, 6.1.3.4 and 6.1.3.5"
_KEPT = f"By the laboratory's own record of the speed, in conditions A and B. R83, {_TRACE}."


class R83Conditions(Conditions):
    humidity_g_kg: Annotated[float, number("Absolute humidity", "g/kg", _HUMIDITY, ge=0, le=100)] | None = None
    room_c: Annotated[float, temperature("Soak area at the end of the soak", _ROOM)] | None = None
    coolant_c: Annotated[float, temperature("Coolant at the start", "Leave empty without coolant.")] | None = None
    daytime_lamps: Annotated[bool, flag("Daytime running lamps on, or none fitted", "R83, Annex 4a, 3.2.7.")] | None = (
        None
    )
    pause_s: Annotated[float, number("Unsampled time between the two parts", "s", _PAUSE, ge=0, le=1e4)] | None = None
    petrol_start_s: (
        Annotated[float, number("Time on petrol before the switch to gas", "s", _START, ge=0, le=1e4)] | None
    ) = None
    hot_soak_min: (
        Annotated[float, number("Longest pause between repeated cycles", "min", _HOT_SOAK, ge=0, le=1e4)] | None
    ) = None


class OvcConditions(R83Conditions):
    """No trace is read for a test of several cycles, so its laboratory answers for it."""

    trace_kept: Annotated[bool, flag("Driven trace within its tolerances in every cycle", _KEPT)] | None = None


def checks(
    found: R83Conditions, weighs_particulates: bool, on_gas: bool = False, repeated_cycles: bool = False
) -> list[Check]:
    edition = in_force(R83Edition)
    soak = edition.type_1_soak_for_particulates_h if weighs_particulates else edition.type_1_soak_h
    engine = edition.type_1_engine_against_soak_area_k
    drift, filters = magnitude(found.analyser_drift_pct), magnitude(found.filter_change_ug)
    rows = [
        within("Test cell temperature, lowest", found.cell_min_c, "°C", edition, edition.type_1_cell_c),
        within("Test cell temperature, highest", found.cell_max_c, "°C", edition, edition.type_1_cell_c),
        within("Absolute humidity", found.humidity_g_kg, "g/kg", edition, edition.type_1_humidity_g_kg),
        within("Soak area temperature, lowest", found.soak_min_c, "°C", edition, edition.type_1_soak_area_c),
        within("Soak area temperature, highest", found.soak_max_c, "°C", edition, edition.type_1_soak_area_c),
        within("Soak time", found.soak_h, "h", edition, soak),
        within("Engine oil against the soak area", _above(found.oil_c, found.room_c), "K", edition, engine),
        within("Distance run in", found.odometer_km, "km", edition, edition.type_1_run_in_km),
        confirmed("Preconditioning cycles driven", found.preconditioned, "yes", R83("Annex 4a, 6.3; Annex 14, 3")),
        confirmed("Daytime running lamps on", found.daytime_lamps, "yes", R83("Annex 4a, 3.2.7")),
        within("Time to bag analysis", found.bag_delay_min, "min", edition, edition.type_1_bag_delay_min),
        within("Analyser drift", drift, "%", edition, edition.type_1_analyser_drift_pct, strict=True),
    ]
    if found.coolant_c is not None:
        rows.append(
            within("Coolant against the soak area", _above(found.coolant_c, found.room_c), "K", edition, engine)
        )
    if found.pause_s is not None:
        rows.append(
            within(
                "Unsampled time between the parts", found.pause_s, "s", edition, edition.type_1_pause_between_parts_s
            )
        )
    if weighs_particulates:
        rows.append(
            within("Change of the reference filters", filters, "µg", edition, edition.type_1_reference_filter_change_ug)
        )
    if on_gas:
        rows.append(
            within("Time on petrol at the start", found.petrol_start_s, "s", edition, edition.type_1_petrol_at_start_s)
        )
    if repeated_cycles:
        pause = edition.type_1_pause_between_cycles_min
        rows.append(within("Pause between cycles", found.hot_soak_min, "min", edition, pause))
    if isinstance(found, OvcConditions):
        rows.append(confirmed("Driven trace, as the laboratory judged it", found.trace_kept, "yes", R83(_TRACE)))
    return rows


def _above(value: float | None, room: float | None) -> float | None:
    return None if value is None or room is None else float(exact(value) - exact(room))
