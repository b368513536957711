"""The result tables of R83, as the addendum of Annex 2 lays them out."""

from collections.abc import Mapping, Sequence

from approvals.fields import Json
from approvals.layout import NOTHING, Cell, Outcome, Row, Table, at_least, heading_of, words
from calc.derivation import EARLIER
from calc.exact import plain
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.quantities import POLLUTANTS, label_of
from calc.r83.hybrid_readings import CONDITIONS


def _names(outcome: Outcome) -> list[str]:
    limits = outcome.result["limits"]
    return [x for x in POLLUTANTS if x in limits or (x == "thc_mg_km" and "thc_nox_mg_km" in limits)]


def _factors(outcome: Outcome, key: str, label: str) -> Row:
    def cell(name: str) -> Cell:
        for kind, sign in (("factor", ""), ("offset", "+ ")):
            if (step := f"{key}.{name}.{kind}") in outcome.steps:
                found = outcome.cell(step, 4)
                return found.model_copy(update={"text": sign + found.text})
        return Cell(text=NOTHING)

    return Row(label=label, cells=[cell(name) for name in _names(outcome)])


def _row(outcome: Outcome, label: str, prefix: str, decimals: int | None = None, strong: bool = False) -> Row:
    return outcome.row(label, (f"{prefix}.{name}" for name in _names(outcome)), decimals, strong)


def _table(outcome: Outcome, title: str, rows: Sequence[Row], note: str = "") -> Table:
    columns = ["Type I result", *map(heading_of, _names(outcome))]
    return Table(title=title, columns=columns, rows=[*rows, _row(outcome, "Limit value", "limit")], note=note)


_CALCULATED = "The values below r are calculated for the worse reference gas, and not measured (Annex 12, 3.2)."


def _block(outcome: Outcome, title: str, measured: list[Row], final: str) -> Table:
    ratios = _row(outcome, "Ratio r of the parent", "r", 4)
    member = any(cell.step for cell in ratios.cells)
    rows = [
        *measured,
        _row(outcome, "Measured mean value (M)", f"{final}.measured"),
        *[ratios] * member,
        _factors(outcome, "ki", "Ki"),
        _row(outcome, "Mean value with Ki (M × Ki)", f"{final}.with_ki"),
        _factors(outcome, "deterioration", "DF"),
        _row(outcome, "Final mean value with Ki and DF", final, strong=True),
    ]
    return _table(outcome, title, rows, _CALCULATED * member)


def _runs(outcome: Outcome, count: int) -> dict[str, list[Row]]:
    """The measured rows of one test of a chargeable hybrid, by condition."""
    cycles = range(1, len(outcome.result["measured"][count - 1]["condition_a"]) + 1)
    a = [_row(outcome, f"Test {count}, cycle {n}", f"test{count}.condition_a.cycle{n}", 2) for n in cycles]
    return {"condition_a": a, "condition_b": [_row(outcome, f"Test {count}", f"test{count}.condition_b", 2)]}


def type1(outcome: Outcome, title: str = "") -> list[Table]:
    counts = range(1, outcome.result["tests_used"] + 1)
    if not outcome.tested:
        return [_table(outcome, title, [_row(outcome, "Final mean value", "final", strong=True)], EARLIER)]
    if "condition_a" not in outcome.result:
        return [_block(outcome, title, [_row(outcome, f"Measured, test {n}", f"test{n}", 2) for n in counts], "final")]
    opening = f"{title}, " if title else ""
    conditions = [
        _block(outcome, opening + name, [row for n in counts for row in _runs(outcome, n)[key]], f"final.{key}")
        for key, name in CONDITIONS.items()
    ]
    note = f"Weighted by a range of {outcome.text('final.range_km', 0)} km. The limits hold in each condition."
    weighted = _row(outcome, "Weighted final value", "final", strong=True)
    return [*conditions, _table(outcome, f"{opening}Weighted", [weighted], note)]


def one_test(outcome: Outcome, count: int) -> Table:
    labels = {"urban": "Urban", "extra_urban": "Extra-urban", "": "Whole cycle", "with_ki": "With Ki"}
    labels |= {"final": "With Ki and DF"}
    for key, name in CONDITIONS.items():
        labels |= {f"{key}.measured" if key == "condition_a" else key: f"{name}, measured"}
        labels |= {f"{key}.final": f"{name}, with Ki and DF"}
    rows = [_row(outcome, label, f"test{count}.{key}".rstrip("."), 2) for key, label in labels.items()]
    return _table(outcome, "", [row for row in rows if any(cell.step for cell in row.cells)])


