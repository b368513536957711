"""What each kind of a test's files gives: its values by phase, where each stands, and what the file states."""

from collections.abc import Callable

from approvals.fields import Json
from approvals.intake import batteries, facts, results, traces
from approvals.intake.reading import Reading
from approvals.regulations.dossier import Sampling
from calc.bags import GASES
from calc.cycles import Cycle
from calc.trace import _over_three_phases

CHARGE, ENERGY = "reess_charge_ah", "reess_energy_wh"


def stated(reading: Reading, found: facts.Facts) -> Json:
    """`test` has the file's facts, and `places` where each stands."""
    return {
        "test": found.values,
        "places": found.places,
        "days": found.days,
        "vins": found.vins,
        "doubts": reading.doubts,
    }


def of_results(reading: Reading, sampling: Sampling) -> Json:
    needed = [name for name in sampling.needed if name in GASES]
    found = results.of(reading, list(sampling.cycle.phases), needed, sampling.weights, sampling.voltages_v)
    values = {"phases": found.phases, "pm_mg_km": found.pm_mg_km, "cells": found.cells, "ignored": found.ignored}
    return {"result": {**values, **stated(reading, found.stated)}}


def of_trace(reading: Reading, sampling: Sampling, progress: Callable[[float], None]) -> Json:
    """`covers` has the phases that the log holds. Where a motorcycle drives a part twice, it may be either."""
    cycle, kind = sampling.cycle, sampling.trace_kind
    found = traces.of(reading, cycle, kind, sampling.rmsse_limit_kmh, sampling.propulsion, True, progress)
    lengths, source = list(found.judged.distance_km.values()), f"the integral of {found.logged.columns['speed_kmh']}"
    judged = found.judged
    if sampling.three_phases_too:
        judged = _over_three_phases(judged, found.samples, sampling.rmsse_limit_kmh)
    covers = _runs_like(cycle, found.samples.cycle)
    phases = {name: {"distance_km": round(x, 4)} for run in covers[::-1] for name, x in zip(run, lengths, strict=True)}
    result = {
        "phases": {name: phases[name] for name in cycle.phases if name in phases},
        "cells": {f"{name}.distance_km": source for name in phases},
        "covers": covers,
        "start_s": found.samples.start_s,
        "rate_hz": found.samples.rate_hz("speed_kmh"),
        "conditions": found.conditions,
        "trace": judged.as_json(),
        **stated(reading, found.logged.stated),
    }
    return {"result": result, "speeds_kmh": found.samples.resampled("speed_kmh").round(4).tolist()}


def _runs_like(whole: Cycle, part: Cycle) -> list[list[str]]:
    names, count, length = list(whole.phases), len(part.phases), len(part.speeds_kmh)
    return [
        names[n : n + count]
        for n in range(len(names) - count + 1)
        if whole.speeds_kmh[whole.phases[names[n]][0] :][:length].tolist() == part.speeds_kmh.tolist()
    ]


def of_current(reading: Reading, sampling: Sampling, progress: Callable[[float], None]) -> Json:
    name = ENERGY if ENERGY in sampling.needed else CHARGE
    declared = [batteries.Battery(each, sampling.logged_voltage_counts) for each in sampling.voltages_v]
    found = batteries.of(reading, sampling.cycle, declared, name == ENERGY, progress)
    values = found.energy_wh if name == ENERGY else found.charge_ah
    result = {
        "phases": {phase: {name: value} for phase, value in values.items()},
        "cells": {f"{phase}.{name}": source for phase, source in found.sources.items()},
        "start_s": found.samples.start_s,
        "rate_hz": found.rate_hz,
        "voltages_v": list(sampling.voltages_v),
        **stated(reading, found.logged.stated),
    }
    return {"result": result}
