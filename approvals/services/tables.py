"""Reads a table for a form, such as coast-downs or a full-load curve. The file is not kept."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from django.core.exceptions import PermissionDenied
from django.db import transaction

from approvals.fields import Json
from approvals.intake import forms, preview
from approvals.models import Organisation, User
from approvals.services import readings
from approvals.services.base import ANY_PARTY, Actor, lock
from approvals.services.inputs import Upload
from approvals.text import titled
from approvals.typed import MOST_TABLE_BYTES
from calc.schema import Model, Problem, Refused, parse, refuse


class NewTable(readings.Answers):
    kind: Annotated[str, titled("What the table holds", f"One of {', '.join(forms.KINDS)}.")]
    file: Annotated[Upload, titled("File")]


@dataclass(frozen=True)
class ReadTable:
    """Without `rows`, the `error` says why. `answers` are all that its user has given so far."""

    rows: list[Json]
    error: str
    doubts: list[str]
    preview: Json
    answers: dict[str, str]
    problems: list[Problem]


def read(
    actor: Actor, row: type[Model], content: bytes, data: readings.Answers, earlier: Mapping[str, str]
) -> ReadTable:
    """`earlier` are the answers with which its user has seen the file, and `data` is what they have changed since."""
    if len(content) > MOST_TABLE_BYTES:
        refuse("file", message=f"The file is larger than {MOST_TABLE_BYTES // 2**20} MB.")
    found = _read(actor, row, content, earlier)
    if not (data.columns or data.reading):
        return found
    try:
        answers = readings.with_changes(earlier, readings.changed(found.preview, data))
    except Refused as refusal:
        return ReadTable(
            [], found.error or "An answer does not fit.", [], found.preview, found.answers, refusal.problems
        )
    found = _read(actor, row, content, answers)
    if found.rows and data.remember and actor.organisation:
        with transaction.atomic():
            lock(actor.organisation)
            readings.remember(actor, found.preview, answers)
    return found


def _read(actor: Actor, row: type[Model], content: bytes, answers: Mapping[str, str]) -> ReadTable:
    assert actor.organisation
    reading = readings.reading_for(actor.organisation, answers=answers)
    reading.content = content
    try:
        rows, error = [each.as_json() for each in forms.read(reading, row).rows], ""
    except Refused as refusal:
        rows, error = [], str(refusal)
    return ReadTable(rows, error, reading.doubts, preview.of(reading), dict(answers), [])


def read_for(user: User, organisation: Organisation, given: Any) -> ReadTable:
    """Outside any transaction, as a large workbook takes seconds."""
    if (actor := ANY_PARTY.actor(user, organisation)) is None:
        raise PermissionDenied("This step is for those who may edit in that organisation.")
    data = parse(NewTable, given)
    if data.kind not in forms.KINDS:
        refuse("kind", message=f"Must be one of {', '.join(forms.KINDS)}.")
    # Another sheet has other choices, so it is turned to first.
    first: dict[str, str] = {name: str(data.reading[name]) for name in ("sheet", "code_page") if name in data.reading}
    found = read(actor, forms.row_model(data.kind), data.file.read(MOST_TABLE_BYTES + 1), data, first)
    if found.problems:
        raise Refused(found.problems)
    return found
