"""K_CO2 from its series of tests, entered as one table: Annex 8, Appendix 2, 2."""

from typing import Annotated

from pydantic import Field

from calc.quantities import Co2, Distance, FuelConsumption
from calc.schema import Model, Problem, Refused, flag, number, parse
from calc.wltp.electrified import coefficient
from calc.wltp.electrified.campaign import Driving
from calc.wltp.electrified.periods import Energy, PhaseOrWhole
from calc.wltp.engine import WltpFuel


class SeriesRow(Model):
    test: Annotated[int, number("Test", ge=1, le=30)]
    phase: PhaseOrWhole
    distance_km: Distance
    reess_energy_wh: Energy
    co2_g_km: Co2
    fc_l_100km: FuelConsumption | None = None


class SeriesInput(Driving):
    fuel: WltpFuel
    by_phase: Annotated[bool, flag("A coefficient for each phase", "On approval: Appendix 2, 2.3.2.2.")] = False
    evidence_accepted: Annotated[bool, flag("The authority has accepted the series")] = False
    rows: Annotated[
        list[SeriesRow],
        Field(
            title="The series",
            description="Uncorrected: a row for each test, or for each of its phases. Fewer than five tests need FC.",
            min_length=1,
            max_length=120,
        ),
    ]


def calculate(data: SeriesInput) -> coefficient.CoefficientResult:
    tests = [[n for n, row in enumerate(data.rows) if row.test == x] for x in sorted({row.test for row in data.rows})]
    grouped = [{"rows": [data.rows[n].model_dump(exclude={"test"}) for n in test]} for test in tests]
    try:
        series = parse(coefficient.CoefficientInput, {**data.model_dump(exclude={"rows"}), "tests": grouped})
    except Refused as refusal:
        raise Refused(
            Problem(("rows", tests[int(each.path[1])][0]), f"In this row's test: {each.message}")
            if each.path[:1] == ("tests",) and each.path[1:]
            else each
            for each in refusal.problems
        ) from None
    return coefficient.calculate(series)
