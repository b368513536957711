import argparse

import pytest

from tests.release import contracts, names


def test_every_released_name_command_and_route_still_takes_its_arguments():
    broken = names.breaks(contracts.baseline("names"))
    assert not broken, "\n".join(["This breaks programs that work with a release:", *broken])


def test_what_is_gone_or_changed_is_named():
    old = {
        "python": {"calc.gone": None, "calc.exact:gone": "", "approvals.hashing:fingerprint": "data, salt="},
        "commands": {"typeapproval gone": {}, "typeapproval serve": {"--gone": {}}},
        "routes": {"/gone/": None},
    }
    assert names.breaks(old) == [
        "calc.gone is gone.",
        "calc.exact:gone is gone.",
        "approvals.hashing:fingerprint took (data, salt=), and now takes (data).",
        "`typeapproval gone` is gone.",
        "`typeapproval serve` has lost --gone.",
        "The route /gone/ is gone.",
    ]


@pytest.mark.parametrize(
    ("old", "new", "breaks"),
    [
        (lambda a, b=1: 0, lambda a, b=2, c=3, *, d=4: 0, False),
        (lambda a, *, b: 0, lambda a=1, b=2: 0, False),
        (lambda a, /: 0, lambda b: 0, False),
        (lambda a, b: 0, lambda *args, **kwargs: 0, False),
        (lambda a: 0, lambda b: 0, True),
        (lambda a, b: 0, lambda b, a: 0, True),
        (lambda a, b=1: 0, lambda a, b: 0, True),
        (lambda a, b=1: 0, lambda a, c=2, b=1: 0, True),
        (lambda a, b=1: 0, lambda a, *, b=1: 0, True),
        (lambda a: 0, lambda a, *, b: 0, True),
        (lambda *more: 0, lambda a=1: 0, True),
        (lambda self: 0, property(), True),
    ],
)
def test_a_signature_may_only_take_more(old, new, breaks):
    assert bool(names._call_faults(names._arguments(old), names._arguments(new))) == breaks


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ({"choices": ["a"]}, {"choices": ["a", "b"], "nargs": "+"}, []),
        ({"choices": ["a", "b"]}, {"choices": ["a"]}, ["takes fewer choices for --x"]),
        ({"action": "store_true"}, {}, ["takes another number of values for --x"]),
        ({}, {"required": True}, ["now requires --x"]),
    ],
)
def test_a_flag_may_only_take_more(old, new, said):
    def flags(options):
        parser = argparse.ArgumentParser()
        parser.add_argument("--x", **options)
        return names._flags(parser)

    assert list(names._flag_faults(flags(old), flags(new))) == said
