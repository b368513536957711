"""A reading is data: what each sheet, column and row of a file means. The engine proposes; a person decides."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from approvals.intake import numbers, tables
from approvals.intake.columns import IGNORE, Channel, Column, Settled, Unclear, meanings, sort_out
from approvals.intake.formats import text
from approvals.intake.grid import Sheet, Unreadable, letters_of
from approvals.intake.regions import Table
from approvals.intake.vocabulary import key
from calc.schema import Refused

Answers = Mapping[str, str]
_SIGNS = {".": "A point: 1,500 is one and a half thousand", ",": "A comma: 1,500 is one and a half"}
_MOST_OFFERED_COLUMNS = 200


@dataclass
class Choice:
    """One part of a reading. Without `options` it takes any text. With a `question` it has to be answered.

    Only `lasting` answers go into a layout; the others belong to one file. `names` are the other keys that it goes
    by, such as a column's heading and position. An answer to a question that is `optional` may be left out.
    """

    key: str
    title: str
    value: str
    options: Mapping[str, str] | None = None
    kind: Literal["file", "column", "row"] = "file"
    lasting: bool = True
    question: str = ""
    optional: bool = False
    hint: str = ""
    place: str = ""
    names: list[str] = field(default_factory=list)


def _words_of(column: Column) -> list[str]:
    return list(filter(None, dict.fromkeys(map(key, (column.header, column.name, *column.parts)))))


class Reading:
    """`answers` are by the keys of its choices, and `mapping` by a column's heading or position.

    `layouts` gives the saved answers for a structure. `habits` are older answers by heading alone, which serve only
    where there is a question. `discharge` is the sign of a current whose heading does not say it.
    After a kind has read it, it also holds what was `unused` and the `doubts`.
    """

    def __init__(
        self,
        content: bytes | str = b"",
        mapping: Answers | None = None,
        answers: Answers | None = None,
        layouts: Callable[[str], Answers] | None = None,
        habits: Answers | None = None,
    ) -> None:
        self.content = content.encode(errors="replace") if isinstance(content, str) else content
        self.mapping, self.answers, self.habits = dict(mapping or {}), dict(answers or {}), dict(habits or {})
        self.layouts, self.saved = layouts, dict[str, str]()
        self.discharge: str | None = None
        self.structure, self._asking = "", False
        self.choices: dict[str, Choice] = {}
        self.tables: list[Table] = []
        self.filled: list[Column] = []
        self._words: dict[Table, Counter[str]] = {}
        self.unread: set[str] = set()
        self.left_out: set[int] = set()
        self.passed_over: list[Sheet] = []
        self.fact_cells: set[tuple[Sheet, int, int]] = set()
        self.chart: dict[str, Any] = {}
        self.unused: list[str] = []
        self.doubts: list[str] = []

    @cached_property
    def sheets(self) -> list[Sheet]:
        is_text = not self.content.startswith((*tables.WORKBOOK_MARKS, b"\x1f\x8b", b"MDF", b"UnFin", b"TDS"))
        code_page = None
        if is_text and (likely := text.likely_code_page(self.content)):
            code_page = self.choose(Choice("code_page", "Code page", likely, text.CODE_PAGES, lasting=False))
        return tables.sheets(self.content, code_page=code_page or self.answers.get("code_page"))

    @property
    def open(self) -> list[Choice]:
        return [each for each in self.choices.values() if each.question]

    @contextmanager
    def asking(self) -> Iterator[None]:
        """Within it, a reader goes on with what is likeliest, so that all questions are asked in one round.

        While one is open, any other refusal may be only a consequence of the wrong guess.
        """
        outermost, self._asking = not self._asking, True
        try:
            yield
        except Refused:
            if not (outermost and self.open):
                raise
        finally:
            self._asking = not outermost
        if outermost and self.open:
            sentences = (each for choice in self.open for each in re.split(r"(?<=\.) (?=[“A-Z])", choice.question))
            raise Unclear(" ".join(dict.fromkeys(sentences)), [each.title for each in self.open])

    def answer(self, name: str) -> str | None:
        return self.answers.get(name) or self.saved.get(name)

    def layout(self) -> dict[str, str]:
        """The answers that hold for any file of this structure."""
        return {
            name: choice.value
            for name, choice in self.choices.items()
            if choice.lasting and (self.answer(name) or self.mapping.keys() & set(choice.names))
        }

    def choose(self, choice: Choice) -> str:
        """Offers the choice, and gives its answer or else its proposal."""
        given = self.answers.get(choice.key) or next((self.mapping[x] for x in choice.names if x in self.mapping), None)
        if given and choice.options is not None and given not in choice.options:
            spelt = {
                key(word): value for value, label in choice.options.items() for word in (label, value) if key(word)
            }
            if key(given) not in spelt:
                choice.question = f"{choice.title}: “{given[:60]}” is none of {'; '.join(list(choice.options)[:20])}."
                self.choices[choice.key] = choice
                return choice.value
            given = spelt[key(given)]
        saved = self.saved.get(choice.key) if choice.lasting else None
        if given := given or (saved if choice.options is None or saved in choice.options else None):
            choice.value, choice.question = given, ""
        self.choices[choice.key] = choice
        return choice.value

    def number(self, choice: Choice) -> float | None:
        """For a choice that takes a number."""
        proposed = choice.value
        given = self.choose(choice)
        value = numbers.read(given.replace(",", "."), ".")
        if given and value is None:
            choice.question = f"{choice.title}: “{given[:60]}” is not a number."
            value = numbers.read(proposed, ".")
        return None if value is None else float(value)

    def recognise(self, kind: str, found: Sequence[Table]) -> None:
        """Numbers the tables and fetches the layout. Tables that are alike on several sheets share their number."""
        known: dict[tuple[Any, ...], int] = {}
        counts: dict[tuple[Any, ...], int] = {}
        for table in found:
            signature = table.signature
            counts[table.sheet, signature] = counts.get((table.sheet, signature), 0) + 1
            table.number = known.setdefault((signature, counts[table.sheet, signature]), len(known) + 1)
        self.structure = hashlib.sha256(repr((kind, list(known))).encode(errors="replace")).hexdigest()[:32]
        self.saved = dict(self.layouts(self.structure)) if self.layouts else {}

    def pick(self, offered: Mapping[str, Table], rivals: Sequence[str], what: str) -> str:
        """The name of the sheet to read. `rivals` are the likeliest, and are asked about if there are several.

        A hidden one gives way to one that people see. Sheets that are alike hold several runs, so a layout cannot say
        which of them is meant.
        """
        shown = [name for name in rivals if not offered[name].sheet.hidden] or rivals
        options = {name: f"{name} (hidden)" if table.sheet.hidden else name for name, table in offered.items()}
        choice = Choice("sheet", "Sheet", shown[0], options)
        choice.lasting = len({offered[name].number for name in rivals}) == len(rivals)
        if len(shown) > 1:
            choice.question = f"Several sheets hold {what}: {', '.join(shown[:20])}. Say which is meant."
        if len(offered) == 1 and not (shown[0] and "sheet" in self.answers):
            return shown[0]
        name = self.choose(choice)
        if not self.answer("sheet") and (hidden := [each for each in rivals if each not in shown]):
            self.doubts.append(f"The hidden sheet {hidden[0]} holds {what} too, and was left out.")
        self.passed_over += [offered[each].sheet for each in rivals if offered[each].sheet is not offered[name].sheet]
        return name

    def one_of(self, found: Sequence[Table], rivals: Sequence[Table], what: str) -> Table:
        """The same, among tables. Of several on one sheet, the likeliest goes by the sheet's name."""
        offered: dict[str, Table] = {}
        for table in (*rivals, *(each for each in found if each not in rivals)):
            name = table.sheet.name
            offered[table.sheet.line(table.heading[0]) if name in offered or (not name and found[1:]) else name] = table
        name = self.pick(offered, list(offered)[: len(rivals)], what)
        self.unused += [
            f"the table at {each.sheet.line(each.heading[0])}" for each in found if each is not offered[name]
        ]
        self.note_other_sheets(found)
        return offered[name]

    def note_other_sheets(self, found: Sequence[Table]) -> None:
        own = {each.sheet for each in found}
        self.unused += [f"the sheet {each.name}" for each in self.sheets if each not in own and each.name]

    def _names(
        self, table: Table, row: int, column: int, along: Literal["column", "row"], taken: Collection[str]
    ) -> list[str]:
        """A column or a row by its position: `C17`, and in the first table `C`, `3` or `row 17`."""
        row, column = table.on_sheet(row, column)
        names = [f"{letters_of(column)}{row + 1}"]
        if (along == "row") != table.turned:
            names += [f"row {row + 1}", f"line {row + 1}"]
        elif self.tables[:1] in ([], [table]):
            names += [each for x in (letters_of(column), str(column + 1)) for each in (x, f"column {x}")]
        return [key(each) for each in names if key(each) not in taken]

    def told(self, table: Table, channels: Sequence[Channel]) -> list[Column]:
        """Its columns, with the answers in place of what their headings say."""
        found = []
        for column in table.columns:
            column = replace(column, place=table.column_key(column))
            by_name = (
                next((self.mapping[x] for x in self._column_names(table, column) if x in self.mapping), "")
                if self.mapping
                else ""
            )
            meaning = self.answers.get(column.place) or by_name or self.saved.get(column.place, "")
            told = column.told_to_be(meaning, channels, self.discharge) if meaning else None
            found.append(told or column.signed(self.discharge))
        return found

    def _column_names(self, table: Table, column: Column) -> list[str]:
        """Its position, its heading, and any piece of that which no other column has."""
        if table not in self._words:
            self._words[table] = Counter(x for each in table.columns for x in _words_of(each))
        counts = self._words[table]
        by_position = self._names(table, table.heading[-1], column.index, "column", counts)
        return [*by_position, *(x for x in _words_of(column) if counts[x] == 1 or x == key(column.header))]

    def columns(self, table: Table, channels: Sequence[Channel]) -> list[Column]:
        """The same, for a table that is read. Each column becomes a choice."""
        found, options = self.told(table, channels), meanings(channels)
        self.tables.append(table)
        titles = [each.title for each in self.choices.values()] + [each.header for each in found]
        offered = [x for n, x in enumerate(found) if n < _MOST_OFFERED_COLUMNS or x.channel or x.resembles]
        for column in offered[: 2 * _MOST_OFFERED_COLUMNS]:
            place = table.place(table.heading[-1], column.index)
            title = column.header if titles.count(column.header) == 1 else f"{column.header} ({place})"
            names = [*self._column_names(table, column), key(title)]
            choice = Choice(column.place, title, column.meaning, options, "column", place=place, names=names)
            given = self.answers.get(column.place) or next((self.mapping[x] for x in names if x in self.mapping), "")
            # A heading may have been explained for another kind of file.
            if given and not column.told and given.partition(":")[0] in {each.name for each in channels}:
                choice.question = f"“{column.header}” cannot be “{given[:60]}”: give one of the quantity's units."
            self.choices[column.place] = choice
        return found

    def row(self, table: Table, number: int, title: str, value: str, options: Mapping[str, str], question: str) -> str:
        place = table.place(number, table.label or 0)
        names = self._names(table, number, table.label or 0, "row", ())
        names += [key(title)] if all(key(title) not in each.names for each in self.choices.values()) else []
        name = table.row_key(number)
        title = f"{title or 'No name'} ({place})"
        return self.choose(
            Choice(name, title, value, options, "row", question=question, place=place, names=[*names, key(title)])
        )

    def rows_left_out(self) -> set[int]:
        """Of a table without names for its rows. They count from 0."""
        hint = "By their numbers in the file, such as 12; 40-45."
        choice, found = Choice("leave_out", "Rows to leave out", "", lasting=False, hint=hint), set[int]()
        for part in re.sub(r"\s*[-–]\s*", "-", self.choose(choice)[:1000]).replace(",", " ").replace(";", " ").split():
            span = re.fullmatch(r"([0-9]{1,7})(?:-([0-9]{1,7}))?", part)
            rows = range(int(span[1]) - 1, int(span[2] or span[1])) if span else range(0)
            if not 0 < len(rows) <= 100_000:
                choice.question = f"Rows to leave out: “{part[:20]}” is no row, and no span of up to 100,000 rows."
                return set()
            found.update(rows)
        if found:
            self.doubts.append(f"The rows {choice.value[:100]} were left out on request.")
        self.left_out = found
        return found

    def ask(self, column: Column, question: str) -> None:
        if column.place not in self.choices:
            raise Unreadable(question)
        choice = self.choices[column.place]
        choice.question = f"{choice.question} {question}".strip()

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
        used = {each.place: each for each in found.used.values()}
        for column in columns:
            if column.place in used and column.place in self.choices:
                self.choices[column.place].value = used[column.place].meaning
            elif column.place not in used:
                self.unused.append(column.header)
                self.unread.add(column.place)
                if column.place in self.choices and not column.told and column.channel in (*channels, None):
                    self.choices[column.place].value = IGNORE
        if found.lacking:
            raise Unreadable(found.lacking)
        return found.used

    def column_of(self, name: str) -> tuple[Choice, Column] | None:
        """The first column with values that is of this quantity, whether its unit is settled or not."""
        own = (x for x in self.filled if x.channel and x.channel.name == name and x.place in self.choices)
        return next(((self.choices[each.place], each) for each in own), None)

    def has_rivals(self, channel: Channel) -> bool:
        return sum((x.channel or x.resembles or channel).name == channel.name for x in self.filled) > 1

    def _without_outvoted(self, columns: Sequence[Column]) -> list[Column]:
        """Who names one column for a quantity has thereby left out the others for it."""
        by_name = [each for each in columns if each.told and not self.answer(each.place)]
        named = {each.channel for each in by_name if each.channel and not each.channel.summed}
        return [each for each in columns if each.told or (each.channel or each.resembles) not in named]

    def _by_habit(self, found: Settled, channels: Sequence[Channel]) -> dict[Column, Column]:
        asked = (each for each in (*found.open, *found.candidates) if not each.told)
        return {x: told for x in asked if (told := x.told_to_be(self.habits.get(key(x.header), ""), channels))}

    def decimal_sign(self, cells: Sequence[tuple[Column, Any]]) -> str:
        """Where each comma could mark thousands, a value that would then be beyond belief decides. Else it is asked."""
        try:
            return numbers.decimal_sign(
                numbers.without_unit(x, each.unit.label if each.unit else "") for each, x in cells
            )
        except numbers.EitherSign as either:
            beyond = {
                sign
                for sign in _SIGNS
                for column, cell in cells
                if column.channel and column.channel.most and column.unit and not column.unit.whole_phase
                if abs(float(column.value(cell, sign) or 0)) > column.channel.most
            }
            question = "" if beyond == {"."} else str(either).replace("Save it with decimal points", "Say which it is")
            return self.choose(Choice("decimal_sign", "Decimal sign", ",", _SIGNS, question=question))
