"""What the tester of a conformity check has logged, as blocks."""

from collections.abc import Container, Mapping, Sequence

from approvals.fields import Json, Node, changes
from approvals.layout import NOTHING, Block, Cell, Heading, Row, Table, change_table, item, sheet_blocks, words
from approvals.models import CheckEntry
from approvals.regulations.conformity import SELECTION
from approvals.services.conformity.check_files import CheckFile, Selected, Sort, day_of
from approvals.services.testing import validity


def by(entry: CheckEntry) -> str:
    return f"{entry.author}, {entry.author_organisation}, on {day_of(entry)}"


def enclosed(entry: CheckEntry) -> list[Block]:
    document = entry.document
    return [item("", "File", f"{document.filename}\nSHA-256 {document.sha256}")] if document else []


def _entries(file: CheckFile, vehicle: Selected) -> list[CheckEntry]:
    return [x for x in file.entries if x.sort in (Sort.LOGGED, Sort.CORRECTED) and x.data["vin"] == vehicle.vin]


def _tested(entry: CheckEntry) -> str:
    return f"{entry.data['tested_on']}, {entry.data['place']}"


def _besides(entry: CheckEntry) -> list[Block]:
    return [*([item("", "Remarks", entry.data["remarks"])] if "remarks" in entry.data else []), *enclosed(entry)]


def _details(tree: Node, entries: Sequence[CheckEntry], tabled: Container[str] = ()) -> list[Block]:
    """As first logged, but for the fields that a table has, and then each correction."""
    first, *later = entries
    own = {name: value for name, value in first.data["readings"].items() if name not in tabled}
    blocks = [*_besides(first), *sheet_blocks(tree, own, level=4)]
    for before, after in zip(entries, later, strict=False):
        blocks += [
            Heading(text="Correction", level=4),
            item("", "Corrected by", by(after)),
            item("", "Reason", after.data["reason"]),
            item("", "Tested", _tested(after)),
            *_besides(after),
            change_table(changes(tree, before.data["readings"], after.data["readings"])),
        ]
    return blocks


def logged_blocks(file: CheckFile, vehicle: Selected) -> list[Block]:
    entries = _entries(file, vehicle)
    blocks: list[Block] = [item("", "Logged by", by(entries[0])), item("", "Tested", _tested(entries[0]))]
    blocks += _details(file.terms.readings_tree(), entries)
    if vehicle in file.sample and (checks := file.result["vehicles"][file.sample.index(vehicle)]["checks"]):
        # A plain answer stands above already.
        telling = [each for each in checks if each["value"] != "Yes" or each["state"] != "met"]
        blocks += [validity.check_table(telling)] if telling else []
    return blocks


def _by_vehicle(title: str, fields: Sequence[Node], readings: Mapping[str, Json]) -> list[Block]:
    given = [each for each in fields if any(each.value(own) is not None for own in readings.values())]
    rows = [
        Row(label=vin, cells=[Cell(text=each.text(each.value(own), with_unit=False) or NOTHING) for each in given])
        for vin, own in readings.items()
    ]
    headings = [f"{each.title} ({each.unit})" if each.unit else each.title for each in given]
    return [Table(title=title, columns=["VIN", *headings], rows=rows)] if given else []


def _answers(criteria: Sequence[Node], readings: Mapping[str, Json]) -> Table:
    def answer(criterion: Node) -> Cell:
        denied = [vin for vin, own in readings.items() if not criterion.value(own)]
        others = "; yes for the others" * (len(denied) < len(readings))
        return words(f"No for {', '.join(denied)}{others}" if denied else "Yes for every vehicle")

    rows = [Row(label=each.title, cells=[words(each.hint), answer(each)]) for each in criteria]
    return Table(title="Selection criteria", columns=["Criterion", "Clause", "Answer"], rows=rows)


def record_blocks(file: CheckFile) -> list[Block]:
    """Vehicles in service share tables, and one has a section only for what these lack."""
    tree, logged = file.terms.readings_tree(), [each for each in file.vehicles.values() if each.result]
    selection = [leaf for leaf, _ in tree.leaves() if leaf.path[0] == SELECTION]
    if not selection or not logged:
        return [block for each in logged for block in (Heading(text=each.vin, level=3), *logged_blocks(file, each))]
    entries = {each.vin: _entries(file, each) for each in logged}
    firsts = {vin + " (corrected below)" * bool(later): first for vin, (first, *later) in entries.items()}
    readings = {vin: first.data["readings"] for vin, first in firsts.items()}
    results = [each for each in tree.children if each.kind == "number"]
    rows = [Row(label=vin, cells=[words(_tested(first)), words(by(first))]) for vin, first in firsts.items()]
    blocks = [
        Table(title="Tests", columns=["VIN", "Tested", "Logged by"], rows=rows),
        *_by_vehicle("Age and distance", [each for each in selection if each.kind != "flag"], readings),
        _answers([each for each in selection if each.kind == "flag"], readings),
        *_by_vehicle("Results, before any factor", results, readings),
    ]
    for vin, own in entries.items():
        if details := _details(tree, own, {SELECTION, *(each.name for each in results)}):
            blocks += [Heading(text=vin, level=3), *details]
    return blocks
