"""Whether a two-wheeler belongs to the propulsion unit family of a parent vehicle (Annex 4, Appendix 8)."""

from typing import Annotated, Any, Literal

from pydantic import Field

from calc._stated import spelt
from calc.derivation import DECLARED, Derived, Figure, Log, numbered
from calc.exact import exact, plain, total
from calc.gtr2.characteristics import Characteristics
from calc.gtr2.inertia import inertia
from calc.law import Clause, in_force
from calc.law.gtr2_amendment_4 import Gtr2Edition
from calc.schema import Model, choice
from calc.texts import GTR2
from calc.verdict import Criterion, Stage, compare, listed
from calc.wltp.road_load.findings import reasons

_TEST_TYPES = {"all": "Types I, II and VII", "type_1": "Type I", "type_2": "Type II", "type_7": "Type VII"}
_NOT_FOR_TYPE_2 = ("reference_mass_kg", "gear_ratios")
_INERTIA_CATEGORY_KG = 10
_FIELDS = Characteristics.model_fields
# The number and the label of each criterion.
_ITEMS = {name: (field.title or "").split(". ", 1) for name, field in _FIELDS.items()}
_NAMES = {item: name for name, (item, _) in _ITEMS.items()}


class MembershipInput(Model):
    test_type: Annotated[Literal["all", "type_1", "type_2", "type_7"], choice("Test type", _TEST_TYPES)] = "all"
    parent: Annotated[Characteristics, Field(title="Parent vehicle")]
    candidate: Annotated[Characteristics, Field(title="Candidate")]


class Finding(Model):
    name: str
    label: str
    parent: str
    candidate: str
    state: Literal["met", "not_met", "not_given"]
    clause: Clause


class MembershipResult(Derived):
    belongs: bool
    reasons: list[str]
    findings: list[Finding]
    stages: list[Stage]


def calculate(data: MembershipInput) -> MembershipResult:
    log, findings, stages, against = Log(), [], [], []
    bounded = {*in_force(Gtr2Edition).family_tolerances_pct.value, "reference_mass_kg", "precious_metal_g"}
    for name, (item, label) in _ITEMS.items():
        if not _applies(data, name, item):
            continue
        clause = GTR2(f"Annex 4, Appendix 8, criterion {item}")
        values = getattr(data.parent, name), getattr(data.candidate, name)
        parent, candidate = map(_written, values)
        lacking = [who for who, x in zip(("the parent", "the candidate"), values, strict=True) if x is None]
        if lacking:
            faults = [f"{label}: not given for {listed(lacking)} [{clause}]."]
        elif name in bounded and parent.count(";") == candidate.count(";"):
            stages.append(Stage(title=label, clause=clause, criteria=_bounded(log, name, values, clause)))
            faults = reasons(log, stages[-1:])
        else:
            differing = f"{label}: the candidate has “{candidate}” and the parent “{parent}” [{clause}]."
            faults = [] if parent.casefold() == candidate.casefold() else [differing]
        against += faults
        findings.append(
            Finding(
                name=name,
                label=label,
                parent=parent,
                candidate=candidate,
                state="not_given" if lacking else "not_met" if faults else "met",
                clause=clause,
            )
        )
    return MembershipResult(
        belongs=not against, reasons=against, findings=findings, stages=stages, derivation=log.steps
    )


def _applies(data: MembershipInput, name: str, item: str) -> bool:
    """A device's details are compared where both vehicles have it. Criteria 3.2 are the details of 3.1."""
    if name in _NOT_FOR_TYPE_2:
        return data.test_type != "type_2"
    device = "catalyst" if item.startswith("3.2") else _NAMES.get(item.rpartition(".")[0])
    return device is None or bool(getattr(data.parent, device) and getattr(data.candidate, device))


def _written(value: str | float | list[float] | None) -> str:
    if isinstance(value, list):
        return "; ".join(map(plain, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value or "" if value is None or isinstance(value, str) else plain(value)


def _figures(log: Log, name: str, value: float | list[float], clause: str) -> list[Figure]:
    """What is compared of one vehicle."""
    label, extra = _ITEMS[name][1], _FIELDS[name].json_schema_extra
    if not isinstance(value, list):
        figure = log.given(name, label, str(extra["x-unit"]) if isinstance(extra, dict) else "", value, DECLARED)
        return [inertia(log, figure) if name == "reference_mass_kg" else figure]
    each = numbered("x", [log.given(f"{name}.{n}", f"{label} {n}", "", x, DECLARED) for n, x in enumerate(value, 1)])
    if name != "precious_metal_ratio":
        return list(each.values())
    whole = total(each.values())
    return [
        log.step(f"{name}.share{n}", f"Share of metal {n}", "%", 100 * x / whole, f"100 × x{n} / Σ x", clause, **each)
        for n, x in enumerate(each.values(), 1)
    ]


def _bounded(log: Log, name: str, values: tuple[Any, Any], clause: str) -> list[Criterion]:
    parents = _figures(log.within("parent", "Parent"), name, values[0], clause)
    candidates = _figures(log.within("candidate", "Candidate"), name, values[1], clause)
    label = "Equivalent inertia mass" if name == "reference_mass_kg" else _ITEMS[name][1]
    if name == "precious_metal_g":
        return [compare(log, name, candidates[0], "≥", parents[0], "that of the parent", clause, label)]
    edition, criteria = in_force(Gtr2Edition), []
    for n, (p, c) in enumerate(zip(parents, candidates, strict=True), 1):
        key, words = f"{name}.{n}", f"{label}{f', value {n}' * (len(parents) > 1)}, difference from the parent"
        difference = log.step(f"{key}.difference", words, p.unit, abs(c - p), "|c − p|", clause, c=c, p=p)
        if percent := edition.family_tolerances_pct.value.get(name):
            rule, value = f"{percent} % of the parent's", p * exact(percent) / 100
            allowed = log.step(f"{key}.limit", f"{words}, limit", p.unit, value, f"{percent} % × p", clause, p=p)
        else:
            count = edition.family_inertia_categories.value
            rule = "one inertia category" if count == 1 else f"{spelt(count)} inertia categories"
            allowed = log.given(f"{key}.limit", f"{words}, limit", "kg", count * _INERTIA_CATEGORY_KG, clause)
        criteria.append(compare(log, key, difference, "≤", allowed, rule, clause, words))
    return criteria
