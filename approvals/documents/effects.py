"""What the corrections made since a calculation would change in it."""

from collections.abc import Sequence

from approvals.documents import wording
from approvals.fields import Change, Json
from approvals.layout import Outcome
from approvals.regulations import Regulation
from approvals.regulations.dossier import Job
from approvals.results import differences, facts
from calc.registry import PROCEDURES
from calc.schema import Refused

# These repeat the other results, beside their thresholds.
_THE_WAY_THERE = {"stages", "next_test", "redeclaration"}


def corrected(job: Job) -> Json | None:
    """Today's result. None if today's revision refuses the input."""
    try:
        return PROCEDURES[job.procedure].run(job.input).as_json()
    except Refused:
        return None


def printed_changes(law: Regulation, subject: str, before: Json, after: Json | None) -> list[Change]:
    """The verdict and the certified values that differ."""
    was, now = _verdict(before), _verdict(after)
    old, new = _certified(law, subject, before), _certified(law, subject, after)
    rows = {"Verdict": (was, now)} | {label: (old.get(label, ""), new.get(label, "")) for label in old | new}
    return [Change(subject, label, *texts) for label, texts in rows.items() if texts[0] != texts[1]]


def other_changes(subject: str, procedure: str, before: Json, after: Json | None) -> list[Change]:
    """Every result that differs, however little."""
    if not after:
        return []
    stated = facts({name: value for name, value in before.items() if name not in _THE_WAY_THERE})
    found = list(differences(stated, facts(after))) or list(differences(facts(before), facts(after)))
    short = [(path, *_shortened(old, new)) for path, old, new in found]
    return [Change(subject, *each) for each in wording.worded(short, procedure)]


def _shortened(old: object, new: object) -> tuple[object, object]:
    """To seven digits, if that still tells them apart."""
    short = tuple(float(f"{each:.7g}") if isinstance(each, float) else each for each in (old, new))
    return (short[0], short[1]) if short[0] != short[1] else (old, new)


def _verdict(result: Json | None) -> str:
    if result is None:
        return "No result"
    return wording.word(result.get("outcome", "complete")) + (", not approvable" if _objected(result) else "")


def _objected(result: Json) -> bool:
    return not result.get("approvable", True)


def _certified(law: Regulation, subject: str, result: Json | None) -> dict[str, str]:
    if result is None or result.get("outcome", "complete") != "complete":
        return {}
    return law.certified({subject: Outcome("", result, law.rounding)})


def in_words(changes: Sequence[Change], most: int) -> list[str]:
    said = [f"{each.label} would be {each.after or 'absent'}, and not {each.before or 'absent'}." for each in changes]
    return said if len(said) <= most else [*said[:most], f"{len(said) - most} more results would change."]
