"""`manage apply_corrections`"""

from typing import Any

from django.core.management.base import BaseCommand, CommandError

from approvals.models import Reassessment
from approvals.services import reassessing


class Command(BaseCommand):
    help = "Works out at once what this release's corrections change. Otherwise the sweep does, bit by bit."

    def handle(self, *args: Any, **options: Any) -> None:
        before = Reassessment.objects.count()
        reassessing.sweep(most=None)
        self.stdout.write(f"Applications and approvals whose results change: {Reassessment.objects.count() - before}.")
        if left := reassessing.unchecked().count():
            raise CommandError(f"{left} could not be checked. The log says why.")
