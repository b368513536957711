"""A list may give masses in place of the test mass, and tyre classes in place of the rolling resistance."""

import math
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from approvals.intake.channels import MASSES, TYRES
from approvals.intake.reading import Choice, Reading
from calc.derivation import Log
from calc.samples import Array
from calc.schema import Refused, parse
from calc.wltp.interpolation.vehicle import Vehicle, parameter

_MASS, _ROLLING = "test_mass_kg", "rolling_resistance_kg_t"
_MASSES, _TYRES = [each.name for each in MASSES], [each.name for each in TYRES]
FAULTS = (
    "masses: They need the category M or N, options within the heaviest, and a laden mass above all of them.",
    "tyres: They need the classes A to E, the category C1, C2 or C3, and the front share where the axles differ.",
)
_LETTERS = dict(zip("12345", "ABCDE", strict=True))


def columns_for(needs: Collection[str], named: Collection[str]) -> tuple[list[str], list[str]]:
    """Those that a list with these columns must have, and those that it may have."""
    needed, optional = list(needs), []
    if _MASS in needs and _MASS not in named and _MASSES[1] in named:
        needed, optional = [*(x for x in needed if x != _MASS), *_MASSES[1:]], _MASSES[:1]
    if _ROLLING in needs and _ROLLING not in named and {"tyre_class", "front_class", "rear_class"}.intersection(named):
        axles = ["front_class", "rear_class"] if {"front_class", "rear_class"}.intersection(named) else ["tyre_class"]
        needed = [*(x for x in needed if x != _ROLLING), *axles]
        optional = [*optional, "tyre_category", "front_share_pct"]
    return needed, optional


def constants(reading: Reading, columns: Collection[str]) -> dict[str, str]:
    """What no column gives must hold for the whole list."""
    found = {}
    if _MASSES[1] in columns and "category" not in columns:
        question = "The test mass depends on the vehicles' category, M or N, and no column gives it."
        options = {"M": "M, passengers", "N": "N, goods"}
        found["category"] = reading.choose(
            Choice("category", "Category", "M", options, lasting=False, question=question)
        )
    if {"tyre_class", "front_class"}.intersection(columns) and "tyre_category" not in columns:
        options = {name: name for name in ("C1", "C2", "C3")}
        found["tyre_category"] = reading.choose(Choice("tyre_category", "Tyre category", "C1", options, lasting=False))
        if "tyre_category" not in reading.answers:
            reading.doubts.append("No column gives the tyres' category, so their classes were read as those of C1.")
    return found


def derived(
    values: Mapping[str, Array], words: Mapping[str, Any], fixed: Mapping[str, str]
) -> dict[str, tuple[Array, str]]:
    """Each parameter that follows from other columns, with NaN where it does not, and the reason for that."""
    found = {}
    for name, sources, fault in zip((_MASS, _ROLLING), (_MASSES, _TYRES), FAULTS, strict=True):
        own = {
            x: values[x].tolist() if x in values else words[x].to_pylist() for x in sources if x in values or x in words
        }
        if own:
            same = tuple(each for each in fixed.items() if each[0] in sources)
            rows = (
                tuple(each for each in zip(own, row, strict=True) if _is_given(each[1]))
                for row in zip(*own.values(), strict=True)
            )
            found[name] = np.array([_of_one(name, (*same, *row)) for row in rows], float), fault
    return found


def _is_given(cell: Any) -> bool:
    return bool(cell.strip()) if isinstance(cell, str) else not math.isnan(cell)


@lru_cache(50_000)
def _of_one(name: str, cells: tuple[tuple[str, Any], ...]) -> float:
    given = {key: cell.strip().upper() if isinstance(cell, str) else cell for key, cell in cells}
    if name == _MASS:
        vehicle = {"masses": {**given, "category": str(given.get("category", "")).rstrip("12G")}}
    else:
        both = given.pop("tyre_class", None)
        classes = {axle: given.pop(axle, both) for axle in ("front_class", "rear_class")}
        letters = {axle: _LETTERS.get(each or "", each) for axle, each in classes.items()}
        vehicle = {"tyres": {"category": given.pop("tyre_category", None), **given, **letters}}
    try:
        return float(parameter(Log(), parse(Vehicle, vehicle), name))
    except Refused:
        return math.nan
