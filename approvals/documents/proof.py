"""The data that a PDF embeds, with which anyone can repeat its calculations."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict

from approvals.fields import Json
from approvals.results import facts as facts

FILENAME = "typeapproval.json"


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Calculated(_Part):
    """`subject` is a trial's key, or the family. In a communication, `source` is the hash of the whole input, which
    stands in the test report whose hash is `report`."""

    subject: str
    procedure: str
    revision: int
    input: Json
    result: Json
    source: str | None = None
    report: str | None = None


class Cited(_Part):
    title: str
    sha256: str


class Rules(_Part):
    name: str
    version: int
    settings: Json


class Proof(_Part):
    """`audit_head` is the hash of the newest audit event when the document was issued."""

    format: Literal[1] = 1
    kind: str
    title: str
    number: str
    decision: str | None = None
    issuer: str
    issued_at: datetime
    vehicle: str
    regulation: str
    rule_set: Rules
    audit_head: str
    reports: list[Cited] = []
    replaces: Cited | None = None
    calculations: list[Calculated] = []
    tests: list[Json] = []

    def rests_on(self, report_sha256: str) -> bool:
        return any(each.sha256 == report_sha256 for each in self.reports)
