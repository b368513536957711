"""Forms, and users' text."""

import html
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from approvals import typed
from approvals.demo.script import Script
from approvals.demo.vehicles import motorcycle, roadster
from approvals.fields import merged
from approvals.models import AuditEvent
from approvals.services.organisations import accounts
from approvals.services.testing import calculations
from tests.app.conftest import refused
from tests.browser.person import flat, pages_of


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,5", 1.5),
        (" 1 552 ", 1552),
        ("4,2e11", 4.2e11),
        ("−0,84", -0.84),
        (",5", 0.5),
        ("1.234,5", None),
        ("nan", None),
        ("1_0", None),
    ],
)
def test_typed_numbers(text, value):
    assert typed.number(text) == (text if value is None else value)


@pytest.mark.parametrize(
    ("text", "message"), [("NaN", "Must be a number"), ("-1", "at least 0"), ("", "required"), ("1e999", "finite")]
)
def test_a_bad_cell_gets_its_message_and_nothing_typed_is_lost(car, client, text, message):
    client.force_login(car.tester)
    form = {name: str(value).replace(".", ",") for name, value in flat(car.entry("H", 0.98)).items()}
    url, cell = reverse("campaign-log-test", args=[car.campaign("H").pk]), "readings.phases.high.nox_mg_km"
    response = client.post(url, {**form, cell: text})
    assert response.status_code == 400
    assert re.search(f'id="id_{cell}_error">[^<]*{message}', response.text)
    kept = {name: html.unescape(value) for value, name in re.findall(r'value="([^"]*)" id="id_([^"]+)"', response.text)}
    assert {name: kept[name] for name in form} == {**form, cell: text}
    assert [client.post(url, form).status_code for _ in range(2)] == [302, 302]
    assert car.application.tests.count() == 1


def test_an_empty_phase_and_a_nul_get_their_messages_at_the_fields(car, client):
    client.force_login(car.tester)
    form, url = flat(car.entry("H", 0.98)), reverse("campaign-log-test", args=[car.campaign("H").pk])
    emptied = {name: "" for name in form if name.startswith("readings.phases.high.")}
    for change, field in ((emptied, "readings.phases.high.distance_km"), ({"remarks": "</textarea><b>\0"}, "remarks")):
        response = client.post(url, {**form, **change})
        assert response.status_code == 400
        assert f'id="id_{field}_error"' in response.text
        assert f'value="{form["readings.phases.low.co2_g_km"]}"' in response.text
    assert "&lt;/textarea&gt;&lt;b&gt;" in response.text
    assert not car.application.tests.exists()


def test_every_number_of_a_campaign_opens_its_derivation(car, bike, client):
    client.force_login(car.tester)
    for campaign in (car.run("H", 1.0, bags=True).campaign("H"), bike.run("T", 1.06, 1.0).campaign("T")):
        page = client.get(reverse("campaign", args=[campaign.pk])).text
        calculated = re.sub(r"<details>.*?</details>", "", page, flags=re.S)
        assert not re.findall(r'<td class="number">-?\d', calculated)
        links = re.findall(r'class="figure" href="([^"]+)"', page)
        assert len(links) > 50
        assert all(re.search("<h3>(Clause|Source)</h3>", client.get(link).text) for link in links[::7])


def test_users_text_stays_text(world, client):
    make = '<img src="x"> {{ 7 }} "q" %s'
    script = (
        Script.draft(world, merged(motorcycle("T", "T"), {"general": {"make": make}}), {"T": roadster()})
        .items()
        .submit()
    )
    document = script.run("T", 1.0).report().grant().document
    client.force_login(script.maker)
    for url in (reverse("application", args=[script.pk]), reverse("applications"), reverse("approvals")):
        assert "<img" not in client.get(url).text
        assert make in html.unescape(client.get(url).text)
    response = client.get(reverse("document", args=[document.pk]))
    assert re.fullmatch(r'attachment; filename="[\w -]+\.pdf"', response["Content-Disposition"])
    assert make in pages_of(response.getvalue())[0]
    assert client.get(reverse("applications"), {"q": "\0'%"}).status_code == 200
    for text in ("a\0b", "a\u202eb", "a\nb"):
        assert list(refused(Script.draft, world, {"general": {"make": text}}, {"T": {}})) == ["data.general.make"]


@pytest.mark.real_pdfs
@pytest.mark.slow
def test_a_letter_that_no_font_has_fails_the_document_instead_of_printing_a_box(world):
    script = (
        Script.draft(world, motorcycle("\U0010fffd", "T"), {"T": roadster()}).items().submit().run("T", 1.0).report()
    )
    assert "U+10FFFD" in script.application.documents.get(kind="test_report").error
    calculations.application_recalculate(script.tester, script.application)
    assert script.application.events.filter(action="document.failed").count() == 2


@pytest.fixture
def api(car, client):
    client.defaults["HTTP_AUTHORIZATION"] = f"Token {accounts.token_create(car.maker, car.maker, {'name': 'x'}).secret}"
    return client


@pytest.mark.parametrize(
    "body", ["[]", "null", "1", "{", '{"manufacturer": []}', '{"manufacturer": NaN}', "[" * 100_000]
)
def test_odd_bodies_get_the_one_error_shape(car, api, body):
    for url in ("/api/v1/families/", f"/api/v1/applications/{car.pk}/withdraw/"):
        response = api.post(url, body, content_type="application/json")
        assert (response.status_code, set(response.json())) == (400, {"code", "message", "problems"})


def test_a_report_is_uploaded_through_the_api_and_comes_back_as_a_download(car, api):
    form = {
        "application": car.pk,
        "item": "obd",
        "data.basis": "result",
        "data.statement": "Passed.",
        "data.report_number": "7",
    }
    report = SimpleUploadedFile('../a"b.html', b"<script>", "text/html")
    response = api.get(
        f"/api/v1/documents/{api.post('/api/v1/evidence/', {**form, 'report': report}).json()['report']}/download/"
    )
    assert (response["Content-Type"], response.getvalue()) == ("application/octet-stream", b"<script>")
    assert response["Content-Disposition"] == 'attachment; filename="a-b.html"'


def test_lists_are_paged(car, api):
    seen, url = [], f"/api/v1/events/?page_size=3&application={car.pk}"
    while url:
        page = api.get(url).json()
        seen, url = seen + [event["id"] for event in page["results"]], page["next"]
    assert seen == [str(event.pk) for event in car.application.events.all()]


def test_a_list_of_several_sources_is_paged_both_ways(car, api):
    pages = [api.get("/api/v1/events/?page_size=4").json()]
    while pages[-1]["next"]:
        pages.append(api.get(pages[-1]["next"]).json())
    visible = list(AuditEvent.visible_to(car.maker))
    assert {bool(event.application_id) for event in visible} == {True, False}
    assert [event["id"] for page in pages for event in page["results"]] == [str(event.pk) for event in visible]
    assert api.get(pages[2]["previous"]).json()["results"] == pages[1]["results"]


@pytest.mark.slow
def test_the_schema_is_valid(tmp_path, client, db):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")
    assert "/api/v1/applications/{id}/grant/" in client.get("/api/v1/schema/", {"format": "json"}).json()["paths"]
