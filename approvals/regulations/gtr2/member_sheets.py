"""The section of a two-wheeler's data sheet on its propulsion unit family (Annex 4, Appendix 8)."""

from typing import Annotated

from pydantic import Field

from approvals.text import Line, titled
from calc.gtr2.characteristics import Characteristics
from calc.gtr2.classes import EngineCapacity, MaxSpeed
from calc.schema import Model, flag, number

_AS_THE_PARENT = "Unless it is the parent's."


class Member(Model):
    """It states the criteria that have a tolerance. All others must be identical."""

    name: Annotated[Line, titled("Variant or version")]
    engine_code: Annotated[Line, titled("Engine identification")]
    capacity_cm3: EngineCapacity
    max_speed_kmh: MaxSpeed
    unladen_mass_kg: Annotated[float, number("Unladen mass", "kg", ge=10, le=1000)]
    overall_gear_ratios: Annotated[
        Line | None, titled("Overall gear ratios", f"With semicolons between. {_AS_THE_PARENT}")
    ] = None
    catalyst_volume_cm3: (
        Annotated[float, number("Volume of the monoliths", "cm³", _AS_THE_PARENT, ge=1, le=100_000)] | None
    ) = None
    precious_metal_g: Annotated[float, number("Precious metal load", "g", _AS_THE_PARENT, ge=0, le=1000)] | None = None
    precious_metal_ratio: Annotated[
        Line | None, titled("Precious metal ratio", f"Platinum; palladium; rhodium. {_AS_THE_PARENT}")
    ] = None
    filter_volume_cm3: (
        Annotated[float, number("Volume of the filter element", "cm³", _AS_THE_PARENT, ge=1, le=100_000)] | None
    ) = None
    egr_rate_pct: Annotated[float, number("Maximum EGR rate", "%", _AS_THE_PARENT, ge=0, le=100)] | None = None
    otherwise_identical: Annotated[
        bool, flag("Otherwise identical", "It is identical to the parent in every other criterion of Appendix 8.")
    ]


class PropulsionFamily(Model):
    parent: Annotated[
        Characteristics,
        Field(
            title="Parent vehicle",
            description="The test vehicle of the first grant. Its gear ratios only if its sheet has them in words.",
        ),
    ]
    members: Annotated[list[Member], Field(title="Members", min_length=1, max_length=100)]
