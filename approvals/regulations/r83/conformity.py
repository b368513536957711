"""The checks of production (paragraph 8) and in service (paragraph 9)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, ClassVar

from pydantic import Field

from approvals.fields import Json, Node, describe
from approvals.layout import Block, Outcome, Paragraph
from approvals.regulations.conformity import (
    RECORDS,
    SELECTION,
    CheckKind,
    OnFuel,
    measured,
    of_the_first,
    offering,
    on_fuel,
    results_form,
)
from approvals.regulations.dossier import Dossier, Job
from approvals.regulations.r83 import trials
from approvals.regulations.r83.conformity_records import InLot, InProduction, InService
from approvals.regulations.r83.remedy import REMEDY
from approvals.text import titled
from calc.conformity.family import VehicleType
from calc.conformity.in_service import OutlierSampleEnds
from calc.conformity.monitors import MonitorTerms
from calc.conformity.pollutants import AcceptedDeviations
from calc.conformity.r83_evaporative import EvaporativeReadings, EvaporativeTerms
from calc.conformity.r83_obd import ObdReadings
from calc.conformity.r83_production import ProductionReadings, RunIn
from calc.conformity.sample_lots import Registrations
from calc.conformity.selection import MonitorSelection, TailpipeSelection
from calc.quantities import Pollutants
from calc.schema import Model, flag, number, refuse

_LOTS, _FAMILY = "the sample lots", "the in-service family"
_CHARGEABLE = (
    "For a chargeable hybrid, log each pollutant's highest result in conditions A and B, not the weighted one "
    "(Annex 14, 1.4)."
)


def _has(dossier: Dossier, kind: type[trials.R83Trial]) -> bool:
    return any(isinstance(each, kind) for each in trials.trials_of(dossier).values())


def _with_its_words(tree: Node, name: str) -> Node:
    """A table is pasted, so its hint says which words its columns take."""
    table = next(each for each in tree.children if each.name == name)
    assert table.row
    columns = (each for each in describe(table.row).children if each.kind == "choice")
    words = (f"{each.title}: {' / '.join(each.choices.values())}." for each in columns)
    return tree.amended(name, hint=" ".join([table.hint, *words]).strip())


def _type_1(dossier: Dossier) -> list[trials.Type1]:
    return [each for each in trials.trials_of(dossier).values() if isinstance(each, trials.Type1)]


def _approved(trial: trials.Type1, *names: str) -> Json:
    terms = trial.terms()
    return {"limits": trial.limits, **{name: terms[name] for name in names if terms[name]}}


class ProductionChoices(OnFuel):
    evolution: Annotated[
        bool, flag("Evolution coefficients", "The first vehicle is tested at 0 km and after a run-in (8.2.3.2).")
    ] = False
    type_3: Annotated[bool, flag("Type III test on every vehicle", "8.3.1.")] = False
    log_standard_deviation: AcceptedDeviations | None = None


class ProductionResults(ProductionReadings):
    run_in: Annotated[RunIn | None, titled("After the run-in", "Of the first vehicle only.")] = None
    records: Annotated[InProduction | None, titled("For the record")] = None


class Production(CheckKind):
    title = "Conformity of production: Type I"
    clause = "UN Regulation No. 83, 8.2 and 8.3"
    procedure = "r83/production-conformity"
    choices_model, readings_model = ProductionChoices, ProductionResults
    hint = f"Log the results before Ki, deterioration and evolution coefficients: these are applied here. {_CHARGEABLE}"

    @classmethod
    def applies(cls, dossier: Dossier) -> bool:
        return bool(_type_1(dossier))

    @classmethod
    def choices_form(cls, dossier: Dossier) -> Node:
        limited, crankcase = {name for x in _type_1(dossier) for name in x.limits}, _has(dossier, trials.Type3)
        tree = offering(describe(ProductionChoices), _type_1(dossier))
        return tree.only(lambda path: path[1] in limited if path[1:] else crankcase or path != ("type_3",))

    @classmethod
    def terms_of(cls, dossier: Dossier, chosen: Json) -> Json:
        if chosen["type_3"] and not _has(dossier, trials.Type3):
            refuse("type_3", message="The Type III test does not apply to this type.")
        trial = on_fuel(_type_1(dossier), chosen)
        return _approved(trial, "ignition", "ki", "assigned_deterioration", "deterioration")

    def readings_form(self, first: bool) -> Node:
        names, evolution = measured(self.approved["limits"]), self.chosen["evolution"]
        others = ["run_in"] * first if evolution else ["run_in_km"]
        others.append(RECORDS)
        tree = results_form(describe(ProductionResults), names + ["type_3_passed"] * self.chosen["type_3"], others)
        tree = tree.mapped(lambda x: replace(x, required=True) if x.is_leaf and x.path[0] == "run_in" else x)
        return tree.only(lambda path: path[:2] != ("run_in", "results") or path[2] in names)

    def input(self, vehicles: Sequence[Json]) -> Json:
        chosen = {name: x for name, x in self.chosen.items() if name in ("type_3", "log_standard_deviation")}
        return {**self.approved, **chosen, **of_the_first(vehicles, "run_in", self.chosen["evolution"])}


class _OnItsChoices(CheckKind):
    """The approval adds nothing to its terms. It applies where the approval rests on its `trial`."""

    trial: ClassVar[type[trials.R83Trial]]

    @classmethod
    def applies(cls, dossier: Dossier) -> bool:
        return _has(dossier, cls.trial)

    def input(self, vehicles: Sequence[Json]) -> Json:
        return {**self.chosen, "vehicles": list(vehicles)}


class Evaporative(_OnItsChoices):
    title = "Conformity of production: evaporative emissions"
    clause = "UN Regulation No. 83, 8.4 and Annex 7, 7"
    procedure, trial = "r83/evaporative-conformity", trials.Type4
    choices_model, readings_model = EvaporativeTerms, EvaporativeReadings


class Obd(_OnItsChoices):
    title = "Conformity of production: OBD"
    clause = "UN Regulation No. 83, 8.5"
    procedure, trial = "r83/obd-conformity", trials.Obd
    readings_model = ObdReadings


class _InService(CheckKind):
    remedy = REMEDY

    def supporting_jobs(self, vehicles: Sequence[Json]) -> dict[str, Job]:
        asked = {name: x for name, x in self.chosen.items() if name in ("registrations", "extended_without_test")}
        return {_LOTS: Job("r83/sample-lots", asked)}

    def samples(self, supporting: Mapping[str, Outcome]) -> int:
        return int(supporting[_LOTS].result["sample_lots"])


class TailpipeChoices(OnFuel):
    registrations: Registrations
    extended_without_test: Annotated[bool, flag("Covered by an extension that needed no test", "9.3.4.")] = False
    outlier_sample_ends: OutlierSampleEnds = "table"
    types: Annotated[
        list[VehicleType],
        Field(max_length=200),
        titled("In-service family", "All its types, this one included (9.2.4). Leave it empty for this type alone."),
    ] = []


class TailpipeResults(Pollutants):
    selection: Annotated[TailpipeSelection, titled("Is the vehicle admissible?")]
    records: Annotated[InService | None, titled("For the record", "Appendix 3.")] = None


class Tailpipe(_InService):
    title = "In-service conformity: tailpipe emissions"
    clause = "UN Regulation No. 83, 9 and Appendices 3 to 5"
    procedure = "r83/in-service-conformity"
    choices_model, readings_model = TailpipeChoices, TailpipeResults
    hint = f"Log the results before Ki. A vehicle that is not admissible needs none. {_CHARGEABLE}"

    @classmethod
    def applies(cls, dossier: Dossier) -> bool:
        return bool(_type_1(dossier))

    @classmethod
    def choices_form(cls, dossier: Dossier) -> Node:
        return _with_its_words(offering(describe(TailpipeChoices), _type_1(dossier)), "types")

    @classmethod
    def terms_of(cls, dossier: Dossier, chosen: Json) -> Json:
        return _approved(on_fuel(_type_1(dossier), chosen), "ki")

    def readings_form(self, first: bool) -> Node:
        names = measured(self.approved["limits"])
        tree = results_form(describe(TailpipeResults), [], [*names, SELECTION, RECORDS])
        for name in names:
            tree = tree.amended(name, hint="The Type I result. Needed if the vehicle is admissible.")
        return tree

    def input(self, vehicles: Sequence[Json]) -> Json:
        return {**self.approved, "outlier_sample_ends": self.chosen["outlier_sample_ends"], "vehicles": list(vehicles)}

    def supporting_jobs(self, vehicles: Sequence[Json]) -> dict[str, Job]:
        family = {_FAMILY: Job("r83/in-service-family", {"types": types})} if (types := self.chosen["types"]) else {}
        return super().supporting_jobs(vehicles) | family

    def faults(self, supporting: Mapping[str, Outcome]) -> list[str]:
        reasons = supporting[_FAMILY].result["reasons"] if _FAMILY in supporting else []
        return [f"These types are not one in-service family. {reason}" for reason in reasons]

    def supporting_blocks(self, supporting: Mapping[str, Outcome]) -> list[Block]:
        blocks: list[Block] = [supporting[_LOTS].values("Sampling", {"lots": 0, "interval": 0})]
        if _FAMILY in supporting:
            blocks.append(Paragraph(text="The types meet the criteria of one in-service family (9.2.4)."))
            blocks.append(supporting[_FAMILY].values("Family", {"least_capacity": 1}))
        return blocks


class Counted(Model):
    numerator: Annotated[int, number("Numerator", ge=0, le=10**6)] | None = None
    denominator: Annotated[int, number("Denominator", ge=0, le=10**6)] | None = None


class MonitorResults(Model):
    selection: Annotated[MonitorSelection, titled("Is the vehicle admissible?")]
    counters: Annotated[list[Counted], Field(max_length=30), titled("Counters", "In the order of the monitors.")] = []
    records: Annotated[InLot | None, titled("For the record")] = None


class Monitors(_InService):
    title = "In-service conformity: in-use performance of OBD"
    clause = "UN Regulation No. 83, 9.3.5.2 and Appendix 3, 6.1.2"
    procedure = "r83/in-use-performance"
    choices_model, readings_model = MonitorTerms, MonitorResults
    hint = "A vehicle that is not admissible needs no counters."
    whole = True

    @classmethod
    def applies(cls, dossier: Dossier) -> bool:
        return _has(dossier, trials.Obd)

    @classmethod
    def choices_form(cls, dossier: Dossier) -> Node:
        return _with_its_words(describe(MonitorTerms), "monitors")

    @property
    def _names(self) -> list[str]:
        return [each["name"] for each in self.chosen["monitors"]]

    def readings_form(self, first: bool) -> Node:
        return describe(MonitorResults).with_members("counters", self._names, "rows").amended("counters", hint="")

    def readings_tree(self) -> Node:
        return self.readings_form(first=True)

    def input(self, vehicles: Sequence[Json]) -> Json:
        def named(index: int, rows: list[Json]) -> list[Json]:
            if rows and len(rows) != len(self._names):
                refuse("vehicles", index, "counters", message="Give one row for each monitor.")
            return [{"name": name, **row} for name, row in zip(self._names, rows, strict=False) if row]

        logged = [{**each, "counters": named(index, each.get("counters", []))} for index, each in enumerate(vehicles)]
        return {**self.chosen, "vehicles": logged}

    def supporting_blocks(self, supporting: Mapping[str, Outcome]) -> list[Block]:
        return [supporting[_LOTS].values("Sampling", {"lots": 0, "monitor_lot": 0})]


KINDS: dict[str, type[CheckKind]] = {
    "production": Production,
    "evaporative": Evaporative,
    "obd": Obd,
    "in-service": Tailpipe,
    "in-use-performance": Monitors,
}
