"""The rule set, the vehicle type and the test vehicle of R83."""

from datetime import date
from math import isfinite
from typing import Annotated, Any, Literal, Self

from pydantic import create_model, model_validator

from approvals.fields import Json
from approvals.regulations.common import Gearbox, General, Vin
from approvals.regulations.dossier import Dossier
from approvals.regulations.editions import EditionKey, edition_of
from approvals.regulations.numbers import Numbering
from approvals.regulations.r83 import _masses, information
from approvals.text import Line, Lines, titled
from calc.adjustments import RegenerationFactors
from calc.r83 import gas, limits
from calc.r83.durability import DurabilityInput
from calc.r83.extension import ExtensionInput, Regenerating, SameSystem, Vehicle
from calc.r83.extension_durability import DurabilityExtension
from calc.r83.extension_evaporative import EvaporativeExtension
from calc.r83.extension_obd import ObdExtension
from calc.r83.gas_family import GasFamilyInput
from calc.r83.hybrid import HybridTerms
from calc.r83.hybrid_readings import OvcSetup
from calc.r83.idle import IdleInput, IdleLimits
from calc.r83.obd_design import Deficiency
from calc.r83.obd_thresholds import TABLE_LABELS
from calc.r83.reagent import ReagentInput
from calc.r83.required import R83Vehicle
from calc.r101.consumption import LpgRatio
from calc.schema import Model, Problem, Refused, absent, choice, flag, grid, number, parse, report

ROLE = "T"


def fields_of(model: type[Model], *names: str) -> dict[str, Any]:
    """Fields of a procedure's input, to be asked for in a sheet with the same titles and bounds."""
    return {name: (model.model_fields[name].annotation, model.model_fields[name]) for name in names}


def borrowing(model: type[Model], *names: str) -> Any:
    """A base class with these fields of another model."""
    return create_model(f"Of{model.__name__}", __base__=Model, **fields_of(model, *names))


def _answers(model: type[Model]) -> Any:
    names = [name for name, field in model.model_fields.items() if field.annotation is bool]
    return create_model(f"{model.__name__}Answers", __base__=Model, **fields_of(model, *names))


_Edition = Annotated[EditionKey, edition_of("r83")]
R83Rules = create_model(
    "R83Rules",
    __base__=Model,
    edition=(_Edition, None),
    allow_preliminary=(
        bool,
        flag("Preliminary PN limit, and interim or preliminary OBD thresholds", "If you take them. Paragraph 12."),
    ),
    **fields_of(HybridTerms, "count_on"),
    **fields_of(ExtensionInput, "heavier_category_n"),
    **fields_of(DurabilityInput, "keep_negative_offsets"),
    numbering=(Numbering, titled("Approval numbers")),
)
_ONLY_DIESEL = "Only for a diesel. Left empty, it counts as fitted. R83, 5.3.5.1."
_NO_DIESEL = "Only with positive ignition. Left empty, it counts as fitted. R83, Annex 11, Appendix 1, 6.4."


class Equipment(Model):
    pressure_charger: Annotated[bool, flag("3.2.8.1. Pressure charger")]
    catalyst: Annotated[bool, flag("3.2.12.2.1. Catalytic converter")]
    egr: Annotated[bool, flag("3.2.12.2.4. Exhaust gas recirculation")]
    particulate_trap: Annotated[bool, flag("3.2.12.2.6. Particulate trap")]
    nox_after_treatment: Annotated[bool, flag("NOx after-treatment device", _ONLY_DIESEL)] | None = None
    purge_control: Annotated[bool, flag("Electronic evaporative purge control", _NO_DIESEL)] | None = None
    obd_standard: Annotated[limits.ObdStandard, choice("OBD threshold limits", TABLE_LABELS, "R83, Annex 11, 3.3.2.")]


_OF_TABLE_A = sorted(
    (x for x in R83Vehicle.model_fields if x not in ("reference_mass_kg", "assigned_deterioration")),
    key=lambda name: name not in ("category", "liquid_fuel", "gas", "hybrid"),
)
Propulsion = create_model("R83Propulsion", __base__=(Equipment, borrowing(R83Vehicle, *_OF_TABLE_A)))


