"""Checks that a PDF is, to its last byte, what a trusted issuer signed. Nothing is fetched."""

import io
import logging
import re
import warnings
from collections.abc import Sequence

from asn1crypto import cms
from asn1crypto import x509 as asn1
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding

from approvals.documents import signing

warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")
# A failure is reported once, in our own words.
for _name in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_name).setLevel(logging.CRITICAL)


class Broken(Exception):
    """Why the signature does not hold."""


def signer_of(pdf: bytes, trusted: Sequence[x509.Certificate]) -> x509.Certificate:
    """The certificate is judged as at the time of signing, so a document outlives it."""
    if b"%PDF-" not in pdf[:1024]:
        raise Broken("The file is no PDF, or its first bytes were changed.")
    try:
        return _signer(pdf, trusted)
    except Broken:
        raise
    except Exception as fault:  # A damaged file can make the parsers fail in any way.
        raise Broken(f"The file is damaged, or was changed after it was signed ({type(fault).__name__}).") from None


def _signer(pdf: bytes, trusted: Sequence[x509.Certificate]) -> x509.Certificate:
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign.validation import validate_pdf_signature
    from pyhanko.sign.validation.settings import KeyUsageConstraints
    from pyhanko_certvalidator import ValidationContext

    # Before anything is parsed: an update could also hide the signature.
    ranges = re.findall(rb"/ByteRange\s*\[\s*0\s+\d+\s+(\d+)\s+(\d+)\s*\]", pdf)
    if ranges and sum(map(int, ranges[0])) < len(pdf):
        raise Broken("Something was appended to the file after it was signed, such as a page or an update.")
    signatures = PdfFileReader(io.BytesIO(pdf)).embedded_signatures
    if not signatures:
        raise Broken("The file has no signature.")
    signature = signatures[0]
    roots = [asn1.Certificate.load(each.public_bytes(Encoding.DER)) for each in trusted]
    context = ValidationContext(roots, moment=signature.self_reported_timestamp, allow_fetching=False)
    status = validate_pdf_signature(
        signature, context, key_usage_settings=KeyUsageConstraints(key_usage=set()), skip_diff=True
    )
    whole = status.coverage is not None and status.coverage.name == "ENTIRE_FILE"
    slot = pdf[int(signature.byte_range[1]) : int(signature.byte_range[2])]
    signer = x509.load_der_x509_certificate(status.signing_cert.dump())
    # The signed attributes hold the hash of the signer's own certificate.
    if not (status.intact and status.valid and whole and _is_untouched(slot, [*trusted, signer])):
        raise Broken("The file was changed after it was signed.")
    if not (status.bottom_line and signing.may_sign(signer)):
        raise Broken(f"The signer is unknown: no trusted certificate vouches for {signer.subject.rfc4514_string()}.")
    return signer


def _is_untouched(slot: bytes, trusted: Sequence[x509.Certificate]) -> bool:
    """A signature cannot cover the slot that holds it, so each byte there must be the one that it has to be."""
    if not re.fullmatch(rb"<([0-9A-F]*|[0-9a-f]*)>", slot):
        return False
    raw = bytes.fromhex(slot[1:-1].decode())
    envelope = cms.ContentInfo.load(raw)
    length, signed = len(envelope.dump()), envelope["content"]
    (info,) = signed["signer_infos"]
    carried = [x509.load_der_x509_certificate(each.dump()) for each in signed["certificates"]]
    digest, mechanism = info["digest_algorithm"], info["signature_algorithm"]
    return (
        not raw[length:].strip(b"\0")
        and (signed["version"].native, info["version"].native) == ("v1", "v1")
        and signed["encap_content_info"].native == {"content_type": "data", "content": None}
        and signed["digest_algorithms"].native == [digest.native]
        and digest["parameters"].native is None
        and mechanism.hash_algo == digest["algorithm"].native
        and (mechanism["parameters"].native is None or mechanism.signature_algo == "rsassa_pss")
        and info["sid"].chosen["issuer"].dump() in [each.issuer.public_bytes() for each in carried]
        and all(_is_genuine(each, carried, trusted) for each in carried if each not in trusted)
    )


def _is_genuine(
    certificate: x509.Certificate, carried: list[x509.Certificate], trusted: Sequence[x509.Certificate]
) -> bool:
    """Its issuer's signature on it holds. Where that issuer is not at hand, it has itself issued one."""
    if issuers := [each for each in (*carried, *trusted) if each.subject == certificate.issuer]:
        return any(signing.issued(issuer, certificate) for issuer in issuers)
    return any(signing.issued(certificate, each) for each in carried if each.subject != certificate.subject)
