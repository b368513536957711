"""A vehicle's WLTC: class, downscaling, capped speed (Annex 1) and cycle energy demand (Annex 7, 5)."""

import math
from fractions import Fraction
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from calc import cycles
from calc.cycles import Cycle
from calc.derivation import DECLARED, Derived, Figure, Log
from calc.exact import exact, round_to, total
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import Model, Problem, Refused, absent, choice, flag, number, refuse, report
from calc.texts import GTR15_ANNEX_1, GTR15_ANNEX_7
from calc.wltp.annexes import annex

CycleName = Literal["wltc_class1", "wltc_class2", "wltc_class3a", "wltc_class3b"]

RatedPower = Annotated[float, number("Maximum power", "kW", "The rated power.", ge=1, le=2000)]
RunningMass = Annotated[float, number("Mass in running order", "kg", "With the driver's 75 kg.", ge=200, le=10_000)]
TestMass = Annotated[
    float,
    number("Test mass", "kg", "With the options, 25 kg and a share of the load (R154, 3.2.25).", ge=200, le=10_000),
]
MaxSpeed = Annotated[
    float, number("Maximum speed", "km/h", "From 120 km/h, Class 3 is 3b (Annex 1, 2.3.1).", ge=10, le=600)
]
CappedSpeed = Annotated[
    float, number("Capped speed", "km/h", "Only where a limiter holds the vehicle back (Annex 1, 9).", ge=49.1, le=600)
]
F0 = Annotated[float, number("f0", "N", ge=0, le=5000)]
F1 = Annotated[float, number("f1", "N/(km/h)", ge=-20, le=50)]
F2 = Annotated[float, number("f2", "N/(km/h)²", ge=0, le=1)]
CapSlowVehicles = Annotated[
    bool, flag("Cap the cycle of a vehicle that is slower than it", "Annex 1, 8.4 and 9.1 leave this to the region.")
]
HigherClass = Annotated[
    Literal["2", "3"],
    choice(
        "Higher cycle class",
        {"2": "Class 2", "3": "Class 3"},
        "In place of the vehicle's own, on request and with the authority's approval (Annex 1, 10.1).",
    ),
]


class Downscaling(NamedTuple):
    speed_kmh: float
    acceleration_m_s2: float
    r0: float
    a1: float
    b1: float
    start_s: int
    peak_s: int
    last_s: int


_CLASS_3 = Downscaling(111.9, 0.50, 0.867, 0.588, -0.510, 1533, 1724, 1762)
_DOWNSCALING = {
    "wltc_class1": Downscaling(61.4, 0.22, 0.978, 0.680, -0.665, 651, 848, 906),
    "wltc_class2": Downscaling(109.9, 0.36, 0.866, 0.606, -0.525, 1520, 1725, 1742),
    "wltc_class3a": _CLASS_3,
    "wltc_class3b": _CLASS_3,
}
_LEAST_FACTOR = Fraction(10, 1000)


class CycleInput(Model):
    rated_power_kw: RatedPower | None = None
    mass_in_running_order_kg: RunningMass
    max_speed_kmh: MaxSpeed
    test_mass_kg: TestMass
    f0: F0
    f1: F1
    f2: F2
    capped_speed_kmh: CappedSpeed | None = None
    cap_slow_vehicles: CapSlowVehicles = False
    phases: Literal[3, 4] = 4
    electrified: Annotated[
        bool, flag("A vehicle of Annex 8", "It is of Class 3, and is downscaled only if its power is given.")
    ] = False
    downscaling: Annotated[
        bool, flag("Downscale where the power asks for it", "A pure electric vehicle need not (Annex 8, 1.4.1.2).")
    ] = True
    higher_class: HigherClass | None = None

    @model_validator(mode="after")
    def _has_power(self) -> Self:
        report([] if self.rated_power_kw or self.electrified else [absent("rated_power_kw")])
        return self


class CycleResult(Derived):
    cycle: CycleName
    downscale_factor: float
    capped_speed_kmh: float | None = None
    speed_checksum: float
    cycle_energy_ws: float
    distance_km: dict[str, float]


def driven(cycle: Cycle, phases: int) -> Cycle:
    """With three phases, it ends before Extra High."""
    kept = {name: span for name, span in cycle.phases.items() if phases == 4 or name != "extra_high"}
    return Cycle(cycle.speeds_kmh[: max(end for _, end in kept.values()) + 1], kept)


def class_label(name: str) -> str:
    return f"Class {name.removeprefix('wltc_class')}"


def calculate(data: CycleInput) -> CycleResult:
    log = Log()
    result, _ = determine(log, data)
    return result.model_copy(update={"derivation": log.steps})


