"""Shares the tests among the processes so that these end together."""

from xdist.scheduler import LoadFileScheduling

# The longest come first, and the short ones of tests/calc/ and tests/intake/ fill the gaps at the end.
_FIRST = ("tests/system/test_wheel.py", "tests/browser/", "tests/system/test_faults.py", "tests/system/", "tests/app/")


def rank(item):
    return next((place for place, start in enumerate(_FIRST) if item.nodeid.startswith(start)), len(_FIRST))


class Scheduling(LoadFileScheduling):
    """File by file. The browser tests stay together: they share an installation, and audit each kind of page once."""

    def _split_scope(self, nodeid):
        return "tests/browser/" if nodeid.startswith("tests/browser/") else super()._split_scope(nodeid)
