"""Verifies an issued PDF offline: its signature, and that its results follow from its inputs."""

import hashlib
import io
import json
import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from cryptography import x509
from pypdf import PageObject, PdfReader

from approvals.documents import effects, signature, wording
from approvals.documents.proof import FILENAME, Calculated, Proof
from approvals.documents.wording import worded
from approvals.fields import Json
from approvals.hashing import fingerprint
from approvals.layout import Outcome
from approvals.regulations import REGULATIONS, Regulation, samples
from approvals.regulations.conformity import SAMPLE
from approvals.regulations.dossier import Computed, Job
from approvals.results import differences, facts
from calc.law import applying, edition_named, editions
from calc.registry import PROCEDURES
from calc.schema import Refused

logging.getLogger("pypdf").setLevel(logging.ERROR)
APPROVING = ("granted", "extended")


@dataclass
class Verified:
    """The document holds if there are no `faults`. `values` are those recomputed here."""

    sha256: str
    signer: x509.Certificate | None = None
    proof: Proof | None = None
    computed: dict[str, Computed] = field(default_factory=dict)
    values: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def verify(pdf: bytes, trusted: Sequence[x509.Certificate]) -> Verified:
    found = Verified(hashlib.sha256(pdf).hexdigest())
    try:
        found.signer = signature.signer_of(pdf, trusted)
        found.proof = proof_in(pdf)
    except (signature.Broken, ValueError) as fault:
        found.faults.append(str(fault))
        return found
    _recompute(found, found.proof)
    absent = _not_printed({text.split()[0] for text in found.values.values()}, pdf)
    found.faults += [
        f"{label} is {text}, but the pages do not print that."
        for label, text in found.values.items()
        if text.split()[0] in absent
    ]
    if not found.faults:
        found.notes += _corrections_since(found, found.proof)
    return found


def faults_in(proof: Proof) -> list[str]:
    """What `verify` would find in a document that embeds this, and whose pages print it."""
    found = Verified("")
    _recompute(found, proof)
    return found.faults


def _recompute(found: Verified, proof: Proof) -> None:
    try:
        _judge(found, proof)
    except (KeyError, TypeError, AttributeError, Refused) as fault:
        lacking = f": “{wording.word(str(fault.args[0]))}” is missing or unknown" if isinstance(fault, KeyError) else ""
        found.faults.append(f"The embedded data do not fit their regulation{lacking}.")


def proof_in(pdf: bytes) -> Proof:
    """Raises `ValueError` with the reason. It says nothing of the signature."""
    try:
        embedded = PdfReader(io.BytesIO(pdf)).attachments.get(FILENAME, [])
    except Exception:  # A damaged file can make the parser fail in any way.
        raise ValueError("The file cannot be read as a PDF.") from None
    if len(embedded) != 1:
        raise ValueError("The file embeds no inputs, so nothing can be recomputed.")
    try:
        proof = Proof.model_validate(json.loads(embedded[0]))
    except (ValueError, RecursionError):
        raise ValueError("The embedded data are faulty, or need a newer release of typeapproval.") from None
    if proof.regulation not in REGULATIONS or any(each.procedure not in PROCEDURES for each in proof.calculations):
        raise ValueError("The file names a regulation or a procedure that this release of typeapproval lacks.")
    if proof.rule_set.settings.get("edition") not in (None, *(each.key for each in editions(proof.regulation))):
        raise ValueError("The file names an edition of its regulation that this release of typeapproval lacks.")
    return proof


def _judge(found: Verified, proof: Proof) -> None:
    law = REGULATIONS[proof.regulation]
    for each in proof.calculations:
        _repeat(found, law, each, proof.rule_set.settings.get("edition"))
    if found.faults:
        return
    if len(found.computed) != len(proof.calculations):
        found.faults.append("Two calculations have the same subject.")
    with applying(law.edition(proof.rule_set.settings)):
        (_judge_check if proof.kind == "conformity_record" else _judge_approval)(found, law, proof)


def _not_printed(words: set[str], pdf: bytes) -> set[str]:
    """Reading a page is slow, above all one with charts. So it reads the lightest first, and only until it has all."""
    for page in sorted(PdfReader(io.BytesIO(pdf)).pages, key=_weight):
        if not words:
            break
        words = words.difference(page.extract_text().split())
    return words


def _weight(page: PageObject) -> int:
    contents = page.get_contents()
    return 0 if contents is None else len(contents.get_data())


def _judge_check(found: Verified, law: Regulation, proof: Proof) -> None:
    procedure = {each.subject: each.procedure for each in proof.calculations}[SAMPLE]
    kind, outcome = {x.procedure: x for x in law.check_kinds.values()}[procedure], found.computed[SAMPLE].outcome
    found.faults += kind.contradictions(found.computed)
    called_for = {"conforms": "pass", "does not conform": "fail"}.get(proof.decision or "")
    if called_for and outcome.result["outcome"] not in (called_for, "undecided"):
        found.faults.append("The record's finding does not follow from its sample.")
    found.values = samples.statistics(outcome)
    found.notes.append(outcome.result["next_step"])


