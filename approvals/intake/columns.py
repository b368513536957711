"""The quantities that a column may hold, and what keeps a table's columns from being used without a question."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

from approvals.intake import numbers
from approvals.intake.cells import Percent
from approvals.intake.grid import Unreadable
from approvals.intake.vocabulary import key

__all__ = ["key"]

IGNORE = "ignore"
MILE = Fraction("1.609344")
_MOST_ASKED = 100


class Unit(NamedTuple):
    """The product's value is the file's × `factor` + `offset`. A mass of a `whole_phase` is divided by its distance."""

    label: str
    factor: Fraction | int = 1
    spellings: str = ""
    offset: Fraction | int = 0
    whole_phase: bool = False

    def matches(self, text: str) -> bool:
        return text in (key(self.label), *self.spellings.split())


@dataclass(frozen=True)
class Channel:
    """A quantity that a file may hold. `names` are keys. With `bare`, a name without a unit means that unit.

    An unknown name may mean it if it has one of the `hints`, or one of the `telling` units. `most` is beyond any real
    value. Columns that are `summed`, as the currents of batteries are, count even if they are equal. With
    `by_unit`, a unit alone is its name.
    """

    name: str
    label: str
    names: tuple[str, ...]
    units: tuple[Unit, ...]
    bare: Unit | None = None
    hints: tuple[str, ...] = ()
    telling: tuple[str, ...] = ()
    most: float | None = None
    summed: bool = False
    by_unit: bool = False

    def __hash__(self) -> int:
        return hash(self.name)


@dataclass(frozen=True)
class Column:
    """`resembles` is what an unknown name may mean. A `foreign` unit is a known one of another quantity.

    `name` is the heading without its row of units, `parts` are its pieces, and `stated` are the keys of its units.
    `scale` is a multiplier in the heading, and `aside` marks a limit or the like. `place` is the key of its choice in
    a reading, and `told` says that a person has answered it.
    """

    index: int
    header: str
    channel: Channel | None = None
    unit: Unit | None = None
    resembles: Channel | None = None
    foreign: bool = False
    scale: Fraction | int = 1
    aside: bool = False
    name: str = field(default="", compare=False)
    parts: tuple[str, ...] = field(default=(), compare=False)
    stated: tuple[str, ...] = field(default=(), compare=False)
    place: str = ""
    told: bool = False

    @property
    def meaning(self) -> str:
        return f"{self.channel.name}:{self.unit.label}" if self.channel and self.unit else IGNORE

    @property
    def factor(self) -> Fraction:
        return Fraction(self.scale * (self.unit.factor if self.unit else 1))

    def is_of(self, name: str) -> bool:
        return self.channel is not None and self.channel.name == name

    def without_unit(self, cell: Any) -> Any:
        return numbers.without_unit(cell, self.unit.label) if self.unit else cell

    def is_beyond_belief(self, cell: Any, sign: str) -> bool:
        if not (self.channel and self.channel.most and self.unit) or self.unit.whole_phase:
            return False
        return abs(float(self.value(cell, sign) or 0)) > self.channel.most

    def number(self, cell: Any, sign: str) -> Fraction | None:
        """As the cell has it, in the column's own unit."""
        value = numbers.read(self.without_unit(cell), sign)
        if value is not None and isinstance(cell, Percent) and not (self.unit and self.unit.label == "%"):
            return value / 100
        return value

    def value(self, cell: Any, sign: str) -> Fraction | None:
        """In the product's unit, or None if the cell holds no number."""
        found = self.number(cell, sign)
        return None if found is None else found * self.factor + (self.unit.offset if self.unit else 0)

    def signed(self, discharge: str | None) -> "Column":
        """A current in plain amperes, with the sign that it has on discharge."""
        if self.channel is None or self.unit or not set(self.stated) <= set(self.channel.telling):
            return self
        amperes = "mA" if "ma" in self.stated else "A"
        fitting = [each for each in self.channel.units if each.label == f"{amperes}, {discharge} on discharge"]
        return replace(self, unit=fitting[0]) if fitting else self

    def told_to_be(self, meaning: str, channels: Sequence[Channel], discharge: str | None = None) -> "Column | None":
        """None if that is no meaning. A quantity alone keeps the unit of the heading."""
        if meaning == IGNORE:
            return replace(self, channel=None, unit=None, resembles=None, told=True)
        name, _, label = meaning.partition(":")
        channel = next((each for each in channels if each.name == name), None)
        if channel is None:
            return None
        if not label:
            stated = re.findall(r"[\[(]([^\[\]()]*)[\])]", self.header)
            label = self.unit.label if self.unit else stated[-1] if stated else ""
        signed = f"{label or 'A'}, {discharge} on discharge"
        fitting = [each for each in channel.units if each.label in (label, signed)]
        fitting = fitting or [each for each in channel.units if key(label) and each.matches(key(label))]
        unit = fitting[0] if fitting else None if label else channel.bare
        if unit is None:
            return None
        # A unit that has the heading's multiplier in it must not have it twice.
        scale = 1 if unit.factor == self.scale else self.scale
        return replace(self, channel=channel, unit=unit, resembles=None, foreign=False, scale=scale, told=True)


