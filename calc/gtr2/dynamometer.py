"""The setting of a two-wheeler's chassis dynamometer, and its error (Annex 1, 3.4.6 and 4.2.2)."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from calc.derivation import MEASURED, Figure, Figures, Log, numbered
from calc.exact import exact, plain
from calc.gtr2.inertia import F2_UNIT, Load, ReferenceMass, inertia, misprints, reference_mass, tabled
from calc.gtr2.resistance import Method, Speed, half_interval_kmh
from calc.law import in_force
from calc.law.gtr2_amendment_4 import Gtr2Edition
from calc.sampler import measured
from calc.schema import Model, Problem, absent, number, problems_of, report
from calc.texts import GTR2
from calc.verdict import Stage
from calc.wltp.road_load import curves
from calc.wltp.road_load.findings import Judged, bounded

Time = Annotated[float, number("Time", "s", ge=0.1, le=1000)]
_INERTIA, _SPEEDS = GTR2("Annex 1, 3.4.6.1.2.2"), GTR2("Annex 1, 4.2.2.3.1")
_ERROR = {"table": GTR2("Annex 1, 4.2.2.3.2"), "coast_down": GTR2("Annex 1, 4.2.2.2.6")}


def _times(title: str) -> Any:
    hint = "Three or more, with semicolons between."
    return Field(title=title, description=hint, json_schema_extra={"x-unit": "s"}, min_length=3, max_length=30)


class AtSpeed(Model):
    speed_kmh: Speed
    half_interval_kmh: (
        Annotated[
            float,
            number("Δv", "km/h", "Unless given: 5, and 10 from 60 km/h on (Annex 4, Table A4.App5/1).", ge=1, le=10),
        ]
        | None
    ) = None


class Run(AtSpeed):
    time_s: (
        Annotated[
            float,
            number(
                "Time as set", "s", "From v + Δv down to v − Δv (Annex 1, 4.2.2.2.6.1 or 4.2.2.3.2).", ge=0.1, le=1000
            ),
        ]
        | None
    ) = None
    free_time_s: (
        Annotated[
            float,
            number("Time without absorption", "s", "For the friction loss (Annex 1, 4.2.2.2.2).", ge=0.1, le=1000),
        ]
        | None
    ) = None


class Verified(AtSpeed):
    times_s: Annotated[list[Time], _times("Coast-down times as set")]
    free_times_s: Annotated[list[Time] | None, _times("Coast-down times without absorption")] = None


def _gathered(runs: Sequence[Run]) -> list[dict[str, Any]]:
    groups: dict[tuple[float, float | None], list[Run]] = {}
    for run in runs:
        groups.setdefault((run.speed_kmh, run.half_interval_kmh or half_interval_kmh(run.speed_kmh)), []).append(run)
    return [
        {
            **own[0].model_dump(include=set(AtSpeed.model_fields)),
            "times_s": [run.time_s for run in own if run.time_s],
            "free_times_s": [run.free_time_s for run in own if run.free_time_s] or None,
        }
        for own in groups.values()
    ]


class RoadTarget(Model):
    f0: Annotated[float, number("Target f0", "N", gt=0, le=1000)]
    f2: Annotated[float, number("Target f2", F2_UNIT, gt=0, le=1)]
    actual_mass_kg: Annotated[
        float, number("Mass on the road", "kg", "With rider and instruments (Annex 1, 3.4.6.1.2.2).", ge=20, le=2000)
    ]
    rotating_mass_kg: (
        Annotated[
            float,
            number(
                "Rotating mass", "kg", "Unless given, 4 % of the mass on the road (Annex 1, 3.4.6.1.2.2).", ge=0, le=200
            ),
        ]
        | None
    ) = None
    inertia_kg: (
        Annotated[
            float,
            number("Inertia of the flywheels", "kg", "Unless given, that of Annex 4, Table A4.App4/1.", ge=10, le=2000),
        ]
        | None
    ) = None


class SettingInput(Model):
    method: Method
    reference_mass_kg: ReferenceMass
    target: Annotated[RoadTarget | None, Field(title="From the coast-down on the road")] = None
    reference_speed_kmh: (
        Annotated[float, number("Reference speed", "km/h", "For the table method (Annex 1, 4.2.2.3.1).", ge=10, le=200)]
        | None
    ) = None
    speeds: Annotated[list[Verified] | None, Field(title="Verification", min_length=1, max_length=30)] = None
    runs: Annotated[
        list[Run] | None,
        Field(
            title="Coast-downs",
            description="One to a row, and three or more at each speed.",
            min_length=1,
            max_length=300,
        ),
    ] = None

    @property
    def verified(self) -> list[Verified]:
        """`runs` are the same times as a laboratory's table lists them."""
        return self.speeds or [Verified.model_validate(each) for each in _gathered(self.runs or [])]

    @model_validator(mode="after")
    def _has_its_times(self) -> Self:
        if self.speeds and self.runs:
            report([Problem(("runs",), "Give the times by speed or one to a row, not both.")])
        if not (self.speeds or self.runs):
            report([absent("runs")])
        report(
            Problem(("runs",), f"Needs 3 to 30 times of each kind, with one Δv, at {plain(each['speed_kmh'])} km/h.")
            for each in _gathered(self.runs or [])
            if problems_of(Verified, each)
        )
        return self

    @model_validator(mode="after")
    def _suits_the_method(self) -> Self:
        if self.method == "coast_down" and self.target is None:
            report([absent("target")])
        if self.method == "table" and self.target:
            report([Problem(("target",), "The table method takes its target from the reference mass.")])
        speeds = [row.speed_kmh for row in self.verified]
        report(
            Problem(("runs",), "Each speed has one Δv.")
            if self.runs
            else Problem(("speeds", n, "speed_kmh"), "This speed is given twice.")
            for n, speed in enumerate(speeds)
            if speed in speeds[:n]
        )
        if self.method == "table":
            if len(speeds) < 4:
                report(
                    [
                        absent(
                            "runs" if self.runs else "speeds",
                            message="The table method is verified at four speeds or more.",
                        )
                    ]
                )
            report(
                Problem(
                    ("runs",) if self.runs else ("speeds", n, "free_times_s"),
                    "The table method has no measurement of the friction loss.",
                )
                for n, row in enumerate(self.verified)
                if row.free_times_s
            )
        return self