def _judge_approval(found: Verified, law: Regulation, proof: Proof) -> None:
    approves = proof.decision in APPROVING
    found.faults += law.contradictions(found.computed, proof.rule_set.settings, whole=approves)
    outcomes = {subject: each.outcome for subject, each in found.computed.items()}
    passed = {name: each for name, each in outcomes.items() if each.result.get("outcome", "complete") == "complete"}
    if approves and (passed != outcomes or not all(each.result.get("approvable", True) for each in passed.values())):
        found.faults.append("The document grants an approval, but its calculations do not end in acceptance.")
    found.values = law.certified(passed)
    found.notes += [
        f"{wording.subject(name, law)}: {each.result['next_step']}"
        for name, each in outcomes.items()
        if name not in passed
    ]


def _repeat(found: Verified, law: Regulation, stated: Calculated, edition: str | None) -> None:
    """By the revision that the document names."""
    procedure, name = PROCEDURES[stated.procedure], wording.subject(stated.subject, law)
    result, wrong = _rerun(stated, stated.input)
    if result is not None:
        found.computed[stated.subject] = Computed(stated.input, Outcome("", result, law.rounding))
    own = {key: value for key, value in stated.input.items() if key != "edition"}
    by_the_rules = Job(stated.procedure, own).under(edition_named(edition)).input if edition else own
    # A result that an amendment has carried over to a later edition must be the same under it.
    if not wrong and by_the_rules != stated.input and _rerun(stated, by_the_rules)[1]:
        found.faults.append(f"{name}: the calculation does not follow the edition of the rule set.")
    if stated.revision > procedure.revision:
        revisions = f"the document used revision {stated.revision}, and this release has revision {procedure.revision}"
        sentence = f"{name}: this release is older than the procedure {procedure.name}: {revisions}. Upgrade it."
    else:
        sentence = f"{name}: the results do not follow from the inputs." if wrong else ""
    if wrong:
        found.faults += [sentence, *(f"{name}: {each}" for each in wrong)]
    elif sentence:
        found.notes.append(sentence)


def _rerun(stated: Calculated, data: Json) -> tuple[Json | None, list[str]]:
    """The result, and how it differs from the stated one."""
    try:
        result = PROCEDURES[stated.procedure].run(data, stated.revision).as_json()
    except Refused as refusal:
        return None, [
            ": ".join(filter(None, ("its inputs give no result", wording.place(x.path, stated.procedure), x.message)))
            for x in refusal.problems
        ]
    return result, [
        f"{place} is {old} in the document, and {new} when recomputed."
        for place, old, new in worded(differences(stated.result, facts(result)), stated.procedure)
    ]


def _corrections_since(found: Verified, proof: Proof) -> Iterator[str]:
    law = REGULATIONS[proof.regulation]
    for stated in proof.calculations:
        procedure, name = PROCEDURES[stated.procedure], wording.subject(stated.subject, law)
        if not (since := procedure.corrections_since(stated.revision)):
            continue
        yield f"{name}: it holds by revision {stated.revision} of {procedure.name}, which has been corrected since."
        yield from (f"{name}: correction {x.name}, in release {x.release}: {x.summary} [{x.clause}]" for x in since)
        before, after = (
            found.computed[stated.subject].outcome.result,
            effects.corrected(Job(procedure.name, stated.input)),
        )
        printed = effects.printed_changes(law, stated.subject, before, after)
        others = effects.other_changes(stated.subject, procedure.name, before, after)
        yield from (f"{name}: {each}" for each in (*effects.in_words(printed, 20), *effects.in_words(others, 6)))
        if procedure.is_form and not (printed or others):
            yield f"{name}: nothing would change in the steps that this document repeats. Verify its test report too."
        elif not printed:
            yield f"{name}: {'its verdict and its certified values' if others else 'its results'} would stay the same."


def mismatches(communication: Verified, report: Verified) -> list[str]:
    """Why a test report is not one that the communication rests on. Each of the two must hold by itself."""
    assert communication.proof
    assert report.proof
    if not communication.proof.rests_on(report.sha256):
        return [f"They do not belong together: the communication names no report with the SHA-256 {report.sha256}."]
    whole, found = {fingerprint(each.input): each for each in report.proof.calculations}, []
    for stated in communication.proof.calculations:
        if stated.report != report.sha256:
            continue
        name = wording.subject(stated.subject, REGULATIONS[communication.proof.regulation])
        if (source := whole.get(stated.source or "")) is None:
            found.append(f"{name}: they disagree, as the report lacks this calculation.")
            continue
        # An extension may have adopted a correction since the report was issued.
        procedure, result = PROCEDURES[source.procedure], report.computed[source.subject].outcome.result
        if stated.revision > source.revision:
            result = procedure.run(source.input, stated.revision).as_json()
        _, data = procedure.reduced(source.input, result)
        pairs = [*differences(stated.input, data), *((p, b, a) for p, a, b in differences(data, stated.input))]
        found += [
            f"{name}: they disagree: {place} is {old} in the communication, and {new} by the report."
            for place, old, new in worded({pair[0]: pair for pair in pairs}.values(), stated.procedure)
        ]
    return found
