"""Whether a vehicle belongs to an interpolation, road load or road load matrix family (R154, 6.3.2 to 6.3.4)."""

from functools import cache
from typing import Annotated, Any, Literal

from pydantic import Field

from calc.derivation import DECLARED, Derived, Log
from calc.exact import plain
from calc.fuels import IGNITION_LABELS, Ignition
from calc.law import Clause, in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import Model, choice, flag, number
from calc.texts import R154
from calc.verdict import Stage, listed
from calc.wltp.cycle import RatedPower
from calc.wltp.road_load import matrix_scope
from calc.wltp.road_load.findings import bounded, reasons
from calc.wltp.road_load.matrix_scope import MaxMass, SeatHeight
from calc.words import Words

Family = Literal["interpolation", "road_load", "road_load_matrix"]
FuelType = Literal[
    "petrol", "diesel", "lpg", "ng", "hydrogen", "petrol_lpg", "petrol_ng", "petrol_hydrogen", "petrol_ethanol"
]
_FUELS = {
    "petrol": "Petrol",
    "diesel": "Diesel",
    "lpg": "LPG",
    "ng": "Natural gas or biomethane",
    "hydrogen": "Hydrogen",
    "petrol_lpg": "Bi-fuel: petrol and LPG",
    "petrol_ng": "Bi-fuel: petrol and natural gas",
    "petrol_hydrogen": "Bi-fuel: petrol and hydrogen",
    "petrol_ethanol": "Flex-fuel: petrol and ethanol",
}
_GEARBOXES = {"manual": "Manual", "automatic": "Automatic", "variable": "Variable transmission"}
_FAMILIES = {
    "interpolation": "Interpolation family (combustion engine)",
    "road_load": "Road load family",
    "road_load_matrix": "Road load matrix family",
}


def _words(title: str, hint: str) -> Any:
    return Field(title=title, description=hint)


class Characteristics(Model):
    """Each kind of family reads only some of these. Text is compared without regard to case and spacing."""

    fuel: Annotated[FuelType, choice("Fuel type", _FUELS)] | None = None
    combustion: Annotated[Ignition, choice("Combustion process", IGNITION_LABELS)] | None = None
    capacity_cm3: Annotated[float, number("Engine capacity", "cm³", ge=50, le=20_000)] | None = None
    rated_power_kw: RatedPower | None = None
    full_load_curve: Annotated[Words, _words("Full-load characteristics", "The curve's designation.")] | None = None
    engine_technology: (
        Annotated[Words, _words("Engine technology", "Such as four-stroke with direct injection.")] | None
    ) = None
    charging_system: Annotated[Words, _words("Charging system", "Such as one turbocharger, or “none”.")] | None = None
    other_engine_features: (
        Annotated[Words, _words("Other engine features", "Those that influence CO₂, or “none”.")] | None
    ) = None
    operating_strategy: (
        Annotated[Words, _words("Operating strategy", "Of the powertrain's components that influence CO₂.")] | None
    ) = None
    gearbox: Annotated[Literal["manual", "automatic", "variable"], choice("Transmission type", _GEARBOXES)] | None = (
        None
    )
    transmission_model: (
        Annotated[Words, _words("Transmission model", "It stands for the torque rating, gears and clutches.")] | None
    ) = None
    nv_ratios: (
        Annotated[
            list[Annotated[float, number("Gear", ge=1, le=1000)]],
            Field(
                title="N/V ratios",
                description="From first gear up, with semicolons between. A variable transmission gives its two ends.",
                json_schema_extra={"x-unit": "min⁻¹/(km/h)"},
                min_length=1,
                max_length=12,
            ),
        ]
        | None
    ) = None
    powered_axles: Annotated[int, number("Number of powered axles", ge=1, le=4)] | None = None
    gearshift_parameters: (
        Annotated[Words, _words("Alternative gearshift parameters", "A higher n_min_drive or an ASM, or “none”.")]
        | None
    ) = None
    coupled_electric_machines: (
        Annotated[
            Words,
            _words(
                "Electric machines coupled in neutral",
                "Number, construction and coolant; “none” also if a coast-down mode removes their influence.",
            ),
        ]
        | None
    ) = None
    other_road_load_features: (
        Annotated[Words, _words("Other road load features", "Apart from mass, tyres and aerodynamics, or “none”.")]
        | None
    ) = None
    max_mass_kg: MaxMass | None = None
    r_point_height_mm: SeatHeight | None = None


class MembershipInput(Model):
    family: Annotated[Family, choice("Kind of family", _FAMILIES)]
    reference: Annotated[
        Characteristics,
        Field(title="Reference vehicle", description="It has the family's most commonly installed transmission."),
    ]
    candidate: Annotated[Characteristics, Field(title="Candidate")]
    lower_losses_approved: Annotated[
        bool, flag("The authority approved the candidate's transmission", "For its lower losses (R154, 6.3.3 (a)).")
    ] = False
    other_difference_approved: Annotated[
        bool, flag("The authority approved a difference in other road load features", "R154, 6.3.3.")
    ] = False


class Finding(Model):
    """One characteristic of both vehicles. `approved` is a difference that the authority has let pass."""

    name: str
    label: str
    reference: str
    candidate: str
    state: Literal["same", "different", "approved", "not_given"]
    clause: Clause


class MembershipResult(Derived):
    belongs: bool
    reasons: list[str]
    findings: list[Finding]
    stages: list[Stage]


