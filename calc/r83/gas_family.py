"""Whether a vehicle is a member of a gas family, and so needs one reference gas only: Annex 12, 2.3."""

from typing import Annotated

from pydantic import Field

from calc.derivation import Derived
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.r83.findings import Finding, Findings
from calc.schema import Model, flag, number

Power = Annotated[
    float, number("Certified power", "kW", "Per cylinder, where each has its own metering.", ge=1, le=2000)
]


class GasFamilyInput(Model):
    parent_power_kw: Annotated[
        list[Power], Field(title="Power of the parent, or of two (kW)", min_length=1, max_length=2)
    ]
    power_kw: Power
    same_manufacturer: Annotated[bool, flag("Same manufacturer", "Annex 12, 2.3.1 (a)")]
    same_limits: Annotated[bool, flag("Same emission limits", "Annex 12, 2.3.1 (b)")]
    same_catalyst: Annotated[bool, flag("Same type of catalyst", "Annex 12, 2.3.1 (e)")]
    same_fuelling: Annotated[bool, flag("Gas system of the same maker and type", "Annex 12, 2.3.1 (f)")]
    same_control: Annotated[bool, flag("Same control unit, software principles and strategy", "Annex 12, 2.3.1 (g)")]


class GasFamilyResult(Derived):
    member: bool
    reasons: list[str]
    findings: list[Finding]


def calculate(data: GasFamilyInput) -> GasFamilyResult:
    power = in_force(R83Edition).gas_family_power_pct
    findings, clause, parents, (least, most) = Findings(), power.passage, data.parent_power_kw, power.value
    findings.percent(
        "lowest", "Against the weakest parent, power", "kW", (min(parents), data.power_kw), (least, None), clause
    )
    findings.percent(
        "highest", "Against the strongest parent, power", "kW", (max(parents), data.power_kw), (None, most), clause
    )
    findings.confirmed(data)
    found = findings.result()
    member = found.outcome == "extend"
    return GasFamilyResult(member=member, reasons=found.reasons, findings=found.findings, derivation=found.derivation)
