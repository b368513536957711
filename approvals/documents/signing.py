"""PAdES signatures."""

import io
import warnings
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import NameOID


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
        [x509.NameAttribute(NameOID.ORGANIZATION_NAME, shortened), x509.NameAttribute(NameOID.COMMON_NAME, "Trial key")]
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
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    return KeyPair(private, certificate.public_bytes(pem))


def sign(pdf: bytes, pair: KeyPair) -> bytes:
    # pyHanko is slow to import, and only a process that signs needs it.
    warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")
    from pyhanko.keys import load_certs_from_pemder_data, load_private_key_from_pemder_data
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers
    from pyhanko_certvalidator.registry import SimpleCertificateStore

    certificates = list(load_certs_from_pemder_data(pair.certificates))
    key = load_private_key_from_pemder_data(pair.private_key, None)
    store = SimpleCertificateStore()  # type: ignore[no-untyped-call]
    store.register_multiple(certificates)
    signer = signers.SimpleSigner(certificates[0], key, store)
    metadata = signers.PdfSignatureMetadata("Issuer", md_algorithm="sha256", subfilter=fields.SigSeedSubFilter.PADES)
    output = io.BytesIO()
    signers.sign_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf)), metadata, signer, output=output)
    return output.getvalue()
