"""A text file: its encoding, its delimiter, and its lines."""

import codecs
import csv
import re
from collections.abc import Sequence
from contextlib import suppress

from approvals.intake import clocks, vocabulary
from approvals.intake.formats import aligned, foreign
from approvals.intake.grid import Sheet, Unreadable, split_line

DAMAGED_TEXT = "The file is cut short or damaged: it is not valid UTF-16."
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp932": "Japanese (Shift-JIS)",
    "gbk": "Chinese (GBK)",
    "cp950": "Chinese (Big5)",
    "cp949": "Korean",
}
# A quoted cell may hold line breaks, but a quote that is not closed within this many lines is a slip.
_MOST_LINES_IN_A_CELL = 20
_MOST_LINES_IN_A_ROW = 400
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Accents in a Western text give single characters in these code pages, and hardly ever two in a row.
_SCRIPTS = {"cp932": "[\u3040-\u30ff]{2}|\uff08[ -~]+\uff09", "gbk": "[\u4e00-\u9fff]{2}|\uff08[ -~]+\uff09"}
# The lines of a table that is drawn with special characters.
_BOXES = dict.fromkeys(range(0x2500, 0x2580), "-") | dict.fromkeys(map(ord, "│║"), "|")
_SAMPLED_LINES, _SAMPLED_CHARACTERS = 40, 1000


def require_text(start: str) -> None:
    foreign.refuse(start[:300].encode("latin-1", errors="replace"))
    if "\0" in start[:4096]:
        raise foreign.refusal(None)


def wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, if the start of the file shows it."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:400]
    if marked is None and head.count(0) > len(head) / 3:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return marked


def likely_code_page(content: bytes) -> str | None:
    """None for Unicode. Digits are the same in all code pages, so a wrong one garbles names but changes no value."""
    if content.isascii() or wide_encoding(content):
        return None
    with suppress(UnicodeDecodeError):
        content.decode()
        return None
    head, scores = content[: 2**16].rpartition(b"\n")[0] or content[: 2**16], {}
    for name, script in _SCRIPTS.items():
        with suppress(UnicodeDecodeError):
            text = head.decode(name)
            known = sum(word in text for word in vocabulary.ideographic())
            scores[name] = (known, bool(re.search(script, text)))
    return max((name for name in scores if any(scores[name])), key=scores.__getitem__, default="cp1252")


def decoded(content: bytes, code_page: str | None = None) -> str:
    marked = wide_encoding(content)
    try:
        return content.decode(marked or "utf-8-sig")
    except UnicodeDecodeError:
        if marked:
            raise Unreadable(DAMAGED_TEXT) from None
    return content.decode(code_page or likely_code_page(content) or "cp1252", errors="replace")


def sheet(content: bytes, code_page: str | None, most_rows: int, most_characters: int, most_columns: int) -> Sheet:
    text = decoded(content, code_page)
    require_text(text)
    if "│" in text or "║" in text:
        text = text.translate(_BOXES)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if len(text) > most_rows and text.count("\n") > most_rows:
        raise Unreadable(f"The file has more than {most_rows:,} rows.")
    lines = text.split("\n")
    while len(lines) > 1 and not lines[-1].strip("\x1a"):
        lines.pop()
    lines[-1] = lines[-1].rstrip("\x1a")
    long_lines = _longer_than(text, lines, min(most_columns, most_characters))
    if too_long := [n for n in long_lines if len(lines[n]) > most_characters]:
        raise Unreadable(f"Line {too_long[0] + 1} is longer than {most_characters:,} characters.")
    delimiter = likely_delimiter(lines)
    for number in long_lines:
        if (lines[number].count(delimiter) if delimiter else len(split_line(None, lines[number]))) >= most_columns:
            raise Unreadable(f"Line {number + 1} has more than {most_columns:,} columns.")
    if delimiter is None:
        return aligned.sheet(lines)
    if '"' in text:
        join_quoted(lines, delimiter, most_characters)
    return Sheet(lines=lines, delimiter=delimiter)


