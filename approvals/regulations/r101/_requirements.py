"""What UN Regulation No. 101 asks before a grant, as far as its text was available."""

from collections.abc import Iterator

from approvals.regulations.base import Regulation
from approvals.regulations.dossier import Dossier
from approvals.regulations.r83 import _road_load
from approvals.regulations.r83.sheets import section
from approvals.regulations.r83.tables import factors_text
from approvals.regulations.r101 import _modifications
from approvals.regulations.r101.trials import Electric, trials_of
from approvals.regulations.requirements import Basis, Evidence, Requirement
from calc.texts import R101


def _campaign(kind: str, passage: str, title: str, when: str) -> Requirement:
    return Requirement(
        key=f"r101.{kind}",
        clause=R101(passage),
        title=title,
        basis=Basis.CAMPAIGN,
        when=when,
        campaigns=(kind,),
        evidence=(Evidence("campaign", kind),),
    )


def _unsettled(dossier: Dossier) -> list[str]:
    return [
        f"Test {test.title} must be verified there, and its conditions recorded or waived."
        for trial in trials_of(dossier).values()
        for test in trial.taken_over()
        if not test.settled
    ]


def _typed_ki(dossier: Dossier) -> Iterator[str]:
    """The worksheet gives Ki on the first fuel only. What the approved package has was accepted with it."""
    has_worksheet = any(each.kind == "ki" for each in dossier.worksheets)
    for trial in trials_of(dossier).values():
        ki = section(dossier.sheet, "regeneration", trial.place)
        is_approved = dossier.previous is not None and ki == section(
            dossier.previous.sheet, "regeneration", trial.place
        )
        is_worked_out = has_worksheet and trial.place == "first"
        if ki and not is_approved and not is_worked_out:
            yield f"{trial.title}: Ki is typed as {factors_text(ki)}, and no worksheet here gives it."


def of(law: Regulation) -> list[Requirement]:
    """Some apply only to what the application tests itself, which `law` works out."""

    def has_own_tests(dossier: Dossier) -> bool:
        trials = trials_of(dossier)
        return any(isinstance(trials[key], Electric) or dossier.readings(key) for key in law.tested(dossier))

    return [
        Requirement(
            key="r101.sheets",
            clause=R101("1, 2.4, 3 and 5.2.4"),
            title="The data sheets are complete and agree, and each test of R83 was run on this vehicle",
            basis=Basis.DATA,
            check=law.gaps,
            evidence=(Evidence("sheets"),),
        ),
        _campaign(
            "fuelled",
            "5.2, 5.5, Annex 6 and Annex 8, 5 and 6",
            "CO₂ and fuel consumption, on each fuel",
            "An engine, and no charging from outside",
        ),
        _campaign(
            "chargeable",
            "5.5, Annex 8, 3 and 4, and Annex 9",
            "CO₂, fuel and electric consumption in conditions A and B, and the range",
            "A chargeable hybrid",
        ),
        _campaign("electric", "5.5 and Annexes 7 and 9", "Electric consumption and range", "A pure electric vehicle"),
        Requirement(
            key="r101.taken_over",
            clause=R101("Annex 6"),
            title="Each test that is taken from R83 is verified, and its conditions are recorded or waived",
            basis=Basis.CAMPAIGN,
            check=_unsettled,
            applies=lambda dossier: bool(law.basis_of(dossier.sheet) and law.tested(dossier)),
            when="The Type I tests of an R83 application count",
            evidence=(Evidence("campaign"),),
        ),
        *_road_load.requirements("r101", has_own_tests, "A test is driven for this application"),
        Requirement(
            key="r101.ki",
            clause=R101("Annex 10"),
            title="Ki is worked out here, or the authority accepts it",
            basis=Basis.DECISION,
            check=_typed_ki,
            applies=lambda dossier: bool(dossier.sheet["propulsion"].get("regenerating")),
            when="A periodically regenerating system",
            evidence=(Evidence("worksheet", "ki"), Evidence("sheets")),
        ),
        Requirement(
            key="r101.modification",
            clause=R101("6"),
            title="Changes that paragraph 7 does not cover leave the approved values valid",
            basis=Basis.DECISION,
            check=_modifications.uncovered,
            applies=lambda dossier: dossier.previous is not None,
            when="An amendment",
            evidence=(Evidence("changes"),),
        ),
    ]
