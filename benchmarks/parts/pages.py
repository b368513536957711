"""The 95th percentile of the pages and of every list of the API, over HTTP."""

import os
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


def percentiles(site, original, requests):
    def of(path, headers, count=requests):
        get = partial(fetch, site.url + path, **headers)
        return 1000 * np.percentile([seconds(get) for _ in range(count + 4)][4:], 95)

    paths = pages_of(original) | {
        f"API {name}": f"/api/v1/{name}/" for name in ("work", *(prefix for prefix, _, _ in router.registry))
    }
    found = {SIGN_IN: of(reverse("sign-in"), {}, 10 * requests)}
    for username in ("carmaker", "authority"):
        headers = headers_of(username, Client(site, username).token)
        found |= {f"{name}, {username}": of(path, headers) for name, path in paths.items()}
    print(f"Sign-in page: {found[SIGN_IN]:.1f} ms (load {os.getloadavg()[0]:.1f})", flush=True)
    return found


def compare(tenth, whole):
    sign_in = min(tenth[SIGN_IN], whole[SIGN_IN])  # It reads no data, so the longer time is noise.
    return [
        judged(
            f"{name}: {ms:.0f} ms; {ms / tenth[name]:.1f} times that at a tenth, at most 1.5; "
            f"{ms / sign_in:.1f} times the sign-in page, at most 10",
            ms <= min(1.5 * tenth[name], 10 * sign_in),
        )
        for name, ms in whole.items()
        if name != SIGN_IN
    ]
