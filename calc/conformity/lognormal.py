"""The two plans on logarithms that R83 (Appendices 1 and 2), R101 and Level 1B of R154 have in common."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Annotated

from calc.conformity.result import Decision
from calc.conformity.sequence import Lines, Plan, log_of_vehicle, variance
from calc.derivation import DECLARED, Figure, Log, numbered
from calc.exact import mean, root, total
from calc.schema import Model, number, refuse

# fmt: off
_A = (
    -0.80381, -0.76339, -0.72982, -0.69962, -0.67129, -0.64406, -0.61750, -0.59135, -0.56542, -0.53960,
    -0.51379, -0.48791, -0.46191, -0.43573, -0.40933, -0.38266, -0.35570, -0.32840, -0.30072, -0.27263,
    -0.24410, -0.21509, -0.18557, -0.15550, -0.12483, -0.09354, -0.06159, -0.02892, 0.00449, 0.03876,
)
_B = (
    16.64743, 7.68627, 4.67136, 3.25573, 2.45431, 1.94369, 1.59105, 1.33295, 1.13566, 0.97970,
    0.85307, 0.74801, 0.65928, 0.58321, 0.51718, 0.45922, 0.40788, 0.36203, 0.32078, 0.28343,
    0.24943, 0.21831, 0.18970, 0.16328, 0.13880, 0.11603, 0.09480, 0.07493, 0.05629, 0.03876,
)
# fmt: on


def _deviation(title: str) -> object:
    return number(title, "", "Of the natural logarithms of the results.", ge=1e-6, le=10)


class Deviations(Model):
    """The production standard deviations that the authority has accepted."""

    co_mg_km: Annotated[float, _deviation("CO")] | None = None
    thc_mg_km: Annotated[float, _deviation("THC")] | None = None
    nmhc_mg_km: Annotated[float, _deviation("NMHC")] | None = None
    nox_mg_km: Annotated[float, _deviation("NOx")] | None = None
    thc_nox_mg_km: Annotated[float, _deviation("THC + NOx")] | None = None
    pm_mg_km: Annotated[float, _deviation("PM")] | None = None
    pn_per_km: Annotated[float, _deviation("PN")] | None = None


class _Logarithmic(Plan):
    largest = 32

    def __init__(self, log: Log, name: str, values: Sequence[Figure], clause: str, limit: Figure) -> None:
        super().__init__(log, name, values, clause)
        self._limit = limit
        self._differences: list[Figure] = []

    def differences(self, size: int) -> list[Figure]:
        for index in range(len(self._differences), size):
            value = self.values[index]
            if float(value) <= 0:
                message = "Must be more than 0 after all factors: the plan takes its logarithm."
                refuse("vehicles", index, self.name, message=message)
            difference = math.log(value) - math.log(self._limit)
            self._differences.append(
                log_of_vehicle(self.log, index + 1).step(
                    "d", "Logarithmic difference", "", difference, "ln x − ln L", self.clause, x=value, L=self._limit
                )
            )
        return self._differences[:size]


class KnownDeviation(_Logarithmic):
    statistic_label = "Sum of the standard deviations below the limit"
    pass_when, fail_when = ">", "<"

    def __init__(
        self, log: Log, name: str, values: Sequence[Figure], clause: str, limit: Figure, deviation: float
    ) -> None:
        super().__init__(log, name, values, clause, limit)
        self._s = self.log.given("deviation", "Production standard deviation", "", deviation, DECLARED)

    def statistic(self, log: Log, size: int) -> Figure:
        terms = numbered("d", self.differences(size))
        value = -total(terms.values()) / self._s
        return log.step("statistic", "Statistic", "", value, "−Σ di / s", self.clause, s=self._s, **terms)

    def lines(self, log: Log, size: int, known: int) -> Lines:
        if size < self.smallest:
            return None, None
        if size == self.largest:
            return self.printed(log, -2.112, -2.112)
        # The printed table falls by 0.066 a vehicle, but its fail line only by 0.065 from 9 to 10.
        fall = 66 * (size - 3)
        return self.printed(log, Fraction(3327 - fall, 1000), Fraction(-4724 - fall + (size >= 10), 1000))


class UnknownDeviation(_Logarithmic):
    statistic_label = "Mean logarithmic difference over its standard deviation"
    pass_when, fail_when = "≤", "≥"
    pass_numbers: tuple[float, ...] = _A

    def statistic(self, log: Log, size: int) -> Figure | None:
        differences = self.differences(size)
        centre = log.mean("mean", "Mean logarithmic difference", differences, self.clause)
        spread = variance(log, differences, size, self.clause)
        if spread:
            value = centre / root(spread)
            return log.step("statistic", "Statistic", "", value, "d / √VAR", self.clause, d=centre, VAR=spread)
        if centre:
            return None
        return log.step("statistic", "Statistic", "", 0, "0, as every result equals the limit", self.clause, d=centre)

    def decide(self, size: int, statistic: Figure | None, lines: Lines) -> Decision:
        if statistic is None:  # Equal results: the ratio is infinite, with the sign of the mean.
            return "pass" if mean(self.differences(size)) < 0 else "fail"
        return super().decide(size, statistic, lines)

    def lines(self, log: Log, size: int, known: int) -> Lines:
        return (None, None) if size < self.smallest else self.printed(log, self.pass_numbers[size - 3], _B[size - 3])
