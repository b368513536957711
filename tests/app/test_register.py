"""The register, what other authorities and the public see, and the archive."""

import csv
import hashlib
import io
import json
import re
import zipfile

import openpyxl
import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, high, motorcycle, roadster
from approvals.fields import merged
from approvals.services.granted import endings, register
from tests.app.conftest import api_of, blocked, entered, pdf_of
from tests.browser.person import pages_of

FORMULA = '=HYPERLINK("x")'


def test_each_filter_and_both_exports(world, client):
    car = entered(world, {"H": high()}, sheet=merged(PETROL, {"general": {"make": FORMULA, "type": "0012"}}))
    bike = entered(world, {"T": roadster()}, "M/7", motorcycle("RS", "Poyraz"), granted_on="2025-06-01")
    endings.approval_withdraw(bike.officer, bike.approval, {"reason": "So."})
    api = api_of(car.officer)
    client.force_login(car.officer)
    for query, expected in (
        ({"number": "E98*154R04/00/1A*0417*00"}, car),
        ({"q": "hyperlink 0417"}, car),
        ({"make": "Doğan"}, bike),
        ({"type": "0012"}, car),
        ({"family": PETROL["classification"]["identifier"]}, car),
        ({"regulation": "gtr2"}, bike),
        ({"status": "withdrawn"}, bike),
        ({"granted_from": "2025-06-01"}, bike),
        ({"granted_until": "2025-05-31"}, car),
    ):
        assert [each["id"] for each in api.get("/api/v1/approvals/", query).json()["results"]] == [
            str(expected.approval.pk)
        ]
        assert re.findall(r'"/approvals/([\w-]+)/"', client.get(reverse("approvals"), query).text) == [
            str(expected.approval.pk)
        ]
    assert "Granted from: Enter a valid date" in client.get(reverse("approvals"), {"granted_from": "1/2/26"}).text
    _, row = csv.reader(io.StringIO(client.get("/approvals/export.csv?regulation=wltp").content.decode("utf-8-sig")))
    assert row[3] == f"'{FORMULA}"
    sheet = openpyxl.load_workbook(io.BytesIO(api.get("/api/v1/approvals/export/?kind=xlsx").content)).active
    assert [(cell.value, cell.data_type) for cell in sheet[2][3:5]] == [(FORMULA, "s"), ("0012", "s")]
    assert b"0417" not in api_of(bike.maker).get("/api/v1/approvals/export/").content


def unzipped(response):
    with zipfile.ZipFile(io.BytesIO(b"".join(response.streaming_content))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.real_pdfs
@pytest.mark.slow
def test_another_authority_gets_the_communication_and_only_what_is_shared(world, bike):
    other, office = api_of(world.users["authority2"]), {"authority": world.organisations["authority2"].pk}
    report = bike.run("T", 1.0).report().application.reports.get().document
    assert "of an approval" in blocked(register.document_share, bike.officer, report, office)
    bike.grant()

    def seen():
        listed = sorted(each["kind"] for each in other.get("/api/v1/documents/").json()["results"])
        assert len(unzipped(other.get(f"/api/v1/approvals/{bike.approval.pk}/archive/"))) == len(listed) + 2
        return listed, other.get(f"/api/v1/documents/{report.pk}/download/").status_code

    assert seen() == (["communication"], 404)
    share = register.document_share(bike.officer, report, office)
    assert seen() == (["communication", "test_report"], 200)
    assert "shared a document" in other.get("/api/v1/notifications/").text
    assert other.get(f"/api/v1/applications/{bike.pk}/").status_code == 404
    register.share_remove(bike.officer, share)
    assert seen() == (["communication"], 404)

    files = unzipped(api_of(bike.maker).get(f"/api/v1/applications/{bike.pk}/archive/"))
    sums = dict(line.split("  ", 1)[::-1] for line in files.pop("SHA256SUMS").decode().splitlines())
    assert sums == {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    assert pdf_of(report) in files.values()
    assert len(files["index.csv"].splitlines()) == len(files) == bike.application.documents.count() + 2
    assert json.loads(files[f"{bike.application.reference}/record.json"])["tests"][0]["reference"] == "RS-T01"


@pytest.mark.real_pdfs
@pytest.mark.slow
def test_the_public_page_shows_six_things_and_checks_a_file(world, client):
    script = entered(world, {"H": high()}).extension("A secret reason.", {}, {"body": {"seats": 4}}).submit()
    document = script.grant().document
    pdf, url = pdf_of(document), reverse("check", args=[document.pk])
    assert document.content["check_url"].endswith(url)
    assert client.get(f"/api/v1{url}").json() == {
        "number": "E98*154R04/00/1A*0417*01",
        "authority": "Vehicle Approval Office of Examplia (fictional)",
        "make": "Šárka",
        "type": "NX",
        "status": "Valid.",
        "valid": True,
        "sha256": hashlib.sha256(pdf).hexdigest(),
    }
    assert not [
        word for word in ("secret", "142.5", "Automobily", script.application.reference) if word in client.get(url).text
    ]
    confidential = script.application.documents.get(kind="information_document")
    assert client.get(reverse("check", args=[confidential.pk])).status_code == 404
    for content, words, status in (
        (pdf, "byte for byte", 200),
        (pdf + b" ", "has been changed", 404),
        (pdf_of(confidential), "no communication", 404),
    ):
        assert words in client.post(url, {"file": ContentFile(content, name="a.pdf")}).text
        assert client.post("/api/v1/check/", {"file": ContentFile(content, name="a.pdf")}).status_code == status
    script.extension("More.", {}, {"body": {"seats": 2}}).submit().grant()
    endings.approval_withdraw(script.officer, script.approval, {"reason": "So."})
    assert "Withdrawn. A later extension has superseded this document." in client.get(url).text


def test_a_half_filled_draft_has_its_information_document(world):
    script = Script.draft(world, merged(PETROL, {"engine": None}), {"H": {}})
    text = " ".join(
        pages_of(api_of(script.maker).get(f"/api/v1/applications/{script.pk}/information-document/").content)
    )
    assert all(words in text for words in ("It is not signed", "Index to the information package", "Type of gearbox"))
