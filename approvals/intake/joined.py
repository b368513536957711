"""The tables of one test as if they were one, and which of their columns count."""

import re
from collections.abc import Collection, Sequence
from typing import Any

from approvals.intake import agreement, numbers, plausible
from approvals.intake.channels import FURTHER_CHARGES, RESULTS
from approvals.intake.columns import Column
from approvals.intake.contents import is_fault, is_value
from approvals.intake.grid import Unreadable
from approvals.intake.phase_rows import PhaseTable
from approvals.intake.reading import Reading

FURTHER = [each.name for each in FURTHER_CHARGES]
_BAG = [channel.name for channel in RESULTS if channel.name.startswith("bag.")]
_GASES = ("co2_g_km", "co_mg_km", "thc_mg_km", "nmhc_mg_km", "nox_mg_km")


class Joined:
    """`sign` is their decimal sign, which the file shows only if it `is_text`."""

    def __init__(self, reading: Reading, parts: Sequence[PhaseTable]) -> None:
        self._reading, self.phases = reading, parts[0].expected
        self._columns = [column for part in parts for column in part.columns]
        self._parts = {column.place: part for part in parts for column in part.columns}
        known = [(each, cell) for each in self._columns if each.unit for cell in self.part(each).all_cells(each)]
        self.sign = reading.decimal_sign(known)
        self.is_text = any(isinstance(cell, str) and numbers.is_number(cell) for _, cell in known)

    def part(self, column: Column) -> PhaseTable:
        return self._parts[column.place]

    def cells(self, column: Column) -> dict[str, Any]:
        return self.part(column).cells(column)

    def settled(self, needed: Collection[str], batteries: int) -> dict[str, Column]:
        """Either the masses count or the bags, so the other form's columns need not be understood."""
        filled = list(filter(self._is_filled, self._columns))
        named = {each.channel.name for each in filled if each.channel}
        has_masses = any(each.unit and each.is_of("co2_g_km") for each in filled)
        has_samples = any(name.startswith("bag.sample") for name in named)
        of_bags = named.issuperset(_BAG) or (has_samples and not has_masses)
        if of_bags:
            needed = [*(name for name in needed if name not in _GASES), "distance_km", *_BAG]
        declared = FURTHER[: max(0, batteries - 1)]
        if "reess_charge_ah" in named:
            needed = [*needed, *declared]
        channels = [each for each in RESULTS if each.name not in (_GASES if of_bags else _BAG)]
        for column in filled:
            if column.channel in channels and (question := self._question_about(column, declared)):
                self._reading.ask(column, question)
        used = self._reading.settle(self._columns, needed, channels, self._is_filled, self._among)
        whole = [each for each in used.values() if each.unit and each.unit.whole_phase]
        if whole and "distance_km" not in used:
            raise Unreadable(f"“{whole[0].header}” is for a whole phase, so the file needs each phase's distance too.")
        return used

    def _is_filled(self, column: Column) -> bool:
        """A column of errors counts, so that it does not vanish unsaid."""
        cells = self.part(column).all_cells(column)
        return any(is_value(cell) or is_fault(cell) or re.search(r"\d", cell) for cell in cells)

    def _question_about(self, column: Column, declared: Collection[str]) -> str:
        if column.unit and any(column.is_of(name) for name in FURTHER if name not in declared):
            return f"“{column.header}” is of a further battery, but no nominal voltage is declared for it."
        values = [column.value(cell, self.sign) for cell in self.cells(column).values()]
        return plausible.question_about(column, self.part(column).table, values)

    def _among(self, rivals: Sequence[Column]) -> Column | None:
        """The finest of columns that say the same."""
        first = next(each for each in rivals if each.unit)
        if any(self.cells(each).keys() != self.cells(first).keys() for each in rivals):
            return None
        rivals = [each for each in rivals if not self._is_a_limit(each, first)]
        if all(self.cells(each) == self.cells(first) and each.unit in (None, first.unit) for each in rivals):
            return first
        distance = next((each for each in self._columns if each.unit and each.is_of("distance_km")), None)
        distances = self._spans(distance) if distance else []
        finest = agreement.finest([self._spans(each, distances) for each in rivals])
        return None if finest is None else rivals[finest]

    def _is_a_limit(self, column: Column, measured: Column) -> bool:
        """Such as "NOx Euro 6": its name is not known, and it is the same in all phases while the result varies."""
        own, other = (set(map(str, self.cells(each).values())) for each in (column, measured))
        return column.channel is None and len(own) == 1 and len(other) > 2 and all(map(numbers.is_number, own))

    def _spans(self, column: Column, distances: Sequence[agreement.Span] = ()) -> list[agreement.Span]:
        return agreement.spans(column, [column.number(x, self.sign) for x in self.cells(column).values()], distances)
