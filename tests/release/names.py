"""What programs and scripts call: public modules, functions, classes and methods, commands, and the pages' routes.

Arguments are written as in a `def`, with `b=` for one that may be left out.
A command has its flags, each with how many values it takes, and its choices.
"""

import argparse
import ast
import inspect
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

from django.core.management import get_commands, load_command_class
from django.urls import get_resolver
from pydantic import BaseModel

from typeapproval.cli import COMMANDS

_PACKAGES = ("approvals", "calc", "typeapproval")
_P = inspect.Parameter


def current():
    return {
        "python": {name: _arguments(_found(name)) for package in _PACKAGES for name in _defined(package)},
        "commands": _commands(),
        "routes": dict.fromkeys(_routes(get_resolver().url_patterns)),
    }


def breaks(old):
    """A name may have moved, or be inherited, as long as it is still found under its old address."""
    found = []
    for name, arguments in old["python"].items():
        try:
            now = _arguments(_found(name))
        except (ImportError, AttributeError):
            found.append(f"{name} is gone.")
        else:
            found += [f"{name} {fault}." for fault in _call_faults(arguments, now)]
    commands, routes = _commands(), set(_routes(get_resolver().url_patterns))
    for name, flags in old["commands"].items():
        faults = _flag_faults(flags, commands[name]) if name in commands else ["is gone"]
        found += [f"`{name}` {fault}." for fault in faults]
    return found + [f"The route {each} is gone." for each in old["routes"] if each not in routes]


def _defined(package):
    root = Path(import_module(package).__file__).parent
    for file in sorted(root.rglob("*.py")):
        parts = [package, *file.relative_to(root).with_suffix("").parts]
        module = ".".join(parts).removesuffix(".__init__")
        if "._" not in module and "migrations" not in parts:
            yield module
            yield from dict.fromkeys(_members(ast.parse(file.read_text(encoding="utf-8")), f"{module}:"))


def _members(node, prefix):
    for each in node.body:
        defines = isinstance(each, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef)
        if defines and not each.name.startswith("_") and each.name != "Meta":  # Django takes `Meta` off its class.
            yield prefix + each.name
            yield from _members(each, f"{prefix}{each.name}.") if isinstance(each, ast.ClassDef) else ()


def _found(name):
    module, _, path = name.partition(":")
    found = import_module(module)
    for part in filter(None, path.split(".")):
        found = getattr(found, part)
    return found


def _arguments(value):
    """None for what is not called, such as a module or a property."""
    if not callable(value):
        return None
    if isinstance(value, type) and issubclass(value, BaseModel):
        value.model_rebuild()  # Until its first use, it seems to take anything.
    try:
        signature = inspect.signature(value)
    except ValueError:  # It takes what its built-in base does.
        return "*args"
    bare = [
        each.replace(annotation=_P.empty, default=_P.empty if each.default is _P.empty else ...)
        for each in signature.parameters.values()
    ]
    return str(inspect.Signature(bare))[1:-1].replace("=Ellipsis", "=")


def _parameters(text):
    words = text.split(", ") if text else []
    kind = _P.POSITIONAL_ONLY if "/" in words else _P.POSITIONAL_OR_KEYWORD
    for word in words:
        if word.startswith("**"):
            yield _P(word[2:], _P.VAR_KEYWORD)
        elif word.startswith("*"):
            kind = _P.KEYWORD_ONLY
            yield from [_P(word[1:], _P.VAR_POSITIONAL)] if word[1:] else ()
        elif word == "/":
            kind = _P.POSITIONAL_OR_KEYWORD
        else:
            yield _P(word.rstrip("="), kind, default=... if word.endswith("=") else _P.empty)


def _call_faults(old, new):
    """Makes the old calls with the fewest and the most arguments, by position and by name."""
    if old == new:
        return []
    if old is None or new is None:
        return ["must now be called" if old is None else "can no longer be called"]
    if old == "*args, **kwargs":  # A class that implements a protocol shows this until its first use.
        return []
    before, after = list(_parameters(old)), inspect.Signature(list(_parameters(new)))
    named = [each for each in before if each.kind not in (_P.VAR_POSITIONAL, _P.VAR_KEYWORD)]
    fits = {each.kind for each in before if each not in named} <= {each.kind for each in after.parameters.values()}
    for given in (named, [each for each in named if each.default is _P.empty]):
        for kinds in ([_P.POSITIONAL_ONLY], [_P.POSITIONAL_ONLY, _P.POSITIONAL_OR_KEYWORD]):
            by_name = {each.name: each.name for each in given if each.kind not in kinds}
            try:
                bound = after.bind(*(each.name for each in given if each.kind in kinds), **by_name).arguments
            except TypeError:
                fits = False
            else:  # A value must not slip into the place of another.
                fits &= all(bound.get(each.name) == each.name for each in given if each.name in after.parameters)
    return [] if fits else [f"took ({old}), and now takes ({new})"]


class _Parsing(Exception):
    pass


def _parser_of(main):
    """The parser that it is about to use."""
    parsers = []

    def stop(parser, *_, **__):
        parsers.append(parser)
        raise _Parsing

    with patch.object(argparse.ArgumentParser, "parse_known_args", stop), suppress(_Parsing):
        main([])
    return parsers[0]


def _commands():
    parsers = {"typeapproval": _parser_of(import_module("typeapproval.cli").main)}
    for name in COMMANDS.keys() - {"manage"}:
        parsers[f"typeapproval {name}"] = _parser_of(import_module(f"typeapproval.cli.{name}").main)
    for name in (name for name, app in get_commands().items() if app == "approvals"):
        parsers[f"typeapproval manage {name}"] = load_command_class("approvals", name).create_parser("manage", name)
    return {name: _flags(parser) for name, parser in parsers.items()}


def _flags(parser):
    flags, place = {}, 0
    for action in parser._actions:
        place += not action.option_strings
        counts = {None: [1], "?": [0, 1], "+": [1, 2], "*": [0, 1, 2], "...": [0, 1, 2]}
        for name in action.option_strings or [f"argument {place}"]:
            flags[name] = {
                "values": counts.get(action.nargs, [action.nargs]),
                "required": action.required and action.nargs not in ("*", "..."),
                "choices": action.choices and sorted(map(str, action.choices)),
            }
    return flags


def _flag_faults(old, new):
    for name, was in old.items():
        if (now := new.get(name)) is None:
            yield f"has lost {name}"
        elif not set(was["values"]) <= set(now["values"]):
            yield f"takes another number of values for {name}"
        elif now["choices"] and not (was["choices"] and set(was["choices"]) <= set(now["choices"])):
            yield f"takes fewer choices for {name}"
    for name, now in new.items():
        if now["required"] and not old.get(name, {}).get("required"):
            yield f"now requires {name}"


def _routes(patterns, prefix="/"):
    for each in patterns:
        route = prefix + str(each.pattern)
        if not route.startswith("/api/"):  # The API has a contract of its own.
            yield from _routes(each.url_patterns, route) if hasattr(each, "url_patterns") else [route]
