"""What an edition is, and which one a calculation follows.

A regulation's first edition derives from `Edition`. A later one derives from the one before, and states only what
differs. A released edition is never edited: documents are recomputed by it.
"""

import pkgutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib import import_module
from typing import Annotated, Any, ClassVar, Generic, NamedTuple, TypeVar

from pydantic import AfterValidator

from calc.schema import refuse
from calc.texts import Text

T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True)
class Stated(Generic[T_co]):
    """A value, and the passage of the edition's text that states it."""

    value: T_co
    passage: str


class Fuel(NamedTuple):
    """A reference fuel. `bounds` has the least and the most of each property that bears on a result."""

    fuel: str
    clause: str
    bounds: Mapping[str, tuple[float | None, float | None]]


_EDITIONS: dict[str, "Edition"] = {}


class Edition:
    key: ClassVar[str]
    """Inputs and rule sets store it."""
    regulation: ClassVar[str]
    text: ClassVar[Text]
    adopted: ClassVar[bool]
    """Otherwise the text is a proposal or a draft."""
    series: ClassVar[str | None] = None
    """The series of amendments that its approval numbers carry."""
    caveat: ClassVar[str] = ""
    """What a reader of its communications must know, such as that it is not the text which the number names."""
    fuels: ClassVar[Mapping[str, Fuel]] = {}
    """By the keys that batches store. Other bounds need another key."""
    annexes: ClassVar[Mapping[Text, Text]] = {}
    """The parts of its text that take the place of those which the edition before cites, beside the main text."""
    renumbered: ClassVar[Mapping[str, str]] = {}
    """Clauses of the edition before, and its own for each, where more than the name of the text differs."""

    def __init_subclass__(cls) -> None:
        before = cls.__mro__[1]
        misspelt = [name for name in vars(cls) if not name.startswith("_") and not hasattr(before, name)]
        if before is not Edition and misspelt:
            raise TypeError(f"The edition before {cls.__name__} has no value {', '.join(misspelt)}.")
        if cls.key in _EDITIONS:
            raise TypeError(f"Two editions have the key {cls.key}.")
        _EDITIONS[cls.key] = cls()

    @property
    def before(self) -> "Edition | None":
        base: Any = type(self).__mro__[1]
        return None if base is Edition else _EDITIONS[base.key]

    @property
    def title(self) -> str:
        return f"{self.text.name}, {self.text.edition}"

    def bounds_of_logs(self) -> list[object]:
        """The values by which a test's logs are judged when they are read. No procedure repeats that."""
        return []

    def follows(self, other: "Edition") -> bool:
        """Whether it is that edition or a later one."""
        return isinstance(self, type(other))

    def clause(self, stated: Stated[Any]) -> str:
        return self.text(stated.passage)


_APPLIED = ContextVar[Edition | None]("edition", default=None)
E = TypeVar("E", bound=Edition)


@contextmanager
def applying(edition: Edition | None) -> Iterator[None]:
    """Meanwhile, calculations under its regulation take its values and cite its clauses."""
    token = _APPLIED.set(edition)
    try:
        yield
    finally:
        _APPLIED.reset(token)


def applied() -> Edition | None:
    return _APPLIED.get()


def in_force(first: type[E]) -> E:
    """The edition that is applied, if it is of this first edition's regulation. Otherwise the first itself."""
    found = _APPLIED.get()
    if not isinstance(found, first):
        found = _EDITIONS[first.key]
    assert isinstance(found, first)
    return found


@cache
def _load() -> None:
    package = import_module(__package__)
    for module in pkgutil.iter_modules(package.__path__):
        import_module(f"{__package__}.{module.name}")


def editions(regulation: str | None = None) -> list[Edition]:
    """Each after the one that it follows."""
    _load()
    return [each for each in _EDITIONS.values() if regulation in (None, each.regulation)]


def edition_named(key: object, regulation: str | None = None) -> Edition:
    """Raises `Refused`."""
    _load()
    found = _EDITIONS.get(key) if isinstance(key, str) else None
    if found is None or regulation not in (None, found.regulation):
        refuse("edition", message=f"Must be one of {', '.join(each.key for each in editions(regulation))}.")
    return found


def edition_apart(data: object, regulation: str | None = None) -> tuple[Edition | None, object]:
    """The edition that an input names, if any, and the rest of the input. Raises `Refused`."""
    if not isinstance(data, dict) or "edition" not in data:
        return None, data
    rest = {name: value for name, value in data.items() if name != "edition"}
    return None if data["edition"] is None else edition_named(data["edition"], regulation), rest


def cited(words: str) -> str:
    """These words, with each clause in them as the applied edition numbers it."""
    edition = _APPLIED.get()
    return words if edition is None else _cited_by(edition, words)


@lru_cache(maxsize=4096)
def _cited_by(edition: Edition, words: str) -> str:
    if edition.before is None:
        return words
    words, own = _cited_by(edition.before, words), vars(type(edition))
    for old, new in own.get("renumbered", {}).items():
        words = words.replace(old, new)
    replaced = {**own.get("annexes", {}), edition.before.text: edition.text}
    for old, new in replaced.items():
        words = old.replaced(words, new)
    return words


Clause = Annotated[str, AfterValidator(cited)]
"""The code cites a regulation's first edition. A result cites the edition by which it was made."""
