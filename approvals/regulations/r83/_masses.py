"""The reference mass follows from the mass in running order: R83, 2.2 and 2.2.1. R101, 2.4 defines it alike."""

from approvals.fields import Json
from calc.exact import exact, plain
from calc.law import in_force
from calc.law.r83_07 import R83Edition


def reference_kg(running_order_kg: float) -> float:
    edition = in_force(R83Edition)
    unladen = exact(running_order_kg) - exact(edition.driver_kg.value)
    return float(unladen + exact(edition.reference_above_unladen_kg.value))


def contradictions(body: Json) -> list[str]:
    """`body` is the section `vehicle` of a complete sheet."""
    running, typed = body["running_order_kg"], body["reference_mass_kg"]
    if typed == reference_kg(running):
        return []
    return [
        f"Reference mass: a mass in running order of {plain(running)} kg gives {plain(reference_kg(running))} kg, "
        f"and not {plain(typed)} kg (R83, 2.2)."
    ]
