"""From each test's results to the approval values: Ki, the 4 % rule, the ranges, and the margin of an extension.

A test's results are named as a quantity (`co2_g_km`), or as a section and a quantity (`urban.co2_g_km`).
"""

from collections.abc import Collection, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc import four_percent
from calc.adjustments import Adjuster, Adjustment
from calc.bags import negative_masses
from calc.derivation import DECLARED, EARLIER, RULE_SET, Figure, Figures, Log, floats
from calc.joint import jointly
from calc.law import in_force
from calc.law.r101_01 import R101Edition
from calc.quantities import QUANTITIES, Co2, FuelConsumption, Quantity
from calc.r83.hybrid_readings import CONDITIONS, RANGES, ElectricRange, OvcRange
from calc.r83.readings import PARTS
from calc.schema import Model, Problem, absent, choice, grid, number, report
from calc.texts import R101
from calc.verdict import MOST_TESTS, ORDINALS, Stage, Verdict, approved, compare, listed, log_of_test, missed, named

DECIMALS = {**four_percent.RULES["r101"].decimals, **dict.fromkeys(RANGES, 0)}
SECTIONS = {**PARTS, **CONDITIONS}
_LABELS = {**QUANTITIES, **{name: Quantity(label, "km") for name, label in RANGES.items()}}
_ROUND_FIRST = "Unconfirmed. A campaign says when the other reading would change its outcome."
_JUDGED = ("co2_g_km", "ec_wh_km")


class R101Values(Model):
    co2_g_km: Co2 | None = None
    fc_l_100km: FuelConsumption | None = None
    fc_m3_100km: Annotated[float, number(*QUANTITIES["fc_m3_100km"], ge=0, le=500)] | None = None
    ec_wh_km: Annotated[float, number(*QUANTITIES["ec_wh_km"], ge=0, le=1e4)] | None = None
    electric_range_km: ElectricRange | None = None
    ovc_range_km: OvcRange | None = None


class R101Ki(Model):
    co2_g_km: Annotated[Adjustment | None, Field(title="CO₂ (g/km)")] = None
    fc_l_100km: Annotated[Adjustment | None, Field(title="Fuel consumption (l/100 km)")] = None
    fc_m3_100km: Annotated[Adjustment | None, Field(title="Fuel consumption (m³/100 km)")] = None


class R101Terms(Model):
    """With `declared` the 4 % rule is applied; with `approved` instead, the margin of an extension."""

    declared: Annotated[R101Values | None, Field(title="Declared values, combined or weighted")] = None
    approved: Annotated[R101Values | None, Field(title="For an extension: the approval values")] = None
    ki: Annotated[R101Ki | None, grid("Ki", "rows")] = None
    round_first: Annotated[four_percent.RoundFirst, Field(description=_ROUND_FIRST)] = False
    category: Annotated[Literal["M1", "N1"], choice("Category", {"M1": "M1", "N1": "N1"})] | None = None
    n1_margin_pct: Annotated[float, number("Margin of an N1 extension", "%", "Unconfirmed.", ge=0, le=20)] = 6
    extension_tests: Annotated[
        int, number("Most tests for an extension", "", "Their mean is judged. Unconfirmed.", ge=1, le=3)
    ] = 3

    @model_validator(mode="after")
    def _one_purpose(self) -> Self:
        if self.declared and self.approved:
            report([Problem(("approved",), "Give declared values or approved ones, not both.")])
        if self.approved and self.category is None:
            report([absent("category")])
        return self

    def misfits(self, measured: Collection[str]) -> list[Problem]:
        """CO₂ and electric consumption must be stated where they are measured, and nothing that is not."""
        key, values = ("approved", self.approved) if self.approved else ("declared", self.declared)
        stated = values.given() if values else {}
        problems = [absent(key, name) for name in _JUDGED if name in measured and name not in stated]
        for field, names in ((key, stated), ("ki", self.ki.given() if self.ki else {})):
            problems += [Problem((field, x), "Not every test measures this.") for x in names if x not in measured]
        return problems


