"""Celery tasks. Each takes an id, and may safely run twice."""

from approvals.services import jobs, notices, reassessing, repeats
from approvals.services.granted import individual
from approvals.services.issuing import documents
from approvals.services.testing import calculations, imports
from typeapproval.celery import app


@app.task(name="approvals.calculation")
def calculation(pk: str) -> None:
    calculations.run(pk)


@app.task(name="approvals.document")
def document(pk: str) -> None:
    documents.produce(pk)


@app.task(name="approvals.import")
def read_file(pk: str) -> None:
    imports.run(pk)


@app.task(name="approvals.productionlist")
def production_list(pk: str) -> None:
    individual.run(pk)


@app.task(name="approvals.announce")
def announce(pk: str) -> None:
    notices.announce(pk)


@app.task(name="approvals.mail")
def mail(pk: str) -> None:
    notices.send_due()


@app.task(name="approvals.sweep")
def sweep() -> None:
    jobs.sweep()
    reassessing.sweep()
    notices.sweep()
    repeats.sweep()
