"""A driven trace: read, checked against physics, and judged."""

from dataclasses import dataclass, replace

import numpy as np

from approvals.intake import logs
from approvals.intake.channels import CONDITIONS
from approvals.intake.reading import Choice, Reading
from calc import exemptions, trace
from calc.cycles import Cycle
from calc.samples import Samples

_BELIEF = {"no": "Excuse nothing", "yes": "Believe it all the same"}


@dataclass(frozen=True)
class Driven:
    """`conditions` are those of the test that the log holds, each with where it comes from."""

    logged: logs.Logged
    samples: Samples
    judged: trace.TraceResult
    conditions: dict[str, tuple[float, str]]


def of(
    reading: Reading,
    cycle: Cycle,
    kind: str,
    rmsse_limit_kmh: float = 1.3,
    vehicle: exemptions.Propulsion | None = None,
    with_conditions: bool = False,
    progress: logs.Progress = lambda share: None,
) -> Driven:
    """`kind` is a key of `trace.TOLERANCES`. A motorcycle's log may hold only some of its parts."""
    beside = [*logs.BESIDE_THE_SPEED, *(each.name for each in CONDITIONS if with_conditions)]
    with reading.asking():
        logged = logs.of(reading, ["speed_kmh"], beside, progress)
        samples = logged.samples(cycle, in_parts=kind == "wmtc" and len(cycle.phases) > 1)
        if not believes(reading, exemptions.of_the_pedal(samples), "pedal"):
            samples = _without(samples, "pedal_pct", "full_throttle")
        if not believes(reading, exemptions.of_the_upshifts(samples, vehicle), "upshift"):
            samples = _without(samples, "upshift")
        found = (exemptions.of_the_speed(samples), exemptions.of_the_power(samples, vehicle) if vehicle else "")
        reading.doubts += filter(None, found)
        return Driven(logged, samples, trace.judge(samples, kind, rmsse_limit_kmh), conditions_in(logged, samples))


def believes(reading: Reading, doubt: str, name: str) -> bool:
    """A signal that cannot be right excuses nothing, unless the laboratory stands by it."""
    if not doubt:
        return True
    choice = Choice(f"believe_{name}", f"The doubtful {name} signal", "no", _BELIEF, lasting=False, hint=doubt)
    believed = reading.choose(choice) == "yes"
    sequel = "The laboratory stands by the signal, so it excuses the driver." if believed else "So it excuses nothing."
    reading.doubts.append(f"{doubt} {sequel}")
    return believed


def _without(samples: Samples, *signals: str) -> Samples:
    return replace(samples, signals={key: each for key, each in samples.signals.items() if key not in signals})


def conditions_in(logged: logs.Logged, samples: Samples) -> dict[str, tuple[float, str]]:
    """Within the cycle. The humidity is its mean."""
    found: dict[str, tuple[float, str]] = {}
    for signal, (time, values) in samples.signals.items():
        own = values[(time >= 0) & (time <= len(samples.cycle.speeds_kmh) - 1)]
        if not len(own):
            continue
        at_the_start = (float(np.interp(0, time, values)), "the start")
        if signal == "cell_temperature_c":
            taken = {
                "cell_min_c": (own.min(), "the lowest"),
                "cell_max_c": (own.max(), "the highest"),
                "start_c": at_the_start,
            }
        elif signal == "humidity_g_kg":
            taken = {signal: (own.mean(), "the mean")}
        else:
            taken = {signal: at_the_start} if signal in ("oil_c", "coolant_c") else {}
        found |= {
            name: (round(float(x), 3), f"{word} of {logged.columns[signal]}") for name, (x, word) in taken.items()
        }
    return found
