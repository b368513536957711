"""What a laboratory enters for one Type 1 test."""

from collections.abc import Collection, Iterable
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc.bags import Sampled, one_of
from calc.cycles import PHASE_LABELS
from calc.derivation import MEASURED, Figure, Log
from calc.fuels import BagRules
from calc.particles import Counter, Filter
from calc.quantities import Charge, FuelDensity, Pm, Pn
from calc.schema import Model, Problem, absent, choice, grid, number, report
from calc.wltp.engine import Kind
from calc.wltp.hydrogen import Burnt

MODES = {"best": "Best case", "worst": "Worst case"}
_ENERGY = ("Battery energy change", "Wh")
# A hydrogen engine's phase holds nothing else. The others hold anything but the reading of another kind.
_OF_HYDROGEN = ("distance_km", "nox_mg_km", "hydrogen")
_OF_KIND: dict[Kind, str] = {"combustion": "reess_charge_ah", "hybrid": "reess_energy_wh", "hydrogen": "hydrogen"}


class Phase(Sampled):
    pn_per_km: Pn | None = None
    counter: Annotated[Counter | None, Field(title="Particle counter, in place of PN")] = None
    reess_charge_ah: Charge | None = None
    reess_energy_wh: (
        Annotated[float, number(*_ENERGY, "A hybrid's batteries together; negative on discharge.", ge=-1e5, le=1e5)]
        | None
    ) = None
    hydrogen: Annotated[Burnt | None, Field(title="Hydrogen")] = None

    @property
    def engine_may_rest(self) -> bool:
        return self.reess_energy_wh is not None

    @model_validator(mode="after")
    def _counter_has_its_bag(self) -> Self:
        if self.counter:
            report(one_of(("pn_per_km",), self.pn_per_km, self.counter) + one_of(("bag",), self.bag, None))
        if self.hydrogen and self.hydrogen.bag:
            report(one_of(("nox_mg_km",), self.nox_mg_km, self.hydrogen.bag))
        return self

    def lacks(self, names: Iterable[str]) -> list[Problem]:
        raw = {"pn_per_km": self.counter, "nox_mg_km": self.hydrogen and self.hydrogen.bag}
        return super().lacks(name for name in names if not raw.get(name))

    def foreign(self, kind: Kind) -> list[Problem]:
        others = (
            set(self.given()) - set(_OF_HYDROGEN) if kind == "hydrogen" else set(_OF_KIND.values()) - {_OF_KIND[kind]}
        )
        why = "It is no reading of this fuel and powertrain."
        return [Problem((name,), why) for name in self.given() if name in others]

    def figures(self, log: Log, rules: BagRules, fuel: str, *, round_factors: bool = False) -> dict[str, Figure]:
        found = super().figures(log, rules, fuel, round_factors=round_factors)
        if self.reess_energy_wh is not None:
            found["reess_energy_wh"] = log.given("reess_energy_wh", *_ENERGY, self.reess_energy_wh, MEASURED)
        if self.hydrogen and self.hydrogen.bag:
            found["nox_mg_km"] = self.hydrogen.bag.nox(log, found["distance_km"], round_factors=round_factors)
        return found


class Phases(Model):
    low: Annotated[Phase | None, Field(title=PHASE_LABELS["low"])] = None
    medium: Annotated[Phase | None, Field(title=PHASE_LABELS["medium"])] = None
    high: Annotated[Phase | None, Field(title=PHASE_LABELS["high"])] = None
    extra_high: Annotated[Phase | None, Field(title=PHASE_LABELS["extra_high"])] = None
    low_2: Annotated[Phase | None, Field(title=PHASE_LABELS["low_2"])] = None


def phase_quantities(limited: Collection[str], kind: Kind = "combustion") -> list[str]:
    """What each phase must have. Fuel consumption needs THC and CO, whether or not they are limited."""
    if kind == "hydrogen":
        return list(_OF_HYDROGEN)
    needed = {"distance_km", "co2_g_km", "co_mg_km", "thc_mg_km", _OF_KIND[kind], *limited}
    if "thc_nox_mg_km" in limited:
        needed.add("nox_mg_km")
    return [name for name in Phase.model_fields if name in needed]


class WltpReadings(Model):
    """What the laboratory measured in one test."""

    mode: (
        Annotated[
            Literal["best", "worst"], choice("Driving mode", MODES, "Each test has a run in both (Annex 6, 2.6.6.3).")
        ]
        | None
    ) = None
    fuel_density_kg_l: FuelDensity | None = None
    pm_mg_km: Annotated[Pm | None, Field(description="Weighed once, for the whole cycle.")] = None
    phases: Annotated[Phases, grid("Phases", "columns")]
    filter: Annotated[Filter | None, Field(title="PM filter, in place of PM")] = None
    pm_three_phases_mg_km: (
        Annotated[
            float,
            number(
                "PM of the first three phases",
                "mg/km",
                "For both levels at once: from their own filter (Annex 6, 2.10.1.1).",
                ge=0,
                le=1e4,
            ),
        ]
        | None
    ) = None
    gas_mass_kg: (
        Annotated[
            float, number("Gas consumed", "kg", "Weighed, for the gas energy ratio (Annex 6, Appendix 3).", ge=0, le=50)
        ]
        | None
    ) = None

    def lacks(self, phases: Iterable[str], limited: Collection[str], kind: Kind = "combustion") -> list[Problem]:
        given = self.phases.given()
        problems = one_of(("pm_mg_km",), self.pm_mg_km, self.filter) if self.filter or "pm_mg_km" in limited else []
        if self.filter:
            problems += [absent("phases", name, "bag") for name, phase in given.items() if not phase.bag]
        for name in phases:
            if name in given:
                phase = given.pop(name)
                wrong = phase.lacks(phase_quantities(limited, kind)) + phase.foreign(kind)
                problems += [problem.under("phases", name) for problem in wrong]
            else:
                problems.append(absent("phases", name, message=f"The {PHASE_LABELS[name]} phase is missing."))
        return problems + [Problem(("phases", name), "This cycle has no such phase.") for name in given]


class Run(WltpReadings):
    driven_speeds_kmh: Annotated[
        list[Annotated[float, number("Speed", "km/h", ge=-50, le=600)]] | None,
        Field(title="Driven speeds", description="At 10 Hz, for step 2b."),
    ] = None
