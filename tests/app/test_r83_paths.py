"""Less usual ways through R83 and R101."""

import pytest
from django.core.files.base import ContentFile
from django.utils import timezone

from approvals.demo.nedc_script import NedcScript
from approvals.demo.nedc_vehicles import DIESEL, IDLE, PETROL, SAME_OBD, car, cycle, in_order
from approvals.documents.verifying import verify
from approvals.fields import merged
from approvals.regulations.r83 import extension
from approvals.services.applying import requests
from approvals.services.dossiers import dossier_of
from approvals.services.issuing import decisions
from approvals.services.testing import entries, imports, tests
from calc.r83.extension import SameSystem
from calc.r83.extension_durability import DurabilityExtension
from calc.r83.idle import PRINTED, IdleReadings
from calc.schema import Refused
from tests.app.conftest import pdf_of, trusted
from tests.app.test_r83 import R83, copied, dossier, verified

SAME_GAS_SYSTEM = dict.fromkeys(("same_catalyst", "same_fuelling", "same_control"), True)
RESULTS = b"""Phase;Distance [km];CO2 [g/km];CO [g/km];THC [mg/km];NMHC [mg/km];NOx [mg/km]
Urban;4,06;164,2;0,412;71;60;33
Extra-urban;6,95;108,6;0,096;6,5;5,5;11
"""


def test_type_i_results_come_from_a_file(world):
    script = NedcScript.draft(world, PETROL, {"T": car()}).items().submit()
    campaign = script.application.campaigns.get(kind="type1")
    file = imports.import_create(script.tester, campaign, {"kind": "results", "file": ContentFile(RESULTS, "a.csv")})
    entry = {"reference": "1", "tested_on": timezone.localdate().isoformat(), "files": {"results": file.pk}}
    test = tests.campaign_log_test(script.tester, campaign, entry)
    assert (test.readings["parts"]["urban"]["co_mg_km"], script.campaign(campaign.key).state) == (412, "complete")


def test_r101_applies_its_own_ki_to_the_tests_of_r83(world):
    vehicle = car(1480, 44)
    r83 = NedcScript.draft(world, DIESEL, {"T": vehicle}).items().submit().run_all("type5", "type1")
    ki = {name: {"factor": 1.02} for name in ("co2_g_km", "fc_l_100km")}
    script = r83.under_r101({"first": {"co2_g_km": 132}}, {"regeneration": {"first": ki}})
    result = script.submit().application.campaigns.get().calculation.result
    measured = (164.2 * 4.06 + 108.6 * 6.95) / 11.01
    assert result["outcome"] == "complete"
    assert result["stages"][0]["criteria"][0]["value"]["value"] == pytest.approx(measured * 1.02)


@pytest.mark.slow
@pytest.mark.parametrize(("volume_l", "retested"), [(2.2, []), (2.3, ["type1", "type5"])])
def test_an_extension_compares_the_regenerating_system_and_the_filter(world, volume_l, retested):
    def devices(litres):
        return {
            "regeneration": {"system": {"volume_l": litres, "temperature_c": 400}},
            "devices": {"rows": [{"volume_l": litres, "metal_g": 0, "metal_ratio": 2, "inlet_c": 400}]},
        }

    script = NedcScript.draft(world, merged(DIESEL, devices(2)), {"T": car(1480, 44)}).items().submit()
    script.run_all().report().grant()
    answers = {
        "regeneration": dict.fromkeys(SameSystem.model_fields, True),
        "type5": {name: True for name in DurabilityExtension.model_fields if name.startswith("same_")},
        "obd": SAME_OBD,
    }
    later = script.extension("A larger filter.", {}, {**devices(volume_l), "extension": answers})
    dossier = dossier_of(later.application)
    kept = {
        extension.kind_of(key): extension.ruling(dossier, key).outcome == "extend" for key in dossier.previous.results
    }
    assert [kind for kind in ("type1", "type5") if not kept[kind]] == retested


