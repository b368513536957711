"""The record of how the dynamometer was set: Annex 4a, 6.2.1."""

from typing import Annotated

from calc.derivation import MEASURED, Derived, Log
from calc.schema import Model, number
from calc.texts import R83

_POWER = "Against a coast-down, include the vehicle's running losses on the rollers. R83, Annex 4a, 6.2.1."


class SettingInput(Model):
    inertia_kg: Annotated[float, number("Inertia that was set", "kg", "R83, Annex 4a, 6.2.1.", ge=100, le=10_000)]
    power_kw: Annotated[float, number("Power absorbed at 80 km/h", "kW", _POWER, ge=0.5, le=100)]


class SettingResult(Derived):
    inertia_kg: float
    power_kw: float
    force_n: float


def calculate(data: SettingInput) -> SettingResult:
    log = Log()
    log.given("inertia_kg", "Inertia that was set", "kg", data.inertia_kg, MEASURED)
    power = log.given("power_kw", "Power absorbed at 80 km/h", "kW", data.power_kw, MEASURED)
    clause = R83("Annex 4a, 6.2.1")
    force = log.step("force_n", "Load at 80 km/h", "N", power * 3600 / 80, "P × 3600 / 80", clause, P=power)
    return SettingResult(inertia_kg=data.inertia_kg, power_kw=data.power_kw, force_n=float(force), derivation=log.steps)
