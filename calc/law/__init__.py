"""The editions of the legal texts. Each other module here holds the cited values of one, and is found by itself."""

from calc.law.edition import (
    Clause,
    Edition,
    Fuel,
    Stated,
    applied,
    applying,
    cited,
    edition_apart,
    edition_named,
    editions,
    in_force,
)

__all__ = [
    "Clause",
    "Edition",
    "Fuel",
    "Stated",
    "applied",
    "applying",
    "cited",
    "edition_apart",
    "edition_named",
    "editions",
    "in_force",
]
