from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from approvals.documents.verifying import proof_in
from approvals.models import Document
from approvals.services import audit
from approvals.services.operating import integrity


class Command(BaseCommand):
    help = "Checks the audit chain, every stored file and the database's triggers, and names the first fault."

    def add_arguments(self, parser: CommandParser) -> None:
        hint = "issued PDFs that were kept elsewhere: the chain must still hold the head that each embeds"
        parser.add_argument("files", nargs="*", type=Path, metavar="FILE.pdf", help=hint)

    def handle(self, *args: Any, **options: Any) -> None:
        held = {}
        for path in options["files"]:
            try:
                held[str(path)] = proof_in(path.read_bytes())
            except (OSError, ValueError) as error:
                raise CommandError(f"{path}: {error}", returncode=2) from None
        if fault := next(integrity.faults(held), None):
            raise CommandError(fault)
        count, head = audit.head()
        files = Document.objects.filter(status=Document.Status.DONE).count()
        self.stdout.write(f"{count} audit events and {files} files are intact. The head of the chain is {head}.")
