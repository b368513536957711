"""The endpoints of conformity checks."""

from typing import Any

from rest_framework.serializers import CharField, SerializerMethodField

from approvals import models
from approvals.api.base import Resource, by, creation, draft, step
from approvals.api.records import Record
from approvals.fields import Json, Node
from approvals.services.base import Service
from approvals.services.conformity import check_decisions, checks
from approvals.services.conformity.check_files import CheckFile


class CheckEntry(Record):
    class Meta:
        model = models.CheckEntry
        fields = ["id", "position", "sort", "data", "outcome", "document", "author_organisation", "created_at"]


class ConformityCheck(Record):
    reference = CharField()

    class Meta:
        model = models.ConformityCheck
        fields = ["id", "approval", "reference", "kind", "tester", "chosen", "created_at"]


class ConformityCheckDetail(ConformityCheck):
    entries = CheckEntry(many=True)
    standing = SerializerMethodField(
        help_text="The `finding`, the `next_vin`, the `moves`, the `calculations` with that of the sample first, "
        "and the `deadlines` of a remedial plan."
    )

    class Meta(ConformityCheck.Meta):
        fields = [*ConformityCheck.Meta.fields, "approved", "entries", "standing"]

    def get_standing(self, check: models.ConformityCheck) -> Json:
        file = CheckFile(check)
        return {
            "finding": file.finding or None,
            "next_vin": file.waiting[0].vin if file.waiting and file.wants_vehicles else None,
            "moves": [{"party": move.party, "text": move.text} for move in file.moves()],
            "calculations": file.calculations,
            "deadlines": file.deadlines()["deadlines"] if file.plan_stage else [],
        }


class ConformityChecks(Resource):
    """GET /regulations/ has the schemas of `terms`, `readings`, `information` and `plan`, under `checks`."""

    model, serializer_class, detail_serializer = models.ConformityCheck, ConformityCheck, ConformityCheckDetail
    filterset_class = by("approval", "tester", text=["kind"])
    create = creation(checks.check_open, ConformityCheckDetail, "approval")
    select = step("select", checks.check_select, ConformityCheckDetail)
    log = step("log", checks.check_log, ConformityCheckDetail)
    correct = step("correct", checks.check_correct, ConformityCheckDetail)
    exclude = step("exclude", checks.check_exclude, ConformityCheckDetail)
    explain = step("explain", checks.check_explain, ConformityCheckDetail)
    answer_on_cause = step("answer_on_cause", checks.check_answer, ConformityCheckDetail)
    inform = step("inform", checks.check_inform, ConformityCheckDetail)
    ask = step("ask", checks.check_ask, ConformityCheckDetail)
    decide = step("decide", check_decisions.check_decide, ConformityCheckDetail)
    draft_decide = draft("decide", check_decisions.check_decide)
    withdraw_approval = step("withdraw_approval", check_decisions.check_withdraw, ConformityCheckDetail)
    draft_withdraw_approval = draft("withdraw_approval", check_decisions.check_withdraw)
    keep_approval = step("keep_approval", check_decisions.check_keep, ConformityCheckDetail)
    file_plan = step("file_plan", check_decisions.plan_file, ConformityCheckDetail)
    extend_plan = step("extend_plan", check_decisions.plan_extend, ConformityCheckDetail)
    decide_plan = step("decide_plan", check_decisions.plan_decide, ConformityCheckDetail)
    report_on_plan = step("report_on_plan", check_decisions.plan_report, ConformityCheckDetail)

    def creation_fields(self, service: Service[Any, Any], subject: models.Approval) -> Node:
        return checks.opening_fields(service.fields(subject), subject, str(self.request.POST.get("kind")))
