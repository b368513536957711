"""What pages and documents show, as plain data. A document keeps its blocks, so it is frozen when it is issued."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from approvals.fields import Change, Json, Node, describe
from approvals.margins import Gauge, gauge_of
from calc.derivation import Step
from calc.exact import Rounding, decimals_of, exact
from calc.quantities import PER_KM, QUANTITIES, written
from calc.verdict import Cited, Criterion, Stage, Target

Tone = Literal["good", "bad", "warn"]


class Cell(BaseModel):
    """With `step`, the number opens that step of the derivation of the calculation `source`.

    A `formula` is the product's own text, whose symbols get their subscripts.
    """

    text: str = ""
    step: str | None = None
    source: str | None = None
    tone: Tone | None = None
    words: bool = False
    formula: bool = False


class Row(BaseModel):
    label: str
    cells: list[Cell]
    strong: bool = False
    gauge: Gauge | None = Field(default=None, exclude=True)


class Table(BaseModel):
    kind: Literal["table"] = "table"
    title: str = ""
    columns: list[str]
    rows: list[Row]
    note: str = ""

    @property
    def gauged(self) -> bool:
        return any(row.gauge for row in self.rows)

    @property
    def headings(self) -> list[tuple[str, str, bool]]:
        """Each column's title, its unit in brackets, and whether words stand under it."""
        return [
            (name, f"({unit}" if unit else "", n == 0 or any(row.cells[n - 1].words for row in self.rows))
            for n, (name, _, unit) in enumerate(title.partition(" (") for title in self.columns)
        ]


class Heading(BaseModel):
    kind: Literal["heading"] = "heading"
    text: str
    number: str = ""
    level: int = 2
    new_page: bool = False


class Item(BaseModel):
    """One numbered line of a form. Without a value it leads the lines below it. `was` marks it as revised."""

    kind: Literal["item"] = "item"
    number: str = ""
    label: str
    value: str | None = None
    was: str | None = None


class Paragraph(BaseModel):
    kind: Literal["paragraph"] = "paragraph"
    text: str
    strong: bool = False


class Chart(BaseModel):
    """In the coordinates of the drawing. A mark is a point, and whether it is excused."""

    kind: Literal["chart"] = "chart"
    title: str
    band: str
    line: str
    marks: list[tuple[float, float, bool]]
    x_ticks: list[tuple[float, int]]
    y_ticks: list[tuple[float, int]]


class Drawn(BaseModel):
    """One series of a plot, in the coordinates of the drawing. A point of `dots` has its label."""

    name: str
    style: Literal["line", "dashed", "area", "dots"]
    colour: str
    points: str = ""
    dots: list[tuple[float, float, str]] = []


class Plot(BaseModel):
    kind: Literal["plot"] = "plot"
    title: str
    x_title: str
    y_title: str
    series: list[Drawn]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    right_title: str = ""
    right_ticks: list[tuple[float, str]] = []


Block = Annotated[Table | Heading | Item | Paragraph | Chart | Plot, Field(discriminator="kind")]
NOTHING = "—"


def item(number: str, label: str, value: object = None) -> Item:
    """A line that has a value. A missing one is a dash, so that nothing can be written in later."""
    return Item(number=number, label=label, value=NOTHING if value in (None, "") else str(value))


def lead(number: str, label: str) -> Item:
    return Item(number=number, label=label)


def words(text: str) -> Cell:
    return Cell(text=text or NOTHING, words=True)


def heading_of(name: str) -> str:
    label, unit = QUANTITIES[name]
    return f"{label} ({'10¹¹/km' if unit == PER_KM else unit})"


class _Steps(Mapping[str, Step]):
    """Reads a step when it is first asked for. A page shows few of the many."""

    def __init__(self, stored: dict[str, Any]) -> None:
        self._steps = stored

    def __getitem__(self, name: str) -> Step:
        step = self._steps[name]
        if not isinstance(step, Step):
            step = self._steps[name] = Step.model_validate(step)
        return step

    def __contains__(self, name: object) -> bool:
        return name in self._steps

    def __iter__(self) -> Iterator[str]:
        return iter(self._steps)

    def __len__(self) -> int:
        return len(self._steps)