class R101Result(Verdict):
    """`measured` is each test before Ki. `values` are the final ones, each the step `final.<name>`."""

    measured: list[dict[str, float]]
    values: dict[str, float] | None = None


def _rule() -> four_percent.Rule:
    return four_percent.RULES["r101"]


def described(key: str) -> Quantity:
    section, _, name = key.rpartition(".")
    label, unit = _LABELS[name]
    return Quantity(f"{label} ({SECTIONS[section]})" if section else label, unit)


def decide(log: Log, terms: R101Terms, measured: Sequence[Figures], notes: Sequence[str] = ()) -> R101Result:
    tests = _with_ki(log, terms, measured)
    if terms.approved:
        verdict = _extension(log, terms, _stated(log, "approved", terms.approved, EARLIER), tests)
    else:
        declared = _stated(log, "declared", terms.declared or R101Values(), DECLARED)
        consumed = {name: x for name, x in declared.items() if name not in RANGES}
        rules = {"": four_percent.judge(log, _rule(), consumed, tests, round_first=terms.round_first)}
        rules |= {RANGES[name]: _range(log, name, x, tests) for name, x in declared.items() if name in RANGES}
        verdict = _in_one_voice(jointly(rules), rules.values())
    values = _finals(log, verdict, tests[: verdict.tests_used]) if verdict.outcome == "complete" else None
    notes = [*verdict.notes, *notes, *negative_masses(log)]
    if terms.ki and terms.ki.co2_g_km and not (terms.ki.fc_l_100km or terms.ki.fc_m3_100km):
        notes.append("Ki is given for CO₂ but not for fuel consumption, which is left as measured.")
    found = {"measured": [floats(test) for test in measured], "values": values, "notes": notes}
    return R101Result.model_validate({**dict(verdict), **found, "derivation": log.steps})


def _in_one_voice(verdict: Verdict, rules: Collection[Verdict]) -> Verdict:
    """The 4 % rule and the ranges share one sentence."""
    if verdict.outcome == "complete":
        means = [_in_words(name) for name, x in (verdict.approval_values or {}).items() if x.basis == "measured"]
        sentence = "Testing is complete: " + (
            f"for {listed(means)} the mean of three tests is the approval value."
            if means
            else "the declared values are the approval values."
        )
    else:
        first, *others = (each.next_step for each in rules if each.outcome != "complete")
        sentence = " ".join([first, *(f"Also, {each.partition(': ')[2]}" for each in others)])
    return verdict.model_copy(update={"next_step": sentence})


def _in_words(name: str) -> str:
    return RANGES[name].replace("Electric", "electric") if name in RANGES else named([name])


def _stated(log: Log, key: str, values: R101Values, source: str) -> Figures:
    log = log.within(key, key.capitalize())
    return {name: log.given(name, *described(name), value, source) for name, value in values.given().items()}


def _with_ki(log: Log, terms: R101Terms, tests: Sequence[Figures]) -> list[Figures]:
    if terms.ki is None:
        return list(tests)
    ki, adjusted = Adjuster(log, "ki", "Ki", terms.ki, DECLARED), [dict(test) for test in tests]
    for count, test in enumerate(adjusted, 1):
        own = log_of_test(log, count).within("with_ki", "with Ki")
        for key, value in test.items():
            section, _, name = key.rpartition(".")
            if name in terms.ki.given():
                test[key] = ki.apply(
                    own.within(section, SECTIONS[section]) if section else own, name, value, _rule().clause
                )
    return list(adjusted)


