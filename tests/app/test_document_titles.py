"""What a document calls itself, and which parts it has."""

from approvals.demo import cases_r83
from approvals.demo.vehicles import motorcycle, roadster
from approvals.models import Document
from approvals.services.granted import endings
from tests.app.conftest import entered, text_of


def test_the_withdrawal_of_a_motorcycle_is_no_certificate(world):
    script = entered(world, {"T": roadster()}, "GTR2-2024-0050", motorcycle("RS", "Poyraz"))
    endings.approval_withdraw(script.officer, script.approval, {"reason": "It does not conform."})
    document = Document.objects.get(kind="communication")
    assert document.title == "Communication of withdrawal GTR2-2024-0050/00"
    assert "type approval certificate" not in text_of(document).lower()


def test_an_extension_record_is_marked_confidential(bike):
    bike.run("T", 1).report().grant()
    heavier = roadster()
    heavier["vehicle"] = {**heavier["vehicle"], "unladen_mass_kg": 207}
    bike.extension("With a fairing.", {"T": heavier}).submit().run("T", 1).report().grant()
    assert "Extension record · Confidential" in text_of(Document.objects.get(kind="extension_record"))


def test_an_information_document_under_r101_has_no_page_for_other_items(world):
    cases_r83.r101_electric(world)
    text = text_of(Document.objects.get(kind="information_document"))
    assert ("3. Test vehicle" in text, "Other tests and declarations" in text) == (True, False)
