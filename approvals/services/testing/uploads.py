"""Imports a laboratory's file as whatever it turns out to hold."""

from typing import Any

from django.core.files import File

from approvals.intake import logs
from approvals.models import Campaign, Import, Kind, User
from approvals.services.testing import imports


def import_whatever(user: User, campaign: Campaign, file: "File[Any]") -> list[Import]:
    """A log of both speed and current gives two imports."""
    assert file.file
    saved = campaign.application.party(Kind.TECHNICAL_SERVICE).columnmapping_set.values_list("name", "meaning")
    signals = logs.signals_in(file.file, dict(saved))
    corrected = "reess_charge_ah" in imports.sampling_of(campaign).needed
    kinds = [Import.Kind.RESULTS] if signals is None else []
    if signals is not None and ("speed_kmh" in signals or "current_a" not in signals):
        kinds.append(Import.Kind.TRACE)
    if signals and "current_a" in signals and (corrected or not kinds):
        kinds.append(Import.Kind.CURRENT)
    return [imports.import_create(user, campaign, {"kind": kind.value, "file": file}) for kind in kinds]
