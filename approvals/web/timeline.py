"""Audit events in words."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from approvals.fields import changes, describe
from approvals.layout import Table, change_table
from approvals.models import AuditEvent
from approvals.regulations import Regulation
from approvals.services.audit import PHRASES


@dataclass(frozen=True)
class Entry:
    event: AuditEvent
    phrase: str
    changes: Table | None

    @property
    def subject(self) -> str:
        """Without the hash that some carry, which the list of documents shows."""
        return re.sub(r", SHA-256 [0-9a-f]{64}$", "", self.event.subject)


def entries(events: Iterable[AuditEvent], law: Regulation | None = None) -> list[Entry]:
    models = {"family.changed": law.sheet_model, "vehicle.changed": law.vehicle_model} if law else {}
    found = []
    for event in events:
        model = models.get(event.action)
        table = change_table(changes(describe(model), event.before or {}, event.after or {})) if model else None
        found.append(Entry(event, PHRASES[event.action], table))
    return found
