"""Equivalent inertia and dynamometer load by reference mass: Annex 4a, 6.2.1.2 and Table A4a/3."""

import math
from typing import Annotated, NamedTuple

from calc.derivation import DECLARED, Derived, Figure, Log, floats
from calc.exact import exact
from calc.r83.limits import Category, ReferenceMass
from calc.schema import Model, flag
from calc.texts import R83

_TABLE = R83("Annex 4a, Table A4a/3")


class Row(NamedTuple):
    up_to_kg: float
    inertia_kg: int
    power_kw: float
    force_n: int
    a_n: float
    b_n_kmh2: float


ROWS = (
    Row(480, 455, 3.8, 171, 3.8, 0.0261),
    Row(540, 510, 4.1, 185, 4.2, 0.0282),
    Row(595, 570, 4.3, 194, 4.4, 0.0296),
    Row(650, 625, 4.5, 203, 4.6, 0.0309),
    Row(710, 680, 4.7, 212, 4.8, 0.0323),
    Row(765, 740, 4.9, 221, 5.0, 0.0337),
    Row(850, 800, 5.1, 230, 5.2, 0.0351),
    Row(965, 910, 5.6, 252, 5.7, 0.0385),
    Row(1080, 1020, 6.0, 270, 6.1, 0.0412),
    Row(1190, 1130, 6.3, 284, 6.4, 0.0433),
    Row(1305, 1250, 6.7, 302, 6.8, 0.0460),
    Row(1420, 1360, 7.0, 315, 7.1, 0.0481),
    Row(1530, 1470, 7.3, 329, 7.4, 0.0502),
    Row(1640, 1590, 7.5, 338, 7.6, 0.0515),
    Row(1760, 1700, 7.8, 351, 7.9, 0.0536),
    Row(1870, 1810, 8.1, 365, 8.2, 0.0557),
    Row(1980, 1930, 8.4, 378, 8.5, 0.0577),
    Row(2100, 2040, 8.6, 387, 8.7, 0.0591),
    Row(2210, 2150, 8.8, 396, 8.9, 0.0605),
    Row(2380, 2270, 9.0, 405, 9.1, 0.0619),
    Row(2610, 2270, 9.4, 423, 9.5, 0.0646),
    Row(math.inf, 2270, 9.8, 441, 9.9, 0.0674),
)
INERTIAS = sorted({row.inertia_kg for row in ROWS})
_LOADS = {
    "power_kw": ("Power absorbed at 80 km/h", "kW"),
    "force_n": ("Load at 80 km/h", "N"),
    "a_n": ("Coefficient a", "N"),
    "b_n_kmh2": ("Coefficient b", "N/(km/h)²"),
}


class RoadLoadInput(Model):
    category: Category
    reference_mass_kg: ReferenceMass
    permanent_all_wheel_drive: Annotated[
        bool, flag("Permanent all-wheel drive", "It multiplies the load by 1.3. R83, Annex 4a, 6.2.1.2.")
    ] = False


class RoadLoadResult(Derived):
    inertia_kg: float
    power_kw: float
    force_n: float
    a_n: float
    b_n_kmh2: float


def row_of(reference_mass_kg: float) -> Row:
    return next(row for row in ROWS if reference_mass_kg <= row.up_to_kg)


def inertia(log: Log, reference_mass_kg: float) -> Figure:
    mass = log.given("reference_mass_kg", "Reference mass", "kg", reference_mass_kg, DECLARED)
    value = row_of(reference_mass_kg).inertia_kg
    return log.step("inertia_kg", "Equivalent inertia", "kg", value, "the row that holds RW", _TABLE, RW=mass)


def calculate(data: RoadLoadInput) -> RoadLoadResult:
    log, row, clause = Log(), row_of(data.reference_mass_kg), R83("Annex 4a, 6.2.1.2")
    found = {"inertia_kg": inertia(log, data.reference_mass_kg)}
    raised = data.permanent_all_wheel_drive or (data.category != "M1" and data.reference_mass_kg > 1700)
    factor = 1.3 if raised else 1
    for name, (label, unit) in _LOADS.items():
        listed = log.given(f"table.{name}", f"{label}, in the table", unit, getattr(row, name), _TABLE)
        found[name] = log.step(name, label, unit, listed * exact(factor), f"{factor} × x", clause, x=listed)
    return RoadLoadResult(**floats(found), derivation=log.steps)
