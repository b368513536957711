"""The quantities that files may hold, with their units. Their names are in `words.toml`."""

import re
from dataclasses import replace
from fractions import Fraction
from typing import Any

from approvals.intake import vocabulary
from approvals.intake.columns import MILE, Channel, Unit, key

MOST_BATTERIES = 8


def channel(name: str, label: str, *units: Unit, also: tuple[str, ...] = (), **more: Any) -> Channel:
    """With the names and hints that the vocabulary has for it."""
    names = (*vocabulary.section("quantities").get(name, ()), *also, key(label))
    return Channel(name, label, names, units, hints=vocabulary.section("hints").get(name, ()), **more)


def of_battery(count: int, like: Channel, name: str, label: str) -> Channel:
    """The same quantity of the battery with that number, as in "Current 2" and "REESS 2 current"."""
    owners = [(owner, each.removeprefix(owner)) for each in like.names for owner in ("battery", "reess")]
    names = [f"{each}{count}" for each in like.names] + [f"{owner}{count}{rest}" for owner, rest in owners]
    if count == 1:
        return replace(like, name=name, label=label, names=(*like.names, *names))
    return replace(like, name=name, label=label, names=(*names, key(label)), hints=())


def _per_distance(grams: int) -> tuple[Unit, ...]:
    """`grams` is the product's value for 1 g/km."""
    milli = Fraction(grams, 1000)
    return (
        Unit("g/km", grams, "gperkm gkm1 gco2km 克公里 克千米"),
        Unit("mg/km", milli, "mgperkm mgkm1 毫克公里 毫克千米"),
        Unit("g/mi", grams / MILE, "gmile gpermi gpermile"),
        Unit("mg/mi", milli / MILE, "mgmile mgpermi mgpermile"),
    )


def _gas(name: str, label: str, grams: int, most: float) -> Channel:
    masses = (
        Unit("g in the phase", grams, "g gphase gperphase gbag grams", whole_phase=True),
        Unit("mg in the phase", Fraction(grams, 1000), "mg mgphase mgperphase mgbag", whole_phase=True),
    )
    found = channel(name, label, *_per_distance(grams), *masses, most=most)
    # Any of its names may be part of a longer heading.
    return replace(found, hints=(*found.hints, *vocabulary.section("quantities")[name]))


_PRESSURE = (Unit("kPa"), Unit("hPa", Fraction(1, 10), "mbar"), Unit("Pa", Fraction(1, 1000)), Unit("bar", 100))
_PPM = (Unit("ppm", 1, "ppmc ppmc1 ppmv"),)
PERCENT = Unit("%", 1, "volpct pctvol percent pctrh")
_SHARE = (PERCENT, Unit("fraction", 100))
_PLAIN = Unit("no unit")
KILOMETRES = (Unit("km"), Unit("m", Fraction(1, 1000)), Unit("mi", MILE, "mile miles"))
DEGREES = (
    Unit("°C", 1, "degc"),
    Unit("K", 1, "", Fraction("-273.15")),
    Unit("°F", Fraction(5, 9), "degf", Fraction(-160, 9)),
)
_GASES = {
    "co2_pct": ("CO₂", "co2", (PERCENT, Unit("ppm", Fraction(1, 10_000)))),
    "co_ppm": ("CO", "co", _PPM),
    "thc_ppmc": ("THC", "thc hc", _PPM),
    "ch4_ppm": ("CH₄", "ch4", _PPM),
    "nox_ppm": ("NOx", "nox", _PPM),
}
_BAGS = {"sample": ("Diluted exhaust", "diluted"), "dilution_air": ("Dilution air", "dilution_air")}
_CELL_TEMPERATURE = channel("cell_temperature_c", "Test cell temperature", *DEGREES)
_CHARGE = channel(
    "reess_charge_ah",
    "Battery charge balance",
    Unit("Ah, negative on discharge", 1, "ah"),
    Unit("Ah, positive on discharge", -1),
    Unit("As, negative on discharge", Fraction(1, 3600), "as"),
    telling=("ah",),
    most=900,
    summed=True,
)
FURTHER_CHARGES = tuple(
    of_battery(count, _CHARGE, f"charge{count}", f"Battery {count} charge balance") for count in range(2, 5)
)

