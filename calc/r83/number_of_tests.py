"""One, two or three Type I tests: paragraphs 5.3.1.4 and 5.3.1.5 of UN Regulation No. 83."""

from collections.abc import Sequence
from fractions import Fraction

from calc._stated import as_share
from calc.derivation import Figure, Figures, Log, numbered
from calc.exact import decimals_of, exact, total
from calc.law import in_force
from calc.law.r83_07 import R83Edition, Shares
from calc.quantities import label_of
from calc.verdict import (
    MOST_TESTS,
    ORDINALS,
    Comparison,
    Criterion,
    Stage,
    Target,
    Verdict,
    compare,
    later_excesses,
    missed,
    named,
    target,
)


def judge(log: Log, limits: Figures, tests: Sequence[Figures], clause: str, shares: Shares | None = None) -> Verdict:
    """`tests` are final results, after deterioration. Every pollutant must pass, and one is enough to reject.

    `shares` are those of R83's Type I test, unless given.
    """
    shares = shares or in_force(R83Edition).type_1_shares.value
    log = log.within("pollutants", "Pollutants")
    stages = []
    for count in range(1, min(len(tests), MOST_TESTS) + 1):
        own = log.within(f"step{count}", f"step {count}")
        each = [
            _Pollutant(own, name, limit, [t[name] for t in tests[:count]], clause, shares)
            for name, limit in limits.items()
        ]
        enough = [criterion for pollutant in each for criterion in pollutant.suffices()]
        title = ("one test is enough", "two tests are enough", "three tests pass")[count - 1]
        stages.append(Stage(title=f"Limits, step {count}: {title} if all is met", clause=clause, criteria=enough))
        fatal = [criterion for pollutant in each for criterion in pollutant.tolerable() if not criterion.met]
        if fatal:
            stages.append(Stage(title="Limits: results that reject the vehicle", clause=clause, criteria=fatal))
        if fatal or (count == MOST_TESTS and missed(enough)):
            sentence = f"The vehicle is rejected: it does not keep the limit for {named(missed(fatal or enough))}."
            return Verdict(outcome="rejected", tests_used=count, stages=stages, next_step=sentence)
        if not missed(enough):
            notes, sentence = later_excesses(tests, count, limits), "Testing is complete: the limits are kept."
            return Verdict(outcome="complete", tests_used=count, stages=stages, next_step=sentence, notes=notes)
    too_close = named(missed(enough))
    two_can_do = count == 1 and all(x.results[0] <= exact(shares.first_of_two) * x.limit for x in each)
    return Verdict(
        outcome="another_test",
        tests_used=count,
        stages=stages,
        next_step=f"Run a {ORDINALS[count + 1]} test: {too_close} came too close to the limit for testing to end.",
        next_test=[pollutant.next_bound(two_can_do) for pollutant in each],
    )


class _Pollutant:
    def __init__(self, log: Log, name: str, limit: Figure, results: list[Figure], clause: str, shares: Shares) -> None:
        self.log, self.name, self.limit, self.results, self.clause = log, name, limit, results, clause
        self.shares, self.terms = shares, numbered("V", results)

    def _step(self, key: str, what: str, value: Fraction, formula: str, **inputs: Figure) -> Figure:
        label = f"{label_of(self.name)}, {what}"
        return self.log.step(f"{self.name}.{key}", label, self.limit.unit, value, formula, self.clause, **inputs)

    def _compare(self, key: str, what: str, value: Figure, comparison: Comparison, share: float) -> Criterion:
        rule = f"{as_share(share)} × limit"
        threshold = self._step(
            f"{key}.threshold", rule, exact(share) * self.limit, f"{as_share(share)} × L", L=self.limit
        )
        label = f"{label_of(self.name)}, {what}"
        return compare(self.log.within(key, ""), self.name, value, comparison, threshold, rule, self.clause, label)

    def suffices(self) -> list[Criterion]:
        results = self.results
        if len(results) == 1:
            return [self._compare("first", "test 1", results[0], "≤", self.shares.one_test)]
        if len(results) == 2:
            both = self._step("sum", "sum of both tests", total(results), "V1 + V2", **self.terms)
            return [
                self._compare("first", "test 1", results[0], "≤", self.shares.first_of_two),
                self._compare("second", "test 2", results[1], "≤", 1.00),
                self._compare("both", "test 1 + test 2", both, "≤", self.shares.sum_of_two),
            ]
        average = self.log.mean(f"{self.name}.mean", f"{label_of(self.name)}, mean", results, self.clause)
        return [self._compare("three", "mean of 3", average, "<", 1.00)]

    def tolerable(self) -> list[Criterion]:
        """One result may reach the limit, and exceed it up to a stated share."""
        ranked = sorted(self.results, reverse=True)
        criteria = [self._compare("highest", "highest result", ranked[0], "≤", self.shares.highest_result)]
        if len(ranked) > 1:
            criteria.append(self._compare("runner_up", "second highest result", ranked[1], "<", 1.00))
        return criteria

    def next_bound(self, two_can_do: bool) -> Target:
        limit, so_far = self.limit, total(self.results)
        both, highest = self.shares.sum_of_two, self.shares.highest_result
        options: list[tuple[Fraction, bool, str]]  # The bound, whether a result may equal it, and its formula.
        if two_can_do:
            options = [(limit, True, "L"), (exact(both) * limit - so_far, True, f"{as_share(both)} × L − V1")]
            purpose = "for two tests to be enough"
        else:
            tolerated = exact(highest) * limit, True, f"{as_share(highest)} × L"
            options = [(limit, False, "L") if max(self.results) >= limit else tolerated]
            purpose = "or the vehicle is rejected"
            if len(self.results) == 2:
                options.append((3 * limit - so_far, False, "3 × L − V1 − V2"))
        value, inclusive, _ = min(options)
        formula = f"min({', '.join(option[2] for option in options)})"
        bound = self._step("next", "bound on the next test", value, formula, L=limit, **self.terms)
        return target(
            self.log, self.name, "≤" if inclusive else "<", bound, decimals_of(limit) + 1, purpose, self.clause
        )
