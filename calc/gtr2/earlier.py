"""The values of a two-wheeler whose approval was granted elsewhere. They are copied, not calculated."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from calc.derivation import EARLIER, Log, floats
from calc.gtr2.alternatives import AlternativeTerms
from calc.gtr2.classes import ClassName
from calc.gtr2.type1 import Gtr2Decision, efficiency
from calc.quantities import Pollutants
from calc.schema import Model, Refused, absent, at_most_decimals, number, report
from calc.verdict import approved


class Approved(Model):
    co2_g_km: Annotated[float, number("Approved CO₂", "g/km", ge=1, le=1000), at_most_decimals(1)]
    fc_l_100km: Annotated[float, number("Approved fuel consumption", "l/100 km", ge=0.1, le=50), at_most_decimals(2)]
    emissions: Annotated[
        Pollutants, Field(title="Final pollutants", description="Each limited one, after its deterioration factor.")
    ]


class EarlierInput(AlternativeTerms, Approved):
    """The limits are given as they apply, or as an alternative with the vehicle's class."""

    limits: Pollutants | None = None
    vehicle_class: ClassName | None = None

    @model_validator(mode="after")
    def _has_limits(self) -> Self:
        report(self.unsuited(self.vehicle_class, "positive", self.limits is not None))
        if self.limits is None and self.alternative is None:
            report([absent("limits")])
        return self

    @property
    def applicable_limits(self) -> dict[str, float]:
        if self.alternative and self.vehicle_class:
            return self.alternative.applicable(self.vehicle_class, self.evaporative_6g)
        return self.limits.given() if self.limits else {}


def calculate(data: EarlierInput) -> Gtr2Decision:
    log, given = Log(), data.emissions.given()
    limits = log.within("limit", "Limit").quantities(data.applicable_limits, data.source(data.vehicle_class))
    if lacking := [absent("emissions", name) for name in limits if name not in given]:
        raise Refused(lacking)
    copied = log.within("approved", "Approved").quantities(
        {"co2_g_km": data.co2_g_km, "fc_l_100km": data.fc_l_100km}, EARLIER
    )
    values = {name: approved(figure, "declared") for name, figure in copied.items()}
    return Gtr2Decision(
        outcome="complete",
        tests_used=0,
        next_step="The values are those of the approval granted earlier.",
        approval_values=values,
        limits=floats(limits),
        emissions=floats(log.within("final", "Final").quantities({name: given[name] for name in limits}, EARLIER)),
        fe_km_l=float(efficiency(log, values["fc_l_100km"])),
        derivation=log.steps,
    )
