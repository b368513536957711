"""The tables that forms take, such as coast-downs, rows of cycles and full-load curves."""

from importlib import import_module
from typing import Any

from approvals.intake import full_load, rows
from approvals.intake.reading import Reading
from calc.schema import Model
from calc.wltp.gears import FullLoadPoint

# By the names that the API and the command line give them.
KINDS = {
    "full-load": "wltp.gears.inputs.FullLoadPoint",
    "coast-downs": "wltp.road_load.coast_down.CoastDownRow",
    "torque-meter-runs": "wltp.road_load.torque_meter.TorqueRow",
    "dynamometer-settings": "wltp.road_load.dynamometer.SettingRow",
    "dynamometer-times": "wltp.road_load.dynamometer.TimeRow",
    "dynamometer-torques": "wltp.road_load.dynamometer.DynamometerTorqueRow",
    "cycles": "wltp.electrified.hybrid_inputs.HybridRow",
    "electric-cycles": "wltp.electrified.pev.PevRow",
    "fuel-cell-cycles": "wltp.electrified.hydrogen.HydrogenRow",
    "coefficient-cycles": "wltp.electrified.coefficient.CoefficientRow",
    "k-co2-series": "wltp.sustaining_series.SeriesRow",
    "r83-cycles": "r83.hybrid_readings.CycleRow",
    "r83-coast-downs": "r83.coast_down.Pair",
    "r83-regeneration-cycles": "r83.ki.MeasuredCycle",
    "r101-battery-series": "r101.battery.Point",
    "gtr2-coast-downs": "gtr2.resistance.Pair",
    "gtr2-dynamometer-runs": "gtr2.dynamometer.Run",
}


def row_model(kind: str) -> type[Model]:
    module, _, name = KINDS[kind].rpartition(".")
    model: type[Model] = getattr(import_module(f"calc.{module}"), name)
    return model


def read(reading: Reading, row: type[Model]) -> rows.Rows[Any]:
    if row is FullLoadPoint:  # It may be given as torque.
        return rows.Rows(full_load.of(reading), [])
    return rows.of(reading, row)
