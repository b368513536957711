"""Reads an application's rows with SQL that is written only once.

Django takes longer to write a short query than the database to answer it, and each page and service reads a dozen.
"""

from functools import cache
from typing import TypeVar
from uuid import UUID

from django.db import connection
from django.db.models import Q

from approvals.models.applications import Application, OfApplication

M = TypeVar("M", bound=OfApplication)


@cache
def _sql(model: type[OfApplication], without: tuple[str, ...]) -> str:
    return model._default_manager.filter(Q(application=UUID(int=0))).defer(*without).query.sql_with_params()[0]


def rows_of(model: type[M], application: Application, without: tuple[str, ...] = ()) -> list[M]:
    """All of them, whoever asks, in the table's order. The columns in `without` are read on use."""
    key = Application._meta.pk.get_db_prep_value(application.pk, connection)
    rows: list[M] = list(model._default_manager.raw(_sql(model, without), [key]))
    for row in rows:
        row.application = application
    return rows
