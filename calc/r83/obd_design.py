"""What Annex 11 asks of an OBD system beyond its demonstration, and the deficiencies that may be accepted."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from calc._stated import within
from calc.checks import Check, confirmed
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.r83.assessment import answers, bounded, fields_of, labels, point
from calc.schema import Model, flag, number
from calc.texts import R83
from calc.words import Words

# These say how the demonstration was run, so no deficiency of the system excuses them.
_OF_THE_TEST = ("aged_vehicle", "hybrid_rules")


class Design(Model):
    aged_vehicle: Annotated[bool, point("Shown on the Type V vehicle or an aged one", "Annex 11, 3.3.1")] | None = None
    hybrid_rules: Annotated[bool, point("Not a hybrid, or run as a hybrid must be", "Annex 14, 9")] | None = None
    open_access: Annotated[bool, point("Access is unrestricted and standardised", "Annex 11, 3.1.1")] | None = None
    disabled_below_fuel_pct: (
        Annotated[
            float,
            bounded(
                "Highest fuel level at which OBD is disabled (0 if never)", "%", R83Edition.obd_disabled_below_fuel_pct
            ),
        ]
        | None
    ) = None
    other_disablement: Annotated[bool, point("Disabled only where allowed", "Annex 11, 3.2.1")] | None = None
    positive_monitors: Annotated[bool, point("Has each positive ignition monitor", "Annex 11, 3.3.3")] | None = None
    compression_monitors: Annotated[bool, point("Has each diesel monitor", "Annex 11, 3.3.4")] | None = None
    checks_at_start: Annotated[bool, point("Diagnosis begins at each engine start", "Annex 11, 3.4")] | None = None
    indicator: Annotated[bool, point("One visible MI, to ISO 2575 and not red", "Annex 11, 3.5.1")] | None = None
    indicator_modes: (
        Annotated[bool, point("MI shows key-on, default modes and damaging misfire", "Annex 11, 3.5.2")] | None
    ) = None
    status_stored: Annotated[bool, point("Status and distance with the MI on are kept", "Annex 11, 3.6")] | None = None
    cycles_to_extinguish: (
        Annotated[
            float,
            bounded("Driving cycles without the fault before the MI goes out", "", R83Edition.obd_cycles_to_extinguish),
        ]
        | None
    ) = None
    cycles_to_erase: (
        Annotated[float, bounded("Warm-up cycles before a code is erased", "", R83Edition.obd_cycles_to_erase)] | None
    ) = None
    both_fuels: Annotated[bool, point("Works on each of the two fuels", "Annex 11, 3.9")] | None = None
    information: Annotated[bool, point("Information for makers of parts and tools given", "Annex 11, 5.1")] | None = (
        None
    )
    egr_shown: (
        Annotated[bool, point("Faults of EGR flow and cooler are detected", "Annex 11, Appendix 1, 6.3.2.6")] | None
    ) = None
    signals: (
        Annotated[bool, point("Freeze frame, signals and connector conform", "Annex 11, Appendix 1, 6.5")] | None
    ) = None
    fault_codes: Annotated[bool, point("Fault codes follow ISO 15031-6", "Annex 11, Appendix 1, 6.5.3.4")] | None = None
    in_use_counters: Annotated[bool, point("In-use performance is counted", "Annex 11, Appendix 1, 7")] | None = None


class Deficiency(Model):
    component: Annotated[Words, Field(title="Component or system")]
    paragraph: Annotated[
        str,
        Field(
            title="Paragraph not met",
            description="Of Annex 11 or its Appendix 1, such as 3.8.1 or 6.5.3.4.",
            pattern=r"^[3-7](\.[0-9]{1,2}){0,4}$",
        ),
    ]
    lacks_monitor: Annotated[bool, flag("A required monitor is missing altogether", "R83, Annex 11, 4.2.1.")]
    lacks_reporting: Annotated[bool, flag("A monitor's data are not recorded or reported", "R83, Annex 11, 4.2.1.")]
    exceeds_thresholds: Annotated[bool, flag("The threshold limits are not respected", "R83, Annex 11, 4.2.2.")]
    period_months: Annotated[int, number("Carried over for", "months", "R83, Annex 11, 4.5.", ge=1, le=600)]
    hardware_change: Annotated[bool, flag("Substantial changes of hardware are needed", "R83, Annex 11, 4.5.")] = False
    retrospective: Annotated[bool, flag("Found after the approval", "R83, Annex 11, 4.5.2.")] = False


class AskedDeficiency(Deficiency):
    accepted: Annotated[bool, flag("Accepted by the authority", "R83, Annex 11, 4.2.")] | None = None


def design_checks(design: Design, skip: Sequence[str], deficiencies: Sequence[AskedDeficiency]) -> list[Check]:
    """A point that is not met is only flagged where an admissible deficiency names its paragraph."""
    checks, excused = [], []
    for deficiency in deficiencies:
        own = _admissible(deficiency)
        checks += own
        if not labels(own, "not_met"):
            excused.append(deficiency.paragraph)
    if deficiencies:
        count = len({deficiency.component.casefold() for deficiency in deficiencies})
        edition, label = in_force(R83Edition), "Components or systems with a deficiency"
        checks.append(within(label, count, "", edition, edition.obd_deficient_components))
    for name, check in answers(design, skip).items():
        paragraph = fields_of(Design)[name]["x-passage"].rpartition(" ")[2]
        flagged = check.state == "not_met" and any(_within(each, paragraph) for each in excused)
        if flagged and name == "signals":  # The fault codes are a point of their own.
            flagged = any(_within(each, "6.5") and each != "6.5.3.4" for each in excused)
        checks.append(check.model_copy(update={"state": "flagged"}) if flagged and name not in _OF_THE_TEST else check)
    return checks


def _within(paragraph: str, section: str) -> bool:
    return f"{paragraph}.".startswith(f"{section}.")


def _admissible(deficiency: AskedDeficiency) -> list[Check]:
    paragraph, title = deficiency.paragraph, f"Deficiency of {deficiency.component}"
    signals = _within(paragraph, "6.5") and paragraph != "6.5.3.4" and not deficiency.retrospective
    points = (
        ("the monitor exists", not deficiency.lacks_monitor, "4.2.1"),
        ("its data are recorded and reported", not deficiency.lacks_reporting, "4.2.1"),
        ("the thresholds are respected", not (deficiency.exceeds_thresholds or _within(paragraph, "3.3.2")), "4.2.2"),
        ("not barred as one of the diagnostic signals", not signals, "4.4"),
        ("accepted by the authority", deficiency.accepted, "4.2"),
    )
    edition = in_force(R83Edition)
    period = edition.obd_hardware_deficiency_months if deficiency.hardware_change else edition.obd_deficiency_months
    return [
        *(confirmed(f"{title}: {what}", value, "Yes", R83(f"Annex 11, {where}")) for what, value, where in points),
        within(f"{title}: period", deficiency.period_months, "months", edition, period),
    ]
