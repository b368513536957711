"""Reading and judging a 20 Hz trace, against numpy.loadtxt on the same file and against ten times its rows."""

import argparse
import sys
import tempfile
import timeit
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from time import process_time

import numpy as np

from approvals.intake import traces
from approvals.intake.reading import Reading
from calc import cycles

REAL_RUN = Path(__file__).resolve().parents[2] / "shared/public-data/traces/wltc3b_dyno_run01_20hz_as_logged.csv"


def judge(path: Path) -> None:
    traces.of(Reading(path.read_bytes()), cycles.load("wltc_class3b"), "wltc")


def seconds(work: Callable[[], object]) -> float:
    """Of processor time: on a busy machine, longer work is interrupted more often."""
    return min(timeit.repeat(work, timer=process_time, number=1, repeat=15))


def peak_bytes(path: Path) -> int:
    tracemalloc.start()
    judge(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def write(path: Path, time: np.ndarray, columns: list[np.ndarray], header: str) -> Path:
    np.savetxt(path, np.column_stack([time, *columns]), "%.3f", ",", header=header, comments="")
    return path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "file", nargs="?", type=Path, default=REAL_RUN, help="a WLTC class 3b run: time, target, driven"
    )
    run = parser.parse_args().file
    with tempfile.TemporaryDirectory() as folder:
        if not run.exists():
            print("No real run is at hand, so a perfect one stands in for it.")
            time = np.arange(36_001) / 20
            speed = np.interp(time, np.arange(1801), cycles.load("wltc_class3b").speeds_kmh)
            run = write(Path(folder, "run.csv"), time, [speed, speed], "time_s,target_kmh,actual_kmh")
        table = np.loadtxt(run, delimiter=",", skiprows=1)
        time = np.linspace(table[0, 0], table[-1, 0], 10 * len(table))
        columns = [np.interp(time, table[:, 0], column) for column in table.T[1:]]
        longer = write(Path(folder, "longer.csv"), time, columns, run.read_text().partition("\n")[0])
        own, bare = seconds(lambda: judge(run)), seconds(lambda: np.loadtxt(run, delimiter=",", skiprows=1))
        ratios = [
            (f"Read and judge ({own * 1000:.1f} ms) against numpy.loadtxt ({bare * 1000:.1f} ms)", own / bare, 2.5),
            ("Time for ten times the rows", seconds(lambda: judge(longer)) / own, 12),
            ("Memory for ten times the rows", peak_bytes(longer) / peak_bytes(run), 12),
        ]
    for label, ratio, most in ratios:
        print(f"{label}: {ratio:.1f} times, at most {most}: {'met' if ratio <= most else 'NOT MET'}")
    return any(ratio > most for _, ratio, most in ratios)


if __name__ == "__main__":
    sys.exit(main())
