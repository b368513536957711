"""Every reader of our own on one input. It may read it or refuse it, and must do nothing else."""

import io
import json
from contextlib import suppress

from approvals.intake import batteries, energy, full_load, preview, results, rows, traces
from approvals.intake.formats import apart
from approvals.intake.production import answer_list
from approvals.intake.reading import Reading
from benchmarks.individual import FAMILY
from calc import cycles
from calc.schema import Refused
from calc.wltp.electrified.campaign import Driving
from calc.wltp.electrified.hybrid_inputs import HybridRow
from calc.wltp.road_load.coast_down import CoastDownRow

WLTC = cycles.load("wltc_class3b")
# Short, so that a small input can follow it.
SHORT = cycles.Cycle(WLTC.speeds_kmh[10:41], {"part1": (0, 15), "part2": (15, 30)})
READERS = (
    results.of,
    lambda reading: results.of(reading, ["urban", "extra_urban"], weights=[0.5, 0.5], voltages_v=[12, 48]),
    lambda reading: traces.of(reading, SHORT, "wltc", with_conditions=True),
    lambda reading: traces.of(reading, SHORT, "wmtc"),
    lambda reading: batteries.of(reading, SHORT, [batteries.Battery(12, True)], as_energy=True),
    lambda reading: batteries.of(reading, SHORT),
    lambda reading: energy.of(reading, Driving(cycle="wltc_class3b", phases=4), "depleting", [400]),
    full_load.of,
    lambda reading: rows.of(reading, CoastDownRow),
    lambda reading: rows.of(reading, HybridRow),
    lambda reading: answer_list(FAMILY, io.BytesIO(reading.content), io.BytesIO(), reading=reading),
)


def read(data):
    """The first byte chooses the reader. Each question then gets an answer, and the file is read again."""
    if not data or apart.kind_of(data[1:]):
        return
    answers = {}
    for _ in range(2):
        reading = Reading(data[1:], answers=answers)
        with suppress(Refused):
            READERS[data[0] % len(READERS)](reading)
        assert "\\u0000" not in json.dumps(preview.of(reading), allow_nan=False).replace("\\\\", "")
        if not reading.open:
            return
        for count, choice in enumerate(reading.open, data[0] // len(READERS)):
            options = list(choice.options or ["0", "12", "-5"])
            answers[choice.key] = options[count % len(options)]
