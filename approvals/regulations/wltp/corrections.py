"""The campaigns for Ki (Annex 6, Appendix 1) and for the ATCT (R154, Annex B6a). Vehicle H drives both."""

from collections.abc import Sequence

from approvals.fields import Json, Node
from approvals.layout import Block
from approvals.regulations.dossier import Job, Redeclared
from approvals.regulations.wltp import tables
from approvals.regulations.wltp.type1 import Driven
from calc import _humidity
from calc.checks import Check
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import Problem, parse
from calc.wltp import validity
from calc.wltp.fuels import BAGS
from calc.wltp.ki import KiReadings


class Correction(Driven):
    def test_tables(self, count: int) -> Sequence[Block]:
        calculated = f"test{count}.combined.distance_km" in self.outcome.steps
        return [tables.phase_table(self.outcome, count)] if calculated else []

    def final_values(self) -> dict[str, str]:
        steps = [step for name, step in self.outcome.steps.items() if name.startswith("final.")]
        return {step.label.removeprefix("Final, "): step.text for step in steps if step.decimals is not None}


class Ki(Correction):
    readings_model = KiReadings

    @property
    def in_pairs(self) -> bool:
        return False

    def readings_form(self, form: str) -> Node:
        return super().readings_form(form).only(lambda path: path != ("event",)).first("regeneration")

    def checks_after(self, earlier: Sequence[Json], conditions: Json, readings: Json) -> list[Check]:
        """A regeneration starts cold, and goes on hot (Annex 6, Appendix 1, 2.2.4 and 2.2.5)."""
        cold = super().checks_after(earlier, conditions, readings)
        goes_on = bool(earlier) and earlier[-1]["regeneration"] == "continues"
        if not goes_on or readings["regeneration"] == "none":
            return cold
        found = parse(validity.WltpConditions, conditions)
        return validity._driven_hot(cold, found, readings.get("engine_kept_running"))

    def readings_problems(self, readings: Json) -> list[Problem]:
        several = [Problem(("event",), "The data sheet has one system.")] * (readings.get("event", 1) != 1)
        return several + super().readings_problems(readings)

    def job(self, declared: Json, redeclared: Sequence[Redeclared], tests: Sequence[Json]) -> Job:
        stated = self.dossier.sheet["regeneration"]
        names = ["co2_g_km", "co_mg_km", "thc_mg_km", "nmhc_mg_km", "nox_mg_km", "pm_mg_km"]
        terms = {
            "cycles_between": [stated["cycles_between"]],
            "constant_between": stated.get("constant_between", False),
            "offsets": names if stated.get("offsets") else [],
        }
        return Job("wltp/ki", {**self.measuring(), **terms, "tests": list(tests)})


class Atct(Correction):
    conditions_model = validity.AtctConditions

    def reads(self) -> Sequence[str]:
        return [self.on.key("H")] * (self.kind != "hydrogen")

    def readings_checks(self, readings: Json) -> list[Check]:
        edition = in_force(WltpEdition)
        return _humidity.bag_checks(readings, BAGS, edition, edition.atct_humidity_g_kg)

    def condition_checks(self, conditions: Json) -> list[Check]:
        two_axles = self.package.sheet.transmission.drive_wheels == "all"
        found, worst = (
            parse(validity.AtctConditions, conditions),
            self.dossier.sheet["ambient"].get("worst_case", False),
        )
        return validity.atct_checks(found, two_axles, "pm_mg_km" in self.limits, worst, self.kind == "combustion")

    def job(self, declared: Json, redeclared: Sequence[Redeclared], tests: Sequence[Json]) -> Job:
        sheet = self.dossier.sheet
        terms = {
            **{name: sheet["ambient"][name] for name in ("tests_planned", "worst_case") if name in sheet["ambient"]},
            "active_heat_storage": sheet.get("features", {}).get("active_heat_storage", False),
            "tests_23c": [test for key in self.reads() for test in self.dossier.readings(key)],
        }
        return Job("wltp/atct", {**self.measuring(), **terms, "tests": list(tests)})
