"""An authority's rule sets and designations."""

from typing import Annotated, Any, Self
from uuid import UUID

from django.db.models import QuerySet
from pydantic import model_validator

from approvals.fields import Change, Json, Node, changes, describe
from approvals.models import Designation, Kind, Organisation, RuleSet, User
from approvals.regulations import REGULATIONS, applied_text
from approvals.services import audit
from approvals.services.base import OFFICER, Actor, Nothing, choices, service, unless
from approvals.services.inputs import Day, RegulationKey, parse_part
from approvals.text import Line, titled
from calc.law import editions
from calc.schema import Model, Problem, refuse, report

PRESETS = {key: (law, preset) for law in REGULATIONS.values() for key, preset in law.presets.items()}


class NewRuleSet(Model):
    preset: Annotated[Line, titled("Start from", "You can change every value afterwards.")]
    name: Annotated[Line | None, titled("Name", "That of the preset, unless you give one.")] = None


def _offer_presets(tree: Node, authority: Organisation) -> Node:
    return tree.amended("preset", kind="choice", choices={key: preset.name for key, (_, preset) in PRESETS.items()})


@service(OFFICER, form=_offer_presets)
def rule_set_create(actor: Actor, authority: Organisation, data: NewRuleSet) -> RuleSet:
    if data.preset not in PRESETS:
        refuse("preset", message=f"Must be one of {', '.join(PRESETS)}.")
    law, preset = PRESETS[data.preset]
    return _add(actor, authority, law.key, data.name or preset.name, preset.settings.as_json())


def _add(actor: Actor, authority: Organisation, regulation: str, name: str, settings: Json) -> RuleSet:
    if authority.rule_sets.filter(name=name).exists():
        refuse("name", message="You have a rule set of that name already.")
    rule_set = authority.rule_sets.create(regulation=regulation, name=name, settings=settings)
    audit.record(actor, rule_set, "rule_set.created", rule_set, after=rule_set.settings)
    return rule_set


class Copy(Model):
    name: Annotated[Line, titled("Name of the copy")]


@service(OFFICER)
def rule_set_copy(actor: Actor, rule_set: RuleSet, data: Copy) -> RuleSet:
    """A new rule set with these settings, such as for another region."""
    return _add(actor, rule_set.authority, rule_set.regulation, data.name, rule_set.rules)


def comparable(user: User, rule_set: RuleSet) -> dict[str, tuple[str, Json]]:
    """What it can be compared with, by a preset's key or a rule set's id. Its version before comes first."""
    others = (
        RuleSet.visible_to(user)
        .filter(authority=rule_set.authority, regulation=rule_set.regulation)
        .exclude(pk=rule_set.pk)
    )
    ordered = sorted(others, key=lambda x: (x.name != rule_set.name, x.version > rule_set.version, x.name, -x.version))
    presets = {key: (f"Preset: {each.name}", each.settings.as_json()) for key, each in rule_set.law.presets.items()}
    return {str(each.pk): (str(each), each.rules) for each in ordered} | presets


def differences(user: User, rule_set: RuleSet, other: str | None) -> tuple[str, list[Change]]:
    """Which one it was compared with, and the differences. By default, its version before or the nearest preset."""
    offered = comparable(user, rule_set)

    def against(key: str) -> list[Change]:
        return changes(describe(rule_set.law.rules_model), offered[key][1], rule_set.rules)

    if not other:
        same = {name: getattr(rule_set, name) for name in ("authority", "regulation", "name")}
        before = RuleSet.visible_to(user).filter(**same, version=rule_set.version - 1).first()
        other = str(before.pk) if before else min(rule_set.law.presets, key=lambda key: len(against(key)))
    if other not in offered:
        refuse("from", message="Must be a preset, or another of this authority's rule sets for the regulation.")
    return other, against(other)


class RuleSetChange(Model):
    settings: dict[str, Any]


def settings_tree(rule_set: RuleSet) -> Node:
    named = {each.key: applied_text.named(each) for each in editions(rule_set.regulation)}
    return describe(rule_set.law.rules_model).amended("edition", kind="choice", choices=named)


