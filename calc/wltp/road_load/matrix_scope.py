"""Which vehicles a road load matrix family may hold (R154, 6.3.4)."""

from typing import Annotated

from calc.derivation import DECLARED, Log
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import number
from calc.texts import R154
from calc.verdict import Stage, compare
from calc.wltp.road_load.findings import bounded

MaxMass = Annotated[float, number("Maximum mass", "kg", "Technically permissible, laden.", ge=200, le=10_000)]
SeatHeight = Annotated[
    float,
    number(
        "Height of the driver's R-point",
        "mm",
        "Above the ground. A road load matrix family needs it below 3,000 kg (R154, 6.3.4).",
        ge=100,
        le=3000,
    ),
]
CLAUSE = R154("6.3.4")


def stage(log: Log, subject: str, max_mass_kg: float, r_point_height_mm: float | None) -> Stage:
    """A lighter vehicle may belong if its seat is known to be high."""
    law = in_force(WltpEdition)
    usual, lighter = law.matrix_from_kg.value, law.matrix_with_high_seat_from_kg.value
    high = law.high_seat_above_mm.value
    mass = log.given("max_mass_kg", "Maximum mass", "kg", max_mass_kg, DECLARED)
    label = f"Maximum mass of {subject}"
    if r_point_height_mm is None:
        criterion = bounded(log, "max_mass_kg", f"{label}, whose R-point height is not given", mass, "≥", usual, CLAUSE)
    else:
        height = log.given("r_point_height_mm", "Height of the driver's R-point", "mm", r_point_height_mm, DECLARED)
        value, formula = lighter if height > high else usual, f"{lighter} if h > {high} mm, otherwise {usual}"
        least = log.step("max_mass_kg.limit", "Maximum mass, limit", "kg", value, formula, CLAUSE, h=height)
        label += f", whose R-point is {'' if height > high else 'not '}above {high} mm"
        criterion = compare(log, "max_mass_kg", mass, "≥", least, f"{value} kg", CLAUSE, label)
    return Stage(title=f"Scope of the road load matrix family: {subject}", clause=CLAUSE, criteria=[criterion])
