"""Which items of a two-wheeler's data sheet apply to its engine."""

from approvals.fields import Json
from calc.fuels import ignition_of
from calc.schema import Path

# By the start of an item's number in Appendix 9, or by its name in the section on Type II.
_ONLY_WITH = {
    "positive": ("3_2_5_1", "3_2_9", "measures_lambda", "lowest_idle_rpm", "highest_idle_rpm", "clutch_cut_in_rpm"),
    "compression": ("3_2_4_2_2", "3_2_5_7", "3_2_7_5_2", "normal_oil_c"),
}
# The parent's criteria of Appendix 8 that other sections state.
_ON_THE_SHEETS = ("category", "sub_category", "reference_mass_kg", "capacity_cm3", "fuel", "combustion_cycle")


def _under(name: str, start: str) -> bool:
    return f"{name.removeprefix('item_')}_".startswith(f"{start.removeprefix('item_')}_")


def applies(sheet: Json, path: Path) -> bool:
    """An item is asked for until the sheet rules it out. Only gaseous fuelling waits for a second fuel."""
    engine, name = sheet.get("engine", {}), str(path[-1])
    if path[:2] == ("propulsion_family", "parent"):
        return name not in _ON_THE_SHEETS
    if path[0] not in ("information", "type2", "evaporative"):
        return True
    ignition = ignition_of(engine["fuel"]) if "fuel" in engine else None
    if path[0] == "evaporative":
        return ignition != "compression"
    foreign = [start for kind, starts in _ONLY_WITH.items() if ignition not in (None, kind) for start in starts]
    if path[0] == "information":
        document = sheet.get("information", {})
        if path[1] == "gaseous_fuelling":
            return not document.get("fuel", {}).get("item_3_2_3_2", "mono").casefold().startswith("mono")
        foreign += ["3_2_5_1"] if engine.get("direct_injection") else []
        foreign += [other for other, answer in document.get(path[1], {}).items() if answer is False and other != name]
    return not any(_under(name, start) for start in foreign)