RESULTS = (
    channel("distance_km", "Distance", *KILOMETRES, most=100),
    _gas("co2_g_km", "CO₂", 1, 5000),
    _gas("co_mg_km", "CO", 1000, 1e6),
    _gas("thc_mg_km", "THC", 1000, 1e6),
    _gas("nmhc_mg_km", "NMHC", 1000, 1e6),
    _gas("nox_mg_km", "NOx", 1000, 1e6),
    channel("pm_mg_km", "PM", *_per_distance(1000)),
    channel(
        "pn_per_km",
        "PN",
        Unit("#/km", 1, "km km1 particleskm nkm pkm partkm 個km 个km"),
        Unit("#/mi", 1 / MILE, "permile mi mile"),
        Unit("10¹¹/km", 10**11, "x1011km"),
        Unit("particles in the phase", 1, "count perphase particles", whole_phase=True),
    ),
    of_battery(1, _CHARGE, _CHARGE.name, _CHARGE.label),
    channel(
        "reess_energy_wh",
        "Battery energy change",
        Unit("Wh, negative on discharge", 1, "wh"),
        Unit("Wh, positive on discharge", -1),
        Unit("kWh, negative on discharge", 1000, "kwh"),
        summed=True,
    ),
    channel("bag.volume_l", "Diluted volume", Unit("l"), Unit("m³", 1000)),
    channel("bag.methane_response_factor", "Methane response factor", _PLAIN, bare=_PLAIN),
    channel("bag.ambient.pressure_kpa", "Pressure", *_PRESSURE),
    channel("bag.ambient.relative_humidity_pct", "Relative humidity", *_SHARE),
    channel("bag.ambient.saturation_pressure_kpa", "Saturation vapour pressure", *_PRESSURE),
    replace(_CELL_TEMPERATURE, names=(*_CELL_TEMPERATURE.names, *vocabulary.section("quantities")["temperature"])),
    *(
        channel(
            f"bag.{bag}.{gas}",
            f"{title}, {label}",
            *units,
            also=tuple(
                x for word in vocabulary.role(role) for name in names.split() for x in (word + name, name + word)
            ),
        )
        for bag, (title, role) in _BAGS.items()
        for gas, (label, names, units) in _GASES.items()
    ),
    *FURTHER_CHARGES,
)

SPEEDS = (Unit("km/h", 1, "kph kmph kmh1 kmhr"), Unit("mph", MILE, "mih"), Unit("m/s", Fraction(18, 5), "mps"))
# A speed without a unit is taken in the one in which it follows the cycle; no two of them can both do that.
BY_THE_CYCLE = Unit("as the cycle shows")
SECONDS = Unit("s", 1, "sec secs seconds 秒 hhmmss hmmss hhmmssms hhmmssfff mmss")
MILLISECONDS = Unit("ms", Fraction(1, 1000), "msec")
_FLAG = Unit("0 or 1", 1, "01")

