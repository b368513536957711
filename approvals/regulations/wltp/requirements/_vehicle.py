"""What the level asks of the vehicle's category, its fuels and its deterioration factors."""

from collections.abc import Iterator

from approvals.regulations.dossier import Dossier
from approvals.regulations.requirements import Basis, Evidence, Requirement
from approvals.regulations.wltp import _scope, _table_a
from approvals.regulations.wltp.fuelling import fuellings
from approvals.regulations.wltp.requirements._terms import is_open, under_r154
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.texts import R154
from calc.wltp.gas import REFERENCE_GASES

_SHEETS = (Evidence("sheets"),)


def _n2(dossier: Dossier) -> Iterator[str]:
    yield "A vehicle of category N2 is approved as an N1 only if it originates from a type of category N1."


def _mini(dossier: Dossier) -> Iterator[str]:
    """A value above its bound has stopped the submission."""
    if lacking := [label for label, value, _ in _scope.mini_criteria(dossier) if value is None]:
        yield f"It is not recorded that this is a mini vehicle. The family's data lack: {'; '.join(lacking)}."


def foreign_fuels(dossier: Dossier) -> Iterator[str]:
    level, levels = _table_a.level(dossier), in_force(WltpEdition).levels_of_fuels.value
    for on in fuellings(dossier.sheet):
        is_known = on.gas or on.fuel not in REFERENCE_GASES  # A draft may lack its reference gas.
        if is_known and level not in levels.get(on.gas or on.fuel, ()):
            yield f"{on.label} is not a reference fuel of Level {level.lstrip('0')}."


def _petrol_tank(dossier: Dossier) -> Iterator[str]:
    has_tank = _table_a.has_petrol_tank(dossier)
    if has_tank is None:
        yield "The family's data do not say whether this gas vehicle has a petrol tank."
    if has_tank:
        yield "With its petrol tank it is tested on petrol too. Give petrol as its fuel, and the gas as its second."


def _deterioration(dossier: Dossier) -> Iterator[str]:
    durability = dossier.sheet["durability"]
    if durability["source"] == "calculated" and "three_phases" not in durability:
        yield "The calculated deterioration is that of four phases. The family's data lack that of three phases."


REQUIREMENTS = (
    Requirement(
        key="wltp.n2",
        clause=R154("1.1"),
        title="A vehicle of category N2 originates from a type of category N1",
        basis=Basis.DECISION,
        check=_n2,
        applies=lambda dossier: _scope.category(dossier) == "N2" and is_open(dossier, sections=("classification",)),
        when="Category N2. Another category or mass outside the level's scope cannot be submitted.",
        evidence=_SHEETS,
    ),
    Requirement(
        key="wltp.mini_vehicle",
        clause=R154("6.3.10, Table 1B, note 3"),
        title="A mini vehicle keeps the bounds of capacity, size, seats and payload",
        basis=Basis.RECORD,
        check=_mini,
        applies=lambda dossier: _scope.is_mini(dossier) and is_open(dossier, sections=("classification",)),
        when="An N1 mini vehicle. One that exceeds a bound cannot be submitted.",
        binds=under_r154,
        evidence=_SHEETS,
    ),
    Requirement(
        key="wltp.reference_fuel",
        clause=R154("6.1.4.2 and Annex B3"),
        title="Each fuel is a reference fuel of the level",
        basis=Basis.DATA,
        check=foreign_fuels,
        applies=_table_a.has_engine,
        when="With an engine",
        binds=under_r154,
        evidence=_SHEETS,
    ),
    Requirement(
        key="wltp.petrol_tank",
        clause=R154("Table A, note 5"),
        title="A mono-fuel gas vehicle with a petrol tank is tested on petrol too",
        basis=Basis.DATA,
        check=_petrol_tank,
        applies=lambda dossier: (
            _table_a.is_mono_fuel_gas(dossier)
            and _table_a.level(dossier) == "1B"
            and is_open(dossier, sections=("gas",))
        ),
        when="A mono-fuel gas vehicle at Level 1B",
        binds=under_r154,
        evidence=_SHEETS,
    ),
    Requirement(
        key="wltp.deterioration_by_level",
        clause=R154("6.7.2 and Annex C4, 7.1"),
        title="Four phases and three phases each have their own deterioration",
        basis=Basis.DATA,
        check=_deterioration,
        applies=lambda dossier: (
            _table_a.has_engine(dossier)
            and _table_a.level(dossier) == "02"
            and is_open(dossier, sections=("durability",))
        ),
        when="With an engine, at Level 2",
        binds=under_r154,
        evidence=_SHEETS,
    ),
)
