"""The charge and the energy of all batteries in each phase, from a log of their currents (Annex 6, Appendix 2, 4.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from approvals.intake import logs
from approvals.intake.channels import CURRENT, CURRENTS, VOLTAGES
from approvals.intake.columns import IGNORE
from approvals.intake.reading import Choice, Reading
from calc.cycles import Cycle
from calc.exact import plain
from calc.samples import Samples

_CURRENTS = [CURRENT.name, *(each.name for each in CURRENTS[1:])]
_VOLTS = (1, 1500)


class Battery(NamedTuple):
    """It counts at its nominal voltage. A `measured` one counts at the logged voltage, if the log has that."""

    nominal_v: float | None = None
    measured: bool = False


@dataclass(frozen=True)
class Balances:
    """`charge_ah` is at the first battery's nominal voltage. `energy_wh` is empty if a voltage is not known.

    `charges` has each battery's own, and `sources` says for each phase how the sum comes about.
    """

    logged: logs.Logged
    samples: Samples
    charge_ah: dict[str, float]
    energy_wh: dict[str, float]
    charges: list[dict[str, float]]
    sources: dict[str, str]
    rate_hz: float


def of(
    reading: Reading,
    cycle: Cycle,
    declared: Sequence[Battery] = (),
    as_energy: bool = False,
    progress: logs.Progress = lambda share: None,
) -> Balances:
    """`declared` are the vehicle's batteries. A hybrid's are wanted `as_energy`, and a logged voltage then counts."""
    declared = declared or [Battery()]
    needed = _CURRENTS[: len(declared)]
    optional = [*_CURRENTS, *(each.name for each in VOLTAGES if as_energy)]
    with reading.asking():
        logged = logs.of(reading, needed, optional, progress, guides=("speed_kmh", "target_kmh"))
        batteries = _batteries(reading, declared, as_energy)
        samples = logged.samples(cycle)
    return _summed(logged, samples, {n: x for n, x in batteries.items() if _CURRENTS[n] in logged.values}, as_energy)


def _batteries(reading: Reading, declared: Sequence[Battery], as_energy: bool) -> dict[int, Battery]:
    """A further current is asked about. If it is a battery's, the laboratory gives the voltage that is not declared."""
    found = dict(enumerate(declared))
    columns = {n: x for n, name in enumerate(_CURRENTS) if (x := reading.column_of(name))}
    for number, (choice, column) in columns.items():
        if number >= len(declared) and not column.told:
            choice.question += f" “{column.header}” may be the current of a further battery. All must be counted."
            choice.question = choice.question.strip()
    counted = [
        n for n, (choice, column) in columns.items() if n < len(declared) or (column.told and choice.value != IGNORE)
    ]
    for number in sorted({*columns, *([1] if reading.has_rivals(CURRENT) else [])}):
        battery = found.get(number, Battery())
        logged = as_energy and reading.column_of(VOLTAGES[number].name)
        if battery.nominal_v or logged or not (as_energy or len(columns) > 1 or number or reading.has_rivals(CURRENT)):
            found[number] = battery
            continue
        title = f"Nominal voltage of battery {number + 1}"
        is_needed = number in counted and (as_energy or len(counted) > 1)
        choice = Choice(f"volts_{number + 1}", f"{title} (V)", "", lasting=False, hint="Only if its current counts.")
        choice.question = f"{title}: each battery counts at its own voltage." if is_needed else ""
        if (volts := reading.number(choice)) is not None and not _VOLTS[0] <= volts <= _VOLTS[1]:
            choice.question = f"{title} must be from {_VOLTS[0]} to {_VOLTS[1]} V."
        elif volts and number in counted:
            reading.doubts.append(
                f"Battery {number + 1} counts at {volts:g} V, which the manufacturer has not declared."
            )
        found[number] = Battery(volts)
    return found


def _summed(logged: logs.Logged, samples: Samples, batteries: dict[int, Battery], as_energy: bool) -> Balances:
    phases, first = list(samples.cycle.phases), batteries[0].nominal_v
    charges, energies, terms = [], [], []
    for number, battery in batteries.items():
        current, voltage = _CURRENTS[number], VOLTAGES[number].name
        charges.append(own := samples.charge_ah(current))
        if as_energy and voltage in logged.values and (battery.measured or not battery.nominal_v):
            energies.append(samples.energy_wh(current, voltage))
            terms.append(
                dict.fromkeys(phases, f"the integral of {logged.columns[current]}, times {logged.columns[voltage]}")
            )
        elif battery.nominal_v:
            energies.append({phase: battery.nominal_v * own[phase] for phase in phases})
            volts, integral = plain(battery.nominal_v), f"the integral of {logged.columns[current]}"
            terms.append({phase: f"{volts} V × {plain(own[phase])} Ah ({integral})" for phase in phases})
    energy = {phase: round(sum(each[phase] for each in energies), 6) for phase in phases if energies}
    sources = {phase: " + ".join(each[phase] for each in terms) for phase in phases}
    charge = charges[0]
    if len(batteries) > 1 and first:
        charge = {phase: round(each / first, 6) for phase, each in energy.items()}
        sources = sources if as_energy else {phase: f"({each}) / {plain(first)} V" for phase, each in sources.items()}
    elif not as_energy:
        sources = dict.fromkeys(phases, f"the integral of {logged.columns[CURRENT.name]}")
    rate = min(samples.rate_hz(_CURRENTS[number]) for number in batteries)
    return Balances(logged, samples, charge, energy, charges, sources, rate)
