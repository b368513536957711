import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "typeapproval.settings")
app = Celery("typeapproval")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