class Unclear(Unreadable):
    """`headers` are what the user must explain: a column as `ignore` or `quantity:unit`, or another choice."""

    def __init__(self, message: str, headers: Sequence[str]) -> None:
        super().__init__(message)
        self.headers = list(dict.fromkeys(headers))


def meanings(channels: Sequence[Channel]) -> dict[str, str]:
    """Everything that a column can be said to be, with its words."""
    offered = {f"{each.name}:{unit.label}": f"{each.label}, {unit.label}" for each in channels for unit in each.units}
    return {IGNORE: "Leave it out", **offered}


def identify(index: int, name: Any, unit: Any, channels: Sequence[Channel], mapping: Mapping[str, str]) -> Column:
    """`unit` is the cell of the units row, if there is one. `mapping` is by the key of the whole header."""
    from approvals.intake.headings import names_of

    column = names_of(tuple(channels)).column(index, [str(name)], [str(unit)])
    told = column.told_to_be(mapping.get(key(column.header), ""), channels) or column
    return Column(index, "") if told.told and not told.channel else told


class Settled(NamedTuple):
    """`used` has the columns by their quantity; where a question is open, the likeliest.

    `open` has the reason for each column that must be asked about. `lacking` are the quantities without a column, and
    `candidates` the columns among which they may hide.
    """

    used: dict[str, Column]
    open: dict[Column, str]
    lacking: str
    candidates: list[Column]


def sort_out(
    columns: Sequence[Column],
    needed: Collection[str],
    channels: Sequence[Channel],
    filled: Callable[[Column], bool] = lambda column: True,
    among: Callable[[Sequence[Column]], Column | None] = lambda rivals: None,
) -> Settled:
    """No column is left out that could change a result.

    `channels` are those that count. `among` gives one of several columns for a quantity, if they all say the same.
    """
    found = Settled({}, {}, "", [])
    for channel in channels:
        own = [each for each in columns if each.channel == channel]
        live = [each for each in own if filled(each)]
        if any(each.unit for each in live):
            live = [each for each in live if not each.foreign]
        rivals = [*live, *(each for each in columns if each.resembles == channel and filled(each))]
        sure = [each for each in live if each.unit]
        if len(rivals) > 1 and sure and not channel.summed and (one := among(rivals)) in sure:
            rivals = sure = [one] if one else []
        if sure:
            found.used[channel.name] = sure[0]
        elif rivals:
            found.used[channel.name] = replace(rivals[0], channel=channel, unit=channel.bare or channel.units[0])
        elif own and channel.name in needed:
            # It is empty, which its reader will say with the cell.
            found.used[channel.name] = replace(own[0], unit=own[0].unit or channel.units[0])
        found.open.update(_questions(channel, rivals))
    lacking = [each.label for each in channels if each.name in needed and each.name not in found.used]
    if not lacking:
        return found
    unknown = [each for each in columns if each.header and not (each.channel or each.told) and filled(each)]
    among_them = f" Not understood: {_listed(unknown[:20])}." if unknown else ""
    return found._replace(
        lacking=f"No column was found for {'; '.join(lacking)}.{among_them}", candidates=unknown[:_MOST_ASKED]
    )


def _questions(channel: Channel, rivals: Sequence[Column]) -> dict[Column, str]:
    reasons = {}
    if len(rivals) > 1:
        reasons = dict.fromkeys(rivals, f"More than one column may hold {channel.label}: {_listed(rivals[:10])}.")
    elif rivals and rivals[0].resembles:
        reasons[rivals[0]] = f"“{rivals[0].header}” may or may not be {channel.label}, as measured."
    for each in rivals:
        if each.channel and each.unit is None:
            units = " or ".join(unit.label for unit in channel.units)
            unclear = f"“{each.header}” has no unit that can be relied on: it could be {units}."
            reasons[each] = f"{reasons.get(each, '')} {unclear}".strip()
    return reasons


def _listed(columns: Sequence[Column]) -> str:
    return ", ".join(f"“{each.header}”" for each in columns)


def settle(columns: Sequence[Column], needed: Collection[str], channels: Sequence[Channel]) -> dict[str, Column]:
    """The columns by their quantity. Raises `Unclear` where a reading would ask."""
    found = sort_out(columns, needed, channels)
    if message := " ".join(dict.fromkeys(filter(None, (*found.open.values(), found.lacking)))):
        asked = [each.header for each in (*found.open, *found.candidates)]
        raise Unclear(message, asked) if asked else Unreadable(message)
    return found.used


def find_vins(rows: Sequence[Sequence[Any]]) -> list[str]:
    """Seventeen letters and digits that end in a serial number, anywhere among these cells."""
    text = " ".join(cell for row in rows for cell in row if isinstance(cell, str) and len(cell) >= 17).upper()
    return sorted(set(re.findall(r"(?<![\w.+-])(?=\d{0,16}[A-Z])[A-HJ-NPR-Z0-9]{14}\d{3}(?!\w)", text)))
