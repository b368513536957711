"""Serial numbers, with neither gaps nor repeats."""

from typing import Annotated

from django.db.models import Max
from django.utils import timezone

from approvals.models import Application, Approval, Kind, NumberSeries, RuleSet
from approvals.services import audit
from approvals.services.base import OFFICER, Actor, require, service, unless
from calc.schema import Model, number, refuse


def _name(rule_set: RuleSet) -> str:
    return rule_set.law.series(rule_set.settings, str(rule_set.authority.pk), rule_set.authority.country_number)


def has_country_number(rule_set: RuleSet) -> list[str]:
    known = rule_set.authority.country_number or not rule_set.law.needs_country_number
    return unless(known, "The authority has no country number. An administrator must enter it.")


def locked_series(rule_set: RuleSet) -> NumberSeries:
    """The row stays locked until the commit, so grants take their serials one after the other."""
    return NumberSeries.objects.select_for_update().get_or_create(name=_name(rule_set))[0]


def next_serial(rule_set: RuleSet) -> int:
    return NumberSeries.objects.filter(name=_name(rule_set)).values_list("next_serial", flat=True).first() or 1


def number_for(rule_set: RuleSet, serial: int) -> str:
    country, year = rule_set.authority.country_number, timezone.localdate().year
    return rule_set.law.approval_number(rule_set.settings, country, serial, year)


def next_approval(application: Application) -> Approval:
    """Not yet saved."""
    assert application.rule_set
    series, authority = locked_series(application.rule_set), application.party(Kind.AUTHORITY)
    serial, series.next_serial = series.next_serial, series.next_serial + 1
    series.save()
    taken = number_for(application.rule_set, serial)
    clash = Approval.objects.filter(authority=authority, number=taken).exists()
    require(unless(not clash, f"An approval has the number {taken} already. Set the rule set's next serial."))
    return Approval(
        regulation=application.regulation,
        series=series,
        serial=serial,
        number=taken,
        authority=authority,
        manufacturer=application.manufacturer,
        granted_on=timezone.localdate(),
    )


def is_of_the_series(rule_set: RuleSet, number: str) -> bool:
    """An approval that was granted earlier may have a number of another series than its rule set gives."""
    return rule_set.law.series_in(number) == rule_set.law.series_in(number_for(rule_set, 1))


def follow_the_rules(approval: Approval, amendment: Application) -> None:
    """An approval that moves to a later series or supplement names that in its number, and keeps its serial."""
    assert amendment.previous
    before, after = amendment.previous.rule_set, amendment.rule_set
    assert before
    assert after
    if approval.serial and before.settings.get("numbering") != after.settings.get("numbering"):
        approval.number = number_for(after, approval.serial)
        others = Approval.objects.filter(authority=approval.authority, number=approval.number).exclude(pk=approval.pk)
        require(unless(not others.exists(), f"Another approval has the number {approval.number} already."))


class NextSerial(Model):
    next_serial: Annotated[int, number("Next serial", "", "The next approval takes it.", ge=1, le=999_999)]


def has_begun(rule_set: RuleSet) -> bool:
    here = Application.objects.filter(
        approval__series__name=_name(rule_set), previous=None, earlier_report__isnull=True
    )
    return here.exists()


def _unused(actor: Actor, rule_set: RuleSet) -> list[str]:
    return has_country_number(rule_set) + unless(
        not has_begun(rule_set), "Approvals have been numbered here already, and another serial would leave a gap."
    )


@service(OFFICER, _unused, current=lambda rule_set: {"next_serial": next_serial(rule_set)})
def rule_set_set_serial(actor: Actor, rule_set: RuleSet, data: NextSerial) -> RuleSet:
    """For an authority that moves here. The serial counts for all its rule sets of this regulation."""
    series = locked_series(rule_set)
    require(_unused(actor, rule_set))
    highest = Approval.objects.filter(series=series).aggregate(Max("serial"))["serial__max"] or 0
    if data.next_serial <= highest:
        refuse("next_serial", message=f"Must be above {highest}, which an approval has.")
    before, series.next_serial = series.next_serial, data.next_serial
    series.save()
    audit.record(
        actor,
        rule_set,
        "series.changed",
        number_for(rule_set, data.next_serial),
        {"next_serial": before},
        data.as_json(),
    )
    return rule_set
