"""The charge-depleting campaign of a chargeable hybrid: Table A8/8 from step 13, and Table A8/9."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

from calc.derivation import Figure, Figures, Log, numbered
from calc.exact import exact
from calc.schema import refuse
from calc.verdict import listed, log_of_test
from calc.wltp.electrified import chargeable, depletion
from calc.wltp.electrified.campaign import Decision, Means, Run, conclude
from calc.wltp.electrified.chargeable import Depleting, DepletingTable, mixed
from calc.wltp.electrified.hybrid_inputs import HybridInput, HybridTerms
from calc.wltp.electrified.hybrid_test import process, sustaining
from calc.wltp.electrified.periods import CITY
from calc.wltp.electrified.values import PERIOD_LABELS, aligned, put, quotient, weighted

_TABLES = "Tables A8/8 and A8/9"
# Options A and B of Annex 6, 1.2.3.3.
_JUDGED = {
    4: {"co2_g_km": "co2_cd_g_km", "aer_km": "aer_km", "ec_wh_km": "ec_ac_cd_wh_km"},
    3: {"ec_wh_km": "ec_wh_km.combined", "fe_km_l": "fe_cd_km_l"},
}


def calculate(data: HybridInput) -> Decision:
    log = Log()
    runs = chargeable.each_test(log, data.tests, lambda own, test: process(log, own, data, test))
    return decide(log, data, runs, data)


def decide(log: Log, data: HybridTerms, runs: Sequence[Run], depleting: Depleting | None = None) -> Decision:
    limits = data.limits.given()
    runs = [_with_judged(log, log_of_test(log, count), data, run) for count, run in enumerate(runs, 1)]
    above = [n for n, run in enumerate(runs, 1) if any(run.values[f"{x}.highest"] > exact(limits[x]) for x in limits)]
    runs, notes = chargeable.selected(data.steps, runs, depleting, above)
    counted = [run.values for run in runs if run.objection is None]
    judged = {name: key for name, key in _JUDGED[data.phases].items() if name in data.declared.given()}
    chargeable.check_efficiency(data, runs, "fe_km_l", "fe_cd_km_l")

    def finish(tests: Sequence[Figures], approval: Figures) -> Figures:
        means = Means(log, tests, _TABLES)
        final = (_option_a if data.phases == 4 else _option_b)(log, data, means, approval, notes)
        if means.has("ec_dc_first_wh_km"):
            first, measured = means["ec_dc_first_wh_km"], means[judged["ec_wh_km"]]
            key = "ec_dc_cop_wh_km.combined"
            final[key] = aligned(log, key, first, approval["ec_wh_km"], measured, "Appendix 8, 2.2")
        return final | {key: means[key] for name in limits for key in _of_cycles(name, tests[0])}

    cycles = int(counted[0]["transition_cycle"]) + data.count_confirmation_cycle if counted else 1
    terms = DepletingTable.model_validate(data.table(cycles))
    return conclude(log, data, terms, runs, judged | {x: f"{x}.highest" for x in limits}, finish, _TABLES, notes)


def _of_cycles(name: str, test: Figures) -> list[str]:
    last = test["transition_cycle"]
    if last.denominator != 1 or not 1 <= last < 60:
        refuse("tests", message="A transition cycle is a whole number from 1 to 59.")
    return [f"{name}.cycle{count}" for count in range(1, int(last) + 2)]


def _with_judged(root: Log, log: Log, data: HybridTerms, run: Run) -> Run:
    """Every cycle must meet the limits, so a test is judged by its highest one."""
    log, more = log.within("judged", ""), {}
    for name in data.limits.given():
        each = [run.values[key] for key in _of_cycles(name, run.values)]
        more[f"{name}.highest"] = put(log, f"{name}.highest", max(each), "max(x)", "3.2.4.7", **numbered("x", each))
    if data.phases == 3:
        more |= _equivalents(log, data, run.values, _sustaining_co2(root, data))
    values = copy(run.values)
    values.update(more)
    return replace(run, values=values)


def _sustaining_co2(log: Log, data: HybridTerms) -> Figures:
    """What the EAER compares with: the mean with four phases, and the aligned value with three."""
    known, step = data.sustaining, 6 if data.phases == 4 else 7
    values = (known.mean_co2_g_km if step == 6 and known.mean_co2_g_km else known.co2_g_km).given()
    found = {p: sustaining(log, f"co2_g_km.{p}", values[p], step) for p in data.periods if p in values}
    if data.has_city and "city" not in found:
        own, masses = log.within("sustaining6", "Charge-sustaining (step 6)"), [found[name] for name in CITY]
        found["city"] = weighted(own, "co2_g_km.city", masses, data.theoretical(log, CITY), "4.4.4.2")
    return found


def _equivalents(log: Log, data: HybridTerms, values: Figures, sustained: Figures) -> dict[str, Figure]:
    """EAER and EC for each period. A phase that the battery did not help to drive has none."""
    found = {}
    for period in data.periods:
        co2, whole = values[f"co2_g_km.{period}"], period == "combined"
        if whole or (co2 < sustained[period] and values[f"ec_dc_wh_km.{period}"] > 0):
            reach = values["r_cdc_km"] if whole else depletion.phase_reach(log, period, values)
            found[f"eaer_km.{period}"] = reach = depletion.equivalent_range(log, period, sustained[period], co2, reach)
            key = f"ec_wh_km.{period}"
            found[key] = quotient(log, key, values["recharged_energy_wh"], reach, "4.3.3")
    return found


def _ranged(data: HybridTerms, tests: Sequence[Figures], notes: list[str]) -> list[str]:
    found = [period for period in data.periods if all(f"eaer_km.{period}" in test for test in tests)]
    if lacking := [PERIOD_LABELS[period] for period in data.periods if period not in found]:
        notes.append(f"No equivalent range or consumption for {listed(lacking)}: the battery saved no CO₂ there.")
    return found


def _option_a(log: Log, data: HybridTerms, means: Means, approval: Figures, notes: list[str]) -> dict[str, Figure]:
    known, co2, factor = data.sustaining, approval["co2_g_km"], means["utility_factor"]
    declared = sustaining(log, "co2_g_km.combined", known.co2_g_km.combined)
    fuel = sustaining(log, "fc_l_100km", known.fc_l_100km or 0)
    equivalents = _equivalents(log, data, means, _sustaining_co2(log, data))
    periods = _ranged(data, [equivalents], notes)
    final = {
        "co2_cd_g_km.combined": co2,
        "co2_weighted_g_km.combined": mixed(log, "co2_weighted_g_km", factor, co2, declared, "4.1.3.1.2"),
        "fc_cd_l_100km.combined": means["fc_cd_l_100km"],
        "fc_weighted_l_100km.combined": chargeable.weighted_fuel(
            log, data.steps, "fc_weighted_l_100km", means, "fc_cd_l_100km", fuel, co2, means["co2_cd_g_km"]
        ),
        **chargeable.electric_finals(log, data.steps, means, approval, notes),
        **{f"ec_wh_km.{period}": equivalents[f"ec_wh_km.{period}"] for period in periods},
        **chargeable.range_finals(log, data, means, {p: equivalents[f"eaer_km.{p}"] for p in periods}, notes),
    }
    for name in data.limits.given():
        key, steady, each = f"{name}.weighted", sustaining(log, name, getattr(known.emissions, name), 6), []
        for count, test in enumerate(means.tests, 1):
            own = log.within(f"weighted{count}", f"Counted test {count}")
            each.append({key: mixed(own, key, test["utility_factor"], test[f"{name}.cd"], steady, "4.1.3")})
        final[key] = Means(log, each, "Table A8/9, step 2")[key]
    return final


def _option_b(log: Log, data: HybridTerms, means: Means, approval: Figures, notes: list[str]) -> dict[str, Figure]:
    periods, consumption = _ranged(data, means.tests, notes), approval["ec_wh_km"]
    own, measured = log.within("aligned", "Aligned"), means["ec_wh_km.combined"]
    keys = [f"ec_wh_km.{period}" for period in periods]
    return {
        **({"fe_cd_km_l.combined": approval["fe_km_l"]} if "fe_km_l" in approval else {}),
        **{key: aligned(own, key, means[key], consumption, measured, "Table A8/9, step 8") for key in keys},
        "aer_km.combined": means["aer_km"],
        **chargeable.range_finals(log, data, means, {p: means[f"eaer_km.{p}"] for p in periods}, notes),
    }