def determine(log: Log, data: CycleInput) -> tuple[CycleResult, Figure]:
    """The vehicle's cycle, and its energy demand as a figure."""
    power = log.given("rated_power_kw", "Rated power", "kW", kw, DECLARED) if (kw := data.rated_power_kw) else None
    mass = log.given("running_mass_kg", "Mass in running order", "kg", data.mass_in_running_order_kg, DECLARED)
    top = log.given("max_speed_kmh", "Maximum speed", "km/h", data.max_speed_kmh, DECLARED)
    load = {
        "f0": log.given("f0", "f0", "N", data.f0, DECLARED),
        "f1": log.given("f1", "f1", "N/(km/h)", data.f1, DECLARED),
        "f2": log.given("f2", "f2", "N/(km/h)²", data.f2, DECLARED),
        "TM": log.given("test_mass_kg", "Test mass", "kg", data.test_mass_kg, DECLARED),
    }
    law = in_force(WltpEdition)
    class1, class2 = law.cycle_class1_up_to_w_kg.value, law.cycle_class2_up_to_w_kg.value
    class3b = law.cycle_class3b_from_kmh.value
    class3: CycleName = "wltc_class3a" if top < exact(class3b) else "wltc_class3b"
    name = class3
    if power is not None and not data.electrified:
        ratio = log.step(
            "power_to_mass",
            "Power to mass ratio",
            "W/kg",
            1000 * power / (mass - 75),
            f"1000 × P / (m − 75); Class 1 up to {class1}, Class 2 up to {class2}, "
            f"then Class 3a below {class3b} km/h and 3b from there",
            GTR15_ANNEX_1("2 and 3"),
            P=power,
            m=mass,
        )
        name = "wltc_class1" if ratio <= exact(class1) else "wltc_class2" if ratio <= exact(class2) else name
    if data.higher_class:
        name = _higher(log, name, "wltc_class2" if data.higher_class == "2" else class3)
    if power is None or not data.downscaling:
        factor = log.given("downscale_factor", "Downscaling factor", "", 0, GTR15_ANNEX_1("2 and 8"))
    else:
        factor = _downscale_factor(log, _DOWNSCALING[name], power, load)
    caps = [data.capped_speed_kmh, data.max_speed_kmh if data.cap_slow_vehicles else None]
    peak = applicable(name, float(factor)).speeds_kmh.max()
    cap = min((speed for speed in caps if speed is not None and speed < peak), default=None)
    if problems := uncappable(name, cap, "capped_speed_kmh" if cap == data.capped_speed_kmh else "max_speed_kmh"):
        raise Refused(problems)
    cycle = driven(applicable(name, float(factor), cap), data.phases)
    shape = {"f_dsc": factor}
    if cap is not None:
        shape["v_cap"] = log.given("capped_speed_kmh", "Capped speed", "km/h", cap, DECLARED)
    checksum = log.step(
        "speed_checksum",
        "Sum of the target speeds",
        "km/h",
        round_to(float(cycle.speeds_kmh.sum()), 6),
        f"Σ v over the {len(cycle.speeds_kmh)} samples of the {class_label(name)} cycle",
        GTR15_ANNEX_1("Table A1/13"),
        **shape,
    )
    energy = log.step(
        "cycle_energy_ws",
        "Cycle energy demand",
        "J",
        energy_demand_ws(cycle, data.f0, data.f1, data.f2, data.test_mass_kg),
        f"Σ F × d over the seconds of the {class_label(name)} cycle in which "
        "F = f0 + f1 × v + f2 × v² + 1.03 × TM × a > 0",
        GTR15_ANNEX_7("5"),
        **load,
        **shape,
    )
    result = CycleResult(
        cycle=name,
        downscale_factor=float(factor),
        capped_speed_kmh=cap,
        speed_checksum=float(checksum),
        cycle_energy_ws=float(energy),
        distance_km={phase: cycle.distance_km(phase) for phase in cycle.phases},
    )
    return result, energy


def _higher(log: Log, own: CycleName, asked: CycleName) -> CycleName:
    """Annex 1, 10.1: a numerically higher class, in which the maximum speed still parts 3a from 3b."""
    own_number, asked_number = (int(name.removeprefix("wltc_class")[0]) for name in (own, asked))
    if asked_number <= own_number:
        message = f"The higher cycle class must be above the vehicle's own, {class_label(own)} ({annex(1, '10.1')})."
        refuse("higher_class", message=message)
    log.given("higher_class", "Cycle class on request", "", asked_number, GTR15_ANNEX_1("10.1"))
    return asked


