"""A test as it is entered: typed values over those from its files, checked, and judged valid or not."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any
from uuid import UUID

from django.utils import timezone

from approvals.fields import NEEDED, Json, describe, overlaid
from approvals.models import Campaign, FuelBatch, Import, Instrument, Kind, Test
from approvals.regulations.dossier import Sampling
from approvals.services.dossiers import trial_of
from approvals.services.inputs import Day, parse_part
from approvals.services.states import designated
from approvals.services.testing import energy_logs, imports, laboratory, stated
from approvals.text import Line, Lines, titled
from calc import plausibility
from calc.checks import Check
from calc.exact import exact
from calc.schema import Model, Problem, Refused, absent, parse, refuse
from calc.trace import TOLERANCES

_IN_PARTS = "Where the parts come in separate files, in the order in which they were driven."
TRACES = ("trace", "trace_2", "trace_3")


class Files(Model):
    results: Annotated[UUID | None, titled(str(Import.Kind.RESULTS.label))] = None
    trace: Annotated[UUID | None, titled(str(Import.Kind.TRACE.label))] = None
    trace_2: Annotated[UUID | None, titled("Driven trace, second file", _IN_PARTS)] = None
    trace_3: Annotated[UUID | None, titled("Driven trace, third file")] = None
    current: Annotated[UUID | None, titled(str(Import.Kind.CURRENT.label))] = None
    energy: Annotated[UUID | None, titled(str(Import.Kind.ENERGY.label))] = None


class NewTest(Model):
    """What its files state may be left out: the number, the date, the cell, readings and conditions."""

    reference: Annotated[
        Line | None, titled("Test number", "The laboratory's own. It tells one test from another."), NEEDED
    ] = None
    tested_on: Annotated[Day | None, titled("Date of the test"), NEEDED] = None
    cell: Annotated[UUID | None, titled("Test cell")] = None
    fuel_batch: Annotated[UUID | None, titled("Fuel batch", "It gives the test its fuel density.")] = None
    files: Annotated[Files, titled("Imported files", "They supply each value that is left empty below.")] = Files()
    readings: dict[str, Any] = {}
    conditions: dict[str, Any] = {}
    confirmation: Annotated[Lines | None, titled("Why doubtful values are right", "Only if the form asks.")] = None
    remarks: Annotated[Lines | None, titled("Remarks")] = None


@dataclass(frozen=True)
class Entry:
    """`entered` is the input with every value filled in, and `findings` what follows from it."""

    entered: Json
    findings: Json
    files: list[Import]


def batches_for(campaign: Campaign) -> list[FuelBatch]:
    trial, own = trial_of(campaign), campaign.application.party(Kind.TECHNICAL_SERVICE)
    return [
        batch
        for batch in own.fuelbatch_set.all()
        if laboratory.ALL_SPECIFICATIONS[batch.specification].fuel == trial.fuel
        and trial.reference_gas in (None, batch.specification.rpartition("-")[2])
    ]


def cells_for(campaign: Campaign) -> list[Instrument]:
    return list(campaign.application.party(Kind.TECHNICAL_SERVICE).instrument_set.filter(cell=None))


def files_for(campaign: Campaign, kind: str) -> list[Import]:
    """`kind` is a field of `Files`. A further trace can only be of a part."""
    found = (
        campaign.imports.filter(kind=kind.partition("_")[0]).select_related("document").defer("speeds_kmh", "preview")
    )
    return [each for each in found if each.ready and (kind not in TRACES[1:] or _is_of_a_part(campaign, each))]


def _is_of_a_part(campaign: Campaign, trace: Import) -> bool:
    return "covers" in trace.result and len(trace.result["covers"][0]) < len(imports.sampling_of(campaign).cycle.phases)


def completed(campaign: Campaign, data: NewTest) -> NewTest:
    """With the number, the date and the cell that its files state, where they are left out."""
    if data.reference and data.tested_on and data.cell:
        return data
    files = list(_files(campaign, data).values())
    facts, cell = stated.facts(files), stated.cell_named(files, cells_for(campaign)) if files else None
    given: Json = {name: facts[name].value for name in ("reference", "tested_on") if name in facts}
    own = data.model_dump(include=set(NewTest.model_fields), exclude_none=True)
    return parse(NewTest, {**given, "cell": cell and cell.pk, **own})


def _files(campaign: Campaign, data: NewTest) -> dict[str, Import]:
    return {kind: _chosen(files_for(campaign, kind), pk, "files", kind) for kind, pk in data.files.given().items()}


def _chosen(offered: list[Any], pk: UUID | None, *path: str) -> Any:
    found = next((each for each in offered if each.pk == pk), None)
    if pk and found is None:
        refuse(*path, message="Must be one of those on offer for this campaign.")
    return found


def from_files(sampling: Sampling | None, files: list[Import]) -> tuple[Json, dict[str, tuple[float, str]]]:
    """The readings that the files supply, and for each value by its path, where it stands."""
    if sampling is None:
        return next((each.result["readings"] for each in files if each.kind == Import.Kind.ENERGY), {}), {}
    sources: dict[tuple[str | int, ...], tuple[float, str]] = {}
    covered = dict(stated.parts_of([each for each in files if each.kind == Import.Kind.TRACE], sampling))
    # A distance in the results prevails over the trace's, and a logged current over the results' charge balance.
    for file in sorted(files, key=lambda each: ("trace", "results", "current").index(each.kind)):
        cells = file.result["cells"]
        for phase, path in sampling.paths.items():
            own = file.result["phases"].get(phase, {}) if phase in covered.get(file, sampling.paths) else {}
            for name, value in own.items():
                if name in (*sampling.needed, "distance_km") or name.startswith("bag."):
                    sources[(*path, *name.split("."))] = value, f"{file}, {cells[f'{phase}.{name}']}"
        if file.result.get("pm_mg_km") is not None and "pm_mg_km" not in sampling.needed and sampling.weights is None:
            sources["pm_mg_km",] = file.result["pm_mg_km"], f"{file}, {cells['total.pm_mg_km']}"
    readings: Json = {}
    for path, (value, _) in sources.items():
        nested: Any = value
        for part in reversed(path):
            nested = [*[{}] * part, nested] if isinstance(part, int) else {part: nested}
        readings = overlaid(readings, nested)
    return readings, {".".join(map(str, path)): source for path, source in sources.items()}


def checked(campaign: Campaign, data: NewTest, replaces: Test | None = None) -> Entry:
    """The test as it will be stored, or every problem that it has."""
    trial, data = trial_of(campaign), completed(campaign, data)
    sampling, day = trial.sampling(), data.tested_on
    problems = _date_problems(campaign, day, replaces) if day else [absent("tested_on")]
    if data.reference is None:
        problems.insert(0, absent("reference"))
    others = campaign.tests.exclude(position=replaces.position) if replaces else campaign.tests.all()
    if others.filter(reference=data.reference).exists():
        problems.append(Problem(("reference",), "Another test of this campaign has that number."))
    cell, batch = (
        _chosen(cells_for(campaign), data.cell, "cell"),
        _chosen(batches_for(campaign), data.fuel_batch, "fuel_batch"),
    )
    files = _files(campaign, data)
    log, traces = files.get("energy"), [files[name] for name in TRACES if name in files]
    problems += _file_problems(sampling, files, traces) if sampling else []
    supplied, sources = from_files(sampling, [] if log else list(files.values()))
    typed, differing = (
        energy_logs.filled(log, data.readings, describe(trial.readings_model)) if log else (data.readings, [])
    )
    if batch and "fuel_density_kg_l" in trial.readings_model.model_fields and "density_kg_m3" in batch.properties:
        supplied["fuel_density_kg_l"] = density = float(exact(batch.properties["density_kg_m3"]) / 1000)
        if data.readings.get("fuel_density_kg_l", density) != density:
            problems.append(Problem(("readings", "fuel_density_kg_l"), f"The batch has {density}. Leave this empty."))
    if sampling and sampling.needs_trace and "trace" not in files:
        problems.append(
            Problem(("files", "trace"), "The rule set corrects CO₂ to the target speed, which needs the trace.")
        )
    of_files = stated.conditions(list(files.values()), trial.conditions_model)
    logged = stated.logged_conditions(files.values(), trial.conditions_model)
    typed_conditions = {
        name: value for name, value in data.conditions.items() if value is not None and name not in logged
    }
    recorded = {**{name: each.value for name, each in of_files.items()}, **typed_conditions}
    parts = {}
    for name, model, values in (
        ("readings", trial.readings_model, overlaid(supplied, typed)),
        ("conditions", trial.conditions_model, recorded),
    ):
        try:
            parts[name] = parse_part(model, values, name).as_json()
        except Refused as refusal:
            problems += refusal.problems
    if "readings" in parts:
        problems += [problem.under("readings") for problem in trial.readings_problems(parts["readings"])]
    if problems or day is None:
        raise Refused(problems)

    held = {
        leaf.name: (leaf.value(parts["readings"]), titles)
        for leaf, titles in trial.readings_tree(parts["readings"]).leaves()
    }
    doubts = [text for file in files.values() for text in imports.doubts(file, replaces.position if replaces else None)]
    doubts += _implausible(sampling, held) if sampling else differing
    doubts += stated.doubts(
        list(files.values()),
        trial.conditions_model,
        parts["conditions"],
        day,
        cell,
        cells_for(campaign) if files else [],
    )
    doubts += [
        f"{' / '.join(held[name][1])} is {held[name][0]}, but {place} has {value}."
        for name, (value, place) in sources.items()
        # The dynamometer counts its own distance, which may differ a little from the integral of its speed.
        if abs(held[name][0] - value) > (value / 100 if name.endswith("distance_km") else 0)
    ]
    doubts = list(dict.fromkeys(doubts))
    if doubts and not data.confirmation:
        raise Refused(Problem(("confirmation",), f"{text} Mend it, or say here why it is right.") for text in doubts)
    earlier = [x.readings for x in campaign.counting_tests() if replaces is None or x.position < replaces.position]
    fuels_of = campaign.application.law.fuels_of
    checks = [
        *trial.checks_after(earlier, parts["conditions"], parts["readings"]),
        *(_trace_checks(sampling, traces) if sampling else []),
        *(map(Check.model_validate, log.result["trace"]["checks"]) if log else []),
        *([Check.model_validate(energy_logs.NOT_RECORDED.as_json())] if trial.metering() and not log else []),
        *([laboratory.fuel_check(batch, fuels_of, trial.fuel_specifications())] if trial.fuel else []),
        *laboratory.calibration_checks(cell, day),
    ]
    findings = {
        "checks": [check.as_json() for check in checks],
        "doubts": doubts,
        "sources": [
            [" / ".join(held[name][1]), place] for name, (value, place) in sources.items() if held[name][0] == value
        ]
        + [
            [leaf.title, of_files[leaf.name].place]
            for leaf in describe(trial.conditions_model).children
            if leaf.name in of_files and parts["conditions"].get(leaf.name) == of_files[leaf.name].value
        ]
        + ([energy_logs.source(log)] if log else []),
    }
    entered = data.model_dump(mode="json", include=set(NewTest.model_fields), exclude_none=True)
    return Entry({**entered, **parts}, findings, list(files.values()))


def _file_problems(sampling: Sampling, files: dict[str, Import], traces: list[Import]) -> list[Problem]:
    parts = stated.parts_of(traces, sampling)
    lacking = [
        title
        for phase, title in sampling.titles.items()
        if phase in sampling.paths and all(phase not in own for _, own in parts)
    ]
    if len({each.document.sha256 for each in traces}) < len(traces):
        return [Problem(("files", "trace_2"), "Each part needs a file of its own.")]
    if len(parts) < len(traces):
        return [Problem(("files", TRACES[len(parts)]), "This file is not of the part that is driven next.")]
    if traces and lacking:
        return [Problem(("files", "trace"), f"The trace lacks {' and '.join(lacking)}. Import the file of that too.")]
    trace, current = files.get("trace"), files.get("current")
    if trace and current and trace.document.sha256 == current.document.sha256:
        starts = [each.result.get("start_s") for each in (trace, current)]
        if None not in starts and abs(starts[0] - starts[1]) > 0.5:
            message = f"It starts at {starts[1]:g} s of its log, but the trace at {starts[0]:g} s. Give both one start."
            return [Problem(("files", "current"), message)]
    return []


def _trace_checks(sampling: Sampling, traces: list[Import]) -> list[Check]:
    """Of several files, each line names its parts."""
    found = []
    for trace, phases in stated.parts_of(traces, sampling):
        within = f" ({'; '.join(sampling.titles[each] for each in phases)})" if traces[1:] else ""
        found += [Check.model_validate({**x, "label": x["label"] + within}) for x in trace.result["trace"]["checks"]]
    if found:
        return found
    clause = TOLERANCES[sampling.trace_kind].clause
    return [Check(label="Driven trace", limit="within its tolerances", clause=clause, state="not_recorded")]


def _implausible(sampling: Sampling, held: dict[str, tuple[Any, tuple[str, ...]]]) -> list[str]:
    phases = {}
    for phase, path in sampling.paths.items():
        prefix = ".".join(map(str, path)) + "."
        values = {
            name.removeprefix(prefix): x for name, (x, _) in held.items() if name.startswith(prefix) and x is not None
        }
        phases[sampling.titles[phase]] = {**values, "target_km": sampling.cycle.distance_km(phase)}
    return plausibility.doubts(phases, held.get("pm_mg_km", (None,))[0], sampling.limits)


def _date_problems(campaign: Campaign, day: date, replaces: Test | None) -> list[Problem]:
    application, tests = campaign.application, campaign.counting_tests()
    submitted_on = timezone.localdate(application.submitted_at)
    earlier = [test for test in tests if replaces is None or test.position < replaces.position]
    later = [test for test in tests if replaces and test.position > replaces.position]
    if day > timezone.localdate():
        message = "Must not lie in the future."
    elif day < submitted_on:
        message = (
            f"Must not lie before {submitted_on}, when the values were declared: a declaration comes before its test."
        )
    elif earlier and day < earlier[-1].tested_on:
        message = f"Tests are logged in their order, and the one before was run on {earlier[-1].tested_on}."
    elif later and day > later[0].tested_on:
        message = f"Tests are logged in their order, and the next was run on {later[0].tested_on}."
    elif not designated(application, day):
        message = "The authority's designation of this technical service does not cover that day."
    else:
        return []
    return [Problem(("tested_on",), message)]
