"""What R83 asks of a first approval."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from approvals.demo.nedc_script import NedcScript
from approvals.demo.nedc_vehicles import DIESEL, IDLE, PETROL, car, cycle, in_order
from approvals.fields import merged
from approvals.regulations import REGULATIONS
from approvals.services.applying import applications, evidence
from approvals.services.dossiers import dossier_of, trial_of
from calc.conformity.dates import months_after
from calc.r83.idle import IdleReadings
from calc.schema import Refused
from tests.app.conftest import blocked, text_of
from tests.calc.test_revisions import BAG
from tests.requirements import nedc_files as files
from tests.requirements.breaking import blocking, breaks

pytestmark = pytest.mark.slow
R83, TYPE1 = REGULATIONS["r83"], "T:type1:petrol_e10"
CAMPAIGNS = {
    **dict.fromkeys(("type1", "type2", "type3", "type4", "type6", "obd"), files.petrol),
    **dict.fromkeys(("type5", "reagent"), files.diesel),
}
ITEMS = {
    **dict.fromkeys(("obd_access", "misfire", "obd_description", "indicator", "iupr_plan", "tampering"), files.petrol),
    **dict.fromkeys(("obd_family", "defeat_device", "inlet", "filler_cap", "roadworthiness"), files.petrol),
    **dict.fromkeys(("scope", "flex_fuel", "cold_nox", "cold_egr", "smoke"), files.diesel),
    **dict.fromkeys(("california", "production", "notice"), files.small_volume),
    "engine_power": files.petrol,
    "no_special_charge": files.chargeable,
    "gas_parent": files.gas_member,
}


def _incomplete(kind, file):
    @breaks(f"r83.{kind}")
    def test(world):
        return files.without_last_test(file(world), kind)

    return test


def _said_not_to_apply(item, file):
    @breaks(f"r83.{item}", "applies to this vehicle")
    def test(world):
        script = file(world)
        data = {
            "basis": "not_applicable",
            "statement": "It does not.",
            **({"warm_up_s": 9} if item == "cold_nox" else {}),
        }
        evidence.evidence_record(script.maker, script.application, {"item": item, "data": data})
        return script

    return test


globals().update({f"test_{kind}_is_incomplete": _incomplete(kind, file) for kind, file in CAMPAIGNS.items()})
globals().update({f"test_{item}_is_said_not_to_apply": _said_not_to_apply(item, file) for item, file in ITEMS.items()})


@breaks("r83.type1")
def test_a_chargeable_hybrid_without_its_test(world):
    return files.without_last_test(files.chargeable(world), "type1_chargeable")


@breaks("r83.cold_nox", "400")
def test_nox_control_that_starts_too_late(world):
    script, data = files.diesel(world), {"basis": "declaration", "statement": "Measured.", "warm_up_s": 401}
    evidence.evidence_record(script.maker, script.application, {"item": "cold_nox", "data": data})
    return script


def test_an_item_without_an_entry_is_not_met(world):
    script = NedcScript.draft(world, PETROL, {"T": car()}).submit()
    assert "Nothing is recorded" in blocking(script)["r83.defeat_device"].findings[0]


@breaks("r83.sheets", "gives 1225 kg, and not 1320 kg")
def test_a_stored_reference_mass_that_contradicts_the_mass_in_running_order(world):
    return files.as_stored(files.small_volume(world), "vehicle", {"vehicle": {"running_order_kg": 1200}})


def test_the_reference_mass_follows_from_the_mass_in_running_order(world):
    van = merged(PETROL, {"propulsion": {"category": "N1"}})
    typed = NedcScript.draft(world, van, {"T": merged(car(1310), {"vehicle": {"running_order_kg": 1200}})})
    assert "gives 1225 kg, and not 1310 kg" in blocked(applications.application_submit, typed.maker, typed.application)
    left_out = merged(car(1310), {"vehicle": {"running_order_kg": 1200, "reference_mass_kg": None}})
    script = NedcScript.draft(world, van, {"T": left_out}).submit()
    assert script.application.vehicles.get().data["vehicle"]["reference_mass_kg"] == 1225
    assert trial_of(script.campaign(TYPE1)).limits["nox_mg_km"] == 60


def _without(script, kind):
    """As if it had never been entered: only a draft's worksheet can be removed."""
    script.application.worksheets.filter(kind=kind).delete()
    return script


@breaks("r83.road_load", "No road load is on file")
def test_no_road_load(world):
    draft = NedcScript.draft(world, PETROL, {"T": car()}).items()
    return _without(draft, "road-load").submit().run_all()


