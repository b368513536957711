"""The pages of a list: by a cursor, so that they stay in step while records are added."""

from operator import attrgetter
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from rest_framework import exceptions, pagination
from rest_framework.request import Request


class Merged:
    """Several queries, as far as a cursor needs them to be one. Joined by OR, none of them could use its index."""

    def __init__(self, parts: list[QuerySet[Any]], backwards: bool = False) -> None:
        self._parts, self._backwards = parts, backwards

    def order_by(self, *fields: str) -> "Merged":
        return Merged([each.order_by(*fields) for each in self._parts], fields[0].startswith("-"))

    def filter(self, *conditions: Any, **named: Any) -> "Merged":
        return Merged([each.filter(*conditions, **named) for each in self._parts], self._backwards)

    def __getitem__(self, rows: slice) -> list[Any]:
        found = {record for each in self._parts for record in each[: rows.stop]}
        return sorted(found, key=attrgetter(*Pages.ordering), reverse=self._backwards)[rows]


class Pages(pagination.CursorPagination):
    ordering = ("created_at", "id")
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 200

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any] | None:
        try:
            return super().paginate_queryset(queryset, request, view)
        except ValidationError:  # The cursor's position is no time.
            raise exceptions.NotFound(self.invalid_cursor_message) from None
