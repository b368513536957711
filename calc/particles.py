"""Particulate mass from the weighings of a filter, and particle number from a counter."""

from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import model_validator

from calc.derivation import Figure, Figures, Log, numbered
from calc.exact import exact, total
from calc.quantities import QUANTITIES
from calc.sampler import measured
from calc.schema import Model, Problem, absent, flag, number, report
from calc.texts import GTR2, R83, R154

CLAUSES = {
    "gtr15": (R154("Annex B7, 3.3; Annex B6, 2.1.3.1.1"), R154("Annex B5, 4.2.2.4")),
    "gtr2": (GTR2("Annex 1, 5.1.1.4.7 and 4.2.1.5"), GTR2("Annex 1, 3.4.3.10.1.3.4.2")),
    "r83": (R83("Annex 4a, 6.6.7 and 6.2.4"), R83("Annex 4a, Appendix 4, 1.3.4.2")),
}
_GAS_CONSTANTS = {"gtr15": 8.3144, "gtr2": 8.3144, "r83": 8.314}
_COUNT_CLAUSE = R154("Annex B7, 4; Annex B6, 2.1.3.2.1")


class Filter(Model):
    tare_mg: Annotated[float, number("Weight before", "mg", "As read, before the buoyancy correction.", gt=0, le=1e4)]
    tare_pressure_kpa: Annotated[float, number("Pressure at that weighing", "kPa", ge=50, le=120)]
    tare_temperature_k: Annotated[float, number("Temperature at that weighing", "K", ge=270, le=320)]
    gross_mg: Annotated[float, number("Weight after", "mg", gt=0, le=1e4)]
    gross_pressure_kpa: Annotated[float, number("Pressure at the second weighing", "kPa", ge=50, le=120)]
    gross_temperature_k: Annotated[float, number("Temperature at the second weighing", "K", ge=270, le=320)]
    filter_density_kg_m3: Annotated[
        float,
        number(
            "Density of the filter",
            "kg/m³",
            "If not known: 2300 for PTFE-coated glass fibre, 2144 for a PTFE membrane, 920 with a support ring.",
            ge=100,
            le=1e4,
        ),
    ]
    weight_density_kg_m3: Annotated[
        float, number("Density of the calibration weight", "kg/m³", "8000 for stainless steel.", ge=1000, le=3e4)
    ]
    sample_volume_l: Annotated[
        float,
        number(
            "Volume through the filter", "l", "At standard conditions, with any secondary dilution air.", ge=1, le=1e6
        ),
    ]
    secondary_air_l: Annotated[float, number("Secondary dilution air", "l", ge=0, le=1e6)] | None = None
    returned: Annotated[bool, flag("Sample returned to the tunnel")]
    background_mg: Annotated[float, number("Mass on the background filter", "mg", ge=0, le=100)] | None = None
    background_volume_l: Annotated[float, number("Volume through the background filter", "l", ge=1, le=1e6)] | None = (
        None
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.background_mg is None) != (self.background_volume_l is None):
            report([absent("background_mg" if self.background_mg is None else "background_volume_l")])
        if (self.secondary_air_l or 0) >= self.sample_volume_l:
            report([Problem(("secondary_air_l",), "Must be less than the volume through the filter.")])
        return self

    def mass(self, log: Log, regulation: str, phases: Sequence[Figures], distance: Figure) -> Figure:
        """`phases` are those that the filter sampled, each with its bag's volume and dilution factor."""
        (clause, buoyancy), own = CLAUSES[regulation], log.within("filter", "PM filter")
        x = measured(own, self)
        tare, gross = (_in_vacuum(own, x, name, _GAS_CONSTANTS[regulation], buoyancy) for name in ("tare", "gross"))
        volumes = numbered("V", [phase["volume_l"] for phase in phases])
        dilutions = numbered("DF", [phase["dilution_factor"] for phase in phases])
        sampled = x["sample_volume_l"] - x.get("secondary_air_l", 0)
        inputs = {"V_set": x["sample_volume_l"], **({"V_ssd": x["secondary_air_l"]} if "secondary_air_l" in x else {})}
        through = own.step("exhaust_l", "diluted exhaust sampled", "l", sampled, " − ".join(inputs), clause, **inputs)
        value, formula = (
            (total(volumes.values()), "Σ V") if self.returned else (total(volumes.values()) + through, "Σ V + V_ep")
        )
        volume = own.step("volume_l", "total volume", "l", value, formula, clause, **volumes, V_ep=through)
        value, formula = (gross - tare) / through * volume / distance, "(m2 − m1) / V_ep × V / d"
        inputs = {"m2": gross, "m1": tare, "V_ep": through, "V": volume, "d": distance}
        if "background_mg" in x:
            joint = total(volumes.values()) / total([phase["volume_l"] / phase["dilution_factor"] for phase in phases])
            dilution = own.step(
                "dilution_factor", "dilution factor", "", joint, "Σ V / Σ (V / DF)", clause, **volumes, **dilutions
            )
            value -= min(
                x["background_mg"] / x["background_volume_l"] * (1 - 1 / dilution) * volume / distance, exact(1)
            )
            formula += " − min(P_a / V_ap × (1 − 1 / DF) × V / d, 1)"
            inputs |= {"P_a": x["background_mg"], "V_ap": x["background_volume_l"], "DF": dilution}
        return log.step(
            "pm_mg_km", *QUANTITIES["pm_mg_km"], max(value, exact(0)), f"{formula}; at least 0", clause, **inputs
        )


