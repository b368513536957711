"""What UN GTR No. 2 asks before a grant."""

import pytest

from approvals import typed
from approvals.demo.motorcycles import RON_90, TYPE2_LIMITS, Motorcycle, tourer, with_a_member
from approvals.demo.vehicles import granted_earlier, motorcycle, roadster
from approvals.documents.verifying import verify
from approvals.fields import describe, merged
from approvals.regulations import REGULATIONS, amendments
from approvals.regulations.dossier import Dossier
from approvals.regulations.gtr2 import duties, members, modifications
from approvals.regulations.gtr2.member_sheets import PropulsionFamily
from approvals.regulations.gtr2.sheets import ALTERNATIVE, PRINCIPAL
from approvals.services.applying import evidence
from approvals.services.dossiers import dossier_of
from approvals.services.granted import earlier
from approvals.services.issuing import decisions
from approvals.services.organisations.rules import rule_set_update
from calc.gtr2 import validity
from tests.app.conftest import pdf_of, text_of, trusted
from tests.requirements.breaking import blocking, breaks

LAW = REGULATIONS["gtr2"]
SHEET = motorcycle("RS", "Poyraz")
E0 = {"engine": {"fuel": "petrol_e0"}}
HEAVIER = merged(roadster(), {"vehicle": {"unladen_mass_kg": 207}})


class Unset(Motorcycle):
    """Its laboratory enters no worksheet unasked."""

    def _set_dynamometer(self, role):
        pass


def _draft(world, sheet=None, kind=Motorcycle):
    return kind.draft(world, merged(SHEET, sheet or {}), {"T": roadster()}).items()


def _amendment(world, sheet=None, vehicles=None):
    parties = {"manufacturer": "bikemaker", "technical_service": "laboratory"}
    data = granted_earlier("OLD/7", SHEET, {"T": roadster()})
    data |= {name: world.organisations[party].pk for name, party in parties.items()}
    approval = earlier.rule_set_enter_approval(world.users["authority"], world.rule_set("authority", "gtr2"), data)
    return Motorcycle.amending(world, approval, "A change.", vehicles or {}, sheet).submit()


def _dossier(sheet=None, vehicle=None, rules=PRINCIPAL, previous=None):
    vehicles = {"T": merged(roadster(), vehicle or {})}
    return Dossier(merged(SHEET, sheet or {}), vehicles, rules.as_json(), previous=previous)


@breaks("gtr2.type1", "waiting for the first test")
def test_oil_at_45_degrees_is_no_cold_start_where_particulates_are_weighed(world):
    script = _draft(world, {"engine": {"direct_injection": True}}).submit()
    assert script.log("T", 0.99, {"oil_c": 45}).lines("not_met") == ["Engine oil at the start"]
    return script


@pytest.mark.parametrize(
    ("conditions", "unmet"),
    [
        ({"oil_c": 45}, ["Engine oil at the start"]),
        ({"oil_c": 32}, []),
        ({"soak_min_c": 22, "soak_max_c": 23, "oil_c": 25, "coolant_c": 25.1}, ["Coolant at the start"]),
    ],
)
def test_oil_and_coolant_are_judged_as_far_as_the_room_is_known(conditions, unmet):
    checks = validity.checks(validity.Gtr2Conditions(**conditions), True)
    assert [each.label for each in checks if each.state == "not_met"] == unmet


@breaks("gtr2.fuel", "Petrol (E5) is no reference fuel for these limits")
def test_a_fuel_of_the_principal_limits_under_an_alternative(world):
    script = _draft(world)
    script.under("gtr2-alternative-a")
    assert "no reference fuel" in LAW.warnings(dossier_of(script.application))[0]
    return script.submit().run("T", 0.99)


