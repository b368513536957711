"""The electric values of individual vehicles, one by one and in arrays: Annex 8, 4.5."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from calc.derivation import Figure, Figures, Log
from calc.exact import exact
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.samples import Array
from calc.wltp.electrified.values import ANNEX_8, FINALS, described, put

# The largest value without its decimal point; the fast path holds them in 16 bits.
MOST_DIGITS = 32_000
# Without CO₂, a family ends at the energy demands of L and H, give or take this share of their difference.
SLACK = Fraction(1, 10**6)
OUTSIDE = "Outside the family: its energy demand is not between those of vehicles L and H (Annex 8, 4.5)."


@dataclass(frozen=True)
class ElectricLine:
    """The values of both ends by `quantity.period`, and their energy demands by period."""

    low: Figures
    high: Figures
    low_energy: Figures
    high_energy: Figures

    def values(self, log: Log, energy: Figures) -> dict[str, Figure] | None:
        """Unrounded. None if a reciprocal leaves no value."""
        found = {}
        for key, low in self.low.items():
            name, _, period = key.partition(".")
            high, kind, start, end = self.high[key], FINALS[name], self.low_energy[period], self.high_energy[period]
            share = log.step(
                f"coefficient.{period}",
                f"interpolation coefficient, {period.replace('_', ' ')}",
                "",
                (energy[period] - start) / (end - start),
                "(E3 − E1) / (E2 − E1)",
                ANNEX_8("4.5.3"),
                E1=start,
                E2=end,
                E3=energy[period],
            )
            value, formula = low + share * (high - low), "L + K × (H − L)"
            if kind.reciprocal:
                if (inverse := 1 / low + share * (1 / high - 1 / low)) <= 0:
                    return None
                value, formula = 1 / inverse, "1 / (1 / L + K × (1 / H − 1 / L))"
            found[key] = put(log, key, value, formula, kind.clause, L=low, H=high, K=share)
        return found

    def covers(self, energy: Figure) -> bool:
        start, end = self.low_energy["combined"], self.high_energy["combined"]
        return -SLACK <= (energy - start) / (end - start) <= 1 + SLACK

    def of_many(self, energies: dict[str, Array]) -> tuple[Array, NDArray[np.bool_], NDArray[np.bool_]]:
        """The rounded digits, the vehicles that are too close to call, and those beyond the ends' energy demands."""
        shares, error = {}, 0.0
        for period, energy in energies.items():
            start, end = float(self.low_energy[period]), float(self.high_energy[period])
            shares[period] = (energy - start) / (end - start)
            error = max(error, 1e-12 * abs(end / (end - start)))
        beyond = np.abs(shares["combined"] - 0.5) - 0.5 - float(SLACK)
        close, digits = np.abs(beyond) < error, np.empty((len(self.low), len(beyond)))
        for row, key in enumerate(self.low):
            name, _, period = key.partition(".")
            low, high = (end[key] * 10 ** FINALS[name].last for end in (self.low, self.high))
            if low == high:
                digits[row] = (2 * low + 1) // 2
                continue
            a, b = float(low), float(high)
            if FINALS[name].reciprocal:
                value = 1 / np.maximum(1 / a + shares[period] * (1 / b - 1 / a), 0.1 / MOST_DIGITS)
                tolerance = error * value**2 * (1 / a + 1 / b)
            else:
                value = a + shares[period] * (b - a)
                tolerance = error * (a + b + np.abs(value))
            digits[row] = np.rint(value)
            close |= np.abs(value - digits[row]) > 0.5 - tolerance
        return digits, close, beyond > 0


def interpolable(values: Figures) -> dict[str, Figure]:
    return {key: value for key, value in values.items() if not key.startswith("r_cd")}


def lower_end(log: Log, low: Figures, high: Figures) -> dict[str, Figure]:
    """Where the criterion of 4.5.7.1 is not met, every vehicle has the all-electric range of the upper end."""
    values = interpolable(low)
    if (aer := "aer_km.combined") in low:
        terms = {
            "AER_L": low[aer],
            "R_L": low["r_cda_km.combined"],
            "AER_H": high[aer],
            "R_H": high["r_cda_km.combined"],
        }
        gap, formula = abs(low[aer] / terms["R_L"] - high[aer] / terms["R_H"]), "|AER_L / R_L − AER_H / R_H|"
        most = exact(in_force(WltpEdition).most_aer_criterion.value)
        if log.step("aer_criterion", "AER criterion", "", gap, formula, ANNEX_8("4.5.7.1"), **terms) > most:
            values |= {key: high[key] for key in values if key.startswith("aer_km.")}
    return values


def finals(log: Log, values: Figures) -> dict[str, dict[str, float]] | None:
    """Rounded, by quantity and period. None if one is unrealistic."""
    found: dict[str, dict[str, float]] = {}
    for key, value in values.items():
        name, _, period = key.partition(".")
        value = log.rounded(key, described(key).label, value, FINALS[name].last, ANNEX_8("Tables A8/7 to A8/11"))
        if not 0 <= value * 10 ** FINALS[name].last <= MOST_DIGITS:
            return None
        found.setdefault(name, {})[period] = float(value)
    return found
