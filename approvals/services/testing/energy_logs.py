"""The log of a test of several cycles: what is read from it, and how it fills the test's rows."""

from collections.abc import Callable
from functools import cache
from itertools import groupby
from typing import Annotated, Any

from pydantic import create_model

from approvals.fields import Json, Node, overlaid
from approvals.intake import energy
from approvals.intake.facts import Facts
from approvals.intake.reading import Reading
from approvals.layout import Block, Cell, Paragraph, Row, Table, words
from approvals.models import Import
from approvals.plots import energy_plot
from approvals.regulations.metering import Metering
from approvals.services.testing import kinds
from calc.checks import Check
from calc.exact import exact, fixed, total
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import Model, refuse
from calc.texts import GTR15_ANNEX_7
from calc.wltp.electrified import trace_indices
from calc.wltp.electrified.periods import NOMINAL, ROW_LABELS
from calc.wltp.electrified.values import KNOWN
from calc.wltp.validity import within

LOGGED = ("distance_km", "reess_energy_wh")
NOT_RECORDED = Check(
    label="Driven trace", limit="within its tolerances", clause=GTR15_ANNEX_7("7.4"), state="not_recorded"
)


def read(imported: Import, content: bytes, metering: Metering, progress: Callable[[float], None]) -> Json:
    return of(Reading(content, imported.mapping, imported.answers), imported.settings, metering, progress)


def of(reading: Reading, settings: Json, metering: Metering, progress: Callable[[float], None]) -> Json:
    kind, break_off_s = settings.get("procedure", "depleting"), settings.get("break_off_s")
    found = energy.of(
        reading,
        metering.driving,
        kind,
        metering.voltages_v,
        break_off_s,
        progress,
        metering.break_off_voltages_v,
    )
    rated = trace_indices.judge_cycles(kind, found.traces, metering.rmsse_limit_kmh)
    excursions, outside_s = trace_indices.excursions(found.parts, broken_off=kind == "consecutive")
    law = in_force(WltpEdition)
    checks = [
        *excursions,
        *rated.checks,
        within("Logging rate of the speed", found.speed_rate_hz, "Hz", law.speed_rate_hz),
    ]
    minutes = [pause / 60 for pause in found.pauses_s]
    if kind == "depleting" and minutes:
        checks.append(within("Longest soak between cycles", max(minutes), "min", law.soak_between_cycles_min))
    if kind == "consecutive":
        checks.append(within("Breaks between cycles, in all", sum(minutes), "min", law.breaks_in_all_min))
    of_a_range = {"procedure": kind, "out_of_tolerance_s": outside_s} if metering.procedure else {}
    return {
        "readings": {"rows": found.rows, **of_a_range},
        "columns": list(found.columns.values()),
        **kinds.stated(reading, found.stated or Facts()),
        "rate_hz": found.rate_hz,
        "trace": {
            "valid": all(check.state == "met" for check in checks),
            "checks": [check.as_json() for check in checks],
            "rated": [each.as_json() for each in rated.rated],
        },
    }


def headings(metering: Metering) -> list[str]:
    """Of a file that reads without a question."""
    found = ["Time [s]", "Speed [km/h]"]
    for count, nominal in enumerate(metering.voltages_v, 1):
        found += [f"Current {count} [A, negative on discharge]", *[f"Voltage {count} [V]"] * (nominal is None)]
    return found


def _measured(rows: list[Json]) -> list[str]:
    return [name for name in (*LOGGED, NOMINAL) if name in rows[0]]


def _by_cycle(rows: list[Json]) -> list[Json]:
    cycles = [(cycle, list(own)) for cycle, own in groupby(rows, lambda row: row["cycle"])]
    return [
        {
            "cycle": cycle,
            "phase": "combined",
            **{x: float(total([exact(row[x]) for row in own])) for x in _measured(rows)},
        }
        for cycle, own in cycles
    ]


def filled(log: Import, typed: Json, form: Node) -> tuple[Json, list[str]]:
    """The typed readings over those of the log, and where the two differ. Rows are matched by cycle and phase."""
    logged, rows = dict(log.result["readings"]), typed.get("rows")
    doubts = [
        f"{each.title} is {each.text(given) if each.choices else given}, but {log} has {each.text(each.value(logged))}."
        for each in form.children
        if each.name != "rows" and each.name in logged and (given := each.value(typed)) not in (None, logged[each.name])
    ]
    if isinstance(rows, list) and rows and all(isinstance(row, dict) for row in rows):
        if rows[0].get("phase") == "combined":
            logged["rows"] = _by_cycle(logged["rows"])
        if len(rows) != len(logged["rows"]):
            refuse("readings", "rows", message=f"There are {len(rows)} rows, but {log} has {len(logged['rows'])}.")
        for index, (row, own) in enumerate(zip(rows, logged["rows"], strict=True)):
            place = f"cycle {own['cycle']}, {ROW_LABELS[own['phase']]}"
            if any(row.get(name) not in (None, own[name]) for name in ("cycle", "phase")):
                refuse("readings", "rows", index, message=f"In {log} this row is {place}.")
            doubts += [
                f"{KNOWN[name].label} of {place} is {row[name]}, but {log} has {own[name]}."
                # The dynamometer counts its own distance, which may differ a little from the integral of its speed.
                for name, slack in zip(_measured([own]), (own["distance_km"] / 100, 0, 0), strict=False)
                if isinstance(row.get(name), int | float) and not own[name] - slack <= row[name] <= own[name] + slack
            ]
    return overlaid(logged, typed), doubts


def source(log: Import) -> list[str]:
    return ["Distances and battery energies", f"{log}, the integrals of {'; '.join(log.result['columns'])}"]


@cache
def _without_logged(row: type[Model]) -> type[Model]:
    fields: dict[str, Any] = {x: (Annotated[float, row.model_fields[x]] | None, None) for x in LOGGED}
    return create_model(row.__name__, __base__=row, **fields)


def with_short_rows(readings: Node) -> Node:
    """The form of a test whose table need not have the columns that a log gives."""
    rows = next(each for each in readings.children if each.name == "rows")
    assert rows.row
    hint = f"{rows.hint} With a log, distances and battery energies can be left out."
    return readings.amended("rows", row=_without_logged(rows.row), hint=hint)


def preview(log: Import) -> list[Block]:
    rows, rated = log.result["readings"]["rows"], log.result["trace"]["rated"]
    values = [
        Row(
            label=str(row["cycle"]),
            cells=[
                words(ROW_LABELS[row["phase"]]),
                *(Cell(text=fixed(row[x], 4 if x == "distance_km" else 3)) for x in _measured(rows)),
            ],
        )
        for row in rows
    ]
    indices = [
        Row(
            label=" and ".join(map(str, each["cycles"])),
            cells=[Cell(text=f"{each[name]:.3f}") for name in ("iwr_pct", "rmsse_kmh")],
        )
        for each in rated
    ]
    return [
        *[Table(columns=["Cycle", "IWR (%)", "RMSSE (km/h)"], rows=indices)] * (len(indices) >= 4),
        energy_plot([(str(each["cycle"]), each["reess_energy_wh"]) for each in _by_cycle(rows)]),
        Table(columns=["Cycle", "Phase", *("{} ({})".format(*KNOWN[name]) for name in _measured(rows))], rows=values),
        Paragraph(text=f"Read from {'; '.join(log.result['columns'])}."),
    ]
