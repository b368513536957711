"""What programs rely on: the shapes of all that the API and the procedures take and give, without titles and help."""

import json
from pathlib import Path

from drf_spectacular.generators import SchemaGenerator
from pydantic.json_schema import models_json_schema

from approvals.regulations import REGULATIONS
from calc.registry import PROCEDURES
from tests.release.comparison import LOWER, UPPER

KEPT = Path(__file__).parent / "kept"
_PLAIN = {"type", "format", "pattern", "enum", "const", "required", *LOWER, *UPPER}


def bare(schema):
    if not isinstance(schema, dict):
        return schema
    kept = {}
    for key, value in schema.items():
        if key in _PLAIN:
            kept[key] = value
        elif key == "$ref":
            kept[key] = value.rpartition("/")[2]
        elif key in ("items", "additionalProperties", "propertyNames"):
            kept[key] = bare(value)
        elif key in ("anyOf", "oneOf", "allOf", "prefixItems"):
            kept[key] = [bare(each) for each in value]
        elif key == "properties":
            kept[key] = {name: bare(each) for name, each in value.items()}
    if "properties" in kept:
        kept.pop("additionalProperties", None)
    match kept:  # Most fields are optional, and this says so in fewer letters.
        case {"anyOf": [{"type": str(name)} as inner, {"type": "null"}]}:
            return {**inner, "type": [name, "null"]}
    return kept


def contract(takes, gives, definitions):
    parts = {"takes": takes, "gives": gives, "definitions": definitions}
    return {part: {name: bare(each) for name, each in schemas.items()} for part, schemas in parts.items()}


def of_openapi(schema):
    takes, gives = {}, {}
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            call, body = f"{method.upper()} {path}", operation.get("requestBody", {})
            parameters = {f"{each['in']} {each['name']}": each for each in operation.get("parameters", [])}
            fields = {name: each["schema"] for name, each in parameters.items()}
            fields |= {f"body {kind}": each["schema"] for kind, each in body.get("content", {}).items()}
            required = [name for name in fields if parameters.get(name, body).get("required")]
            takes[call] = {"type": "object", "properties": fields, "required": required}
            for status, answer in operation["responses"].items():
                if int(status) <= 400:  # All errors have the shape of this one.
                    for kind, each in answer.get("content", {"no body": {"schema": {}}}).items():
                        gives[f"{call}, answer {status} ({kind})"] = each["schema"]
    return contract(takes, gives, schema["components"]["schemas"])


def of_models(takes, gives):
    modes = {"validation": takes, "serialization": gives}
    roots, whole = models_json_schema([(model, mode) for mode, models in modes.items() for model in models.values()])
    named = ({name: roots[model, mode] for name, model in models.items()} for mode, models in modes.items())
    return contract(*named, whole["$defs"])


def api():
    return of_openapi(SchemaGenerator().get_schema(request=None, public=True))


def procedures():
    inputs = {f"The input of {name}": each.input_model for name, each in PROCEDURES.items()}
    results = {f"The result of {name}": each.result_model for name, each in PROCEDURES.items()}
    return of_models(inputs | _of_regulations(), results)


def _of_regulations():
    """The parts of a request that the OpenAPI schema leaves to `/regulations/`. Many are parts of inputs too."""
    takes = {}
    for key, law in REGULATIONS.items():
        parts = {"family": law.sheet_model, "vehicle": law.vehicle_model, "settings": law.rules_model}
        parts |= {"earlier values": law.earlier_model}
        parts |= {f"item {name}": item.model for name, item in law.form_items.items()}
        for name, kind in law.trial_kinds.items():
            parts |= {f"readings of {name}": kind.readings_model, f"conditions of {name}": kind.conditions_model}
            parts |= {f"re-declaration of {name}": kind.redeclaration_model} if kind.redeclaration_model else {}
        for name, kind in law.check_kinds.items():
            if kind.remedy:
                parts |= {f"information of check {name}": kind.remedy.information_model}
                parts |= {f"plan of check {name}": kind.remedy.plan_model}
            parts |= {f"terms of check {name}": kind.choices_model, f"readings of check {name}": kind.readings_model}
        takes |= {f"{key}, {name}": model for name, model in parts.items()}
    return takes


CONTRACTS = {each.__name__: each for each in (api, procedures)}


def baseline(name, folder=KEPT):
    return json.loads((folder / f"{name}.json").read_text(encoding="utf-8"))


def keep(name, current, folder):
    """One sorted line for each entry, so that a change is a small difference."""

    def line(entry):
        return ":".join(json.dumps(each, sort_keys=True, separators=(",", ":")) for each in entry)

    parts = (f'"{part}":{{\n' + ",\n".join(map(line, sorted(each.items()))) + "\n}" for part, each in current.items())
    (folder / f"{name}.json").write_text("{" + ",\n".join(parts) + "}\n", encoding="utf-8")
