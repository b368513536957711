"""LPG and natural gas (Annex 12): a parent's ratios r, their use on a member, and the gas share of the energy."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc.derivation import MEASURED, Derived, Figure, Figures, Log, floats
from calc.exact import exact
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.quantities import Co, Nmhc, Nox, Thc, label_of
from calc.r101.consumption import fuel_used
from calc.r101.fuels import CONSUMPTION
from calc.schema import Model, Problem, choice, number, refuse, report
from calc.texts import R83
from calc.verdict import Stage, compare, log_of_test

GAS_LABELS = {"a": "LPG, fuel A", "b": "LPG, fuel B", "g20": "Natural gas G20", "g25": "Natural gas G25"}
ReferenceGas = Annotated[Literal["a", "b", "g20", "g25"], choice("Reference gas", GAS_LABELS, "R83, Annex 10a.")]
REFERENCE_GASES = {"lpg": ("a", "b"), "ng": ("g20", "g25")}
FOR_ENERGY_RATIO = ("distance_km", "co2_g_km", "co_mg_km", "thc_mg_km")


class Ratios(Model):
    co_mg_km: Annotated[float, number("r for CO", ge=1e-4, le=1e4)]
    thc_mg_km: Annotated[float, number("r for THC", ge=1e-4, le=1e4)]
    nmhc_mg_km: Annotated[float, number("r for NMHC", ge=1e-4, le=1e4)]
    nox_mg_km: Annotated[float, number("r for NOx", ge=1e-4, le=1e4)]


class GasResults(Model):
    co_mg_km: Co
    thc_mg_km: Thc
    nmhc_mg_km: Nmhc
    nox_mg_km: Nox


class RatioInput(Model):
    first: Annotated[list[GasResults], Field(title="Tests on fuel A or G20", min_length=1, max_length=10)]
    second: Annotated[list[GasResults], Field(title="Tests on fuel B or G25", min_length=1, max_length=10)]

    @model_validator(mode="after")
    def _not_all_zero(self) -> Self:
        report(
            Problem(
                (key, 0, name), "The mean is zero, so there is no ratio. Test members on both gases (Annex 12, 3.2.4)."
            )
            for key, tests in self
            for name in GasResults.model_fields
            if sum(getattr(test, name) for test in tests) < 1e-9
        )
        return self


class RatioResult(Derived):
    ratios: dict[str, float]


def calculate(data: RatioInput) -> RatioResult:
    log, clause, means = Log(), R83("Annex 12, 3.1.4 and 3.2.6"), []
    for key, title, tests in (("first", "Fuel A or G20", data.first), ("second", "Fuel B or G25", data.second)):
        own = log.within(key, title)
        each = [log_of_test(own, n).quantities(test.given(), MEASURED) for n, test in enumerate(tests, 1)]
        means.append({x: own.mean(x, f"{label_of(x)}, mean", [test[x] for test in each], clause) for x in each[0]})
    first, second = means
    ratios = {
        name: log.step(
            f"final.{name}", f"r for {label_of(name)}", "", b / first[name], "B / A", clause, B=b, A=first[name]
        )
        for name, b in second.items()
    }
    return RatioResult(ratios=floats(ratios), derivation=log.steps)


def on_the_worse_gas(log: Log, name: str, result: Figure, ratio: Figure, tested_on: str) -> Figure:
    """A member's result. It is never below the measured one, so that judging it judges both (3.2.5)."""
    on_first = tested_on in ("a", "g20")
    value = max(result, result * ratio if on_first else result / ratio)
    formula, clause = ("max(M, M × r)", "3.2.2") if on_first else ("max(M, M / r)", "3.2.3")
    return log.step(name, label_of(name), result.unit, value, formula, R83(f"Annex 12, {clause}"), M=result, r=ratio)


def energy_ratio(log: Log, fuel: str, gas: str | None, mass_kg: float, x: Figures, hc_ratio: float | None) -> Stage:
    """Gas must give more than a stated share of the energy."""
    above = in_force(R83Edition).gas_energy_above_pct
    log, clause = log.within("gas", "gas"), R83(f"{above.passage} and Appendix {1 if fuel == 'lpg' else 2}")
    mass, distance = log.given("mass_kg", "Gas consumed", "kg", mass_kg, MEASURED), x["distance_km"]
    used = fuel_used(log, fuel, x, hc_ratio)
    if used <= 0:
        refuse("tests", message="A test without carbon in its exhaust has no gas energy ratio.")
    factor, density = 0.78 if gas == "g25" else 1, CONSUMPTION[fuel].fixed_density or 1
    value = mass * exact(factor) * 10_000 / (used * distance * exact(density))
    formula = f"M × {factor} × 10000 / (FC × dist × {density})"
    share = log.step("energy_pct", "Gas energy ratio", "%", value, formula, clause, M=mass, FC=used, dist=distance)
    least = log.given("least_pct", "Gas energy ratio to exceed", "%", above.value, clause)
    criterion = compare(log, "energy_pct", share, "≥", least, f"more than {above.value} %", clause, "Gas energy ratio")
    return Stage(
        title="Gas energy ratio", clause=clause, criteria=[criterion.model_copy(update={"met": share > least})]
    )


def too_little(edition: R83Edition) -> str:
    """Why a test that misses its gas energy ratio fails."""
    return f"gas did not give more than {edition.gas_energy_above_pct.value} % of the energy"