def _following(rule_set: RuleSet, settings: Json) -> Json:
    """The settings that had the values of the edition before take those of the new one."""
    law = rule_set.law
    old, new = law.laid_down(rule_set.edition, settings), law.laid_down(law.edition(settings), settings)
    return {**settings, **{name: value for name, value in new.items() if settings.get(name) == old.get(name)}}


def cautions(rule_set: RuleSet) -> list[str]:
    """What its communications will say besides the name of the edition."""
    number = rule_set.law.approval_number(rule_set.rules, 0, 1, 0)
    return applied_text.remarks(rule_set.law, rule_set.rules, number)


def _in_use(actor: Actor, rule_set: RuleSet) -> list[str]:
    return unless(not rule_set.retired, "This version is retired.")


@service(
    OFFICER,
    _in_use,
    form=lambda tree, rule_set: tree.grafted("settings", settings_tree(rule_set)),
    current=lambda rule_set: {"settings": rule_set.rules},
)
def rule_set_update(actor: Actor, rule_set: RuleSet, data: RuleSetChange) -> RuleSet:
    """Changes the rule set. If an application was submitted under it, the change makes its next version."""
    before, model = rule_set.rules, rule_set.law.rules_model
    after = {"edition": before["edition"], **parse_part(model, data.settings, "settings").as_json()}
    if after["edition"] != before["edition"]:
        after = parse_part(model, _following(rule_set, after), "settings").as_json()
    if after == before:
        return rule_set
    if rule_set.frozen:
        rule_set.retired = True
        rule_set.save()
        rule_set = rule_set.authority.rule_sets.create(
            regulation=rule_set.regulation, name=rule_set.name, version=rule_set.version + 1, settings=after
        )
    else:
        rule_set.settings = after
        rule_set.save()
    audit.record(actor, rule_set, "rule_set.changed", rule_set, before, after)
    return rule_set


@service(OFFICER, _in_use)
def rule_set_retire(actor: Actor, rule_set: RuleSet, data: Nothing) -> RuleSet:
    """No new approval can be applied for under it. Applications that were submitted keep it."""
    rule_set.retired = True
    rule_set.save()
    audit.record(actor, rule_set, "rule_set.retired", rule_set)
    return rule_set


class Period(Model):
    valid_from: Annotated[Day, titled("Valid from")]
    valid_until: Annotated[Day, titled("Valid until", "That day included.")]

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.valid_until < self.valid_from:
            report([Problem(("valid_until",), "Must not lie before the first day.")])
        return self


class NewDesignation(Period):
    technical_service: Annotated[UUID, titled("Technical service")]
    regulation: RegulationKey


def technical_services() -> QuerySet[Organisation]:
    return Organisation.objects.filter(kind=Kind.TECHNICAL_SERVICE).order_by("name")


@service(
    OFFICER,
    form=lambda tree, authority: tree.amended("technical_service", choices=choices(technical_services())).first(
        "technical_service", "regulation"
    ),
    repeated=lambda authority, data: authority.designations_made.filter(**data.given()).first(),
)
def designation_create(actor: Actor, authority: Organisation, data: NewDesignation) -> Designation:
    technical_service = technical_services().filter(pk=data.technical_service).first()
    if technical_service is None:
        refuse("technical_service", message="Must be one of the technical services.")
    designation = authority.designations_made.create(**{**data.given(), "technical_service": technical_service})
    audit.record(actor, designation, "designation.created", technical_service, after=data.as_json())
    return designation


def _period(designation: Designation) -> Json:
    return {"valid_from": designation.valid_from.isoformat(), "valid_until": designation.valid_until.isoformat()}


@service(OFFICER, current=_period)
def designation_update(actor: Actor, designation: Designation, data: Period) -> Designation:
    """Lengthens or ends a designation. A test that it no longer covers stops its application's grant."""
    audit.record(
        actor, designation, "designation.changed", designation.technical_service, _period(designation), data.as_json()
    )
    designation.valid_from, designation.valid_until = data.valid_from, data.valid_until
    designation.save()
    return designation
