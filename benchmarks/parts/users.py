"""50 users with no pause between requests. Each reads pages, starts a draft and edits it. Nothing is sent twice."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from approvals.demo import vehicles
from approvals.models import AuditEvent, Membership, User, Vehicle
from approvals.services.organisations import accounts
from benchmarks.parts import judged
from benchmarks.parts.pages import headers_of, pages_of
from tests.system.client import Client
from tests.system.processes import fetch

USERS = 50


def measure(site, original, duration_s):
    times, errors, written = [], [], {}
    paths = [*pages_of(original).values(), "/api/v1/applications/", "/api/v1/tests/"]

    def person(number):
        user = User.objects.create(username=f"user{number}", name=f"Fictional user {number}")
        Membership.objects.create(user=user, organisation=original.manufacturer, role="edit")
        api = Client(site, "carmaker")
        api.token = accounts.token_create(user, user, {"name": "Benchmark"}).secret
        return number, api, headers_of(user.username, api.token)

    def timed(call, *arguments, **headers):
        started = time.perf_counter()
        answer = call(*arguments, **headers)
        times.append(time.perf_counter() - started)
        return answer

    def work(number, api, headers):
        draft = {"manufacturer": str(original.manufacturer_id), "regulation": "wltp", "data": vehicles.PETROL}
        vehicle, turn = None, 0
        while time.monotonic() < end:
            turn += 1
            try:
                vehicle = vehicle or timed(api, "families/", draft)["vehicles"][0]
                timed(api, f"vehicles/{vehicle}/", {"data": vehicles.high(100 + turn)}, "PATCH")
                written.setdefault(vehicle, []).append(100 + turn)
                for step in range(3):
                    timed(fetch, site.url + paths[(number + 3 * turn + step) % len(paths)], **headers)
            except (OSError, AssertionError) as error:
                errors.append(error)

    def lost(pk, values):
        vehicle = Vehicle.objects.get(pk=pk)
        events = AuditEvent.objects.filter(application=vehicle.application_id, action="vehicle.changed")
        return vehicle.data["declared"]["co2_g_km"] != values[-1] or events.count() != len(values)

    people = [person(number) for number in range(USERS)]
    end = time.monotonic() + duration_s
    with ThreadPoolExecutor(USERS) as pool:
        list(pool.map(lambda each: work(*each), people))
    rate, losses = len(times) / (time.monotonic() - end + duration_s), sum(lost(*each) for each in written.items())
    text = (
        f"{USERS} users for {duration_s} s: {rate:.1f} requests a second, "
        f"95th percentile {np.percentile(times, 95):.1f} s, {len(errors)} errors{errors[:1] or ''}, "
        f"{sum(map(len, written.values()))} edits, {losses} drafts with a lost one"
    )
    return [judged(text, not errors and not losses)]
