"""Opens a backup and checks it. This needs no Django, which cannot start before the secret key is in place."""

import hashlib
import json
import pkgutil
import zipfile
import zlib
from pathlib import Path
from typing import Any

from approvals import migrations
from approvals.regulations import upgrades

FORMAT, MANIFEST, SECRET = 1, "manifest.json", "secret-key"
_NEWER = "The backup was made by a newer release of typeapproval. Install that release, or a later one, to restore it."


class Unsound(Exception):
    """Why a backup cannot be made or restored."""


def refuse_newer(manifest: dict[str, Any]) -> None:
    """Raises `Unsound` if this release lacks the backup's migration, or the version of its data."""
    known = {each.name for each in pkgutil.iter_modules(migrations.__path__)}
    if manifest["migration"] not in known or manifest.get("data_version", 1) > upgrades.newest():
        raise Unsound(_NEWER)


def checked(path: Path) -> dict[str, Any]:
    """The manifest, once every member has been read and has its hash."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest: dict[str, Any] = json.loads(archive.read(MANIFEST))
            if manifest["format"] != FORMAT:
                raise Unsound(_NEWER)
            for name, sha256 in manifest["sha256"].items():
                with archive.open(name) as member:
                    if hashlib.file_digest(member, "sha256").hexdigest() != sha256:  # type: ignore[arg-type]
                        raise Unsound(f"The backup is damaged: {name} is not what was written.")
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, NotImplementedError) as fault:
        raise Unsound(f"This is no backup, or it is damaged: {fault}") from None
    return manifest
