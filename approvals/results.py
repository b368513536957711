"""Compares the results of calculations."""

import math
from collections.abc import Iterator
from typing import Any

# Words may be mended between releases without any result changing, so they are no part of a proof.
_WORDS = {
    "derivation",
    "next_step",
    "notes",
    "objections",
    "label",
    "title",
    "clause",
    "rule",
    "step",
    "text",
    "purpose",
    "rcb_reason",
}


def facts(result: Any) -> Any:
    """A result without its words."""
    if isinstance(result, dict):
        return {key: facts(value) for key, value in result.items() if key not in _WORDS}
    return [facts(each) for each in result] if isinstance(result, list) else result


def differences(stated: Any, computed: Any, path: str = "") -> Iterator[tuple[str, Any, Any]]:
    """A later release may give more results than were stated. The tolerance is far below any printed digit."""
    if isinstance(stated, dict) and isinstance(computed, dict):
        for key, value in stated.items():
            yield from differences(value, computed.get(key), f"{path}.{key}".lstrip("."))
    elif isinstance(stated, list) and isinstance(computed, list) and len(stated) == len(computed):
        for index, (old, new) in enumerate(zip(stated, computed, strict=True)):
            yield from differences(old, new, f"{path}.{index}")
    elif isinstance(stated, int | float) and isinstance(computed, int | float):
        if not math.isclose(stated, computed, rel_tol=1e-11, abs_tol=1e-9):
            yield path, stated, computed
    elif stated != computed:
        yield path, stated, computed
