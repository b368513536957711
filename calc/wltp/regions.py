"""The limits and the assigned deterioration of three phases (R154, Tables 1B and 3b), as data for a rule set."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field

from calc.adjustments import DeteriorationFactors
from calc.law.gtr15_amendment_6 import Row, WltpEdition
from calc.quantities import Pollutants
from calc.schema import Model, flag, grid, number, refuse

Group = Literal["light", "heavy", "mini"]


class ByFuel(Model):
    """In mg/km. An empty column has no entry in the table."""

    petrol_lpg: Annotated[Pollutants | None, Field(title="Petrol or LPG")] = None
    diesel: Annotated[Pollutants | None, Field(title="Diesel")] = None
    other: Annotated[Pollutants | None, Field(title="Other fuel")] = None

    def of(self, fuel: str) -> Pollutants | None:
        return self.petrol_lpg if _petrol_or_lpg(fuel) else self.diesel if fuel.startswith("diesel") else self.other


class ByGroup(Model):
    light: Annotated[ByFuel, grid("M, and light N1", "columns")]
    heavy: Annotated[ByFuel, grid("Heavier N1", "columns")]
    mini: Annotated[ByFuel, grid("N1 mini vehicle", "columns")]


class ThreePhaseTables(Model):
    limits: Annotated[ByGroup, Field(title="Limits")]
    offsets: Annotated[ByGroup, Field(title="Assigned additive deterioration")]
    light_up_to_kg: Annotated[float, number("Light N1: laden mass up to", "kg", ge=200, le=10_000)]
    particulates_direct_injection_only: Annotated[
        bool, flag("On petrol or LPG, PM and PN are limited only with direct injection")
    ]
    rmsse_limit_kmh: Annotated[float, number("RMSSE limit", "km/h", ge=0.8, le=1.3)]

    @classmethod
    def under(cls, edition: WltpEdition) -> Self:
        return cls(
            limits=_by_group(edition.three_phase_limits.value),
            offsets=_by_group(edition.assigned_offsets.value),
            light_up_to_kg=edition.light_up_to_kg.value,
            particulates_direct_injection_only=edition.three_phase_particulates_direct_injection_only.value,
            rmsse_limit_kmh=edition.three_phase_rmsse_below_kmh.value,
        )

    def group(self, category: str, laden_mass_kg: float, *, mini: bool = False) -> Group:
        return (
            "light"
            if category.startswith("M")
            else "mini"
            if mini
            else "light"
            if laden_mass_kg <= self.light_up_to_kg
            else "heavy"
        )

    def limits_for(self, group: Group, fuel: str, *, direct_injection: bool) -> dict[str, float]:
        found = getattr(self.limits, group).of(fuel)
        if found is None:
            refuse("fuel", message="The rule set has no limits for this fuel in this group of vehicles.")
        exempt = self.particulates_direct_injection_only and _petrol_or_lpg(fuel) and not direct_injection
        return {name: x for name, x in found.given().items() if not (exempt and name in ("pm_mg_km", "pn_per_km"))}

    def deterioration_for(self, group: Group, fuel: str) -> DeteriorationFactors | None:
        """Without assigned values, they must be measured."""
        found = getattr(self.offsets, group).of(fuel)
        return (
            DeteriorationFactors.model_validate({name: {"offset": x} for name, x in found.given().items()})
            if found
            else None
        )


def _petrol_or_lpg(fuel: str) -> bool:
    return fuel.startswith("petrol") or fuel == "lpg"


def _by_group(table: Mapping[str, Mapping[str, Row]]) -> ByGroup:
    return ByGroup.model_validate(
        {group: {fuel: row._asdict() for fuel, row in rows.items()} for group, rows in table.items()}
    )


LEVEL_1B = ThreePhaseTables.under(WltpEdition())
