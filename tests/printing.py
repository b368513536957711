"""Puts off the rendering and signing of a document until a test reads it.

Meanwhile its file holds an order to print: the content and the key. Its hash is that of the order, so a test that
compares hashes of PDFs, or gives a stored file to the product, needs the mark `real_pdfs`.
"""

import json
from functools import lru_cache
from types import SimpleNamespace

from approvals.documents import rendering, signing
from approvals.documents.content import Content

_ORDER = b"Not printed yet. Read it with pdf_of or pages_of, or mark the test real_pdfs.\n"


def put_off(monkeypatch, but=()):
    """For what services issue in this process, `but` these kinds. A test's own calls of the renderer stay real."""

    def render(content):
        if content.proof.kind in but:
            return rendering.render(content)
        rendering.as_html(content)  # A fault in a template still fails the document.
        return content

    def sign(rendered, pair):
        if not isinstance(rendered, Content):
            return signing.sign(rendered, pair)
        return _ORDER + json.dumps([rendered.model_dump_json(), *(pem.decode() for pem in pair)]).encode()

    renderer = SimpleNamespace(render=render, MissingGlyphs=rendering.MissingGlyphs)
    monkeypatch.setattr("approvals.services.issuing.documents.rendering", renderer)
    monkeypatch.setattr("approvals.services.issuing.documents.signing", SimpleNamespace(sign=sign))


@lru_cache(16)
def printed(stored):
    """The real, signed PDF for the bytes of a document's file."""
    if not stored.startswith(_ORDER):
        return stored
    description, *pems = json.loads(stored.removeprefix(_ORDER))
    pair = signing.KeyPair(*(pem.encode() for pem in pems))
    return signing.sign(rendering.render(Content.model_validate_json(description)), pair)
