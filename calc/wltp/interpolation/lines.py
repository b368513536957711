"""All that is the same for a family's vehicles: its verdict, the lines to interpolate on, and where they end."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

from calc.cycles import PHASE_LABELS
from calc.derivation import DECLARED, Figure, Figures, Log
from calc.exact import exact, fixed, plain, round_to
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.quantities import QUANTITIES
from calc.schema import refuse
from calc.texts import GTR15_ANNEX_6, GTR15_ANNEX_7, R154
from calc.verdict import listed
from calc.wltp.annexes import annex
from calc.wltp.cycle import applicable, class_label
from calc.wltp.electrified.values import given as electric_value
from calc.wltp.interpolation.electric import ElectricLine, interpolable, lower_end
from calc.wltp.interpolation.energy import BatteryDemand, Demand
from calc.wltp.interpolation.inputs import DECIMALS, NEEDS, Family, Tested
from calc.wltp.interpolation.road_load import UNITS, Default, Interpolated, Load, Matrix, RoadLoad, refitted
from calc.wltp.interpolation.span import Judgement, judge
from calc.wltp.interpolation.vehicle import PARAMETERS, stated

Values = Mapping[str, Figures]
STEP_9_DECIMALS = 2
_REFERENCE_SPEEDS_KMH = range(20, 131, 10)
_COEFFICIENT_DECIMALS = {"f0": 1, "f1": 3, "f2": 5}
_RESULT = "Result of the vehicle's Type 1 tests"
# Where both ends of a line have the same value of one of these, every vehicle on it takes that value.
_SHARED = {
    "test_mass_kg": "3.2.3.2.2.1 and 3.2.4.1.1.1",
    "rolling_resistance_kg_t": "3.2.3.2.2.2.2 and 3.2.4.1.1.2.2",
    "frontal_area_m2": "3.2.4.1.1.3",
}


@dataclass(frozen=True)
class Anchor:
    """A test vehicle. `energy` is that of its own road load; `values` are by quantity and period."""

    role: str
    parameters: Figures
    load: Load
    energy: Figure
    values: Values

    @property
    def co2(self) -> Figure:
        return self.values["co2_g_km"]["combined"]


@dataclass(frozen=True)
class Line:
    """The family, or a sub-family, with the energy demands E1 and E2 of its ends."""

    low: Anchor
    high: Anchor
    road_load: RoadLoad
    low_energy: Figures
    high_energy: Figures
    low_load: Load
    electric: ElectricLine | None = None

    @property
    def name(self) -> str:
        return f"{self.low.role} to {self.high.role}"

    @property
    def shared(self) -> dict[str, str]:
        """The parameters that are taken from the upper end, with the clause that says so."""
        low, high = self.low.parameters, self.high.parameters
        return {
            name: GTR15_ANNEX_7(clause) for name, clause in _SHARED.items() if name in low and low[name] == high[name]
        }


@dataclass(frozen=True)
class End:
    """Where the family ends: at a test vehicle's `co2`, or, with approval, at `extrapolated`.

    That bounds the rounded value, or with three phases the unrounded one. `sign` is 1 above and −1 below.
    """

    sign: int
    co2: Fraction
    extrapolated: Figure | None
    reason: str


@dataclass(frozen=True)
class Prepared:
    """`lines` is empty if the family has only vehicle H, or is not allowed. Two sub-families follow the whole."""

    data: Family
    high_values: Values
    demand: Demand
    judgement: Judgement | None = None
    lines: list[Line] = field(default_factory=list)
    ends: list[End] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    high_electric: Figures = field(default_factory=dict)
    electric_demand: Demand | None = None

    @property
    def allowed(self) -> bool:
        return self.judgement is None or self.judgement.allowed


def prepare(log: Log, data: Family) -> Prepared:
    family = _prepare(log, data)
    values = {
        role: {
            key: electric_value(log.within(role, f"Vehicle {role}"), key, value, _RESULT)
            for key, value in each.electric.flat().items()
        }
        for role, each in zip("HLM", (data.vehicle_h, data.vehicle_l, data.vehicle_m), strict=True)
        if each and each.electric
    }
    if not values.get("H"):
        return family
    demand = _demand(log, data, BatteryDemand if data.powertrain == "pure_electric" else Demand, data.electric_periods)
    lines = []
    for line in family.lines:
        own = log.within(f"electric{line.low.role}{line.high.role}", f"Electric values, {line.name}")
        start = demand.of_each_period(own.within("low", line.low.role), line.low_load)
        end = demand.of_each_period(own.within("high", line.high.role), line.high.load)
        if any(start[period] == end[period] for period in start):
            refuse("vehicle_h", message=f"Vehicles {line.name} need different energy demands in every period.")
        low, high = values[line.low.role], values[line.high.role]
        lines.append(replace(line, electric=ElectricLine(lower_end(own, low, high), high, start, end)))
    return replace(family, lines=lines, high_electric=interpolable(values["H"]), electric_demand=demand)


def _prepare(log: Log, data: Family) -> Prepared:
    demand = _demand(log, data, Demand, data.periods)
    if data.vehicle_l is None:
        return Prepared(data, _values(log.within("H", "Vehicle H"), data.vehicle_h), demand)
    calculated = _calculated(log, data)
    tested = {
        role: each for role, each in zip("HLM", (data.vehicle_h, data.vehicle_l, data.vehicle_m), strict=True) if each
    }
    logs = {role: log.within(role, f"Vehicle {role}") for role in tested}
    anchors = {role: _anchor(logs[role], data, role, each, calculated, demand) for role, each in tested.items()}
    high, low, middle = anchors["H"], anchors["L"], anchors.get("M")
    if not data.quantities:
        lines = [_line(log, data, low, high, calculated, demand)]
        return Prepared(data, {}, demand, None, lines, [], _notes(data, lines, demand))
    measured = {
        role: logs[role].given("measured_co2_g_km", "CO₂ of step 6", "g/km", each.measured_co2_g_km, _RESULT)
        for role, each in tested.items()
        if middle and each.measured_co2_g_km is not None
    }
    judgement = judge(
        log,
        (low.energy, low.co2),
        (high.energy, high.co2),
        (middle.energy, middle.co2) if middle else None,
        measured=measured,
        calculated_road_load=calculated is not None,
        hybrid=data.powertrain == "hybrid",
    )
    if not judgement.allowed:
        return Prepared(data, high.values, demand, judgement)
    pairs = [(low, high), (low, middle), (middle, high)] if middle and judgement.split else [(low, high)]
    lines = [_line(log, data, lower, upper, calculated, demand) for lower, upper in pairs]
    most = judgement.most if data.extrapolation_approved else None
    ends = [_end(log, 1, high, low, most), _end(log, -1, low, high, most)]
    return Prepared(data, high.values, demand, judgement, lines, ends, _notes(data, lines, demand))


def _demand(log: Log, data: Family, kind: type[Demand], periods: list[str]) -> Demand:
    shape = {}
    if data.downscale_factor:
        shape["f_dsc"] = log.given("downscale_factor", "Downscaling factor", "", data.downscale_factor, DECLARED)
    if data.capped_speed_kmh:
        shape["v_cap"] = log.given("capped_speed_kmh", "Capped speed", "km/h", data.capped_speed_kmh, DECLARED)
    cycle = applicable(data.cycle, data.downscale_factor, data.capped_speed_kmh)
    return kind(cycle, periods, class_label(data.cycle), shape)


def _calculated(log: Log, data: Family) -> RoadLoad | None:
    if data.representative:
        log = log.within("representative", "Representative vehicle")
        return Matrix({name: _given(log, name, value) for name, value in data.representative})
    return Default() if data.road_load == "default" else None


def _given(log: Log, name: str, value: float) -> Figure:
    return stated(log, name, value) if name in PARAMETERS else log.given(name, name, UNITS[name], value, DECLARED)


def _values(log: Log, vehicle: Tested) -> Values:
    return {
        quantity: {
            period: log.given(
                f"{quantity}.{period}", value_label(quantity, period), QUANTITIES[quantity].unit, x, _RESULT
            )
            for period, x in getattr(vehicle, quantity).given().items()
        }
        for quantity in DECIMALS
        if getattr(vehicle, quantity)
    }


def value_label(quantity: str, period: str) -> str:
    return f"{QUANTITIES[quantity].label}, {PHASE_LABELS[period]}"


def _anchor(log: Log, data: Family, role: str, vehicle: Tested, calculated: RoadLoad | None, demand: Demand) -> Anchor:
    given = {"delta_cd_af_m2": data.delta_cd_af_m2 if role == "H" else 0, **vehicle.given()}
    parameters = {name: stated(log, name, given[name]) for name in data.needs}
    if calculated:
        load = calculated.of(log, parameters)
        for name, decimals in _COEFFICIENT_DECIMALS.items():
            if name in given and abs(exact(given[name]) - getattr(load, name)) > Fraction(1, 10**decimals):
                message = f"The vehicle's parameters give {fixed(getattr(load, name), decimals)} ({annex(4, '5')})."
                refuse(f"vehicle_{role.lower()}", name, message=message)
    else:
        f0, f1, f2 = (_given(log, name, given[name]) for name in UNITS)
        load = Load(f0, f1, f2, parameters["test_mass_kg"])
    return Anchor(role, parameters, load, demand.of(log, load), _values(log, vehicle))


def _line(log: Log, data: Family, low: Anchor, high: Anchor, calculated: RoadLoad | None, demand: Demand) -> Line:
    lower = log.within(f"{low.role}{high.role}", f"Vehicle {low.role} with the f1 of {high.role}")
    load = low.load
    if calculated is None:
        source = DECLARED if data.reference_speeds_kmh else R154("Annex B4, 2.2")
        speeds = [
            log.given(f"reference_speed{count}", f"Reference speed {count}", "km/h", speed, source)
            for count, speed in enumerate(data.reference_speeds_kmh or _REFERENCE_SPEEDS_KMH, 1)
        ]
        load = refitted(lower, low.load, high.load.f1, speeds)
    low_energy = demand.of_each_period(lower, load)
    high_energy = demand.of_each_period(log.within(high.role, f"Vehicle {high.role}"), high.load)
    key = f"vehicle_{high.role.lower()}"
    if high_energy["combined"] <= low_energy["combined"]:
        refuse(key, message=f"Its cycle energy demand must be above that of vehicle {low.role}.")
    for period in data.periods:
        if high_energy[period] == low_energy[period]:
            refuse(key, message=f"Its energy demand in the {PHASE_LABELS[period]} phase is that of vehicle {low.role}.")
    road_load = calculated or Interpolated(low.parameters, high.parameters, load, high.load)
    return Line(low, high, road_load, low_energy, high_energy, load)


def _end(log: Log, sign: int, near: Anchor, far: Anchor, most: Figure | None) -> End:
    """The reasons go into files that a spreadsheet may read in any code page, so they are ASCII."""
    start, co2 = (
        f"Outside the family: its CO2 is {'above' if sign > 0 else 'below'}",
        round_to(near.co2, STEP_9_DECIMALS),
    )
    if most is None:
        reason = f"{start} the {plain(co2)} g/km of vehicle {near.role} and no extrapolation is approved"
        return End(sign, co2, None, f"{reason} ({annex(6, '2.3.2.3')}).")
    beyond = exact(in_force(WltpEdition).extrapolation_g_km.value)
    bound = log.step(
        f"extrapolation.{near.role}",
        f"End of the extrapolation beyond vehicle {near.role}",
        "g/km",
        min(near.co2 + beyond, far.co2 + most) if sign > 0 else max(near.co2 - beyond, far.co2 - most),
        f"min(H + {plain(beyond)}, L + range)" if sign > 0 else f"max(L − {plain(beyond)}, H − range)",
        GTR15_ANNEX_6("2.3.2.3"),
        **{near.role: near.co2, far.role: far.co2, "range": most},
    )
    reason = f"{start} the {plain(bound)} g/km at which extrapolation beyond vehicle {near.role} ends"
    return End(sign, co2, bound, f"{reason} ({annex(6, '2.3.2.3')}).")


def _notes(data: Family, lines: list[Line], demand: Demand) -> list[str]:
    if data.road_load != "measured":
        return []
    notes = [
        f"Vehicles {line.low.role} and {line.high.role} have the same drag area but differ in f2. The vehicles between "
        f"them get the adjusted f2 of {line.low.role}, as {annex(7, '3.2.3.2.2.4')} prints it, "
        f"although 3.2.3.2.2.3.6 gives them the drag of {line.high.role}."
        for line in lines[1:] or lines
        if line.low.parameters["delta_cd_af_m2"] == line.high.parameters["delta_cd_af_m2"]
        and line.low.load.f2 != line.high.load.f2
    ]
    notes += _differences(lines[0].low, lines[0].high)
    if data.reference_speeds_kmh is None and demand.top_speed_kmh < _REFERENCE_SPEEDS_KMH[-2]:
        notes.append(
            f"The cycle reaches only {plain(demand.top_speed_kmh)} km/h, yet the reference speeds are taken as 20 to "
            f"130 km/h. Give those of the road load measurement ({annex(4, '2.2')})."
        )
    if data.vehicle_m and data.vehicle_m.measured_co2_g_km is None:
        notes.append(
            f"Linearity is judged on the values of step 9, as those of step 6 are not given ({annex(6, '2.3.2.4')})."
        )
    return notes


def _differences(low: Anchor, high: Anchor) -> list[str]:
    """What R154, Annex B4, 4.2.1.1.2.1 asks of vehicles L and H. It can be waived, so it stops nothing."""
    above = {name: high.parameters[name] - value for name, value in low.parameters.items()}
    mass, rolling, drag = (above[name] for name in NEEDS["measured"])
    each = {"test mass": mass, "rolling resistance": rolling, "drag area": drag}
    each |= {"f0": high.load.f0 - low.load.f0, "f2": high.load.f2 - low.load.f2}
    if lower := [name for name, difference in each.items() if difference < 0]:
        return [
            f"Vehicle H is below vehicle L in {listed(lower)}. The worst case then applies, unless the authority "
            "waives that (R154, Annex B4, 4.2.1.1.2.1 (b))."
        ]
    narrow = {"f0": (mass or rolling) and mass < (30 if rolling >= 1 else 100), "f2": 0 < drag < Fraction(1, 20)}
    return [
        f"Vehicles L and H differ too little for a vehicle's {name} to lie beyond theirs, unless the manufacturer "
        "shows that the results are rational (R154, Annex B4, 4.2.1.1.2.1 (a))."
        for name, holds in narrow.items()
        if holds
    ]
