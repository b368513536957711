"""A reading is data: what each sheet, column and row of a file means, what was left out, and what is doubtful."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from approvals.intake import numbers, tables
from approvals.intake.addresses import Addresses
from approvals.intake.choices import Answers, Choice, Questionnaire
from approvals.intake.columns import IGNORE, Channel, Column, Settled, meanings, sort_out
from approvals.intake.formats import text
from approvals.intake.grid import Sheet, Unreadable
from approvals.intake.regions import Table
from approvals.intake.vocabulary import key

__all__ = ["Choice", "Reading"]

_SIGNS = {".": "A point: 1,500 is one and a half thousand", ",": "A comma: 1,500 is one and a half"}
_BINARY_MARKS = (*tables.WORKBOOK_MARKS, b"\x1f\x8b", b"MDF", b"UnFin", b"TDS")
_MOST_OFFERED_COLUMNS, _LONGEST_SPAN = 200, 100_000


class Reading(Questionnaire):
    """`habits` are older answers by heading alone, which serve only where there is a question.

    `discharge` is the sign of a current whose heading does not say it. After a kind has read it, it also holds what
    was `unused` and the `doubts`.
    """

    def __init__(
        self,
        content: bytes | str = b"",
        mapping: Answers | None = None,
        answers: Answers | None = None,
        layouts: Callable[[str], Answers] | None = None,
        habits: Answers | None = None,
    ) -> None:
        super().__init__(mapping, answers, layouts)
        self.content = content.encode(errors="replace") if isinstance(content, str) else content
        self.habits = dict(habits or {})
        self.discharge: str | None = None
        self.structure = ""
        self.unused: list[str] = []
        self.doubts: list[str] = []
        # The tables that are read, their columns that count and have values, and the sheets of other tests.
        self.tables: list[Table] = []
        self.filled: list[Column] = []
        self.passed_over: list[Sheet] = []
        # For the preview: the keys of columns and the numbers of rows that are not read, and what else it marks.
        self.unread: set[str] = set()
        self.left_out: set[int] = set()
        self.fact_cells: set[tuple[Sheet, int, int]] = set()
        self.chart: dict[str, Any] = {}

    @cached_property
    def sheets(self) -> list[Sheet]:
        code_page = self.answers.get("code_page")
        if not self.content.startswith(_BINARY_MARKS) and (likely := text.likely_code_page(self.content)):
            code_page = self.choose(Choice("code_page", "Code page", likely, text.CODE_PAGES, lasting=False))
        return tables.sheets(self.content, code_page=code_page)

    def recognise(self, kind: str, found: Sequence[Table]) -> None:
        """Numbers the tables and fetches the layout. Tables that are alike on several sheets share their number."""
        known: dict[tuple[Any, ...], int] = {}
        counts: Counter[tuple[Any, ...]] = Counter()
        for table in found:
            signature = table.signature
            counts[table.sheet, signature] += 1
            table.number = known.setdefault((signature, counts[table.sheet, signature]), len(known) + 1)
        self.structure = hashlib.sha256(repr((kind, list(known))).encode(errors="replace")).hexdigest()[:32]
        self.saved = dict(self.layouts(self.structure)) if self.layouts else {}

    def _addresses(self, table: Table) -> Addresses:
        return Addresses(table, is_first=not self.tables or self.tables[0] is table)

    def told(self, table: Table, channels: Sequence[Channel]) -> list[Column]:
        """Its columns, with the answers in place of what their headings say."""
        found, addresses = [], self._addresses(table)
        for column in table.columns:
            column = replace(column, place=table.column_key(column))
            names = addresses.of_column(column) if self.mapping else []
            meaning = self.given(column.place, names) or self.saved.get(column.place)
            told = column.told_to_be(meaning, channels, self.discharge) if meaning else None
            found.append(told or column.signed(self.discharge))
        return found

    def columns(self, table: Table, channels: Sequence[Channel]) -> list[Column]:
        """The same, for a table that is read. Each column becomes a choice."""
        found, options, addresses = self.told(table, channels), meanings(channels), self._addresses(table)
        self.tables.append(table)
        titles = Counter([*(each.title for each in self.choices.values()), *(each.header for each in found)])
        offered = [x for n, x in enumerate(found) if n < _MOST_OFFERED_COLUMNS or x.channel or x.resembles]
        for column in offered[: 2 * _MOST_OFFERED_COLUMNS]:
            place = table.place(table.heading[-1], column.index)
            title = column.header if titles[column.header] == 1 else f"{column.header} ({place})"
            names = [*addresses.of_column(column), key(title)]
            choice = Choice(column.place, title, column.meaning, options, "column", place=place, names=names)
            given = self.given(column.place, names)
            # An answer that names no quantity of this kind may be meant for another kind of file.
            if not column.told and any(given.partition(":")[0] == each.name for each in channels):
                choice.ask(f"“{column.header}” cannot be “{given[:60]}”: give one of the quantity's units.")
            self.choices[column.place] = choice
        return found

    def row(self, table: Table, number: int, name: str, value: str, options: Mapping[str, str], question: str) -> str:
        """Offers a row that has a name as a choice."""
        place, names = table.place_of_label(number), self._addresses(table).of_row(number)
        if not any(key(name) in each.names for each in self.choices.values()):
            names.append(key(name))
        title = f"{name or 'No name'} ({place})"
        names.append(key(title))
        choice = Choice(
            table.row_key(number), title, value, options, "row", question=question, place=place, names=names
        )
        return self.choose(choice)

    def rows_left_out(self) -> set[int]:
        """Of a table without names for its rows. They count from 0."""
        hint = "By their numbers in the file, such as 12; 40-45."
        choice, found = Choice("leave_out", "Rows to leave out", "", lasting=False, hint=hint), set[int]()
        spans = re.sub(r"\s*[-–]\s*", "-", self.choose(choice)[:1000])
        for part in re.findall(r"[^\s,;]+", spans):
            span = re.fullmatch(r"([0-9]{1,7})(?:-([0-9]{1,7}))?", part)
            rows = range(int(span[1]) - 1, int(span[2] or span[1])) if span else range(0)
            if not 0 < len(rows) <= _LONGEST_SPAN:
                choice.ask(f"Rows to leave out: “{part[:20]}” is no row, and no span of up to {_LONGEST_SPAN:,} rows.")
                return set()
            found.update(rows)
        if found:
            self.doubts.append(f"The rows {choice.value[:100]} were left out on request.")
        self.left_out = found
        return found

    def ask(self, column: Column, question: str) -> None:
        if column.place not in self.choices:
            raise Unreadable(question)
        self.choices[column.place].ask(question)

    def settle(
        self,
        columns: Sequence[Column],
        needed: Collection[str],
        channels: Sequence[Channel],
        filled: Callable[[Column], bool] = lambda column: True,
        among: Callable[[Sequence[Column]], Column | None] = lambda rivals: None,
    ) -> dict[str, Column]:
        """The columns by their quantity. It asks about each that is unclear, and notes those that are left out."""
        found = sort_out(self._without_outvoted(columns), needed, channels, filled, among)
        if habits := self._by_habit(found, channels):
            columns = [habits.get(each, each) for each in columns]
            found = sort_out(columns, needed, channels, filled, among)
        self.filled = [each for each in columns if (each.channel or each.resembles) in channels and filled(each)]
        for column, question in found.open.items():
            self.ask(column, question)
        for column in found.candidates:
            if column not in found.open:
                self.ask(column, found.lacking)
                self.choices[column.place].optional = True
        self._note_use(columns, {each.place: each for each in found.used.values()}, channels)
        if found.lacking:
            raise Unreadable(found.lacking)
        return found.used

    def _without_outvoted(self, columns: Sequence[Column]) -> list[Column]:
        """Who names one column for a quantity has thereby left out the others for it."""
        by_name = [each for each in columns if each.told and not self.answer(each.place)]
        named = {each.channel for each in by_name if each.channel and not each.channel.summed}
        return [each for each in columns if each.told or (each.channel or each.resembles) not in named]

    def _by_habit(self, found: Settled, channels: Sequence[Channel]) -> dict[Column, Column]:
        asked = (each for each in (*found.open, *found.candidates) if not each.told)
        return {x: told for x in asked if (told := x.told_to_be(self.habits.get(key(x.header), ""), channels))}

    def _note_use(self, columns: Sequence[Column], used: Mapping[str, Column], channels: Sequence[Channel]) -> None:
        for column in columns:
            choice = self.choices.get(column.place)
            if column.place not in used:
                self.unused.append(column.header)
                self.unread.add(column.place)
            if choice and column.place in used:
                choice.value = used[column.place].meaning
            # A column of another kind, such as the current beside a trace, keeps its meaning.
            elif choice and not column.told and column.channel in (*channels, None):
                choice.value = IGNORE

    def column_of(self, name: str) -> tuple[Choice, Column] | None:
        """The first column with values that is of this quantity, whether its unit is settled or not."""
        own = (x for x in self.filled if x.channel and x.channel.name == name and x.place in self.choices)
        return next(((self.choices[each.place], each) for each in own), None)

    def has_rivals(self, channel: Channel) -> bool:
        return sum((x.channel or x.resembles or channel).name == channel.name for x in self.filled) > 1

    def decimal_sign(self, cells: Sequence[tuple[Column, Any]]) -> str:
        """Where each comma could mark thousands, a value that would then be beyond belief decides. Else it is asked."""
        try:
            return numbers.decimal_sign(column.without_unit(cell) for column, cell in cells)
        except numbers.EitherSign as either:
            beyond = {sign for sign in _SIGNS if any(column.is_beyond_belief(x, sign) for column, x in cells)}
            question = "" if beyond == {"."} else str(either).replace("Save it with decimal points", "Say which it is")
            return self.choose(Choice("decimal_sign", "Decimal sign", ",", _SIGNS, question=question))
