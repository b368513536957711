"""Restores a kept backup and looks at all of it. Nothing here needs a token, a designation or a key still valid."""

import tempfile
from pathlib import Path

from django.test import Client
from django.urls import reverse

from approvals import models
from approvals.documents.proof import facts
from approvals.documents.verifying import differences, mismatches, verify
from calc.registry import PROCEDURES
from tests.system.processes import Installation


def faults(backup):
    with tempfile.TemporaryDirectory() as folder:
        installation = Installation(Path(folder), PYTHONPATH=str(Path(__file__).parents[2]))
        for command in (
            ["restore", backup],
            ["manage", "migrate", "--check"],
            ["manage", "check_integrity"],
            ["manage", "shell", "-c", "from tests.release.reopening import check; check()"],
        ):
            if (done := installation.run(*command)).returncode:
                return [f"{backup.name} does not open whole:\n{done.stdout}{done.stderr}"]
    return []


def check():
    """Runs inside the restored installation."""
    assert "wltp" in {each.regulation for each in models.Approval.objects.all()}
    found = [*_unverified(), *_other_results(), *closed_pages()]
    assert not found, "\n".join(found)


def _unverified():
    trusted, found = [key.signer for key in models.SigningKey.objects.all()], {}
    for document in models.Document.objects.exclude(kind=models.Document.Kind.UPLOAD):
        with document.file.open("rb") as file:
            found[document.sha256] = verify(file.read(), trusted)
        yield from (f"{document} of {document.application}: {each}" for each in found[document.sha256].faults)
    signed = models.Communication.objects.filter(application__reports__isnull=False, document__isnull=False)
    assert signed
    for communication in signed:
        form = found[communication.document.sha256]
        assert form.values, communication
        assert form.proof.reports, communication
        for report in form.proof.reports:
            yield from (f"{communication}: {each}" for each in mismatches(form, found[report.sha256]))


def _other_results():
    done = models.Calculation.objects.filter(status=models.Calculation.Status.DONE)
    stored = list(done.values("procedure", "revision", "input", "result"))
    assert stored
    for entry in models.CheckEntry.objects.all():
        stored += entry.calculations or []
    for each in stored:
        again = PROCEDURES[each["procedure"]].run(each["input"], each["revision"]).as_json()
        for path, old, new in differences(facts(each["result"]), facts(again)):
            yield f"{each['procedure']}, revision {each['revision']}: {path} was {old}, and is now {new}."


def closed_pages():
    """As the authority of each application."""
    for application in models.Application.objects.all():
        browser = Client(headers={"Host": "127.0.0.1"})
        officer = models.User.objects.get(memberships__organisation=application.authority)
        browser.force_login(officer, "django.contrib.auth.backends.ModelBackend")
        for page in _pages(application):
            if (status := browser.get(page).status_code) != 200:
                yield f"{page} of {application} answers {status}."


def _pages(application):
    yield from (reverse(name) for name in ("work", "applications", "approvals", "account"))
    for name, records in {
        "application": [application],
        "approval": [application.approval] if application.approval else [],
        "ruleset": [application.rule_set],
        "campaign": application.campaigns.all(),
        "worksheet": application.worksheets.all(),
        "import": models.Import.objects.filter(application=application),
        "document": application.documents.all(),
        "check": application.documents.filter(kind="communication"),
        "conformity-check": models.ConformityCheck.objects.filter(application=application),
    }.items():
        yield from (reverse(name, args=[record.pk]) for record in records)
