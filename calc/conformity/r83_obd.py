"""Conformity of production for on-board diagnostics (R83, 8.5)."""

from typing import Annotated

from pydantic import Field

from calc._stated import within
from calc.checks import confirmed
from calc.conformity.pollutants import WITHDRAWAL
from calc.conformity.result import Conformity, Logged, unmet
from calc.conformity.sequence import Count, judge, log_of_vehicle
from calc.derivation import MEASURED, Log
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.schema import Model, flag, number
from calc.texts import R83

# One vehicle; if it fails, four more, of which three must pass. The count includes the first.
_TABLE = {1: (0, None), 3: (None, 3), 4: (None, 3), 5: (2, 3)}
_CLAUSE = R83("8.5.1")


class ObdTerms(Model):
    """The text leaves nothing to choose."""


class ObdReadings(Model):
    passed: Annotated[bool, flag("Meets the OBD tests", "Annex 11, Appendix 1.")]
    run_in_km: Annotated[float, number("Distance run in", "km", "At most 15,000 km (8.5.1.3).", ge=0, le=1e6)] = 0


class ObdInput(ObdTerms):
    vehicles: Annotated[list[ObdReadings], Field(title="Vehicles", max_length=100)] = []


def calculate(data: ObdInput) -> Conformity:
    edition = in_force(R83Edition)
    log, vehicles, values = Log(), [], []
    for index, vehicle in enumerate(data.vehicles, 1):
        distance = within("Distance run in", vehicle.run_in_km, "km", edition, edition.production_obd_run_in_km)
        reasons = unmet([distance])
        checks = [distance, confirmed("Meets the OBD tests", vehicle.passed, "Yes", _CLAUSE)]
        vehicles.append(Logged(number=index, admissible=not reasons, reasons=reasons, checks=checks))
        if not reasons:
            inner = log_of_vehicle(log, index)
            values.append(inner.given("fails", "Fails the OBD tests (1 if so)", "", int(not vehicle.passed), MEASURED))
    return judge(log, [Count(log, "obd", values, _CLAUSE, _TABLE, "OBD")], vehicles, WITHDRAWAL)
