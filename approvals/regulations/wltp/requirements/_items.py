"""The items of the form besides Type 1. Table A says which apply, so an entry that says otherwise never meets one."""

from collections.abc import Callable, Iterable, Iterator

from approvals.regulations.dossier import Dossier
from approvals.regulations.requirements import Basis, Evidence, Requirement
from approvals.regulations.wltp import _table_a, evidence
from approvals.regulations.wltp.package import Package
from approvals.regulations.wltp.requirements._terms import basis_of, is_open, under_r154
from calc.texts import R154


def _rests_on(dossier: Dossier, item: str, *, test_only: bool) -> Iterator[str]:
    title, basis = evidence.ITEMS[item].title, basis_of(dossier, item)
    needed = "a test result with its report" if test_only else "the manufacturer's declaration, or a test result"
    if basis is None:
        yield f"{title}: nothing is recorded. It needs {needed}."
    if basis == "not_applicable":
        yield f"{title} is said not to apply, but it applies to this vehicle. It needs {needed}."
    if basis == "declaration" and test_only:
        yield f"{title}: a declaration is not enough. It needs {needed}."


def _type_5(dossier: Dossier) -> Iterator[str]:
    """Factors over four phases may be declared. Own factors over three need the whole vehicle aged (Annex C4, 1.1)."""
    durability = dossier.sheet["durability"]
    is_own = durability.get("three_phases", durability)["source"] == "calculated"
    needs_test = is_own and _table_a.level(dossier) != "1A"
    yield from _rests_on(dossier, "durability", test_only=needs_test)
    if needs_test and dossier.evidence.get("durability", {}).get("method") == "bench":
        yield "Bench ageing is only for Level 1A. Own factors over three phases need a whole vehicle test."


def _monitor(dossier: Dossier) -> Iterator[str]:
    """Table A has no declaration for it. 11.1.4 (e) spares a pure electric vehicle at Level 1A for a time."""
    is_spared = dossier.sheet.get("powertrain") == "pev" and _table_a.level(dossier) == "1A"
    return _rests_on(dossier, "consumption_monitor", test_only=not is_spared)


def _stated_values(dossier: Dossier, item: str) -> list[str]:
    package, factor = Package.of(dossier), dossier.sheet.get("ambient", {}).get("atct_factor", 1)
    entries = {item: dossier.evidence[item]}
    return evidence.objections(entries, package.rules.evaporative_limit_g_test, factor, package.limits("H"))


def _item(
    key: str, item: str, clause: str, title: str, basis: Basis, when: str, check: Callable[[Dossier], Iterable[str]]
) -> Requirement:
    sections = ("durability",) if item == "durability" else ()
    return Requirement(
        key=key,
        clause=clause,
        title=title,
        basis=basis,
        check=check,
        applies=lambda dossier: item in _table_a.items(dossier) and is_open(dossier, item=item, sections=sections),
        when=when,
        binds=under_r154,
        evidence=(Evidence("item", item),),
    )


REQUIREMENTS = (
    _item(
        "wltp.type4",
        "type4",
        R154("6.6.1 and Table A"),
        "Evaporative emissions are tested (Type 4)",
        Basis.REPORT,
        "With a petrol tank; a mono-fuel gas vehicle only at Level 1B",
        lambda dossier: _rests_on(dossier, "type4", test_only=True),
    ),
    Requirement(
        key="wltp.type4_limit",
        clause=R154("6.6.2, Table 2"),
        title="The stated Type 4 result is below its limit",
        basis=Basis.REPORT,
        check=lambda dossier: _stated_values(dossier, "type4"),
        applies=lambda dossier: "result_g_test" in dossier.evidence.get("type4", {}),
        when="With a Type 4 result",
        evidence=(Evidence("item", "type4"),),
    ),
    _item(
        "wltp.type5",
        "durability",
        R154("6.7.1, 6.7.2, 6.7.4 and Annex C4, 1"),
        "Durability (Type 5) is declared or tested. Own factors over three phases need a whole vehicle test",
        Basis.REPORT_OR_DECLARATION,
        "With an engine",
        _type_5,
    ),
    _item(
        "wltp.obd",
        "obd",
        R154("4.1.3, 5.10 and 6.8"),
        "On-board diagnostics are declared or tested. Levels 1B and 2 need the test",
        Basis.REPORT_OR_DECLARATION,
        "With an engine",
        lambda dossier: _rests_on(dossier, "obd", test_only=_table_a.level(dossier) != "1A"),
    ),
    _item(
        "wltp.monitor",
        "consumption_monitor",
        R154("5.11 and Table A"),
        "The consumption monitor is tested. A pure electric vehicle at Level 1A may have a declaration",
        Basis.REPORT,
        "Liquid fuels alone, and PEV; at Levels 1B and 2 also mono-fuel gas and fuel cells",
        _monitor,
    ),
    _item(
        "wltp.stated_atct",
        "atct",
        R154("Table A, notes 1 and 9"),
        "A stated ATCT factor is declared or tested",
        Basis.REPORT_OR_DECLARATION,
        "With an engine, at Levels 1A and 2, where no campaign gives the factor",
        lambda dossier: _rests_on(dossier, "atct", test_only=False),
    ),
    Requirement(
        key="wltp.atct_factor",
        clause=R154("Annex B6a, 3.7.3 and 3.8.1"),
        title="The entry for the ATCT agrees with the family's factor, and its results keep the limits",
        basis=Basis.DATA,
        check=lambda dossier: _stated_values(dossier, "atct"),
        applies=lambda dossier: _table_a.needs_stated_atct(dossier) and "atct" in dossier.evidence,
        when="With an entry for a stated ATCT factor",
        evidence=(Evidence("item", "atct"),),
    ),
)
