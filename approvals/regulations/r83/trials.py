"""The tests of Table A, each as a trial."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar

from approvals.fields import Json, Node, describe, merged
from approvals.hashing import fingerprint
from approvals.layout import Block
from approvals.regulations.dossier import Dossier, Job, Redeclared, Sampling, Taken
from approvals.regulations.r83 import _gas_family, deficiencies, entry, extension, tables
from approvals.regulations.r83.sheets import ROLE, known_vehicle, section, vehicle_of
from approvals.regulations.repeating import result_of
from approvals.regulations.trials import Trial
from approvals.text import titled
from calc.checks import Check
from calc.quantities import POLLUTANTS
from calc.r83 import limits, required
from calc.r83.cold import ColdReadings
from calc.r83.crankcase import CrankcaseReadings
from calc.r83.durability import DurabilityReadings, Programme
from calc.r83.evaporative import EvaporativeReadings
from calc.r83.hybrid_readings import OvcReadings, OvcSetup
from calc.r83.idle import IdleReadings
from calc.r83.obd import MODE_LABELS, ObdInput, ObdReadings
from calc.r83.obd_design import Design
from calc.r83.obd_thresholds import ThresholdTerms
from calc.r83.readings import R83Readings, to_measure
from calc.r83.reagent import ReagentReadings
from calc.r83.validity import OvcConditions, R83Conditions
from calc.reference_fuels import for_type_6
from calc.schema import Path, Problem, Refused, parse
from calc.verdict import listed


@dataclass(frozen=True)
class R83Trial(Trial):
    test: required.RequiredTest

    procedure: ClassVar[str]
    judges_conditions: ClassVar[bool] = False

    @property
    def vehicle(self) -> required.R83Vehicle:
        return vehicle_of(self.dossier)

    @property
    def vehicle_class(self) -> str:
        return limits.vehicle_class(self.vehicle.category, self.vehicle.reference_mass_kg)

    def part(self, name: str) -> Json:
        return section(self.dossier.sheet, name)

    def terms(self) -> Json:
        return {}

    def job(self, declared: Json, redeclared: Sequence[Redeclared], tests: Sequence[Json]) -> Job:
        terms = {name: value for name, value in self.terms().items() if value is not None}
        return Job(self.procedure, {**terms, "tests": list(tests)})

    def guidance(self) -> str:
        sentence = "A condition that is left empty is “not recorded”, and the authority must waive it before a grant."
        return sentence * self.judges_conditions

    def readings_form(self, form: str) -> Node:
        def answered(node: Node) -> Node:
            known = node.path[-1:] == ("hybrid_rules",) and self.vehicle.hybrid == "none"
            return replace(node, default=True) if known else node

        return describe(self.readings_model).mapped(answered)

    def readings_checks(self, readings: Json) -> list[Check]:
        """With the recorded ones too, so that the test is found valid or invalid like one of Type I."""
        if not self.judges_conditions:
            return []
        try:
            validity = result_of(self.job({}, [], [readings]))["validity"]
        except Refused as refusal:
            raise Refused(Problem(("readings",), each.message) for each in refusal.problems) from None
        return [Check.model_validate(x) for each in validity for x in each["checks"]]

    def result_tables(self) -> Sequence[Block]:
        return [*tables.finals(self.outcome), *tables.checks("Requirement", self.outcome.result.get("checks", []))]


class OnReferenceFuel(R83Trial):
    @property
    def fuel(self) -> str | None:
        return entry.batch_fuel(self.test.fuel)


class Type1(OnReferenceFuel):
    procedure = "r83/type-1"
    readings_model: ClassVar[Any] = R83Readings
    conditions_model: ClassVar[type[R83Conditions]] = R83Conditions

    @property
    def limits(self) -> dict[str, float]:
        return self.test.limits or {}

    @property
    def needed(self) -> list[str]:
        """With what R101 reads from the same test."""
        carbon = [] if self.test.fuel == "hydrogen" else ["co2_g_km"]
        return [*carbon, *to_measure(self.limits), *["reess_charge_ah"] * (self.vehicle.hybrid == "novc")]

    def waits_for(self) -> list[str]:
        return [key_of(each) for each in required.tests(self.vehicle) if each.kind == "type_5"]

    def taken_over(self) -> Sequence[Taken]:
        return (self.dossier.on_offer or {}).get(self.key, []) if extension.only_new_factors(self.dossier) else []

    def terms(self) -> Json:
        vehicle, gas = self.vehicle, self.part("gas") if self.test.reference_gas else {}
        is_member = vehicle.member_tested_on and self.test.reference_gas
        aged = [self.dossier.results[key].result for key in self.waits_for() if key in self.dossier.results]
        return {
            **vehicle.model_dump(include={"category", "reference_mass_kg", "direct_injection", "preliminary_pn"}),
            "ignition": vehicle.ignition,
            "fuel": self.test.fuel,
            "reference_gas": self.test.reference_gas,
            "gas_ratios": _gas_family.ratios(self.dossier) or None if is_member else None,
            "lpg_hc_ratio": gas.get("lpg_hc_ratio"),
            "ki": self.part("regeneration").get("ki") if vehicle.regenerating else None,
            "assigned_deterioration": vehicle.assigned_deterioration,
            # Until Type V is complete, these terms only check a test's readings.
            "deterioration": None if vehicle.assigned_deterioration else aged[0].get("factors", {}) if aged else {},
        }

    def sampling(self) -> Sampling | None:
        return entry.sampling(self.needed, self.limits, self.dossier)

    @property
    def _circumstances(self) -> entry.Circumstances:
        on_gas = bool(self.test.reference_gas)
        return entry.Circumstances(self.conditions_model, "pm_mg_km" in self.limits, on_gas, self.part("chargeable"))

    def conditions_form(self) -> Node:
        return self._circumstances.form()

    def condition_checks(self, conditions: Json) -> list[Check]:
        return self._circumstances.checks(conditions)

    def readings_checks(self, readings: Json) -> list[Check]:
        return entry._humidity_checks(readings)

    def readings_form(self, form: str) -> Node:
        return entry.cycle_form(self.needed, form, bool(self.test.reference_gas))

    def readings_problems(self, readings: Json) -> list[Problem]:
        return self.problems_in_job(readings)

    def test_tables(self, count: int) -> Sequence[Block]:
        return [tables.one_test(self.outcome, count)]

    def result_tables(self) -> Sequence[Block]:
        return tables.type1(self.outcome)

    def final_values(self) -> dict[str, str]:
        return tables.final_values(self.outcome)


class ChargeableType1(Type1):
    procedure = "r83/ovc-hybrid"
    readings_model = OvcReadings
    conditions_model = OvcConditions

    def terms(self) -> Json:
        setup = {name: x for name, x in self.part("chargeable").items() if name in OvcSetup.model_fields}
        return {**super().terms(), **setup, "count_on": self.dossier.rules["count_on"]}

    def sampling(self) -> None:
        return None

    def readings_form(self, form: str) -> Node:
        return entry.ovc_form(self.part("chargeable"), self.needed, form, bool(self.test.reference_gas))

    def readings_tree(self, readings: Json) -> Node:
        return entry.ovc_tree(len(readings["condition_a"]))

    def readings_problems(self, readings: Json) -> list[Problem]:
        return entry.ovc_problems(self, readings)


class Type2(R83Trial):
    procedure = "r83/type-2"
    readings_model = IdleReadings
    judges_conditions = True

    def terms(self) -> Json:
        return {**self.part("idle"), "fuel": self.test.fuel, "four_stroke": self.part("engine").get("four_stroke")}

    def readings_tree(self, readings: Json) -> Node:
        return describe(IdleReadings).only(
            lambda path: path != ("other_settings",) or bool(readings.get("other_settings"))
        )

    def final_values(self) -> dict[str, str]:
        return {"CO at idle": f"{self.outcome.text('final.co_pct', 2)} % vol"}


class Type3(R83Trial):
    procedure = "r83/type-3"
    readings_model = CrankcaseReadings
    judges_conditions = True
    travels = False

    def terms(self) -> Json:
        asked = "type3_additional" in self.dossier.options
        return {"hybrid": self.vehicle.hybrid != "none", "additional_test_requested": asked}


class Type4(OnReferenceFuel):
    procedure = "r83/evaporative"
    readings_model = EvaporativeReadings
    judges_conditions = True

    def readings_tree(self, readings: Json) -> Node:
        """The temperatures of a whole day would fill pages, so they are shown under one label."""
        tree = describe(EvaporativeReadings)
        if not (logged := section(readings, "diurnal").get("temperatures_c")):
            return tree
        label = f"{len(logged)} values from {min(logged):g} to {max(logged):g} °C"
        label += f", with the hash {fingerprint(logged)[:8]}"
        return tree.amended("diurnal.temperatures_c", choices={str(logged): label})

    def final_values(self) -> dict[str, str]:
        return {"Evaporative emissions": f"{self.outcome.text('final.total_g', 3)} g/test"}


_ONCE = "Each answer is needed with one of the tests only. The latest counts."


class AgedTest(DurabilityReadings):
    programme: Annotated[Programme | None, titled("The ageing", _ONCE)] = None


class ObdTest(ObdReadings):
    design: Annotated[Design | None, titled("The system", _ONCE)] = None


def _lifted(job: Job, name: str) -> Job:
    """Answers on the whole campaign are logged with its tests, and stand beside them in the procedure's input."""
    answers: Json = {}
    for test in job.input["tests"]:
        answers = merged(answers, test.get(name, {}))
    tests = [{key: value for key, value in test.items() if key != name} for test in job.input["tests"]]
    return Job(job.procedure, {**job.input, name: answers, "tests": tests})


