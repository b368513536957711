"""Turns what was typed into a form into the data that an input model reads."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from approvals.fields import Json, Node, describe
from approvals.intake import forms
from approvals.intake.reading import Reading
from calc.schema import Problem, Refused

# A table for a form is read while its user waits.
MOST_TABLE_BYTES = 20 * 2**20
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_GROUPING_SPACE = re.compile(r"(?<=\d)[ \u00a0\u202f](?=\d{3}(?!\d))")


def number(text: str) -> float | str:
    """A comma is a decimal sign, never a separator of thousands. What is no number stays text, and is refused later."""
    tidy = _GROUPING_SPACE.sub("", text.strip()).replace("−", "-")
    return float(tidy.replace(",", ".")) if _NUMBER.fullmatch(tidy) else text


def _value(leaf: Node, text: str) -> Any:
    match leaf.kind:
        case "number":
            return number(text.strip().removesuffix(f" {leaf.unit}"))
        case "integer":
            value = number(text)
            return int(value) if isinstance(value, float) and value.is_integer() else value
        case "numbers":
            return [number(each) for each in re.split(r"\s*;\s*|,?\s+", text.strip(" ;"))]
        case "flag":
            return {"true": True, "false": False}.get(text.lower(), text)
    return text


def read(
    tree: Node, typed: Mapping[str, Any], notes: list[str] | None = None, reading: Callable[[], Reading] = Reading
) -> Json:
    """`typed` holds text and files under dotted names. Empty fields are left out, and so are empty optional groups.

    A list of rows is pasted text, or a file under its name with `.file`. `notes` gets what was left out of those, and
    `reading` gives each of them its user's layouts.
    """
    data: Json = _read(tree, typed, [] if notes is None else notes, reading) or {}
    return data


def _rows(node: Node, given: Any, notes: list[str], new_reading: Callable[[], Reading]) -> list[Json] | None:
    assert node.row
    content = given.read(MOST_TABLE_BYTES + 1) if hasattr(given, "read") else given
    if not content or (isinstance(content, str) and content.split() in ([], pasted(node, []).split())):
        return None
    if len(content) > MOST_TABLE_BYTES:
        raise Refused([Problem(node.path, f"The table is larger than {MOST_TABLE_BYTES // 2**20} MB.")])
    reading = new_reading()
    reading.content = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        found = forms.read(reading, node.row)
    except Refused as refusal:
        raise Refused(Problem(node.path, problem.message) for problem in refusal.problems) from None
    if found.ignored:
        notes.append(f"{node.title}: these columns were not understood, and are left out: {'; '.join(found.ignored)}.")
    notes += [f"{node.title}: {doubt}" for doubt in reading.doubts]
    return [row.as_json() for row in found.rows]


def pasted(node: Node, value: list[Json]) -> str:
    """A list of rows as a spreadsheet would copy it, so that it can be edited and read again."""
    assert node.row
    columns = describe(node.row).children
    lines = [[f"{each.title} [{each.unit}]" if each.unit else each.title for each in columns]]
    lines += [
        [each.text(each.value(row), with_unit=False).replace(" × 10¹¹", "e11") for each in columns] for row in value
    ]
    return "\n".join("\t".join(line) for line in lines)


def _read(node: Node, typed: Mapping[str, Any], notes: list[str], reading: Callable[[], Reading]) -> Any:
    if node.kind == "list":
        return _rows(node, typed.get(f"{node.name}.file") or typed.get(node.name), notes, reading)
    if node.is_leaf:
        given = typed.get(node.name)
        if not isinstance(given, str):
            return given
        return _value(node, given) if given.strip() else None
    values = {child.path[-1]: _read(child, typed, notes, reading) for child in node.children if child.path}
    if values and all(isinstance(key, int) for key in values):
        members = list(zip(node.children, values.values(), strict=True))
        while node.row and members and members[-1][1] is None and not members[-1][0].required:
            members.pop()  # A form may have room for more members than were needed.
        return [value if child.is_leaf else value or {} for child, value in members]
    found = {key: value for key, value in values.items() if value is not None}
    # A form shows each default, so an optional section that holds nothing else was left alone.
    untouched = not node.required and all(found.get(each.path[-1]) in (None, each.default) for each in node.children)
    return None if untouched else found
