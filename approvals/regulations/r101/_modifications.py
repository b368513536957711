"""The changes of an amendment that the margin of paragraph 7 does not cover. The authority decides on them (6)."""

from approvals.fields import changes, describe
from approvals.regulations.dossier import Dossier
from approvals.regulations.r83._modifications import in_words, masses_and_ratios
from approvals.regulations.r83.sheets import ROLE
from approvals.regulations.r101.sheets import R101TypeSheet, R101VehicleSheet

_DESCRIPTIVE = ("general", "marking", "basis", "vehicle.vin")
# With the masses and the overall ratios, a vehicle that differs in these is tested against the margin.
_TESTED = ("vehicle.bodywork", "regeneration")


def uncovered(dossier: Dossier) -> list[str]:
    """With ordered tests, the authority has decided."""
    previous = dossier.previous
    if previous is None or dossier.ordered:
        return []
    found = changes(describe(R101TypeSheet), previous.sheet, dossier.sheet)
    found += changes(describe(R101VehicleSheet), previous.vehicles[ROLE], dossier.vehicles[ROLE])
    return in_words(found, [*_DESCRIPTIVE, *_TESTED, *masses_and_ratios(dossier)])
