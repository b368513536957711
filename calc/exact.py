"""Exact arithmetic and the roundings that the texts prescribe."""

import math
from collections.abc import Collection
from decimal import MAX_PREC, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal
from enum import Enum
from fractions import Fraction

Number = float | Fraction


def exact(value: Number) -> Fraction:
    """The number as it was written: 0.1 is one tenth, not the nearest binary fraction."""
    return Fraction(repr(float(value))) if isinstance(value, float) else Fraction(value)


def total(values: Collection[Fraction]) -> Fraction:
    return sum(values, Fraction(0))


def mean(values: Collection[Fraction]) -> Fraction:
    return total(values) / len(values)


def root(value: Number) -> Fraction:
    """Exact where the root is rational, so that a tie stays a tie. Otherwise it has 30 decimals and more."""
    square = exact(value)
    return Fraction(math.isqrt(square.numerator * square.denominator * 10**60), square.denominator * 10**30)


class Rounding(Enum):
    HALF_AWAY = "a half goes away from zero"
    HALF_EVEN = "a half goes to the even digit"
    UP = "upwards"
    DOWN = "downwards"


_DECIMAL_ROUNDINGS = dict(zip(Rounding, (ROUND_HALF_UP, ROUND_HALF_EVEN, ROUND_CEILING, ROUND_FLOOR), strict=True))
_ALL_DIGITS = Context(prec=MAX_PREC)


def round_to(value: Number, decimals: int, rounding: Rounding = Rounding.HALF_AWAY) -> Fraction:
    scale = Fraction(10) ** decimals
    scaled = exact(value) * scale
    match rounding:
        case Rounding.HALF_AWAY:
            whole = math.floor(abs(scaled) + Fraction(1, 2)) * (-1 if scaled < 0 else 1)
        case Rounding.HALF_EVEN:
            whole = round(scaled)
        case Rounding.UP:
            whole = math.ceil(scaled)
        case Rounding.DOWN:
            whole = math.floor(scaled)
    return whole / scale


def decimals_of(value: Number) -> int:
    """How many decimals it takes to write the number: 1 for 4.5, 0 for 60."""
    return max(0, -int(Decimal(repr(float(value))).normalize().as_tuple().exponent))


def fixed(value: Number, decimals: int, rounding: Rounding = Rounding.HALF_AWAY) -> str:
    """The number with exactly this many decimals."""
    if isinstance(value, float | int):  # The same as below, ten times as fast: a page writes thousands.
        written = Decimal(repr(float(value)) if isinstance(value, float) else value)
        rounded = written.quantize(Decimal(1).scaleb(-decimals), _DECIMAL_ROUNDINGS[rounding], _ALL_DIGITS)
        return f"{rounded or abs(rounded):f}"
    digits = int(round_to(value, decimals, rounding) * Fraction(10) ** decimals)
    return f"{Decimal(f'{digits}e{-decimals}'):f}"


def plain(value: Number) -> str:
    """The number with all its digits, and neither an exponent nor trailing zeros."""
    return fixed(value, decimals_of(value))


def recovered(value: float) -> Fraction:
    """A result that was written down as a float. 66.66666666666667 is 200/3 again, so a tie stays a tie."""
    simple = Fraction(value).limit_denominator(10**7)
    return simple if len(Decimal(repr(value)).as_tuple().digits) > 15 and float(simple) == value else exact(value)
