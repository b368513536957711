"""The result of one Type 1 test: steps 1 to 5 of Table A7/1, or of Table A8/5 for a hybrid."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Annotated

from pydantic import Field

from calc.adjustments import Adjuster, DeteriorationFactors, RegenerationFactors
from calc.bags import RoundFactors
from calc.cycles import PHASE_LABELS, Cycle
from calc.derivation import DECLARED, MEASURED, Figure, Figures, Log, numbered
from calc.exact import exact, total
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.quantities import POLLUTANTS, FuelDensity, label_of
from calc.schema import Problem, absent, number, refuse
from calc.texts import R154
from calc.verdict import log_of_test
from calc.wltp import battery, gas, hydrogen, sustaining, target_correction
from calc.wltp.cycle import CycleInput
from calc.wltp.engine import Engine
from calc.wltp.fuels import BAGS
from calc.wltp.readings import Run
from calc.wltp.readings import WltpReadings as WltpReadings
from calc.wltp.readings import phase_quantities as phase_quantities
from calc.wltp.target_correction import Periods

AtctFactor = Annotated[
    float,
    number("ATCT family correction factor", "", "R154 Annex B6a, 3.8. Enter 1 where none applies.", ge=0.8, le=1.5),
]

_AFTER_KI = ("step4", "after Ki (step 4)")


class Factors(Engine):
    ki: RegenerationFactors = RegenerationFactors()
    deterioration: DeteriorationFactors = DeteriorationFactors()
    gas_ratios: Annotated[gas.Ratios | None, Field(title="The parent vehicle's ratios r, for a family member")] = None


class Measuring(Engine, battery.BatteryTerms, sustaining.HybridTerms):
    """All that turns readings into the values of step 3."""

    fuel_density_kg_l: Annotated[FuelDensity | None, Field(description="For tests that have none of their own.")] = None
    round_factors: RoundFactors = False
    correct_to_target: Annotated[CycleInput | None, Field(description="The vehicle, if step 2b applies.")] = None
    omit_step_2b_on_close_trace: target_correction.OmitOnCloseTrace = False
    petrol_in_gas_mode: gas.PetrolInGasMode = False

    def unfit(self, target: Cycle, limited: Collection[str], tests: Sequence[Run]) -> list[Problem]:
        """What these terms and the tests lack, or hold in vain, for this fuel and powertrain."""
        needed = ["pressure_charged", "reess_nominal_voltage_v", "rcb_rule"] * (self.kind == "combustion")
        problems = [
            absent(name) for name in needed + ["heat_value_kwh_m3"] * (self.fuel == "ng") if getattr(self, name) is None
        ]
        foreign = {
            "heat_value_kwh_m3": self.fuel != "ng",
            "petrol_in_gas_mode": self.fuel not in gas.REFERENCE_GASES,
            "correct_to_target": self.kind != "combustion",
            **dict.fromkeys(("k_co2", "correct_below_threshold", "no_relation_shown"), self.kind != "hybrid"),
        }
        why = "It does not apply to this fuel and powertrain."
        problems += [Problem((name,), why) for name, wrong in foreign.items() if wrong and getattr(self, name)]
        if self.correct_to_target and self.correct_to_target.rated_power_kw is None:
            problems.append(absent("correct_to_target", "rated_power_kw"))
        if self.omit_step_2b_on_close_trace and not self.correct_to_target:
            problems.append(Problem(("omit_step_2b_on_close_trace",), "Without step 2b there is nothing to omit."))
        if self.k_co2:
            problems += [problem.under("k_co2") for problem in self.k_co2.unfit(target.phases)]
        for index, test in enumerate(tests):
            lacking = test.lacks(target.phases, limited, self.kind)
            if self.fuel not in ("ng", "hydrogen") and not (test.fuel_density_kg_l or self.fuel_density_kg_l):
                lacking.append(absent("fuel_density_kg_l"))
            if test.mode is None and any(other.mode for other in tests):
                lacking.append(absent("mode"))
            if self.petrol_in_gas_mode and test.gas_mass_kg is None:
                lacking.append(absent("gas_mass_kg"))
            if test.gas_mass_kg is not None and self.reference_gas == "j":
                lacking.append(Problem(("gas_mass_kg",), "The text has no gas energy ratio for J-Gas."))
            if test.gas_mass_kg is not None and self.fuel not in gas.REFERENCE_GASES:
                lacking.append(Problem(("gas_mass_kg",), "It is for LPG and natural gas."))
            if self.correct_to_target and len(test.driven_speeds_kmh or ()) != (len(target.speeds_kmh) - 1) * 10 + 1:
                lacking.append(absent("driven_speeds_kmh", message="Step 2b needs the whole cycle's speeds at 10 Hz."))
            problems += [problem.under("tests", index) for problem in lacking]
        return problems


class Corrections(Factors, Measuring):
    """All that turns readings into the result of a test."""

    atct_factor: AtctFactor = 1


@dataclass(frozen=True)
class Step3:
    """`cycle` has the whole cycle's values of step 2. A hydrogen engine has no `correction` and no `density`."""

    periods: Periods
    cycle: dict[str, Figure]
    correction: battery.Correction | None = None
    density: Figure | None = None
    gas_energy: Figure | None = None
    hydrogen: Figures = field(default_factory=dict)

    @property
    def counts(self) -> bool:
        return self.gas_energy is None or self.gas_energy > exact(in_force(WltpEdition).gas_energy_above_pct.value)


