"""Extension for evaporative emissions: paragraph 7.2."""

from typing import Annotated

from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.r83.findings import ExtensionResult, Findings
from calc.schema import Model, flag, number


class EvaporativeExtension(Model):
    approved_tank_l: Annotated[float, number("Fuel tank of the tested vehicle", "l", ge=1, le=1000)]
    candidate_tank_l: Annotated[float, number("Fuel tank of the vehicle to be added", "l", ge=1, le=1000)]
    same_metering: Annotated[bool, flag("Same principle of fuel and air metering", "7.2.1.1")]
    same_tank: Annotated[bool, flag("Same tank shape, and same material of tank and hoses", "7.2.1.2")]
    worst_hoses_tested: Annotated[bool, flag("The tested vehicle has the worst hose section and length", "7.2.1.3")]
    separator_accepted: Annotated[bool, flag("Vapour separator identical, or accepted by the service", "7.2.1.3")]
    same_relief_valve: Annotated[bool, flag("Same setting of the relief valve", "7.2.1.5")]
    same_storage: Annotated[bool, flag("Same storage of the vapour", "7.2.1.6")]
    same_purging: Annotated[bool, flag("Same purging of the vapour", "7.2.1.7")]
    same_sealing: Annotated[bool, flag("Same sealing and venting of the metering system", "7.2.1.8")]


def calculate(data: EvaporativeExtension) -> ExtensionResult:
    findings, tank = Findings(), in_force(R83Edition).extension_tank_pct
    findings.percent(
        "tank", "The tank volume", "l", (data.approved_tank_l, data.candidate_tank_l), tank.value, tank.passage
    )
    findings.confirmed(data)
    return findings.result()