class Setting(Model):
    """One line of the form of Appendix 11."""

    speed_kmh: float
    mean_time_s: float
    target_n: float
    target_time_s: float
    set_n: float
    error_pct: float
    friction_n: float | None = None
    absorber_n: float | None = None


class SettingResult(Judged):
    """`absorber` is F_pau = a × v² + b × v + c, where the friction loss was measured at three speeds or more."""

    inertia_kg: float
    speeds: list[Setting]
    absorber: dict[str, float] | None = None


def calculate(data: SettingInput) -> SettingResult:
    log, clause = Log(), _ERROR[data.method]
    m_i = inertia(log, reference_mass(log, data.reference_mass_kg))
    stages, notes = [], []
    if data.target:
        x = measured(log.within("target", "Target"), data.target)
        load, m_i = Load(x["f0"], x["f2"]), x.get("inertia_kg", m_i)
        mass, stage = _with_rotating_mass(log, m_i, x)
        stages.append(stage)
    else:
        load, mass, notes = tabled(log, m_i), m_i, misprints(m_i)
    points, errors = [], []
    for row in sorted(data.verified, key=lambda row: row.speed_kmh):
        speed = plain(row.speed_kmh)
        own = log.within(f"v{speed}", f"At {speed} km/h")
        points.append(_point(own, row, mass, load, clause))
        limit = _allowed_error_pct(row.speed_kmh)
        errors.append(
            bounded(own, "error", f"Setting error at {speed} km/h", points[-1]["error_pct"], "≤", limit, clause)
        )
    stages.append(Stage(title="Setting error", clause=clause, criteria=errors))
    if data.method == "table":
        speeds = [point["speed_kmh"] for point in points]
        stages.append(_coverage(log, speeds, data.reference_speed_kmh))
        if len({high - low for low, high in pairwise(speeds)}) > 1:
            notes.append("The speeds are not at regular intervals, which Annex 1, 4.2.2.3.1 asks for.")
        if data.reference_speed_kmh is None:
            notes.append("No reference speed is given, so the range of the speeds around it was not checked.")
    absorber = None
    absorbed = [curves.Point(x["speed_kmh"], x["absorber_n"]) for x in points if "absorber_n" in x]
    if len(absorbed) >= 3:
        curve = curves.fit(log.within("absorber", "Absorber"), "cba", absorbed, GTR2("Annex 1, 4.2.2.2.5.2"))
        absorber = curves.by_name("cba", curve)
    return SettingResult.of(log, stages, notes, inertia_kg=m_i, speeds=points, absorber=absorber)


