"""Limits, and the pollutant results of R83 after Ki."""

from collections.abc import Iterable
from typing import Annotated

from pydantic import Field

from calc.adjustments import Adjuster, RegenerationFactors
from calc.conformity.lognormal import Deviations
from calc.derivation import DECLARED, MEASURED, Figure, Log
from calc.quantities import Pollutants, label_of
from calc.schema import Problem, absent, grid

SUM = "thc_nox_mg_km"
PARTS = ("thc_mg_km", "nox_mg_km")
NO_RESULT = "A result is required: a missing value is never a pass."
WITHDRAWAL = "Production does not conform: the manufacturer must restore conformity, and the approval may be withdrawn."

Limits = Annotated[Pollutants, Field(title="Limits", description="Each pollutant with a limit is judged.")]
Ki = Annotated[RegenerationFactors, grid("Ki", "rows", "From the approval, for periodic regeneration.")]
AcceptedDeviations = Annotated[
    Deviations, Field(title="Production standard deviations", description="Only if the authority has accepted them.")
]


def limit_problems(limits: Pollutants, deviations: Deviations | None = None) -> list[Problem]:
    given, accepted = limits.given(), deviations.given() if deviations else {}
    problems = [Problem(("limits", name), "Must be at least 0.001.") for name, each in given.items() if each < 0.001]
    if accepted:
        message = "Give a deviation for every pollutant with a limit, or for none."
        problems += [absent("log_standard_deviation", name, message=message) for name in given if name not in accepted]
    return problems if given else [absent("limits", message="Give at least one limit.")]


def _summed(results: Pollutants, ki: RegenerationFactors) -> bool:
    return results.thc_nox_mg_km is None or any(part in ki.given() for part in PARTS)


def _sources(names: Iterable[str], results: Pollutants, ki: RegenerationFactors) -> list[str]:
    parts = PARTS if _summed(results, ki) else (SUM,)
    return list(dict.fromkeys(source for name in names for source in (parts if name == SUM else (name,))))


def lacking(limits: Pollutants, results: Pollutants, ki: RegenerationFactors, *path: str | int) -> list[Problem]:
    names = _sources(limits.given(), results, ki)
    return [absent(*path, name, message=NO_RESULT) for name in names if getattr(results, name) is None]


class AfterKi:
    """THC + NOx is summed after Ki. It is taken as entered only where neither part has a Ki."""

    def __init__(self, log: Log, limits: Pollutants, ki: RegenerationFactors, clause: str) -> None:
        self._names, self._ki, self._clause = list(limits.given()), ki, clause
        self._adjuster = Adjuster(log, "ki", "Ki", ki, DECLARED)

    def __call__(self, log: Log, results: Pollutants) -> dict[str, Figure]:
        measured, after = log.within("measured", "measured"), log.within("with_ki", "with Ki")
        values = {}
        for name in _sources(self._names, results, self._ki):
            value = measured.quantity(name, getattr(results, name), MEASURED)
            values[name] = self._adjuster.apply(after, name, value, self._clause) if name in self._ki.given() else value
        if SUM in self._names and SUM not in values:
            thc, nox = (values[part] for part in PARTS)
            values[SUM] = after.step(
                SUM, label_of(SUM), thc.unit, thc + nox, "THC + NOx", self._clause, THC=thc, NOx=nox
            )
        return {name: values[name] for name in self._names}
