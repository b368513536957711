"""Values that look a thousand times off. These bounds are no regulation's: they only ask for a second look."""

from collections.abc import Mapping
from statistics import median

from calc.quantities import QUANTITIES, label_of


def doubts(phases: Mapping[str, Mapping[str, float]], pm_mg_km: float | None, limits: Mapping[str, float]) -> list[str]:
    """`phases` are by their titles. Each has its readings, and the cycle's distance as `target_km`."""
    found = []

    def doubt(where: str, name: str, value: float, why: str) -> None:
        found.append(f"{label_of(name)} of {value:g} {QUANTITIES[name].unit} {where} is {why}.")

    for title, values in phases.items():
        bounds = {
            "co2_g_km": (10, 1500),
            "distance_km": (0.8 * values["target_km"], 1.2 * values["target_km"]),
            "reess_charge_ah": (-60, 60),
        }
        for name, (least, most) in bounds.items():
            if name in values and not least <= values[name] <= most:
                doubt(f"in {title}", name, values[name], f"outside the usual {least:.3g} to {most:.4g}")
    scales = {"thc_mg_km": limits.get("thc_nox_mg_km", 100), **limits}
    for name, scale in scales.items():
        series = {f"in {title}": values[name] for title, values in phases.items() if name in values}
        if name == "pm_mg_km" and pm_mg_km is not None:
            series = {"over the cycle": pm_mg_km}
        # A good particulate filter really does leave a thousandth of the PN limit.
        if name != "pn_per_km" and 0 < max(series.values(), default=0) < scale / 300:
            doubt("at its highest", name, max(series.values()), "hundreds of times below its limit")
        for where, value in series.items():
            others = [other for key, other in series.items() if key != where]
            if value > 30 * scale:
                doubt(where, name, value, "more than 30 times its limit")
            elif (
                name != "pn_per_km"
                and others
                and min(others) > 0
                and value > 0
                and not 1 / 300 < value / median(others) < 300
            ):
                doubt(where, name, value, "hundreds of times off the other phases")
    return found
