"""Lets one request or job ask the database for the same thing only once.

Within `remembering`, a `remembered` function gives its earlier answer until this connection writes, takes a lock or
rolls back. So a service still reads everything anew under its lock. Outside, nothing is remembered.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar

from django.db import connection

A = TypeVar("A")
R = TypeVar("R")
# By table, function and the identity of its argument: the argument, so that it lives on, and the answer.
_answers = ContextVar[dict[tuple[str, object, int], tuple[object, Any]] | None]("answers", default=None)
_WRITE = re.compile(r'(?:INSERT INTO|UPDATE|DELETE FROM) "approvals_(\w+)"')
_LOCK = re.compile(r"FOR (?:NO KEY )?UPDATE|pg_advisory")


def forget(table: str | None = None) -> None:
    """What may have changed with this table, or everything."""
    answers = _answers.get() or {}
    for key in [key for key in answers if table is None or key[0] in ("", table)]:
        del answers[key]


def _watch(execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
    if not sql.startswith(("SELECT", "(SELECT")) or _LOCK.search(sql):
        written = _WRITE.match(sql)
        forget(written[1] if written else None)
    return execute(sql, *rest)


@contextmanager
def remembering() -> Iterator[None]:
    """It starts and ends with nothing, so put it inside a transaction that may fail."""
    if _answers.get() is not None:
        forget()
        try:
            yield
        finally:
            forget()
        return
    token = _answers.set({})
    try:
        with connection.execute_wrapper(_watch):
            yield
    finally:
        _answers.reset(token)


def remembered(only_table: str = "") -> Callable[[Callable[[A], R]], Callable[[A], R]]:
    """For a function of one record. The answer is shared: do not change it.

    One that reads `only_table` outlasts writes to the others.
    """

    def decorate(read: Callable[[A], R]) -> Callable[[A], R]:
        @wraps(read)
        def recall(record: A) -> R:
            answers, key = _answers.get(), (only_table, read, id(record))
            if answers is None:
                return read(record)
            if key not in answers:
                answers[key] = record, read(record)
            answer: R = answers[key][1]
            return answer

        return recall

    return decorate
