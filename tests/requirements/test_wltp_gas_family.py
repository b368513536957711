"""A member of a gas family, against its parent."""

from dataclasses import replace

import pytest

from approvals.demo.cases_fuels import _natural_gas_parent
from approvals.demo.fuels import _GAS_SYSTEM, RATIOS, Fuelled
from approvals.demo.vehicles import PETROL, high
from approvals.fields import merged
from approvals.regulations import REGULATIONS
from approvals.regulations.dossier import Dossier
from approvals.regulations.wltp.rules import FOUR_PHASES
from tests.requirements.breaking import breaks

ON_G20 = {"standing": "member", "reference_gas": "g20", "heat_value_kwh_m3": 8.9}


def _member(world, gas, **engine):
    sheet = {"engine": {"fuel": "ng", **engine}, "gas": {**ON_G20, **gas}}
    return Fuelled.of(world, "M", "Member", sheet, {"co2_g_km": 112}).items().submit().drive("H", 108)


@breaks("wltp.gas_parent", "needs the approval number of its parent")
def test_typed_ratios_without_a_parent(world):
    return _member(world, {"ratios": RATIOS})


@breaks("wltp.gas_parent", "The ratio r of NOx is given as 1.2345")
def test_a_ratio_that_is_not_the_parent_s(world):
    return _member(world, merged(_natural_gas_parent(world)._as_parent(), {"ratios": {"nox_mg_km": 1.2345}}))


@breaks("wltp.gas_member", "must be from 0.7 to 1.15")
def test_a_member_with_too_much_power(world):
    return _member(world, _natural_gas_parent(world)._as_parent(), rated_power_kw=127)


@breaks("wltp.gas_system", "The member's data lack")
def test_a_member_whose_system_is_not_described(world):
    return _member(world, {**_natural_gas_parent(world)._as_parent(), "system": None})


def _findings(key, member, parent):
    sheet = merged(PETROL, {"engine": {"fuel": "ng"}, "gas": {"standing": "parent", "system": _GAS_SYSTEM}})
    approved = Dossier(merged(sheet, parent), {"H": high()}, FOUR_PHASES.as_json())
    own = merged(merged(sheet, {"gas": {**ON_G20, "ratios": RATIOS, "parent_approval": "P"}}), member)
    dossier = replace(approved, sheet=own, sibling={"P": approved}.get)
    (requirement,) = (each for each in REGULATIONS["wltp"].applying(dossier) if each.key == key)
    return list(requirement.check(dossier))


@pytest.mark.parametrize(
    ("member", "words"),
    [
        ({"engine": {"rated_power_kw": 77}}, ""),
        ({"engine": {"rated_power_kw": 126.5}}, ""),
        ({"engine": {"rated_power_kw": 76.9}}, "0.699 times"),
        ({"engine": {"rated_power_kw": 165}, "gas": {"system": {"cylinders": 6}}}, ""),
        ({"gas": {"system": {"cylinders": 3}}}, "power per cylinder is 1.333"),
        ({"classification": {"category": "N1"}}, "other emission limits"),
        ({"gas": {"system": {"catalyst": "three-way"}}}, ""),
        ({"gas": {"system": {"catalyst": "Oxidation"}}}, "Type of catalyst differs"),
        ({"gas": {"system": {"kind": "induction"}}}, "Type of the system differs"),
    ],
)
def test_each_criterion_of_membership(member, words):
    assert [words in each for each in _findings("wltp.gas_member", member, {})] == [True] * bool(words)


@pytest.mark.parametrize(
    ("member", "parent"),
    [({"gas": {"parent_approval": "Q"}}, {}), ({}, {"engine": {"fuel": "lpg"}}), ({}, {"gas": ON_G20})],
)
def test_what_is_no_parent(member, parent):
    (finding,) = _findings("wltp.gas_parent", member, parent)
    assert "is no approval of a parent on this gas" in finding
