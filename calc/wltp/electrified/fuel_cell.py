"""The charge-sustaining campaign of a fuel cell vehicle, chargeable or not: Table A8/7."""

from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import Field, model_validator

from calc.derivation import DECLARED, Figure, Figures, Log
from calc.exact import exact, fixed
from calc.schema import Model, Problem, Refused, absent, flag, number, report
from calc.verdict import log_of_test
from calc.wltp.annexes import annex
from calc.wltp.battery import threshold_for
from calc.wltp.electrified import periods
from calc.wltp.electrified.campaign import Campaign, Decision, Means, Run, as_written, conclude
from calc.wltp.electrified.hydrogen import HydrogenReadings, Tank
from calc.wltp.electrified.values import ANNEX_8, FINALS, PERIOD_LABELS, aligned, positive, put, weighted
from calc.wltp.number_of_tests import Terms

_TABLE = "Table A8/7"
K_FUEL_UNIT = "(kg/100 km)/(Wh/km)"
KFuel = Annotated[float, number("K_fuel", K_FUEL_UNIT, "Annex 8, Appendix 2, 2.3.1.", ge=-1, le=1)]
CorrectAlways = Annotated[
    bool,
    flag(
        "Correct the whole cycle of every test",
        "Also where the battery was charged, or c is not above its threshold (Annex 8, Appendix 2, 1.1.4).",
    ),
]


class Coefficients(Model):
    """A phase without its own takes that of the whole cycle."""

    low: Annotated[KFuel, Field(title=PERIOD_LABELS["low"])] | None = None
    medium: Annotated[KFuel, Field(title=PERIOD_LABELS["medium"])] | None = None
    high: Annotated[KFuel, Field(title=PERIOD_LABELS["high"])] | None = None
    extra_high: Annotated[KFuel, Field(title=PERIOD_LABELS["extra_high"])] | None = None
    low_2: Annotated[KFuel, Field(title=PERIOD_LABELS["low_2"])] | None = None
    combined: Annotated[KFuel, Field(title=PERIOD_LABELS["combined"])]


class FuelCellTerms(Campaign):
    chargeable: Annotated[bool, flag("The vehicle can be charged from the mains")] = False
    tank: Annotated[Tank | None, Field(title="Tanks, for the driving range (Annex 8, 4.8)")] = None

    @property
    def valued_phases(self) -> list[str]:
        """Only a vehicle that is not chargeable has phase values, and only with three phases."""
        return self.phase_names if self.phases == 3 and not self.chargeable else []

    @model_validator(mode="after")
    def _fits_the_table(self) -> Self:
        report(self.faults(self.judged_by("fchv_sustaining")))
        return self


class FuelCellInput(FuelCellTerms):
    k_fuel: Annotated[Coefficients | None, Field(title="Correction coefficients")] = None
    correct_always: CorrectAlways = False
    tests: Annotated[list[HydrogenReadings], Field(min_length=1, max_length=10)]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        problems = [absent("k_fuel")] * (self.correct_always and self.k_fuel is None)
        for index, test in enumerate(self.tests):
            problems += [p.under("tests", index) for p in test.faults(self.phase_names, bool(self.valued_phases))]
            if test.rows[-1].cycle > 1:
                problems.append(Problem(("tests", index, "rows"), "A charge-sustaining test has one cycle."))
        report(problems)
        return self


def calculate(data: FuelCellInput) -> Decision:
    log = Log()
    runs = [_run(log_of_test(log, n), data, test) for n, test in enumerate(data.tests, 1)]
    note = f"Without K_fuel the phases are not corrected for the battery ({annex(8, 'Appendix 2, 1.1.1')})."
    return decide(log, data, runs, [note] if data.valued_phases and data.k_fuel is None else [])


