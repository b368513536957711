"""The demo's cases for chargeable hybrids, pure electric vehicles and fuel cell vehicles."""

from django.core.files.base import ContentFile

from approvals.demo import electric_cars as cars
from approvals.demo import electrified
from approvals.demo.cases import case
from approvals.demo.electric_cars import Electrified, vehicle
from approvals.demo.vehicles import production_list
from approvals.demo.world import World
from approvals.services.granted import individual


@case
def chargeable_hybrid(world: World) -> None:
    """A chargeable hybrid, granted with vehicles L and H, and a production list with its electric values"""
    script = Electrified.draft(world, cars.plug_in(), cars.plug_ins()).items().submit()
    script.plug_in_tests("L", 1, 152).plug_in_tests("H", 2, 163).report().grant()
    listed = ContentFile(production_list(500), name="Plug-in, week 12.csv")
    individual.production_list_create(script.maker, script.approval, {"file": listed})


@case
def pure_electric(world: World) -> None:
    """A pure electric car, granted by the shortened procedure after vehicle H re-declared its range"""
    vehicles = {"H": vehicle("H", ec_wh_km=172, per_km=392), "L": vehicle("L", ec_wh_km=158, per_km=415)}
    script = Electrified.draft(world, cars.pure_electric(), vehicles).items().submit()
    script.test("H", electrified.pure_electric(1, wh_km=150))
    script.accept(script.ask_to_redeclare("H")).test("L", electrified.pure_electric(2, wh_km=138))
    script.report().grant()


@case
def fuel_cell(world: World) -> None:
    """A fuel cell car, granted with K_fuel from its series of five tests"""
    script = Electrified.draft(world, cars.fuel_cell(k_fuel="cycle"), {"H": vehicle("H", fc_kg_100km=0.92)})
    script.items().submit()
    for seed, wh_km in enumerate((-9, -4, 0.5, 4, 8)):
        script.test("H:k-fuel", cars.series_test(seed, wh_km))
    script.test("H", electrified.fuel_cell(1, wh_km=6))
    script.report().grant()


@case
def chargeable_fuel_cell(world: World) -> None:
    """A chargeable fuel cell car, granted after its charge-sustaining and charge-depleting tests"""
    declared = vehicle("H", fc_kg_100km=0.97, fc_cd_kg_100km=0.13, ec_wh_km=170, aer_km=58)
    script = Electrified.draft(world, cars.fuel_cell(chargeable=True), {"H": declared}).items().submit()
    script.test("H", electrified.fuel_cell(2, kg_100km=0.95))
    script.test("H:depleting", electrified.chargeable_fuel_cell(3))
    script.report().grant()
