"""What a compression ignition vehicle shows in place of the Type VI test (5.3.5.1)."""

from typing import Annotated

from calc.derivation import DECLARED, Log
from calc.law.r83_07 import R83Edition
from calc.r83 import assessment as common
from calc.r83.assessment import Assessment, bounded, point
from calc.schema import Model, flag
from calc.texts import R83
from calc.verdict import Stage


class ColdDieselInput(Model):
    has_nox_after_treatment: Annotated[bool, flag("A NOx after-treatment device is fitted")] = True
    has_egr: Annotated[bool, flag("EGR is fitted")] = True
    warm_up_s: (
        Annotated[
            float, bounded("From a start at −7 °C to efficient NOx control", "s", R83Edition.cold_diesel_warm_up_s)
        ]
        | None
    ) = None
    evidence_sufficient: Annotated[bool, point("The information shows that time", "5.3.5.1")] | None = None
    egr_described: Annotated[bool, point("EGR strategy in the cold, and its effects, described", "5.3.5.1")] | None = (
        None
    )


def calculate(data: ColdDieselInput) -> Assessment:
    log = Log()
    skip = ["warm_up_s", "evidence_sufficient"] * (not data.has_nox_after_treatment)
    skip += ["egr_described"] * (not data.has_egr)
    checks = list(common.answers(data, skip).values())
    stage = Stage(
        title="Warming up", clause=R83("5.3.5.1"), criteria=common.numeric_criteria(log, data, skip, DECLARED)
    )
    unknown = common.labels(checks, "not_recorded")
    outcome, sentence = common.conclusion(common.labels(checks, "not_met"), common.to_answer(unknown))
    return Assessment(
        outcome=outcome, tests_used=0, next_step=sentence, stages=[stage], checks=checks, derivation=log.steps
    )
