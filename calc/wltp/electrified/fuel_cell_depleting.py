"""The charge-depleting campaign of a chargeable fuel cell vehicle: Tables A8/9a and A8/9b, for whole cycles."""

from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import Field, model_validator

from calc.derivation import DECLARED, Figure, Figures, Log
from calc.schema import Refused, absent, number, report
from calc.wltp.annexes import annex
from calc.wltp.electrified import chargeable, depletion
from calc.wltp.electrified.campaign import Decision, Means, Run, as_written, conclude
from calc.wltp.electrified.chargeable import (
    ChargeableTerms,
    Depleted,
    Depleting,
    DepletingReadings,
    DepletingTable,
    Steps,
)
from calc.wltp.electrified.fuel_cell import K_FUEL_UNIT, KFuel
from calc.wltp.electrified.hydrogen import HydrogenReadings
from calc.wltp.electrified.values import given, quotient, summed, weighted

_TABLES = "Tables A8/9a and A8/9b"
_FUEL = "fc_kg_100km"
_JUDGED = {
    4: {_FUEL: "fc_cd_kg_100km", "ec_wh_km": "ec_ac_cd_wh_km", "aer_km": "aer_km"},
    3: {"ec_wh_km": "ec_wh_km.combined", "fe_km_kg": "fe_cd_km_kg"},
}


class DepletingFuelCellReadings(HydrogenReadings, DepletingReadings):
    """One charge-depleting test, up to the end of the confirmation cycle."""


class DepletingFuelCellTerms(ChargeableTerms):
    steps = Steps(
        transition="Table A8/9a, step 3",
        city="Table A8/9a, step 5",
        balance="Table A8/9a, step 7",
        declared_range="Table A8/9b, step 4",
        averaging="Table A8/9b, step 7",
    )

    sustaining_fc_kg_100km: Annotated[
        float, number("Charge-sustaining consumption, as approved", "kg/100 km", "Table A8/7, step 5.", ge=0.01, le=50)
    ]
    sustaining_mean_fc_kg_100km: Annotated[
        float, number("Charge-sustaining consumption, mean", "kg/100 km", "Table A8/7, step 4.", ge=0.01, le=50)
    ]

    @model_validator(mode="after")
    def _fits_the_table(self) -> Self:
        report(self.faults(self.judged_by("ovc_fchv_depleting"), DepletingTable))
        return self


class DepletingFuelCellInput(DepletingFuelCellTerms, Depleting):
    k_fuel: KFuel | None = None
    tests: Annotated[list[DepletingFuelCellReadings], Field(min_length=1, max_length=10)]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        problems = [absent("utility_distance_km")] * (self.phases == 4 and self.utility_distance_km is None)
        for index, test in enumerate(self.tests):
            found = test.faults(self.phase_names) + test.range_faults([row.distance_km for row in test.rows])
            problems += [problem.under("tests", index) for problem in found]
        report(problems)
        return self


def calculate(data: DepletingFuelCellInput) -> Decision:
    log = Log()
    runs = chargeable.each_test(log, data.tests, lambda own, test: _run(log, own, data, test))
    return decide(log, data, runs, data)


def _sustaining(log: Log, value: float, step: int) -> Figure:
    own = log.within(f"sustaining{step}", f"Charge-sustaining (step {step})")
    return given(own, _FUEL, value, "Result of the charge-sustaining tests")


def _run(root: Log, log: Log, data: DepletingFuelCellInput, test: DepletingFuelCellReadings) -> Run:
    cycles, wholes = test.cycles(log)
    found = chargeable.depleted(log, data, test, cycles, wholes, data.has_city)
    values, driven = found.values, wholes[: found.last]
    fuels, approved = [cycle[_FUEL] for cycle in driven], _sustaining(root, data.sustaining_fc_kg_100km, 5)
    values[_FUEL] = weighted(log, _FUEL, fuels, [cycle["distance_km"] for cycle in driven], "4.4.6.1")
    values["r_cda_km"], share = depletion.actual_range(log, driven, _FUEL, approved)
    if data.phases == 4:
        values |= _by_utility(log, data, found, wholes)
    else:
        values |= depletion.efficiency(log, "fe_cd_km_kg", _FUEL, fuels[:-1], driven, values["r_cda_km"], share)
        reach = depletion.equivalent_range(log, "combined", approved, values[_FUEL], values["r_cdc_km"])
        values["eaer_km.combined"] = reach
        values["ec_wh_km.combined"] = quotient(
            log, "ec_wh_km.combined", values["recharged_energy_wh"], reach, "4.3.3.1"
        )
    return Run(as_written(values), found.chart)


