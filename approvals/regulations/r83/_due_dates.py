"""When an OBD deficiency may be granted, and the day on which it falls due: Annex 11, 4.4 and 4.5."""

from collections.abc import Iterator
from datetime import date

from approvals.fields import Json
from approvals.regulations.dossier import Dossier
from approvals.regulations.r83 import deficiencies
from calc.conformity.dates import months_after


def _subject(row: Json) -> tuple[str, str]:
    return row["component"].casefold(), row["paragraph"]


def _start(dossier: Dossier, row: Json) -> date | None:
    """The day of the approval (4.5.1), or that on which a retrospective deficiency was notified (4.5.2).

    The first entry of its component and paragraph decides, so that rewording it does not start the period again.
    An approval that was copied here has no day of notification, so its own day counts.
    """
    package, first = next(
        (package, each)
        for package in dossier.history
        for each in deficiencies.stated(package)
        if _subject(each) == _subject(row)
    )
    if first["retrospective"] and package.previous:
        return package.submitted_on or dossier.today
    return dossier.approved_on()


def due_on(dossier: Dossier, row: Json, granted_on: date | None = None) -> date | None:
    """The last day on which it may be carried. `granted_on` serves while the approval is being granted."""
    start = _start(dossier, row) or granted_on
    return months_after(start, row["period_months"]) if start else None


def faults(dossier: Dossier) -> Iterator[str]:
    for row in deficiencies.stated(dossier):
        if dossier.previous is None:
            if row["retrospective"]:
                yield f"{deficiencies.described(row)}: it cannot be retrospective, as there is no approval yet."
            continue
        due = due_on(dossier, row)
        if due is None or dossier.today is None:
            yield f"{deficiencies.described(row)}: the day on which it falls due is not known."
        elif due < dossier.today:
            yield f"{deficiencies.described(row)}: it fell due on {due.isoformat()}, and cannot be carried further."
