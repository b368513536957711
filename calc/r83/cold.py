"""Type VI: carbon monoxide and hydrocarbons after a start at −7 °C (5.3.5, Annex 8)."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc._stated import as_share, within
from calc.bags import negative_masses, one_of
from calc.checks import Check, checked
from calc.derivation import MEASURED, Figure, Figures, Log, floats, numbered
from calc.exact import Number, exact, plain, total
from calc.fuels import FUEL_LABELS
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.quantities import QUANTITIES, Co, Distance, Thc, label_of
from calc.r83 import assessment as common
from calc.r83.assessment import Assessment, bounded, point
from calc.r83.fuels import BAGS
from calc.r83.limits import CLASS_LABELS, CLASS_ROWS, VehicleClass
from calc.r83.number_of_tests import judge
from calc.sampler import measured
from calc.schema import Model, Problem, absent, choice, flag, number, report
from calc.texts import R83
from calc.verdict import Stage, Verdict, compare, later_excesses, log_of_test

GASES = ("co_mg_km", "thc_mg_km")
_FUELS = {name: FUEL_LABELS[name] for name in ("petrol_e5", "petrol_e10", "e75")}
_SOAKS = {"standard": "Standard method", "forced": "Forced cooling"}
_HINT = "R83, Annex 8, 5.1.1."


class Gases(Model):
    co_ppm: Annotated[float, number("CO", "ppm", _HINT, ge=0, le=2e4)]
    thc_ppmc: Annotated[float, number("THC", "ppm C", _HINT, ge=0, le=2e4)]


class Sample(Gases):
    co2_pct: Annotated[float, number("CO₂", "%", _HINT, ge=0.05, le=8)]


class ColdBag(Model):
    """Neither NOx nor methane is analysed in this test, so no humidity is needed."""

    distance_km: Distance
    volume_l: Annotated[float, number("Diluted volume", "l", "At 273.2 K and 101.33 kPa.", ge=100, le=1e7)]
    sample: Annotated[Sample, Field(title="Diluted exhaust")]
    dilution_air: Annotated[Gases, Field(title="Dilution air")]


class Conditions(Model):
    odometer_km: Annotated[float, bounded("Distance run in", "km", R83Edition.type_6_run_in_km)] | None = None
    fuel_c: Annotated[float, bounded("Fuel temperature at the fill", "°C", R83Edition.type_6_fuel_c)] | None = None
    preconditioned: Annotated[bool, point("Preconditioning cycle driven", "Annex 8, 4.2.3")] | None = None
    preconditioning_c: (
        Annotated[float, bounded("Test cell during preconditioning", "°C", R83Edition.type_6_preconditioning_c)] | None
    ) = None
    soak_method: Annotated[Literal["standard", "forced"], choice("Soak", _SOAKS, "R83, Annex 8, 4.3.")] = "standard"
    soak_h: Annotated[float, number("Soak time", "h", "R83, Annex 8, 4.3.", ge=0, le=1000)] | None = None
    soak_kept: Annotated[bool, point("Soak temperatures within their bounds", "Annex 8, 4.3")] | None = None
    oil_c: (
        Annotated[float, bounded("Oil temperature after forced cooling", "°C", R83Edition.type_6_oil_after_cooling_c)]
        | None
    ) = None
    cooled_h: (
        Annotated[float, bounded("Stored after forced cooling", "h", R83Edition.type_6_stored_after_cooling_h)] | None
    ) = None
    warm_min: (
        Annotated[float, number("Moved through a warm area for", "min", "R83, Annex 8, 4.3.4.", ge=0, le=1000)] | None
    ) = None
    restabilised_min: (
        Annotated[float, number("Then stabilised for", "min", "R83, Annex 8, 4.3.4.", ge=0, le=10_000)] | None
    ) = None
    road_load_set: Annotated[bool, point("Road load set for −7 °C", "Annex 8, 2.2.1")] | None = None
    start_c: (
        Annotated[float, bounded("Test cell temperature at the start", "°C", R83Edition.type_6_cell_at_start_c)] | None
    ) = None
    mean_c: Annotated[float, bounded("Test cell temperature, mean", "°C", R83Edition.type_6_cell_mean_c)] | None = None
    lowest_c: Annotated[float, bounded("Test cell temperature, lowest", "°C", R83Edition.type_6_cell_c)] | None = None
    highest_c: Annotated[float, bounded("Test cell temperature, highest", "°C", R83Edition.type_6_cell_c)] | None = None
    outside_min: (
        Annotated[
            float, bounded("Longest time outside −10 to −4 °C", "min", R83Edition.type_6_outside_the_mean_range_min)
        ]
        | None
    ) = None
    hybrid_rules: Annotated[bool, point("Not a hybrid, or run as a hybrid must be", "Annex 14, 8")] | None = None
    heating_off: Annotated[bool, point("Heating and defrosting shut off", "Annex 8, 5.2.9")] | None = None
    driven: Annotated[bool, point("Part One driven within its tolerances", "Annex 8, 3.2 and 5.3.1")] | None = None
    bag_delay_min: Annotated[float, bounded("Time to bag analysis", "min", R83Edition.type_6_bag_delay_min)] | None = (
        None
    )
    analysers_checked: Annotated[bool, point("Zero and span held after the analysis", "Annex 8, 5.3.2")] | None = None


class ColdReadings(Model):
    co_mg_km: Co | None = None
    thc_mg_km: Thc | None = None
    bag: Annotated[ColdBag | None, Field(title="Bag, in place of the masses")] = None
    conditions: Annotated[Conditions, Field(title="Conditions")] = Conditions()

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        report(problem for name in GASES for problem in one_of((name,), getattr(self, name), self.bag))
        return self


class ColdTerms(Model):
    vehicle_class: Annotated[VehicleClass, choice("Category and class", CLASS_LABELS, "R83, Table 2.")]
    ten_tests_requested: Annotated[bool, flag("The manufacturer asks for ten tests", "R83, 5.3.5.2.2.")] = False


class ColdInput(ColdTerms):
    fuel: Annotated[Literal["petrol_e5", "petrol_e10", "e75"], choice("Fuel", _FUELS)] | None = None
    tests: Annotated[list[ColdReadings], Field(min_length=1, max_length=30)]

    @model_validator(mode="after")
    def _fuel_for_bags(self) -> Self:
        if self.fuel is None and any(test.bag for test in self.tests):
            report([absent("fuel", message="Required to work out a bag.")])
        report(
            Problem(("tests", index, "bag", "sample"), "This much carbon means undiluted exhaust. Check the units.")
            for index, test in enumerate(self.tests)
            if test.bag and test.bag.sample.co2_pct + (test.bag.sample.co_ppm + test.bag.sample.thc_ppmc) / 1e4 >= 9.5
        )
        return self


class ColdResult(Assessment):
    """`results` are those of the tests that counted, and `emissions` their means once testing has ended."""

    results: list[dict[str, float]] = []
    emissions: dict[str, float] | None = None


def calculate(data: ColdInput) -> ColdResult:
    log = Log()
    validity = [common.validity_of(count, _conditions(test.conditions)) for count, test in enumerate(data.tests, 1)]
    counted = [each.test for each in validity if each.valid]
    if not counted:
        return ColdResult(**common.repeat(validity))
    result = decide(log, data, [_masses(log_of_test(log, n), data.fuel or "", data.tests[n - 1]) for n in counted])
    used = len(validity) if result.outcome == "another_test" else counted[result.tests_used - 1]
    notes = [*result.notes, *negative_masses(log)]
    if len(counted) < len(validity):
        notes.append("The steps of the verdict number only the tests that count.")
    return result.model_copy(update=common.with_validity(validity, used, notes))


def decide(log: Log, terms: ColdTerms, tests: Sequence[Figures]) -> ColdResult:
    edition = in_force(R83Edition)
    values = {name: edition.type_6_limits.value[name][CLASS_ROWS[terms.vehicle_class]] for name in GASES}
    limits = log.within("limit", "Limit").quantities(values, edition.clause(edition.type_6_limits))
    verdict = judge(log, limits, tests, edition.clause(edition.type_6_shares), edition.type_6_shares.value)
    if verdict.outcome == "rejected":
        verdict = _ten_tests(log, limits, tests, verdict, terms.ten_tests_requested)
    elif terms.ten_tests_requested:
        verdict = verdict.model_copy(update={"next_test": []})  # Missing such a bound no longer rejects.
    used, emissions = tests[: verdict.tests_used], None
    if verdict.outcome != "another_test":
        clause = R83("Annex 2, Addendum, 2.1")
        emissions = floats({n: log.mean(f"final.{n}", label_of(n), [test[n] for test in used], clause) for n in GASES})
    fields = {**dict(verdict), "derivation": log.steps}
    return ColdResult(**fields, results=[floats(test) for test in used], emissions=emissions)


def _ten_tests(log: Log, limits: Figures, tests: Sequence[Figures], short: Verdict, requested: bool) -> Verdict:
    """`short` is the rejection by the rule of three tests."""
    edition = in_force(R83Edition)
    below_pct, clause = edition.type_6_ten_tests_below_pct.value, edition.clause(edition.type_6_ten_tests_below_pct)
    first = tests[:3] if requested else tests[: short.tests_used]
    opening = _sums(log.within("first_three", "First three tests"), limits, first, 3, exact(below_pct) / 100, clause)
    stages = [
        *short.stages,
        Stage(title="Ten tests are allowed if all is met", clause=clause, criteria=opening.criteria),
    ]
    if not requested:
        condition = f"the mean of the first three is below {below_pct} % of the limit"
        offer = f" The manufacturer may ask for ten tests, if {condition}."
        return short.model_copy(update={"next_step": short.next_step + offer * opening.met})
    used, failed = len(first), common.unmet([opening])
    if not failed and len(tests) < 10:
        sentence = f"Run test {len(tests) + 1} of ten: the mean of all ten decides."
        return Verdict(outcome="another_test", tests_used=len(tests), next_step=sentence, stages=stages)
    if not failed:
        stages.append(_sums(log.within("ten", "Ten tests"), limits, tests[:10], 10, 1, clause))
        used, failed = 10, common.unmet(stages[-1:])
    outcome, sentence = common.conclusion(failed)
    notes = later_excesses(tests, used, limits)
    return Verdict(outcome=outcome, tests_used=used, next_step=sentence, stages=stages, notes=notes)


def _sums(log: Log, limits: Figures, tests: Sequence[Figures], count: int, share: Number, clause: str) -> Stage:
    """The mean of `count` tests against a share of the limit. A test still to come counts as zero."""
    criteria = []
    for name, limit in limits.items():
        terms, rule = numbered("V", [test[name] for test in tests]), f"{as_share(share)} × limit"
        label = f"{label_of(name)}, {'least possible ' * (len(tests) < count)}mean of {count}"
        formula = f"({' + '.join(terms)}) / {count}"
        value = log.step(name, label, limit.unit, total(terms.values()) / count, formula, clause, **terms)
        bound = log.step(
            f"{name}.bound", rule, limit.unit, exact(share) * limit, f"{as_share(share)} × L", clause, L=limit
        )
        criteria.append(compare(log, name, value, "<", bound, rule, clause, label))
    return Stage(title=f"The mean of {count} tests", clause=clause, criteria=criteria)


def _masses(log: Log, fuel: str, test: ColdReadings) -> dict[str, Figure]:
    if test.bag is None:
        return log.quantities({name: getattr(test, name) for name in GASES}, MEASURED)
    exhaust, (distance, volume) = BAGS.fuels[fuel], measured(log, test.bag).values()
    sample = measured(log.within("sample", "diluted exhaust"), test.bag.sample)
    air = measured(log.within("dilution_air", "dilution air"), test.bag.dilution_air)
    co, thc, co2 = sample.values()
    value = exact(exhaust.dilution_numerator) / (co2 + (thc + co) / 10**4)
    formula, inputs = f"{exhaust.dilution_numerator} / (CO2 + (HC + CO) × 10⁻⁴)", {"CO2": co2, "HC": thc, "CO": co}
    dilution = log.step("dilution_factor", "Dilution factor", "", value, formula, BAGS.dilution_clause, **inputs)
    found = {}
    for name, key, density in zip(GASES, air, (1.25, exhaust.hydrocarbon_density_g_l), strict=True):
        value = volume * exact(density) * (sample[key] - air[key] * (1 - 1 / dilution)) / 1000 / distance
        formula = f"V × {plain(density)} g/l × (C_e − C_d × (1 − 1 / DF)) × 10⁻³ / d"
        inputs = {"V": volume, "C_e": sample[key], "C_d": air[key], "DF": dilution, "d": distance}
        found[name] = log.step(name, *QUANTITIES[name], value, formula, BAGS.mass_clause, **inputs)
    return found


def _conditions(conditions: Conditions) -> list[Check]:
    forced = conditions.soak_method == "forced"
    checks = list(common.answers(conditions, () if forced else ("oil_c", "cooled_h")).values())
    edition = in_force(R83Edition)
    soak = edition.type_6_forced_soak_h if forced else edition.type_6_standard_soak_h
    checks.append(within("Soak time", conditions.soak_h, "h", edition, soak))
    if conditions.warm_min:
        times = edition.type_6_stabilising_per_warm_minute
        least, clause = float(exact(times.value) * exact(conditions.warm_min)), edition.clause(times)
        checks.append(checked("Stabilised after the warm area", conditions.restabilised_min, "min", clause, least))
    return checks
