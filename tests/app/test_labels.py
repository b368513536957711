"""Every field that a form can show has words of its own."""

import re
from collections import Counter

from approvals.fields import describe
from approvals.regulations import REGULATIONS
from calc.registry import PROCEDURES


def models():
    for law in REGULATIONS.values():
        yield from (law.sheet_model, law.vehicle_model, law.rules_model, law.earlier_model)
        yield from (item.model for item in law.form_items.values())
        yield from (PROCEDURES[each.procedure].input_model for each in law.worksheets.values())
        yield from (x for kind in law.trial_kinds.values() for x in (kind.readings_model, kind.conditions_model))
        yield from (x for kind in law.check_kinds.values() for x in (kind.choices_model, kind.readings_model))


def faults(node):
    if node.row:
        yield from faults(describe(node.row))
    twins = Counter((each.title, each.unit) for each in node.children if each.title)
    yield from (f"{node.name}: twice {title}" for (title, _), count in twins.items() if count > 1)
    for each in node.children:
        if re.search(r"\w (Km|Kmh|Kg|Pct|Wh|Kpa|Accepted)$", each.title) or re.fullmatch(
            r"([A-Z][a-z]+){2,}", each.title
        ):
            yield f"{each.name}: no title"
        yield from (f"{each.name}: {x}" for x in each.choices.values() if re.fullmatch(r"[a-z0-9]+(_[a-z0-9]+)+", x))
        yield from faults(each)


def test_no_label_is_an_internal_name_or_its_neighbours_twin():
    assert {f"{model.__name__}.{fault}" for model in set(models()) for fault in faults(describe(model))} == set()


def test_choices_keep_their_order():
    (distances,) = (
        x for x in describe(REGULATIONS["wltp"].rules_model).children if x.name == "utility_factor_distance_km"
    )
    assert list(distances.choices) == ["800", "2200", "4260"]
