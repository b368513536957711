"""The texts above a column, taken apart into names, units, remarks and a multiplier."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from approvals.intake import multipliers
from approvals.intake.vocabulary import folded, key, role

_BRACKETS = re.compile(r"[\[(【]((?:[^\[\]()【】]|\([^\[\]()]*\))*)[\])】]")
_FOOTNOTE_MARK = re.compile(r"(?<=\w)¹(?=\s|$)")


def unit_key(text: str) -> str:
    return "count" if text.strip(" []()") == "#" else key(text)


@dataclass
class Heading:
    """`parts` are its names from the top down, and `remarks` what stands in brackets and is no known unit."""

    parts: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    scale: Fraction | int = 1

    @property
    def words(self) -> str:
        return " ".join((*self.parts, *self.remarks))

    def whole_names(self) -> Iterator[str]:
        """Of all its words, with or without the numbers of footnotes. A group's name may stand first or last."""
        for remarks in (self.remarks, [each for each in self.remarks if not each.strip().isdigit()]):
            pieces = [*self.parts, *remarks]
            yield from (" ".join(pieces), " ".join(pieces[::-1]))

    def partial_names(self) -> Iterator[tuple[str, bool]]:
        """Of some of its rows, and whether words below them were left out."""
        for count in range(len(self.parts), 0, -1):
            for first in range(count):
                kept = self.parts[first:count]
                yield from ((name, count < len(self.parts)) for name in ("".join(kept), "".join(kept[::-1])))


def parsed(texts: Sequence[str], units: Sequence[str], known_units: Collection[str]) -> Heading:
    """`units` are the cells of a row of units, whether they are known or not."""
    found = Heading()
    for text in dict.fromkeys((*texts, *units)):
        scale, rest = multipliers.in_text(text)
        rest = unicodedata.normalize("NFKC", _FOOTNOTE_MARK.sub("", rest))
        found.scale *= scale
        is_bracketed_unit = len(texts) > 1 and rest.strip()[:1] in "[(" and unit_key(rest) in known_units
        if text in units or is_bracketed_unit:
            if unit_key(rest) and folded(rest) not in role("type"):
                found.units.append(unit_key(rest))
            continue
        for inner in filter(unit_key, _BRACKETS.findall(rest)):
            if unit_key(inner) in known_units:
                found.units.append(unit_key(inner))
            else:
                found.remarks.append(inner)
        if key(outer := _BRACKETS.sub(" ", rest)) and folded(outer) not in role("type"):
            found.parts.append(outer)
    return found
