"""What a column's name and unit mean. What cannot be told is asked, never guessed."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from approvals.intake.tables import Unreadable, storable

IGNORE = "ignore"
MILE = Fraction("1.609344")


def key(text: object) -> str:
    """A name or a unit without its case, spacing and punctuation."""
    folded = unicodedata.normalize("NFKC", str(text)).casefold().replace("%", "pct").replace("μ", "u").replace("^", "")
    return re.sub(r"[\W_]+", "", re.sub(r"(#|(?<!\d)1)\s*/", "per", folded))


class Unit(NamedTuple):
    """The product's value is the file's × `factor` + `offset`."""

    label: str
    factor: Fraction | int = 1
    spellings: str = ""
    offset: Fraction | int = 0

    def matches(self, text: str) -> bool:
        return text in (key(self.label), *self.spellings.split())


@dataclass(frozen=True)
class Channel:
    """A quantity that a file may hold. `names` are keys. With `bare`, a name without a unit means that unit."""

    name: str
    label: str
    names: tuple[str, ...]
    units: tuple[Unit, ...]
    bare: Unit | None = None


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    channel: Channel | None = None
    unit: Unit | None = None


class Unclear(Unreadable):
    """`headers` are the columns that the user must explain: each as `ignore`, or as `quantity:unit`."""

    def __init__(self, message: str, headers: Sequence[str]) -> None:
        super().__init__(message)
        self.headers = list(dict.fromkeys(headers))


def meanings(channels: Sequence[Channel]) -> dict[str, str]:
    """Everything that a column can be said to be, with its words."""
    offered = {f"{each.name}:{unit.label}": f"{each.label}, {unit.label}" for each in channels for unit in each.units}
    return {IGNORE: "Leave it out", **offered}


def identify(index: int, name: Any, unit: Any, channels: Sequence[Channel], mapping: Mapping[str, str]) -> Column:
    """`unit` is the cell of the units row, if there is one. `mapping` is by the key of the whole header."""
    name, unit = str(name).strip(), str(unit).strip() if key(unit) else ""
    header = storable(f"{name} [{unit}]" if unit else name)[:150]
    if meaning := mapping.get(key(header)):
        chosen = [(each, u) for each in channels for u in each.units if meaning == f"{each.name}:{u.label}"]
        if chosen or meaning == IGNORE:
            return Column(index, header, *chosen[0]) if chosen else Column(index, "")
    whole, before_bracket = key(name), key(re.split(r"[\[(]", name)[0])
    for channel in channels:
        for rest in (whole.removeprefix(each) for each in channel.names if whole.startswith(each)):
            stated = [text for text in (rest, key(unit)) if text]
            found = [
                u
                for u in channel.units
                if all(u.matches(text) or u.matches(text.removeprefix("in")) for text in stated)
            ]
            if stated and found:
                return Column(index, header, channel, found[0])
            if not stated:
                return Column(index, header, channel, channel.bare)
    return Column(index, header, next((each for each in channels if before_bracket in each.names), None))


def settle(columns: Sequence[Column], needed: Collection[str], channels: Sequence[Channel]) -> dict[str, Column]:
    """The columns by their quantity. Unknown ones are left out, unless a needed quantity may hide among them."""
    known = [(column.channel, column) for column in columns if column.channel]
    unknown = [column.header for column in columns if column.header and not column.channel]
    names = [channel.name for channel, _ in known]
    reasons, asked = [], []
    for channel, column in known:
        if column.unit is None:
            units = " or ".join(unit.label for unit in channel.units)
            reasons.append(f"“{column.header}” has no unit that can be relied on: it could be {units}.")
            asked.append(column.header)
        elif names.count(channel.name) > 1:
            reasons.append(f"More than one column holds {channel.label}.")
            asked.append(column.header)
    if lacking := [channel.label for channel in channels if channel.name in needed and channel.name not in names]:
        among = f" Not understood: {', '.join(f'“{header}”' for header in unknown[:20])}." if unknown else ""
        reasons.append(f"No column was found for {'; '.join(lacking)}.{among}")
        asked += unknown[:100]
    if reasons:
        message = " ".join(dict.fromkeys(reasons))
        raise Unclear(message, asked) if asked else Unreadable(message)
    return {channel.name: column for channel, column in known}


def find_vins(rows: Sequence[Sequence[Any]]) -> list[str]:
    """Seventeen letters and digits that end in a serial number, anywhere among these cells."""
    text = " ".join(cell for row in rows for cell in row if isinstance(cell, str)).upper()
    return sorted(set(re.findall(r"(?<![\w.+-])(?=\d*[A-Z])[A-HJ-NPR-Z0-9]{14}\d{3}(?!\w)", text)))
