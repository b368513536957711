"""Writes answers as JSON, several times as fast as the standard library."""

from typing import Any

from pydantic_core import to_json
from rest_framework import renderers


class JsonRenderer(renderers.JSONRenderer):
    def render(self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None) -> bytes:
        return b"" if data is None else to_json(data, fallback=str)
