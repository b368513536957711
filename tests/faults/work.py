"""People who take cars from the draft to the grant through the API, whatever breaks, and race each other."""

import contextlib
import http.client
import json
import threading
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

from approvals.demo import readings, vehicles
from tests.system.client import Client
from tests.system.processes import eventually

PATIENCE_S = 240


class Person(Client):
    """Sends a request again, under its key, until it gets an answer. `made` has every write that was acknowledged."""

    def __init__(self, installation, username, made):
        super().__init__(installation, username)
        self.port, self.made = installation.port, made

    def attempt(self, path, data=None, method=None, **headers):
        method, deadline = method or ("GET" if data is None else "POST"), time.monotonic() + PATIENCE_S
        headers |= {
            "Authorization": f"Token {self.token}",
            "Content-Type": "application/json",
            "Idempotency-Key": str(uuid.uuid4()),
        }
        while time.monotonic() < deadline:
            link = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
            with contextlib.closing(link), contextlib.suppress(OSError, http.client.HTTPException):
                link.request(method, f"/api/v1/{path}", None if data is None else json.dumps(data), headers)
                answer = link.getresponse()
                content = answer.read()
                assert answer.status != 500, f"{method} {path} gave a server error"
                if answer.status != 503:
                    return answer.status, json.loads(content), answer.headers.get("ETag")
            time.sleep(0.5)
        raise AssertionError(f"{path} never answered.")

    def __call__(self, path, data=None, method=None):
        status, answer, _ = self.attempt(path, data, method)
        assert status < 300, (path, answer)
        return answer

    def write(self, kept_under, path, data):
        """Gives None if the step is not possible now."""
        status, answer, _ = self.attempt(path, data)
        assert status < 300 or status == 409, (path, answer)
        if status == 409:
            return None
        self.made.append((self, f"{kept_under}/{answer['id']}/"))
        return answer

    def until(self, path, holds):
        return eventually(lambda: found if holds(found := self(path)) else time.sleep(0.5), PATIENCE_S)


class Car:
    def __init__(self, site, people, chance):
        self.site, self.chance = site, chance
        self.maker, self.tester, self.verifier, self.officer = people

    def race(self, name, *calls):
        start = threading.Barrier(len(calls))
        with ThreadPoolExecutor(len(calls)) as pool:
            results = list(pool.map(lambda call: (start.wait(), call())[1], calls))
        self.site.suffered[name] += 1
        return results

    def submit(self):
        maker = self.maker
        family = maker.write(
            "families", "families/", {"manufacturer": maker.organisation, "regulation": "wltp", "data": vehicles.PETROL}
        )
        self.path, vehicle = f"applications/{family['application']}/", f"vehicles/{family['vehicles'][0]}/"
        version, values = {"If-Match": maker.attempt(vehicle)[2]}, (142.5, 142.6)
        edits = [lambda x=x: maker.attempt(vehicle, {"data": vehicles.high(x)}, "PATCH", **version)[0] for x in values]
        won = [
            x for x, status in zip(values, self.race("two edits of one draft", *edits), strict=True) if status == 200
        ]
        # None wins where the winner's answer was lost, and its repetition met its own edit.
        assert won in ([], [maker(vehicle)["data"]["declared"]["co2_g_km"]])
        rule_set = self.officer("rule-sets/?regulation=wltp")["results"][0]["id"]
        maker(self.path, {"rule_set": rule_set, "technical_service": self.tester.organisation}, "PATCH")
        for item in ("type4", "durability", "obd", "consumption_monitor", "atct"):
            data = {"basis": "declaration", "statement": "Complies."}
            maker.write("evidence", "evidence/", {"application": family["application"], "item": item, "data": data})
        self.campaign = maker(f"{self.path}submit/", {})["campaigns"][0]

    def log(self, reference):
        """Each misses its row, so that all three are needed."""
        day = datetime.now(UTC).date().isoformat()
        test = {
            "campaign": self.campaign,
            "reference": reference,
            "tested_on": day,
            "readings": readings.wltp(reference, 141),
        }
        return self.tester.write("tests", "tests/", test)

    def settled(self):
        return self.tester.until(f"campaigns/{self.campaign}/", lambda each: each["state"] != "calculating")

    def test(self):
        with self.site.killing_in("calculation"):
            self.log("1")
            self.settled()
        asked = {"declared": {"co2_g_km": 142.7}, "reason": "So."}
        request, second = self.race(
            "a re-declaration with a test",
            lambda: self.maker.write("requests", f"campaigns/{self.campaign}/redeclare/", asked),
            lambda: self.log("2"),
        )
        assert second
        if request and self.maker(f"requests/{request['id']}/")["status"] == "open":
            self.officer(f"requests/{request['id']}/decline/", {"reason": "No."})
        assert (campaign := self.settled())["state"] == "another_test", campaign
        assert sum(map(bool, self.race("two third tests", lambda: self.log("3a"), lambda: self.log("3b")))) == 1
        campaign = self.settled()
        assert (campaign["state"], len(campaign["tests"])) == ("complete", 3)
        for test in campaign["tests"]:
            self.verifier(f"tests/{test}/verify/", {})
            waiver = self.tester.write("requests", f"tests/{test}/ask-waiver/", {"reason": "On paper."})
            self.officer(f"requests/{waiver['id']}/accept/", {})
        self.last = campaign["tests"][-1]

    def report(self):
        self.tester.until(self.path, lambda each: len(each["to_do"]) == 1)
        with self.site.killing_in("rendering"), self.site.killing_in("signing"):
            self.tester.write("reports", f"{self.path}report/", {"number": "TR"})
            self.officer.until(self.path, lambda each: not each["to_do"])

    def grant(self):
        def grant():
            return self.officer.write("communications", f"{self.path}grant/", {})

        def void():
            return self.tester.write("requests", f"tests/{self.last}/void/", {"reason": "So."})

        with self.site.killing_in("grant"):
            if self.chance.random() < 0.5:
                granted, request = self.race("a grant with a void", grant, void)
                assert bool(granted) != bool(request)
                if request:
                    self.officer(f"requests/{request['id']}/decline/", {"reason": "No."})
            first, second = self.race("two grants", grant, grant)
        assert first["id"] == second["id"]
