"""The tables and their constraints. Only the services write to them."""

from approvals.models.accounts import (
    ApiToken,
    Invitation,
    Kind,
    Membership,
    Notification,
    Organisation,
    Role,
    SigningKey,
    User,
)
from approvals.models.applications import (
    Announcement,
    Application,
    Evidence,
    Family,
    Message,
    Sheet,
    Vehicle,
    Worksheet,
)
from approvals.models.audit import AuditEvent
from approvals.models.base import JobRecord, Record
from approvals.models.conformity import CheckEntry, ConformityCheck
from approvals.models.issued import Approval, Communication, Correction, Document, NumberSeries, Report, Revision, Share
from approvals.models.laboratory import ColumnMapping, FuelBatch, Import, Instrument, Layout
from approvals.models.production import ProductionList
from approvals.models.reassessments import Reassessment, reassessments_of
from approvals.models.repeats import KeptAnswer
from approvals.models.rules import Designation, RuleSet
from approvals.models.testing import (
    Annulment,
    Calculation,
    Campaign,
    Declaration,
    Request,
    Test,
    Verification,
    accepted_of,
    requests_of,
)

__all__ = [
    "Announcement",
    "Annulment",
    "ApiToken",
    "Application",
    "Approval",
    "AuditEvent",
    "Calculation",
    "Campaign",
    "CheckEntry",
    "ColumnMapping",
    "Communication",
    "ConformityCheck",
    "Correction",
    "Declaration",
    "Designation",
    "Document",
    "Evidence",
    "Family",
    "FuelBatch",
    "Import",
    "Instrument",
    "Invitation",
    "JobRecord",
    "KeptAnswer",
    "Kind",
    "Layout",
    "Membership",
    "Message",
    "Notification",
    "NumberSeries",
    "Organisation",
    "ProductionList",
    "Reassessment",
    "Record",
    "Report",
    "Request",
    "Revision",
    "Role",
    "RuleSet",
    "Share",
    "Sheet",
    "SigningKey",
    "Test",
    "User",
    "Vehicle",
    "Verification",
    "Worksheet",
    "accepted_of",
    "reassessments_of",
    "requests_of",
]
