"""The tables and their constraints. Only the services write to them."""

from approvals.models.accounts import ApiToken, Invitation, Kind, Membership, Organisation, Role, SigningKey, User
from approvals.models.applications import Application, Evidence, Family, Message, Sheet, Vehicle
from approvals.models.audit import AuditEvent
from approvals.models.base import JobRecord, Record
from approvals.models.issued import Approval, Communication, Document, NumberSeries, Report
from approvals.models.laboratory import ColumnMapping, FuelBatch, Import, Instrument
from approvals.models.rules import Designation, RuleSet
from approvals.models.testing import Annulment, Calculation, Campaign, Declaration, Request, Test, Verification

__all__ = [
    "Annulment",
    "ApiToken",
    "Application",
    "Approval",
    "AuditEvent",
    "Calculation",
    "Campaign",
    "ColumnMapping",
    "Communication",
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
    "Kind",
    "Membership",
    "Message",
    "NumberSeries",
    "Organisation",
    "Record",
    "Report",
    "Request",
    "Role",
    "RuleSet",
    "Sheet",
    "SigningKey",
    "Test",
    "User",
    "Vehicle",
    "Verification",
]
