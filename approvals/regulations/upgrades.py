"""The steps that bring stored data sheets and readings to today's shape. A released step is never edited or removed.

All kinds share one sequence of versions. A row names the version that it was written in, and takes the later steps
each time that it is read.
"""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from typing import Literal

from approvals.fields import Json

Kind = Literal[
    "family",
    "vehicle",
    "settings",
    "evidence",
    "worksheet",
    "readings",
    "conditions",
    "declaration",
    "check terms",
    "check values",
    "check entry",
    "check readings",
]


@dataclass(frozen=True)
class Step:
    """`function` gets a copy of data from before `version`, which may be half filled, and returns them as of it.

    `only` keeps it to one form item, one kind of worksheet, trial or check, or one sort of a check's entry.
    """

    kind: Kind
    regulation: str
    version: int
    function: Callable[[Json], Json]
    only: str | None = None


# In the order of their versions: 2, 3 and so on. Version 1 is the shape of the first release.
STEPS: tuple[Step, ...] = ()


class TooNew(Exception):
    """A row is of a version that this release does not know."""


def newest() -> int:
    return STEPS[-1].version if STEPS else 1


def since(version: int) -> list[Step]:
    """Raises `TooNew`."""
    if version > newest():
        raise TooNew(
            f"This record was stored by a newer release of typeapproval: its data have version {version}, and this "
            f"release reads up to {newest()}. The administrator must install the newer release."
        )
    return [step for step in STEPS if step.version > version]


def upgraded(data: Json, version: int, kind: Kind, regulation: str, name: str | None = None) -> Json:
    """`name` is what a step's `only` is compared with. `data` stay as they are."""
    for step in since(version):
        if (step.kind, step.regulation) == (kind, regulation) and step.only in (None, name):
            data = step.function(deepcopy(data))
    return data
