"""Ki of each quantity, from one table of measured cycles: Annex 13, 3.3 and 3.4. R101 determines it alike."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from calc.adjustments import RegenerationFactors
from calc.derivation import Derived, Log, floats
from calc.quantities import QUANTITIES, Co, Co2, FuelConsumption, Nmhc, Nox, Pm, Thc, label_of
from calc.regeneration import Event, determined
from calc.schema import Model, Problem, absent, flag, number, report
from calc.texts import R83

_CYCLES = "Two or more between regenerations, and each cycle of one regeneration. R83, Annex 13, 3.1.1 and 3.2.5."
System = Annotated[int, number("Regenerating system", "", "Counted from 1.", ge=1, le=20)]


def ki_problems(ki: RegenerationFactors) -> list[Problem]:
    return [
        Problem(("ki", name, "offset"), "Ki is a factor in this Regulation (5.3.1.4; Annex 13).")
        for name, each in ki.given().items()
        if each.offset is not None
    ]


class Interval(Model):
    system: System = 1
    cycles_between: Annotated[int, number("Cycles between two regenerations, D", ge=1, le=100_000)]


class MeasuredCycle(Model):
    system: System = 1
    regenerating: Annotated[bool, flag("During regeneration")]
    co_mg_km: Co | None = None
    thc_mg_km: Thc | None = None
    nmhc_mg_km: Nmhc | None = None
    nox_mg_km: Nox | None = None
    pm_mg_km: Pm | None = None
    co2_g_km: Co2 | None = None
    fc_l_100km: FuelConsumption | None = None


class KiInput(Model):
    intervals: Annotated[
        list[Interval],
        Field(
            title="Intervals",
            description="One row for each regenerating system. R83, Annex 13, 3.1.3.",
            min_length=1,
            max_length=20,
        ),
    ]
    cycles: Annotated[
        list[MeasuredCycle], Field(title="Measured cycles", description=_CYCLES, min_length=1, max_length=1000)
    ]

    @property
    def names(self) -> list[str]:
        return [name for name in QUANTITIES if any(name in cycle.given() for cycle in self.cycles)]

    def of(self, system: int, regenerating: bool) -> list[MeasuredCycle]:
        return [x for x in self.cycles if (x.system, x.regenerating) == (system, regenerating)]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        systems = [each.system for each in self.intervals]
        problems = [] if self.names else [absent("cycles", message="Give the results of at least one quantity.")]
        for n, cycle in enumerate(self.cycles):
            problems += [absent("cycles", n, name) for name in self.names if name not in cycle.given()]
            problems += [Problem(("cycles", n, "system"), "It has no interval.")] * (cycle.system not in systems)
        for n, system in enumerate(systems):
            problems += [Problem(("intervals", n, "system"), "It is listed twice.")] * (system in systems[:n])
            if len(self.of(system, False)) < 2 or not self.of(system, True):
                why = f"System {system} needs two cycles without regeneration, and each cycle with it."
                problems.append(absent("cycles", message=why))
        problems += [
            Problem(("cycles",), f"{label_of(name)} is zero in every cycle without regeneration, so it has no factor.")
            for name in self.names
            if not any(getattr(cycle, name) for cycle in self.cycles if not cycle.regenerating)
        ]
        report(problems)
        return self


class KiResult(Derived):
    factors: dict[str, float]


def calculate(data: KiInput) -> KiResult:
    log, factors = Log(), {}
    for name in data.names:
        events = [
            Event(
                cycles_between=each.cycles_between,
                between=[getattr(cycle, name) for cycle in data.of(each.system, False)],
                during=[getattr(cycle, name) for cycle in data.of(each.system, True)],
            )
            for each in data.intervals
        ]
        factor, _ = determined(log.within(name, label_of(name)), events)
        factors[name] = log.rounded(f"final.{name}", f"Ki for {label_of(name)}", factor, 4, R83("Annex 2, Addendum"))
    return KiResult(factors=floats(factors), derivation=log.steps)
