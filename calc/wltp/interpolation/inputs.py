"""A family as it was approved, and the individual vehicles that are asked for."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from calc import cycles
from calc.cycles import PHASE_LABELS
from calc.quantities import QUANTITIES
from calc.schema import Model, Problem, absent, choice, flag, number, report
from calc.wltp.annexes import annex
from calc.wltp.cycle import F0, F1, F2, CappedSpeed, CycleName, TestMass, class_label, uncappable
from calc.wltp.electrified.values import FINALS, ByPeriod
from calc.wltp.interpolation.vehicle import DragArea, FrontalArea, Parameters, RollingResistance, Vehicle

# The decimals of step 10.
DECIMALS = {"co2_g_km": 0, "fc_l_100km": 1, "fc_m3_100km": 1}
Method = Literal["measured", "matrix", "default"]
NEEDS: dict[Method, tuple[str, ...]] = {
    "measured": ("test_mass_kg", "rolling_resistance_kg_t", "delta_cd_af_m2"),
    "matrix": ("test_mass_kg", "rolling_resistance_kg_t", "frontal_area_m2"),
    "default": ("test_mass_kg", "width_m", "height_m"),
}
_METHODS = {
    "measured": "Measured for each test vehicle",
    "matrix": "Road load matrix family (Annex 4, 5.1)",
    "default": "Default road load (Annex 4, 5.2)",
}
_POWERTRAINS = {
    "hybrid": "Hybrid",
    "pure_electric": "Pure electric",
    "fuel_cell": "Fuel cell",
    "hydrogen_engine": "Hydrogen engine",
}
_CYCLES = {name: class_label(name) for name in cycles.names() if name.startswith("wltc")}

_Co2 = Annotated[float, number(*QUANTITIES["co2_g_km"], ge=1, le=5000)]
_Fuel = Annotated[float, number(*QUANTITIES["fc_l_100km"], ge=0.1, le=500)]
ReferenceSpeeds = Annotated[
    list[Annotated[float, number("Reference speed", "km/h", ge=10, le=200)]],
    Field(
        title="Reference speeds",
        description="Of the road load measurement (Annex 4, 2.2), with semicolons between. If empty, 20 to 130.",
        json_schema_extra={"x-unit": "km/h"},
        min_length=2,
        max_length=30,
    ),
]


class Co2Values(Model):
    low: Annotated[_Co2, Field(title=PHASE_LABELS["low"])] | None = None
    medium: Annotated[_Co2, Field(title=PHASE_LABELS["medium"])] | None = None
    high: Annotated[_Co2, Field(title=PHASE_LABELS["high"])] | None = None
    extra_high: Annotated[_Co2, Field(title=PHASE_LABELS["extra_high"])] | None = None
    low_2: Annotated[_Co2, Field(title=PHASE_LABELS["low_2"])] | None = None
    combined: Annotated[_Co2, Field(title=PHASE_LABELS["combined"])]


class FuelValues(Model):
    low: Annotated[_Fuel, Field(title=PHASE_LABELS["low"])] | None = None
    medium: Annotated[_Fuel, Field(title=PHASE_LABELS["medium"])] | None = None
    high: Annotated[_Fuel, Field(title=PHASE_LABELS["high"])] | None = None
    extra_high: Annotated[_Fuel, Field(title=PHASE_LABELS["extra_high"])] | None = None
    low_2: Annotated[_Fuel, Field(title=PHASE_LABELS["low_2"])] | None = None
    combined: Annotated[_Fuel, Field(title=PHASE_LABELS["combined"])]


def _final(name: str) -> Any:
    return Field(title=f"{FINALS[name].label} ({FINALS[name].unit})")


class ElectricValues(Model):
    """The final values of a test vehicle's campaigns under Annex 8."""

    co2_cd_g_km: Annotated[ByPeriod | None, _final("co2_cd_g_km")] = None
    co2_weighted_g_km: Annotated[ByPeriod | None, _final("co2_weighted_g_km")] = None
    fc_cd_l_100km: Annotated[ByPeriod | None, _final("fc_cd_l_100km")] = None
    fc_weighted_l_100km: Annotated[ByPeriod | None, _final("fc_weighted_l_100km")] = None
    fe_km_l: Annotated[ByPeriod | None, _final("fe_km_l")] = None
    fe_cd_km_l: Annotated[ByPeriod | None, _final("fe_cd_km_l")] = None
    fc_kg_100km: Annotated[ByPeriod | None, _final("fc_kg_100km")] = None
    fc_cd_kg_100km: Annotated[ByPeriod | None, _final("fc_cd_kg_100km")] = None
    fc_weighted_kg_100km: Annotated[ByPeriod | None, _final("fc_weighted_kg_100km")] = None
    fe_km_kg: Annotated[ByPeriod | None, _final("fe_km_kg")] = None
    fe_cd_km_kg: Annotated[ByPeriod | None, _final("fe_cd_km_kg")] = None
    ec_ac_cd_wh_km: Annotated[ByPeriod | None, _final("ec_ac_cd_wh_km")] = None
    ec_ac_weighted_wh_km: Annotated[ByPeriod | None, _final("ec_ac_weighted_wh_km")] = None
    ec_wh_km: Annotated[ByPeriod | None, _final("ec_wh_km")] = None
    ec_dc_cop_wh_km: Annotated[ByPeriod | None, _final("ec_dc_cop_wh_km")] = None
    aer_km: Annotated[ByPeriod | None, _final("aer_km")] = None
    eaer_km: Annotated[ByPeriod | None, _final("eaer_km")] = None
    per_km: Annotated[ByPeriod | None, _final("per_km")] = None
    r_cda_km: Annotated[ByPeriod | None, _final("r_cda_km")] = None
    r_cdc_km: Annotated[ByPeriod | None, _final("r_cdc_km")] = None

    def flat(self) -> dict[str, float]:
        return {f"{name}.{period}": x for name, of in self.given().items() for period, x in of.given().items()}


