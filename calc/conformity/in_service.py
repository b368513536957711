"""In-service conformity of tailpipe emissions, for one sample lot (R83, Appendices 3 and 4)."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc.adjustments import RegenerationFactors
from calc.conformity.outliers import Outlier, common_cause, open_questions, zone_of
from calc.conformity.pollutants import AfterKi, Ki, Limits, lacking, limit_problems
from calc.conformity.result import Conformity, Logged, Outcome, unmet
from calc.conformity.selection import TailpipeSelection, unrecorded
from calc.conformity.sequence import SMALLEST_SAMPLE, Count, Plan, conclude, log_of_vehicle, overall, sentence
from calc.derivation import Figure, Log
from calc.quantities import Pollutants, label_of
from calc.r83.ki import ki_problems
from calc.schema import Model, choice, flag, report
from calc.texts import R83
from calc.verdict import cite, listed
from calc.words import Words

_PASS = (0, 1, 1, 2, 2, 3, 4, 4, 5, 5, 6, 6, 7, 8, 8, 9, 9, 11)
_FAIL = (None, None, 5, 6, 6, 7, 8, 8, 9, 9, 10, 11, 11, 12, 12, 13, 13, 12)
_TABLE = dict(enumerate(zip(_PASS, _FAIL, strict=True), SMALLEST_SAMPLE))
_LARGEST = max(_TABLE)
_CLAUSE = R83("Appendix 4, 4 and Table App4/1")
REMEDY = "Ask the manufacturer for a plan of remedial measures (Appendix 3, 6)."
_ENDS = {"table": "At 20 vehicles, where Table App4/1 ends", "attribute_plan": "When the attribute plan passes"}
OutlierSampleEnds = Annotated[
    Literal["table", "attribute_plan"],
    choice("A sample with an outlying emitter is complete", _ENDS, "The maximum sample size of Appendix 4, 3.1."),
]


class InServiceTerms(Model):
    limits: Limits
    ki: Ki = RegenerationFactors()
    outlier_sample_ends: OutlierSampleEnds = "table"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        report(limit_problems(self.limits) + ki_problems(self.ki))
        return self


class InServiceReadings(Pollutants):
    """The Type I results of one vehicle, before Ki. A vehicle that is not admissible needs none."""

    selection: Annotated[TailpipeSelection, Field(title="Selection criteria")] | None = None
    excluded_because: (
        Annotated[Words, Field(title="Confirmed cause beyond the manufacturer", description="Excludes it (9.4.3).")]
        | None
    ) = None
    cause: (
        Annotated[Words, Field(title="Cause of an outlying result", description="Use the same words for one cause.")]
        | None
    ) = None
    manufacturer_agrees: (
        Annotated[bool, flag("The manufacturer agrees with this cause", "Appendix 4, 3.2.2.2.")] | None
    ) = None

    def reasons(self) -> list[str]:
        """Why the vehicle is not admissible."""
        reasons = unmet(self.selection.checks()) if self.selection else []
        return [*reasons, f"Excluded: {self.excluded_because} [{R83('9.4.3')}]."] if self.excluded_because else reasons


class InServiceInput(InServiceTerms):
    vehicles: Annotated[list[InServiceReadings], Field(title="Vehicles", max_length=200)] = []

    @model_validator(mode="after")
    def _complete(self) -> Self:
        report(
            problem
            for index, vehicle in enumerate(self.vehicles)
            if not vehicle.reasons()
            for problem in lacking(self.limits, vehicle, self.ki, "vehicles", index)
        )
        return self


def calculate(data: InServiceInput) -> Conformity:
    log = Log()
    limits = log.within("limit", "Limit").quantities(data.limits.given(), R83("5.3.1.4, Table 1"))
    after_ki = AfterKi(log, data.limits, data.ki, R83("Appendix 3, 5.3"))
    excesses: dict[str, list[Figure]] = {name: [] for name in limits}
    vehicles, sample = [], []
    for index, each in enumerate(data.vehicles, 1):
        checks = each.selection.checks() if each.selection else []
        if reasons := each.reasons():
            vehicles.append(Logged(number=index, admissible=False, reasons=reasons, checks=checks))
            continue
        inner = log_of_vehicle(log, index)
        values = after_ki(inner, each)
        for name, x in values.items():
            label, limit = f"{label_of(name)} above its limit", limits[name]
            excesses[name].append(
                inner.step(f"{name}.above", label, "", int(x > limit), "1 if x > L, else 0", _CLAUSE, x=x, L=limit)
            )
        zone = zone_of(inner, values, limits)
        cited = {name: cite(value) for name, value in values.items()}
        vehicles.append(Logged(number=index, checks=checks, values=cited, outlier=zone))
        sample.append(Outlier(index, zone, each.cause, each.manufacturer_agrees) if zone else None)
    plans = [Count(log, name, values, _CLAUSE, _TABLE) for name, values in excesses.items()]
    used, outliers = _grow(data, plans, sample)
    notes = unrecorded([each.number for each in vehicles if each.admissible and not each.checks])
    notes += [
        f"Vehicle {each.number} is an outlying emitter, although it does not count." for each in sample[used:] if each
    ]
    return conclude(log, plans, vehicles, used, *_outcome(data, plans, used, outliers), notes)


def _must_grow(terms: InServiceTerms, used: int, outliers: Sequence[Outlier]) -> bool:
    return bool(outliers) and terms.outlier_sample_ends == "table" and used < _LARGEST


def _grow(terms: InServiceTerms, plans: Sequence[Plan], sample: Sequence[Outlier | None]) -> tuple[int, list[Outlier]]:
    used = 0
    outliers: list[Outlier] = []
    for used, outlier in enumerate(sample, 1):
        for plan in plans:
            # A sample that grows for an outlier goes through the attribute plan again (3.6).
            plan.advance(binding=plan.decided_at is None or bool(outliers))
        outliers += [outlier] if outlier else []
        if overall(plans) == "fail" or (used >= SMALLEST_SAMPLE and common_cause(outliers)):
            break
        if overall(plans) == "pass" and not _must_grow(terms, used, outliers):
            break
    return used, outliers


def _outcome(terms: InServiceTerms, plans: Sequence[Plan], used: int, outliers: list[Outlier]) -> tuple[Outcome, str]:
    if used >= SMALLEST_SAMPLE and (group := common_cause(outliers)):
        numbers = listed(str(each.number) for each in group)
        return "fail", f"The sample fails: vehicles {numbers} are outlying emitters for the same cause. {REMEDY}"
    if overall(plans) != "fail" and (questions := open_questions(outliers)):
        return "awaiting_cause", " ".join(questions)
    if overall(plans) == "pass" and _must_grow(terms, used, outliers):
        return "another_vehicle", (
            f"Test another vehicle, taken at random: a sample with an outlying emitter grows to {_LARGEST} vehicles."
        )
    return overall(plans), sentence(plans, used, REMEDY)
