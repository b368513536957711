"""The corrections of R83's procedures, by the revisions before and after them; and the humidity of bags."""

import pytest

from approvals.demo.nedc_vehicles import IDLE, chargeable
from approvals.fields import merged
from approvals.regulations.wltp.type1 import Type1
from calc.registry import PROCEDURES
from calc.schema import Refused

CAR = {"category": "M1", "reference_mass_kg": 1400, "ignition": "positive", "direct_injection": False}
CAR |= {"fuel": "petrol_e10", "deterioration": {"nox_mg_km": {"factor": 0.6}}}


# 69 mg/km is above 110 % of the limit of 60, and 0.6 × 69 is below 70 % of it.
@pytest.mark.parametrize(("revision", "outcome"), [(None, "rejected"), (2, "complete")])
def test_a_factor_below_one_counts_as_one(revision, outcome):
    data = CAR | {"tests": [{"co_mg_km": 300, "thc_mg_km": 40, "nmhc_mg_km": 30, "nox_mg_km": 69}]}
    for name in ("r83/type-1", "r83/form"):
        result = PROCEDURES[name].run(data, revision)
        assert result.outcome == outcome
        assert any("counts as 1" in note for note in result.notes) is (revision is None)


# NOx is (33 × 4.06 + 11 × 6.95) / 11.01 = 19.113 mg/km.
@pytest.mark.parametrize(("revision", "nox"), [(None, 19.1), (2, 11.5)])
def test_so_it_does_for_a_chargeable_hybrid(revision, nox):
    assert PROCEDURES["r83/ovc-hybrid"].run(CAR | {"tests": [chargeable()]}, revision).condition_b["nox_mg_km"] == nox


@pytest.mark.parametrize(("revision", "nox"), [(None, 50), (1, 30)])
def test_so_it_does_in_production(revision, nox):
    data = {"limits": {"nox_mg_km": 60}, "deterioration": CAR["deterioration"], "vehicles": [{"nox_mg_km": 50}]}
    assert PROCEDURES["r83/production-conformity"].run(data, revision).vehicles[0].values["nox_mg_km"].value == nox


def test_k1_in_the_wrong_unit_is_refused_from_revision_2():
    def run(k1, revision=None):
        data = {"fuel": "petrol_e10", "declared_co_pct": 0.3, "tests": [merged(IDLE, {"high": {"k1": k1}})]}
        return PROCEDURES["r83/type-2"].run(data, revision)

    with pytest.raises(Refused, match=r"tests\.0\.high\.k1"):
        run(0.0006)
    # 6 × 12 ppm is 0.0072 % beside 15.03 % of CO₂ and CO.
    assert run(0.0006, 1).values["high_lambda"] / run(6).values["high_lambda"] == pytest.approx(15.0372 / 15.03)
    assert run(1).outcome == "complete"


def test_the_wltp_judges_the_humidity_of_each_bag():
    def bag(relative_pct):
        return {
            "bag": {
                "ambient": {"pressure_kpa": 100, "relative_humidity_pct": relative_pct, "saturation_pressure_kpa": 3}
            }
        }

    checks = Type1(None, "H", "").readings_checks({"phases": {"low": bag(40), "extra_high": bag(95)}})
    # 6.211 × 40 × 3 / 98.8, and 6.211 × 95 × 3 / 97.15.
    assert [(each.value, each.state) for each in checks] == [("7.544 g/kg", "met"), ("18.221 g/kg", "not_met")]
