"""Celery tasks. Each takes an id, and may safely run twice."""

from approvals.services import calculations, documents, imports, jobs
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


@app.task(name="approvals.sweep")
def sweep() -> None:
    jobs.sweep()
