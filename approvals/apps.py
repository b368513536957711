from importlib import import_module

from django.apps import AppConfig


class ApprovalsConfig(AppConfig):
    name = "approvals"

    def ready(self) -> None:
        # The services queue tasks by name, so the tasks must be known in every process.
        import_module("approvals.tasks")
