"""A WLTP family as a whole, and its extensions."""

from dataclasses import replace

import pytest

from approvals.demo import electric_cars, electrified
from approvals.demo.cases_conformity import INTERPOLATED
from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, granted_earlier, heavier, high, lighter, low, middle
from approvals.documents.verifying import verify
from approvals.fields import merged
from approvals.models import Family
from approvals.regulations.wltp import _modifications
from approvals.services import checklist
from approvals.services.dossiers import dossier_of
from approvals.services.granted import earlier
from approvals.services.testing import calculations
from tests.app.conftest import blocked, pdf_of, trusted
from tests.requirements.breaking import blocking, breaks

VANS = merged(PETROL, {"classification": {"category": "N1"}})
WEAK = merged(PETROL, {"engine": {"rated_power_kw": 44}})  # H is of Class 2, and L of Class 3b.


def _approved(world, vehicles, sheet=PETROL, preset="r154-level-1a", **more):
    named, rule_set = world.organisations, world.from_preset("authority", preset)
    parties = {"manufacturer": named["carmaker"].pk, "technical_service": named["laboratory"].pk}
    data = merged({**granted_earlier("E98*154R04/00/1A*0417", sheet, vehicles), **parties}, more)
    return Script(world, earlier.rule_set_enter_approval(world.users["authority"], rule_set, data).package())


def _amended(world, sheet, **options):
    return _approved(world, {"H": high()}, **options).extension("A change.", {}, sheet).submit()


def _geared(share):
    return {"transmission": {"gear_speeds_kmh": [x * share for x in PETROL["transmission"]["gear_speeds_kmh"]]}}


def _line(script, key):
    return next(line for line in checklist.lines_of(script.application) if line.key == key)


@breaks("wltp.interpolation_range", "outside the interpolation range")
def test_vehicles_l_and_h_too_close(world):
    return _approved(world, {"H": high()}).extension("A family.", {"L": low(140)}).submit().run("L", 0.98)


@breaks("wltp.vehicle_m", "Vehicle M does not lie between")
def test_a_vehicle_m_with_more_co2_than_h(world):
    return _approved(world, {"H": high(), "L": low()}).extension("M.", {"M": middle(143)}).submit().run("M", 0.98)


@breaks("wltp.original_line", "above the line")
def test_a_new_h_above_the_line(world):
    return _approved(world, {"H": high(), "L": low()}).extension("H.", {"H": heavier(149)}).submit().run("H", 0.98)


def test_a_new_electric_h_above_the_line(world):
    values = {"H": {"ec_wh_km": 172, "per_km": 385}, "L": {"ec_wh_km": 158, "per_km": 415}}
    vehicles = {role: electric_cars.vehicle(role, **own) for role, own in values.items()}
    copied = {role: {"electric": {x: {"combined": v} for x, v in own.items()}} for role, own in values.items()}
    data = granted_earlier("E98*154R04/00/1A*0417", PETROL, {"H": high()})
    data |= {"family": electric_cars.pure_electric(), "vehicles": vehicles, "values": copied}
    named, rule_set = world.organisations, world.rule_set("authority", "wltp")
    data |= {"manufacturer": named["carmaker"].pk, "technical_service": named["laboratory"].pk}
    data["items"] = {"consumption_monitor": data["items"]["consumption_monitor"]}
    approval = earlier.rule_set_enter_approval(world.users["authority"], rule_set, data)
    new = heavier() | {"declared": {"electric": {"ec_wh_km": 185, "per_km": 375}}}
    script = electric_cars.Electrified.amending(world, approval, "A heavier H.", {"H": new}).submit()
    script.test("H", electrified.pure_electric(4, wh_km=153))
    assert "uses more than the line" in blocking(script)["wltp.original_line"].findings[0]


@breaks("wltp.family", "Vehicle L is above the limit for NOx")
def test_a_vehicle_l_whose_emissions_the_lighter_class_of_h_would_take(world):
    light = merged(high(), {"vehicle": {"mass_in_running_order_kg": 1270}})
    return _approved(world, {"H": light}, VANS).extension("A family.", {"L": low()}).submit().run("L", 0.98, nox=40)


def test_a_missing_result_of_the_family_is_no_pass(world):
    application = _amended(world, lighter()).application
    dossier = dossier_of(application)
    (family,) = (each for each in application.law.applying(dossier) if each.key == "wltp.family")
    assert list(family.check(dossier)) == []
    assert list(family.check(replace(dossier, family=None))) == ["The family's calculation has no result."]


@breaks("wltp.added_energy", "outside what was tested")
def test_a_heavier_vehicle_of_a_lower_class_that_an_earlier_release_let_in(world):
    script = _approved(world, {"H": low()}, WEAK)
    heavy = {"mass_in_running_order_kg": 1395, "test_mass_kg": 1450, "road_load": low()["road_load"]}
    script = script.extension("More.", {}, merged(lighter(), {"added": heavy}))
    assert "outside what was tested" in blocked(script.submit)
    sheet = script.application.family.data
    Family.objects.filter(application=script.pk).update(data=merged(sheet, {"added": {"test_mass_kg": 1420}}))
    script.submit()
    Family.objects.filter(application=script.pk).update(data=sheet)
    calculations.application_recalculate(script.maker, script.application)
    return script


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_a_family_with_h_in_class_2_and_l_in_class_3b_is_granted(world):
    script = _approved(world, {"H": high()}, WEAK).extension("A family.", {"L": low()}, INTERPOLATED).submit()
    document = script.run("L", 0.98).decide().report().grant().document
    assert verify(pdf_of(document), trusted()).faults == []
    steps = dossier_of(script.application).family.steps
    assert steps["L.compared_energy_ws"].value < steps["H.cycle_energy_ws"].value < steps["L.cycle_energy_ws"].value


