"""What a manufacturer states of an interpolation family and of its test vehicles."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, create_model, model_validator

from approvals.fields import FOLDED, NEEDED, Json, only_if
from approvals.regulations.common import Described, Gearbox, General, Vin
from approvals.regulations.wltp.electrified.sections import DeclaredElectric, ElectricDrive, FuelCell
from approvals.text import Line, matching, titled
from calc.adjustments import DeteriorationFactors, RegenerationFactors
from calc.exact import decimals_of
from calc.fuels import FUEL_LABELS
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import Model, Problem, absent, at_most_decimals, choice, flag, grid, number, report
from calc.wltp.atct import WorstCase
from calc.wltp.battery import FurtherVoltages, OmitWhenCharging, PressureCharged, Voltage
from calc.wltp.cycle import F0, F1, F2, CappedSpeed, HigherClass, MaxSpeed, RatedPower, RunningMass, TestMass
from calc.wltp.engine import WltpFuel
from calc.wltp.gas import PetrolInGasMode, Ratios, ReferenceGas
from calc.wltp.gears import Drivetrain
from calc.wltp.interpolation.inputs import ReferenceSpeeds
from calc.wltp.interpolation.vehicle import DragArea, RollingResistance
from calc.wltp.ki import METHODS
from calc.wltp.shared_results import Features
from calc.wltp.single_test import AtctFactor
from calc.wltp.sustaining import Coefficients
from calc.wltp.target_correction import OmitOnCloseTrace

EngineSpeed = Annotated[float, Field(ge=500, le=25_000)]
_MachineSpeed = Annotated[float, Field(ge=0, le=40_000)]
BODYWORK = {
    "saloon": "Saloon",
    "hatchback": "Hatchback",
    "station_wagon": "Station wagon",
    "coupe": "Coupé",
    "convertible": "Convertible",
    "multipurpose": "Multipurpose vehicle",
    "lorry": "Lorry",
    "van": "Van",
    "pick_up": "Pick-up",
}

POWERTRAINS = {
    "combustion": "Combustion engine alone",
    "novc_hev": "Hybrid, not chargeable (NOVC-HEV)",
    "ovc_hev": "Chargeable hybrid (OVC-HEV)",
    "pev": "Pure electric (PEV)",
    "novc_fchv": "Fuel cell, not chargeable (NOVC-FCHV)",
    "ovc_fchv": "Fuel cell, chargeable (OVC-FCHV)",
}
WITH_ENGINE = ("combustion", "novc_hev", "ovc_hev")
ENGINE_SECTIONS = ("engine", "regeneration", "ambient", "durability", "gas", "hybrid", "charge_sustaining", "features")


def powertrain_of(sheet: Json) -> str:
    return str(sheet.get("powertrain", "combustion"))


def family_identifier(kind: str) -> object:
    """R154, 6.2.1. Registers also hold identifiers with a closing -0 or -1, and the first European form."""
    return matching(
        rf"{kind}-([0-9A-Z_]{{1,15}}-[0-9A-Z]{{3}}(-[01])?|[0-9]{{1,2}}-[0-9A-Z]{{3}}-[0-9]{{4}}-[0-9]{{4}})",
        f"Must be {kind}-, up to 15 capitals, digits or underscores, a hyphen and the manufacturer's WMI.",
    )


_IF_MINI = only_if(mini=True)


class Classification(Model):
    identifier: Annotated[
        Line, family_identifier("IP"), titled("Interpolation family identifier", "Such as IP-A1_15T-TMB (R154, 6.2.1).")
    ]
    category: Annotated[
        Literal["M1", "N1", "M2", "N2", "M1G", "N1G", "M2G", "N2G"],
        titled("Category of vehicle", "G is off-road. M2 is for Level 1B, and N2 for Level 1A (R154, 1.1 and 1.2)."),
    ]
    mini: Annotated[
        bool,
        flag("N1 mini vehicle", "Up to 0.660 l, 3.40 × 1.48 × 2.00 m, 4 seats and 350 kg of payload (R154, Table 1B)."),
        only_if(category=("N1", "N1G")),
    ] = False
    length_m: Annotated[Annotated[float, number("Greatest length", "m", ge=1, le=20)] | None, _IF_MINI, NEEDED] = None
    width_m: Annotated[Annotated[float, number("Greatest width", "m", ge=0.5, le=5)] | None, _IF_MINI, NEEDED] = None
    height_m: Annotated[Annotated[float, number("Greatest height", "m", ge=0.5, le=5)] | None, _IF_MINI, NEEDED] = None
    payload_kg: Annotated[
        Annotated[float, number("Greatest payload", "kg", ge=0, le=10_000)] | None, _IF_MINI, NEEDED
    ] = None


class Engine(Model):
    code: Annotated[Line, titled("Engine identification")]
    fuel: WltpFuel
    second_fuel: (
        Annotated[
            Literal["lpg", "ng", "e85", "hydrogen"],
            choice("Second fuel", FUEL_LABELS, "Of a bi-fuel or flex-fuel vehicle, whose first fuel is petrol."),
        ]
        | None
    ) = None
    capacity_cm3: Annotated[float, number("Engine capacity", "cm³", ge=50, le=20_000)]
    direct_injection: Annotated[bool, flag("Direct injection")]
    pressure_charged: PressureCharged
    rated_power_kw: RatedPower
    rated_speed_rpm: Annotated[EngineSpeed, number("Engine speed at maximum power", "min⁻¹")]
    max_torque_nm: Annotated[float, number("Maximum torque", "Nm", ge=1, le=5000)]
    max_torque_speed_rpm: Annotated[EngineSpeed, number("Engine speed at maximum torque", "min⁻¹")]
    catalytic_converter: Annotated[bool, flag("Catalytic converter")]
    reess_nominal_voltage_v: Voltage
    further_voltages_v: FurtherVoltages | None = None
    omit_rcb_when_charging: OmitWhenCharging = False
    omit_step_2b_on_close_trace: OmitOnCloseTrace | None = None


class Transmission(Model):
    gearbox: Gearbox
    drive_wheels: Annotated[
        Literal["front", "rear", "all"], choice("Drive wheels", {"front": "Front", "rear": "Rear", "all": "4 × 4"})
    ]
    gear_speeds_kmh: Annotated[
        list[Annotated[float, number("Gear", gt=0, le=200)]],
        Field(
            title="Speed in each gear at 1,000 min⁻¹",
            description="From first gear up, with semicolons between. A variable transmission gives its two ends.",
            json_schema_extra={"x-unit": "km/h"},
            min_length=1,
            max_length=12,
        ),
    ]
    final_drive_ratio: Annotated[float, number("Final drive ratio", gt=0, le=30)]
    both_modes: Annotated[
        bool,
        flag(
            "Tested in the best and the worst case mode", "Yes without a predominant driving mode (Annex 6, 2.6.6.3)."
        ),
    ] = False

    @model_validator(mode="after")
    def _gears_ascend(self) -> Self:
        if self.gear_speeds_kmh != sorted(set(self.gear_speeds_kmh)):
            report([Problem(("gear_speeds_kmh",), "Each gear must be faster than the one before.")])
        return self


class Body(Model):
    bodywork: Annotated[
        Literal[
            "saloon", "hatchback", "station_wagon", "coupe", "convertible", "multipurpose", "lorry", "van", "pick_up"
        ],
        choice("Type of bodywork", BODYWORK),
    ]
    seats: Annotated[int, number("Number of seats", ge=1, le=9)]
    tyre_type: Annotated[Literal["radial", "bias"], choice("Type of tyres", {"radial": "Radial", "bias": "Bias"})]
    tyre_dimensions: Annotated[Line, titled("Tyre dimensions")]
    rolling_circumference_mm: Annotated[float, number("Rolling circumference under load", "mm", ge=500, le=5000)]
    test_circumference_mm: (
        Annotated[
            float,
            number(
                "Rolling circumference of the tyres of the Type 1 test",
                "mm",
                "Item 1.14 of the communication.",
                ge=500,
                le=5000,
            ),
        ]
        | None
    ) = None


_SOURCES = {
    "stated": "Stated by the manufacturer",
    "measured": "A campaign of its own",
    "shared": "The campaign of another approval",
}
_NOT_FROM_HERE = "It does not go with where the value comes from. Empty it."
_WLTCS = "Complete WLTCs (Annex 6, Appendix 1, 3.1)."
_IF_MEASURED, _IF_STATED = only_if(source="measured"), only_if(source="stated")
SharedFrom = Annotated[
    Line | None,
    titled("Number of that approval", "Yours, from this authority; without extension."),
    only_if(source="shared"),
    NEEDED,
]
SoakTime = Annotated[float, number("Minimum soaking time", "s", "At 23 °C (Annex B6a, 3.9.1).", ge=0, le=1e6)]
SensorLocation = Annotated[Line, titled("Location of temperature sensor", "Annex B6a, 3.9.5.")]


class Regeneration(Model):
    fitted: Annotated[bool, flag("Ki applies", "Yes for a periodically regenerating system (Annex 6, Appendix 1).")]
    source: Annotated[
        Literal["stated", "measured", "shared", "fixed", "frequent", "rare"],
        choice("Where Ki comes from", {**METHODS, **_SOURCES}),
        only_if(fitted=True),
    ] = "stated"
    cycles_between: Annotated[
        Annotated[int, number("Cycles between two regenerations, D", "", _WLTCS, ge=1, le=100_000)] | None,
        only_if(fitted=True, source=("stated", "measured")),
        NEEDED,
    ] = None
    cycles_during: Annotated[
        Annotated[int, number("Cycles that a regeneration takes, d", "", _WLTCS, ge=1, le=1000)] | None,
        only_if(fitted=True, source="stated"),
        NEEDED,
    ] = None
    ki: Annotated[
        RegenerationFactors | None,
        grid("Ki", "rows", "A factor or an offset for CO₂ and for each limited pollutant."),
        only_if(fitted=True, source="stated"),
    ] = None
    approval: SharedFrom = None
    offsets: Annotated[
        bool, flag("Measured Ki as offsets", "In place of factors (Annex 6, Appendix 1, 3.1.1)."), _IF_MEASURED
    ] = False
    constant_between: Annotated[
        bool,
        flag(
            "Emissions between regenerations are shown to be within ±15 %",
            "One test is then enough (Annex 6, Appendix 1, 2.1.1).",
        ),
        _IF_MEASURED,
    ] = False
    distance_between_km: Annotated[
        Annotated[float, number("Distance between regenerations", "km", "Annex 6, Appendix 1, 1.2.", gt=4000, le=1e6)]
        | None,
        only_if(source="rare"),
        NEEDED,
    ] = None

    @model_validator(mode="after")
    def _all_or_nothing(self) -> Self:
        needs = {
            "stated": ("cycles_between", "cycles_during", "ki"),
            "measured": ("cycles_between",),
            "shared": ("approval",),
            "rare": ("distance_between_km",),
        }
        given = {name for names in needs.values() for name in names if getattr(self, name) is not None}
        if not self.fitted and (given or self.source != "stated"):
            report([Problem(("fitted",), "Say that Ki applies, or empty D, d and the Ki values.")])
        needed = needs.get(self.source, ()) if self.fitted else ()
        report(absent(name) for name in needed if name not in given)
        report(Problem((name,), _NOT_FROM_HERE) for name in sorted(given) if name not in needed)
        report(
            Problem(("ki", name, kind), "Give at most 4 decimals (R154, Annex B6, Appendix 1, 3.3).")
            for name, adjustment in (self.ki.given() if self.ki else {}).items()
            for kind, value in adjustment.given().items()
            if decimals_of(value) > 4
        )
        return self


class Ambient(Model):
    source: Annotated[Literal["stated", "measured", "shared"], choice("Where the factor comes from", _SOURCES)] = (
        "stated"
    )
    atct_factor: Annotated[Annotated[AtctFactor, at_most_decimals(4)] | None, _IF_STATED, NEEDED] = None
    second_factor: Annotated[
        Annotated[AtctFactor, at_most_decimals(4), Field(title="The same on the second fuel")] | None,
        _IF_STATED,
        NEEDED,
    ] = None
    approval: SharedFrom = None
    family: Annotated[
        Annotated[Line, family_identifier("AT")] | None,
        titled("ATCT family identifier", "Such as AT-A1_15T-TMB (R154, 6.2.1)."),
        _IF_MEASURED,
        NEEDED,
    ] = None
    tests_planned: Annotated[
        int, number("Tests at 14 °C", "", "On request up to 3 (Annex B6a, 1.2).", ge=1, le=3), _IF_MEASURED
    ] = 1
    worst_case: Annotated[WorstCase, _IF_MEASURED] = False
    soak_time_s: Annotated[SoakTime | None, _IF_MEASURED] = None
    sensor_location: Annotated[SensorLocation | None, _IF_MEASURED] = None

    @model_validator(mode="after")
    def _fits_its_source(self) -> Self:
        needed = {"stated": "atct_factor", "measured": "family", "shared": "approval"}[self.source]
        report([absent(needed)] * (getattr(self, needed) is None))
        homes = {"atct_factor": "stated", "second_factor": "stated", "approval": "shared"}
        homes |= dict.fromkeys(("soak_time_s", "sensor_location"), "measured")
        report(Problem((n,), _NOT_FROM_HERE) for n, home in homes.items() if getattr(self, n) and home != self.source)
        return self


_HEAT = "For the battery correction. R154, Table A6.App2/1 has 11.39 for natural gas."
_IF_MEMBER = only_if(standing="member")


_GAS_SYSTEMS = {
    "induction": "Induction",
    "vapour_single_point": "Vapour injection, single point",
    "vapour_multipoint": "Vapour injection, multipoint",
    "liquid_single_point": "Liquid injection, single point",
    "liquid_multipoint": "Liquid injection, multipoint",
}


class _GasSystem(Model):
    metering: (
        Annotated[
            Literal["central", "per_cylinder"],
            choice("Metering", {"central": "Central, for the whole engine", "per_cylinder": "For each cylinder"}),
        ]
        | None
    ) = None
    cylinders: Annotated[int, number("Number of cylinders", ge=1, le=16)] | None = None
    catalyst: Annotated[Line | None, titled("Type of catalyst", "Such as three-way, oxidation or de-NOx.")] = None
    maker: Annotated[Line | None, titled("Manufacturer of the system", "With its pressure regulator.")] = None
    kind: (
        Annotated[
            Literal[
                "induction", "vapour_single_point", "vapour_multipoint", "liquid_single_point", "liquid_multipoint"
            ],
            choice("Type of the system", _GAS_SYSTEMS),
        ]
        | None
    ) = None
    control_unit: Annotated[Line | None, titled("Control unit", "Its type, specification and strategy.")] = None


class Gas(Model):
    standing: Annotated[
        Literal["parent", "member", "j_gas"],
        choice(
            "In its gas family",
            {
                "parent": "Parent: tested on both gases",
                "member": "Member: tested on one",
                "j_gas": "Neither: tested on J-Gas, at Level 1B",
            },
        ),
    ]
    reference_gas: Annotated[
        Annotated[ReferenceGas, Field(title="A member's reference gas")] | None, _IF_MEMBER, NEEDED
    ] = None
    parent_approval: Annotated[
        Line | None,
        titled("Approval number of a member's parent", "Yours, from this authority; without extension."),
        _IF_MEMBER,
        NEEDED,
    ] = None
    ratios: Annotated[Ratios | None, titled("A member's ratios r", "From its parent's communication."), _IF_MEMBER] = (
        None
    )
    heat_value_kwh_m3: Annotated[float, number("Heat value of G20 or J-Gas", "kWh/m³", _HEAT, ge=3, le=15)] | None = (
        None
    )
    second_heat_value_kwh_m3: Annotated[float, number("Heat value of G25", "kWh/m³", _HEAT, ge=3, le=15)] | None = None
    lpg_hydrogen_ratio: (
        Annotated[
            float, number("Actual H/C ratio of the LPG", "", "On request, for a member (Annex 7, 6.6.1).", ge=2, le=3)
        ]
        | None
    ) = None
    petrol_in_gas_mode: PetrolInGasMode = False
    petrol_tank: Annotated[bool, flag("Petrol tank", "Of a mono-fuel gas vehicle (R154, Table A).")] | None = None
    system: Annotated[
        _GasSystem | None, titled("Gas fuelling system", "A member's is compared with its parent's (R154, 6.3.6.3.1).")
    ] = None

    @model_validator(mode="after")
    def _fits_its_standing(self) -> Self:
        if self.petrol_in_gas_mode and self.petrol_tank is False:
            report([Problem(("petrol_tank",), "A vehicle that uses petrol in gas mode has one.")])
        if self.petrol_in_gas_mode and self.standing == "j_gas":
            report([Problem(("petrol_in_gas_mode",), "The text has no gas energy ratio for J-Gas.")])
        if self.standing == "member":
            report(absent(name) for name in ("reference_gas", "ratios") if getattr(self, name) is None)
        else:
            names = ("reference_gas", "parent_approval", "ratios", "lpg_hydrogen_ratio")
            report(Problem((name,), "It is for a member.") for name in names if getattr(self, name))
        return self


class Hybrid(Model):
    machine: Annotated[Line, titled("Electric machine")]
    power_kw: Annotated[float, number("Maximum net power", "kW", gt=0, le=2000)]
    power_from_rpm: Annotated[_MachineSpeed, number("Maximum net power, from", "min⁻¹")] | None = None
    power_to_rpm: Annotated[_MachineSpeed, number("Maximum net power, to", "min⁻¹")] | None = None
    thirty_minutes_power_kw: Annotated[float, number("Maximum thirty minutes power", "kW", gt=0, le=2000)] | None = None
    max_torque_nm: Annotated[float, number("Maximum net torque", "Nm", ge=1, le=20_000)] | None = None
    torque_rpm: Annotated[_MachineSpeed, number("Maximum net torque, at", "min⁻¹")] | None = None
    mode_switch: Annotated[bool, flag("Operating mode switch")] | None = None
    battery_voltage_v: Annotated[float, number("Nominal voltage of the traction battery", "V", ge=1, le=1500)]
    battery_capacity_ah: Annotated[float, number("Capacity of the traction battery", "Ah", "2 h rate.", gt=0, le=2000)]
    further_voltages_v: FurtherVoltages | None = None


class ChargeSustaining(Model):
    k_co2: Annotated[
        Coefficients | None,
        titled("K_CO2", "The CO₂ correction coefficient (Annex 8, Appendix 2, 2), unless a worksheet has its series."),
    ] = None
    k_co2_second_fuel: Annotated[Coefficients | None, titled("K_CO2 on the second fuel")] = None
    k_co2_three_phases: Annotated[Coefficients | None, titled("K_CO2 over three phases", "For both levels.")] = None
    correct_below_threshold: Annotated[
        bool, flag("Correct CO₂ even below the threshold", "Annex 8, Appendix 2, 1.1.4 (b) leaves the choice.")
    ] = False


class _Ageing(Model):
    source: Annotated[
        Literal["assigned", "calculated"],
        choice(
            "Deterioration factors",
            {"assigned": "Assigned (R154, Table 3a or 3b)", "calculated": "Calculated from a Type 5 test"},
            "Over four phases, only positive ignition engines have assigned factors.",
        ),
    ]
    factors: Annotated[
        DeteriorationFactors | None,
        grid("Calculated deterioration", "rows", "A factor or an offset for each limited pollutant."),
        only_if(source="calculated"),
    ] = None

    @model_validator(mode="after")
    def _fits_its_source(self) -> Self:
        if self.source == "calculated" and self.factors is None:
            report([absent("factors")])
        if self.source == "assigned" and self.factors is not None:
            report([Problem(("source",), "Choose calculated factors, or empty the table of values.")])
        # R154, Annex C4, 7.1: the vehicle is never taken to get cleaner with age.
        report(
            Problem(("factors", name, kind), f"Must be at least {least}: a lower value counts as {least}.")
            for name, adjustment in (self.factors.given() if self.factors else {}).items()
            for kind, least in (("factor", 1), ("offset", 0))
            if adjustment.given().get(kind, least) < least
        )
        report(
            Problem(("factors", name, "factor"), "Give at most 3 decimals (R154, Annex C4, 7.1).")
            for name, adjustment in (self.factors.given() if self.factors else {}).items()
            if decimals_of(adjustment.given().get("factor", 1)) > 3
        )
        return self


class Durability(_Ageing):
    three_phases: Annotated[
        _Ageing | None,
        titled("Over three phases", "At Level 2, where the values above are those of four phases (R154, 6.7.2)."),
    ] = None

    @property
    def applied(self) -> DeteriorationFactors:
        assigned = in_force(WltpEdition).assigned_factors.value
        return self.factors or DeteriorationFactors.model_validate(
            {name: {"factor": x} for name, x in assigned.items()}
        )


class RoadLoad(Model):
    f0: Annotated[F0, at_most_decimals(1)]
    f1: Annotated[F1, at_most_decimals(3)]
    f2: Annotated[F2, at_most_decimals(5)]


class Added(Model):
    name: Annotated[Line, titled("Variants and versions added", "The communication prints them.")]
    mass_in_running_order_kg: RunningMass
    test_mass_kg: TestMass
    max_speed_kmh: MaxSpeed
    road_load: Annotated[RoadLoad, titled("Their road load")]
    least_running_mass_kg: (
        Annotated[
            float,
            number(
                "Lowest mass in running order among them",
                "kg",
                "If it is less. It gives a van its class of limits (R154, Table 1A).",
                ge=200,
                le=10_000,
            ),
        ]
        | None
    ) = None
    least_max_mass_kg: (
        Annotated[
            float,
            number(
                "Lowest maximum mass among them",
                "kg",
                "It gives a van its limits over three phases (R154, Table 1B). If empty, the test mass stands in.",
                ge=200,
                le=10_000,
            ),
        ]
        | None
    ) = None


class Interpolation(Model):
    rolling_resistance_h_kg_t: Annotated[RollingResistance, Field(title="Rolling resistance of vehicle H")] | None = (
        None
    )
    rolling_resistance_l_kg_t: Annotated[RollingResistance, Field(title="Rolling resistance of vehicle L")] | None = (
        None
    )
    drag_area_h_m2: Annotated[DragArea, Field(title="Drag area of vehicle H above that of L")] | None = None
    reference_speeds_kmh: ReferenceSpeeds | None = None
    rolling_resistance_m_kg_t: Annotated[RollingResistance, Field(title="Rolling resistance of vehicle M")] | None = (
        None
    )
    drag_area_m_m2: Annotated[DragArea, Field(title="Drag area of vehicle M above that of L")] | None = None


# The sheet has the gear ratios and the rated speed already.
_GEARSHIFT: dict[str, Any] = {
    name: (field.annotation, field)
    for name, field in Drivetrain.model_fields.items()
    if name not in ("ndv", "rated_speed_rpm")
}
if TYPE_CHECKING:
    Gearshift = Model
else:
    Gearshift = create_model("Gearshift", __base__=Model, **_GEARSHIFT)


class FamilySheet(Model):
    powertrain: Annotated[
        Literal["combustion", "novc_hev", "ovc_hev", "pev", "novc_fchv", "ovc_fchv"],
        choice("Powertrain", POWERTRAINS, "Save it first: the form then asks for what fits."),
    ] = "combustion"
    general: Annotated[General, titled("General")]
    classification: Annotated[Classification, titled("Family")]
    engine: Annotated[Engine | None, titled("Engine"), NEEDED] = None
    electric_drive: Annotated[ElectricDrive | None, titled("Electric machines and battery"), NEEDED] = None
    fuel_cell: Annotated[FuelCell | None, titled("Fuel cell"), NEEDED] = None
    transmission: Annotated[Transmission, titled("Transmission")]
    body: Annotated[Body, titled("Body and tyres")]
    regeneration: Annotated[Regeneration | None, titled("Regeneration"), NEEDED] = None
    ambient: Annotated[Ambient | None, titled("Ambient temperature correction"), NEEDED] = None
    durability: Annotated[Durability | None, titled("Deterioration"), NEEDED] = None
    gas: Annotated[Gas | None, titled("LPG or natural gas"), NEEDED] = None
    hybrid: Annotated[Hybrid | None, titled("Electric drive"), NEEDED] = None
    charge_sustaining: Annotated[ChargeSustaining | None, titled("Charge-sustaining test")] = None
    features: Annotated[
        Features | None, titled("Ki and ATCT family", "To lend a result to another approval, or to use one."), FOLDED
    ] = None
    gearshift: Annotated[
        Gearshift | None,
        titled("Gear selection", "For a manual gearbox: with these, each vehicle gets its gears (Annex 2)."),
        FOLDED,
    ] = None
    interpolation: Annotated[
        Interpolation | None,
        titled(
            "Individual vehicles", "Needed for their values where there is a vehicle L and road loads are measured."
        ),
        FOLDED,
    ] = None
    description: Annotated[Described, FOLDED] = None
    added: Annotated[
        Added | None,
        titled(
            "Vehicles added without a test",
            "Only for an extension to further vehicles: give the one with the highest cycle energy (R154, 7.4.1).",
        ),
        FOLDED,
    ] = None


class VehicleData(Model):
    vin: Vin
    mass_in_running_order_kg: RunningMass
    max_mass_kg: Annotated[float, number("Maximum mass", "kg", "Technically permissible, laden.", ge=200, le=10_000)]
    test_mass_kg: TestMass
    max_speed_kmh: MaxSpeed
    capped_speed_kmh: CappedSpeed | None = None
    higher_class: HigherClass | None = None

    @model_validator(mode="after")
    def _masses_ascend(self) -> Self:
        if not self.mass_in_running_order_kg + 25 <= self.test_mass_kg <= self.max_mass_kg:
            message = "Must lie between the mass in running order plus 25 kg and the maximum mass."
            report([Problem(("test_mass_kg",), message)])
        return self


DeclaredCo2 = Annotated[
    float,
    number("CO₂, whole cycle", "g/km", "With Ki and the ATCT factor applied (Table A6/1).", ge=1, le=5000),
    at_most_decimals(2),
]


_THREE = "Only where the rule set has three phases."


class OnFuel(Model):
    co2_g_km: Annotated[DeclaredCo2 | None, NEEDED] = None
    fe_km_l: Annotated[float, number("Fuel efficiency", "km/l", _THREE, gt=0, le=500), at_most_decimals(3)] | None = (
        None
    )
    fe_km_m3: Annotated[float, number("Fuel efficiency", "km/m³", _THREE, gt=0, le=500), at_most_decimals(3)] | None = (
        None
    )
    fc_kg_100km: (
        Annotated[float, number("Hydrogen consumption", "kg/100 km", gt=0, le=50), at_most_decimals(3)] | None
    ) = None


class Declared(OnFuel):
    """Each powertrain asks for those that it is judged against."""

    electric: Annotated[DeclaredElectric | None, titled("Electrified vehicle")] = None
    second_fuel: Annotated[OnFuel | None, titled("On the second fuel", "A parent vehicle: on fuel A or G20.")] = None
    second_gas: Annotated[OnFuel | None, titled("On fuel B or G25")] = None


class VehicleSheet(Model):
    vehicle: Annotated[VehicleData, titled("Vehicle")]
    road_load: Annotated[RoadLoad, titled("Road load", "Rounded as in R154 Annex B4, 2.4.")]
    declared: Annotated[Declared, titled("Declared value", "Locked when the application is submitted.")]
