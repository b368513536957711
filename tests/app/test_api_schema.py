"""Schemathesis sends every operation what its schema allows, and what it does not. The answers must fit the schema.

API_EXAMPLES raises the number of requests of each kind for each operation.
"""

import os
from contextlib import contextmanager, suppress
from unittest import SkipTest
from uuid import UUID

import pytest
import schemathesis
from django.core import signals
from django.core.files.base import ContentFile
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis.errors import Unsatisfiable
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from approvals import models
from approvals.api.urls import router
from approvals.demo import cases_law, coasting, readings
from approvals.demo.cases_conformity import INTERPOLATED
from approvals.demo.sampling import CheckScript
from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, high, low, production_list
from approvals.fields import merged
from approvals.services.applying import questions
from approvals.services.granted import individual, register
from approvals.services.organisations import accounts
from approvals.services.testing import imports
from tests.app.conftest import entered

EXAMPLES = int(os.environ.get("API_EXAMPLES", "2"))
CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
MODELS = {prefix: resource.model for prefix, resource, _ in router.registry}
PEOPLE = ("carmaker", "laboratory", "authority", "verifier", "admin")


def fill(world):
    """At least one record of every resource: granted, revised, under test, and in draft."""
    family = entered(world, {"H": high(), "L": low()}, sheet=merged(PETROL, INTERPOLATED))
    granted = Script.draft(world, PETROL, {"H": high()}).items().submit().run("H", 0.98).report()
    granted.grant()
    report = granted.application.documents.get(kind="test_report")
    register.document_share(granted.officer, report, {"authority": world.organisations["authority2"].pk})
    particulars = {"description": {"software": "EA15-0412", "lubricant": "Fictional Oil 0W-20"}}
    granted.extension("A new calibration.", {}, particulars).submit().revise()

    listed = ContentFile(production_list(3), name="Week 1.csv")
    individual.production_list_create(family.maker, family.approval, {"file": listed})
    CheckScript.open(world, family.approval, "production", "carmaker", run_in="assigned", vehicles_per_year=9000)

    tested = Script.draft(world, PETROL, {"H": high()}).items().submit().run("H", 1.0)
    tested.ask_to_redeclare("H")
    questions.application_ask(tested.tester, tested.application, {"to": "manufacturer", "text": "Which tyres?"})
    file = ContentFile(readings.results_file(readings.wltp("H2", 137)), name="H2.csv")
    imports.import_create(tested.tester, tested.campaign("H"), {"file": file})
    laboratory = world.organisations["laboratory"]
    models.ColumnMapping.objects.create(organisation=laboratory, name="x", header="X", meaning="nox_mg_km")
    laboratory.layout_set.create(name="x", title="X")
    cases_law.changed_by_a_correction(world)

    draft = Script.draft(world, PETROL, {"H": high()})
    draft.worksheet("coast-down", "H", coasting.coast_down(coasting.Car((128.4, 0.612, 0.03215), 1552, 1395, 212)))
    accounts.organisation_invite(draft.tester, laboratory, {"email": "new@example.org", "role": "decide"})


@contextmanager
def undone():
    """So that every request meets the same records. As in Django's own client, the connection stays open."""
    both = (signals.request_started, signals.request_finished)
    for signal in both:
        signal.disconnect(close_old_connections)
    try:
        with transaction.atomic():
            yield
            transaction.set_rollback(True)
    finally:
        for signal in both:
            signal.connect(close_old_connections)


class Person:
    def __init__(self, user, world):
        self.headers = {"Authorization": f"Token {accounts.token_create(user, user, {'name': 'x'}).secret}"}
        self.ids = {
            prefix: [str(pk) for pk in model.visible_to(user).order_by("-created_at").values_list("pk", flat=True)]
            for prefix, model in MODELS.items()
        }
        self.ids["check"] = [str(each.pk) for each in register.public_documents()]
        self.named = {
            "organisation": self.ids["organisations"],
            "manufacturer": [str(world.organisations["carmaker"].pk)],
            "technical_service": [str(world.organisations["laboratory"].pk)],
            "authority": [str(world.organisations["authority"].pk)],
            "family": self.ids["families"],
            **{prefix[:-1].replace("-", "_"): ids for prefix, ids in self.ids.items()},
        }

    def with_real_ids(self, values, turn):
        if not isinstance(values, dict):
            return values
        real = {name: ids[turn % len(ids)] for name, ids in self.named.items() if ids and is_id(values.get(name))}
        return values | real


def is_id(value):
    try:
        return bool(UUID(value))
    except (ValueError, TypeError, AttributeError):
        return False


def cases_of(operation):
    found, address = {}, {"path_parameters": {"id": str(UUID(int=0))}} if "{id}" in operation.path else {}
    for mode in schemathesis.GenerationMode:

        @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
        @given(operation.as_strategy(mode, **address))
        def keep(case):
            found[repr((case.query, case.headers, case.media_type, case.body))] = case

        with suppress(Unsatisfiable, SkipTest):  # Where nothing is sent, nothing can be wrong.
            keep()
    return found.values()


def exchanges(operation, people):
    """One person after another tries their newest records. Whoever gets furthest sends the remaining requests."""
    prefix, of_a_record = operation.path.split("/")[3], "{id}" in operation.path
    senders = [(each, turn) for turn in range(4) for each in people if not of_a_record or turn < len(each.ids[prefix])]
    for case in cases_of(operation):
        body, query, best = case.body, case.query, senders[0]
        for person, turn in senders:
            if of_a_record:
                case.path_parameters = {"id": person.ids[prefix][turn]}
            case.body, case.query = person.with_real_ids(body, turn), person.with_real_ids(query, turn)
            with undone():
                answer = case.call(headers=person.headers)
            yield case, answer
            if answer.status_code not in (403, 404):
                best = person, turn
                if answer.status_code != 409:
                    break
        senders = [best]


@pytest.mark.slow
def test_every_answer_fits_the_schema(world, settings):
    settings.API_REQUESTS_PER_MINUTE = 10**6
    fill(world)
    people = [Person(models.User.objects.get(username=name), world) for name in PEOPLE]
    assert [prefix for prefix in MODELS if not any(person.ids[prefix] for person in people)] == []
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/?format=json", WSGIHandler())
    schema.config.generation.update(with_security_parameters=False)
    faults, reached = {}, {}
    for operation in (each.ok() for each in schema.get_all_operations()):
        statuses = reached[operation.label] = set()
        for case, answer in exchanges(operation, people):
            statuses.add(answer.status_code)
            try:
                case.validate_response(answer, checks=CHECKS)
            except FailureGroup as group:
                for fault in group.exceptions:
                    said = f"{fault.message[:400]} Sent: {case.query} {case.headers} {case.body!r:.300}"
                    faults.setdefault(f"{operation.label} {answer.status_code}: {fault.title}", said)
    assert not faults, "\n\n".join(f"{where}\n{said}" for where, said in faults.items())
    assert [label for label, statuses in reached.items() if statuses <= {401, 403, 404}] == []


def test_every_operation_lists_its_errors_and_free_json_may_be_null(client):
    schema = client.get("/api/v1/schema/", {"format": "json"}).json()
    for path, operations in schema["paths"].items():
        for operation in operations.values():
            assert {"400", "401", "404", "429", "503"} <= set(operation["responses"]), path
            assert list(operation["responses"]["404"]["content"]) == ["application/json"], path
    assert schema["components"]["schemas"]["AuditEvent"]["properties"]["before"] == {"readOnly": True}
