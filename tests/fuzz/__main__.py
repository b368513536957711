"""Fuzzes the file readers with atheris, from the files of the tests. The arguments are libFuzzer's."""

import sys
import tempfile
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["approvals.intake", "calc.samples", "calc.exemptions"]):
    from tests.fuzz.readers import read

from tests.fuzz.mutator import mutated
from tests.fuzz.seeds import SEEDS


def mutate(data, most_bytes, seed):
    return mutated(data, seed)[:most_bytes] if seed % 2 else atheris.Mutate(data, most_bytes)


warnings.simplefilter("error", RuntimeWarning)
with tempfile.TemporaryDirectory() as corpus:
    for count, seed in enumerate(SEEDS):
        Path(corpus, str(count)).write_bytes(seed)
    # Short inputs are read sooner, and quick ones get more turns.
    options = ["-max_len=1500", "-timeout=10", "-entropic_scale_per_exec_time=1"]
    atheris.Setup([sys.argv[0], corpus, *options, *sys.argv[1:]], read, custom_mutator=mutate)
    atheris.Fuzz()
