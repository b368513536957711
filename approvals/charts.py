"""A driven trace in its tolerance band, as the points of a drawing."""

from collections.abc import Mapping, Sequence

import numpy as np

from approvals.layout import Chart
from calc.cycles import Cycle
from calc.samples import HZ, Array, at_10_hz
from calc.trace import TOLERANCES, Excursion, band

# The plot within a drawing of 1000 × 220.
_LEFT, _WIDTH, _BOTTOM, _HEIGHT = 40, 945, 195, 185


def trace_charts(
    cycle: Cycle, kind: str, driven_kmh: Sequence[float], excursions: Sequence[Excursion], titles: Mapping[str, str]
) -> list[Chart]:
    """The whole cycle, and then each phase."""
    driven = np.array(driven_kmh)
    lower, upper = band(at_10_hz(cycle.speeds_kmh), TOLERANCES[kind].speed_kmh)

    def chart(title: str, start: int, end: int) -> Chart:
        shown = np.arange(start * HZ, end * HZ + 1, HZ * (1 + (end - start) // 1000))
        top = 20 * (1 + int(min(max(upper[shown].max(), driven[shown].max()), 400)) // 20)

        def x(second: float) -> float:
            return round(_LEFT + (second - start) / (end - start) * _WIDTH, 1)

        def y(speed: float) -> float:
            return round(_BOTTOM - min(max(speed, 0), top) / top * _HEIGHT, 1)

        def points(speeds: Array) -> list[str]:
            return [f"{x(n / HZ)},{y(v)}" for n, v in zip(shown.tolist(), speeds[shown].tolist(), strict=True)]

        marked = [each for each in excursions if start <= each.start_s < end]
        step = 200 if end - start > 1000 else 50
        return Chart(
            title=f"{title}: speed (km/h) over time (s); excursions: {sum(not each.exempt for each in marked)}",
            band=" ".join(points(upper) + points(lower)[::-1]),
            line=" ".join(points(driven)),
            marks=[(x(each.start_s), y(float(driven[round(each.start_s * HZ)])), each.exempt) for each in marked[:200]],
            x_ticks=[(x(second), second) for second in range(-(-start // step) * step, end + 1, step)],
            y_ticks=[(y(speed), speed) for speed in range(0, top + 1, 20)],
        )

    whole = chart("Whole cycle", 0, len(cycle.speeds_kmh) - 1)
    return [whole, *(chart(titles[phase], *span) for phase, span in cycle.phases.items())]
