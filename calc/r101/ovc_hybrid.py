"""A hybrid that is chargeable from outside: conditions A and B, and their weighted values (Annex 8, 3 and 4)."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from calc.derivation import MEASURED, Figure, Figures, Log, floats
from calc.quantities import QUANTITIES, label_of
from calc.r83.hybrid_readings import CONDITIONS, E1, E2, E3, RANGES, OvcReadings, OvcSetup, cycle_log, weighted
from calc.r83.readings import R83Readings, by_distance, summed
from calc.r101.consumption import CARBON, LpgRatio, R101Fuel, fc_name, fuel_used, lacks_density
from calc.r101.decision import R101Result, R101Terms, decide
from calc.sampler import measured
from calc.schema import Model, Problem, absent, number, report
from calc.texts import R101
from calc.verdict import log_of_test

_ENERGIES = ("e1_wh", "e2_wh", "e3_wh")
_TOTALS = ("range_km", "condition_a", "condition_b")


class Totals(Model):
    distance_km: Annotated[float, number("Distance", "km", ge=0.1, le=5000)]
    co2_g: Annotated[float, number("CO₂", "g", ge=0, le=1e6)]
    fuel_l: Annotated[float, number("Fuel", "l", "In m³ for natural gas.", ge=0, le=1000)]


class TotalsA(Totals):
    e1_wh: E1


class TotalsB(Totals):
    e2_wh: E2
    e3_wh: E3


class OvcInput(OvcSetup, R101Terms):
    """Either `tests`, as entered for R83, or the totals of one test. Only totals may go without declared values."""

    fuel: R101Fuel | None = None
    lpg_hc_ratio: LpgRatio | None = None
    tests: Annotated[list[OvcReadings], Field(max_length=10)] = []
    range_km: (
        Annotated[float, number("Range", "km", "Electric, or OVC with repeated cycles.", ge=0, le=5000)] | None
    ) = None
    condition_a: Annotated[TotalsA | None, Field(title="Totals of condition A")] = None
    condition_b: Annotated[TotalsB | None, Field(title="Totals of condition B")] = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        given = [name for name in _TOTALS if getattr(self, name) is not None]
        names = ["co2_g_km", fc_name(self.fuel), "ec_wh_km", self.range_name]
        if self.tests:
            report(Problem((name,), "Give tests or totals, not both.") for name in given)
            report([] if self.fuel else [absent("fuel")])
            names += [name for name in RANGES if all(getattr(test, name) is not None for test in self.tests)]
            lacking = [
                absent("tests", n, x) for n, t in enumerate(self.tests) for x in _ENERGIES if getattr(t, x) is None
            ]
            lacking += [
                problem.under("tests", n)
                for n, test in enumerate(self.tests)
                for _, cycle in (test.b, *(() if self.pure_electric else test.a))
                for problem in lacks_density(self.fuel or "", cycle.fuel_density_kg_l)
            ]
            report(dict.fromkeys(self.problems(self.tests, self._lacking) + lacking))
        else:
            report([absent(name) for name in _TOTALS if name not in given] if given else [absent("tests")])
            if self.pure_electric and self.condition_a and (self.condition_a.co2_g or self.condition_a.fuel_l):
                report([Problem(("condition_a",), "Pure electric mode has neither CO₂ nor fuel.")])
        if self.tests or self.declared or self.approved or self.ki:
            report(self.misfits(names))
        return self

    def _lacking(self, cycle: R83Readings) -> list[Problem]:
        return cycle.lacks(["distance_km", *CARBON], self.fuel)

    def clause(self, paragraph: str) -> str:
        return R101(f"Annex 8, {3 if self.mode_switch == 'none' else 4}.{paragraph}")


class OvcResult(R101Result):
    """The first test's weighted values stand here too, unrounded and before Ki."""

    co2_g_km: float
    fc_l_100km: float | None = None
    fc_m3_100km: float | None = None
    ec_wh_km: float


