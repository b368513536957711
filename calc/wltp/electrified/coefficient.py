"""K_CO2 and K_fuel from their own series of charge-sustaining tests: Annex 8, Appendix 2, 2."""

from collections.abc import Sequence
from decimal import Context
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc.derivation import Figure, Figures, Log, numbered
from calc.exact import mean, total
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.quantities import Co2, Distance, FuelConsumption
from calc.schema import Model, Problem, absent, flag, number, report
from calc.texts import GTR15_ANNEX_6
from calc.verdict import Comparison, Criterion, Stage, Verdict, compare, log_of_test
from calc.wltp.annexes import annex
from calc.wltp.electrified.campaign import Driving
from calc.wltp.electrified.periods import ROW_LABELS, Energy, PhaseOrWhole, entered, joined, out_of_order
from calc.wltp.electrified.values import ANNEX_8, KNOWN, positive, put
from calc.wltp.fuels import HEAT_VALUE_KWH_L, LiquidFuel

_SERIES = ANNEX_8("Appendix 2, 2.2")


class CoefficientRow(Model):
    """Not corrected for the battery. A short series for K_CO2 needs the fuel consumption too."""

    phase: PhaseOrWhole
    distance_km: Distance
    reess_energy_wh: Energy
    co2_g_km: Co2 | None = None
    fc_l_100km: FuelConsumption | None = None
    fc_kg_100km: (
        Annotated[float, number(*KNOWN["fc_kg_100km"], "Not corrected (Annex 8, Table A8/7, step 1).", ge=0, le=50)]
        | None
    ) = None


class CoefficientReadings(Model):
    rows: Annotated[
        list[CoefficientRow],
        Field(title="Phases", description="A row for each phase, or one for the cycle.", min_length=1, max_length=4),
    ]


class CoefficientInput(Driving):
    fuel: Annotated[Literal[LiquidFuel, "lpg", "ng", "hydrogen"], Field(title="Fuel")]
    by_phase: Annotated[
        bool, flag("A coefficient for each phase", "On approval (Annex 8, Appendix 2, 2.3.1.2 and 2.3.2.2).")
    ] = False
    evidence_accepted: Annotated[
        bool, flag("The authority accepts that five tests cannot meet (a) or (b)", "Annex 8, Appendix 2, 2.2.")
    ] = False
    tests: Annotated[list[CoefficientReadings], Field(min_length=1, max_length=30)]

    @property
    def quantity(self) -> str:
        return "fc_kg_100km" if self.fuel == "hydrogen" else "co2_g_km"

    @model_validator(mode="after")
    def _complete(self) -> Self:
        problems: list[Problem] = []
        for index, test in enumerate(self.tests):
            order = self.phase_names if self.by_phase or test.rows[0].phase != "combined" else ["combined"]
            found = out_of_order([(1, row.phase) for row in test.rows], order)
            found += [
                absent("rows", n, self.quantity) for n, x in enumerate(test.rows) if self.quantity not in x.given()
            ]
            problems += [problem.under("tests", index) for problem in found]
        report(problems)
        return self


class CoefficientResult(Verdict):
    """`coefficients` are by period, in `unit`, and are there once the series is complete."""

    unit: str
    coefficients: dict[str, float] | None = None


def calculate(data: CoefficientInput) -> CoefficientResult:
    log, name, count = Log(), data.quantity, len(data.tests)
    series: dict[str, list[Figures]] = {period: [] for period in [*data.phase_names * data.by_phase, "combined"]}
    for index, test in enumerate(data.tests, 1):
        own = log_of_test(log, index)
        rows: dict[str, Figures] = {
            row.phase: entered(own.within(row.phase, ROW_LABELS[row.phase]), row) for row in test.rows
        }
        per_km = [each for each in (name, "fc_l_100km") if all(each in row for row in rows.values())]
        periods = {**rows, "combined": joined(own, rows.values(), per_km)}
        for period, tests in series.items():
            tests.append(periods[period])
    full = in_force(WltpEdition).full_series_tests.value
    short = count < full and _may_be_short(data, series)
    stages = [_stage(log.within(p, ROW_LABELS[p]), data, p, tests, short) for p, tests in series.items()]
    unit = f"({KNOWN[name].unit})/(Wh/km)"
    excused = data.evidence_accepted and count >= full and all(x.criteria[0].met for x in stages)
    spread = all(len({x["reess_energy_wh"] / x["distance_km"] for x in tests}) > 1 for tests in series.values())
    if not spread or not (excused or all(stage.met for stage in stages)):
        missed = dict.fromkeys(each.label for stage in stages for each in stage.criteria if not each.met)
        sentence = f"Run another test. Not met: {'; '.join(missed) or 'different energy changes'}."
        return CoefficientResult(
            outcome="another_test", tests_used=count, next_step=sentence, stages=stages, unit=unit, derivation=log.steps
        )
    found = {period: float(_slope(log, name, unit, period, tests)) for period, tests in series.items()}
    notes = [
        f"The authority judges whether the middle test lies about halfway ({annex(8, 'Appendix 2, 2.2 (e)')})."
    ] * short
    notes += ["A coefficient is not positive: discharging would lower the result."] * (min(found.values()) <= 0)
    return CoefficientResult(
        outcome="complete",
        tests_used=count,
        next_step="The series is complete. The authority reviews the coefficient before it is used.",
        stages=stages,
        notes=notes,
        unit=unit,
        coefficients=found,
        derivation=log.steps,
    )


