"""`typeapproval manage`: Django's commands."""

import os


def main(argv: list[str]) -> int:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "typeapproval.settings")
    from django.core.management import execute_from_command_line

    execute_from_command_line(["typeapproval manage", *argv])
    return 0
