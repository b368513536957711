from django.urls import path
from rest_framework.routers import SimpleRouter

from approvals.api import conformity, dossiers, granted, issued, overview, people, rule_sets, testing
from approvals.api.reference import Reference
from approvals.models import Kind

app_name = "api"
router = SimpleRouter()
for prefix, resource in {
    "users": people.Users,
    "notifications": people.Notifications,
    "signing-keys": people.SigningKeys,
    "tokens": people.Tokens,
    "organisations": people.Organisations,
    "memberships": people.Memberships,
    "invitations": people.Invitations,
    "rule-sets": rule_sets.RuleSets,
    "designations": rule_sets.Designations,
    "families": dossiers.Families,
    "vehicles": dossiers.Vehicles,
    "applications": dossiers.Applications,
    "worksheets": dossiers.Worksheets,
    "production-lists": granted.ProductionLists,
    "evidence": dossiers.EvidenceEntries,
    "campaigns": testing.Campaigns,
    "tests": testing.Tests,
    "imports": testing.Imports,
    "instruments": testing.Instruments,
    "fuel-batches": testing.FuelBatches,
    "column-mappings": testing.ColumnMappings,
    "layouts": testing.Layouts,
    "requests": dossiers.Requests,
    "calculations": testing.Calculations,
    "messages": dossiers.Messages,
    "reports": dossiers.Reports,
    "approvals": granted.Approvals,
    "reassessments": granted.Reassessments,
    "conformity-checks": conformity.ConformityChecks,
    "communications": issued.Communications,
    "revisions": issued.Revisions,
    "shares": granted.Shares,
    "documents": issued.Documents,
    "events": granted.Events,
}.items():
    router.register(prefix, resource, basename=prefix)

urlpatterns = [
    path("schema/", overview.Schema.as_view(), name="schema"),
    path("docs/", Reference.as_view(), name="docs"),
    path("regulations/", overview.Regulations.as_view(), name="regulations"),
    path("me/", people.Me.as_view(), name="me"),
    path("work/", overview.Work.as_view(), name="work"),
    path("overview/", overview.Overviews.as_view(), name="overview"),
    path("technical-services/", rule_sets.TechnicalServices.as_view(), name="technical-services"),
    path("manufacturers/", people.Directory.as_view(), name="manufacturers"),
    path("authorities/", people.Directory.as_view(kind=Kind.AUTHORITY), name="authorities"),
    path("check/", issued.Check.as_view(), name="check-any"),
    path("check/<uuid:pk>/", issued.StandingOf.as_view(), name="check"),
    *router.urls,
    path("<path:address>/", overview.Unknown.as_view(), name="unknown"),
]
