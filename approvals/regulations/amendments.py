"""Revision or extension: GTR 2 Annex 3, 3.2, whose line the 1958 Agreement draws alike for UN Regulations."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from approvals.layout import Block, printed_changes
from approvals.regulations.base import Regulation
from approvals.regulations.dossier import Dossier, Particulars
from calc.verdict import listed


@dataclass(frozen=True)
class Proposal:
    """`tests` has the keys of the trials to run."""

    kind: Literal["revision", "extension"]
    reasons: list[str]
    tests: list[str]
    route: str


def propose(law: Regulation, dossier: Dossier) -> Proposal | None:
    """For an amendment whose sheets are complete and allowed."""
    previous = dossier.previous
    if previous is None or law.gaps(dossier):
        return None
    route, clauses = law.route(dossier), law.amendment_clauses
    tests, trials, reasons = law.tested(dossier), law.trials(dossier), []
    if unsettled := [f"{trials[key].title}: {why}" for key in tests if (why := law.why_retested(dossier, key))]:
        route = "\n".join([route, *unsettled] if law.changed_roles(dossier) else unsettled)
    if tests:
        reasons.append(
            f"Further tests are required: {listed(trials[key].title for key in tests)} ({clauses['tests']})."
        )
    if any(previous.rules.get(name) != dossier.rules.get(name) for name in ("edition", "numbering")):
        reasons.append(f"The approval moves to {law.edition(dossier.rules).title} ({clauses['edition']}).")
    if any(each.source in dossier.corrected for each in previous.results.values()):
        reasons.append(f"Corrected results replace approved ones ({clauses['certificate']}).")
    if reasons:
        return Proposal("extension", reasons, tests, route)
    untested = replace(dossier, results=previous.results, family=previous.family)
    if changed := printed_changes(_certificate(law, previous), _certificate(law, untested)):
        labels = "; ".join(dict.fromkeys(change.label for change in changed))
        reason = f"What the certificate says has changed ({clauses['certificate']}): {labels}."
        return Proposal("extension", [reason], [], route)
    reason = f"Only the information package has changed, and no test must be repeated ({clauses['package']})."
    return Proposal("revision", [reason], [], route)


def _certificate(law: Regulation, dossier: Dossier) -> list[Block]:
    """Without what differs between any two communications."""
    return law.communication(dossier, Particulars("", dossier.holder, "", "", "", "", "", date.min, ""), True)
