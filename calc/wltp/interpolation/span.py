"""Whether test vehicles L, M and H may be interpolated between: Annex 6, 2.3.2."""

from dataclasses import dataclass

from calc.derivation import Figure, Figures, Log
from calc.exact import exact, plain
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.texts import GTR15_ANNEX_6
from calc.verdict import Stage, compare

# A test vehicle's cycle energy demand, and its combined CO₂ from step 9.
Point = tuple[Figure, Figure]
_CLAUSE = GTR15_ANNEX_6("2.3.2.4")


@dataclass(frozen=True)
class Judgement:
    """All of `stages` must be met. A missed `linearity` is no objection: it splits the family at vehicle M."""

    stages: list[Stage]
    span: Figure
    most: Figure | None
    linearity: Stage | None = None

    @property
    def allowed(self) -> bool:
        return all(stage.met for stage in self.stages)

    @property
    def split(self) -> bool:
        return self.linearity is not None and not self.linearity.met


def interpolation_range(log: Log, high: Figure, low: Figure, hybrid: bool = False) -> Stage:
    log, clause = log.within("range", "Interpolation range"), GTR15_ANNEX_6("2.3.2.1 and 2.3.2.2")
    law = in_force(WltpEdition)
    ends = law.greatest_hybrid_range_g_km if hybrid else law.greatest_range_g_km
    clause = law.clause(ends) if hybrid else clause
    (floor, cap), percent, addition = ends.value, law.range_share_pct.value, law.range_addition_g_km.value
    span = log.step("span", "CO₂ of H less that of L", "g/km", high - low, "H − L", clause, H=high, L=low)
    least = log.given("least", "least difference", "g/km", law.least_range_g_km.value, clause)
    share = exact(percent) / 100
    allowed = min(max(share * high + exact(addition), exact(floor)), exact(cap))
    formula = f"{plain(share)} × H + {addition}, held within {floor} to {cap}"
    most = log.step("most", "greatest difference", "g/km", allowed, formula, clause, H=high)
    label, rule = "CO₂, H − L", f"{percent} % of H + {addition}, {floor} to {cap}"
    criteria = [
        compare(log.within("least", "lower end"), "co2_g_km", span, "≥", least, "minimum", clause, label),
        compare(log.within("most", "upper end"), "co2_g_km", span, "≤", most, rule, clause, label),
    ]
    return Stage(title="Interpolation range", clause=clause, criteria=criteria)


def judge(
    log: Log,
    low: Point,
    high: Point,
    middle: Point | None = None,
    *,
    measured: Figures | None = None,
    calculated_road_load: bool = False,
    hybrid: bool = False,
) -> Judgement:
    """`measured` has the CO₂ of step 6 for "L", "M" and "H"; without it, linearity is judged on that of step 9.

    A matrix or default road load is a `calculated_road_load`: the range then has no upper end, and M plays no part.
    """
    stage = interpolation_range(log, high[1], low[1], hybrid)
    least, greatest = stage.criteria
    span, most = log.figure(greatest.value.step), log.figure(greatest.threshold.step)
    if calculated_road_load:
        return Judgement([stage.model_copy(update={"criteria": [least]})], span, None)
    if middle is None:
        return Judgement([stage], span, most)
    log, clause = log.within("middle", "With vehicle M"), GTR15_ANNEX_6("2.3.2.2.1")
    more = in_force(WltpEdition).wider_with_vehicle_m_g_km.value
    wider = log.step(
        "most", "greatest difference of H and L", "g/km", most + exact(more), f"x + {more}", clause, x=most
    )
    widened = compare(log, "co2_g_km", span, "≤", wider, f"{more} more with a vehicle M", clause, greatest.label)
    points = {"L": low, "M": middle, "H": high}
    stages = [stage.model_copy(update={"criteria": [least, widened]}), _selection(log, points, most)]
    if not stages[1].met:
        return Judgement(stages, span, wider)
    co2 = measured or {role: point[1] for role, point in points.items()}
    return Judgement(stages, span, wider, _linearity(log.within("linearity", "linearity"), points, co2))


def _selection(log: Log, points: dict[str, Point], most: Figure) -> Stage:
    criteria = []
    for lower, upper in ("LM", "MH"):
        part = log.within(lower + upper, f"{lower} to {upper}")
        (energy_1, co2_1), (energy_2, co2_2) = points[lower], points[upper]
        formula, rule = f"{upper} − {lower}", f"vehicle {upper}"
        span = part.step(
            "span", "CO₂ difference", "g/km", co2_2 - co2_1, formula, _CLAUSE, **{upper: co2_2, lower: co2_1}
        )
        criteria += [
            compare(part, "cycle_energy_ws", energy_1, "<", energy_2, rule, _CLAUSE, f"Cycle energy demand, {lower}"),
            compare(part, "co2_g_km", co2_1, "<", co2_2, rule, _CLAUSE, f"CO₂, {lower}"),
            compare(
                part.within("most", ""), "co2_g_km", span, "≤", most, "range without M", _CLAUSE, f"CO₂, {formula}"
            ),
        ]
    return Stage(title="Selection of vehicle M", clause=_CLAUSE, criteria=criteria)


def _linearity(log: Log, points: dict[str, Point], co2: Figures) -> Stage:
    low, middle, high = (points[role][0] for role in "LMH")
    line = log.step(
        "interpolated",
        "CO₂ interpolated for M",
        "g/km",
        co2["L"] + (middle - low) / (high - low) * (co2["H"] - co2["L"]),
        "M_L + (E_M − E_L) / (E_H − E_L) × (M_H − M_L)",
        _CLAUSE,
        E_L=low,
        E_M=middle,
        E_H=high,
        M_L=co2["L"],
        M_H=co2["H"],
    )
    off = log.step("deviation", "deviation", "g/km", abs(co2["M"] - line), "|M − x|", _CLAUSE, M=co2["M"], x=line)
    law = in_force(WltpEdition)
    percent, (floor, cap) = law.linearity_pct.value, law.linearity_g_km.value
    share = exact(percent) / 100
    allowed = max(min(share * line, exact(cap)), exact(floor))
    formula, rule = f"{plain(share)} × x, held within {floor} to {cap}", f"{percent} %, {floor} to {cap}"
    tolerance = log.step("tolerance", "tolerance", "g/km", allowed, formula, _CLAUSE, x=line)
    criterion = compare(log, "co2_g_km", off, "<", tolerance, rule, _CLAUSE, "CO₂ of M, off the line")
    return Stage(title="Linearity of vehicle M", clause=_CLAUSE, criteria=[criterion])
