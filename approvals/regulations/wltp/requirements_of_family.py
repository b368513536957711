"""What the texts ask of an interpolation family as a whole, of its extensions, and of its production."""

from collections.abc import Callable

from approvals.regulations.dossier import Dossier
from approvals.regulations.requirements import Basis, Evidence, LeftToPeople, Requirement
from approvals.regulations.wltp import _modifications, extension
from approvals.regulations.wltp.kinds import kind_of
from approvals.regulations.wltp.package import ROLES
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.law.r154_04 import R154Series04
from calc.texts import GTR15_ANNEX_1, GTR15_ANNEX_6, R154
from calc.wltp.family import NOT_COVERED

_FAMILY, _CHANGES = Evidence("family"), Evidence("changes")
# The words by which an objection of the family's calculation finds its line. Any other stands under "wltp.family".
_RANGE, _MIDDLE, _LINE = "outside the interpolation range", "Vehicle M does not lie", "line through the original"
_NO_RESULT = "The family's calculation has no result."


def _tested(dossier: Dossier) -> bool:
    """Whether every campaign is complete. Until then there is no family to judge, and the campaigns stop the grant."""
    results = (dossier.results.get(key) for key in kind_of(dossier.sheet).trials(dossier))
    return all(each is not None and each.result["outcome"] == "complete" for each in results)


def _objections(dossier: Dossier) -> list[str]:
    return list(dossier.family.result["objections"]) if dossier.family else [_NO_RESULT]


def _objecting(words: str) -> Callable[[Dossier], list[str]]:
    return lambda dossier: [text for text in _objections(dossier) if words in text or text == _NO_RESULT]


def _other_objections(dossier: Dossier) -> list[str]:
    """Those that no line of its own shows, so that none can be passed over."""
    shown = {text for each in _BY_CALCULATION if each.applies(dossier) for text in each.check(dossier)}
    return [text for text in _objections(dossier) if text not in shown or text == _NO_RESULT]


def _on_hydrogen_alone(dossier: Dossier) -> bool:
    """Such an engine has no CO₂, and so neither a range nor a line."""
    return bool(dossier.sheet.get("engine", {}).get("fuel") == "hydrogen")


def _has_range(dossier: Dossier) -> bool:
    emits_co2 = "engine" in dossier.sheet and not _on_hydrogen_alone(dossier)
    return "L" in dossier.vehicles and emits_co2 and _tested(dossier)


def _has_new_end(dossier: Dossier) -> bool:
    new = {"L", "H"} & set(extension.tested_roles(dossier))
    return bool(new and extension.first_line(dossier)) and not _on_hydrogen_alone(dossier) and _tested(dossier)


def _adds_or_retests(dossier: Dossier) -> bool:
    """Whether this amendment adds vehicles, or gives other results to those that were added earlier."""
    return bool(extension.adds_vehicles(dossier) or (extension.additions(dossier) and extension.tested_roles(dossier)))


def _on_a_higher_class(dossier: Dossier) -> list[str]:
    """The roles for which this application asks for it."""
    before = dossier.previous.vehicles if dossier.previous else {}
    approved = {role: sheet["vehicle"].get("higher_class") for role, sheet in before.items()}
    asked = {role: sheet["vehicle"].get("higher_class") for role, sheet in dossier.vehicles.items()}
    return [role for role, each in asked.items() if each and each != approved.get(role)]


def _higher_class_without_consent(dossier: Dossier) -> list[str]:
    if "higher_class_approved" in dossier.options:
        return []
    return [f"{ROLES[x]}: a higher cycle class needs the authority's consent." for x in _on_a_higher_class(dossier)]


def _under_r154(dossier: Dossier) -> bool:
    return isinstance(in_force(WltpEdition), R154Series04)


