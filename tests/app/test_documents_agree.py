"""What two documents of one approval both print is the same in both."""

import re
from collections import defaultdict
from itertools import combinations

import pytest

from approvals.demo import nedc_vehicles as nedc
from approvals.demo.nedc_script import NedcScript
from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, car, high, motorcycle, roadster
from approvals.services.applying import applications, drafts, requests
from approvals.services.dossiers import dossier_of
from calc.quantities import POLLUTANTS, label_of
from tests.app.conftest import api_of, refused

# These say something of their own document.
_OWN = {"Date", "Signature", "Remarks", "Regulation", "Manufacturer", "Text applied"}
# A pollutant's name alone stands for the results of several tests. The certified ones are compared by themselves.
_OWN |= set(map(label_of, POLLUTANTS))


def printed(document):
    """The values under each label. A number counts without its unit and its trailing zeros."""
    found = defaultdict(set)
    for block in document.content["blocks"]:
        if block["kind"] == "item" and block.get("value") not in (None, "—") and block["label"] not in _OWN:
            number = re.fullmatch(r"(?:VH: )?(-?\d+(?:\.\d+)?)(?: \D.*)?", block["value"])
            found[block["label"]].add(float(number[1]) if number else block["value"].removeprefix("VH: ").casefold())
    return found


def compared(script):
    """The labels that stand in two documents. With several vehicles, one may print fewer of a label's values."""
    documents, labels = script.application.documents.exclude(kind="upload"), set()
    for (one, first), (other, second) in combinations([(each, printed(each)) for each in documents], 2):
        for label in first.keys() & second.keys():
            assert first[label] <= second[label] or second[label] <= first[label], (one.kind, other.kind, label)
            labels.add(label)
    report, communication = (
        str(documents.get(kind=kind).content["blocks"]) for kind in ("test_report", "communication")
    )
    application = script.application
    for label, text in application.law.certified(dossier_of(application).results).items():
        assert (text.split()[0] in report, text.split()[0] in communication) == (True, True), label
    return labels


def redeclared(world):
    script = Script.draft(world, PETROL, {"H": high(143.0)}).items().submit().run("H", 1.005)
    script.accept(script.ask_to_redeclare("H"))
    return script, script.campaign("H").calculation.result["approval_values"]["co2_g_km"]["value"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "reported",
    [
        lambda world: redeclared(world)[0],
        lambda world: Script.draft(world, motorcycle("RS", "Poyraz"), {"T": roadster()}).items().submit().run("T", 1),
        lambda world: NedcScript.draft(world, nedc.DIESEL, {"T": nedc.car(1480, 44)}).items().submit().run_all(),
    ],
    ids=["wltp", "gtr2", "r83"],
)
def test_each_value_that_two_documents_print_is_the_same_in_both(world, reported):
    script = reported(world)
    script.report().grant()
    assert len(compared(script)) > 20


def test_a_redeclared_value_stands_in_every_document_page_and_later_draft(world, client):
    script, value = redeclared(world)
    assert value > 145
    script.report().grant()
    for kind in ("test_report", "information_document"):
        values = {x for each in printed(script.application.documents.get(kind=kind)).values() for x in each}
        assert (value in values, 143.0 in values) == (True, False)
    conclusion = str(script.application.documents.get(kind="test_report").content["blocks"])
    assert ("re-declared values replace" in conclusion, "declaration stands" in conclusion) == (True, False)
    amendment = script.extension("Oil.", {}, {"description": {"lubricant": "Oil"}})
    for later in (amendment.application, drafts.application_copy(script.maker, script.application)):
        assert later.vehicles.get().data["declared"]["co2_g_km"] == value
    amendment.submit()
    amendment.application.vehicles.update(data=high(143.0))  # As 0.1.0 copied it.
    assert dossier_of(amendment.application).vehicles["H"]["declared"]["co2_g_km"] == value


def test_a_change_of_data_cannot_reach_behind_a_redeclaration(world):
    script, _ = redeclared(world)
    change = {"data": high(150.0), "reason": "So."}
    assert (
        "only a re-declaration"
        in refused(requests.sheet_ask_change, script.maker, script.campaign("H").vehicle, change)["data.declared"]
    )


def test_a_second_application_with_the_same_family_identifier_is_warned_of(world):
    first = Script.draft(world, PETROL, {"H": high()})
    assert applications.warnings(first.submit().application) == []
    second, other = (Script.draft(world, sheet, {"H": high()}) for sheet in (PETROL, car(PETROL, "ZZ", "Other")))
    (warning,) = api_of(second.maker).get(f"/api/v1/applications/{second.pk}/").json()["warnings"]
    assert warning.startswith(f"Application {first.application.reference} has the family identifier")
    assert applications.warnings(other.application) == []
    (warning,) = applications.warnings(second.submit().application)
    assert warning.startswith("Another application has")
