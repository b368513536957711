"""The lines of a list that are no vehicles: rules, repeated headings, totals and footers."""

import re
from typing import Any

import numpy as np

from approvals.intake import numbers
from approvals.intake.contents import is_blank, text_of
from approvals.intake.grid import storable
from approvals.intake.production.cells import Faults
from approvals.intake.production.reading import Block
from approvals.intake.regions import Table
from approvals.intake.vocabulary import folded, key, mentions, role

_LAST_ROWS = 5


def among(block: Block, ids: Any, faults: Faults, table: Table) -> dict[int, str]:
    """By their place in the block, with their words. Any other faulty row stays, as a vehicle without values."""
    headings = {key(cell) for number in table.heading for cell in table.row(number)}
    suspects = np.union1d(np.flatnonzero(faults), np.arange(len(ids))[-_LAST_ROWS:])
    if not len(suspects):
        return {}
    columns = [
        [own[n] for n in suspects] if isinstance(own, list) else own.take(suspects).to_pylist() for own in block.cells
    ]
    found = {}
    for place, (name, *cells) in zip(suspects.tolist(), zip(*columns, strict=True), strict=True):
        name = text_of(name)
        if _is_a_footer(name) or (faults[place] and _is_no_vehicle(name, cells, headings)):
            found[place] = storable(name[:60])
    return found


def _is_a_footer(name: str) -> bool:
    """Such as "Total" or "Average of all". An id has digits."""
    first_word = name.partition(" ")[0]
    return folded(name) in role("footer") or (folded(first_word) in role("footer") and not re.search(r"\d", name))


def _has_a_footer_word(name: str) -> bool:
    """As a word of its own, which "END" in the id END-0001 is not."""
    return mentions(name, role("footer")) and not re.fullmatch(r"[A-Z0-9]+[-_/][-_/A-Z0-9]+", name)


def _is_no_vehicle(name: str, cells: list[Any], headings: set[str]) -> bool:
    if is_blank(name) and all(map(is_blank, cells)):
        return True
    if all(key(cell) in headings for cell in (name, *cells)):
        return True
    values = sum(map(numbers.is_number, cells))
    return (values < len(cells) and _has_a_footer_word(name)) or (not values and len(name.split()) > 3)
