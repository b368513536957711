"""What R154 asks and the application neither records nor calculates. The authority examines it, and decides."""

from collections.abc import Callable, Iterable, Iterator

from approvals.regulations.dossier import Dossier
from approvals.regulations.requirements import Basis, Evidence, Requirement
from approvals.regulations.wltp import _table_a
from approvals.regulations.wltp.requirements._terms import basis_of, is_open, under_r154
from approvals.regulations.wltp.sheets import powertrain_of
from calc.fuels import ignition_of
from calc.texts import R154


def _information(dossier: Dossier) -> Iterator[str]:
    """4.1.2 (a) to (d), 5.8.1 and 6.9.1."""
    engine = dossier.sheet["engine"]
    points = ["the description of the malfunction indicator"]
    if ignition_of(engine["fuel"]) == "positive":
        points.append("the declared percentage of misfires")
    if _table_a.level(dossier) != "1A":
        points += ["the provisions against tampering", "the particulars of any OBD family"]
    if engine.get("second_fuel") == "e85":
        points.append("how the vehicle adapts to any mixture of petrol and ethanol")
    points.append("compliance with Appendix 6, if it uses a reagent")
    yield f"The application does not hold this information: {'; '.join(points)}."


def _declarations(dossier: Dossier) -> Iterator[str]:
    """4.1.2 (e). An item whose entry is the manufacturer's declaration has it. That on the battery has its own line."""
    topics = ["the reagent, if one is used"]
    if dossier.sheet["regeneration"]["fitted"]:
        topics.append("regeneration")
    for item, topic in (("atct", "the ATCT"), ("durability", "durability"), ("obd", "on-board diagnostics")):
        if basis_of(dossier, item) != "declaration":
            topics.append(topic)
    yield f"The application does not hold the manufacturer's signed declaration on: {'; '.join(topics)}."


def _monitor(dossier: Dossier) -> Iterator[str]:
    yield "The application does not work out the accuracy of the consumption monitor."
    if powertrain_of(dossier.sheet) == "pev" and _table_a.level(dossier) == "1A":
        yield "Until 31 December 2029 a pure electric vehicle may be approved without one (11.1.4)."


def _cold_range(dossier: Dossier) -> Iterator[str]:
    declared = dossier.sheet["electric_drive"].get("low_temperature")
    if declared is None:
        yield "No range ratio at low temperature is declared, and the application does not judge its test."
    else:
        yield f"The application does not judge the test of the declared range ratio at low temperature: {declared}."


def _has_new_tests(dossier: Dossier) -> bool:
    """7.4.1 asks for the monitor's accuracy in the tests of an extension too."""
    approved = dossier.previous.vehicles.values() if dossier.previous else ()
    return is_open(dossier) or bool(dossier.ordered) or any(each not in approved for each in dossier.vehicles.values())


def _examined(
    key: str,
    clause: str,
    title: str,
    when: str,
    applies: Callable[[Dossier], bool],
    check: Callable[[Dossier], Iterable[str]],
    asked: Callable[[Dossier], bool] = is_open,
) -> Requirement:
    return Requirement(
        key=key,
        clause=clause,
        title=title,
        basis=Basis.DECISION,
        check=check,
        applies=lambda dossier: asked(dossier) and applies(dossier),
        when=when,
        binds=under_r154,
        evidence=(Evidence("documents"),),
    )


REQUIREMENTS = (
    _examined(
        "wltp.information",
        R154("4.1.2 (a) to (d), 4.3.2, 5.8.1 and 6.9.1"),
        "The manufacturer has given the information on misfires, the malfunction indicator, tampering and a reagent",
        "With an engine",
        _table_a.has_engine,
        _information,
    ),
    _examined(
        "wltp.declarations",
        R154("4.1.2 (e)"),
        "The manufacturer has signed its declarations of compliance",
        "With an engine, at Levels 1A and 2",
        lambda dossier: _table_a.has_engine(dossier) and _table_a.level(dossier) != "1B",
        _declarations,
    ),
    _examined(
        "wltp.monitor_accuracy",
        R154("5.11.2, 6.3.9, 7.4.1 and Appendix 5"),
        "The consumption monitor is accurate",
        "Where the monitor is asked for",
        _table_a.needs_monitor,
        _monitor,
        _has_new_tests,
    ),
    _examined(
        "wltp.cold_range",
        R154("6.10 and Annex B10"),
        "The range at low temperature is declared and tested",
        "PEV, at Levels 1A and 2",
        lambda dossier: powertrain_of(dossier.sheet) == "pev" and _table_a.level(dossier) != "1B",
        _cold_range,
    ),
    _examined(
        "wltp.battery_durability",
        R154("4.1.2 (e), 6.11 and Annex C1"),
        "The battery is durable, and at Levels 1A and 2 the manufacturer has declared so",
        "PEV and OVC-HEV",
        lambda dossier: powertrain_of(dossier.sheet) in ("pev", "ovc_hev"),
        lambda dossier: ["The application does not judge the durability of the battery, or hold its declaration."],
    ),
    _examined(
        "wltp.production_arrangements",
        R154("4.4"),
        "The authority has verified the provisions for checking the conformity of production",
        "Always",
        lambda dossier: True,
        lambda dossier: ["The application does not hold the provisions for checking the conformity of production."],
    ),
)
