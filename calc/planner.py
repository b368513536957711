"""What a declared value is likely to cost in tests, and the approval value that it is likely to give."""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from calc.derivation import DECLARED, RULE_SET, Derived, Log
from calc.exact import exact
from calc.four_percent import RULES
from calc.law import applied, in_force
from calc.law.gtr2_amendment_4 import Gtr2Edition
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.quantities import QUANTITIES, Declarable, Pollutants
from calc.schema import Model, Problem, absent, choice, flag, number, report
from calc.texts import GTR15_ANNEX_6
from calc.wltp.number_of_tests import HIGHER_IS_BETTER, Dco2

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_REACH = 8
_NOTES = [
    "Results are normally distributed around the expected one, independently from test to test and of each other.",
    "The expected result is taken as known, with all corrections in it. Doubt about it makes the chances less certain.",
    "No test is void, nothing is re-declared, and any other declared quantity meets its criterion.",
    "Results are judged unrounded, and the rounding of a mean that becomes the approval value is left out.",
    "The expected approval value holds for a vehicle that is not rejected. This is a forecast, not a verdict.",
]


class PlannerInput(Model):
    rule: Annotated[
        Literal["table_a6_2", "four_percent"],
        choice("Rule", {"table_a6_2": "Table A6/2", "four_percent": "The 4 % rule"}),
    ]
    quantity: Annotated[
        str, choice("Declared quantity", {x: ", ".join(QUANTITIES[x]) for x in Declarable.model_fields})
    ] = "co2_g_km"
    expected: Annotated[float, number("Expected result", ge=0.01, le=1e4)]
    repeatability: Annotated[
        float, number("Repeatability", "", "One test's standard deviation, in that unit.", ge=1e-6, le=1e3)
    ]
    declared_from: Annotated[float, number("Lowest declared value", gt=0, le=1e4)]
    declared_to: Annotated[float, number("Highest declared value", gt=0, le=1e4)]
    declared_step: Annotated[float, number("Step", ge=0.001, le=1e4)]
    dco2: Annotated[Dco2, Field(title="Acceptance values of Table A6/2")] | None = None
    several_cycles: Annotated[bool, flag("A charge-depleting test of two or more cycles", "Annex 6, 1.2.3.8.2.")] = (
        False
    )
    limits: Annotated[Pollutants, Field(title="Limits, under Table A6/2")] = Pollutants()
    expected_emissions: Annotated[Pollutants, Field(title="Expected emissions")] = Pollutants()
    emission_repeatability: Annotated[Pollutants, Field(title="Their standard deviations")] = Pollutants()

    @model_validator(mode="after")
    def _complete(self) -> Self:
        table, limits = self.rule == "table_a6_2", self.limits.given()
        wrong = {
            ("quantity", "This rule does not judge it."): self.quantity not in Declarable.model_fields
            or (not table and self.quantity in HIGHER_IS_BETTER),
            ("declared_to", "Must not be below the lowest declared value."): self.declared_to < self.declared_from,
            ("declared_step", "Gives more than 201 declared values."): self.steps > 200,
            ("limits", "The 4 % rule does not judge pollutants."): not table and bool(limits),
        }
        problems = [Problem((name,), why) for (name, why), found in wrong.items() if found]
        problems += [absent("dco2")] * (table and self.quantity == "co2_g_km" and self.dco2 is None)
        for key in ("expected_emissions", "emission_repeatability"):
            given = getattr(self, key).given()
            problems += [absent(key, name) for name in limits if name not in given]
            problems += [absent("limits", name) for name in given if name not in limits]
        report(problems)
        return self

    @property
    def steps(self) -> int:
        return int((exact(self.declared_to) - exact(self.declared_from)) / exact(self.declared_step))


class Plan(Model):
    """The four chances add up to 1."""

    declared: float
    one_test: float
    two_tests: float
    three_tests: float
    rejected: float
    approval_value: float | None = None


class PlannerResult(Derived):
    plans: list[Plan]
    notes: list[str]


def _below(z: float) -> float:
    return math.erfc(-z / math.sqrt(2)) / 2


def _within(data: PlannerInput, share: float) -> float:
    """The chance that one test keeps this share of every limit."""
    chance, expected, spread = 1.0, data.expected_emissions.given(), data.emission_repeatability.given()
    for name, limit in data.limits.given().items():
        margin = exact(share) * exact(limit) - exact(expected[name])
        chance *= _below(float(margin) / spread[name]) if spread[name] else margin >= 0
    return chance


