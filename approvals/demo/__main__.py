"""Adds the demo's cases beside a running server, whose process id is the argument, and stops when that does."""

import contextlib
import os
import sys

import django

django.setup()

from approvals.demo.filling import add_cases  # noqa: E402
from typeapproval import warm  # noqa: E402

warm.up()
with contextlib.suppress(KeyboardInterrupt):
    add_cases(keep_going=lambda: os.getppid() == int(sys.argv[1]))
