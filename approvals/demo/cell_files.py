"""The files of a fictional test cell, in the forms that real ones export."""

import numpy as np

from approvals import spreadsheets
from approvals.demo import readings
from approvals.fields import Json
from calc.cycles import Cycle

_COLUMNS = {
    "distance_km": ("Strecke", "km"),
    "co2_g_km": ("CO2", "g/km"),
    "co_mg_km": ("CO", "mg/km"),
    "thc_mg_km": ("THC", "mg/km"),
    "nmhc_mg_km": ("NMHC", "mg/km"),
    "nox_mg_km": ("Kanal 7", "mg/km"),
    "pn_per_km": ("PN", "#/km"),
}
_HZ, _PAUSE_S = 20, 120


def report(entry: Json, vin: str, cell: str) -> bytes:
    """A workbook in German: facts, and then the bags of a WLTP test, with a name for NOx that is not known."""
    values = entry["readings"]
    rows = [
        ["Abgastest (fiktiv)"],
        [],
        ["Testnummer", entry["reference"], "", "Prüfstand", cell],
        ["Prüfdatum", entry["tested_on"], "", "Kilometerstand [km]", 3412],
        ["FIN", vin, "", "Abstellzeit [h]", 14.5],
        [],
        ["", *(name for name, _ in _COLUMNS.values()), "PM"],
        ["", *(unit for _, unit in _COLUMNS.values()), "mg/km"],
        *([f"Beutel {n}", *map(phase.get, _COLUMNS), "---"] for n, phase in enumerate(values["phases"].values(), 1)),
        ["Gesamt", *[""] * len(_COLUMNS), values["pm_mg_km"]],
        ["Grenzwert", "", "", 1000, 100, 68, 60, 6e11, 4.5],
    ]
    return spreadsheets.written("xlsx", rows)


def log(seed: str, cycle: Cycle, cycles: int = 1) -> bytes:
    """At 20 Hz, with two batteries and the cell's temperature. Any cycle before the last is a preconditioning."""
    speeds = []
    for count in range(cycles):
        time, speed = np.loadtxt(readings.trace(f"{seed}{count}", cycle).splitlines(), delimiter=",", skiprows=1).T
        speeds += [np.zeros(_PAUSE_S * _HZ - 1)] if count else []
        speeds.append(np.interp(np.arange(round(time[-1] * _HZ) + 1) / _HZ, time, speed))
    driven = np.concatenate(speeds)
    time = np.arange(len(driven)) / _HZ
    columns = (time, driven, 0.4 + 6 * np.sin(time / 20), 2 * np.sin(time / 7), 23 + np.sin(time / 900))
    head = "Time [s],Roller speed [km/h],Current 1 [A],Current 2 [A],Cell temperature [°C]"
    return "\n".join([head, *(",".join(f"{x:.2f}" for x in row) for row in np.transpose(columns).tolist())]).encode()
