"""Every released revision of a procedure stays runnable."""

import json

import pytest

from calc.corrections import CORRECTIONS
from calc.registry import PROCEDURES
from typeapproval.cli import calc

BAG = {
    "fuel": "petrol_e5",
    "distance_km": 4,
    "pump": {"volume_per_revolution_l": 5, "revolutions": 12_000, "inlet_vacuum_kpa": 2, "temperature_k": 300},
    "ambient": {"pressure_kpa": 102, "relative_humidity_pct": 45, "saturation_pressure_kpa": 2.9},
    "methane_response_factor": 1.05,
    "sample": {"co2_pct": 0.5, "co_ppm": 38, "thc_ppmc": 16, "ch4_ppm": 2.4, "nox_ppm": 1.4},
    "dilution_air": {"co2_pct": 0.04, "co_ppm": 0.4, "thc_ppmc": 2.4, "ch4_ppm": 2, "nox_ppm": 0.03},
}


# 5 l × 12,000 × 100 kPa / 300 K is 20,000, which the constant multiplies.
@pytest.mark.parametrize(
    ("regulation", "revision", "volume_l"),
    [("gtr2", None, 53_928.9240), ("gtr2", 3, 53_928.9240), ("gtr2", 2, 53_922), ("r83", None, 53_922)],
)
def test_gtr_2_has_its_own_pump_constant_from_revision_3(regulation, revision, volume_l):
    result = PROCEDURES["bag-masses"].run({**BAG, "regulation": regulation}, revision)
    assert result.volume_l == pytest.approx(volume_l, abs=1e-4)


def test_the_command_runs_an_earlier_revision_and_lists_the_corrections(tmp_path, capsys):
    (tmp_path / "bag.json").write_text(json.dumps({**BAG, "regulation": "gtr2"}))
    assert calc.main(["bag-masses", str(tmp_path / "bag.json"), "--revision", "2"]) == 0
    assert json.loads(capsys.readouterr().out)["volume_l"] == 53_922
    assert calc.main(["--corrections"]) == 0
    assert "gtr2/type-1 from revision 3" in capsys.readouterr().out
    with pytest.raises(SystemExit):
        calc.main(["bag-masses", str(tmp_path / "bag.json"), "--revision", "99"])


def test_a_procedure_and_its_form_have_one_revision():
    pairs = [(each, PROCEDURES[each.on_form]) for each in PROCEDURES.values() if each.on_form]
    assert len(pairs) > 15
    assert [full.name for full, form in pairs if full.revision != form.revision] == []


@pytest.mark.parametrize("correction", CORRECTIONS, ids=lambda each: each.name)
def test_a_correction_is_left_out_of_just_the_revisions_before_it(correction):
    for name, revision in correction.revisions.items():
        for procedure in (PROCEDURES[x] for x in (name, PROCEDURES[name].on_form) if x):
            assert procedure.revision >= revision
            assert correction in procedure.corrections_since(revision - 1)
            assert correction not in procedure.corrections_since(revision)
