"""The rule set, the type and the test vehicle of a two-wheeler."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import model_validator

from approvals.fields import FOLDED, Json
from approvals.regulations.common import Described, Gearbox, General, Vin
from approvals.regulations.dossier import Dossier
from approvals.regulations.editions import EditionKey, edition_of
from approvals.regulations.gtr2.information import InformationDocument
from approvals.regulations.gtr2.member_sheets import PropulsionFamily
from approvals.text import Line, matching, titled
from calc import cycles
from calc.four_percent import RoundFirst
from calc.fuels import FUEL_LABELS, ignition_of
from calc.gtr2 import limits
from calc.gtr2.alternatives import ALTERNATIVES, Alternative, AlternativeTerms
from calc.gtr2.classes import EngineCapacity, MaxSpeed, VehicleClass, classify, part_labels
from calc.gtr2.gears import Drivetrain
from calc.gtr2.type1 import DirectInjection, ExtensionTests, Gtr2Fuel, Gtr2Limits
from calc.gtr2.type2_inputs import IdleSpeeds, MeasuresLambda, NormalOil, Type2Limits
from calc.law import applying, in_force
from calc.law.gtr2_amendment_4 import Gtr2Edition
from calc.quantities import Pollutants
from calc.schema import Model, Problem, at_most_decimals, choice, flag, grid, number, parse, report


class LimitTable(Model):
    positive: Annotated[Gtr2Limits, titled("Positive ignition")]
    compression: Annotated[Gtr2Limits, titled("Compression ignition")]


_FurtherFuel = Annotated[
    Literal["gtr2-e0-90", "gtr2-e0", "gtr2-e0-100", "gtr2-e5", "gtr2-b5", "gtr2-b7"],
    choice(
        "Further reference fuel",
        {
            "gtr2-e0-90": "Petrol E0, 90 RON (Table A4.App2/1)",
            "gtr2-e0": "Petrol E0, 95 RON (Table A4.App2/2)",
            "gtr2-e0-100": "Petrol E0, 100 RON (Table A4.App2/3)",
            "gtr2-e5": "Petrol E5 (Table A4.App2/4)",
            "gtr2-b5": "Diesel B5 (Table A4.App2/6)",
            "gtr2-b7": "Diesel B7 (Table A4.App2/7)",
        },
        "Besides those that Annex 1, Table A1/2 gives these limits. Documents print it as your own value.",
    ),
]


class Gtr2Rules(Model):
    edition: Annotated[EditionKey, edition_of("gtr2")] = None
    limits: Annotated[
        LimitTable | None,
        grid("Limits", "columns", "With positive ignition, the PM limit holds only for direct injection."),
    ] = None
    alternative: Annotated[
        Alternative | None, titled("Alternative limits", "In place of those above (7.3)."), FOLDED
    ] = None
    type2_limits: Annotated[
        Type2Limits | None,
        titled(
            "Type II limits",
            "The text leaves them to you (Annex 2, 6.1 and 8.1). Type II is calculated only with them.",
        ),
    ] = None
    further_fuel: _FurtherFuel | None = None
    round_first: RoundFirst
    extension_tests: ExtensionTests
    number_pattern: Annotated[
        Line,
        matching(
            r"(?=.{8,60}$)([\w*/. -]|\{year\})*\{serial\}([\w*/. -]|\{year\})*",
            "Needs {serial} once. It may also have {year}, letters, digits, spaces and * / . - _, up to 60 in all.",
        ),
        titled("Pattern of approval numbers", "{serial} counts from 0001, and {year} is the year of the first grant."),
    ]

    @model_validator(mode="after")
    def _one_kind_of_limits(self) -> Self:
        if (self.limits is None) == (self.alternative is None):
            report([Problem(("limits",), "Give either these limits or the alternative ones.")])
        return self

    def driven(self, vehicle_class: VehicleClass) -> VehicleClass:
        return self.alternative.driven(vehicle_class) if self.alternative else vehicle_class

    def reference_fuels(self) -> list[str]:
        """The keys of those that Table A1/2 gives its limits. An alternative is known by its name, or by its limits."""
        edition, own = in_force(Gtr2Edition), self.alternative
        further: list[str] = [self.further_fuel] if self.further_fuel else []
        if own is None:
            return [*edition.principal_fuels.value, *further]
        letters = [letter for letter, each in ALTERNATIVES.items() if each.name == own.name]
        letters += [letter for letter, each in ALTERNATIVES.items() if each.limits == own.limits]
        return [*(edition.alternative_fuels.value.get(letters[0], ()) if letters else ()), *further]


def rules_under(edition: Gtr2Edition, alternative: str | None) -> Gtr2Rules:
    """The rule set with this edition's principal limits, or with its alternative of this letter."""
    with applying(edition):
        return Gtr2Rules(
            edition=edition.key,
            limits=None if alternative else LimitTable.model_validate(edition.principal_limits.value),
            alternative=ALTERNATIVES[alternative] if alternative else None,
            round_first=False,
            extension_tests=3,
            number_pattern="GTR2-{year}-{serial}",
        )


PRINCIPAL = rules_under(Gtr2Edition(), None)
ALTERNATIVE = {letter: rules_under(Gtr2Edition(), letter) for letter in Gtr2Edition.alternatives.value}