class Type5(R83Trial):
    procedure = "r83/durability"
    readings_model = AgedTest

    @property
    def limits(self) -> dict[str, float]:
        """Every pollutant that is limited on some fuel gets its factor."""
        return {name: x for each in required.tests(self.vehicle) for name, x in (each.limits or {}).items()}

    def terms(self) -> Json:
        return {
            "method": self.part("ageing")["method"],
            "kind": "additive" if self.part("ageing").get("additive") else "multiplicative",
            "keep_negative_offsets": self.dossier.rules["keep_negative_offsets"],
            "limits": self.limits,
        }

    def job(self, declared: Json, redeclared: Sequence[Redeclared], tests: Sequence[Json]) -> Job:
        return _lifted(super().job(declared, redeclared, tests), "programme")

    def readings_form(self, form: str) -> Node:
        needed = to_measure(self.limits)
        return super().readings_form(form).only(lambda path: path[0] not in POLLUTANTS or path[0] in needed)

    def guidance(self) -> str:
        return "Log each emission test of the ageing as one test."

    def final_values(self) -> dict[str, str]:
        return {"Deterioration factors": tables.factors_text(self.outcome.result["factors"])}


class Type6(R83Trial):
    procedure = "r83/type-6"
    readings_model = ColdReadings
    judges_conditions = True

    @property
    def fuel(self) -> str:
        return for_type_6(self.test.fuel or "")

    def terms(self) -> Json:
        asked = "type6_ten_tests" in self.dossier.options
        return {"vehicle_class": self.vehicle_class, "fuel": self.test.fuel, "ten_tests_requested": asked}

    def readings_form(self, form: str) -> Node:
        tree, masses = super().readings_form(form), ("co_mg_km", "thc_mg_km")
        for name in masses:
            tree = tree.amended(name, required=True)
        return tree.only(lambda path: path[0] not in (("bag",) if form == "masses" else masses))

    def result_tables(self) -> Sequence[Block]:
        return [tables.cold(self.outcome)]


