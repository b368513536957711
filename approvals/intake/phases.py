"""What the name of a row says: a phase, the whole cycle, a limit or the like, or nothing that is known."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from approvals.intake import vocabulary
from approvals.intake.vocabulary import folded, role
from calc.cycles import PHASE_LABELS

WLTC = ("low", "medium", "high", "extra_high")
NEDC = ("urban", "extra_urban")
TOTAL, SUM = "total", "sum"
_WARM = ("warm", "hot")
_NUMERALS = {"I": 1, "II": 2, "III": 3, "IV": 4, "一": 1, "二": 2, "三": 3, "四": 4}
_NUMERAL = re.compile(r"(?<=\w )(?:IV|I{1,3})\b|(?<=第)[一二三四]")
# The seconds of a phase, as in "Low (0-589 s)".
_SECONDS = re.compile(r"[(\[]\d{1,4} ?s? ?[-–] ?\d{3,4} ?s?[)\]]|[(\[]\d{3,4} ?s[)\]]")


class Label(NamedTuple):
    """A row has the `name` of a phase or its `number`. A `bare` number may be any counter."""

    name: str = ""
    number: int | None = None
    bare: bool = False
    warm: bool = False

    @property
    def is_phase(self) -> bool:
        return self.name not in (TOTAL, SUM)


def title(phase: str) -> str:
    return PHASE_LABELS.get(phase) or re.sub(r"_|(?<=[a-z])(?=\d)", " ", phase).title()


def label_of(cell: Any) -> Label | None:
    if isinstance(cell, str):
        return _label(cell) if 0 < len(cell) <= 60 else None
    is_small = type(cell) in (int, float) and 0 <= cell <= 9 and cell == int(cell)
    return Label(number=int(cell), bare=True) if is_small else None


@cache
def _pattern() -> re.Pattern[str]:
    def any_of(words: Sequence[str]) -> str:
        return f"(?:{'|'.join(sorted(words, key=len, reverse=True))})"

    counter, filler = any_of(role("counter")), any_of((*role("with_a_phase"), *_WARM))
    cycle = f"{any_of(role('cycle'))}{any_of(role('class'))}?(?:3a|3b)?"
    names = any_of(list(vocabulary.meanings("phases")))
    return re.compile(
        f"(?P<cycle>{cycle})?(?P<counter>{counter})?{filler}??(?:0?(?P<number>[0-9])(?:st|nd|rd|th)?{counter}?)?"
        f"{filler}{{0,2}}(?:(?P<name>{names})(?:3[12ab]?|[12])??{filler}{{0,2}})?(?:{counter}|{cycle})?(?P<last>[0-9])??"
    )


@lru_cache(5000)
def _label(text: str) -> Label | None:
    text = text.strip().strip('"')
    if counted := re.fullmatch(r"0?([0-9])(?:\.|[.,]0+)?", text):
        return Label(number=int(counted[1]), bare=True)
    # A sign, a bracket or a decimal makes a value or a footnote of a number.
    has_decimals = re.search(r"\d[.,]\d", text) and not re.search(r"(?i)(medium|high)\W?3[.,]", text)
    if has_decimals or re.fullmatch(r"\W*\d+\W*", text):
        return None
    text = _NUMERAL.sub(lambda found: str(_NUMERALS[found[0]]), _SECONDS.sub("", text))
    return _whole(text) or _said_twice(text)


def _whole(text: str) -> Label | None:
    if not folded(text) or not (found := _pattern().fullmatch(folded(text))):
        return None
    if found["name"]:
        return Label(vocabulary.meanings("phases")[found["name"]])
    if number := found["number"] or found["last"]:
        return Label(number=int(number), warm=any(word in folded(text) for word in _WARM))
    return Label(TOTAL) if found["cycle"] and not found["counter"] else None


def _said_twice(text: str) -> Label | None:
    """In two languages, as in "Niedrig / Low", or in two words for the whole cycle, as in "Weighted result"."""
    in_languages = {_whole(each) for each in re.split(r"[/()（）\[\]\n]", text) if folded(each)}
    if len(in_languages) == 1 and (label := in_languages.pop()) and label.name:
        return label
    return Label(TOTAL) if {_whole(each) for each in re.findall(r"\w+", text)} == {Label(TOTAL)} else None


def is_mentioned(cell: Any) -> bool:
    """Whether a phase's name or number is among its words, as in "Low, repeated"."""
    names = [word for word, name in vocabulary.meanings("phases").items() if len(word) > 1 and Label(name).is_phase]
    numbered = [f"{word}{number}" for word in role("counter") for number in range(1, 5)]
    return vocabulary.mentions(str(cell), (*names, *numbered))


def is_counter(heading: Any) -> bool:
    """Whether numbers under this heading count phases."""
    return vocabulary.mentions(str(heading), [word for word in role("counter") if len(word) > 2 or not word.isascii()])


def named(labels: Sequence[Label], phases: Sequence[str]) -> list[str]:
    """The phase that each label means. One that the cycle does not have keeps its own name."""
    found: list[str] = []
    from_zero = any(each.number == 0 for each in labels)
    for label in labels:
        name = label.name
        if label.number is not None:
            place = label.number if from_zero else label.number - 1
            if label.warm and place + 1 < len(phases) and phases[place] in found:
                place += 1  # The smallest motorcycles drive part 1 twice.
            name = phases[place] if place < len(phases) else f"number {label.number}"
        if name == "low" and "low" in found and "medium" in found and all(each.name != "high" for each in labels):
            name = "low_2"  # Class 1 drives its Low phase twice.
        found.append(name)
    return found
