"""The kinds of item."""

from typing import Annotated, Any

from pydantic import Field

from approvals.text import Line, Lines

# An item that asks for a drawing or a photograph takes its number.
Text = Line | None
Paragraph = Lines | None
YesNo = Annotated[bool, Field(strict=True)] | None
Number = Annotated[float, Field(strict=True)] | None


def item(number: str, label: str, hint: str | None = None, unit: str = "", **bounds: Any) -> Any:
    return Field(title=f"{number} {label}", description=hint, json_schema_extra={"x-unit": unit}, **bounds)
