"""A text file of any size, as pieces of whole lines in UTF-8."""

import codecs
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import IO

from approvals.intake.formats.packed import unpacking
from approvals.intake.tables import DAMAGED_TEXT, Unreadable, require_text, wide_encoding

# 10,000,000 vehicles take 0.35 GB with a VIN each, and twice that in UTF-16.
MOST_BYTES = 4 * 2**30
MOST_LINE_BYTES = 2**20
PIECE_BYTES = 2**20
# A quoted cell may hold line breaks, but a quote that is not closed within this many lines is a slip.
MOST_LINES_IN_A_ROW = 20


@dataclass
class CodePage:
    """For lines that are not UTF-8. A file does not say which it is in, so the user is told if it was `used`."""

    name: str
    used: bool = False


def pieces(start: bytes, source: IO[bytes], code_page: CodePage) -> Iterator[bytes]:
    """`start` has been read from the source already. Each piece ends in a line feed, and has no carriage return."""
    chunks = _limited(chain([start], chunks_of(source, PIECE_BYTES)))
    if encoding := wide_encoding(start):
        chunks = _narrowed(chunks, encoding)
    rest = next(chunks, b"").removeprefix(codecs.BOM_UTF8)
    require_text(rest[:4096].decode("latin-1"))
    for chunk in chunks:
        text = _with_line_feeds(rest + chunk)
        end = _end_of_rows(text)
        rest = text[end:]
        if len(text) - text.rfind(b"\n") > MOST_LINE_BYTES:
            raise Unreadable(f"A line of the file is longer than {MOST_LINE_BYTES // 2**20} MB.")
        if end:
            yield _as_utf_8(text[:end], code_page)
    if rest := _with_line_feeds(rest + b"\n").rstrip(b"\x1a\n"):
        yield _as_utf_8(rest + b"\n", code_page)


def chunks_of(source: IO[bytes], size: int) -> Iterator[bytes]:
    """The source may be unpacking an archive."""
    with unpacking():
        yield from iter(partial(source.read, size), b"")


def _limited(chunks: Iterator[bytes]) -> Iterator[bytes]:
    size = 0
    for chunk in chunks:
        size += len(chunk)
        if size > MOST_BYTES:
            raise Unreadable(f"The list is larger than {MOST_BYTES // 2**30} GB.")
        yield chunk


def _narrowed(chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    try:
        yield from (text.encode() for text in codecs.iterdecode(chunks, encoding))
    except UnicodeError:
        raise Unreadable(DAMAGED_TEXT) from None


def _with_line_feeds(text: bytes) -> bytes:
    """A carriage return at the very end stays, since its line feed may be in the next chunk."""
    if b"\r" not in text:
        return text
    return (
        text[:-1].replace(b"\r\n", b"\n").replace(b"\r", b"\n").removesuffix(b"\n" * text.endswith(b"\r\n")) + text[-1:]
    )


def _end_of_rows(text: bytes) -> int:
    """After the last whole line, or before it and its neighbours if they end within quotes."""
    end = text.rfind(b"\n") + 1
    start = end
    if b'"' in text and text.count(b'"', 0, end) % 2:
        for _ in range(MOST_LINES_IN_A_ROW):
            start = text.rfind(b"\n", 0, max(start - 1, 0)) + 1
            if text.count(b'"', start, end) % 2:
                return start
    return end


def _as_utf_8(text: bytes, code_page: CodePage) -> bytes:
    """Line by line, so that one stray byte does not change the ids of the other rows."""
    if text.isascii():
        return text
    try:
        text.decode()
    except UnicodeDecodeError:
        if text.count(b"\n") == 1:
            code_page.used = True
            return text.decode(code_page.name, errors="replace").encode()
        return b"".join(_as_utf_8(line, code_page) for line in text.splitlines(keepends=True))
    return text
