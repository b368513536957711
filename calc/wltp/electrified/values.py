"""The quantities of Annex 8, and the few kinds of step that give them. A key is `quantity` or `quantity.period`."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

from pydantic import Field

from calc.cycles import PHASE_LABELS
from calc.derivation import Figure, Log, numbered
from calc.exact import Number, total
from calc.quantities import QUANTITIES, Quantity
from calc.schema import Model, number, refuse
from calc.texts import R154, Text

ANNEX_8 = Text("UN Regulation No. 154, Annex B8", R154.edition)
PERIOD_LABELS = {**{name: x for name, x in PHASE_LABELS.items() if name != "combined"}, "city": "City"}
PERIOD_LABELS["combined"] = PHASE_LABELS["combined"]


class Final(NamedTuple):
    """`decimals` are those of a test vehicle before interpolation; `last` those of an individual vehicle."""

    label: str
    unit: str
    decimals: int
    last: int
    clause: str
    reciprocal: bool = False


FINALS = {
    "co2_cd_g_km": Final("Charge-depleting CO₂", "g/km", 2, 0, "4.5.4"),
    "co2_weighted_g_km": Final("Weighted CO₂", "g/km", 2, 0, "4.5.4"),
    "fc_cd_l_100km": Final("Charge-depleting fuel consumption", "l/100 km", 3, 1, "4.5.5"),
    "fc_weighted_l_100km": Final("Weighted fuel consumption", "l/100 km", 3, 1, "4.5.5"),
    "fe_km_l": Final("Fuel efficiency", "km/l", 3, 1, "4.5.5", reciprocal=True),
    "fe_cd_km_l": Final("Charge-depleting fuel efficiency", "km/l", 3, 1, "4.5.5", reciprocal=True),
    "fc_kg_100km": Final("Hydrogen consumption", "kg/100 km", 3, 2, "4.5.5"),
    "fc_cd_kg_100km": Final("Charge-depleting hydrogen consumption", "kg/100 km", 3, 2, "4.5.5"),
    "fc_weighted_kg_100km": Final("Weighted hydrogen consumption", "kg/100 km", 3, 2, "4.5.5"),
    "fe_km_kg": Final("Hydrogen efficiency", "km/kg", 1, 0, "4.5.5", reciprocal=True),
    "fe_cd_km_kg": Final("Charge-depleting hydrogen efficiency", "km/kg", 1, 0, "4.5.5", reciprocal=True),
    "ec_ac_cd_wh_km": Final("Charge-depleting electric consumption", "Wh/km", 1, 0, "4.5.6.1"),
    "ec_ac_weighted_wh_km": Final("Weighted electric consumption", "Wh/km", 1, 0, "4.5.6.2"),
    "ec_wh_km": Final("Electric energy consumption", "Wh/km", 1, 0, "4.5.6.3"),
    "ec_dc_cop_wh_km": Final("Electric consumption for conformity of production", "Wh/km", 1, 0, "Appendix 8"),
    "aer_km": Final("All-electric range", "km", 1, 0, "4.5.7.1"),
    "eaer_km": Final("Equivalent all-electric range", "km", 1, 0, "4.5.7.3"),
    "per_km": Final("Pure electric range", "km", 1, 0, "4.5.7.2", reciprocal=True),
    "r_cda_km": Final("Actual charge-depleting range", "km", 0, 0, "4.4.5"),
    "r_cdc_km": Final("Charge-depleting cycle range", "km", 0, 0, "4.4.3"),
}
KNOWN = {
    **QUANTITIES,
    **{name: Quantity(each.label, each.unit) for name, each in FINALS.items()},
    "reess_energy_wh": Quantity("Battery energy change", "Wh"),
    "nominal_energy_wh": Quantity("Battery energy change at nominal voltage", "Wh"),
    "recharged_energy_wh": Quantity("Energy recharged from the mains", "Wh"),
    "usable_energy_wh": Quantity("Usable battery energy", "Wh"),
    "out_of_tolerance_s": Quantity("Total time out of tolerance", "s"),
    "cycle_energy_ws": Quantity("Cycle energy demand", "J"),
    "fuel_energy_wh": Quantity("Fuel energy", "Wh"),
    "ec_dc_wh_km": Quantity("Consumption from the battery", "Wh/km"),
    "ec_dc_first_wh_km": Quantity("Consumption from the battery in the first cycle", "Wh/km"),
    "relative_change": Quantity("Relative electric energy change", ""),
    "transition_cycle": Quantity("Transition cycle", ""),
    "city_cycles": Quantity("City cycles driven electrically", ""),
    "utility_factor": Quantity("Utility factor", ""),
    "weight": Quantity("Weight of the first period", ""),
    "share": Quantity("Depleting share of the transition cycle", ""),
    "criterion": Quantity("Correction criterion c", ""),
    "hydrogen_kg": Quantity("Hydrogen", "kg"),
    "hydrogen_range_km": Quantity("Driving range of hydrogen", "km"),
}
_SUFFIXES = {"cd": "weighted by utility factors", "weighted": "weighted", "highest": "highest cycle"}

_Value = Annotated[float, number("Value", ge=0, le=1e5)]


class ByPeriod(Model):
    low: Annotated[_Value, Field(title=PERIOD_LABELS["low"])] | None = None
    medium: Annotated[_Value, Field(title=PERIOD_LABELS["medium"])] | None = None
    high: Annotated[_Value, Field(title=PERIOD_LABELS["high"])] | None = None
    extra_high: Annotated[_Value, Field(title=PERIOD_LABELS["extra_high"])] | None = None
    low_2: Annotated[_Value, Field(title=PERIOD_LABELS["low_2"])] | None = None
    city: Annotated[_Value, Field(title=PERIOD_LABELS["city"])] | None = None
    combined: Annotated[_Value, Field(title=PERIOD_LABELS["combined"])]


def described(key: str) -> Quantity:
    name, _, period = key.partition(".")
    label, unit = KNOWN[name]
    words = PERIOD_LABELS.get(period) or _SUFFIXES.get(period) or period.replace("cycle", "cycle ")
    return Quantity(f"{label}, {words}" if words else label, unit)


def given(log: Log, key: str, value: Number, source: str) -> Figure:
    return log.given(key, *described(key), value, source)


def put(log: Log, key: str, value: Number, formula: str, passage: str, /, **inputs: Figure) -> Figure:
    return log.step(key, *described(key), value, formula, ANNEX_8(passage), **inputs)


def positive(value: Number, what: str) -> None:
    if value <= 0:
        refuse(message=f"{what} must be above zero. Check the readings and their signs: discharge is negative.")


def summed(log: Log, key: str, values: Sequence[Figure], passage: str) -> Figure:
    return put(log, key, total(values), "Σ x", passage, **numbered("x", values))


def weighted(log: Log, key: str, values: Sequence[Figure], weights: Sequence[Figure], passage: str) -> Figure:
    positive(total(weights), f"The sum of the weights of “{described(key).label}”")
    value = total([x * w for x, w in zip(values, weights, strict=True)]) / total(weights)
    return put(log, key, value, "Σ (w × x) / Σ w", passage, **numbered("x", values), **numbered("w", weights))


def quotient(log: Log, key: str, above: Figure, below: Figure, passage: str) -> Figure:
    positive(below, f"The divisor of “{described(key).label}”")
    return put(log, key, above / below, "a / b", passage, a=above, b=below)


def aligned(log: Log, key: str, value: Figure, declared: Figure, measured: Figure, passage: str) -> Figure:
    positive(measured, f"The measured value that aligns “{described(key).label}”")
    return put(log, key, value * declared / measured, "x × V / M", passage, x=value, V=declared, M=measured)
