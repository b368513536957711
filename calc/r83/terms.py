"""What a Type I campaign is judged by, and the way from a measured result to a final one."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field, model_validator

from calc.adjustments import Adjuster, DeteriorationFactors, RegenerationFactors
from calc.derivation import DECLARED, Figure, Figures, Log
from calc.exact import decimals_of
from calc.fuels import ignition_of
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.quantities import QUANTITIES, label_of
from calc.r83 import _deterioration, gas, limits
from calc.r83.inertia import inertia
from calc.r83.ki import ki_problems
from calc.r83.readings import R83Readings, to_measure
from calc.r101.consumption import LpgRatio
from calc.schema import Model, Problem, absent, flag, grid, report
from calc.texts import R83
from calc.verdict import Stage

COUNT = R83(R83Edition.type_1_shares.passage)
_FORM = R83("Annex 2, Addendum, 2.1")


class R83Terms(Model):
    """`"deterioration": "assigned"` is short for `"assigned_deterioration": true`."""

    category: limits.Category
    reference_mass_kg: limits.ReferenceMass
    ignition: limits.Engine
    direct_injection: limits.DirectInjection
    preliminary_pn: limits.PreliminaryPn = False
    fuel: limits.TestFuel | None = None
    reference_gas: gas.ReferenceGas | None = None
    gas_ratios: Annotated[gas.Ratios | None, Field(title="The parent's ratios r, for a member of a gas family")] = None
    lpg_hc_ratio: LpgRatio | None = None
    ki: Annotated[RegenerationFactors | None, grid("Ki (Annex 13)", "rows")] = None
    assigned_deterioration: Annotated[bool, flag("Assigned deterioration factors", "Table 3.")] = False
    deterioration: Annotated[DeteriorationFactors | None, grid("Measured deterioration", "rows")] = None

    @model_validator(mode="before")
    @classmethod
    def _assigned(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("deterioration") == "assigned":
            return {**data, "deterioration": None, "assigned_deterioration": True}
        return data

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        problems, gases = ki_problems(self.ki) if self.ki else [], gas.REFERENCE_GASES.get(self.fuel or "", ())
        if self.assigned_deterioration and self.ignition == "compression":
            problems.append(Problem(("deterioration",), "Table 3 assigns none to compression ignition: measure them."))
        elif self.assigned_deterioration and self.deterioration:
            problems.append(Problem(("deterioration",), "Use the assigned factors or measured ones, not both."))
        elif not self.assigned_deterioration and self.deterioration is None:
            problems.append(absent("deterioration", message="Give measured factors, or choose the assigned ones."))
        if self.fuel and ignition_of(self.fuel) != self.ignition:
            problems.append(Problem(("fuel",), "This fuel does not suit the kind of ignition."))
        if self.reference_gas is None and gases:
            problems.append(absent("reference_gas"))
        elif self.reference_gas and self.reference_gas not in gases:
            problems.append(Problem(("reference_gas",), "This is no reference gas of the test fuel."))
        if self.gas_ratios and not gases:
            problems.append(Problem(("gas_ratios",), "These apply to LPG and natural gas only."))
        if self.preliminary_pn and self.ignition == "compression":
            problems.append(Problem(("preliminary_pn",), "This limit is for positive ignition only."))
        report(problems)
        return self

    @property
    def applicable_limits(self) -> dict[str, float]:
        vehicle = self.category, self.reference_mass_kg, self.ignition, self.direct_injection
        return limits.applicable(*vehicle, self.fuel, self.preliminary_pn)

    @property
    def measured_names(self) -> list[str]:
        return to_measure(self.applicable_limits)

    def lacking(self, cycle: R83Readings) -> list[Problem]:
        if cycle.gas_mass_kg is None:
            return cycle.lacks(self.measured_names, self.fuel)
        if self.fuel not in gas.REFERENCE_GASES:
            return [Problem(("gas_mass_kg",), "This applies to LPG and natural gas only.")]
        return cycle.lacks([*self.measured_names, *gas.FOR_ENERGY_RATIO], self.fuel)

    def gas_share(self, log: Log, cycle: R83Readings, figures: Figures) -> Stage | None:
        if cycle.gas_mass_kg is None or self.fuel is None:
            return None
        return gas.energy_ratio(log, self.fuel, self.reference_gas, cycle.gas_mass_kg, figures, self.lpg_hc_ratio)


class Corrected(NamedTuple):
    """The three rows of the communication's table."""

    measured: Figures
    with_ki: Figures
    final: Figures


