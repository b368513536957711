import os
from typing import Any

from celery import Celery, signals
from django.db import close_old_connections

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "typeapproval.settings")
# Celery lets these outrank its settings, so another application's would take the tasks away from REDIS_URL.
for _name in ("BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL", "RESULT_BACKEND"):
    os.environ.pop(_name, None)
    os.environ.pop(f"CELERY_{_name}", None)
app = Celery("typeapproval")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()


@signals.task_prerun.connect
def _check_connection(task: Any, **signal: Any) -> None:
    """A worker keeps its connection to the database, so it tries it before each task, as before a request."""
    if not task.request.is_eager:
        close_old_connections()
