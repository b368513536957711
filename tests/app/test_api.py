"""The API as a program meets it."""

import base64
import hashlib
import json
import re

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from approvals import models
from approvals.demo import readings
from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, high, motorcycle, roadster
from approvals.services.organisations import accounts
from tests.browser.person import pages_of
from tests.conftest import PASSWORD

ERROR = {"code", "message", "problems"}
ODD = [None, True, -1, 10**400, 1e308, "", "x" * 5000, "\0", "\ud800", [], [[]], [None], {}, {"\ud800": 1}, {"\0": {}}]


class Api:
    def __init__(self, token):
        self.client = Client(headers={"Authorization": f"Token {token}"}, raise_request_exception=False)

    @classmethod
    def of(cls, user):
        return cls(accounts.token_create(user, user, {"name": "x"}).secret)

    def send(self, method, path, body):
        return self.client.generic(method, f"/api/v1/{path}", json.dumps(body), "application/json")

    def get(self, path, **query):
        return self.client.get(f"/api/v1/{path}", query)

    def post(self, path, **body):
        return self._accepted(self.send("POST", path, body))

    def patch(self, path, **body):
        return self._accepted(self.send("PATCH", path, body))

    def _accepted(self, response):
        assert response.status_code in (200, 201), response.text
        return response.json()


def join(admin, organisation, username):
    """The invitation's link and the first token are pages; all else is the API."""
    link = admin.post("invitations/", organisation=organisation, email=f"{username}@example.org", role="decide")
    browser = Client()
    browser.post(link["secret"], {"name": username, "username": username, "password": PASSWORD})
    assert Client().get(link["secret"]).status_code == 404
    return Api(re.search('id="secret"[^>]*>([^<]+)', browser.post(reverse("token-create"), {"name": "x"}).text)[1])


@pytest.mark.slow
def test_a_motorcycle_from_the_invitations_to_its_extension(transactional_db):
    first = {"name": "A", "username": "admin", "password": PASSWORD, "email": "a@example.org"}
    admin, today = Api.of(accounts.administrator_create_first(first)), timezone.localdate().isoformat()
    works, laboratory, office = (
        admin.post("organisations/", kind=kind, name=kind, address="1 Road", country="Türkiye", place="İzmir")["id"]
        for kind in ("manufacturer", "technical_service", "authority")
    )
    maker, officer = join(admin, works, "maker"), join(admin, office, "officer")
    tester, verifier = join(admin, laboratory, "tester"), join(admin, laboratory, "verifier")
    preset = officer.get("regulations/").json()["gtr2"]["presets"][0]
    rule_set = officer.post("rule-sets/", authority=office, preset=preset)["id"]
    period = {"valid_from": today, "valid_until": today}
    officer.post("designations/", authority=office, technical_service=laboratory, regulation="gtr2", **period)

    def approve(application, reference, co2):
        path = f"applications/{application}/"
        (campaign,) = maker.post(f"{path}submit/")["campaigns"]
        early = officer.send("POST", f"{path}grant/", {})
        assert (early.status_code, early.json()["code"]) == (409, "blocked")
        assert "waiting for the first test" in early.json()["problems"][0]["message"]
        values = readings.wmtc(reference, co2, 3)
        test = tester.post("tests/", campaign=campaign, reference=reference, tested_on=today, readings=values)["id"]
        verifier.post(f"tests/{test}/verify/")
        officer.post(f"requests/{tester.post(f'tests/{test}/ask-waiver/', reason='On paper.')['id']}/accept/")
        tester.post(f"{path}report/", number=f"TR-{reference}")
        assert [move["application"] for move in officer.get("work/").json()] == [application]
        return officer.post(f"{path}grant/")

    def downloads():
        return {
            each["sha256"]: maker.get(f"documents/{each['id']}/download/").getvalue()
            for each in maker.get("documents/").json()["results"]
        }

    family = maker.post("families/", manufacturer=works, regulation="gtr2", data=motorcycle("RS", "Poyraz"))
    application = family["application"]
    maker.patch(f"vehicles/{family['vehicles'][0]}/", data=roadster())
    maker.patch(f"applications/{application}/", rule_set=rule_set, technical_service=laboratory)
    for item in maker.get("regulations/").json()["gtr2"]["items"]:
        maker.post("evidence/", application=application, item=item, data={"basis": "declaration", "statement": "So."})
    grant = approve(application, "T1", 104)
    before = downloads()

    extension = maker.post(f"approvals/{grant['approval']}/extend/", reason="A longer top gear.")["id"]
    (vehicle,) = maker.get("vehicles/", application=extension).json()["results"]
    maker.patch(f"vehicles/{vehicle['id']}/", data={"vehicle": {"top_gear_rpm_per_kmh": 45.1}})
    extended = approve(extension, "T2", 105)
    after = downloads()

    assert (grant["extension"], extended["extension"], extended["approval"]) == (0, 1, grant["approval"])
    assert (len(before), len(after)) == (3, 7)
    assert before.items() <= after.items()
    assert all(hashlib.sha256(pdf).hexdigest() == name for name, pdf in after.items())
    (record,) = maker.get("documents/", kind="extension_record").json()["results"]
    text = " ".join(pages_of(after[record["sha256"]]))
    assert "A longer top gear." in text
    assert re.search(r"46\.2.{0,30}45\.1", text)


