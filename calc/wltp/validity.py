"""The conditions of a valid Type 1 test: Annex 6, paragraph 2."""

from typing import Annotated, Literal

from calc.checks import Check, checked, confirmed
from calc.conditions import Conditions, magnitude, temperature
from calc.law import Stated, cited, in_force
from calc.law.gtr15_amendment_6 import Bounds, WltpEdition
from calc.schema import choice, flag, number
from calc.texts import GTR15_ANNEX_6 as ANNEX
from calc.texts import R154

DYNAMOMETERS = {
    "2wd": "Two-wheel drive",
    "4wd": "Four-wheel drive",
    "2wd_approved": "Two-wheel drive, approved under 2.4.2.5",
}
CURRENT_SOURCES = {
    "transducer": "A current transducer",
    "on_board": "On-board data, whose accuracy was shown to the authority",
    "on_board_unproven": "On-board data, without that proof",
}


class WltpConditions(Conditions):
    start_c: Annotated[float, temperature("Test cell temperature at the start")] | None = None
    coolant_c: Annotated[float, temperature("Coolant at the start")] | None = None
    dynamometer: (
        Annotated[
            Literal["2wd", "4wd", "2wd_approved"], choice("Dynamometer operation", DYNAMOMETERS, "Annex 6, 2.4.2.4.")
        ]
        | None
    ) = None
    current_rate_hz: (
        Annotated[
            float, number("Rate of the battery current", "Hz", "Taken from the log, if there is one.", gt=0, le=1e6)
        ]
        | None
    ) = None
    current_source: (
        Annotated[
            Literal["transducer", "on_board", "on_board_unproven"],
            choice("Source of the battery current", CURRENT_SOURCES, "If empty, a transducer. Annex 6, Appendix 2, 2."),
        ]
        | None
    ) = None


def within(label: str, value: float | None, unit: str, bounds: Stated[Bounds]) -> Check:
    """A value against bounds of the edition in force."""
    return checked(label, value, unit, in_force(WltpEdition).clause(bounds), *bounds.value)


def _of_the_current(found: WltpConditions, engine_alone: bool) -> list[Check]:
    """On-board data may have a lower rate, and need a proof of their accuracy (Appendix 2, 2.2).

    That appendix does not cover electrified vehicles (its paragraph 1), so theirs keep the rate of a transducer.
    """
    label, on_board = "Logging rate of the battery current", found.current_source not in (None, "transducer")
    law = in_force(WltpEdition)
    bounds = law.on_board_current_rate_hz if on_board and engine_alone else law.current_rate_hz
    rate = within(label, found.current_rate_hz, "Hz", bounds)
    if not on_board:
        return [rate]
    proven = found.current_source == "on_board"
    return [rate, confirmed("Accuracy of the on-board data shown", proven, "yes", ANNEX("Appendix 2, 2.2.2"))]


def checks(
    found: WltpConditions, two_powered_axles: bool, weighs_particulates: bool, engine_alone: bool = True
) -> list[Check]:
    dynamometer = confirmed(
        "Dynamometer operation",
        None if found.dynamometer is None else found.dynamometer != "2wd" or not two_powered_axles,
        "four-wheel drive, unless approved" if two_powered_axles else "two- or four-wheel drive",
        ANNEX("2.4.2.4"),
    )
    law = in_force(WltpEdition)
    filters = within("Change of the reference filters", magnitude(found.filter_change_ug), "µg", law.filter_change_ug)
    return [
        within("Test cell temperature, lowest", found.cell_min_c, "°C", law.cell_c),
        within("Test cell temperature, highest", found.cell_max_c, "°C", law.cell_c),
        within("Test cell temperature at the start", found.start_c, "°C", law.cell_at_start_c),
        within("Engine oil at the start", found.oil_c, "°C", law.engine_at_start_c),
        within("Coolant at the start", found.coolant_c, "°C", law.engine_at_start_c),
        within("Specific humidity", found.humidity_g_kg, "g/kg", law.humidity_g_kg),
        within("Soak area temperature, lowest", found.soak_min_c, "°C", law.soak_area_c),
        within("Soak area temperature, highest", found.soak_max_c, "°C", law.soak_area_c),
        within("Soak time", found.soak_h, "h", law.soak_h),
        within("Distance run in", found.odometer_km, "km", law.run_in_km),
        confirmed("Preconditioning cycle driven", found.preconditioned, "yes", ANNEX("2.6.4.3")),
        within("Time to bag analysis", found.bag_delay_min, "min", law.bag_delay_min),
        within("Analyser drift", magnitude(found.analyser_drift_pct), "%", law.analyser_drift_pct),
        *([filters] if weighs_particulates else []),
        dynamometer.model_copy(update={"value": DYNAMOMETERS.get(found.dynamometer or "", "")}),
        *_of_the_current(found, engine_alone),
    ]