def _forecast(bounds: list[float], declared: float, first: float, kept: float, *, always_mean: bool) -> list[float]:
    """The chances of one, two and three tests, and the approval value's part that lies beyond the declared one.

    All is in standard deviations from the expected result, with lower results the better ones. The integral runs over
    the mean of two tests; given that, both the first result and the mean of three are normal.
    """
    half, chances, beyond = math.sqrt(0.5), [first * _below(bounds[0]), 0.0, 0.0], 0.0
    cut = min(max(bounds[1], -_REACH * half), _REACH * half)
    for index, (start, end) in enumerate(((-_REACH * half, cut), (cut, _REACH * half)), 1):
        for node, weight in zip(_NODES.tolist(), _WEIGHTS.tolist(), strict=True):
            mean = (start + end + node * (end - start)) / 2
            mass = weight * (end - start) / 2 * math.exp(-(mean**2)) / math.sqrt(math.pi)
            mass *= (kept - first * _below((bounds[0] - mean) / half)) * kept**index
            chances[index] += mass
            if index == 2:
                centre = 2 * mean / 3
                z = 3 * (centre - bounds[2])
                tail = (centre - declared) * _below(z) + math.exp(-z * z / 2) / (3 * math.sqrt(2 * math.pi))
                beyond += mass * (centre - declared if always_mean else tail)
    return [*chances, beyond]


def calculate(data: PlannerInput) -> PlannerResult:
    log, table, unit = Log(), data.rule == "table_a6_2", QUANTITIES[data.quantity].unit
    rule = RULES["gtr2" if isinstance(applied(), Gtr2Edition) else "r101"]
    clause, sign = GTR15_ANNEX_6("Table A6/2") if table else rule.clause, -1 if data.quantity in HIGHER_IS_BETTER else 1
    law = in_force(WltpEdition)
    shares = (
        (data.dco2 if data.dco2 and data.quantity == "co2_g_km" else law.declared_shares.value)
        if table
        else [float(rule.factor)] * 3
    )
    factors = [
        log.given(
            f"share{row}",
            f"Share of the declared value, row {row}",
            "",
            max(x, law.least_depleting_dco2.value) if data.several_cycles else x,
            RULE_SET,
        )
        for row, x in enumerate(shares, 1)
    ]
    mu = log.given("expected", "Expected result", unit, data.expected, DECLARED)
    sigma = log.given("repeatability", "Repeatability", unit, data.repeatability, DECLARED)
    of_limit = law.depleting_limit_shares if data.several_cycles else law.limit_shares
    chances = (_within(data, of_limit.value[0]), _within(data, 1))
    first, kept = (
        log.given(key, f"Chance that the pollutants keep {what}", "", x, "Forecast from the expected emissions")
        for key, what, x in zip(("first", "kept"), ("row 1", "their limits"), chances, strict=True)
    )
    plans = []
    for index in range(data.steps + 1):
        own = log.within(f"plan{index + 1}", f"Plan {index + 1}")
        value = own.given(
            "declared", "declared value", unit, exact(data.declared_from) + index * exact(data.declared_step), DECLARED
        )
        *bounds, declared = (float(sign * (value * f - mu) / sigma) for f in (*factors, exact(1)))
        one, two, three, beyond = _forecast(bounds, declared, *chances, always_mean=not table)
        found = {"one_test": one, "two_tests": two, "three_tests": three, "rejected": 1 - one - two - three}
        found = {name: abs(round(x, 6)) for name, x in found.items()}
        if one + two + three > 1e-9:
            found["approval_value"] = round(float(value) + sign * data.repeatability * beyond / (one + two + three), 6)
        inputs = {
            "V": value,
            "μ": mu,
            "σ": sigma,
            "a": first,
            "b": kept,
            **{f"f{n}": f for n, f in enumerate(factors, 1)},
        }
        for name, x in found.items():
            words, scale = ("expected approval value", unit) if name == "approval_value" else (f"chance: {name}", "")
            own.step(
                name,
                words.replace("_", " "),
                scale,
                x,
                "the rule, integrated over results from N(μ, σ²)",
                clause,
                **inputs,
            )
        plans.append(Plan(declared=float(value), **found))
    notes = _NOTES + ["Pollutants are left out, although they can call for more tests."] * (not data.limits.given())
    return PlannerResult(plans=plans, notes=notes, derivation=log.steps)
