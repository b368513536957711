"""A communication, rendered and signed, against bare WeasyPrint on its HTML."""

from weasyprint import HTML

from approvals.documents import rendering, signing
from approvals.documents.content import Content
from approvals.services.organisations import keys
from benchmarks.parts import judged, seconds


def measure(original):
    document = original.documents.get(kind="communication")
    html = rendering.as_html(Content.model_validate(document.content))

    def issue():
        signing.sign(rendering.render(Content.model_validate(document.content)), keys.unlocked(document.signing_key))

    rounds = [(seconds(issue), seconds(lambda: HTML(string=html).write_pdf())) for _ in range(4)]
    own, bare = map(min, zip(*rounds, strict=True))
    text = (
        f"A signed communication ({own:.2f} s) against WeasyPrint ({bare:.2f} s): {own / bare:.2f} times, at most 1.3"
    )
    return [judged(text, own <= 1.3 * bare)]
