"""An engine that burns hydrogen: its dilution factor (Annex 7, 3.2.1.1.1) and its consumption (6.13)."""

from collections.abc import Mapping
from typing import Annotated, Protocol, Self

from pydantic import Field, model_validator

from calc.bags import Ambient, humidity_correction, rounded_factors
from calc.cycles import Cycle
from calc.derivation import Figure, Figures, Log, numbered
from calc.exact import exact, total
from calc.quantities import QUANTITIES
from calc.sampler import measured
from calc.schema import Model, Problem, absent, number, refuse, report
from calc.texts import GTR15_ANNEX_1, GTR15_ANNEX_7
from calc.wltp.compressibility import compressibility
from calc.wltp.fuels import BAGS
from calc.wltp.target_correction import Periods

_CLAUSE = GTR15_ANNEX_7("6.13")
_EXHAUST = "In place of the tank, with the authority's approval (Annex 7, 6.13)."


class Tank(Model):
    volume_m3: Annotated[float, number("Inner volume of the tank", "m³", ge=0.001, le=5)]
    before_bar: Annotated[float, number("Pressure before", "bar", ge=5, le=900)]
    before_k: Annotated[float, number("Temperature before", "K", ge=33, le=353)]
    after_bar: Annotated[float, number("Pressure after", "bar", ge=5, le=900)]
    after_k: Annotated[float, number("Temperature after", "K", ge=33, le=353)]

    def consumption(self, log: Log, distance: Figure) -> Figure:
        own = log.within("tank", "tank")
        x, inputs = measured(own, self), dict[str, Figure]()
        for index, when in enumerate(("before", "after"), 1):
            p, t = x[f"{when}_bar"], x[f"{when}_k"]
            z = compressibility(own, f"{when}_z", f"Compressibility factor {when}", p, t)
            inputs |= {f"p{index}": p, f"T{index}": t, f"Z{index}": z}
        before, after = (inputs[f"p{n}"] / (inputs[f"Z{n}"] * inputs[f"T{n}"]) for n in (1, 2))
        value = exact(0.024) * x["volume_m3"] / distance * (before - after) * 10**5
        formula = "0.024 × V / d × (p1 / (Z1 × T1) − p2 / (Z2 × T2)) × 10⁵"
        return log.step(
            "step5", *QUANTITIES["fc_kg_100km"], value, formula, _CLAUSE, V=x["volume_m3"], d=distance, **inputs
        )


class HydrogenBag(Model):
    volume_l: Annotated[float, number("Diluted volume", "l", "At 273.15 K and 101.325 kPa.", ge=100, le=1e7)]
    ambient: Annotated[Ambient, Field(title="Test cell")]
    h2o_pct: Annotated[float, number("H₂O in the diluted exhaust", "%", ge=0, le=30)]
    h2_ppm: Annotated[float, number("H₂ in the diluted exhaust", "ppm", ge=0, le=5e4)]
    nox_ppm: Annotated[float, number("NOx in the diluted exhaust", "ppm", ge=0, le=1e4)]
    air_h2o_pct: Annotated[float, number("H₂O in the dilution air", "%", ge=0, le=30)]
    air_nox_ppm: Annotated[float, number("NOx in the dilution air", "ppm", ge=0, le=1e4)]

    @model_validator(mode="after")
    def _holds_exhaust(self) -> Self:
        if self.h2o_pct <= self.air_h2o_pct:
            report([Problem(("h2o_pct",), "Must be above the H₂O of the dilution air. Are the bags swapped?")])
        return self

    def nox(self, log: Log, distance: Figure, *, round_factors: bool) -> Figure:
        x = measured(log, self)
        inputs = {"C_H2O": x["h2o_pct"], "C_DA": x["air_h2o_pct"], "C_H2": x["h2_ppm"]}
        value = exact(35.03) / (x["h2o_pct"] - x["air_h2o_pct"] + x["h2_ppm"] / 10**4)
        formula = "35.03 / (C_H2O − C_DA + C_H2 × 10⁻⁴)"
        dilution = log.step("dilution_factor", "Dilution factor", "", value, formula, BAGS.dilution_clause, **inputs)
        _, kh = humidity_correction(log, BAGS, self.ambient)
        if round_factors:
            dilution, kh = rounded_factors(log, dilution, kh)
        value = (
            kh * x["volume_l"] * exact(2.05) * (x["nox_ppm"] - x["air_nox_ppm"] * (1 - 1 / dilution)) / 1000 / distance
        )
        formula = "KH × V × 2.05 g/l × (C_e − C_d × (1 − 1 / DF)) × 10⁻³ / d"
        inputs = {
            "KH": kh,
            "V": x["volume_l"],
            "C_e": x["nox_ppm"],
            "C_d": x["air_nox_ppm"],
            "DF": dilution,
            "d": distance,
        }
        return log.step("nox_mg_km", *QUANTITIES["nox_mg_km"], value, formula, BAGS.mass_clause, **inputs)


