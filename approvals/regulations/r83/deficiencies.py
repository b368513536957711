"""The OBD deficiencies of a data sheet, and those of them that the authority has accepted (Annex 11, 4)."""

from approvals.fields import Json
from approvals.regulations.dossier import Dossier
from approvals.regulations.r83.sheets import section
from calc.r83.obd_design import Deficiency
from calc.schema import parse

OPTION = "obd_deficiencies"


def stated(dossier: Dossier) -> list[Json]:
    return [parse(Deficiency, row).as_json() for row in section(dossier.sheet, "deficiencies").get("rows", [])]


def unaccepted(dossier: Dossier) -> list[Json]:
    """An amendment keeps those of the approved package, word for word. No earlier consent covers another."""
    previous = dossier.previous
    if OPTION in dossier.options - (previous.options if previous else set()):
        return []
    return [row for row in stated(dossier) if not previous or row not in stated(previous)]


def described(row: Json) -> str:
    """Annex 11 itself ends with paragraph 5."""
    where = "Annex 11, Appendix 1" if row["paragraph"][0] in "67" else "Annex 11"
    return f"OBD deficiency: {row['component']} ({where}, {row['paragraph']}), for {row['period_months']} months"
