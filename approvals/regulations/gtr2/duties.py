"""What UN GTR No. 2 asks before a grant."""

from collections.abc import Callable, Sequence

from approvals.regulations.dossier import Dossier, Entered
from approvals.regulations.gtr2 import members, modifications, type2
from approvals.regulations.gtr2.outline import vehicle_of
from approvals.regulations.gtr2.sheets import ROLE, Package
from approvals.regulations.gtr2.worksheets import WORKSHEETS, made_for
from approvals.regulations.requirements import Basis, Evidence, Requirement
from calc.fuels import FUEL_LABELS
from calc.law import in_force
from calc.law.gtr2_amendment_4 import Gtr2Edition
from calc.reference_fuels import Specification
from calc.texts import GTR2
from calc.verdict import listed


def foreign_fuel(dossier: Dossier) -> list[str]:
    """Annex 1, Table A1/2: each set of limits has its own reference fuels."""
    package, fuels = Package.of(dossier), in_force(Gtr2Edition).fuels
    given = [fuels[key] for key in package.rules.reference_fuels() if key in fuels]
    if any(each.fuel == package.sheet.engine.fuel for each in given):
        return []
    if not given:
        return ["Table A1/2 does not know this rule set's limits. The authority must name their reference fuel in it."]
    titles = listed(Specification(each.fuel, each.clause, dict(each.bounds)).title for each in given)
    return [f"{FUEL_LABELS[package.sheet.engine.fuel]} is no reference fuel for these limits. They have {titles}."]


def _worksheet(dossier: Dossier, slot: str) -> Entered | None:
    return next((x for x in dossier.worksheets if WORKSHEETS[x.kind].slot == slot), None)


def _running_resistance(dossier: Dossier) -> list[str]:
    """The table follows the vehicle's mass. A coast-down holds only for the vehicle that was driven."""
    if (entered := _worksheet(dossier, "resistance")) is None:
        return ["The running resistance is not on file, by table or by coast-down."]
    driven, now = vehicle_of(made_for(dossier, entered.kind, entered.data)), vehicle_of(dossier)
    if entered.kind == "coast-down" and any(driven[name] != now[name] for name in ("unladen_mass_kg", "bodywork")):
        return ["The coast-down on file is of a vehicle with another mass or bodywork."]
    return []


def _dynamometer(dossier: Dossier) -> list[str]:
    if (entered := _worksheet(dossier, "dynamometer")) is None:
        return ["The setting of the dynamometer is not on file."]
    if made_for(dossier, entered.kind, entered.data) is not dossier:
        return ["The setting of the dynamometer on file is that of the earlier tests."]
    return []


def _type_2_item(dossier: Dossier) -> list[str]:
    """Table 1 gives every engine a Type II test."""
    if (entry := dossier.evidence.get("type2")) is None:
        return ["Nothing is recorded for the item Type II (idle and free acceleration)."]
    if entry["basis"] == "not_applicable":
        return ["Type II applies to every vehicle. Record a test result, or the manufacturer's declaration."]
    return []


def _is_amendment(dossier: Dossier) -> bool:
    return dossier.previous is not None


def _adds_members(dossier: Dossier) -> bool:
    return bool(members.to_judge(dossier))


def requirements(tested: Callable[[Dossier], Sequence[str]]) -> tuple[Requirement, ...]:
    """`tested` gives the keys of the trials that an application runs."""

    def runs_type_1(dossier: Dossier) -> bool:
        return ROLE in tested(dossier)

    return (
        Requirement(
            key="gtr2.type1",
            clause=GTR2("7; Annex 1; Annex 3, 2 and 4.1"),
            title="Types I and VII: valid tests keep the limits, and settle CO₂ and fuel consumption",
            basis=Basis.CAMPAIGN,
            campaigns=("type1",),
            evidence=(Evidence("campaign", "type1"),),
        ),
        Requirement(
            key="gtr2.fuel",
            clause=GTR2("Annex 1, 3.3, Table A1/2; Annex 2, 3.2"),
            title="The reference fuel is one of those for the limits applied",
            basis=Basis.DATA,
            check=foreign_fuel,
            applies=lambda dossier: bool(tested(dossier)),
            when="A test is run",
            evidence=(Evidence("sheets"),),
        ),
        Requirement(
            key="gtr2.running-resistance",
            clause=GTR2("Annex 1, 3.4.6; Annex 4, Appendices 4, 5 and 10"),
            title="The running resistance is determined, by table or by coast-down",
            basis=Basis.RECORD,
            check=_running_resistance,
            applies=runs_type_1,
            when="Type I is run",
            evidence=(Evidence("worksheet", "resistance"),),
        ),
        Requirement(
            key="gtr2.dynamometer",
            clause=GTR2("Annex 1, 4.2.2.2 and 4.2.2.3; Annex 4, Appendix 11"),
            title="The dynamometer is set, and its setting verified",
            basis=Basis.RECORD,
            check=_dynamometer,
            applies=runs_type_1,
            when="Type I is run",
            evidence=(Evidence("worksheet", "dynamometer"),),
        ),
        Requirement(
            key="gtr2.type2",
            clause=GTR2("Annex 2, 3 to 8"),
            title="Type II: a valid test keeps the authority's limits",
            basis=Basis.CAMPAIGN,
            campaigns=("type2",),
            when="The data sheet has the particulars of Type II",
            evidence=(Evidence("campaign", "type2"),),
        ),
        Requirement(
            key="gtr2.type2-item",
            clause=GTR2("2.1, Table 1; Annex 2, 2.1"),
            title="Type II: the vehicle is shown to comply",
            basis=Basis.REPORT_OR_DECLARATION,
            check=_type_2_item,
            applies=lambda dossier: not type2.is_calculated(dossier),
            when="Type II is not calculated here",
            evidence=(Evidence("item", "type2"),),
        ),
        Requirement(
            key="gtr2.members",
            clause=GTR2("5.3; Annex 4, Appendix 8, 1.2 and 2"),
            title="Each member meets the criteria of the propulsion unit family",
            basis=Basis.CALCULATION,
            check=members.faults,
            applies=_adds_members,
            when="A member is added or changed, or the parent's criteria change",
            evidence=(Evidence("sheets"),),
        ),
        Requirement(
            key="gtr2.parent",
            clause=GTR2("Annex 4, Appendix 3, 1.1, and Appendix 8, 1.1"),
            title="The test vehicle is representative of the family",
            basis=Basis.DECISION,
            check=members.to_decide,
            applies=_adds_members,
            when="A member is added or changed, or the parent's criteria change",
            evidence=(Evidence("sheets"),),
        ),
        Requirement(
            key="gtr2.extension",
            clause=GTR2("Annex 3, 4.1"),
            title="Engine, class and declared values stay, and the highest gear keeps its tolerance",
            basis=Basis.DATA,
            check=modifications.beyond_an_extension,
            applies=_is_amendment,
            when="An amendment",
            evidence=(Evidence("changes"),),
        ),
        Requirement(
            key="gtr2.changes",
            clause=GTR2("Annex 3, 3.1"),
            title="The approval stays valid with the changes that no rule covers",
            basis=Basis.DECISION,
            check=modifications.under_no_rule,
            applies=_is_amendment,
            when="An amendment",
            evidence=(Evidence("changes"),),
        ),
    )
