"""From a block's cells to ids and numbers, and the fault of each row that has one."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute as pc

from approvals.intake import numbers
from approvals.intake.cells import Fault, Percent
from approvals.intake.channels import TEXT, VEHICLES
from approvals.intake.columns import Column
from approvals.intake.production import equipment
from approvals.intake.production.reading import Block
from calc.exact import plain
from calc.samples import Array
from calc.schema import REQUIRED

Faults = NDArray[np.uint8]
_NOT_A_NUMBER = "Must be a number."
_OTHER_SIGN = "Must have the same decimal sign as the rest of the list."
_OVERLONG = "The row has more cells than the list has columns. Is there a decimal comma without quotes?"
_ROUNDED_ID = "id: A spreadsheet has made a number of it, and lost its last digits. Format the column as text."
# A row's fault counts from 1 in this list. No cell is repeated in it, since a cell may be a formula.
FAULTS = [
    _OVERLONG,
    *(f"{each.name}: {message}" for each in VEHICLES for message in (REQUIRED, _NOT_A_NUMBER, _OTHER_SIGN)),
    _ROUNDED_ID,
    *equipment.FAULTS,
]
# A spreadsheet keeps fifteen digits of a number.
_LARGEST_EXACT_ID = 10**15
# What a spreadsheet makes of an id: a sign that is quick to look for, the pattern, and the fault.
_SPOILT_IDS = (
    (b"+", r"^[0-9]([.,][0-9]+)?[eE]\+[0-9]+$", _ROUNDED_ID),
    (b"#", r"^#(N/A|NV|#+|[^ ]+[!?])$", f"id: {REQUIRED}"),
)
_VOTERS = 200
_PLAIN = r"^-?[0-9]{1,15}(\.[0-9]{1,20})?$"


def _fault(name: str, message: str) -> int:
    return FAULTS.index(f"{name}: {message}") + 1


class Converter:
    """Keeps the list's decimal sign, which most of the first cells that can be read in only one way decide.

    Until then it is a point. Reading 1.500 the wrong way is off by a factor of 1000, and so is out of bounds.
    """

    def __init__(self, columns: Mapping[str, Column], constants: Mapping[str, str] | None = None) -> None:
        """`constants` are words that hold for all vehicles, such as their category."""
        self._columns = {name: column for name, column in columns.items() if name != "id"}
        self._sign, self._constants = "", dict(constants or {})

    def convert(self, block: Block) -> tuple[Any, dict[str, Array], Faults]:
        """The ids as an Arrow array, the values in the product's units, and the first fault of each row."""
        ids, *columns = block.cells
        ids = pc.utf8_trim_whitespace(_words(ids))
        faults = block.overlong.astype(np.uint8)
        faults[(pc.binary_length(ids).to_numpy() == 0) & (faults == 0)] = _fault("id", REQUIRED)
        characters = bytes(ids.buffers()[2] or b"")
        for sign, pattern, fault in _SPOILT_IDS:
            if sign in characters:
                spoilt = pc.match_substring_regex(ids, pattern).to_numpy(zero_copy_only=False)
                faults[spoilt & (faults == 0)] = FAULTS.index(fault) + 1
        cells = dict(zip(self._columns, columns, strict=True))
        words = {name: _words(cells.pop(name)) for name, column in self._columns.items() if column.unit is TEXT}
        self._sign = self._sign or _decimal_sign([_texts(each) for each in cells.values()])
        values = {}
        for name, own in cells.items():
            values[name], found = self._numbers(name, own)
            if name == "front_share_pct":  # It is needed only where the axles' classes differ.
                found[found == _fault(name, REQUIRED)] = 0
            np.copyto(faults, found, where=faults == 0)
            if (factor := self._columns[name].factor) != 1:
                with np.errstate(over="ignore"):
                    # Rounding takes the product's binary error away: 1.575 t is 1575 kg.
                    values[name] = (values[name] * float(factor)).round(10)
        for name, (derived, reason) in equipment.derived(values, words, self._constants).items():
            values[name] = derived
            faults[np.isnan(derived) & (faults == 0)] = FAULTS.index(reason) + 1
        return ids, values, faults

    def _numbers(self, name: str, cells: Any) -> tuple[Array, Faults]:
        if isinstance(cells, list):
            values, faults = self._numbers(name, _texts(cells))
            typed = np.array([cell if _is_number(cell) else np.nan for cell in cells], np.float64)
            return np.where(np.isnan(typed), values, typed), faults * np.isnan(typed)
        faults, texts = np.zeros(len(cells), np.uint8), _with_points(cells) if self._sign == "," else cells
        try:
            values = texts.cast(pa.float64()).to_numpy()
        except pa.ArrowInvalid:
            texts = pc.utf8_trim_whitespace(texts)
            plain_ones = pc.if_else(pc.match_substring_regex(texts, _PLAIN), texts, "nan")
            values = plain_ones.cast(pa.float64()).to_numpy()
        if len(odd := np.flatnonzero(~np.isfinite(values))):
            distinct = cells.take(odd).dictionary_encode()
            read, found = zip(*(self._cell(name, cell) for cell in distinct.dictionary.to_pylist()), strict=True)
            values, places = values.copy(), distinct.indices.to_numpy()
            values[odd], faults[odd] = np.array(read)[places], np.array(found)[places]
        return values, faults

    def _cell(self, name: str, cell: str) -> tuple[float, int]:
        if (value := numbers.read(cell, self._sign or ".")) is not None:
            return float(value), 0
        message = (
            REQUIRED if numbers.is_empty(cell) else _OTHER_SIGN if len(numbers.signs_of(cell)) == 1 else _NOT_A_NUMBER
        )
        return math.nan, _fault(name, message)


def _is_number(cell: Any) -> bool:
    return type(cell) in (int, float, Percent) and math.isfinite(cell)


def _words(cells: Any) -> Any:
    """Of a workbook's cells, a number that is too long to be exact is written as a spreadsheet shows it."""

    def word(cell: Any) -> str:
        if isinstance(cell, Fault):
            return ""
        if not _is_number(cell):
            return str(cell)
        return plain(cell) if abs(cell) < _LARGEST_EXACT_ID else f"{cell:.14E}"

    return pa.array(list(map(word, cells)), pa.string()) if isinstance(cells, list) else cells


def _texts(cells: Any) -> Any:
    """Of a workbook's cells, numbers are left empty, and a date or a truth value becomes text that is no number."""
    if not isinstance(cells, list):
        return cells
    return pa.array([cell if isinstance(cell, str) else "" if _is_number(cell) else "?" for cell in cells], pa.string())


def _with_points(cells: Any) -> Any:
    """Decimal commas become points. A point marks thousands beside them, so its cell must not pass for a number."""
    valid, offsets, data = cells.buffers()
    changed = pa.py_buffer(bytes(data).translate(bytes.maketrans(b",.", b"._")))
    return pa.Array.from_buffers(pa.string(), len(cells), [valid, offsets, changed], offset=cells.offset)


def _decimal_sign(columns: list[Any]) -> str:
    votes: Counter[str] = Counter()
    for cells in columns:
        marked = cells.filter(pc.or_(pc.match_substring(cells, "."), pc.match_substring(cells, ",")))
        votes.update(signs[0] for cell in marked[:_VOTERS].to_pylist() if len(signs := numbers.signs_of(cell)) == 1)
    return votes.most_common(1)[0][0] if votes else ""
