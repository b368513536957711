"""The road load and the dynamometer's setting behind the tests of R83 and R101: Annex 4a, 5 and 6.2.1."""

from collections.abc import Callable, Iterator

from approvals.fields import Json, overlaid
from approvals.regulations.dossier import Dossier, Job
from approvals.regulations.r83.sheets import ROLE, section
from approvals.regulations.r83.worksheets import WORKSHEETS
from approvals.regulations.repeating import result_of
from approvals.regulations.requirements import Basis, Evidence, Requirement
from calc.exact import exact, fixed, plain
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.r83.coast_down import CoastDownInput
from calc.r83.inertia import row_of
from calc.schema import Refused
from calc.texts import R83

_LOAD, _SETTING = "road_load", "dynamometer"
OFFERED = {kind: each for kind, each in WORKSHEETS.items() if each.slot in (_LOAD, _SETTING)}


def _result(dossier: Dossier, slot: str) -> Json | None:
    """None too where the worksheet no longer fits the data sheets, which the checklist says on its own line."""
    for entered in dossier.worksheets:
        worksheet = WORKSHEETS[entered.kind]
        if worksheet.slot == slot:
            data = overlaid(entered.data, worksheet.known(dossier, entered.role, entered.data))
            try:
                return result_of(Job(worksheet.procedure, data))
            except Refused:
                return None
    return None


def _unrecorded(dossier: Dossier) -> Iterator[str]:
    load = _result(dossier, _LOAD)
    if load is None:
        yield "No road load is on file, by table or by coast-down."
    else:
        for check in load.get("checks", []):
            if check["state"] == "not_recorded":
                yield f"The coast-down does not record “{check['label']}”."
    if _result(dossier, _SETTING) is None:
        yield "The dynamometer's setting is not on file."


def _mismatches(dossier: Dossier) -> Iterator[str]:
    setting, load = _result(dossier, _SETTING), _result(dossier, _LOAD)
    if setting is None:
        return
    inertia = row_of(dossier.vehicles[ROLE]["vehicle"]["reference_mass_kg"]).inertia_kg
    if setting["inertia_kg"] < inertia:
        yield f"The inertia was set to {plain(setting['inertia_kg'])} kg, but this vehicle needs {inertia} kg."
    if load is None:
        return
    # A coast-down has a power for each of its speeds, and the table has that at 80 km/h.
    target = load["power_kw"].get("80") if isinstance(load["power_kw"], dict) else load["power_kw"]
    allowed = in_force(R83Edition).dynamometer_load_pct.value
    if target is None:
        yield "The coast-down has no runs at 80 km/h, at which the dynamometer is set."
    elif abs(exact(setting["power_kw"]) - exact(target)) > exact(target) * exact(allowed) / 100:
        yield (
            f"The dynamometer absorbs {plain(setting['power_kw'])} kW at 80 km/h, "
            f"which is more than {allowed} % from the road load of {fixed(target, 2)} kW."
        )


def _departures(dossier: Dossier) -> Iterator[str]:
    """The data sheet does not say whether an all-wheel drive is permanent, so the authority does."""
    drives_all = section(dict(dossier.vehicles), ROLE, "vehicle").get("drive_wheels") == "all"
    usual = CoastDownInput.model_fields["rolling_correction_per_c"].default
    for each in dossier.worksheets:
        if each.kind == "road-load" and drives_all and not each.data.get("permanent_all_wheel_drive"):
            yield "The vehicle drives all its wheels, but the table's load is not raised as for a permanent drive."
        if each.kind == "coast-down" and (own := each.data.get("rolling_correction_per_c", usual)) != usual:
            yield f"The coast-down corrects for temperature by {plain(own)} per °C, and not by {plain(usual)}."


def requirements(regulation: str, is_driven: Callable[[Dossier], bool], when: str) -> list[Requirement]:
    evidence = (Evidence("worksheet", _LOAD), Evidence("worksheet", _SETTING))
    return [
        Requirement(
            key=f"{regulation}.road_load",
            clause=R83("Annex 4a, 5 and 6.2.1"),
            title="The road load and the dynamometer's setting are on file",
            basis=Basis.RECORD,
            check=_unrecorded,
            applies=is_driven,
            when=when,
            evidence=evidence,
        ),
        Requirement(
            key=f"{regulation}.dynamometer",
            clause=R83("Annex 4a, 6.2.1 and Appendix 1, 1.2.4"),
            title="The dynamometer has the vehicle's inertia, and its road load at 80 km/h",
            basis=Basis.CALCULATION,
            check=_mismatches,
            applies=lambda dossier: is_driven(dossier) and _result(dossier, _SETTING) is not None,
            when=f"{when}, and the setting is on file",
            evidence=evidence,
        ),
        Requirement(
            key=f"{regulation}.other_load",
            clause=R83("Annex 4a, 6.2.1.2, and Appendix 7, 5.1.1.2.8"),
            title="The authority accepts a road load that departs from the usual one",
            basis=Basis.DECISION,
            check=_departures,
            applies=lambda dossier: is_driven(dossier) and any(_departures(dossier)),
            when="All-wheel drive on the table's plain load, or the manufacturer's own correction for temperature",
            evidence=evidence,
        ),
    ]
