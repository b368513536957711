"""The charge-depleting test of a chargeable vehicle (Annex 8, 3.2.4)."""

from dataclasses import replace

from approvals.fields import Json, Node, describe
from approvals.layout import Outcome
from approvals.regulations.metering import Metering
from approvals.regulations.wltp import factors
from approvals.regulations.wltp.electrified.campaigns import Judged
from approvals.regulations.wltp.fuelling import fuellings
from approvals.regulations.wltp.package import Package, cycle_of
from calc.checks import Check
from calc.derivation import DECLARED, Log
from calc.schema import Path, Problem, Refused, parse
from calc.wltp import validity
from calc.wltp.electrified import conditions as annex_8
from calc.wltp.electrified import depletion, periods
from calc.wltp.electrified.hybrid_inputs import HybridReadings
from calc.wltp.electrified.values import given

SUFFIX = ":depleting"
REPEATS = "repeats_approved"


class Depleting(Judged):
    """The charge-sustaining trial of the same vehicle has its role as its key."""

    conditions_model = annex_8.Charging
    may_state = ("eaer_km", "expected_cycles")
    may_lack = ("fe_cd_km_l", "fe_cd_km_kg")

    def waits_for(self) -> list[str]:
        return [self.role, *["L" + SUFFIX] * (self.role != "L" and "L" in self.dossier.vehicles)]

    def metering(self) -> Metering | None:
        found = super().metering()
        return found and replace(found, voltages_v=self.measured_voltages_v, break_off_voltages_v=self.voltages_v)

    def guidance(self) -> str:
        expected = self.stated.get("expected_cycles")
        said = "Drive cycles until one changes the battery's energy by less than 4 % of the cycle energy demand."
        return said + f" The transition cycle is expected to be number {expected}." * bool(expected)

    @property
    def _cycle_energy_ws(self) -> float:
        return cycle_of(self.dossier, self.role).cycle_energy_ws

    def _transition_of_l(self) -> int | None:
        """From its range, which an approval granted elsewhere has too."""
        if "L" + SUFFIX not in self.waits_for():
            return None
        driving, final = self.driving, self.dossier.results["L" + SUFFIX].result["final"]
        length = sum(driving.target.distance_km(phase) for phase in driving.phase_names)
        return max(1, round(float(final["r_cdc_km"]["combined"]) / length))

    def terms(self) -> Json:
        return {
            "cycle_energy_ws": self._cycle_energy_ws,
            "utility_distance_km": Package.of(self.dossier).rules.utility_factor_distance_km,
            "declared_eaer_km": self.stated.get("eaer_km"),
            "expected_cycles": self.stated.get("expected_cycles"),
            REPEATS: list(range(1, 11)) if REPEATS in self.dossier.options else None,
            "transition_cycle_of_l": self._transition_of_l(),
        }

    def readings_form(self, form: str) -> Node:
        city = ("electric_energy_wh", "aer_city_km")
        return describe(self.readings_model).only(lambda path: path[0] not in city or self.driving.has_city)

    def break_off_problems(self, rows: list[Json]) -> list[Problem]:
        """These can be told at once, although the verdict may have to wait."""
        log, wholes, names = Log(), [], ("distance_km", "reess_energy_wh", periods.NOMINAL)
        try:
            for count in range(1, rows[-1]["cycle"] + 1):
                own = [(row, periods.of_row(log, count, row["phase"])) for row in rows if row["cycle"] == count]
                parts = [
                    {x: given(at, x, row[x], DECLARED) for x in names if row.get(x) is not None} for row, at in own
                ]
                wholes.append(periods.joined(periods.of_cycle(log, count), parts))
            depletion.transition(log, wholes, given(log, "cycle_energy_ws", self._cycle_energy_ws, DECLARED))
        except Refused as refusal:
            return [problem.under("rows") for problem in refusal.problems]
        return []


def sustaining_results(outcome: Outcome, phases: list[str]) -> Json:
    """What Tables A8/8 and A8/9 take from the charge-sustaining campaign, unrounded."""

    def first(*names: str) -> float | None:
        return next((outcome.steps[name].value for name in names if name in outcome.steps), None)

    approved = outcome.result["approval_values"].get("co2_g_km", {}).get("value") or first("declared_co2")
    return {
        "co2_g_km": {**{phase: first(f"step7.{phase}", f"mean.{phase}") for phase in phases}, "combined": approved},
        "mean_co2_g_km": {period: first(f"mean.{period}") for period in (*phases, "combined")},
        "fc_l_100km": first("step8.combined"),
        "emissions": outcome.result["mean_emissions"],
    }


class HybridDepleting(Depleting):
    readings_model = HybridReadings
    procedure = "wltp/ovc-hev"
    declares = {
        4: {"co2_g_km": "co2_cd_g_km", "aer_km": "aer_km", "ec_wh_km": "ec_wh_km"},
        3: {"ec_wh_km": "ec_wh_km", "fe_km_l": "fe_cd_km_l"},
    }

    @property
    def fuel(self) -> str:
        return str(self.dossier.sheet["engine"]["fuel"])

    @property
    def _limits(self) -> dict[str, float]:
        return Package.of(self.dossier).limits(self.role)

    def terms(self) -> Json:
        return {
            **super().terms(),
            **{name: self.dossier.rules.get(name) for name in ("dco2", "fc_equation")},
            "fuel": self.fuel,
            "limits": self._limits,
            "k_co2": (factors.k_co2_of(self.dossier, fuellings(self.dossier.sheet)[0]) or {}).get("combined"),
            "sustaining": sustaining_results(self.dossier.results[self.role], self.driving.phase_names),
        }

    def readings_problems(self, readings: Json) -> list[Problem]:
        test = parse(HybridReadings, readings)
        return test.faults(self.driving.phase_names, self._limits) or self.break_off_problems(readings["rows"])

    def asks_for(self, path: Path) -> bool:
        return True

    def condition_checks(self, conditions: Json) -> list[Check]:
        found = parse(annex_8.Charging, conditions)
        return validity.checks(
            found, self.two_axles, "pm_mg_km" in self._limits, engine_alone=False
        ) + annex_8.of_charging(found)
