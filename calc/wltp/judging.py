"""What a test vehicle's Type 1 results are judged against, over four phases, three, or both."""

from typing import Annotated, Literal, Self

from pydantic import Field

from calc.adjustments import DeteriorationFactors, RegenerationFactors
from calc.cycles import Cycle, load
from calc.quantities import Declarable, Pollutants
from calc.schema import Model, Problem, absent, number, problems_of
from calc.wltp.cycle import CycleName, applicable, driven, uncappable
from calc.wltp.engine import Engine
from calc.wltp.gas import REFERENCE_GASES
from calc.wltp.number_of_tests import Dco2, Part, Redeclaration, Terms
from calc.wltp.single_test import Factors
from calc.wltp.sustaining import Coefficients

THREE = "three_phases"


class Driven(Engine):
    cycle: CycleName
    downscale_factor: Annotated[float, number("Downscaling factor", ge=0, lt=1)] = 0
    capped_speed_kmh: Annotated[float, number("Capped speed", "km/h", ge=10, le=600)] | None = None
    phases: Literal[3, 4]
    limits: Pollutants

    @property
    def periods(self) -> list[str]:
        return [*(name for name in load(self.cycle).phases if self.phases == 4 or name != "extra_high"), "combined"]

    @property
    def target(self) -> Cycle:
        """A cap that the cycle cannot take is left out here, and is among the `driving_problems`."""
        cap = None if uncappable(self.cycle, self.capped_speed_kmh) else self.capped_speed_kmh
        return driven(applicable(self.cycle, self.downscale_factor, cap), self.phases)

    def driving_problems(self) -> list[Problem]:
        return uncappable(self.cycle, self.capped_speed_kmh) + self.fuel_problems(self.limits.given())


class ThreePhases(Model):
    """The terms on which the first three phases of the same tests are judged as well (R154, Level 2)."""

    limits: Pollutants
    declared: Declarable
    redeclarations: list[Redeclaration] = []
    deterioration: DeteriorationFactors = DeteriorationFactors()
    ki: Annotated[RegenerationFactors | None, Field(description="Without it, the Ki of four phases applies.")] = None
    k_co2: Annotated[Coefficients | None, Field(title="K_CO2 over three phases")] = None


class _Terms(Terms):
    """The first part of Table A6/2, for whichever quantity the fuel has declared."""

    quantity: str

    @property
    def part(self) -> Part:
        return Part((self.quantity,), has_limits=True)


class Judging(Factors, Driven):
    """All that leads from the results of the tests to the final values."""

    dco2: Dco2 | None = None
    declared: Declarable
    redeclarations: list[Redeclaration] = []
    three_phases: ThreePhases | None = None

    @property
    def quantity(self) -> str:
        """What is declared."""
        return self.fc_name if self.kind == "hydrogen" else self.fe_name if self.phases == 3 else "co2_g_km"

    @property
    def three(self) -> Self | None:
        """With both levels at once, these terms as they hold for three phases."""
        if self.three_phases is None:
            return None
        fixed = {"phases": 3, THREE: None, "atct_factor": 1, "ki": self.three_phases.ki or self.ki}
        changes = dict(self.three_phases) | fixed
        return self.model_copy(update={name: x for name, x in changes.items() if name in type(self).model_fields})

    @property
    def terms(self) -> Terms:
        return _Terms.model_validate(self._terms())

    def _terms(self) -> dict[str, object]:
        shared = ("phases", "limits", "dco2", "declared", "redeclarations", "quantity")
        return {"table": "combustion", **{name: getattr(self, name) for name in shared}}

    def problems(self) -> list[Problem]:
        problems, limited = problems_of(_Terms, self._terms()) + self.driving_problems(), self.limits.given()
        if self.kind == "hydrogen" and (self.phases == 3 or self.three_phases):
            problems.append(Problem(("fuel",), "Hydrogen is burnt only over four phases (R154, Annex B3, 4.2.5)."))
        elif three := self.three:
            problems += [problem.under(THREE) for problem in problems_of(_Terms, three._terms())]
            limited |= three.limits.given()
        if self.three_phases and self.phases == 3:
            problems.append(Problem((THREE,), "Both levels at once need tests of four phases."))
        if self.gas_ratios and self.reference_gas == "j":
            problems.append(Problem(("gas_ratios",), "J-Gas has no ratio r."))
        if self.gas_ratios and self.fuel not in REFERENCE_GASES:
            problems.append(Problem(("gas_ratios",), "They are for LPG and natural gas."))
        elif self.gas_ratios:
            problems += [absent("gas_ratios", name) for name in limited if name not in self.gas_ratios.given()]
        return problems