def _may_be_short(data: CoefficientInput, series: dict[str, list[Figures]]) -> bool:
    known = all("fc_l_100km" in test for tests in series.values() for test in tests)
    return data.quantity == "co2_g_km" and data.fuel in HEAT_VALUE_KWH_L and known


def _stage(log: Log, data: CoefficientInput, period: str, tests: Sequence[Figures], short: bool) -> Stage:
    def criterion(key: str, label: str, value: Figure, comparison: Comparison, bound: float) -> Criterion:
        threshold = log.given(f"{key}.threshold", f"{label}, threshold", value.unit, bound, _SERIES)
        return compare(log, key, value, comparison, threshold, "Appendix 2, 2.2", _SERIES, label)

    def counted(key: str, label: str, value: int, least: int) -> Criterion:
        changes = numbered("ΔE", [test["reess_energy_wh"] for test in tests])
        return criterion(key, label, log.step(key, label, "", value, "counted", _SERIES, **changes), "≥", least)

    def apart(key: str, label: str, one: Figures, other: Figures) -> Figure:
        a, b = one["co2_g_km"], other["co2_g_km"]
        return log.step(key, label, "g/km", abs(a - b), "|a − b|", _SERIES, a=a, b=b)

    law = in_force(WltpEdition)
    ordered = sorted(tests, key=lambda test: test["reess_energy_wh"])
    charging = sum(test["reess_energy_wh"] > 0 for test in tests)
    criteria = [
        counted(
            "tests", "Number of tests", len(tests), (law.short_series_tests if short else law.full_series_tests).value
        ),
        counted("discharging", "(a) Tests that do not charge the battery", len(tests) - charging, 1),
        counted("charging", "(a) Tests that charge the battery", charging, 1),
    ]
    if data.quantity == "co2_g_km":
        label = "(b) CO₂ between the extreme tests"
        spread = apart("spread", label, ordered[0], ordered[-1])
        criteria.append(criterion("spread", label, spread, "≥", law.least_series_spread_g_km.value))
    if short:
        for count, pair in enumerate(pairwise(ordered), 1):
            key, label = f"gap{count}", f"(c) CO₂ between neighbours {count} and {count + 1}"
            criteria.append(criterion(key, label, apart(key, label, *pair), "≤", law.most_series_gap_g_km.value))
        heat = log.given("heat", "Heat value", "kWh/l", HEAT_VALUE_KWH_L[data.fuel], GTR15_ANNEX_6("Table A6.App2/1"))
        band = log.given("band", "Band of balanced tests", "", law.balanced_band.value, _SERIES)
        for key, test in (("lowest", ordered[0]), ("highest", ordered[-1])):
            fuel, distance, change = test["fc_l_100km"], test["distance_km"], test["reess_energy_wh"]
            positive(fuel, "The fuel consumption")
            value, terms = abs(change) / (10 * heat * fuel * distance), {"HV": heat, "FC": fuel, "d": distance}
            own = log.within(key, f"{key} energy change")
            ratio = put(own, "criterion", value, "|ΔE| / (10 × HV × FC × d)", "Appendix 2, 1.2", ΔE=change, **terms)
            label = f"(d) The band ends before the test with the {key} energy change"
            criteria.append(compare(log, key, band, "<", ratio, "|ΔE| / E_fuel", _SERIES, label))
    return Stage(title=f"The series: {ROW_LABELS[period]}", clause=_SERIES, criteria=criteria)


def _slope(root: Log, name: str, unit: str, period: str, tests: Sequence[Figures]) -> Figure:
    log, xs = root.within(period, ROW_LABELS[period]), []
    passage = f"Appendix 2, 2.3.{2 if name == 'co2_g_km' else 1}"
    for count, test in enumerate(tests, 1):
        change, distance = test["reess_energy_wh"], test["distance_km"]
        own = log_of_test(log, count)
        xs.append(put(own, "ec_dc_wh_km", change / distance, "ΔE / d", passage, ΔE=change, d=distance))
    ys = [test[name] for test in tests]
    across, up = mean(xs), mean(ys)
    value = total([(x - across) * (y - up) for x, y in zip(xs, ys, strict=True)]) / total(
        [(x - across) ** 2 for x in xs]
    )
    formula, clause = "Σ (EC − mean EC) × (M − mean M) / Σ (EC − mean EC)²", ANNEX_8(passage)
    slope = log.step("slope", "coefficient", unit, value, formula, clause, **numbered("EC", xs), **numbered("M", ys))
    decimals = 3 - Context(prec=4).divide(value.numerator, value.denominator).adjusted()
    label = f"Coefficient to four significant figures, {ROW_LABELS[period]}"
    return root.within("final", "Final").rounded(f"coefficient.{period}", label, slope, decimals, clause)
