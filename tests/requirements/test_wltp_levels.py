"""What each level of R154 asks: Table A, the fuels, the scope, and what the authority examines."""

import pytest
from django.core.files.base import ContentFile

from approvals.demo import electric_cars as cars
from approvals.demo import electrified
from approvals.demo.electric_cars import Electrified, vehicle
from approvals.demo.fuels import RATIOS, Fuelled, preset
from approvals.demo.script import _ON_PAPER
from approvals.demo.vehicles import DIESEL, PETROL, high, low
from approvals.fields import merged
from approvals.regulations import REGULATIONS
from approvals.regulations.dossier import Dossier
from approvals.regulations.wltp.package import Package
from approvals.regulations.wltp.rules import PRESETS
from approvals.services import checklist
from approvals.services.applying import applications, evidence
from approvals.services.dossiers import dossier_of
from tests.app.conftest import text_of
from tests.app.test_fuels import printed
from tests.requirements.breaking import blocking, breaks

WLTP = REGULATIONS["wltp"]
DECLARED = {"1a": {"co2_g_km": 143}, "1b": {"fe_km_l": 16.3}, "2": {"co2_g_km": 143, "fe_km_l": 16.3}}
SHEETS = {"1a": {}, "1b": {"ambient": None, "engine": {"fuel": "petrol_e0"}}, "2": {}}
OWN = {"source": "calculated", "factors": {name: {"factor": 1.1} for name in RATIOS}}
SIZE = {"length_m": 3.4, "width_m": 1.48, "height_m": 2, "payload_kg": 350}
MINI = {
    "classification": {"category": "N1", "mini": True},
    "engine": {"fuel": "petrol_e0", "capacity_cm3": 660},
    "body": {"seats": 4},
}


def _draft(world, level, sheet=None):
    rules = preset(world, f"r154-level-{level}")
    return Fuelled.of(world, "L", "Level", {**SHEETS[level], **(sheet or {})}, DECLARED[level], rules)


def _record(script, item, basis, **data):
    entry = {"item": item, "data": {"basis": basis, "statement": "So.", "report_number": "R1", **data}}
    report = {"report": ContentFile(b"report", name="r.txt")} if basis == "result" else {}
    evidence.evidence_record(script.maker, script.application, entry | report)
    return script


def _tested(world, level, item="", basis="", sheet=None, **data):
    script = _draft(world, level, sheet).items()
    return (_record(script, item, basis, **data) if item else script).submit().drive("H", 137)


def _dossier(level, sheet=None, base=PETROL, entries=None, **masses):
    car = {**merged(high(), {"vehicle": masses}), "declared": DECLARED[level]}
    whole = merged(merged(base, SHEETS[level] if base is PETROL else {}), sheet or {})
    return Dossier(whole, {"H": car}, PRESETS[f"r154-level-{level}"].settings.as_json(), entries or {})


def _findings(key, dossier):
    """None if it does not apply."""
    return next((list(each.check(dossier)) for each in WLTP.applying(dossier) if each.key == key), None)


@breaks("wltp.type4", "a declaration is not enough")
def test_type_4_by_declaration(world):
    return _tested(world, "1a", "type4", "declaration")


@breaks("wltp.type4_limit", "not below its limit of 1.5")
def test_type_4_on_its_limit(world):
    return _tested(world, "1a", "type4", "result", result_g_test=1.5)


@breaks("wltp.type5", "a declaration is not enough")
def test_own_deterioration_without_a_test_at_level_1b(world):
    return _tested(world, "1b", "durability", "declaration", {"durability": OWN})


@pytest.mark.parametrize(
    ("level", "method", "faults"), [("1a", "bench", 0), ("1b", "bench", 1), ("1b", "whole_vehicle", 0)]
)
def test_bench_ageing_is_for_level_1a(level, method, faults):
    entries = {"durability": {"basis": "result", "method": method}}
    assert len(_findings("wltp.type5", _dossier(level, {"durability": OWN}, entries=entries))) == faults


@breaks("wltp.obd", "a declaration is not enough")
def test_obd_by_declaration_at_level_2(world):
    return _tested(world, "2", "obd", "declaration")


