"""What every page knows."""

from django.conf import settings
from django.http import HttpRequest


def installation(request: HttpRequest) -> dict[str, str]:
    """The demo leaves a notice in its data folder, and keeps it up to date while it adds its cases."""
    try:
        return {"demo_notice": settings.DEMO_NOTICE.read_text(encoding="utf-8")}
    except FileNotFoundError:
        return {}
