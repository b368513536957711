"""The alternative limits A, B and C (7.3, Table 7), as data that a rule set can hold."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from calc._stated import Current
from calc.adjustments import Adjustment, DeteriorationFactors
from calc.derivation import RULE_SET
from calc.exact import exact
from calc.gtr2.classes import CLASSES, VehicleClass
from calc.law import in_force
from calc.law.gtr2_amendment_4 import AlternativeLimits, Gtr2Edition
from calc.quantities import Co, Nox, Thc, ThcNox
from calc.schema import Model, Problem, absent, flag, grid, number, report
from calc.words import Words


class ClassLimits(Model):
    co_mg_km: Co
    thc_mg_km: Thc | None = None
    nox_mg_km: Nox
    thc_nox_mg_km: ThcNox | None = None

    @model_validator(mode="after")
    def _limits_hydrocarbons(self) -> Self:
        if self.thc_mg_km is None and self.thc_nox_mg_km is None:
            report([absent("thc_mg_km", message="Give a limit for THC or for THC + NOx.")])
        return self


class LimitsByClass(Model):
    class_1: Annotated[ClassLimits, Field(title="Class 1")]
    class_2_1: Annotated[ClassLimits, Field(title="Class 2-1")]
    class_2_2: Annotated[ClassLimits, Field(title="Class 2-2")]
    class_3: Annotated[ClassLimits, Field(title="Class 3")]


class Factors(Model):
    co_mg_km: Annotated[float, number("CO", ge=1, le=10)] | None = None
    thc_mg_km: Annotated[float, number("THC", ge=1, le=10)] | None = None
    nox_mg_km: Annotated[float, number("NOx", ge=1, le=10)] | None = None
    thc_nox_mg_km: Annotated[float, number("THC + NOx", ge=1, le=10)] | None = None


_ROWS = {"1": "class_1", "2-1": "class_2_1", "2-2": "class_2_2", "3-1": "class_3", "3-2": "class_3"}


class Alternative(Model):
    name: Annotated[Words, Field(title="Name of the alternative")]
    limits: Annotated[LimitsByClass, grid("Limits", "rows", "For positive ignition (7.3, Table 7).")]
    factors: Annotated[
        Factors | None, Field(title="Deterioration factors", description="A pollutant without one stays as measured.")
    ] = None
    part_1_twice: Annotated[bool, flag("Class 2-1 drives reduced part 1 twice", "Table 7, note 2.")] = False
    tightening_mg_km: (
        Annotated[
            float,
            number("THC + NOx is tightened by", "mg/km", "With the 6 g evaporative norm (note 1).", gt=0, le=1e4),
        ]
        | None
    ) = None

    @model_validator(mode="after")
    def _leaves_a_limit(self) -> Self:
        if self.tightening_mg_km and any((row.thc_nox_mg_km or 0) <= self.tightening_mg_km for _, row in self.limits):
            report([Problem(("tightening_mg_km",), "Every class needs a THC + NOx limit above this.")])
        return self

    @property
    def deterioration(self) -> DeteriorationFactors:
        factors = self.factors.given() if self.factors else {}
        return DeteriorationFactors(**{name: Adjustment(factor=factor) for name, factor in factors.items()})

    def driven(self, vehicle_class: VehicleClass) -> VehicleClass:
        """The class with the parts that it drives under this alternative."""
        if self.part_1_twice and vehicle_class.name == "2-1":
            return vehicle_class._replace(parts=CLASSES["1"].parts)
        return vehicle_class

    def applicable(self, class_name: str, evaporative_6g: bool | None = None) -> dict[str, float]:
        limits: dict[str, float] = getattr(self.limits, _ROWS[class_name]).given()
        if evaporative_6g and self.tightening_mg_km:
            limits["thc_nox_mg_km"] = float(exact(limits["thc_nox_mg_km"]) - exact(self.tightening_mg_km))
        return limits


class AlternativeTerms(Model):
    alternative: Annotated[Alternative | None, Field(title="Alternative limits")] = None
    evaporative_6g: (
        Annotated[bool, flag("Evaporative norm of 6 g/test", "In place of 2 g/test; it tightens THC + NOx (note 1).")]
        | None
    ) = None

    def source(self, class_name: str | None) -> str:
        """Where the limits come from, for the derivation."""
        if self.alternative is None:
            return RULE_SET
        tightened = ", with THC + NOx tightened for the 6 g evaporative norm" if self.evaporative_6g else ""
        return f"{RULE_SET}: {self.alternative.name}, class {class_name}{tightened}"

    def unsuited(self, class_name: str | None, ignition: str, has_limits: bool) -> list[Problem]:
        """Why these terms give no limits for the vehicle."""
        if self.evaporative_6g and not (self.alternative and self.alternative.tightening_mg_km):
            return [Problem(("evaporative_6g",), "These limits have no such option.")]
        if self.alternative is None:
            return []
        if class_name is None:
            return [absent("vehicle_class")]
        faults = {
            "Give limits or an alternative, not both.": has_limits,
            "Table 7 has limits for positive ignition only.": ignition != "positive",
            f"Table 7 has no limits for class {class_name}.": class_name not in _ROWS,
        }
        return [Problem(("alternative",), message) for message, found in faults.items() if found]


def _alternative(letter: str, stated: AlternativeLimits) -> Alternative:
    rows = enumerate(LimitsByClass.model_fields)
    limits = {row: {name: values[n] for name, values in stated.limits.items()} for n, row in rows}
    return Alternative(
        name=f"Alternative {letter}",
        limits=LimitsByClass.model_validate(limits),
        factors=Factors(**stated.deterioration) if stated.deterioration else None,
        part_1_twice=stated.part_1_twice,
        tightening_mg_km=stated.tightening_mg_km,
    )


ALTERNATIVES = Current(
    lambda: {letter: _alternative(letter, each) for letter, each in in_force(Gtr2Edition).alternatives.value.items()}
)
