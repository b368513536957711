"""The Type I test of one vehicle on one fuel: paragraph 5.3.1."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Self

from pydantic import Field, model_validator

from calc.bags import negative_masses
from calc.derivation import Figures, Log, floats
from calc.joint import unless_missed
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.r83 import gas, number_of_tests
from calc.r83.readings import R83Readings
from calc.r83.terms import Corrector, R83Terms
from calc.schema import report
from calc.verdict import Stage, Verdict, log_of_test

TOO_LITTLE_GAS = gas.too_little(R83Edition())


class R83Input(R83Terms):
    tests: Annotated[list[R83Readings], Field(min_length=1, max_length=10)]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        report(x.under("tests", index) for index, test in enumerate(self.tests) for x in self.lacking(test))
        return self


class R83Result(Verdict):
    """`measured` is each test before any factor. `emissions` are the final means of the tests that counted."""

    limits: dict[str, float]
    inertia_kg: float
    measured: list[dict[str, float]]
    emissions: dict[str, float] | None = None


def calculate(data: R83Input) -> R83Result:
    log, tests, shares = Log(), [], {}
    for count, test in enumerate(data.tests, 1):
        own = log_of_test(log, count)
        tests.append(test.figures(own, data.fuel).combined)
        if share := data.gas_share(own, test, tests[-1]):
            shares[count] = share
    return decide(log, data, tests, shares)


def decide(log: Log, terms: R83Terms, tests: Sequence[Figures], gas_shares: Mapping[int, Stage]) -> R83Result:
    edition, corrector, emissions = in_force(R83Edition), Corrector(log, terms), None
    corrected = [corrector.apply(log_of_test(log, n), test) for n, test in enumerate(tests, 1)]
    clause = edition.clause(edition.type_1_shares)
    verdict = number_of_tests.judge(log, corrector.limits, [test.final for test in corrected], clause)
    verdict = unless_missed(verdict, gas_shares, gas.too_little(edition))
    if verdict.outcome == "complete":
        final = log.within("final", "Final")
        emissions = floats(corrector.rounded(final, corrector.table(final, corrected[: verdict.tests_used])))
    return R83Result.model_validate(
        {
            **dict(verdict),
            "limits": floats(corrector.limits),
            "inertia_kg": float(corrector.inertia),
            "measured": [{name: float(test[name]) for name in terms.measured_names} for test in tests],
            "emissions": emissions,
            "notes": verdict.notes + corrector.notes + negative_masses(log),
            "derivation": log.steps,
        }
    )
