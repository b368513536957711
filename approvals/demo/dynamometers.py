"""The fictional setting of a two-wheeler's dynamometer."""

from random import Random

from approvals.fields import Json
from calc.gtr2.resistance import half_interval_kmh
from calc.registry import PROCEDURES


def by_table(seed: str, reference_mass_kg: float) -> Json:
    """Three coast-downs at each of four speeds, close to the running resistance of the table."""
    table = PROCEDURES["gtr2/running-resistance"].run({"method": "table", "reference_mass_kg": reference_mass_kg})
    load, random, runs = table.as_json(), Random(seed), []
    for speed in (80, 60, 40, 20):
        force_n = load["f0"] + load["f2"] * speed**2
        time_s = load["inertia_kg"] * 2 * half_interval_kmh(speed) / 3.6 / force_n
        runs += [{"speed_kmh": speed, "time_s": round(time_s * random.uniform(0.994, 1.006), 2)} for _ in range(3)]
    return {"reference_speed_kmh": 60, "runs": runs}
