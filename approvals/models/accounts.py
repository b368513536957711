"""People, their organisations, and the secrets by which they are known."""

import hashlib
from typing import Self
from uuid import UUID

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone

from approvals.models.base import Record
from approvals.models.memory import remembered


class Kind(models.TextChoices):
    MANUFACTURER = "manufacturer", "Manufacturer"
    TECHNICAL_SERVICE = "technical_service", "Technical service"
    AUTHORITY = "authority", "Approval authority"


class Role(models.TextChoices):
    """Each role can do all that the roles before it can."""

    READ = "read", "Read"
    EDIT = "edit", "Edit"
    DECIDE = "decide", "Verify or decide"
    ADMINISTER = "administer", "Administer"

    def and_above(self) -> list[str]:
        return _ROLES[_ROLES.index(self) :]


_ROLES = Role.values


def digest(secret: str) -> str:
    """Tokens are random and long, so a plain hash is enough to keep them."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class User(Record, AbstractUser):
    """A superuser administers the installation: organisations and their people, but none of their files."""

    name = models.CharField(max_length=200)
    wants_mail = models.BooleanField(default=True)
    # The secret is encrypted. It counts once `two_factor` is set, and no code up to `totp_step` counts again.
    two_factor = models.BooleanField(default=False)
    totp_secret = models.TextField(blank=True)
    totp_step = models.BigIntegerField(default=0)
    recovery_hashes = models.JSONField(default=list)
    first_name = last_name = None  # type: ignore[assignment]
    REQUIRED_FIELDS = ["name", "email"]

    class Meta(Record.Meta):
        pass

    def __str__(self) -> str:
        return self.name or self.username

    def get_full_name(self) -> str:
        return str(self)

    get_short_name = get_full_name

    def get_session_auth_hash(self) -> str:
        """Switching the second factor on ends the sessions that began without it."""
        return super().get_session_auth_hash() + "2" * self.two_factor

    @classmethod
    def visible_to(cls, user: "User") -> models.QuerySet["User"]:
        return cls._default_manager.filter(pk=user.pk)

    def organisations(self, role: Role = Role.READ, kind: Kind | None = None) -> list["Organisation"]:
        """Those in which the user has at least this role. One that wants a missing second factor does not count."""
        return [
            each.organisation
            for each in memberships_of(self)
            if each.role in role.and_above() and kind in (None, each.organisation.kind) and not each.wants_second_factor
        ]

    def closed_organisations(self) -> list["Organisation"]:
        """Those that want a second factor which the user has not set up."""
        return [each.organisation for each in memberships_of(self) if each.wants_second_factor]

    def organisation_ids(self, role: Role = Role.READ, kind: Kind | None = None) -> list[UUID]:
        return [each.pk for each in self.organisations(role, kind)]

    def belongs_to(self, kind: Kind) -> bool:
        return bool(self.organisations(kind=kind))


class Organisation(Record):
    kind = models.CharField(max_length=20, choices=Kind)
    name = models.CharField(max_length=200)
    address = models.TextField()
    country = models.CharField(max_length=200)
    place = models.CharField(max_length=200, blank=True)
    country_number = models.PositiveSmallIntegerField(null=True, blank=True)
    requires_two_factor = models.BooleanField(default=False)

    class Meta(Record.Meta):
        constraints = [models.UniqueConstraint(fields=["kind", "name"], name="one_organisation_of_a_name")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Organisation"]:
        everything = cls._default_manager.all()
        return everything if user.is_superuser else everything.filter(pk__in=user.organisation_ids())

    def parties(self) -> list["Organisation"]:
        return [self]

    @property
    def name_and_address(self) -> str:
        return f"{self.name}\n{self.address}\n{self.country}"


class OfOrganisation(Record):
    """A record that an organisation's own members see, and the installation's administrators."""

    organisation: "models.ForeignKey[Organisation, Organisation]"

    class Meta(Record.Meta):
        abstract = True

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet[Self]:
        return cls._default_manager.filter(organisation__in=Organisation.visible_to(user))

    def parties(self) -> list[Organisation]:
        return [self.organisation]

    def root(self) -> Record:
        return self.organisation


class Membership(OfOrganisation):
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=12, choices=Role)

    class Meta(Record.Meta):
        constraints = [models.UniqueConstraint(fields=["user", "organisation"], name="one_membership")]

    def __str__(self) -> str:
        return str(self.user)

    @property
    def wants_second_factor(self) -> bool:
        """It must come from `memberships_of`."""
        return self.organisation.requires_two_factor and not vars(self)["two_factor"]


@remembered()
def memberships_of(user: User) -> list[Membership]:
    """From the database, so that a membership counts no longer once it has ended."""
    held = Membership.objects.filter(user=user).select_related("organisation")
    return list(held.annotate(two_factor=models.F("user__two_factor")))


class Invitation(OfOrganisation):
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="invitations")
    email = models.CharField(max_length=200)
    role = models.CharField(max_length=12, choices=Role)
    secret_hash = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return self.email

    @classmethod
    def open(cls) -> models.QuerySet["Invitation"]:
        return cls.objects.filter(closed_at=None, expires_at__gt=timezone.now())


class ApiToken(Record):
    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=200)
    secret_hash = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["ApiToken"]:
        return cls._default_manager.filter(user=user)

    @classmethod
    def valid(cls) -> models.QuerySet["ApiToken"]:
        return cls.objects.filter(revoked_at=None, expires_at__gt=timezone.now(), user__is_active=True)

    def root(self) -> Record:
        return self.user


class SigningKey(OfOrganisation):
    """The newest key signs. Older ones stay for their certificates, with which old documents verify."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="signing_keys")
    certificate = models.TextField()
    encrypted_key = models.TextField()
    trial = models.BooleanField()

    def __str__(self) -> str:
        return self.signer.subject.rfc4514_string()

    @property
    def signer(self) -> x509.Certificate:
        return x509.load_pem_x509_certificate(self.certificate.encode())

    @property
    def name(self) -> str:
        """The values of its subject, such as the organisation and the country."""
        return ", ".join(dict.fromkeys(str(each.value) for each in self.signer.subject))

    @property
    def sha256(self) -> str:
        return self.signer.fingerprint(hashes.SHA256()).hex()


class Notification(Record):
    """`mail_at` is when to try to send it by e-mail, for as long as that is still to be done."""

    user = models.ForeignKey(User, models.PROTECT, related_name="notifications")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    about = models.CharField(max_length=110)
    text = models.TextField()
    url = models.CharField(max_length=200)
    read = models.BooleanField(default=False)
    mail_at = models.DateTimeField(null=True, blank=True, db_index=True)

    class Meta(Record.Meta):
        indexes = [models.Index(fields=["user"], condition=models.Q(read=False), name="unread_notifications")]

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Notification"]:
        return cls._default_manager.filter(user=user, organisation__in=user.organisation_ids())