@breaks("wltp.monitor", "it applies to this vehicle")
def test_the_monitor_is_said_not_to_apply(world):
    return _tested(world, "1a", "consumption_monitor", "not_applicable")


@breaks("wltp.stated_atct", "it applies to this vehicle")
def test_the_atct_is_said_not_to_apply(world):
    return _tested(world, "1a", "atct", "not_applicable", {"ambient": {"atct_factor": 1}})


@breaks("wltp.atct_factor", "factor of 1.0300")
def test_an_atct_result_with_another_factor(world):
    results = {"family": "AT-A-XXS", "co2_23_g_km": 100, "co2_regional_g_km": 103}
    return _tested(world, "1a", "atct", "result", emissions=dict.fromkeys(RATIOS, 1), **results)


@pytest.mark.parametrize(
    ("level", "durability", "needing_a_test"),
    [
        ("1a", None, ["type4", "monitor"]),
        ("1a", OWN, ["type4", "monitor"]),
        ("1b", None, ["type4", "obd", "monitor"]),
        ("2", None, ["type4", "obd", "monitor"]),
        ("2", OWN, ["type4", "type5", "obd", "monitor"]),
        ("2", {**OWN, "three_phases": {"source": "assigned"}}, ["type4", "obd", "monitor"]),
        ("2", {"three_phases": OWN}, ["type4", "type5", "obd", "monitor"]),
    ],
)
def test_where_a_declaration_is_enough(level, durability, needing_a_test):
    def faulted(basis):
        entries = {key: {"basis": basis, "statement": "So."} for key in WLTP.form_items}
        dossier = _dossier(level, {"durability": durability or {}}, entries=entries)
        return [key for key in keys if _findings(f"wltp.{key}", dossier)]

    keys = ["type4", "type5", "obd", "monitor", *["stated_atct"] * (level != "1b")]
    assert (faulted("declaration"), faulted("not_applicable")) == (needing_a_test, keys)


@pytest.mark.parametrize(
    ("level", "sheet", "type_4", "monitor"),
    [
        ("1a", {"engine": {"fuel": "diesel_b7"}}, False, True),
        ("1a", {"engine": {"second_fuel": "e85"}}, True, True),
        ("1a", {"engine": {"second_fuel": "lpg"}}, True, False),
        ("1a", {"engine": {"fuel": "hydrogen"}}, False, False),
        ("1a", {"engine": {"fuel": "lpg"}}, False, False),
        ("2", {"engine": {"fuel": "lpg"}}, False, True),
        ("1b", {"engine": {"fuel": "lpg"}}, True, True),
        ("1b", {"engine": {"fuel": "lpg"}, "gas": {"petrol_tank": False}}, False, True),
        ("1a", {"powertrain": "pev", "engine": None}, False, True),
        ("1a", {"powertrain": "novc_fchv", "engine": None}, False, False),
        ("1b", {"powertrain": "novc_fchv", "engine": None}, False, True),
    ],
)
def test_table_a_says_which_items_apply(level, sheet, type_4, monitor):
    items = WLTP.items_for(_dossier(level, sheet))
    assert ("type4" in items, "consumption_monitor" in items) == (type_4, monitor)


def test_under_gtr_15_what_only_r154_asks_is_shown_and_does_not_block(world):
    script = _record(Fuelled.of(world, "G", "GTR", {}, DECLARED["1a"]).items(), "type4", "not_applicable")
    script.submit().drive("H", 137)
    noted = {line.key for line in checklist.in_state(script.application, "noted")}
    assert {"wltp.type4", "wltp.production_arrangements"} <= noted
    assert set(blocking(script)) == {"report"}


@pytest.mark.slow
@pytest.mark.parametrize(("stated", "words"), [({}, "Not stated"), ({"converter_tested": True}, "Yes")])
def test_a_converter_that_is_fitted_is_not_printed_as_tested(world, stated, words):
    script = _tested(world, "1a", "durability", "declaration", **stated).report()
    text = " ".join(text_of(script.grant().document).split())
    assert "Catalytic converters Yes" in text
    assert words in text.partition("2.3.1.")[2].partition("2.5.")[0]


