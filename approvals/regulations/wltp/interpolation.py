"""The family between its test vehicles: the input for individual vehicles, and its chart."""

from approvals.fields import Json, describe
from approvals.layout import Block, Outcome, Paragraph
from approvals.plots import BAND, GREEN, NAVY, RED, Series, plot
from approvals.regulations.dossier import Dossier, Job
from approvals.regulations.repeating import result_of
from approvals.regulations.wltp.fuelling import Fuelling, fuellings
from approvals.regulations.wltp.package import cycle_of
from approvals.regulations.wltp.sheets import powertrain_of
from calc.schema import Refused
from calc.wltp.annexes import annex
from calc.wltp.interpolation.inputs import Family
from calc.wltp.interpolation.vehicle import Parameters

CONSENTS = ("extrapolation_approved", "phase_ratios_approved")


def calculated(dossier: Dossier) -> Json | None:
    """What was entered for a default or matrix road load."""
    return next((each.data for each in dossier.worksheets if each.kind == "calculated-road-load"), None)


def job(dossier: Dossier, values: dict[str, Json], on: Fuelling | None = None) -> Job:
    """`values` has each vehicle's CO₂ and fuel consumption. The family drives the cycle of its vehicle H."""
    stated, worksheet = dossier.sheet.get("interpolation", {}), calculated(dossier) or {}
    data: Json = {
        **cycle_of(dossier, "H").model_dump(
            include={"cycle", "downscale_factor", "capped_speed_kmh"}, exclude_none=True
        ),
        **{name: name in dossier.options for name in CONSENTS},
        "road_load": worksheet.get("method", "measured"),
        "delta_cd_af_m2": stated.get("drag_area_h_m2"),
        "reference_speeds_kmh": stated.get("reference_speeds_kmh"),
    }
    if dossier.rules["phases"] == 3:
        data["phases"] = 3
    if powertrain_of(dossier.sheet).endswith("_hev"):
        data["powertrain"] = "hybrid"
    if on and on.fuel == "hydrogen":
        data |= {"powertrain": "hydrogen_engine", **dict.fromkeys(CONSENTS, False)}
    if worksheet:
        data["extrapolation_approved"] = False
    if representative := worksheet.get("representative"):
        data["representative"] = {
            name: x for name, x in representative.items() if name in (*Parameters.model_fields, "f0", "f2")
        }
    for role, sheet in dossier.vehicles.items():
        key = f"vehicle_{role.lower()}"
        own = {
            "rolling_resistance_kg_t": stated.get(f"rolling_resistance_{role.lower()}_kg_t"),
            **worksheet.get(key, {}),
        }
        data[key] = {
            **{name: x for name, x in own.items() if name in Parameters.model_fields and x is not None},
            **({"delta_cd_af_m2": stated.get("drag_area_m_m2")} if role == "M" else {}),
            "test_mass_kg": sheet["vehicle"]["test_mass_kg"],
            **sheet["road_load"],
            **values[role],
        }
    return Job("wltp/interpolation", {name: value for name, value in data.items() if value is not None})


def measured(dossier: Dossier, on: Fuelling | None = None, level: str = "") -> dict[str, float]:
    """The CO₂ of step 6, on which a vehicle M's linearity is judged. An approval granted elsewhere has none."""
    steps = {
        role: dossier.results[on.key(role) if on else role].steps.get(f"{level}mean.combined")
        for role in dossier.vehicles
    }
    return {role: step.value for role, step in steps.items() if step} if "M" in steps and all(steps.values()) else {}


def approved(dossier: Dossier, slot: str = "") -> Job:
    """On the first fuel, or on that whose declared values stand under `slot`."""
    on = next(each for each in fuellings(dossier.sheet) if each.slot == slot)
    means, values = measured(dossier, on), {}
    for role in dossier.vehicles:
        values[role] = _values(dossier.results[on.key(role)].result, on)
        values[role] |= {"measured_co2_g_km": means[role]} if means else {}
    return job(dossier, values, on)


def _values(result: Json, on: Fuelling) -> Json:
    if on.fuel == "hydrogen":
        return {"electric": {on.fc_name: result[on.fc_name]}}
    found = {name: result[name] for name in ("co2_g_km", on.fc_name)}
    return found | ({"electric": {"fe_km_l": result["fe_km_l"]}} if "fe_km_l" in result else {})


def lacks(dossier: Dossier) -> list[str]:
    """What would stop the calculation of individual vehicles, as far as that shows before any test."""
    periods = [*cycle_of(dossier, "H").distance_km, "combined"]
    values = {
        role: {
            "co2_g_km": dict.fromkeys(periods, sheet["declared"].get("co2_g_km", {"L": 100, "M": 105, "H": 110}[role])),
            "fc_l_100km": dict.fromkeys(periods, 1),
        }
        for role, sheet in dossier.vehicles.items()
    }
    try:
        result_of(job(dossier, values))
    except Refused as refusal:
        return describe(Family).explain(refusal.problems)
    return []


def blocks(dossier: Dossier, family: Outcome) -> list[Block]:
    if "L" not in dossier.vehicles:
        return [
            Paragraph(
                text=f"The family has vehicle H alone, so every vehicle takes its values ({annex(7, '3.2.3.1')})."
            )
        ]
    if not family.steps["H.co2_g_km"].value:  # On hydrogen.
        return []
    energies = {
        role: family.steps.get(f"{role}.compared_energy_ws") or family.steps[f"{role}.cycle_energy_ws"]
        for role in "LMH"
        if role in dossier.vehicles
    }
    at = {role: (energy.value / 1e6, family.steps[f"{role}.co2_g_km"].value) for role, energy in energies.items()}
    low, high, split = at["L"], at["H"], family.result.get("split")
    line = list(at.values()) if split else [low, high]
    bounds = [each["threshold"]["value"] for each in family.result["stages"][0]["criteria"]]
    left, right = low[0] - (high[0] - low[0]) / 6, high[0] + (high[0] - low[0]) / 6
    top, bottom = high[1] - bounds[0], high[1] - bounds[1] if bounds[1:] else min(low[1], high[1] - bounds[0]) - 5
    name = f"Allowed for L: {' to '.join(f'{x:g}' for x in bounds)} g/km{'' if bounds[1:] else ' or more'} below H"
    series = [
        Series(name, "area", BAND, [(left, bottom), (right, bottom), (right, top), (left, top)]),
        Series("Interpolation line", "line", NAVY, line),
        Series("Test vehicles", "dots", NAVY if family.result["approvable"] else RED, list(at.values()), list(at)),
    ]
    if "extrapolation_approved" in dossier.options and not calculated(dossier):
        for label, (x, y), (u, v), by in (("Extrapolation", high, line[-2], 3), ("", low, line[1], -3)):
            series += [Series(label, "dashed", GREEN, [(x, y), (x + by * (x - u) / (y - v), y + by)])] if y != v else []
    found: list[Block] = [plot("CO₂ against cycle energy", "Cycle energy demand (MJ)", "CO₂ (g/km)", series)]
    if "M" in at:
        how = (
            "is not linear: it is split into two sub-families, L to M and M to H" if split else "is linear from L to H"
        )
        found.append(Paragraph(text=f"By vehicle M, the family {how} ({annex(6, '2.3.2.4')}).", strong=True))
    return found
