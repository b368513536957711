"""The OBD threshold limits of Annex 11, 3.3.2."""

from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import model_validator

from calc.derivation import Figure, Log
from calc.fuels import IGNITION_LABELS, Ignition
from calc.law import Stated, in_force
from calc.law.r83_07 import ByClass, R83Edition
from calc.r83.limits import CLASS_LABELS, CLASS_ROWS, ObdStandard, VehicleClass
from calc.schema import Model, Problem, absent, choice, flag, report

TABLE_LABELS = {
    "final": "Table A11/1, final",
    "preliminary": "Table A11/2, preliminary",
    "interim": "Table A11/3, interim",
}


def _table(standard: ObdStandard) -> Stated[Mapping[str, ByClass]]:
    edition = in_force(R83Edition)
    return {
        "final": edition.obd_final_thresholds,
        "preliminary": edition.obd_preliminary_thresholds,
        "interim": edition.obd_interim_thresholds,
    }[standard]


class ThresholdTerms(Model):
    table: Annotated[ObdStandard, choice("OBD threshold limits", TABLE_LABELS, "R83, Annex 11, 3.3.2.")]
    vehicle_class: Annotated[VehicleClass, choice("Category and class", CLASS_LABELS)]
    ignition: Annotated[Ignition, choice("Engine", IGNITION_LABELS)]
    direct_injection: Annotated[bool, flag("Direct injection", "With positive ignition, PM then counts.")] | None = None

    @model_validator(mode="after")
    def _has_thresholds(self) -> Self:
        if self.ignition not in _table(self.table).value:
            report([Problem(("table",), "Table A11/3 is for compression ignition only.")])
        if self.ignition == "positive" and self.direct_injection is None:
            report([absent("direct_injection")])
        return self

    @property
    def thresholds(self) -> dict[str, float]:
        column = CLASS_ROWS[self.vehicle_class]
        values = {name: row[column] for name, row in _table(self.table).value[self.ignition].items()}
        if self.ignition == "positive" and not self.direct_injection:
            del values["pm_mg_km"]
        return values

    def threshold_figures(self, log: Log) -> dict[str, Figure]:
        own, clause = log.within("final.threshold", "OBD threshold"), in_force(R83Edition).clause(_table(self.table))
        return own.quantities(self.thresholds, clause)
