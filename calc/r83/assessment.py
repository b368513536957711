"""What the tests other than Type I share: points to answer, the validity of a test, and the verdict on one test."""

from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import Any

from pydantic import Field

from calc._stated import within
from calc.checks import Check, checked, confirmed
from calc.derivation import MEASURED, Figure, Log
from calc.law import Stated, in_force
from calc.law.r83_07 import Bounds, R83Edition
from calc.schema import Model
from calc.texts import R83
from calc.verdict import Comparison, Criterion, Outcome, Stage, Verdict, compare, listed


class Validity(Model):
    """A test that breaks one of its conditions does not count."""

    test: int
    valid: bool
    checks: list[Check]


class Assessment(Verdict):
    """`checks` are requirements on the vehicle; `validity` holds the conditions of each test."""

    checks: list[Check] = []
    validity: list[Validity] = []


def point(title: str, passage: str) -> Any:
    """A field to which the text wants a yes."""
    return Field(title=title, description=f"R83, {passage}.", strict=True, json_schema_extra={"x-passage": passage})


def bounded(
    title: str,
    unit: str,
    passage: str | Stated[Bounds],
    least: float | None = None,
    most: float | None = None,
    **bounds: Any,
) -> Any:
    """A number that the text wants from `least` to `most`. A value outside is an answer, and is not refused.

    A value of `R83Edition` in place of the passage gives all three. The answer is then judged by the edition in force.
    """
    extra: dict[str, Any] = {}
    if isinstance(passage, Stated):
        extra["x-stated"] = next(name for name, value in vars(R83Edition).items() if value is passage)
        (least, most), passage = passage.value, passage.passage
    extra |= {"x-unit": unit, "x-passage": passage, "x-least": least, "x-most": most}
    bounds = {"ge": -60 if unit == "°C" else 0, "le": 1e7, **bounds}
    hint = f"Limit: {checked(title, None, unit, passage, least, most).limit}. R83, {passage}."
    return Field(title=title, description=hint, strict=True, json_schema_extra=extra, **bounds)


@cache
def fields_of(model: type[Model]) -> dict[str, dict[str, Any]]:
    """The schema of each field, without the wrapping of an optional one."""
    properties = model.model_json_schema()["properties"]
    return {name: field["anyOf"][0] if "anyOf" in field else field for name, field in properties.items()}


def _bounds(field: dict[str, Any]) -> Stated[Bounds]:
    """Those of a `bounded` field, in the edition in force."""
    if "x-stated" not in field:
        return Stated((field["x-least"], field["x-most"]), field["x-passage"])
    stated: Stated[Bounds] = getattr(in_force(R83Edition), field["x-stated"])
    return stated


def answers(model: Model, skip: Collection[str] = ()) -> dict[str, Check]:
    """One check for each `point` and `bounded` field, by the field's name."""
    found = {}
    for name, field in fields_of(type(model)).items():
        if "x-passage" not in field or name in skip:
            continue
        value = getattr(model, name)
        if "x-unit" in field:
            found[name] = within(field["title"], value, field["x-unit"], in_force(R83Edition), _bounds(field))
        else:
            found[name] = confirmed(field["title"], value, "Yes", R83(field["x-passage"]))
    return found


def numeric_criteria(log: Log, model: Model, skip: Collection[str], source: str = MEASURED) -> list[Criterion]:
    """The answered `bounded` fields, with their margins in the derivation."""
    criteria = []
    for name, field in fields_of(type(model)).items():
        if "x-least" not in field or name in skip or getattr(model, name) is None:
            continue
        label, unit, bounds = field["title"], field["x-unit"], _bounds(field)
        clause = in_force(R83Edition).clause(bounds)
        value = log.given(name, label, unit, getattr(model, name), source)
        sides: dict[str, Comparison] = {"least": "≥", "most": "≤"}
        for (side, comparison), limit in zip(sides.items(), bounds.value, strict=True):
            if limit is not None:
                bound = log.given(f"{name}.{side}", f"{label}, at {side}", unit, limit, clause)
                criteria.append(compare(log, f"{name}.{side}", value, comparison, bound, "limit", clause, label))
    return criteria


def labels(checks: Iterable[Check], state: str) -> list[str]:
    return [f"“{check.label}”" for check in checks if check.state == state]


def to_answer(unknown: Sequence[str]) -> list[str]:
    """The sentence that asks for these points, if there are any. It counts those of a long list."""
    if len(unknown) > 4:
        return [f"Answer {listed([*unknown[:3], f'{len(unknown) - 3} more points'])}."]
    return [f"Answer {listed(unknown)}."] if unknown else []


def unmet(stages: Iterable[Stage]) -> list[str]:
    return [f"“{criterion.label}”" for stage in stages for criterion in stage.criteria if not criterion.met]


def validity_of(number: int, checks: Iterable[Check]) -> Validity:
    found = list(checks)
    return Validity(test=number, valid=not labels(found, "not_met"), checks=found)


def validity_notes(validity: Iterable[Validity]) -> list[str]:
    notes = []
    for each in validity:
        if not each.valid:
            notes.append(f"Test {each.test} does not count: it misses {listed(labels(each.checks, 'not_met'))}.")
        elif unknown := labels(each.checks, "not_recorded"):
            notes.append(f"Test {each.test} leaves {len(unknown)} of its conditions unrecorded.")
    return notes


def first_valid(validity: Sequence[Validity]) -> int | None:
    """The number of the deciding test, where the text asks for one test."""
    return next((each.test for each in validity if each.valid), None)


def later_tests(used: int, count: int) -> list[str]:
    return [f"Test {number} came after the deciding test and does not count." for number in range(used + 1, count + 1)]


def conclusion(failed: Sequence[str], still_open: Sequence[str] = ()) -> tuple[Outcome, str]:
    """`failed` names the requirements that are not met; `still_open` holds sentences on what remains to do."""
    if failed:
        return "rejected", f"The vehicle is rejected: it does not meet {listed(failed)}."
    if still_open:
        return "another_test", " ".join(dict.fromkeys(still_open))
    return "complete", "Testing is complete: the requirements are met."


def repeat(validity: Sequence[Validity]) -> dict[str, Any]:
    """The verdict's fields while no test is valid."""
    log = Log()
    log.given("valid_tests", "Tests within their conditions", "", 0, MEASURED)
    return {
        "derivation": log.steps,
        "outcome": "another_test",
        "tests_used": len(validity),
        "next_step": "Repeat the test within its conditions: no test counts so far.",
        "validity": list(validity),
        "notes": validity_notes(validity),
    }


def with_validity(validity: Sequence[Validity], used: int, notes: Sequence[str] = ()) -> dict[str, Any]:
    """The verdict's fields that tell which of the recorded tests counted."""
    every = [*notes, *validity_notes(validity[:used]), *later_tests(used, len(validity))]
    return {"tests_used": used, "validity": list(validity), "notes": every}


def final(log: Log, name: str, label: str, value: Figure, clause: str) -> Figure:
    return log.step(f"final.{name}", label, value.unit, value, "x", clause, x=value)
