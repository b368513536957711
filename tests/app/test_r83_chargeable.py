"""A chargeable hybrid's test under R83 and R101: its table of cycles, and the density of its fuel."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from approvals import typed
from approvals.demo.nedc_script import NedcScript
from approvals.demo.nedc_vehicles import CHARGEABLE, REPEATED, car, chargeable, cycle
from approvals.fields import merged
from approvals.regulations.r83 import entry
from approvals.services.dossiers import trial_of
from approvals.services.testing import entries
from approvals.web.forms import Form
from calc.schema import Refused

KEY = "T:type1:petrol_e10"
TRACE = "Driven trace, as the laboratory judged it"
TABLE = """Condition;Cycle;Distance;CO2 [g/km];CO [mg/km];THC;NMHC;NOx;Battery charge balance [Ah]
A;1;11;0;0;0;0;0;-14,2
A;2;11;60;140;22;18;9;-6,1
B;1;11;124;212;30;25;19;
"""
BESIDES = {"confirming_charge_ah": "-0,5", "e1_wh": "4400", "e2_wh": "4500", "e3_wh": "4390"}


def send(client, script, key, **readings):
    campaign = script.campaign(key)
    client.force_login(script.tester)
    data = {"reference": "1", "tested_on": timezone.localdate(), "fuel_batch": entries.batches_for(campaign)[0].pk}
    data |= {f"readings.{name}": value for name, value in (BESIDES | readings).items()}
    return client.post(reverse("campaign-log-test", args=[campaign.pk]), data, follow=True).text


def test_one_table_serves_both_regulations(world, client):
    r83 = NedcScript.draft(world, REPEATED, {"T": car()}).submit()
    assert "row 2 / NOx: A value is required" in send(client, r83, KEY, rows=TABLE.replace("18;9;", "18;;"))
    assert "Line 4: CO₂ is “x”" in send(client, r83, KEY, rows=TABLE.replace("124", "x"))
    assert "state of charge is not reached" in send(client, r83, KEY, rows=TABLE, confirming_charge_ah="-0,79")
    assert not r83.application.tests.exists()

    assert "Table of cycles" in send(client, r83, KEY, **{"rows.file": SimpleUploadedFile("a.csv", TABLE.encode())})
    # NOx: (22 × 4.5 + 25 × 19) / 47 × 1.6.
    assert r83.campaign(KEY).calculation.result["emissions"]["nox_mg_km"] == 19.5
    r101, key = r83.under_r101({"first": {"co2_g_km": 80, "ec_wh_km": 90}}).submit(), "T:co2:petrol_e10"
    (measured,) = r101.campaign(key).calculation.result["measured"]
    assert measured["co2_g_km"] == (22 * 30 + 25 * 124) / 47
    carbon = 0.830 * 0.030 + 0.429 * 0.212 + 0.273 * 124
    assert measured["condition_b.fc_l_100km"] == pytest.approx(0.120 / 0.7481 * carbon)

    send(client, r101, key, rows=TABLE.replace(";", "\t"))
    for script, own in ((r83, KEY), (r101, key)):
        assert TRACE in script.application.tests.get().lines("not_recorded")
        for kept, state in ((True, "met"), (False, "not_met")):
            checks = trial_of(script.campaign(own)).condition_checks({"trace_kept": kept})
            assert [each.state for each in checks if each.label == TRACE] == [state]
    assert r101.campaign(key).calculation.result["measured"] == [measured] * 2


def test_a_table_comes_back_whole_in_the_form_of_a_correction():
    form = entry.ovc_form({"option": "repeated"}, ["co2_g_km"], "masses", False)
    readings = typed.read(form, {"rows": TABLE})
    shown = Form(form, readings).parts[0]
    assert (len(readings["rows"]), typed.read(form, {"rows": shown.value})) == (3, readings)
    headings = [each.partition(" [")[0] for each in shown.value.splitlines()[0].split("\t")]
    assert headings[:10] == ["Condition", "Cycle", "Distance", "CO₂", "CO", "THC", "NMHC", "NOx", "PM", "PN"]
    assert headings[10:] == ["Battery charge balance", "Gas consumed"]


def test_the_batch_gives_each_cycle_its_density_and_allows_no_other(world):
    script = NedcScript.draft(world, CHARGEABLE, {"T": car()}).submit()
    plain = chargeable() | {"condition_a": [cycle(co2=0.1)], "condition_b": cycle()}
    other = {"fuel_density_kg_l": 0.75}
    for change, field in ((other, "readings.fuel"), ({"condition_b": other}, "readings.condition_b.fuel")):
        with pytest.raises(Refused, match=rf"{field}_density_kg_l: .* has 0\.7481"):
            script.log_readings(KEY, merged(plain, change))
    script.log_readings(KEY, plain)
    steps = script.campaign(KEY).calculation.read().steps
    assert {steps[f"test1.{x}.fuel_density_kg_l"].value for x in ("condition_a.cycle1", "condition_b")} == {0.7481}
