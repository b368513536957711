"""What the manufacturer files in service: the information for the audit, and the plan of remedial measures."""

from typing import Annotated, Self

from pydantic import model_validator

from approvals.regulations.conformity import Remedy
from approvals.text import Line, Lines, titled
from calc.conformity.dates import Day
from calc.schema import Model, absent, flag, report


class Procedure(Model):
    location: Annotated[Lines, titled("(a) How vehicles are located")]
    selection: Annotated[Lines, titled("(b) Criteria for selecting and rejecting vehicles")]
    tests: Annotated[Lines, titled("(c) Test types and procedures")]
    acceptance: Annotated[Lines, titled("(d) Criteria for accepting or rejecting the family")]
    areas: Annotated[Lines, titled("(e) Geographical areas", "Two Contracting Parties, or a representative one (9.3).")]
    sampling: Annotated[Lines, titled("(f) Sample size and sampling plan")]


class AuditInformation(Model):
    """The manufacturer's name and address (9.2.5.1) are those of its organisation."""

    representative: Annotated[Lines, titled("9.2.5.2. Authorised representative", "Name, address and contact details.")]
    models: Annotated[Lines, titled("9.2.5.3. Model names")]
    types: Annotated[Lines | None, titled("9.2.5.4. Vehicle types of the in-service or OBD family")] = None
    vin_prefixes: Annotated[Lines, titled("9.2.5.5. VIN prefixes")]
    approvals: Annotated[Lines, titled("9.2.5.6. Numbers of approvals, extensions, field fixes and recalls")]
    details: Annotated[Lines | None, titled("9.2.5.7. Details of these", "If the authority asks for them.")] = None
    collected: Annotated[Line, titled("9.2.5.8. Period in which the information was collected")]
    built: Annotated[Line, titled("9.2.5.9. Build period covered")]
    procedure: Annotated[Procedure, titled("9.2.5.10. The manufacturer's checking procedure")]
    results: Annotated[
        Lines,
        titled(
            "9.2.5.11. Results of that procedure",
            "The vehicles, rejections, service and repair histories, and test data; or where the report has them.",
        ),
    ]
    obd_records: Annotated[Lines, titled("9.2.5.12. Records of indication from the OBD system")]
    ratios: Annotated[
        Lines | None, titled("9.2.5.13. In-use performance ratios", "Their means, and the shares at the minimum.")
    ] = None
    demonstration: Annotated[
        Lines | None, titled("Annex 11, Appendix 1, 7.1.7. How and when these ratios were demonstrated")
    ] = None
    warranty: Annotated[
        Lines | None, titled("9.2.3. Warranty claims, repairs and OBD faults", "If the authority asks for them.")
    ] = None


class RemedialPlan(Model):
    identifier: Annotated[Line, titled("6.5. Name or number of the plan")]
    vehicle_types: Annotated[Lines, titled("6.5.1. Vehicle types covered")]
    changes: Annotated[Lines, titled("6.5.2. Changes to be made", "With a summary of the data that support them.")]
    informing_owners: Annotated[Lines, titled("6.5.3. How owners are informed")]
    conditions: Annotated[Lines, titled("6.5.4. Conditions for a repair", "With their reasons, or that none apply.")]
    owner_procedure: Annotated[Lines, titled("6.5.5. How and where owners get the repair, and how long it takes")]
    repairs_from: Annotated[Day, titled("6.5.5. Repairs can be made from")]
    owner_letter: Annotated[Lines, titled("6.5.6. What owners are sent", "The text, or its place in the enclosures.")]
    parts_supply: Annotated[Lines, titled("6.5.7. How and from when parts are supplied")]
    instructions: Annotated[Lines, titled("6.5.8. Repair instructions", "The text, or its place in the enclosures.")]
    impact: Annotated[Lines, titled("6.5.9. Effects on emissions, consumption, driveability and safety")]
    requested: Annotated[Lines | None, titled("6.5.10. Whatever else the authority has asked for")] = None
    recall: Annotated[bool, flag("The plan includes a recall")]
    repair_record: Annotated[Lines | None, titled("6.5.11. How repairs are recorded", "Needed for a recall.")] = None
    proving_tests: Annotated[Lines | None, titled("6.6. Tests that prove the repair", "If they are required.")] = None
    certificate: Annotated[Lines | None, titled("6.8. The certificate that owners get for the repair")] = None
    amendments: Annotated[Lines, titled("6.3. Whether the approval documents need amending")]

    @model_validator(mode="after")
    def _recorded(self) -> Self:
        report([absent("repair_record", message="A recall needs this.")] * (self.recall and not self.repair_record))
        return self


_REQUEST = (
    "The manufacturer is requested to file a plan of remedial measures within 60 working days of this record "
    "(UN Regulation No. 83, Appendix 3, 6.1 and 6.2)."
)
REMEDY = Remedy(AuditInformation, RemedialPlan, "r83/remedial-plan", _REQUEST)
