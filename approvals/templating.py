"""The Jinja environment of pages and documents."""

import re
from datetime import datetime
from functools import cache, lru_cache
from typing import Any
from urllib.parse import quote
from uuid import UUID

from django.http import HttpRequest
from django.templatetags.static import static
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language
from jinja2 import Environment
from markupsafe import Markup, escape

from approvals.layout import NOTHING, brief
from approvals.models import Kind
from approvals.translation import filled, translate

_TONES = {
    "good": ("granted", "complete", "accepted", "done", "valid", "pass"),
    "bad": ("refused", "rejected", "failed", "declined", "withdrawn", "fail"),
    "warn": ("returned", "another_test", "open", "voided", "superseded", "discontinued", "awaiting_cause", "undecided"),
    "busy": ("submitted", "testing", "reported", "calculating", "held", "queued", "running"),
}
_TONE_OF = {state: tone for tone, states in _TONES.items() for state in states}
_SYMBOL = re.compile(r"(?<![\w.-])([^\W_]{1,6})_(min_drive\w*|[^\W_]+(?:,[^\W_]+)*)(?!\w|[.-]\w)")
_SUBSCRIPT = re.compile(rf"{_SYMBOL.pattern}|(?<![\w.-])(NO(?=x)|[fcx](?=\d)|K(?=[i0]))([xi\d])(?!\w|[.-]\w)")
_ANY_ID = str(UUID(int=0))


def text(words: str, **values: object) -> str:
    """Translates, and fills each `{place}`. A value can be markup; the words never are."""
    if not values:
        return words if isinstance(words, Markup) else translate(words)
    return Markup(filled(str(escape(translate(words))), {name: str(escape(each)) for name, each in values.items()}))


@lru_cache(4096)
def _with_subscripts(words: str, pattern: re.Pattern[str]) -> Markup:
    return Markup(pattern.sub(lambda x: "{}<sub>{}</sub>".format(*filter(None, x.groups())), str(escape(words))))


def said(words: str, printed: bool = False) -> str:
    """The product's own words: translated, and with NOx, f0 and `v_max` set as the regulations set them.

    A document keeps NOx and f0 on the line, so that a search of the PDF finds them.
    """
    return _with_subscripts(words, _SYMBOL) if printed else _with_subscripts(translate(words), _SUBSCRIPT)


@cache
def _address(route: str, *arguments: str) -> str:
    return reverse(route, args=arguments)


def url(route: str, *arguments: object) -> str:
    """A page has hundreds of links, so each route is reversed only once."""
    if len(arguments) == 1 and isinstance(arguments[0], UUID):
        return _address(route, _ANY_ID).replace(_ANY_ID, str(arguments[0]))
    return reverse(route, args=arguments) if arguments else _address(route)


def derivation_url(source: str, step: str) -> str:
    """The source of a conformity check's calculation is the check's id, a slash and its place."""
    pk, *place = source.split("/")
    pattern = _address("conformity-step" if place else "derivation", _ANY_ID, *place, "@")
    return pattern.replace(_ANY_ID, pk).replace("@", quote(step))


def query(request: HttpRequest, **changes: object) -> str:
    asked = request.GET.copy()
    for name, value in changes.items():
        asked.setlist(name, [] if value is None else [str(value)])
    return f"?{asked.urlencode()}"


def moment(when: datetime | None) -> str:
    """Unambiguous everywhere: an ISO date, with the time zone."""
    return when.astimezone(timezone.get_default_timezone()).strftime("%Y-%m-%d %H:%M %Z") if when else NOTHING


def environment(**options: Any) -> Environment:
    made = Environment(**options, trim_blocks=True, lstrip_blocks=True)
    made.globals.update(
        _=text, url=url, derivation_url=derivation_url, query=query, static=cache(static), language=get_language
    )
    made.filters.update(
        said=said,
        brief=brief,
        moment=moment,
        day=timezone.localdate,
        tone=lambda state: _TONE_OF.get(state, ""),
        party=lambda kind: Kind(kind).label,
        status_label=lambda record: record.Status(record.status).label,
    )
    return made
