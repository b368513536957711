"""The demo's cases under R83 and R101."""

from approvals.demo.cases import case
from approvals.demo.nedc_script import NedcScript
from approvals.demo.nedc_vehicles import DIESEL, ELECTRIC, PETROL, REPEATED, SAME_EVAPORATION, SAME_OBD, car
from approvals.demo.world import World


@case
def r83_petrol(world: World) -> None:
    """A petrol car under R83, granted and then extended to a heavier version with a longer top gear"""
    script = NedcScript.draft(world, PETROL, {"T": car()}).items().submit()
    script.run_all().report().grant()
    compared = {"extension": {"type4": SAME_EVAPORATION, "obd": SAME_OBD}}
    script.extension("A heavier version with a longer top gear.", {"T": car(1450, 38.9)}, compared).submit().grant()


@case
def r83_diesel(world: World) -> None:
    """A diesel car under R83 with Ki, bench ageing and a reagent, granted"""
    NedcScript.draft(world, DIESEL, {"T": car(1480, 44)}).items().submit().run_all().report().grant()


@case
def r101_chargeable(world: World) -> None:
    """A chargeable hybrid, granted under R101 from the table of cycles in its open R83 application"""
    r83 = NedcScript.draft(world, REPEATED, {"T": car(1620)}).items().submit().run_all("type1_chargeable")
    declared = {"co2_g_km": 53, "fc_l_100km": 2.3, "ec_wh_km": 112, "ovc_range_km": 44}
    r83.under_r101({"first": declared}).submit().report().grant()


@case
def r101_electric(world: World) -> None:
    """A pure electric car, granted under R101"""
    one_gear = {"vin": "XXSEE00A0T0000101", "gearbox": "automatic", "speeds_at_1000_rpm_kmh": [12.4]}
    declared = {"first": {"ec_wh_km": 150, "electric_range_km": 300}}
    vehicle = {"vehicle": car(1580)["vehicle"] | one_gear, "declared": declared}
    script = NedcScript.draft(world, ELECTRIC, {"T": vehicle}).items().submit()
    script.log_readings("T:electric", {"distance_km": 22.03, "mains_energy_wh": 3348, "range_km": 304.6})
    script.report().grant()
