"""The OBD demonstration: simulated failures against the threshold limits (Annex 11 and its Appendix 1)."""

from dataclasses import dataclass, field
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc._stated import as_share, spelt, within
from calc.checks import Check, confirmed
from calc.derivation import MEASURED, Figures, Log, floats
from calc.exact import exact, plain
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.quantities import Co, Nmhc, Nox, Pm, label_of
from calc.r83 import assessment as common
from calc.r83.assessment import Assessment, Validity
from calc.r83.obd_design import AskedDeficiency, Design, design_checks
from calc.r83.obd_thresholds import ThresholdTerms
from calc.schema import Model, Problem, absent, choice, flag, number, report
from calc.texts import R83
from calc.verdict import Stage, compare, listed, log_of_test, missing_results

Mode = Literal["catalyst", "misfire", "oxygen_sensor", "purge_control", "particulate_trap", "fuel_actuator", "other"]
MODE_LABELS = {
    "catalyst": "Catalyst",
    "misfire": "Misfire",
    "oxygen_sensor": "Oxygen sensor",
    "purge_control": "Evaporative purge control",
    "particulate_trap": "Particulate trap",
    "fuel_actuator": "Fuel quantity and timing actuator",
    "other": "Another component, disconnected",
}
# The failure modes of 6.4, each with the field that says whether its part is fitted.
_MODES: dict[str, dict[str, str | None]] = {
    "positive": {"catalyst": None, "misfire": None, "oxygen_sensor": None, "purge_control": "has_purge_control"},
    "compression": {
        "catalyst": "has_catalyst",
        "particulate_trap": "has_particulate_trap",
        "fuel_actuator": None,
        "other": None,
    },
}
# With positive ignition, these say whether a catalyst has failed: Annex 11, 3.3.3.1.
_OF_A_CATALYST = ("nmhc_mg_km", "nox_mg_km")
_TEST = R83("Annex 11, Appendix 1, 6.4")
_HINT = "R83, Annex 11, Appendix 1, 6.4."
_TO_THE_MI = "Needed if the MI came on. R83, Annex 11, 3.5.2."


class ObdReadings(Model):
    failure: Annotated[Mode, choice("Simulated failure", MODE_LABELS, _HINT)]
    in_place_of: Annotated[Mode, choice("In place of", MODE_LABELS, f"For another component. {_HINT}")] | None = None
    on_gas: Annotated[bool, flag("Run on the gas of a bi-fuel vehicle", _HINT)] = False
    co_mg_km: Co | None = None
    nmhc_mg_km: Nmhc | None = None
    nox_mg_km: Nox | None = None
    pm_mg_km: Pm | None = None
    mi_activated: Annotated[bool, flag("The malfunction indicator (MI) came on before the end of the test", _HINT)]
    code_stored: Annotated[bool, flag("A fault code identifies the failure", "R83, Annex 11, 3.6.1.")]
    preconditioning_cycles: Annotated[
        int, number("Preconditioning cycles", "", "Whole Type I cycles. R83, Annex 11, Appendix 1, 6.2.", ge=0, le=100)
    ]
    other_preconditioning: Annotated[
        bool, flag("The manufacturer asked for another preconditioning", "R83, Annex 11, Appendix 1, 6.2.2.")
    ] = False
    cycles_to_mi: (
        Annotated[float, number("Driving cycles to the MI, on average", "", _TO_THE_MI, ge=0, le=1000)] | None
    ) = None
    strategy_justified: Annotated[
        bool, flag("More than two preconditioning cycles are justified by data", "R83, Annex 11, 3.5.2.")
    ] = False

    @property
    def stands_for(self) -> str:
        return self.in_place_of or self.failure


class ObdInput(ThresholdTerms):
    has_catalyst: Annotated[bool, flag("Diesel: a catalyst is fitted", _HINT)] = True
    has_particulate_trap: Annotated[bool, flag("Diesel: a particulate trap is fitted", _HINT)] = True
    has_egr: Annotated[bool, flag("Diesel: EGR is fitted", "R83, Annex 11, Appendix 1, 6.3.2.6.")] = True
    has_purge_control: Annotated[bool, flag("An electronic purge control is fitted and active", _HINT)] = True
    bi_fuel: Annotated[bool, flag("Bi-fuel gas vehicle", _HINT)] = False
    design: Annotated[Design, Field(title="The system")] = Design()
    deficiencies: Annotated[list[AskedDeficiency], Field(title="Deficiencies", max_length=20)] = []
    tests: Annotated[list[ObdReadings], Field(max_length=40)] = []

    @property
    def required(self) -> list[str]:
        return [mode for mode, fitted in _MODES[self.ignition].items() if not fitted or getattr(self, fitted)]

    @property
    def foreign_points(self) -> list[str]:
        """The points of the design that are not asked of this vehicle."""
        positive = self.ignition == "positive"
        skip = ["compression_monitors" if positive else "positive_monitors"]
        return skip + ["egr_shown"] * (positive or not self.has_egr) + ["both_fuels"] * (not self.bi_fuel)

    @model_validator(mode="after")
    def _fits_the_engine(self) -> Self:
        lacking = missing_results(self.tests, self.thresholds)
        problems = [p for p in lacking if self.tests[int(p.path[1])].failure != "purge_control"]
        if self.bi_fuel and self.ignition == "compression":
            problems.append(Problem(("bi_fuel",), "A bi-fuel gas vehicle has positive ignition."))
        for index, test in enumerate(self.tests):
            if test.in_place_of and test.failure != "other":
                problems.append(Problem(("tests", index, "in_place_of"), "Only another component can stand in."))
            elif test.stands_for not in self.required:
                name = "in_place_of" if test.failure == "other" else "failure"
                modes = "; ".join(MODE_LABELS[mode] for mode in self.required)
                why = "Say which failure it stands in for" if test.stands_for == "other" else "Must be one of these"
                problems.append(Problem(("tests", index, name), f"{why}: {modes}."))
            if test.mi_activated and test.cycles_to_mi is None:
                problems.append(absent("tests", index, "cycles_to_mi"))
            if test.on_gas and not self.bi_fuel:
                problems.append(Problem(("tests", index, "on_gas"), "Only for a bi-fuel vehicle."))
        report(problems)
        return self


