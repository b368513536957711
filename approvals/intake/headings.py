"""What the texts above a column mean: its quantity and its unit. What is not known is never guessed."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from approvals.intake import heading_texts, multipliers, vocabulary
from approvals.intake.columns import Channel, Column, Unit
from approvals.intake.grid import storable
from approvals.intake.heading_texts import Heading, unit_key
from approvals.intake.vocabulary import LONGEST, folded, key, mentions, role

# Units that tell a column to be of another quantity, even where no channel has them.
_OTHER_UNITS = (
    "% ppm ppmC rpm 1/min min-1 U/min g/s mg/s #/s l/h kg/h l/100km km/l °C K kPa hPa bar Nm kW kWh Wh Wh/km Ah V A N "
    "kg g/kg mg µg km km/h m/s² m³/min l/min #/cm³ Hz s min"
)
_LONGEST_UNIT, _LONGEST_SUFFIX, _MOST_PLAIN_WORDS = 30, 4, 2


class Names:
    """The names and units of some channels, for looking up."""

    def __init__(self, channels: Sequence[Channel]) -> None:
        self.channels = channels
        self._named: dict[str, list[Channel]] = {}
        for channel in channels:
            for name in dict.fromkeys(map(folded, channel.names)):
                self._named.setdefault(name, []).append(channel)
        self._own = {each: _spellings(each) for each in channels}
        self._telling = {each: {*self._own[each], *each.telling} for each in channels}
        self._units = set(map(key, _OTHER_UNITS.split())).union(*self._telling.values())
        self._beginnings = {word[:2] for word in (*self._named, *role("plain")) if word}
        self._cached = lru_cache(5000)(self._column)

    def is_unit(self, cell: Any) -> bool:
        return isinstance(cell, str) and unit_key(multipliers.in_text(cell[:LONGEST])[1]) in self._units

    def is_own_unit(self, cell: str) -> bool:
        """A single letter is too often something else."""
        return self.is_unit(cell) and (len(key(cell)) > 1 or any(key(cell) in each for each in self._own.values()))

    def is_name(self, cell: Any) -> bool:
        if not isinstance(cell, str) or not self._may_be_a_name(cell[:LONGEST]):
            return False
        return self._cached(_tidy([cell]), (), False).channel is not None

    def _may_be_a_name(self, text: str) -> bool:
        """Most words of a file are none, and that is quicker told than what they are."""
        whole = folded(text)
        if whole[:1] in self._beginnings or whole[:2] in self._beginnings or whole in self._units:
            return True
        return bool(whole) and bool(re.search(r"[\[(【（［]", text) or multipliers.is_in(text))

    def is_only_a_name(self, cell: Any) -> bool:
        """Some units name their quantity too, as "km/h" does."""
        return self.is_name(cell) and not self.is_unit(cell)

    def column(self, index: int, texts: Sequence[str], units: Sequence[str] = (), lenient: bool = False) -> Column:
        """`texts` are the names from the top down, and `units` the cells of a row of units.

        With `lenient`, an unknown text below a known name is taken for a remark. Loggers write many of those.
        """
        return replace(self._cached(_tidy(texts), _tidy(units), lenient), index=index)

    def _column(self, texts: tuple[str, ...], units: tuple[str, ...], lenient: bool) -> Column:
        heading, name = heading_texts.parsed(texts, units, self._units), " ".join(dict.fromkeys(texts))
        header = name + "".join(f" {text}" if text[0] in "[(" else f" [{text}]" for text in units)
        plain = Column(
            0,
            storable(header.strip())[:150],
            scale=heading.scale,
            name=name,
            parts=(*texts, *heading.parts),
            stated=tuple(heading.units),
        )
        for whole in heading.whole_names():
            if found := self._known(plain, whole):
                return found
        if vocabulary.is_aside(heading.words):
            return replace(plain, aside=True)
        return (
            self._by_its_unit_alone(plain, heading)
            or self._partly_known(plain, heading, lenient)
            or self._unknown(plain, heading.words)
        )

    def _known(self, plain: Column, name: str) -> Column | None:
        """A known name, perhaps with its unit after it."""
        whole = folded(name)
        if channels := self._channels(whole):
            return self._with_unit(plain, channels, plain.stated)
        for end in range(len(whole) - 1, max(0, len(whole) - _LONGEST_UNIT), -1):
            unit = whole[end:] if whole[end:] in self._units else whole[end:].removeprefix("in")
            if unit in self._units and (channels := self._channels(whole[:end])):
                found = self._with_unit(plain, channels, [*plain.stated, unit])
                # One letter after a name is as likely to be part of another name.
                if len(unit) > 1 or not (found.foreign or plain.stated):
                    return found
        return None

    def _channels(self, name: str, plain_words: int = _MOST_PLAIN_WORDS) -> list[Channel]:
        """A name may have words such as "measured" with it, or stand twice, as in "Kohlendioxid CO2"."""
        if name in self._named or not plain_words:
            return self._named.get(name, [])
        plain = role("plain")
        for word in plain if name.startswith(plain) or name.endswith(plain) else ():
            for shorter in (name.removesuffix(word), name.removeprefix(word)):
                if shorter != name and (found := self._channels(shorter, plain_words - 1)):
                    return found
        for cut in range(2, len(name) - 1):
            if name[:cut] in self._named and self._named[name[:cut]] == self._named.get(name[cut:]):
                return self._named[name[:cut]]
        return []

    def _with_unit(self, plain: Column, channels: Sequence[Channel], stated: Sequence[str]) -> Column:
        plain = replace(plain, stated=tuple(stated))
        if not stated:
            return replace(plain, channel=channels[0], unit=channels[0].bare)
        for channel in channels:
            units = {self._own[channel].get(text) for text in stated}
            if len(units) == 1 and None not in units:
                return replace(plain, channel=channel, unit=units.pop())
        return replace(plain, channel=channels[0], foreign=self._is_foreign(channels[0], stated))

    def _is_foreign(self, channel: Channel, stated: Sequence[str]) -> bool:
        return not self._units.isdisjoint(stated) and self._telling[channel].isdisjoint(stated)

    def _by_its_unit_alone(self, plain: Column, heading: Heading) -> Column | None:
        if heading.words and heading.units:
            return None
        units = heading.units or [key(heading.words)]
        owners = [each for each in self.channels if each.by_unit and self._telling[each].intersection(units)]
        return self._with_unit(plain, owners[:1], units) if owners else None

    def _partly_known(self, plain: Column, heading: Heading, lenient: bool) -> Column | None:
        """Unknown words above a known name are those of a group. Below it or in brackets, they may change its sense."""
        for name, has_words_below in heading.partial_names():
            if (found := self._known(plain, name)) is None:
                continue
            is_worked_on = vocabulary.is_worked_on(heading.words)
            if heading.remarks and not heading.units and not is_worked_on:
                return replace(found, unit=None, stated=tuple(heading.remarks))  # It may be a unit that is not known.
            is_unexplained = heading.remarks or (has_words_below and not lenient)
            if (is_worked_on or is_unexplained) and not found.foreign:
                return replace(found, channel=None, unit=None, resembles=found.channel)
            return found
        return None

    def _unknown(self, plain: Column, words: str) -> Column:
        """What it may be all the same: by a known name with a suffix, by a hint in its name, or by its unit."""
        last = re.split(r"[\s_,]+", words.strip())[-2:]
        endings = [text for text in (key("".join(last)), key(last[-1])) if text in self._units and text != key(words)]
        units, suffix = plain.stated or tuple(endings), last[-1]
        named = self._named.get(folded(words.strip().removesuffix(suffix)))
        if named and not units and len(suffix) <= _LONGEST_SUFFIX:
            # "temperature_r" may be a known quantity in another unit, and "Speed 2" a second one.
            in_another_unit = named[0].bare and named[0].bare.label != "text" and suffix.isalpha()
            return replace(plain, channel=named[0]) if in_another_unit else replace(plain, resembles=named[0])
        plain = replace(plain, stated=units)
        for channel in self.channels:
            if mentions(words, channel.hints, stems=True) and not self._is_foreign(channel, units):
                return replace(plain, resembles=channel)
        owner = next((each for each in self.channels if set(each.telling).intersection(units)), None)
        return replace(plain, resembles=owner, foreign=bool(units) and owner is None)


def _spellings(channel: Channel) -> dict[str, Unit]:
    """Of two units with one spelling, the first has it."""
    return {text: unit for unit in channel.units[::-1] for text in (unit_key(unit.label), *unit.spellings.split())}


def _tidy(texts: Sequence[str]) -> tuple[str, ...]:
    return tuple(" ".join(text[:LONGEST].split()) for text in texts if unit_key(text))


@lru_cache(64)
def names_of(channels: tuple[Channel, ...]) -> Names:
    return Names(channels)
