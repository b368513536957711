"""The plans of R154, Appendix 2, that R83 does not have."""

from collections.abc import Sequence
from fractions import Fraction

from calc.conformity.sequence import Lines, Plan, variance
from calc.derivation import DECLARED, Figure, Log
from calc.exact import exact, root
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.texts import R154
from calc.verdict import Comparison, Criterion, compare

# Table A2/3, for 3 to 16 vehicles.
_TP1 = (1.686, 1.125, 0.850, 0.673, 0.544, 0.443, 0.361, 0.292, 0.232, 0.178, 0.129, 0.083, 0.040, 0)
_TP2 = (0.438, 0.425, 0.401, 0.370, 0.335, 0.299, 0.263, 0.226, 0.190, 0.153, 0.116, 0.078, 0.038, 0)
_TF1 = (1.686, 1.177, 0.953, 0.823, 0.734, 0.670, 0.620, 0.580, 0.546, 0.518, 0.494, 0.473, 0.455, 0.438)


class _Mean(Plan):
    statistic_label = "Mean of the results over their declared values"

    def statistic(self, log: Log, size: int) -> Figure:
        return log.mean("statistic", "Mean", self.values[:size], self.clause)


class _Level1A(_Mean):
    largest = 16
    lines_move = True

    def variance(self, known: int) -> Figure:
        return variance(self._log_of(known), self.values[:known], known - 1, self.clause)


class Criteria1A(_Level1A):
    statistic_label = "Mean of the results"
    pass_when, fail_when = "<", ">"

    def __init__(self, log: Log, name: str, values: Sequence[Figure], limit: Figure) -> None:
        super().__init__(log, name, values, R154("Appendix 2, 2.1.1"))
        self._limit, self.unit = limit, limit.unit

    def lines(self, log: Log, size: int, known: int) -> Lines:
        if size < self.smallest or known < 2:
            return None, None
        limit, spread = self._limit, self.variance(known)
        share = in_force(WltpEdition).production_limit_share.value
        top, terms = exact(share) * limit, {"L": limit, "VAR": spread}
        passes, fails = top - spread / limit, top - Fraction(size - 3, 13) * spread / limit
        failing = f"{share} × L − ({size} − 3) / 13 × VAR / L"
        return (
            log.step("pass", "Pass line", self.unit, passes, f"{share} × L − VAR / L", self.clause, **terms),
            log.step("fail", "Fail line", self.unit, fails, failing, self.clause, **terms),
        )


class Declared1A(_Level1A):
    pass_when, fail_when = "≤", ">"

    def lines(self, log: Log, size: int, known: int) -> Lines:
        if size < self.smallest or known < 2:
            return None, None
        share = in_force(WltpEdition).production_declared_share.value
        spread, top, clause = self.variance(known), exact(share), self.clause
        s = self._log_of(known).step("s", "Standard deviation", "", root(spread), "√VAR", clause, VAR=spread)
        row = {"tP1": _TP1[size - 3], "tP2": _TP2[size - 3], "tF1": _TF1[size - 3], "tF2": 0.438}
        p1, p2, f1, f2 = (log.given(key, key, "", each, R154("Appendix 2, Table A2/3")) for key, each in row.items())
        passes, fails = top - (p1 + p2) * s, top + (f1 - f2) * s
        return (
            log.step("pass", "Pass line", "", passes, f"{share} − (P1 + P2) × s", clause, P1=p1, P2=p2, s=s),
            log.step("fail", "Fail line", "", fails, f"{share} + (F1 − F2) × s", clause, F1=f1, F2=f2, s=s),
        )


class Declared1B(_Mean):
    """Fuel efficiency must not fall short, and electric consumption must not exceed."""

    def __init__(
        self, log: Log, name: str, values: Sequence[Figure], earlier: Sequence[float], sigma: float | None, short: bool
    ) -> None:
        super().__init__(log, name, values, R154("Appendix 2, 3.3.2"))
        self.largest = 4 if short else 11
        self._side = -1 if name == "fe_km_l" else 1
        self._comparison: Comparison = "≥" if self._side < 0 else "≤"
        self.pass_when, self.fail_when = self._comparison, "<" if self._side < 0 else ">"
        self._earlier = [
            self.log.given(f"earlier{index}", f"Earlier vehicle {index} of the year", "", each, DECLARED)
            for index, each in enumerate(earlier, 1)
        ]
        self._stated = None if sigma is None else self.log.given("sigma", "σ", "", sigma, DECLARED)

    def _sigma(self, known: int) -> Figure | None:
        first = [*self._earlier, *self.values[:known]][:10]
        if self._stated is not None or len(first) < 10:
            return self._stated
        spread = variance(self.log, first, 10, R154("Appendix 2, 3.1.2"))
        return self.log.step("sigma", "σ", "", root(spread), "√VAR", R154("Appendix 2, 3.1.2"), VAR=spread)

    def _bound(self, log: Log, key: str, label: str, sigma: Figure, count: int) -> Figure:
        formula = f"1 {'−' if self._side < 0 else '+'} 3 × σ / √{count}"
        return log.step(key, label, "", 1 + self._side * 3 * sigma / root(count), formula, self.clause, σ=sigma)

    def lines(self, log: Log, size: int, known: int) -> Lines:
        if size < self.largest:
            return self.printed(log, 1 if size >= self.smallest else None, None)
        sigma = self._sigma(known)
        line = None if sigma is None else self._bound(log, "line", "Pass and fail line", sigma, size)
        return line, line

    def criteria(self, log: Log, size: int) -> list[Criterion]:
        year, sigma = [*self._earlier, *self.values[:size]], self._sigma(size)
        if sigma is None or size < self.smallest:
            return []
        pairs = {}
        if size == self.largest:
            label = "Mean of the family's year"
            bound = self._bound(log, "year.bound", f"{label}, bound", sigma, len(year))
            pairs["year"] = label, log.mean("year", label, year, self.clause), bound
        if size == self.largest or len(year) > 10:
            worst = max(self.values[:size], key=lambda each: self._side * each)
            pairs["single"] = "Worst vehicle", worst, self._bound(log, "single.bound", "Bound for a vehicle", sigma, 1)
        return [
            compare(log, key, value, self._comparison, bound, "within 3 σ", self.clause, label)
            for key, (label, value, bound) in pairs.items()
        ]
