"""PAdES signatures."""

import io
import warnings
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509.oid import NameOID

from calc.schema import refuse

_TRIAL = "Trial key"


class KeyPair(NamedTuple):
    """In PEM. The signer's certificate comes first, and then any that vouch for it."""

    private_key: bytes
    certificates: bytes


def trial_key(organisation: str) -> KeyPair:
    """A self-signed key, for which nobody vouches."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    # X.509 allows 64 bytes in a name.
    shortened = organisation.encode()[:64].decode(errors="ignore")
    name = x509.Name(
        [x509.NameAttribute(NameOID.ORGANIZATION_NAME, shortened), x509.NameAttribute(NameOID.COMMON_NAME, _TRIAL)]
    )
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + timedelta(days=30 * 365))
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    return _pair(key, [certificate])


def _pair(key: ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey, certificates: list[x509.Certificate]) -> KeyPair:
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    return KeyPair(private, b"".join(each.public_bytes(pem) for each in certificates))


def from_pkcs12(content: bytes, password: str) -> KeyPair:
    """Refuses a key whose signatures would not verify."""
    try:
        key, certificate, chain = pkcs12.load_key_and_certificates(content, password.encode() or None)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        refuse("file", message="This is no PKCS#12 file (.p12 or .pfx), or the password is wrong.")
    if key is None or certificate is None or certificate.public_key() != key.public_key():
        refuse("file", message="The file must hold a private key and its certificate.")
    least = 2048 if isinstance(key, rsa.RSAPrivateKey) else 256
    if not isinstance(key, ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey) or key.key_size < least:
        refuse("file", message="The key must be RSA with at least 2048 bits, or elliptic with at least 256.")
    first, last = certificate.not_valid_before_utc, certificate.not_valid_after_utc
    if not first <= datetime.now(UTC) <= last:
        refuse("file", message=f"The certificate holds from {first:%Y-%m-%d} to {last:%Y-%m-%d}, and so not today.")
    if not may_sign(certificate):
        refuse("file", message="The certificate's key usage does not allow signatures.")
    return _pair(key, _path(certificate, chain))


def _path(certificate: x509.Certificate, others: list[x509.Certificate]) -> list[x509.Certificate]:
    """The certificate, its issuer, and so on. A file may hold others too, which verifying takes for a change."""
    path = [certificate]
    while issuer := next((each for each in others if each not in path and issued(each, path[-1])), None):
        path.append(issuer)
    return path


def issued(issuer: x509.Certificate, certificate: x509.Certificate) -> bool:
    try:
        certificate.verify_directly_issued_by(issuer)
    except (InvalidSignature, UnsupportedAlgorithm, ValueError, TypeError):
        return False
    return True


def may_sign(certificate: x509.Certificate) -> bool:
    usages = (each.value for each in certificate.extensions if isinstance(each.value, x509.KeyUsage))
    return all(usage.digital_signature or usage.content_commitment for usage in usages)


def is_trial(certificate: x509.Certificate) -> bool:
    return any(each.value == _TRIAL for each in certificate.subject.get_attributes_for_oid(NameOID.COMMON_NAME))


def sign(pdf: bytes, pair: KeyPair) -> bytes:
    # pyHanko is slow to import, and only a process that signs needs it.
    warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")
    from pyhanko.keys import load_certs_from_pemder_data, load_private_key_from_pemder_data
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.pdf_utils.writer import BasePdfFileWriter
    from pyhanko.sign import fields, signers
    from pyhanko.sign.signers.constants import ESIC_EXTENSION_1
    from pyhanko_certvalidator.registry import SimpleCertificateStore

    class ArchivalSigner(signers.PdfSigner):
        def register_extensions(self, pdf_out: BasePdfFileWriter, *, md_algorithm: str) -> None:
            """For an elliptic key pyHanko would declare PDF 2.0, but PDF/A-3 is PDF 1.7."""
            pdf_out.register_extension(ESIC_EXTENSION_1)

    certificates = list(load_certs_from_pemder_data(pair.certificates))
    key = load_private_key_from_pemder_data(pair.private_key, None)
    store = SimpleCertificateStore()  # type: ignore[no-untyped-call]
    store.register_multiple(certificates[1:])
    signer = signers.SimpleSigner(certificates[0], key, store)
    metadata = signers.PdfSignatureMetadata("Issuer", md_algorithm="sha256", subfilter=fields.SigSeedSubFilter.PADES)
    output = io.BytesIO()
    ArchivalSigner(metadata, signer).sign_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf)), output=output)
    return output.getvalue()
