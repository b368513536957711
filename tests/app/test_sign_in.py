"""Two factors, the lock-out and a forgotten password."""

import base64
import hashlib
import hmac
import io
import re
import time
from datetime import timedelta

from axes.models import AccessAttempt
from django.core.management import call_command
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from approvals.models import AuditEvent, User
from approvals.services.organisations import two_factor
from tests.app.conftest import api_of, refused
from tests.conftest import PASSWORD


def code(key, periods=0):
    """RFC 6238, apart from the product's library."""
    mac = hmac.digest(base64.b32decode(key), (int(time.time()) // 30 + periods).to_bytes(8), hashlib.sha1)
    return f"{(int.from_bytes(mac[mac[-1] & 15 :][:4]) & 0x7FFFFFFF) % 10**6:06}"


def enrol(user):
    address = two_factor.user_begin_two_factor(user, user, {"password": PASSWORD}).secret
    key = re.search("secret=([A-Z2-7]+)", address)[1]
    recovery = two_factor.user_confirm_two_factor(user, user, {"code": code(key)}).secret.split()
    user.refresh_from_db()
    return key, recovery


def signed_in(password=PASSWORD, second=None, username="carmaker"):
    client = Client()
    client.post(reverse("sign-in"), {"username": username, "password": password})
    if second:
        client.post(reverse("second-factor"), {"code": second})
    return client.get(reverse("work")).status_code == 200


def test_a_password_alone_no_longer_signs_in_and_each_code_counts_once(world, client):
    user = world.users["carmaker"]
    client.force_login(user)
    key, recovery = enrol(user)
    assert client.get(reverse("work")).status_code == 302
    following = code(key, 1)
    assert [signed_in(second=each) for each in (None, code(key, 3), following, following)] == [
        False,
        False,
        True,
        False,
    ]
    assert [signed_in(second=recovery[0].upper()) for _ in range(2)] == [True, False]
    assert not signed_in("wrong", recovery[1])
    stored = str([list(model.objects.values()) for model in (User, AuditEvent, AccessAttempt)])
    assert not [secret for secret in (key, *recovery, PASSWORD) if secret in stored]
    two_factor.user_renew_recovery_codes(user, user, {"password": PASSWORD})
    assert not signed_in(second=recovery[1])
    assert list(refused(two_factor.user_end_two_factor, user, user, {"password": "wrong"})) == ["password"]
    two_factor.user_end_two_factor(user, user, {"password": PASSWORD})
    assert signed_in()


def test_an_organisation_that_requires_two_factors_is_closed_without_them(car, client):
    laboratory, api, url = car.application.technical_service, api_of(car.verifier), f"/api/v1/applications/{car.pk}/"
    require = two_factor.organisation_require_two_factor
    assert "yourself first" in refused(require, car.tester, laboratory, {"required": True})["required"]
    enrol(car.tester)
    require(car.tester, laboratory, {"required": True})
    client.force_login(car.verifier)
    page = client.get(reverse("application", args=[car.pk]))
    assert (api.get(url).status_code, page.status_code) == (404, 404)
    assert "requires two-factor sign-in" in client.get(reverse("work")).text
    enrol(car.verifier)
    assert api.get(url).status_code == 200


def test_five_failures_lock_the_account_for_a_while(world):
    assert [signed_in(each) for each in (*["wrong"] * 4, PASSWORD)] == [False] * 4 + [True]
    assert not any(signed_in(each) for each in (*["wrong"] * 5, PASSWORD))
    assert signed_in(username="bikemaker")
    assert AuditEvent.objects.filter(action="user.locked_out").count() == 1
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert signed_in()


def test_wrong_codes_lock_it_too_although_the_password_is_right(world, client):
    key, _ = enrol(world.users["carmaker"])
    client.post(reverse("sign-in"), {"username": "carmaker", "password": PASSWORD})
    assert not any(signed_in(second="000000") for _ in range(5))
    assert client.post(reverse("second-factor"), {"code": code(key, 1)}).status_code == 429
    output = io.StringIO()
    call_command("reset_sign_in", "carmaker", "--two-factor", stdout=output)
    assert (signed_in(), "/password/" in output.getvalue()) == (True, True)


def test_a_reset_link_works_once_and_tells_nothing_of_accounts(world, client, mailoutbox):
    mailoutbox.clear()
    answers = [
        client.post(reverse("password-forgotten"), {"email": f"{name}@example.org"})
        for name in ("nobody", "CarMaker", "carmaker")
    ]
    assert ({each.url for each in answers}, len(mailoutbox)) == ({"/sign-in/"}, 1)
    link = re.search(r"/password/\S+", mailoutbox[0].body)[0]
    assert client.get(link[:-3] + "zz/").status_code == 404
    assert client.post(link, {"password": "short"}).status_code == 400
    assert [client.post(link, {"password": PASSWORD[::-1]}).status_code for _ in range(2)] == [302, 404]
    assert (signed_in(), signed_in(PASSWORD[::-1])) == (False, True)


def test_odd_user_names_are_just_wrong(world):
    assert not any(signed_in(username=name) for name in ("a" * 5000, "a\0b", ""))