def _allowed_error_pct(speed_kmh: float) -> float:
    by_speed = in_force(Gtr2Edition).setting_error_pct.value
    return by_speed[max(start for start in by_speed if start <= speed_kmh)]


def _with_rotating_mass(log: Log, m_i: Figure, x: Figures) -> tuple[Figure, Stage]:
    m_a, m_r = x["actual_mass_kg"], x.get("rotating_mass_kg")
    if m_r is None:
        m_r = log.step("rotating_mass_kg", "Rotating mass", "kg", m_a * exact(0.04), "0.04 × m_a", _INERTIA, m_a=m_a)
    mass = log.step("mass_kg", "Mass that coasts down", "kg", m_i + m_r, "m_i + m_r1", _INERTIA, m_i=m_i, m_r1=m_r)
    label, value = "Deviation of the inertia from the mass on the road", 100 * abs(mass / (m_a + m_r) - 1)
    deviation = log.step(
        "mass_pct", label, "%", value, "100 × |m / (m_a + m_r1) − 1|", _INERTIA, m=mass, m_a=m_a, m_r1=m_r
    )
    below = in_force(Gtr2Edition).inertia_deviation_below_pct
    criterion = bounded(log, "mass_pct", label, deviation, "<", below.value, GTR2(below.passage))
    return mass, Stage(title="Inertia", clause=_INERTIA, criteria=[criterion])


def _point(log: Log, row: Verified, mass: Figure, load: Load, clause: str) -> Figures:
    x = measured(log, row)
    half = x.pop("half_interval_kmh", None) or log.given(
        "half_interval_kmh", "Δv", "km/h", half_interval_kmh(row.speed_kmh), GTR2("Annex 4, Table A4.App5/1")
    )
    impulse, terms = mass * 2 * half / exact(3.6), {"m": mass, "Δv": half}

    def coasted(key: str, label: str, times: Sequence[float], clause: str) -> tuple[Figure, Figure]:
        own = log.within(key, label)
        runs = [own.given(f"run{n}", f"Time {n}", "s", time, MEASURED) for n, time in enumerate(times, 1)]
        time = own.mean("time_s", "Mean time", runs, clause)
        return time, own.step("force_n", "Force", "N", impulse / time, "m × 2Δv / (3.6 × Δt)", clause, **terms, Δt=time)

    target = x["target_n"] = load.at(log, x["speed_kmh"], clause)
    x["target_time_s"] = log.step(
        "target_time_s", "Target time", "s", impulse / target, "m × 2Δv / (3.6 × F)", _INERTIA, **terms, F=target
    )
    x["mean_time_s"], x["set_n"] = coasted("set", "as set", row.times_s, clause)
    error = 100 * abs(x["set_n"] - target) / target
    x["error_pct"] = log.step(
        "error_pct", "Setting error", "%", error, "100 × |F_E − F| / F", clause, F_E=x["set_n"], F=target
    )
    if row.free_times_s:
        clause = GTR2("Annex 1, 4.2.2.2.2 to 4.2.2.2.4")
        loss = x["friction_n"] = coasted("friction", "without absorption", row.free_times_s, clause)[1]
        x["absorber_n"] = log.step(
            "absorber_n", "Force to absorb", "N", target - loss, "F − F_f", clause, F=target, F_f=loss
        )
    return x


def _coverage(log: Log, speeds: Sequence[Figure], reference_kmh: float | None) -> Stage:
    label, terms = "Widest step between the speeds", numbered("v", speeds)
    widest = max(high - low for low, high in pairwise(speeds))
    step = log.step("widest_step", label, "km/h", widest, "max(v_j+1 − v_j)", _SPEEDS, **terms)
    most = in_force(Gtr2Edition).setting_widest_step_kmh
    criteria = [bounded(log, "widest_step", label, step, "≤", most.value, GTR2(most.passage))]
    if reference_kmh is not None:
        v0 = log.given("reference_speed_kmh", "Reference speed", "km/h", reference_kmh, MEASURED)
        label, value = "Range of the speeds on either side of the reference speed", min(v0 - speeds[0], speeds[-1] - v0)
        terms = {"v0": v0, "v_min": speeds[0], "v_max": speeds[-1]}
        reach = log.step("reach", label, "km/h", value, "min(v0 − v_min, v_max − v0)", _SPEEDS, **terms)
        criteria.append(bounded(log, "reach", label, reach, "≥", half_interval_kmh(reference_kmh), _SPEEDS))
    return Stage(title="Specified speeds", clause=_SPEEDS, criteria=criteria)
