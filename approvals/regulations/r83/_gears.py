"""The gears that the Type I and Type VI tests use. An extension compares only those (7.1.2.2)."""

from approvals.regulations.dossier import Dossier
from approvals.regulations.r83.sheets import ROLE, section
from calc.law import in_force
from calc.law.r83_07 import R83Edition


def speeds(dossier: Dossier) -> list[float]:
    """At 1,000 min⁻¹, in every gear."""
    return list(dossier.vehicles[ROLE]["vehicle"]["speeds_at_1000_rpm_kmh"])


def _stated_highest(dossier: Dossier) -> int | None:
    return section(dossier.vehicles[ROLE], "setup").get("highest_gear")


def used(tested: Dossier, candidate: Dossier) -> slice:
    """Of `speeds`. A manual gearbox has those of Table A4a/2, and any other all, unless a data sheet says otherwise."""
    highest = _stated_highest(tested) or _stated_highest(candidate)
    if highest is None and tested.vehicles[ROLE]["vehicle"]["gearbox"] == "manual":
        highest = in_force(R83Edition).highest_manual_gear.value
    starts_in_second = section(tested.vehicles[ROLE], "setup").get("starts_in_second")
    return slice(1 if starts_in_second else 0, highest)


def compared(tested: Dossier, candidate: Dossier, of: Dossier) -> list[float]:
    """The speeds of one of the two. A first gear that is not used counts as unchanged, so each keeps its number."""
    gears = used(tested, candidate)
    return speeds(tested)[: gears.start] + speeds(of)[gears]


def unknown_use(tested: Dossier, candidate: Dossier) -> bool:
    """Whether a gear has changed that was taken for unused, although Table A4a/2, note 2 allows its use."""
    highest = used(tested, candidate).stop
    if highest is None or _stated_highest(tested):
        return False
    return speeds(tested)[highest:] != speeds(candidate)[highest:]
