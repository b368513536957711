"""The OBD deficiencies of a data sheet, and those of them that the authority has accepted (Annex 11, 4)."""

from approvals.fields import Json
from approvals.hashing import fingerprint
from approvals.regulations.dossier import Dossier
from approvals.regulations.r83.sheets import section
from calc.r83.obd_design import Deficiency
from calc.schema import parse


def stated(dossier: Dossier) -> list[Json]:
    return [parse(Deficiency, row).as_json() for row in section(dossier.sheet, "deficiencies").get("rows", [])]


def option_of(row: Json) -> str:
    """A consent is to one deficiency, word for word."""
    return f"obd_deficiency_{fingerprint(row)[:32]}"


def unaccepted(dossier: Dossier) -> list[Json]:
    """Those of the approved package stand, also where it was granted elsewhere."""
    approved = stated(dossier.previous) if dossier.previous else []
    return [row for row in stated(dossier) if row not in approved and option_of(row) not in dossier.options]


def described(row: Json) -> str:
    """Annex 11 itself ends with paragraph 5."""
    where = "Annex 11, Appendix 1" if row["paragraph"][0] in "67" else "Annex 11"
    return f"OBD deficiency: {row['component']} ({where}, {row['paragraph']}), for {row['period_months']} months"
