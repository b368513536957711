"""The names in a document's embedded data, as the verifier says them to people."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from approvals.regulations import Regulation
from calc.cycles import PHASE_LABELS
from calc.fuels import FUEL_LABELS
from calc.registry import PROCEDURES
from calc.wltp.electrified.values import KNOWN

# Beside quantities and phases: what no model gives a title, and does not read as words.
_WORDS = {
    **{name: each.label for name, each in KNOWN.items()},
    **PHASE_LABELS,
    **FUEL_LABELS,
    "atct": "ATCT",
    "ki": "Ki",
    "obd": "OBD",
    "second_gas": "Fuel B or G25",
    "rcb_criterion": "Correction criterion c",
    "rcb_applied": "Battery correction applied",
    "gas_energy_pct": "Gas energy ratio",
    "correct_to_target": "Correction to the target speed",
    "hot_soak_g": "Hot soak losses",
    "diurnal_g": "Diurnal losses",
    "approval_values": "Approval value",
    "tests": "Test",
    "vehicles": "Vehicle",
}


@cache
def _titles(procedure: str) -> dict[str, str]:
    """Of the fields of its input and result, at any depth. One that is made up from the name is left out."""
    found = PROCEDURES[procedure]
    schemas = [model.model_json_schema() for model in (found.input_model, found.result_model)]
    return {
        name: title
        for schema in schemas
        for group in (schema, *schema.get("$defs", {}).values())
        for name, field in group.get("properties", {}).items()
        for each in (*field.get("anyOf", ()), field)
        if (title := each.get("title")) and title != name.replace("_", " ").title()
    }


def word(name: str, procedure: str | None = None) -> str:
    plain = re.sub(r"[_-]|(?<=[a-z])(?=\d)", " ", name)
    return _WORDS.get(name) or (procedure and _titles(procedure).get(name)) or plain[:1].upper() + plain[1:]


def place(path: Iterable[str | int], procedure: str) -> str:
    """Such as “Test 1 / Fuel density”."""
    parts = (f" {int(x) + 1}" if re.fullmatch("[0-9]{1,3}", x) else f" / {word(x, procedure)}" for x in map(str, path))
    return "".join(parts).removeprefix(" /").strip()


def value(found: Any) -> str:
    if found is None:
        return "missing"
    if isinstance(found, bool):
        return "yes" if found else "no"
    if isinstance(found, list | dict):
        return f"a list of {len(found)}"
    return f"“{_WORDS.get(found, found.replace('_', ' '))}”" if isinstance(found, str) else str(found)


def worded(found: Iterable[tuple[str, Any, Any]], procedure: str) -> Iterator[tuple[str, str, str]]:
    """The `differences` in a procedure's input or result, for people."""
    for path, old, new in found:
        yield place(path.split("."), procedure), value(old), value(new)


def subject(key: str, law: Regulation) -> str:
    """Whose calculation it is, such as “Vehicle H, ATCT”."""
    role, *rest = key.split(":")
    return ", ".join([law.roles.get(role) or word(role), *map(word, rest)])
