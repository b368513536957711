"""An interpolation family as a whole: step 9 of Table A7/1, the interpolation range, and the line of an extension."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from calc.corrections import WLTP_ENERGY_ON_ONE_CYCLE, made
from calc.derivation import DECLARED, ON_THE_FORM, RULE_SET, Derived, Figure, Figures, Log, floats
from calc.exact import exact, mean
from calc.quantities import POLLUTANTS, Co2, Emission, Pollutants, label_of
from calc.schema import Model, Problem, absent, choice, flag, number, refuse, report
from calc.texts import GTR15_ANNEX_7, R154
from calc.verdict import Comparison, Stage, compare, named
from calc.wltp import gas
from calc.wltp.annexes import annex, recited
from calc.wltp.cycle import CycleInput, CycleResult, applicable, class_label, determine, driven, energy_demand_ws
from calc.wltp.engine import Powertrain, WltpFuel
from calc.wltp.interpolation.span import judge
from calc.wltp.number_of_tests import final_decimals

FAMILY_EMISSIONS_LABELS = {"highest": "The highest of vehicles H and L (R154)", "mean": "Their mean (GTR 15)"}
FamilyEmissions = Annotated[
    Literal["highest", "mean"],
    choice("Criteria emissions of a family", FAMILY_EMISSIONS_LABELS, "Table A7/1, step 9."),
]
NOT_COVERED = "The added vehicle's cycle energy demand lies outside what was tested (R154, 7.4.1 and 7.4.1.1 (a))."
_OUT_OF_RANGE = (
    "Vehicles L and H lie outside the interpolation range (Annex 6, 2.3.2).",
    "Vehicle M does not lie between L and H, or is too far from one of them (Annex 6, 2.3.2.4).",
)
_ENERGY = "Cycle energy demand"
_COMPARED = "Cycle energy demand on the cycle of vehicle H"
_RESULT = "Result of the vehicle's Type 1 tests"


class Demand(Model):
    """A vehicle by its data, or by the cycle energy demand that a communication prints for it."""

    vehicle: CycleInput | None = None
    cycle_energy_ws: Annotated[float, number("Cycle energy demand", "J", gt=0, le=1e10)] | None = None
    compared_energy_ws: (
        Annotated[float, number(_COMPARED, "J", "Only where its own cycle is another.", gt=0, le=1e10)] | None
    ) = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.vehicle and self.cycle_energy_ws:
            report([Problem(("cycle_energy_ws",), "Give the vehicle or its cycle energy demand, not both.")])
        if self.vehicle and self.compared_energy_ws:
            report([Problem(("compared_energy_ws",), "It is worked out from the vehicle. Leave it out.")])
        report([] if self.vehicle or self.cycle_energy_ws else [absent("vehicle")])
        return self

    def energy(self, log: Log) -> Figure:
        if self.vehicle:
            return determine(log, self.vehicle)[1]
        return log.given("cycle_energy_ws", "Cycle energy demand", "J", self.cycle_energy_ws or 0, ON_THE_FORM)

    def compared(self, log: Log, high: "Demand") -> Figure:
        """Its energy demand on the cycle of vehicle H.

        A family may mix classes, downscaling and capped speeds (R154, 6.3.2.1.1), and its demands are those of one
        applicable cycle (Annex 7, 3.2.3.2.3).
        """
        if self.vehicle is None or high.vehicle is None or self is high or not made(WLTP_ENERGY_ON_ONE_CYCLE):
            energy, stated = self.energy(log), self.compared_energy_ws
            return log.given("compared_energy_ws", _COMPARED, "J", stated, ON_THE_FORM) if stated else energy
        own, energy = determine(log, self.vehicle)
        of_h, _ = determine(Log(), high.vehicle)
        if (_shape(own), self.vehicle.phases) == (_shape(of_h), high.vehicle.phases):
            return energy
        cycle, vehicle = driven(applicable(*_shape(of_h)), high.vehicle.phases), self.vehicle
        load = {"f0": vehicle.f0, "f1": vehicle.f1, "f2": vehicle.f2, "TM": vehicle.test_mass_kg}
        inner, units = log.within("compared", "on the cycle of H"), ("N", "N/(km/h)", "N/(km/h)²", "kg")
        return log.step(
            "compared_energy_ws",
            _COMPARED,
            "J",
            energy_demand_ws(cycle, *load.values()),
            f"Σ F × d over the seconds of vehicle H's {class_label(of_h.cycle)} cycle in which "
            "F = f0 + f1 × v + f2 × v² + 1.03 × TM × a > 0",
            GTR15_ANNEX_7("3.2.3.2.3 and 5"),
            **{x: inner.given(x, x, unit, load[x], DECLARED) for x, unit in zip(load, units, strict=True)},
        )


def _shape(found: CycleResult) -> tuple[str, float, float | None]:
    return found.cycle, found.downscale_factor, found.capped_speed_kmh


class Point(Demand):
    """A test vehicle, and its CO₂: from step 9, or with three phases from step 6. On hydrogen there is none."""

    co2_g_km: Co2 | None = None


class Member(Point):
    emissions: Annotated[dict[str, Emission], Field(description="The unrounded means of step 8.")]
    tested: Annotated[bool, flag("Tested for this application", "Otherwise its results are carried over.")] = True
    measured_co2_g_km: Annotated[Co2 | None, Field(description="Step 6, for the linearity of vehicle M.")] = None


class Line(Model):
    """Vehicles L and H as first approved."""

    vehicle_h: Point
    vehicle_l: Point


class OnFuel(Model):
    fuel: WltpFuel | None = None
    powertrain: Powertrain = "combustion"
    vehicle_h: Member
    vehicle_l: Member | None = None
    vehicle_m: Member | None = None
    calculated_road_load: Annotated[bool, flag("The road load is a default or matrix one", "Annex 6, 2.3.2.2.")] = False
    limits: Pollutants
    family_emissions: FamilyEmissions = "highest"
    original: Line | None = None
    added: Annotated[Demand | None, Field(description="A vehicle that an extension adds without a test.")] = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        members = {key: getattr(self, key) for key in ("vehicle_h", "vehicle_l", "vehicle_m") if getattr(self, key)}
        limits = self.limits.given()
        problems = [] if limits else [absent("limits", message="Give the limit of at least one pollutant.")]
        if self.vehicle_m and (self.calculated_road_load or not self.vehicle_l):
            problems.append(Problem(("vehicle_m",), "It needs a vehicle L, and measured road loads."))
        for key, member in members.items():
            problems += [absent(key, "emissions", name) for name in limits if name not in member.emissions]
            unknown = [name for name in member.emissions if name not in POLLUTANTS]
            problems += [Problem((key, "emissions"), f"There is no pollutant {name!r}.") for name in unknown]
        points: dict[tuple[str, ...], Point] = {(key,): member for key, member in members.items()}
        points |= {("original", key): point for key, point in self.original or ()}
        if self.fuel != "hydrogen":
            problems += [absent(*path, "co2_g_km") for path, point in points.items() if point.co2_g_km is None]
        elif self.vehicle_m:
            problems.append(Problem(("vehicle_m",), "It is chosen by its CO₂, and on hydrogen there is none."))
        report(problems)
        return self


class Further(OnFuel):
    key: Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,39}$", description="Its steps are named after it.")]
    title: Annotated[str, Field(max_length=100)]


class FamilyInput(OnFuel):
    further: Annotated[
        list[Further], Field(max_length=8, description="Each other fuel, reference gas or level, judged by itself.")
    ] = []
    gas_parent: Annotated[gas.ParentInput | None, Field(description="For the ratios r of a parent vehicle.")] = None


class FamilyResult(Derived):
    """A missed `linearity` is no objection: it makes the family `split` at vehicle M."""

    approvable: bool
    objections: list[str]
    stages: list[Stage]
    emissions: dict[str, float]
    linearity: Stage | None = None
    split: bool = False


def calculate(data: FamilyInput) -> FamilyResult:
    log = Log()
    result = _judged(log, data)
    objections, stages = list(result.objections), list(result.stages)
    for each in data.further:
        own = _judged(log.within(each.key, each.title), each)
        objections += [f"{each.title}: {text}" for text in own.objections]
        stages += [stage.model_copy(update={"title": f"{each.title}: {stage.title}"}) for stage in own.stages]
    if data.gas_parent:
        objections += gas.determine(log.within("r", "Parent vehicle"), data.gas_parent).reasons
    changes = {"approvable": not objections, "objections": objections, "stages": stages, "derivation": log.steps}
    return result.model_copy(update=changes)


def _judged(log: Log, data: OnFuel) -> FamilyResult:
    members = {
        role: member for role, member in (("H", data.vehicle_h), ("L", data.vehicle_l), ("M", data.vehicle_m)) if member
    }
    points = {
        role: _point(log.within(role, f"Vehicle {role}"), member, data.vehicle_h) for role, member in members.items()
    }
    judged: list[tuple[Stage, str]] = []
    span = None
    if data.vehicle_l and data.fuel != "hydrogen":
        measured = {
            role: log.within(role, f"Vehicle {role}").given("measured", "CO₂ of step 6", "g/km", x, _RESULT)
            for role, member in members.items()
            if data.vehicle_m and (x := member.measured_co2_g_km) is not None
        }
        span = judge(
            log,
            points["L"],
            points["H"],
            points.get("M"),
            measured=measured if len(measured) == len(members) else None,
            calculated_road_load=data.calculated_road_load,
            hybrid=data.powertrain != "combustion",
        )
        judged += zip(span.stages, map(recited, _OUT_OF_RANGE), strict=False)
    if data.original:
        high = _point(log.within("original.H", "Original vehicle H"), data.original.vehicle_h, data.vehicle_h)
        low = _point(log.within("original.L", "Original vehicle L"), data.original.vehicle_l, data.vehicle_h)
        judged += [
            (
                _against_line(log, role, points[role], low, high),
                f"The new vehicle {role} lies above the line through the original L and H (R154, 7.4.1).",
            )
            for role, member in members.items()
            if member.tested and role != "M" and data.fuel != "hydrogen"
        ]
    if data.added:
        energy = data.added.compared(log.within("added", "Added vehicle"), data.vehicle_h)
        judged.append((covers(log, energy, {role: x for role, (x, _) in points.items()}), NOT_COVERED))
    objections = [objection for stage, objection in judged if not stage.met]
    objections += [
        f"Vehicle {role} is above the limit for {named(above)} ({annex(6, '1.2.3.1')})."
        for role, member in members.items()
        if (above := [name for name, limit in data.limits.given().items() if member.emissions[name] > limit])
    ]
    # Step 9 takes in vehicle M only for the highest value, and only if it misses its linearity criterion.
    split = bool(span and span.split)
    counted = {role: x for role, x in members.items() if role != "M" or (split and data.family_emissions == "highest")}
    emissions = floats(_emissions(log, data, counted))
    stages = [stage for stage, _ in judged]
    return FamilyResult(
        approvable=not objections,
        objections=objections,
        stages=stages,
        emissions=emissions,
        linearity=span.linearity if span else None,
        split=split,
        derivation=log.steps,
    )


def _point(log: Log, point: Point, high: Point) -> tuple[Figure, Figure]:
    return point.compared(log, high), log.quantity("co2_g_km", point.co2_g_km or 0, _RESULT)


def covers(log: Log, energy: Figure, points: Figures) -> Stage:
    """The energy must lie below that of H where only H was tested, and otherwise from L to H."""
    log, clause = log.within("added", "Added vehicle"), R154("7.4.1" if "L" in points else "7.4.1.1 (a)")
    ends: dict[str, Comparison] = {"H": "≤", "L": "≥"} if "L" in points else {"H": "<"}
    criteria = [
        compare(
            log.within(role, f"against {role}"),
            "energy",
            energy,
            sign,
            points[role],
            f"vehicle {role}",
            clause,
            _ENERGY,
        )
        for role, sign in ends.items()
    ]
    return Stage(title="Extension without a test: added vehicle", clause=clause, criteria=criteria)


def _against_line(
    log: Log, role: str, new: tuple[Figure, Figure], low: tuple[Figure, Figure], high: tuple[Figure, Figure]
) -> Stage:
    log, clause = log.within(f"line.{role}", f"New vehicle {role}"), R154("7.4.1")
    (energy, co2), (energy_l, co2_l), (energy_h, co2_h) = new, low, high
    if energy_h <= energy_l:
        refuse("original", message="The original vehicle H must have a higher cycle energy demand than L.")
    line = log.step(
        "co2_g_km",
        "CO₂ of the original line at its cycle energy",
        "g/km",
        co2_l + (energy - energy_l) / (energy_h - energy_l) * (co2_h - co2_l),
        "M_L + (E − E_L) / (E_H − E_L) × (M_H − M_L)",
        clause,
        E=energy,
        E_L=energy_l,
        E_H=energy_h,
        M_L=co2_l,
        M_H=co2_h,
    )
    criterion = compare(log, "co2_g_km", co2, "≤", line, "line through the original L and H", clause)
    return Stage(title=f"Extension: new vehicle {role}", clause=clause, criteria=[criterion])


def _emissions(log: Log, data: OnFuel, members: dict[str, Member]) -> Figures:
    limits = log.within("limit", "Limit").quantities(data.limits.given(), RULE_SET)
    final = log.within("final", "Family")
    emissions = {}
    for name, limit in limits.items():
        each = {
            role: log.within(role, f"Vehicle {role}").quantity(name, member.emissions[name], _RESULT)
            for role, member in members.items()
        }
        if data.family_emissions == "highest":
            value, formula, clause = exact(max(each.values())), "max", R154("Annex B7, Table A7/1, step 9")
        else:
            value, formula, clause = mean(each.values()), "mean", GTR15_ANNEX_7("Table A7/1, step 9")
        label = label_of(name)
        joint = final.step(f"{name}.joint", label, limit.unit, value, f"{formula}({', '.join(each)})", clause, **each)
        emissions[name] = final.rounded(name, f"{label}, final", joint, final_decimals(limit), GTR15_ANNEX_7("1.3.2"))
    return emissions


def reduced(full: dict[str, Any], result: dict[str, Any]) -> dict[str, Any]:
    """The same input with each vehicle as a communication has it: by its cycle energy demand."""
    values = {step["name"]: step["value"] for step in result["derivation"]}

    def walk(data: dict[str, Any], prefix: str) -> dict[str, Any]:
        found = {key: value for key, value in data.items() if key != "vehicle"}
        for key, name in (
            ("vehicle_h", "H"),
            ("vehicle_l", "L"),
            ("vehicle_m", "M"),
            ("added", "added"),
            ("original", "original"),
        ):
            if key in data:
                found[key] = walk(data[key], f"{prefix}{name}.")
        energies = ("cycle_energy_ws", "compared_energy_ws") if "vehicle" in data else ()
        return found | {name: values[prefix + name] for name in energies if prefix + name in values}

    further = [walk(each, f"{each['key']}.") for each in full.get("further", [])]
    return walk(full, "") | ({"further": further} if further else {})
