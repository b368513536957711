"""`manage write_coverage`"""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from approvals.regulations import REGULATIONS, Regulation
from approvals.regulations.requirements import Requirement
from approvals.services.checklist import OF_EVERY_FILE
from calc.texts import apart


def _table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in (columns, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(columns), *lines[1:]])


def _short(clause: str) -> str:
    while (parts := apart(clause))[1]:
        clause = parts[0]
    return clause.replace("UN Regulation No. ", "R").replace("UN GTR No. ", "GTR ")


def _required(requirements: Iterable[Requirement]) -> str:
    rows = ((_short(x.clause), x.title, x.when, x.basis.value) for x in requirements)
    return _table(("Clause", "Requirement", "Applies", "Satisfied by"), rows)


def page_of(law: Regulation) -> str:
    left = _table(("Clause", "Duty", "Why"), ((_short(x.clause), x.duty, x.reason) for x in law.left_to_people))
    parts = (
        f"# What is checked: {law.title}",
        "`manage write_coverage` writes this page from the list that guards the grant."
        " See [Checklist](../checklist.md).",
        "## Before the grant",
        _required((*law.requirements, *OF_EVERY_FILE)),
        "## Left to people",
        left,
    )
    return "\n\n".join(parts) + "\n"


class Command(BaseCommand):
    help = "Writes each regulation's table of coverage, from its requirements."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", nargs="?", type=Path, default=Path("docs/coverage"))

    def handle(self, *args: Any, **options: Any) -> None:
        options["folder"].mkdir(exist_ok=True)
        for key, law in REGULATIONS.items():
            (options["folder"] / f"{key}.md").write_text(page_of(law), encoding="utf-8")
