import pytest
from django.test import Client

from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, granted_earlier, high, motorcycle, roadster
from approvals.fields import merged
from approvals.models import SigningKey
from approvals.services.base import Blocked
from approvals.services.granted import earlier
from approvals.services.organisations import accounts
from calc.schema import Refused
from tests.browser.person import pages_of
from tests.printing import printed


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


def entered(world, vehicles, number="E98*154R04/00/1A*0417", sheet=PETROL, **more):
    """An approval granted earlier: the quickest way to one that can be amended."""
    regulation, maker = ("wltp", "carmaker") if "H" in vehicles else ("gtr2", "bikemaker")
    rule_set = world.organisations["authority"].rule_sets.get(regulation=regulation)
    parties = {"manufacturer": world.organisations[maker].pk, "technical_service": world.organisations["laboratory"].pk}
    data = merged({**granted_earlier(number, sheet, vehicles), **parties}, more)
    return Script(world, earlier.rule_set_enter_approval(world.users["authority"], rule_set, data).package())


def pdf_of(document):
    document.refresh_from_db()
    assert document.done, document.error
    with document.file.open("rb") as file:
        return printed(file.read())


def text_of(document):
    return " ".join(pages_of(pdf_of(document)))


def trusted():
    return [key.signer for key in SigningKey.objects.all()]


def api_of(user):
    return Client(headers={"Authorization": f"Token {accounts.token_create(user, user, {'name': 'x'}).secret}"})
