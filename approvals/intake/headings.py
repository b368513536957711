"""What the texts above a column mean: its quantity, its unit and its multiplier. What is not known is never guessed."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

from approvals.intake import vocabulary
from approvals.intake.columns import Channel, Column, Unit
from approvals.intake.grid import storable
from approvals.intake.vocabulary import LONGEST, folded, key, mentions, role

_BRACKETS = re.compile(r"[\[(【]((?:[^\[\]()【】]|\([^\[\]()]*\))*)[\])】]")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_MULTIPLIER = re.compile(
    r"(?<![^\W_])(?:[x×*·]\s?)?(?:1(?:[.,]0+)?e|10\s?(?:\^|\*\*)\s?|e(?=[+-]|\d\d\s?/))(?P<power>[+-]?\d{1,3})(?!\d)"
    r"|(?<![^\W_])[x×*]\s?(?P<factor>10{0,12}|0[.,]0{0,6}1)(?![\d.,])",
    re.IGNORECASE,
)
# Units that tell a column to be of another quantity, even where no channel has them.
_OTHER_UNITS = {
    key(each)
    for each in (
        *(
            "%",
            "ppm",
            "ppmC",
            "rpm",
            "1/min",
            "min-1",
            "U/min",
            "g/s",
            "mg/s",
            "#/s",
            "l/h",
            "kg/h",
            "l/100 km",
            "km/l",
        ),
        *(
            "°C",
            "K",
            "kPa",
            "hPa",
            "bar",
            "Nm",
            "kW",
            "kWh",
            "Wh",
            "Wh/km",
            "Ah",
            "V",
            "A",
            "N",
            "kg",
            "g/kg",
            "mg",
            "µg",
        ),
        *("km", "km/h", "m/s²", "m³/min", "l/min", "#/cm³", "Hz", "s", "min"),
    )
}


def unit_key(text: str) -> str:
    return "count" if text.strip(" []()") == "#" else key(text)


def multiplier(text: str) -> tuple[Fraction | int, str]:
    """The power of ten in a text, and the text without it."""
    text = re.sub(r"(?<=10)[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda found: "^" + found[0].translate(_RAISED), text)
    found = _MULTIPLIER.search(text)
    if not found or abs(int(found["power"] or 0)) > 20:
        return 1, text
    scale = Fraction(10) ** int(found["power"]) if found["power"] else Fraction(found["factor"].replace(",", "."))
    return scale, f"{text[: found.start()]} {text[found.end() :]}"


@dataclass
class _Heading:
    """`parts` are its names from the top down, and `remarks` what stands in brackets and is no known unit."""

    parts: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    scale: Fraction | int = 1


class Names:
    """The names and units of some channels, for looking up."""

    def __init__(self, channels: Sequence[Channel]) -> None:
        self.channels = channels
        self._named: dict[str, list[Channel]] = {}
        for channel in channels:
            for name in dict.fromkeys(map(folded, channel.names)):
                self._named.setdefault(name, []).append(channel)
        self._own = {each: self._spellings(each) for each in channels}
        self._units = {text for units in self._own.values() for text in units}
        self._units |= _OTHER_UNITS | {text for each in channels for text in each.telling}
        self._cached = lru_cache(5000)(self._column)

    @staticmethod
    def _spellings(channel: Channel) -> dict[str, Unit]:
        """Of two units with one spelling, the first has it."""
        return {text: unit for unit in channel.units[::-1] for text in (unit_key(unit.label), *unit.spellings.split())}

    def is_unit(self, cell: Any) -> bool:
        return isinstance(cell, str) and unit_key(multiplier(cell[:LONGEST])[1]) in self._units

    def is_own_unit(self, cell: str) -> bool:
        """A single letter is too often something else."""
        return self.is_unit(cell) and (len(key(cell)) > 1 or any(key(cell) in each for each in self._own.values()))

    def is_name(self, cell: Any) -> bool:
        return isinstance(cell, str) and bool(key(cell)) and self.column(0, [cell]).channel is not None

    def column(self, index: int, texts: Sequence[str], units: Sequence[str] = (), lenient: bool = False) -> Column:
        """`texts` are the names from the top down, and `units` the cells of a row of units.

        With `lenient`, an unknown text below a known name is taken for a remark. Loggers write many of those.
        """
        tidy = [tuple(" ".join(text[:LONGEST].split()) for text in each if unit_key(text)) for each in (texts, units)]
        return replace(self._cached(*tidy, lenient), index=index)

    def _column(self, texts: tuple[str, ...], units: tuple[str, ...], lenient: bool) -> Column:
        name = " ".join(dict.fromkeys(texts))
        stated = "".join(f" {text}" if text[0] in "[(" else f" [{text}]" for text in units)
        heading = self._parsed(texts, units)
        plain = Column(
            0, storable((name + stated).strip())[:150], scale=heading.scale, name=name, parts=(*texts, *heading.parts)
        )
        words = " ".join((*heading.parts, *heading.remarks))
        for names in self._orders(heading):
            if found := self._known(plain, names, heading.units):
                return found
        if mentions(words, role("aside")):
            return replace(plain, aside=True)
        alone = [key(words)] if words and not heading.units else [] if words else heading.units
        owners = (
            each for each in self.channels if each.by_unit and {*self._own[each], *each.telling}.intersection(alone)
        )
        if owner := next(owners, None):
            return self._with_unit(plain, [owner], alone)
        worked_on = vocabulary.is_worked_on(words)
        for count in range(len(heading.parts), 0, -1):
            for first in range(count):
                kept = heading.parts[first:count]
                for names in ("".join(kept), "".join(kept[::-1])):
                    if found := self._known(plain, names, heading.units):
                        unexplained = bool(heading.remarks) or (count < len(heading.parts) and not lenient)
                        return self._partly_known(found, heading, worked_on, unexplained)
        return self._unknown(plain, words, heading.units)

    def _parsed(self, texts: Sequence[str], units: Sequence[str]) -> _Heading:
        found = _Heading()
        for text in dict.fromkeys((*texts, *units)):
            scale, rest = multiplier(text)
            rest = unicodedata.normalize("NFKC", rest)
            found.scale *= scale
            if text in units or (len(texts) > 1 and rest.strip()[:1] in "[(" and self.is_unit(rest)):
                found.units += [unit_key(rest)] if unit_key(rest) and folded(rest) not in role("type") else []
                continue
            for inner in filter(unit_key, _BRACKETS.findall(rest)):
                (found.units if unit_key(inner) in self._units else found.remarks).append(inner)
            if key(outer := _BRACKETS.sub(" ", rest)) and folded(outer) not in role("type"):
                found.parts.append(outer)
        found.units = list(map(unit_key, found.units))
        return found

    @staticmethod
    def _orders(heading: _Heading) -> Iterator[str]:
        """Of all its words: a group's name may stand before that of its column, or after it."""
        footnotes = [each for each in heading.remarks if each.strip().isdigit()]
        for remarks in (heading.remarks, [each for each in heading.remarks if each not in footnotes]):
            pieces = [*heading.parts, *remarks]
            yield from (" ".join(pieces), " ".join(pieces[::-1]))

    def _known(self, plain: Column, names: str, units: Sequence[str]) -> Column | None:
        """A known name, perhaps with a word such as "measured", and perhaps with its unit after it."""
        whole = folded(names)
        for end in range(len(whole), max(0, len(whole) - 30), -1):
            rest = whole[end:]
            after = rest if rest in self._units else rest.removeprefix("in")
            if (not rest or after in self._units) and (channels := self._channels(whole[:end], 2)):
                found = self._with_unit(plain, channels, [*units, after] if rest else units)
                # One letter after a name is as likely to be part of another name.
                if len(after) != 1 or not found.foreign:
                    return found
        return None

    def _channels(self, name: str, depth: int) -> list[Channel]:
        if name in self._named or not depth:
            return self._named.get(name, [])
        shorter = (x for word in role("plain") for x in (name.removesuffix(word), name.removeprefix(word)) if x != name)
        return next(filter(None, (self._channels(each, depth - 1) for each in shorter)), [])

    def _with_unit(self, plain: Column, channels: Sequence[Channel], stated: Sequence[str]) -> Column:
        for channel in channels:
            units = {self._own[channel].get(text) for text in stated}
            if not stated or (len(units) == 1 and None not in units):
                return replace(plain, channel=channel, unit=units.pop() if stated else channel.bare)
        return replace(plain, channel=channels[0], stated=tuple(stated), foreign=self._is_foreign(channels[0], stated))

    def _is_foreign(self, channel: Channel, stated: Sequence[str]) -> bool:
        own = {*self._own[channel], *channel.telling}
        return any(text in self._units for text in stated) and not own.intersection(stated)

    def _by_unit(self, units: Sequence[str]) -> Channel | None:
        return next((each for each in self.channels if set(each.telling).intersection(units)), None)

    @staticmethod
    def _partly_known(found: Column, heading: _Heading, worked_on: bool, unexplained: bool) -> Column:
        if heading.remarks and not heading.units and not worked_on:
            return replace(
                found, unit=None, stated=tuple(heading.remarks)
            )  # The remark may be a unit that is not known.
        if found.foreign or not (worked_on or unexplained):
            return found
        return replace(found, channel=None, unit=None, resembles=found.channel)

    def _unknown(self, plain: Column, words: str, units: Sequence[str]) -> Column:
        last = re.split(r"[\s_,]+", words.strip())[-2:]
        units = units or [
            text for text in (key("".join(last)), key(last[-1])) if text in self._units and text != key(words)
        ]
        if (
            not units
            and len(last[-1]) <= 4
            and (named := self._named.get(folded(words.strip().removesuffix(last[-1]))))
        ):
            # "temperature_r" may be a known quantity in another unit, and "Speed 2" a second one.
            in_another_unit = named[0].bare and named[0].bare.label != "text" and last[-1].isalpha()
            return replace(plain, channel=named[0]) if in_another_unit else replace(plain, resembles=named[0])
        for channel in self.channels:
            if mentions(words, channel.hints, stems=True) and not self._is_foreign(channel, units):
                return replace(plain, resembles=channel)
        told = self._by_unit(units)
        return replace(plain, resembles=told, foreign=bool(units) and told is None)


@lru_cache(64)
def names_of(channels: tuple[Channel, ...]) -> Names:
    return Names(channels)
