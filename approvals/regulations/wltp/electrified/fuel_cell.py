"""The tests of a fuel cell vehicle: its series for K_fuel, and its charge-sustaining and charge-depleting tests."""

from collections.abc import Sequence

from approvals.fields import Json
from approvals.layout import Outcome
from approvals.regulations.dossier import Dossier, Job, Redeclared
from approvals.regulations.wltp.electrified.campaigns import Judged, OfRows
from approvals.regulations.wltp.electrified.depleting import Depleting
from calc.checks import Check
from calc.schema import Problem, parse
from calc.wltp.annexes import annex
from calc.wltp.electrified import conditions as annex_8
from calc.wltp.electrified.coefficient import CoefficientReadings
from calc.wltp.electrified.fuel_cell_depleting import DepletingFuelCellReadings
from calc.wltp.electrified.hydrogen import HydrogenReadings

SERIES = "H:k-fuel"


def has_series(dossier: Dossier) -> bool:
    return bool(dossier.sheet.get("fuel_cell", {}).get("k_fuel", "none") != "none")


def _coefficients(dossier: Dossier) -> Json:
    stated = dossier.sheet["fuel_cell"].get("stated_k_fuel", {})
    return dict(dossier.results[SERIES].result["coefficients"] if has_series(dossier) else stated)


class Series(OfRows):
    """Its rows are those of uncorrected tests, and one series serves the family."""

    readings_model = CoefficientReadings
    travels = False

    def metering(self) -> None:
        return None

    def guidance(self) -> str:
        clause = annex(8, "Appendix 2, 2.2")
        return f"Run at least five tests, of which some charge the battery and some do not ({clause})."

    def job(self, declared: Json, redeclared: Sequence[Redeclared], tests: Sequence[Json]) -> Job:
        terms = {"fuel": "hydrogen", "by_phase": self.dossier.sheet["fuel_cell"]["k_fuel"] == "phases"}
        terms["evidence_accepted"] = "series_accepted" in self.dossier.options
        return Job("wltp/correction-coefficient", {**self.driving.as_json(), **terms, "tests": list(tests)})


class Sustaining(Judged):
    readings_model = HydrogenReadings
    procedure = "wltp/fchv"
    declares = {4: {"fc_kg_100km": "fc_kg_100km"}, 3: {"fe_km_kg": "fe_km_kg"}}

    @property
    def _chargeable(self) -> bool:
        return bool(self.dossier.sheet["powertrain"] == "ovc_fchv")

    def waits_for(self) -> list[str]:
        return [SERIES] * has_series(self.dossier)

    def terms(self) -> Json:
        stated = {name: self.dossier.sheet["fuel_cell"].get(name) for name in ("tank", "correct_always")}
        return {"chargeable": self._chargeable, **stated, "k_fuel": _coefficients(self.dossier) or None}

    def readings_problems(self, readings: Json) -> list[Problem]:
        test, driving = parse(HydrogenReadings, readings), self.driving
        problems = test.faults(driving.phase_names, by_phase=driving.phases == 3 and not self._chargeable)
        return problems + [Problem(("rows",), "A charge-sustaining test has one cycle.")] * (test.rows[-1].cycle > 1)


def sustaining_consumption(outcome: Outcome) -> Json:
    """What Tables A8/9a and A8/9b take from the charge-sustaining campaign."""
    ((name, approved),) = outcome.result["approval_values"].items()
    return {
        "sustaining_fc_kg_100km": approved["value"] if name == "fc_kg_100km" else 100 / approved["value"],
        "sustaining_mean_fc_kg_100km": outcome.steps["mean.fc_kg_100km.combined"].value,
    }


class FuelCellDepleting(Depleting):
    readings_model = DepletingFuelCellReadings
    procedure = "wltp/ovc-fchv"
    declares = {
        4: {"fc_kg_100km": "fc_cd_kg_100km", "ec_wh_km": "ec_wh_km", "aer_km": "aer_km"},
        3: {"ec_wh_km": "ec_wh_km", "fe_km_kg": "fe_cd_km_kg"},
    }

    def terms(self) -> Json:
        sustaining = sustaining_consumption(self.dossier.results[self.role])
        return {**super().terms(), **sustaining, "k_fuel": _coefficients(self.dossier).get("combined")}

    def readings_problems(self, readings: Json) -> list[Problem]:
        test = parse(DepletingFuelCellReadings, readings)
        problems = test.faults(self.driving.phase_names) + test.range_faults([row.distance_km for row in test.rows])
        return problems or self.break_off_problems(readings["rows"])

    def condition_checks(self, conditions: Json) -> list[Check]:
        found = parse(annex_8.Charging, conditions)
        return annex_8.without_an_engine(found, self.two_axles) + annex_8.of_charging(found)
