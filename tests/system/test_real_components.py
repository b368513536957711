"""An approval through PostgreSQL, Redis, two web processes and a worker."""

import hashlib
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.browser.person import pages_of
from tests.system.client import Client, passing_test, submit_car
from tests.system.processes import eventually, postgresql


def at_once(call, times=4):
    with ThreadPoolExecutor(times) as pool:
        return list(pool.map(lambda _: call(), range(times)))


def test_an_approval_through_postgresql_redis_and_a_worker(real_installation):
    real_installation.add_people()
    maker, tester, officer = (Client(real_installation, name) for name in ("carmaker", "laboratory", "authority"))
    application, campaign = submit_car(maker)

    assert len({test["id"] for test in at_once(lambda: tester("tests/", passing_test(campaign)))}) == 1
    assert tester(f"campaigns/{campaign}/")["state"] == "calculating"
    real_installation.start("worker", "--concurrency", "1")
    assert tester.when(f"campaigns/{campaign}/", state="complete")["result"]["co2_g_km"]["combined"] == 142.5

    test = f"tests/{tester('tests/')['results'][0]['id']}/"
    Client(real_installation, "verifier")(f"{test}verify/", {})
    waiver = tester(f"{test}ask-waiver/", {"reason": "The conditions are on paper."})
    officer(f"requests/{waiver['id']}/accept/", {})
    eventually(lambda: len(tester(application)["to_do"]) == 1)
    tester(f"{application}report/", {"number": "TR-1"})
    officer.when(application, to_do=[])
    grants = at_once(lambda: officer(f"{application}grant/", {}))
    assert {grant["number"] for grant in grants} == {"E98*154R04/00/1A*0001*00"}
    assert len(officer("approvals/")["results"]) == 1

    path = f"documents/{grants[0]['document']}/"
    document = maker.when(path, status="done")
    pdf = maker(f"{path}download/")
    assert hashlib.sha256(pdf).hexdigest() == document["sha256"]
    assert "142.50 g/km" in " ".join(pages_of(pdf))
    assert "approvals.document" in real_installation.log("worker")
    assert not (real_installation.data / "db.sqlite3").exists()


PREPARE = """
from approvals.demo.script import Script
from approvals.demo.vehicles import motorcycle, scooter
from approvals.demo.world import World
from approvals.services.applying import requests
from approvals.services.testing import tests
from pytest import MonkeyPatch
from tests.printing import put_off

put_off(MonkeyPatch())  # Nobody reads the reports.
world = World.load()
world.organisations["authority"].memberships.create(user=world.users["authority2"], role="decide")
for n in range(20):
    script = Script.draft(world, motorcycle(f"S{n}", "Scooter", 124, 9), {"T": scooter()}).items().submit()
    test = tests.campaign_log_test(script.tester, script.campaign("T"), script.entry("T", 1))
    tests.test_verify(script.verifier, test)
    script.accept(requests.test_ask_waiver(script.tester, test, {"reason": "On paper."})).report()
"""


def test_twenty_grants_at_once_get_twenty_consecutive_numbers(real_installation):
    real_installation.add_people()
    real_installation.environment["REDIS_URL"] = ""  # The reports are made in the process; the server keeps its broker.
    real_installation.environment["PYTHONPATH"] = str(Path(__file__).resolve().parents[2])
    prepared = real_installation.run("manage", "shell", "-c", PREPARE)
    assert prepared.returncode == 0, prepared.stderr
    officers = [Client(real_installation, name) for name in ("authority", "authority2")]
    waiting, start = officers[0]("applications/")["results"], threading.Barrier(20)

    def grant(n):
        start.wait()
        return officers[n % 2](f"applications/{waiting[n]['id']}/grant/", {})["number"]

    with ThreadPoolExecutor(20) as pool:
        assert sorted(number[-7:] for number in pool.map(grant, range(20))) == [f"{n:04}/00" for n in range(1, 21)]
    checked = real_installation.run("manage", "check_integrity")
    assert checked.returncode == 0, checked.stderr


def test_the_triggers_and_the_chain_hold_on_postgresql():
    with postgresql() as database:
        command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "tests/app/test_integrity.py"]
        settings = {"TEST_DATABASE_URL": database, "PYTEST_ADDOPTS": ""}
        done = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
