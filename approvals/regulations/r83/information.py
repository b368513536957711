"""The information document of Annex 1 in sections, and which of its items apply to a vehicle."""

from collections.abc import Callable
from typing import Annotated, Any

from pydantic import Field, create_model

from approvals.fields import Json
from approvals.regulations.r83.annex1 import ITEMS
from approvals.text import Line, Lines, titled
from calc.schema import Model, flag, number

# An item stands in the section with the longest number that leads its own.
SECTIONS = {
    "construction": ("Annex 1: construction and engine", ("1", "3.1", "3.2.1", "3.2.2", "3.2.11", "3.2.13", "3.2.14")),
    "fuel_feed": ("Annex 1: fuel feed", ("3.2.4", "3.2.15", "3.2.16", "3.2.18")),
    "auxiliaries": ("Annex 1: electrics, ignition and cooling", ("3.2.5", "3.2.6", "3.2.7")),
    "breathing": ("Annex 1: intake and exhaust", ("3.2.8", "3.2.9")),
    "measures": ("Annex 1: measures against air pollution", ("3.2.12",)),
    "diagnostics": ("Annex 1: on-board diagnostics", ("3.2.12.2.7",)),
    "electric": ("Annex 1: electric power train", ("3.3", "3.4")),
    "lubrication": ("Annex 1: temperatures and lubrication", ("3.6", "3.8")),
    "running_gear": ("Annex 1: transmission and tyres", ("4", "6")),
    "test_conditions": ("Annex 1, Appendix 1: test conditions", ("A1", "A2", "A3", "A4")),
}
_DESCRIBED = ("Description", "Written", "List", "Table", "Sensed", "Gear ratios", "Road coast", "Average", "Other")


def _under(item: str, leading: str) -> bool:
    return f"{item}.".startswith(f"{leading}.")


def _section(item: str) -> str:
    return max((len(x), key) for key, (_, leading) in SECTIONS.items() for x in leading if _under(item, x))[1]


def _name(item: str) -> str:
    return f"item_{item.lower().replace('.', '_')}"


def _field(item: str, label: str, unit: str) -> tuple[Any, None]:
    title = f"{item.removeprefix('A')}. {label}"
    if unit:
        asked = Annotated[bool, flag(title)] if unit == "?" else Annotated[float, number(title, unit, ge=-90, le=1e6)]
        return asked | None, None
    long = label.startswith(_DESCRIBED) or _under(item, "3.2.12.2.7")
    return (Annotated[Lines | None, titled(title)] if long else Annotated[Line | None, titled(title)]), None


def section_fields() -> dict[str, Any]:
    """For `create_model`."""
    fields: dict[str, Any] = {}
    for key, (title, _) in SECTIONS.items():
        own: dict[str, Any] = {_name(row[0]): _field(*row) for row in ITEMS if _section(row[0]) == key}
        model = create_model(f"R83{key.title().replace('_', '')}Items", __base__=Model, **own)
        hint = "The communication prints these answers. " * (key == "diagnostics") + "For a drawing, give its number."
        fields[key] = (model | None, Field(None, title=title, description=hint))
    return fields


def answer(sheet: Json, item: str) -> Any:
    return sheet.get(_section(item), {}).get(_name(item))


def stated(sheet: Json, item: str) -> str | None:
    """What the sheet says for an item, with its unit."""
    value = answer(sheet, item)
    unit = next(unit for each, _, unit in ITEMS if each == item)
    return f"{value:g} {unit}" if isinstance(value, int | float) else value


def is_diesel(propulsion: Json) -> bool:
    return str(propulsion.get("liquid_fuel")).startswith("diesel")


_ONLY: list[tuple[Callable[[Json], object], tuple[str, ...]]] = [
    (is_diesel, ("3.2.4.2", "3.2.8.3", "3.2.9.3", "3.2.12.2.7.3.2", "3.2.13")),
    (
        lambda x: not is_diesel(x),
        ("3.2.2.2", "3.2.2.3", "3.2.4.3", "3.2.6", "3.2.12.2.5", "3.2.12.2.7.3.1", "A1", "A2"),
    ),
    (lambda x: x.get("gas") == "lpg", ("3.2.15",)),
    (lambda x: x.get("gas") == "ng", ("3.2.16",)),
    (lambda x: x.get("gas") == "hydrogen", ("3.2.18",)),
    (lambda x: x.get("hybrid", "none") != "none", ("3.3", "3.4")),
    (lambda x: x.get("pressure_charger", True), ("3.2.8.1", "3.2.8.2", "3.6.2")),
    (lambda x: x.get("catalyst", True), ("3.2.12.2.1",)),
    (lambda x: x.get("egr", True), ("3.2.12.2.4",)),
    (lambda x: x.get("particulate_trap", True), ("3.2.12.2.6",)),
    (lambda x: x.get("regenerating"), tuple(f"3.2.12.2.{x}.{n}" for x in ("1.11", "6.4") for n in range(1, 5))),
    (lambda x: x.get("reagent"), tuple(f"3.2.12.2.1.11.{n}" for n in range(6, 11))),
]
_NUMBERS = {_name(item): item for item, _, _ in ITEMS}


def applies(sheet: Json, name: str) -> bool:
    return concerns(sheet, _NUMBERS[name])


def concerns(sheet: Json, item: str) -> bool:
    propulsion = sheet.get("propulsion", {})
    if _under(item, "3.2.7.3") or _under(item, "3.6.1.2"):
        return "liquid" not in (stated(sheet, "3.2.7") or "").lower()
    return all(holds(propulsion) for holds, leading in _ONLY if any(_under(item, x) for x in leading))
