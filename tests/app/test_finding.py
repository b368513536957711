"""The overview, the search, the pages of a list, and the first steps."""

import re
from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, high, low
from approvals.models import Application, Designation, Instrument, Notification, Organisation, User
from approvals.services.organisations import first_steps
from tests.app.conftest import api_of, entered
from tests.browser.crawl import text_of


def test_the_overview_counts_an_organisations_own_work(world, client):
    now, today = timezone.now(), timezone.localdate()
    entered(world, {"H": high()})
    done = Script.draft(world, PETROL, {"H": high(), "L": low()}).items().submit()
    Application.objects.filter(pk=done.pk).update(submitted_at=now - timedelta(days=12))
    done.run("H", 0.982).run("L", 0.996, 0.987).report().grant()
    old = Script.draft(world, PETROL, {"H": high()}).items().submit()
    Application.objects.filter(pk=old.pk).update(submitted_at=now - timedelta(days=31))
    Script.draft(world, PETROL, {"H": high()})
    laboratory = world.organisations["laboratory"]
    cell = laboratory.instrument_set.first()
    Instrument.objects.filter(pk=cell.pk).update(due_on=today - timedelta(days=1))
    Designation.objects.filter(technical_service=laboratory, regulation="wltp").update(valid_until=today)

    maker, tester, stranger = (
        api_of(world.users[name]).get("/api/v1/overview/").json()[0] for name in ("carmaker", "laboratory", "bikemaker")
    )
    assert [(age["open"], age["own_move"]) for age in maker["ages"]] == [(1, 1), (0, 0), (1, 0), (0, 0)]
    assert [(age["open"], age["own_move"]) for age in tester["ages"]] == [(0, 0), (0, 0), (1, 1), (0, 0)]
    assert (maker["granted"], round(maker["median_days"]), maker["judged"], maker["accepted_at_first"]) == (1, 12, 2, 1)
    assert [(each["text"][:11], each["overdue"]) for each in tester["deadlines"]] == [
        ("Calibration", True),
        ("Designation", False),
    ]
    assert (stranger["open"], stranger["median_days"], stranger["judged"], stranger["deadlines"]) == (0, None, 0, [])
    client.force_login(world.users["laboratory"])
    page = text_of(client.get(reverse("overview"), {"of": world.organisations["carmaker"].pk}).text)
    assert all(text in page for text in ("50 %", "12.0", f"Calibration of {cell}", laboratory.name))


def test_the_search_finds_names_numbers_vins_and_tests_of_ones_own(car, world, client):
    test, approval = car.log("H", 0.98), entered(world, {"H": high()}).approval
    targets = {
        car.application.reference.lower(): reverse("application", args=[car.pk]),
        high()["vehicle"]["vin"].lower(): reverse("application", args=[car.pk]),
        "0417*00": None,
        "1A*0417": reverse("approval", args=[approval.pk]),
        test.reference: f"#test-{test.pk}",
    }
    for name, finds in (("carmaker", True), ("bikemaker", False)):
        client.force_login(world.users[name])
        for text, target in targets.items():
            page = client.get(reverse("search"), {"q": text}).text
            assert (target in page) == finds if target else "Nothing that you may see" in page, (name, text)
    found = api_of(car.maker).get("/api/v1/applications/", {"q": car.application.reference}).json()["results"]
    assert [each["id"] for each in found] == [str(car.pk)]


def test_a_list_is_read_page_by_page(world, client):
    user, organisation = world.users["carmaker"], world.organisations["carmaker"]
    for n in range(51):
        Notification.objects.create(user=user, organisation=organisation, text=f"Notice {n}.", url="/")
    client.force_login(user)
    pages = {n: client.get(reverse("notifications"), {"page": n}).text for n in ("1", "2", "3", "x", "-1", "9" * 30)}
    assert [len(re.findall(r"Notice \d", page)) for page in pages.values()] == [50, 1, 0, 50, 50, 50]
    assert ['rel="next"' in pages[n] for n in "12"] == [True, False]


def test_a_new_installation_says_how_to_begin(db):
    admin = User.objects.create(username="admin", is_superuser=True)
    assert [step.route for step in first_steps.of(admin)] == ["organisation-create"] * 3
    assert next(first_steps.of(admin)).query == "?kind=authority"
    office = Organisation.objects.create(kind="authority", name="Office")
    assert [step.route for step in first_steps.of(admin)] == [*["organisation-create"] * 2, "organisation-invite"]
    officer = office.memberships.create(user=User.objects.create(username="officer"), role="decide").user
    assert [step.route for step in first_steps.of(officer)] == ["ruleset-create", "designation-create"]
