"""The conditions of a valid type I test: Annex 1."""

from typing import Annotated

from pydantic import Field

from calc._stated import within
from calc.checks import Check, checked, confirmed
from calc.conditions import Conditions, magnitude, temperature
from calc.exact import exact
from calc.gtr2.records import Gtr2Records
from calc.law import in_force
from calc.law.gtr2_amendment_4 import Gtr2Edition
from calc.schema import number
from calc.texts import GTR2


class Gtr2Conditions(Conditions):
    oil_c: (
        Annotated[
            float,
            temperature(
                "Engine temperature at the start",
                "Of the oil, the coolant, or an air-cooled engine's spark plug seat (Annex 1, 4.2.4.3). "
                "Where particulates are weighed, of the oil (4.2.4.5).",
            ),
        ]
        | None
    ) = None
    coolant_c: (
        Annotated[float, temperature("Coolant at the start", "If the engine has any (Annex 1, 4.2.4.5).")] | None
    ) = None
    humidity_g_kg: Annotated[float, number("Absolute humidity", "g/kg", "Annex 1, 3.1.2.", ge=0, le=100)] | None = None
    analyser_drift_pct: (
        Annotated[
            float,
            number(
                "Largest analyser drift",
                "%",
                "Of zero or span, over the analysis (Annex 1, 5.1.1.2 (e)).",
                ge=-100,
                le=100,
            ),
        ]
        | None
    ) = None
    records: Annotated[
        Gtr2Records | None,
        Field(
            title="Records of the test",
            description="Annex 1, 6.1. All but the driver's mass and the tyre pressure may be attached instead.",
        ),
    ] = None


def checks(found: Conditions, weighs_particulates: bool) -> list[Check]:
    edition = in_force(Gtr2Edition)
    filters = within(
        "Change of the reference filters",
        magnitude(found.filter_change_ug),
        "µg",
        edition,
        edition.reference_filter_change_ug,
    )
    return [
        within("Test cell temperature, lowest", found.cell_min_c, "°C", edition, edition.cell_c),
        within("Test cell temperature, highest", found.cell_max_c, "°C", edition, edition.cell_c),
        checked("Absolute humidity", found.humidity_g_kg, "g/kg", GTR2("Annex 1, 3.1.2")),
        within("Soak area temperature, lowest", found.soak_min_c, "°C", edition, edition.soak_area_c),
        within("Soak area temperature, highest", found.soak_max_c, "°C", edition, edition.soak_area_c),
        *(_soak_for_particulates(found) if weighs_particulates else [_soak(found)]),
        within("Distance run in", found.odometer_km, "km", edition, edition.run_in_km),
        confirmed("Preconditioning cycle driven", found.preconditioned, "yes", GTR2("Annex 1, 4.2.4")),
        within("Time to bag analysis", found.bag_delay_min, "min", edition, edition.bag_delay_min),
        within("Analyser drift", magnitude(found.analyser_drift_pct), "%", edition, edition.analyser_drift_pct),
        *([filters] if weighs_particulates else []),
        *(_driver_and_tyres(found.records or Gtr2Records()) if isinstance(found, Gtr2Conditions) else []),
    ]


def _driver_and_tyres(records: Gtr2Records) -> list[Check]:
    edition = in_force(Gtr2Edition)
    pressure = records.vehicle.tyre_pressure_kpa if records.vehicle else None
    return [
        within("Mass of the driver", records.driver_mass_kg, "kg", edition, edition.driver_mass_kg),
        checked("Drive-wheel tyre pressure", pressure, "kPa", GTR2("Annex 4, Appendix 3, 5")),
    ]


def _soak_for_particulates(found: Conditions) -> list[Check]:
    """Annex 1, 4.2.4.4 and 4.2.4.5: for the stated time, and until oil and coolant are nearly as cold as the room."""
    edition = in_force(Gtr2Edition)
    stated = edition.engine_for_particulates_within_c
    margin, clause = exact(stated.value), edition.clause(stated)
    # A room that was not recorded has a line of its own. It cannot lawfully have been beyond its bounds.
    coldest = edition.soak_area_c.value[0] if found.soak_min_c is None else found.soak_min_c
    warmest = edition.soak_area_c.value[1] if found.soak_max_c is None else found.soak_max_c
    least = None if coldest is None else float(exact(coldest) - margin)
    most = None if warmest is None else float(exact(warmest) + margin)
    lines = [
        within("Soak time", found.soak_h, "h", edition, edition.soak_for_particulates_h),
        checked("Engine oil at the start", found.oil_c, "°C", clause, least, most),
    ]
    if isinstance(found, Gtr2Conditions) and found.coolant_c is not None:
        lines.append(checked("Coolant at the start", found.coolant_c, "°C", clause, least, most))
    return lines


def _soak(found: Conditions) -> Check:
    """Either for the stated time, or until the engine has nearly the temperature of the soak area."""
    edition = in_force(Gtr2Edition)
    by_time = within("Soak time", found.soak_h, "h", edition, edition.soak_h)
    if by_time.state == "met" or found.oil_c is None or found.soak_min_c is None or found.soak_max_c is None:
        return by_time
    margin, clause = exact(edition.soak_engine_within_c.value), edition.clause(edition.soak_engine_within_c)
    least, most = float(exact(found.soak_min_c) - margin), float(exact(found.soak_max_c) + margin)
    by_oil = checked("Soak, by the engine's temperature", found.oil_c, "°C", clause, least, most)
    return by_oil if by_oil.state == "met" else by_time
