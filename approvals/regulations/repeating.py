"""Runs the small calculations that follow from the data sheets alone, which are not stored."""

import json
from functools import lru_cache

from approvals.fields import Json
from approvals.regulations.dossier import Job
from calc.law import applied
from calc.registry import PROCEDURES


def result_of(job: Job) -> Json:
    """Raises `Refused`. One page asks for the same result many times, so it is shared: do not change it."""
    data = job.input if "edition" in job.input else job.under(applied()).input
    return _run(job.procedure, json.dumps(data, sort_keys=True))


@lru_cache(maxsize=128)
def _run(procedure: str, data: str) -> Json:
    return PROCEDURES[procedure].run(json.loads(data)).as_json()