def _range(log: Log, name: str, declared: Figure, tests: Sequence[Figures]) -> Verdict:
    """The mirror of the 4 % rule, without a margin."""
    label, clause, stages = RANGES[name], f"{R101('5.5')}; unconfirmed for ranges", []
    for count in range(1, min(len(tests), MOST_TESTS) + 1):
        row = log.within(f"range.step{count}", f"Range, step {count}")
        result = row.mean(name, f"{label}, mean", [test[name] for test in tests[:count]], clause)
        criterion = compare(row, name, result, "≥", declared, "declared value", clause, label)
        stages.append(Stage(title=f"Step {count}", clause=clause, criteria=[criterion]))
        if count == MOST_TESTS:
            value = approved(row.rounded(f"{name}.adopted", f"{label}, approval value", result, 0, clause), "measured")
            sentence = "The mean of three tests is the approval value."
        elif criterion.met:
            value, sentence = approved(declared, "declared"), "The declared value stands."
        else:
            continue
        return Verdict(
            outcome="complete", tests_used=count, stages=stages, approval_values={name: value}, next_step=sentence
        )
    sentence = f"Run a {ORDINALS[count + 1]} test: the measured {_in_words(name)} is below the declared one."
    return Verdict(outcome="another_test", tests_used=count, stages=stages, next_step=sentence)


def _extension(log: Log, terms: R101Terms, values: Figures, tests: Sequence[Figures]) -> Verdict:
    edition = in_force(R101Edition)
    allowance = edition.extension_allowance_pct
    log, clause, stages = log.within("extension", "Extension"), f"{edition.clause(allowance)}; unconfirmed", []
    percent, source = (terms.n1_margin_pct, RULE_SET) if terms.category == "N1" else (allowance.value, clause)
    margin, rule = log.given("margin_pct", "Margin", "%", percent, source), f"approval value + {percent:g} %"
    thresholds = {
        name: log.step(
            f"{name}.threshold",
            f"{described(name).label}, threshold",
            x.unit,
            x * (1 + margin / 100),
            "V × (1 + m / 100)",
            clause,
            V=x,
            m=margin,
        )
        for name, x in values.items()
        if name in _JUDGED
    }
    results = _rule().results(log, thresholds, tests, terms.round_first)
    for count in range(1, min(len(tests), terms.extension_tests) + 1):
        row = log.within(f"step{count}", f"step {count}")
        means = {x: row.mean(x, f"{described(x).label}, mean", results[x][:count], clause) for x in thresholds}
        criteria = [compare(row, name, x, "≤", thresholds[name], rule, clause) for name, x in means.items()]
        stages.append(Stage(title=f"Extension, step {count}", clause=clause, criteria=criteria))
        if stages[-1].met:
            stand = {name: approved(value, "declared") for name, value in values.items()}
            sentence = f"Testing is complete: the results are within {percent:g} % of the approval values, which stand."
            return Verdict(
                outcome="complete", tests_used=count, stages=stages, approval_values=stand, next_step=sentence
            )
    why = f"{named(missed(criteria))} came out more than {percent:g} % above the approval value."
    if count == terms.extension_tests:
        return Verdict(
            outcome="rejected", tests_used=count, stages=stages, next_step=f"The approval cannot be extended: {why}"
        )
    return Verdict(
        outcome="another_test", tests_used=count, stages=stages, next_step=f"Run a {ORDINALS[count + 1]} test: {why}"
    )


def _finals(log: Log, verdict: Verdict, tests: Sequence[Figures]) -> dict[str, float]:
    """What no rule has settled is the mean of the tests that counted."""
    final, settled, values = log.within("final", "Final"), verdict.approval_values or {}, {}
    for key in [key for key in tests[0] if all(key in test for test in tests)]:
        label = described(key).label
        if key in settled:
            value = log.figure(settled[key].step)
        else:
            value = final.mean(f"{key}.mean", f"{label}, mean", [test[key] for test in tests], _rule().clause)
        values[key] = final.rounded(key, label, value, DECIMALS[key.rpartition(".")[2]], _rule().rounding_clause)
    return floats(values)
