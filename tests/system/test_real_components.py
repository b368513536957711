"""An approval through PostgreSQL, Redis, two web processes and a worker."""

import hashlib
from concurrent.futures import ThreadPoolExecutor

from tests.browser.person import pages_of
from tests.system.client import Client, passing_test, submit_car
from tests.system.processes import eventually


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
