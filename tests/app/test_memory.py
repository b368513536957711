"""A request asks the database once, and never acts on what it read before a write or a lock."""

import pytest
from django.db import transaction

from approvals.models import Membership, Vehicle
from approvals.models.memory import remembering
from approvals.services.base import lock
from approvals.services.dossiers import dossier_of, vehicles_of


def test_an_answer_lasts_until_a_write_that_can_change_it(car, django_assert_num_queries):
    application = car.application
    with remembering():
        dossier, vehicles = dossier_of(application), vehicles_of(application)
        with django_assert_num_queries(0):
            assert dossier_of(application) is dossier
        application.save()
        assert vehicles_of(application) is vehicles
        assert dossier_of(application) is not dossier
        Vehicle.objects.update(data={})
        assert dossier_of(application).vehicles == {"H": {}}
    assert vehicles_of(application) is not vehicles_of(application)


def test_a_lock_and_a_rollback_forget_everything(car):
    application = car.application
    with remembering():
        vehicles = vehicles_of(application)
        with transaction.atomic():
            lock(application)
            assert vehicles_of(application) is not vehicles

        def fail():
            with transaction.atomic(), remembering():
                Membership.objects.filter(user=car.maker).delete()
                assert car.maker.organisations() == []
                raise ZeroDivisionError

        with pytest.raises(ZeroDivisionError):
            fail()
        assert car.maker.organisations() == [application.manufacturer]
