"""Fills a data folder: first the people, so that pages can be served, and then case after case."""

import json
import os
import pkgutil
import secrets
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from django.conf import settings
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.test import override_settings

from approvals.demo.cases import CASES
from approvals.demo.world import USERS, World
from approvals.models import SigningKey
from approvals.services.organisations import accounts, keys

# Each of these modules adds its cases.
for _module in pkgutil.iter_modules([str(Path(__file__).parent)], "approvals.demo."):
    if ".cases_" in _module.name:
        import_module(_module.name)

ADMINISTRATOR = "demo-administrator.json"
_FICTIONAL = "Demo: all organisations, people and results are fictional."


class QuickHasher(PBKDF2PasswordHasher):
    """Random passwords need no stretching, which would hold up the first page for seconds. Signing in adds it."""

    iterations = 1000


def _write(name: str, text: str) -> None:
    draft = settings.DATA_DIR / f".{name}"
    draft.write_text(text, encoding="utf-8")
    draft.chmod(0o600)
    os.replace(draft, settings.DATA_DIR / name)


def add_people() -> None:
    _write(settings.DEMO_NOTICE.name, _FICTIONAL)
    passwords = {username: secrets.token_urlsafe(12) for username in ("admin", *USERS)}
    with override_settings(PASSWORD_HASHERS=[f"{__name__}.{QuickHasher.__name__}"]):
        world = World.create(passwords)
    listed = []
    for username, user in world.users.items():
        organisation = world.organisations[username]
        if organisation.kind != "manufacturer":
            keys.key_of(organisation)
        token = accounts.token_create(user, user, {"name": "Demo"}).secret
        account = {"username": username, "password": passwords[username], "token": token}
        listed.append({**account, "organisation": organisation.name, "kind": organisation.kind})
    administrator = {
        "username": "admin",
        "password": passwords["admin"],
        "organisation": "The installation's administrator",
    }
    _write("trust.pem", "".join(key.certificate for key in SigningKey.objects.all()))
    _write(ADMINISTRATOR, json.dumps([administrator], indent=2))
    _write("demo-accounts.json", json.dumps(listed, indent=2))


def add_cases(keep_going: Callable[[], bool] = lambda: True) -> None:
    """Goes on where an earlier run was stopped. A case that was cut short stays as far as it got."""
    world = replace(World.load(), presets={"wltp": "r154-level-1a"})
    progress = settings.DATA_DIR / "demo-cases-started.txt"
    started = int(progress.read_text()) if progress.exists() else 0
    for number, case in list(enumerate(CASES, 1))[started:]:
        if not keep_going():
            return
        _write(progress.name, str(number))
        _write(
            settings.DEMO_NOTICE.name, f"{_FICTIONAL} Case {number} of {len(CASES)} is being added; reload to see more."
        )
        print(f"Case {number} of {len(CASES)}: {case.__doc__}", flush=True)
        case(world)
    _write(settings.DEMO_NOTICE.name, _FICTIONAL)
    print("All cases are in.", flush=True)
