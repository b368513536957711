"""Test types I and VII of a two-wheeled vehicle: weighted results, the limits, and the 4 % rule."""

from collections.abc import Collection, Iterable, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc import four_percent
from calc.adjustments import Adjuster
from calc.bags import Sampled, negative_masses, one_of
from calc.consumption import consumption
from calc.derivation import DECLARED, MEASURED, RULE_SET, Figure, Figures, Log, floats, numbered
from calc.exact import Rounding, decimals_of, total
from calc.fuels import Ignition, ignition_of
from calc.gtr2 import extension
from calc.gtr2.alternatives import AlternativeTerms
from calc.gtr2.classes import EngineCapacity, MaxSpeed, VehicleClass, classify, part_labels
from calc.gtr2.fuels import BAGS
from calc.gtr2.limits import DETERIORATION, PRINCIPAL, applicable, to_measure
from calc.law import in_force
from calc.law.gtr2_amendment_4 import Gtr2Edition
from calc.law.r83_07 import R83Edition
from calc.particles import Filter
from calc.quantities import QUANTITIES, Co, FuelDensity, Nmhc, Nox, Pm, Pollutants, Thc, label_of
from calc.r83 import number_of_tests
from calc.schema import Model, Problem, absent, flag, grid, number, refuse, report
from calc.texts import GTR2, R83
from calc.verdict import ApprovalValue, Verdict, log_of_test

Gtr2Fuel = Literal["petrol_e0", "petrol_e5", "petrol_e10", "diesel_b5", "diesel_b7"]
DirectInjection = Annotated[bool, flag("Direct injection")]
ExtensionTests = Annotated[
    int,
    number(
        "Most tests for an extension",
        "",
        "Annex 3, 4.1 gives no number. The mean of the tests run must come within 4 %. Unconfirmed.",
        ge=1,
        le=3,
    ),
]


class Gtr2Limits(Model):
    co_mg_km: Co
    thc_mg_km: Thc
    nmhc_mg_km: Nmhc
    nox_mg_km: Nox
    pm_mg_km: Pm


class Gtr2Values(Model):
    co2_g_km: Annotated[float, number("CO₂", "g/km", ge=1, le=5000)]
    fc_l_100km: Annotated[float, number("Fuel consumption", "l/100 km", ge=0.01, le=500)]


class WmtcPart(Sampled):
    pm_mg_km: Pm | None = None
    filter: Annotated[Filter | None, Field(title="PM filter, in place of PM")] = None

    @model_validator(mode="after")
    def _filter_has_its_bag(self) -> Self:
        if self.filter:
            report(one_of(("pm_mg_km",), self.pm_mg_km, self.filter) + one_of(("bag",), self.bag, None))
        return self

    def lacks(self, names: Iterable[str]) -> list[Problem]:
        return super().lacks(name for name in names if not (self.filter and name == "pm_mg_km"))


class Gtr2Readings(Model):
    """What the laboratory measured in one test."""

    fuel_density_kg_l: FuelDensity | None = None
    parts: Annotated[list[WmtcPart], grid("WMTC parts", "columns"), Field(max_length=3)]

    def lacks(self, vehicle_class: VehicleClass, limited: Collection[str]) -> list[Problem]:
        if len(self.parts) != len(vehicle_class.parts):
            return [absent("parts", message=f"Class {vehicle_class.name} drives {len(vehicle_class.parts)} parts.")]
        names = ["co2_g_km", *to_measure(limited)]
        return [problem.under("parts", index) for index, part in enumerate(self.parts) for problem in part.lacks(names)]


class Gtr2Terms(AlternativeTerms):
    """With `declared` the 4 % rule is applied too; with `approved` instead, the condition for an extension."""

    ignition: Ignition
    direct_injection: DirectInjection
    limits: Annotated[Gtr2Limits | None, Field(description="The principal limits, unless given.")] = None
    declared: Gtr2Values | None = None
    approved: Gtr2Values | None = None
    round_first: four_percent.RoundFirst = False
    extension_tests: ExtensionTests = 3

    @property
    def class_name(self) -> str | None:
        """Only alternative limits depend on the class."""
        return None

    @property
    def applicable_limits(self) -> dict[str, float]:
        if self.alternative and self.class_name:
            return self.alternative.applicable(self.class_name, self.evaporative_6g)
        limits = Pollutants(**self.limits.given()) if self.limits else PRINCIPAL[self.ignition]
        return applicable(limits, self.ignition, self.direct_injection)


