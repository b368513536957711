"""The frame of a requirement's test."""

import functools

import pytest

from approvals.services import checklist
from approvals.services.base import Blocked

COVERED = set()


def blocking(script):
    return {line.key: line for line in checklist.lines_of(script.application) if line.blocks}


def breaks(key, words="", also=()):
    """For a test that returns the script of a submitted application, in which nothing is amiss but this requirement.

    It need not have its report. The grant must be refused by the requirement's clause, and with these `words`.
    `also` are the campaigns' requirements that cannot be met before this one is.
    """
    COVERED.add(key)

    def decorate(build):
        @functools.wraps(build)
        def test(*arguments, **named):
            script = build(*arguments, **named)
            lines = blocking(script)
            assert set(lines) - ({"report"} - {key}) == {key, *also}, {name: x.findings for name, x in lines.items()}
            with pytest.raises(Blocked) as refusal:
                script.grant()
            said = " ".join(refusal.value.reasons)
            assert words in said
            assert lines[key].findings[0] in said
            assert lines[key].requirement in checklist.OF_EVERY_FILE or f"[{lines[key].clause}]" in said

        return test

    return decorate
