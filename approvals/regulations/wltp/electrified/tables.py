"""The result tables of a campaign under Annex 8, for pages and documents alike."""

import re
from collections.abc import Iterable

from approvals.layout import NOTHING, Block, Cell, Outcome, Paragraph, Row, Table, heading_of, words
from approvals.plots import energy_plot
from calc.derivation import EARLIER
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.quantities import POLLUTANTS
from calc.wltp.annexes import annex
from calc.wltp.electrified.periods import NOMINAL, CycleEnergy
from calc.wltp.electrified.values import FINALS, KNOWN, PERIOD_LABELS

_ROLES = {
    "depleting": "Charge-depleting",
    "transition": "Transition cycle",
    "confirmation": "Confirmation cycle",
    "after": "After the break-off; not used",
    "complete": "Complete",
    "unfinished": "Unfinished",
    "constant": "Constant speed",
}
_DECIMALS = {
    "hydrogen_range_km": 0,
    "hydrogen_kg": 3,
    "transition_cycle": 0,
    "city_cycles": 0,
    "utility_factor": 4,
    "out_of_tolerance_s": 1,
}


def heading(name: str) -> str:
    return heading_of(name) if name in POLLUTANTS else "{} ({})".format(*KNOWN[name]).removesuffix(" ()")


def _decimals(name: str) -> int:
    return _DECIMALS.get(name, 4 if name.startswith("fc_") else 1 if name.endswith("_wh") else 2)


def _shown(rows: Iterable[Row]) -> list[Row]:
    return [row for row in rows if any(cell.step for cell in row.cells)]


def _steps_of(outcome: Outcome, count: int) -> dict[str, str]:
    """By `quantity.period`. A result without a period is that of the whole cycle."""
    steps = outcome.result["tests"][count - 1]["steps"]
    return {key if "." in key else f"{key}.combined": step for key, step in steps.items()}


def _by_period(outcome: Outcome, first: str, steps: dict[str, str], strong: bool = False) -> Table:
    keys = [key.partition(".") for key in steps]
    periods = [period for period in PERIOD_LABELS if any(period == each[2] for each in keys)]
    rows = [
        outcome.row(heading(name), (steps.get(f"{name}.{period}", "") for period in periods), _decimals(name), strong)
        for name in dict.fromkeys(name for name, _, _ in keys)
    ]
    return Table(columns=[first, *map(PERIOD_LABELS.__getitem__, periods)], rows=_shown(rows))


def finals(outcome: Outcome, names: Iterable[str] | None = None, first: str = "Final values") -> Table:
    found = outcome.result["final"]
    wanted = [name for name in found if name not in POLLUTANTS] if names is None else names
    steps = {f"{name}.{period}": f"final.{name}.{period}" for name in wanted for period in found.get(name, ())}
    table = _by_period(outcome, first, steps, strong=True)
    return table if outcome.tested else table.model_copy(update={"note": EARLIER})


def headlines(outcome: Outcome) -> dict[str, str]:
    steps = {FINALS[name].label: outcome.steps.get(f"final.{name}.combined") for name in FINALS}
    return {label: step.text for label, step in steps.items() if step}


def of_test(outcome: Outcome, count: int, title: str = "") -> list[Block]:
    """Every result of one test that a final value can follow from."""
    steps = _steps_of(outcome, count)
    found: list[Block] = [_by_period(outcome, title or "Results", steps)]
    if pollutants := [name for name in POLLUTANTS if f"{name}.cycle1" in steps]:
        cycles = [key.rpartition("cycle")[2] for key in steps if key.startswith(f"{pollutants[0]}.cycle")]
        lines = {f"cycle{n}": f"Cycle {n}" for n in cycles} | {"highest": "Highest", "cd": "By utility factors"}
        rows = [outcome.row(x, (steps.get(f"{name}.{key}", "") for name in pollutants), 2) for key, x in lines.items()]
        rows.append(outcome.row("Limit value", (f"limit.{name}" for name in pollutants)))
        found.append(Table(columns=["Criteria emissions", *map(heading_of, pollutants)], rows=_shown(rows)))
    return found