class Gtr2Input(Gtr2Terms):
    engine_capacity_cm3: EngineCapacity
    max_speed_kmh: MaxSpeed
    fuel: Gtr2Fuel | None = None
    tests: Annotated[list[Gtr2Readings], Field(min_length=1, max_length=10)]

    @property
    def vehicle_class(self) -> VehicleClass:
        found = classify(self.engine_capacity_cm3, self.max_speed_kmh)
        return self.alternative.driven(found) if self.alternative else found

    @property
    def class_name(self) -> str:
        return self.vehicle_class.name

    @model_validator(mode="after")
    def _complete(self) -> Self:
        report(self.unsuited(self.class_name, self.ignition, self.limits is not None))
        problems = []
        judges_fuel = self.declared or self.approved
        if self.declared and self.approved:
            problems.append(Problem(("approved",), "Give declared values or approved ones, not both."))
        if self.fuel is None and (judges_fuel or any(part.bag for test in self.tests for part in test.parts)):
            problems.append(absent("fuel"))
        if self.fuel and ignition_of(self.fuel) != self.ignition:
            problems.append(Problem(("fuel",), "This fuel does not suit the kind of ignition."))
        for index, test in enumerate(self.tests):
            lacking = test.lacks(self.vehicle_class, self.applicable_limits)
            if judges_fuel and test.fuel_density_kg_l is None:
                lacking.append(absent("fuel_density_kg_l"))
            problems += [problem.under("tests", index) for problem in lacking]
        report(problems)
        return self


class Gtr2Decision(Verdict):
    """`emissions` are after deterioration: the means of the tests that decided the limits."""

    limits: dict[str, float]
    emissions: dict[str, float] | None = None
    fe_km_l: float | None = None


class Gtr2Result(Gtr2Decision):
    """`weighted` is before deterioration."""

    vehicle_class: str
    parts: list[str]
    weighted: list[dict[str, float]]


def calculate(data: Gtr2Input) -> Gtr2Result:
    log = Log()
    parts = [_parts(log_of_test(log, n), data, test) for n, test in enumerate(data.tests, 1)]
    weighted = [_weigh(log, n, data.vehicle_class, test) for n, test in enumerate(parts, 1)]
    decision, energy = decide(log, data, weighted)
    if energy and decision.fe_km_l is not None:
        _part_means(log, data.vehicle_class, parts[: energy.tests_used])
    return Gtr2Result.model_validate(
        {
            **dict(decision),
            "vehicle_class": data.vehicle_class.name,
            "parts": data.vehicle_class.parts,
            "weighted": [floats(test) for test in weighted],
            "notes": decision.notes + negative_masses(log),
            "derivation": log.steps,
        }
    )


def decide(log: Log, data: Gtr2Terms, weighted: Sequence[Figures]) -> tuple[Gtr2Decision, Verdict | None]:
    """From the weighted results: the whole decision, and that on CO₂ and fuel consumption alone."""
    edition = in_force(Gtr2Edition)
    source = RULE_SET if data.limits else edition.clause(edition.principal_limits)
    clause = edition.clause(edition.deterioration)
    factors = DETERIORATION[data.ignition]
    if data.alternative:
        source, clause = data.source(data.class_name), GTR2("7.3, notes to Table 7")
        factors = data.alternative.deterioration
    limits = log.within("limit", "Limit").quantities(data.applicable_limits, source)
    ageing = Adjuster(log, "deterioration", "deterioration", factors, clause)
    aged = [
        {
            name: ageing.apply(log_of_test(log, n).within("final", "after deterioration"), name, x[name], clause)
            for name in limits
        }
        for n, x in enumerate(weighted, 1)
    ]
    counting = f"{edition.clause(edition.type_1_shares)}, read as {R83(R83Edition.type_1_shares.passage)}; unconfirmed"
    pollutants = number_of_tests.judge(log, limits, aged, counting, edition.type_1_shares.value)
    energy = _judge_energy(log, data, weighted)
    verdict = _together(pollutants, energy) if energy else pollutants
    final: dict[str, object] = {}
    if verdict.outcome == "complete":
        final["emissions"] = floats(_emissions(log, limits, aged[: pollutants.tests_used]))
        if energy and energy.approval_values:
            final["fe_km_l"] = float(efficiency(log, energy.approval_values["fc_l_100km"]))
    whole = {**dict(verdict), **final, "limits": floats(limits), "derivation": log.steps}
    return Gtr2Decision.model_validate(whole), energy


def _parts(log: Log, data: Gtr2Input, test: Gtr2Readings) -> list[Figures]:
    parts: list[Figures] = []
    for index, (part, label) in enumerate(zip(test.parts, part_labels(data.vehicle_class), strict=True), 1):
        own = log.within(f"part{index}", label)
        figures = part.figures(own, BAGS, data.fuel or "")
        if part.filter:
            figures["pm_mg_km"] = part.filter.mass(own, "gtr2", [figures], figures["distance_km"])
        if "thc_nox_mg_km" in data.applicable_limits:
            thc, nox = figures["thc_mg_km"], figures["nox_mg_km"]
            figures["thc_nox_mg_km"] = own.step(
                "thc_nox_mg_km", *QUANTITIES["thc_nox_mg_km"], thc + nox, "THC + NOx", GTR2("Table 7"), THC=thc, NOx=nox
            )
        if data.fuel and test.fuel_density_kg_l:
            inputs = {
                **figures,
                "fuel_density_kg_l": log.quantity("fuel_density_kg_l", test.fuel_density_kg_l, MEASURED),
            }
            figures["fc_l_100km"] = consumption(own, "fc_l_100km", "Fuel consumption", "gtr2", data.fuel, inputs)
        parts.append(figures)
    return parts


