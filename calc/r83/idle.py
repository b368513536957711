"""Type II: carbon monoxide at idle (5.3.2, Annex 5), and the data for roadworthiness tests (5.3.7)."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc._stated import within
from calc.corrections import R83_LAMBDA_K1, made
from calc.derivation import DECLARED, Figure, Figures, Log, floats, numbered
from calc.exact import exact
from calc.fuels import FUEL_LABELS
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.r83 import assessment as common
from calc.r83.assessment import Assessment, bounded, point
from calc.sampler import measured
from calc.schema import Model, Problem, absent, choice, flag, number, report
from calc.texts import R83
from calc.verdict import Stage, compare, log_of_test

IdleFuel = Literal["petrol_e5", "petrol_e10", "lpg", "ng", "e85", "e75"]
# Hcv and Ocv of 5.3.7.3, and the sum of CO and CO₂ from which Annex 5, 3.4 asks for no correction.
_FUELS = {
    "petrol_e5": (1.89, 0.016, 15.0),
    "petrol_e10": (1.93, 0.033, 15.0),
    "lpg": (2.53, 0.0, 13.5),
    "ng": (4.0, 0.0, 11.5),
    "e85": (2.74, 0.39, 15.0),
    "e75": (2.61, 0.329, 15.0),
}
_DATA = R83("5.3.7")
_ADJUSTERS = "Needed where the idle speed can be adjusted. R83, Annex 5, 2.5.2.5."
# Unconfirmed, as the text gives K1 no range. An FID counts carbon atoms, and a hydrocarbon has at least one.
_LEAST_K1 = 1
_K1 = "From the analyser's maker, such as 6 for hexane. Without the 10⁻⁴ from ppm to per cent. R83, 5.3.7.3."
PRINTED = {
    "co_pct": ("Type II, highest CO at normal idle", "% vol"),
    "normal_co_pct": ("Normal idle, CO", "% vol"),
    "normal_speed_rpm": ("Normal idle, engine speed", "min⁻¹"),
    "normal_oil_c": ("Normal idle, engine oil", "°C"),
    "high_co_pct": ("High idle, CO", "% vol"),
    "high_lambda": ("High idle, lambda", ""),
    "high_speed_rpm": ("High idle, engine speed", "min⁻¹"),
    "high_oil_c": ("High idle, engine oil", "°C"),
}


class Setting(Model):
    speed_rpm: Annotated[float, number("Engine speed", "min⁻¹", "R83, 5.3.7.2.", ge=100, le=10_000)]
    co_pct: Annotated[float, number("CO", "% vol", "As read. R83, Annex 5, 3.2.", ge=0, le=15)]
    co2_pct: Annotated[float, number("CO₂", "% vol", "As read. R83, Annex 5, 3.2.", ge=1, le=20)]


class NormalIdle(Setting):
    oil_c: Annotated[float, number("Engine oil", "°C", "R83, 5.3.7.4.", ge=0, le=200)]


class HighIdle(NormalIdle):
    o2_pct: Annotated[float, number("O₂", "% vol", "R83, 5.3.7.3.", ge=0, le=21)]
    hc_ppm: Annotated[float, number("HC", "ppm vol", "As read. R83, 5.3.7.3.", ge=0, le=50_000)]
    k1: Annotated[float, number("K1, from NDIR to FID", "", _K1, gt=0, le=20)]


class IdleReadings(Model):
    normal: Annotated[NormalIdle, Field(title="Normal idle, at the manufacturer's setting")]
    high: Annotated[HighIdle, Field(title="High idle")]
    other_settings: Annotated[
        list[Setting],
        Field(title="Other positions of the idle adjusters", description="R83, Annex 5, 2.5.2.", max_length=100),
    ] = []
    ambient_c: Annotated[float, bounded("Ambient temperature", "°C", R83Edition.type_2_ambient_c)] | None = None
    warmed_up: Annotated[bool, point("Engine warmed up to equilibrium", "Annex 5, 2.2")] | None = None
    out_of_gear: Annotated[bool, point("Gearbox in neutral or park", "Annex 5, 2.3 and 2.4")] | None = None
    probe_depth_mm: Annotated[float, bounded("Depth of the probe", "mm", R83Edition.type_2_probe_depth_mm)] | None = (
        None
    )


class IdleLimits(Model):
    declared_co_pct: Annotated[float, number("Stated maximum CO at idle", "% vol", "R83, 5.3.2.2.", gt=0, le=10)]
    lambda_min: (
        Annotated[float, number("Specified lambda, lowest", "", "Else 0.97. R83, 5.3.2.2.", ge=0.5, le=5)] | None
    ) = None
    lambda_max: (
        Annotated[float, number("Specified lambda, highest", "", "Else 1.03. R83, 5.3.2.2.", ge=0.5, le=5)] | None
    ) = None

    @model_validator(mode="after")
    def _a_range(self) -> Self:
        if (self.lambda_min is None) != (self.lambda_max is None):
            report([absent("lambda_min" if self.lambda_min is None else "lambda_max", message="Give both bounds.")])
        if (self.lambda_min or 0) > (self.lambda_max or 0):
            report([Problem(("lambda_max",), "Must be at least the lowest lambda.")])
        return self


class IdleInput(IdleLimits):
    fuel: Annotated[IdleFuel, choice("Fuel", {name: FUEL_LABELS[name] for name in _FUELS})]
    four_stroke: Annotated[bool, flag("Four-stroke engine", "Only its CO is corrected. R83, Annex 5, 3.3.")] = True
    idle_speed_rpm: Annotated[float, number("Recommended idle speed", "min⁻¹", _ADJUSTERS, ge=100, le=5000)] | None = (
        None
    )
    tests: Annotated[list[IdleReadings], Field(min_length=1, max_length=10)]

    @model_validator(mode="after")
    def _k1_is_a_plain_factor(self) -> Self:
        if made(R83_LAMBDA_K1):
            why = f"Must be at least {_LEAST_K1}. HC is entered in ppm, so give 6 for hexane, and not 0.0006."
            report(
                Problem(("tests", index, "high", "k1"), why)
                for index, test in enumerate(self.tests)
                if test.high.k1 < _LEAST_K1
            )
        return self

    @model_validator(mode="after")
    def _settings_within_reach(self) -> Self:
        speeds = {
            ("tests", index, "other_settings", row, "speed_rpm"): setting.speed_rpm
            for index, test in enumerate(self.tests)
            for row, setting in enumerate(test.other_settings)
        }
        if speeds and self.idle_speed_rpm is None:
            report(
                [
                    absent(
                        "idle_speed_rpm",
                        message="Other positions of the idle adjusters need the recommended idle speed.",
                    )
                ]
            )
        reach = in_force(R83Edition).idle_setting_below_and_above_rpm
        below, above = reach.value
        why = f"Must be from {below} below to {above} above the recommended idle speed ({reach.passage})."
        report(
            Problem(path, why)
            for path, speed in speeds.items()
            if not -below <= exact(speed) - exact(self.idle_speed_rpm or 0) <= above
        )
        return self


class IdleResult(Assessment):
    values: dict[str, float] | None = None


def calculate(data: IdleInput) -> IdleResult:
    log, edition = Log(), in_force(R83Edition)
    validity = [
        common.validity_of(
            count,
            [
                *common.answers(test).values(),
                within("High idle speed", test.high.speed_rpm, "min⁻¹", edition, edition.high_idle_rpm),
            ],
        )
        for count, test in enumerate(data.tests, 1)
    ]
    used = common.first_valid(validity)
    if used is None:
        return IdleResult(**common.repeat(validity))
    result = decide(log, data, _values(log_of_test(log, used), data, data.tests[used - 1]))
    return result.model_copy(update=common.with_validity(validity, used))


def decide(log: Log, terms: IdleLimits, values: Figures) -> IdleResult:
    """`values` has each quantity of `PRINTED`."""
    finals = {name: common.final(log, name, label, values[name], _DATA) for name, (label, _) in PRINTED.items()}
    stated = log.given("declared_co_pct", "Stated maximum CO", "% vol", terms.declared_co_pct, DECLARED)
    edition = in_force(R83Edition)
    idle, high, lambdas = edition.idle_co_limit_pct, edition.high_idle_co_limit_pct, edition.high_idle_lambda
    at_idle, at_high_idle, of_lambda = edition.clause(idle), edition.clause(high), edition.clause(lambdas)
    value, formula = min(stated, exact(idle.value)), f"min(D, {idle.value})"
    limit = log.step("limit", "CO limit at idle", "% vol", value, formula, at_idle, D=stated)
    high_limit = log.given("high_limit", "CO limit at high idle", "% vol", high.value, at_high_idle)
    source, (lowest, highest) = of_lambda if terms.lambda_min is None else DECLARED, lambdas.value
    least = log.given("lambda_min", "Lowest lambda", "", terms.lambda_min or lowest, source)
    most = log.given("lambda_max", "Highest lambda", "", terms.lambda_max or highest, source)
    criteria = [
        compare(log, "co_pct", finals["co_pct"], "≤", limit, "limit", at_idle, "CO at normal idle"),
        compare(log, "high_co_pct", finals["high_co_pct"], "≤", high_limit, "limit", at_high_idle, "CO at high idle"),
        compare(log, "lambda_min", finals["high_lambda"], "≥", least, "limit", of_lambda, "Lambda, lower bound"),
        compare(log, "lambda_max", finals["high_lambda"], "≤", most, "limit", of_lambda, "Lambda, upper bound"),
    ]
    stages = [Stage(title="Type II limits", clause=at_idle, criteria=criteria)]
    outcome, sentence = common.conclusion(common.unmet(stages))
    return IdleResult(
        outcome=outcome, tests_used=1, next_step=sentence, stages=stages, values=floats(finals), derivation=log.steps
    )


def _values(log: Log, data: IdleInput, test: IdleReadings) -> dict[str, Figure]:
    values: dict[str, Figure] = {}
    settings = []
    for key, idle in (("normal", test.normal), ("high", test.high)):
        own = log.within(key, f"{key} idle")
        read = measured(own, idle)
        values |= {f"{key}_{name}": read[name] for name in ("speed_rpm", "oil_c")}
        values[f"{key}_co_pct"] = _corrected(own, data, read)
        if key == "high":
            values["high_lambda"] = _lambda(own, data.fuel, read)
    for count, setting in enumerate(test.other_settings, 1):
        own = log.within(f"setting{count}", f"setting {count}")
        settings.append(_corrected(own, data, measured(own, setting)))
    terms = numbered("C", [values["normal_co_pct"], *settings])
    formula, clause = f"max({', '.join(terms)})", R83("Annex 5, 2.5.2.4")
    values["co_pct"] = log.step("co_pct", "Highest CO at idle", "% vol", max(terms.values()), formula, clause, **terms)
    return values


def _corrected(log: Log, data: IdleInput, read: Figures) -> Figure:
    co, co2, enough = read["co_pct"], read["co2_pct"], _FUELS[data.fuel][2]
    if not data.four_stroke:
        value, formula = exact(co), "CO; only a four-stroke engine is corrected"
    elif co + co2 >= exact(enough):
        value, formula = exact(co), f"CO; no correction, as CO + CO2 is at least {enough:g} %"
    else:
        value, formula = co * 15 / (co + co2), "CO × 15 / (CO + CO2)"
    return log.step("corrected", "CO, corrected", "% vol", value, formula, R83("Annex 5, 3.3 and 3.4"), CO=co, CO2=co2)


def _lambda(log: Log, fuel: str, read: Figures) -> Figure:
    clause = R83("5.3.7.3")
    h = log.given("hcv", "Hydrogen to carbon ratio", "", _FUELS[fuel][0], clause)
    o = log.given("ocv", "Oxygen to carbon ratio", "", _FUELS[fuel][1], clause)
    co, co2, o2, hc, k1 = (read[name] for name in ("co_pct", "co2_pct", "o2_pct", "hc_ppm", "k1"))
    supplied = co2 + co / 2 + o2 + (h / 4 * exact(3.5) / (exact(3.5) + co / co2) - o / 2) * (co2 + co)
    needed = (1 + h / 4 - o / 2) * (co2 + co + k1 * hc / 10**4)
    formula = (
        "(CO2 + CO / 2 + O2 + (Hcv / 4 × 3.5 / (3.5 + CO / CO2) − Ocv / 2) × (CO2 + CO))"
        " / ((1 + Hcv / 4 − Ocv / 2) × (CO2 + CO + K1 × HC × 10⁻⁴))"
    )
    inputs = {"CO2": co2, "CO": co, "O2": o2, "HC": hc, "K1": k1, "Hcv": h, "Ocv": o}
    return log.step("lambda", "Lambda", "", supplied / needed, formula, clause, **inputs)
