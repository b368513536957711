"""Makes all that a regulation works out for an application follow the edition that its rule set names."""

from collections.abc import Callable
from functools import cached_property, partial, wraps
from types import FunctionType
from typing import Annotated, Any

from pydantic import AfterValidator

from approvals.text import Line, titled
from calc.law import Edition, applied, applying, editions

EditionKey = Annotated[
    Line | None,
    titled("Edition of the text", "With another one, the settings that still have this one's values take its values."),
]


class UnderEdition:
    """Each public method runs under the edition of its dossier: the one that it is given, or its object's own.

    So no method can forget it, and one that is asked about an earlier grant follows the edition of that grant.
    """

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for name, member in list(vars(cls).items()):
            if name.startswith("_"):
                continue
            if isinstance(member, FunctionType):
                setattr(cls, name, _under_edition(member))
            elif isinstance(member, classmethod):
                setattr(cls, name, classmethod(_under_edition(member.__func__)))
            elif isinstance(member, property) and member.fget:
                setattr(cls, name, property(_under_edition(member.fget)))
            elif isinstance(member, cached_property):
                member.func = _under_edition(member.func)


def _under_edition(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def run(*args: Any, **named: Any) -> Any:
        dossier = getattr(args[0], "dossier", None) or named.get("dossier") or (args[1] if args[1:] else None)
        edition = getattr(dossier, "edition", None)
        if not isinstance(edition, Edition) or edition is applied():
            return method(*args, **named)
        with applying(edition):
            return method(*args, **named)

    return run


def edition_of(regulation: str) -> AfterValidator:
    """For a rule set's field `edition`."""
    return AfterValidator(partial(_known, regulation))


def _known(regulation: str, key: str | None) -> str | None:
    keys = [each.key for each in editions(regulation)]
    if key is not None and key not in keys:
        raise ValueError(f"Must be one of {', '.join(keys)}.")
    return key
