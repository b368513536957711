"""Whether the values of a column of results can be what its heading says."""

from collections.abc import Sequence
from fractions import Fraction

from approvals.intake.channels import PERCENT
from approvals.intake.columns import Column
from approvals.intake.regions import Table

# No vehicle gives so few particles a kilometre, no test cell is so dry, and no phase so short.
_FEWEST_PARTICLES, _LEAST_HUMIDITY_PCT, _SHORTEST_KM = 10_000, 1, 0.05


def question_about(column: Column, table: Table, values: Sequence[Fraction | None]) -> str:
    """`values` are in the product's unit. A column that a person has explained is not asked about again."""
    most = float(max(filter(None, values), default=0))
    if column.told or not most or not column.channel or not column.unit:
        return ""
    name, header = column.channel.name, column.header
    if name == "pn_per_km" and most < _FEWEST_PARTICLES:
        return f"“{header}” has {most:g}, too few for PN. It may count in a power of ten."
    if name.endswith("humidity_pct") and column.unit is PERCENT and most <= _LEAST_HUMIDITY_PCT:
        return f"In “{header}”, {most:g} could be per cent or a fraction."
    if name == "distance_km" and most < _SHORTEST_KM:
        return f"“{header}” comes to {most:g} km at most. It may have another unit, or a point for thousands."
    if name == "co2_g_km" and table.warnings:
        return f"“{header}” must be as measured, but its table says “{table.warnings[0][:80]}”."
    return ""