def _thresholds(trial: R83Trial) -> Json:
    return {
        "table": trial.part("propulsion")["obd_standard"],
        "vehicle_class": trial.vehicle_class,
        "ignition": trial.vehicle.ignition,
        "direct_injection": trial.vehicle.direct_injection,
    }


class Obd(R83Trial):
    procedure = "r83/obd"
    readings_model = ObdTest
    judges_conditions = True
    travels = False

    def terms(self) -> Json:
        fitted, waiting = self.part("propulsion"), deficiencies.unaccepted(self.dossier)
        return {
            **_thresholds(self),
            **{f"has_{name}": fitted.get(name) for name in ("catalyst", "particulate_trap", "egr", "purge_control")},
            "bi_fuel": bool(self.vehicle.gas and self.vehicle.main_liquid),
            "deficiencies": [
                row if row in waiting else {**row, "accepted": True} for row in deficiencies.stated(self.dossier)
            ],
        }

    def job(self, declared: Json, redeclared: Sequence[Redeclared], tests: Sequence[Json]) -> Job:
        return _lifted(super().job(declared, redeclared, tests), "design")

    @property
    def _system(self) -> ObdInput:
        return parse(ObdInput, self.job({}, [], []).input)

    def guidance(self) -> str:
        failures = listed(f"“{MODE_LABELS[mode]}”" for mode in self._system.required)
        return f"Log each simulated failure as one test. This vehicle needs {failures}."

    def readings_form(self, form: str) -> Node:
        system, tree = self._system, super().readings_form(form)
        modes = {mode: MODE_LABELS[mode] for mode in system.required}
        tree = tree.amended("failure", choices=modes | {"other": MODE_LABELS["other"]})
        tree = tree.amended("in_place_of", choices={mode: x for mode, x in modes.items() if mode != "other"})
        but = ", but for the purge control" * ("purge_control" in modes)
        for name, threshold in system.thresholds.items():
            tree = tree.amended(name, hint=f"Needed{but}. Threshold limit: {threshold:g} mg/km.")

        def asked(path: Path) -> bool:
            if path[0] in POLLUTANTS:
                return path[0] in system.thresholds
            return system.bi_fuel if path == ("on_gas",) else path[-1] not in system.foreign_points

        return tree.only(asked)


