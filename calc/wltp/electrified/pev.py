"""The campaign of a pure electric vehicle: Annex 8, 3.4, and Tables A8/10 and A8/11."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc.derivation import MEASURED, Figure, Figures, Log
from calc.exact import Number, exact, fixed, total
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import Model, Problem, absent, choice, number, report
from calc.verdict import log_of_test
from calc.wltp.annexes import annex
from calc.wltp.electrified import periods
from calc.wltp.electrified.campaign import Campaign, Decision, Driving, Means, Run, as_written, conclude
from calc.wltp.electrified.periods import CITY, ROW_LABELS, CycleNumber, Driven, Energy, PhaseName, Recharged, joined
from calc.wltp.electrified.pev_range import electric_range
from calc.wltp.electrified.values import ANNEX_8, KNOWN, aligned, given, quotient
from calc.wltp.number_of_tests import Terms

Procedure = Literal["consecutive", "shortened"]
PROCEDURE_LABELS = {"consecutive": "Consecutive cycles", "shortened": "Shortened test"}
PROCEDURE_NAMES = {"consecutive": "consecutive cycle procedure", "shortened": "shortened test procedure"}
AFTER_THE_CYCLE = ("city_low", "city_medium", "constant")
_TABLES = "Tables A8/10 and A8/11"


class PevRow(Model):
    cycle: CycleNumber
    phase: Annotated[
        Literal[PhaseName, "city_low", "city_medium", "constant"],
        choice("Phase", {name: label for name, label in ROW_LABELS.items() if name != "combined"}),
    ]
    distance_km: Annotated[float, number("Distance", "km", ge=0, le=3000)]
    reess_energy_wh: Energy


class PevReadings(Model):
    procedure: Annotated[Procedure, choice("Procedure", PROCEDURE_LABELS, "Annex 8, Table A8/3.")]
    recharged_energy_wh: Recharged
    out_of_tolerance_s: (
        Annotated[
            float,
            number(
                *KNOWN["out_of_tolerance_s"],
                "Outside the speed band (R154, Annex A2, 2.5.2.1.1.3). A log gives it.",
                ge=0,
                le=1e5,
            ),
        ]
        | None
    ) = None
    rows: Annotated[
        list[PevRow],
        Field(
            title="Phases",
            description="The last row is the one in which the test broke off. In a shortened test, cycles 1 and 2 are "
            "the dynamic segments, each with its city cycle and the constant speed after it.",
            min_length=1,
            max_length=240,
        ),
    ]

    def faults(self, phases: list[str]) -> list[Problem]:
        found, shortened = [(row.cycle, row.phase) for row in self.rows], self.procedure == "shortened"
        order = [*phases, *AFTER_THE_CYCLE] if shortened else phases
        if problems := periods.out_of_order(found, order, unfinished=not shortened):
            return problems
        if shortened and len(found) != 2 * len(order):
            return [Problem(("rows",), "A shortened test has just two dynamic segments, cycles 1 and 2.")]
        if len(found) <= len(order):
            return [absent("rows", message="Give a complete cycle at least, and the phase of the break-off.")]
        return [
            Problem(("rows", index, "distance_km"), "A complete phase has at least 0.1 km.")
            for index, row in enumerate(self.rows[:-1])
            if row.distance_km < 0.1 and row.phase != "constant"
        ]


class PevTerms(Campaign):
    @model_validator(mode="after")
    def _fits_the_table(self) -> Self:
        report(self.faults(self.judged_by("pev")))
        return self

    @property
    def periods(self) -> list[str]:
        return [*self.phase_names, *["city"] * self.has_city, "combined"]


class PevInput(PevTerms):
    range_of_h_km: (
        Annotated[
            float,
            number(
                "Range of vehicle H", "km", "For vehicle L, whose procedure it decides (Annex 8, 3.4.1).", ge=1, le=1e4
            ),
        ]
        | None
    ) = None
    tests: Annotated[list[PevReadings], Field(min_length=1, max_length=10)]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        report(p.under("tests", n) for n, test in enumerate(self.tests) for p in test.faults(self.phase_names))
        return self


def applicable_procedure(driving: Driving, range_km: Number) -> Procedure:
    """Table A8/3, for an estimated or a measured range."""
    if driving.phases == 3 and not driving.cycle.startswith("wltc_class3"):
        return "consecutive"
    phases, target = driving.phase_names, driving.target
    length = total([exact(target.distance_km(phase)) for phase in phases])
    return "consecutive" if exact(range_km) < (3 if "extra_high" in phases else 4) * length else "shortened"


def calculate(data: PevInput) -> Decision:
    log = Log()
    return decide(log, data, [_run(log_of_test(log, n), data, test) for n, test in enumerate(data.tests, 1)])


def _run(log: Log, data: PevInput, test: PevReadings) -> Run:
    shortened = test.procedure == "shortened"
    passage = "4.4.2.1" if shortened else "4.4.2.2"
    cycles: list[Driven] = [{} for _ in range(test.rows[-1].cycle)]
    for row in test.rows:
        cycles[row.cycle - 1][row.phase] = periods.entered(periods.of_row(log, row.cycle, row.phase), row)
    changes = [phase["reess_energy_wh"] for cycle in cycles for phase in cycle.values()]
    energy, chart = periods.usable(log, changes, passage), _chart(log, cycles, shortened)
    cycles[-1].popitem()
    metered = given(log.within("metered", "as measured"), "recharged_energy_wh", test.recharged_energy_wh, MEASURED)
    step_1 = ANNEX_8(f"Table A8/{11 if shortened else 10}, step 1")
    recharged = log.rounded("recharged_energy_wh", KNOWN["recharged_energy_wh"].label, metered, 1, step_1)
    values = {"usable_energy_wh": energy, "recharged_energy_wh": recharged}
    if test.out_of_tolerance_s is not None:
        values["out_of_tolerance_s"] = given(log, "out_of_tolerance_s", test.out_of_tolerance_s, MEASURED)
    for period in data.periods:
        driven = _complete(log, cycles, period, data.phase_names)
        values[f"per_km.{period}"] = reach = electric_range(log, "per_km", period, driven, energy, passage)
        values[f"ec_wh_km.{period}"] = quotient(log, f"ec_wh_km.{period}", recharged, reach, "4.3.4")
    values["ec_dc_first_wh_km"] = periods.drawn(log, "ec_dc_first_wh_km", driven[0])
    deciding, objection = data.range_of_h_km or reach, None
    most_pct = in_force(WltpEdition).most_energy_left_pct.value
    if (wanted := applicable_procedure(data, deciding)) != test.procedure:
        name = PROCEDURE_NAMES[wanted]
        objection = f"a range of {fixed(deciding, 1)} km calls for the {name} ({annex(8, '3.4.1 and Table A8/3')})."
    elif shortened and (left := -changes[-1] / energy) > exact(most_pct) / 100:
        objection = (
            f"{fixed(100 * left, 2)} % of the usable energy was left after the second dynamic segment, "
            f"and at most {most_pct} % may be ({annex(8, '3.4.4.2.1.2')})."
        )
    return Run(as_written(values), chart, objection)


def _complete(log: Log, cycles: Sequence[Driven], period: str, phases: list[str]) -> list[Figures]:
    """Each time that the period was driven completely, in order."""
    names = {"combined": phases, "city": list(CITY)}.get(period, [period])
    found: list[Figures] = []
    for count, cycle in enumerate(cycles, 1):
        for prefix in ("", "city_"):
            if all(prefix + name in cycle for name in names):
                parts = [cycle[prefix + name] for name in names]
                own = periods.of_cycle(log, count).within(prefix + period, ROW_LABELS.get(period, "City"))
                found.append(joined(own, parts) if len(parts) > 1 else parts[0])
    return found


def _chart(log: Log, cycles: Sequence[Driven], shortened: bool) -> list[periods.CycleEnergy]:
    found: list[tuple[str, str, Figures]] = []
    for count, cycle in enumerate(cycles, 1):
        whole = joined(periods.of_cycle(log, count), (x for name, x in cycle.items() if name != "constant"))
        if shortened:
            found.append((f"Dynamic segment {count}", "complete", whole))
            found.append((f"Constant speed {count}", "constant", cycle["constant"]))
        else:
            found.append((f"Cycle {count}", "complete" if count < len(cycles) else "unfinished", whole))
    return periods.bars(found, len(found))


def decide(log: Log, data: PevTerms, runs: Sequence[Run]) -> Decision:
    def finish(tests: Sequence[Figures], approval: Figures) -> Figures:
        means, own = Means(log, tests, _TABLES), log.within("aligned", "Aligned")

        def scaled(key: str, source: str, name: str) -> Figure:
            return aligned(own, key, means[source], approval[name], means[f"{name}.combined"], _TABLES)

        final: dict[str, Figure] = {}
        for name in ("per_km", "ec_wh_km"):
            final |= {f"{name}.{p}": scaled(f"{name}.{p}", f"{name}.{p}", name) for p in data.periods[:-1]}
            final[f"{name}.combined"] = approval[name]
        final["ec_dc_cop_wh_km.combined"] = scaled("ec_dc_cop_wh_km", "ec_dc_first_wh_km", "ec_wh_km")
        return final

    judged = {name: f"{name}.combined" for name in ("ec_wh_km", "per_km")}
    return conclude(log, data, Terms.model_validate(data.judged_by("pev")), runs, judged, finish, _TABLES)
