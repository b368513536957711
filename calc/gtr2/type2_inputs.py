"""The terms and the readings of test type II (Annex 2)."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from calc.conditions import temperature
from calc.fuels import IGNITION_LABELS, Ignition
from calc.schema import Model, Problem, absent, choice, flag, number, report

_WARM_UPS = {
    "type_1": "As at the end of a type I test",
    "iso_17479": "By ISO 17479",
    "oil": "Until the oil was warm",
    "driving": "By driving",
}


def _several(title: str, unit: str, hint: str, least: int = 1) -> Any:
    words = f"{hint} With semicolons between."
    return Field(title=title, description=words, json_schema_extra={"x-unit": unit}, min_length=least, max_length=20)


def _rpm(title: str, hint: str | None = None) -> Any:
    return number(title, "min⁻¹", hint, ge=100, le=30_000)


Share = Annotated[float, number("Share", "% vol", ge=0, le=25)]


class Type2Limits(Model):
    """The text leaves them to the Contracting Party (6.1 and 8.1)."""

    idle_co_pct: Annotated[float, number("CO at idle", "% vol", gt=0, le=15)] | None = None
    idle_hc_ppm: Annotated[float, number("HC at idle", "ppm", gt=0, le=1e5)] | None = None
    high_idle_co_pct: Annotated[float, number("CO at high idle", "% vol", gt=0, le=15)] | None = None
    high_idle_hc_ppm: Annotated[float, number("HC at high idle", "ppm", gt=0, le=1e5)] | None = None
    high_idle_o2_pct: Annotated[float, number("O₂ at high idle", "% vol", gt=0, le=25)] | None = None
    lambda_min: Annotated[float, number("Lambda, lowest", ge=0.5, le=2)] | None = None
    lambda_max: Annotated[float, number("Lambda, highest", ge=0.5, le=2)] | None = None
    opacity_per_m: Annotated[float, number("Opacity", "m⁻¹", gt=0, le=20)] | None = None

    @model_validator(mode="after")
    def _ascending(self) -> Self:
        if self.lambda_min and self.lambda_max and self.lambda_min > self.lambda_max:
            report([Problem(("lambda_max",), "Must be at least the lowest lambda.")])
        return self


MeasuresLambda = Annotated[
    bool,
    flag(
        "O₂ or lambda is measured",
        "Yes for a closed-loop fuel system, unless it has mechanical secondary air or runs on a mix of fuel and oil "
        "(Annex 2, 4.3.1).",
    ),
]
NormalOil = Annotated[
    float, temperature("Normal oil temperature", "Of a diesel engine, if below 70 °C (Annex 2, 7.2.1).")
]


class IdleSpeeds(Model):
    idle_speed_rpm: Annotated[
        float, _rpm("Recommended idling speed", "It may be set 100 min⁻¹ lower or 250 min⁻¹ higher (Annex 2, 4.1).")
    ]
    lowest_idle_rpm: (
        Annotated[float, _rpm("Lowest idling speed that the engine reaches", "Annex 2, 4.1.1 (a).")] | None
    ) = None
    highest_idle_rpm: Annotated[float, _rpm("Highest speed by the idling controls", "Annex 2, 4.1.2 (a).")] | None = (
        None
    )
    clutch_cut_in_rpm: Annotated[float, _rpm("Cut-in speed of an automatic clutch", "Annex 2, 4.1.2 (c).")] | None = (
        None
    )


class IdlingEngine(IdleSpeeds):
    two_stroke: Annotated[bool, flag("Two-stroke engine", "It sets the correction of CO (Annex 2, 5.2).")]
    measures_lambda: MeasuresLambda


class Idling(Model):
    engine_speed_rpm: Annotated[float, _rpm("Engine speed")]
    engine_c: Annotated[
        float,
        number(
            "Engine temperature",
            "°C",
            "Of the oil, the coolant or the spark plug seat (Annex 2, 4.3 (f)).",
            ge=-40,
            le=400,
        ),
    ]
    co_pct: Annotated[
        list[Share], _several("CO", "% vol", "One value for each outlet measured, not corrected (Annex 2, 3.7).")
    ]
    co2_pct: Annotated[list[Share], _several("CO₂", "% vol", "One value for each outlet measured.")]
    hc_ppm: Annotated[float, number("HC", "ppm", ge=0, le=1e5)]

    @model_validator(mode="after")
    def _of_exhaust(self) -> Self:
        if len(self.co_pct) != len(self.co2_pct):
            report([Problem(("co2_pct",), "Needs as many values as CO.")])
        if 0 in self.co2_pct:
            report([Problem(("co2_pct",), "Must be more than 0: a running engine emits CO₂.")])
        return self


class HighIdling(Idling):
    o2_pct: Annotated[float, number("O₂", "% vol", ge=0, le=25)] | None = None
    lambda_value: Annotated[float, number("Lambda", ge=0.1, le=10)] | None = None


class FreeAcceleration(Model):
    purged: Annotated[
        bool, flag("Exhaust purged", "By three free accelerations or an equivalent method (Annex 2, 7.2.2).")
    ]
    opacity_per_m: Annotated[
        list[Annotated[float, number("Opacity", ge=0, le=50)]],
        _several("Opacity", "m⁻¹", "Each cycle in order, without any that is ignored as an outlier (Annex 2, 8.1).", 3),
    ]
    shortest_pause_s: Annotated[float, number("Shortest pause between cycles", "s", "Annex 2, 7.3.4.", ge=0, le=3600)]
    longest_pause_s: Annotated[float, number("Longest pause between cycles", "s", "Annex 2, 7.3.4.", ge=0, le=3600)]

    @model_validator(mode="after")
    def _ascending(self) -> Self:
        if self.longest_pause_s < self.shortest_pause_s:
            report([Problem(("longest_pause_s",), "Must be at least the shortest pause.")])
        return self


class Type2Readings(Model):
    """What the laboratory measured in one test."""

    ambient_c: Annotated[float, temperature("Ambient temperature", "Annex 2, 3.3.")]
    warm_up: Annotated[Literal["type_1", "iso_17479", "oil", "driving"], choice("Warm-up", _WARM_UPS, "Annex 2, 3.6.")]
    oil_c: (
        Annotated[float, temperature("Oil after the warm-up", "If that ended the warm-up (Annex 2, 3.6 (c)).")] | None
    ) = None
    driving_s: (
        Annotated[
            float, number("Time driven to warm up", "s", "If it was by driving (Annex 2, 3.6 (d)).", ge=0, le=1e5)
        ]
        | None
    ) = None
    idle: Annotated[Idling | None, Field(title="Normal idle")] = None
    high_idle: Annotated[HighIdling | None, Field(title="High idle")] = None
    free_acceleration: Annotated[FreeAcceleration | None, Field(title="Free acceleration")] = None

    @model_validator(mode="after")
    def _warm_up_is_shown(self) -> Self:
        name = {"oil": "oil_c", "driving": "driving_s"}.get(self.warm_up)
        if name and getattr(self, name) is None:
            report([absent(name)])
        return self


class Type2Terms(Model):
    ignition: Annotated[Ignition, choice("Ignition", IGNITION_LABELS)]
    limits: Annotated[Type2Limits, Field(title="Limits of the Contracting Party")]
    engine: Annotated[IdlingEngine | None, Field(title="Positive ignition engine")] = None
    normal_oil_c: NormalOil | None = None

    def problems(self, test: Type2Readings) -> list[Problem]:
        """What a test lacks for these terms, or has too much."""
        limits, measures_lambda = self.limits, bool(self.engine and self.engine.measures_lambda)
        by_lambda, by_oxygen = bool(limits.lambda_min or limits.lambda_max), bool(limits.high_idle_o2_pct)
        if self.ignition == "compression":
            needed, foreign = ["free_acceleration"], ["idle", "high_idle"]
        else:
            high = limits.high_idle_co_pct or limits.high_idle_hc_ppm or (measures_lambda and (by_lambda or by_oxygen))
            needed, foreign = ["idle", "high_idle"] if high else ["idle"], ["free_acceleration"]
        found = [absent(name) for name in needed if getattr(test, name) is None]
        found += [Problem((name,), "Does not suit the kind of ignition.") for name in foreign if getattr(test, name)]
        if measures_lambda and test.high_idle:
            limited = {"lambda_value": by_lambda, "o2_pct": by_oxygen}
            accepted = [name for name, has_limit in limited.items() if has_limit] or list(limited)
            if all(getattr(test.high_idle, name) is None for name in accepted):
                found.append(absent("high_idle", accepted[0]))
        return found


class Type2Input(Type2Terms):
    tests: Annotated[list[Type2Readings], Field(min_length=1, max_length=10)]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        limits = self.limits
        if self.ignition == "compression" and limits.opacity_per_m is None:
            report([absent("limits", "opacity_per_m")])
        if self.ignition == "positive":
            if self.engine is None:
                report([absent("engine")])
            if not (limits.idle_co_pct or limits.idle_hc_ppm or limits.high_idle_co_pct or limits.high_idle_hc_ppm):
                report([absent("limits", "idle_co_pct", message="Give at least one limit for CO or HC.")])
        report(problem.under("tests", n) for n, test in enumerate(self.tests) for problem in self.problems(test))
        return self
