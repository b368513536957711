"""Whether the database has the tables that this release expects. Each answer says what to do, or is None."""

from django.db import connection
from django.db.migrations.executor import MigrationExecutor


def newer_database() -> str | None:
    return _newer(MigrationExecutor(connection))


def unfit_database() -> str | None:
    """Newer, or not yet migrated."""
    executor = MigrationExecutor(connection)
    return _newer(executor) or _behind(executor)


def _newer(executor: MigrationExecutor) -> str | None:
    unknown = executor.loader.applied_migrations.keys() - executor.loader.disk_migrations.keys()
    if names := sorted(name for app, name in unknown if app == "approvals"):
        return (
            f"The database is of a newer release of typeapproval: this one lacks its migration {names[-1]}. "
            "Install the newer release again, or restore a backup from before the upgrade into an empty database."
        )
    return None


def _behind(executor: MigrationExecutor) -> str | None:
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return (
            "The database has not been migrated for this release of typeapproval. Run `typeapproval manage migrate` "
            "with the same DATA_DIR and DATABASE_URL, or start `typeapproval serve` first."
        )
    return None
