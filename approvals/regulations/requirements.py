"""What a text asks before a grant. One list gives the checklist, the guard of the grant, and the docs' coverage."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, NamedTuple

from approvals.regulations.dossier import Dossier


class Basis(StrEnum):
    """What satisfies a requirement."""

    CAMPAIGN = "A campaign of tests"
    CALCULATION = "A calculation"
    DATA = "The data sheets"
    REPORT = "A test result, with its report"
    DECLARATION = "The manufacturer's declaration"
    REPORT_OR_DECLARATION = "A test result, or the manufacturer's declaration"
    RECORD = "A record, or the authority's waiver"
    """What is merely not recorded. The technical service asks for the waiver on one of its tests."""
    CONSENT = "The authority's consent, on request"
    DECISION = "The authority's decision"
    """Its check gives the points to decide. A decision holds for as long as those stay the same."""


class Evidence(NamedTuple):
    """Where an officer finds what a line rests on: a key of a form item, a worksheet's slot, or a trial's kind."""

    place: Literal["item", "worksheet", "campaign", "sheets", "changes", "family", "requests", "documents"]
    key: str = ""


def _always(dossier: Dossier) -> bool:
    return True


def _no_faults(dossier: Dossier) -> Iterable[str]:
    return ()


@dataclass(frozen=True, kw_only=True)
class Requirement:
    """Its functions are asked only of an application whose sheets are complete, and run under its edition.

    `check` says why it is not met. What is missing is never met. `campaigns` are keys of the regulation's
    `trial_kinds`: it then applies if the vehicle has such a trial, and each of them must be complete too.
    """

    key: str
    clause: str
    title: str
    basis: Basis
    check: Callable[[Dossier], Iterable[str]] = _no_faults
    applies: Callable[[Dossier], bool] = _always
    when: str = "Always"
    """`applies`, in words."""
    binds: Callable[[Dossier], bool] = _always
    """Otherwise the rule set's edition does not ask for it: the officer sees it, and it does not stop the grant."""
    campaigns: tuple[str, ...] = ()
    evidence: tuple[Evidence, ...] = ()


class LeftToPeople(NamedTuple):
    """A duty in the text that the application does not judge."""

    clause: str
    duty: str
    reason: str