TIME = channel(
    "time_s",
    "Time",
    SECONDS,
    MILLISECONDS,
    Unit("µs", Fraction(1, 10**6), "usec"),
    Unit("min", 60),
    Unit("h", 3600),
    Unit("days", 86_400, "d"),
    bare=SECONDS,
    by_unit=True,
)
SPEED = channel(
    "speed_kmh",
    "Driven speed",
    *SPEEDS,
    BY_THE_CYCLE,
    bare=BY_THE_CYCLE,
    telling=("kmh", "kph", "mph"),
    most=500,
    by_unit=True,
)
TARGET = channel("target_kmh", "Target speed", *SPEEDS, BY_THE_CYCLE, bare=BY_THE_CYCLE, most=500)
PEDALS = (
    channel("pedal_pct", "Accelerator position", *_SHARE, most=200),
    channel("full_throttle", "Accelerator fully pressed", _FLAG, bare=_FLAG),
)
# Laboratories log either sign, so a plain "A" is not enough.
CURRENT = channel(
    "current_a",
    "Battery current",
    Unit("A, negative on discharge"),
    Unit("A, positive on discharge", -1),
    Unit("mA, negative on discharge", Fraction(1, 1000)),
    Unit("mA, positive on discharge", Fraction(-1, 1000)),
    telling=("a", "amp", "amps", "ma"),
    most=5000,
    summed=True,
)
_VOLTAGE = channel("voltage_v", "Battery voltage", Unit("V", 1, "volt volts"), most=2000)
CURRENTS, VOLTAGES = (
    tuple(of_battery(n, like, f"{word}{n}", f"Battery {n} {word}") for n in range(1, MOST_BATTERIES + 1))
    for like, word in ((CURRENT, "current"), (_VOLTAGE, "voltage"))
)
CONDITIONS = (
    _CELL_TEMPERATURE,
    channel("humidity_g_kg", "Specific humidity", Unit("g/kg")),
    channel("oil_c", "Engine oil temperature", *DEGREES),
    channel("coolant_c", "Coolant temperature", *DEGREES),
)
LOGS = (
    TIME,
    SPEED,
    TARGET,
    *PEDALS,
    channel("upshift", "Manual upshift under way", _FLAG, bare=_FLAG),
    of_battery(1, CURRENT, CURRENT.name, CURRENT.label),
    *CURRENTS[1:],
    *VOLTAGES,
    *CONDITIONS,
)

_METRES = (Unit("m"), Unit("mm", Fraction(1, 1000)), Unit("cm", Fraction(1, 100)))
_KILOGRAMS = (Unit("kg"), Unit("t", 1000, "tonne tonnes"), Unit("lb", Fraction("0.45359237"), "lbs"))
_KG_PER_TONNE = Unit("kg/t", 1, "kgtonne kgpert kgpertonne nkn")
_SQUARE_METRES = Unit("m²", 1, "sqm")
TEXT = Unit("text", 1, "no")


def _of_a_vehicle(name: str, *units: Unit, **more: Any) -> Channel:
    """Its label is its name in the fixed interface. That ends in its unit, and so is none of its names."""
    found = channel(name, name, *units, **more)
    return replace(found, names=(*found.names[:-1], key(re.sub("_(kg|kg_t|m2|m|pct)$", "", name))))


IDENTIFIER = _of_a_vehicle("id", TEXT, bare=TEXT)
MASSES = (
    _of_a_vehicle("category", TEXT, bare=TEXT),
    *(
        _of_a_vehicle(name, *_KILOGRAMS)
        for name in ("mass_in_running_order_kg", "options_kg", "heaviest_options_kg", "max_laden_mass_kg")
    ),
)
TYRES = (
    *(_of_a_vehicle(name, TEXT, bare=TEXT) for name in ("tyre_category", "tyre_class", "front_class", "rear_class")),
    _of_a_vehicle("front_share_pct", *_SHARE),
)
VEHICLES = (
    IDENTIFIER,
    _of_a_vehicle("test_mass_kg", *_KILOGRAMS),
    _of_a_vehicle("rolling_resistance_kg_t", _KG_PER_TONNE, bare=_KG_PER_TONNE, telling=("kgt",)),
    _of_a_vehicle("delta_cd_af_m2", _SQUARE_METRES, bare=_SQUARE_METRES),
    _of_a_vehicle("frontal_area_m2", _SQUARE_METRES, bare=_SQUARE_METRES),
    _of_a_vehicle("width_m", *_METRES),
    _of_a_vehicle("height_m", *_METRES),
    *MASSES,
    *TYRES,
)