def _longer_than(text: str, lines: list[str], length: int) -> list[int]:
    """Most files have a line break in every stretch of half that length, and then no line need be measured."""
    step = max(1, length // 2)
    if all(text.find("\n", at, at + step) >= 0 for at in range(0, len(text) - step, step)):
        return []
    return [n for n, line in enumerate(lines) if len(line) >= length]


def likely_delimiter(lines: list[str]) -> str | None:
    """The one that most lines have, unless another gives far more cells that are numbers.

    A comma may be a decimal sign, so it comes last.
    """
    if stated := re.fullmatch(r'"?sep=([^\n\r" ])"?', lines[0].strip(" ")):
        return stated[1]
    count = _SAMPLED_LINES
    if len(lines) > 3 * count:
        lines = [*lines[:count], *lines[count : -count : len(lines) // count], *lines[-count // 4 :]]
    sample = [line[:_SAMPLED_CHARACTERS] for line in lines if line.strip() and not line.startswith("#")]
    common = _common_delimiter([re.sub(r'"[^"]*"', "", line) if '"' in line else line for line in sample])
    candidates = [each for each in ("\t", ";", "|", ",", None) if any((each or " ") in line for line in sample)]
    if not set(candidates) - {common}:
        return common
    numbers = {each: _numbers_with(each, sample) for each in (*candidates, common)}
    best = max(candidates, key=numbers.__getitem__)
    if common not in (",", None):
        # It may be only that of a long preamble.
        return best if numbers[best] > 3 * numbers[common] + 4 else common
    if best in ("\t", ";", "|") and numbers[best] >= max(numbers[common], 2):
        return best
    return best if numbers[best] > 1.5 * numbers[common] + 1 else common


def _common_delimiter(lines: Sequence[str]) -> str | None:
    for delimiter in "\t;|":
        if sum(delimiter in line.strip(" ") for line in lines) >= max(2, len(lines) / 3):
            return delimiter
    spaced = sum(
        bool(
            " " in line and re.search(r"\d +[-\d](?!\d?:)", line) and not re.search(r"[^\d],|,[^\d]|\.\d{1,20},", line)
        )
        for line in lines
    )
    return "," if any("," in line for line in lines) and spaced < len(lines) / 2 else None


def _numbers_with(delimiter: str | None, lines: Sequence[str]) -> int:
    rows = (line.split(delimiter) for line in lines)
    return sum(_numbers_in(cell.strip(' "')) for row in rows if len(row) > 1 for cell in row)


def _numbers_in(cell: str) -> int:
    """A date with its time counts for all the pieces into which spaces would cut it."""
    if ":" in cell and " " in cell and clocks.moment(cell):
        return len(cell.split())
    return aligned.is_plain_number(cell)


def join_quoted(lines: list[str], delimiter: str, most_characters: int) -> None:
    """A row with line breaks in its cells moves into its first line. The others stay, empty, so that lines count on."""
    for first in [n for n, line in enumerate(lines) if line.count('"') % 2]:
        if not lines[first]:
            continue
        last, quiet, length = first, 0, len(lines[first])
        while last + 1 < len(lines) and quiet < _MOST_LINES_IN_A_CELL and last - first < _MOST_LINES_IN_A_ROW:
            last += 1
            quotes, length = lines[last].count('"'), length + len(lines[last])
            quiet = 0 if quotes else quiet + 1
            if length > most_characters:
                break
            if quotes % 2:
                if _is_one_row(lines[first : last + 1], delimiter):
                    lines[first : last + 1] = [" ".join(lines[first : last + 1]), *[""] * (last - first)]
                break


def _is_one_row(lines: Sequence[str], delimiter: str) -> bool:
    """Two stray quotes must not swallow the rows between them."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        width = len(next(reader))
    except csv.Error:
        return False
    swallowed = any('"' not in line and line.count(delimiter) >= max(1, width - 1) for line in lines[1:-1])
    return reader.line_num == len(lines) and not swallowed
