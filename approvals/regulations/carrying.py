"""Whether an approved result survives a move to another rule set, or a correction that the authority has adopted."""

from dataclasses import replace
from typing import TYPE_CHECKING

from approvals.fields import Json
from approvals.regulations.dossier import Dossier
from approvals.regulations.repeating import result_of
from approvals.regulations.trials import Trial
from approvals.results import differences, facts
from calc.law import applying
from calc.schema import Refused

if TYPE_CHECKING:
    from approvals.regulations.base import Regulation


def why_retested(law: "Regulation", dossier: Dossier, key: str) -> str | None:
    """Why the approval's result of this trial cannot be carried over. `key` is the one that it has in the approval."""
    previous = dossier.previous
    if previous is None or key not in previous.results or not (dossier.moves or dossier.corrected):
        return None
    if dossier.as_corrected(previous.results[key]) is None:
        return "By the corrected calculation, its tests are not enough."
    approved = law.trials(previous).get(key)
    if approved is None:
        return None
    for other in (*approved.waits_for(), *approved.reads()):
        is_corrected = other in previous.results and previous.results[other].source in dossier.corrected
        if is_corrected or why_retested(law, dossier, other):
            return "It rests on a result that does not stand."
    if not dossier.moves:
        return None
    moved = law.trials(replace(previous, rules=dossier.rules)).get(key)
    return _other_terms(approved, moved, _readings(law, previous, key)) if moved else None


def _readings(law: "Regulation", approved: Dossier, key: str) -> list[Json]:
    """Those behind the approved result. An approval that was copied here has none."""
    for each in reversed(approved.history):
        trial = law.trials(each).get(key)
        found = [*(test.readings for test in trial.taken_over()), *each.readings(key)] if trial else []
        if found:
            return found
    return []


def _other_terms(old: Trial, new: Trial, readings: list[Json]) -> str | None:
    if _how_it_is_run(old) != _how_it_is_run(new):
        return "The new rules ask for other conditions, limits or reference fuels."
    try:
        before, after = (each.job(each.declared(), [], readings) for each in (old, new))
        if before != after:
            return "The new rules work it out or judge it with other settings."
        if old.dossier.edition is new.dossier.edition:
            return None
        if not readings:
            return "Its readings are not on file, so it cannot be judged by the new edition."
        results = []
        for trial in (old, new):
            with applying(trial.dossier.edition):
                results.append(facts(result_of(before)))
    except Refused:
        return "Its readings give no result under the new rules."
    return "Its readings give another result under the new edition." if any(differences(*results)) else None


def _how_it_is_run(trial: Trial) -> object:
    edition, sampling = trial.dossier.edition, trial.sampling()
    fuels = [each.bounds for each in (edition.fuels.values() if edition else ()) if each.fuel == trial.fuel]
    conditions = [(each.label, each.limit) for each in trial.condition_checks({})]
    driving = sampling and (
        list(sampling.cycle.speeds_kmh),
        sampling.limits,
        sampling.rmsse_limit_kmh,
        sampling.needs_trace,
        sampling.logged_voltage_counts,
    )
    is_logged = sampling or trial.metering()
    logs = (edition.bounds_of_logs(), trial.dossier.rules.get("rmsse_limit_kmh")) if edition and is_logged else None
    return fuels, trial.fuel_specifications(), conditions, driving, logs
