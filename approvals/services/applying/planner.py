"""The declaration planner. What a manufacturer expects of its vehicle is its secret, so nothing is stored."""

from dataclasses import replace

from django.core.exceptions import PermissionDenied

from approvals.fields import Json, Node, describe
from approvals.layout import NOTHING, Block, Cell, Paragraph, Row, Table, heading_of
from approvals.models import Application, Kind, Role, User
from approvals.plots import AMBER, GREEN, NAVY, RED, Series, plot
from approvals.services.base import Permit
from approvals.services.dossiers import dossier_of
from calc import planner
from calc.exact import decimals_of, fixed
from calc.quantities import Declarable
from calc.schema import parse

PERMIT = Permit((Kind.MANUFACTURER,), Role.READ)
_OF_POLLUTANTS = ("limits", "expected_emissions", "emission_repeatability")
_CHANCES = {
    "one_test": ("One test", GREEN),
    "two_tests": ("Two tests", AMBER),
    "three_tests": ("Three tests", NAVY),
    "rejected": ("Rejected", RED),
}


def allow(user: User, application: Application) -> None:
    if PERMIT.actor(user, application) is None:
        raise PermissionDenied("The planner is for the manufacturer alone.")


def _rule(application: Application) -> Json:
    """A rule set with acceptance values has Table A6/2."""
    dco2 = dossier_of(application).rules.get("dco2")
    return {"rule": "table_a6_2", "dco2": dco2} if dco2 else {"rule": "four_percent"}


def fields(application: Application) -> Node:
    table = _rule(application)["rule"] == "table_a6_2"
    hidden = {"rule", "dco2"} | (set() if table else {"several_cycles", *_OF_POLLUTANTS})
    tree = describe(planner.PlannerInput).only(lambda path: path[0] not in hidden)
    tree = tree.mapped(lambda node: replace(node, folded=node.name in _OF_POLLUTANTS))
    tree = tree.amended("limits", hint="With this and the next two sections, the plan counts the pollutants too.")
    return tree.amended("quantity", kind="choice", choices=_QUANTITIES)


_QUANTITIES = {name: heading_of(name) for name in Declarable.model_fields}


def plan(user: User, application: Application, data: Json) -> tuple[planner.PlannerInput, planner.PlannerResult]:
    """The rule and its acceptance values are the application's."""
    allow(user, application)
    asked = parse(planner.PlannerInput, {**data, **_rule(application)})
    return asked, planner.calculate(asked)


def blocks(asked: planner.PlannerInput, result: planner.PlannerResult) -> list[Block]:
    declared, places = (
        f"Declared {heading_of(asked.quantity)}",
        max(decimals_of(asked.declared_from), decimals_of(asked.declared_step)),
    )
    series = [
        Series(name, "line", colour, [(each.declared, 100 * getattr(each, key)) for each in result.plans])
        for key, (name, colour) in _CHANCES.items()
        if key != "rejected" or asked.limits.given()
    ]
    rows = [
        Row(
            label=fixed(each.declared, places),
            cells=[
                *(Cell(text=fixed(100 * getattr(each, key), 1)) for key in _CHANCES),
                Cell(text=NOTHING if each.approval_value is None else fixed(each.approval_value, places + 2)),
            ],
        )
        for each in result.plans
    ]
    rule = "Table A6/2" if asked.rule == "table_a6_2" else "the 4 % rule"
    return [
        plot(f"The chance of finishing after one, two or three tests, under {rule}", declared, "Chance (%)", series),
        Table(
            columns=[declared, *(f"{name} (%)" for name, _ in _CHANCES.values()), "Expected approval value"], rows=rows
        ),
        *(Paragraph(text=note) for note in result.notes),
    ]
