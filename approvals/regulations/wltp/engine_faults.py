"""What does not go together in the complete sheets of a family with an engine, or with its rule set."""

from approvals.regulations.dossier import Dossier
from approvals.regulations.wltp import factors
from approvals.regulations.wltp.fuelling import Fuelling, fuellings
from approvals.regulations.wltp.package import Package
from calc.quantities import label_of
from calc.schema import Refused
from calc.verdict import listed
from calc.wltp.gas import REFERENCE_GASES
from calc.wltp.sustaining import Coefficients


def of(dossier: Dossier) -> list[str]:
    package = Package.of(dossier)
    try:
        found = _combination(dossier, package) or [
            text for on in fuellings(dossier.sheet) for text in _factors(dossier, package, on)
        ]
        return list(dict.fromkeys(found)) or factors.sharing_faults(dossier)
    except Refused as refusal:
        return [problem.message for problem in refusal.problems]


def _combination(dossier: Dossier, package: Package) -> list[str]:
    sheet, engine, rules, each = package.sheet, package.engine, package.rules, fuellings(dossier.sheet)
    hydrogen, ambient = any(on.fuel == "hydrogen" for on in each), sheet.ambient
    corrected = ambient is not None and (ambient.atct_factor, ambient.second_factor or 1) != (1, 1)
    both_levels = rules.phases == 4 and rules.three_phases
    standing = sheet.gas and sheet.gas.standing
    wrong = {
        "A vehicle with a second fuel has petrol as its first.": engine.second_fuel and "petrol" not in engine.fuel,
        "Annex 8 has no battery correction for a hydrogen engine.": hydrogen and sheet.powertrain != "combustion",
        "Hydrogen is burnt only over four phases (R154, Annex B3, 4.2.5).": hydrogen and rules.three_phases,
        "Vehicle M is chosen by its CO₂, and on hydrogen there is none.": hydrogen and "M" in package.vehicles,
        "On hydrogen there is no CO₂ to correct: the ATCT factor is 1.": (
            engine.fuel == "hydrogen" and ambient and ambient.atct_factor not in (None, 1)
        ),
        "Three phases have no ATCT: empty that section.": rules.phases == 3 and corrected,
        "The member's reference gas is not one of its fuel.": (
            standing == "member" and any(on.gas and on.gas not in REFERENCE_GASES[on.fuel] for on in each)
        ),
        "J-Gas alone serves only a natural gas vehicle at Level 1B (R154, Annex B3, 4.2).": (
            standing == "j_gas" and (rules.phases == 4 or all(on.fuel != "ng" for on in each))
        ),
        "The actual H/C ratio corrects only LPG's own equation, which the rule set does not use.": (
            sheet.gas and sheet.gas.lpg_hydrogen_ratio and rules.fc_equation != "fuel"
        ),
        "The worst-case approach is not allowed with an active heat storage device (R154, Annex B6a, 4.1).": (
            ambient and ambient.worst_case and sheet.features and sheet.features.active_heat_storage
        ),
        "Deterioration: only a rule set with both levels has three phases apart. Empty that part.": (
            sheet.durability and sheet.durability.three_phases and not both_levels
        ),
        "For both levels, Ki is stated or fixed: a campaign gives only that of four phases.": (
            both_levels and factors.source(dossier, "ki") in ("measured", "shared")
        ),
    }
    return [text for text, holds in wrong.items() if holds]


def _factors(dossier: Dossier, package: Package, on: Fuelling) -> list[str]:
    found, sheet, rules = [], package.sheet, package.rules
    for role in package.vehicles:
        for phases in {rules.phases, 3 if rules.three_phases else 4}:
            limited = list(package.limits(role, on.fuel, phases))
            summed = ["thc_mg_km", "nox_mg_km"] if "thc_nox_mg_km" in limited else []
            wanted = [*["co2_g_km"] * (on.fuel != "hydrogen"), *limited, *summed]
            ki = sheet.regeneration.ki if sheet.regeneration else None
            if lacking := [name for name, value in ki or () if value is None and name in wanted]:
                found.append(f"Regeneration: give Ki for {listed(map(label_of, lacking))}.")
            if (ageing := package.deterioration(role, on.fuel, phases)) is None:
                found.append("Deterioration: this engine and fuel have no assigned factors (R154, 6.7.2).")
            elif lacking := [name for name in limited if name not in ageing.given()]:
                found.append(f"Deterioration: give a factor or an offset for {listed(map(label_of, lacking))}.")
            ratios = sheet.gas.ratios if sheet.gas and on.gas else None
            if ratios and (lacking := [name for name in limited if name not in ratios.given()]):
                found.append(f"LPG or natural gas: give the ratio r for {listed(map(label_of, lacking))}.")
    if sheet.powertrain != "combustion" and (k_co2 := factors.k_co2_of(dossier, on)):
        phases_driven = ["low", "medium", "high", "extra_high"][: rules.phases]
        found += [f"K_CO2: {each.message}" for each in Coefficients.model_validate(k_co2).unfit(phases_driven)]
    return found