@pytest.mark.parametrize(
    ("rules", "changed", "fuels"),
    [
        (PRINCIPAL, {}, ["petrol_e0", "petrol_e5", "diesel_b5"]),
        (PRINCIPAL, {"further_fuel": "gtr2-b7"}, ["petrol_e0", "petrol_e5", "diesel_b5", "diesel_b7"]),
        *((each, {}, ["petrol_e0"]) for each in ALTERNATIVE.values()),
        (ALTERNATIVE["B"], {"alternative": {"name": "Stage 4"}}, ["petrol_e0"]),
        (ALTERNATIVE["B"], {"alternative": {"name": "Stage 4", "limits": {"class_1": {"co_mg_km": 900}}}}, []),
    ],
)
def test_the_fuels_of_table_a1_2(rules, changed, fuels):
    own = type(rules).model_validate(merged(rules.as_json(), changed))
    every = ("petrol_e0", "petrol_e5", "petrol_e10", "diesel_b5", "diesel_b7")
    assert [x for x in every if not duties.foreign_fuel(_dossier({"engine": {"fuel": x}}, rules=own))] == fuels
    assert bool(LAW.departures(own.as_json())) == bool(changed)


@pytest.mark.parametrize(
    ("preset", "specification", "octane", "unmet"),
    [
        ("gtr2-alternative-a", "gtr2-e0-90", {}, []),
        ("gtr2-alternative-a", "gtr2-e0-100", {"ron": 100, "mon": 87}, ["Reference fuel"]),
        ("gtr2-alternative-b", "gtr2-e0-90", {}, ["Reference fuel"]),
    ],
)
def test_a_batch_is_judged_by_the_table_for_the_rule_set(world, preset, specification, octane, unmet):
    script = _draft(world, E0)
    script.under(preset)
    assert script.submit().fuel(specification, RON_90 | octane).log("T", 0.99).lines("not_met") == unmet


@breaks("gtr2.running-resistance", "another mass or bodywork")
def test_a_coast_down_of_the_lighter_vehicle(world):
    script = _draft(world).submit().set_up().run("T", 1).report()
    script.grant()
    extension = script.extension("Panniers.", {"T": HEAVIER}).submit()
    assert blocking(extension)["gtr2.dynamometer"].findings == (
        "The setting of the dynamometer on file is that of the earlier tests.",
    )
    setting = next(each.data for each in dossier_of(extension.application).worksheets if each.kind == "dynamometer")
    extension.worksheet("dynamometer", "T", merged(setting, {"target": {"inertia_kg": 260}}))
    return extension.run("T", 1)


@breaks("gtr2.dynamometer", "is not on file")
def test_no_setting_of_the_dynamometer(world):
    script = _draft(world, kind=Unset).submit().run("T", 1)
    script.worksheet("resistance-table", "T", {})
    return script


def test_resistance_and_setting_can_be_waived(world):
    script = _draft(world, kind=Unset).submit().run("T", 1).report()
    assert set(blocking(script)) == {"gtr2.running-resistance", "gtr2.dynamometer"}
    assert script.waive().report().grant().extension == 0


def test_the_setting_of_the_first_tests_does_not_stop_an_amendment_without_a_test(world):
    script = _draft(world).submit().run("T", 1).report()
    script.grant()
    extension = script.extension("Panniers.", {"T": HEAVIER}).submit()
    decisions.application_order_tests(script.officer, extension.application, {"vehicles": "none", "reason": "Slight."})
    assert blocking(extension) == {}


@breaks("gtr2.type2", "Type II: waiting for the first test")
def test_no_idling_test(world):
    script = Motorcycle.draft(world, {**tourer("TA", "Lodos"), "engine": SHEET["engine"]}, {"T": roadster()})
    rule_set = script.application.rule_set
    rule_set_update(script.officer, rule_set, {"settings": {**rule_set.settings, "type2_limits": TYPE2_LIMITS}})
    return script.submit().run("T", 1)


@breaks("gtr2.type2-item", "Type II applies to every vehicle")
def test_type_2_said_not_to_apply(world):
    script = _draft(world)
    entry = {"item": "type2", "data": {"basis": "not_applicable", "statement": "Not here."}}
    evidence.evidence_record(script.maker, script.application, entry)
    return script.submit().run("T", 1)


@breaks("gtr2.members", "Member “Long stroke”: Engine capacity")
def test_a_member_beyond_2_percent_of_the_capacity(world):
    return _amendment(world, with_a_member(capacity_cm3=662)).decide()


@breaks("gtr2.parent", "is to represent the member “Long stroke”")
def test_a_member_on_which_the_authority_has_not_decided(world):
    return _amendment(world, with_a_member())


