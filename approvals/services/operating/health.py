"""How the installation is doing, for those who run it."""

from collections.abc import Iterator
from datetime import timedelta

from django.conf import settings
from django.db import DatabaseError
from django.db.models import Count, Min
from django.utils import timezone
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from redis import Redis, RedisError

from approvals.models import Application, Approval, JobRecord, Notification
from approvals.services import audit, jobs

STUCK = timedelta(minutes=10)


def queue_lengths() -> dict[str, int] | None:
    """None while the broker does not answer."""
    try:
        with Redis.from_url(settings.REDIS_URL, socket_connect_timeout=2, socket_timeout=2) as broker:
            lengths = broker.pipeline()
            for queue in settings.QUEUES.values():
                lengths.llen(queue)
            return dict(zip(settings.QUEUES, lengths.execute(), strict=True))
    except RedisError:
        return None


def state() -> dict[str, str | int | None]:
    """Without its broker the installation is `degraded`: it takes every write, and the work follows later."""
    broker = "none" if not settings.REDIS_URL else "down" if queue_lengths() is None else "ok"
    try:
        late = {"status__in": JobRecord.PENDING, "created_at__lt": timezone.now() - STUCK}
        stuck = sum(model.objects.filter(**late).count() for model in jobs.MODELS)
    except DatabaseError:
        return {"status": "down", "database": "down", "broker": broker, "stuck_jobs": None}
    return {
        "status": "degraded" if stuck or broker == "down" else "ok",
        "database": "ok",
        "broker": broker,
        "stuck_jobs": stuck,
    }


def _gauge(name: str, meaning: str, labels: list[str], values: dict[tuple[str, ...], float]) -> GaugeMetricFamily:
    gauge = GaugeMetricFamily(f"typeapproval_{name}", meaning, labels=labels)
    for key, value in values.items():
        gauge.add_metric(key, value)
    return gauge


class Metrics(Collector):
    """Read from the database, so every web process gives the same."""

    def collect(self) -> Iterator[GaugeMetricFamily]:
        counts: dict[tuple[str, ...], float] = {}
        ages: dict[tuple[str, ...], float] = {}
        for model in jobs.MODELS:
            kind = str(model._meta.model_name)
            for status in (*JobRecord.PENDING, JobRecord.Status.FAILED):
                counts[kind, status] = model.objects.filter(status=status).count()
            oldest = model.objects.filter(status__in=JobRecord.PENDING).aggregate(at=Min("created_at"))["at"]
            ages[kind,] = (timezone.now() - oldest).total_seconds() if oldest else 0
        yield _gauge("jobs", "Jobs that are not done.", ["kind", "status"], counts)
        yield _gauge("oldest_job_seconds", "Age of the oldest job that has not ended.", ["kind"], ages)
        for name, records in (("applications", Application.objects), ("approvals", Approval.objects)):
            rows = records.order_by().values_list("status").annotate(Count("pk"))
            yield _gauge(name, f"All {name}.", ["status"], {(status,): count for status, count in rows})
        yield _gauge("audit_events", "Length of the audit chain.", [], {(): audit.head()[0]})
        yield _gauge(
            "unsent_mails", "Notices still to send.", [], {(): Notification.objects.exclude(mail_at=None).count()}
        )
        if settings.REDIS_URL:
            lengths = queue_lengths()
            yield _gauge("broker_up", "Whether the broker answers.", [], {(): lengths is not None})
            yield _gauge(
                "queue_length", "Messages that wait.", ["queue"], {(k,): v for k, v in (lengths or {}).items()}
            )
