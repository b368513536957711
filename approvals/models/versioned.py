"""Rows whose JSON has a regulation's shape. Reading upgrades it in memory; only saving it writes the new shape."""

from collections.abc import Collection, Sequence
from typing import Any, ClassVar, Self

from django.db import models
from django.db.models.query_utils import DeferredAttribute

from approvals.fields import Json
from approvals.regulations import upgrades


class _UpgradedOnUse(DeferredAttribute):
    """Not when the row is loaded: the related rows that name its regulation are attached only afterwards."""

    def __get__(self, row: Any, cls: Any = None) -> Any:
        value, column = super().__get__(row, cls), self.field.attname
        if row is not None and column in row._unread:
            value = row._upgraded(column, value) if row._is_behind() else value
            self.__set__(row, value)
        return value

    def __set__(self, row: Any, value: Any) -> None:
        row.__dict__[self.field.attname] = value
        if row._unread:
            row._unread = row._unread - {self.field.attname}


class VersionedJSON(models.JSONField):
    """A column of a `Versioned` row. `values()` and filters see it as it is stored."""

    descriptor_class = _UpgradedOnUse

    def contribute_to_class(self, cls: Any, name: str, private_only: bool = False) -> None:
        super().contribute_to_class(cls, name, private_only)
        cls._columns |= {name}

    def deconstruct(self) -> tuple[str, str, Sequence[Any], dict[str, Any]]:
        """Migrations and restored backups must get the data as they are stored."""
        name, _, args, options = super().deconstruct()
        return name, "django.db.models.JSONField", args, options


class Versioned(models.Model):
    """A table names the `_kinds` of data that it holds, and says in `_upgraded` where each stands."""

    schema_version = models.PositiveSmallIntegerField(default=1)

    _kinds: ClassVar[tuple[upgrades.Kind, ...]]
    _columns: ClassVar[frozenset[str]] = frozenset()
    _unread: frozenset[str] = frozenset()

    class Meta:
        abstract = True

    def save(self, *, update_fields: Any = None, **options: Any) -> None:
        """The columns share one version, so they are written together."""
        if update_fields is None or self._columns.intersection(update_fields):
            upgrades.since(self.schema_version)  # Nothing of a newer release is overwritten.
            for column in self._columns:
                getattr(self, column)
            self.schema_version = upgrades.newest()
            if update_fields is not None:
                update_fields = {*update_fields, *self._columns, "schema_version"}
        super().save(update_fields=update_fields, **options)

    @classmethod
    def from_db(cls, db: str | None, field_names: Collection[str], values: Collection[Any], **options: Any) -> Self:
        row = super().from_db(db, field_names, values, **options)
        row._unread = cls._columns.intersection(row.__dict__)
        return row

    def as_stored(self, column: str) -> Any:
        """For a hash that is kept, which an upgrade step must not change."""
        if not self._is_behind():
            return getattr(self, column)
        return type(self)._base_manager.values_list(column, flat=True).get(pk=self.pk)

    def _is_behind(self) -> bool:
        return any(step.kind in self._kinds for step in upgrades.since(self.schema_version))

    def _regulation(self) -> str:
        raise NotImplementedError

    def _upgraded(self, column: str, value: Json) -> Json:
        return self._stepped(value, self._kinds[0])

    def _stepped(self, value: Json, kind: upgrades.Kind, name: str | None = None) -> Json:
        return upgrades.upgraded(value, self.schema_version, kind, self._regulation(), name)

    def _stepped_within(self, value: Json, key: str, kind: upgrades.Kind, name: str) -> Json:
        return {**value, key: self._stepped(value[key], kind, name)} if key in value else value