def _driven_hot(cold: list[Check], found: WltpConditions, engine_kept_running: bool | None) -> list[Check]:
    """The checks of a regeneration's later cycle. Those of the start hold only before the first (Appendix 1, 2.2.2)."""
    law = in_force(WltpEdition)
    of_the_start = {law.clause(each) for each in (law.cell_at_start_c, law.engine_at_start_c, law.soak_area_c)}
    of_the_start |= {law.clause(law.soak_h), cited(ANNEX("2.6.4.3"))}
    was_soaked = within("Soak time", found.soak_h, "h", law.soak_h).state == "met"
    hot = confirmed(
        "Driven straight after the cycle before, with the engine running",
        False if was_soaked else engine_kept_running,
        "yes, and without a soak",
        ANNEX("Appendix 1, 2.2.5"),
    )
    return [hot, *(each for each in cold if each.clause not in of_the_start)]


class AtctConditions(WltpConditions):
    transfer_min: Annotated[float, number("Longest time away from 14 °C", "min", ge=0, le=10_000)] | None = None
    soak_extension_min: Annotated[float, number("Approved extension of the soak", "min", ge=0, le=120)] | None = None
    same_dynamometer: Annotated[bool, flag("Dynamometer operation as at 23 °C")] | None = None
    f2_adjusted: Annotated[bool, flag("f2 is set for 14 °C", "f2 × 293 / 287, with gears to match.")] | None = None


def atct_checks(
    found: AtctConditions,
    two_powered_axles: bool,
    weighs_particulates: bool,
    worst_case: bool,
    engine_alone: bool = True,
) -> list[Check]:
    """Those of the Type 1 test, with the temperatures, the humidity and the soak of R154, Annex B6a."""
    law = in_force(WltpEdition)
    engine = {"Engine oil at the start": found.oil_c, "Coolant at the start": found.coolant_c}
    longer = (found.soak_extension_min or 0) / 60
    own = [
        within("Test cell temperature, lowest", found.cell_min_c, "°C", law.atct_cell_c),
        within("Test cell temperature, highest", found.cell_max_c, "°C", law.atct_cell_c),
        within("Test cell temperature at the start", found.start_c, "°C", law.atct_cell_at_start_c),
        within("Specific humidity", found.humidity_g_kg, "g/kg", law.atct_humidity_g_kg),
        within("Soak area temperature, lowest", found.soak_min_c, "°C", law.atct_soak_area_c),
        within("Soak area temperature, highest", found.soak_max_c, "°C", law.atct_soak_area_c),
        confirmed("Dynamometer operation as at 23 °C", found.same_dynamometer, "yes", R154("Annex B6a, 3.4.2")),
        confirmed("f2 is set for 14 °C", found.f2_adjusted, "yes", R154("Annex B6a, 3.4.1")),
    ]
    if worst_case:
        own.append(within("Soak time", found.soak_h, "h", law.atct_worst_case_soak_h))
        own += [within(label, value, "°C", law.atct_worst_case_engine_c) for label, value in engine.items()]
    else:
        least, most = law.atct_soak_h.value
        own.append(checked("Soak time", found.soak_h, "h", law.clause(law.atct_soak_h), least + longer, most + longer))
        own.append(within("Time away from 14 °C", found.transfer_min, "min", law.atct_transfer_min))
    replaced = {*engine, *(check.label for check in own)}
    return own + [
        check
        for check in checks(found, two_powered_axles, weighs_particulates, engine_alone)
        if check.label not in replaced
    ]
