"""When a requirement of the first approval is asked, and when it binds."""

from approvals.regulations.dossier import Dossier
from calc.law.r154_04 import R154Series04


def under_r154(dossier: Dossier) -> bool:
    """Under GTR 15, what only R154 asks is shown and does not stop the grant."""
    return isinstance(dossier.edition, R154Series04)


def is_open(dossier: Dossier, *, item: str = "", sections: tuple[str, ...] = ()) -> bool:
    """What an approval has settled is not asked again, unless an amendment changes it or moves to other rules."""
    approved = dossier.previous
    if approved is None or dossier.moves:
        return True
    if approved.evidence.get(item) != dossier.evidence.get(item):
        return True
    return any(approved.sheet.get(name) != dossier.sheet.get(name) for name in sections)


def basis_of(dossier: Dossier, item: str) -> str | None:
    """What the entry of a form item rests on, if there is one."""
    basis: str | None = dossier.evidence.get(item, {}).get("basis")
    return basis
