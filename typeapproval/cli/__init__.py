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


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(
        prog="typeapproval",
        description="Vehicle emission type approval.",
        epilog="commands:\n" + "\n".join(f"  {name:12}{summary}" for name, summary in COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("command", choices=COMMANDS, metavar="COMMAND", help="see below; each has its own --help")
    command = parser.parse_args(arguments[:1]).command
    # In a short process of its own, looking for garbage among the imports and at the exit takes a fifth of the time.
    short = argv is None and command == "calc"
    if short:
        gc.set_threshold(200_000)
        os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # Looking for them opens every installed package.
    status: int = import_module(f"{__name__}.{command}").main(arguments[1:])
    if short:
        gc.freeze()
    return status


def parser_for(command: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(prog=f"typeapproval {command}", description=f"{COMMANDS[command]}.")
