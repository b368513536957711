"""Other ways to a bag's figures: the volume from a pump, and methane from a cutter."""

from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from calc.corrections import GTR2_PUMP_CONSTANT, made
from calc.derivation import MEASURED, Figure, Log
from calc.exact import exact
from calc.schema import Model, Problem, choice, number, report


@cache
def _properties(model: type[Model]) -> Any:
    return model.model_json_schema()["properties"]


def measured(log: Log, model: Model) -> dict[str, Figure]:
    """A model's numbers as inputs of the derivation, under the titles and units of its fields."""
    properties = _properties(type(model))
    figures = {}
    for name, value in model.given().items():
        if isinstance(value, float | int) and not isinstance(value, bool):
            field = properties[name].get("anyOf", [properties[name]])[0]
            figures[name] = log.given(name, field["title"], field["x-unit"], value, MEASURED)
    return figures


class Pump(Model):
    volume_per_revolution_l: Annotated[float, number("Volume of one revolution", "l", gt=0, le=1000)]
    revolutions: Annotated[float, number("Revolutions", gt=0, le=1e7)]
    inlet_vacuum_kpa: Annotated[
        float, number("Vacuum at the inlet", "kPa", "Below the pressure in the test cell.", ge=0, le=40)
    ]
    temperature_k: Annotated[float, number("Gas temperature at the inlet", "K", ge=230, le=500)]

    def volume(self, log: Log, pressure: Figure, clause: str, normal: tuple[float, float] | None = None) -> Figure:
        """`normal` has the kelvins and kilopascals of normal conditions, where a text does not round their ratio."""
        v0, n, vacuum, temperature = measured(log.within("pump", "pump"), self).values()
        if normal and made(GTR2_PUMP_CONSTANT):
            constant, written = exact(normal[0]) / exact(normal[1]), f"{normal[0]} / {normal[1]}"
        else:
            constant, written = exact(2.6961), "2.6961"
        value = v0 * n * constant * (pressure - vacuum) / temperature
        formula = f"V0 × N × {written} × (P_B − P_1) / T"
        return log.step(
            "volume_l",
            "Diluted volume",
            "l",
            value,
            formula,
            clause,
            V0=v0,
            N=n,
            P_B=pressure,
            P_1=vacuum,
            T=temperature,
        )


class Cutter(Model):
    """With a cutter, a bag's CH₄ is the reading through it, and its THC the reading that bypasses it."""

    calibration: Annotated[
        Literal["propane", "methane"],
        choice("Calibration", {"propane": "Propane, bypassing", "methane": "Methane, through the cutter"}),
    ]
    methane_efficiency: Annotated[
        float, number("Methane efficiency", "", "The fraction that the cutter converts: ideally 0.", ge=0, le=0.5)
    ]
    ethane_efficiency: Annotated[
        float, number("Ethane efficiency", "", "The fraction that the cutter converts: ideally 1.", gt=0.5, le=1)
    ]

    @model_validator(mode="after")
    def _fits_its_calibration(self) -> Self:
        if self.calibration == "methane" and self.methane_efficiency:
            report([Problem(("methane_efficiency",), "Must be 0 where the calibration gas passes through the cutter.")])
        return self

    def non_methane(self, log: Log, bypassing: Figure, through: Figure, response: Figure, clause: str) -> Figure:
        methane, ethane = measured(log.within("cutter", "cutter"), self).values()
        factor, term = (
            (response * (1 - methane), "C_w × Rf × (1 − E_M)") if self.calibration == "methane" else (1, "C_w")
        )
        value = (bypassing * (1 - methane) - through * factor) / ((1 if ethane >= exact(0.98) else ethane) - methane)
        formula = f"(C_o × (1 − E_M) − {term}) / (E_E − E_M); an E_E of 0.98 or more counts as 1"
        inputs = {"C_o": bypassing, "C_w": through, "Rf": response, "E_M": methane, "E_E": ethane}
        return log.step("net.nmhc_ppmc", "NMHC less background", "ppm C", value, formula, clause, **inputs)