def calculate(data: OvcInput) -> OvcResult:
    log = Log()
    tests = [_from_readings(log_of_test(log, n + 1), data, n) for n in range(len(data.tests))]
    if data.condition_a and data.condition_b:
        tests = [_from_totals(log_of_test(log, 1), data, data.condition_a, data.condition_b)]
    if data.declared or data.approved:
        result = decide(log, data, tests, data.switch_notes)
    else:
        sentence, results = "The values are weighted. None was declared, so none is judged.", [floats(tests[0])]
        result = R101Result(
            outcome="complete", tests_used=1, next_step=sentence, measured=results, derivation=log.steps
        )
    first = {name: float(x) for name, x in tests[0].items() if name in OvcResult.model_fields}
    return OvcResult.model_validate({**dict(result), **first})


def _from_totals(log: Log, data: OvcInput, a: TotalsA, b: TotalsB) -> Figures:
    conditions, fc = [], fc_name(data.fuel)
    for (key, title), totals in zip(CONDITIONS.items(), (a, b), strict=True):
        own = log.within(key, title)
        x = measured(own, totals)
        m, c, d = x["co2_g"], x["fuel_l"], x["distance_km"]
        x["co2_g_km"] = own.step("co2_g_km", *QUANTITIES["co2_g_km"], m / d, "m / D", data.clause("4.1"), m=m, D=d)
        x[fc] = own.step(fc, *QUANTITIES[fc], 100 * c / d, "100 × c / D", data.clause("4.3"), c=c, D=d)
        conditions.append(x)
    name = data.range_name
    distance = log.given(f"{name}.measured", f"{RANGES[name]}, measured", "km", data.range_km or 0, MEASURED)
    ranges = {name: log.rounded(name, RANGES[name], distance, 0, R101("Annex 9, 4.2.2.1.5 and 4.2.2.2.4"))}
    return _weigh(log, data, conditions[0], conditions[1], ranges)


def _from_readings(log: Log, data: OvcInput, index: int) -> Figures:
    test, fuel, fc = data.tests[index], data.fuel or "", fc_name(data.fuel)
    cycles, b, ranges = data.cycles(log, index, test, fuel)
    b[fc] = fuel_used(log.within("condition_b", "condition B"), fuel, b, data.lpg_hc_ratio)
    own = log.within("condition_a", "condition A")
    a = {"distance_km": summed(own, "distance_km", cycles, data.clause("4.1"))}
    if data.pure_electric:
        a |= own.quantities({"co2_g_km": 0, fc: 0}, R101("Annex 8, 4.2.1"))
    else:
        for count, cycle in enumerate(cycles, 1):
            cycle[fc] = fuel_used(cycle_log(log, count), fuel, cycle, data.lpg_hc_ratio)
        a |= {name: by_distance(own, name, cycles, data.clause("4")) for name in ("co2_g_km", fc)}
    energies = {x: log.given(x, f"Recharge {x[:2]}", "Wh", getattr(test, x), MEASURED) for x in _ENERGIES}
    return _weigh(log, data, a | energies, b | energies, ranges)


def _weigh(log: Log, data: OvcInput, a: dict[str, Figure], b: dict[str, Figure], ranges: Figures) -> Figures:
    name, clause = "ec_wh_km", data.clause("4.5")
    e1, e2, e3, d1, d2 = a["e1_wh"], b["e2_wh"], b["e3_wh"], a["distance_km"], b["distance_km"]
    a[name] = log.within("condition_a", "condition A").step(
        name, *QUANTITIES[name], e1 / d1, "e1 / D", clause, e1=e1, D=d1
    )
    own = log.within("condition_b", "condition B")
    b[name] = own.step(name, *QUANTITIES[name], (e2 - e3) / d2, "(e2 − e3) / D", clause, e2=e2, e3=e3, D=d2)
    own, results = log.within("weighted", "weighted"), dict(ranges)
    for name, paragraph in (("co2_g_km", "4.2"), (fc_name(data.fuel), "4.4"), ("ec_wh_km", "4.6")):
        results |= {f"condition_a.{name}": a[name], f"condition_b.{name}": b[name]}
        results[name] = weighted(
            own, name, label_of(name), a[name], b[name], ranges[data.range_name], data.clause(paragraph)
        )
    return results
