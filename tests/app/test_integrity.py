"""The audit chain and the triggers. `tests/system` runs this file on PostgreSQL too."""

from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction

from approvals.demo.vehicles import high
from approvals.models import AuditEvent, Communication, Document, Test, triggers
from approvals.models.audit import link
from approvals.services import audit
from approvals.services.granted import endings
from tests.app.conftest import entered, pdf_of


@pytest.fixture
def document(world):
    script = entered(world, {"H": high()})
    issued = endings.approval_withdraw(script.officer, script.approval, {"reason": "So."}).document
    issued.refresh_from_db()
    return issued


def fault(*files):
    with pytest.raises(CommandError) as caught:
        call_command("check_integrity", *files)
    return str(caught.value)


def test_the_database_refuses_to_change_or_delete_what_must_last(document, bike):
    bike.log("T", 1.0)
    statements = ["DELETE FROM {}", "UPDATE {} SET created_at = created_at"]
    statements += ["REPLACE INTO {0} SELECT * FROM {0}"] * (connection.vendor == "sqlite")
    statements += ["TRUNCATE {} CASCADE"] * (connection.vendor == "postgresql")
    for model in (AuditEvent, Test, Document, Communication):
        for statement in statements:
            with (
                pytest.raises(DatabaseError, match="kept as they are"),
                transaction.atomic(),
                connection.cursor() as cursor,
            ):
                cursor.execute(statement.format(model._meta.db_table))
    call_command("check_integrity")


def test_odd_values_survive_the_database(world):
    audit.record(None, world.users["carmaker"], "user.changed", "Š ₂", after={"b": -0.0, "a": [1e22, 6e11, 60, 0.1]})
    call_command("check_integrity")


def test_the_first_changed_or_missing_event_is_named(document):
    triggers.remove()
    assert "lacks its trigger" in fault()
    AuditEvent.objects.filter(sequence__in=[7, 9]).update(subject="Somebody else")
    assert fault().startswith("Audit event 7 ")
    AuditEvent.objects.filter(sequence=3).delete()
    assert fault().startswith("Audit event 3 is missing")


def test_a_history_that_was_rewritten_with_all_its_hashes_shows_in_the_documents(document, tmp_path):
    (tmp_path / "held.pdf").write_bytes(pdf_of(document))
    call_command("check_integrity", tmp_path / "held.pdf")
    triggers.remove()
    previous = ""
    for event in AuditEvent.objects.order_by("sequence"):
        event.subject = "Rewritten" if event.sequence == 2 else event.subject
        event.hash = previous = link(event, previous)
        event.save()
    assert "history was rewritten" in fault()
    document.content["proof"]["audit_head"] = previous
    document.save()
    triggers.install()
    call_command("check_integrity")
    assert "held.pdf was issued when the chain ended in" in fault(tmp_path / "held.pdf")


def test_a_changed_or_missing_file_is_named(document):
    Path(document.file.path).write_bytes(b"other")
    assert f"Document {document.pk}" in fault()
    Path(document.file.path).unlink()
    assert "is missing" in fault()
