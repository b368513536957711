"""One charge-depleting test: its break-off (Annex 8, 3.2.4.5), utility factors (Appendix 5) and ranges (4.4)."""

from collections.abc import Sequence
from decimal import Context
from fractions import Fraction
from typing import Annotated, Literal

from calc.derivation import RULE_SET, Figure, Figures, Log, numbered
from calc.exact import exact, fixed, total
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import choice, refuse
from calc.wltp.annexes import annex
from calc.wltp.electrified.periods import NOMINAL, CycleEnergy, all_nominal, bars, of_cycle
from calc.wltp.electrified.values import positive, put, quotient, summed, weighted

UtilityDistance = Annotated[
    Literal[800, 2200, 4260],
    choice("Utility factor distance", {km: f"{km} km" for km in (800, 2200, 4260)}, "Annex 8, Appendix 5."),
]
_COEFFICIENTS = (26.25, -38.94, -631.05, 5964.83, -25095, 60380.2, -87517, 75513.8, -35749, 7154.94)
# Decimal arithmetic gives the same last digit on every machine.
_DIGITS = Context(prec=30)


def transition(log: Log, cycles: Sequence[Figures], demand: Figure) -> tuple[Figure, list[CycleEnergy]]:
    """The number of the transition cycle, and the chart."""
    changes, energy = [], NOMINAL if all_nominal(cycles) else "reess_energy_wh"
    for count, cycle in enumerate(cycles, 1):
        change, formula = cycle[energy], "|ΔE| / (E / 3600)"
        ratio = abs(change) / (demand / 3600)
        changes.append(put(of_cycle(log, count), "relative_change", ratio, formula, "3.2.4.5.2", ΔE=change, E=demand))
    break_off = in_force(WltpEdition).break_off_below.value
    found = next((index for index, change in enumerate(changes) if change < exact(break_off)), None)
    if found is None:
        refuse(
            message="No cycle meets the break-off criterion: the relative energy change of the last one is "
            f"{fixed(changes[-1], 4)}, not below {break_off}. "
            f"Give all cycles up to the confirmation cycle ({annex(8, '3.2.4.4')})."
        )
    if found == 0:
        refuse(message="The first cycle meets the break-off criterion, so none depletes. Check the energies' unit, Wh.")
    formula = f"the cycle before the first with REEC < {break_off}"
    last = put(log, "transition_cycle", found, formula, "3.2.4.4", **numbered("REEC", changes[: found + 1]))
    roles = [*["depleting"] * (found - 1), "transition", "confirmation", *["after"] * len(cycles)]
    periods = ((f"Cycle {n + 1}", roles[n], {**x, "relative_change": changes[n]}) for n, x in enumerate(cycles))
    return last, bars(periods, found + 1)


def _curve(share: Fraction) -> Fraction:
    if share > 1:
        refuse(message="The test is longer than the utility factor distance, where the curve ends.")
    power = total([exact(factor) * share**order for order, factor in enumerate(_COEFFICIENTS, 1)])
    return exact(float(1 - Fraction(_DIGITS.exp(_DIGITS.divide(-power.numerator, power.denominator)))))


def utility_factors(log: Log, periods: Sequence[Figures], distance_km: int) -> list[Figure]:
    normal = log.given("utility_distance_km", "Utility factor distance", "km", distance_km, RULE_SET)
    formula = f"f(d) − f(d − x), with f(d) = 1 − exp(−Σ C_i × (d / d_n)^i) and C = {_COEFFICIENTS}"
    factors: list[Figure] = []
    so_far: list[Figure] = []
    for count, period in enumerate(periods, 1):
        own, length = log.within(f"period{count}", f"up to period {count}"), period["distance_km"]
        so_far = [end := summed(own, "distance_km", [*so_far, length], "Appendix 5")]
        value = _curve(end / normal) - total(factors)
        factors.append(put(own, "utility_factor", value, formula, "Appendix 5", d=end, x=length, d_n=normal))
    return factors


