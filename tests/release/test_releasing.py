"""`bin/release`, on a copy of the baselines."""

import shutil
import subprocess
import sys
import tomllib

import pytest

from tests.release import contracts

pytestmark = pytest.mark.slow
ROOT = contracts.KEPT.parents[2]
VERSION = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]


@pytest.fixture
def kept(tmp_path):
    return shutil.copytree(contracts.KEPT, tmp_path / "kept", ignore=shutil.ignore_patterns("*.zip"))


def refusal(kept):
    before = {file.name: file.read_bytes() for file in kept.iterdir()}
    command = [sys.executable, "-m", "tests.release", "--kept", kept]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, "nothing was written" in done.stderr) == (1, True), done.stderr
    assert {file.name: file.read_bytes() for file in kept.iterdir()} == before
    return done.stderr


def test_a_kept_backup_is_never_replaced(kept):
    (kept / f"{VERSION}-every-kind.zip").write_bytes(b"kept")
    assert f"{VERSION}-every-kind.zip is kept already" in refusal(kept)


def test_a_break_of_any_baseline_refuses_the_release(kept):
    added = {
        "api": ("takes", "GET /lost/", {}),
        "procedures": ("takes", "The input of lost", {}),
        "names": ("python", "calc.lost", None),
        "migrations": ("sha256", "0000_lost", ""),
    }
    for name, (part, entry, value) in added.items():
        baseline = contracts.baseline(name, kept)
        baseline[part][entry] = value
        contracts.keep(name, baseline, kept)
    said = refusal(kept)
    assert [entry for _, entry, _ in added.values() if f"{entry} is gone." not in said] == []


def test_a_backup_that_does_not_open_refuses_the_release(kept):
    (kept / "0.0.1.zip").write_bytes(b"damaged")
    assert "0.0.1.zip does not open whole" in refusal(kept)
