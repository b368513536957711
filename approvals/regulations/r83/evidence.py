"""What paragraphs 3 and 5 want on file besides the tests."""

from typing import Annotated

from approvals.regulations.common import EvidenceEntry
from approvals.regulations.dossier import Dossier, FormItem, Job
from approvals.regulations.r83.sheets import known_vehicle, section
from approvals.regulations.repeating import result_of
from approvals.text import Line, titled
from calc.r83 import required
from calc.schema import number

# The data sheet and the campaigns hold these.
_ELSEWHERE = ("information_document", "iupr_certificate", "reagent")


class ColdNox(EvidenceEntry):
    warm_up_s: Annotated[float, number("From a start at −7 °C to efficient NOx control", "s", ge=0, le=1e5)]


class Smoke(EvidenceEntry):
    of_a_result = ("measured_per_m", "corrected_per_m")

    measured_per_m: Annotated[float, number("Measured absorption coefficient", "m⁻¹", ge=0, le=20)] | None = None
    corrected_per_m: Annotated[float, number("Corrected absorption coefficient", "m⁻¹", ge=0, le=20)] | None = None
    symbol_location: Annotated[Line | None, titled("Location of its symbol on the vehicle")] = None


ITEMS = {
    key: FormItem(f"{title} ({clause})", ColdNox if key == "cold_nox" else EvidenceEntry)
    for key, (title, clause) in required.EVIDENCE.items()
    if key not in _ELSEWHERE
} | {"smoke": FormItem("Smoke opacity under Regulation No. 24", Smoke)}


def items_for(dossier: Dossier) -> dict[str, FormItem]:
    if (vehicle := known_vehicle(dossier)) is None:
        return {}
    fitted = section(dossier.sheet, "propulsion")
    keys = {each.key for each in required.evidence(vehicle)} | (
        {"smoke"} if vehicle.ignition == "compression" else set()
    )
    keys -= {
        key for key, part in (("cold_nox", "nox_after_treatment"), ("cold_egr", "egr")) if fitted.get(part) is False
    }
    return {key: item for key, item in ITEMS.items() if key in keys}


def objections(dossier: Dossier) -> list[str]:
    """Against the items that are recorded."""
    return [fault for key in items_for(dossier) if key in dossier.evidence for fault in _faults(key, dossier)]


def _faults(key: str, dossier: Dossier) -> list[str]:
    """Of an item that this vehicle needs. An exemption, or that there is no OBD family, is declared."""
    entry, title = dossier.evidence.get(key), ITEMS[key].title
    if entry is None:
        return [f"Nothing is recorded for this item of the form: {title}."]
    if entry["basis"] == "not_applicable":
        return [f"{title} applies to this vehicle, and needs a result or a declaration."]
    if key == "cold_nox":
        data = {"has_egr": False, "warm_up_s": entry["warm_up_s"], "evidence_sufficient": True}
        result = result_of(Job("r83/cold-diesel", data))
        if result["outcome"] != "complete":
            return [f"{title}: {result['next_step']}"]
    return []