def test_a_dynamometer_setting_that_is_not_on_file_can_be_waived(world):
    draft = NedcScript.draft(world, PETROL, {"T": car()}).items()
    script = _without(draft, "dynamometer-setting").submit().run_all("type1")
    assert files.line(script, "r83.road_load").state == "not_recorded"
    assert files.line(script.waive(), "r83.road_load").state == "waived"


@breaks("r83.dynamometer", "this vehicle needs 1360 kg")
def test_too_little_inertia(world):
    script = files.petrol(world)
    script.worksheet("dynamometer-setting", "T", {"inertia_kg": 1250, "power_kw": 7})
    return script


# Table A4a/3 has 7.0 kW.
@pytest.mark.parametrize(("power_kw", "state"), [(6.64, "not_met"), (6.65, "met"), (7.35, "met"), (7.36, "not_met")])
def test_the_load_is_within_5_per_cent(world, power_kw, state):
    script = files.petrol(world)
    script.worksheet("dynamometer-setting", "T", {"inertia_kg": 1360, "power_kw": power_kw})
    assert files.line(script, "r83.dynamometer").state == state


@breaks("r83.other_load", "drives all its wheels")
def test_all_wheel_drive_on_the_plain_load_of_the_table(world):
    return files.submitted(world, PETROL, merged(car(), {"vehicle": {"drive_wheels": "all"}})).run_all()


def test_the_load_is_compared_with_a_coast_down(world):
    script = files.petrol(world)
    weather = {"temperature_c": 20, "pressure_kpa": 100, "wind_m_s": 1, "gust_m_s": 2, "crosswind_m_s": 1}
    pairs = [{"speed_kmh": 80, "out_s": 10, "back_s": 10}] * 4
    script.worksheet("coast-down", "T", {**weather, "delta_speed_kmh": 5, "pairs": pairs})
    # 1,320 kg × 80 km/h × 10 km/h / 3.6² / 10 s.
    assert "from the road load of 8.1" in files.line(script, "r83.dynamometer").findings[0]


@breaks("r83.ageing", "The ageing does not record")
def test_type_5_without_its_conditions(world):
    script = files.submitted(world, DIESEL)
    for readings in script.passing("type5"):
        script.log_readings("T:type5:diesel_b7", merged(readings, {"programme": None}))
    return script.run_all()


@breaks("r83.bench_ageing", "needs its worksheet")
def test_bench_ageing_without_its_time(world):
    return _without(NedcScript.draft(world, DIESEL, {"T": car()}).items(), "bench-ageing").submit().run_all()


@breaks("r83.ki", "D is typed as 480, but Ki was worked out with 48")
def test_d_that_is_not_that_of_ki(world):
    return files.as_stored(files.diesel(world), "family", {"regeneration": {"cycles_between": 480, "cycles_during": 1}})


def test_ki_needs_its_worksheet_and_annex_1_its_d(world):
    draft = NedcScript.draft(world, DIESEL, {"T": car()}).items()
    assert files.line(_without(draft, "ki").submit(), "r83.ki").findings == ("Ki needs its worksheet.",)
    for words, state in (("48 cycles", "met"), ("480", "not_met")):
        script = files.as_stored(files.diesel(world), "family", {"measures": {"item_3_2_12_2_6_4_1": words}})
        assert files.line(script, "r83.ki").state == state


def test_the_communication_prints_d_from_the_worksheet(world):
    untyped = {"regeneration": {"cycles_between": None, "cycles_during": None}}
    text = text_of(files.as_stored(files.diesel(world), "family", untyped).report().grant().document)
    assert "regenerative phases 48 d, operating cycles required for regeneration 2" in text


def test_a_member_takes_r_from_its_parent(world):
    ratios = files.gas_member(world).campaign("T:type1:lpg:a").calculation.input["gas_ratios"]
    assert ratios == pytest.approx({"co_mg_km": 1, "thc_mg_km": 1, "nmhc_mg_km": 1, "nox_mg_km": 1.2})


TYPED = {"co_mg_km": 1, "thc_mg_km": 1, "nmhc_mg_km": 1, "nox_mg_km": 1}


@breaks("r83.gas_family", "needs the approval number of its parent")
def test_a_member_without_a_parent(world):
    sheet = {"gas": {"parent_approval": None, "ratios": TYPED}}
    return files.waived(files.member_of(world, files.gas_parent(world), sheet).run_all())


@breaks("r83.gas_ratios", "r for NOx is typed as 1.0000, but the parent's tests give 1.2000")
def test_typed_ratios_that_are_not_the_parent_s(world):
    return files.waived(files.member_of(world, files.gas_parent(world), {"gas": {"ratios": TYPED}}).run_all())


