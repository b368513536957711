"""Fills the empty PostgreSQL database of DATABASE_URL with fictional approvals, each with ten tests.

One car is taken to its grant through the services, and SQL copies its rows across many organisations. The copies are
for measuring only: their audit events are not chained, and only the demo's organisations get the bulky JSON.
"""

import argparse
import os
import shutil
import sys

import django
from django.core.management import call_command
from django.db import connection, transaction

ORGANISATIONS = {"manufacturer": 100, "authority": 50, "technical_service": 50}
TESTS_EACH, OPEN_CASES, DISK_BYTES_EACH = 10, 5, 50_000
# Each table that is copied: which of the original's rows, and the columns that get a value of their own.
_OWN = "t.application_id = %(application)s"
_NUMBER = "left(t.number, -4) || lpad((n + 1000)::text, 6, '0')"
_NAMED = {"title": "t.title || ' ' || upper(left(md5(n::text), 6))"}
COPIED = {
    "approval": (
        "t.id = %(approval)s",
        {**_NAMED, "serial": "n + 1000", "number": _NUMBER, "granted_on": "t.granted_on - n / 30"},
    ),
    "application": ("t.id = %(application)s", {**_NAMED, "reference": "'SEED-' || n"}),
    **dict.fromkeys(("family", "vehicle", "calculation", "campaign", "declaration", "evidence", "report"), (_OWN, {})),
    "document": (f"{_OWN} AND t.kind <> 'upload'", {}),
    "communication": (_OWN, {"number": "t.number || '-' || n"}),
    "test": (_OWN, {}),
    "auditevent": (
        f"{_OWN} AND t.action IN ('application.submitted', 'application.reported', 'application.granted')",
        {"sequence": "-(n::bigint * 1000 + t.sequence)", "hash": "lpad(to_hex(n), 8, '0') || right(t.hash, 56)"},
    ),
}
_PLAIN_INDEXES = (
    "SELECT indexname, indexdef FROM pg_indexes WHERE tablename = %s AND indexdef NOT LIKE 'CREATE UNIQUE%%'"
)
_BULKY = ("data", "input", "result", "verdict", "content", "readings", "details", "findings")


def start_django():
    os.environ["DJANGO_SETTINGS_MODULE"] = "typeapproval.settings"
    django.setup()


def originals():
    """The demo's people, one granted car and some open ones. Gives the granted application."""
    from approvals.demo.filling import add_people
    from approvals.demo.script import Script
    from approvals.demo.vehicles import PETROL, high, low
    from approvals.demo.world import World
    from approvals.models import Organisation

    if connection.vendor != "postgresql" or connection.introspection.table_names():
        sys.exit("DATABASE_URL must name a PostgreSQL database with no tables. Nothing was changed.")
    call_command("migrate", verbosity=0)
    add_people()
    world = World.load()
    granted = Script.draft(world, PETROL, {"H": high(), "L": low()}).items().submit()
    granted.run("H", 0.982).run("L", 0.996, 0.987).report().grant()
    for _ in range(OPEN_CASES):
        Script.draft(world, PETROL, {"H": high()}).submit()
    Organisation.objects.bulk_create(
        Organisation(kind=kind, name=f"Seeded {kind.replace('_', ' ')} {n} (fictional)", address="-", country="-")
        for kind, count in ORGANISATIONS.items()
        for n in range(1, count)
    )
    return granted.application


def _copy_of(column):
    return f"(lpad(to_hex(n), 8, '0') || right(t.{column}::text, 28))::uuid"


def _value(field):
    column = field.column
    if field.primary_key or (field.is_relation and field.related_model._meta.model_name in COPIED):
        return "NULL" if field.name == "report" else _copy_of(column)
    if field.name in ORGANISATIONS:
        return f"(%({field.name})s::uuid[])[n %% {ORGANISATIONS[field.name]} + 1]"
    if field.get_internal_type() == "DateTimeField":
        return f"t.{column} - n * interval '48 minutes'"
    if column in _BULKY:
        return f"CASE WHEN n %% {min(ORGANISATIONS.values())} = 0 THEN t.{column} ELSE '{{}}' END"
    return f't."{column}"'


def copy(original, first, last):
    """Adds the copies with these numbers. A higher number is an older approval."""
    from django.apps import apps

    from approvals.models import Organisation

    known = {"application": original.pk, "approval": original.approval_id, "first": first, "last": last}
    for kind in ORGANISATIONS:
        seeded = Organisation.objects.filter(kind=kind, name__startswith="Seeded").values_list("pk", flat=True)
        known[kind] = [getattr(original, f"{kind}_id"), *seeded]
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")  # Checking each foreign key takes minutes.
        for name, (rows, own) in COPIED.items():
            model = apps.get_model("approvals", name)
            values = {field.column: _value(field) for field in model._meta.concrete_fields} | own
            source = f"(SELECT * FROM {model._meta.db_table} t WHERE {rows})"
            if name == "test":  # The original's tests, and then invalid runs that make up the number.
                source = (
                    f"(SELECT t.*, k, gen_random_uuid() AS fresh FROM {source} t, generate_series(0, {TESTS_EACH}) k "
                    f"ORDER BY k LIMIT {TESTS_EACH})"
                )
                values |= {"id": _copy_of("fresh"), "position": "t.position + 3 * k", "valid": "k = 0"}
                values["reference"] = "t.reference || '-' || k"
            columns = ", ".join(f'"{column}"' for column in values)
            cursor.execute(_PLAIN_INDEXES, [model._meta.db_table])
            indexes = dict(cursor.fetchall())  # Building them afresh is quicker than adding to them.
            cursor.execute(f"DROP INDEX {', '.join(indexes)}")
            cursor.execute(
                f"WITH t AS MATERIALIZED {source} INSERT INTO {model._meta.db_table} ({columns}) "
                f"SELECT {', '.join(values.values())} FROM generate_series(%(first)s::int, %(last)s::int) n, t",
                known,
            )
            cursor.execute("; ".join(indexes.values()))
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")


def require_disk(folder, approvals):
    if shutil.disk_usage(folder).free < approvals * DISK_BYTES_EACH:
        sys.exit(f"{approvals * DISK_BYTES_EACH / 1e9:.0f} GB must be free in {folder}.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--approvals", type=int, default=100_000)
    approvals = parser.parse_args().approvals
    os.environ.pop("REDIS_URL", None)
    start_django()
    copy(originals(), 1, approvals)
    print(f"{approvals} approvals were added. The accounts are in demo-accounts.json, in the data folder.")


if __name__ == "__main__":
    main()
