"""The principal limits of UN GTR No. 2 and their deterioration factors (7.2, Table 6)."""

from collections.abc import Iterable

from calc._stated import Current
from calc.adjustments import Adjustment, DeteriorationFactors
from calc.law import in_force
from calc.law.gtr2_amendment_4 import Gtr2Edition
from calc.quantities import Pollutants


def _principal() -> dict[str, Pollutants]:
    return {ignition: Pollutants(**row) for ignition, row in in_force(Gtr2Edition).principal_limits.value.items()}


def _deterioration() -> dict[str, DeteriorationFactors]:
    return {
        ignition: DeteriorationFactors(**{name: Adjustment(factor=factor) for name, factor in row.items()})
        for ignition, row in in_force(Gtr2Edition).deterioration.value.items()
    }


PRINCIPAL, DETERIORATION = Current(_principal), Current(_deterioration)


def applicable(limits: Pollutants, ignition: str, direct_injection: bool) -> dict[str, float]:
    """The PM limit holds for a positive ignition engine only if it has direct injection."""
    exempt = ignition == "positive" and not direct_injection
    return {name: limit for name, limit in limits.given().items() if not (exempt and name == "pm_mg_km")}


def to_measure(limited: Iterable[str]) -> list[str]:
    """The pollutants that a test must give for these limits: THC + NOx is a sum of two."""
    sums = {"thc_nox_mg_km": ("thc_mg_km", "nox_mg_km")}
    return list(dict.fromkeys(each for name in limited for each in sums.get(name, (name,))))