class Outcome:
    """A calculation's result, read for display. Cells come from its derivation, so each can open its step."""

    def __init__(self, source: str, result: Json, rounding: Rounding = Rounding.HALF_AWAY) -> None:
        self.source, self.result, self._rounding = source, result, rounding

    @cached_property
    def steps(self) -> Mapping[str, Step]:
        return _Steps({step["name"]: step for step in self.result["derivation"]})

    @property
    def tested(self) -> bool:
        """False where the values were copied from an approval granted elsewhere."""
        return bool(self.result["tests_used"])

    def text(self, name: str, decimals: int | None = None) -> str:
        """A step that the calculation rounded keeps its decimals. A particle number counts in 10¹¹."""
        step = self.steps[name]
        places = decimals if step.decimals is None else step.decimals
        if places is None and step.unit == PER_KM:
            places = max(1, decimals_of(exact(step.value) / 10**11))
        return written(step.value, step.unit, places, self._rounding).removesuffix(" × 10¹¹")

    def cell(self, name: str, decimals: int | None = None) -> Cell:
        if name not in self.steps:
            return Cell(text=NOTHING)
        return Cell(text=self.text(name, decimals), step=name, source=self.source)

    def row(self, label: str, names: Iterable[str], decimals: int | None = None, strong: bool = False) -> Row:
        return Row(label=label, cells=[self.cell(name, decimals) for name in names], strong=strong)

    @staticmethod
    def _unit(step: Step) -> str:
        return "10¹¹/km" if step.unit == PER_KM else step.unit

    def unit(self, cited: Cited) -> str:
        return self._unit(self.steps[cited.step])

    def values(self, heading: str, names: Mapping[str, int | None]) -> Table:
        """Those of these steps that exist, under their own labels, each with these decimals."""
        steps = [self.steps[name] for name in names if name in self.steps]
        labels = [f"{step.label} ({unit})" if (unit := self._unit(step)) else step.label for step in steps]
        rows = [self.row(label, [step.name], names[step.name]) for label, step in zip(labels, steps, strict=True)]
        return Table(columns=[heading, "Value"], rows=rows)

    @cached_property
    def stages(self) -> list[Stage]:
        return [Stage.model_validate(x) for x in (*self.result.get("stages", []), self.result.get("linearity")) if x]

    def stage_tables(self, subject: str = "") -> list[Table]:
        return [
            Table(
                title=f"{subject}: {stage.title}" if subject else stage.title,
                columns=["Criterion", "Value", "Rule", "Threshold", "Margin", "Verdict"],
                rows=[self._criterion(criterion) for criterion in stage.criteria],
                note=stage.clause,
            )
            for stage in self.stages
        ]

    def _criterion(self, criterion: Criterion) -> Row:
        numbers = (criterion.value, criterion.threshold, criterion.margin)
        decimals = self._telling_decimals(criterion)
        value, threshold, margin = (self.cell(each.step, decimals) for each in numbers)
        verdict = Cell(text="Met" if criterion.met else "Not met", tone="good" if criterion.met else "bad", words=True)
        rule = words(f"{criterion.comparison} {criterion.rule}")
        return Row(
            label=f"{criterion.label} ({self.unit(criterion.value)})".removesuffix(" ()"),
            cells=[value, rule, threshold, margin, verdict],
            gauge=gauge_of(criterion),
        )

    def _telling_decimals(self, criterion: Criterion) -> int:
        """Enough decimals that a value which differs from its threshold also looks different."""
        places = (
            3 if criterion.quantity.startswith(("co2", "fc", "fe")) else 0 if self.unit(criterion.value) == "J" else 2
        )
        value, threshold, margin = criterion.value.step, criterion.threshold.step, criterion.margin.step
        while criterion.margin.value and places < 15:
            if float(self.text(margin, places)) and float(self.text(value, places)) != float(
                self.text(threshold, places)
            ):
                break
            places += 1
        return places

    def target_table(self, title: str, targets: Sequence[Json]) -> Table:
        rows = [
            Row(
                label=f"{QUANTITIES[target.quantity].label} ({self.unit(target.bound)})",
                cells=[Cell(text=target.comparison), self.cell(target.bound.step), words(target.purpose)],
            )
            for target in map(Target.model_validate, targets)
        ]
        return Table(title=title, columns=["Quantity", "Must be", "Value", "Why"], rows=rows)


