"""The fields of an input model as a tree. Forms, data sheets, error messages and lists of changes all read it."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import zip_longest
from typing import Any, get_args

from pydantic import Field
from pydantic.json_schema import GenerateJsonSchema

from approvals.hashing import fingerprint
from calc.exact import decimals_of, fixed, plain
from calc.quantities import PER_KM, written
from calc.schema import Model, Path, Problem

Json = dict[str, Any]

# For what the model cannot require of everyone, but which is needed wherever a form asks for it.
NEEDED: Any = Field(json_schema_extra={"x-needed": True})
# For an optional section that a form keeps shut until it holds something.
FOLDED: Any = Field(json_schema_extra={"x-folded": True})


def only_if(**answers: object) -> Any:
    """For a field that applies only while these others have this value, or one of a tuple of values.

    Each is sought beside it, and then in the groups around it.
    """
    wanted: Json = {name: [str(x) for x in (of if isinstance(of, tuple) else [of])] for name, of in answers.items()}
    return Field(json_schema_extra={"x-only-if": wanted})


@dataclass(frozen=True)
class Node:
    """`kind` is `group`, `rows` or `columns` (a grid of its members), or the kind of a single value.

    A `list` of rows is one value too, which is pasted or read from a file. `row` is the model of its rows.
    """

    path: Path
    title: str
    kind: str
    hint: str = ""
    unit: str = ""
    decimals: int | None = None
    required: bool = False
    default: Any = None
    choices: Mapping[str, str] = field(default_factory=dict)
    children: tuple["Node", ...] = ()
    row: type[Model] | None = None
    needed: bool = False
    folded: bool = False
    only_if: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def is_optional(self) -> bool:
        return not (self.required or self.needed) and self.default is None

    def applies(self, data: object) -> bool:
        """Whether the data meet its `only_if`."""

        def answer(name: str) -> Any:
            places = (replace(self, path=(*self.path[:n], name)) for n in reversed(range(len(self.path))))
            return next((value for each in places if (value := each.value(data)) is not None), None)

        return all(str(answer(name)) in values for name, values in self.only_if.items())

    @property
    def name(self) -> str:
        return ".".join(map(str, self.path))

    @property
    def is_leaf(self) -> bool:
        return self.kind not in ("group", "rows", "columns")

    def leaves(self, trail: tuple[str, ...] = ()) -> Iterator[tuple["Node", tuple[str, ...]]]:
        """Each single value, with the titles that lead to it from this node."""
        for child in self.children:
            titles = (*trail, child.title) if child.title else trail
            if child.is_leaf:
                yield child, titles
            else:
                yield from child.leaves(titles)

    def mapped(self, change: Callable[["Node"], "Node"]) -> "Node":
        children = tuple(child.mapped(change) for child in self.children)
        return change(replace(self, children=children) if children else self)

    def under(self, *path: str | int) -> "Node":
        return self.mapped(lambda node: replace(node, path=(*path, *node.path)))

    def only(self, keep: Callable[[Path], bool]) -> "Node":
        """The tree with the single values that `keep` accepts, and without the groups that this leaves empty."""

        def prune(node: Node) -> Node:
            return replace(
                node, children=tuple(c for c in node.children if (keep(c.path) if c.is_leaf else c.children))
            )

        return self.mapped(prune)

    def amended(self, name: str, **changes: Any) -> "Node":
        return self.mapped(lambda node: replace(node, **changes) if node.name == name else node)

    def first(self, *names: str) -> "Node":
        """The tree with these of its children moved to the front."""
        return replace(self, children=tuple(sorted(self.children, key=lambda child: child.name not in names)))

    def grafted(self, name: str, tree: "Node") -> "Node":
        """Describes a field that is a free object in the model, such as a regulation's own data."""
        return self.amended(name, kind="group", title="", children=tree.under(name).children)

    def with_members(self, name: str, titles: Sequence[str], kind: str = "columns") -> "Node":
        """Gives a list of models one member for each title."""

        def expand(node: Node) -> Node:
            if node.name != name or node.row is None:
                return node
            members = (replace(describe(node.row).under(*node.path, n), title=title) for n, title in enumerate(titles))
            return replace(node, kind=kind, children=tuple(members))

        return self.mapped(expand)

    def value(self, data: object) -> Any:
        for key in self.path:
            if isinstance(data, dict):
                data = data.get(key)
            elif isinstance(data, list) and isinstance(key, int) and key < len(data):
                data = data[key]
            else:
                return None
        return data

    def text(self, value: Any, with_unit: bool = True) -> str:
        """The value as people read it."""
        if value is None:
            return ""
        if self.kind == "list":
            return f"{len(value)} rows, with the hash {fingerprint(value)[:8]}"
        if self.choices:
            return self.choices.get(str(value), str(value))
        if self.kind in ("number", "integer", "numbers"):
            numbers = value if isinstance(value, list) else [value]
            text = "; ".join(map(self._number, numbers))
            return f"{text} {self.unit}".strip() if with_unit else text
        return str(value)

    def _number(self, value: float) -> str:
        if abs(value) >= 1e9:
            return written(value, PER_KM)
        return fixed(value, max(self.decimals, decimals_of(value))) if self.decimals else plain(value)

    def lines(self) -> list[tuple["Node", str]]:
        """For a member of a grid: each single value, with no more of its titles than tell it from the others."""
        found = list(self.leaves())
        endings = Counter(titles[-2:] for _, titles in found)
        short = [(leaf, titles[-2:] if endings[titles[-2:]] == 1 else titles) for leaf, titles in found]
        return [(leaf, ": ".join(titles) + f" ({leaf.unit})" * bool(leaf.unit)) for leaf, titles in short]

    def label(self, path: Path) -> str:
        """The titles that lead to a path, as far as the tree knows it."""
        for child in self.children:
            if child.path == path[: len(child.path)]:
                rest = path[len(child.path) :]
                if child.kind == "list" and child.row and rest and isinstance(rest[0], int):
                    return " / ".join(
                        filter(None, (child.title, f"row {rest[0] + 1}", describe(child.row).label(rest[1:])))
                    )
                return " / ".join(filter(None, (child.title, child.label(path))))
        return ""

    def explain(self, problems: Iterable[Problem]) -> list[str]:
        return [": ".join(filter(None, (self.label(problem.path), problem.message))) for problem in problems]


