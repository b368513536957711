"""What the charge-depleting campaigns of hybrids and of fuel cell vehicles share."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, ClassVar, NamedTuple, TypeVar

from pydantic import Field

from calc.derivation import DECLARED, MEASURED, Figure, Figures, Log
from calc.exact import exact, total
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import Model, Problem, Refused, absent, number, refuse
from calc.verdict import log_of_test
from calc.wltp.annexes import annex
from calc.wltp.electrified import depletion, periods
from calc.wltp.electrified.campaign import Campaign, Means, Run
from calc.wltp.electrified.periods import CITY, CycleDemand, CycleEnergy, Driven, Recharged, joined
from calc.wltp.electrified.pev_range import electric_range
from calc.wltp.electrified.values import aligned, given, put, summed
from calc.wltp.number_of_tests import Part, Terms

T = TypeVar("T")


class Steps(NamedTuple):
    """Where a powertrain's tables have the steps that both share."""

    transition: str
    city: str
    balance: str
    declared_range: str
    averaging: str


class DepletingTable(Terms):
    """With three phases the electric consumption is judged, and the efficiency follows it (R154, Annex B6, 1.2.3.3).

    A vehicle that uses no fuel before its transition cycle has no charge-depleting efficiency to declare.
    """

    @property
    def part(self) -> Part:
        if self.phases == 4:
            return super().part
        name = "fe_km_l" if self.table == "ovc_hev_depleting" else "fe_km_kg"
        return Part(("ec_wh_km",), super().part.has_limits, name if name in self.declared.given() else None)


class ChargeableTerms(Campaign):
    steps: ClassVar[Steps]

    declared_eaer_km: (
        Annotated[
            float, number("Declared equivalent all-electric range", "km", "R154, Annex B6, 1.2.3.3.", ge=1, le=1e4)
        ]
        | None
    ) = None


class Depleting(Model):
    """The terms that turn readings into the results of a test."""

    cycle_energy_ws: CycleDemand
    utility_distance_km: depletion.UtilityDistance | None = None
    expected_cycles: (
        Annotated[
            int, number("Expected number of cycles", "", "Up to the transition cycle (Annex 6, 1.2.3.4).", ge=1, le=59)
        ]
        | None
    ) = None
    repeats_approved: Annotated[
        list[Annotated[int, number("Test", ge=1, le=10)]],
        Field(
            title="Tests that may be repeated",
            description="With the authority's approval, for an unexpected number of cycles (Annex 6, 1.2.3.4).",
            max_length=10,
        ),
    ] = []
    transition_cycle_of_l: (
        Annotated[
            int, number("Transition cycle of vehicle L", "", "For vehicles H and M (Annex 8, 4.1.2).", ge=1, le=59)
        ]
        | None
    ) = None


class DepletingReadings(Model):
    recharged_energy_wh: Recharged
    aer_km: Annotated[
        float, number("All-electric range", "km", "Until fuel is first used (Annex 8, 4.4.1.1).", ge=0, le=2000)
    ]
    electric_energy_wh: (
        Annotated[
            float,
            number(
                "Battery energy change until fuel is first used",
                "Wh",
                "Negative. It gives the city range (Annex 8, 4.4.1.2.2).",
                ge=-1e6,
                le=-1,
            ),
        ]
        | None
    ) = None
    aer_city_km: (
        Annotated[
            float,
            number("All-electric range, city", "km", "If driven on city cycles (Annex 8, 4.4.1.2.1).", ge=0, le=2000),
        ]
        | None
    ) = None

    def range_faults(self, distances: Sequence[float]) -> list[Problem]:
        problems = []
        if exact(self.aer_km) > total([exact(each) for each in distances]):
            problems.append(Problem(("aer_km",), "Must not be more than the distance of the whole test."))
        if self.aer_city_km is not None and self.electric_energy_wh is not None:
            problems.append(Problem(("aer_city_km",), "Give this or the energy until fuel is first used, not both."))
        return problems


@dataclass(frozen=True)
class Depleted:
    """`last` is the transition cycle; the utility factors cover `weighted` cycles, which may be one more or less."""

    values: dict[str, Figure]
    chart: list[CycleEnergy]
    last: int
    weighted: int


