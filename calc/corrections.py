"""The corrections of released procedures. The code keeps what it did before, in a branch on `made(CORRECTION)`.

An entry is never edited or removed, as it says how the documents of its time are recomputed.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from calc.texts import GTR2, GTR15_ANNEX_2, R83, R154


@dataclass(frozen=True, eq=False)
class Correction:
    """`revisions` has each procedure that can give another result, and the first of its revisions that does.

    A form's procedure has the revision of the full one, and is not named.
    """

    name: str
    release: str
    clause: str
    summary: str
    revisions: Mapping[str, int]


GTR2_PUMP_CONSTANT = Correction(
    "gtr2-pump-constant",
    "0.2.0",
    GTR2("Annex 1, 5.1.1.4.1, equation 31"),
    "A pump's volume is brought to normal conditions by 273.15 / 101.3, and not by the 2.6961 of R83.",
    {"bag-masses": 3, "gtr2/type-1": 3},
)

WLTP_UPSHIFT_BEFORE_A_HELD_GEAR = Correction(
    "wltp-upshift-before-a-held-gear",
    "0.2.0",
    GTR15_ANNEX_2("4 (b) (ii) and 4 (c)"),
    "An upshift of up to 5 seconds is also removed where the gear after it is held below the i_DS + 1 of 4 (b) (ii).",
    {"wltp/gearshift": 2},
)

WLTP_ENERGY_ON_ONE_CYCLE = Correction(
    "wltp-energy-on-one-cycle",
    "0.2.0",
    R154("6.3.2.1.1; Annex B4, 4.2.1.1.1; Annex B7, 3.2.3.2.3"),
    "The energy demands of a family's vehicles are compared on the cycle of vehicle H, and not each on its own.",
    {"wltp/family": 5, "wltp/electric-family": 2},
)


R83_DETERIORATION_BELOW_ONE = Correction(
    "r83-deterioration-below-one",
    "0.2.0",
    R83("Annex 9, 7"),
    "A deterioration factor that is given as less than 1 counts as 1.",
    {"r83/type-1": 3, "r83/ovc-hybrid": 3, "r83/production-conformity": 2},
)

R83_LAMBDA_K1 = Correction(
    "r83-lambda-k1",
    "0.2.0",
    R83("5.3.7.3"),
    "A K1 below 1 is refused: it holds the step from ppm to per cent, which the calculation makes itself.",
    {"r83/type-2": 2},
)


CORRECTIONS = (
    GTR2_PUMP_CONSTANT,
    WLTP_UPSHIFT_BEFORE_A_HELD_GEAR,
    WLTP_ENERGY_ON_ONE_CYCLE,
    R83_DETERIORATION_BELOW_ONE,
    R83_LAMBDA_K1,
)

_LEFT_OUT = ContextVar[tuple[Correction, ...]]("corrections left out", default=())


def made(correction: Correction) -> bool:
    """False only while a revision from before it is run."""
    return correction not in _LEFT_OUT.get()


@contextmanager
def without(corrections: tuple[Correction, ...]) -> Iterator[None]:
    token = _LEFT_OUT.set(corrections)
    try:
        yield
    finally:
        _LEFT_OUT.reset(token)