_BY_CALCULATION = (
    Requirement(
        key="wltp.interpolation_range",
        clause=GTR15_ANNEX_6("2.3.2.1 and 2.3.2.2"),
        title="The CO₂ of vehicles L and H lies within the interpolation range",
        basis=Basis.CALCULATION,
        check=_objecting(_RANGE),
        applies=_has_range,
        when="With CO₂ and a vehicle L, once all is tested",
        evidence=(_FAMILY,),
    ),
    Requirement(
        key="wltp.vehicle_m",
        clause=GTR15_ANNEX_6("2.3.2.4"),
        title="Vehicle M lies between L and H, and the family is linear or is split there",
        basis=Basis.CALCULATION,
        check=_objecting(_MIDDLE),
        applies=lambda dossier: "M" in dossier.vehicles and _tested(dossier),
        when="With a vehicle M, once all is tested",
        evidence=(_FAMILY,),
    ),
    Requirement(
        key="wltp.original_line",
        clause=R154("7.4.1"),
        title="A new vehicle L or H lies on or below the line through the original two",
        basis=Basis.CALCULATION,
        check=_objecting(_LINE),
        applies=_has_new_end,
        when="An extension that has tested a new L or H of a family with both",
        evidence=(_FAMILY,),
    ),
    Requirement(
        key="wltp.added_energy",
        clause=R154("7.4.1 and 7.4.1.1 (a)"),
        title="On the cycle of vehicle H, the vehicles added need no energy beyond what was tested",
        basis=Basis.CALCULATION,
        check=lambda dossier: dict.fromkeys([*extension.uncovered(dossier), *_objecting(NOT_COVERED)(dossier)]),
        applies=lambda dossier: _adds_or_retests(dossier) and _tested(dossier),
        when="An extension that adds vehicles, or tests after some were added",
        evidence=(_FAMILY, _CHANGES),
    ),
)

REQUIREMENTS = (
    Requirement(
        key="wltp.higher_class",
        clause=GTR15_ANNEX_1("10.1"),
        title="The authority has approved the test on a higher cycle class",
        basis=Basis.CONSENT,
        check=_higher_class_without_consent,
        applies=lambda dossier: bool(_on_a_higher_class(dossier)),
        when="On the manufacturer's request",
        evidence=(Evidence("sheets"), Evidence("requests")),
    ),
    Requirement(
        key="wltp.family",
        clause=GTR15_ANNEX_6("1.2.3.1 and 2.3"),
        title="The family is calculated as a whole, and each test vehicle keeps its limits",
        basis=Basis.CALCULATION,
        check=_other_objections,
        applies=_tested,
        when="Once all is tested",
        evidence=(_FAMILY,),
    ),
    *_BY_CALCULATION,
    Requirement(
        key="wltp.added_limits",
        clause=R154("6.3.10 and 7.4.1"),
        title="The family's emissions keep the limits that the vehicles added have by their own mass",
        basis=Basis.CALCULATION,
        check=_modifications.added_above_limits,
        applies=lambda dossier: "engine" in dossier.sheet and _adds_or_retests(dossier) and _tested(dossier),
        when="The same, with an engine",
        evidence=(_FAMILY, _CHANGES),
    ),
    Requirement(
        key="wltp.gearing",
        clause=R154("6.3.2.1.2 (c) and (d), and 7.4.1"),
        title="The number of gears stays, and each n/v ratio is within the family's tolerance",
        basis=Basis.DATA,
        check=_modifications.gearing_outside,
        applies=_modifications.changes_gearing,
        when="An extension with other gearing",
        evidence=(_CHANGES,),
    ),
    Requirement(
        key="wltp.modifications",
        clause=R154("3.0.1 (c) and 7.1.1"),
        title="The changes that no rule covers stay within the families, or have no appreciable adverse effect",
        basis=Basis.DECISION,
        check=_modifications.left_to_decide,
        applies=lambda dossier: bool(_modifications.left_to_decide(dossier)),
        when="An amendment with a change that is not merely descriptive",
        binds=_under_r154,
        evidence=(_CHANGES,),
    ),
)

