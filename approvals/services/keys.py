"""The keys with which organisations sign what they issue."""

import base64
import hashlib

from cryptography.fernet import Fernet, InvalidToken
from django.conf import settings

from approvals.documents import signing
from approvals.models import Organisation, SigningKey
from approvals.services import audit
from approvals.services.jobs import Failure


def _cipher() -> Fernet:
    return Fernet(base64.urlsafe_b64encode(hashlib.sha256(f"signing keys:{settings.SECRET_KEY}".encode()).digest()))


def key_of(organisation: Organisation) -> SigningKey:
    """The newest key. An organisation that has none gets a trial key, and its documents say so."""
    key = organisation.signing_keys.last()
    if key is None:
        pair = signing.trial_key(organisation.name)
        encrypted = _cipher().encrypt(pair.private_key).decode()
        key = organisation.signing_keys.create(
            certificate=pair.certificates.decode(), encrypted_key=encrypted, trial=True
        )
        audit.record(None, key, "signing_key.created", "Trial key")
    return key


def unlocked(key: SigningKey) -> signing.KeyPair:
    try:
        return signing.KeyPair(_cipher().decrypt(key.encrypted_key), key.certificate.encode())
    except InvalidToken:
        raise Failure(
            "The signing key cannot be opened: SECRET_KEY is not the one under which it was stored."
        ) from None
