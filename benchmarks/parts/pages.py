"""The 95th percentile of the pages and of every list of the API, over HTTP."""

from collections import defaultdict
from functools import partial

import numpy as np
from django.test import Client as Browser
from django.urls import reverse

from approvals.api.urls import router
from approvals.models import User
from benchmarks.parts import judged, seconds
from tests.system.client import Client
from tests.system.processes import fetch

SIGN_IN = "sign-in page"
WARMING_ROUNDS = 4


def headers_of(username, token):
    browser = Browser()
    browser.force_login(User.objects.get(username=username))
    return {"Cookie": f"sessionid={browser.cookies['sessionid'].value}", "Authorization": f"Token {token}"}


def pages_of(original):
    return {
        "work list": reverse("work"),
        "applications": reverse("applications"),
        "register": reverse("approvals"),
        "register search, one match": f"{reverse('approvals')}?q=001100",
        "register search, all match": f"{reverse('approvals')}?q=154R",
        "application page": reverse("application", args=[original.pk]),
    }


def requests_of(site, original):
    """By name, the address and the headers. They hold for a copy of the database too, if it is made afterwards."""
    paths = pages_of(original) | {
        f"API {name}": f"/api/v1/{name}/" for name in ("work", *(prefix for prefix, _, _ in router.registry))
    }
    found = {}
    for username in ("carmaker", "authority"):
        headers = headers_of(username, Client(site, username).token)
        found |= {f"{name}, {username}": (path, headers) for name, path in paths.items()}
    return found


def measure(tenth, whole, requests, rounds):
    """Each round asks both installations for every page, so that a slow minute of the machine slows all alike."""
    times = defaultdict(list)

    def ask(site, name, path, headers):
        times[site, name].append(seconds(partial(fetch, site.url + path, **headers)))

    for number in range(-WARMING_ROUNDS, rounds):
        if number == 0:
            times.clear()
        for name, request in requests.items():
            for site in (tenth, whole)[:: 1 if number % 2 else -1]:
                ask(site, name, *request)
            ask(whole, SIGN_IN, reverse("sign-in"), {})
    for _ in range(10 * rounds):
        ask(whole, "alone", reverse("sign-in"), {})
    ms = {key: 1000 * np.percentile(each, 95) for key, each in times.items()}
    print(f"Sign-in page: {ms[whole, SIGN_IN]:.1f} ms among the others, {ms[whole, 'alone']:.1f} ms alone", flush=True)
    return [
        judged(
            f"{name}: {ms[whole, name]:.0f} ms; {ms[whole, name] / ms[tenth, name]:.1f} times that at a tenth, "
            f"at most 1.5; {ms[whole, name] / ms[whole, SIGN_IN]:.1f} times the sign-in page, at most 10",
            ms[whole, name] <= min(1.5 * ms[tenth, name], 10 * ms[whole, SIGN_IN]),
        )
        for name in requests
    ]