@breaks("wltp.reference_fuel", "is not a reference fuel of Level 1B")
def test_e10_at_level_1b(world):
    return _tested(world, "1b", sheet={"engine": {"fuel": "petrol_e10"}})


@pytest.mark.parametrize(
    ("fuel", "levels"),
    [
        ("petrol_e0", ["1b"]),
        ("petrol_e5", []),
        ("petrol_e10", ["1a", "2"]),
        ("diesel_b0", ["1b"]),
        ("diesel_b5", ["1a", "1b", "2"]),
        ("diesel_b7", ["1a"]),
        ("lpg", ["1a", "1b", "2"]),
        ("ng", ["1a", "2"]),
    ],
)
def test_the_levels_of_each_fuel(fuel, levels):
    dossiers = {level: _dossier(level, {"engine": {"fuel": fuel}}) for level in DECLARED}
    assert [level for level, each in dossiers.items() if not _findings("wltp.reference_fuel", each)] == levels
    assert [level for level, each in dossiers.items() if not WLTP.warnings(each)] == levels


J_GAS = {"engine": {"fuel": "ng"}, "gas": {"standing": "j_gas", "heat_value_kwh_m3": 11.2, "petrol_tank": False}}


@pytest.mark.slow
def test_a_natural_gas_car_is_granted_on_j_gas_at_level_1b(world, client):
    rules = preset(world, "r154-level-1b")
    sheet = {**J_GAS, "ambient": None, "durability": OWN}
    script = Fuelled.of(world, "J", "Gas", sheet, {"fe_km_m3": 15}, rules).items().submit().drive("H", 108)
    assert "Table A3/12" in str(script.application.tests.get().findings["checks"])
    script.report().grant()
    assert "Type 4 Not applicable" in printed(client, script)


def test_j_gas_alone_does_not_serve_four_phases():
    assert "J-Gas alone serves only" in " ".join(WLTP.gaps(_dossier("1a", J_GAS)))


@breaks("wltp.petrol_tank", "tested on petrol too")
def test_a_gas_vehicle_with_a_petrol_tank_at_level_1b(world):
    sheet = {"ambient": None, "engine": {"fuel": "lpg"}, "gas": {"standing": "parent", "petrol_tank": True}}
    declared = {"fe_km_l": 11, "second_gas": {"fe_km_l": 11}}
    script = Fuelled.of(world, "P", "Tank", sheet, declared, preset(world, "r154-level-1b")).items().submit()
    return script.drive("H", 124).drive("H:second_gas", 124)


@breaks("wltp.deterioration_by_level", "lack that of three phases")
def test_one_set_of_factors_for_both_levels(world):
    return _tested(world, "2", sheet={"durability": OWN})


def test_a_diesel_at_level_2_has_its_own_factors_over_four_phases_and_table_3b_over_three():
    sheet = {"engine": {"fuel": "diesel_b5"}, "durability": {"three_phases": {"source": "assigned"}}}
    dossier = _dossier("2", sheet, DIESEL)
    four, three = (Package.of(dossier).deterioration("H", "diesel_b5", n).as_json()["nox_mg_km"] for n in (4, 3))
    assert (four, three) == ({"factor": 1.127}, {"offset": 11})
    assert _findings("wltp.deterioration_by_level", dossier) == []
    assert "only a rule set with both levels" in " ".join(WLTP.gaps(_dossier("1a", sheet, DIESEL)))


@pytest.mark.parametrize(
    ("level", "category", "mass", "words"),
    [
        ("1a", "N1", 3500, ""),
        ("1a", "N1", 7500, "Maximum mass must be at most 3500 kg"),
        ("1a", "N1G", 3501, "Maximum mass must be at most 3500 kg"),
        ("1b", "M1G", 4200, ""),
        ("1b", "M2", 3500, ""),
        ("1b", "M2", 3501, "at most 3500 kg in category M2"),
        ("1a", "M2", 3000, "only Level 1B"),
        ("1a", "N2", 5000, ""),
        ("1a", "N2", 5001, "at most 5000 kg"),
        ("1a", "N2", 3500, "above 3500 kg"),
        ("2", "N2", 4000, "only Level 1A"),
    ],
)
def test_the_scope_of_each_level(level, category, mass, words):
    sheet = {"classification": {"category": category}, "body": {"bodywork": "pick_up"}}
    gaps = WLTP.gaps(_dossier(level, sheet, max_mass_kg=mass))
    assert [words in each for each in gaps] == [True] * bool(words)