class R83Engine(Model):
    code: Annotated[Line, titled("3.1.1. Manufacturer's engine code")]
    capacity_cm3: Annotated[float, number("3.2.1.3. Engine capacity", "cm³", ge=50, le=20_000)]
    rated_power_kw: Annotated[float, number("3.2.1.8. Maximum net power", "kW", gt=0, le=2000)]
    rated_speed_rpm: Annotated[float, number("3.2.1.8. Engine speed at that power", "min⁻¹", ge=500, le=20_000)]
    four_stroke: Annotated[bool, flag("Four-stroke engine")] = True


Idling = create_model("R83Idling", __base__=IdleLimits, **fields_of(IdleInput, "idle_speed_rpm"))
_METHODS = {"assigned": "Assigned (Table 3)", "whole_vehicle": "Whole vehicle test", "bench": "Bench ageing"}


class Ageing(Model):
    method: Annotated[
        Literal["assigned", "whole_vehicle", "bench"],
        choice("Deterioration factors", _METHODS, "An amendment can replace assigned ones by measured ones: 5.3.6.3."),
    ]
    additive: Annotated[bool, flag("Additive in place of multiplicative factors", "Annex 9, 7.")] = False


class AfterTreatment(Model):
    volume_l: Annotated[float, number("Volume", "l", ge=0.01, le=1000)]
    metal_g: Annotated[float, number("Precious metal", "g", ge=0, le=1000)]
    metal_ratio: Annotated[float, number("Ratio of the precious metals", ge=1e-3, le=1000)]
    inlet_c: Annotated[float, number("Inlet temperature at 120 km/h", "°C", ge=0, le=1500)]


class Devices(Model):
    rows: Annotated[
        list[AfterTreatment],
        titled("Devices", "The ratio is 1 for one metal or none."),
    ] = []


class R83Regeneration(Model):
    ki: Annotated[RegenerationFactors | None, grid("Ki", "rows", "The worksheet for Ki fills this in.")] = None
    cycles_between: Annotated[int, number("Cycles between two regenerations, D", ge=1, le=100_000)] | None = None
    cycles_during: Annotated[int, number("Cycles that a regeneration takes, d", ge=1, le=1000)] | None = None
    system: Annotated[Regenerating | None, titled("The system", "An extension compares it: 7.1.4.")] = None


_PER_CYLINDER = "Only if each cylinder has its own gas metering. Annex 12, 2.3.1 (d)."


class _Cylinders(Model):
    cylinders: Annotated[int, number("Cylinders of this engine", "", _PER_CYLINDER, ge=1, le=24)] | None = None
    parent_cylinders: Annotated[int, number("Cylinders of the parent", "", _PER_CYLINDER, ge=1, le=24)] | None = None

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.cylinders is None) != (self.parent_cylinders is None):
            report([absent("cylinders" if self.cylinders is None else "parent_cylinders", message="Give both counts.")])
        return self


_GasMember: Any = create_model(
    "R83GasMember", __base__=(_Cylinders, borrowing(GasFamilyInput, "same_catalyst", "same_fuelling", "same_control"))
)
_RATIOS = "Left empty, they come from the parent's tests. Fuel B over fuel A, or G25 over G20: Annex 12, 3.1.4."


class GasFamily(Model):
    parent_approval: Annotated[Line | None, titled("Approval number of the parent", "For a member.")] = None
    second_parent_approval: Annotated[
        Line | None, titled("Approval number of a second parent", "It widens the range of power: Annex 12, 2.3.2.")
    ] = None
    member: Annotated[_GasMember | None, titled("Comparison with the parent", "For a member.")] = None
    ratios: Annotated[gas.Ratios | None, titled("The parent's ratios r", _RATIOS)] = None
    lpg_hc_ratio: LpgRatio | None = None


