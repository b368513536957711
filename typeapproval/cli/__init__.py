"""The command `typeapproval`. Each command's module is imported on use, so the calculations never load Django."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

COMMANDS = {
    "calc": "Run a calculation on a JSON file",
    "results": "Read a table of phase results",
    "trace": "Judge a driven trace",
    "current": "Integrate the batteries' currents over each phase",
    "energy": "Read the log of a test of several cycles",
    "table": "Read coast-downs, rows of cycles or a full-load curve",
    "verify": "Check the signature of an issued PDF, and recompute its results",
    "individual": "Give each vehicle of a list its CO2 and fuel consumption",
    "demo": "Fill a data folder with fictional cases, and serve it",
    "serve": "Serve the application",
    "worker": "Run a Celery worker",
    "scheduler": "Run the schedule, for workers that do one kind of work",
    "backup": "Write the database, the files and the keys into one file",
    "restore": "Make an installation from such a file",
    "manage": "Run one of Django's commands",
}
REFUSED = 2


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print(import_module("importlib.metadata").version("typeapproval"))
        parser.exit()


class _WithoutPandas:
    """Arrow imports pandas wherever it finds it, which takes longer than half a million vehicles do."""

    def find_spec(self, name: str, *_: object, **__: object) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(
        prog="typeapproval",
        description="Vehicle emission type approval.",
        epilog="commands:\n" + "\n".join(f"  {name:12}{summary}" for name, summary in COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("command", choices=COMMANDS, metavar="COMMAND", help="see below; each has its own --help")
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    command = parser.parse_args(arguments[:1]).command
    if argv is None and command == "individual":
        sys.meta_path.insert(0, _WithoutPandas())
    short = argv is None and command == "calc"
    if short:
        _start_quickly()
    status: int = import_module(f"{__name__}.{command}").main(arguments[1:])
    if short:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)  # It has written no file, and taking the modules apart would take longer than it calculated.
    return status


def _start_quickly() -> None:
    """One calculation needs no collection of garbage, no plugin of pydantic's and no threads for matrices."""
    gc.set_threshold(200_000)
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def parser_for(command: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(prog=f"typeapproval {command}", description=f"{COMMANDS[command]}.")
