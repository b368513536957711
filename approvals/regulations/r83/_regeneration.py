"""Ki, and the cycles D and d that it was worked out from: Annex 13."""

import re
from collections.abc import Iterator

from approvals.fields import Json
from approvals.regulations.dossier import Dossier
from approvals.regulations.r83 import information
from approvals.regulations.r83.sheets import section
from calc.r83.ki import KiInput
from calc.schema import parse
from calc.verdict import listed

_SYMBOLS = {"cycles_between": "D", "cycles_during": "d"}
# The items of Annex 1 that state D too (3.1.3).
_ITEMS = ("3.2.12.2.1.11.1", "3.2.12.2.6.4.1")


def _of_the_worksheet(dossier: Dossier) -> dict[str, list[int]] | None:
    """D and d, of each regenerating system."""
    entered = next((each for each in dossier.worksheets if each.kind == "ki"), None)
    if entered is None:
        return None
    data = parse(KiInput, entered.data)
    return {
        "cycles_between": [each.cycles_between for each in data.intervals],
        "cycles_during": [len(data.of(each.system, regenerating=True)) for each in data.intervals],
    }


def printed(dossier: Dossier, name: str) -> str:
    """D or d. Only an approval that was copied here has them from its data sheet."""
    if worked := _of_the_worksheet(dossier):
        return "; ".join(map(str, worked[name]))
    return str(section(dossier.sheet, "regeneration").get(name, ""))


def _stated(dossier: Dossier) -> Json:
    return {name: section(dossier.sheet, "regeneration").get(name) for name in ("ki", *_SYMBOLS)}


def faults(dossier: Dossier) -> Iterator[str]:
    worked, stated = _of_the_worksheet(dossier), _stated(dossier)
    if worked is None:
        if dossier.previous is None or _stated(dossier.previous) != stated:
            yield "Ki needs its worksheet."
        return
    for name, symbol in _SYMBOLS.items():
        if stated[name] is not None and stated[name] not in worked[name]:
            due = listed(map(str, worked[name]))
            yield f"Periodic regeneration: {symbol} is typed as {stated[name]}, but Ki was worked out with {due}."
    for item in _ITEMS:
        words = information.answer(dossier.sheet, item)
        if words and not _numbers_in(words) & set(worked["cycles_between"]):
            due = listed(map(str, worked["cycles_between"]))
            yield f"Annex 1, item {item} gives D as “{words}”, but Ki was worked out with {due}."


def _numbers_in(words: str) -> set[int]:
    without_separators = re.sub(r"(?<=\d)[ ,](?=\d{3}\b)", "", words)
    return {int(digits) for digits in re.findall(r"\d+", without_separators)}
