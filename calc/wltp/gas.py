"""LPG and natural gas: the ratio r of Annex 6, 1.1.2, and the gas energy ratio of its Appendix 3."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc.derivation import MEASURED, RULE_SET, Derived, Figure, Figures, Log, floats
from calc.exact import exact, plain, recovered
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.quantities import Emission, Pollutants, label_of
from calc.schema import Model, Problem, absent, choice, flag, number, refuse, report
from calc.texts import GTR15_ANNEX_6
from calc.verdict import named
from calc.wltp.annexes import annex

GAS_LABELS = {"a": "LPG, fuel A", "b": "LPG, fuel B", "g20": "G20", "g25": "G25", "j": "J-Gas"}
ReferenceGas = Annotated[
    Literal["a", "b", "g20", "g25", "j"], choice("Reference gas", GAS_LABELS, "Annex 6, 1.1.2.1.4.")
]
# r is the result on the second over that on the first. J-Gas is a natural gas that has no second, and so no r.
REFERENCE_GASES = {"lpg": ("a", "b"), "ng": ("g20", "g25")}
PetrolInGasMode = Annotated[
    bool, flag("Petrol is used in gas mode", "The gas is then weighed in each test (Annex 6, 1.1.2.2.7).")
]
LEAST_ENERGY_PCT = WltpEdition.gas_energy_above_pct.value
_Ratio = Annotated[float, number("r", "", "Fuel B over fuel A, or G25 over G20 (Annex 6, 1.1.2.1.4).", gt=0, le=1e6)]
_Results = Annotated[list[dict[str, Emission]], Field(min_length=1, max_length=10)]


class Ratios(Model):
    co_mg_km: Annotated[_Ratio, Field(title="r of CO")] | None = None
    thc_mg_km: Annotated[_Ratio, Field(title="r of THC")] | None = None
    nmhc_mg_km: Annotated[_Ratio, Field(title="r of NMHC")] | None = None
    nox_mg_km: Annotated[_Ratio, Field(title="r of NOx")] | None = None
    thc_nox_mg_km: Annotated[_Ratio, Field(title="r of THC + NOx")] | None = None
    pm_mg_km: Annotated[_Ratio, Field(title="r of PM")] | None = None
    pn_per_km: Annotated[_Ratio, Field(title="r of PN")] | None = None


class ParentInput(Model):
    fuel: Literal["lpg", "ng"]
    limits: Pollutants
    first: Annotated[_Results, Field(description="The pollutants of step 5 of each test on fuel A or G20.")]
    second: Annotated[_Results, Field(description="The same on fuel B or G25.")]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        limits = self.limits.given()
        problems = [] if limits else [absent("limits", message="Give the limit of at least one pollutant.")]
        for key in ("first", "second"):
            for index, test in enumerate(getattr(self, key)):
                problems += [absent(key, index, name) for name in limits if name not in test]
                problems += [Problem((key, index), f"{name!r} has no limit.") for name in test if name not in limits]
        report(problems)
        return self


class ParentResult(Derived):
    conforms: bool
    reasons: list[str]
    ratios: Ratios


def calculate(data: ParentInput) -> ParentResult:
    return determine(Log(), data)


def determine(log: Log, data: ParentInput) -> ParentResult:
    reasons, means = [], []
    limits = log.within("limit", "Limit").quantities(data.limits.given(), RULE_SET)
    for key, gas in zip(("first", "second"), REFERENCE_GASES[data.fuel], strict=True):
        own, tests = log.within(gas, GAS_LABELS[gas]), []
        for count, test in enumerate(getattr(data, key), 1):
            inner = own.within(f"test{count}", f"test {count}")
            tests.append(
                {name: inner.quantity(name, recovered(test[name]), "Result of the parent vehicle") for name in limits}
            )
            if above := [name for name, limit in limits.items() if tests[-1][name] > limit]:
                reasons.append(
                    f"Test {count} on {GAS_LABELS[gas]} is above the limit for {named(above)} "
                    f"({annex(6, '1.1.2.1.3')})."
                )
        clause = GTR15_ANNEX_6("1.1.2.2.6")
        means.append(
            {name: own.mean(name, f"{label_of(name)}, mean", [t[name] for t in tests], clause) for name in limits}
        )
        for name, mean in means[-1].items():
            if mean <= 0:
                refuse(key, message=f"The mean {label_of(name)} is not above 0, so there is no ratio r.")
    final, clause, ratios = log.within("final", "Ratio r"), GTR15_ANNEX_6("1.1.2.1.4"), {}
    for name in limits:
        a, b = means[0][name], means[1][name]
        if not 1e-6 <= b / a <= 1e6:
            refuse("second", message=f"{label_of(name)} differs a million times between the fuels. Check its unit.")
        ratios[name] = final.step(name, label_of(name), "", b / a, "B / A", clause, B=b, A=a)
    return ParentResult(conforms=not reasons, reasons=reasons, ratios=Ratios(**floats(ratios)), derivation=log.steps)


def scaled(root: Log, log: Log, ratios: Ratios, gas: str | None, results: Figures) -> Figures:
    """A family member's results. Both the measured and the calculated one must comply, so the higher is judged."""
    log, found = log.within("r", "with r"), dict(results)
    for name, ratio in ratios.given().items():
        if name not in results:
            continue
        r, x = (
            root.given(f"r.{name}", f"{label_of(name)}, ratio r", "", recovered(ratio), "Result of the parent vehicle"),
            results[name],
        )
        if gas in ("a", "g20"):
            value, formula, clause = x * max(r, exact(1)), "max(M, M × max(r, 1))", "1.1.2.2.2 and 1.1.2.2.5"
        else:
            value, formula, clause = x / min(r, exact(1)), "max(M, M / min(r, 1))", "1.1.2.2.3 and 1.1.2.2.5"
        found[name] = log.step(name, label_of(name), x.unit, max(x, value), formula, GTR15_ANNEX_6(clause), M=x, r=r)
    return found


def energy_ratio(log: Log, mass_kg: float, gas: str | None, fc: Figure, distance: Figure, density: Figure) -> Figure:
    mass, cf = log.given("gas_mass_kg", "Gas consumed", "kg", mass_kg, MEASURED), 0.78 if gas == "g25" else 1
    value, formula = mass * exact(cf) * 10**4 / (fc * distance * density), f"M × {cf} × 10⁴ / (FC × d × ρ)"
    inputs = {"M": mass, "FC": fc, "d": distance, "ρ": density}
    return log.step("gas_energy_pct", "Gas energy ratio", "%", value, formula, GTR15_ANNEX_6("Appendix 3, 2"), **inputs)


def not_counted(count: int) -> str:
    least = plain(in_force(WltpEdition).gas_energy_above_pct.value)
    return f"Test {count} does not count: its gas energy ratio is not above {least} % ({annex(6, '1.1.2.2.7')})."
