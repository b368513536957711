"""Conformity of production for the Type 1 test (R154, 8.2 and Appendices 1 and 2)."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Annotated, Literal

from approvals.fields import Json, Node, describe
from approvals.layout import Block, Outcome, Paragraph, Row, Table, heading_of, item, words
from approvals.regulations.conformity import SAMPLE, CheckKind, measured, results_form
from approvals.regulations.dossier import Computed, Dossier, Job
from approvals.regulations.repeating import result_of
from approvals.regulations.wltp import factors, interpolation
from approvals.regulations.wltp.fuelling import fuellings
from approvals.regulations.wltp.package import Package
from approvals.regulations.wltp.sheets import powertrain_of
from approvals.text import titled
from calc.conformity.wltp_frequency import MonthlyVolume
from calc.conformity.wltp_production import RUN_IN, Factors
from calc.exact import plain
from calc.quantities import Pollutants
from calc.schema import Model, Problem, Refused, absent, choice, number, parse, refuse
from calc.wltp.cycle import RunningMass
from calc.wltp.interpolation.inputs import Family
from calc.wltp.interpolation.vehicle import Vehicle

_OWN, _FREQUENCY = "the declared value of vehicle", "the frequency"
_MASS = "mass_in_running_order_kg"
_FOUR_ALONE = (
    "This check judges the four phases alone. The approval is for Level 2, so its production must also pass over"
    " three phases (Appendix 2, 3.3.3), which this record does not show."
)
_BY_MASS = (
    "Each vehicle has the limits of its own mass (6.3.10, Table 1A). The lines are those of the first vehicle's"
    " class, and a result of another class is scaled by the ratio of the two limits. The limits from the approval,"
    " below, are those of vehicle H."
)


class Choices(Model):
    run_in: Annotated[Literal["none", "assigned", "derived"], choice("Run-in factors", RUN_IN)] = "none"
    vehicles_per_year: Annotated[int, number("Planned production in 12 months", "", "8.1.4.2.", ge=1, le=10**8)]
    vehicles_per_month: MonthlyVolume | None = None


class Readings(Pollutants):
    co2_g_km: Annotated[float, number("CO₂, combined", "g/km", "At step 3 of Table A7/1.", ge=0.1, le=5000)]
    odometer_km: Annotated[float, number("Odometer at the start", "km", "8.2.4.3.", ge=0, le=1e6)]
    mass_in_running_order_kg: RunningMass | None = None
    vehicle: Annotated[Vehicle, titled("The vehicle as built", "This gives its own declared CO₂.")] = Vehicle()
    run_in_factors: Annotated[Factors, titled("Derived run-in factors", "Appendix 3.")] = Factors()


def _classes(package: Package) -> list[Json]:
    """The limits of each class of mass (Table 1A), or nothing if the mass does not matter to them."""
    rules = package.rules
    each: list[Json] = [
        {"above_kg": above, "limits": package.weighing(mass_in_running_order_kg=up_to).limits("H")}
        for above, up_to in pairwise((0, rules.class1_up_to_kg, rules.class2_up_to_kg, math.inf))
    ]
    return each if any(x["limits"] != each[0]["limits"] for x in each) else []


def _class_table(classes: list[Json]) -> Table:
    names = list(classes[0]["limits"])
    rows = [
        Row(label=f"Above {plain(each['above_kg'])} kg", cells=[words(f"{each['limits'][x]:g}") for x in names])
        for each in classes
    ]
    return Table(columns=["Limits by mass in running order", *map(heading_of, names)], rows=rows, note=_BY_MASS)


class Production(CheckKind):
    title = "Conformity of production: Type 1"
    clause = "UN Regulation No. 154, 8.2"
    procedure = "wltp/production-conformity"
    choices_model, readings_model = Choices, Readings
    hint = (
        "Test on the approval's first fuel. Log the results before Ki, the ATCT factor, deterioration and run-in"
        " factors: these are applied here."
    )

    @classmethod
    def choices_form(cls, dossier: Dossier) -> Node:
        return describe(Choices).only(lambda path: path != ("vehicles_per_month",) or "three_phases" in dossier.rules)

    @classmethod
    def terms_of(cls, dossier: Dossier, chosen: Json) -> Json:
        package = Package.of(dossier)
        if powertrain_of(dossier.sheet) not in ("combustion", "novc_hev") or package.engine.fuel == "hydrogen":
            refuse(message="This check is for vehicles that emit CO₂ and cannot be charged from outside.")
        if package.rules.phases != 4:
            refuse(message="This check is for approvals over four phases (Level 1A).")
        family, on = interpolation.approved(dossier), fuellings(dossier.sheet)[0]
        try:
            allowed = result_of(family)["range_allowed"]
        except Refused:
            refuse(message="Vehicles built have no CO₂ of their own until a revision adds “Individual vehicles”.")
        if not allowed:
            refuse(message="The approved values lie outside the interpolation range.")
        deterioration = package.deterioration("H", on.fuel)
        applied = {
            "ki": factors.ki_of(dossier, on),
            "atct_factor": factors.atct_of(dossier, on),
            "deterioration": deterioration.as_json() if deterioration else {},
        }
        terms: Json = {"level": "1A", "limits": package.limits("H"), "factors": applied, "family": family.input}
        if "L" not in dossier.vehicles:
            at_step_7 = dossier.results[on.key("H")].result["approval_values"]["co2_g_km"]["value"]
            terms["reference"] = {"co2_g_km": at_step_7}
        if classes := _classes(package):
            terms["classes"] = classes
        if package.rules.three_phases:
            terms |= {"both_levels": True, "frequency_level": package.rules.numbering.level}
        return terms

    @property
    def _reference(self) -> Json | None:
        """Without interpolation, that of step 7 (Appendix 1, 3.3). Terms that lack it have it to two decimals."""
        family = self.approved["family"]
        if "vehicle_l" in family:
            return None
        return dict(self.approved.get("reference", {"co2_g_km": family["vehicle_h"]["co2_g_km"]["combined"]}))

    def readings_form(self, first: bool) -> Node:
        limits, needs = self.approved["limits"], parse(Family, self.approved["family"]).needs
        needed = [*measured(limits), *[_MASS] * ("classes" in self.approved)]
        tree = results_form(describe(Readings), needed, ["co2_g_km", "odometer_km", "vehicle", "run_in_factors"])
        for name in needs:
            tree = tree.amended(f"vehicle.{name}", required=True)
        factored = [*limits, "co2_g_km"] if self.chosen["run_in"] == "derived" else []
        inner: dict[str | int, Sequence[str]] = {"vehicle": needs, "run_in_factors": factored}
        return tree.only(lambda path: path[0] not in inner or path[1] in inner[path[0]]).first("co2_g_km")

    def _own(self, readings: Json) -> Job:
        return Job("wltp/interpolation", {**self.approved["family"], "vehicles": [readings.get("vehicle", {})]})

    def _declared(self, index: int, readings: Json) -> Json:
        try:
            (own,) = result_of(self._own(readings))["vehicles"]
        except Refused as refusal:
            at = ("vehicles", index, "vehicle")
            raise Refused(Problem((*at, *x.path[2:]), x.message, x.missing) for x in refusal.problems) from None
        if "error" in own:
            refuse("vehicles", index, "vehicle", message=own["error"])
        return {"co2_g_km": own["co2_g_km"]["combined"]}

    def _limits(self, index: int, readings: Json) -> Json:
        """A van has those of its own mass (6.3.10, Table 1A)."""
        if "classes" not in self.approved:
            return dict(self.approved["limits"])
        stated = {readings.get(_MASS), readings.get("vehicle", {}).get("masses", {}).get(_MASS)} - {None}
        if not stated:
            raise Refused([absent("vehicles", index, _MASS, message="A van's limits go by its mass. Give it.")])
        if len(stated) > 1:
            refuse("vehicles", index, _MASS, message="The masses of the vehicle as built have another.")
        (mass,) = stated
        return dict(next(each["limits"] for each in reversed(self.approved["classes"]) if mass > each["above_kg"]))

    def input(self, vehicles: Sequence[Json]) -> Json:
        """The sample has the limits of its first vehicle."""
        terms = {name: self.approved[name] for name in ("level", "limits", "factors")}
        if vehicles:
            terms["limits"] = self._limits(0, vehicles[0])
        if self._reference:
            terms["reference"] = self._reference
        logged = []
        for index, each in enumerate(vehicles):
            own = {name: x for name, x in each.items() if name not in ("vehicle", _MASS)}
            if not self._reference:
                own["declared"] = self._declared(index, each)
            if (limits := self._limits(index, each)) != terms["limits"]:
                own["limits"] = limits
            logged.append(own)
        return {**terms, "run_in": self.chosen["run_in"], "vehicles": logged}

    def supporting_jobs(self, vehicles: Sequence[Json]) -> dict[str, Job]:
        volume = {name: x for name, x in self.chosen.items() if name != "run_in"}
        volume["level"] = self.approved.get("frequency_level", self.approved["level"])
        own = {f"{_OWN} {count}": self._own(each) for count, each in enumerate(vehicles, 1) if not self._reference}
        return {_FREQUENCY: Job("wltp/conformity-frequency", volume), **own}

    def supporting_blocks(self, supporting: Mapping[str, Outcome]) -> list[Block]:
        rows = [
            outcome.row(f"Vehicle {subject.split()[-1]}", ["vehicle1.co2_g_km.combined"])
            for subject, outcome in supporting.items()
            if subject != _FREQUENCY
        ]
        own = Table(columns=["Declared for each vehicle, by interpolation", "CO₂ (g/km)"], rows=rows)
        frequency = supporting[_FREQUENCY].values("Frequency", {"verifications": 0, "interval": 0})
        scope: list[Block] = [Paragraph(text=_FOUR_ALONE, strong=True)] if "both_levels" in self.approved else []
        if self._reference and not rows and "reference" not in self.approved:
            label = "Reference CO₂ of every vehicle, from step 7 (Appendix 1, 3.3)"
            scope.append(item("", label, f"{plain(self._reference['co2_g_km'])} g/km"))
        if "classes" in self.approved:
            scope.append(_class_table(self.approved["classes"]))
        return [*scope, own, frequency] if rows else [*scope, frequency]

    def samples(self, supporting: Mapping[str, Outcome]) -> int:
        return int(supporting[_FREQUENCY].result["verifications_per_year"])

    @classmethod
    def contradictions(cls, computed: Mapping[str, Computed]) -> list[str]:
        if "reference" in computed[SAMPLE].input:
            return []
        return [
            f"Vehicle {count} is judged against another CO₂ value than its own."
            for count, each in enumerate(computed[SAMPLE].input["vehicles"], 1)
            if each["declared"]["co2_g_km"]
            != computed[f"{_OWN} {count}"].outcome.result["vehicles"][0]["co2_g_km"]["combined"]
        ]