def depleted(
    log: Log, data: Depleting, test: DepletingReadings, cycles: Sequence[Driven], wholes: Sequence[Figures], city: bool
) -> Depleted:
    """The results that need no fuel: the transition cycle, R_CDC and the all-electric ranges."""
    number, chart = depletion.transition(log, wholes, given(log, "cycle_energy_ws", data.cycle_energy_ws, DECLARED))
    last = int(number)
    values = {
        "transition_cycle": number,
        "r_cdc_km": summed(log, "r_cdc_km", [whole["distance_km"] for whole in wholes[:last]], "4.4.3"),
        "aer_km": given(log, "aer_km", test.aer_km, MEASURED),
        "recharged_energy_wh": given(log, "recharged_energy_wh", test.recharged_energy_wh, MEASURED),
    }
    if city and test.aer_city_km is not None:
        values["aer_km.city"] = given(log, "aer_km.city", test.aer_city_km, MEASURED)
    elif city and test.electric_energy_wh is not None:
        values |= _city_range(log, cycles, wholes, values["aer_km"], test.electric_energy_wh)
    of_l = data.transition_cycle_of_l or last
    apart = in_force(WltpEdition).transition_cycles_apart.value
    return Depleted(values, chart, last, of_l if abs(of_l - last) <= apart else last)


def _city_range(log: Log, cycles: Sequence[Driven], wholes: Sequence[Figures], aer: Figure, change: float) -> Figures:
    driven, passage = [], "4.4.1.2.2"
    for index, cycle in enumerate(cycles):
        if CITY[0] not in cycle:
            refuse(message="The city range needs a row for each phase.")
        parts = [cycle[name] for name in CITY]
        if total([each["distance_km"] for each in (*wholes[:index], *parts)]) <= aer:
            driven.append(joined(periods.of_cycle(log, index + 1).within("city", "City"), parts))
    if not driven:
        return {}
    own = log.within("electric", "until fuel is first used")
    energy = periods.usable(own, [given(own, "reess_energy_wh", change, MEASURED)], passage)
    return {
        "city_cycles": put(log, "city_cycles", len(driven), "those that end within the AER", passage, AER=aer),
        "aer_km.city": electric_range(log, "aer_km", "city", driven, energy, passage),
    }


def each_test(log: Log, tests: Sequence[T], process: Callable[[Log, T], Run]) -> list[Run]:
    """A refusal that names no field is put under its test."""
    runs = []
    for index, test in enumerate(tests):
        try:
            runs.append(process(log_of_test(log, index + 1), test))
        except Refused as refusal:
            raise Refused(each if each.path else each.under("tests", index) for each in refusal.problems) from None
    return runs


def check_efficiency(data: ChargeableTerms, runs: Sequence[Run], name: str, key: str) -> None:
    """With three phases, `name` is declared if, and only if, each test that counts has a value for `key`."""
    counted = [run.values for run in runs if run.objection is None]
    if data.phases == 4 or not counted:
        return
    measurable, declared = all(key in test for test in counted), name in data.declared.given()
    if measurable and not declared:
        raise Refused([absent("declared", name)])
    if declared and not measurable:
        message = (
            f"Leave it out: a test used no fuel before its transition cycle, so it has no value ({annex(8, '4.2.2')})."
        )
        refuse("declared", name, message=message)


def balanced(log: Log, steps: Steps, period: Figures, name: str, coefficient: Figure) -> dict[str, Figure]:
    """A period of the confirmation cycle, corrected to no electric consumption (4.1.2)."""
    change, distance, value = period["reess_energy_wh"], period["distance_km"], period[name]
    terms = {"x": value, "K": coefficient, "ΔE": change, "d": distance}
    return {
        **period,
        name: put(log, name, value - coefficient * change / distance, "x − K × ΔE / d", "4.1.2", **terms),
        "reess_energy_wh": put(log, "reess_energy_wh", 0, "0", steps.balance),
    }


