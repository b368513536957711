"""The battery correction of a hybrid's charge-sustaining test: Annex 8, 4.1.1 and Appendix 2."""

from collections.abc import Collection
from typing import Annotated

from pydantic import Field

from calc.cycles import PHASE_LABELS
from calc.derivation import DECLARED, Figure, Log, numbered
from calc.exact import total
from calc.schema import Model, Problem, Refused, absent, flag, number
from calc.texts import R154
from calc.wltp.battery import Correction, criterion_of, threshold_for
from calc.wltp.target_correction import Periods

_UNIT = "(g/km)/(Wh/km)"
_K = Annotated[float, number("K_CO2", _UNIT, ge=-5, le=5)]
_WHEN = R154("Annex B8, Appendix 2, 1.1")


class Coefficients(Model):
    """K_CO2 of the whole cycle and, if they were determined, of each of its phases."""

    combined: Annotated[_K, Field(title=PHASE_LABELS["combined"])]
    low: Annotated[_K, Field(title=PHASE_LABELS["low"])] | None = None
    medium: Annotated[_K, Field(title=PHASE_LABELS["medium"])] | None = None
    high: Annotated[_K, Field(title=PHASE_LABELS["high"])] | None = None
    extra_high: Annotated[_K, Field(title=PHASE_LABELS["extra_high"])] | None = None

    def unfit(self, phases: Collection[str]) -> list[Problem]:
        given = [name for name in self.given() if name != "combined"]
        lacking = [name for name in phases if given and name not in given and name in type(self).model_fields]
        return [absent(name, message="Give K_CO2 for every phase, or for none.") for name in lacking] + [
            Problem((name,), "This cycle has no such phase.") for name in given if name not in phases
        ]


class HybridTerms(Model):
    k_co2: Annotated[Coefficients | None, Field(title="K_CO2", description="Annex 8, Appendix 2, 2.3.2.")] = None
    correct_below_threshold: Annotated[
        bool,
        flag("Correct a hybrid's CO₂ even below the threshold", "Annex 8, Appendix 2, 1.1.4 (b) leaves the choice."),
    ] = False
    no_relation_shown: Annotated[
        bool, flag("CO₂ is shown not to depend on the battery's energy", "Annex 8, Appendix 2, 1.1.4 (c).")
    ] = False
    phases_follow_cycle: Annotated[
        bool,
        flag(
            "Correct a hybrid's phases only when its whole cycle is corrected",
            "Otherwise they always are, if K_CO2 is known (R154, Annex B8, Appendix 2, 1.1.1).",
        ),
    ] = False


def correct(
    root: Log, log: Log, terms: HybridTerms, periods: Periods, fc: Figure, heat: Figure, *, omit: bool
) -> Correction:
    """Step 3 of Table A8/5. `omit` is the manufacturer's request for a test that charged the battery."""
    energies = {name: x["reess_energy_wh"] for name, (_, x) in periods.items() if name != "combined"}
    (whole, cycle), parts, electric = (
        periods["combined"],
        numbered("ΔE", list(energies.values())),
        R154("Annex B8, 4.3"),
    )
    change = whole.step(
        "reess_energy_wh", "Battery energy change", "Wh", total(parts.values()), "Σ ΔE", electric, **parts
    )
    criterion = criterion_of(log, change, heat, fc, cycle["distance_km"], R154("Annex B8, Appendix 2, 1.2"))
    threshold = root.given(
        "rcb_threshold", "Threshold for c", "", threshold_for(periods), R154("Annex B8, Table A8.App2/1")
    )
    applied, reason = _decide(terms, change < 0, criterion > threshold, omit)
    if applied and terms.k_co2 is None:
        raise Refused([absent("k_co2", message=f"K_CO2 is required: a test must be {reason}.")])
    phases_too = terms.k_co2 is not None and not terms.phases_follow_cycle
    known, corrected = terms.k_co2.given() if terms.k_co2 else {}, {}
    for period, (own, figures) in periods.items():
        co2, label = figures["co2_g_km"], "CO₂ after the battery correction (step 3)"
        if not (applied or (phases_too and period != "combined")):
            corrected[period] = own.step(
                "step3", label, co2.unit, co2, f"M; {reason}", _WHEN, M=co2, c=criterion, T=threshold
            )
            continue
        energy, distance = energies.get(period, change), figures["distance_km"]
        ec = own.step(
            "ec_dc_wh_km",
            "Electric energy consumption",
            "Wh/km",
            energy / distance,
            "ΔE / d",
            electric,
            ΔE=energy,
            d=distance,
        )
        key = name if (name := period.removesuffix("_2")) in known else "combined"
        k = root.given(f"k_co2.{key}", f"K_CO2, {PHASE_LABELS[key]}", _UNIT, known[key], DECLARED)
        clause = R154(f"Annex B8, 4.1.1.{3 if period == 'combined' else 4 if key == 'combined' else 5}")
        corrected[period] = own.step("step3", label, co2.unit, co2 - k * ec, "M − K × EC", clause, M=co2, K=k, EC=ec)
    if phases_too and not applied:
        reason += "; only the phases are corrected"
    return Correction(criterion, applied, reason, corrected)


def _decide(terms: HybridTerms, discharged: bool, significant: bool, omit: bool) -> tuple[bool, str]:
    if terms.no_relation_shown:
        return False, "not corrected, because CO₂ was shown not to depend on the battery's energy"
    if not significant and terms.correct_below_threshold:
        return True, "corrected, at the manufacturer's choice, although c is not above its threshold"
    if not significant:
        return False, "not corrected, because c is not above its threshold"
    if not discharged and omit:
        return False, "not corrected, at the manufacturer's request, because the battery was charged"
    return True, "corrected, because c is above its threshold"
