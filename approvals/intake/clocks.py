"""Times of day and dates, as files write them."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from calc.samples import Array

DAY_S = 86_400
_DATE = r"(\d{1,4})[-./年 ]{1,2}(\d\d?|[^\W\d_]{3,9})[-./月 ]{1,2}(\d{1,4})日?"
_OTHER_DAYS = r"20\d{6}|[a-z]{3,9}\.? \d\d?,? \d{4}|\d days?"
_CLOCK = re.compile(
    rf"(?:(?P<day>{_DATE}|{_OTHER_DAYS}),?[ T_]+)?(?:(?P<before>午前|午後|上午|下午) ?)?"
    r"(?:(?P<h>\d\d?):)?(?P<m>\d{1,3}):(?P<s>\d\d(?:[.,:]\d{1,9})?)"
    r" ?(?P<after>[ap]\.?m\.?)? ?(?:Z|UTC|(?P<zone>[+-]\d\d):?\d\d)?",
    re.IGNORECASE,
)
# Hours, minutes and seconds with their units, or after a date with other signs than colons.
_WITH_UNITS = re.compile(r"(\d\d?)[h時时] ?(\d\d?)(?:min|m|分) ?(\d\d(?:[.,]\d{1,9})?)[s秒]$")
_AFTER_A_DATE = re.compile(r"(?<=\d[ T_])(\d\d)[-.](\d\d)[-.](\d\d(?:[.,]\d{1,9})?)$")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_SERIAL_START = datetime.date(1899, 12, 30)
# The years 1982 to 2119, in days since then.
SERIAL_DAYS = (30_000, 80_000)


class Moment(NamedTuple):
    """`day` is the date as it is written. A clock without hours starts again after `period_s`."""

    seconds: float
    day: Any = None
    period_s: int = DAY_S


def moment(cell: Any) -> Moment | None:
    """A time of day with or without its date, or a duration."""
    if isinstance(cell, datetime.timedelta):
        return Moment(cell.total_seconds())
    if isinstance(cell, datetime.datetime | datetime.time):
        seconds = cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6
        return Moment(seconds, cell.date() if isinstance(cell, datetime.datetime) else None)
    if isinstance(cell, datetime.date):
        return Moment(0, cell)
    if not isinstance(cell, str) or len(cell) >= 60:
        return None
    if ":" not in cell:
        cell = _AFTER_A_DATE.sub(r"\1:\2:\3", _WITH_UNITS.sub(r"\1:\2:\3", cell))
    if not (found := _CLOCK.fullmatch(cell.strip())):
        return None
    hours, half = int(found["h"] or 0), (found["after"] or found["before"] or "").lower()
    if half:
        hours = hours % 12 + (12 if half[0] == "p" or half in ("午後", "下午") else 0)
    seconds = (hours - int(found["zone"] or 0)) * 3600 + int(found["m"]) * 60 + float(re.sub("[,:]", ".", found["s"]))
    return Moment(seconds, found["day"], DAY_S if found["h"] else 3600)


def elapsed(moments: Sequence[Moment]) -> Array:
    """Seconds from the first. The clock goes round where the date changes, or where it falls by half a round."""
    seconds, rounds = np.array([each.seconds for each in moments]), np.zeros(len(moments))
    period = max(each.period_s for each in moments)
    # A clock of twelve hours, without AM and PM, goes from 12:59 to 1:00.
    if (np.abs(np.diff(seconds) + DAY_S / 2) < 60).any() and seconds.max() < DAY_S / 2 + 3600:
        seconds = seconds + np.cumsum(np.diff(seconds, prepend=0) < 60 - DAY_S / 2) * DAY_S / 2
    if all(each.day for each in moments):
        days = [each.day for each in moments]
        rounds[1:], period = [days[n] != days[n + 1] for n in range(len(days) - 1)], DAY_S
    else:
        rounds[1:] = np.diff(seconds) < -period / 2
    passed: Array = (seconds + np.cumsum(rounds) * period - seconds[0]).round(6)
    return passed


def dates(cell: Any) -> list[datetime.date]:
    """Each day that the cell may mean: 03/12/2026 is one in March or in December."""
    if isinstance(cell, datetime.date):
        return [cell.date() if isinstance(cell, datetime.datetime) else cell]
    if isinstance(cell, int | float) and SERIAL_DAYS[0] < cell < SERIAL_DAYS[1]:
        return [_SERIAL_START + datetime.timedelta(int(cell))]
    text = str(cell).strip()[:60]
    if re.fullmatch(r"[3-7]\d{4}([.,]\d+)?", text, re.ASCII):
        return dates(int(text[:5]))
    text = re.sub(r"^([A-Za-z]{3,9})\.? (\d\d?),? ", r"\2 \1 ", text)
    if not (found := re.match(_DATE, text) or re.match(r"(20\d\d)(\d\d)(\d\d)(?!\d)", text)):
        return []
    first, middle, last = found.groups()
    named = middle[:3].lower() in _MONTHS
    month = str(_MONTHS.index(middle[:3].lower()) + 1) if named else middle
    if len(first) == 4:
        orders = [(first, month, last)]
    elif named or "." in found[0]:
        orders = [(last, month, first)]
    else:
        orders = [(last, month, first), (last, first, month), *([(first, month, last)] if len(last) < 3 else [])]
    days = []
    for year, number, day in orders:
        with suppress(ValueError):
            days.append(datetime.date(int(year) + (2000 if len(year) == 2 else 0), int(number), int(day)))
    return [day for day in dict.fromkeys(days) if day.year > 1980]
