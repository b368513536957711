"""Building blocks of typed inputs. One model gives the command line, the API and the forms their fields and errors."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NoReturn, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, GetJsonSchemaHandler, ValidationError
from pydantic_core import CoreSchema, ErrorDetails, InitErrorDetails, PydanticCustomError

from calc.exact import decimals_of, plain

Path = tuple[str | int, ...]


class Model(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, defer_build=True)

    def given(self) -> dict[str, Any]:
        """The fields that have a value, in their declared order."""
        return {name: value for name, value in self if value is not None}

    def as_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)


M = TypeVar("M", bound=Model)


def number(title: str, unit: str = "", hint: str | None = None, **bounds: Any) -> Any:
    """A numeric field. Text and booleans are not taken for numbers."""
    return Field(title=title, description=hint, strict=True, json_schema_extra={"x-unit": unit}, **bounds)


def flag(title: str, hint: str | None = None) -> Any:
    return Field(title=title, description=hint, strict=True)


def choice(title: str, labels: Mapping[Any, str], hint: str | None = None) -> Any:
    """A field of literals, with the words that people see for each."""
    words: dict[str, Any] = {str(value): label for value, label in labels.items()}
    return Field(title=title, description=hint, json_schema_extra={"x-labels": words})


def grid(title: str, members: str, hint: str | None = None) -> Any:
    """A model of like models, which a form shows as a table with one member in each of its `rows` or `columns`."""
    return Field(title=title, description=hint, json_schema_extra={"x-grid": members})


@dataclass(frozen=True)
class _Rounded(AfterValidator):
    places: int

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {**handler(schema), "x-decimals": self.places}


def at_most_decimals(places: int) -> AfterValidator:
    """For a value that its text rounds. A data sheet shows all of those decimals."""

    def check(value: float) -> float:
        if decimals_of(value) > places:
            raise ValueError(f"Give at most {places} decimal{'s' * (places != 1)}.")
        return value

    return _Rounded(check, places)


@dataclass(frozen=True)
class Problem:
    """What is wrong with one field. A `missing` value may be supplied later; anything else is a bad value."""

    path: Path
    message: str
    missing: bool = False

    @property
    def field(self) -> str:
        return ".".join(map(str, self.path))

    def under(self, *path: str | int) -> "Problem":
        return Problem((*path, *self.path), self.message, self.missing)

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.path else self.message


REQUIRED = "A value is required."


def absent(*path: str | int, message: str = REQUIRED) -> Problem:
    return Problem(path, message, missing=True)


class Refused(ValueError):
    """The input gives no result."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__(" ".join(map(str, self.problems)))


def refuse(*path: str | int, message: str) -> NoReturn:
    raise Refused([Problem(path, message)])


def report(problems: Iterable[Problem]) -> None:
    """For model validators: raises the problems, if there are any, so that each stays with its field."""
    details = [
        InitErrorDetails(
            type=PydanticCustomError("absent" if problem.missing else "refused", "{why}", {"why": problem.message}),
            loc=problem.path,
            input=None,
        )
        for problem in problems
    ]
    if details:
        raise ValidationError.from_exception_data("input", details)


_MESSAGES = {
    "missing": REQUIRED,
    "extra_forbidden": "There is no such field.",
    "float_type": "Must be a number.",
    "finite_number": "Must be a finite number.",
    "int_type": "Must be a whole number.",
    "bool_type": "Must be yes or no (true or false).",
    "string_type": "Must be text.",
    "string_too_short": REQUIRED,
    "string_too_long": "Must be at most {max_length} characters long.",
    "greater_than": "Must be more than {gt}.",
    "greater_than_equal": "Must be at least {ge}.",
    "less_than": "Must be less than {lt}.",
    "less_than_equal": "Must be at most {le}.",
    "too_short": "Needs at least {min_length} value(s).",
    "too_long": "Takes at most {max_length} values.",
    "literal_error": "Must be one of {expected}.",
    "enum": "Must be one of {expected}.",
    "model_type": "Must be an object with named fields.",
    "dict_type": "Must be an object with named fields.",
    "uuid_parsing": "Must be one of the choices.",
    "value_error": "{error}",
}


def _problem(error: ErrorDetails) -> Problem:
    context = {key: plain(value) if isinstance(value, float) else value for key, value in error.get("ctx", {}).items()}
    message = _MESSAGES[error["type"]].format(**context) if error["type"] in _MESSAGES else error["msg"]
    path = tuple(part for part in error["loc"] if part != "[key]")
    return Problem(path, message, missing=error["type"] in ("missing", "absent"))


def parse(model: type[M], data: object) -> M:
    """The data as a model, or `Refused` with every problem."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise Refused(map(_problem, error.errors())) from None


def problems_of(model: type[Model], data: object) -> list[Problem]:
    try:
        parse(model, data)
    except Refused as refusal:
        return refusal.problems
    return []
