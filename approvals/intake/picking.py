"""Which of several sheets, or of several tables, is read."""

from collections.abc import Mapping, Sequence

from approvals.intake.reading import Choice, Reading
from approvals.intake.regions import Table


def sheet(reading: Reading, offered: Mapping[str, Table], rivals: Sequence[str], what: str) -> Table:
    """`rivals` are the names of the likeliest, and are asked about if there are several.

    A hidden one gives way to one that people see. Sheets that are alike hold several runs, so a layout cannot say
    which of them is meant.
    """
    shown = [name for name in rivals if not offered[name].sheet.hidden] or rivals
    is_named = bool(shown[0]) and "sheet" in reading.answers
    if len(offered) == 1 and not is_named:
        return offered[shown[0]]
    options = {name: f"{name} (hidden)" if table.sheet.hidden else name for name, table in offered.items()}
    all_differ = len({offered[name].number for name in rivals}) == len(rivals)
    choice = Choice("sheet", "Sheet", shown[0], options, lasting=all_differ)
    if len(shown) > 1:
        choice.ask(f"Several sheets hold {what}: {', '.join(shown[:20])}. Say which is meant.")
    picked = offered[reading.choose(choice)]
    hidden = [name for name in rivals if offered[name].sheet.hidden and len(shown) < len(rivals)]
    if hidden and not reading.answer("sheet"):
        reading.doubts.append(f"The hidden sheet {hidden[0]} holds {what} too, and was left out.")
    reading.passed_over += [offered[name].sheet for name in rivals if offered[name].sheet is not picked.sheet]
    return picked


def table(reading: Reading, found: Sequence[Table], rivals: Sequence[Table], what: str) -> Table:
    """Of several on one sheet, the likeliest goes by the sheet's name, and the others by their lines."""
    offered: dict[str, Table] = {}
    for each in dict.fromkeys((*rivals, *found)):
        name = each.sheet.name
        goes_by_its_line = name in offered or (not name and len(found) > 1)
        offered[each.sheet.line(each.heading[0]) if goes_by_its_line else name] = each
    picked = sheet(reading, offered, list(offered)[: len(rivals)], what)
    reading.unused += [f"the table at {each.sheet.line(each.heading[0])}" for each in found if each is not picked]
    note_other_sheets(reading, found)
    return picked


def note_other_sheets(reading: Reading, found: Sequence[Table]) -> None:
    own = {each.sheet for each in found}
    reading.unused += [f"the sheet {each.name}" for each in reading.sheets if each not in own and each.name]