class Tested(Parameters):
    """Vehicle L, M or H. A calculated road load need not be given; if it is, it is checked."""

    f0: F0 | None = None
    f1: F1 | None = None
    f2: F2 | None = None
    co2_g_km: Annotated[Co2Values | None, Field(title="CO₂", description="Table A7/1, step 9.")] = None
    fc_l_100km: Annotated[FuelValues | None, Field(title="Fuel consumption", description="Table A7/1, step 9.")] = None
    fc_m3_100km: Annotated[FuelValues | None, Field(title="Natural gas consumption", description="In m³/100 km.")] = (
        None
    )
    electric: Annotated[ElectricValues | None, Field(title="Values of Annex 8")] = None
    measured_co2_g_km: (
        Annotated[
            _Co2,
            Field(
                title="Measured combined CO₂",
                description="Step 6 of Table A7/1, for the linearity of vehicle M (Annex 6, 2.3.2.4).",
            ),
        ]
        | None
    ) = None


class Middle(Tested):
    delta_cd_af_m2: DragArea


class Representative(Model):
    """The vehicle of a road load matrix family whose road load was measured (Annex 4, 4.2.1.4)."""

    test_mass_kg: TestMass
    rolling_resistance_kg_t: RollingResistance
    frontal_area_m2: FrontalArea
    f0: F0
    f2: F2


