"""Individual vehicles, and production lists."""

from typing import Any

from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse

from approvals.fields import Json
from approvals.http import list_download
from approvals.layout import Block, Paragraph, item
from approvals.models import Approval, Calculation, ProductionList
from approvals.services.granted import individual
from approvals.web.base import Link, MappingPage, RecordPage, ServicePage, trail_to
from approvals.web.mapping import shown


class CalculateVehicle(ServicePage[Approval]):
    service = individual.approval_calculate_vehicle
    title = "Calculate one vehicle"
    intro = "Give the test mass or the masses, and the rolling resistance or the tyres' classes."

    def context(self) -> Json:
        alike = all(each.name in ("id", "fuel") for each in self.fields().children)
        return {"intro": "This family has vehicle H alone, so each vehicle built has its values."} if alike else {}

    def success(self, result: Calculation) -> HttpResponse:
        return redirect("individual", result.pk)


class VehiclePage(RecordPage[Calculation]):
    model = Calculation
    template = "result.html"

    def context(self) -> Json:
        outcome, approval = self.subject.read(), self.subject.application.approval
        if outcome is None or approval is None or not outcome.result.get("vehicles"):
            raise Http404
        return {
            "title": "An individual vehicle",
            "trail": trail_to(approval),
            "about": f"From the values of {self.subject.application}. Each number opens its derivation.",
            "sections": [(individual.fuel_label(self.subject) or "Result", individual.vehicle_blocks(outcome))],
            "actions": self.offers(approval, "approval-vehicle"),
        }


class FamilyFile(RecordPage[Approval]):
    """For `typeapproval individual`."""

    model = Approval

    def get(self, request: HttpRequest, **kwargs: Any) -> JsonResponse:
        headers = {"Content-Disposition": 'attachment; filename="family.json"'}
        return JsonResponse(
            individual.family_file(self.user, self.subject, request.GET.get("fuel")),
            json_dumps_params={"indent": 2},
            headers=headers,
        )


class SendList(ServicePage[Approval]):
    service = individual.production_list_create
    title = "Send a production list"
    intro = "Each row gets its values, or the reason why not. Only your organisation sees the list."

    def summary(self) -> list[Block]:
        return [item("", "Columns", ", ".join(individual.columns_for(self.subject)))]

    def success(self, result: ProductionList) -> HttpResponse:
        return redirect(
            "list-map" if ProductionList.objects.get(pk=result.pk).open_choices else "productionlist", result.pk
        )


class MapList(MappingPage[ProductionList]):
    service = individual.production_list_map
    success = SendList.success


class ListPage(RecordPage[ProductionList]):
    model = ProductionList
    template = "production_list.html"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if request.headers.get("HX-Request") and not self.subject.pending:
            return HttpResponse(status=204, headers={"HX-Refresh": "true"})
        return super().get(request, **kwargs)

    def context(self) -> Json:
        listed, counts = self.subject, self.subject.counts
        mapping = self.offers(listed, "list-map")
        labels = {"answered": "Rows with values", "outside": "Rows outside the family", "faulty": "Faulty rows"}
        blocks: list[Block] = [
            item("", label, f"{counts[name]:,}".replace(",", "\u202f")) for name, label in labels.items() if counts
        ]
        blocks += (
            [item("", "SHA-256 of the answer", listed.sha256), *(Paragraph(text=x) for x in counts["notes"])]
            if counts
            else []
        )
        return {
            "title": str(listed),
            "listed": listed,
            "trail": trail_to(listed.approval),
            "about": f"A production list, answered from the values of {listed.number}.",
            "sections": [("Result", blocks)],
            "reading": shown(listed.preview, with_form=False),
            "actions": mapping if listed.done else [],
            "main_actions": [Link("Download the values", reverse("list-download", args=[listed.pk]))]
            if listed.done
            else mapping,
        }


class ListDownload(RecordPage[ProductionList]):
    model = ProductionList

    def get(self, request: HttpRequest, **kwargs: Any) -> FileResponse:
        return list_download(self.subject)
