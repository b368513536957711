"""The words of `words.toml`, and how a cell's text is compared with them."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from pathlib import Path

# No name is longer. The rest of a longer text is not looked at, so that the time stays in step with the file.
LONGEST = 200
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_SHORTEST_STEM = 5


def key(text: object) -> str:
    """A name or a unit without its case, spacing and punctuation."""
    return _key(str(text)[:LONGEST])


@lru_cache(20_000)
def _key(text: str) -> str:
    folded = unicodedata.normalize("NFKC", text).casefold().replace("%", "pct").replace("μ", "u").replace("^", "")
    return re.sub(r"[\W_]+", "", re.sub(r"(#|(?<!\d)1)\s*/", "per", folded))


def folded(text: object) -> str:
    """Its key, without accents."""
    found = key(text)
    return found if found.isascii() else re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", found))


@cache
def _languages() -> list[dict[str, dict[str, str]]]:
    return list(tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8")).values())


@cache
def section(name: str) -> dict[str, tuple[str, ...]]:
    """The folded words of all languages, by what they mean."""
    found: dict[str, dict[str, None]] = {}
    for language in _languages():
        for meaning, words in language.get(name, {}).items():
            for word in words.split(", "):
                found.setdefault(meaning, {}).update(dict.fromkeys(map(folded, (word, word.translate(_UMLAUTS)))))
    return {meaning: tuple(words) for meaning, words in found.items()}


@cache
def meanings(name: str) -> dict[str, str]:
    """The same, by the word."""
    return {word: meaning for meaning, words in section(name).items() for word in words}


def role(name: str) -> tuple[str, ...]:
    return section("roles")[name]


@cache
def ideographic() -> list[str]:
    """The Japanese and Chinese words of two characters and more, by which a code page is told."""
    texts = (words for language in _languages() for part in language.values() for words in part.values())
    return [word for words in texts for word in words.split(", ") if len(word) > 1 and word[0] > "\u3000"]


@lru_cache(5000)
def _phrases(text: str) -> frozenset[str]:
    """Its words, and each run of up to three of them. A capital after a small letter begins a word."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", text).replace("%", " pct "))
    words = [folded(word) for word in re.findall(r"[^\W_\u3000-\uffff]+", spaced)]
    return frozenset("".join(words[n : n + count]) for n in range(len(words)) for count in (1, 2, 3))


def mentions(text: str, words: Iterable[str], stems: bool = False) -> bool:
    """Whether one of the words stands in the text. With `stems`, a long one or a formula may be part of a word."""
    phrases, whole = _phrases(text[:LONGEST]), folded(text)
    for word in words:
        within = not word.isascii() or (stems and (len(word) >= _SHORTEST_STEM or not word.isalpha()))
        if word in phrases or (within and word in whole):
            return True
    return False


def says(text: str, words: Iterable[str]) -> bool:
    """Whether it mentions one of the words, and no negation. The "no" of "test no. 5" is none."""
    return mentions(text, words) and not mentions(re.sub(r"(?i)\bno\.? ?\d", "", text[:LONGEST]), role("negation"))


def is_worked_on(heading: str) -> bool:
    """Whether it says that a value has been corrected, or comes from elsewhere."""
    return says(heading, (*role("worked"), *role("derived")))


def is_aside(heading: str) -> bool:
    """Whether its column is no measurement of the vehicle. "CO2 without Ki" is one, and "Actual vs target" may be."""
    if mentions(heading, role("aside")):
        return True
    if mentions(heading, role("limit")):
        return not mentions(heading, role("actual"))
    return mentions(heading, role("factor")) and not mentions(heading, (*role("negation"), *role("worked")))


def is_summary(name: str) -> bool:
    return mentions(name, role("summary"))


def is_no_measurement(name: str) -> bool:
    """Whether a row of that name holds limits, factors, means or the like."""
    return is_summary(name) or mentions(name, (*role("limit"), *role("aside"), *role("factor")))
