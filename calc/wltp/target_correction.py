"""The correction of CO₂ to the target speed and distance: step 2b of Table A7/1 (R154, Annex B6b)."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Annotated

import numpy as np

from calc.cycles import Cycle
from calc.derivation import DECLARED, Figure, Figures, Log, numbered
from calc.exact import exact, mean, total
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.samples import HZ, Array, at_10_hz
from calc.schema import flag, refuse
from calc.texts import R154
from calc.trace import indices
from calc.wltp.cycle import CycleInput

Periods = Mapping[str, tuple[Log, Figures]]
OmitOnCloseTrace = Annotated[
    bool,
    flag(
        "Omit the correction to the target speed when the RMSSE is below 0.8 km/h",
        "On request, test by test: R154, Annex B6, 2.8.6.",
    ),
]


def is_close(log: Log, cycle: Cycle, driven_kmh: Sequence[float]) -> bool:
    """Whether the test may go without step 2b. Full throttle and upshifts count, as they do in that step."""
    _, rmsse = indices(np.array(driven_kmh), at_10_hz(cycle.speeds_kmh))
    close = in_force(WltpEdition).target_correction_omitted_below_kmh.value
    formula = f"over the whole driven trace at 10 Hz; below {close} km/h, step 2b is omitted on request"
    return log.step("rmsse_kmh", "RMSSE", "km/h", round(rmsse, 9), formula, R154("Annex B6, 2.8.6")) < exact(close)


def _wheel_power_kw(vehicle: CycleInput, speeds: Array) -> Array:
    rotating = 0.03 * (vehicle.mass_in_running_order_kg + 25)  # Annex B4, 2.5.1
    speed = (speeds[1:] + speeds[:-1]) / 2
    force = (
        vehicle.f0
        + vehicle.f1 * speed
        + vehicle.f2 * speed**2
        + (vehicle.test_mass_kg + rotating) * np.diff(speeds) * HZ / 3.6
    )
    return force * speed / 3600


def _line(powers: Sequence[Fraction], flows: Sequence[Fraction]) -> tuple[Fraction, Fraction]:
    """Slope and intercept by least squares."""
    x, y = mean(powers), mean(flows)
    spread = total([(p - x) ** 2 for p in powers])
    slope = total([(p - x) * (f - y) for p, f in zip(powers, flows, strict=True)]) / spread if spread else Fraction(0)
    if slope <= 0:
        refuse(message="CO₂ does not rise with the power of the phases, so it cannot be corrected to the target speed.")
    return slope, y - slope * x


def correct(
    log: Log, vehicle: CycleInput, cycle: Cycle, driven_kmh: Sequence[float], periods: Periods, balanced: Figures
) -> dict[str, tuple[Log, Figures]]:
    """The periods with corrected CO₂ and target distance. `balanced` is CO₂ after the battery correction."""
    log, spans = log.within("step2b", "target speed"), {**cycle.phases, "combined": (0, len(cycle.speeds_kmh) - 1)}
    power = {
        "driven": _wheel_power_kw(vehicle, np.array(driven_kmh)),
        "target": _wheel_power_kw(vehicle, at_10_hz(cycle.speeds_kmh)),
    }

    def average(trace: str, period: str, floor: Figure, key: str) -> Figure:
        start, end = spans[period]
        value = math.fsum(np.maximum(power[trace][start * HZ : end * HZ], float(floor))) / ((end - start) * HZ)
        formula = f"mean of max(F × v / 3600, P_min) over the {trace} trace at 10 Hz"
        return periods[period][0].step(
            f"{trace}_power{key}",
            f"Mean {trace} power",
            "kW",
            value,
            formula,
            R154("Annex B6b, 3.1 to 3.4"),
            P_min=floor,
        )

    flows = [
        periods[phase][0].step(
            "flow",
            "CO₂ flow",
            "g/s",
            balanced[phase] * (d := periods[phase][1]["distance_km"]) / (end - start),
            f"M × d / {end - start} s",
            R154("Annex B6b, 3.5"),
            M=balanced[phase],
            d=d,
        )
        for phase, (start, end) in cycle.phases.items()
    ]
    rated = log.given("rated_power_kw", "Rated power", "kW", vehicle.rated_power_kw or 0, DECLARED)
    floor = log.step("floor1", "first overrun power", "kW", -rated / 50, "−0.02 × P", R154("Annex B6b, 3.2"), P=rated)
    first = [average("driven", phase, floor, "1") for phase in cycle.phases]
    slope, intercept = _line(first, flows)
    formula, clause = "−D / k of the least-squares line M = k × P + D", R154("Annex B6b, 3.6 to 3.8")
    floor = log.step(
        "floor2",
        "overrun power",
        "kW",
        -intercept / slope,
        formula,
        clause,
        **numbered("P", first),
        **numbered("M", flows),
    )
    second = [average("driven", phase, floor, "2") for phase in cycle.phases]
    formula, clause = "k of the least-squares line M = k × P + D", R154("Annex B6b, 3.9 to 3.12")
    k = log.step(
        "slope",
        "slope",
        "g/kWs",
        _line(second, flows)[0],
        formula,
        clause,
        **numbered("P", second),
        **numbered("M", flows),
    )
    corrected: dict[str, tuple[Log, Figures]] = {}
    for period, (own, figures) in periods.items():
        seconds, clause = spans[period][1] - spans[period][0], R154("Annex B6b, 3.13 and 3.14")
        length = total([exact(cycle.distance_km(phase)) for phase in cycle.phases if period in (phase, "combined")])
        distance = own.given("target_km", "Target distance", "km", length, clause)
        inputs = {"k": k, "P_t": average("target", period, floor, "2"), "P_m": average("driven", period, floor, "2")}
        inputs |= {"M": figures["co2_g_km"], "d": figures["distance_km"], "d_t": distance}
        value = (k * (inputs["P_t"] - inputs["P_m"]) * seconds + inputs["M"] * inputs["d"]) / distance
        formula = f"(k × (P_t − P_m) × {seconds} s + M × d) / d_t"
        co2 = own.step("step2b", "CO₂ at the target speed (step 2b)", "g/km", value, formula, clause, **inputs)
        corrected[period] = own, {**figures, "co2_g_km": co2, "distance_km": distance}
    return corrected
