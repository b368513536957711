"""The correction of CO₂ for the battery's charge balance: Annex 6, Appendix 2."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from calc.derivation import DECLARED, MEASURED, Figure, Figures, Log, numbered
from calc.exact import exact, total
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import Model, choice, flag, number, refuse
from calc.texts import GTR15_ANNEX_6, R154
from calc.wltp.fuels import HEAT_VALUE_KWH_L, LPG_HEAT_VALUE_KWH_KG, WILLANS_G_MJ
from calc.wltp.target_correction import Periods

RCB_RULE_LABELS = {
    "threshold": "Only from the threshold (GTR 15, 3.4.3)",
    "always_on_discharge": "On any discharge, and on charging from the threshold (GTR 15, 3.4.2)",
    "no_threshold": "Without a threshold (R154, 3.4.2)",
}
RcbRule = Annotated[
    Literal["threshold", "always_on_discharge", "no_threshold"],
    choice(
        "Battery correction",
        RCB_RULE_LABELS,
        "Annex 6, Appendix 2. In the GTR, 3.4.2 and 3.4.3 contradict each other.",
    ),
]
OmitWhenCharging = Annotated[
    bool, flag("Omit the battery correction when the battery was charged", "On request: Annex 6, Appendix 2, 3.4.4.")
]
Voltage = Annotated[
    float,
    number(
        "Nominal battery voltage",
        "V",
        "Of the battery whose current is logged (Annex 6, Appendix 2, 4.1).",
        ge=1,
        le=1500,
    ),
]
FurtherVoltages = Annotated[
    list[Annotated[float, number("Battery", "V", ge=1, le=1500)]],
    Field(
        title="Nominal voltages of further batteries",
        description="Those monitored, in the order of the log, with semicolons between (Annex 6, Appendix 2, 4.1).",
        json_schema_extra={"x-unit": "V"},
        max_length=7,
    ),
]
PressureCharged = Annotated[bool, flag("Pressure charging device")]
_ON_REQUEST = "not corrected, at the manufacturer's request, because the battery was charged"


class BatteryTerms(Model):
    """The first three are required of an engine alone that burns a fuel with carbon."""

    pressure_charged: PressureCharged | None = None
    reess_nominal_voltage_v: Voltage | None = None
    rcb_rule: RcbRule | None = None
    omit_rcb_when_charging: OmitWhenCharging = False
    heat_value_kwh_m3: (
        Annotated[
            float,
            number(
                "Heat value of the natural gas",
                "kWh/m³",
                "Table A6.App2/1 has 11.39: as kWh/m³ in R154, but as MJ/m³ in the GTR, a third of what methane holds.",
                ge=3,
                le=15,
            ),
        ]
        | None
    ) = None


@dataclass(frozen=True)
class Correction:
    criterion: Figure
    applied: bool
    reason: str
    co2: Figures


def heat_value(root: Log, log: Log, terms: BatteryTerms, fuel: str, density_kg_l: float | None) -> Figure:
    clause = GTR15_ANNEX_6("Table A6.App2/1")
    if fuel == "ng":
        return root.given("heat_value", "Heat value", "kWh/m³", terms.heat_value_kwh_m3 or 0, MEASURED)
    if fuel == "lpg":
        density = log.given("test_fuel_density", "Density of the test fuel", "kg/l", density_kg_l or 0, MEASURED)
        value, formula = exact(LPG_HEAT_VALUE_KWH_KG) * density, f"{LPG_HEAT_VALUE_KWH_KG} × ρ"
        return log.step("heat_value", "Heat value", "kWh/l", value, formula, clause, ρ=density)
    return root.given("heat_value", "Heat value", "kWh/l", HEAT_VALUE_KWH_L[fuel], clause)


def threshold_for(periods: Collection[str]) -> float:
    """Tables A6.App2/2 and A8.App2/1 are alike."""
    fastest = "extra_high" if "extra_high" in periods else "high" if "high" in periods else "medium"
    return in_force(WltpEdition).rcb_thresholds.value[fastest]


def criterion_of(log: Log, change: Figure, heat: Figure, fc: Figure, distance: Figure, clause: str) -> Figure:
    if fc <= 0:
        refuse(message="The masses give no positive fuel consumption. Check the bag readings.")
    value, inputs = 10 * heat * fc * distance, {"HV": heat, "FC": fc, "d": distance}
    energy = log.step("fuel_energy_wh", "Fuel energy", "Wh", value, "10 × HV × FC × d", clause, **inputs)
    return log.step(
        "rcb_criterion", "Correction criterion c", "", abs(change / energy), "|ΔE / E|", clause, ΔE=change, E=energy
    )


def correct(
    root: Log, log: Log, terms: BatteryTerms, fuel: str, periods: Periods, fc: Figure, density_kg_l: float | None = None
) -> Correction:
    """Step 3 of Table A7/1. `periods` has each phase and `combined`; `fc` is the uncorrected fuel consumption."""
    energies, heat = _energies(root, terms, periods), heat_value(root, log, terms, fuel, density_kg_l)
    change, distance = energies["combined"], periods["combined"][1]["distance_km"]
    criterion = criterion_of(log, change, heat, fc, distance, GTR15_ANNEX_6("Appendix 2, 3.4.1"))
    if terms.rcb_rule == "no_threshold":
        applied, reason = _decide_without_threshold(terms, change > 0)
        clause, basis, inputs = R154("Annex B6, Appendix 2, 3.4.2"), {}, {"ΔE": change}
    else:
        share = threshold_for(periods)
        threshold = root.given("rcb_threshold", "Threshold for c", "", share, GTR15_ANNEX_6("Table A6.App2/2"))
        applied, reason = _decide(terms, change < 0, criterion >= threshold)
        clause, basis, inputs = GTR15_ANNEX_6("Appendix 2, 3.4"), {"c": criterion}, {"c": criterion, "T": threshold}
    step = ("step3", "CO₂ after the battery correction (step 3)")
    if applied:
        return Correction(criterion, True, reason, _corrected(root, terms, fuel, periods, step, reason, **basis))
    kept = {
        period: own.step(*step, "g/km", x["co2_g_km"], f"M; {reason}", clause, M=x["co2_g_km"], **inputs)
        for period, (own, x) in periods.items()
    }
    return Correction(criterion, False, reason, kept)


def for_step_2b(root: Log, terms: BatteryTerms, fuel: str, periods: Periods) -> Figures:
    """The CO₂ through which step 2b draws its line. No threshold and no request omits this correction."""
    step = ("balanced", "CO₂ after the battery correction, for step 2b")
    return _corrected(root, terms, fuel, periods, step, "always corrected (R154, Annex B6b, 3.5)")


def _energies(root: Log, terms: BatteryTerms, periods: Periods) -> Figures:
    voltage = root.given("voltage_v", "Nominal battery voltage", "V", terms.reess_nominal_voltage_v or 0, DECLARED)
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
    return energies


def _corrected(
    root: Log, terms: BatteryTerms, fuel: str, periods: Periods, step: tuple[str, str], reason: str, **inputs: Figure
) -> Figures:
    """`step` is the key and the label of each period's result."""
    energies, factor = _energies(root, terms, periods), WILLANS_G_MJ[fuel][bool(terms.pressure_charged)]
    willans = root.given("willans", "Willans factor", "g/MJ", factor, GTR15_ANNEX_6("Table A6.App2/3"))
    return {
        period: own.step(
            *step,
            "g/km",
            x["co2_g_km"] - exact(0.0036) * energies[period] / exact(0.67) * willans / x["distance_km"],
            f"M − 0.0036 × ΔE / 0.67 × W / d; {reason}",
            GTR15_ANNEX_6("Appendix 2, 4.5"),
            M=x["co2_g_km"],
            ΔE=energies[period],
            W=willans,
            d=x["distance_km"],
            **inputs,
        )
        for period, (own, x) in periods.items()
    }


def _decide_without_threshold(terms: BatteryTerms, charged: bool) -> tuple[bool, str]:
    if charged and terms.omit_rcb_when_charging:
        return False, _ON_REQUEST
    return True, "corrected, because R154 has no threshold"


def _decide(terms: BatteryTerms, discharged: bool, significant: bool) -> tuple[bool, str]:
    if discharged and terms.rcb_rule == "always_on_discharge":
        return True, "corrected, because the battery was discharged"
    if not significant:
        return False, "not corrected, because c is below its threshold"
    if not discharged and terms.omit_rcb_when_charging:
        return False, _ON_REQUEST
    return True, "corrected, because c is not below its threshold"
