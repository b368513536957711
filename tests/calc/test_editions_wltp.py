"""A later edition of the WLTP gives other verdicts, numbers and clauses, and R154 cites its own paragraphs."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from approvals.regulations.wltp.rules import PRESETS, rules_under
from approvals.regulations.wltp.sheets import Durability
from calc import cycles, trace
from calc.law import Stated, applying, edition_named
from calc.law.edition import _EDITIONS
from calc.law.gtr15_amendment_6 import Between, Bounds, ByClass, Row, WltpEdition
from calc.law.r154_04 import R154Series04
from calc.registry import PROCEDURES
from calc.samples import Samples, at_10_hz
from calc.texts import GTR15_ANNEX_6, R154, Text, apart
from calc.wltp import gas, validity
from calc.wltp.electrified import conditions, trace_indices
from tests.calc import test_electrified, test_gears, test_road_load, test_robustness
from tests.calc.test_family import member
from tests.calc.test_interpolation import CAR_IN_FULL, SPLIT, family
from tests.calc.test_interpolation import car as individual
from tests.calc.test_membership import VAN
from tests.calc.test_readings import PHASE, car
from tests.calc.test_wltp import CAR

ROOT = Path(__file__).parents[2]
FIRST, OF_R154 = edition_named("gtr15-amendment-6"), edition_named("r154-04")
LATER = Text(R154.name, "a later series")
VALUES = {name: stated for name, stated in vars(WltpEdition).items() if isinstance(stated, Stated)}


@pytest.fixture
def later():
    """Makes an edition that follows R154 and states these values."""

    def make(**values):
        own = {name: Stated(value, "Annex B6, 99") for name, value in values.items()}
        type("Later", (R154Series04,), {"key": "test-wltp", "series": "05", "text": LATER, **own})
        return edition_named("test-wltp")

    yield make
    _EDITIONS.pop("test-wltp", None)


def result(name, data, edition):
    return PROCEDURES[name].run({**data, "edition": edition.key}).as_json()


def written(name, data, edition):
    return json.dumps(result(name, data, edition), ensure_ascii=False)


TABLE = {
    "table": "combustion",
    "phases": 4,
    "dco2": [0.99, 0.995, 1],
    "limits": {"nox_mg_km": 60},
    "declared": {"co2_g_km": 150},
    "tests": [{"co2_g_km": 140, "nox_mg_km": 54}],
}
RANGE = {"table": "pev", "phases": 4, "declared": {"ec_wh_km": 150, "per_km": 400}}
RANGE["tests"] = [RANGE["declared"]]
FAMILY = {"limits": {"nox_mg_km": 60}, "vehicle_h": member(0.04, 150), "vehicle_l": member(0.03, 125)}
WITH_M = {**FAMILY, "vehicle_m": member(0.035, 138.5)}
MEMBER = {"family": "interpolation", "reference": VAN, "candidate": VAN | {"nv_ratios": [120, 76, 45]}}
MATRIX = {"family": "road_load_matrix", "reference": VAN, "candidate": VAN}
SYSTEM = {"fuel": "diesel", "combustion": "compression", "system_construction": "a", "system_principle": "b"}
SYSTEM |= {"system_volume_l": 2, "system_c": 300, "test_mass_kg": 1500}
KI = {"family": "ki", "reference": SYSTEM, "candidate": SYSTEM | {"test_mass_kg": 1750}}
COAST_DOWN = test_road_load.VALID[0][1]
SETTING = test_road_load.on_paper("iterative", [test_road_load.RIGHT] * 2)
SETTING["road_load"] = {"f0": 100, "f1": 1.5, "f2": 0.05}
PRODUCTION = {"level": "1A", "limits": {"nox_mg_km": 60}, "fuel_checked": False, "vehicles": [{"nox_mg_km": 62}] * 3}


@pytest.mark.parametrize(
    ("values", "name", "data", "field", "before", "after"),
    [
        ({"limit_shares": (0.8, 1, 1)}, "number-of-tests", TABLE, "outcome", "complete", "another_test"),
        ({"declared_shares": (0.99, 1, 1)}, "number-of-tests", RANGE, "outcome", "complete", "another_test"),
        ({"cycle_class3b_from_kmh": 201}, "cycle", CAR, "cycle", "wltc_class3b", "wltc_class3a"),
        ({"cycle_class2_up_to_w_kg": 80}, "cycle", CAR, "cycle", "wltc_class3b", "wltc_class2"),
        ({"greatest_range_g_km": Between(15, 24)}, "family", FAMILY, "approvable", True, False),
        ({"least_range_g_km": 26}, "family", FAMILY, "approvable", True, False),
        ({"linearity_g_km": Between(0.1, 0.5)}, "family", WITH_M, "split", False, True),
        ({"nv_ratios_within_pct": 7}, "membership", MEMBER, "belongs", True, False),
        ({"matrix_from_kg": 9000, "high_seat_above_mm": 2000}, "membership", MATRIX, "belongs", True, False),
        ({"ki_heavier_by_kg": 249}, "shared-result", KI, "belongs", True, False),
        ({"warmest_air_c": 6}, "coast-down", COAST_DOWN, "valid", True, False),
        ({"least_repetitions": 20}, "coast-down", COAST_DOWN, "valid", True, False),
        ({"dynamometer_tolerance_n": 9}, "dynamometer-setting", SETTING, "valid", True, False),
        ({"production_limit_share": 1}, "production-conformity", PRODUCTION, "outcome", "pass", "fail"),
    ],
)
def test_a_verdict_follows_the_edition(later, values, name, data, field, before, after):
    assert result(f"wltp/{name}", data, OF_R154)[field] == before
    assert result(f"wltp/{name}", data, later(**values))[field] == after


def test_the_battery_correction_follows_the_editions_threshold(later):
    data = car({**PHASE, "reess_charge_ah": -0.1}, rcb_rule="threshold")
    edition = later(rcb_thresholds={"medium": 0, "high": 0, "extra_high": 0})
    assert "not corrected, because c is below" in written("wltp/type-1", data, OF_R154)
    assert "corrected, because c is not below" in written("wltp/type-1", data, edition)


def test_extrapolation_ends_where_the_edition_says(later):
    data = {**family(), "extrapolation_approved": True, "vehicles": [individual(2600)]}
    assert "above the 153 g/km" in written("wltp/interpolation", data, OF_R154)
    assert "above the 151 g/km" in written("wltp/interpolation", data, later(extrapolation_g_km=1))


def test_a_rule_set_takes_its_values_from_the_edition(later):
    edition = later(
        positive_ignition_limits={"co_mg_km": ByClass(500, 600, 700), "nox_mg_km": ByClass(30, 40, 50)},
        class1_up_to_kg=1500,
        dco2=(1, 1, 1),
        evaporative_limit_g_test={"02": 1},
        three_phase_limits={group: {"diesel": Row(1, 2, 3, 4, 5)} for group in ("light", "heavy", "mini")},
        assigned_offsets={group: {"diesel": Row(9, 0, 0, 0, 0)} for group in ("light", "heavy", "mini")},
    )
    rules = rules_under(edition, "02")
    assert rules.limits("N1", 1400, "positive", True) == {"co_mg_km": 500, "nox_mg_km": 30}
    assert rules_under(OF_R154, "02").limits("N1", 1400, "positive", True)["nox_mg_km"] == 75
    assert (rules.dco2, rules.evaporative_limit_g_test, rules.numbering.series) == ((1, 1, 1), 1, "05")
    assert rules.three_phases.limits_for("light", "diesel_b7", direct_injection=True)["nox_mg_km"] == 3
    assert rules.three_phases.deterioration_for("light", "diesel_b7").co_mg_km.offset == 9


@pytest.mark.parametrize(("key", "to_target"), [("1a", True), ("1b", False), ("2", False)])
def test_the_presets_of_r154_have_its_corrections(key, to_target):
    rules = PRESETS[f"r154-level-{key}"].settings
    assert (rules.rcb_rule, rules.fc_equation, rules.correct_to_target) == ("no_threshold", "general", to_target)


def test_the_assigned_deterioration_follows_the_edition(later):
    durability = Durability.model_construct(factors=None)
    assert durability.applied.nox_mg_km.factor == 1.6
    with applying(later(assigned_factors={"nox_mg_km": 1.2})):
        assert durability.applied.nox_mg_km.factor == 1.2


def driven(faster_kmh):
    cycle = cycles.load("wltc_class3b")
    target = at_10_hz(cycle.speeds_kmh)
    return cycle, target, np.where(target > 0, target + faster_kmh, 0)


def one_cycle():
    cycle, _, speeds = driven(0.5)
    return trace.judge(Samples.on(cycle, np.arange(len(speeds)) / 10, {"speed_kmh": speeds}, 0), "wltc").checks


def several_cycles():
    _, target, speeds = driven(0.5)
    traces = [trace_indices.Trace(speeds, target)] * 4
    return trace_indices.judge_cycles("depleting", traces).checks + trace_indices.excursions(traces)[0]


def type_1():
    return validity.checks(validity.WltpConditions(soak_h=7), False, True)


def atct():
    return validity.atct_checks(validity.AtctConditions(soak_h=9), False, True, worst_case=False)


def electric():
    found = conditions.Charging(odometer_km=300, to_mains_min=100)
    return conditions.without_an_engine(found, False) + conditions.of_charging(found)


@pytest.mark.parametrize(
    ("values", "checks", "label"),
    [
        ({"soak_h": Bounds(8, 36)}, type_1, "Soak time"),
        ({"atct_soak_h": Between(10, 11)}, atct, "Soak time"),
        ({"least_electric_run_in_km": 301}, electric, "Distance run in"),
        ({"to_mains_min": Bounds(most=60)}, electric, "Time to the mains"),
        ({"speed_band_kmh": 0.1}, one_cycle, "Longest excursion from the speed band"),
        ({"speed_band_kmh": 0.1}, several_cycles, "Longest excursion from the speed band"),
        ({"iwr_pct": Bounds(-2, 0)}, one_cycle, "Inertial work rating, IWR"),
        ({"single_cycle_iwr_pct": Bounds(-3, 0)}, several_cycles, "IWR, cycle 1"),
    ],
)
def test_validity_follows_the_edition(later, values, checks, label):
    def check(edition):
        with applying(edition):
            return next(each for each in checks() if each.label == label)

    stricter = check(later(**values))
    assert (check(OF_R154).state, stricter.state) == ("met", "not_met")
    assert stricter.clause == "UN Regulation No. 154, Annex B6, 99 (a later series)"


def test_r154_includes_the_ends_of_the_range_of_iwr():
    def limit(edition):
        with applying(edition):
            return next(each.limit for each in one_cycle() if "IWR" in each.label)

    assert (limit(FIRST), limit(OF_R154)) == ("above -2 and below 4 %", "at least -2 and at most 4 %")


def test_the_clause_of_a_value():
    assert FIRST.clause(FIRST.soak_h) == GTR15_ANNEX_6("2.7.2")
    assert FIRST.clause(FIRST.atct_soak_h) == OF_R154.clause(OF_R154.atct_soak_h) == R154("Annex B6a, 3.6.3")
    assert OF_R154.clause(OF_R154.soak_h) == R154("Annex B6, 2.7.2")
    assert OF_R154.clause(OF_R154.rcb_thresholds) == R154("Annex B8, Table A8.App2/1")
    assert OF_R154.clause(OF_R154.fc_equation) == R154("Annex B7, 6.2.1")


ABOVE = [{"nox_mg_km": 61}]
INPUTS = [
    *((name, data) for name, data in test_robustness.VALID.items() if name.startswith("wltp/")),
    *test_electrified.VALID,
    *test_road_load.VALID,
    ("wltp/gearshift", test_gears.CAR),
    ("wltp/type-1", car(PHASE, fuel="petrol_e5", rcb_rule="threshold")),
    ("wltp/family", {**FAMILY, "vehicle_l": member(0.03, 100, nox=61)}),
    ("wltp/interpolation", {**SPLIT, "vehicles": [CAR_IN_FULL, individual(2600)]}),
    ("wltp/gas-ratio", {"fuel": "lpg", "limits": {"nox_mg_km": 60}, "first": ABOVE, "second": ABOVE}),
    ("wltp/production-conformity", PRODUCTION),
]
UNEXPECTED = ("wltp/ovc-hev", {**test_electrified.HYBRID, "expected_cycles": 9})


def all_written(edition):
    with applying(edition):
        checks = [check.clause for each in (type_1, atct, electric, one_cycle, several_cycles) for check in each()]
        sentence = gas.not_counted(1)
    return "\n".join([*checks, sentence, *(written(name, data, edition) for name, data in INPUTS)])


def test_under_r154_nothing_cites_the_gtr():
    words = all_written(OF_R154)
    assert re.findall(r".{0,40}(?:GTR|Annex \d).{0,40}", words) == []
    for clause in ("Annex B1, Table A1/13", "Annex B2, 2 (k)", "Annex B6, Table A6/2", "Annex B8, Table A8.App2/1"):
        assert R154(clause) in words
    assert "not above 80 % (Annex B6, 2.6.4.1.2)." in words
    assert "is above the limit for NOx (Annex B6, 1.2.3.1)." in words


def test_the_criterion_c_is_cited_where_r154_has_it():
    steps = result("wltp/type-1", car(PHASE), OF_R154)["derivation"]
    found = {step["clause"] for step in steps if step["label"].endswith("orrection criterion c")}
    assert found == {R154("Annex B8, Appendix 2, 1.2")}


def test_what_only_the_gtr_provides_is_not_put_down_to_r154():
    assert "justification (GTR 15, Annex 6, 1.2.3.4 to 1.2.3.6)." in written(*UNEXPECTED, OF_R154)


def test_each_renumbered_clause_is_cited():
    words = all_written(FIRST) + written(*UNEXPECTED, FIRST)
    for clause in R154Series04.renumbered:
        short = apart(clause)[0].removeprefix("UN GTR No. 15, ")
        assert clause in words or f"({short})" in words


def test_each_value_is_read():
    paths = [*(ROOT / "calc").rglob("*.py"), *(ROOT / "approvals").rglob("*.py")]
    source = "".join(path.read_text("utf-8") for path in paths if path.parent.name != "law")
    read = set(re.findall(r"(?:\blaw|\bedition|in_force\(WltpEdition\))\.(\w+)", source))
    assert VALUES
    assert set(VALUES) - read == set()
