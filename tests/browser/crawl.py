"""Finds the pages that a person can reach by links."""

import html
import re
from urllib.parse import urljoin, urlsplit

from django.urls import resolve

_DOWNLOADS = re.compile(r"download|archive|input$|export|information$|template|certificates|^document$|family$|schema")
# Each of these may offer steps that no other does, so all are read. Of any other kind, one is enough.
_HUBS = {"application", "campaign", "approval", "conformity-check", "request", "organisation", "import", "worksheet"}
_HUBS |= {"applications", "approvals", "organisations", "ruleset"}
# Names with underscores, Python's and JSON's notation, and what a template failed to fill in.
INTERNAL = re.compile(
    r"\b(?!nmin)[a-z0-9]+(?:_[a-z0-9]+){2,}\b|[\[{]['\"]|Traceback|<[a-z]+[ .]\w|\{(?!year|serial)\w+\}"
)


def kind_of(url):
    """Its route, with the arguments that are no ids."""
    parts = urlsplit(url)
    found = resolve(parts.path)
    words = [value for name, value in found.kwargs.items() if name in ("kind", "item")]
    return (found.view_name, *words, *re.findall(r"(?:as|section)=([\w.]+)", parts.query))


def text_of(page):
    """What it says outside code and the values of fields."""
    bare = re.sub(r"<(code|textarea|head)\b.*?</\1>", " ", page, flags=re.S)
    return html.unescape(re.sub(r"<[^>]*>", " ", re.sub(r"</?sub>", "", bare)))


def crawl(browser, start, known=()):
    """Gives the address and the HTML of each page that it reads. Of the `known` kinds it reads only hubs."""
    waiting, seen, kinds = [start], {start}, set(known)
    while waiting:
        url = waiting.pop(0)
        answer = browser.request.get(url, timeout=120_000, max_retries=3)  # The server closes idle connections.
        assert answer.status in (200, 409), (url, answer.status)
        yield url, answer.text()
        for link in re.findall(r'<a [^>]*href="([^"#]+)', answer.text()):
            link = urljoin(url, html.unescape(link))
            kind = kind_of(link)
            if link not in seen and not _DOWNLOADS.search(kind[0]) and (kind[0] in _HUBS or kind not in kinds):
                waiting.append(link)
                seen.add(link)
                kinds.add(kind)
