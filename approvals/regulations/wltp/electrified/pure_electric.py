"""The range test of a pure electric vehicle (Annex 8, 3.4)."""

from dataclasses import replace

from approvals.fields import Json, Node, describe
from approvals.regulations.metering import Metering
from approvals.regulations.repeating import result_of
from approvals.regulations.wltp.electrified.campaigns import Judged
from calc.checks import Check
from calc.exact import plain
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import Problem, Refused, parse
from calc.wltp.annexes import annex
from calc.wltp.electrified import conditions as annex_8
from calc.wltp.electrified.pev import PROCEDURE_NAMES, PevReadings, Procedure, applicable_procedure


class Range(Judged):
    readings_model = PevReadings
    conditions_model = annex_8.RangeConditions
    procedure = "wltp/pev"
    declares = {phases: {"ec_wh_km": "ec_wh_km", "per_km": "per_km"} for phases in (3, 4)}

    def waits_for(self) -> list[str]:
        return ["H"] * (self.role != "H")

    def _range_of_h(self) -> float | None:
        """As it was measured, once vehicle H is complete."""
        steps = self.dossier.results["H"].steps if self.waits_for() and "H" in self.dossier.results else {}
        return next((steps[x].value for x in ("mean.per_km.combined", "final.per_km.combined") if x in steps), None)

    def _expected(self) -> tuple[Procedure, float]:
        deciding = self._range_of_h() or self.dossier.vehicles["H"]["declared"]["electric"]["per_km"]
        return applicable_procedure(self.driving, deciding), deciding

    def guidance(self) -> str:
        procedure, deciding = self._expected()
        basis = (
            f"the {'measured' if self._range_of_h() else 'declared'} range of vehicle H, {plain(round(deciding, 1))} km"
        )
        sequel = " The measured range must confirm this." * (self.role == "H")
        return f"The {PROCEDURE_NAMES[procedure]} applies, by {basis} ({annex(8, '3.4.1 and Table A8/3')}).{sequel}"

    def terms(self) -> Json:
        return {"range_of_h_km": self._range_of_h()}

    def metering(self) -> Metering | None:
        found = super().metering()
        return found and replace(found, voltages_v=self.measured_voltages_v, procedure=self._expected()[0])

    def readings_form(self, form: str) -> Node:
        return describe(PevReadings).amended("procedure", default=self._expected()[0])

    def readings_problems(self, readings: Json) -> list[Problem]:
        try:
            result_of(self.job(self.declared(), [], [readings]))
        except Refused as refusal:
            return [Problem(each.path[2:] or ("rows",), each.message, each.missing) for each in refusal.problems]
        return []

    def condition_checks(self, conditions: Json) -> list[Check]:
        found = parse(annex_8.RangeConditions, conditions)
        run_in = max(in_force(WltpEdition).least_electric_run_in_km.value, self.stated["per_km"])
        return annex_8.without_an_engine(found, self.two_axles, run_in) + annex_8.of_charging(found)
