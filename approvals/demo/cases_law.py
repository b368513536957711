"""The demo's cases for corrections of the calculations, and for a move to another edition."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from approvals.demo.cases import case
from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, car, high, motorcycle, roadster
from approvals.demo.world import World
from approvals.models import Application
from approvals.services import reassessing
from calc.corrections import CORRECTIONS, GTR2_PUMP_CONSTANT, Correction
from calc.registry import PROCEDURES

# Their mean is adopted, and lies so near to a half that the corrected constant rounds it the other way.
MOVING_SHARES = (1.06, 1.055, 1.0562)


@contextmanager
def before(correction: Correction) -> Iterator[None]:
    """This process meanwhile works as the release before a correction did. Afterwards it is as after the upgrade."""
    today, known = dict(PROCEDURES), list(Application.objects.values_list("pk", flat=True))
    for name, revision in correction.revisions.items():
        for each in filter(None, (name, today[name].on_form)):
            PROCEDURES[each] = replace(today[each], revision=revision - 1)
    try:
        yield
    finally:
        PROCEDURES.update(today)
    Application.objects.exclude(pk__in=known).update(corrections_seen=CORRECTIONS.index(correction))


@case
def changed_by_a_correction(world: World) -> None:
    """A motorcycle granted before the pump's constant was corrected, on which its authority has to decide"""
    with before(GTR2_PUMP_CONSTANT):
        script = Script.draft(world, motorcycle("PD65", "Keşişleme 650"), {"T": roadster()}).items().submit()
        script.run("T", *MOVING_SHARES, bags=True, raw=True).report().grant()
    reassessing.sweep()


@case
def moved_to_r154(world: World) -> None:
    """A petrol car granted with the corrections of GTR 15, and then tested again and extended under R154"""
    sheet, gtr_15 = car(PETROL, "NT", "Granát 1.5 T"), world.from_preset("authority", "wltp-four-phases")
    script = Script.draft(world, sheet, {"H": high()}, rule_set=gtr_15).items().submit().run("H", 0.98)
    script.report().grant()
    moving = script.extension("The approval moves to UN Regulation No. 154.", {})
    moving.move_to(world.from_preset("authority", "r154-level-1a")).submit().run("H", 0.98).report().grant()