class Burnt(Model):
    """The hydrogen of one phase: from the tank, or with the authority's approval from the exhaust."""

    tank: Annotated[Tank | None, Field(title="Tank", description="Before and after the phase (Annex 7, 6.13).")] = None
    h2o_g_km: Annotated[float, number("H₂O emitted", "g/km", _EXHAUST, gt=0, le=5000)] | None = None
    h2_g_km: Annotated[float, number("H₂ emitted", "g/km", _EXHAUST, ge=0, le=500)] | None = None
    bag: Annotated[HydrogenBag | None, Field(title="Bag, in place of NOx")] = None

    @model_validator(mode="after")
    def _one_method(self) -> Self:
        masses = {"h2o_g_km": self.h2o_g_km, "h2_g_km": self.h2_g_km}
        if self.tank:
            report(
                Problem((name,), "Give the tank or the masses, not both.")
                for name, x in masses.items()
                if x is not None
            )
        else:
            report(absent(name, message="Give the tank, or H₂O and H₂.") for name, x in masses.items() if x is None)
        return self


class _Phase(Protocol):
    @property
    def hydrogen(self) -> Burnt | None: ...


def consumption(periods: Periods, phases: Mapping[str, _Phase], target: Cycle) -> Figures:
    """Of each phase and `combined`. The tank's equation takes the theoretical distance, the exhaust's the driven."""
    found, distances = {}, []
    for name, burnt in ((name, phase.hydrogen) for name, phase in phases.items() if phase.hydrogen):
        log, figures = periods[name]
        if burnt.tank:
            distance = log.given(
                "target_km", "Theoretical distance", "km", target.distance_km(name), GTR15_ANNEX_1("8.3")
            )
            fc = burnt.tank.consumption(log, distance)
        else:
            x, distance = measured(log, burnt), figures["distance_km"]
            value, formula = (exact(0.1119) * x["h2o_g_km"] + x["h2_g_km"]) / 10, "0.1 × (0.1119 × H2O + H2)"
            fc = log.step(
                "step5", *QUANTITIES["fc_kg_100km"], value, formula, _CLAUSE, H2O=x["h2o_g_km"], H2=x["h2_g_km"]
            )
        if fc <= 0:
            where = next(step.label for step in log.steps if step.name == fc.name)
            refuse(message=f"{where} is not above 0. Are the tank's readings before and after swapped?")
        found[name] = fc
        distances.append(distance)
    value = total([fc * d for fc, d in zip(found.values(), distances, strict=True)]) / total(distances)
    inputs = numbered("FC", list(found.values())) | numbered("d", distances)
    whole = periods["combined"][0].step(
        "step5", *QUANTITIES["fc_kg_100km"], value, "Σ (FC × d) / Σ d", _CLAUSE, **inputs
    )
    return {**found, "combined": whole}
