"""Which tests besides Type 1 a vehicle needs at its level: R154, Table A. A half-filled draft needs them all."""

from approvals.regulations.dossier import Dossier
from approvals.regulations.wltp.sheets import WITH_ENGINE, powertrain_of
from calc.wltp.gas import REFERENCE_GASES


def level(dossier: Dossier) -> str:
    """1A, 1B, or 02 for both."""
    return str(dossier.rules["numbering"]["level"])


def has_engine(dossier: Dossier) -> bool:
    return powertrain_of(dossier.sheet) in WITH_ENGINE


def _fuel(dossier: Dossier) -> str:
    return str(dossier.sheet.get("engine", {}).get("fuel", ""))


def is_mono_fuel_gas(dossier: Dossier) -> bool:
    """A bi-fuel vehicle has petrol as its first fuel."""
    return _fuel(dossier) in REFERENCE_GASES


def has_petrol_tank(dossier: Dossier) -> bool | None:
    """Of a mono-fuel gas vehicle. None if its sheet does not say."""
    gas = dossier.sheet.get("gas", {})
    stated: bool | None = gas.get("petrol_tank")
    return True if gas.get("petrol_in_gas_mode") else stated


def needs_type_4(dossier: Dossier) -> bool:
    """6.6.1, and note 6 of the table for mono-fuel gas vehicles."""
    if not has_engine(dossier):
        return False
    if is_mono_fuel_gas(dossier):
        return level(dossier) == "1B" and has_petrol_tank(dossier) is not False
    return not _fuel(dossier).startswith(("diesel", "hydrogen"))


def needs_monitor(dossier: Dossier) -> bool:
    """5.11.1, and note 7 of the table."""
    if powertrain_of(dossier.sheet).endswith("_fchv") or is_mono_fuel_gas(dossier):
        return level(dossier) != "1A"
    is_bi_fuel = dossier.sheet.get("engine", {}).get("second_fuel") in ("lpg", "ng", "hydrogen")
    return not is_bi_fuel and _fuel(dossier) != "hydrogen"


def needs_stated_atct(dossier: Dossier) -> bool:
    """Otherwise there is no ATCT, or a campaign stands for it."""
    is_stated = dossier.sheet.get("ambient", {}).get("source", "stated") == "stated"
    return has_engine(dossier) and level(dossier) != "1B" and is_stated


def items(dossier: Dossier) -> list[str]:
    """The keys of the form's items that apply."""
    needed = {
        "type4": needs_type_4(dossier),
        "durability": has_engine(dossier),
        "obd": has_engine(dossier),
        "consumption_monitor": needs_monitor(dossier),
        "atct": needs_stated_atct(dossier),
    }
    return [key for key, applies in needed.items() if applies]
