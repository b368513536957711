"""Road load from coast-down times, with stationary anemometry (Annex B4, 4.3.1)."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from calc.derivation import MEASURED, Figure, Log, numbered
from calc.exact import total
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import Model, Problem, absent, number, report
from calc.texts import R154_ANNEX_B4
from calc.verdict import Criterion, Stage, compare, listed
from calc.wltp.road_load import curves, precision
from calc.wltp.road_load.curves import Point
from calc.wltp.road_load.findings import Judged, telling
from calc.wltp.road_load.road import Pair, Reading, Road, RoadTest, RunTemperature, of_pair
from calc.wltp.road_load.vehicle import ReferenceSpeed, at_speed, coasting_force, reference_speed, rotating_mass
from calc.words import Words

Seconds = Annotated[float, Field(ge=0.1, le=1000)]
INTERVAL = "From 5 km/h above the reference speed to 5 km/h below it."

_PRECISION, _REJECTION, _FORCE = (R154_ANNEX_B4(f"4.3.1.4.{n}") for n in (2, 3, 4))
_NO_REASONS = {"", "yes", "no", "y", "n", "true", "false", "ok", "valid", "none", "null", "na", "nan"}


class CoastDownRow(Model):
    """One pair of runs at one reference speed."""

    pair: Pair | None = None
    speed_kmh: ReferenceSpeed
    time_a_s: Annotated[Seconds, number("Time in direction a", "s", INTERVAL)]
    time_b_s: Annotated[Seconds, number("Time in direction b", "s", INTERVAL)]
    temperature_c: RunTemperature | None = None
    rejected: (
        Annotated[Words, Field(title="Reason for rejection", description="It rejects the pair at all its speeds.")]
        | None
    ) = None

    @model_validator(mode="after")
    def _gives_a_reason(self) -> Self:
        # A column of "yes" and "no" would otherwise reject every pair.
        if self.rejected and "".join(filter(str.isalpha, self.rejected.casefold())) in _NO_REASONS:
            report([Problem(("rejected",), "Give the reason in words, or leave this empty if the pair counts.")])
        return self


class CoastDownInput(RoadTest):
    runs: Annotated[
        list[CoastDownRow],
        Field(
            title="Coast-down times",
            description="Without pair numbers, the first row of each speed is pair 1, the second pair 2, and so on.",
            min_length=1,
            max_length=1000,
        ),
    ]

    @model_validator(mode="after")
    def _runs_are_whole(self) -> Self:
        report(self.speed_problems("runs", {index: row.speed_kmh for index, row in enumerate(self.runs)}))
        report(self._numbering_problems())
        report(precision.too_many("runs", (row.speed_kmh for row in self.runs)))
        rejected = self.rejected_pairs
        kept = {index: row for index, (pair, row) in enumerate(self.paired) if pair not in rejected}
        speeds = {index: row.speed_kmh for index, row in kept.items()}
        report(self.speed_problems("runs", speeds, " that is not rejected"))
        report(self.temperature_problems("runs", {index: row.temperature_c for index, row in kept.items()}))
        return self

    def _numbering_problems(self) -> Iterable[Problem]:
        unnumbered = [index for index, row in enumerate(self.runs) if row.pair is None]
        if 0 < len(unnumbered) < len(self.runs):
            yield absent("runs", unnumbered[0], "pair", message="Number the pair in every row or in none.")
        elif unnumbered and len(set(Counter(row.speed_kmh for row in self.runs).values())) > 1:
            yield absent("runs", 0, "pair", message="Number the pairs, since some speeds have more rows than others.")
        else:
            seen = set()
            for index, (pair, row) in enumerate(self.paired):
                if (pair, row.speed_kmh) in seen:
                    yield Problem(("runs", index), f"Pair {pair} stands twice at {row.speed_kmh} km/h.")
                seen.add((pair, row.speed_kmh))

    @property
    def paired(self) -> list[tuple[int, CoastDownRow]]:
        """Each row with the number of its pair."""
        seen: Counter[int] = Counter()
        rows = []
        for row in self.runs:
            seen[row.speed_kmh] += 1
            rows.append((row.pair or seen[row.speed_kmh], row))
        return rows

    @property
    def rejected_pairs(self) -> dict[int, str]:
        reasons = [(pair, row.rejected) for pair, row in self.paired if row.rejected]
        return {pair: listed(why for each, why in reasons if each == pair) for pair in sorted(dict(reasons))}


class CoastDownResult(Judged):
    f0: float
    f1: float
    f2: float
    pairs_used: list[int]
    forces_n: dict[str, float]
    """As measured, by reference speed."""


class _Times(NamedTuple):
    """The rows that count at one reference speed, by pair, with their harmonic means."""

    rows: dict[int, CoastDownRow]
    of_pairs: dict[int, Figure]
    mean: Figure
    precision: Criterion
    rejections: Criterion

    @property
    def suffice(self) -> bool:
        return self.precision.met and self.rejections.met


def calculate(data: CoastDownInput) -> CoastDownResult:
    log = Log()
    road, rotating = Road(log, data, curves.FORCE, _FORCE), rotating_mass(log, data)
    rows, rejected = sorted(data.paired, key=lambda each: each[0]), data.rejected_pairs
    last = _last_pair_needed(rows, rejected, data.reference_speeds)
    points, evaluated = {}, []
    pairs: dict[int, list[Reading]] = {}
    for speed in data.reference_speeds:
        here, v = at_speed(log, speed), reference_speed(log, speed)
        times = _times(log, speed, rows, rejected, last)
        assert times
        evaluated.append(times)
        points[speed] = Point(v, coasting_force(here, road.mean_mass, rotating, times.mean, _FORCE))
        for pair, row in times.rows.items() if data.weather.corrects_each_pair else ():
            force = coasting_force(of_pair(here, pair), road.mean_mass, rotating, times.of_pairs[pair], _FORCE)
            pairs.setdefault(pair, []).append(Reading(Point(v, force), [row.temperature_c]))
    _, corrected = road.determine(list(points.values()), pairs)
    final = curves.rounded(log, corrected)
    stages = [
        road.stage(),
        Stage(title="Statistical precision", clause=_PRECISION, criteria=[each.precision for each in evaluated]),
        Stage(title="Rejected pairs", clause=_REJECTION, criteria=telling(each.rejections for each in evaluated)),
    ]
    notes = [f"Pair {pair} is rejected: {why}" for pair, why in rejected.items()]
    if rows[-1][0] > last:
        notes.append(f"The precision was reached with pair {last}, so later pairs do not count (Annex B4, 4.3.1.4.3).")
    return CoastDownResult.of(
        log,
        stages,
        notes + curves.sign_notes(corrected),
        **final,
        pairs_used=sorted({pair for each in evaluated for pair in each.rows}),
        forces_n={str(speed): float(point.load) for speed, point in points.items()},
    )


def _last_pair_needed(rows: Sequence[tuple[int, CoastDownRow]], rejected: dict[int, str], speeds: list[int]) -> int:
    """The evaluation starts with the first pair, and ends once every speed has its precision."""
    for last in sorted({pair for pair, _ in rows}):
        if all((times := _times(Log(), speed, rows, rejected, last)) and times.suffice for speed in speeds):
            return last
    return rows[-1][0]


def _times(
    log: Log, speed: int, rows: Sequence[tuple[int, CoastDownRow]], rejected: dict[int, str], last: int
) -> _Times | None:
    """None if no pair up to the `last` counts at this speed."""
    driven = {pair: row for pair, row in rows if row.speed_kmh == speed and pair <= last}
    kept = {pair: row for pair, row in driven.items() if pair not in rejected}
    if not kept:
        return None
    here, of_pairs = at_speed(log, speed), {}
    for pair, row in kept.items():
        inner = of_pair(here, pair)
        a = inner.given("time_a_s", "Time in direction a", "s", row.time_a_s, MEASURED)
        b = inner.given("time_b_s", "Time in direction b", "s", row.time_b_s, MEASURED)
        of_pairs[pair] = _harmonic_mean(inner, [a, b])
    # This equals the mean of 4.3.1.4.4, which takes the pairs first and the directions second.
    mean = _harmonic_mean(here, list(of_pairs.values()))
    count = here.given("driven", "Pairs driven", "pairs", len(driven), MEASURED)
    lost = here.given("rejected", "Pairs rejected", "pairs", len(driven) - len(kept), MEASURED)
    one_in = in_force(WltpEdition).rejected_pairs_one_in.value
    value, formula = count / one_in, f"n / {one_in}"
    most = here.step("rejected.limit", "Pairs that may be rejected", "pairs", value, formula, _REJECTION, n=count)
    rule = "a third of the pairs" if one_in == 3 else f"one in {one_in} of the pairs"
    label = f"Rejected pairs at {speed} km/h"
    return _Times(
        kept,
        of_pairs,
        mean,
        precision.judge(log, speed, list(of_pairs.values()), mean, "pairs", _PRECISION),
        compare(log, f"v{speed}.rejected", lost, "≤", most, rule, _REJECTION, label),
    )


def _harmonic_mean(log: Log, times: Sequence[Figure]) -> Figure:
    terms = numbered("t", times)
    formula = f"{len(terms)} / ({' + '.join(f'1/{symbol}' for symbol in terms)})"
    value = len(times) / total([Fraction(1) / time for time in times])
    return log.step("time_s", "Harmonic mean time", "s", value, formula, _PRECISION, **terms)
