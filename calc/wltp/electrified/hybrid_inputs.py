"""The terms and the readings of a chargeable hybrid's charge-depleting campaign."""

from collections.abc import Collection
from typing import Annotated, Self

from pydantic import Field, model_validator

from calc.consumption import Equation
from calc.cycles import PHASE_LABELS
from calc.quantities import Co, Co2, Distance, FuelConsumption, FuelDensity, Nmhc, Nox, Pm, Pn, Pollutants, Thc
from calc.schema import Model, Problem, absent, choice, flag, number, report
from calc.wltp.electrified.chargeable import ChargeableTerms, Depleting, DepletingReadings, DepletingTable, Steps
from calc.wltp.electrified.periods import CycleNumber, Energy, NominalEnergy, PhaseName, out_of_order
from calc.wltp.electrified.values import ByPeriod
from calc.wltp.fuels import LiquidFuel
from calc.wltp.number_of_tests import Dco2


class HybridRow(Model):
    cycle: CycleNumber
    phase: Annotated[PhaseName, choice("Phase", {n: label for n, label in PHASE_LABELS.items() if n != "combined"})]
    distance_km: Distance
    reess_energy_wh: Energy
    co2_g_km: Co2
    co_mg_km: Co
    thc_mg_km: Thc
    nmhc_mg_km: Nmhc | None = None
    nox_mg_km: Nox | None = None
    pn_per_km: Pn | None = None
    pm_mg_km: Annotated[Pm | None, Field(description="Of the whole cycle, in one of its rows (Annex 8, 3.1.1.6).")] = (
        None
    )
    nominal_energy_wh: NominalEnergy | None = None


def of_each_phase(limited: Collection[str]) -> list[str]:
    """The masses that each row must have. Fuel consumption needs THC and CO, whether or not they are limited."""
    needed = {"co2_g_km", "co_mg_km", "thc_mg_km", *limited, *["nox_mg_km"] * ("thc_nox_mg_km" in limited)}
    return [name for name in HybridRow.model_fields if name in needed and name != "pm_mg_km"]


class HybridReadings(DepletingReadings):
    fuel_density_kg_l: FuelDensity
    rows: Annotated[
        list[HybridRow],
        Field(title="Phases", description="Up to the end of the confirmation cycle.", min_length=1, max_length=240),
    ]

    def faults(self, phases: list[str], limited: Collection[str]) -> list[Problem]:
        if problems := out_of_order([(row.cycle, row.phase) for row in self.rows], phases):
            return problems
        problems = [
            absent("rows", index, name, message="A result is required: a missing value is never a pass.")
            for index, row in enumerate(self.rows)
            for name in of_each_phase(limited)
            if getattr(row, name) is None
        ]
        for start in range(0, len(self.rows), len(phases)) if "pm_mg_km" in limited else ():
            weighed = {row.pm_mg_km for row in self.rows[start : start + len(phases)]} - {None}
            if len(weighed) != 1:
                message = f"Give one PM result for cycle {self.rows[start].cycle}."
                problems.append(Problem(("rows", start, "pm_mg_km"), message, missing=not weighed))
        return problems + self.range_faults([row.distance_km for row in self.rows])


class Sustaining(Model):
    """The results of the charge-sustaining campaign, unrounded. With three phases, `co2_g_km` is enough."""

    co2_g_km: Annotated[ByPeriod, Field(title="CO₂, aligned to the declared value", description="Table A8/5, step 7.")]
    mean_co2_g_km: Annotated[
        ByPeriod | None, Field(title="CO₂, mean of the tests", description="Table A8/5, step 6.")
    ] = None
    fc_l_100km: Annotated[FuelConsumption | None, Field(description="Table A8/6, step 1.")] = None
    emissions: Annotated[Pollutants, Field(title="Pollutants", description="Table A8/5, step 6.")] = Pollutants()


class HybridTerms(ChargeableTerms):
    steps = Steps(
        transition="Table A8/8, step 3",
        city="Table A8/8, step 7",
        balance="Table A8/8, step 9",
        declared_range="Table A8/9, step 5",
        averaging="Table A8/9, step 8",
    )

    limits: Annotated[Pollutants, Field(title="Limits")]
    dco2: Dco2 | None = None
    count_confirmation_cycle: Annotated[
        bool, flag("The confirmation cycle counts towards two or more cycles", "Annex 6, 1.2.3.8.2 and Table A6/2.")
    ] = True
    sustaining: Annotated[Sustaining, Field(title="Charge-sustaining results")]

    def table(self, cycles: int) -> dict[str, object]:
        return self.judged_by("ovc_hev_depleting", limits=self.limits, dco2=self.dco2, depleting_cycles=cycles)

    @property
    def periods(self) -> list[str]:
        return [*self.phase_names, *["city"] * self.has_city, "combined"]

    @model_validator(mode="after")
    def _fits_the_table(self) -> Self:
        known, lacking = self.sustaining, list[tuple[str, ...]]()
        for name in ("co2_g_km", "mean_co2_g_km")[: self.phases - 2]:
            values = getattr(known, name)
            needed = self.phase_names if name == "mean_co2_g_km" or self.phases == 3 else []
            lacking += [(name, p) for p in needed if getattr(values, p) is None] if values else [(name,)]
        if self.phases == 4:
            lacking += [("fc_l_100km",)] * (known.fc_l_100km is None)
            lacking += [("emissions", name) for name in self.limits.given() if name not in known.emissions.given()]
        report(self.faults(self.table(1), DepletingTable) + [absent("sustaining", *path) for path in lacking])
        return self


class HybridInput(HybridTerms, Depleting):
    fuel: LiquidFuel
    fc_equation: Equation = "fuel"
    k_co2: (
        Annotated[
            float,
            number("K_CO₂", "(g/km)/(Wh/km)", "If vehicle L drove a cycle more (Annex 8, 4.1.2).", ge=-10, le=10),
        ]
        | None
    ) = None
    tests: Annotated[list[HybridReadings], Field(min_length=1, max_length=10)]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        problems = [absent("utility_distance_km")] * (self.phases == 4 and self.utility_distance_km is None)
        for index, test in enumerate(self.tests):
            problems += [p.under("tests", index) for p in test.faults(self.phase_names, self.limits.given())]
        report(problems)
        return self