def _with_limits(table: Table, outcome: Outcome, limits: Mapping[str, float], row: str) -> Table:
    """A Type I table whose last row has these limits, where the result was carried from another class (7.1.1.2)."""
    if limits == outcome.result["limits"]:
        return table

    def cell(name: str) -> Cell:
        if limits.get(name) == outcome.result["limits"].get(name):
            return outcome.cell(f"limit.{name}")
        return Cell(text=plain(limits[name]))

    last = Row(label="Limit value", cells=[cell(name) for name in _names(outcome)])
    note = f"{table.note} The limits are those of {row}, to which the approval is extended (7.1.1.2).".strip()
    return table.model_copy(update={"rows": [*table.rows[:-1], last], "note": note})


def worst(outcomes: Sequence[Outcome], title: str) -> Table:
    """Of a vehicle's tests on the reference gases, or on petrol and ethanol: Addendum, 2.1.1."""

    def cell(name: str) -> Cell:
        return max(outcomes, key=lambda each: each.result["emissions"][name]).cell(f"final.{name}")

    return _table(outcomes[0], title, [Row(label="Worst final value", cells=list(map(cell, _names(outcomes[0]))))])


def final_values(outcome: Outcome) -> dict[str, str]:
    return {
        label_of(name): outcome.steps[f"final.{name}"].text
        for name in _names(outcome)
        if name in outcome.result["limits"]
    }


_DECIMALS = {"min⁻¹": 0, "°C": 0, "mg/km": 1, "% vol": 2, "kPa": 2}


def finals(outcome: Outcome) -> list[Table]:
    names = {name: _DECIMALS.get(x.unit, 3) for name, x in outcome.steps.items() if name.startswith("final.")}
    return [outcome.values("Quantity", names)] if names else []


def idle(outcome: Outcome, title: str = "") -> Table:
    rows = [
        Row(
            label=label,
            cells=[
                outcome.cell(f"final.{key}_{name}", places)
                for name, places in (("co_pct", 2), ("lambda", 3), ("speed_rpm", 0), ("oil_c", 0))
            ],
        )
        for key, label in (("normal", "Low idle test"), ("high", "High idle test"))
    ]
    columns = ["Test", "CO value (% vol)", "Lambda", "Engine speed (min⁻¹)", "Engine oil temperature (°C)"]
    return Table(title=title, columns=columns, rows=rows)


def cold(outcome: Outcome, title: str = "", limits: Mapping[str, float] | None = None) -> Table:
    names = ("co_mg_km", "thc_mg_km")
    rows = [outcome.row("Measured value", (f"final.{name}" for name in names), 1, strong=True)]
    if limits:
        rows.append(Row(label="Limit value", cells=[Cell(text=plain(limits[name])) for name in names]))
    return Table(title=title, columns=["Type VI", *map(heading_of, names)], rows=rows)


def factors_text(factors: Json) -> str:
    return "; ".join(
        f"{label_of(name)} {'+' if kind == 'offset' else '×'} {at_least(round(value, 4), 3)}"
        for name, adjustment in factors.items()
        for kind, value in adjustment.items()
    )


_STATES = {
    "met": Cell(text="Met", tone="good", words=True),
    "not_met": Cell(text="Not met", tone="bad", words=True),
    "not_recorded": Cell(text="Not recorded", tone="warn", words=True),
    "flagged": Cell(text="Deficiency", tone="warn", words=True),
}


def checks(title: str, found: Sequence[Json]) -> list[Table]:
    """The note names the regulation once, for all rows."""
    text = in_force(R83Edition).text
    before, after = f"{text.name}, ", f" ({text.edition})"
    rows = [
        Row(
            label=x["label"],
            cells=[
                *map(words, (x.get("value", ""), x["limit"], x["clause"].removeprefix(before).removesuffix(after))),
                _STATES[x["state"]],
            ],
        )
        for x in found
    ]
    note = f"The clauses are those of {text.name}{after}."
    return [Table(columns=[title, "Value", "Limit", "Clause", "Verdict"], rows=rows, note=note)] if rows else []
