import importlib
import pkgutil
from pathlib import Path

import pytest

import tests.requirements
from approvals.management.commands.write_coverage import page_of
from approvals.regulations import REGULATIONS
from approvals.services.checklist import OF_EVERY_FILE
from tests.requirements.breaking import COVERED

ALL = [*OF_EVERY_FILE, *(each for law in REGULATIONS.values() for each in law.requirements)]


def test_every_requirement_has_a_test_that_breaks_only_it():
    for module in pkgutil.iter_modules(tests.requirements.__path__, "tests.requirements."):
        importlib.import_module(module.name)
    keys = [each.key for each in ALL]
    assert len(keys) == len(set(keys))
    assert set(keys) == COVERED


@pytest.mark.parametrize("law", REGULATIONS.values(), ids=list(REGULATIONS))
def test_every_kind_of_campaign_has_its_requirement_and_all_evidence_exists(law):
    assert {kind for each in law.requirements for kind in each.campaigns} == set(law.trial_kinds)
    known = {
        "item": set(law.form_items),
        "worksheet": {each.slot for each in law.worksheets.values()},
        "campaign": set(law.trial_kinds),
    }
    named = [each for requirement in law.requirements for each in requirement.evidence if each.key]
    assert [each for each in named if each.key not in known[each.place]] == []


@pytest.mark.parametrize("key", REGULATIONS)
def test_the_docs_have_today_s_coverage(key):
    page = Path(__file__).parents[2] / "docs" / "coverage" / f"{key}.md"
    assert page.read_text(encoding="utf-8") == page_of(REGULATIONS[key]), "Run `python manage.py write_coverage`."