def test_a_patch_keeps_what_it_leaves_out_and_null_removes(world):
    script = Script.draft(world, PETROL, {"H": high()})
    maker = Api.of(script.maker)
    path = f"vehicles/{script.application.vehicles.get().pk}/"
    data = maker.patch(path, data={"road_load": {"f0": 130, "f1": None}})["data"]
    assert data == {**high(), "road_load": {"f0": 130, "f2": 0.03215}}
    refusal = maker.send("PATCH", path, {"data": {"road_load": {"f0": 1}, "vehicle": {"test_mass_kg": -1}}})
    assert [each["field"] for each in refusal.json()["problems"]] == ["data.vehicle.test_mass_kg"]
    assert maker.get(path).json()["data"] == data


@pytest.mark.parametrize("body", [None, [], "x", 0])
def test_a_body_that_is_no_object_changes_nothing(world, body):
    script = Script.draft(world, PETROL, {"H": high()})
    maker, path = Api.of(script.maker), f"applications/{script.pk}/"
    before = maker.get(path).json()
    assert maker.send("PATCH", path, body).status_code == 400
    assert maker.send("POST", f"{path}submit/", body).status_code == 400
    assert maker.get(path).json() == before


def spoiled(body):
    """The body with one value replaced by an odd one, for each value and each group. Of siblings, three suffice."""
    yield from ODD
    if isinstance(body, dict):
        for name in [name for i, name in enumerate(body) if i < 3 or isinstance(body[name], dict)][:5]:
            yield from ({**body, name: value} for value in spoiled(body[name]))


@pytest.mark.slow
def test_odd_values_never_give_a_server_error(world, car):
    draft = Script.draft(world, PETROL, {"H": high()}).application
    maker, tester, officer = map(Api.of, (car.maker, car.tester, car.officer))
    campaign, rule_set = str(car.run("H", 1.0).campaign("H").pk), car.application.rule_set
    entry = car.entry("H", 1.0)
    entry["readings"]["phases"] = {"low": entry["readings"]["phases"]["low"]}
    evidence = {"application": str(draft.pk), "item": "obd", "data": {"basis": "declaration", "statement": "So."}}
    faults = []
    for api, method, path, body in (
        (maker, "POST", "families/", {"manufacturer": str(draft.manufacturer_id), "regulation": "wltp", "data": {}}),
        (maker, "PATCH", f"vehicles/{draft.vehicles.get().pk}/", {"data": high()}),
        (maker, "PATCH", f"applications/{draft.pk}/", {"rule_set": None, "technical_service": None}),
        (maker, "POST", "evidence/", {"report": None, **evidence}),
        (maker, "POST", f"campaigns/{campaign}/redeclare/", {"declared": {"co2_g_km": 1}, "reason": "So."}),
        (tester, "POST", "tests/", {"campaign": campaign, **entry, "conditions": {}}),
        (officer, "PATCH", f"rule-sets/{rule_set.pk}/", {"settings": {"dco2": [], "limits": {}}}),
    ):
        for odd in spoiled(body):
            response = api.send(method, path, odd)
            if response.status_code >= 500 or (response.status_code >= 400 and set(response.json()) != ERROR):
                faults.append((path, response.exc_info and repr(response.exc_info[1])[:80]))
    assert sorted(set(faults)) == []


@pytest.mark.parametrize(
    ("path", "query", "status"),
    [
        ("events/", {"cursor": base64.b64encode(b"p=no-date").decode()}, 404),
        ("events/", {"application": "no-id"}, 400),
        ("events/", {"action": "\0"}, 400),
        ("events/no-id/", {}, 404),
        ("no-such-thing/", {}, 404),
    ],
)
def test_an_odd_address_gets_the_one_error_shape(world, path, query, status):
    response = Api.of(world.users["carmaker"]).get(path, **query)
    assert (response.status_code, set(response.json())) == (status, ERROR)


def test_an_expired_token_is_refused(world):
    maker = Api.of(world.users["carmaker"])
    models.ApiToken.objects.update(expires_at=timezone.now())
    response = maker.get("me/")
    assert (response.status_code, set(response.json())) == (401, ERROR)
