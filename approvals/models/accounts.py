"""People, their organisations, and the secrets by which they are known."""

import hashlib
from typing import Self

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone

from approvals.models.base import Record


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
        return Role.values[Role.values.index(self) :]


def digest(secret: str) -> str:
    """Tokens are random and long, so a plain hash is enough to keep them."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class User(Record, AbstractUser):
    """A superuser administers the installation: organisations and their people, but none of their files."""

    name = models.CharField(max_length=200)
    first_name = last_name = None  # type: ignore[assignment]
    REQUIRED_FIELDS = ["name", "email"]

    class Meta(Record.Meta):
        pass

    def __str__(self) -> str:
        return self.name or self.username

    def get_full_name(self) -> str:
        return str(self)

    get_short_name = get_full_name

    @classmethod
    def visible_to(cls, user: "User") -> models.QuerySet["User"]:
        return cls._default_manager.filter(pk=user.pk)

    def organisation_ids(self, role: Role = Role.READ) -> models.QuerySet["Membership", dict[str, object]]:
        """A subquery, so that a membership which has ended counts no longer."""
        ids: models.QuerySet[Membership, dict[str, object]]
        ids = self.memberships.filter(role__in=role.and_above()).values("organisation_id")  # type: ignore[assignment]
        return ids

    def belongs_to(self, kind: Kind) -> bool:
        return self.memberships.filter(organisation__kind=kind).exists()


class Organisation(Record):
    kind = models.CharField(max_length=20, choices=Kind)
    name = models.CharField(max_length=200)
    address = models.TextField()
    country = models.CharField(max_length=200)
    place = models.CharField(max_length=200, blank=True)
    country_number = models.PositiveSmallIntegerField(null=True, blank=True)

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
