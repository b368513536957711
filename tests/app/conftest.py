import pytest

from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, high, motorcycle, roadster
from approvals.services.base import Blocked
from calc.schema import Refused


@pytest.fixture
def car(world):
    """A submitted application with vehicle H alone, declared at 142.5 g/km."""
    return Script.draft(world, PETROL, {"H": high()}).items().submit()


@pytest.fixture
def bike(world):
    return Script.draft(world, motorcycle("RS", "Poyraz"), {"T": roadster()}).items().submit()


def blocked(service, *arguments):
    with pytest.raises(Blocked) as caught:
        service(*arguments)
    return " ".join(caught.value.reasons)


def refused(service, *arguments):
    with pytest.raises(Refused) as caught:
        service(*arguments)
    return {problem.field: problem.message for problem in caught.value.problems}
