"""Later editions of R83, R101 and GTR 2: each kind of value changes the result, and only for inputs that name them."""

import re
from pathlib import Path

import pytest

from calc.gtr2 import validity as gtr2_validity
from calc.law import Fuel, Stated, applying, edition, edition_named
from calc.law.gtr2_amendment_4 import AlternativeLimits, Gtr2Edition
from calc.law.r83_07 import R83Edition, Shares
from calc.law.r101_01 import R101Edition
from calc.r83 import limits, required, validity
from calc.r101.validity import ElectricConditions
from calc.reference_fuels import GAS_SPECIFICATIONS, SPECIFICATIONS
from calc.registry import PROCEDURES
from calc.schema import Refused
from calc.texts import Text
from calc.trace import TOLERANCES
from tests.calc.test_r83_other import idle

ROOT = Path(__file__).parents[2]
KEY, LATER = "test-later", "a later text"


@pytest.fixture
def later():
    """Makes an edition that follows a first one. A plain value keeps the passage of the value that it replaces."""

    def make(first, **values):
        own = {
            name: value if isinstance(value, Stated) or name == "fuels" else Stated(value, getattr(first, name).passage)
            for name, value in values.items()
        }
        type("Later", (first,), {"key": KEY, "text": Text(first.text.name, LATER), **own})
        return edition_named(KEY)

    yield make
    edition._EDITIONS.pop(KEY, None)


def air(hc_ppmc, temperature_k):
    return {"hc_ppmc": hc_ppmc, "pressure_kpa": 100, "temperature_k": temperature_k}


def geared(mass_kg, speed_kmh):
    return {"reference_mass_kg": mass_kg, "speeds_at_1000_rpm_kmh": [speed_kmh]}


GASES = {"co_mg_km": 300, "thc_mg_km": 30, "nmhc_mg_km": 20, "nox_mg_km": 25}
VAN = {
    "category": "N1",
    "reference_mass_kg": 1400,
    "ignition": "positive",
    "direct_injection": False,
    "deterioration": "assigned",
    "tests": [GASES],
}
SHED = {
    "enclosure_volume_m3": 45,
    "hot_soak": {"initial": air(5, 298), "final": air(12, 300)},
    "diurnal": {"initial": air(3, 293), "final": air(50, 293)},
}
COLD = {"vehicle_class": "M", "tests": [{"co_mg_km": 9000, "thc_mg_km": 900, "conditions": {"odometer_km": 3500}}]}
OBD = {"table": "final", "vehicle_class": "M", "ignition": "compression"}
HEAVIER = {
    "category": "M1",
    "approved_by_extension": False,
    "approved": geared(1250, 10),
    "candidate": geared(1470, 10.7),
}
IN_SERVICE = {"limits": {"nox_mg_km": 60}, "vehicles": [{"nox_mg_km": 80}]}
ELECTRIC = {"distance_km": 20, "mains_energy_wh": 3090, "range_km": 200}
DECLARED = {"declared": {"ec_wh_km": 150}, "tests": [ELECTRIC]}
APPROVED = {"approved": {"ec_wh_km": 150}, "category": "M1", "tests": [ELECTRIC]}
MOTORCYCLE = {
    "engine_capacity_cm3": 125,
    "max_speed_kmh": 95,
    "ignition": "positive",
    "direct_injection": False,
    "tests": [{"parts": [GASES | {"co2_g_km": 60}, GASES | {"co2_g_km": 40}]}],
}
FOUR_PERCENT = {"regulation": "gtr2", "declared": {"co2_g_km": 100}, "tests": [{"co2_g_km": 103}]}
STRICTER = Shares(one_test=0.5, first_of_two=0.85, sum_of_two=1.7, highest_result=1.1)
DONE, AGAIN, REJECTED = "complete", "another_test", "rejected"

