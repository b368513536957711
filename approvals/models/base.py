"""What all tables share: an id that cannot be guessed, and one way to read them."""

import uuid
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Any, ClassVar, Self

from django.db import models
from django.utils import timezone

from approvals.models import memory
from calc.law import Edition

if TYPE_CHECKING:
    from approvals.models.accounts import Organisation, User


class Record(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False, db_index=True)

    read_with: ClassVar[tuple[str, ...]] = ()
    """What `find` reads in the same query, since nearly every use of the record needs it."""

    class Meta:
        abstract = True
        ordering = ["created_at", "id"]

    def refresh_from_db(self, *args: Any, **kwargs: Any) -> None:
        memory.forget()
        super().refresh_from_db(*args, **kwargs)

    @classmethod
    def visible_to(cls, user: "User") -> models.QuerySet[Self]:
        """Every read for a user goes through this. A table that says nothing shows nothing."""
        ways = cls.ways_to_see(user)
        return cls._default_manager.filter(reduce(or_, ways)) if ways else cls._default_manager.none()

    @classmethod
    def ways_to_see(cls, user: "User") -> list[models.Q]:
        """The grounds on which the user sees a row. A long list asks for each apart, so with several of them
        a table must not narrow `visible_to`.
        """
        return []

    @classmethod
    def find(cls, user: "User", pk: object) -> Self | None:
        """If the user sees it."""
        found = cls.visible_to(user).filter(pk=pk).order_by()
        return next(iter(found.select_related(*cls.read_with) if cls.read_with else found), None)

    @property
    def edition(self) -> Edition | None:
        """The edition under which a write to this root is judged."""
        return None

    def parties(self) -> list["Organisation"]:
        """The organisations whose members may act on the record."""
        return []

    def root(self) -> "Record":
        """The row whose lock puts all writes to this record in order."""
        return self


class JobRecord(models.Model):
    """Work for a task. The row is the truth, and the queue only a hint to look at it."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    PENDING = (Status.QUEUED, Status.RUNNING)

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    status_at = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        abstract = True

    @property
    def pending(self) -> bool:
        return self.status in self.PENDING

    @property
    def done(self) -> bool:
        return self.status == self.Status.DONE

    @property
    def failed(self) -> bool:
        return self.status == self.Status.FAILED


class ReadFile(JobRecord):
    """A job that reads a file. `answers` are its user's, by the keys of the choices in `preview`."""

    answers = models.JSONField(default=dict)
    preview = models.JSONField(default=dict)

    class Meta:
        abstract = True

    @property
    def open_choices(self) -> list[dict[str, Any]]:
        return [each for each in self.preview.get("choices", ()) if each["question"]]