def test_r101_keeps_two_fuels_apart(world):
    r83 = NedcScript.draft(world, merged(PETROL, {"propulsion": {"flex_fuel": True}}), {"T": car()}).items().submit()
    for campaign in r83.application.campaigns.filter(kind="type1"):
        r83.log_readings(
            campaign.key, cycle(co2=0.9) | {"fuel_density_kg_l": 0.786} if "e85" in campaign.key else cycle()
        )
    for test in r83.application.tests.all():
        if test.lines("not_recorded"):
            r83.accept(requests.test_ask_waiver(r83.tester, test, {"reason": "On paper."}))
    script = r83.under_r101({"first": {"co2_g_km": 129}, "second": {"co2_g_km": 116}}).submit()
    results = {each.key: each.calculation.result for each in script.application.campaigns.all()}
    assert {key: each["values"]["co2_g_km"] for key, each in results.items()} == {
        "T:co2:petrol_e10": 129,
        "T:co2:e85": 116,
    }
    assert verify(pdf_of(script.report().grant().document), trusted()).faults == []


def test_type_6_is_run_on_its_own_fuel(world):
    script = NedcScript.draft(world, PETROL, {"T": car()}).submit().run_all("type6")
    offered = {
        kind: [each.specification for each in entries.batches_for(script.campaign(f"T:{kind}:petrol_e10"))]
        for kind in ("type1", "type4", "type6")
    }
    assert offered == {"type1": ["r154-e10"], "type4": ["r154-e10"], "type6": ["r83-e10-cold"]}
    # Its 88.5 kPa are above the 60 kPa of the fuel for Type I.
    assert "Reference fuel" in script.application.tests.get().lines("met")


def test_an_approved_option_reaches_its_calculation(world):
    script = NedcScript.draft(world, PETROL, {"T": car()}).items().submit().run_all("type3", "type6")
    script.consent("type3_additional").consent("type6_ten_tests")
    inputs = {each.kind: each.calculation.input for each in script.application.campaigns.exclude(calculation=None)}
    assert (inputs["type3"]["additional_test_requested"], inputs["type6"]["ten_tests_requested"]) == (True, True)


def test_other_idle_settings_are_judged_by_the_recommended_speed_of_the_data_sheet(world):
    readings = IDLE | in_order(IdleReadings) | {"other_settings": [{"speed_rpm": 1000, "co_pct": 0.31, "co2_pct": 15}]}
    without = NedcScript.draft(world, PETROL, {"T": car()}).submit()
    with pytest.raises(Refused, match="need the recommended idle speed"):
        without.log_readings("T:type2:petrol_e10", readings)
    script = NedcScript.draft(world, merged(PETROL, {"idle": {"idle_speed_rpm": 750}}), {"T": car()}).submit()
    assert script.log_readings("T:type2:petrol_e10", readings).campaign.state == "rejected"


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_the_communication_shows_the_worst_fuel_and_what_is_calculated(world):
    ratios = {"co_mg_km": 1, "thc_mg_km": 1, "nmhc_mg_km": 1, "nox_mg_km": 1.25}
    on_gas = merged(PETROL, {"propulsion": {"liquid_fuel": None, "gas": "lpg"}, "gas": {"ratios": ratios}})
    final = {"fuel": "lpg", "co_mg_km": 320, "thc_mg_km": 40, "nmhc_mg_km": 33, "nox_mg_km": 31}
    idle = {"fuel": "lpg", **dict.fromkeys(PRINTED, 0.1), "high_lambda": 1}
    values = {"type1": [final | {"reference_gas": each} for each in "ab"], "type2": [idle]}
    parent = copied(world, "r83", "83R-070412", on_gas, {"T": car()}, values).approval.number
    member = {"parent_approval": parent, "member": SAME_GAS_SYSTEM}
    fuels = {"propulsion": {"flex_fuel": True, "gas": "lpg", "member_tested_on": "a"}, "gas": member}
    script = NedcScript.draft(world, merged(PETROL, fuels), {"T": car()}).items().submit()
    script.log_readings("T:type1:e85", cycle(nox=1.2))
    script.run_all("type1", "type2", "type3", "type4", "type6")
    *first, last = script.passing("obd")
    for readings in (*first, last | {"on_gas": True}):
        script.log_readings("T:obd", readings)
    for test in script.application.tests.all():
        if test.lines("not_recorded"):
            script.accept(requests.test_ask_waiver(script.tester, test, {"reason": "On paper."}))
    text = verified(script.report().grant())
    # NOx is 19.113 mg/km × 1.6: × 1.2 on ethanol, and × 1.25 on the worse gas.
    assert "Worst final value 318.8 39.4 33.1 36.7" in text
    assert "Ratio r of the parent 1.0000 1.0000 1.0000 1.2500" in text
    assert "Final mean value with Ki and DF 318.8 39.4 33.1 38.2" in text
    assert text.count("calculated for the worse reference gas") == 1
    assert "NOx 1.2500" in text


