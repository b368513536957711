"""The classes of two-wheeled vehicles (paragraph 3), with their WMTC parts and weights (Tables A1/1 and A1/7)."""

from typing import Annotated, Literal, NamedTuple

from calc._stated import Current
from calc.law import in_force
from calc.law.gtr2_amendment_4 import Gtr2Edition
from calc.schema import choice, number

EngineCapacity = Annotated[float, number("Engine capacity", "cm³", gt=0, le=20_000)]
MaxSpeed = Annotated[float, number("Maximum design speed", "km/h", gt=0, le=600)]


class VehicleClass(NamedTuple):
    name: str
    parts: tuple[str, ...]
    weights: tuple[float, ...]


def _classes() -> dict[str, VehicleClass]:
    edition = in_force(Gtr2Edition)
    return {name: VehicleClass(name, parts, edition.weights.value[name]) for name, parts in edition.parts.value.items()}


CLASSES = Current(_classes)
ClassName = Annotated[
    Literal["0-1", "0-2", "1", "2-1", "2-2", "3-1", "3-2"],
    choice("Vehicle class", {name: f"Class {name}" for name in CLASSES}, "Paragraph 3."),
]


def classify(engine_capacity_cm3: float, max_speed_kmh: float) -> VehicleClass:
    edition = in_force(Gtr2Edition)
    if max_speed_kmh >= edition.class_3_1_from_kmh.value:
        return CLASSES["3-2" if max_speed_kmh >= edition.class_3_2_from_kmh.value else "3-1"]
    if max_speed_kmh >= edition.class_2_2_from_kmh.value:
        return CLASSES["2-2"]
    if max_speed_kmh >= edition.class_2_1_from_kmh.value or engine_capacity_cm3 >= edition.class_2_from_cm3.value:
        return CLASSES["2-1"]
    if max_speed_kmh > edition.class_0_up_to_kmh.value or engine_capacity_cm3 > edition.class_0_up_to_cm3.value:
        return CLASSES["1"]
    return CLASSES["0-2" if max_speed_kmh > edition.class_0_1_up_to_kmh.value else "0-1"]


def part_labels(vehicle_class: VehicleClass) -> list[str]:
    """Such as "Part 1 reduced, cold". The first part is driven cold."""
    names = (
        part.replace("wmtc_part", "Part ").replace("_rst", " RST").replace("_", " ") for part in vehicle_class.parts
    )
    return [f"{name}, {'warm' if index else 'cold'}" for index, name in enumerate(names)]
