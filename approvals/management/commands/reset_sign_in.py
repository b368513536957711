from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from approvals.models import User
from approvals.services.organisations import passwords, two_factor


class Command(BaseCommand):
    help = "Lifts a lock-out, and prints a link with which the user can set a new password. It needs no mail server."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--two-factor", action="store_true", help="also remove a second factor that is lost")

    def handle(self, *args: Any, **options: Any) -> None:
        user = User.objects.filter(username=options["username"]).first()
        if user is None:
            raise CommandError("There is no such user.")
        if options["two_factor"]:
            two_factor.remove(None, user)
        passwords.unlock(user)
        self.stdout.write(passwords.reset_link(user))