# The procedure, its input, the later values, the place in the result, and what stands there before and after.
CHANGES = {
    R83Edition: [
        ("r83/type-1", VAN, {"gas_limits": {"positive": {"nox_mg_km": (30, 35, 40)}}}, "outcome", DONE, REJECTED),
        ("r83/type-1", VAN, {"n1_class_1_up_to_kg": 1400}, "limits.nox_mg_km", 75, 60),
        ("r83/type-1", VAN, {"assigned_deterioration": {"nox_mg_km": 2}}, "emissions.nox_mg_km", 40, 50),
        ("r83/type-1", VAN, {"type_1_shares": STRICTER}, "outcome", DONE, AGAIN),
        ("r83/type-2", idle(), {"idle_co_limit_pct": 0.05}, "outcome", DONE, REJECTED),
        ("r83/evaporative", SHED, {"evaporative_limit_g": 1}, "outcome", DONE, REJECTED),
        ("r83/evaporative", SHED, {"type_4_hot_soak_k": (299, 304)}, "outcome", DONE, AGAIN),
        (
            "r83/type-6",
            COLD,
            {"type_6_limits": {"co_mg_km": (8000,) * 3, "thc_mg_km": (1800,) * 3}},
            "outcome",
            DONE,
            REJECTED,
        ),
        ("r83/type-6", COLD, {"type_6_shares": STRICTER}, "outcome", DONE, AGAIN),
        ("r83/type-6", COLD, {"type_6_run_in_km": (4000, None)}, "validity.0.valid", True, False),
        (
            "r83/cold-diesel",
            {"warm_up_s": 350},
            {"cold_diesel_warm_up_s": (None, 300)},
            "stages.0.criteria.0.met",
            True,
            False,
        ),
        (
            "r83/obd",
            OBD,
            {"obd_final_thresholds": {"compression": {"nox_mg_km": (100, 120, 140)}}},
            "thresholds.nox_mg_km",
            140,
            100,
        ),
        ("r83/extension", HEAVIER, {"extension_gear_ratio_pct": (5, 13)}, "outcome", "extend", "retest"),
        ("r83/extension", HEAVIER, {"extension_inertia_steps": 1}, "outcome", "extend", "not_extendable"),
        (
            "r83/in-service-conformity",
            IN_SERVICE,
            {"outlying_above_times_limit": 1.2},
            "outcome",
            "another_vehicle",
            "awaiting_cause",
        ),
        (
            "r83/sample-lots",
            {"registrations": 60_000},
            {"sample_lots_up_to_registrations": (50_000, 200_000)},
            "sample_lots",
            1,
            2,
        ),
    ],
    R101Edition: [
        ("r101/electric", DECLARED, {"allowance_pct": 2}, "outcome", DONE, AGAIN),
        ("r101/electric", APPROVED, {"extension_allowance_pct": 2}, "outcome", DONE, AGAIN),
    ],
    Gtr2Edition: [
        ("gtr2/type-1", MOTORCYCLE, {"principal_limits": {"positive": {"nox_mg_km": 25}}}, "outcome", DONE, REJECTED),
        (
            "gtr2/type-1",
            MOTORCYCLE,
            {"deterioration": {"positive": {"nox_mg_km": 1.6}}},
            "emissions.nox_mg_km",
            32.5,
            40,
        ),
        ("gtr2/type-1", MOTORCYCLE, {"class_2_1_from_kmh": 90}, "vehicle_class", "1", "2-1"),
        (
            "gtr2/type-1",
            MOTORCYCLE,
            {"weights": Gtr2Edition.weights.value | {"1": (0.5, 0.5)}},
            "weighted.0.co2_g_km",
            46,
            50,
        ),
        ("gtr2/type-1", MOTORCYCLE, {"type_1_shares": STRICTER}, "outcome", DONE, AGAIN),
        ("four-percent-rule", FOUR_PERCENT, {"allowance_pct": 2}, "outcome", DONE, AGAIN),
    ],
}


def at(result, place):
    for key in place.split("."):
        result = result[int(key) if key.isdigit() else key]
    return result


@pytest.mark.parametrize(
    ("first", "name", "data", "values", "place", "before", "after"),
    [pytest.param(first, *row, id=f"{row[0]}-{'-'.join(row[2])}") for first, rows in CHANGES.items() for row in rows],
)
def test_a_later_value_changes_only_the_inputs_that_name_its_edition(
    later, first, name, data, values, place, before, after
):
    run = PROCEDURES[name].run
    earlier = run(data).as_json()
    later(first, **values)
    changed = run({**data, "edition": KEY}).as_json()
    assert (at(earlier, place), at(changed, place)) == (before, after)
    assert f"({LATER})" in str(changed)
    assert f"({first.text.edition})" not in str(changed)
    assert run(data).as_json() == run({**data, "edition": first.key}).as_json() == earlier


def test_a_value_that_moves_is_cited_where_it_then_stands(later):
    later(R83Edition, evaporative_limit_g=Stated(2, "5.4.1"))
    result = PROCEDURES["r83/evaporative"].run({**SHED, "edition": KEY})
    assert result.stages[0].clause == "UN Regulation No. 83, 5.4.1 (a later text)"


def test_the_words_of_a_verdict_carry_the_later_allowance(later):
    later(Gtr2Edition, allowance_pct=2.5)
    result = PROCEDURES["four-percent-rule"].run({**FOUR_PERCENT, "edition": KEY})
    assert "more than 2.5 % above" in result.next_step
    assert "1.025 × V" in [step.formula for step in result.derivation]


