"""What R83 asks of an amendment."""

import pytest

from approvals.demo.nedc_vehicles import PETROL, car
from approvals.fields import merged
from approvals.regulations import REGULATIONS
from approvals.services.applying import applications
from approvals.services.dossiers import dossier_of
from tests.app.conftest import blocked, text_of
from tests.requirements import nedc_files as files
from tests.requirements.breaking import blocking, breaks

pytestmark = pytest.mark.slow
R83, VAN = REGULATIONS["r83"], merged(PETROL, {"propulsion": {"category": "N1"}})


def _van(world, co_mg_km=4200, obd=None):
    script = files.submitted(world, VAN, car(1800))
    (cold,) = script.passing("type6")
    while script.campaign("T:type6:petrol_e10").state != "complete":
        script.log_readings("T:type6:petrol_e10", cold | {"co_mg_km": co_mg_km})
    for readings in script.passing("obd"):
        script.log_readings("T:obd", readings | (obd or {}))
    return files.granted(script.run_all())


@files.once
def dirty_van(world):
    return _van(world, 22_000)


def _lighter(script, mass_kg=1290):
    return script.extension("A lighter van.", {"T": car(mass_kg)}, files.COMPARED).submit()


@breaks("r83.class", "CO of 22000 mg/km is not below the limit of N1 class I, which is 15000 mg/km")
def test_type_6_is_judged_by_the_new_class(world):
    script = _lighter(dirty_van(world))
    assert "every result stands" not in R83.route(dossier_of(script.application))
    return script


def test_the_limits_of_the_new_class_are_printed(world):
    text = text_of(_lighter(dirty_van(world), 1500).grant().document)
    assert "Limit value 1810 130 90 75" in text
    assert "Limit value 24000 2700" in text
    assert "2270" not in text


@breaks("r83.class", "On-board diagnostics: the approved tests do not serve N1 class I")
def test_obd_is_judged_by_the_new_class(world):
    """NOx is within 20 % of the 120 mg/km of class III, but not of the 90 mg/km of class I."""
    return _lighter(_van(world, obd={"nox_mg_km": 130}))


def _device(volume_l):
    return {"devices": {"rows": [{"volume_l": volume_l, "metal_g": 2, "metal_ratio": 1, "inlet_c": 600}]}}


@breaks("r83.modification", "Converter or filter 1 / Volume: from 1.2 l to 0.6 l")
def test_half_the_catalyst(world):
    first = files.as_stored(files.petrol(world), "family", _device(1.2))
    return files.granted(first).extension("Smaller.", {}, _device(0.6) | files.COMPARED).submit()


def test_the_authority_decides_on_another_transmission(world):
    other = merged(car(), {"vehicle": {"gearbox": "automatic", "drive_wheels": "all"}})
    script = files.approved_petrol(world).extension("4 × 4", {"T": other}, files.COMPARED).submit()
    assert blocking(script)["r83.modification"].findings == (
        "Vehicle / Drive wheels: from Front to 4 × 4.",
        "Vehicle / Type of gearbox: from Manual to Automatic.",
    )
    route = R83.route(dossier_of(script.application))
    assert ("every result stands" in route, "from Manual to Automatic" in route) == (False, True)
    assert script.decide().grant().extension == 1


@pytest.mark.parametrize(
    ("sheet", "state"),
    [
        ({"construction": {"item_3_2_1_2_1": 76}}, "to_decide"),
        ({"general": {"commercial_names": "Rusalka Plus", "remarks": "A new name."}}, "met"),
    ],
)
def test_particulars_need_a_decision_and_names_do_not(world, sheet, state):
    script = files.approved_petrol(world).extension("Changed.", {}, sheet).submit()
    assert files.line(script, "r83.modification").state == state


def _six_gears(sixth_kmh, highest):
    speeds = [*car()["vehicle"]["speeds_at_1000_rpm_kmh"], sixth_kmh]
    return merged(car(), {"vehicle": {"speeds_at_1000_rpm_kmh": speeds}, "setup": {"highest_gear": highest}})


def _longer_sixth(world, highest):
    first = files.granted(files.as_stored(files.petrol(world), "vehicle", _six_gears(42, highest)))
    return first.extension("A sixth gear 19 % longer.", {"T": _six_gears(50, highest)}, files.COMPARED)


def test_a_gear_that_the_tests_never_use_is_not_compared(world):
    script = _longer_sixth(world, highest=5).submit()
    assert (script.application.campaigns.exists(), script.grant().extension) == (False, 1)


def test_a_sixth_gear_of_unknown_use_is_for_the_authority(world):
    script = _longer_sixth(world, highest=None).submit()
    assert "whether the tests used it" in blocking(script)["r83.modification"].findings[0]
    assert script.decide().grant().extension == 1


def test_a_sixth_gear_that_the_tests_use_is_compared(world):
    script = _longer_sixth(world, highest=6)
    assert "gear 6" in blocked(applications.application_submit, script.maker, script.application)
