"""The keys with which organisations sign what they issue. Nothing gives a private key out again."""

from typing import Annotated

from cryptography.fernet import InvalidToken
from cryptography.hazmat.primitives.serialization import Encoding
from django.utils import timezone
from pydantic import Field, SecretStr

from approvals.documents import signing
from approvals.models import Organisation, SigningKey
from approvals.services import audit, vault
from approvals.services.base import SIGNER, Actor, require, service, unless
from approvals.services.inputs import Upload
from approvals.services.jobs import Failure
from approvals.text import titled
from calc.schema import Model, refuse

_PURPOSE = "signing keys"


def _keep(actor: Actor | None, organisation: Organisation, pair: signing.KeyPair) -> SigningKey:
    encrypted = vault.cipher(_PURPOSE).encrypt(pair.private_key).decode()
    key = SigningKey(organisation=organisation, certificate=pair.certificates.decode(), encrypted_key=encrypted)
    key.trial = signing.is_trial(key.signer)
    key.save()
    audit.record(actor, key, "signing_key.created", f"{key.name}, SHA-256 {key.sha256}")
    return key


def key_of(organisation: Organisation) -> SigningKey:
    """The newest key. An organisation that has none gets a trial key, and its documents say so."""
    key = organisation.signing_keys.last() or _keep(None, organisation, signing.trial_key(organisation.name))
    expired = f"The certificate of {organisation} has expired. Its administrator must add a new signing key."
    require(unless(timezone.now() < key.signer.not_valid_after_utc, expired))
    return key


def signs_on_trial(organisation: Organisation) -> bool:
    key = organisation.signing_keys.last()
    return key is None or key.trial


class NewKey(Model):
    file: Annotated[Upload | None, titled("PKCS#12 file", "A .p12 or .pfx. Without one, a trial key is made.")] = None
    password: Annotated[SecretStr | None, Field(title="The file's password", max_length=200)] = None


@service(SIGNER)
def signing_key_create(actor: Actor, organisation: Organisation, data: NewKey) -> SigningKey:
    """The new key signs from now on. Documents signed with earlier keys still verify."""
    if data.file is None:
        if data.password:
            refuse("file", message="Choose the file that this password opens.")
        return _keep(actor, organisation, signing.trial_key(organisation.name))
    password = data.password.get_secret_value() if data.password else ""
    return _keep(actor, organisation, signing.from_pkcs12(data.file.read(2**20), password))


def certificates_of(organisation: Organisation) -> bytes:
    """Its own, past and present. Not those that vouch for them: trusting these would mean trusting others too."""
    return b"".join(key.signer.public_bytes(Encoding.PEM) for key in organisation.signing_keys.all())


def unlocked(key: SigningKey) -> signing.KeyPair:
    try:
        return signing.KeyPair(vault.cipher(_PURPOSE).decrypt(key.encrypted_key), key.certificate.encode())
    except InvalidToken:
        raise Failure(
            "The signing key cannot be opened: SECRET_KEY is not the one under which it was stored."
        ) from None
