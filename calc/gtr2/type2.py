"""Test type II: emissions at idle and high idle, or opacity in free acceleration (Annex 2)."""

from collections.abc import Sequence

from calc.derivation import MEASURED, RULE_SET, Figure, Figures, Log, floats, numbered
from calc.gtr2.bounds import between
from calc.gtr2.type2_inputs import Idling, IdlingEngine, Type2Input, Type2Limits, Type2Readings
from calc.law import in_force
from calc.law.gtr2_amendment_4 import Gtr2Edition
from calc.sampler import measured
from calc.texts import GTR2
from calc.verdict import Comparison, Criterion, Stage, Verdict, compare, listed, log_of_test
from calc.wltp.road_load.findings import reasons

# For each limit: the result that it bounds, and how.
BOUNDS: dict[str, tuple[str, Comparison]] = {
    "idle_co_pct": ("idle_co_pct", "≤"),
    "idle_hc_ppm": ("idle_hc_ppm", "≤"),
    "high_idle_co_pct": ("high_idle_co_pct", "≤"),
    "high_idle_hc_ppm": ("high_idle_hc_ppm", "≤"),
    "high_idle_o2_pct": ("high_idle_o2_pct", "≤"),
    "lambda_min": ("high_idle_lambda_value", "≥"),
    "lambda_max": ("high_idle_lambda_value", "≤"),
    "opacity_per_m": ("opacity_per_m", "≤"),
}
_SPEEDS = {"idle": "idle", "high_idle": "high idle"}
_READINGS = {
    "co_pct": "CO",
    "co2_pct": "CO₂",
    "hc_ppm": "HC",
    "o2_pct": "O₂",
    "lambda_value": "Lambda",
    "engine_speed_rpm": "Engine speed",
    "engine_c": "Engine temperature",
}
LABELS = {
    **{f"{key}_{name}": f"{label} at {words}" for key, words in _SPEEDS.items() for name, label in _READINGS.items()},
    "opacity_per_m": "Opacity",
}
_UNITS = {"pct": "% vol", "ppm": "ppm", "value": "", "rpm": "min⁻¹", "c": "°C", "m": "m⁻¹"}
UNITS = {name: _UNITS[name.rpartition("_")[2]] for name in LABELS}


def _clause(passage: str) -> str:
    return GTR2(f"Annex 2, {passage}")


class Type2Result(Verdict):
    """`results` are those of the deciding test, under the names of `LABELS`. CO is the corrected value."""

    results: dict[str, float] | None = None


def calculate(data: Type2Input) -> Type2Result:
    """The first test that was run as prescribed decides."""
    log, notes = Log(), []
    for count, test in enumerate(data.tests, 1):
        own = log_of_test(log, count)
        results = _results(own, data, test)
        conditions = _conditions(own, data, test, results)
        faults = reasons(log, [conditions])
        if test.free_acceleration and not test.free_acceleration.purged:
            faults.append(f"The exhaust system was not purged [{_clause('7.2.2')}].")
        if faults:
            notes += [f"Test {count} does not count. {fault}" for fault in faults]
            continue
        final = {
            name: log.step(f"final.{name}", f"Final: {LABELS[name]}", x.unit, x, "x", _clause("4.3 and 7.3.4"), x=x)
            for name, x in results.items()
        }
        measures_lambda = bool(data.engine and data.engine.measures_lambda)
        verdict = decide(log, data.ignition, data.limits, measures_lambda, final, count)
        if count < len(data.tests):
            notes.append(f"Test {count} decided, so the later ones do not count.")
        return verdict.model_copy(update={"stages": [conditions, *verdict.stages], "notes": notes})
    return Type2Result(
        outcome="another_test",
        tests_used=len(data.tests),
        next_step="Run the test again: its conditions were not as prescribed.",
        stages=[conditions],
        notes=notes,
        derivation=log.steps,
    )


def _each(log: Log, key: str, label: str, unit: str, values: Sequence[float]) -> list[Figure]:
    return [log.given(f"{key}.{n}", f"{label} {n}", unit, value, MEASURED) for n, value in enumerate(values, 1)]


def _results(log: Log, data: Type2Input, test: Type2Readings) -> Figures:
    if test.free_acceleration:
        runs = _each(log, "opacity_per_m", "Opacity in cycle", "m⁻¹", test.free_acceleration.opacity_per_m)
        return {
            "opacity_per_m": log.mean("opacity_per_m", "Opacity, mean of the last three", runs[-3:], _clause("8.1"))
        }
    return {
        f"{key}_{name}": figure
        for key, words in _SPEEDS.items()
        if data.engine and (readings := getattr(test, key))
        for name, figure in _idling(log.within(key, words), data.engine, readings).items()
    }


