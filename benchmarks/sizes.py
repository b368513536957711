"""Awkward files at two sizes, through the commands: time and memory must grow no faster than the file."""

import argparse
import io
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

from approvals import spreadsheets
from calc import cycles

# Linux passes a parent's peak memory on to its child, so a small process stands between.
MEASURED = """import resource, subprocess, sys
status = subprocess.run(sys.argv[1:], capture_output=True).returncode
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(status, used.ru_utime + used.ru_stime, used.ru_maxrss)"""
TRACE = ["trace", "--cycle", "wltc_class3b"]
TABLE = [["Phase", "CO2 [g/km]"], *([n, 140.5] for n in range(1, 5))]


def wide_log(share: int) -> bytes:
    time = np.arange(18_001) / 10
    speed = np.interp(time, np.arange(1801), cycles.load("wltc_class3b").speeds_kmh)
    names, others = "".join(f",T{n} [°C]" for n in range(100 * share)), ",123.4" * 100 * share
    return "\n".join(
        [f"Time [s],Speed [km/h]{names}", *(f"{t:.1f},{v:.2f}{others}" for t, v in zip(time, speed, strict=True))]
    ).encode()


def modal_sheet(share: int) -> bytes:
    modal = [
        [f"Signal {n}" for n in range(63)],
        *([row, *((row + n) % 7 for n in range(62))] for row in range(250 * share)),
    ]
    return spreadsheets.written("xlsx", [*TABLE, [], *modal])


def one_long_text(share: int) -> bytes:
    """Each cell refers to the same text, which the workbook holds once."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(spreadsheets.written("xlsx", [["a"]]))) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as book,
    ):
        rows = ("<row>" + '<c t="s"><v>0</v></c>' * 100 + "</row>") * 100 * share
        own = {
            "xl/sharedStrings.xml": f"<sst><si><t>{'x' * 32_000}</t></si></sst>",
            "xl/worksheets/sheet1.xml": f"<worksheet><sheetData>{rows}</sheetData></worksheet>",
        }
        for name in {*source.namelist(), *own}:
            book.writestr(name, own.get(name) or source.read(name))
    return file.getvalue()


FILES = {
    "One long text in every cell": (["results"], one_long_text),
    "A line of open brackets": (["results"], lambda share: b"x (" * 35_000 * share),
    "Many lines of open brackets": (["results"], lambda share: (b"x (" * 1000 + b"\n") * 100 * share),
    "Many lines of words": (TRACE, lambda share: b"Time,Speed,Note\n" * 25_000 * share),
    "Words that all differ": (
        ["table", "full-load"],
        lambda share: "".join(f"w{n}" + ("," if n % 100 else "\n") for n in range(1, 25_000 * share)).encode(),
    ),
    "Phase names everywhere": (
        ["results"],
        lambda share: (b"Low,High," * 100 + b"\n" + b"1,2," * 100 + b"\n") * 100 * share,
    ),
    "A wide log": (TRACE, wide_log),
    "Results above a modal table": (["results"], modal_sheet),
}


def run(command: list[str], content: bytes) -> tuple[int, float, float]:
    """Exit status, seconds of processor time, and peak MB."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "file").write_bytes(content)
        own = [sys.executable, "-m", "typeapproval", *command, Path(folder, "file")]
        status, seconds, peak = subprocess.check_output([sys.executable, "-c", MEASURED, *own]).split()
    return int(status), float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    missed = False
    for label, (command, make) in FILES.items():
        content = make(4)
        (_, *small), (status, seconds, peak) = run(command, make(1)), run(command, content)
        met = status in (0, 2) and seconds <= 4.4 * small[0] and peak <= 4.4 * small[1]
        took = f"{'refused' if status else 'read'} in {seconds:.1f} s and {peak:.0f} MB"
        growth = f"{seconds / small[0]:.1f} and {peak / small[1]:.1f} times a quarter of it, at most 4.4"
        print(f"{label}, {len(content) / 1e6:.1f} MB: {took}; {growth}: {'met' if met else 'NOT MET'}")
        missed = missed or not met
    return missed


if __name__ == "__main__":
    sys.exit(main())
