"""Makes a backup with a signed document of every regulation and powertrain. All of it is fictional.

It uses only released names, so any release can run it: `python every_kind.py FILE`, with that release on the path.
"""

import io
import os
import sys
import zipfile

import django
from django.core.management import call_command
from django.utils import timezone

# Brings the mean CO₂ of the three tests so near to a rounding step that the pump's constant decides the printed value.
_LITRES_A_REVOLUTION = 4.2006


def _motorcycles(world):
    from approvals.demo.script import Script
    from approvals.demo.vehicles import motorcycle, roadster

    class Pumped(Script):
        def entry(self, role, share, **options):
            entry = super().entry(role, share, bags=True, **options)
            for part in entry["readings"]["parts"]:
                del part["bag"]["volume_l"]
                part["bag"]["pump"] = {
                    "volume_per_revolution_l": _LITRES_A_REVOLUTION,
                    "revolutions": 16_576,
                    "inlet_vacuum_kpa": 2.1,
                    "temperature_k": 308.15,
                }
            return entry

    def reported(name):
        script = Pumped.draft(world, motorcycle(name, "Poyraz 650"), {"T": roadster()}).items().submit()
        return script.run("T", 1.064, 1.061, 1.063).report()

    reported("Pump").grant()
    reported("Pump open")


def _chargeable_cars(world):
    from approvals.demo import electric_cars as cars
    from approvals.demo import electrified
    from approvals.demo.readings import WLTP_CONDITIONS
    from approvals.services.applying import requests
    from approvals.services.dossiers import trial_of
    from approvals.services.testing import entries, tests

    class Typed(cars.Electrified):
        def depleted(self, key, readings):
            """With a waiver in place of its log, which would take megabytes."""
            campaign, usual = self.campaign(key), WLTP_CONDITIONS | cars.CHARGED
            asked = [leaf.name for leaf, _ in trial_of(campaign).conditions_form().leaves()]
            entry = {
                "reference": "CD-01",
                "tested_on": timezone.localdate().isoformat(),
                "readings": readings,
                "conditions": {name: usual[name] for name in asked if name in usual},
                "cell": entries.cells_for(campaign)[0].pk,
            }
            test = tests.test_verify(self.verifier, tests.campaign_log_test(self.tester, campaign, entry))
            return self.accept(requests.test_ask_waiver(self.tester, test, {"reason": "The log is on paper."}))

    def submitted(sheet, vehicle):
        return Typed.draft(world, sheet, {"H": vehicle}).items().submit()

    script = submitted(cars.pure_electric(), cars.vehicle("H", ec_wh_km=158, per_km=415))
    script.depleted("H", electrified.pure_electric(2, wh_km=138)).report().grant()
    script = submitted(cars.plug_in(), cars.plug_ins()["H"])
    script.depleted("H:depleting", electrified.hybrid(2, wh_km=163, co2_g_km=136.8)).drive("H", 137.655)
    script.report().grant()
    declared = cars.vehicle("H", fc_kg_100km=0.97, fc_cd_kg_100km=0.13, ec_wh_km=170, aer_km=58)
    script = submitted(cars.fuel_cell(chargeable=True), declared)
    script.test("H", electrified.fuel_cell(2, kg_100km=0.95))
    script.depleted("H:depleting", electrified.chargeable_fuel_cell(3)).report().grant()


def _cars(world):
    from approvals.demo import cases, cases_conformity, cases_electric, cases_fuels, cases_r83, nedc_vehicles
    from approvals.demo.fuels import preset
    from approvals.demo.nedc_script import NedcScript
    from approvals.demo.nedc_vehicles import REPEATED, car
    from approvals.demo.script import Script
    from approvals.demo.vehicles import PETROL, high

    Script.draft(world, PETROL, {"H": high()}).items().submit().run("H", 0.98).report().grant()
    for case in (
        cases_fuels.on_lpg,
        cases_fuels.hybrid,
        cases_electric.fuel_cell,
        cases_r83.r83_diesel,
        cases_r83.r101_electric,
        cases.moved_here_and_discontinued,
        cases_conformity.production_passed,
    ):
        case(world)

    petrol = NedcScript.draft(world, nedc_vehicles.PETROL, {"T": car()}).items().submit().run_all()
    petrol.report().grant()
    petrol.under_r101({"first": {"co2_g_km": 129}}).submit().report().grant()
    compared = {"extension": {"type4": nedc_vehicles.SAME_EVAPORATION, "obd": nedc_vehicles.SAME_OBD}}
    petrol.extension("A heavier version with a longer top gear.", {"T": car(1450, 38.9)}, compared).submit().grant()
    chargeable = NedcScript.draft(world, REPEATED, {"T": car(1620)}).items().submit().run_all()
    chargeable.report().grant()
    declared = {"co2_g_km": 53, "fc_l_100km": 2.3, "ec_wh_km": 112, "ovc_range_km": 44}
    chargeable.under_r101({"first": declared}).submit().report().grant()

    under_r154 = Script.draft(world, PETROL, {"H": high()}, rule_set=preset(world, "r154-level-1a"))
    under_r154.items().submit().run("H", 0.965).report()


def write(path):
    """Needs Django started on an empty database."""
    from approvals.demo.filling import add_people
    from approvals.demo.world import World
    from approvals.services.operating import backups

    call_command("migrate", verbosity=0)
    add_people()
    world = World.load()
    _chargeable_cars(world)
    _motorcycles(world)
    _cars(world)
    backups.write(written := io.BytesIO())
    # The same members, in less space.
    with zipfile.ZipFile(written) as loose, zipfile.ZipFile(path, "w", zipfile.ZIP_LZMA) as packed:
        for name in loose.namelist():
            packed.writestr(name, loose.read(name))


if __name__ == "__main__":
    os.environ |= {"DJANGO_SETTINGS_MODULE": "tests.settings", "TEST_DATABASE_URL": ""}
    django.setup()
    write(sys.argv[1])