def test_the_data_sheet_takes_no_offset_for_ki():
    ki = {name: {"factor": 1.1} for name in ("co_mg_km", "thc_mg_km", "pm_mg_km")} | {"nox_mg_km": {"offset": 2}}
    assert "not an offset" in R83.gaps(dossier(merged(DIESEL, {"regeneration": {"ki": ki}})))[0]
    assert [R83.applies(DIESEL, ("regeneration", "ki", "nox_mg_km", x)) for x in ("factor", "offset")] == [True, False]


def consent_to_the_next(script):
    offered = R83.options_for(dossier_of(script.application))
    return script.consent(next(key for key in offered if key not in R83.options))


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_consent_covers_only_the_deficiencies_that_it_was_given_for(world):
    sound = dict.fromkeys(("lacks_monitor", "lacks_reporting", "exceeds_thresholds"), False)
    codes = {"component": "Fault codes", "paragraph": "6.5.3.4", "period_months": 12, **sound}
    sheet = merged(PETROL, {"deficiencies": {"rows": [codes]}})
    first = NedcScript.draft(world, sheet, {"T": car()}).items().submit().run_all()
    assert first.campaign("T:obd").state == "another_test"
    assert "“Fault codes” needs the authority's consent" in first.campaign("T:obd").calculation.result["next_step"]
    text = verified(consent_to_the_next(first).report().grant())
    assert "Fault codes (Annex 11, Appendix 1, 6.5.3.4), for 12 months" in text

    rows = [codes, codes | {"period_months": 24}, codes | {"component": "Memory", "paragraph": "3.8.1"}]
    later = first.extension("Further deficiencies.", {}, {"deficiencies": {"rows": rows}}).submit().run_all()
    calculation = later.campaign("T:obd").calculation
    assert [each.get("accepted") for each in calculation.input["deficiencies"]] == [True, None, None]
    assert calculation.outcome == "another_test"
    objections = R83.objections(dossier_of(later.application))
    assert [each.partition(":")[2] for each in objections] == [
        " Fault codes (Annex 11, Appendix 1, 6.5.3.4), for 24 months: it needs the authority's consent.",
        " Memory (Annex 11, 3.8.1), for 12 months: it needs the authority's consent.",
    ]
    assert decisions.obstacles(later.application)
    assert consent_to_the_next(later).campaign("T:obd").state == "another_test"
    assert consent_to_the_next(later).campaign("T:obd").state == "complete"
    changed = merged(later.application.family.data, {"deficiencies": {"rows": [codes | {"period_months": 18}]}})
    later.accept(
        requests.sheet_ask_change(later.maker, later.application.family, {"data": changed, "reason": "Sooner."})
    )
    assert later.campaign("T:obd").state == "another_test"
    assert "for 18 months" in verified(consent_to_the_next(later).report().grant())
