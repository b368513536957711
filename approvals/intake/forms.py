"""The tables that forms take, such as coast-downs, rows of cycles and full-load curves, by their names."""

import re
from typing import Any

from approvals.intake import full_load, rows
from approvals.intake.reading import Reading
from calc.schema import Model
from calc.wltp.gears import FullLoadPoint


def name_of(row: type[Model]) -> str:
    """`CoastDownRow` is `coast-down`."""
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "-", re.sub("(Row|Point)$", "", row.__name__)).lower()


def read(reading: Reading, row: type[Model]) -> rows.Rows[Any]:
    if row is FullLoadPoint:  # It may be given as torque.
        return rows.Rows(full_load.of(reading), [])
    return rows.of(reading, row)
