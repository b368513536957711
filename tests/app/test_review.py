"""What an officer is shown before deciding: the points that deserve a look, and the draft."""

import io
import re

import pytest
from django.urls import reverse
from pypdf import PdfReader

from approvals import models
from approvals.demo.vehicles import high
from approvals.margins import gauge_of
from approvals.services.applying import applications, requests
from calc.verdict import Cited, Criterion
from tests.app.conftest import api_of, entered
from tests.browser.crawl import text_of
from tests.browser.person import pages_of


@pytest.mark.parametrize(
    ("quantity", "value", "comparison", "threshold", "share", "tone"),
    [
        ("nox_mg_km", 30, "≤", 60, "50.0", "good"),
        ("nox_mg_km", 57.3, "≤", 60, "95.5", "warn"),
        ("nox_mg_km", 60.001, "≤", 60, "100.002", "bad"),
        ("nox_mg_km", 60, "≤", 60, "100.0", "warn"),
        ("co2_g_km", 99, "≤", 100, "99.0", "good"),
        ("co2_g_km", 99.99, "≤", 100, "99.99", "warn"),
        ("per_km", 401, "≥", 400, "100.2", "warn"),
        ("lambda_max", 1.02, "≤", 1.03, "99.0", "good"),
    ],
)
def test_a_margin_is_drawn_as_its_share_of_the_threshold(quantity, value, comparison, threshold, share, tone):
    numbers = {"value": value, "threshold": threshold, "margin": 0}
    cited = {name: Cited(value=x, step="") for name, x in numbers.items()}
    criterion = Criterion(quantity=quantity, label="", comparison=comparison, rule="", met=tone != "bad", **cited)
    assert (gauge_of(criterion).share_pct, gauge_of(criterion).tone) == (share, tone)
    assert gauge_of(criterion.model_copy(update={"quantity": "lowest_temperature_c"})) is None


def test_the_officer_sees_what_deserves_a_look_and_what_changed_since(car, client):
    api, page = api_of(car.officer), reverse("application", args=[car.pk])
    assert api.get(f"/api/v1/applications/{car.pk}/").json()["attention"] == []
    car.accept(requests.test_void(car.tester, car.log("H", 0.98), {"reason": "The bag leaked."}))
    car.log("H", 0.98, conditions={"oil_c": 26.4})
    car.log("H", 0.995, conditions={"soak_min_c": None})
    applications.application_return(car.officer, car.application, {"to": "manufacturer", "questions": "Why?"})
    client.force_login(car.officer)
    assert "Since the authority" not in client.get(page).text
    applications.application_answer(car.maker, car.application, {"answer": "Because."})
    car.accept(car.ask_to_redeclare("H"))

    points = api.get(f"/api/v1/applications/{car.pk}/").json()["attention"]
    assert [each["topic"] for each in points] == ["Voided", "Invalid", "Not recorded", "Thin margin", "Re-declared"]
    assert points[0]["text"] == "The bag leaked."
    assert "from 142.50 g/km to 143." in points[-1]["text"]
    since = text_of(client.get(page).text).partition("last review")[2].partition("Parties")[0]
    assert re.findall("Request accepted|Questions answered|Test logged", since) == [
        "Request accepted",
        "Questions answered",
    ]


def rows():
    tables = (models.Approval, models.Communication, models.Document, models.AuditEvent, models.NumberSeries)
    return [list(table.objects.values()) for table in (*tables, models.Application, models.Notification)]


@pytest.mark.slow
def test_the_draft_of_a_grant_is_what_is_issued_and_leaves_no_trace(car, client):
    url = f"/api/v1/applications/{car.pk}/draft-grant/"
    api = api_of(car.officer)
    assert api.post(url).status_code == 409
    car.run("H", 0.98).report()
    client.force_login(car.officer)
    before, grant = rows(), reverse("application-grant", args=[car.pk])
    assert "E98*154R04/00/1A*0001*00" in client.get(grant).text
    pdf = client.post(grant, {"_draft": "1", "remarks": "Seen at the works."}).content
    assert api.post(url)["Content-Type"] == "application/pdf"
    assert rows() == before

    pages = pages_of(pdf)
    assert all("DRAFT" in page and "Draft, not signed" in page for page in pages)
    assert "Seen at the works." in " ".join(pages)
    assert not PdfReader(io.BytesIO(pdf)).attachments
    assert b"/ByteRange" not in pdf
    assert car.grant().number == "E98*154R04/00/1A*0001*00"
    assert api.post(url).json()["problems"]


def test_the_draft_of_a_withdrawal_needs_its_reason(world, client):
    script = entered(world, {"H": high()})
    client.force_login(script.officer)
    url = reverse("approval-withdraw", args=[script.approval.pk])
    assert client.post(url, {"_draft": "1"}).status_code == 400
    assert "A defeat device." in " ".join(
        pages_of(client.post(url, {"_draft": "1", "reason": "A defeat device."}).content)
    )
    assert script.approval.status == "valid"