# The parent has 74 kW, and 1.15 times that is 85.1.
@pytest.mark.parametrize(
    ("patch", "words"),
    [
        ({"engine": {"rated_power_kw": 85.1}}, None),
        ({"engine": {"rated_power_kw": 85.2}}, "power changes by"),
        ({"engine": {"rated_power_kw": 111}, "gas": {"member": {"cylinders": 6, "parent_cylinders": 4}}}, None),
        ({"propulsion": {"category": "N1"}}, "Same emission limits: no"),
        ({"gas": {"member": {"same_catalyst": False}}}, "Same type of catalyst: no"),
        ({"gas": {"member": None}}, "answer the comparison"),
        ({"gas": {"parent_approval": "83R-079999", "ratios": TYPED}}, "is no approval of this manufacturer"),
    ],
)
def test_membership_is_judged(world, patch, words):
    findings = files.line(files.member_of(world, files.gas_parent(world), patch), "r83.gas_family").findings
    assert [words in each for each in findings] == ([True] if words else [])


SOUND = dict.fromkeys(("lacks_monitor", "lacks_reporting", "exceeds_thresholds"), False)
CODES = {"component": "Fault codes", "paragraph": "6.5.3.4", "period_months": 12, **SOUND}


def consented(script):
    return script.consent(
        next(key for key in R83.options_for(dossier_of(script.application)) if key not in R83.options)
    )


@breaks("r83.deficiency_consent", "it needs the authority's consent")
def test_a_deficiency_without_consent(world):
    """A small volume has no OBD campaign, which would wait for the consent too."""
    return files.as_stored(files.small_volume(world), "family", {"deficiencies": {"rows": [CODES]}})


@breaks("r83.deficiency_period", "cannot be retrospective")
def test_a_retrospective_deficiency_on_a_first_approval(world):
    rows = [CODES | {"paragraph": "6.5.1", "retrospective": True}]
    return consented(files.submitted(world, merged(PETROL, {"deficiencies": {"rows": rows}})).run_all())


@files.once
def deficient(world):
    return files.granted(
        consented(files.submitted(world, merged(PETROL, {"deficiencies": {"rows": [CODES]}})).run_all())
    )


def test_the_day_on_which_a_deficiency_falls_due_is_printed_and_shown(world, client):
    script, due = deficient(world), months_after(timezone.localdate(), 12)
    assert f"for 12 months. It falls due on {due}." in text_of(script.approval.communications.get().document)
    client.force_login(script.maker)
    assert f"Falls due on {due}" in client.get(reverse("approval", args=[script.approval.pk])).text


def _amended_in(world, monkeypatch, months, days=0):
    script = deficient(world).extension("A new name.", {}, {"general": {"commercial_names": "Rusalka Plus"}}).submit()
    day = months_after(timezone.localdate(), months) + timedelta(days=days)
    today = timezone.localdate
    monkeypatch.setattr(timezone, "localdate", lambda value=None: today(value) if value else day)
    return script


@breaks("r83.deficiency_period", "it fell due on")
def test_an_extension_that_carries_a_deficiency_past_its_day(world, monkeypatch):
    return _amended_in(world, monkeypatch, 12, days=1)


def test_a_deficiency_may_be_carried_on_its_last_day(world, monkeypatch):
    assert blocking(_amended_in(world, monkeypatch, 12)) == {}


# 6.211 × 80 × 3.6 / (102 − 2.88) is 18.046 g/kg, and 6.211 × 45 × 2.9 / (102 − 1.305) is 8.049.
@pytest.mark.parametrize(("relative_pct", "saturation_kpa", "counts"), [(80, 3.6, False), (45, 2.9, True)])
def test_the_bags_own_humidity_decides(world, relative_pct, saturation_kpa, counts):
    bag = {name: value for name, value in BAG.items() if name not in ("fuel", "distance_km")}
    air = {"ambient": {"relative_humidity_pct": relative_pct, "saturation_pressure_kpa": saturation_kpa}}
    readings = cycle()
    readings["parts"]["urban"] = {"distance_km": 4.06, "bag": merged(bag, air)}
    test = NedcScript.draft(world, PETROL, {"T": car()}).submit().log_readings(TYPE1, readings)
    assert "Absolute humidity" in test.lines("met")
    assert "Humidity by the bag's readings (urban)" in test.lines("met" if counts else "not_met")
    assert test.counts is counts


def test_k1_in_the_wrong_unit_is_refused_by_its_field(world):
    script = NedcScript.draft(world, PETROL, {"T": car()}).submit()
    with pytest.raises(Refused, match=r"readings\.high\.k1: Must be at least 1"):
        script.log_readings("T:type2:petrol_e10", merged(IDLE | in_order(IdleReadings), {"high": {"k1": 0.0006}}))
