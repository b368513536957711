"""Keeps what later releases are held to: the contracts, and a backup that is named after the version."""

import os
import tomllib
from pathlib import Path

import django
from django.core.management import call_command

os.environ |= {"DJANGO_SETTINGS_MODULE": "tests.settings", "TEST_DATABASE_URL": ""}
django.setup()

from approvals.demo.filling import add_people  # noqa: E402
from approvals.demo.script import Script  # noqa: E402
from approvals.demo.vehicles import PETROL, high, motorcycle, roadster  # noqa: E402
from approvals.demo.world import World  # noqa: E402
from approvals.services.operating import backups  # noqa: E402
from tests.release import contracts  # noqa: E402
from tests.release.comparison import breaks  # noqa: E402

contracts.KEPT.mkdir(exist_ok=True)
for name, make in contracts.CONTRACTS.items():
    current = make()
    if (contracts.KEPT / f"{name}.json").exists():
        for each in breaks(contracts.baseline(name), current):
            print(f"This release breaks: {each}")
    contracts.keep(name, current)

call_command("migrate", verbosity=0)
add_people()
world = World.load()
Script.draft(world, PETROL, {"H": high()}).items().submit().run("H", 0.98).report().grant()
Script.draft(world, motorcycle("RS", "Poyraz"), {"T": roadster()}).items().submit().run("T", 1.0).report().grant()
project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
with (contracts.KEPT / f"{project['version']}.zip").open("wb") as sink:
    backups.write(sink)
print(f"Commit {os.path.relpath(contracts.KEPT)}.")
