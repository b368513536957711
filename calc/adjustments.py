"""Ki and deterioration: a factor or an offset for each quantity."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from calc.derivation import Figure, Log
from calc.quantities import QUANTITIES, label_of
from calc.schema import Model, Problem, absent, number, report


class Adjustment(Model):
    factor: Annotated[float, number("Factor (×)", ge=0.01, le=100)] | None = None
    offset: Annotated[float, number("Offset (+)", ge=-1e13, le=1e13)] | None = None

    @model_validator(mode="after")
    def _exactly_one(self) -> Self:
        if self.factor is None and self.offset is None:
            report([absent("factor", message="Give a factor or an offset.")])
        if self.factor is not None and self.offset is not None:
            report([Problem(("offset",), "Give a factor or an offset, not both.")])
        return self


class RegenerationFactors(Model):
    """THC + NOx is summed after Ki, and Ki does not apply to PN (Annex 6, Appendix 1, 1.3)."""

    co2_g_km: Annotated[Adjustment | None, Field(title="CO₂ (g/km)")] = None
    co_mg_km: Annotated[Adjustment | None, Field(title="CO (mg/km)")] = None
    thc_mg_km: Annotated[Adjustment | None, Field(title="THC (mg/km)")] = None
    nmhc_mg_km: Annotated[Adjustment | None, Field(title="NMHC (mg/km)")] = None
    nox_mg_km: Annotated[Adjustment | None, Field(title="NOx (mg/km)")] = None
    pm_mg_km: Annotated[Adjustment | None, Field(title="PM (mg/km)")] = None


class DeteriorationFactors(Model):
    co_mg_km: Annotated[Adjustment | None, Field(title="CO (mg/km)")] = None
    thc_mg_km: Annotated[Adjustment | None, Field(title="THC (mg/km)")] = None
    nmhc_mg_km: Annotated[Adjustment | None, Field(title="NMHC (mg/km)")] = None
    nox_mg_km: Annotated[Adjustment | None, Field(title="NOx (mg/km)")] = None
    thc_nox_mg_km: Annotated[Adjustment | None, Field(title="THC + NOx (mg/km)")] = None
    pm_mg_km: Annotated[Adjustment | None, Field(title="PM (mg/km)")] = None
    pn_per_km: Annotated[Adjustment | None, Field(title="PN (#/km)")] = None


class Adjuster:
    """One set of factors and offsets, entered once in the derivation and applied to each test."""

    def __init__(self, log: Log, key: str, title: str, adjustments: Model, source: str) -> None:
        self._title = title
        self._terms: dict[str, tuple[str, Figure]] = {}
        for name, adjustment in adjustments.given().items():
            ((kind, value),) = adjustment.given().items()
            unit = QUANTITIES[name].unit if kind == "offset" else ""
            label = f"{label_of(name)}, {title} {kind}"
            self._terms[name] = kind, log.given(f"{key}.{name}.{kind}", label, unit, value, source)

    def apply(self, log: Log, name: str, value: Figure, clause: str) -> Figure:
        """A quantity without an entry is left as it is."""
        if name not in self._terms:
            return log.step(name, label_of(name), value.unit, value, f"M; no {self._title} applies", clause, M=value)
        kind, term = self._terms[name]
        result, formula = (value * term, "M × K") if kind == "factor" else (value + term, "M + K")
        return log.step(name, label_of(name), value.unit, result, formula, clause, M=value, K=term)
