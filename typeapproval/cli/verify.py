"""`typeapproval verify`: checks issued PDFs, with neither a network nor a database."""

import io
import sys
from pathlib import Path

from cryptography import x509

from approvals.documents import signing
from approvals.documents.verifying import Verified, mismatches, verify
from approvals.regulations import REGULATIONS, applied_text
from typeapproval.cli import REFUSED, parser_for

FAILED = 1


def main(argv: list[str]) -> int:
    parser = parser_for("verify")
    hint = "a communication or a test report; given both, it is checked that they belong together"
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE.pdf", help=hint)
    hint = "certificates of issuers that you trust, or of those who vouch for them; may be repeated"
    parser.add_argument("--trust", action="append", required=True, type=Path, metavar="CERT.pem", help=hint)
    options = parser.parse_intermixed_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):  # A legacy code page has no ₂.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        trusted = [certificate for path in options.trust for certificate in _certificates(path)]
        results = {path: verify(path.read_bytes(), trusted) for path in options.files}
    except (OSError, ValueError) as error:
        print(f"{error.filename}: {error.strerror}" if isinstance(error, OSError) else error, file=sys.stderr)
        return REFUSED
    for path, result in results.items():
        _say(str(path), _lines(result), result.faults)
    faults = [fault for each in results.values() for fault in each.faults]
    proofs = {path: each.proof for path, each in results.items() if each.proof and not each.faults}
    communications = [path for path, proof in proofs.items() if proof.kind == "communication"]
    for report in (path for path, proof in proofs.items() if proof.kind == "test_report"):
        # Among several communications, a report is judged against those that name it.
        naming = [path for path in communications if proofs[path].rests_on(results[report].sha256)]
        for path in naming or communications[:1]:
            found = mismatches(results[path], results[report])
            _say(f"{path} with {report}", [] if found else ["They belong together, and agree."], found)
            faults += found
    return FAILED if faults else 0


def _certificates(path: Path) -> list[x509.Certificate]:
    content = path.read_bytes()
    try:
        return (
            x509.load_pem_x509_certificates(content)
            if b"-----" in content
            else [x509.load_der_x509_certificate(content)]
        )
    except ValueError:
        raise ValueError(f"{path}: there is no certificate in it.") from None


def _lines(result: Verified) -> list[str]:
    proof, lines = result.proof, []
    if proof:
        lines += [
            f"{proof.title} {proof.number}" + (f": {proof.decision}" if proof.decision else ""),
            f"Vehicle: {proof.vehicle}",
            f"Issued by {proof.issuer} on {proof.issued_at:%Y-%m-%d}",
            f"Rule set: {proof.rule_set.name}, version {proof.rule_set.version}",
            *(f"Rests on {each.title}, SHA-256 {each.sha256}" for each in proof.reports),
            *([f"Replaces {proof.replaces.title}, SHA-256 {proof.replaces.sha256}"] if proof.replaces else []),
            f"Head of the audit chain: {proof.audit_head}",
        ]
    if result.signer:
        trial = " This is a trial key, for which nobody vouches." * signing.is_trial(result.signer)
        lines.append(f"Signed as a whole by {result.signer.subject.rfc4514_string()}.{trial}")
    if proof and not result.faults:
        edition = REGULATIONS[proof.regulation].edition(proof.rule_set.settings)
        lines.append(f"Text applied: {applied_text.named(edition)}")
        lines.append(f"Calculations repeated: {len(proof.calculations)}")
    return [
        *lines,
        f"SHA-256: {result.sha256}",
        *(f"{name}: {text}" for name, text in result.values.items()),
        *result.notes,
    ]


def _say(name: str, lines: list[str], faults: list[str]) -> None:
    print(f"{name}: {'FAILED' if faults else 'VERIFIED'}")
    for line in (*faults, *lines):
        # What a file says must not be able to move the cursor, or to pass for a line of ours.
        print("  " + "".join(character if character.isprintable() else " " for character in line))
