"""The values that are copied from an R83 approval granted elsewhere."""

from typing import Annotated, Any, Literal

from pydantic import create_model

from approvals.fields import Json
from approvals.regulations.dossier import Dossier, Job
from approvals.regulations.r83.trials import R83Trial, Type5, trials_of
from approvals.regulations.repeating import result_of
from approvals.text import titled
from calc.adjustments import DeteriorationFactors
from calc.quantities import Co, Pollutants, Thc, label_of
from calc.r83 import gas, limits
from calc.r83.idle import PRINTED, IdleLimits
from calc.schema import Model, Refused, absent, choice, grid, number, refuse
from calc.verdict import listed


class OnFuel(Model):
    fuel: limits.TestFuel


class Type1Row(Pollutants, OnFuel):
    reference_gas: gas.ReferenceGas | None = None


class Type6Row(Model):
    fuel: Annotated[
        Literal["petrol_e5", "petrol_e10", "e75"],
        choice("Test fuel", {"petrol_e5": "Petrol E5", "petrol_e10": "Petrol E10", "e75": "Ethanol E75"}),
    ]
    co_mg_km: Co
    thc_mg_km: Thc


_ROWS = "One row for each fuel."
_IDLE: dict[str, Any] = {name: (float, number(*words, ge=0, le=10_000)) for name, words in PRINTED.items()}
Type2Row: Any = create_model("Type2Row", __base__=OnFuel, **_IDLE)


class R83Approved(Model):
    type1: Annotated[list[Type1Row] | None, titled("Type I: final values", _ROWS)] = None
    type2: Annotated[list[Type2Row] | None, titled("Type II and roadworthiness data", _ROWS)] = None
    type4: Annotated[float, number("Type IV", "g/test", ge=0, le=100)] | None = None
    type5: Annotated[DeteriorationFactors | None, grid("Measured deterioration factors", "rows")] = None
    type6: Annotated[list[Type6Row] | None, titled("Type VI", _ROWS)] = None


def _row(trial: R83Trial, kind: str, rows: list[Json]) -> Json:
    wanted = trial.test.fuel, trial.test.reference_gas
    found = [row for row in rows if (row["fuel"], row.get("reference_gas")) == wanted]
    if len(found) != 1:
        refuse(kind, message=f"Needs one row for “{trial.title}”.")
    return {name: value for name, value in found[0].items() if name not in ("fuel", "reference_gas")}


def _job(trial: R83Trial, kind: str, values: Json) -> Job:
    if kind not in R83Approved.model_fields:
        return Job("r83/earlier", {})
    if kind not in values:
        raise Refused([absent(kind)])
    if kind == "type4":
        return Job("r83/evaporative/form", {"total_g": values[kind]})
    wanted = trial.limits if isinstance(trial, Type5) else trial.test.limits or {}
    given = values[kind] if kind == "type5" else _row(trial, kind, values[kind])
    # Older approvals may have no factor for the particle number.
    if lacking := [x for x in wanted if x not in given and (kind, x) != ("type5", "pn_per_km")]:
        refuse(kind, message=f"“{trial.title}” needs {listed(map(label_of, lacking))}.")
    if kind == "type5":
        return Job("r83/durability/form", {"method": trial.part("ageing")["method"], "factors": given})
    if kind == "type2":
        stated = {name: x for name, x in trial.part("idle").items() if name in IdleLimits.model_fields}
        return Job("r83/type-2/form", {**stated, "values": given})
    return Job("r83/earlier", {"emissions": given, "limits": wanted})


def jobs(dossier: Dossier, values: Json) -> dict[str, Job]:
    found = {key: _job(trial, key.split(":")[1], values) for key, trial in trials_of(dossier).items()}
    for key, job in found.items():
        if (result := result_of(job))["outcome"] != "complete":
            refuse(key.split(":")[1], message=result["next_step"])
    return found