_ENGINE = (
    "fuel",
    "combustion",
    "capacity_cm3",
    "rated_power_kw",
    "full_load_curve",
    "engine_technology",
    "charging_system",
    "other_engine_features",
)
IDENTICAL: dict[Family, dict[str, str]] = {
    "interpolation": {
        **dict.fromkeys(_ENGINE, "6.3.2.1.2 (a)"),
        "operating_strategy": "6.3.2.1.2 (b)",
        **dict.fromkeys(("gearbox", "transmission_model"), "6.3.2.1.2 (c)"),
        "powered_axles": "6.3.2.1.2 (e)",
        "gearshift_parameters": "6.3.2.1.3",
    },
    "road_load": {
        **dict.fromkeys(("gearbox", "transmission_model"), "6.3.3 (a)"),
        "powered_axles": "6.3.3 (b)",
        **dict.fromkeys(("coupled_electric_machines", "other_road_load_features"), "6.3.3"),
    },
    "road_load_matrix": {"gearbox": "6.3.4 (a)", "powered_axles": "6.3.4 (b)"},
}
_VEHICLES = {"reference": "the reference vehicle", "candidate": "the candidate"}
_RATIOS = R154("6.3.2.1.2 (d)")


def calculate(data: MembershipInput) -> MembershipResult:
    log = Log()
    findings = [_finding(data, name, R154(passage)) for name, passage in IDENTICAL[data.family].items()]
    against = [reason for finding in findings for reason in _reasons(data, finding)]
    stages = []
    if data.family == "interpolation":
        against += _not_given(data, "nv_ratios", _RATIOS)
        if (common := data.reference.nv_ratios) and (own := data.candidate.nv_ratios):
            if len(common) == len(own):
                stages.append(_ratios(log, common, own))
            else:
                against.append(
                    f"N/V ratios: the candidate has {len(own)} and the reference vehicle {len(common)} [{_RATIOS}]."
                )
    if data.family == "road_load_matrix":
        against += _not_given(data, "max_mass_kg", matrix_scope.CLAUSE)
        for key, subject in _VEHICLES.items():
            vehicle: Characteristics = getattr(data, key)
            if vehicle.max_mass_kg is not None:
                inner = log.within(key, subject.removeprefix("the ").capitalize())
                stages.append(matrix_scope.stage(inner, subject, vehicle.max_mass_kg, vehicle.r_point_height_mm))
    against += reasons(log, stages)
    return MembershipResult(
        belongs=not against, reasons=against, findings=findings, stages=stages, derivation=log.steps
    )


@cache
def _schema(name: str) -> dict[str, Any]:
    """A characteristic's title, unit and labels, as its field states them."""
    schema: dict[str, Any] = Characteristics.model_json_schema()["properties"][name]["anyOf"][0]
    return schema


def _written(name: str, value: str | float | None) -> str:
    if value is None or isinstance(value, str):
        return str(_schema(name).get("x-labels", {}).get(value, value or ""))
    return f"{plain(value)} {_schema(name)['x-unit']}".strip()


def _finding(data: MembershipInput, name: str, clause: str) -> Finding:
    reference, candidate = (_written(name, getattr(vehicle, name)) for vehicle in (data.reference, data.candidate))
    approvable = {
        "gearbox": data.lower_losses_approved,
        "transmission_model": data.lower_losses_approved,
        "other_road_load_features": data.other_difference_approved,
    }
    return Finding(
        name=name,
        label=_schema(name)["title"],
        reference=reference,
        candidate=candidate,
        state="not_given"
        if not (reference and candidate)
        else "same"
        if reference.casefold() == candidate.casefold()
        else "approved"
        if data.family == "road_load" and approvable.get(name)
        else "different",
        clause=clause,
    )


def _reasons(data: MembershipInput, finding: Finding) -> list[str]:
    if finding.state != "different":
        return _not_given(data, finding.name, finding.clause)
    return [
        f"{finding.label}: the candidate has “{finding.candidate}” and the reference vehicle “{finding.reference}” "
        f"[{finding.clause}]."
    ]


def _not_given(data: MembershipInput, name: str, clause: str) -> list[str]:
    lacking = [subject for key, subject in _VEHICLES.items() if getattr(getattr(data, key), name) is None]
    return [f"{_schema(name)['title']}: not given for {listed(lacking)} [{clause}]."] if lacking else []


def _ratios(log: Log, common: list[float], own: list[float]) -> Stage:
    criteria, unit = [], _schema("nv_ratios")["x-unit"]
    most = in_force(WltpEdition).nv_ratios_within_pct.value
    for gear, (base, value) in enumerate(zip(common, own, strict=True), 1):
        inner = log.within(f"gear{gear}", f"Gear {gear}")
        r = inner.given("reference", "N/V ratio of the reference vehicle", unit, base, DECLARED)
        c = inner.given("candidate", "N/V ratio of the candidate", unit, value, DECLARED)
        difference = inner.step(
            "difference_pct", "Difference", "%", 100 * abs(c - r) / r, "100 × |c − r| / r", _RATIOS, c=c, r=r
        )
        label = f"Difference of the N/V ratio in gear {gear}"
        criteria.append(bounded(log, f"gear{gear}.difference_pct", label, difference, "≤", most, _RATIOS))
    return Stage(title="N/V ratios", clause=_RATIOS, criteria=criteria)
