"""The number of queries of a list or a page does not grow with its rows."""

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from approvals.api.urls import router
from approvals.demo.sampling import CheckScript
from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, high
from approvals.models import Record
from approvals.services.applying import questions, requests
from approvals.services.granted import endings
from tests.app.conftest import api_of, entered


def queries(client, path):
    with CaptureQueriesContext(connection) as captured:
        assert client.get(path).status_code == 200, path
    return len(captured)


def add_rows(script, number):
    """A voided test, its request, and a question with its answer."""
    test = script.log("H", 0.98)
    script.accept(requests.test_void(script.tester, test, {"reason": "The bag leaked."}))
    asked = {"to": "manufacturer", "text": f"Question {number}"}
    question = questions.application_ask(script.officer, script.application, asked)
    questions.message_answer(script.maker, question, {"answer": "Yes."})


def add_cases(world, number):
    script = Script.draft(world, PETROL, {"H": high()}).items().submit()
    add_rows(script, number)
    script.log("H", 0.98)
    questions.application_ask(script.officer, script.application, {"to": "manufacturer", "text": "Why?"})
    Script.draft(world, PETROL, {"H": high()})
    approval = entered(world, {"H": high()}, f"E98*154R04/00/1A*041{number}").approval
    CheckScript.open(world, approval, "production", "laboratory", vehicles_per_year=9000).select(1)
    endings.approval_give_notice(script.maker, approval, {"last_day": timezone.localdate()})


@pytest.mark.slow
def test_lists_take_as_many_queries_for_more_rows(world, client):
    pages = [reverse("work"), reverse("applications"), reverse("approvals"), f"{reverse('approvals')}?q=154R"]
    lists = [f"/api/v1/{name}/" for name in ("work", *(prefix for prefix, _, _ in router.registry))]
    apis = {name: api_of(world.users[name]) for name in ("carmaker", "laboratory", "authority")}

    def counts():
        found = {}
        for name, api in apis.items():
            client.force_login(world.users[name])
            found |= {(name, path): queries(client, path) for path in pages}
            found |= {(name, path): queries(api, path) for path in lists}
        return found

    add_cases(world, 1)
    before = counts()
    add_cases(world, 2)
    assert {key: (before[key], count) for key, count in counts().items() if count > before[key]} == {}


def test_an_application_takes_as_many_queries_for_a_longer_file(car, client):
    client.force_login(car.officer)
    page = reverse("application", args=[car.pk])
    add_rows(car, 1)
    before = queries(client, page)
    add_rows(car, 2)
    assert queries(client, page) == before


def test_a_table_that_is_listed_ground_by_ground_shows_all_that_its_grounds_allow(world):
    several = [
        model
        for model in apps.get_app_config("approvals").get_models()
        if issubclass(model, Record) and any(len(model.ways_to_see(user)) > 1 for user in world.users.values())
    ]
    assert len(several) >= 2
    assert [model for model in several if model.visible_to.__func__ is not Record.visible_to.__func__] == []