class Engine(Model):
    code: Annotated[Line, titled("Engine identification")]
    fuel: Annotated[Gtr2Fuel, choice("Reference fuel", FUEL_LABELS)]
    capacity_cm3: EngineCapacity
    working_cycle: Annotated[
        Literal["four_stroke", "two_stroke"],
        choice("Working cycle", {"four_stroke": "Four-stroke", "two_stroke": "Two-stroke"}),
    ]
    direct_injection: DirectInjection
    rated_power_kw: Annotated[float, number("Maximum net power", "kW", gt=0, le=500)]


class Evaporative(Model):
    norm_6g: Annotated[
        bool, flag("Evaporative norm of 6 g/test", "In place of 2 g/test. It tightens THC + NOx (Table 7, note 1).")
    ]


class Type2Particulars(IdleSpeeds):
    measures_lambda: MeasuresLambda | None = None
    normal_oil_c: NormalOil | None = None


class TypeSheet(Model):
    general: Annotated[General, titled("General")]
    engine: Annotated[Engine, titled("Engine")]
    evaporative: Annotated[Evaporative | None, titled("Evaporative norm", "Only under alternative A.")] = None
    type2: Annotated[
        Type2Particulars | None,
        titled("Type II", "With these particulars, Type II (Annex 2) is a calculated test. Without, it is an item."),
        FOLDED,
    ] = None
    propulsion_family: Annotated[
        PropulsionFamily | None,
        titled("Propulsion unit family", "Further vehicles that the approval covers without a test (5.3)."),
        FOLDED,
    ] = None
    description: Annotated[Described, FOLDED] = None
    information: Annotated[InformationDocument | None, titled("Information document (Annex 4, Appendix 9)")] = None


class VehicleData(Model):
    vin: Vin
    max_speed_kmh: MaxSpeed
    unladen_mass_kg: Annotated[
        float,
        number(
            "Unladen mass",
            "kg",
            "With at least 90 % of the fuel (4.41). The reference mass is 75 kg more.",
            ge=10,
            le=1000,
        ),
    ]
    max_mass_kg: Annotated[float, number("Maximum authorised mass", "kg", ge=50, le=2000)]
    bodywork: Annotated[Line, titled("Type of bodywork")]
    gearbox: Gearbox
    overall_gear_ratios: Annotated[Line, titled("Overall gear ratios")]
    top_gear_rpm_per_kmh: Annotated[
        float,
        number(
            "Engine speed to vehicle speed in the highest gear",
            "min⁻¹/(km/h)",
            "An extension keeps it within 5 % (Annex 3, 4.1 (f)).",
            ge=1,
            le=1000,
        ),
    ]
    equipment: Annotated[Line | None, titled("Engine equipment and accessories")] = None

    @model_validator(mode="after")
    def _masses_ascend(self) -> Self:
        if self.max_mass_kg < self.unladen_mass_kg + 75:
            report([Problem(("max_mass_kg",), "Must be at least the unladen mass plus the driver's 75 kg.")])
        return self


class Declared(Model):
    co2_g_km: Annotated[float, number("CO₂", "g/km", ge=1, le=1000), at_most_decimals(1)]
    fc_l_100km: Annotated[float, number("Fuel consumption", "l/100 km", ge=0.1, le=50), at_most_decimals(2)]


class VehicleSheet(Model):
    vehicle: Annotated[VehicleData, titled("Vehicle")]
    gearshift: Annotated[
        Drivetrain | None, titled("Gear selection", "For the schedule of a manual gearbox."), FOLDED
    ] = None
    declared: Annotated[Declared, titled("Declared values", "Locked when the application is submitted.")]


ROLE = "T"


def cycle_of(vehicle_class: VehicleClass) -> tuple[cycles.Cycle, dict[str, str]]:
    """The parts joined, and the title of each."""
    parts = {f"part{n}": part for n, part in enumerate(vehicle_class.parts, 1)}
    return cycles.joined(parts), dict(zip(parts, part_labels(vehicle_class), strict=True))


@dataclass(frozen=True)
class Package:
    """A complete dossier, typed."""

    sheet: TypeSheet
    vehicle: VehicleData
    rules: Gtr2Rules

    @classmethod
    def of(cls, dossier: Dossier) -> Self:
        vehicle = parse(VehicleSheet, dossier.vehicles[ROLE]).vehicle
        return cls(parse(TypeSheet, dossier.sheet), vehicle, parse(Gtr2Rules, dossier.rules))

    @property
    def vehicle_class(self) -> VehicleClass:
        return self.rules.driven(classify(self.sheet.engine.capacity_cm3, self.vehicle.max_speed_kmh))

    @property
    def ignition(self) -> str:
        return ignition_of(self.sheet.engine.fuel)

    @property
    def terms(self) -> AlternativeTerms:
        tightened = bool(self.sheet.evaporative and self.sheet.evaporative.norm_6g)
        return AlternativeTerms(alternative=self.rules.alternative, evaporative_6g=tightened or None)

    @property
    def limit_inputs(self) -> Json:
        """The limits as a type I calculation takes them."""
        if self.rules.alternative:
            return self.terms.as_json()
        return {"limits": getattr(self.rules.limits, self.ignition).as_json()}

    @property
    def limits(self) -> dict[str, float]:
        if self.rules.alternative:
            return self.rules.alternative.applicable(self.vehicle_class.name, self.terms.evaporative_6g)
        row = Pollutants(**getattr(self.rules.limits, self.ignition).given())
        return limits.applicable(row, self.ignition, self.sheet.engine.direct_injection)