class ObdResult(Assessment):
    thresholds: dict[str, float]
    required: list[str]
    demonstrated: list[str]


@dataclass
class _Findings:
    stages: list[Stage] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    validity: list[Validity] = field(default_factory=list)
    shown: list[ObdReadings] = field(default_factory=list)

    def to_do(self, data: ObdInput) -> list[str]:
        done = {test.stands_for for test in self.shown}
        if modes := [f"“{MODE_LABELS[mode]}”" for mode in data.required if mode not in done]:
            return [f"Simulate the failure of {listed(modes)}."]
        if data.bi_fuel and len({test.on_gas for test in self.shown}) < 2:
            return [f"Repeat one of the failures on {'petrol' if self.shown[0].on_gas else 'gas'}."]
        return []


def calculate(data: ObdInput) -> ObdResult:
    log, found = Log(), _Findings()
    thresholds = data.threshold_figures(log)
    for count, test in enumerate(data.tests, 1):
        _judge(log_of_test(log, count), count, test, thresholds, data.ignition, found)
        if common.labels(found.checks, "not_met") or not found.to_do(data):
            break
    skip = data.foreign_points
    checks, still_open = found.checks + design_checks(data.design, skip, data.deficiencies), found.to_do(data)
    still_open += common.to_answer(common.labels(common.answers(data.design, skip).values(), "not_recorded"))
    if waiting := [f"“{each.component}”" for each in data.deficiencies if each.accepted is None]:
        still_open.append(f"The deficiency of {listed(waiting)} needs the authority's consent.")
    outcome, sentence = common.conclusion(common.labels(checks, "not_met"), still_open)
    used = len(found.validity)
    notes = [f"{label} is not met, and rests on a deficiency." for label in common.labels(checks, "flagged")]
    notes += [f"In test {n} the MI stayed off." for n, t in enumerate(data.tests, 1) if n > used and not t.mi_activated]
    if len({(test.failure, test.stands_for) for test in found.shown}) > 4:
        notes.append("More than four failures were simulated, although an approval may ask for four at most.")
    return ObdResult(
        outcome=outcome,
        tests_used=used,
        next_step=sentence,
        stages=found.stages,
        checks=checks,
        validity=found.validity,
        notes=[*common.validity_notes(found.validity), *common.later_tests(used, len(data.tests)), *notes],
        thresholds=floats(thresholds),
        required=data.required,
        demonstrated=[mode for mode in data.required if any(test.stands_for == mode for test in found.shown)],
        derivation=log.steps,
    )


def _judge(log: Log, count: int, test: ObdReadings, thresholds: Figures, ignition: str, found: _Findings) -> None:
    title, conditions = f"Test {count}, {MODE_LABELS[test.failure].lower()}", []
    edition = in_force(R83Edition)
    margin, unjustified = edition.obd_failure_above_threshold_pct, edition.obd_cycles_without_justification
    factor, clause = 1 + exact(margin.value) / 100, edition.clause(margin)
    must_show = test.failure == "purge_control"  # It needs no Type I test.
    if not must_show:
        criteria = []
        telling = _OF_A_CATALYST if (ignition, test.failure) == ("positive", "catalyst") else tuple(thresholds)
        for name, threshold in thresholds.items():
            value = log.quantity(name, getattr(test, name), MEASURED)
            label, most = f"{label_of(name)}, threshold + {margin.value} %", factor * threshold
            bound = log.step(f"{name}.most", label, value.unit, most, f"{plain(factor)} × T", clause, T=threshold)
            criteria.append(compare(log, name, value, "≤", bound, f"{as_share(factor)} × threshold", clause))
            must_show |= name in telling and value > threshold
        found.stages.append(Stage(title=f"{title}: the failure is mild enough", clause=clause, criteria=criteria))
        if test.mi_activated:  # An MI that stays off fails however severe the failure is.
            label = f"Within {margin.value} % above the thresholds"
            conditions.append(confirmed(label, found.stages[-1].met, "Yes", clause))
        else:
            label = f"MI on, or {' or '.join(map(label_of, telling))} above its threshold"
            conditions.append(confirmed(label, must_show, "Yes", _TEST))
        if not test.other_preconditioning:
            cycles = test.preconditioning_cycles
            conditions.append(within("Preconditioning cycles", cycles, "", edition, edition.obd_preconditioning_cycles))
    if test.mi_activated and test.preconditioning_cycles > unjustified.value:
        label = f"More than {spelt(unjustified.value)} cycles are justified"
        conditions.append(confirmed(label, test.strategy_justified, "Yes", edition.clause(unjustified)))
    found.validity.append(common.validity_of(count, conditions))
    if not found.validity[-1].valid:
        return
    checks = [confirmed(f"{title}: the MI comes on", test.mi_activated, "Yes", _TEST)]
    if test.mi_activated:
        checks.append(confirmed(f"{title}: a fault code is stored", test.code_stored, "Yes", R83("Annex 11, 3.6.1")))
        label = f"{title}: driving cycles to the MI"
        checks.append(within(label, test.cycles_to_mi, "", edition, edition.obd_cycles_to_indicator))
    found.checks += checks
    if not common.labels(checks, "not_met"):
        found.shown.append(test)
