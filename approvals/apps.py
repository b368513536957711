from importlib import import_module
from typing import Any

from django.apps import AppConfig
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate, pre_migrate


def plan_for_short_queries(connection: BaseDatabaseWrapper, **signal: Any) -> None:
    """Compiling a query, or starting helpers for it, takes PostgreSQL longer than a page's query itself."""
    if connection.vendor == "postgresql":
        connection.connection.execute("SET jit = off; SET max_parallel_workers_per_gather = 0")


class ApprovalsConfig(AppConfig):
    name = "approvals"

    def ready(self) -> None:
        # The services queue tasks by name, so the tasks must be known in every process.
        import_module("approvals.tasks")
        import_module("approvals.services.passwords")  # It listens for lock-outs.
        connection_created.connect(plan_for_short_queries)
        triggers = import_module("approvals.models.triggers")
        pre_migrate.connect(triggers.lift_for_migrations, sender=self)
        post_migrate.connect(triggers.install, sender=self)
        post_migrate.connect(import_module("approvals.models.search").install, sender=self)
