"""Collects the texts of the pages from the templates and the code."""

import ast
import re
from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po
from django.conf import settings
from django.core.management import BaseCommand, CommandError
from jinja2 import Environment
from jinja2.ext import extract_from_ast

from approvals.models import Application, Approval, JobRecord, Request

ROOT = Path(__file__).resolve().parents[3]
_NOT_SHOWN = {"api", "demo", "management", "migrations"}


def _is_prose(text: str) -> bool:
    """Words for people have a capital or a space, which keys and routes have not."""
    words = re.sub(r"\{\w+\}", "", text)
    return bool(re.search(r"[A-Z][a-z]|[a-z]{2} | [a-z]{2}", words)) and not re.search(
        r"\\|^[A-Z]{5,} |[a-z][A-Z]{3}", words
    )


def _with_places(node: ast.JoinedStr) -> str:
    text, taken = "", list[str]()
    for part in node.values:
        if isinstance(part, ast.FormattedValue):
            name = next(reversed(re.findall(r"[a-z]\w{2,}", ast.unparse(part.value))), "value")
            taken.append(name)
            text += f"{{{name}{taken.count(name) if taken.count(name) > 1 else ''}}}"
        elif isinstance(part, ast.Constant):
            text += str(part.value)
    return text


def _in_code(node: ast.AST) -> Iterator[tuple[int, str]]:
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return  # A docstring.
    if isinstance(node, ast.Constant) and isinstance(node.value, str) and _is_prose(node.value):
        yield node.lineno, node.value
    if isinstance(node, ast.JoinedStr) and _is_prose(text := _with_places(node)):
        yield node.lineno, text
    for child in ast.iter_child_nodes(node):
        if not (isinstance(node, ast.JoinedStr) and isinstance(child, ast.Constant)):
            yield from _in_code(child)


def texts() -> Catalog:
    found = Catalog(project="typeapproval", header_comment="", fuzzy=False)
    for path in sorted((ROOT / "approvals/templates").rglob("*.html")):
        for line, _, text in extract_from_ast(Environment().parse(path.read_text("utf-8")), ["_"], babel_style=False):
            if isinstance(text, tuple) and text and text[0]:
                found.add(text[0], locations=[(path.relative_to(ROOT).as_posix(), line)])
    for path in sorted([*(ROOT / "approvals").rglob("*.py"), *(ROOT / "calc").rglob("*.py")]):
        if not _NOT_SHOWN & set(path.relative_to(ROOT).parts):
            for line, words in _in_code(ast.parse(path.read_text("utf-8"))):
                found.add(words, locations=[(path.relative_to(ROOT).as_posix(), line)])
    for model in (Application, Approval, JobRecord, Request):
        for label in model.Status.labels:
            found.add(str(label))
    return found


class Command(BaseCommand):
    help = "Writes the gettext file of a language into the data folder, keeping what is translated already."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("language", help="such as de or pt-br")

    def handle(self, *args: Any, **options: Any) -> None:
        if not re.fullmatch(r"[a-z]{2,3}(-[a-z]{2,4})?", options["language"]):
            raise CommandError("The language must be a code in lower case, such as de or pt-br.")
        path, catalogue = settings.TRANSLATIONS / f"{options['language']}.po", texts()
        if path.exists():
            with path.open("rb") as earlier:
                wanted, catalogue = catalogue, read_po(earlier)
            catalogue.update(wanted, no_fuzzy_matching=True)
        path.parent.mkdir(exist_ok=True)
        with path.open("wb") as file:
            write_po(file, catalogue, width=120)
        self.stdout.write(f"{path} has {len(catalogue)} texts. Translate them, and restart the server.")