def _downscale_factor(log: Log, constants: Downscaling, power: Figure, load: dict[str, Figure]) -> Figure:
    clause = GTR15_ANNEX_1("8.3")
    v, a = exact(constants.speed_kmh), exact(constants.acceleration_m_s2)
    required = log.step(
        "required_power_kw",
        "Highest power that the cycle requires",
        "kW",
        (load["f0"] * v + load["f1"] * v**2 + load["f2"] * v**3 + exact(1.03) * load["TM"] * v * a) / 3600,
        "(f0 × v + f1 × v² + f2 × v³ + 1.03 × TM × v × a) / 3600, "
        f"at v = {constants.speed_kmh} km/h and a = {constants.acceleration_m_s2} m/s²",
        clause,
        **load,
    )
    ratio = log.step("power_ratio", "Power ratio", "", required / power, "P_req / P", clause, P_req=required, P=power)
    factor = round_to(exact(constants.a1) * ratio + exact(constants.b1), 3)
    if factor >= 1:
        refuse("rated_power_kw", message="Too little power for this road load: the downscaling factor reaches 1.")
    return log.step(
        "downscale_factor",
        "Downscaling factor",
        "",
        factor if ratio >= exact(constants.r0) and factor > _LEAST_FACTOR else 0,
        f"{constants.a1} × r − {-constants.b1} to 3 decimals; 0 if r < {constants.r0} or that is 0.010 or less",
        clause,
        r=ratio,
    )


def uncappable(name: str, cap: float | None, field: str = "capped_speed_kmh") -> list[Problem]:
    """Annex 1, 9.2 has no rule for a cap that would cut the Low phase."""
    cycle = cycles.load(name)
    least = cycle.speeds_kmh[: cycle.phases["low"][1]].max()
    if cap is None or cap >= least:
        return []
    message = f"{annex(1, '9.2')} cannot cap a cycle below the top speed of its Low phase, {least} km/h."
    return [Problem((field,), message)]


def applicable(name: str, downscale_factor: float = 0, capped_speed_kmh: float | None = None) -> Cycle:
    if problems := uncappable(name, capped_speed_kmh):
        raise Refused(problems)
    cycle = cycles.load(name)
    if exact(downscale_factor) > _LEAST_FACTOR:
        cycle = _downscaled(cycle, _DOWNSCALING[name], exact(downscale_factor))
    return cycle if capped_speed_kmh is None else _capped(cycle, capped_speed_kmh)


def _downscaled(cycle: Cycle, constants: Downscaling, factor: Fraction) -> Cycle:
    """Annex 1, 8.2. Its recursions are summed here, which changes nothing in exact arithmetic."""
    base, speeds = cycle.speeds_kmh, cycle.speeds_kmh.copy()
    start, peak, join = (exact(base[s]) for s in (constants.start_s, constants.peak_s, constants.last_s + 1))
    lowered = start + (peak - start) * (1 - factor)
    correction = (lowered - join) / (peak - join)
    for second in range(constants.start_s, constants.last_s + 1):
        v = exact(base[second])
        scaled = start + (v - start) * (1 - factor) if second <= constants.peak_s else lowered + (v - peak) * correction
        speeds[second] = float(round_to(scaled, 1))
    return Cycle(speeds, cycle.phases)


def _capped(cycle: Cycle, cap: float) -> Cycle:
    """Annex 1, 9.2: each phase is cut at the cap, and lengthened at that speed to keep its distance."""
    speeds = [float(cycle.speeds_kmh[0])]
    phases = {}
    for phase, (start, end) in cycle.phases.items():
        base = cycle.speeds_kmh[start + 1 : end + 1]
        cut = np.minimum(base, cap)
        lost = total([exact(v) - exact(cap) for v in base[base > cap]])
        if lost:
            cut = np.insert(cut, np.flatnonzero(cut == cap)[-1], np.full(int(round_to(lost / exact(cap), 0)), cap))
        phases[phase] = (len(speeds) - 1, len(speeds) - 1 + len(cut))
        speeds.extend(cut)
    return Cycle(np.array(speeds), phases)


def energy_demand_ws(cycle: Cycle, f0: float, f1: float, f2: float, test_mass_kg: float) -> float:
    speed = (cycle.speeds_kmh[1:] + cycle.speeds_kmh[:-1]) / 2
    force = f0 + f1 * speed + f2 * speed**2 + 1.03 * test_mass_kg * np.diff(cycle.speeds_kmh) / 3.6
    # fsum does not depend on the order of addition, so every machine gets the same last digit.
    return math.fsum(np.maximum(force, 0) * speed / 3.6)
