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
_TEMPERED = ("cold", "warm", "hot", "reduced", "kalt", "rst25", "rst45")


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

    counter, cycle = any_of(role("counter")), f"{any_of(role('cycle'))}(?:class)?(?:3a|3b)?"
    names, tempered = any_of(list(vocabulary.meanings("phases"))), any_of(_TEMPERED)
    return re.compile(
        f"(?P<cycle>{cycle})?(?P<counter>{counter})?(?:0?(?P<number>[0-9]){counter}?{tempered}{{0,2}})?"
        f"(?:(?P<name>{names})(?:3[12ab]?|[12])??)?(?:{counter}|{cycle})?(?P<last>[0-9])??"
    )


@lru_cache(5000)
def _label(text: str) -> Label | None:
    text = text.strip().strip('"')
    if re.search(r"\d[.,]\d", text) and not re.search(r"(?i)(medium|high)\W?3[.,]", text):
        return None
    # A sign or a bracket makes a value or a footnote of a number.
    if re.fullmatch(r"\W*\d+\W*", text):
        return Label(number=int(text.rstrip(".")), bare=True) if re.fullmatch(r"0?[0-9]\.?", text) else None
    if not (found := _pattern().fullmatch(folded(text))) or not folded(text):
        return None
    if found["name"]:
        return Label(vocabulary.meanings("phases")[found["name"]])
    if number := found["number"] or found["last"]:
        return Label(number=int(number), warm=any(word in folded(text) for word in ("warm", "hot")))
    return Label(TOTAL) if found["cycle"] and not found["counter"] else None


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