def _weigh(log: Log, count: int, vehicle_class: VehicleClass, parts: Sequence[Figures]) -> Figures:
    edition = in_force(Gtr2Edition)
    weights = [
        log.given(
            f"weight{n}",
            f"Weight of part {n} in class {vehicle_class.name}",
            "",
            weight,
            edition.clause(edition.weights),
        )
        for n, weight in enumerate(vehicle_class.weights, 1)
    ]
    log = log_of_test(log, count).within("weighted", "weighted")
    return {
        name: log.step(
            name,
            label_of(name),
            figure.unit,
            total([part[name] * weight for part, weight in zip(parts, weights, strict=True)]),
            " + ".join(f"R{n} × w{n}" for n in range(1, len(parts) + 1)),
            GTR2("Annex 1, 5.1.1.6"),
            **numbered("R", [part[name] for part in parts]),
            **numbered("w", weights),
        )
        for name, figure in parts[0].items()
        if name in QUANTITIES and name != "distance_km" and all(name in part for part in parts)
    }


def _judge_energy(log: Log, data: Gtr2Terms, weighted: Sequence[Figures]) -> Verdict | None:
    if data.approved:
        values = log.within("approved", "Approved").quantities(data.approved.given(), "The approval as first granted")
        return extension.judge(log, values, weighted, data.extension_tests, round_first=data.round_first)
    if data.declared:
        values = log.within("declared", "Declared").quantities(data.declared.given(), DECLARED)
        return four_percent.judge(log, four_percent.RULES["gtr2"], values, weighted, round_first=data.round_first)
    return None


def _together(pollutants: Verdict, energy: Verdict) -> Verdict:
    """The two rules count their tests apart, and the testing goes on until both have ended."""
    both = (pollutants, energy)
    common = {"stages": energy.stages + pollutants.stages, "notes": pollutants.notes + energy.notes}
    if rejected := [verdict for verdict in both if verdict.outcome == "rejected"]:
        return min(rejected, key=lambda verdict: verdict.tests_used).model_copy(update=common)
    if waiting := [verdict for verdict in both if verdict.outcome == "another_test"]:
        reasons = "; ".join(verdict.next_step.partition(": ")[2].rstrip(".") for verdict in waiting)
        sentence = f"{waiting[0].next_step.partition(': ')[0]}: {reasons}."
        targets = energy.next_test + pollutants.next_test
        return waiting[0].model_copy(update={**common, "next_step": sentence, "next_test": targets})
    return energy.model_copy(update={**common, "tests_used": max(verdict.tests_used for verdict in both)})


def _emissions(log: Log, limits: Figures, tests: Sequence[Figures]) -> Figures:
    log = log.within("final", "Final")
    emissions = {}
    for name, limit in limits.items():
        label = label_of(name)
        average = log.mean(f"{name}.mean", f"{label}, mean", [test[name] for test in tests], GTR2("Annex 1, 5.1.1.5.1"))
        emissions[name] = log.rounded(name, label, average, decimals_of(limit) + 1, GTR2("6.1"), Rounding.HALF_EVEN)
    return emissions


def _part_means(log: Log, vehicle_class: VehicleClass, tests: Sequence[Sequence[Figures]]) -> None:
    """Annex 3, Appendix 1, 1.2 asks for CO₂ and fuel consumption of each part as well."""
    rule = four_percent.RULES["gtr2"]
    for index, label in enumerate(part_labels(vehicle_class)):
        own = log.within(f"final.part{index + 1}", f"Final, {label}")
        for name in rule.decimals:
            results = [test[index][name] for test in tests]
            average = own.mean(f"{name}.mean", f"{label_of(name)}, mean", results, GTR2("Annex 1, 5.1.1.5.1"))
            rule.round(own, name, label_of(name), name, average)


def efficiency(log: Log, fc: ApprovalValue) -> Figure:
    log, clause, value = log.within("final", "Final"), GTR2("Annex 3, 2.2.3"), log.figure(fc.step)
    if value <= 0:
        refuse(message="The fuel consumption rounds to zero. Check the masses.")
    inverse = log.step("fe_km_l.exact", "Fuel efficiency", "km/l", 100 / value, "100 / FC", clause, FC=value)
    return log.rounded("fe_km_l", "Fuel efficiency, rounded", inverse, 1, clause, Rounding.HALF_EVEN)
