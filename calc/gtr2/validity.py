"""The conditions of a valid type I test: Annex 1."""

from typing import Annotated

from pydantic import Field

from calc.checks import Check, checked, confirmed
from calc.conditions import Conditions, magnitude, temperature
from calc.exact import exact
from calc.gtr2.records import Gtr2Records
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
    filters = checked(
        "Change of the reference filters", magnitude(found.filter_change_ug), "µg", GTR2("Annex 1, 4.2.3.5.3"), most=5
    )
    records = found.records if isinstance(found, Gtr2Conditions) else None
    driver = checked(
        "Mass of the driver", records.driver_mass_kg if records else None, "kg", GTR2("Annex 1, 3.4.1"), 70, 80
    )
    return [
        checked("Test cell temperature, lowest", found.cell_min_c, "°C", GTR2("Annex 1, 3.1.1"), 20, 30),
        checked("Test cell temperature, highest", found.cell_max_c, "°C", GTR2("Annex 1, 3.1.1"), 20, 30),
        checked("Absolute humidity", found.humidity_g_kg, "g/kg", GTR2("Annex 1, 3.1.2")),
        checked("Soak area temperature, lowest", found.soak_min_c, "°C", GTR2("Annex 1, 3.1.3"), 20, 30),
        checked("Soak area temperature, highest", found.soak_max_c, "°C", GTR2("Annex 1, 3.1.3"), 20, 30),
        checked("Soak time", found.soak_h, "h", GTR2("Annex 1, 4.2.4.4"), 6, 36)
        if weighs_particulates
        else _soak(found),
        checked("Distance run in", found.odometer_km, "km", GTR2("Annex 4, Appendix 3, 2"), least=1000),
        confirmed("Preconditioning cycle driven", found.preconditioned, "yes", GTR2("Annex 1, 4.2.4")),
        checked("Time to bag analysis", found.bag_delay_min, "min", GTR2("Annex 1, 5.1.1.1"), most=20),
        checked("Analyser drift", magnitude(found.analyser_drift_pct), "%", GTR2("Annex 1, 5.1.1.2"), most=2),
        *([filters] if weighs_particulates else []),
        *([driver] if records else []),
    ]


def _soak(found: Conditions) -> Check:
    """Either 6 to 36 hours, or until the engine has the temperature of the soak area within 2 °C."""
    clause = GTR2("Annex 1, 4.2.4.3")
    by_time = checked("Soak time", found.soak_h, "h", clause, 6, 36)
    if by_time.state == "met" or found.oil_c is None or found.soak_min_c is None or found.soak_max_c is None:
        return by_time
    least, most = float(exact(found.soak_min_c) - 2), float(exact(found.soak_max_c) + 2)
    by_oil = checked("Soak, by the engine's temperature", found.oil_c, "°C", clause, least, most)
    return by_oil if by_oil.state == "met" else by_time
