from importlib import import_module
from typing import Any

from django.apps import AppConfig
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate, pre_migrate


def plan_for_short_queries(connection: BaseDatabaseWrapper, **signal: Any) -> None:
    """Compiling a query, starting helpers for it, or sparing a spinning disk would cost more than a page's queries."""
    if connection.vendor == "postgresql":
        settings = ("jit = off", "max_parallel_workers_per_gather = 0", "random_page_cost = 1.1")
        connection.connection.execute("; ".join(f"SET {each}" for each in settings))


class ApprovalsConfig(AppConfig):
    name = "approvals"

    def ready(self) -> None:
        # The services queue tasks by name, so the tasks must be known in every process.
        import_module("approvals.tasks")
        import_module("approvals.services.organisations.passwords")  # It listens for lock-outs.
        connection_created.connect(plan_for_short_queries)
        triggers = import_module("approvals.models.triggers")
        pre_migrate.connect(triggers.lift_for_migrations, sender=self)
        post_migrate.connect(triggers.install, sender=self)
        post_migrate.connect(import_module("approvals.models.search").install, sender=self)
