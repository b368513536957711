"""A form for any input model: its fields, what was typed into them, and what is wrong."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from approvals.fields import Json, Node, describe
from approvals.typed import pasted
from calc.exact import plain
from calc.schema import Problem

_GROUPED = re.compile(r"[1-9]\d{0,2},\d{3}")


@dataclass
class Field:
    node: Node
    label: str
    value: str
    errors: list[str] = field(default_factory=list)

    @property
    def id(self) -> str:
        return f"id_{self.node.name}"

    @property
    def blank(self) -> str:
        """What it shows when nothing is entered."""
        return _as_typed(self.node, self.node.default)

    @property
    def column_choices(self) -> dict[str, list[str]]:
        """Of a list of rows, by the heading that its column starts with."""
        assert self.node.row
        columns = zip(self.blank.split("\t"), describe(self.node.row).children, strict=False)
        return {heading: list(each.choices.values()) for heading, each in columns if each.choices}

    @property
    def in_use(self) -> bool:
        return bool(self.errors) or self.value.split() not in ([], self.blank.split())


@dataclass
class Grid:
    node: Node
    columns: list[str]
    rows: list[tuple[str, list[Field]]]

    @property
    def hints(self) -> list[str]:
        own = [f"{label}: {cells[0].node.hint}" for label, cells in self.rows if cells[0].node.hint]
        return [self.node.hint, *own] if self.node.hint else own

    @property
    def in_use(self) -> bool:
        return any(cell.in_use for _, cells in self.rows for cell in cells)


@dataclass
class Section:
    node: Node
    parts: list["Field | Grid | Section"]

    @property
    def in_use(self) -> bool:
        return any(part.in_use for part in self.parts)

    @property
    def has_errors(self) -> bool:
        return any(isinstance(part, Field) and part.errors for part in self.parts)


def _as_typed(leaf: Node, value: Any) -> str:
    if leaf.kind == "list":
        return pasted(leaf, value or [])
    if value is None:
        return ""
    if leaf.kind in ("number", "numbers"):
        numbers = value if isinstance(value, list) else [value]
        return "; ".join(
            f"{plain(x / 1e11)}e11" if abs(x) >= 1e9 and float(f"{plain(x / 1e11)}e11") == x else plain(x)
            for x in numbers
        )
    return str(value)


class Form:
    def __init__(
        self,
        tree: Node,
        initial: Json | None = None,
        typed: Mapping[str, Any] | None = None,
        problems: Iterable[Problem] = (),
    ) -> None:
        self._initial, self._typed = initial or {}, typed
        self._fields: list[Field] = []
        self.parts = self._section(tree, ()).parts
        self.errors = [self._place(tree, problem) for problem in problems]

    @property
    def takes_files(self) -> bool:
        return any(each.node.kind in ("file", "list") for each in self._fields)

    @property
    def is_long(self) -> bool:
        return len(self._fields) > 20

    def _field(self, leaf: Node, titles: tuple[str, ...]) -> Field:
        if leaf.kind in ("password", "file"):
            value = ""
        elif self._typed is not None:
            value = str(self._typed.get(leaf.name, ""))
        else:
            stored = leaf.value(self._initial)
            value = _as_typed(leaf, leaf.default if stored is None else stored)
            if not value and leaf.required and len(leaf.choices) == 1:
                value = next(iter(leaf.choices))
        self._fields.append(Field(leaf, " / ".join(titles), value))
        return self._fields[-1]

    def _section(self, group: Node, trail: tuple[str, ...]) -> Section:
        parts: list[Field | Grid | Section] = []
        for node in group.children:
            titles = (*trail, node.title) if node.title else trail
            if node.is_leaf:
                parts.append(self._field(node, titles))
            elif node.kind in ("rows", "columns"):
                parts.append(self._grid(node))
            elif node.title:
                parts.append(self._section(node, titles))
            else:
                parts += self._section(node, titles).parts
        return Section(group, parts)

    def _grid(self, node: Node) -> Grid:
        members = [[self._field(leaf, titles) for leaf, titles in each.leaves((each.title,))] for each in node.children]
        lines = [label for _, label in node.children[0].lines()]
        titles = [member.title for member in node.children]
        if node.kind == "rows":
            return Grid(node, lines, list(zip(titles, members, strict=True)))
        return Grid(node, titles, [(line, [member[n] for member in members]) for n, line in enumerate(lines)])

    def _place(self, tree: Node, problem: Problem) -> tuple[str, str]:
        """Puts the message at its field, or at the first field of the group that it is about."""
        path = tuple(map(str, problem.path))
        for each in self._fields if path else ():
            own = tuple(map(str, each.node.path))
            if own[: len(path)] == path or path[: len(own)] == own:
                where = problem.path if each.node.kind == "list" else each.node.path[: len(path)]
                each.errors.append(tree.explain([problem])[0] if len(where) > len(own) else problem.message)
                if each.node.kind in ("number", "integer") and _GROUPED.fullmatch(typed := each.value.strip()):
                    each.errors.append(f"A comma is a decimal sign, so this was read as {typed.replace(',', '.')}.")
                return each.id, f"{tree.label(where) or each.label}: {problem.message}"
        return "", tree.explain([problem])[0]
