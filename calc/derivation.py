"""How each number came about: its inputs, its formula and its clause."""

import sys
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Self

from calc.exact import Number, Rounding, exact, mean, round_to
from calc.law import Clause
from calc.quantities import PER_KM, QUANTITIES, written
from calc.schema import Model, refuse


class Term(Model):
    """A symbol of a formula, and the step that it stands for."""

    symbol: str
    step: str


class Step(Model):
    """One number. Without a formula it is an input, and `clause` says where it comes from."""

    name: str
    label: str
    value: float
    unit: str
    formula: str | None = None
    inputs: list[Term] = []
    clause: Clause
    decimals: int | None = None

    @property
    def text(self) -> str:
        """The value with every digit that it has, and its unit."""
        return f"{written(self.value, self.unit, self.decimals)} {self.unit}".strip()


class Derived(Model):
    """A result that carries its derivation."""

    derivation: list[Step] = []


class Figure(Fraction):
    """An exact value that knows its step. Arithmetic on it gives plain fractions."""

    __slots__ = ("name", "unit")
    name: str
    unit: str

    @classmethod
    def of(cls, value: Fraction, step: Step) -> Self:
        figure = cls(value)
        figure.name, figure.unit = step.name, step.unit
        return figure


Figures = Mapping[str, Figure]

MEASURED = "Recorded by the technical service"
DECLARED = "Stated by the manufacturer"
ON_THE_FORM = "Embedded in the communication"
EARLIER = "Copied from the approval granted earlier"
RULE_SET = "Rule set of the authority"


class Log:
    """Collects the steps of one calculation. `within` gives a view of it whose names and labels have a prefix."""

    def __init__(self) -> None:
        self._steps: dict[str, Step] = {}
        self._prefix = ""
        self._title = ""

    def within(self, key: str, title: str) -> "Log":
        inner = Log()
        inner._steps = self._steps
        inner._prefix = f"{self._prefix}{key}."
        inner._title = ", ".join(filter(None, (self._title, title)))
        return inner

    @property
    def steps(self) -> list[Step]:
        return list(self._steps.values())

    def figure(self, name: str) -> Figure:
        """An earlier step, by its full name. It is exact only if the step is an input or was rounded."""
        return Figure.of(exact(self._steps[name].value), self._steps[name])

    def given(self, key: str, label: str, unit: str, value: Number, source: str, decimals: int | None = None) -> Figure:
        return self._add(key, label, unit, exact(value), None, source, {}, decimals)

    def quantity(self, name: str, value: Number, source: str) -> Figure:
        return self.given(name, *QUANTITIES[name], value, source)

    def quantities(self, values: Mapping[str, float], source: str) -> dict[str, Figure]:
        return {name: self.quantity(name, value, source) for name, value in values.items()}

    def step(
        self, key: str, label: str, unit: str, value: Number, formula: str, clause: str, /, **inputs: Figure
    ) -> Figure:
        return self._add(key, label, unit, exact(value), formula, clause, inputs)

    def mean(self, key: str, label: str, values: Sequence[Figure], clause: str) -> Figure:
        terms = numbered("x", values)
        formula = f"({' + '.join(terms)}) / {len(terms)}" if len(terms) > 1 else "x1"
        return self.step(key, label, values[0].unit, mean(values), formula, clause, **terms)

    def rounded(
        self, key: str, label: str, value: Figure, decimals: int, clause: str, rounding: Rounding = Rounding.HALF_AWAY
    ) -> Figure:
        """For a particle number, `decimals` counts in multiples of 10¹¹."""
        shift, scale = (11, " of 10¹¹") if value.unit == PER_KM else (0, "")
        formula = f"x rounded to {decimals} decimal{'s' * (decimals != 1)}{scale}; {rounding.value}"
        result = round_to(value, decimals - shift, rounding)
        return self._add(key, label, value.unit, result, formula, clause, {"x": value}, decimals)

    def _add(
        self,
        key: str,
        label: str,
        unit: str,
        value: Fraction,
        formula: str | None,
        clause: str,
        inputs: Figures,
        decimals: int | None = None,
    ) -> Figure:
        label = f"{self._title}: {label}" if self._title else label
        if abs(value) > sys.float_info.max:
            refuse(message=f"{label} is too large to be a result. Check its inputs.")
        step = Step(
            name=self._prefix + key,
            label=label,
            value=float(value),
            unit=unit,
            formula=formula,
            inputs=[Term(symbol=symbol, step=figure.name) for symbol, figure in inputs.items()],
            clause=clause,
            decimals=decimals,
        )
        if self._steps.setdefault(step.name, step) != step:
            raise RuntimeError(f"Two different steps are named {step.name}")
        return Figure.of(value, step)


def numbered(symbol: str, values: Sequence[Figure]) -> dict[str, Figure]:
    return {f"{symbol}{index}": value for index, value in enumerate(values, 1)}


def floats(figures: Figures) -> dict[str, float]:
    return {name: float(figure) for name, figure in figures.items()}


def explain(steps: Sequence[Step]) -> str:
    """The derivation as plain text."""
    by_name = {step.name: step for step in steps}
    lines = []
    for step in steps:
        lines.append(f"{step.label} = {step.text}")
        if step.formula:
            lines.append(f"    {step.formula}")
        lines += [f"    {t.symbol} = {by_name[t.step].text}  ({by_name[t.step].label})" for t in step.inputs]
        lines.append(f"    [{step.clause}]")
    return "\n".join(lines)
