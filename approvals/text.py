"""Fields of text that people type."""

import re
import unicodedata
from typing import Annotated, Any

from pydantic import AfterValidator, Field, StringConstraints

# These reverse the direction of writing, so a document could show something other than what it holds.
_OVERRIDES = set("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def _printable(text: str, allowed: str) -> str:
    if any(c in _OVERRIDES or (unicodedata.category(c) == "Cc" and c not in allowed) for c in text):
        raise ValueError("Must not hold control characters." if allowed else "Must be one line of printable text.")
    return unicodedata.normalize("NFC", text)


Line = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=200),
    AfterValidator(lambda text: _printable(text, "")),
]
Lines = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=4000),
    AfterValidator(lambda text: _printable(text.replace("\r\n", "\n"), "\n\t")),
]


def titled(title: str, hint: str | None = None) -> Any:
    return Field(title=title, description=hint)


def matching(pattern: str, message: str) -> AfterValidator:
    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(message)
        return text

    return AfterValidator(check)
