"""What all conformity checks share: their printed tables, the shape of a result, and the refusal of bad input."""

import json
import re
from contextlib import suppress
from copy import deepcopy

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calc.conformity.result import Conformity
from calc.derivation import explain
from calc.schema import Refused
from tests.calc.samples import IN_SERVICE, NOX, PRODUCTION, WLTP, cars, point, sample
from tests.calc.test_conformity_in_service import SELECTED, emitter, lot
from tests.calc.test_conformity_production import TIGHT
from tests.calc.test_conformity_wltp import consuming
from tests.calc.test_robustness import ODD, places
from tests.calc.test_verdicts import run


@pytest.mark.parametrize(
    ("name", "terms", "table", "end"),
    [
        (PRODUCTION, {"log_standard_deviation": {"nox_mg_km": 0.2}}, "App1/1", 32),
        (PRODUCTION, {}, "App2/1", 32),
        (IN_SERVICE, {}, "App4/1", 20),
    ],
)
def test_the_lines_are_those_of_the_printed_tables(shared, name, terms, table, end):
    text = (shared / "regulations/r83.txt").read_text(encoding="utf-8").split(f"\nTable {table}\n")[1]
    rows = re.findall(r"^(\d+)\t(.+)\t(.+)$", text, re.MULTILINE)[: end - 2]
    result = sample(name, **terms)
    assert [int(row[0]) for row in rows] == [each.sample_size for each in result.quantities[0].points[2:]]
    for size, *cells in rows:
        printed = [None if cell == "—" else float(cell.replace(" ", "").replace(",", ".")) for cell in cells]
        assert point(result, int(size)) == (None, *printed)


VALID = [
    (
        PRODUCTION,
        {
            "limits": NOX,
            "ignition": "positive",
            "run_in": {"distance_km": 9, "results": NOX},
            "vehicles": cars(50, 60, 70),
        },
    ),
    (IN_SERVICE, {"limits": NOX, "vehicles": cars(emitter(99), {**NOX, "selection": SELECTED}, 70)}),
    (WLTP, {"level": "1A", "limits": NOX, "vehicles": consuming("co2_g_km", 99, 101, 102, 100)}),
    (WLTP, {"level": "1B", "limits": NOX, "vehicles": consuming("fe_km_l", *[98, 100] * 6)}),
    (
        "r101/production-conformity",
        {"approved_co2_g_km": 99, "run_in_co2_g_km": 98, "vehicles": [{"co2_g_km": 99}] * 3},
    ),
    ("r83/obd-conformity", {"vehicles": [{"passed": False, "run_in_km": 10}]}),
    ("r83/evaporative-conformity", {"sample_size": 2, "vehicles": [TIGHT]}),
    ("r83/in-use-performance", lot([300] * 7)),
]


@pytest.mark.parametrize(("name", "data"), VALID)
def test_every_check_has_one_shape_and_cites_its_derivation(name, data):
    assert run(name, **data | {"vehicles": []}).outcome == "another_vehicle"
    result = run(name, **data)
    steps = {step.name: step.value for step in result.derivation}
    cited = [c for s in result.quantities for p in s.points for c in (p.statistic, p.pass_line, p.fail_line) if c]
    assert type(result) is Conformity
    assert cited
    assert all(steps[each.step] == each.value for each in cited)


@pytest.mark.parametrize(("name", "valid"), VALID)
@given(st.data())
def test_a_changed_input_gives_a_result_or_is_refused(name, valid, data):
    changed = json.loads(json.dumps(valid))
    container, key = data.draw(st.sampled_from(list(places(changed))))
    container[key] = deepcopy(data.draw(ODD))
    with suppress(Refused):
        result = run(name, **changed)
        assert json.dumps(result.as_json(), allow_nan=False)
        assert explain(result.derivation)
