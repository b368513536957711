"""Makes the database itself refuse to change or delete what must last.

SQLite drops a table's triggers whenever a migration rebuilds it, so they are put in place after every migration.
"""

from typing import Any

from django.apps import apps
from django.db import connections

_NEVER_CHANGED = (
    "auditevent",
    "test",
    "annulment",
    "verification",
    "report",
    "communication",
    "correction",
    "revision",
    "conformitycheck",
    "checkentry",
)
_CONTENT_DIFFERS = " OR ".join(
    f"OLD.{name} {{differs}} NEW.{name}"
    for name in ("id", "application_id", "conformity_id", "kind", "title", "content", "signing_key_id")
)
# Table, operation, and when it is refused. A document's bytes arrive after its row, and uploads in a draft may go.
_RULES = [
    *((table, operation, "1 = 1") for table in _NEVER_CHANGED for operation in ("UPDATE", "DELETE")),
    ("document", "UPDATE", f"OLD.status = 'done' OR {_CONTENT_DIFFERS}"),
    (
        "document",
        "DELETE",
        "OLD.kind <> 'upload' OR EXISTS "
        "(SELECT 1 FROM approvals_application WHERE id = OLD.application_id AND submitted_at IS NOT NULL)",
    ),
]


def _replaces_a_row(table: str) -> str:
    """SQLite's REPLACE deletes the row that has the same key, and fires no trigger for that."""
    meta = apps.get_model("approvals", table)._meta
    keys = [[each.name] for each in meta.fields if each.unique] + [x.fields for x in meta.total_unique_constraints]
    columns = {each.name: each.column for each in meta.fields}
    same = (" AND ".join(f'"{columns[name]}" = NEW."{columns[name]}"' for name in key) for key in keys)
    return " OR ".join(f"EXISTS (SELECT 1 FROM {meta.db_table} WHERE {each})" for each in same)


def _rules(using: str) -> dict[str, tuple[str, str, str]]:
    rules = list(_RULES)
    if connections[using].vendor == "postgresql":
        rules += [(table, "TRUNCATE", "1 = 1") for table in (*_NEVER_CHANGED, "document")]
    else:
        rules += [(table, "INSERT", _replaces_a_row(table)) for table in (*_NEVER_CHANGED, "document")]
    return {f"keep_{table}_{verb.lower()}": (f"approvals_{table}", verb, when) for table, verb, when in rules}


def missing(using: str = "default") -> list[str]:
    postgresql = connections[using].vendor == "postgresql"
    with connections[using].cursor() as cursor:
        cursor.execute(
            "SELECT tgname FROM pg_trigger WHERE tgenabled IN ('O', 'A')"
            if postgresql
            else "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        )
        present = {name for (name,) in cursor.fetchall()}
    return [name for name in _rules(using) if name not in present]


def install(using: str = "default", **signal: Any) -> None:
    connection, rules = connections[using], _rules(using)
    if not {table for table, _, _ in rules.values()} <= set(connection.introspection.table_names()):
        return  # The migrations were run only part of the way.
    with connection.cursor() as cursor:
        for name in missing(using):
            for statement in (_for_postgresql if connection.vendor == "postgresql" else _for_sqlite)(
                name, *rules[name]
            ):
                cursor.execute(statement)


def _for_postgresql(name: str, table: str, verb: str, when: str) -> list[str]:
    refuse = f"RAISE EXCEPTION 'Rows of {table} are kept as they are.' USING ERRCODE = 'restrict_violation'"
    body = f"IF {when.format(differs='IS DISTINCT FROM')} THEN {refuse}; END IF; RETURN COALESCE(NEW, OLD);"
    each = "STATEMENT" if verb == "TRUNCATE" else "ROW"
    return [
        f"CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {body} END $$",
        f"CREATE OR REPLACE TRIGGER {name} BEFORE {verb} ON {table} FOR EACH {each} EXECUTE FUNCTION {name}()",
    ]


def _for_sqlite(name: str, table: str, verb: str, when: str) -> list[str]:
    body = f"BEGIN SELECT RAISE(ABORT, 'Rows of {table} are kept as they are.'); END"
    return [f"CREATE TRIGGER IF NOT EXISTS {name} BEFORE {verb} ON {table} WHEN {when.format(differs='IS NOT')} {body}"]


def remove(using: str = "default") -> None:
    with connections[using].cursor() as cursor:
        for name in _rules(using):
            postgresql = connections[using].vendor == "postgresql"
            cursor.execute(
                f"DROP FUNCTION IF EXISTS {name}() CASCADE" if postgresql else f"DROP TRIGGER IF EXISTS {name}"
            )


def lift_for_migrations(using: str, plan: list[tuple[Any, bool]], **signal: Any) -> None:
    if any(migration.app_label == "approvals" for migration, _ in plan):
        remove(using)