class Corrector:
    """Applies r, Ki and deterioration, in this order."""

    def __init__(self, log: Log, terms: R83Terms) -> None:
        self._terms = terms
        self.inertia = inertia(log, terms.reference_mass_kg)
        edition, row = in_force(R83Edition), limits.row_label(terms.category, terms.reference_mass_kg)
        table = edition.text(f"{edition.gas_limits.passage}, {row}")
        self.limits = log.within("limit", "Limit").quantities(terms.applicable_limits, table)
        self._ki = Adjuster(log, "ki", "Ki", terms.ki or RegenerationFactors(), R83("Annex 13"))
        factors = _deterioration.deemed(terms.deterioration or limits.assigned(edition))
        source = (
            edition.clause(edition.assigned_deterioration)
            if terms.assigned_deterioration
            else R83("Annex 9, as measured")
        )
        self._ageing = Adjuster(log, "deterioration", "deterioration", factors, source)
        ratios = terms.gas_ratios.given() if terms.gas_ratios else {}
        self._ratios = {x: log.given(f"r.{x}", f"r for {label_of(x)}", "", r, DECLARED) for x, r in ratios.items()}

    def apply(self, log: Log, figures: Figures) -> Corrected:
        clause, worse = R83("5.3.1.4"), log.within("worse_gas", "on the worse gas")
        regenerated, aged = log.within("with_ki", "with Ki"), log.within("final", "after deterioration")
        measured, with_ki = {name: figures[name] for name in self._terms.measured_names}, {}
        for name, value in measured.items():
            if self._terms.reference_gas and name in self._ratios:
                value = gas.on_the_worse_gas(worse, name, value, self._ratios[name], self._terms.reference_gas)
            with_ki[name] = self._ki.apply(regenerated, name, value, clause)
        if (name := "thc_nox_mg_km") in self.limits:
            for own, row in ((log, measured), (regenerated, with_ki)):
                thc, nox = row["thc_mg_km"], row["nox_mg_km"]
                row[name] = own.step(name, *QUANTITIES[name], thc + nox, "THC + NOx", _FORM, THC=thc, NOx=nox)
        final = {name: self._ageing.apply(aged, name, with_ki[name], clause) for name in self.limits}
        return Corrected(measured, with_ki, final)

    def rounded(self, log: Log, values: Figures) -> dict[str, Figure]:
        """To one decimal more than the limit, which for PN is written 6.0 × 10¹¹ or 6.0 × 10¹²."""
        decimals = {name: decimals_of(limit) + 1 for name, limit in self.limits.items()}
        decimals["pn_per_km"] = 1 if self._terms.preliminary_pn else 2
        return {name: log.rounded(name, label_of(name), x, decimals[name], _FORM) for name, x in values.items()}

    def table(self, log: Log, tests: Sequence[Corrected]) -> dict[str, Figure]:
        """Logs the communication's means, and gives the final ones unrounded."""
        for key, title in (("measured", "measured"), ("with_ki", "with Ki")):
            own = log.within(key, title)
            for name, value in means(own, [getattr(test, key) for test in tests]).items():
                own.rounded(name, label_of(name), value, 2, _FORM)
        return means(log, [test.final for test in tests])

    @property
    def notes(self) -> list[str]:
        terms, notes = self._terms, []
        if terms.deterioration and (left := [x for x in self.limits if getattr(terms.deterioration, x) is None]):
            notes.append(f"No deterioration was given, and none is applied, for {', '.join(map(label_of, left))}.")
        if terms.deterioration:
            notes += _deterioration.notes(terms.deterioration)
        scope = in_force(R83Edition).scope_up_to_kg
        if terms.reference_mass_kg > scope.value:
            heavy = f"A reference mass above {scope.value:,} kg"
            notes.append(f"{heavy} is within the scope only by extension (paragraph {scope.passage}).")
        return notes


def means(log: Log, rows: Sequence[Mapping[str, Figure]], clause: str = _FORM) -> dict[str, Figure]:
    return {x: log.mean(f"{x}.mean", f"{label_of(x)}, mean", [row[x] for row in rows], clause) for x in rows[0]}
