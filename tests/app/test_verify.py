"""Documents that prove themselves, and each way in which one can fail to."""

import io
import json
import re
import subprocess
import sys
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.files.base import ContentFile
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.writer import PageObject
from pypdf import PdfReader

from approvals.demo.script import Script
from approvals.demo.vehicles import DIESEL, high, low
from approvals.documents import rendering, signature, signing
from approvals.documents.content import Content
from approvals.documents.verifying import mismatches, proof_in, verify
from approvals.fields import merged
from approvals.models import AuditEvent
from approvals.services.granted import endings
from approvals.services.issuing import decisions
from approvals.services.organisations import keys
from calc.registry import PROCEDURES
from tests.app.conftest import api_of, blocked, entered, pdf_of, refused, text_of, trusted

pytestmark = pytest.mark.real_pdfs("test_report")
_ISSUED = {}


@pytest.fixture
def issued(world):
    """A diesel with Ki, two driving modes and a re-declaration. It is made once: the tests need only its bytes."""
    if not _ISSUED:
        sheet = merged(DIESEL, {"transmission": {"both_modes": True}})
        script = Script.draft(world, sheet, {"H": high(136.0), "L": low(122.0)}).items().submit()
        script.run("H", 0.99, mode="best", bags=True).run("H", 1.0, mode="worst", charge_ah=-1.5)
        script.accept(script.ask_to_redeclare("H")).run("L", 0.97, mode="worst").run("L", 0.96, mode="best")
        documents = {
            "report": script.report().application.reports.get().document,
            "communication": script.grant().document,
        }
        for name, document in documents.items():
            pair = keys.unlocked(document.signing_key)
            _ISSUED[name] = SimpleNamespace(pdf=pdf_of(document), content=document.content, pair=pair)
        _ISSUED.update(trust=trusted(), heads=set(AuditEvent.objects.values_list("hash", flat=True)))
    return SimpleNamespace(**_ISSUED)


def forged(document, change):
    """Correctly signed by the issuer's own key, after `change` has had its way with the content."""
    content = json.loads(json.dumps(document.content))
    change(content)
    return signing.sign(rendering.render(Content.model_validate(content)), document.pair)


def calculation(content, subject):
    return next(each for each in content["proof"]["calculations"] if each["subject"] == subject)


def faults(pdf, issued):
    return " ".join(verify(pdf, issued.trust).faults)


@pytest.mark.slow
def test_the_command_needs_neither_django_nor_a_database(issued, tmp_path):
    (tmp_path / "c.pdf").write_bytes(issued.communication.pdf)
    (tmp_path / "r.pdf").write_bytes(issued.report.pdf)
    (tmp_path / "bad.pdf").write_bytes(issued.communication.pdf + b"\n")
    (tmp_path / "t.pem").write_bytes(b"".join(each.public_bytes(serialization.Encoding.PEM) for each in issued.trust))
    program = "import sys; sys.modules['django'] = None; from typeapproval.cli import main; sys.exit(main())"

    def run(*arguments):
        done = subprocess.run(
            [sys.executable, "-c", program, "verify", *arguments], cwd=tmp_path, capture_output=True, text=True
        )
        return done.returncode, done.stdout + done.stderr

    status, said = run("c.pdf", "r.pdf", "--trust", "t.pem")
    assert status == 0
    for words in (
        "E98*154R04/00/1A*0001*00: granted",
        "Vehicle L: CO₂, Combined: 122.00 g/km",
        "trial key",
        "belong together",
    ):
        assert words in said
    assert run("bad.pdf", "--trust", "t.pem")[0] == 1
    assert run("none.pdf", "--trust", "t.pem") == (2, "none.pdf: No such file or directory\n")
    assert run("c.pdf", "--trust", "c.pdf")[0] == 2


