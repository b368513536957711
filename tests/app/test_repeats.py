"""Requests that are sent twice, rest on old data, or ask too much."""

import json
import re
from datetime import timedelta

from django.core.files.base import ContentFile
from django.urls import reverse
from django.utils import timezone

from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, high
from approvals.models import Application, Calculation, Document, KeptAnswer
from approvals.services import jobs
from approvals.services.issuing import decisions
from tests.app.conftest import api_of
from tests.browser.person import flat

JSON = {"content_type": "application/json"}


def test_an_idempotency_key_makes_one_record_and_gives_one_answer(world):
    maker, body = (
        world.users["carmaker"],
        {"manufacturer": str(world.organisations["carmaker"].pk), "regulation": "wltp"},
    )
    api = api_of(maker)

    def post(path, data, key="one", client=api):
        return client.post(f"/api/v1/{path}/", data, **JSON, headers={"Idempotency-Key": key})

    assert post("families", {**body, "regulation": "none"}).status_code == 400
    first, again = post("families", body), post("families", body)
    assert (again.status_code, again.json(), Application.objects.count()) == (201, first.json(), 1)
    assert post("families", {**body, "regulation": "gtr2"}).json()["code"] == "conflict"
    assert post("families", body, client=api_of(world.users["bikemaker"])).status_code == 404
    secret = post("tokens", {"name": "x"}, "two").json()["secret"]
    assert (
        post("tokens", {"name": "x"}, "two").json()["secret"],
        secret in str(list(KeptAnswer.objects.values())),
    ) == (secret, False)


def test_an_edit_that_rests_on_an_old_version_is_a_conflict(world, client):
    script = Script.draft(world, PETROL, {"H": high()})
    api, vehicle = api_of(script.maker), script.application.vehicles.get()
    url, page = f"/api/v1/vehicles/{vehicle.pk}/", reverse("vehicle-edit", args=[vehicle.pk])
    client.force_login(script.maker)

    def version(response):
        return re.search(r'name="_version" value="(\w+)"', response.text)[1]

    def patch(co2, tag):
        return api.patch(url, {"data": {"declared": {"co2_g_km": co2}}}, **JSON, headers={"If-Match": tag})

    read, shown = api.get(url)["ETag"], version(client.get(page))
    newer = patch(140, read)["ETag"]
    assert (patch(141, read).json()["code"], patch(141, newer).status_code) == ("conflict", 200)
    typed = flat({"data": high(139.25)})
    refused = client.post(page, {**typed, "_version": shown})
    assert (refused.status_code, "Somebody else" in refused.text, "139.25" in refused.text) == (409, True, True)
    assert client.post(page, {**typed, "_version": version(refused)}).status_code == 302


def test_the_limits_on_size_nesting_and_rate(world, settings):
    api = api_of(world.users["carmaker"])
    for body, status in (("[" * 21 + "]" * 21, 400), (json.dumps({"name": "x" * 2**24}), 413)):
        answer = api.post("/api/v1/tokens/", body, **JSON)
        assert (answer.status_code, set(answer.json())) == (status, {"code", "message", "problems"})
    settings.API_REQUESTS_PER_MINUTE = 4
    answers = [api.get("/api/v1/me/") for _ in range(3)]
    assert ([each.status_code for each in answers], "Retry-After" in answers[2]) == ([200, 200, 429], True)


def test_while_the_file_store_refuses_nothing_is_lost(bike, settings, tmp_path):
    (tmp_path / "no folder").touch()
    working, settings.MEDIA_ROOT = settings.MEDIA_ROOT, tmp_path / "no folder"
    upload = {"campaign": bike.campaign("T").pk, "file": ContentFile(b"x", name="a.csv")}
    assert (api_of(bike.tester).post("/api/v1/imports/", upload).status_code, Document.objects.count()) == (503, 0)
    document = decisions.application_refuse(bike.officer, bike.application, {"reason": "No."}).document
    assert Document.objects.get().pending
    settings.MEDIA_ROOT = working
    jobs.sweep(older_than_s=0)
    document.refresh_from_db()
    assert document.done


def test_health_tells_of_stuck_jobs_and_metrics_need_their_token(bike, client, settings):
    bike.log("T", 1.0)
    Calculation.objects.update(status="queued", created_at=timezone.now() - timedelta(hours=1))
    assert client.get("/healthz").json() == {"status": "degraded", "database": "ok", "broker": "none", "stuck_jobs": 1}
    assert client.get("/metrics").status_code == 404
    settings.METRICS_TOKEN = "token"
    assert client.get("/metrics", headers={"Authorization": "Bearer other"}).status_code == 401
    assert (
        'typeapproval_applications{status="testing"} 1'
        in client.get("/metrics", headers={"Authorization": "Bearer token"}).text
    )
    assert "POST /api/v1/tests/" in client.get("/api/v1/docs/").text