def _van_added(world, **masses):
    van = merged(high(), {"vehicle": {"mass_in_running_order_kg": 1800, "test_mass_kg": 2100, "max_mass_kg": 2800}})
    approved = _approved(world, {"H": van}, VANS, values={"H": {"emissions": {"nox_mg_km": 79.4}}})
    return approved.extension("A lighter van.", {}, merged(lighter(), {"added": masses})).submit()


@breaks("wltp.added_limits", "NOx of 79.4 mg/km in the family's tests is above 60")
def test_a_van_of_class_1_added_to_an_h_of_class_3(world):
    return _van_added(world, mass_in_running_order_kg=1250)


@pytest.mark.parametrize(("least", "stopped"), [(1735, True), (1736, False)])
def test_the_lightest_van_that_is_added_gives_the_limits(world, least, stopped):
    script = _van_added(world, mass_in_running_order_kg=1780, test_mass_kg=2050, least_running_mass_kg=least)
    assert ("wltp.added_limits" in blocking(script)) == stopped


@breaks("wltp.gearing", "gear 1 differs by 8.70 %")
def test_gearing_that_is_too_short(world):
    return _amended(world, _geared(0.92))


def test_gearing_is_judged_against_that_first_approved(world):
    script = _amended(world, merged(_geared(1.03), {"transmission": {"final_drive_ratio": 3.54}}))
    assert script.grant().extension == 1
    dossier = dossier_of(script.extension("Longer still.", {}, _geared(1.09)).submit().application)
    assert "differs by 8.26 %" in next(_modifications.gearing_outside(dossier))

    def faults(approved, now):
        before, after = ({"transmission": {"gear_speeds_kmh": each}} for each in (approved, now))
        first = replace(dossier.original, sheet=before)
        return list(_modifications.gearing_outside(replace(dossier, sheet=after, previous=first)))

    assert faults([10.8, 18.4], [10, 20]) == []
    assert len(faults([10.81, 18.39], [10, 20])) == 2
    assert faults([10, 20], [10, 20, 30]) == ["The transmission has 3 gears, and that of the family has 2."]


@breaks("wltp.modifications", "Pollution control devices changes")
def test_another_catalyst(world):
    return _amended(world, {"description": {"pollution_control": "A catalyst of half the volume"}})


def test_the_authority_decides_on_each_change_that_is_not_descriptive(world):
    descriptive = {"general": {"remarks": "None."}, "description": {"lubricant": "Oil", "drawings": "No. 4"}}
    technical = {"description": {"software": "B"}, "body": {"seats": 4}, "transmission": {"final_drive_ratio": 3.5}}
    script = _amended(world, merged(descriptive, technical))
    found = _line(script, "wltp.modifications").findings
    assert [each.partition(" changes")[0].split(" / ")[-1] for each in found] == [
        "Final drive ratio",
        "Number of seats",
        "Engine control unit: software calibration",
    ]
    script.decide().grant()
    dossier = dossier_of(script.extension("Oil.", {}, {"description": {"lubricant": "Other oil"}}).application)
    assert _modifications.left_to_decide(dossier) == []
    restated = merged(dict(dossier.evidence), {"obd": {"statement": "Another monitor."}})
    assert "Another monitor." in _modifications.left_to_decide(replace(dossier, evidence=restated))[0]


def test_a_changed_worksheet_is_left_to_the_authority(world):
    script = _amended(world, {"general": {"remarks": "None."}})
    script.worksheet("membership", None, {"family": "road_load", "reference": {}, "candidate": {}})
    assert "Hash" in _line(script, "wltp.modifications").findings[0]


def test_under_gtr_15_the_changes_are_only_shown(world):
    script = _amended(world, {"description": {"software": "B-2"}}, preset="wltp-four-phases")
    assert (_line(script, "wltp.modifications").state, blocking(script)) == ("noted", {})


def _on_class_3(world):
    of_class_2 = {"mass_in_running_order_kg": 1900, "test_mass_kg": 1940, "higher_class": "3"}
    asked, sheet = merged(heavier(160), {"vehicle": of_class_2}), merged(PETROL, {"engine": {"rated_power_kw": 60}})
    script = _approved(world, {"H": high()}, sheet).extension("Heavier.", {"L": high(), "H": asked})
    return script.submit().run("H", 0.98)


@breaks("wltp.higher_class", "needs the authority's consent")
def test_a_higher_class_without_consent(world):
    return _on_class_3(world)


def test_a_higher_class_with_consent(world):
    script = _on_class_3(world).consent("higher_class_approved")
    assert script.campaign("H").calculation.input["cycle"] == "wltc_class3b"
    assert script.report().grant().extension == 1
