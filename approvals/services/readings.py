"""What all imports share: the form for a reading's choices, its answers, and an organisation's saved layouts."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from approvals.fields import Json, Node
from approvals.intake.columns import IGNORE, key
from approvals.intake.reading import Reading
from approvals.models import ColumnMapping, Layout, Organisation
from approvals.services import audit
from approvals.services.base import ANY_PARTY, Actor, Nothing, service
from approvals.text import titled
from calc.schema import Model, Path, Problem, Refused, flag

# With another answer to one of these, the rest of the reading is about other cells.
_UPHEAVALS = ("sheet", "code_page")
_OF_ONE_DRIVE = ("cycle", "start")


class Answers(Model):
    columns: Annotated[
        dict[str, Any],
        titled(
            "Columns", "One of the `meanings` for any column, by its heading or its position; `questions` need one."
        ),
    ] = {}
    reading: Annotated[
        dict[str, Any], titled("Reading", "A value for any of the `choices` of `preview`, by its key.")
    ] = {}
    remember: Annotated[bool, flag("Save this for the next files of the same layout")] = True


def reading_for(
    organisation: Organisation, mapping: Mapping[str, str] | None = None, answers: Mapping[str, str] | None = None
) -> Reading:
    """With the organisation's layouts. It still needs its content."""
    saved = ColumnMapping.objects.filter(organisation=organisation)

    def layouts(structure: str) -> dict[str, str]:
        return dict(saved.filter(layout__name=structure).values_list("place", "meaning"))

    return Reading(b"", mapping, answers, layouts, dict(saved.filter(layout=None).values_list("name", "meaning")))


def options_of(preview: Json, choice: Json) -> dict[str, str] | None:
    pairs = preview["meanings"] if choice["kind"] == "column" else choice["options"]
    return None if pairs is None else dict(pairs)


def paths_of(preview: Json) -> dict[str, Path]:
    """Where each choice stands in `Answers`. A column goes by its heading, unless another's is too like it."""
    choices = preview.get("choices", [])
    counts = Counter(key(each["title"]) for each in choices)
    return {
        each["key"]: ("columns", key(each["title"]))
        if each["kind"] == "column" and key(each["title"]) and counts[key(each["title"])] == 1
        else ("reading", each["key"])
        for each in choices
    }


def fields(tree: Node, preview: Json) -> Node:
    """The questions come first. The other choices are folded away."""
    paths, groups = paths_of(preview), dict[str, list[Node]]()
    for choice in preview.get("choices", []):
        options, group = options_of(preview, choice), "asked" if choice["question"] else choice["kind"]
        hint = " ".join(
            filter(
                None,
                (
                    choice["question"],
                    f"It stands at {choice['place']}."
                    if choice["kind"] == "column" and choice["place"]
                    else choice["hint"],
                ),
            )
        )
        kind, needed = "text" if options is None else "choice", bool(choice["question"] or choice["value"])
        node = Node(paths[choice["key"]], choice["title"], kind, hint, required=needed, choices=options or {})
        groups.setdefault(group, []).append(node)
    titles = {"asked": "Questions", "file": "Sheet, start and more", "column": "Columns", "row": "Rows"}
    parts = [
        Node(
            (f"_{name}",),
            title,
            "group",
            required=True,
            children=tuple(groups[name]),
            folded=name != "asked" and "asked" in groups,
        )
        for name, title in titles.items()
        if name in groups
    ]
    return Node((), "", "group", required=True, children=(*parts, *(x for x in tree.children if x.name == "remember")))


def as_it_stands(preview: Json) -> Json:
    """The values of that form. A question starts empty, so that nobody agrees to a guess by mistake."""
    found: Json = {"columns": {}, "reading": {}}
    paths = paths_of(preview)
    for choice in preview.get("choices", []):
        if choice["optional"] or not choice["question"]:
            group, name = paths[choice["key"]]
            found[str(group)][name] = choice["value"]
    return found


