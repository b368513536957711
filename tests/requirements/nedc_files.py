"""Lawful files under R83 and R101. Each is built once, and a test gets a copy of the database that holds it."""

from django.db import connection

from approvals.demo.nedc_script import NedcScript
from approvals.demo.nedc_vehicles import CHARGEABLE, DIESEL, PETROL, SAME_EVAPORATION, SAME_OBD, car, cycle
from approvals.fields import merged
from approvals.models import Application
from approvals.services import checklist
from approvals.services.applying import requests
from tests import snapshots
from tests.requirements.breaking import blocking

COMPARED = {"extension": {"type4": SAME_EVAPORATION, "obd": SAME_OBD}}
ON_LPG = merged(PETROL, {"propulsion": {"liquid_fuel": None, "gas": "lpg"}})
SAME_GAS_SYSTEM = dict.fromkeys(("same_catalyst", "same_fuelling", "same_control"), True)
_BUILT = {}


def once(build):
    def file(world):
        if build in _BUILT:
            copy, pk = _BUILT[build]
            snapshots.restore(copy)
            return NedcScript(world, Application.objects.get(pk=pk))
        script = build(world)
        assert script.application.closed or set(blocking(script)) <= {"report"}
        if connection.vendor == "sqlite":
            _BUILT[build] = snapshots.take(), script.pk
        return script

    return file


def submitted(world, sheet, vehicle=None):
    return NedcScript.draft(world, sheet, {"T": vehicle or car()}).items().submit()


def granted(script):
    script.report().grant()
    return script


def without_last_test(script, kind):
    test = script.application.tests.filter(campaign__kind=kind).latest("created_at")
    return script.accept(requests.test_void(script.tester, test, {"reason": "A leak."}))


def waived(script):
    """No batch of a gas can be registered."""
    for test in script.application.tests.all():
        if test.lines("not_recorded"):
            script.accept(requests.test_ask_waiver(script.tester, test, {"reason": "On paper."}))
    return script


def as_stored(script, part, patch):
    """Gives a sheet what an earlier release would have let it be submitted with."""
    sheet = script.application.family if part == "family" else script.application.vehicles.get()
    type(sheet).objects.filter(pk=sheet.pk).update(data=merged(sheet.data, patch))
    return script


def line(script, key):
    return next(each for each in checklist.lines_of(script.application) if each.key == key)


@once
def petrol(world):
    return submitted(world, PETROL).run_all()


@once
def approved_petrol(world):
    return granted(petrol(world))


@once
def diesel(world):
    """Above 2,610 kg and with flex fuel, so that it needs those items too."""
    return submitted(world, merged(DIESEL, {"propulsion": {"flex_fuel": True}}), car(2700, 44)).run_all()


@once
def small_volume(world):
    sheet = merged(PETROL, {"propulsion": {"small_volume": True, "annual_production": 900}, "certificate": None})
    return submitted(world, sheet).run_all()


@once
def chargeable(world):
    return submitted(world, CHARGEABLE).run_all()


@once
def gas_parent(world):
    """Its r is 1.2 for NOx, and 1 for the others."""
    script = submitted(world, ON_LPG)
    script.log_readings("T:type1:lpg:b", cycle(nox=1.2))
    return granted(waived(script.run_all()))


def member_of(world, parent, sheet=None):
    gas = {"parent_approval": parent.approval.number, "member": SAME_GAS_SYSTEM}
    own = merged(merged(ON_LPG, {"propulsion": {"member_tested_on": "a"}, "gas": gas}), sheet or {})
    return submitted(world, own)


@once
def gas_member(world):
    return waived(member_of(world, gas_parent(world)).run_all())
