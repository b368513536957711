"""The result of a conformity check as tables and charts, for its page and its record alike."""

from collections.abc import Sequence

from approvals.layout import NOTHING, Block, Cell, Heading, Outcome, Plot, Row, Table, words
from approvals.plots import GREEN, NAVY, RED, Series, plot
from calc.conformity import result as sample
from calc.quantities import PER_KM, QUANTITIES
from calc.verdict import Cited

_DECISIONS = {
    "pass": Cell(text="Pass", tone="good", words=True),
    "fail": Cell(text="Fail", tone="bad", words=True),
    "another_vehicle": words("Open"),
    "undecided": Cell(text="Undecided", tone="warn", words=True),
}


def series_of(outcome: Outcome) -> list[sample.Series]:
    return [sample.Series.model_validate(each) for each in outcome.result["quantities"]]


def _unit(unit: str) -> str:
    return f" ({'10¹¹/km' if unit == PER_KM else unit})" if unit else ""


def _name(series: sample.Series) -> str:
    return series.label[:1].upper() + series.label[1:] + _unit(series.unit)


def _figures(outcome: Outcome, point: sample.Point) -> list[Cell]:
    """With enough decimals that a statistic which differs from a line also looks different."""
    figures = (point.statistic, point.pass_line, point.fail_line)
    given = [each for each in figures if each]
    counts = all(each.value.is_integer() and each.value < 1e9 for each in given)
    places = 0 if counts else 2 if outcome.steps[given[0].step].unit else 5
    while places < 15 and len({outcome.text(x.step, places) for x in given}) < len({x.value for x in given}):
        places += 1
    return [outcome.cell(each.step, places) if each else Cell(text=NOTHING) for each in figures]


def _latest(series: sample.Series) -> sample.Point | None:
    return next((point for point in reversed(series.points) if point.decision), None)


def statistics(outcome: Outcome) -> dict[str, str]:
    """The figures that a record must print."""
    return {
        f"{_name(series)}, statistic": _figures(outcome, point)[0].text
        for series in series_of(outcome)
        if (point := _latest(series)) and point.statistic
    }


def summary(outcome: Outcome) -> list[Block]:
    rows = []
    for series in series_of(outcome):
        if point := _latest(series):
            statistic, passes, fails = _figures(outcome, point)
            lines = [Cell(text=series.pass_when), passes, Cell(text=series.fail_when), fails]
            cells = [Cell(text=str(point.sample_size)), statistic, *lines, _DECISIONS[series.decision]]
            rows.append(Row(label=_name(series), cells=cells))
    columns = ["Quantity", "Vehicles", "Statistic", "Passes if", "Pass line", "Fails if", "Fail line", "Verdict"]
    meanings = dict.fromkeys(each.statistic_label for each in series_of(outcome))
    return [Table(columns=columns, rows=rows, note=f"Statistic: {'; '.join(meanings)}.")] if rows else []


def _chart(series: sample.Series) -> Plot:
    scale = 1e11 if series.unit == PER_KM else 1

    def points(name: str, among: Sequence[sample.Point]) -> list[tuple[float, float]]:
        return [(each.sample_size, cited.value / scale) for each in among if (cited := getattr(each, name))]

    known = [each for each in series.points if not each.projected]
    ahead = known[-1:] + [each for each in series.points if each.projected]
    drawn = []
    for name, title, colour in (("fail_line", "Fail line", RED), ("pass_line", "Pass line", GREEN)):
        line, projected = points(name, known), points(name, ahead) if ahead[1:] else []
        drawn.append(Series(title, "line" if line[1:] else "dots", colour, line))
        drawn.append(Series(f"{title}, if the spread stays", "dashed", colour, projected))
    path = points("statistic", known)
    drawn += [Series("", "line", NAVY, path), Series(series.statistic_label, "dots", NAVY, path)]
    return plot(f"{_name(series)}: statistic", "Vehicles in the sample", "Statistic" + _unit(series.unit), drawn)


def charts(outcome: Outcome) -> list[Block]:
    """Those that have passed come last."""
    blocks: list[Block] = []
    for series in sorted(series_of(outcome), key=lambda each: each.decision == "pass"):
        rows = [
            Row(label=str(point.sample_size), cells=[*_figures(outcome, point), _DECISIONS[point.decision]])
            for point in series.points
            if point.decision and (point.pass_line or point.fail_line)
        ]
        columns = ["Vehicles", "Statistic", f"Passes if {series.pass_when}", f"Fails if {series.fail_when}", "Verdict"]
        blocks += [_chart(series)] if _latest(series) else []
        blocks += [Table(columns=columns, rows=rows, note=series.clause)] if rows else []
    return blocks


def judged_values(outcome: Outcome, vins: Sequence[str]) -> list[Block]:
    """Each vehicle's values as the plan takes them, after all factors."""
    vehicles = [sample.Logged.model_validate(each) for each in outcome.result["vehicles"]]
    first: dict[str, Cited] = {name: cited for each in reversed(vehicles) for name, cited in each.values.items()}
    names = {series.quantity.partition(".")[0]: series for series in reversed(series_of(outcome))}

    def heading(name: str) -> str:
        unit = outcome.steps[first[name].step].unit
        if name in QUANTITIES:
            return QUANTITIES[name].label + (_unit(unit) or " (over declared)")
        return names[name].label.rpartition(" (")[0]

    def cell(cited: Cited | None) -> Cell:
        return outcome.cell(cited.step, 2 if outcome.steps[cited.step].unit else 4) if cited else Cell(text=NOTHING)

    rows = [
        Row(label=f"{each.number}. {vin}", cells=[cell(each.values.get(name)) for name in first])
        for each, vin in zip(vehicles, vins, strict=True)
    ]
    table = Table(columns=["Vehicle", *map(heading, first)], rows=rows)
    return [Heading(text="Values that are judged, after all factors", level=3), table] if first else []
