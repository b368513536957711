"""What a test's files state: its number, date and cell, its conditions, and the parts that its traces cover."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

from approvals.fields import Json, describe
from approvals.intake.vocabulary import key
from approvals.models import Import, Instrument
from approvals.regulations.dossier import Sampling
from calc.exact import plain
from calc.schema import Model

_ORDER = (Import.Kind.RESULTS, Import.Kind.ENERGY, Import.Kind.TRACE, Import.Kind.CURRENT)


class Stated(NamedTuple):
    value: Any
    place: str


def facts(files: Iterable[Import]) -> dict[str, Stated]:
    """Those of the results come before those of a log."""
    found: dict[str, Stated] = {}
    for file in sorted(files, key=lambda each: _ORDER.index(Import.Kind(each.kind))):
        for name, value in file.result.get("test", {}).items():
            found.setdefault(name, Stated(value, ", ".join(filter(None, (str(file), file.result["places"].get(name))))))
        if len(days := file.result.get("days", [])) == 1:
            found.setdefault("tested_on", Stated(days[0], str(file)))
    return found


def cell_named(files: Iterable[Import], cells: Sequence[Instrument]) -> Instrument | None:
    """A file may give only the number: "2" is the cell "Cell 2"."""
    name = key(stated.value) if (stated := facts(files).get("cell")) else ""
    alike = [each for each in cells if name and name in (key(each.name), key(each.name.split()[-1]))]
    return alike[0] if len(alike) == 1 else None


def logged_conditions(files: Iterable[Import], model: type[Model]) -> dict[str, Stated]:
    """Over all the logs of a test. `files` come in the order in which they were driven."""
    found: dict[str, Stated] = {}
    for file in files:
        own = {
            name: Stated(value, f"{file}, {how}") for name, (value, how) in file.result.get("conditions", {}).items()
        }
        if file.kind in (Import.Kind.CURRENT, Import.Kind.ENERGY):
            own["current_rate_hz"] = Stated(file.result["rate_hz"], f"{file}, the rate of its rows")
        for name, each in own.items():
            earlier = found.setdefault(name, each)
            if name in ("cell_min_c", "cell_max_c"):
                found[name] = (min if name == "cell_min_c" else max)(earlier, each)
    return {name: each for name, each in found.items() if name in model.model_fields}


def conditions(files: Sequence[Import], model: type[Model]) -> dict[str, Stated]:
    """What a log holds prevails over what a report states."""
    return {name: x for name, x in facts(files).items() if name in model.model_fields} | logged_conditions(files, model)


def doubts(
    files: Sequence[Import],
    model: type[Model],
    entered: Json,
    day: date,
    cell: Instrument | None,
    cells: Sequence[Instrument],
) -> list[str]:
    """Where what is entered differs from what the files state."""
    titles = {leaf.name: leaf.title for leaf in describe(model).children}
    found = [
        f"{titles[name]} is {plain(entered[name])}, but {each.place} has {plain(each.value)}."
        for name, each in conditions(files, model).items()
        if entered.get(name, each.value) != each.value
    ]
    for file in files:
        if (days := file.result.get("days")) and day.isoformat() not in days:
            found.append(f"The date of the test is {day}, but {file} has {' or '.join(days[:3])}.")
    found += _battery_doubts(files)
    if cell and (named := cell_named(files, cells)) not in (None, cell):
        found.append(f"The test cell is {cell}, but {facts(files)['cell'].place} names {named}.")
    return found


def _battery_doubts(files: Sequence[Import]) -> list[str]:
    """A logged current prevails over the balance in the results, but not unnoticed."""
    by_kind = {each.kind: each for each in files}
    if not {"results", "current"} <= by_kind.keys():
        return []
    report, log = by_kind["results"], by_kind["current"]
    for name, unit, least in (("reess_charge_ah", "Ah", 0.05), ("reess_energy_wh", "Wh", 1)):
        sums = [[each.get(name) for each in file.result["phases"].values()] for file in (log, report)]
        if None not in (*sums[0], *sums[1]) and abs(sum(sums[0]) - sum(sums[1])) > least + abs(sum(sums[0])) / 20:
            return [f"{log} gives a battery balance of {sum(sums[0]):.3g} {unit}, but {report} has {sum(sums[1]):.3g}."]
    return []


def parts_of(traces: Sequence[Import], sampling: Sampling) -> list[tuple[Import, list[str]]]:
    """Each trace in turn with the phases that it covers, as far as they follow on from each other."""
    found, rest = [], list(sampling.cycle.phases)
    for trace in traces:
        fitting = [run for run in trace.result.get("covers", [rest]) if run == rest[: len(run)] and run]
        if not fitting:
            break
        found.append((trace, fitting[0]))
        rest = rest[len(fitting[0]) :]
    return found