def selected(
    steps: Steps, runs: Sequence[Run], data: Depleting | None, rejecting: Collection[int] = ()
) -> tuple[list[Run], list[str]]:
    """Sets aside the tests whose number of cycles does not fit, but none of `rejecting`, which count from 1."""
    found, notes, first = [], [], None
    apart = in_force(WltpEdition).transition_cycles_apart.value
    expected, of_l = (data.expected_cycles, data.transition_cycle_of_l) if data else (None, None)
    for count, run in enumerate(runs, 1):
        last, objection = int(run.values["transition_cycle"]), None
        start, unexpected = f"its transition cycle is number {last}", expected not in (None, last)
        if count in rejecting:
            pass
        elif unexpected and data and count in data.repeats_approved:
            objection = (
                f"{start}, not {expected} as expected, and a repeat is approved ({annex(6, '1.2.3.4 to 1.2.3.6')})."
            )
        elif first not in (None, last):
            objection = f"{start}, so it cannot be averaged with a test that has number {first} ({steps.transition})."
        elif of_l and abs(of_l - last) > apart:
            distance = "one" if apart == 1 else apart
            objection = f"{start}, more than {distance} away from number {of_l} of vehicle L (R154, 6.3.2.2)."
        elif unexpected:
            notes.append(
                f"Test {count}: {start}, not {expected} as expected. The manufacturer may ask for a repeat, with a "
                f"technical justification ({annex(6, '1.2.3.4 to 1.2.3.6')})."
            )
        first = first or (None if objection else last)
        found.append(replace(run, objection=objection))
    return found, notes


def mixed(log: Log, key: str, factor: Figure, depleting: Figure, sustaining: Figure, passage: str) -> Figure:
    value = factor * depleting + (1 - factor) * sustaining
    return put(log, key, value, "UF × CD + (1 − UF) × CS", passage, UF=factor, CD=depleting, CS=sustaining)


def weighted_fuel(
    log: Log, steps: Steps, key: str, means: Means, source: str, sustaining: Figure, declared: Figure, measured: Figure
) -> Figure:
    """Paragraph 4.2.3 for each test, and then the mean. A test without any fuel has nothing to scale."""
    each = []
    for count, test in enumerate(means.tests, 1):
        own, fuel = log.within(f"weighted{count}", f"Counted test {count}"), test[source]
        fuel = aligned(own, source, fuel, declared, measured, "4.2.3") if measured else fuel
        each.append({key: mixed(own, key, test["utility_factor"], fuel, sustaining, "4.2.3")})
    return Means(log, each, steps.averaging)[key]


def electric_finals(log: Log, steps: Steps, means: Means, approval: Figures, notes: list[str]) -> dict[str, Figure]:
    """The final values where the charge-depleting electric consumption and the AER are declared."""
    factor, consumption, aer = means["utility_factor"], approval["ec_wh_km"], approval["aer_km"]
    key, each = "ec_ac_weighted_wh_km", []
    for count, test in enumerate(means.tests, 1):
        own, share = log.within(f"weighted{count}", f"Counted test {count}"), test["utility_factor"]
        each.append({key: put(own, key, share * consumption, "UF × EC", "4.3.2", UF=share, EC=consumption)})
    final = {
        "utility_factor.combined": factor,
        "ec_ac_cd_wh_km.combined": consumption,
        f"{key}.combined": Means(log, each, steps.averaging)[key],
        "aer_km.combined": aer,
    }
    if means.has("aer_km.city") and len({test.get("city_cycles") for test in means.tests}) == 1 and means["aer_km"]:
        city = means["aer_km.city"]
        final["aer_km.city"] = aligned(log, "aer_km.city", city, aer, means["aer_km"], steps.averaging)
    elif any("aer_km.city" in test for test in means.tests):
        notes.append(f"There is no city range: the tests must have as many electric city cycles ({steps.city}).")
    return final


def range_finals(
    log: Log, data: ChargeableTerms, means: Means, ranges: Mapping[str, Figure], notes: list[str]
) -> dict[str, Figure]:
    """`ranges` are the calculated EAER by period."""
    calculated, passage = ranges["combined"], data.steps.declared_range
    if data.declared_eaer_km is not None and exact(data.declared_eaer_km) > calculated:
        notes.append(
            "The declared equivalent all-electric range is above the calculated one, which is taken instead "
            "(R154, Annex B6, 1.2.3.3)."
        )
    elif data.declared_eaer_km is not None:
        declared = given(log.within("declared", "Declared"), "eaer_km", data.declared_eaer_km, DECLARED)
        own = log.within("aligned", "Aligned")
        ranges = {p: aligned(own, f"eaer_km.{p}", x, declared, calculated, passage) for p, x in ranges.items()}
    return {
        **{f"eaer_km.{period}": value for period, value in ranges.items()},
        **{f"{name}.combined": means[name] for name in ("r_cda_km", "r_cdc_km")},
    }
