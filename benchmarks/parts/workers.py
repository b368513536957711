"""From a logged test to its verdict, and two worker processes against one."""

import contextlib
import time
import uuid
from statistics import median

from celery import Celery
from django.conf import settings
from redis import Redis

from approvals.models import Calculation, Campaign
from benchmarks.parts import judged, seconds
from calc.registry import PROCEDURES
from tests.system.client import Client, passing_test, submit_car
from tests.system.processes import running

CALCULATIONS = 200


def wait_until_empty(rows, pause_s=0.01):
    deadline = time.monotonic() + 120
    while rows.exists():
        assert time.monotonic() < deadline, "The worker never finished."
        time.sleep(pause_s)


@contextlib.contextmanager
def worker(site, processes):
    command = [*site.command[:2], "benchmarks.parts.empty_task", "--only", "calculations", f"--concurrency={processes}"]
    with running(command, site.folder / "worker.log", env=site.environment, cwd=site.folder):
        yield


def measure(site, original):
    broker = site.environment["REDIS_URL"]
    app, answers = Celery(broker=broker, set_as_current=False), Redis.from_url(broker, socket_timeout=90)
    maker, tester = Client(site, "carmaker"), Client(site, "laboratory")
    pending = Calculation.objects.filter(status__in=Calculation.PENDING)

    def send(task, *arguments):
        app.send_task(task, arguments, queue=settings.QUEUES["calculations"])

    def empty():
        send("empty")
        assert answers.blpop("empty", 60)

    def log(campaign):
        tester("tests/", passing_test(campaign))
        wait_until_empty(Campaign.objects.filter(pk=campaign).exclude(calculation__status="done"))

    def calculate():
        """Spread over the applications, since the results of one application are kept one after the other."""
        made = Calculation.objects.bulk_create(
            Calculation(application_id=each.application_id, input_hash=uuid.uuid4().hex, **job)
            for each in (campaigns * CALCULATIONS)[:CALCULATIONS]
        )
        for each in made:
            send("approvals.calculation", str(each.pk))
        wait_until_empty(pending, 0.05)

    campaigns = list(Campaign.objects.filter(pk__in=[submit_car(maker)[1] for _ in range(15)]))
    with worker(site, 1):
        trip, verdicts = median(seconds(empty) for _ in range(50)), []
        for campaign in campaigns:
            verdicts.append(seconds(log, str(campaign.pk)))
            wait_until_empty(pending)
        done = Campaign.objects.get(pk=campaigns[0].pk).calculation
        job = {"procedure": done.procedure, "revision": done.revision, "input": done.input}
        bare = median(seconds(PROCEDURES[done.procedure].run, done.input) for _ in range(9))
        one = seconds(calculate)
    with worker(site, 2):
        calculate()  # Each process imports the procedure.
        two = seconds(calculate)
    verdict, least = median(verdicts), median(seconds(tester, "me/") for _ in range(21))
    print(f"The API's smallest request, for the user's own account: {least * 1000:.1f} ms")
    return [
        judged(
            f"A test to its verdict: {verdict * 1000:.0f} ms, at most 3 times an empty task ({trip * 1000:.1f} ms) "
            f"plus the calculation ({bare * 1000:.1f} ms)",
            verdict <= 3 * trip + bare,
        ),
        judged(
            f"Two worker processes ({CALCULATIONS / two:.1f} calculations a second) against one "
            f"({CALCULATIONS / one:.1f}): {one / two:.2f} times, at least 1.6",
            one >= 1.6 * two,
        ),
    ]
