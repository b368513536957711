"""The words above and below a table, and what they say of its values."""

from collections.abc import Collection, Iterator

from approvals.intake import vocabulary
from approvals.intake.contents import NumberedRows, is_blank, is_value, text_of
from approvals.intake.vocabulary import folded, mentions, role

_ROWS_ABOVE, _ROWS_BELOW, _CELLS = 12, 4, 4
_FOOTNOTE_MARKS = ("*", "(", "¹", "²", "†", "1)", "※")
_POLLUTANTS = ("nox", "co", "thc", "hc", "nmhc", "ch4", "pm", "pn")


def above(rows: NumberedRows, top: int, left: int, of_tables: Collection[int]) -> Iterator[str]:
    """Titles, and settings that are switched on, from the nearest up to the rows `of_tables`."""
    for number in range(top - 1, top - 1 - _ROWS_ABOVE, -1):
        if number in of_tables:
            return
        cells = [cell for cell in rows.get(number, [])[max(0, left - 1) :] if not is_blank(cell)]
        is_title = len(cells) == 1 and not is_value(cells[0])
        is_switched_on = len(cells) == 2 and (cells[1] is True or folded(cells[1]) in role("yes"))
        if is_title or is_switched_on:
            yield text_of(cells[0])


def below(rows: NumberedRows, bottom: int) -> Iterator[str]:
    for number in range(bottom + 1, bottom + 1 + _ROWS_BELOW):
        cells = rows.get(number, [])[:_CELLS]
        text = " ".join(map(text_of, cells)).strip()
        is_marked = text.startswith(_FOOTNOTE_MARKS)
        if is_marked or (mentions(text, ("co2", *role("note"))) and sum(not is_blank(x) for x in cells) <= 2):
            yield text


def casts_doubt(note: str) -> bool:
    """Whether it says that the CO₂ is corrected, or no measurement at all."""
    if mentions(note, _POLLUTANTS) and not mentions(note, ("co2",)):
        return False
    return is_of_limits(note) or vocabulary.says(note, role("worked"))


def is_of_limits(title: str) -> bool:
    """Such as "Limits" and "Declared values", but not "Results and limits"."""
    rest = folded(title)
    for word in role("values"):
        rest = rest.removeprefix(word).removesuffix(word)
    return rest in role("limit") or folded(title) in role("limit")
