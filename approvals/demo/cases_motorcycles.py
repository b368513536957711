"""The demo's cases for the whole of GTR 2."""

from approvals.demo.cases import case
from approvals.demo.motorcycles import RECORDS, RON_90, TYPE2_LIMITS, Motorcycle, tourer, with_gears
from approvals.demo.vehicles import motorcycle, roadster
from approvals.demo.world import World
from approvals.fields import merged
from approvals.services.organisations import rules


@case
def under_an_alternative(world: World) -> None:
    """A motorcycle granted under alternative A on its fuel of 90 RON, with its gears, a coast-down and Type II"""
    script = Motorcycle.draft(world, tourer("TA65", "Lodos 650"), {"T": with_gears()}, "laboratory2", "authority2")
    rule_set = script.under("gtr2-alternative-a", TYPE2_LIMITS)
    script.submit()
    rules.rule_set_retire(script.officer, rule_set)
    script.fuel("gtr2-e0-90", RON_90).set_up().log("T", 0.99, {"records": RECORDS})
    script.idle()
    script.report().grant()


@case
def with_particulate_mass(world: World) -> None:
    """A motorcycle with direct injection, whose particulate mass is weighed, with the running resistance by table"""
    sheet = merged(motorcycle("DI65", "Karayel 650 DI"), {"engine": {"direct_injection": True}})
    script = Motorcycle.draft(world, sheet, {"T": roadster()}).items().submit()
    script.worksheet("resistance-table", "T", {})
    script.log("T", 0.99, {"records": RECORDS})
