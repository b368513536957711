"""Pages in other languages.

Code, records and documents are in English, so that nothing stored depends on who was signed in. A text is translated
when a page shows it, from the gettext file of the reader's language. An entry such as `Test {number}` also serves for
the sentences that code has already filled in.
"""

import re
from functools import cache, lru_cache
from pathlib import Path

from django.conf import settings
from django.utils.translation import get_language

_PLACE = re.compile(r"\{(\w+)\}")
# Labels that code joins from several texts.
_JOINTS = re.compile(r"(: | / |; |, |(?<=\.) (?=[A-Z])| (?=\())")


class Catalogue:
    def __init__(self, path: Path) -> None:
        from babel.messages.pofile import read_po

        with path.open("rb") as file:
            entries = [(str(each.id), str(each.string)) for each in read_po(file) if each.id and not each.fuzzy]
        # A translation that has lost a place would lose a number.
        self._texts = {a: b for a, b in entries if b and set(_PLACE.findall(a)) == set(_PLACE.findall(b))}
        patterns = [_PLACE.split(text) for text in self._texts if _PLACE.search(text)]
        self._patterns = sorted(patterns, key=lambda parts: -len("".join(parts[::2])))
        self.translate = lru_cache(20_000)(self._translate)

    def _translate(self, text: str) -> str:
        if text in self._texts or len(text) > 1000:
            return self._texts.get(text, text)
        for parts in self._patterns:
            if values := _fitted(parts, text):
                entry = "".join(f"{{{part}}}" if n % 2 else part for n, part in enumerate(parts))
                return filled(self._texts[entry], {name: self.translate(value) for name, value in values.items()})
        head, *rest = _JOINTS.split(text, maxsplit=1)
        return self.translate(head) + rest[0] + self.translate(rest[1]) if rest else text


def _fitted(parts: list[str], text: str) -> dict[str, str]:
    """`parts` are words and places in turn. Gives what stands in each place, if the text has these words."""
    if not (text.startswith(parts[0]) and text.endswith(parts[-1])):
        return {}
    rest, values = text[len(parts[0]) : len(text) - len(parts[-1])], {}
    for name, words in zip(parts[1:-2:2], parts[2:-1:2], strict=True):
        values[name], found, rest = rest.partition(words) if words else ("", " ", rest)
        if not found:
            return {}
    return {**values, parts[-2]: rest}


def filled(text: str, values: dict[str, str]) -> str:
    return _PLACE.sub(lambda place: values.get(place[1], place[0]), text)


@cache
def _catalogue(folder: Path, language: str | None) -> Catalogue | None:
    path = folder / f"{language}.po"
    return Catalogue(path) if path.exists() else None


def translate(text: str) -> str:
    """Into the language of the request."""
    catalogue = _catalogue(settings.TRANSLATIONS, get_language()) if len(settings.LANGUAGES) > 1 else None
    return catalogue.translate(text) if catalogue else text