def from_form(entered: Mapping[str, Any]) -> Json:
    """The same, from a form's dotted names. An emptied field stays, as it takes an answer back."""
    found: Json = {"columns": {}, "reading": {}, "remember": str(entered.get("remember", True)).lower() != "false"}
    for name, value in entered.items():
        group, _, rest = name.partition(".")
        if group in ("columns", "reading") and rest and isinstance(value, str):
            found[group][rest] = value.strip()
    return found


def changed(preview: Json, data: Answers) -> dict[str, str]:
    """The answers that settle a question or differ from the reading, by the keys of their choices.

    Raises `Refused` for one that is not on offer, and for a question that is still open.
    """
    choices, paths = {each["key"]: each for each in preview.get("choices", [])}, paths_of(preview)
    given = {name: value for name, value in data.reading.items() if name in choices}
    problems = [
        Problem(("reading", name[:60]), "The reading has no such choice.")
        for name in data.reading
        if name not in choices
    ]
    for heading, value in data.columns.items():
        by_title = [name for name, each in choices.items() if key(each["title"]) == key(heading)]
        given |= dict.fromkeys(
            by_title or [name for name, each in choices.items() if key(heading) in each["names"]], value
        )
    found = {}
    for name, value in given.items():
        choice, options = choices[name], options_of(preview, choices[name])
        text = str(value) if type(value) in (str, int, float) else None
        if text is None or len(text) > 200 or not text.isprintable() or (text and options and text not in options):
            problems.append(Problem(paths[name], "Must be one of the choices." if options else "Must be a short text."))
        elif (text and choice["question"]) or (text != choice["value"] and (text or options is None)):
            found[name] = text
    if not any(
        found.get(name, choices[name]["value"]) != choices[name]["value"] for name in _UPHEAVALS if name in choices
    ):
        for name, choice in choices.items():
            if choice["optional"]:
                found.setdefault(name, IGNORE)
            elif choice["question"] and not found.get(name) and not (name == "cycle" and found.get("start")):
                message = (
                    "Say what this column is, or leave it out."
                    if choice["kind"] == "column"
                    else "An answer is needed."
                )
                problems += (
                    [] if any(each.path == paths[name] for each in problems) else [Problem(paths[name], message)]
                )
    if problems:
        raise Refused(problems)
    return found


def with_changes(answers: Mapping[str, str], changes: Mapping[str, str]) -> dict[str, str]:
    """Another sheet or cycle has another start."""
    stale = _OF_ONE_DRIVE if "sheet" in changes else ("start",) if "cycle" in changes else ()
    kept = {name: value for name, value in answers.items() if not name.startswith(stale)}
    return {name: value for name, value in {**kept, **changes}.items() if value}


def remember(actor: Actor, preview: Json, answers: Mapping[str, str]) -> None:
    """Saves those that hold for any file of this structure."""
    lasting = [each for each in preview.get("choices", []) if each["lasting"] and each["key"] in answers]
    if not (lasting and preview["structure"]):
        return
    assert actor.organisation
    layout, _ = Layout.objects.get_or_create(
        organisation=actor.organisation, name=preview["structure"], defaults={"title": _title(preview["choices"])}
    )
    for choice in lasting:
        layout.answers.update_or_create(
            organisation=actor.organisation,
            name=f"{layout.name} {choice['key']}",
            defaults={"place": choice["key"], "header": choice["title"][:200], "meaning": answers[choice["key"]][:100]},
        )
    audit.record(actor, layout, "layout.saved", layout, after={each["key"]: answers[each["key"]] for each in lasting})


def _title(choices: Sequence[Json]) -> str:
    """By its headings, since a file's name may say what is secret."""
    headings = [each["title"][:30] for each in choices if each["kind"] == "column"]
    return "; ".join(headings[:8]) + ("; …" if headings[8:] else "")


@service(ANY_PARTY)
def layout_forget(actor: Actor, layout: Layout, data: Nothing) -> None:
    """The next file of this structure asks again."""
    audit.record(actor, layout, "layout.removed", layout, before=dict(layout.answers.values_list("place", "meaning")))
    layout.delete()
