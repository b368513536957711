"""The precalculations of Annex 2, 2: the engine's speed limits and the vehicle's maximum speed."""

import math
from dataclasses import dataclass

import numpy as np

from calc.derivation import DECLARED, Figure, Figures, Log
from calc.exact import exact, fixed
from calc.schema import refuse
from calc.texts import GTR15_ANNEX_2, R154
from calc.wltp.annexes import annex
from calc.wltp.gears.inputs import GearshiftInput
from calc.wltp.gears.motion import Floats

ANNEX_2 = GTR15_ANNEX_2
RPM = "min⁻¹"
SAFETY_MARGIN = 0.1


@dataclass(frozen=True)
class Curve:
    speeds_rpm: Floats
    power_kw: Floats
    available_kw: Floats

    @classmethod
    def of(cls, data: GearshiftInput) -> "Curve":
        """3.4: the margins are taken off at the curve's points, and the result is interpolated."""
        speeds, power, margin = np.array(
            [(point.speed_rpm, point.power_kw, point.additional_safety_margin) for point in data.full_load]
        ).T
        return cls(speeds, power, power * (1 - (SAFETY_MARGIN + margin)))


@dataclass(frozen=True)
class Maxima:
    """`ratios` are those of the gears in use, so without a crawler gear."""

    ratios: Floats
    n95_high: Figure
    n_max2: Figure
    n_max: Figure
    ng_vmax: Figure
    v_max: Figure


def minima(log: Log, data: GearshiftInput) -> dict[str, Figure]:
    """2 (c) and (k): n_idle and each n_min_drive, by the name of its step."""
    clause = ANNEX_2("2 (k)")
    measured = log.given("idle_speed_rpm", "Idling speed", RPM, data.idle_speed_rpm, DECLARED)
    rated = log.given("rated_speed_rpm", "Rated engine speed", RPM, data.rated_speed_rpm, DECLARED)
    idle = log.step("n_idle", "n_idle", RPM, data.n_idle, "n to the nearest 10", ANNEX_2("2 (c)"), n=measured)
    found = [idle]
    for key, label, factor in (
        ("n_min_drive_1_to_2", "n_min_drive from gear 1 to gear 2", 1.15),
        ("n_min_drive_2", "n_min_drive in gear 2, unless slowing to a stop", 0.9),
    ):
        formula = f"{factor} × n_idle"
        found.append(log.step(key, label, RPM, exact(factor) * idle, formula, R154("Annex B2, 2 (k)"), n_idle=idle))
    formula = "n_idle + 0.125 × (n_rated − n_idle), to a whole number"
    least = log.step(
        "n_min_drive_set", "n_min_drive_set", RPM, data.n_min_drive_set, formula, clause, n_idle=idle, n_rated=rated
    )

    def chosen(name: str, otherwise: Figure) -> Figure:
        if (value := getattr(data, f"{name}_rpm")) is None:
            return otherwise
        given = log.given(f"{name}_rpm", f"Chosen {name}", RPM, value, DECLARED)
        return log.rounded(name, name, given, 0, clause)

    both = chosen("n_min_drive", least)
    up, down = chosen("n_min_drive_up", both), chosen("n_min_drive_down", both)
    return {figure.name: figure for figure in (*found, least)} | {
        "n_min_drive_up": up,
        "n_min_drive_down": down,
        "n_min_drive_start_up": chosen("n_min_drive_start_up", up),
        "n_min_drive_start_down": chosen("n_min_drive_start_down", down),
    }


def maxima(log: Log, data: GearshiftInput, curve: Curve, load: Figures, v_cycle: Figure) -> Maxima:
    """2 (g) to (j)."""
    end = log.given("curve_end_rpm", "Last engine speed of the full-load curve", RPM, curve.speeds_rpm[-1], DECLARED)
    n_lim = end
    if data.engine_speed_limit_rpm is not None and data.engine_speed_limit_rpm <= end:
        n_lim = log.given("engine_speed_limit_rpm", "Engine speed limit", RPM, data.engine_speed_limit_rpm, DECLARED)
    n95_high = _n95_high(log, data, curve, n_lim)
    ratios = [
        log.given(f"ndv_{gear}", f"n/v of gear {gear} of the gearbox", f"{RPM}/(km/h)", ratio, DECLARED)
        for gear, ratio in enumerate(data.ndv, 1)
    ]
    if data.exclude_crawler_gear:
        _check_crawler_gear(log, data, curve, ratios, n95_high, load)
        del ratios[0]
    clause = ANNEX_2("2 (i)")
    tops = [
        log.step(
            f"v_max_{gear}",
            f"Maximum speed in gear {gear}",
            "km/h",
            _top_speed(data, curve, float(ratio), float(n_lim)),
            "The highest v, to 0.1 km/h, with 0.9 × P_wot(ndv × v) ≥ (f0 × v + f1 × v² + f2 × v³) / 3600 "
            "and ndv × v ≤ n_lim; 0 if there is none",
            clause,
            ndv=ratio,
            n_lim=n_lim,
            **load,
        )
        for gear, ratio in enumerate(ratios, 1)
    ]
    gear = gear_at_max_speed([float(top) for top in tops])
    ratio, top = ratios[gear - 1], tops[gear - 1]
    if not top:
        refuse("full_load", message="The engine overcomes the road load in no gear. Check the units of both.")
    formula = "From the top gear down, the first that is at least as fast as the gear below it"
    each = {f"v{gear}": top for gear, top in enumerate(tops, 1)}
    ng_vmax = log.step("ng_vmax", "Gear of the maximum speed, ng_vmax", "", gear, formula, clause, **each)
    v_max = log.step("v_max", "Maximum speed, v_max", "km/h", top, "v in gear ng_vmax", clause, v=top, ng_vmax=ng_vmax)
    clause = ANNEX_2("2 (g)")
    n_max2 = log.step("n_max2", "n_max2", RPM, ratio * v_cycle, "ndv × v_cycle", clause, ndv=ratio, v_cycle=v_cycle)
    n_max3 = log.step("n_max3", "n_max3", RPM, ratio * v_max, "ndv × v_max", clause, ndv=ratio, v_max=v_max)
    three = {"n95_high": n95_high, "n_max2": n_max2, "n_max3": n_max3}
    n_max = log.step("n_max", "n_max", RPM, max(three.values()), "max(n95_high, n_max2, n_max3)", clause, **three)
    if n_lim is end and n_max > end:
        refuse(
            "full_load",
            message=f"Must reach n_max, {fixed(n_max, 1)} {RPM} ({annex(2, '2 (h)')}). "
            "If the engine cannot turn that fast, give its speed limit or cap the cycle.",
        )
    return Maxima(np.array([float(ratio) for ratio in ratios]), n95_high, n_max2, n_max, ng_vmax, v_max)


