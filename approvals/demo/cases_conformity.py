"""The demo's conformity checks."""

from approvals.demo import nedc_vehicles
from approvals.demo.cases import case
from approvals.demo.sampling import CheckScript, in_service
from approvals.demo.vehicles import FOR_PRODUCTION, PETROL, car, granted_earlier, high, low
from approvals.demo.world import World
from approvals.fields import Json, merged
from approvals.models import Approval
from approvals.regulations import REGULATIONS
from approvals.regulations.dossier import Dossier
from approvals.services.conformity import check_decisions, checks
from approvals.services.granted import earlier

INTERPOLATED = {"interpolation": {k: v for k, v in FOR_PRODUCTION["interpolation"].items() if "_m_" not in k}}


def entered(world: World, regulation: str, copied: Json, authority: str = "authority2") -> Approval:
    named = world.organisations
    rule_set = named[authority].rule_sets.filter(regulation=regulation, retired=False)[0]
    parties = {"manufacturer": named["carmaker"].pk, "technical_service": named["laboratory2"].pk}
    return earlier.rule_set_enter_approval(world.users[authority], rule_set, {**copied, **parties})


def as_built(test_mass_kg: float) -> Json:
    return {"test_mass_kg": test_mass_kg, "rolling_resistance_kg_t": 7.1, "delta_cd_af_m2": 0.02}


@case
def production_under_way(world: World) -> None:
    """A WLTP production check that needs a fifth vehicle for its CO₂"""
    sheet = merged(car(PETROL, "MY", "Ametyst 1.5 T"), INTERPOLATED)
    approval = entered(world, "wltp", granted_earlier("E99*154R04/00/1A*0388", sheet, {"H": high(), "L": low()}))
    script = CheckScript.open(world, approval, "production", "carmaker", run_in="assigned", vehicles_per_year=9000)
    script.select(5)
    for mass, co2 in ((1440, 131.9), (1505, 137.6), (1470, 132.1), (1530, 137.4)):
        script.log(co2_g_km=co2, odometer_km=24, vehicle=as_built(mass))


def r83_petrol(number: str, code: str) -> Json:
    """As an officer copies it from its certificate, but for the parties."""
    on_petrol = {"fuel": "petrol_e10"}
    idle = {"co_pct": 0.02, "normal_co_pct": 0.02, "normal_speed_rpm": 750, "normal_oil_c": 88}
    high_idle = {"high_co_pct": 0.03, "high_lambda": 1.002, "high_speed_rpm": 2500, "high_oil_c": 93}
    values = {
        "type1": [{**on_petrol, "co_mg_km": 318.0, "thc_mg_km": 39.3, "nmhc_mg_km": 33.0, "nox_mg_km": 30.6}],
        "type2": [{**on_petrol, **idle, **high_idle}],
        "type4": 0.61,
        "type6": [{**on_petrol, "co_mg_km": 3120, "thc_mg_km": 640}],
    }
    sheet = merged(nedc_vehicles.PETROL, {"general": {"type": code, "commercial_names": f"Rusalka {code}"}})
    report = {"report_number": "TR-2022-0118", "report_date": "2022-02-21"}
    vehicles, declared = {"T": nedc_vehicles.car()}, {"basis": "declaration", "statement": "As on the certificate."}
    items = dict.fromkeys(REGULATIONS["r83"].items_for(Dossier(sheet, vehicles, {})), declared)
    copied = {"family": sheet, "vehicles": vehicles, "values": {"T": values}, "items": items}
    return {"number": number, "granted_on": "2022-03-14", **report, **copied}


@case
def production_passed(world: World) -> None:
    """An R83 production check with evolution coefficients, passed at its fourth vehicle"""
    approval = entered(world, "r83", r83_petrol("E99*83R07/00*0211", "EK"))
    script = CheckScript.open(world, approval, "production", "carmaker", evolution=True).select(4)
    first = {"co_mg_km": 281, "thc_mg_km": 33.5, "nmhc_mg_km": 26.1, "nox_mg_km": 36.4}
    run_in = {"co_mg_km": 262, "thc_mg_km": 31.2, "nmhc_mg_km": 24.6, "nox_mg_km": 35.1}
    script.log(**first, run_in={"distance_km": 2900, "results": run_in})
    script.log(nox_mg_km=41.5).log(nox_mg_km=33.2).log(nox_mg_km=30.9).decide("conforms")


@case
def in_service_under_way(world: World) -> None:
    """An R83 in-service check that waits for the cause of an outlying emitter"""
    approval = entered(world, "r83", r83_petrol("E98*83R07/00*0097", "EJ"), "authority")
    script = CheckScript.open(world, approval, "in-service", "laboratory", registrations=18_500).select(4).inform()
    script.log(selection=in_service(39_700)).log(selection=in_service(62_100))
    script.log(selection=in_service(88_400), nox_mg_km=104)


@case
def failed_in_service(world: World) -> None:
    """An R83 in-service check that fails on two outlying emitters, with an approved remedial plan"""
    approval = entered(world, "r83", r83_petrol("E99*83R07/00*0212", "EL"))
    script = CheckScript.open(world, approval, "in-service", "laboratory2", registrations=42_000).select(5).inform()
    script.log(selection=in_service(48_200)).log(selection=in_service(9_400))
    script.log(selection=in_service(71_900), nox_mg_km=118).log(selection=in_service(33_500))
    script.log(selection=in_service(86_300), nox_mg_km=171)
    for each in script.file.outliers():
        script.explain(each, "The rear oxygen sensor drifts with age")
    checks.check_answer(script.maker, script.check, {"vin": script.file.unanswered()[0], "agrees": True})
    script.decide("does_not_conform").file_plan()
    check_decisions.plan_decide(script.officer, script.check, {"approved": True})
