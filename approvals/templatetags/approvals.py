"""Small helpers for the templates."""

from datetime import datetime

from django import template
from django.utils import timezone

from approvals.layout import NOTHING
from approvals.models import Kind
from calc.derivation import Step
from calc.exact import decimals_of
from calc.quantities import PER_KM, written

register = template.Library()
_TONES = {
    "good": ("granted", "complete", "accepted", "done", "valid"),
    "bad": ("refused", "rejected", "failed", "declined"),
    "warn": ("returned", "another_test", "open", "voided", "superseded"),
    "busy": ("submitted", "testing", "reported", "calculating", "queued", "running"),
}


@register.filter
def tone(state: str) -> str:
    return next((name for name, states in _TONES.items() if state in states), "")


@register.filter
def moment(when: datetime | None) -> str:
    """Unambiguous everywhere: an ISO date, with the time zone."""
    return timezone.localtime(when).strftime("%Y-%m-%d %H:%M %Z") if when else NOTHING


@register.filter
def party(kind: str) -> str:
    return str(Kind(kind).label)


@register.filter
def brief(step: Step) -> str:
    """The value for a list: a long one is cut to six decimals, and marked as cut."""
    if step.decimals is not None or decimals_of(step.value / (1e11 if step.unit == PER_KM else 1)) <= 6:
        return step.text
    return f"≈ {written(step.value, step.unit, 6)} {step.unit}"


@register.filter
def shape(part: object) -> str:
    return type(part).__name__
