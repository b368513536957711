"""Whether a vehicle in service may join a sample (R83, Appendix 3, 2 and 3.4)."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from calc._stated import within
from calc.checks import Check, confirmed
from calc.conformity.dates import Day, months_after
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.schema import Model, Problem, flag, number, report
from calc.texts import R83


class Selection(Model):
    """The criteria for every check. The hint of each answer is its passage."""

    in_service_since: Annotated[
        Day, Field(title="In service since", description="6 months to 5 years. Appendix 3, 2.2")
    ]
    examined_on: Annotated[Day, Field(title="Examined on", description="Appendix 3, 2.2")]
    odometer_km: Annotated[float, number("Odometer", "km", "15000 to 100000 km. Appendix 3, 2.2", ge=0, le=5e6)]
    approved_type: Annotated[bool, flag("Of the approved type, with a certificate of conformity", "Appendix 3, 2.1")]
    registered: Annotated[bool, flag("Registered and used in a Contracting Party", "Appendix 3, 2.1")]
    maintained: Annotated[bool, flag("A record shows proper maintenance", "Appendix 3, 2.3")]
    no_abuse: Annotated[bool, flag("Free of signs of abuse or tampering", "Appendix 3, 2.4")]
    faults_repaired: Annotated[bool, flag("Any stored fault was repaired promptly", "Appendix 3, 2.4")]
    no_major_repair: Annotated[bool, flag("Free of unauthorised major repairs", "Appendix 3, 2.5")]

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.examined_on < self.in_service_since:
            report([Problem(("examined_on",), "Must not be before the vehicle entered service.")])
        return self

    def checks(self) -> list[Check]:
        edition = in_force(R83Edition)
        youngest, oldest = edition.in_service_age_months.value
        first, last = (months_after(self.in_service_since, months) for months in (youngest, oldest))
        age = Check(
            label="Examined on",
            value=str(self.examined_on),
            limit=f"from {first} to {last} ({youngest} months to {oldest / 12:g} years in service)",
            clause=edition.clause(edition.in_service_age_months),
            state="met" if first <= self.examined_on <= last else "not_met",
        )
        answers = [
            confirmed(field.title or name, getattr(self, name), "Yes", R83(field.description or ""))
            for name, field in type(self).model_fields.items()
            if field.annotation is bool
        ]
        return [within("Odometer", self.odometer_km, "km", edition, edition.in_service_odometer_km), age, *answers]


class TailpipeSelection(Selection):
    proper_fuel: Annotated[bool, flag("The fuel meets the standards for lead and sulphur", "Appendix 3, 2.6")]
    safe_to_test: Annotated[bool, flag("Safe for the laboratory's staff", "Appendix 3, 2.7")]
    approved_components: Annotated[bool, flag("Anti-pollution components as approved", "Appendix 3, 2.8")]
    compression_sound: Annotated[bool, flag("Compression is satisfactory", "Appendix 3, 3.4")]


class MonitorSelection(Selection):
    obd_unmodified: Annotated[bool, flag("Free of parts that impair the OBD system", "Appendix 3, 2.2.1 (b)")]


def unrecorded(numbers: list[int]) -> list[str]:
    """A note for the vehicles that were counted without a record of their selection."""
    text = f"vehicle{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"
    return [f"The selection criteria of Appendix 3 are not recorded for {text}."] if numbers else []
