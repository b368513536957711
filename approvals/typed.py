"""Turns what was typed into a form into the data that an input model reads."""

import re
from collections.abc import Mapping
from typing import Any

from approvals.fields import Json, Node

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_GROUPING_SPACE = re.compile(r"(?<=\d)[ \u00a0\u202f](?=\d{3}(?!\d))")


def number(text: str) -> float | str:
    """A comma is a decimal sign, never a separator of thousands. What is no number stays text, and is refused later."""
    tidy = _GROUPING_SPACE.sub("", text.strip()).replace("−", "-")
    return float(tidy.replace(",", ".")) if _NUMBER.fullmatch(tidy) else text


def _value(leaf: Node, text: str) -> Any:
    match leaf.kind:
        case "number":
            return number(text)
        case "integer":
            value = number(text)
            return int(value) if isinstance(value, float) and value.is_integer() else value
        case "numbers":
            return [number(each) for each in re.split(r"\s*;\s*|,?\s+", text.strip(" ;"))]
        case "flag":
            return {"true": True, "false": False}.get(text.lower(), text)
    return text


def read(tree: Node, typed: Mapping[str, Any]) -> Json:
    """`typed` holds text and files under dotted names. Empty fields are left out, and so are empty optional groups."""
    data: Json = _read(tree, typed) or {}
    return data


def _read(node: Node, typed: Mapping[str, Any]) -> Any:
    if node.is_leaf:
        given = typed.get(node.name)
        if not isinstance(given, str):
            return given
        return _value(node, given) if given.strip() else None
    values = {child.path[-1]: _read(child, typed) for child in node.children if child.path}
    if values and all(isinstance(key, int) for key in values):
        return [
            value if child.is_leaf else value or {} for child, value in zip(node.children, values.values(), strict=True)
        ]
    found = {key: value for key, value in values.items() if value is not None}
    return found if found or node.required else None
