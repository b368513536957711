"""A vehicle against one that was tested: each condition, whether it is met, and why."""

from typing import Literal

from calc._stated import spelt
from calc.derivation import DECLARED, Derived, Figure, Log
from calc.exact import exact, fixed, plain
from calc.law import Clause, in_force
from calc.law.r83_07 import R83Edition
from calc.r83.inertia import INERTIAS, inertia
from calc.schema import Model
from calc.texts import R83

Outcome = Literal["extend", "retest", "not_extendable"]
_SENTENCES = {
    "extend": "The approval can be extended without a new test.",
    "retest": "The approval can be extended once the Type I test, and Type VI where it applies, are repeated.",
    "not_extendable": "The approval cannot be extended.",
}


class Finding(Model):
    outcome: Outcome
    reason: str
    clause: Clause


class ExtensionResult(Derived):
    """`reasons` are those of the findings that set the outcome."""

    outcome: Outcome
    next_step: str
    reasons: list[str]
    findings: list[Finding]


class Findings:
    def __init__(self) -> None:
        self.log = Log()
        self.found: list[Finding] = []

    def add(self, met: bool, reason: str, paragraph: str, otherwise: Outcome = "not_extendable") -> None:
        self.found.append(Finding(outcome="extend" if met else otherwise, reason=reason, clause=R83(paragraph)))

    def confirmed(self, answers: Model) -> None:
        """Yes-or-no fields, whose hints are their paragraphs."""
        fields = type(answers).model_fields
        for name in [name for name, field in fields.items() if field.annotation is bool]:
            met, field = getattr(answers, name), fields[name]
            self.add(met, f"{field.title}: {'yes' if met else 'no'}.", field.description or "")

    def change(
        self, key: str, label: str, unit: str, pair: tuple[float, float], paragraph: str, relative: bool
    ) -> Figure:
        """From the tested vehicle's value to the other's."""
        log = self.log.within(key, label)
        old = log.given("approved", "tested vehicle", unit, pair[0], DECLARED)
        new = log.given("candidate", "other vehicle", unit, pair[1], DECLARED)
        value, formula = ((new - old) / old * 100, "(x2 − x1) / x1 × 100") if relative else (new - old, "x2 − x1")
        return log.step("change", "change", "%" if relative else unit, value, formula, R83(paragraph), x1=old, x2=new)

    def within(self, label: str, change: Figure, least: float | None, most: float | None, paragraph: str) -> None:
        met = (least is None or change >= exact(least)) and (most is None or change <= exact(most))
        bounds = [f"{word} {plain(x)}" for word, x in (("at least", least), ("at most", most)) if x is not None]
        allowed = f"{'within' if met else 'outside'} what is allowed ({' and '.join(bounds)} {change.unit})"
        self.add(met, f"{label} changes by {shown(change)}, which is {allowed}.", paragraph)

    def percent(
        self,
        key: str,
        label: str,
        unit: str,
        pair: tuple[float, float],
        bounds: tuple[float | None, float | None],
        paragraph: str,
    ) -> None:
        self.within(label, self.change(key, label, unit, pair, paragraph, relative=True), *bounds, paragraph)

    def inertia(self, approved_kg: float, candidate_kg: float, paragraph: str) -> None:
        old = inertia(self.log.within("approved", "Tested vehicle"), approved_kg)
        new = inertia(self.log.within("candidate", "Other vehicle"), candidate_kg)
        steps = INERTIAS.index(int(new)) - INERTIAS.index(int(old))
        self.log.step(
            "inertia_steps", "Steps of inertia", "", steps, "steps from I1 to I2", R83(paragraph), I1=old, I2=new
        )
        how = f"{steps} step{'s' * (steps > 1)} higher" if steps > 0 else "not higher"
        most = in_force(R83Edition).extension_inertia_steps.value
        allowed = "one step is allowed" if most == 1 else f"{spelt(most)} steps are allowed"
        reason = f"The inertia class of {plain(new)} kg is {how} than that of {plain(old)} kg; {allowed}."
        self.add(steps <= most, reason, paragraph)

    def result(self) -> ExtensionResult:
        outcome = max((finding.outcome for finding in self.found), key=list(_SENTENCES).index)
        return ExtensionResult(
            outcome=outcome,
            next_step=_SENTENCES[outcome],
            reasons=[finding.reason for finding in self.found if finding.outcome == outcome],
            findings=self.found,
            derivation=self.log.steps,
        )


def shown(change: Figure) -> str:
    """Two decimals, unless they would make it look like a whole bound that it is not."""
    short = fixed(change, 2)
    return f"{plain(change if short.endswith('.00') else float(short))} {change.unit}"