@pytest.mark.parametrize(("category", "nox"), [("M1G", 60), ("N1G", 75), ("N2", 75)])
def test_the_limits_of_the_further_categories(category, nox):
    assert Package.of(_dossier("1a", {"classification": {"category": category}})).limits("H")["nox_mg_km"] == nox


@breaks("wltp.n2", "originates from a type of category N1")
def test_an_n2_without_the_authority_s_decision(world):
    sheet = merged(PETROL, {"classification": {"category": "N2"}})
    car = merged(high(), {"vehicle": {"max_mass_kg": 4200}})
    return Fuelled.draft(world, sheet, {"H": car}).items().submit().drive("H", 137)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, ""),
        ({"engine": {"capacity_cm3": 1498}}, "Engine capacity is 1498"),
        ({"body": {"seats": 5}}, "Number of seats is 5"),
        ({"classification": {"length_m": 3.41}}, "length is 3.41"),
        ({"classification": {"width_m": 1.49}}, "width is 1.49"),
        ({"classification": {"height_m": 2.01}}, "height is 2.01"),
        ({"classification": {"payload_kg": 351}}, "payload is 351"),
        ({"classification": {"category": "M1"}}, "Only a vehicle of category N1"),
    ],
)
def test_a_mini_vehicle_beyond_a_bound_is_not_submitted(change, words):
    gaps = WLTP.gaps(_dossier("1b", merged(merged(MINI, {"classification": SIZE}), change)))
    assert [words in each for each in gaps] == [True] * bool(words)


@breaks("wltp.mini_vehicle", "Greatest payload")
def test_a_mini_vehicle_without_its_size(world):
    return _tested(world, "1b", sheet=MINI)


def _unexamined(script, key):
    applications.application_submit(script.items().maker, script.application)
    script._examine(_ON_PAPER - {key})
    return script


@breaks("wltp.information", "percentage of misfires")
def test_the_information_is_not_examined(world):
    return _unexamined(_draft(world, "1a"), "wltp.information").drive("H", 137)


@breaks("wltp.declarations", "durability; on-board diagnostics")
def test_level_2_needs_its_declarations_beside_the_tests(world):
    return _unexamined(_draft(world, "2"), "wltp.declarations").drive("H", 137)


@breaks("wltp.monitor_accuracy", "accuracy of the consumption monitor")
def test_the_monitor_s_accuracy_is_not_examined(world):
    return _unexamined(_draft(world, "1a"), "wltp.monitor_accuracy").drive("H", 137)


def test_the_monitor_s_accuracy_is_examined_again_with_an_extension_s_tests(world):
    script = _draft(world, "1a").items().submit().drive("H", 137)
    script.report().grant()
    for vehicles, asked in (({}, False), ({"L": low()}, True)):
        amendment = script.extension("More.", vehicles, {"description": {"lubricant": "Oil"}}).application
        assert ("wltp.monitor_accuracy" in {x.key for x in amendment.law.applying(dossier_of(amendment))}) is asked
        applications.application_withdraw(script.maker, amendment, {"reason": "So."})


@breaks("wltp.production_arrangements", "conformity of production")
def test_the_provisions_for_production_are_not_verified(world):
    return _unexamined(_draft(world, "1a"), "wltp.production_arrangements").drive("H", 137)


def _electric(world, key):
    vehicles, rules = {"H": vehicle("H", ec_wh_km=180, per_km=370)}, preset(world, "r154-level-1a")
    script = _unexamined(Electrified.draft(world, cars.pure_electric(), vehicles, rule_set=rules), key)
    script.test("H", electrified.pure_electric(1, wh_km=150))
    return script


@breaks("wltp.cold_range", "No range ratio at low temperature is declared")
def test_the_range_at_low_temperature_is_not_examined(world):
    return _electric(world, "wltp.cold_range")


@breaks("wltp.battery_durability", "durability of the battery")
def test_the_battery_is_not_examined(world):
    return _electric(world, "wltp.battery_durability")