def weighted_emissions(outcome: Outcome, title: str = "") -> list[Block]:
    names = [name for name in POLLUTANTS if f"final.{name}.weighted" in outcome.steps]
    row = outcome.row("Weighted with the charge-sustaining result", (f"final.{x}.weighted" for x in names), 2, True)
    return [Table(title=title, columns=["Criteria emissions", *map(heading_of, names)], rows=[row])] if names else []


def cycle_by_cycle(outcome: Outcome, count: int) -> list[Block]:
    test = outcome.result["tests"][count - 1]
    bars = [CycleEnergy.model_validate(each) for each in test["cycles"]]
    said: list[Block] = [Paragraph(text=f"It does not count: {x}", strong=True) for x in [test.get("objection")] if x]
    if len(bars) < 2:
        return said
    judged, rows, cycle = bars[0].relative_change is not None, [], 0
    energies = ["reess_energy_wh", *[NOMINAL] * (f"test{count}.cycle1.{NOMINAL}" in outcome.steps)]
    for bar in bars:
        cycle += bar.role != "constant"
        prefix = f"test{count}.cycle{cycle}{'.constant' * (bar.role == 'constant')}"
        cells = [outcome.cell(f"{prefix}.distance_km", 3), *(outcome.cell(f"{prefix}.{name}", 1) for name in energies)]
        cells += [outcome.cell(f"{prefix}.relative_change", 4)] * judged
        state = words(_ROLES[bar.role] + ": break-off" * bar.break_off)
        rows.append(Row(label=bar.label, cells=[*cells, state], strong=bar.break_off))
    names = ["distance_km", *energies, *["relative_change"] * judged]
    break_off = in_force(WltpEdition).break_off_below.value
    note = f"The first cycle with a relative change below {break_off} ends the test ({annex(8, '3.2.4.5')})." * judged
    chart = energy_plot(
        [(bar.label.removeprefix("Cycle "), bar.reess_energy_wh) for bar in bars],
        next(index for index, bar in enumerate(bars) if bar.break_off),
    )
    return [*said, chart, Table(columns=["Period", *map(heading, names), "Role in the test"], rows=rows, note=note)]


def series(outcome: Outcome, title: str, name: str, declared: str = "") -> Table:
    """A table of the form: each test, their average, what is declared as `declared`, and the final value."""
    tests = {n: _steps_of(outcome, count) for n, count in enumerate(outcome.result["runs_used"], 1)}
    final = outcome.result["final"].get(name, ())
    periods = [p for p in PERIOD_LABELS if p in final or any(f"{name}.{p}" in steps for steps in tests.values())]

    def first_of(*names: str) -> Cell:
        return outcome.cell(next((each for each in names if each in outcome.steps), ""), _decimals(name))

    def row(label: str, prefix: str, strong: bool = False) -> Row:
        cells = [first_of(f"{prefix}.{name}.{p}", *[f"{prefix}.{name}"] * (p == "combined")) for p in periods]
        return Row(label=label, cells=cells, strong=strong)

    rows = [
        Row(label=f"Test {n}", cells=[first_of(steps.get(f"{name}.{p}", ""), f"weighted{n}.{name}") for p in periods])
        for n, steps in tests.items()
    ]
    rows.append(row("Average", "mean"))
    if name == "eaer_km":  # With four phases it follows from the tests' means, so no test has its own.
        rows.append(Row(label="Measured", cells=[first_of(f"{name}.{p}") for p in periods]))
    for step in outcome.steps.values():
        if re.fullmatch(rf"(re)?declared\d*\.{declared}", step.name):
            cells = [outcome.cell(step.name) if p == "combined" else Cell(text=NOTHING) for p in periods]
            rows.append(Row(label=step.label.partition(":")[0], cells=cells))
    columns = [heading(name), *map(PERIOD_LABELS.__getitem__, periods)]
    rows = _shown([*rows, row("Final", "final", strong=True)])
    return Table(title=title, columns=columns, rows=rows, note="" if outcome.tested else EARLIER)