def _in_vacuum(log: Log, x: Figures, name: str, constant: float, clause: str) -> Figure:
    weight, pressure, temperature = x[f"{name}_mg"], x[f"{name}_pressure_kpa"], x[f"{name}_temperature_k"]
    air = pressure * exact(28.836) / (exact(constant) * temperature)
    value = weight * (1 - air / x["weight_density_kg_m3"]) / (1 - air / x["filter_density_kg_m3"])
    formula = f"m × (1 − ρ_a / ρ_w) / (1 − ρ_a / ρ_f), with ρ_a = p × 28.836 / ({constant} × T)"
    inputs = {
        "m": weight,
        "p": pressure,
        "T": temperature,
        "ρ_w": x["weight_density_kg_m3"],
        "ρ_f": x["filter_density_kg_m3"],
    }
    return log.step(name, f"{name} weight, corrected for buoyancy", "mg", value, formula, clause, **inputs)


class Counter(Model):
    concentration_per_cm3: Annotated[
        float, number("Mean concentration", "#/cm³", "At the counter, at standard conditions.", ge=0, le=1e8)
    ]
    reduction_factor: Annotated[
        float,
        number(
            "Reduction factor", "", "The mean one of the volatile particle remover, at the setting used.", ge=1, le=1e6
        ),
    ]
    calibration_factor: Annotated[
        float, number("Calibration factor", "", "1 if the counter applies it internally.", ge=0.5, le=2)
    ]
    background_per_cm3: Annotated[float, number("Background concentration", "#/cm³", ge=0, le=1e8)] | None = None
    background_reduction_factor: Annotated[float, number("Reduction factor of the background", ge=1, le=1e6)] | None = (
        None
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.background_per_cm3 is not None and self.background_reduction_factor is None:
            report([absent("background_reduction_factor")])
        return self

    def count(self, log: Log, volume: Figure, distance: Figure, clause: str = _COUNT_CLAUSE) -> Figure:
        x = measured(log.within("counter", "particle counter"), self)
        inputs = {
            "V": volume,
            "k": x["calibration_factor"],
            "C_s": x["concentration_per_cm3"],
            "f_r": x["reduction_factor"],
            "d": distance,
        }
        net, term = inputs["C_s"] * inputs["f_r"], "C_s × f_r"
        if "background_per_cm3" in x:
            inputs |= {"C_b": x["background_per_cm3"], "f_rb": x["background_reduction_factor"]}
            # No more than the permitted leak of 0.5 particles per cm³ is taken off.
            background = min(inputs["C_b"] * inputs["f_rb"], inputs["f_r"] / 2)
            net, term = max(net - background, exact(0)), "max(C_s × f_r − min(C_b × f_rb, 0.5 × f_r), 0)"
        value, formula = volume * inputs["k"] * net * 1000 / distance, f"V × k × {term} × 10³ / d"
        return log.step("pn_per_km", *QUANTITIES["pn_per_km"], value, formula, clause, **inputs)