class Reagent(R83Trial):
    procedure = "r83/reagent"
    readings_model = ReagentReadings
    travels = False

    def terms(self) -> Json:
        threshold = parse(ThresholdTerms, _thresholds(self)).thresholds["nox_mg_km"]
        return {**self.part("reagent"), "nox_threshold_mg_km": threshold}


KINDS: dict[str, type[R83Trial]] = {
    "type1": Type1,
    "type1_chargeable": ChargeableType1,
    "type2": Type2,
    "type3": Type3,
    "type4": Type4,
    "type5": Type5,
    "type6": Type6,
    "obd": Obd,
    "reagent": Reagent,
}


def key_of(test: required.RequiredTest) -> str:
    return ":".join(filter(None, (ROLE, test.kind.replace("_", ""), test.fuel, test.reference_gas)))


def trials_of(dossier: Dossier) -> dict[str, R83Trial]:
    """Ki is a worksheet. Measured deterioration comes first, because Type I waits for it."""
    if (vehicle := known_vehicle(dossier)) is None:
        return {}
    found = {}
    for test in sorted(required.tests(vehicle), key=lambda each: each.kind != "type_5"):
        kind = "type1_chargeable" if test.procedure == "r83/ovc-hybrid" else test.kind.replace("_", "")
        if kind in KINDS:
            found[key_of(test)] = KINDS[kind](dossier, key_of(test), test.title, test)
    if vehicle.reagent and not vehicle.small_volume:
        test = required.RequiredTest(key="reagent", kind="obd", title="Reagent requirements", clause="Appendix 6")
        found[f"{ROLE}:reagent"] = Reagent(dossier, f"{ROLE}:reagent", test.title, test)
    return found
