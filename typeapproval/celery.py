import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "typeapproval.settings")
# Celery lets these outrank its settings, so another application's would take the tasks away from REDIS_URL.
for _name in ("BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL", "RESULT_BACKEND"):
    os.environ.pop(_name, None)
    os.environ.pop(f"CELERY_{_name}", None)
app = Celery("typeapproval")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
