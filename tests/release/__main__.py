"""Keeps what later releases are held to, unless this one breaks what is kept already."""

import argparse
import os
import shutil
import sys
import tempfile
import tomllib
from pathlib import Path

import django

os.environ |= {"DJANGO_SETTINGS_MODULE": "tests.settings", "TEST_DATABASE_URL": ""}
django.setup()

from tests.release import comparison, contracts, every_kind, migrations, names, reopening  # noqa: E402

_LISTS = {"names": names, "migrations": migrations}


def _refusals(kept, version):
    """The quick checks first. The backups are opened only if those find nothing."""
    taken = [each for each in (kept / f"{version}.zip", kept / f"{version}-every-kind.zip") if each.exists()]
    if taken:
        return [f"{taken[0].name} is kept already, and is never replaced. Raise the version in pyproject.toml."]
    found = []
    for name, make in contracts.CONTRACTS.items():
        found += comparison.breaks(contracts.baseline(name, kept), make())
    for name, module in _LISTS.items():
        found += module.breaks(contracts.baseline(name, kept))
    return found or [fault for backup in sorted(kept.glob("*.zip")) for fault in reopening.faults(backup)]


def main():
    parser = argparse.ArgumentParser(prog="bin/release", description=__doc__)
    parser.add_argument("--kept", type=Path, default=contracts.KEPT, metavar="DIR", help="default: tests/release/kept")
    kept = parser.parse_args().kept.resolve()
    if lacking := [name for name in (*contracts.CONTRACTS, *_LISTS) if not (kept / f"{name}.json").exists()]:
        parser.error(f"{kept} lacks {lacking[0]}.json")
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    if refusals := _refusals(kept, project["version"]):
        sys.exit("\n".join([*refusals, "The release is refused, and nothing was written."]))
    with tempfile.TemporaryDirectory() as name:
        draft = Path(name)
        every_kind.write(draft / f"{project['version']}-every-kind.zip")
        for title, make in (contracts.CONTRACTS | {title: each.current for title, each in _LISTS.items()}).items():
            contracts.keep(title, make(), draft)
        for file in draft.iterdir():
            shutil.copyfile(file, kept / file.name)
    print(f"Commit {os.path.relpath(kept)}.")


main()
