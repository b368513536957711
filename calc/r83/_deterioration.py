"""The deterioration factors as they are applied to a result."""

from calc.adjustments import Adjustment, DeteriorationFactors
from calc.corrections import R83_DETERIORATION_BELOW_ONE, made
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.quantities import label_of


def _too_low(factors: DeteriorationFactors) -> list[str]:
    if not made(R83_DETERIORATION_BELOW_ONE):
        return []
    least = in_force(R83Edition).least_deterioration_factor.value
    return [name for name, each in factors.given().items() if each.factor is not None and each.factor < least]


def deemed(factors: DeteriorationFactors) -> DeteriorationFactors:
    """Annex 9, 7: a factor below one counts as one. The text sets no such bound for an additive one."""
    least = Adjustment(factor=in_force(R83Edition).least_deterioration_factor.value)
    return factors.model_copy(update=dict.fromkeys(_too_low(factors), least))


def notes(factors: DeteriorationFactors) -> list[str]:
    """One for each factor that was not applied as it was given."""
    least = in_force(R83Edition).least_deterioration_factor
    return [
        f"The deterioration factor for {label_of(name)} is below {least.value}, "
        f"and counts as {least.value} ({least.passage})."
        for name in _too_low(factors)
    ]
