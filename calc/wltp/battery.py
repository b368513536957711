"""The correction of CO₂ for the battery's charge balance: Annex 6, Appendix 2."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Literal

from calc.derivation import DECLARED, Figure, Figures, Log, numbered
from calc.exact import exact, total
from calc.schema import Model, choice, flag, number, refuse
from calc.texts import GTR15_ANNEX_6
from calc.wltp.fuels import HEAT_VALUE_KWH_L, WILLANS_G_MJ

RCB_RULE_LABELS = {"threshold": "Only from the threshold (3.4.3)", "always_on_discharge": "On any discharge (3.4.2)"}
RcbRule = Annotated[
    Literal["threshold", "always_on_discharge"],
    choice("Battery correction", RCB_RULE_LABELS, "Annex 6, Appendix 2, 3.4.2 and 3.4.3 contradict each other."),
]
OmitWhenCharging = Annotated[
    bool, flag("Omit the battery correction when the battery was charged", "On request: Annex 6, Appendix 2, 3.4.4.")
]
Voltage = Annotated[float, number("Nominal battery voltage", "V", ge=1, le=1500)]
PressureCharged = Annotated[bool, flag("Pressure charging device")]


class BatteryTerms(Model):
    pressure_charged: PressureCharged
    reess_nominal_voltage_v: Voltage
    rcb_rule: RcbRule
    omit_rcb_when_charging: OmitWhenCharging = False


@dataclass(frozen=True)
class Correction:
    criterion: Figure
    applied: bool
    reason: str
    co2: Figures


def correct(
    root: Log, log: Log, terms: BatteryTerms, fuel: str, periods: Mapping[str, tuple[Log, Figures]], fc: Figure
) -> Correction:
    """Step 3 of Table A7/1. `periods` has each phase and `combined`; `fc` is the uncorrected fuel consumption."""
    voltage = root.given("voltage_v", "Nominal battery voltage", "V", terms.reess_nominal_voltage_v, DECLARED)
    heat = root.given("heat_value", "Heat value", "kWh/l", HEAT_VALUE_KWH_L[fuel], GTR15_ANNEX_6("Table A6.App2/1"))
    factor = WILLANS_G_MJ[fuel][terms.pressure_charged]
    willans = root.given("willans", "Willans factor", "g/MJ", factor, GTR15_ANNEX_6("Table A6.App2/3"))
    energies = {}
    for period, (own, figures) in periods.items():
        if period == "combined":
            charges = numbered("Q", [x["reess_charge_ah"] for name, (_, x) in periods.items() if name != "combined"])
        else:
            charges = {"Q": figures["reess_charge_ah"]}
        energies[period] = own.step(
            "reess_energy_wh",
            "Battery energy change",
            "Wh",
            voltage * total(charges.values()),
            f"U × ({' + '.join(charges)})",
            GTR15_ANNEX_6("Appendix 2, 4.1"),
            U=voltage,
            **charges,
        )
    change, distance = energies["combined"], periods["combined"][1]["distance_km"]
    clause = GTR15_ANNEX_6("Appendix 2, 3.4.1")
    if fc <= 0:
        refuse(message="The masses give no positive fuel consumption. Check the bag readings.")
    fuel_energy = log.step(
        "fuel_energy_wh",
        "Fuel energy",
        "Wh",
        10 * heat * fc * distance,
        "10 × HV × FC × d",
        clause,
        HV=heat,
        FC=fc,
        d=distance,
    )
    ratio = abs(change / fuel_energy)
    criterion = log.step(
        "rcb_criterion", "Correction criterion c", "", ratio, "|ΔE / E|", clause, ΔE=change, E=fuel_energy
    )
    share = 0.005 if "extra_high" in periods else 0.01 if "high" in periods else 0.015
    threshold = root.given("rcb_threshold", "Threshold for c", "", share, GTR15_ANNEX_6("Table A6.App2/2"))
    applied, reason = _decide(terms, change < 0, criterion >= threshold)
    corrected = {}
    for period, (own, figures) in periods.items():
        co2, label = figures["co2_g_km"], "CO₂ after the battery correction (step 3)"
        if not applied:
            clause = GTR15_ANNEX_6("Appendix 2, 3.4")
            formula = f"M; {reason}"
            corrected[period] = own.step(
                "step3", label, co2.unit, co2, formula, clause, M=co2, c=criterion, T=threshold
            )
            continue
        corrected[period] = own.step(
            "step3",
            label,
            co2.unit,
            co2 - exact(0.0036) * energies[period] / exact(0.67) * willans / figures["distance_km"],
            f"M − 0.0036 × ΔE / 0.67 × W / d; {reason}",
            GTR15_ANNEX_6("Appendix 2, 4.5"),
            M=co2,
            ΔE=energies[period],
            W=willans,
            d=figures["distance_km"],
            c=criterion,
        )
    return Correction(criterion, applied, reason, corrected)


def _decide(terms: BatteryTerms, discharged: bool, significant: bool) -> tuple[bool, str]:
    if discharged and terms.rcb_rule == "always_on_discharge":
        return True, "corrected, because the battery was discharged"
    if not significant:
        return False, "not corrected, because c is below its threshold"
    if not discharged and terms.omit_rcb_when_charging:
        return False, "not corrected, at the manufacturer's request, because the battery was charged"
    return True, "corrected, because c is not below its threshold"
