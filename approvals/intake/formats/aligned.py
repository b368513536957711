"""Text in columns. An empty cell leaves only a gap there, so cells are told by their position."""

import re
from collections.abc import Iterator, Sequence

from approvals.intake.grid import Sheet, words_in

Span = tuple[int, int]
_NUMBER = re.compile(r"[-+]?\d{1,20}(?::\d\d){0,2}(?:[.,]\d{3}){0,4}(?:[.,]\d{1,20})?(?:[eE][-+]?\d{1,3})?", re.ASCII)
_HEADER_LINES = 3
_MEASURED_LINES = 2000


def is_plain_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


class Ruler:
    """The columns of one table, from those of its lines that have a cell in each."""

    def __init__(self, headings: Sequence[str], rows: Sequence[str]) -> None:
        lines = [*(line for line in headings if "  " in line.strip()), *rows]
        cells = [_cells_in(line) for line in lines]
        self.width = max(map(len, cells), default=0)
        columns = list(zip(*(each for each in cells if len(each) == self.width), strict=True))
        spans = [(min(start for start, _ in each), max(end for _, end in each)) for each in columns]
        in_line = all(spans[n][1] <= spans[n + 1][0] for n in range(len(spans) - 1))
        self._spans = spans if in_line else []

    def cells(self, line: str) -> tuple[list[str], bool]:
        """The cells of a line, and whether it is sure that each is in its column."""
        found = words_in(line)
        found = found if len(found) == self.width else _cells_in(line)
        texts = [line[start:end].strip('"') for start, end in found]
        if len(found) in (0, self.width):
            return texts, True
        places = self._places(found) if "  " in line else None
        if places is None:
            return texts, False
        by_place = dict(zip(places, texts, strict=True))
        return [by_place.get(n, "") for n in range(self.width)], True

    def _places(self, found: Sequence[Span]) -> list[int] | None:
        places, column, spans = [], 0, self._spans
        for start, end in found:
            while column < len(spans) and spans[column][1] <= start:
                column += 1
            within = [n for n in (column, column + 1) if n < len(spans) and spans[n][0] < end]
            if within != [column]:
                return None
            places.append(column)
            column += 1
        return places


def _cells_in(line: str) -> list[Span]:
    """Words before the first number, with one space between them, are one name, such as "Extra High"."""
    found = words_in(line)
    texts = [line[start:end] for start, end in found[:3]]
    if "  " not in line.strip() and len(texts) == 3 and "".join(texts[:2]).isalpha() and is_plain_number(texts[2]):
        return [(found[0][0], found[1][1]), *found[2:]]
    return found


def _has_values(line: str) -> bool:
    words = line.split(maxsplit=12)
    numbers = sum(map(is_plain_number, words))
    if 2 * numbers >= len(words) > 1:
        return True
    return "  " in line.strip() and any(is_plain_number(line[start:end]) for start, end in words_in(line)[:12])


def _tables(lines: Sequence[str]) -> Iterator[tuple[range, list[int], list[int]]]:
    """Each stretch of lines, with those of its headings and of its values. Words after values begin the next."""
    first, headings, rows = 0, list[int](), list[int]()
    for number, line in enumerate(lines):
        if _has_values(line):
            rows.append(number)
        elif len(words_in(line)) > 1 and not (rows and _is_placeholders(line)):
            if rows:
                yield range(first, number), headings[-_HEADER_LINES:], rows
                first, headings, rows = number, [], []
            headings.append(number)
    yield range(first, len(lines)), headings[-_HEADER_LINES:], rows


def _is_placeholders(line: str) -> bool:
    return not any(word.strip("-=") and word.lower() != "n/a" for word in line.split()[1:])


def sheet(lines: Sequence[str]) -> Sheet:
    """The same lines, with a delimiter between their cells."""
    delimited: list[str] = []
    ragged = set()
    for stretch, headings, rows in _tables(lines):
        measured = rows[:_MEASURED_LINES] or headings[-1:]
        ruler = Ruler([lines[n] for n in headings], [lines[n] for n in measured])
        for number in stretch:
            cells, sure = ruler.cells(lines[number])
            if not sure and rows:
                ragged.add(number)
            delimited.append("\t".join(cell.replace("\t", " ").replace('"', "'") for cell in cells))
    return Sheet(lines=delimited, delimiter="\t", ragged=ragged)