class _AsWritten(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        """A title made up from a field's name would hide that of its type."""
        return False

    def sort(self, value: Json, parent_key: str | None = None) -> Json:
        """Choices keep their order."""
        return value


@cache
def describe(model: type[Model]) -> Node:
    schema = model.model_json_schema(schema_generator=_AsWritten)
    tree = replace(_node((), schema, schema.get("$defs", {}), required=True), title="", hint="")
    return tree.mapped(lambda node: replace(node, row=_model_at(model, node.path)) if node.kind == "list" else node)


def _model_at(annotation: Any, path: Path) -> type[Model] | None:
    """The model that a field holds, however it is wrapped."""
    if isinstance(annotation, type) and issubclass(annotation, Model):
        return _model_at(annotation.model_fields[str(path[0])].annotation, path[1:]) if path else annotation
    return next(filter(None, (_model_at(each, path) for each in get_args(annotation))), None)


def _resolved(schema: Json, definitions: Json) -> Json:
    """One flat schema for a field that may be optional or refer to a definition. The field's own words prevail."""
    own = {key: value for key, value in schema.items() if key not in ("anyOf", "$ref")}
    if "$ref" in schema:
        target = definitions[schema["$ref"].rpartition("/")[2]]
        # Pydantic leaves a field's title out where it equals the class's. A docstring is not for users.
        return {**target, "description": "", **own}
    if "anyOf" in schema:
        inner = _resolved(next(each for each in schema["anyOf"] if each.get("type") != "null"), definitions)
        return {**inner, **own}
    return schema


def _node(path: Path, raw: Json, definitions: Json, required: bool, needed: bool = True) -> Node:
    schema = _resolved(raw, definitions)
    needed, folded = needed or "x-needed" in schema, "x-folded" in schema
    children: Iterable[Node] = ()
    choices: Mapping[str, str] = {}
    kind = schema.get("type", "text")
    if "properties" in schema:
        kind = schema.get("x-grid", "group")
        own = schema.get("required", ())
        children = (
            _node((*path, key), each, definitions, required and key in own, (needed or folded) and key in own)
            for key, each in schema["properties"].items()
        )
    elif "prefixItems" in schema:
        kind = "group"
        children = (_node((*path, n), x, definitions, required, needed) for n, x in enumerate(schema["prefixItems"]))
    elif kind == "array" and "$ref" in schema["items"]:
        kind = "list"
    elif kind == "array":
        kind = "numbers"
    elif kind == "boolean":
        kind, choices = "flag", {"True": "Yes", "False": "No"}
    elif "enum" in schema or "const" in schema:
        values, labels = schema.get("enum") or [schema["const"]], schema.get("x-labels", {})
        order = [value for value in labels if value in map(str, values)] or map(str, values)
        choices = {value: labels.get(value, value) for value in order}
        kind = "choice" if kind == "string" else kind
    elif kind == "string":
        formats = {"date": "date", "binary": "file", "password": "password", "uuid": "choice"}
        kind = formats.get(schema.get("format", ""), "lines" if schema.get("maxLength", 0) > 500 else "text")
    return Node(
        path=path,
        title=schema.get("title") or (path[-1].replace("_", " ").title() if path and isinstance(path[-1], str) else ""),
        kind=kind,
        hint=re.sub(r"^(?=\d+(\.\d+)+\.$)", "Paragraph ", schema.get("description", "")),
        unit=schema.get("x-unit", ""),
        decimals=schema.get("x-decimals"),
        required=required,
        default=schema.get("default"),
        choices=choices,
        children=tuple(children),
        needed=needed,
        folded=folded,
        only_if=schema.get("x-only-if", {}),
    )


@dataclass(frozen=True)
class Change:
    name: str
    label: str
    before: str
    after: str


def changes(tree: Node, before: Json, after: Json, title: str = "") -> list[Change]:
    found = []
    for leaf, titles in tree.leaves((title,) if title else ()):
        old, new = (leaf.default if leaf.value(data) is None else leaf.value(data) for data in (before, after))
        if old != new:
            found.append(Change(leaf.name, " / ".join(titles), leaf.text(old), leaf.text(new)))
    return found


def merged(current: Any, patch: Any) -> Any:
    """A JSON merge patch (RFC 7386): objects merge, null removes, and anything else replaces."""
    if not isinstance(patch, dict):
        return patch
    base = current if isinstance(current, dict) else {}
    result = {**base, **{key: merged(base.get(key), value) for key, value in patch.items()}}
    return {key: value for key, value in result.items() if value is not None}


def overlaid(base: Any, top: Any) -> Any:
    """`top` over `base`, member by member, in lists too."""
    if isinstance(base, dict) and isinstance(top, dict):
        return {**base, **{key: overlaid(base.get(key), value) for key, value in top.items()}}
    if isinstance(base, list) and isinstance(top, list):
        return [overlaid(under, over) for under, over in zip_longest(base, top)]
    return base if top is None else top
