"""What every regulation needs of the file itself."""

from datetime import timedelta

from django.utils import timezone

from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, high
from approvals.models import Calculation, Designation
from approvals.regulations import REGULATIONS
from approvals.services.applying import requests
from tests.requirements.breaking import breaks


def _tested(world, **options):
    return Script.draft(world, PETROL, {"H": high()}).items().submit().run("H", 0.98, **options)


@breaks("calculations", "the calculation is out of date")
def test_a_result_that_is_not_for_the_tests_as_they_stand(world):
    script = _tested(world)
    Calculation.objects.filter(procedure="wltp/family").update(input_hash="0" * 64)
    return script


@breaks("designation", "does not cover the day")
def test_a_test_outside_the_designation(world):
    script = _tested(world)
    Designation.objects.update(valid_from=timezone.localdate() + timedelta(days=1))
    return script


@breaks("conditions", "must ask for a waiver")
def test_a_condition_that_is_not_recorded(world):
    return _tested(world, conditions={"soak_h": None})


@breaks("worksheets", "where the data sheet has")
def test_a_worksheet_whose_values_the_data_sheet_lacks(world):
    script = _tested(world)
    script.worksheet("calculated-road-load", None, {"method": "default", "vehicle_h": {"width_m": 2, "height_m": 2}})
    return script


@breaks("requests", "has to decide on a request")
def test_an_open_request(world):
    script = _tested(world)
    requests.test_void(script.tester, script.application.tests.get(), {"reason": "A leak."})
    return script


@breaks("report", "has not submitted its report")
def test_no_report(world):
    return _tested(world)


@breaks("number", "no country number")
def test_an_authority_without_its_number(world):
    script = _tested(world)
    script.application.authority.__class__.objects.update(country_number=None)
    return script


@breaks("items", "Nothing is recorded for these items of the form: On-board diagnostics.")
def test_an_item_that_no_requirement_of_its_regulation_asks_for(world, monkeypatch):
    monkeypatch.setattr(type(REGULATIONS["wltp"]), "requirements", ())
    script = _tested(world)
    script.application.evidence.filter(item="obd").delete()
    return script
