"""The application for any WSGI server. It never migrates, and answers 503 until the database fits this release."""

import logging
import os
from typing import Any

import django
from django.core.handlers.wsgi import WSGIHandler
from django.db import OperationalError, connection

from approvals.services.operating import compatibility


class _Application(WSGIHandler):
    """It asks the database at a request, so that it can be imported and started without one."""

    _fits = False

    def __call__(self, environ: Any, start_response: Any) -> Any:
        if not self._fits and (problem := self._problem()):
            logging.getLogger(__name__).error(problem)
            start_response("503 Service Unavailable", [("Content-Type", "text/plain; charset=utf-8")])
            return [problem.encode()]
        return super().__call__(environ, start_response)

    def _problem(self) -> str | None:
        try:
            problem = compatibility.unfit_database()
        except OperationalError:
            return None  # The request meets the same fault, and reports it in its own way.
        finally:
            connection.close()
        self._fits = problem is None
        return problem


os.environ.setdefault("DJANGO_SETTINGS_MODULE", "typeapproval.settings")
django.setup(set_prefix=False)
application = _Application()