class Family(Model):
    cycle: Annotated[CycleName, choice("Cycle", _CYCLES, "Annex 1, 3.")]
    phases: Annotated[Literal[3, 4], choice("Phases", {4: "All", 3: "Without Extra High"}, "Annex 1, 3.")] = 4
    downscale_factor: Annotated[float, number("Downscaling factor", "", "Annex 1, 8.3.", ge=0, lt=1)] = 0
    capped_speed_kmh: CappedSpeed | None = None
    powertrain: (
        Annotated[
            Literal["hybrid", "pure_electric", "fuel_cell", "hydrogen_engine"],
            choice("Special powertrain", _POWERTRAINS, "Annex 8."),
        ]
        | None
    ) = None
    road_load: Annotated[Method, choice("Road load", _METHODS)] = "measured"
    representative: Annotated[Representative | None, Field(title="Representative vehicle of the matrix")] = None
    vehicle_h: Annotated[Tested, Field(title="Vehicle H")]
    vehicle_l: Annotated[Tested | None, Field(title="Vehicle L")] = None
    vehicle_m: Annotated[Middle | None, Field(title="Vehicle M")] = None
    delta_cd_af_m2: Annotated[DragArea, Field(title="Drag area of vehicle H above that of L")] | None = None
    reference_speeds_kmh: ReferenceSpeeds | None = None
    extrapolation_approved: Annotated[
        bool, flag("The authority has approved extrapolation", "By up to 3 g/km (Annex 6, 2.3.2.3).")
    ] = False
    phase_ratios_approved: Annotated[
        bool, flag("The authority has approved phase values from ratios", "Annex 7, 3.2.5.1.")
    ] = False

    @property
    def periods(self) -> list[str]:
        """The phases, and then `combined`."""
        driven = [phase for phase in cycles.load(self.cycle).phases if self.phases == 4 or phase != "extra_high"]
        return [*driven, "combined"]

    @property
    def quantities(self) -> dict[str, int]:
        """CO₂ and fuel consumption with their decimals, if the vehicles have a combustion engine."""
        names = ("co2_g_km", "fc_m3_100km" if self.vehicle_h.fc_m3_100km else "fc_l_100km")
        return {name: DECIMALS[name] for name in names if self.powertrain in (None, "hybrid")}

    @property
    def electric_periods(self) -> list[str]:
        return ["city", *self.periods]

    @property
    def needs(self) -> tuple[str, ...]:
        """The parameters that an individual vehicle must have."""
        return NEEDS[self.road_load] if self.vehicle_l else ()

    @model_validator(mode="after")
    def _complete(self) -> Self:
        tested = {key: each for key in ("vehicle_h", "vehicle_l", "vehicle_m") if (each := getattr(self, key))}
        problems = uncappable(self.cycle, self.capped_speed_kmh) + self._method_problems()
        for key, vehicle in tested.items():
            problems += [problem.under(key) for problem in self._vehicle_problems(vehicle)]
        unmeasured = [key for key, vehicle in tested.items() if vehicle.measured_co2_g_km is None]
        if self.vehicle_m and len(unmeasured) < len(tested):
            problems += [
                absent(key, "measured_co2_g_km", message="Give it for all of L, M and H.") for key in unmeasured
            ]
        report(problems)
        return self

    def _method_problems(self) -> list[Problem]:
        problems, speeds = [], self.reference_speeds_kmh or []
        if not self.quantities:
            unfit = [
                name for name in ("vehicle_m", "extrapolation_approved", "phase_ratios_approved") if getattr(self, name)
            ]
            problems += [Problem((name,), "This needs CO₂ values, and the powertrain has none.") for name in unfit]
        if len(set(speeds)) < len(speeds):
            problems.append(Problem(("reference_speeds_kmh",), "Give each speed once."))
        if self.vehicle_m and not self.vehicle_l:
            problems.append(absent("vehicle_l", message="A family with a vehicle M needs a vehicle L."))
        if self.representative and self.road_load != "matrix":
            problems.append(Problem(("representative",), "Only a road load matrix family has one: set road_load."))
        if self.vehicle_l and self.road_load == "matrix" and not self.representative:
            problems.append(absent("representative"))
        if self.vehicle_l and self.road_load == "measured" and self.delta_cd_af_m2 is None:
            problems.append(absent("delta_cd_af_m2"))
        if self.road_load != "measured" and self.extrapolation_approved:
            message = f"{annex(6, '2.3.2.3')} permits no extrapolation with a calculated road load."
            problems.append(Problem(("extrapolation_approved",), message))
        if self.road_load != "measured" and self.vehicle_m:
            problems.append(Problem(("vehicle_m",), "With a calculated road load there is no range for it to widen."))
        return problems

    def _vehicle_problems(self, vehicle: Tested) -> list[Problem]:
        needed = [name for name in self.needs if name != "delta_cd_af_m2"]
        if self.vehicle_l and self.road_load == "measured":
            needed += ["f0", "f1", "f2"]
        problems = [absent(name) for name in needed if getattr(vehicle, name) is None]
        for quantity in DECIMALS:
            values = getattr(vehicle, quantity)
            if quantity not in self.quantities or values is None:
                problems += [absent(quantity)] * (quantity in self.quantities)
                problems += [Problem((quantity,), "The powertrain has no such value.")] * (values is not None)
                continue
            given = values.given()
            problems += [absent(quantity, period) for period in self.periods if period not in given]
            foreign = [period for period in given if period not in self.periods]
            problems += [Problem((quantity, period), "The family's cycle has no such phase.") for period in foreign]
        return problems + [problem.under("electric") for problem in self._electric_problems(vehicle)]

    def _electric_problems(self, vehicle: Tested) -> list[Problem]:
        own, of_h = (each.electric.flat() if each.electric else {} for each in (vehicle, self.vehicle_h))
        if not self.powertrain and any(self.phases == 4 or not key.startswith("fe_km_l.") for key in own):
            return [Problem((), "Only an electrified vehicle has these: set powertrain.")]
        problems = [absent(*key.split(".")) for key in of_h if key not in own]
        problems += [absent()] * (not self.quantities and all(key.startswith("r_cd") for key in own))
        if self.vehicle_l and "aer_km.combined" in own and "r_cda_km.combined" not in own:
            problems.append(absent("r_cda_km"))
        for key, value in own.items():
            name, period = key.split(".")
            if key not in of_h or period not in self.electric_periods:
                problems.append(Problem((name, period), "Vehicle H or the family's cycle has no such value."))
            elif value < 0.1 and (FINALS[name].reciprocal or name == "r_cda_km"):
                problems.append(Problem((name, period), "Must be at least 0.1."))
        return problems


class InterpolationInput(Family):
    vehicles: Annotated[list[Vehicle], Field(title="Individual vehicles", max_length=20_000)] = []

    @model_validator(mode="after")
    def _vehicles_complete(self) -> Self:
        report(
            absent("vehicles", index, name)
            for index, vehicle in enumerate(self.vehicles)
            for name in self.needs
            if not vehicle.has(name)
        )
        return self
