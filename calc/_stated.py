"""How the calculations take, check and word the values that an edition states."""

from collections.abc import Callable, Iterator, Mapping
from typing import Generic, TypeVar

from calc.checks import Check, checked
from calc.exact import Number, decimals_of, fixed
from calc.law import Edition, Stated

V = TypeVar("V")
_WORDS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


class Current(Mapping[str, V], Generic[V]):
    """A table that is made anew whenever it is read, and so follows the editions of that moment."""

    def __init__(self, make: Callable[[], Mapping[str, V]]) -> None:
        self._make = make

    def __getitem__(self, key: str) -> V:
        return self._make()[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._make())

    def __len__(self) -> int:
        return len(self._make())

    def __or__(self, other: Mapping[str, V]) -> "Current[V]":
        return Current(lambda: {**self._make(), **other})


def within(
    label: str,
    value: float | None,
    unit: str,
    edition: Edition,
    bounds: Stated[tuple[float | None, float | None]],
    strict: bool = False,
) -> Check:
    """A value against the least and the most that the edition allows, with their clause."""
    return checked(label, value, unit, edition.clause(bounds), *bounds.value, strict=strict)


def spelt(count: int) -> str:
    return _WORDS[count] if count < len(_WORDS) else str(count)


def as_share(share: Number) -> str:
    """With two decimals or more, as the texts write 0.70 L."""
    return fixed(share, max(2, decimals_of(share)))