def test_a_communication_holds_no_raw_reading_and_the_report_holds_all(issued):
    travelling, confidential = (proof_in(each.pdf) for each in (issued.communication, issued.report))
    for word in ("bag", '"distance_km', "reess", "test_mass_kg", "conditions"):
        assert (word in travelling.model_dump_json(), word in confidential.model_dump_json()) == (False, True)
    assert {travelling.audit_head, confidential.audit_head} <= issued.heads
    reader = PdfReader(io.BytesIO(issued.communication.pdf))
    assert reader.xmp_metadata.pdfaid_part == "3"
    assert {each.get_object()["/AFRelationship"] for each in reader.root_object["/AF"]} == {"/Data"}


def test_any_changed_byte_fails(issued):
    pdf = issued.communication.pdf
    _, start, end, _ = map(int, re.search(rb"/ByteRange \[([\d ]+)\]", pdf)[1].split())
    used = start + len(pdf[start + 1 : end - 1].rstrip(b"0"))
    # The slot of the signature is the one place that the signature does not cover.
    for place in (0, 5, *range(9, len(pdf), len(pdf) // 15), len(pdf) - 1, start, *range(start + 2, used, 14), end - 2):
        changed = pdf[:place] + (b"2" if pdf[place : place + 1] == b"1" else b"1") + pdf[place + 1 :]
        with pytest.raises(signature.Broken):
            signature.signer_of(changed, issued.trust)
    middle = len(pdf) // 3
    assert "changed after it was signed" in faults(pdf[:middle] + bytes([pdf[middle] ^ 1]) + pdf[middle + 1 :], issued)


def test_an_appended_page_or_update_fails(issued):
    pdf = issued.communication.pdf
    for add_page in (True, False):
        writer, output = IncrementalPdfFileWriter(io.BytesIO(pdf)), io.BytesIO()
        writer.insert_page(PageObject([], (0, 0, 100, 100))) if add_page else writer.update_root()
        writer.write(output)
        assert "appended" in faults(output.getvalue(), issued)
    assert "appended" in faults(pdf + b"\n", issued)


def test_an_unknown_signer_and_no_signature_fail(issued):
    unsigned = rendering.render(Content.model_validate(issued.communication.content))
    assert faults(unsigned, issued) == "The file has no signature."
    namesake = signing.trial_key("Vehicle Approval Office of Examplia (fictional)")
    assert "signer is unknown" in faults(signing.sign(unsigned, namesake), issued)
    assert "no PDF" in faults(b"", issued)


def _another_result(content):
    calculation(content, "L")["result"]["co2_g_km"]["combined"] = 121.0


def _another_input(content):
    calculation(content, "L")["input"]["tests"][0]["measured"]["nox_mg_km"] = 500


def _another_family(content):
    calculation(content, "family")["input"]["vehicle_l"]["co2_g_km"] = 123


def _other_rules(content):
    content["proof"]["rule_set"]["settings"]["compression"]["class1"]["nox_mg_km"] = 70


def _another_print(content):
    content["blocks"] = json.loads(json.dumps(content["blocks"]).replace("122.00", "112.00"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            _another_result,
            "do not follow from the inputs. Vehicle L: CO₂ / Combined is 121.0 in the document, and 122.0",
        ),
        (_another_input, "Outcome is “complete” in the document, and “rejected” when recomputed"),
        (
            lambda content: calculation(content, "H")["input"]["tests"][0].update(fuel_density_kg_l=7),
            "Vehicle H: its inputs give no result: Test 1 / Fuel density: ",
        ),
        (_another_family, "does not start from the results of vehicle L"),
        (_other_rules, "does not use the rule set's limits"),
        (_another_print, "122.00 g/km, but the pages do not print that"),
        (lambda content: content["proof"].update(calculations=[]), "calculation of the family is missing"),
        (lambda content: content.pop("proof"), "embeds no inputs"),
    ],
)
def test_a_correct_signature_does_not_save_wrong_results(issued, change, words):
    assert words in faults(forged(issued.communication, change), issued)


def test_a_later_revision_excuses_no_wrong_result_and_an_unknown_one_is_named(issued, monkeypatch):
    wrong_then = forged(issued.communication, _another_result)
    monkeypatch.setitem(PROCEDURES, "wltp/form", replace(PROCEDURES["wltp/form"], revision=99))
    assert faults(issued.communication.pdf, issued) == ""
    assert re.search(r"do not follow.*121\.0 in the document, and 122\.0 when", faults(wrong_then, issued))
    monkeypatch.setitem(PROCEDURES, "wltp/form", replace(PROCEDURES["wltp/form"], revision=1))
    assert re.search(r"Upgrade it.*121\.0 in the document", faults(wrong_then, issued))


@pytest.mark.slow
def test_a_communication_and_a_report_must_belong_together_and_agree(issued):
    def heavier_fuel(content):
        calculation(content, "H")["input"]["tests"][0]["fuel_density_kg_l"] += 1e-7

    communication, report = (verify(each.pdf, issued.trust) for each in (issued.communication, issued.report))
    assert (report.faults, mismatches(communication, report)) == ([], [])
    assert "do not belong together" in mismatches(communication, replace(report, sha256="0" * 64))[0]
    alone = verify(forged(issued.communication, heavier_fuel), issued.trust)
    assert alone.faults == []
    assert mismatches(alone, report)[0].startswith("Vehicle H: they disagree: Test 1 / Fuel density is")


def certificate(name, key, issuer=None, issuer_key=None, days=(-1, 30), ca=False):
    subject, now = x509.Name.from_rfc4514_string(f"CN={name}"), datetime.now(UTC)
    return (
        x509.CertificateBuilder(
            issuer.subject if issuer else subject, subject, key.public_key(), x509.random_serial_number()
        )
        .not_valid_before(now + timedelta(days=days[0]))
        .not_valid_after(now + timedelta(days=days[1]))
        .add_extension(x509.BasicConstraints(ca, None), critical=True)
        .sign(issuer_key or key, hashes.SHA256())
    )


def upload(key, own, chain=None, password="secret"):
    content = pkcs12.serialize_key_and_certificates(
        b"x", key, own, chain, serialization.BestAvailableEncryption(b"secret")
    )
    return {"file": ContentFile(content, name="key.p12"), "password": password}


def test_an_uploaded_key_signs_and_older_documents_still_verify(world, bike, client, monkeypatch):
    office, officer = world.organisations["authority"], world.users["authority"]
    before = decisions.application_refuse(officer, bike.application, {"reason": "No."}).document
    root_key, key = ec.generate_private_key(ec.SECP256R1()), rsa.generate_private_key(65537, 2048)
    root = certificate("Root", root_key, ca=True)
    own = certificate("Office", key, root, root_key)
    for data, words in (
        (upload(key, own, password="wrong"), "password is wrong"),
        ({"file": ContentFile(b"nonsense", name="x")}, "no PKCS#12"),
        (upload(None, own), "private key and its certificate"),
        (upload(key, certificate("Old", key, days=(-9, -1))), "not today"),
    ):
        assert words in refused(keys.signing_key_create, officer, office, data)["file"]
    answer = api_of(officer).post("/api/v1/signing-keys/", {"organisation": office.pk, **upload(key, own, [root])})
    assert (answer.status_code, answer.json()["trial"], "PRIVATE" in answer.text) == (201, False, False)
    assert "PRIVATE" not in str(list(office.signing_keys.values()) + list(AuditEvent.objects.values()))

    script = entered(world, {"H": high()})
    after = endings.approval_withdraw(officer, script.approval, {"reason": "No."}).document
    assert ("trial key" in text_of(before), "trial key" in text_of(after)) == (True, False)
    published = x509.load_pem_x509_certificates(client.get(f"/certificates/{office.pk}/").content)
    assert root not in published
    for document, trust in ((before, published), (after, published), (after, [root])):
        assert verify(pdf_of(document), trust).faults == []
    another = entered(world, {"H": high()}, "E98*154R04/00/1A*0418")
    monkeypatch.setattr(keys, "timezone", SimpleNamespace(now=lambda: datetime.now(UTC) + timedelta(days=31)))
    assert "has expired" in blocked(endings.approval_withdraw, officer, another.approval, {"reason": "No."})
