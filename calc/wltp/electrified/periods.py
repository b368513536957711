"""The table of a test of several cycles: a row for each phase of each cycle."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Literal

from calc.cycles import PHASE_LABELS
from calc.derivation import MEASURED, Figure, Figures, Log, numbered
from calc.exact import total
from calc.schema import Model, Problem, absent, choice, number, refuse
from calc.wltp.electrified.values import KNOWN, given, positive, put, summed, weighted

CITY = ("low", "medium")
ROW_LABELS = {
    **PHASE_LABELS,
    "combined": "Whole cycle",
    "city_low": "Low of the city cycle",
    "city_medium": "Medium of the city cycle",
    "constant": "Constant speed",
}

CycleNumber = Annotated[int, number("Cycle", "", "Counted from 1.", ge=1, le=60)]
Energy = Annotated[
    float,
    number(*KNOWN["reess_energy_wh"], "Of all batteries; negative on discharge (Annex 8, 4.3).", ge=-1e6, le=1e6),
]
NOMINAL = "nominal_energy_wh"
NominalEnergy = Annotated[
    float,
    number(
        *KNOWN[NOMINAL],
        "For the break-off, where the voltage was measured (Annex 8, Table A8.App3/1).",
        ge=-1e6,
        le=1e6,
    ),
]
Recharged = Annotated[float, number(*KNOWN["recharged_energy_wh"], "Annex 8, 3.2.4.6 and 3.4.4.3.", ge=1, le=1e6)]
CycleDemand = Annotated[float, number(*KNOWN["cycle_energy_ws"], "Annex 7, 5.", ge=1e5, le=1e9)]
PhaseName = Literal["low", "medium", "high", "extra_high", "low_2"]
PhaseOrWhole = Annotated[
    Literal[PhaseName, "combined"], choice("Phase", {name: ROW_LABELS[name] for name in PHASE_LABELS})
]
# A cycle's rows, by phase.
Driven = dict[str, dict[str, Figure]]


class CycleEnergy(Model):
    """A bar of the chart. `break_off` marks the cycle in which the test ended."""

    label: str
    role: Literal["depleting", "transition", "confirmation", "after", "complete", "unfinished", "constant"]
    distance_km: float
    reess_energy_wh: float
    cumulative_energy_wh: float
    relative_change: float | None = None
    break_off: bool = False


def out_of_order(found: Sequence[tuple[int, str]], phases: Sequence[str], unfinished: bool = False) -> list[Problem]:
    """`found` has the cycle and the phase of each row. With `unfinished`, the last cycle may end early."""
    for index in range(len(found) + (0 if unfinished else -len(found) % len(phases))):
        cycle, phase = index // len(phases) + 1, phases[index % len(phases)]
        wanted = f"cycle {cycle}, {ROW_LABELS[phase]}"
        if index == len(found):
            return [absent("rows", message=f"The row for {wanted} is missing.")]
        if found[index] != (cycle, phase):
            field = "phase" if found[index][0] == cycle else "cycle"
            return [Problem(("rows", index, field), f"Row {index + 1} must be {wanted}.")]
    return []


def of_cycle(log: Log, cycle: int) -> Log:
    return log.within(f"cycle{cycle}", f"cycle {cycle}")


def of_row(log: Log, cycle: int, phase: str) -> Log:
    return of_cycle(log, cycle).within(phase, ROW_LABELS[phase])


def entered(log: Log, row: Model) -> dict[str, Figure]:
    return {name: given(log, name, value, MEASURED) for name, value in row.given().items() if name in KNOWN}


def all_nominal(parts: Sequence[Figures]) -> bool:
    if len(found := {NOMINAL in part for part in parts}) > 1:
        refuse(message=f"Give “{KNOWN[NOMINAL].label}” in every row, or in none.")
    return True in found


def joined(log: Log, parts: Iterable[Figures], per_km: Iterable[str] = ()) -> dict[str, Figure]:
    """Several periods as one: distances and energies add up, and the values `per_km` are weighted by distance."""
    parts = list(parts)
    distances = [part["distance_km"] for part in parts]
    added = ["distance_km", "reess_energy_wh", *[NOMINAL] * all_nominal(parts)]
    return {
        **{name: summed(log, name, [x[name] for x in parts], "4.3") for name in added},
        **{name: weighted(log, name, [x[name] for x in parts], distances, "Table A8/5, step 2") for name in per_km},
    }


def drawn(log: Log, key: str, period: Figures) -> Figure:
    """The consumption from the battery, positive on discharge."""
    change, distance = period["reess_energy_wh"], period["distance_km"]
    return put(log, key, -change / distance, "−ΔE / d", "4.3", ΔE=change, d=distance)


def usable(log: Log, changes: Sequence[Figure], passage: str) -> Figure:
    positive(-total(changes), "The energy taken from the battery")
    return put(log, "usable_energy_wh", -total(changes), "−Σ ΔE", passage, **numbered("ΔE", changes))


def bars(periods: Iterable[tuple[str, str, Figures]], break_off: int) -> list[CycleEnergy]:
    """From the label, the role and the figures of each period. `break_off` counts from 1."""
    found, changes = [], []
    for count, (label, role, figures) in enumerate(periods, 1):
        changes.append(figures["reess_energy_wh"])
        values = {name: float(x) for name, x in figures.items() if name in CycleEnergy.model_fields}
        more = {"cumulative_energy_wh": float(total(changes)), "break_off": count == break_off}
        found.append(CycleEnergy.model_validate({"label": label, "role": role, **values, **more}))
    return found
