"""One line of a test's validity: a value against its limit and its clause."""

from typing import Literal

from calc.exact import exact, fixed, plain
from calc.law import Clause
from calc.schema import Model

State = Literal["met", "not_met", "not_recorded", "flagged"]
RECORDED = "recorded"  # The limit of a value that has no bounds.


class Check(Model):
    """`flagged` is for the authority's attention, and does not make a test invalid."""

    label: str
    value: str = ""
    limit: str
    clause: Clause
    state: State


def checked(
    label: str,
    value: float | None,
    unit: str,
    clause: str,
    least: float | None = None,
    most: float | None = None,
    strict: bool = False,
) -> Check:
    """With `strict`, a value on a bound does not meet it."""
    words = ("above", "below") if strict else ("at least", "at most")
    bounds = [f"{word} {plain(bound)}" for word, bound in zip(words, (least, most), strict=True) if bound is not None]
    limit = f"{' and '.join(bounds)} {unit}".strip() if bounds else RECORDED
    if value is None:
        return Check(label=label, limit=limit, clause=clause, state="not_recorded")
    margins = [
        exact(high) - exact(low)
        for low, high in ((least, value), (value, most))
        if low is not None and high is not None
    ]
    met = all(margin > 0 if strict else margin >= 0 for margin in margins)
    # Three decimals, unless that would show a value as its bound although it is not.
    short = float(fixed(value, 3))
    shown = plain(value if short in (least, most) else short)
    return Check(
        label=label, value=f"{shown} {unit}".strip(), limit=limit, clause=clause, state="met" if met else "not_met"
    )


def confirmed(label: str, value: bool | None, limit: str, clause: str) -> Check:
    if value is None:
        return Check(label=label, limit=limit, clause=clause, state="not_recorded")
    return Check(
        label=label, value="Yes" if value else "No", limit=limit, clause=clause, state="met" if value else "not_met"
    )
