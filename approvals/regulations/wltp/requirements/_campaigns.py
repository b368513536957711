"""The campaigns of tests, and what their methods need. A test counts only if it keeps its conditions."""

from collections.abc import Callable, Iterable, Iterator

from approvals.regulations.dossier import Dossier
from approvals.regulations.requirements import Basis, Evidence, Requirement
from approvals.regulations.wltp import factors
from approvals.regulations.wltp.fuelling import fuels
from approvals.regulations.wltp.worksheets import setting_objections
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.texts import GTR15_ANNEX_6, R154, R154_ANNEX_B4


def _campaign(
    kind: str, clause: str, title: str, when: str, check: Callable[[Dossier], Iterable[str]] = lambda dossier: ()
) -> Requirement:
    return Requirement(
        key=f"wltp.{kind.replace('-', '_')}",
        clause=clause,
        title=title,
        basis=Basis.CAMPAIGN,
        check=check,
        when=when,
        campaigns=(kind,),
        evidence=(Evidence("campaign", kind),),
    )


def _starts_cold(dossier: Dossier) -> Iterator[str]:
    """A hot cycle is left without its cold start if the test before it is voided or superseded."""
    for on in fuels(dossier.sheet):
        tests = dossier.readings(on.key("H", "ki"))
        for index, test in enumerate(tests):
            goes_on = index > 0 and tests[index - 1]["regeneration"] == "continues"
            if test.get("engine_kept_running") and not goes_on:
                yield f"Test {index + 1} for Ki on {on.label} was driven hot, but no regeneration goes on before it."


def _fixed_ki(dossier: Dossier) -> Iterator[str]:
    if "fixed_ki_approved" not in dossier.options:
        yield f"The fixed Ki of {in_force(WltpEdition).fixed_ki.value} needs the authority's consent."


REQUIREMENTS = (
    _campaign(
        "type1",
        GTR15_ANNEX_6("1.1, 1.2 and 2, and Appendices 2 and 3"),
        "Type 1 test on each fuel: its conditions and trace, the limits, the number of tests and the declared values",
        "With an engine",
    ),
    _campaign(
        "ki",
        GTR15_ANNEX_6("Appendix 1, 2 and 3"),
        "Ki is measured between and during regenerations, under the conditions of Type 1 and from a cold start",
        "Where the family measures its Ki",
        _starts_cold,
    ),
    Requirement(
        key="wltp.fixed_ki",
        clause=GTR15_ANNEX_6("Appendix 1, 1.4"),
        title="The authority has consented to the fixed Ki",
        basis=Basis.CONSENT,
        check=_fixed_ki,
        applies=lambda dossier: factors.source(dossier, "ki") == "fixed",
        when="Where the family takes the fixed Ki",
        evidence=(Evidence("requests"),),
    ),
    _campaign(
        "atct",
        R154("Annex B6a, 3"),
        "Test at 14 °C (ATCT): its conditions and trace, the limits, and the family correction factor",
        "Where the family measures its ATCT factor",
    ),
    _campaign(
        "charge-depleting",
        R154("Annex B8, 3.2.4"),
        "Charge-depleting test: its conditions and trace, the limits, the number of tests and the declared values",
        "OVC-HEV",
    ),
    _campaign(
        "electric-range",
        R154("Annex B8, 3.4"),
        "Range and energy consumption: the test's conditions and trace, the number of tests and the declared values",
        "PEV",
    ),
    _campaign(
        "k-fuel",
        R154("Annex B8, Appendix 2, 2"),
        "The series of tests for K_fuel meets its criteria",
        "A fuel cell vehicle that measures its K_fuel",
    ),
    _campaign(
        "fuel-cell",
        R154("Annex B8, 3.2.5 and 3.5"),
        "Hydrogen consumption: the test's conditions and trace, the number of tests and the declared value",
        "NOVC-FCHV and OVC-FCHV",
    ),
    _campaign(
        "fuel-cell-depleting",
        R154("Annex B8, 3.2.4"),
        "Charge-depleting test on hydrogen: its conditions and trace, the number of tests and the declared values",
        "OVC-FCHV",
    ),
    Requirement(
        key="wltp.torque_meter",
        clause=R154_ANNEX_B4("8.2"),
        title="A running resistance from a torque meter sets the dynamometer by that method",
        basis=Basis.CALCULATION,
        check=setting_objections,
        applies=lambda dossier: any(each.kind == "torque-meter" for each in dossier.worksheets),
        when="With a worksheet of the torque meter method",
        evidence=(Evidence("worksheet", "dynamometer"),),
    ),
)
