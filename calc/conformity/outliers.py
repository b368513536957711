"""Outlying emitters (R83, Appendix 4, 3)."""

from collections.abc import Sequence
from dataclasses import dataclass

from calc.conformity.result import Zone
from calc.derivation import Figures, Log
from calc.exact import exact
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.quantities import label_of
from calc.verdict import listed

OUTLYING = exact(R83Edition.outlying_above_times_limit.value)
FAILURE = exact(R83Edition.failure_zone_above_times_limit.value)


def zone_of(log: Log, values: Figures, limits: Figures) -> Zone | None:
    """The zone of the vehicle's worst pollutant."""
    edition = in_force(R83Edition)
    clause = edition.clause(edition.outlying_above_times_limit)
    worst = max(
        log.step(
            f"{name}.ratio",
            f"{label_of(name)} over its limit",
            "",
            x / limits[name],
            "x / L",
            clause,
            x=x,
            L=limits[name],
        )
        for name, x in values.items()
    )
    if worst > exact(edition.failure_zone_above_times_limit.value):
        return "failure"
    return "intermediate" if worst > exact(edition.outlying_above_times_limit.value) else None


@dataclass(frozen=True)
class Outlier:
    number: int
    zone: Zone
    cause: str | None
    agreed: bool | None

    @property
    def established(self) -> bool:
        """In the failure zone the authority decides alone; below it, the manufacturer must agree."""
        return self.cause is not None and (self.zone == "failure" or self.agreed is True)

    @property
    def disputed(self) -> bool:
        return self.zone == "intermediate" and self.agreed is False

    def sharing(self, outliers: Sequence["Outlier"]) -> list["Outlier"]:
        """Those with the same cause, itself included."""
        return [
            each for each in outliers if each.cause and self.cause and each.cause.casefold() == self.cause.casefold()
        ]


def common_cause(outliers: Sequence[Outlier]) -> list[Outlier]:
    """The vehicles that fail the sample, if there are any."""
    established = [each for each in outliers if each.established]
    return next((group for each in established if len(group := each.sharing(established)) > 1), [])


def open_questions(outliers: Sequence[Outlier]) -> list[str]:
    live = [each for each in outliers if not each.disputed]
    unknown = [str(each.number) for each in live if each.cause is None]
    emitters = "vehicles {} are outlying emitters" if unknown[1:] else "vehicle {} is an outlying emitter"
    return ([f"Determine why {emitters.format(listed(unknown))}."] if unknown else []) + [
        f"Record whether the manufacturer agrees with the cause found for vehicle {each.number}."
        for each in live
        if each.cause and not each.established and len(each.sharing(live)) > 1
    ]
