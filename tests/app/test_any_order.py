"""The services in random orders. Whatever is asked when, the record stays whole and a grant rests on its tests."""

import contextlib
from collections import Counter

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, high
from approvals.models import Approval, Calculation, Communication, Document, Test
from approvals.services.applying import requests
from approvals.services.base import Blocked
from approvals.services.granted import endings
from approvals.services.issuing import decisions
from approvals.services.operating import integrity
from approvals.services.testing import tests

REASON = {"reason": "So."}
PLACE = st.integers(0, 5)
SHARE = st.sampled_from([0.98, 0.998, 1.002])


def machine_in(world, done):
    @contextlib.contextmanager
    def trying(name):
        with contextlib.suppress(Blocked):
            yield
            done[name] += 1

    class Parties(RuleBasedStateMachine):
        @initialize(tested=st.sampled_from([2, 1, 2, 0]))
        def submit(self, tested):
            self.car = Script.draft(world, PETROL, {"H": high()}).items().submit()
            self.logged, self.granted_on = [], None
            for _ in range(tested):
                self.log(0.98)

        @rule(share=SHARE)
        def log(self, share):
            with trying("log"):
                test = tests.campaign_log_test(self.car.tester, self.car.campaign("H"), self.car.entry("H", share))
                self.logged.append(test.pk)

        @rule(place=PLACE)
        def void(self, place):
            if self.logged:
                with trying("void"):
                    requests.test_void(
                        self.car.tester, Test.objects.get(pk=self.logged[place % len(self.logged)]), REASON
                    )

        @rule(more=st.sampled_from([1, 4]))
        def redeclare(self, more):
            campaign = self.car.campaign("H")
            declared = {"co2_g_km": requests.declared_now(campaign)["co2_g_km"] + more}
            with trying("redeclare"):
                requests.campaign_redeclare(self.car.maker, campaign, {"declared": declared, **REASON})

        @rule(accept=st.booleans())
        def decide(self, accept):
            for request in self.car.application.requests.filter(status="open"):
                with trying("decide"):
                    if accept:
                        self.car.accept(request)
                    else:
                        requests.request_decline(self.car.officer, request, REASON)

        @rule(grant=st.booleans())
        def report(self, grant):
            for test in self.car.application.tests.all():
                with trying("verify"):
                    tests.test_verify(self.car.verifier, test)
                with trying("waive"):
                    self.car.accept(requests.test_ask_waiver(self.car.tester, test, REASON))
            with trying("report"):
                self.car.report()
            if grant:
                self.grant()

        @rule()
        def grant(self):
            with trying("grant"):
                self.car.grant()
                self.granted_on = self.granted_on or self.standing()

        @rule(withdraw=st.booleans())
        def end(self, withdraw):
            with trying("end"):
                if withdraw and self.granted_on:
                    endings.approval_withdraw(self.car.officer, self.car.approval, REASON)
                elif len(self.logged) > 2:
                    decisions.application_refuse(self.car.officer, self.car.application, REASON)

        def standing(self):
            campaign = self.car.campaign("H")
            return campaign.state, campaign.calculation.pk, [test.standing for test in campaign.tests.all()]

        @invariant()
        def nothing_acknowledged_is_lost(self):
            assert set(self.car.application.tests.values_list("pk", flat=True)) == set(self.logged)

        @invariant()
        def a_grant_rests_on_complete_tests_that_never_change(self):
            if self.granted_on:
                assert self.granted_on[0] == "complete"
                assert self.standing() == self.granted_on
                assert not self.car.application.requests.filter(status="open").exists()

        @invariant()
        def every_job_has_ended_and_numbers_follow_each_other(self):
            assert not any(kind.objects.exclude(status="done").exists() for kind in (Calculation, Document))
            assert Document.objects.filter(kind="communication").count() == Communication.objects.count()
            serials = sorted(Approval.objects.values_list("serial", flat=True))
            assert serials == list(range(1, len(serials) + 1))

    return Parties


@pytest.mark.slow
def test_the_record_stays_whole_in_any_order(world):
    done = Counter()
    quick = settings(
        max_examples=8, stateful_step_count=25, suppress_health_check=list(HealthCheck), phases=["generate"]
    )
    run_state_machine_as_test(machine_in(world, done), settings=quick)
    assert list(integrity.faults({})) == []
    assert {"log", "void", "decide", "report", "grant"} <= set(done)
