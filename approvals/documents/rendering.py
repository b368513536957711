"""From a document's content to a PDF."""

import gc
import logging
import re
import threading

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import translation

from approvals import qr
from approvals.documents import proof
from approvals.documents.content import Content

# Pango's font maps are not safe to share between threads.
_ONE_AT_A_TIME = threading.Lock()


class MissingGlyphs(Exception):
    """The PDF would show boxes in place of some of a name's letters."""


class _GlyphWatch(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.missing: dict[str, None] = {}

    def emit(self, record: logging.LogRecord) -> None:
        if ".notdef" in (message := record.getMessage()):
            self.missing.update(dict.fromkeys(re.findall(r"U\+[0-9A-F]+", message)))


def as_html(content: Content) -> str:
    created = content.issued_at.isoformat(timespec="seconds")
    code = qr.drawing(content.check_url) if content.check_url else None
    with translation.override(settings.LANGUAGE_CODE):
        return render_to_string("documents/document.html", {"content": content, "created": created, "code": code})


def render(content: Content) -> bytes:
    # WeasyPrint takes a second to import, which only a process that renders should pay.
    from weasyprint import HTML, Attachment
    from weasyprint.urls import URLFetcher

    html = HTML(string=as_html(content), url_fetcher=URLFetcher(allowed_protocols={"data"}, fail_on_errors=True))
    attachments = []
    if content.proof:
        data = content.proof.model_dump_json(exclude_none=True).encode()
        dates = {"created": content.issued_at, "modified": content.issued_at}
        about = "The inputs and results behind this document"
        attachments.append(
            Attachment(string=data, name=proof.FILENAME, description=about, relationship="Data", **dates)
        )
    watch, logger = _GlyphWatch(), logging.getLogger("weasyprint")
    with _ONE_AT_A_TIME:
        logger.addHandler(watch)
        gc.disable()  # Looking for garbage among the boxes of a layout takes a quarter of the time.
        try:
            pdf: bytes = html.write_pdf(pdf_variant="pdf/a-3b", attachments=attachments)
        finally:
            gc.enable()
            logger.removeHandler(watch)
    if watch.missing:
        raise MissingGlyphs(
            f"No installed font has the characters {', '.join(list(watch.missing)[:8])}. "
            "The administrator must install one, such as Noto, and the document can then be made again."
        )
    return pdf
