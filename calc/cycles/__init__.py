"""The target speed tables of the regulations, at 1 Hz."""

import csv
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

_FOLDER = Path(__file__).parent
PHASE_LABELS = {
    "low": "Low",
    "medium": "Medium",
    "high": "High",
    "extra_high": "Extra High",
    "low_2": "Second Low",
    "combined": "Combined",
}


@dataclass(frozen=True)
class Cycle:
    """`phases` gives the first and last second of each phase; one phase ends in the second that starts the next."""

    speeds_kmh: NDArray[np.float64]
    phases: dict[str, tuple[int, int]]

    def distance_km(self, phase: str) -> float:
        start, end = self.phases[phase]
        speeds = self.speeds_kmh[start : end + 1]
        return math.fsum(speeds[1:] + speeds[:-1]) / 7200


@cache
def load(name: str) -> Cycle:
    """A WMTC part has no phases of its own, and counts as one phase with the name of the part."""
    rows = list(csv.DictReader((_FOLDER / f"{name}.csv").read_text(encoding="utf-8").splitlines()))
    ends = {row.get("phase", name): second for second, row in enumerate(rows)}
    starts = [0, *ends.values()]
    speeds = np.array([float(row["speed_kmh"]) for row in rows])
    speeds.flags.writeable = False
    return Cycle(speeds, {phase: (start, end) for start, (phase, end) in zip(starts, ends.items(), strict=False)})


def names() -> list[str]:
    return sorted(each.stem for each in _FOLDER.glob("*.csv"))


def joined(parts: Mapping[str, str]) -> Cycle:
    """Cycles that are driven one after the other, each as a phase of the given name."""
    speeds, phases = [0.0], {}
    for phase, name in parts.items():
        more = load(name).speeds_kmh[1:]
        phases[phase] = (len(speeds) - 1, len(speeds) - 1 + len(more))
        speeds.extend(more)
    return Cycle(np.array(speeds), phases)