def mains_consumption(log: Log, periods: Sequence[Figures], factors: Sequence[Figure], recharged: Figure) -> Figure:
    """Paragraph 4.3.1: each period gets its share of the recharged energy."""
    own = log.within("mains", "from the mains")
    whole = summed(own, "reess_energy_wh", [period["reess_energy_wh"] for period in periods], "4.3.1")
    positive(-whole, "The energy taken from the battery")
    each = [
        put(
            own.within(f"period{count}", f"period {count}"),
            "ec_wh_km",
            period["reess_energy_wh"] / period["distance_km"] * recharged / whole,
            "ΔE / d × E_AC / ΔE_all",
            "4.3.1",
            ΔE=period["reess_energy_wh"],
            d=period["distance_km"],
            E_AC=recharged,
            ΔE_all=whole,
        )
        for count, period in enumerate(periods, 1)
    ]
    return weighted(log, "ec_ac_cd_wh_km", each, factors, "4.3.1")


def equivalent_range(log: Log, period: str, sustaining: Figure, depleting: Figure, reach: Figure) -> Figure:
    """The share of `reach` that the battery drove, told by CO₂ or by hydrogen."""
    if depleting >= sustaining:
        refuse(message="The charge-depleting result is not below the charge-sustaining one, so there is no range.")
    value, formula = (sustaining - depleting) / sustaining * reach, "(CS − CD) / CS × R"
    return put(log, f"eaer_km.{period}", value, formula, "4.4.4 and 4.4.6", CS=sustaining, CD=depleting, R=reach)


def actual_range(log: Log, cycles: Sequence[Figures], name: str, sustaining: Figure) -> tuple[Figure, Figure]:
    """R_CDA, and the share of the transition cycle in it. `cycles` end with that one; `name` is CO₂ or hydrogen."""
    *earlier, last = cycles
    distances, passage = [cycle["distance_km"] for cycle in earlier], "4.4.5 and 4.4.7"
    own = log.within("before", "before the transition cycle")
    if earlier:
        before = weighted(own, name, [cycle[name] for cycle in earlier], distances, passage)
    else:
        before = put(own, name, 0, "0, as there is no such cycle", passage)
    if before >= sustaining:
        refuse(message="The cycles before the transition cycle are not below the charge-sustaining result.")
    value, formula = (sustaining - last[name]) / (sustaining - before), "(CS − x_n) / (CS − x)"
    share = put(log, "share", value, formula, passage, CS=sustaining, x_n=last[name], x=before)
    value, terms = total(distances) + share * last["distance_km"], numbered("d", distances)
    return put(log, "r_cda_km", value, "Σ d + k × d_n", passage, k=share, d_n=last["distance_km"], **terms), share


def phase_reach(log: Log, period: str, values: Figures) -> Figure:
    """How far the energy that the test took from the battery goes in one phase (4.4.4.2)."""
    energy, consumption = values["usable_energy_wh"], values[f"ec_dc_wh_km.{period}"]
    return quotient(log.within("reach", "on the battery"), f"distance_km.{period}", energy, consumption, "4.4.4.2")


def efficiency(
    log: Log, key: str, name: str, fuels: Sequence[Figure], cycles: Sequence[Figures], reach: Figure, share: Figure
) -> Figures:
    """Paragraph 4.2.2, written with consumptions, so that an electric cycle divides nothing by zero.

    `cycles` end with the transition cycle, and `fuels` has the consumption `name` of those before it.
    """
    if not any(fuels):
        return {}
    *distances, last = (cycle["distance_km"] for cycle in cycles)
    before = weighted(log.within("fuel", "before the transition cycle"), name, fuels, distances, "4.2.2")
    if (used := before * (total(distances) + last * share) / 100) <= 0:
        return {}
    terms = {"R_CDA": reach, "FC": before, "k": share, "d_n": last, **numbered("d", distances)}
    return {key: put(log, key, reach / used, "100 × R_CDA / (FC × (Σ d + k × d_n))", "4.2.2", **terms)}