def sheet_blocks(tree: Node, data: Json, level: int = 3, before: Json | None = None) -> list[Block]:
    """The values that a data sheet holds, section by section. Those that differ from `before` are marked.

    A default is left out where its item does not apply.
    """
    blocks: list[Block] = []
    for node in tree.children:
        value = node.value(data)
        old = value if before is None else node.value(before)
        if value in (None, node.default) and old in (None, node.default) and not node.applies(data):
            continue
        if node.kind == "list" and value:
            blocks.append(rows_table(node, value, revised=old != value))
        elif node.is_leaf and any(each not in (None, []) for each in (value, old)):
            now, was = (node.text(node.default if each is None else each) or NOTHING for each in (value, old))
            blocks.append(Item(label=node.title, value=now, was=None if was == now else was))
        elif node.kind in ("rows", "columns") and value:
            blocks.append(grid_table(node, data))
        elif (value or old) and (within := sheet_blocks(node, data, level + 1, before)):
            blocks += [Heading(text=node.title, level=level), *within] if node.title else within
    return blocks


def rows_table(node: Node, rows: list[Json], revised: bool = False) -> Table:
    assert node.row
    columns = [
        each for each in describe(node.row).children if any(each.value(row) not in (None, each.default) for row in rows)
    ]
    lines = [
        Row(
            label=str(n),
            cells=[
                Cell(text=each.text(each.value(row), with_unit=False), words=each.kind == "text") for each in columns
            ],
        )
        for n, row in enumerate(rows, 1)
    ]
    headings = [f"{each.title} ({each.unit})" if each.unit else each.title for each in columns]
    return Table(title=node.title + " (revised)" * revised, columns=["Row", *headings], rows=lines)


def printed_changes(before: Iterable[Block], after: Iterable[Block]) -> list[Change]:
    """How two printings of one form differ, item by item and row by row."""

    def lines(blocks: Iterable[Block]) -> dict[tuple[str, int], str]:
        found: dict[tuple[str, int], str] = {}
        for block in blocks:
            pairs = []
            if isinstance(block, Item):
                pairs = [(f"{block.number} {block.label}".strip(), block.value or "")]
            elif isinstance(block, Table):
                pairs = [(f"{block.columns[0]}: {r.label}", "; ".join(c.text for c in r.cells)) for r in block.rows]
            for label, text in pairs:
                found[label, sum(key[0] == label for key in found)] = text
        return found

    old, new = lines(before), lines(after)
    keys = [key for key in {**old, **new} if old.get(key) != new.get(key)]
    return [Change(key[0], key[0], old.get(key, ""), new.get(key, "")) for key in keys]


def grid_table(grid: Node, data: Json) -> Table:
    members = [member for member in grid.children if member.value(data)]
    lines: dict[str, list[Cell]] = {}
    for member in members:
        for leaf, label in member.lines():
            lines.setdefault(label, []).append(Cell(text=leaf.text(leaf.value(data), with_unit=False) or NOTHING))
    lines = {label: cells for label, cells in lines.items() if any(cell.text != NOTHING for cell in cells)}
    if grid.kind == "columns":
        rows = [Row(label=label, cells=cells) for label, cells in lines.items()]
        return Table(columns=[grid.title, *(member.title for member in members)], rows=rows)
    rows = [Row(label=member.title, cells=[cells[n] for cells in lines.values()]) for n, member in enumerate(members)]
    return Table(columns=[grid.title, *lines], rows=rows)


def change_table(changes: Iterable[Change], title: str = "") -> Table:
    rows = [Row(label=change.label, cells=[words(change.before), words(change.after)]) for change in changes]
    return Table(title=title, columns=["Item", "Before", "After"], rows=rows)


def at_least(value: Any, decimals: int) -> str:
    """An entered value with the decimals that the form asks for, and never with fewer digits than it has."""
    return written(value, "", max(decimals, decimals_of(value)))


def brief(step: Step) -> str:
    """The value for a list: a long one is cut to six decimals, and marked as cut."""
    if step.decimals is not None or decimals_of(step.value / (1e11 if step.unit == PER_KM else 1)) <= 6:
        return step.text
    return f"≈ {written(step.value, step.unit, 6)} {step.unit}"


def equation(name: str, step: Step) -> str:
    value = brief(step).strip()
    return f"{name} {value}" if value.startswith("≈") else f"{name} = {value}"
