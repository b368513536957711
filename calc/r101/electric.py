"""Consumption and range of a pure electric vehicle: Annexes 7 and 9, as they stood before Supplement 11."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from calc.derivation import Log
from calc.quantities import QUANTITIES
from calc.r101.decision import R101Result, R101Terms, decide
from calc.sampler import measured
from calc.schema import Model, number, report
from calc.texts import R101
from calc.verdict import log_of_test


class ElectricReadings(Model):
    distance_km: Annotated[float, number("Distance of the two cycles", "km", "R101, Annex 7.", ge=1, le=100)]
    mains_energy_wh: Annotated[
        float, number("Recharge from the mains", "Wh", "After those two cycles. R101, Annex 7.", ge=1, le=1e6)
    ]
    range_km: Annotated[
        float, number("Distance to the end of the range test", "km", "R101, Annex 9, 4.2.1.", ge=1, le=5000)
    ]


class ElectricInput(R101Terms):
    tests: Annotated[list[ElectricReadings], Field(min_length=1, max_length=10)]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        report(self.misfits(["ec_wh_km", "electric_range_km"]))
        return self


def calculate(data: ElectricInput) -> R101Result:
    log, tests, clause = Log(), [], f"{R101('Annex 7')}; unconfirmed"
    for count, test in enumerate(data.tests, 1):
        own = log_of_test(log, count)
        distance, energy, reach = measured(own, test).values()
        used = own.step("ec_wh_km", *QUANTITIES["ec_wh_km"], energy / distance, "E / D", clause, E=energy, D=distance)
        rounded = own.rounded("electric_range_km", "Electric range", reach, 0, R101("Annex 9, 4.2.1.5"))
        tests.append({"ec_wh_km": used, "electric_range_km": rounded})
    notes = (
        ["The extension of a pure electric vehicle needs the technical service's agreement."] if data.approved else []
    )
    return decide(log, data, tests, notes)