def test_a_member_of_655_cm3_is_added_without_a_test_and_printed(world):
    script = _amendment(world, with_a_member()).decide()
    proposal = amendments.propose(LAW, dossier_of(script.application))
    assert (proposal.kind, proposal.tests) == ("extension", [])
    document = script.grant().document
    assert "Long stroke D655 655 198 193" in text_of(document)
    assert verify(pdf_of(document), trusted()).faults == []
    assert blocking(script.extension("Oil.", {}, {"description": {"lubricant": "10W-40"}}).submit()) == {}


@pytest.mark.parametrize(
    ("member", "parent", "words"),
    [
        ({"capacity_cm3": 661.98, "unladen_mass_kg": 210, "precious_metal_g": 1}, {}, None),
        ({"unladen_mass_kg": 211}, {}, "inertia"),
        ({"max_speed_kmh": 139}, {}, "Sub-category"),
        ({"overall_gear_ratios": "15.66; 11.01; 8.56; 7.14; 6.20; 5.90"}, {}, None),
        ({"overall_gear_ratios": "15.66; 11.01; 8.56; 7.14; 6.20; 5.91"}, {}, "Overall gear ratios, value 6"),
        ({"overall_gear_ratios": "Shorter"}, {}, "Overall gear ratios: give numbers"),
        ({"precious_metal_g": 0.8}, {}, "Precious metal load"),
        ({"precious_metal_ratio": "0; 0; 0"}, {}, "Precious metal ratio"),
        ({"egr_rate_pct": 5}, {}, "Maximum EGR rate: not given for the parent"),
        ({"otherwise_identical": False}, {}, "not identical"),
        ({}, {"cooling": None}, "cooling system: not given"),
        ({}, {"capacity_cm3": 655}, "the data sheets of the first grant give 649"),
    ],
)
def test_the_criteria_of_a_member(member, parent, words):
    faults = members.faults(_dossier(merged(with_a_member(**member), {"propulsion_family": {"parent": parent}})))
    assert [words in each for each in faults] == ([True] if words else [])


def test_members_survive_the_table_of_the_form():
    rows = with_a_member(overall_gear_ratios="15.66; 11.01", precious_metal_ratio="1; 8; 1")["propulsion_family"]
    tree = describe(PropulsionFamily).only(lambda path: path == ("members",))
    assert typed.read(tree, {"members": typed.pasted(tree.children[0], rows["members"])})["members"] == rows["members"]


@breaks("gtr2.extension", "highest gear differs by more than 5 %")
def test_a_highest_gear_beyond_its_tolerance(world):
    script = _amendment(world, vehicles={"T": HEAVIER}).run("T", 1)
    script.application.vehicles.update(data=merged(HEAVIER, {"vehicle": {"top_gear_rpm_per_kmh": 50}}))
    return script


@breaks("gtr2.changes", "Total charge of precious metals changes from “nothing” to “0.4 g”")
def test_another_catalyst(world):
    return _amendment(world, {"information": {"emission_control": {"item_4_1_2_4": "0.4 g"}}})


def test_the_authority_accepts_other_software_as_a_revision(world):
    script = _amendment(world, {"description": {"software": "2.1"}})
    assert list(blocking(script)) == ["gtr2.changes"]
    assert script.decide().revise().number == 1


@pytest.mark.parametrize(
    ("sheet", "vehicle", "count"),
    [
        ({"general": {"make": "Other"}, "description": {"lubricant": "10W-40", "drawings": "7"}}, {}, 0),
        ({}, {"vehicle": {"unladen_mass_kg": 200, "bodywork": "Tourer"}}, 0),
        ({"description": {"variants": "B", "pollution_control": "None"}}, {}, 2),
        ({"information": {"engine": {"item_3_2_1_6": "12"}, "construction": {"item_1_1": "Photograph 2"}}}, {}, 1),
        ({}, {"vehicle": {"gearbox": "automatic", "max_speed_kmh": 210}}, 2),
    ],
)
def test_which_changes_go_to_the_authority(sheet, vehicle, count):
    assert len(modifications.under_no_rule(_dossier(sheet, vehicle, previous=_dossier()))) == count


def test_taking_the_particulars_of_type_2_away_goes_to_the_authority():
    approved = _dossier({"type2": {"idle_speed_rpm": 1300}})
    assert len(modifications.under_no_rule(_dossier(previous=approved))) == 1
    assert modifications.under_no_rule(_dossier({"type2": {"idle_speed_rpm": 1200}}, previous=approved)) == []
