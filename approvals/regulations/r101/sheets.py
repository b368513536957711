"""The rule set, the vehicle type and the test vehicle of R101."""

import re
from typing import Annotated, Any, Literal

from pydantic import Field, create_model
from pydantic.fields import FieldInfo

from approvals.regulations.common import Described, General
from approvals.regulations.editions import EditionKey, edition_of
from approvals.regulations.numbers import Numbering
from approvals.regulations.r83.sheets import Chargeable, Geared, R83Engine, fields_of
from approvals.text import Line, titled
from calc.fuels import FUEL_LABELS
from calc.r83.gas import ReferenceGas
from calc.r101.battery import Battery
from calc.r101.consumption import LpgRatio, R101Fuel
from calc.r101.decision import R101Ki, R101Terms, R101Values
from calc.r101.earlier import Approved
from calc.schema import Model, choice, flag, grid, number

_Edition = Annotated[EditionKey, edition_of("r101")]
R101Rules = create_model(
    "R101Rules",
    __base__=Model,
    edition=(_Edition, None),
    **fields_of(R101Terms, "round_first", "n1_margin_pct", "extension_tests"),
    numbering=(Numbering, titled("Approval numbers")),
)
_UNLESS_ELECTRIC = "Needed unless the vehicle is pure electric."
_SECOND = "Only for a bi-fuel or flex fuel vehicle."
_TO_DECLARE = "CO₂ and electric consumption must be declared where they are measured; the others may be. R101, 5.5."
POWER_TRAINS = {
    "combustion": "Combustion engine only",
    "novc": "Hybrid, not chargeable from outside",
    "ovc": "Hybrid, chargeable from outside",
    "electric": "Pure electric",
}


class R101Propulsion(Model):
    category: Annotated[Literal["M1", "N1"], choice("Category", {"M1": "M1", "N1": "N1"})]
    power_train: Annotated[Literal["combustion", "novc", "ovc", "electric"], choice("Power train", POWER_TRAINS)]
    fuel: Annotated[R101Fuel, Field(description=_UNLESS_ELECTRIC)] | None = None
    second_fuel: Annotated[Literal["lpg", "ng", "e85"], choice("Second fuel", FUEL_LABELS, _SECOND)] | None = None
    reference_gas: (
        Annotated[
            ReferenceGas, Field(description="For a gas: the one chosen for measuring the net power. R101, 5.2.4.")
        ]
        | None
    ) = None
    lpg_hc_ratio: LpgRatio | None = None
    regenerating: Annotated[bool, flag("Periodically regenerating system")] = False


class Basis(Model):
    reference: Annotated[
        Line | None,
        titled(
            "Reference of the R83 application",
            "Such as 2026-K7M2QXD. It must be submitted, to the same authority and technical service.",
        ),
    ] = None


def _unnumbered(field: FieldInfo) -> tuple[Any, Any]:
    title = re.sub(r"^[\d.]+ ", "", field.title or "")
    return Annotated[field.annotation, field, Field(title=title)], field.default


# The same fields, without the item numbers of R83's Annex 1.
_ENGINE: dict[str, Any] = {name: _unnumbered(field) for name, field in R83Engine.model_fields.items()}
R101Engine: Any = create_model("R101Engine", __base__=Model, **_ENGINE)


class Motor(Model):
    power_kw: Annotated[float, number("Maximum net power", "kW", gt=0, le=2000)] | None = None
    power_30_min_kw: Annotated[float, number("Maximum 30 minutes power", "kW", gt=0, le=2000)] | None = None
    battery_type: Annotated[Line | None, titled("Electrochemical couple of the battery")] = None
    battery_voltage_v: Annotated[float, number("Nominal battery voltage", "V", ge=1, le=2000)] | None = None
    battery_energy_kwh: Annotated[float, number("Battery energy", "kWh", gt=0, le=1000)] | None = None


class R101Regeneration(Model):
    first: Annotated[R101Ki | None, grid("Ki", "rows", "The worksheet for Ki fills this in.")] = None
    second: Annotated[R101Ki | None, grid("Ki on the second fuel", "rows")] = None


class Marking(Model):
    position: Annotated[Line | None, titled("Position of the approval mark on the vehicle")] = None


class R101TypeSheet(Model):
    general: Annotated[General, titled("General")]
    propulsion: Annotated[R101Propulsion, titled("Category, power train and fuels")]
    basis: Annotated[Basis | None, titled("Type I tests of R83", f"They count first. {_UNLESS_ELECTRIC}")] = None
    engine: Annotated[R101Engine | None, titled("Engine", f"As in the R83 application. {_UNLESS_ELECTRIC}")] = None
    motor: Annotated[Motor | None, titled("Electric power train", "Only for a hybrid or a pure electric vehicle.")] = (
        None
    )
    chargeable: Annotated[Chargeable | None, titled("Chargeable hybrid")] = None
    battery: Annotated[Battery | None, titled("Battery balance")] = None
    regeneration: Annotated[R101Regeneration | None, titled("Periodic regeneration")] = None
    marking: Annotated[Marking | None, titled("Approval mark")] = None
    description: Described = None


class R101Declared(Model):
    first: Annotated[R101Values, titled("Combined or weighted", _TO_DECLARE)]
    second: Annotated[R101Values | None, titled("On the second fuel")] = None


R101VehicleSheet = create_model(
    "R101VehicleSheet",
    __base__=Model,
    vehicle=(Geared, titled("Vehicle")),
    declared=(R101Declared, titled("Declared values", "Locked when the application is submitted.")),
)


class R101Approved(Model):
    first: Annotated[Approved, titled("Approved values")]
    second: Annotated[Approved | None, titled("On the second fuel")] = None
