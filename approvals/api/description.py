"""How an endpoint is described in the OpenAPI schema."""

from typing import Any

from drf_spectacular import openapi
from drf_spectacular.contrib.pydantic import PydanticExtension

from approvals.api.errors import ErrorSerializer
from approvals.fields import Json

_ERRORS = (400, 401, 403, 404, 406, 409, 429, 503)
_OF_A_BODY = (413, 415)


class Inputs(PydanticExtension):  # type: ignore[no-untyped-call]
    """The library finds this class by itself, and uses it for every pydantic model."""

    priority = 1

    def get_name(self, auto_schema: Any, direction: Any) -> str:
        """The library would describe two models of one name as the first. The second gets its module's name too."""
        name, fields = self.target.__name__, set(self.target.model_fields)
        first = vars(auto_schema.registry).setdefault("fields_of_inputs", {}).setdefault(name, fields)
        prefix = "" if fields == first else self.target.__module__.rpartition(".")[2].title().replace("_", "")
        return f"{prefix}{super().get_name(auto_schema, direction)}"  # type: ignore[no-untyped-call]

    def map_serializer(self, auto_schema: Any, direction: Any) -> Json:
        schema: Json = super().map_serializer(auto_schema, direction)  # type: ignore[no-untyped-call]
        return _as_patch(schema) if auto_schema.method == "PATCH" and direction == "request" else schema


def _as_patch(schema: Json) -> Json:
    """A field that is left out keeps its value, so none is required, and none has a default."""
    fields = {name: {k: v for k, v in field.items() if k != "default"} for name, field in schema["properties"].items()}
    about = "A JSON merge patch: what is left out stays, and null removes."
    return {**{k: v for k, v in schema.items() if k != "required"}, "properties": fields, "description": about}


class AutoSchema(openapi.AutoSchema):
    def _get_response_bodies(self, direction: Any = "response") -> dict[str, Any]:
        """Any endpoint can answer with an error, so none has to say so itself."""
        error = self._get_response_for_code(ErrorSerializer, "400", ["application/json"])  # type: ignore[no-untyped-call]
        statuses = _ERRORS if self.method == "GET" else sorted(_ERRORS + _OF_A_BODY)
        return {**super()._get_response_bodies(direction), **{str(status): error for status in statuses}}

    def _map_serializer_field(self, field: Any, direction: Any, bypass_extensions: bool = False) -> Any:
        """Null is among "any value" already, so it would fit both halves of "exactly one of any value and null"."""
        schema = super()._map_serializer_field(field, direction, bypass_extensions)  # type: ignore[no-untyped-call]
        if schema and {} in schema.get("oneOf", ()):
            del schema["oneOf"]
        return schema
