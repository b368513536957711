"""The results of one charge-depleting test of a chargeable hybrid: Table A8/8, steps 1 to 12."""

from collections.abc import Sequence

from calc.consumption import consumption
from calc.derivation import DECLARED, MEASURED, Figure, Figures, Log
from calc.schema import Refused, absent
from calc.wltp.annexes import annex
from calc.wltp.electrified import depletion, periods
from calc.wltp.electrified.campaign import Run, as_written
from calc.wltp.electrified.chargeable import Depleted, balanced, depleted
from calc.wltp.electrified.hybrid_inputs import HybridInput, HybridReadings, of_each_phase
from calc.wltp.electrified.periods import CITY, Driven, joined, of_cycle, of_row
from calc.wltp.electrified.values import PERIOD_LABELS, given, summed, weighted


def process(root: Log, log: Log, data: HybridInput, test: HybridReadings) -> Run:
    limited = data.limits.given()
    masses = [*of_each_phase(limited), *["thc_nox_mg_km"] * ("thc_nox_mg_km" in limited)]
    cycles: list[Driven] = [{} for _ in range(test.rows[-1].cycle)]
    for row in test.rows:
        own = of_row(log, row.cycle, row.phase)
        cycles[row.cycle - 1][row.phase] = found = periods.entered(own, row)
        if "thc_nox_mg_km" in limited:
            found["thc_nox_mg_km"] = summed(own, "thc_nox_mg_km", [found["thc_mg_km"], found["nox_mg_km"]], "4.1.3")
    wholes = [joined(of_cycle(log, count), cycle.values(), masses) for count, cycle in enumerate(cycles, 1)]
    for cycle, whole in zip(cycles, wholes, strict=True):
        if "pm_mg_km" in limited:
            weighed = next(phase["pm_mg_km"] for phase in cycle.values() if "pm_mg_km" in phase)
            for each in (whole, *cycle.values()):
                each["pm_mg_km"] = weighed
    test_of = depleted(log, data, test, cycles, wholes, data.has_city)
    values, last = test_of.values, test_of.last
    for name in limited:
        values |= {f"{name}.cycle{count}": whole[name] for count, whole in enumerate(wholes[: last + 1], 1)}
    values["usable_energy_wh"] = periods.usable(log, [x["reess_energy_wh"] for x in wholes[:last]], "4.4.4.2")
    for period in data.periods:
        names = {"combined": data.phase_names, "city": list(CITY)}.get(period, [period])
        own = log.within(f"all_{period}", f"{PERIOD_LABELS[period]}, up to the transition")
        together = joined(own, [cycle[name] for cycle in cycles[:last] for name in names], ["co2_g_km"])
        values[f"co2_g_km.{period}"] = together["co2_g_km"]
        if period != "combined":
            values[f"ec_dc_wh_km.{period}"] = periods.drawn(log, f"ec_dc_wh_km.{period}", together)
    if values["aer_km"] >= wholes[0]["distance_km"]:
        values["ec_dc_first_wh_km"] = periods.drawn(log, "ec_dc_first_wh_km", wholes[0])
    declared = sustaining(root, "co2_g_km.combined", data.sustaining.co2_g_km.combined)
    values["r_cda_km"], share = depletion.actual_range(log, wholes[:last], "co2_g_km", declared)
    density = given(log, "fuel_density_kg_l", test.fuel_density_kg_l, MEASURED)
    if data.phases == 4:
        values |= _by_utility(log, data, test_of, cycles, wholes[last], density)
    else:
        fuels = [_fuel(of_cycle(log, n), data, whole, density) for n, whole in enumerate(wholes[: last - 1], 1)]
        values |= depletion.efficiency(log, "fe_cd_km_l", "fc_l_100km", fuels, wholes[:last], values["r_cda_km"], share)
    return Run(as_written(values), test_of.chart)


def sustaining(root: Log, key: str, value: float, step: int = 7) -> Figure:
    log = root.within(f"sustaining{step}", f"Charge-sustaining (step {step})")
    return given(log, key, value, "Result of the charge-sustaining tests")


def _fuel(log: Log, data: HybridInput, masses: Figures, density: Figure) -> Figure:
    figures = {**masses, "fuel_density_kg_l": density}
    return consumption(log, "fc_l_100km", "Fuel consumption", "gtr15", data.fuel, figures, data.fc_equation)


def _by_utility(
    log: Log, data: HybridInput, test: Depleted, cycles: Sequence[Driven], confirmation: Figures, density: Figure
) -> Figures:
    phases, fuels = [], []
    for count, cycle in enumerate(cycles[: test.weighted], 1):
        for name, phase in cycle.items():
            own, masses = of_row(log, count, name), phase
            if count > test.last:
                if data.k_co2 is None:
                    why = f"It is needed, as vehicle L drove a cycle more ({annex(8, '4.1.2')})."
                    raise Refused([absent("k_co2", message=why)])
                own = own.within("balanced", "balanced")
                coefficient = log.given("k_co2", "K_CO₂", "(g/km)/(Wh/km)", data.k_co2, DECLARED)
                phase = balanced(own, data.steps, phase, "co2_g_km", coefficient)
                masses = {**confirmation, "co2_g_km": phase["co2_g_km"]}
            phases.append(phase)
            fuels.append(_fuel(own, data, masses, density))
    factors = depletion.utility_factors(log, phases, data.utility_distance_km or 0)
    return {
        "utility_factor": summed(log, "utility_factor", factors, "Appendix 5"),
        "co2_cd_g_km": weighted(log, "co2_cd_g_km", [phase["co2_g_km"] for phase in phases], factors, "4.1.2"),
        "fc_cd_l_100km": weighted(log, "fc_cd_l_100km", fuels, factors, "4.2.2"),
        "ec_ac_cd_wh_km": depletion.mains_consumption(log, phases, factors, test.values["recharged_energy_wh"]),
        **{
            f"{name}.cd": weighted(log, f"{name}.cd", [phase[name] for phase in phases], factors, "4.1.3")
            for name in data.limits.given()
        },
    }
