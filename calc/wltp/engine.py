"""The fuel and the powertrain of a Type 1 test, and what follows from them."""

from collections.abc import Collection
from typing import Annotated, Literal

from calc.consumption import Equation, consumption
from calc.derivation import MEASURED, Figure, Figures, Log
from calc.exact import exact
from calc.fuels import FUEL_LABELS
from calc.quantities import QUANTITIES
from calc.schema import Model, Problem, absent, choice, number, refuse
from calc.texts import GTR15_ANNEX_7, R154
from calc.wltp.fuels import CONSUMPTION
from calc.wltp.gas import REFERENCE_GASES, ReferenceGas

WltpFuel = Annotated[
    Literal[
        "petrol_e0", "petrol_e5", "petrol_e10", "diesel_b0", "diesel_b5", "diesel_b7", "e85", "lpg", "ng", "hydrogen"
    ],
    choice("Reference fuel", FUEL_LABELS),
]
POWERTRAINS = {
    "combustion": "Combustion engine alone",
    "novc_hev": "Hybrid, not chargeable",
    "ovc_hev": "Chargeable hybrid",
}
Powertrain = Annotated[Literal["combustion", "novc_hev", "ovc_hev"], choice("Powertrain", POWERTRAINS)]
# Which readings a phase has.
Kind = Literal["combustion", "hybrid", "hydrogen"]


class Engine(Model):
    fuel: WltpFuel
    powertrain: Powertrain = "combustion"
    reference_gas: ReferenceGas | None = None
    fc_equation: Equation = "fuel"
    lpg_hydrogen_ratio: (
        Annotated[float, number("Actual H/C ratio of the LPG", "", "On request: Annex 7, 6.6.1.", ge=2, le=3)] | None
    ) = None

    @property
    def kind(self) -> Kind:
        return "hydrogen" if self.fuel == "hydrogen" else "combustion" if self.powertrain == "combustion" else "hybrid"

    @property
    def liquid(self) -> bool:
        return self.fuel not in ("lpg", "ng", "hydrogen")

    @property
    def fc_name(self) -> str:
        return {"ng": "fc_m3_100km", "hydrogen": "fc_kg_100km"}.get(self.fuel, "fc_l_100km")

    @property
    def fe_name(self) -> str:
        return "fe_km_m3" if self.fuel == "ng" else "fe_km_l"

    def clause(self, step: str) -> str:
        """A step of Table A7/1, or its counterpart for a hybrid."""
        if self.kind == "hybrid":
            passage = "step 8, and Table A8/6" if step == "9" else f"step {step}"
            return R154(f"Annex B8, Table A8/5, {passage}")
        return R154("Annex B7, Table A7/1, step 5") if step == "5" else GTR15_ANNEX_7(f"Table A7/1, step {step}")

    def fuel_problems(self, limited: Collection[str]) -> list[Problem]:
        problems, gases = [], REFERENCE_GASES.get(self.fuel, ())
        if gases and self.reference_gas is None:
            problems.append(absent("reference_gas"))
        is_j_gas = (self.fuel, self.reference_gas) == ("ng", "j")
        if self.reference_gas and self.reference_gas not in gases and not is_j_gas:
            problems.append(Problem(("reference_gas",), "It is no reference gas of this fuel."))
        if self.lpg_hydrogen_ratio and (self.fuel != "lpg" or self.fc_equation != "fuel"):
            problems.append(Problem(("lpg_hydrogen_ratio",), "It corrects only LPG's own equation."))
        if self.kind == "hydrogen":
            why = "On hydrogen only NOx is determined (R154, Table A, note 4)."
            problems += [Problem(("limits", name), why) for name in limited if name != "nox_mg_km"]
            if self.powertrain != "combustion":
                problems.append(Problem(("powertrain",), "Annex 8 has no battery correction for a hydrogen engine."))
        return problems

    def density(self, log: Log, measured_kg_l: float | None, source: str) -> Figure:
        """The density of the carbon balance, which is a fixed one for a gas."""
        balance = CONSUMPTION[self.fuel]
        if balance.fixed_density is None:
            return log.quantity("fuel_density_kg_l", measured_kg_l or 0, source)
        unit = "kg/m³" if self.fuel == "ng" else "kg/l"
        return log.given("fuel_density_kg_l", "Fixed fuel density", unit, balance.fixed_density, balance.clause)

    def constants(self, root: Log, density: Figure) -> Figures:
        """What the carbon balance needs beside the masses."""
        if self.lpg_hydrogen_ratio is None:
            return {"fuel_density_kg_l": density}
        n = root.given("lpg_hydrogen_ratio", "H/C ratio of the LPG", "", self.lpg_hydrogen_ratio, MEASURED)
        value, clause = exact(0.825) + exact(0.0693) * n, GTR15_ANNEX_7("6.6.1")
        cf = root.step("cf", "Correction for the LPG's composition", "", value, "0.825 + 0.0693 × n", clause, n=n)
        return {"fuel_density_kg_l": density, "cf": cf}

    def consumption(self, root: Log, log: Log, key: str, label: str, masses: Figures, density: Figure) -> Figure:
        figures = {**masses, **self.constants(root, density)}
        return consumption(log, key, label, "gtr15", self.fuel, figures, self.fc_equation)

    def efficiency(self, log: Log, key: str, label: str, fc: Figure) -> Figure:
        if fc <= 0:
            refuse(message=f"There is no {label[0].lower()}{label[1:]}, because no fuel was consumed.")
        return log.step(key, label, QUANTITIES[self.fe_name].unit, 100 / fc, "100 / FC", R154("Annex B7, 6.14"), FC=fc)
