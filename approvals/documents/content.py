"""All that a document prints. It is stored when the document is issued, so later changes cannot reach it."""

from datetime import datetime
from typing import Protocol, Self

from pydantic import BaseModel

from approvals.documents.proof import Proof
from approvals.layout import Block


class Addressed(Protocol):
    @property
    def name_and_address(self) -> str: ...


class Issuer(BaseModel):
    name: str
    address: str

    @classmethod
    def of(cls, organisation: Addressed) -> Self:
        name, _, address = organisation.name_and_address.partition("\n")
        return cls(name=name, address=address)


class Mark(BaseModel):
    """The circle with the country's number, and the rest of the approval mark if there is an approval."""

    country_number: int | None = None
    text: str | None = None


class Content(BaseModel):
    """`notice` stands above all else. `check_url` is what the QR code leads to."""

    title: str
    number_label: str
    number: str
    issuer: Issuer
    issued_at: datetime
    mark: Mark | None = None
    concerns: list[str] = []
    concerning: str = ""
    pursuant_to: str = ""
    confidential: bool = False
    trial_key: bool = False
    draft: bool = False
    notice: str = ""
    check_url: str = ""
    proof: Proof | None = None
    blocks: list[Block]
