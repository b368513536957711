"""The conditions of a valid Type 1 test: Annex 6, paragraph 2."""

from typing import Annotated, Literal

from calc.checks import Check, checked, confirmed
from calc.conditions import Conditions, magnitude, temperature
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


def _of_the_current(found: WltpConditions, engine_alone: bool) -> list[Check]:
    """On-board data need 5 Hz and a proof of their accuracy (Appendix 2, 2.2).

    That appendix does not cover electrified vehicles (its paragraph 1), so theirs keep the 20 Hz of a transducer.
    """
    label, on_board = "Logging rate of the battery current", found.current_source not in (None, "transducer")
    if on_board and engine_alone:
        rate = checked(label, found.current_rate_hz, "Hz", ANNEX("Appendix 2, 2.2.1 (b)"), least=5)
    else:
        rate = checked(label, found.current_rate_hz, "Hz", ANNEX("Appendix 2, 2.1.3"), least=20)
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
    filters = checked(
        "Change of the reference filters", magnitude(found.filter_change_ug), "µg", ANNEX("2.14.3.3"), most=5
    )
    return [
        checked("Test cell temperature, lowest", found.cell_min_c, "°C", ANNEX("2.2.2.1.1"), 18, 28),
        checked("Test cell temperature, highest", found.cell_max_c, "°C", ANNEX("2.2.2.1.1"), 18, 28),
        checked("Test cell temperature at the start", found.start_c, "°C", ANNEX("2.8.1"), 20, 26),
        checked("Engine oil at the start", found.oil_c, "°C", ANNEX("2.8.1"), 21, 25),
        checked("Coolant at the start", found.coolant_c, "°C", ANNEX("2.8.1"), 21, 25),
        checked("Specific humidity", found.humidity_g_kg, "g/kg", ANNEX("2.2.2.1.2"), 5.5, 12.2),
        checked("Soak area temperature, lowest", found.soak_min_c, "°C", ANNEX("2.2.2.2"), 20, 26),
        checked("Soak area temperature, highest", found.soak_max_c, "°C", ANNEX("2.2.2.2"), 20, 26),
        checked("Soak time", found.soak_h, "h", ANNEX("2.7.2"), 6, 36),
        checked("Distance run in", found.odometer_km, "km", ANNEX("2.3.3"), 3000, 15_000),
        confirmed("Preconditioning cycle driven", found.preconditioned, "yes", ANNEX("2.6.4.3")),
        checked("Time to bag analysis", found.bag_delay_min, "min", ANNEX("2.14.2.1"), most=30),
        checked(
            "Analyser drift",
            magnitude(found.analyser_drift_pct),
            "%",
            ANNEX("2.14.1 and 2.14.2.6"),
            most=2,
            strict=True,
        ),
        *([filters] if weighs_particulates else []),
        dynamometer.model_copy(update={"value": DYNAMOMETERS.get(found.dynamometer or "", "")}),
        *_of_the_current(found, engine_alone),
    ]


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

    def within(label: str, value: float | None, unit: str, passage: str, least: float | None, most: float) -> Check:
        return checked(label, value, unit, R154(f"Annex B6a, {passage}"), least, most)

    engine = {"Engine oil at the start": found.oil_c, "Coolant at the start": found.coolant_c}
    longer = (found.soak_extension_min or 0) / 60
    own = [
        within("Test cell temperature, lowest", found.cell_min_c, "°C", "3.2.1.1", 9, 19),
        within("Test cell temperature, highest", found.cell_max_c, "°C", "3.2.1.1", 9, 19),
        within("Test cell temperature at the start", found.start_c, "°C", "3.2.1.1", 11, 17),
        within("Specific humidity", found.humidity_g_kg, "g/kg", "3.2.1.2", 3, 8.1),
        within("Soak area temperature, lowest", found.soak_min_c, "°C", "3.2.2.1", 11, 17),
        within("Soak area temperature, highest", found.soak_max_c, "°C", "3.2.2.1", 11, 17),
        confirmed("Dynamometer operation as at 23 °C", found.same_dynamometer, "yes", R154("Annex B6a, 3.4.2")),
        confirmed("f2 is set for 14 °C", found.f2_adjusted, "yes", R154("Annex B6a, 3.4.1")),
    ]
    if worst_case:
        own.append(within("Soak time", found.soak_h, "h", "4.1 (a)", 9, 36))
        own += [within(label, value, "°C", "4.1 (b)", 12, 16) for label, value in engine.items()]
    else:
        own.append(within("Soak time", found.soak_h, "h", "3.6.3", 9 + longer, 9.25 + longer))
        own.append(within("Time away from 14 °C", found.transfer_min, "min", "3.6.2 and 3.6.5", None, 10))
    replaced = {*engine, *(check.label for check in own)}
    return own + [
        check
        for check in checks(found, two_powered_axles, weighs_particulates, engine_alone)
        if check.label not in replaced
    ]