class Chargeable(OvcSetup):
    most_cycles: Annotated[
        int,
        number(
            "Most cycles of condition A",
            "",
            "A test's form has fields for these. Its table takes any number.",
            ge=1,
            le=50,
        ),
    ] = 1


class PowerTrain(Model):
    power_speeds_rpm: Annotated[Line | None, titled("Motor speeds of the maximum net power (min⁻¹)")] = None
    torque: Annotated[Line | None, titled("Maximum net torque of the motor, and its speed")] = None
    battery_voltage_v: Annotated[float, number("Nominal battery voltage", "V", ge=1, le=2000)] | None = None
    mode_switch: Annotated[bool, flag("3.4.3. Operating mode switch, if not chargeable")] = False


_DEFICIENT = "Give the paragraph of Annex 11 or its Appendix 1, such as 3.8.1. Answer each statement with Yes or No."


class Deficiencies(Model):
    rows: Annotated[list[Deficiency], titled("Deficiencies", _DEFICIENT)] = []


class Certificate(Model):
    vehicle_types: Annotated[Lines, titled("Vehicle types to which it applies")]
    plans: Annotated[Lines, titled("Plans for the numerators and denominators", "Their numbers and dates.")]
    place: Annotated[Line, titled("Done at")]
    signed_on: Annotated[date, titled("On")]
    signatory: Annotated[Line, titled("Manufacturer's representative who certifies")]


_UNANSWERED = (
    "Against the vehicle that was tested. If the vehicle changes and this is left empty, the test is repeated."
)
_CERTIFIES = "With it the manufacturer certifies compliance with Annex 11, Appendix 1, 7. It is due on submission."


def optional(model: Any, title: str, hint: str | None = None) -> tuple[Any, None]:
    return Annotated[model | None, titled(title, hint)], None


Comparisons = create_model(
    "R83Comparisons",
    __base__=Model,
    regeneration=optional(SameSystem, "Regenerating system (7.1.4)"),
    type4=optional(_answers(EvaporativeExtension), "Evaporative emissions (7.2)", _UNANSWERED),
    type5=optional(_answers(DurabilityExtension), "Durability (7.3)", _UNANSWERED),
    obd=optional(_answers(ObdExtension), "On-board diagnostics (7.4)", _UNANSWERED),
)
TypeSheet = create_model(
    "R83TypeSheet",
    __base__=Model,
    general=(General, titled("General")),
    propulsion=(Propulsion, titled("Category, fuels and equipment", "They decide the required tests.")),
    engine=(R83Engine, titled("Engine")),
    ageing=(Ageing, titled("Durability")),
    idle=optional(Idling, "Idling", "The maximum CO is needed for the Type II test. Annex 1, 3.2.1.7."),
    regeneration=optional(R83Regeneration, "Periodic regeneration"),
    gas=optional(GasFamily, "Gas fuel"),
    chargeable=optional(Chargeable, "Chargeable hybrid"),
    power_train=optional(PowerTrain, "Hybrid power train"),
    reagent=optional(borrowing(ReagentInput, "monitoring", "inducement", "fuel_range_km"), "Reagent"),
    devices=optional(Devices, "Converters and filters", "Only an extension needs them, to compare them: 7.3.1.3."),
    deficiencies=optional(Deficiencies, "OBD deficiencies", "Only if there are any. Each needs consent: Annex 11, 4."),
    certificate=optional(Certificate, "Certificate of in-use performance", _CERTIFIES),
    **information.section_fields(),
    extension=optional(Comparisons, "Comparison for an extension"),
)
_WHEELS = {"front": "Front", "rear": "Rear", "all": "4 × 4"}