def _idling(log: Log, engine: IdlingEngine, readings: Idling) -> Figures:
    co, co2 = (
        log.mean(f"{name}.mean", label, _each(log, name, f"{label} at outlet", "% vol", values), _clause("3.7"))
        for name, label, values in (("co_pct", "CO", readings.co_pct), ("co2_pct", "CO₂", readings.co2_pct))
    )
    undiluted = 10 if engine.two_stroke else 15
    value, formula, passage = undiluted * co / (co + co2), f"{undiluted} × CO / (CO + CO2)", "5.2"
    if co + co2 >= 15:
        value, formula, passage = co, "CO, since CO + CO2 ≥ 15", "5.3"
    corrected = log.step("co_pct", "CO, corrected", "% vol", value, formula, _clause(passage), CO=co, CO2=co2)
    return {"co_pct": corrected, "co2_pct": co2, **measured(log, readings)}


def _conditions(log: Log, data: Type2Input, test: Type2Readings, results: Figures) -> Stage:
    edition, x = in_force(Gtr2Edition), measured(log, test)
    ambient, oil, drive = edition.type_2_ambient_c, edition.type_2_least_oil_c, edition.type_2_warm_up_drive_s
    criteria = between(log, "ambient_c", "Ambient temperature", x["ambient_c"], *ambient.value, edition.clause(ambient))
    if test.warm_up == "oil":
        least, clause = oil.value, edition.clause(oil)
        if data.ignition == "compression" and data.normal_oil_c is not None:
            least, clause = min(least, data.normal_oil_c), _clause("7.2.1")
        criteria += between(log, "oil_c", "Oil after the warm-up", x["oil_c"], least, None, clause)
    if test.warm_up == "driving":
        clause = edition.clause(drive)
        criteria += between(log, "driving_s", "Time driven to warm up", x["driving_s"], *drive.value, clause)
    if test.free_acceleration:
        x, pause = measured(log, test.free_acceleration), edition.free_acceleration_pause_s
        (low, high), clause = pause.value, edition.clause(pause)
        criteria += between(log, "pause", "Shortest pause between cycles", x["shortest_pause_s"], low, None, clause)
        criteria += between(log, "pause", "Longest pause between cycles", x["longest_pause_s"], None, high, clause)
    elif data.engine:
        criteria += _idle_setting(log.within("setting", "idle setting"), data.engine, results["idle_engine_speed_rpm"])
    return Stage(title="Conditions of the test", clause=_clause("3, 4.1 and 7"), criteria=criteria)


def _idle_setting(log: Log, engine: IdlingEngine, speed: Figure) -> list[Criterion]:
    edition = in_force(Gtr2Edition)
    reach = edition.idle_setting_below_and_above_rpm
    below, above = reach.value
    x, clause, label = measured(log, engine), edition.clause(reach), LABELS["idle_engine_speed_rpm"]
    n = x["idle_speed_rpm"]
    floors = numbered("n", [x[name] for name in ("lowest_idle_rpm",) if name in x])
    ceilings = numbered("n", [x[name] for name in ("highest_idle_rpm", "clutch_cut_in_rpm") if name in x])
    value, formula = max([n - below, *floors.values()]), f"max({', '.join([f'n − {below}', *floors])})"
    least = log.step("least", "Lowest idling speed allowed", n.unit, value, formula, clause, n=n, **floors)
    value, formula = min([n + above, *ceilings.values()]), f"min({', '.join([f'n + {above}', *ceilings])})"
    most = log.step("most", "Highest idling speed allowed", n.unit, value, formula, clause, n=n, **ceilings)
    return [
        compare(log, "least", speed, "≥", least, "lowest setting", clause, label),
        compare(log, "most", speed, "≤", most, "highest setting", clause, label),
    ]


def decide(
    log: Log, ignition: str, limits: Type2Limits, measures_lambda: bool, results: Figures, count: int
) -> Type2Result:
    """The results of the test with this count against the limits."""
    clause, criteria = _clause("6.1" if ignition == "positive" else "8.1"), []
    exempt = () if measures_lambda else ("high_idle_o2_pct", "high_idle_lambda_value")
    for key, value in limits.given().items():
        name, comparison = BOUNDS[key]
        if name in results and name not in exempt:
            limit = log.given(f"limit.{key}", f"Limit: {LABELS[name]}", results[name].unit, value, RULE_SET)
            criteria.append(compare(log, key, results[name], comparison, limit, "limit", clause, LABELS[name]))
    failed = [criterion.label for criterion in criteria if not criterion.met]
    return Type2Result(
        outcome="rejected" if failed else "complete",
        tests_used=count,
        next_step=f"The vehicle is rejected: it does not keep the limit for {listed(failed)}."
        if failed
        else "Testing is complete: the limits are kept.",
        stages=[Stage(title="Limits", clause=clause, criteria=criteria)],
        results=floats(results),
        derivation=log.steps,
    )
