"""The channels of a measurement file as a sheet: a column for each, under its name and its unit."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from approvals.intake.cells import Signal

_SHOWN = 20


class Recorded(NamedTuple):
    name: str
    unit: str
    group: str
    signal: Signal


def sheet_of(title: str, channels: Sequence[Recorded], facts: Mapping[str, Any]) -> dict[str, Any]:
    """Channels that have their own times get one column of time before them."""
    counts = Counter(each.name for each in channels)
    names = [each.name if counts[each.name] == 1 else f"{each.name} ({each.group})" for each in channels]
    columns = [
        [name, each.unit, *each.signal.values[:_SHOWN].tolist()] for name, each in zip(names, channels, strict=True)
    ]
    signals: list[Signal | None] = [each.signal for each in channels]
    if channels and channels[0].signal.times is not None:
        columns.insert(0, ["Time", "s", *channels[0].signal.times[:_SHOWN].tolist()])
        signals.insert(0, None)
    above = [[f"{name}: {value}"[:200]] for name, value in list(facts.items())[:200]]
    return {"name": title, "cells": [*above, *map(list, zip_longest(*columns, fillvalue=""))], "signals": signals}
