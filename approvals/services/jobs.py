"""Queues job rows, and sees each to its end."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from typing import TypeVar

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import F
from django.utils import timezone

from approvals.fields import Json
from approvals.models import Calculation, Document, Import, JobRecord, ProductionList
from approvals.models.memory import remembering
from approvals.services import audit
from approvals.services.base import lock, queue
from calc.law import applying

logger = logging.getLogger(__name__)
Job = TypeVar("Job", Calculation, Document, Import, ProductionList)
R = TypeVar("R")
MODELS = (Calculation, Document, Import, ProductionList)
MOST_ATTEMPTS = 10
STORE_AWAY = "The file store takes no files just now. Nothing was saved; try again later."


class Failure(Exception):
    """An expected way for a job to fail, with a cause that its user can act on. `columns` are kept all the same."""

    def __init__(self, *cause: object, columns: Json | None = None) -> None:
        super().__init__(*cause)
        self.columns = columns or {}


class StoreAway(Exception):
    """The file store took no file. Nothing was changed, and the same step can be tried again."""


_AWAY = (OperationalError, InterfaceError, StoreAway)


def enqueue(job: Calculation | Document | Import | ProductionList) -> None:
    queue(str(job._meta.model_name), job.pk)


def restart(job: Calculation | Document | Import | ProductionList) -> None:
    job.status, job.status_at, job.attempts, job.error = JobRecord.Status.QUEUED, timezone.now(), 0, ""
    job.save(update_fields=["status", "status_at", "attempts", "error"])
    enqueue(job)


def patiently(step: Callable[[], R]) -> R:
    """A worker waits a little for the database or the file store, rather than throw finished work away."""
    for pause_s in (1, 2, 4, 8) if settings.REDIS_URL else ():
        try:
            return step()
        except _AWAY:
            connection.close()
            time.sleep(pause_s)
    return step()


def perform(model: type[Job], pk: str, work: Callable[[Job], Json], sequel: Callable[[Job], str]) -> None:
    """`work` gives the row's new columns. It runs outside any transaction, perhaps twice at once.

    Only one outcome is kept. `sequel` then does what follows from it, and says it in words.
    """
    pending = model.objects.filter(pk=pk, status__in=JobRecord.PENDING)
    if not pending.update(status=JobRecord.Status.RUNNING, status_at=timezone.now(), attempts=F("attempts") + 1):
        return
    job = model.objects.select_related("organisation" if model is ProductionList else "application").get(pk=pk)
    outcome: Json = {}
    error = ""
    try:
        if job.attempts > MOST_ATTEMPTS:
            raise Failure(f"The job was started {MOST_ATTEMPTS} times and never ended.")
        with applying(job.root().edition):
            outcome = work(job)
    except Failure as failure:
        error, outcome = str(failure), failure.columns
    except _AWAY:
        # The row stays pending, and the sweep brings it back. That is not the job's fault, so it costs no attempt.
        with suppress(OperationalError, InterfaceError):
            pending.update(attempts=0)
        raise
    except Exception as fault:
        logger.exception("%s %s crashed", model.__name__, pk)
        error = f"An internal fault ({type(fault).__name__}). The administrator finds it in the log, under {pk}."
    status = JobRecord.Status.FAILED if error else JobRecord.Status.DONE
    columns = {**outcome, "status": status, "status_at": timezone.now(), "error": error}

    def keep() -> None:
        with transaction.atomic(), remembering():
            lock(job.root())
            if pending.update(**columns):
                for name, value in columns.items():
                    setattr(job, name, value)
                audit.record(None, job, f"{job._meta.model_name}.{status}", error or sequel(job))

    patiently(keep)


def sweep(older_than_s: int | None = None) -> None:
    """Queues again what has not moved: its message was lost, or its worker died."""
    limit = timezone.now() - timedelta(seconds=settings.STALE_JOB_SECONDS if older_than_s is None else older_than_s)
    for model in MODELS:
        stale = model.objects.filter(status__in=JobRecord.PENDING, status_at__lte=limit)
        for job in stale.only("pk"):
            if stale.filter(pk=job.pk).update(status_at=timezone.now()):
                enqueue(job)