@dataclass(frozen=True)
class Step5:
    """`results` has what Table A6/2 judges. `co2`, or `hydrogen` in its place, has each phase and `combined`.

    `unscaled` has THC and CO before the ratio r, which is no part of the carbon balance.
    """

    results: Figures
    co2: Figures
    density: Figure | None
    hydrogen: Figures = field(default_factory=dict)
    unscaled: Figures = field(default_factory=dict)


def balance(root: Log, terms: Measuring, target: Cycle, readings: Run, count: int) -> Step3:
    """Steps 1 to 3."""
    log = log_of_test(root, count)
    phases: dict[str, tuple[Log, Figures]] = {}
    for name, phase in readings.phases.given().items():
        own = log.within(name, PHASE_LABELS[name])
        found = phase.figures(own, BAGS, terms.fuel, round_factors=terms.round_factors)
        if phase.counter:
            found["pn_per_km"] = phase.counter.count(own, found["volume_l"], found["distance_km"])
        phases[name] = own, found
    whole, figures = log.within("combined", "whole cycle"), [x for _, x in phases.values()]
    cycle = _combine(whole, figures, terms.clause("2"))
    if readings.pm_mg_km is not None:
        cycle["pm_mg_km"] = whole.quantity("pm_mg_km", readings.pm_mg_km, MEASURED)
    if readings.filter:
        cycle["pm_mg_km"] = readings.filter.mass(whole, "gtr15", figures, cycle["distance_km"])
    periods: Periods = {**phases, "combined": (whole, cycle)}
    if terms.kind == "hydrogen":
        return Step3(periods, cycle, hydrogen=hydrogen.consumption(periods, readings.phases.given(), target))
    measured = readings.fuel_density_kg_l or terms.fuel_density_kg_l
    density = terms.density(log, measured, MEASURED)
    fc = terms.consumption(root, whole, terms.fc_name, "Fuel consumption, uncorrected", cycle, density)
    share = None
    if readings.gas_mass_kg is not None and fc > 0:
        share = gas.energy_ratio(log, readings.gas_mass_kg, terms.reference_gas, fc, cycle["distance_km"], density)
    vehicle, speeds = terms.correct_to_target, readings.driven_speeds_kmh
    if (
        vehicle
        and speeds
        and not (terms.omit_step_2b_on_close_trace and target_correction.is_close(whole, target, speeds))
    ):
        balanced = battery.for_step_2b(root, terms, terms.fuel, periods)
        periods = target_correction.correct(log, vehicle, target, speeds, periods, balanced)
    if terms.kind == "hybrid":
        heat = battery.heat_value(root, log, terms, terms.fuel, measured)
        correction = sustaining.correct(root, log, terms, periods, fc, heat, omit=terms.omit_rcb_when_charging)
    else:
        correction = battery.correct(root, log, terms, terms.fuel, periods, fc, measured)
    for period, value in correction.co2.items():
        # A hybrid may drive a whole phase without its engine.
        if value < 0 or (value == 0 and (terms.kind != "hybrid" or period == "combined")):
            what = (
                "K_CO2, and the energy change in Wh"
                if terms.kind == "hybrid"
                else "the charge balance and its unit, which is Ah"
            )
            refuse(message=f"Test {count}, {PHASE_LABELS[period]}: the battery correction leaves no CO₂. Check {what}.")
    return Step3(periods, cycle, correction, density, share)


