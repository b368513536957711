"""An interpolation family without an engine: its cycle energy demands, and what an extension must meet."""

from typing import Annotated, Literal

from pydantic import Field

from calc.derivation import Derived, Figure, Log
from calc.schema import Model, flag, number, refuse
from calc.texts import R154
from calc.verdict import Stage, compare
from calc.wltp.electrified.values import KNOWN, given
from calc.wltp.family import NOT_COVERED, Demand, covers, reduced

__all__ = ["calculate", "reduced"]


class Point(Demand):
    value: Annotated[float, number("Final value", "", "Of the quantity by which the family is judged.", gt=0, le=1e5)]
    tested: Annotated[bool, flag("Tested for this application", "Otherwise its results are carried over.")] = False


class Line(Model):
    vehicle_h: Point
    vehicle_l: Point


class FamilyInput(Model):
    quantity: Literal["ec_wh_km", "fc_kg_100km", "fe_km_kg"]
    vehicle_h: Point
    vehicle_l: Point | None = None
    original: Annotated[Line | None, Field(description="Vehicles L and H as first approved.")] = None
    added: Annotated[Demand | None, Field(description="A vehicle that an extension adds without a test.")] = None


class FamilyResult(Derived):
    approvable: bool
    objections: list[str]
    stages: list[Stage]


def calculate(data: FamilyInput) -> FamilyResult:
    log, name, judged = Log(), data.quantity, []

    def figures(own: Log, point: Point) -> tuple[Figure, Figure]:
        return point.compared(own, data.vehicle_h), given(
            own, name, point.value, "Result of the vehicle's Type 1 tests"
        )

    members = {role: each for role, each in (("H", data.vehicle_h), ("L", data.vehicle_l)) if each}
    points = {role: figures(log.within(role, f"Vehicle {role}"), each) for role, each in members.items()}
    if data.original:
        low = figures(log.within("original.L", "Original vehicle L"), data.original.vehicle_l)
        high = figures(log.within("original.H", "Original vehicle H"), data.original.vehicle_h)
        judged += [
            (
                _against_line(log, name, role, points[role], low, high),
                f"The new vehicle {role} uses more than the line through the original L and H gives (R154, 7.4.1).",
            )
            for role, each in members.items()
            if each.tested
        ]
    if data.added:
        energy = data.added.compared(log.within("added", "Added vehicle"), data.vehicle_h)
        judged.append((covers(log, energy, {role: each[0] for role, each in points.items()}), NOT_COVERED))
    objections = [objection for stage, objection in judged if not stage.met]
    stages = [stage for stage, _ in judged]
    return FamilyResult(approvable=not objections, objections=objections, stages=stages, derivation=log.steps)


def _against_line(
    log: Log, name: str, role: str, new: tuple[Figure, Figure], low: tuple[Figure, Figure], high: tuple[Figure, Figure]
) -> Stage:
    if high[0] <= low[0]:
        refuse("original", message="The original vehicle H must have a higher cycle energy demand than L.")
    log, clause, efficiency = log.within(f"line.{role}", f"New vehicle {role}"), R154("7.4.1"), name == "fe_km_kg"
    share = (new[0] - low[0]) / (high[0] - low[0])
    value, formula = low[1] + share * (high[1] - low[1]), "L + K × (H − L)"
    if efficiency:
        if (inverse := 1 / low[1] + share * (1 / high[1] - 1 / low[1])) <= 0:
            refuse("original", message=f"The original line gives no efficiency for vehicle {role}.")
        value, formula = 1 / inverse, "1 / (1 / L + K × (1 / H − 1 / L))"
    terms = {"E": new[0], "E_L": low[0], "E_H": high[0], "L": low[1], "H": high[1]}
    formula += ", with K = (E − E_L) / (E_H − E_L)"
    line = log.step(name, "The original line at its cycle energy", KNOWN[name].unit, value, formula, clause, **terms)
    rule = "line through the original L and H"
    criterion = compare(log, name, new[1], "≥" if efficiency else "≤", line, rule, clause)
    return Stage(title=f"Extension: new vehicle {role}", clause=clause, criteria=[criterion])
