"""How often a family's production is verified with the Type 1 test (R154, 8.1.4)."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from calc.derivation import DECLARED, Derived, Log
from calc.exact import round_to
from calc.schema import Model, absent, choice, number, report
from calc.texts import R154

_LEVELS = {"1A": "Level 1A (four phases)", "1B": "Level 1B (three phases)"}
Level = Annotated[Literal["1A", "1B"], choice("Level", _LEVELS)]
MonthlyVolume = Annotated[
    int, number("Highest production in a month", "", "Levels 1B and 2 (8.1.4.3).", ge=0, le=10**8)
]


class FrequencyInput(Model):
    level: Annotated[Literal["1A", "1B", "02"], choice("Level", {**_LEVELS, "02": "Level 2 (both)"})]
    vehicles_per_year: Annotated[
        int, number("Planned production in 12 months", "", "Of the CoP family (8.1.4.2).", ge=1, le=10**8)
    ]
    vehicles_per_month: MonthlyVolume | None = None

    @model_validator(mode="after")
    def _monthly(self) -> Self:
        if self.level != "1A" and self.vehicles_per_month is None and self.vehicles_per_year > 5000:
            report([absent("vehicles_per_month")])
        return self


class FrequencyResult(Derived):
    verifications_per_year: int
    longest_interval_months: int


def calculate(data: FrequencyInput) -> FrequencyResult:
    log, clause = Log(), R154("8.1.4")
    year = log.given("year", "Production in 12 months", "", data.vehicles_per_year, DECLARED)
    count, formula = round_to(year / 5000, 0) if year > 7500 else 1, "V / 5000, rounded, if V > 7500; else 1"
    by_volume = log.step("by_volume", "Verifications by volume", "", count, formula, clause, V=year)
    volume, threshold, months = year, 17_500, 3
    if data.level != "1A":
        threshold, months = 5000, 1
        if data.vehicles_per_month is not None:
            volume = log.given("month", "Highest production in a month", "", data.vehicles_per_month, DECLARED)
    formula, months = f"{months} if V > {threshold}, else 12", months if volume > threshold else 12
    interval = log.step("interval", "Longest interval", "months", months, formula, clause, V=volume)
    count = max(by_volume, 12 / interval)
    log.step(
        "verifications", "Verifications in 12 months", "", count, "max(n, 12 / T)", clause, n=by_volume, T=interval
    )
    return FrequencyResult(verifications_per_year=int(count), longest_interval_months=months, derivation=log.steps)
