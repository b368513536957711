"""The Type I test of a chargeable hybrid: Annex 14, 3.1 and 3.2. Other hybrids take `r83/type-1` as it is."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from calc.bags import negative_masses
from calc.derivation import Figure, Figures, Log, floats, numbered
from calc.joint import jointly, unless_missed
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.quantities import Emission, label_of
from calc.r83 import gas, number_of_tests
from calc.r83.hybrid_readings import CONDITIONS, OvcReadings, OvcSetup, cycle_log, weighted
from calc.r83.terms import Corrected, Corrector, R83Terms, means
from calc.schema import Model, choice, number, report
from calc.texts import R83
from calc.verdict import Stage, Verdict, compare, log_of_test

_CYCLES, _WEIGHTED = R83("Annex 14, 3.1.2.5.5 and 3.2.2.7"), R83("Annex 14, 3.1.4 and 3.2.4")


class HybridTerms(OvcSetup, R83Terms):
    count_on: Annotated[
        Literal["highest", "mean"],
        choice(
            "Result of repeated cycles for the number of tests",
            {"highest": "The highest cycle", "mean": "The mean of the cycles"},
            "Annex 14 does not say. Each cycle must be below the limits either way. Unconfirmed.",
        ),
    ] = "highest"


class HybridInput(HybridTerms):
    tests: Annotated[list[OvcReadings], Field(min_length=1, max_length=10)]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        report(self.problems(self.tests, self.lacking))
        return self


class PrintedTest(Model):
    condition_a: Annotated[list[dict[str, Emission]], Field(min_length=1, max_length=50)]
    condition_b: dict[str, Emission]
    range_km: Annotated[float, number("Range", "km", ge=0, le=5000)]


class HybridResult(Verdict):
    """`emissions` are the weighted values. They are reported; the limits hold in each condition."""

    limits: dict[str, float]
    inertia_kg: float
    measured: list[PrintedTest]
    condition_a: dict[str, float] | None = None
    condition_b: dict[str, float] | None = None
    emissions: dict[str, float] | None = None


class Test(NamedTuple):
    a: Sequence[Figures]
    b: Figures
    range_km: Figure


def calculate(data: HybridInput) -> HybridResult:
    log, tests, shares = Log(), [], {}
    for count, test in enumerate(data.tests, 1):
        own = log_of_test(log, count)
        a, b, ranges = data.cycles(own, count - 1, test, data.fuel)
        if data.pure_electric:
            source = R83("Annex 14, 3.2.2.1: in pure electric mode")
            a = [cycle_log(own, 1).quantities(dict.fromkeys(data.measured_names, 0), source)]
        tests.append(Test(a, b, ranges[data.range_name]))
        logs = [*(cycle_log(own, n) for n in range(1, len(a) + 1)), own.within("condition_b", "condition B")]
        each = map(data.gas_share, logs, [x.readings for x in (*test.a, test.b)], [*a, b])
        if stages := [stage for stage in each if stage]:
            shares[count] = stages[0].model_copy(update={"criteria": [x for s in stages for x in s.criteria]})
    return decide(log, data, tests, shares)


def decide(log: Log, terms: HybridTerms, tests: Sequence[Test], gas_shares: Mapping[int, Stage]) -> HybridResult:
    edition, corrector = in_force(R83Edition), Corrector(log, terms)
    rows: dict[str, list[Corrected]] = {key: [] for key in CONDITIONS}
    counted, each_cycle = [], {}
    for count, test in enumerate(tests, 1):
        own = log_of_test(log, count)
        cycles = [corrector.apply(cycle_log(own, n), cycle) for n, cycle in enumerate(test.a, 1)]
        rows["condition_b"].append(corrector.apply(own.within("condition_b", "condition B"), test.b))
        own = own.within("condition_a", "condition A")
        rows["condition_a"].append(_mean_of(own, cycles))
        highest, stage = _highest(own.within("highest", "highest cycle"), corrector.limits, cycles)
        counted.append(highest if terms.count_on == "highest" else rows["condition_a"][-1].final)
        if terms.option == "repeated":
            each_cycle[count] = stage
    clause = edition.clause(edition.type_1_shares)
    a, b = (
        number_of_tests.judge(log.within(key, CONDITIONS[key]), corrector.limits, results, clause)
        for key, results in zip(CONDITIONS, (counted, [row.final for row in rows["condition_b"]]), strict=True)
    )
    a = unless_missed(a, each_cycle, "a cycle was not below the limits")
    verdict = unless_missed(jointly({"Condition A": a, "Condition B": b}), gas_shares, gas.too_little(edition))
    values = {}
    if verdict.outcome == "complete":
        used = {"condition_a": rows["condition_a"][: a.tests_used], "condition_b": rows["condition_b"][: b.tests_used]}
        values = _finals(log.within("final", "Final"), corrector, used, tests[: verdict.tests_used])
    return HybridResult.model_validate(
        {
            **dict(verdict),
            **values,
            "limits": floats(corrector.limits),
            "inertia_kg": float(corrector.inertia),
            "measured": [_printed(test, terms.measured_names) for test in tests],
            "notes": verdict.notes + corrector.notes + terms.switch_notes + negative_masses(log),
            "derivation": log.steps,
        }
    )


def _mean_of(log: Log, cycles: Sequence[Corrected]) -> Corrected:
    titles = {"measured": "measured", "with_ki": "with Ki", "final": "after deterioration"}
    return Corrected(*(means(log.within(k, t), [getattr(x, k) for x in cycles], _CYCLES) for k, t in titles.items()))


def _highest(log: Log, limits: Figures, cycles: Sequence[Corrected]) -> tuple[Figures, Stage]:
    highest = {}
    for name, limit in limits.items():
        terms = numbered("M", [cycle.final[name] for cycle in cycles])
        highest[name] = log.step(name, label_of(name), limit.unit, max(terms.values()), "max(M)", _CYCLES, **terms)
    criteria = [compare(log, name, x, "<", limits[name], "limit", _CYCLES) for name, x in highest.items()]
    return highest, Stage(title="Each cycle is below the limits", clause=_CYCLES, criteria=criteria)


def _finals(
    log: Log, corrector: Corrector, rows: Mapping[str, Sequence[Corrected]], tests: Sequence[Test]
) -> dict[str, dict[str, float]]:
    values, exact = {}, []
    for key, title in CONDITIONS.items():
        own = log.within(key, title)
        exact.append(corrector.table(own, rows[key]))
        values[key] = floats(corrector.rounded(own, exact[-1]))
    a, b = exact
    distance = log.mean("range_km", "Range, mean", [test.range_km for test in tests], _WEIGHTED)
    both = {x: weighted(log, f"{x}.weighted", f"{label_of(x)}, weighted", a[x], b[x], distance, _WEIGHTED) for x in a}
    return values | {"emissions": floats(corrector.rounded(log, both))}


def _printed(test: Test, names: Sequence[str]) -> PrintedTest:
    *a, b = ({name: float(cycle[name]) for name in names} for cycle in (*test.a, test.b))
    return PrintedTest(condition_a=a, condition_b=b, range_km=float(test.range_km))
