"""The mapping page: a file as a grid with what was read, and a form for every choice of its reading."""

import json

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from approvals import typed
from approvals.fields import Json, Node, describe
from approvals.services import readings, tables
from approvals.services.base import Actor
from approvals.web.forms import Form
from calc.schema import Refused, parse

# The plot within a drawing of 1000 × 220, as in the charts of a trace.
_LEFT, _WIDTH, _BOTTOM, _HEIGHT = 40, 945, 195, 170


def shown(preview: Json, with_form: bool = True) -> Json:
    """For `parts/reading.html`. `fields` has the id of each choice's field."""
    paths = readings.paths_of(preview) if with_form else {}
    return {
        **preview,
        "fields": {name: "id_" + ".".join(map(str, path)) for name, path in paths.items()},
        "chart": _drawn(preview["chart"]) if preview.get("chart") else None,
    }


def _drawn(chart: Json) -> Json:
    values, first = chart["values"], chart["from_s"]
    seconds, (low, high) = max(1, chart["step_s"] * (len(values) - 1)), (min(0, *values), max(1, *values))

    def x(second: float) -> float:
        return round(_LEFT + min(max(float((second - first) / seconds), 0), 1) * _WIDTH, 1)

    def y(value: float) -> float:
        return round(_BOTTOM - float((value - low) / (high - low)) * _HEIGHT, 1)

    step = next((each for each in (100, 200, 500, 1000, 2000, 5000, 10_000) if seconds / each < 13), 20_000)
    ticks = range(-int(-first // step) * step, int(first + seconds) + 1, step)
    return {
        "title": chart["of"],
        "line": " ".join(f"{x(first + n * chart['step_s'])},{y(value)}" for n, value in enumerate(values)),
        "spans": [(x(start), round(x(end) - x(start), 1), start) for start, end in chart["spans"]],
        "x_ticks": [(x(each), each) for each in ticks],
        "y_ticks": [(y(each), f"{each:.0f}") for each in (low, (low + high) / 2, high)],
    }


def table_dialog(request: HttpRequest, actor: Actor, field: Node) -> HttpResponse:
    """How the file or the pasted text of a form's table is read. The script shows it, and fills the field from it."""
    assert field.row
    entered, file = request.POST.dict(), request.FILES.get("_file")
    content = file.read(typed.MOST_TABLE_BYTES + 1) if file else str(entered.get("_text", "")).encode(errors="replace")
    try:
        data = parse(readings.Answers, readings.from_form(entered))
        found = tables.read(actor, field.row, content, data, _earlier(str(entered.get("_answers", "{}"))))
    except Refused as refusal:
        found = tables.ReadTable([], " ".join(each.message for each in refusal.problems), [], {}, {}, [])
    tree = readings.fields(describe(readings.Answers), found.preview)
    form = Form(tree, readings.as_it_stands(found.preview), entered if found.problems else None, found.problems)
    context = {"found": found, "form": form, "title": field.title, "text": typed.pasted(field, found.rows)}
    return render(request, "parts/table_dialog.html", {**context, "reading": shown(found.preview)})


def _earlier(text: str) -> dict[str, str]:
    try:
        return {name: str(value)[:200] for name, value in json.loads(text).items()}
    except (ValueError, AttributeError, RecursionError):
        return {}