def process(root: Log, terms: Corrections, test: Step3, count: int, *, efficiency: bool = False) -> Step5:
    """Steps 4 and 5."""
    log, co2 = log_of_test(root, count), {}
    if test.correction:
        ki, step3 = Adjuster(root, "ki", "Ki", terms.ki, DECLARED), test.correction.co2
        after_ki = ki.apply(log.within(*_AFTER_KI), "co2_g_km", step3["combined"], terms.clause("4a"))
        step4 = _align_to_ki(test.periods, step3, after_ki, terms.clause("4b"))
        atct = root.given("atct_factor", "ATCT family correction factor", "", terms.atct_factor, DECLARED)
        clause = terms.clause("5")
        co2 = {
            period: test.periods[period][0].step(
                "step5", "CO₂ (step 5)", x.unit, x * atct, "M × FCF", clause, M=x, FCF=atct
            )
            for period, x in step4.items()
        }
    return finished(root, count, terms, Step5(test.cycle, co2, test.density, test.hydrogen), efficiency=efficiency)


def finished(root: Log, count: int, terms: Factors, test: Step5, *, efficiency: bool) -> Step5:
    """The test with Ki, deterioration and r on its pollutants, which `test.results` has as measured."""
    log, cycle = log_of_test(root, count), dict(test.results)
    ki, after_ki = Adjuster(root, "ki", "Ki", terms.ki, DECLARED), log.within(*_AFTER_KI)
    step4 = {name: ki.apply(after_ki, name, cycle[name], terms.clause("4a")) for name in POLLUTANTS if name in cycle}
    add_sum(log.within("combined", "whole cycle"), cycle, terms.clause("2"))
    add_sum(after_ki, step4, R154("Annex A2, Addendum, 2.1"))
    ageing = Adjuster(root, "deterioration", "deterioration", terms.deterioration, DECLARED)
    final = log.within("step5", "after deterioration (step 5)")
    aged = {name: ageing.apply(final, name, step4[name], terms.clause("5")) for name in POLLUTANTS if name in step4}
    results = {"co2_g_km": test.co2["combined"]} if test.co2 else {"fc_kg_100km": test.hydrogen["combined"]}
    for name, value in (results | aged).items():
        if value <= 0 if name == "co2_g_km" else value < 0 <= cycle.get(name, 0):
            refuse(message=f"Test {count}: an offset leaves no {label_of(name)}. Check Ki and the deterioration.")
    if efficiency and test.density:
        fc = terms.consumption(root, after_ki, terms.fc_name, "Fuel consumption", step4 | results, test.density)
        results[terms.fe_name] = terms.efficiency(final, terms.fe_name, "Fuel efficiency", fc)
    if not terms.gas_ratios:
        return Step5(results | aged, test.co2, test.density, test.hydrogen)
    results |= gas.scaled(root, log, terms.gas_ratios, terms.reference_gas, aged)
    return Step5(results, test.co2, test.density, unscaled={name: aged[name] for name in ("thc_mg_km", "co_mg_km")})


def _combine(log: Log, phases: list[Figures], clause: str) -> dict[str, Figure]:
    distances = numbered("d", [phase["distance_km"] for phase in phases])
    length = log.step("distance_km", "Distance", "km", total(distances.values()), "Σ d", clause, **distances)
    cycle = {"distance_km": length}
    for name in ("co2_g_km", *POLLUTANTS):
        if all(name in phase for phase in phases):
            masses = numbered("M", [phase[name] for phase in phases])
            value = total([phase[name] * phase["distance_km"] for phase in phases]) / length
            label, unit = f"{label_of(name)} (step 2)", phases[0][name].unit
            cycle[name] = log.step(name, label, unit, value, "Σ (M × d) / Σ d", clause, **masses, **distances)
    return cycle


def add_sum(log: Log, figures: dict[str, Figure], clause: str) -> None:
    """Adds THC + NOx to the figures, if they have both."""
    if "thc_mg_km" not in figures or "nox_mg_km" not in figures:
        return
    thc, nox = figures["thc_mg_km"], figures["nox_mg_km"]
    figures["thc_nox_mg_km"] = log.step(
        "thc_nox_mg_km", "THC + NOx", "mg/km", thc + nox, "THC + NOx", clause, THC=thc, NOx=nox
    )


def _align_to_ki(periods: Periods, step3: Figures, step4: Figure, clause: str) -> Figures:
    before = step3["combined"]
    return {
        period: periods[period][0].step(
            "step4",
            "CO₂ after Ki (step 4)",
            value.unit,
            value * step4 / before,
            "M × M_c4 / M_c3",
            clause,
            M=value,
            M_c4=step4,
            M_c3=before,
        )
        for period, value in step3.items()
    }
