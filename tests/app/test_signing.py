"""What signing does to a PDF, and which certificates it carries."""

import io

import pytest
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import ec
from pypdf import PdfReader, PdfWriter

from approvals.documents import signature, signing
from tests.app.test_verify import certificate, upload


@pytest.fixture
def pdf():
    writer, file = PdfWriter(), io.BytesIO()
    writer.pdf_header = "%PDF-1.7"
    writer.add_blank_page(100, 100)
    writer.write(file)
    return file.getvalue()


def test_an_elliptic_key_leaves_the_file_at_the_version_of_pdf_a_3(pdf):
    catalog = PdfReader(io.BytesIO(signing.sign(pdf, signing.trial_key("Office")))).root_object
    assert (catalog.get("/Version"), list(catalog["/Extensions"])) == (None, ["/ESIC"])


def test_a_key_file_with_certificates_of_others_gives_signatures_that_verify(pdf):
    keys = {name: ec.generate_private_key(ec.SECP256R1()) for name in ("root", "middle", "own", "other", "stray")}
    root, other = (certificate(name, keys[name], ca=True) for name in ("root", "other"))
    middle = certificate("middle", keys["middle"], root, keys["root"], ca=True)
    own = certificate("own", keys["own"], middle, keys["middle"])
    stray = certificate("stray", keys["stray"], other, keys["other"], ca=True)
    pair = signing.from_pkcs12(upload(keys["own"], own, [root, stray, own, middle])["file"].read(), "secret")
    assert x509.load_pem_x509_certificates(pair.certificates) == [own, middle, root]
    signed = signing.sign(pdf, pair)
    assert signature.signer_of(signed, [own]) == signature.signer_of(signed, [root]) == own