class Body(Model):
    """What the communications of R83 and R101 both print of a vehicle."""

    vin: Vin
    running_order_kg: Annotated[float, number("Mass in running order", "kg", "With the driver.", ge=100, le=5000)]
    reference_mass_kg: limits.ReferenceMass
    max_mass_kg: Annotated[float, number("Technically permissible maximum laden mass", "kg", ge=100, le=20_000)]
    seats: Annotated[int, number("Number of seats, with the driver's", ge=1, le=50)]
    bodywork: Annotated[Line, titled("Type of bodywork", "Such as saloon, hatchback or van.")]
    drive_wheels: Annotated[Literal["front", "rear", "all"], choice("Drive wheels", _WHEELS)]
    gearbox: Gearbox
    final_drive: Annotated[Line | None, titled("Final drive ratio")] = None
    tyre_type: Annotated[Line | None, titled("Type of tyres")] = None
    tyre_dimensions: Annotated[Line | None, titled("Dimensions of tyres")] = None
    circumference: Annotated[Line | None, titled("Rolling circumference under load")] = None

    @model_validator(mode="before")
    @classmethod
    def _reference_mass_follows(cls, data: Any) -> Any:
        """Where none is given. One that is given is compared before the submission."""
        if not isinstance(data, dict) or data.get("reference_mass_kg") is not None:
            return data
        running = data.get("running_order_kg")
        if not isinstance(running, int | float) or not isfinite(running):
            return data
        return {**data, "reference_mass_kg": _masses.reference_kg(running)}

    @model_validator(mode="after")
    def _masses_ascend(self) -> Self:
        if self.max_mass_kg < self.running_order_kg:
            report([Problem(("max_mass_kg",), "Must be at least the mass in running order.")])
        if self.reference_mass_kg < self.running_order_kg:
            report([Problem(("reference_mass_kg",), "Must be at least the mass in running order.")])
        return self


Geared = create_model("GearedBody", __base__=Body, **fields_of(Vehicle, "speeds_at_1000_rpm_kmh"))


_GEARS = "An extension compares no higher one: 7.1.2.2. Left empty, it is a manual gearbox's fifth, or else the top."


class Setup(Model):
    tank_l: Annotated[float, number("Fuel tank", "l", "An extension compares it: 7.2.", ge=1, le=1000)] | None = None
    road_load_n: (
        Annotated[
            float,
            number(
                "Road load at 80 km/h",
                "N",
                "An extension compares it: 7.3.1.1. Else that of Table A4a/3.",
                ge=1,
                le=10_000,
            ),
        ]
        | None
    ) = None
    circumference: Annotated[Line | None, titled("Rolling circumference of the tyres in the Type I test")] = None
    fan_height_cm: Annotated[float, number("Cooling fan: lower edge above ground", "cm", ge=0, le=300)] | None = None
    fan_position: Annotated[Line | None, titled("Cooling fan: centre, right or left of the centre-line")] = None
    highest_gear: Annotated[int, number("Highest gear that the tests use", "", _GEARS, ge=1, le=20)] | None = None
    starts_in_second: Annotated[bool, flag("The tests start in second gear", "Annex 4a, 6.1.3.1.")] | None = None


VehicleSheet = create_model(
    "R83VehicleSheet", __base__=Model, vehicle=(Geared, titled("Vehicle")), setup=optional(Setup, "For the tests")
)


def section(data: Any, *path: str) -> Json:
    """Empty where a half-filled sheet lacks it."""
    for name in path:
        data = data.get(name) if isinstance(data, dict) else None
    return data if isinstance(data, dict) else {}


def table_a_input(dossier: Dossier) -> Json:
    return {
        **{name: x for name, x in section(dossier.sheet, "propulsion").items() if name in R83Vehicle.model_fields},
        "reference_mass_kg": section(dict(dossier.vehicles), ROLE, "vehicle").get("reference_mass_kg"),
        "assigned_deterioration": section(dossier.sheet, "ageing").get("method") == "assigned",
    }


def vehicle_of(dossier: Dossier) -> R83Vehicle:
    return parse(R83Vehicle, table_a_input(dossier))


def known_vehicle(dossier: Dossier) -> R83Vehicle | None:
    """Once the sheets say enough to place it in Table A."""
    try:
        return vehicle_of(dossier)
    except Refused:
        return None