def _n95_high(log: Log, data: GearshiftInput, curve: Curve, n_lim: Figure) -> Figure:
    """2 (g). A curve that ends above 95 per cent of the rated power ends at the engine's speed limit."""
    rated = log.given("rated_power_kw", "Rated power", "kW", data.rated_power_kw, DECLARED)
    level, limit = exact(0.95) * rated, float(n_lim)
    key, label, clause = "n95_high", "n95_high, which is n_max1", ANNEX_2("2 (g)")
    if np.interp(limit, curve.speeds_rpm, curve.power_kw) >= float(level):
        formula = "n_lim, since P_wot(n_lim) ≥ 0.95 × P_rated"
        return log.step(key, label, RPM, n_lim, formula, clause, n_lim=n_lim, P_rated=rated)
    reached = np.flatnonzero((curve.power_kw >= float(level)) & (curve.speeds_rpm < limit))
    if not len(reached):
        message = f"Never reaches 95 % of the rated power, {fixed(level, 2)} kW, up to {fixed(limit, 0)} {RPM}."
        refuse("full_load", message=message)
    (n1, p1), (n2, p2) = (
        (
            log.given(f"full_load.{i}.speed_rpm", f"Full-load point {i + 1}", RPM, curve.speeds_rpm[i], DECLARED),
            log.given(f"full_load.{i}.power_kw", f"Power at point {i + 1}", "kW", curve.power_kw[i], DECLARED),
        )
        for i in (reached[-1], reached[-1] + 1)
    )
    formula = "n1 + (n2 − n1) × (P1 − 0.95 × P_rated) / (P1 − P2)"
    value = n1 + (n2 - n1) * (p1 - level) / (p1 - p2)
    return log.step(key, label, RPM, value, formula, clause, n1=n1, n2=n2, P1=p1, P2=p2, P_rated=rated)


def road_load_kw(data: GearshiftInput, v: Floats) -> Floats:
    return (data.f0 + (data.f1 + data.f2 * v) * v) * v / 3600


def _top_speed(data: GearshiftInput, curve: Curve, ratio: float, n_lim: float) -> float:
    """2 (i): the last tenth of a km/h that one gear holds."""
    # Rounding keeps a tenth that falls exactly on an end of the curve.
    lowest, highest = (round(10 * n / ratio, 9) for n in (float(curve.speeds_rpm[0]), n_lim))
    v = np.arange(math.ceil(lowest), math.floor(highest) + 1, dtype=np.float64) / 10
    held = v[(1 - SAFETY_MARGIN) * np.interp(ratio * v, curve.speeds_rpm, curve.power_kw) >= road_load_kw(data, v)]
    return float(held[-1]) if len(held) else 0


def gear_at_max_speed(tops: list[float]) -> int:
    """2 (i), from each gear's own maximum speed."""
    gear = len(tops)
    if gear > 2 and tops[-2] < tops[-3]:
        gear -= 2
    while gear > 1 and (tops[gear - 1] < tops[gear - 2] or not tops[gear - 1]):
        gear -= 1
    return gear


def _check_crawler_gear(
    log: Log, data: GearshiftInput, curve: Curve, ratios: list[Figure], n95_high: Figure, load: Figures
) -> None:
    """2 (j) (2) and (3). The manufacturer's request vouches for (1) and (4)."""
    clause, end = ANNEX_2("2 (j)"), curve.speeds_rpm[-1]
    tops = [_top_speed(data, curve, ratio, end) for ratio in data.ndv]
    gear = gear_at_max_speed(tops)
    if data.ndv[gear - 1] * (tops[gear - 1] + 0.1) > end:
        message = f"The full-load curve must go on until it meets the road load ({annex(2, '2 (j)')})."
        refuse("exclude_crawler_gear", message=message)
    label, formula = "Maximum speed without a limiter", "The v at which 0.9 × P_wot(ndv × v) meets the road load"
    v_max = log.step("v_max_free", label, "km/h", tops[gear - 1], formula, clause, ndv=ratios[gear - 1], **load)
    for gear, least in ((1, 6.74), (2, 3.85)):
        value = log.step(
            f"crawler_criterion_{gear}",
            f"Crawler gear criterion of gear {gear}",
            "",
            ratios[gear - 1] * v_max / n95_high,
            f"ndv × v_max / n95_high; above {least}, so that gear 2 of the gearbox counts as gear 1",
            clause,
            ndv=ratios[gear - 1],
            v_max=v_max,
            n95_high=n95_high,
        )
        if value <= exact(least):
            message = f"n/v × v_max / n95_high is {fixed(value, 3)} in gear {gear}, and must be above {least}."
            refuse("exclude_crawler_gear", message=message)