def _run(log: Log, data: FuelCellInput, test: HydrogenReadings) -> Run:
    (phases,), (whole,) = test.cycles(log)
    fuel, change, distance = whole["fc_kg_100km"], whole["reess_energy_wh"], whole["distance_km"]
    positive(fuel, "The hydrogen consumption")
    passage, value = "Appendix 2, 1.2", 121 * fuel * distance / exact(0.36)
    energy = put(log, "fuel_energy_wh", value, "121 × FC × d / 0.36", passage, FC=fuel, d=distance)
    criterion = put(log, "criterion", abs(change) / energy, "|ΔE| / E", passage, ΔE=change, E=energy)
    share = threshold_for(data.phase_names)
    threshold = log.given("threshold", "Threshold for c", "", share, ANNEX_8("Table A8.App2/1"))
    correcting = data.correct_always or (change < 0 and criterion > threshold)
    if correcting and data.k_fuel is None:
        why = (
            f"It is needed: the battery was discharged, and c = {fixed(criterion, 4)} is above {share} "
            f"({annex(8, 'Appendix 2, 1.1.3')})."
        )
        raise Refused([absent("k_fuel", message=why)])
    values = {}
    for period, row in {**{name: phases[name] for name in data.valued_phases}, "combined": whole}.items():
        key, terms = f"fc_kg_100km.{period}", {"FC": row["fc_kg_100km"], "c": criterion, "T": threshold}
        # Appendix 2, 1.1.1 corrects the phases whatever c is.
        if data.k_fuel and (correcting or period != "combined"):
            known = data.k_fuel.given()
            value = known.get(period, data.k_fuel.combined)
            passage = f"4.2.1.2.{3 if period == 'combined' else 5 if period in known else 4}"
            factor = log.given(f"k_fuel.{period}", f"K_fuel, {PERIOD_LABELS[period]}", K_FUEL_UNIT, value, DECLARED)
            terms |= {"K": factor, "ΔE": row["reess_energy_wh"], "d": row["distance_km"]}
            value = terms["FC"] - factor * terms["ΔE"] / terms["d"]
            values[key] = put(log, key, value, "FC − K × ΔE / d", passage, **terms)
        else:
            values[key] = put(log, key, terms["FC"], "FC; it is not corrected", "4.2.1.2.2", **terms)
        positive(values[key], "The corrected hydrogen consumption")
        if data.phases == 3:
            values[f"fe_km_kg.{period}"] = _inverse(log, f"fe_km_kg.{period}", values[key])
    return Run(as_written(values), periods.bars([("Cycle 1", "complete", whole)], 0))


def _inverse(log: Log, key: str, value: Figure) -> Figure:
    positive(value, "The hydrogen consumption")
    return put(log, key, 100 / value, "100 / x", f"{_TABLE}, step 3", x=value)


def decide(log: Log, data: FuelCellTerms, runs: Sequence[Run], notes: Sequence[str] = ()) -> Decision:
    name = "fc_kg_100km" if data.phases == 4 else "fe_km_kg"

    def finish(tests: Sequence[Figures], approval: Figures) -> Figures:
        means, value, final = Means(log, tests, f"{_TABLE}, step 4"), approval[name], {}
        own, step = log.within("step5", "Step 5"), f"{_TABLE}, step 5"
        if phases := data.valued_phases:
            fuels = [means[f"fc_kg_100km.{phase}"] for phase in phases]
            together = weighted(own, "fc_kg_100km", fuels, data.theoretical(log, phases), step)
            efficiency = _inverse(own, "fe_km_kg", together)
            final = {key: means[key] for key in (f"fe_km_kg.{phase}" for phase in phases)}
            if not value.name.endswith(".adopted"):
                final = {key: aligned(own, key, x, value, efficiency, step) for key, x in final.items()}
        final[f"{name}.combined"] = value
        if data.tank:
            efficiency = value if data.phases == 3 else _inverse(own, "fe_km_kg", value)
            kind = FINALS["fe_km_kg"]
            decimals = kind.decimals if data.interpolated or data.phases == 4 else kind.last
            efficiency = own.rounded("efficiency", kind.label, efficiency, decimals, ANNEX_8(step))
            final["hydrogen_kg.combined"] = usable = data.tank.usable(log)
            reach = efficiency * usable // 20 * 20
            formula = "FE × UAH, rounded down to a multiple of 20"
            final["hydrogen_range_km.combined"] = put(
                log, "hydrogen_range_km", reach, formula, "4.8.1 and 4.8.2", FE=efficiency, UAH=usable
            )
        return final

    terms = Terms.model_validate(data.judged_by("fchv_sustaining"))
    return conclude(log, data, terms, runs, {name: f"{name}.combined"}, finish, f"{_TABLE}, step 5", notes)
