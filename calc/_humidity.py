"""The humidity that a test's bags were calculated with is a condition of that test, whatever was typed beside it."""

from collections.abc import Iterator
from typing import Any

from calc.bags import Ambient, humidity_correction
from calc.checks import Check, checked
from calc.derivation import Log
from calc.fuels import BagRules
from calc.law import Edition, Stated
from calc.schema import parse

# These keys lead to a bag, and do not tell one from another.
_SILENT = ("parts", "phases", "bag", "hydrogen")


def bag_checks(readings: dict[str, Any], rules: BagRules, edition: Edition, bounds: Stated[Any]) -> list[Check]:
    """One line for each bag among a test's readings. `bounds` are an edition's, in the order that `checked` takes."""
    checks = []
    for place, ambient in _ambients(readings, ()):
        humidity, _ = humidity_correction(Log(), rules, ambient)
        label = f"Humidity by the bag's readings ({', '.join(place)})"
        checks.append(checked(label, float(humidity), "g/kg", edition.clause(bounds), *bounds.value))
    return checks


def _ambients(value: object, place: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Ambient]]:
    if isinstance(value, list):
        for count, member in enumerate(value, 1):
            yield from _ambients(member, (*place, f"cycle {count}"))
    elif isinstance(value, dict):
        for key, member in value.items():
            if key == "ambient":
                yield place, parse(Ambient, member)
            else:
                yield from _ambients(member, place if key in _SILENT else (*place, key.replace("_", " ")))
