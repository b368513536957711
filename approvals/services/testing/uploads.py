"""Imports a laboratory's file as whatever it turns out to hold."""

from typing import IO, Any

from django.core.files import File

from approvals.intake import labelled, logs
from approvals.intake.channels import RESULTS
from approvals.intake.formats import apart, packed
from approvals.intake.reading import Reading
from approvals.intake.tables import MOST_BYTES
from approvals.models import Campaign, Import, Kind, User
from approvals.services import readings
from approvals.services.testing import imports

_HEAD_BYTES = 2**20


def import_whatever(user: User, campaign: Campaign, file: "File[Any]") -> list[Import]:
    """A file gives one import for each kind that it holds: results, a driven trace, a battery's current."""
    assert file.file
    reading = readings.reading_for(campaign.application.party(Kind.TECHNICAL_SERVICE))
    reading.content = _enough_of(file.file)
    kinds = _kinds_in(reading, imports.takes_a_current(campaign))
    return [imports.import_create(user, campaign, {"kind": kind.value, "file": file}) for kind in kinds]


def _enough_of(file: IO[bytes]) -> bytes:
    """Of a text, its head shows what it holds."""
    content = file.read(_HEAD_BYTES)
    if apart.kind_of(content) or content.startswith(packed.GZIP):
        content += file.read(MOST_BYTES)
    elif (end := content.rfind(b"\n", 0, -1) + 1) and file.read(1):
        content = content[: end + (content[end] == 0)]  # UTF-16 has a second byte for the end of a line.
    file.seek(0)
    return content


def _kinds_in(reading: Reading, takes_a_current: bool) -> list[Import.Kind]:
    found = logs.tables_of(reading)
    reading.recognise("log", found)
    long = [table for table in found if logs.is_long(table)]
    signals = {name for table in long for name in logs.signals_of(reading, table)}
    has_results = any(table.known for sheet in reading.sheets for table in labelled.by_labels(sheet, RESULTS))
    has_current = any(name.startswith("current") for name in signals)
    kinds = [Import.Kind.RESULTS] if has_results or not long else []
    if "speed_kmh" in signals or not (kinds or has_current):
        kinds.append(Import.Kind.TRACE)
    if has_current and (takes_a_current or not kinds):
        kinds.append(Import.Kind.CURRENT)
    return kinds
