"""The statistical precision of repeated measurements at one speed (Annex B4, 4.3.1.4.2 and 4.4.3.2)."""

from collections import Counter
from collections.abc import Iterable, Sequence

from calc.derivation import MEASURED, Figure, Log, numbered
from calc.exact import exact, root, total
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import Problem
from calc.texts import R154_ANNEX_B4
from calc.verdict import Criterion
from calc.wltp.road_load.findings import bounded
from calc.wltp.road_load.vehicle import at_speed

_MOST = 30
# Table A4/4: each h holds up to this n.
_H = {3: 4.3, 4: 3.2, 5: 2.8, 6: 2.6, 7: 2.5, 8: 2.4, 10: 2.3, 15: 2.2, 28: 2.1, _MOST: 2.0}


def too_many(field: str, speeds: Iterable[int]) -> list[Problem]:
    """`speeds` has one entry for each repetition."""
    return [
        Problem((field,), f"There are {count} repetitions at {speed} km/h. Table A4/4 ends at {_MOST}.")
        for speed, count in Counter(speeds).items()
        if count > _MOST
    ]


def judge(log: Log, speed: int, values: Sequence[Figure], mean: Figure, what: str, clause: str) -> Criterion:
    """The precision, or the number of repetitions if they are too few to have one. `what` names them."""
    here, n = at_speed(log, speed), len(values)
    count = here.given("count", f"Number of {what}", what, n, MEASURED)
    law = in_force(WltpEdition)
    least = law.least_repetitions.value
    if n < least:
        return bounded(log, f"v{speed}.count", f"Number of {what} at {speed} km/h", count, "≥", least, clause)
    variance = total([(x - mean) ** 2 for x in values]) / (n - 1)
    formula, terms = "√(Σ (x − mean)² / (n − 1))", numbered("x", values)
    deviation = here.step(
        "deviation", "Standard deviation", mean.unit, root(variance), formula, clause, **terms, mean=mean, n=count
    )
    tabled = exact(next(h for most, h in _H.items() if n <= most))
    h = here.step("h", "Coefficient h", "", tabled, "from the table, by n", R154_ANNEX_B4("Table A4/4"), n=count)
    value, formula = 100 * h * root(variance / n) / mean, "100 × h × s / (√n × mean)"
    precision = here.step("precision", "Precision", "%", value, formula, clause, h=h, s=deviation, n=count, mean=mean)
    return bounded(
        log, f"v{speed}.precision", f"Precision at {speed} km/h", precision, "≤", law.precision_pct.value, clause
    )
