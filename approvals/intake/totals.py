"""Whether a table's phases add up to the total that it states."""

from collections.abc import Mapping, Sequence

from approvals.intake.columns import Column

_ADDED = ("distance_km", "reess_charge_ah", "reess_energy_wh", "bag.volume_l")


def contradictions(
    totals: Mapping[str, Sequence[float]],
    phases: Mapping[str, Mapping[str, float]],
    columns: Mapping[str, Column],
    weights: Sequence[float] | None,
) -> list[str]:
    """A file may have both a row of plain sums and a weighted one. It is enough that one of them fits."""
    lengths = [each.get("distance_km", 0) for each in phases.values()]
    shares: Sequence[float] = weights or lengths
    doubts = []
    for name, column in columns.items():
        stated = totals.get(name)
        values = [each[name] for each in phases.values() if name in each]
        if not stated or len(values) < len(phases):
            continue
        if column.unit and column.unit.whole_phase:
            found = sum(value * length for value, length in zip(values, lengths, strict=True))
        elif name in _ADDED:
            found = sum(values)
        elif name.endswith("_km") and any(shares):
            found = sum(value * share for value, share in zip(values, shares, strict=True)) / sum(shares)
        else:
            continue
        # Room for the file's own rounding.
        share = 0.005 if name in ("co2_g_km", "distance_km") else 0.02
        if all(abs(found - each) > abs(each) * share + 0.05 for each in stated):
            doubts.append(f"The phases of “{column.header}” give {found:.6g}, but the file's total is {stated[0]:.6g}.")
    return doubts