_UNSEEN = "It takes place outside the application, which keeps no record of it."
_NO_CHECK = "There is no such check of production here."
LEFT_TO_PEOPLE = tuple(
    LeftToPeople(R154(passage), duty, reason)
    for passage, duty, reason in (
        (
            "6.3.2.1.2, 6.3.2.1.3 and 6.3.2.2 to 6.3.2.4",
            "All vehicles of a family have the same engine, electric machines, battery, converters, fuel cell,"
            " transmission, operating strategy and powered axles",
            "A family has one data sheet, which an extension cannot change in these. Whether every vehicle fits it is"
            " the manufacturer's statement; the worksheet on membership compares one with an engine.",
        ),
        (
            "6.3.2.1.2 (d)",
            "The n/v ratios are measured against the most commonly installed transmission",
            "Sales are not known here. The gearing first approved stands for it.",
        ),
        (
            "6.3.10 and 7.4.1",
            "A chargeable van that is added keeps the limits of its own mass while it depletes its charge",
            "Only its charge-sustaining results are held against them.",
        ),
        ("7.1", "The manufacturer notifies every modification", "Only what is entered can be judged."),
        (
            "7.1.2",
            "The authority may require a further test report",
            "That is its choice, under “Decide on the tests”.",
        ),
        (
            "7.2 and 7.3",
            "The other Contracting Parties are told of an extension or its refusal",
            "The communication is numbered and issued here. Sending it is the authority's task.",
        ),
        (
            "7.4.2 and 7.5 to 7.7",
            "An extension's vehicles belong to the approved Ki, evaporative, durability and OBD families",
            "Those families are not compared in an extension. A changed form item goes to the authority's decision.",
        ),
        (
            "7.6.1 (b) and 7.6.2",
            "For a higher cycle energy demand, the temperature at the inlet of the pollution control device is checked",
            "That temperature is not recorded.",
        ),
        ("8.1.1 and 8.1.6", "Control plans are agreed, and audited each year", _UNSEEN),
        ("8.1.2", "The on-board parameters are checked for accessibility", _NO_CHECK),
        (
            "8.1.2 and Table 8/1",
            "Production is checked for fuel efficiency, electric consumption and the monitor's accuracy",
            "The pages check criteria emissions and CO₂ over four phases, of vehicles that cannot be charged. The"
            " procedure also has Level 1B and electric consumption, but not the monitor.",
        ),
        (
            "8.1.3",
            "Production families are formed for each plant, and split or merged",
            "A check belongs to one approval. Plants and their volumes are not known here.",
        ),
        (
            "8.1.4",
            "Checks follow a risk assessment, are spread over the year, and keep up with the volume",
            "Each check states the least number and the longest interval. Nothing holds the dates against them.",
        ),
        ("8.1.5 and 8.3", "Production is checked for evaporative emissions", _NO_CHECK),
        (
            "8.1.7",
            "The authority tests, or witnesses a test, at least once in three years",
            "It opens such a check itself. Nothing reminds it.",
        ),
        (
            "8.1.8",
            "Reports of audits and tests are filed for ten years",
            "A check's signed record is kept here. An audit's is not.",
        ),
        (
            "8.1.9",
            "A non-conformity is dealt with under Article 4 of the 1958 Agreement",
            "After a failed check, the authority withdraws the approval or keeps it with reasons.",
        ),
        (
            "8.2.1 and 8.2.2",
            "The vehicles are members of the family, are taken at random and are not adjusted",
            "The authority selects them by VIN. How it found them is not recorded.",
        ),
        (
            "8.2.3.1, 8.2.5 and 8.2.6",
            "A production test has the vehicle's own road load and cycle, the right fuel and a valid trace",
            "Only its results are logged.",
        ),
        (
            "8.2.4.1, 8.2.4.2 and 8.2.4.5",
            "Derived run-in factors and a test cell correction are established",
            "They are entered, and not worked out from their tests.",
        ),
        ("8.4", "Production is checked for on-board diagnostics", _NO_CHECK),
    )
)
