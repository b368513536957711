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
                "Of the oil, the coolant, or an air-cooled engine's spark plug seat (Annex 1, 4.2.4.3).",
            ),
        ]
        | None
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
            description="Annex 1, 6.1. They may be attached instead. If any is entered, the driver's mass is judged.",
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
    records = found.records if isinstance(found, Gtr2Conditions) else None
    driver = within(
        "Mass of the driver", records.driver_mass_kg if records else None, "kg", edition, edition.driver_mass_kg
    )
    return [
        within("Test cell temperature, lowest", found.cell_min_c, "°C", edition, edition.cell_c),
        within("Test cell temperature, highest", found.cell_max_c, "°C", edition, edition.cell_c),
        checked("Absolute humidity", found.humidity_g_kg, "g/kg", GTR2("Annex 1, 3.1.2")),
        within("Soak area temperature, lowest", found.soak_min_c, "°C", edition, edition.soak_area_c),
        within("Soak area temperature, highest", found.soak_max_c, "°C", edition, edition.soak_area_c),
        within("Soak time", found.soak_h, "h", edition, edition.soak_for_particulates_h)
        if weighs_particulates
        else _soak(found),
        within("Distance run in", found.odometer_km, "km", edition, edition.run_in_km),
        confirmed("Preconditioning cycle driven", found.preconditioned, "yes", GTR2("Annex 1, 4.2.4")),
        within("Time to bag analysis", found.bag_delay_min, "min", edition, edition.bag_delay_min),
        within("Analyser drift", magnitude(found.analyser_drift_pct), "%", edition, edition.analyser_drift_pct),
        *([filters] if weighs_particulates else []),
        *([driver] if records else []),
    ]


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