def test_the_scope_and_the_letter_of_the_mark(later):
    vehicle = {"category": "N1", "reference_mass_kg": 2700, "direct_injection": True, "liquid_fuel": "diesel_b7"}
    found = later(R83Edition, scope_up_to_kg=2750, mark_letters={("B", "final"): ("ZG", "ZH", "ZI")})

    def seen():
        keys = [each.key for each in required.evidence(required.R83Vehicle(**vehicle))]
        return "scope" in keys, limits.mark_letter("N1", 2700, "compression", "B", "final")

    with applying(found):
        assert seen() == (False, "ZI")
        with pytest.raises(Refused):
            limits.mark_letter("N1", 2700, "compression", "A", "interim")
    assert seen() == (True, "ZF")


@pytest.mark.parametrize(
    ("first", "name", "checks"),
    [
        (R83Edition, "type_1_cell_c", lambda: validity.checks(validity.R83Conditions(cell_min_c=21), False)),
        (Gtr2Edition, "cell_c", lambda: gtr2_validity.checks(gtr2_validity.Gtr2Conditions(cell_min_c=21), False)),
        (R101Edition, "consumption_cell_c", lambda: ElectricConditions(cell_min_c=21).checks()),
    ],
)
def test_the_conditions_of_a_valid_test(later, first, name, checks):
    with applying(later(first, **{name: (22, 28)})):
        (missed,) = [check for check in checks() if check.state == "not_met"]
    assert (missed.limit, LATER in missed.clause) == ("at least 22 and at most 28 °C", True)
    assert "not_met" not in [check.state for check in checks()]


@pytest.mark.parametrize(("first", "kind", "before"), [(R83Edition, "nedc", 2), (Gtr2Edition, "wmtc", 3.2)])
def test_the_tolerance_of_a_trace(later, first, kind, before):
    with applying(later(first, trace_tolerance_kmh=1.5)):
        assert (TOLERANCES[kind].speed_kmh, LATER in TOLERANCES[kind].clause) == (1.5, True)
    assert TOLERANCES[kind].speed_kmh == before


def test_a_rule_set_of_gtr_2_has_the_limits_of_its_edition(later):
    from approvals.regulations.gtr2.sheets import ALTERNATIVE, PRINCIPAL, rules_under

    principal = {ignition: row | {"nox_mg_km": 40} for ignition, row in Gtr2Edition.principal_limits.value.items()}
    alternative = AlternativeLimits(dict.fromkeys(("co_mg_km", "thc_mg_km", "nox_mg_km"), (4, 3, 2, 1)))
    found = later(Gtr2Edition, principal_limits=principal, alternatives={"C": alternative})
    assert [each.limits.positive.nox_mg_km for each in (PRINCIPAL, rules_under(found, None))] == [60, 40]
    assert [x.alternative.applicable("3-2")["nox_mg_km"] for x in (ALTERNATIVE["C"], rules_under(found, "C"))] == [
        220,
        1,
    ]


def test_a_batch_is_judged_by_the_fuels_of_the_applied_edition(later):
    from approvals.models import FuelBatch
    from approvals.services.testing import laboratory

    fuels = {
        "test-b7": Fuel("diesel_b7", "Annex 10", {"sulphur_mg_kg": (None, 5)}),
        "test-hydrogen": Fuel("hydrogen", "Annex 10a", {"hydrogen_pct": (99.5, None)}),
    }
    diesel = {"density_kg_m3": 835, "sulphur_mg_kg": 8, "viscosity_mm2_s": 3, "fame_pct": 6.5, "cetane_number": 53}
    gas = {"hydrogen_pct": 99, "hydrocarbons_umol_mol": 1, "inert_umol_mol": 1, "co_umol_mol": 0, "sulphur_umol_mol": 0}
    batches = [
        FuelBatch(name="1", specification="r83-b7", properties=diesel),
        FuelBatch(name="2", specification="r83-hydrogen", properties=gas),
    ]
    with applying(later(R83Edition, fuels=fuels)):
        assert [laboratory.fuel_check(each, "r83").state for each in batches] == ["not_met", "not_met"]
    assert [laboratory.fuel_check(each, "r83").state for each in batches] == ["met", "met"]
    assert ("test-b7" in SPECIFICATIONS, "test-hydrogen" in GAS_SPECIFICATIONS) == (True, True)
    assert fuels.keys() <= laboratory.ALL_SPECIFICATIONS.keys()


@pytest.mark.parametrize("first", [R83Edition, R101Edition, Gtr2Edition])
def test_each_stated_value_is_read(first):
    files = [path for folder in ("calc", "approvals") for path in (ROOT / folder).rglob("*.py")]
    sources = [path.read_text(encoding="utf-8") for path in files if path.parent.name != "law"]
    read = {name for source in sources if first.__name__ in source for name in re.findall(r"\.(\w+)", source)}
    stated = {name for name, value in vars(first).items() if isinstance(value, Stated)}
    assert stated
    assert stated - read == set()
