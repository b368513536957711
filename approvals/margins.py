"""How near a result lies to its threshold. It draws the eye, and decides nothing."""

from dataclasses import dataclass

from calc.quantities import POLLUTANTS, Declarable
from calc.verdict import Criterion

# As shares of the threshold. A declared value is meant to lie close to the result, and a limit is not.
THIN_TO_DECLARED, THIN_TO_LIMIT = 0.005, 0.05
_LIMITED = (*POLLUTANTS, "_g_km", "co_pct", "total_g")


@dataclass(frozen=True)
class Gauge:
    """`share` is the value over its threshold."""

    share: float
    lower_bound: bool
    met: bool
    thin: bool

    @property
    def share_pct(self) -> str:
        """Never 100.0 for a value that differs from its threshold."""
        return next(
            text for places in range(1, 16) if float(text := f"{100 * self.share:.{places}f}") != 100 or self.share == 1
        )

    @property
    def tone(self) -> str:
        return "bad" if not self.met else "warn" if self.thin else "good"


def gauge_of(criterion: Criterion) -> Gauge | None:
    """None where a share means nothing, as of a temperature."""
    if criterion.threshold.value <= 0 or criterion.value.value < 0 or criterion.quantity.endswith("_c"):
        return None
    share, quantity = criterion.value.value / criterion.threshold.value, criterion.quantity.rpartition(".")[2]
    width = THIN_TO_DECLARED if quantity in Declarable.model_fields else THIN_TO_LIMIT * quantity.endswith(_LIMITED)
    return Gauge(round(share, 12), criterion.comparison == "≥", criterion.met, criterion.met and abs(share - 1) < width)