def _by_utility(log: Log, data: DepletingFuelCellInput, test: Depleted, wholes: Sequence[Figures]) -> Figures:
    counted = list(wholes[: test.weighted])
    if test.weighted > test.last:
        if data.k_fuel is None:
            why = f"It is needed, as vehicle L drove a cycle more ({annex(8, 'Table A8/9a, step 8')})."
            raise Refused([absent("k_fuel", message=why)])
        coefficient = log.given("k_fuel", "K_fuel", K_FUEL_UNIT, data.k_fuel, DECLARED)
        own = log.within("balanced", "confirmation cycle")
        counted[-1] = chargeable.balanced(own, data.steps, counted[-1], _FUEL, coefficient)
    factors = depletion.utility_factors(log, counted, data.utility_distance_km or 0)
    return {
        "utility_factor": summed(log, "utility_factor", factors, "Appendix 5"),
        "fc_cd_kg_100km": weighted(log, "fc_cd_kg_100km", [cycle[_FUEL] for cycle in counted], factors, "4.2.2"),
        "ec_ac_cd_wh_km": depletion.mains_consumption(log, counted, factors, test.values["recharged_energy_wh"]),
    }


def decide(log: Log, data: DepletingFuelCellTerms, runs: Sequence[Run], depleting: Depleting | None = None) -> Decision:
    runs, notes = chargeable.selected(data.steps, runs, depleting)
    chargeable.check_efficiency(data, runs, "fe_km_kg", "fe_cd_km_kg")

    def finish(tests: Sequence[Figures], approval: Figures) -> Figures:
        means = Means(log, tests, _TABLES)
        return (_four_phases if data.phases == 4 else _three_phases)(log, data, means, approval, notes)

    judged = {name: key for name, key in _JUDGED[data.phases].items() if name in data.declared.given()}
    terms = DepletingTable.model_validate(data.judged_by("ovc_fchv_depleting"))
    return conclude(log, data, terms, runs, judged, finish, _TABLES, notes)


def _four_phases(log: Log, data: DepletingFuelCellTerms, means: Means, approval: Figures, notes: list[str]) -> Figures:
    fuel, approved = approval[_FUEL], _sustaining(log, data.sustaining_fc_kg_100km, 5)
    measured = _sustaining(log, data.sustaining_mean_fc_kg_100km, 4)
    reach = depletion.equivalent_range(log, "combined", measured, means[_FUEL], means["r_cdc_km"])
    return {
        "fc_cd_kg_100km.combined": fuel,
        "fc_weighted_kg_100km.combined": chargeable.weighted_fuel(
            log, data.steps, "fc_weighted_kg_100km", means, "fc_cd_kg_100km", approved, fuel, means["fc_cd_kg_100km"]
        ),
        **chargeable.electric_finals(log, data.steps, means, approval, notes),
        "ec_wh_km.combined": quotient(log, "ec_wh_km.combined", means["recharged_energy_wh"], reach, "4.3.3.1"),
        **chargeable.range_finals(log, data, means, {"combined": reach}, notes),
    }


def _three_phases(log: Log, data: DepletingFuelCellTerms, means: Means, approval: Figures, notes: list[str]) -> Figures:
    return {
        **({"fe_cd_km_kg.combined": approval["fe_km_kg"]} if "fe_km_kg" in approval else {}),
        "ec_wh_km.combined": approval["ec_wh_km"],
        "aer_km.combined": means["aer_km"],
        **chargeable.range_finals(log, data, means, {"combined": means["eaer_km.combined"]}, notes),
    }
