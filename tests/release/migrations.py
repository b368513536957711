"""Installations have run the released migrations, so these stay as they are, and new ones come after them."""

import hashlib
from pathlib import Path

from django.db.migrations.loader import MigrationLoader

from approvals import migrations


def current():
    files = Path(migrations.__file__).parent.glob("[!_]*.py")
    return {"sha256": {file.stem: hashlib.sha256(file.read_bytes()).hexdigest() for file in files}}


def breaks(old):
    released, present, graph = old["sha256"], current()["sha256"], MigrationLoader(None).graph
    found = [
        f"The released migration {name} {'was changed' if name in present else 'is gone'}."
        for name, sha256 in released.items()
        if present.get(name) != sha256
    ]
    for name in sorted(present.keys() - released.keys()):
        if not released.keys() <= {
            each for app, each in graph.forwards_plan(("approvals", name)) if app == "approvals"
        }:
            found.append(f"The migration {name} does not come after all released ones.")
    return found
