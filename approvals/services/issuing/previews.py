"""Shows the document that a step would issue, by taking the step and rolling it back."""

from typing import Any

from django.db import transaction

from approvals.documents.content import Content
from approvals.models import Record, User
from approvals.models.memory import remembering
from approvals.services.base import Blocked, Service
from approvals.services.issuing import documents

NOTICE = "Draft. It is neither issued nor signed, and has no legal force. Its number and date may still change."


def draft_of(service: Service[Any, Any], user: User, subject: Record, data: object = None) -> Content:
    """The first document of the step. It raises what the step would raise."""
    with remembering(), transaction.atomic(), documents.collected() as issued:
        service(user, subject, data)
        transaction.set_rollback(True)
    if not issued:
        raise Blocked(["This step has been taken already."])
    return issued[0].model_copy(update={"draft": True, "notice": f"{NOTICE}\n{issued[0].notice}".strip()})
