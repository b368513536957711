"""The fuels and reference gases on which a family is tested. Their results are never mixed."""

from typing import NamedTuple

from approvals.fields import Json
from calc.fuels import FUEL_LABELS
from calc.wltp.gas import GAS_LABELS, REFERENCE_GASES


class Fuelling(NamedTuple):
    """`slot` is its group among the declared values, and is empty for the first."""

    slot: str
    fuel: str
    gas: str | None = None

    @property
    def label(self) -> str:
        return GAS_LABELS[self.gas] if self.gas else FUEL_LABELS.get(self.fuel, "")

    @property
    def fc_name(self) -> str:
        return {"ng": "fc_m3_100km", "hydrogen": "fc_kg_100km"}.get(self.fuel, "fc_l_100km")

    @property
    def fe_name(self) -> str:
        return "fe_km_m3" if self.fuel == "ng" else "fe_km_l"

    def key(self, role: str, campaign: str = "") -> str:
        return ":".join(filter(None, (role, campaign, self.slot)))

    def declarable(self, four: bool = True, three: bool = True) -> list[str]:
        return ["fc_kg_100km"] if self.fuel == "hydrogen" else ["co2_g_km"] * four + [self.fe_name] * three

    def declared(self, vehicle: Json) -> Json:
        section = vehicle.get("declared", {})
        values = section.get(self.slot, {}) if self.slot else section
        return {name: values[name] for name in self.declarable() if name in values}


def fuellings(sheet: Json) -> list[Fuelling]:
    """As far as the sheet says. A parent vehicle's second reference gas comes last."""
    engine, gas = sheet.get("engine", {}), sheet.get("gas", {})
    found = []
    for slot, fuel in (("", engine.get("fuel", "")), ("second_fuel", engine.get("second_fuel"))):
        if fuel not in REFERENCE_GASES:
            found += [Fuelling(slot, fuel)] * (fuel is not None)
        elif gas.get("standing") == "member":
            found.append(Fuelling(slot, fuel, gas.get("reference_gas")))
        elif gas.get("standing") == "j_gas":
            found.append(Fuelling(slot, fuel, "j"))
        else:
            first, second = REFERENCE_GASES[fuel]
            found += [Fuelling(slot, fuel, first), Fuelling("second_gas", fuel, second)]
    return found


def fuels(sheet: Json) -> list[Fuelling]:
    """One for each fuel. Its Ki and its ATCT serve both reference gases."""
    return [each for each in fuellings(sheet) if each.slot != "second_gas"]


def lead_of(sheet: Json, on: Fuelling) -> Fuelling:
    return next(each for each in fuels(sheet) if each.fuel == on.fuel)


def titled(sheet: Json, title: str, on: Fuelling) -> str:
    return f"{title}, {on.label}" if len(fuellings(sheet)) > 1 else title
