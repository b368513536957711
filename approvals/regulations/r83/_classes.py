"""Results that an extension carries to a vehicle of another class are judged by the limits of that class (7.1.1.2)."""

from collections.abc import Collection, Iterator

from approvals.fields import Json
from approvals.regulations.dossier import Dossier
from approvals.regulations.r83 import extension
from approvals.regulations.r83.sheets import vehicle_of
from approvals.regulations.r83.trials import R83Trial, trials_of
from approvals.regulations.repeating import result_of
from calc.exact import plain
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.quantities import QUANTITIES, label_of
from calc.r83 import limits
from calc.schema import Refused

# The communication prints the results of these. The others are worked out again from their readings.
_BY_RESULT = ("type1", "type6")
_BY_READINGS = ("type5", "obd", "reagent")


def _class(dossier: Dossier) -> int:
    vehicle = vehicle_of(dossier)
    return limits.limit_class(vehicle.category, vehicle.reference_mass_kg)


def label(dossier: Dossier) -> str:
    vehicle = vehicle_of(dossier)
    return limits.row_label(vehicle.category, vehicle.reference_mass_kg)


def limits_of(trial: R83Trial) -> dict[str, float]:
    """Of a Type I or Type VI test, for the vehicle as it is now."""
    if extension.kind_of(trial.key) == "type1":
        return trial.test.limits or {}
    return {name: row[_class(trial.dossier) - 1] for name, row in in_force(R83Edition).type_6_limits.value.items()}


def _carried_down(dossier: Dossier, tested: Collection[str], kinds: Collection[str]) -> list[R83Trial]:
    """The trials whose results were judged by a higher class, whose limits are wider."""
    if dossier.previous is None:
        return []
    return [
        trial
        for key, trial in trials_of(dossier).items()
        if extension.kind_of(key) in kinds
        and key not in tested
        and _class(dossier) < _class(extension._tested(dossier, key))
    ]


def _readings(dossier: Dossier, key: str) -> list[Json]:
    return extension._tested(dossier, key).readings(key)


def faults(dossier: Dossier, tested: Collection[str]) -> Iterator[str]:
    """`tested` are the keys of the trials that this amendment runs itself."""
    for trial in _carried_down(dossier, tested, _BY_RESULT):
        yield from _above_the_limits(trial)
    for trial in _carried_down(dossier, tested, _BY_READINGS):
        if readings := _readings(dossier, trial.key):
            yield from _judged_again(trial, readings)


def _above_the_limits(trial: R83Trial) -> Iterator[str]:
    """A chargeable hybrid must keep them in each condition (Annex 14)."""
    result = trial.outcome.result
    rows = [result["condition_a"], result["condition_b"]] if "condition_a" in result else [result["emissions"]]
    for name, limit in limits_of(trial).items():
        value, unit = max(row[name] for row in rows), QUANTITIES[name].unit
        if value >= limit:
            yield (
                f"{trial.title}: the tested vehicle's {label_of(name)} of {plain(round(value, 2))} {unit} is not "
                f"below the limit of {label(trial.dossier)}, which is {plain(limit)} {unit}."
            )


def _judged_again(trial: R83Trial, readings: list[Json]) -> Iterator[str]:
    opening = f"{trial.title}: the approved tests do not serve {label(trial.dossier)}."
    try:
        result = result_of(trial.job({}, [], readings))
    except Refused as refusal:
        yield f"{opening} {refusal.problems[0].message}"
        return
    if result["outcome"] != "complete":
        yield f"{opening} {result['next_step']}"


def unjudged(dossier: Dossier, tested: Collection[str]) -> list[str]:
    """An approval that was copied here has no readings to judge again."""
    return [
        f"{trial.title}: {label(dossier)} has lower limits, and the readings of the approved tests are not on file."
        for trial in _carried_down(dossier, tested, _BY_READINGS)
        if not _readings(dossier, trial.key)
    ]
