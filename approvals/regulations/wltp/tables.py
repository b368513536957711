"""The result tables of a WLTP campaign, for pages and documents alike."""

from collections.abc import Mapping, Sequence

from approvals.fields import Json
from approvals.layout import NOTHING, Cell, Outcome, Row, Table, heading_of
from calc.bags import GASES
from calc.cycles import PHASE_LABELS
from calc.derivation import EARLIER
from calc.quantities import POLLUTANTS
from calc.wltp.judging import THREE

BY_PERIOD = ("co2_g_km", "fc_l_100km", "fc_m3_100km", "fc_kg_100km", "fe_km_l", "fe_km_m3")
# With both levels at once, the steps of three phases have a prefix.
LEVELS = {"": "", f"{THREE}.": "Three phases: "}


def periods(outcome: Outcome, level: str = "") -> list[str]:
    return [
        period
        for period in PHASE_LABELS
        if {f"{level}test1.{period}.distance_km", *(f"final.{level}{name}.{period}" for name in BY_PERIOD)}
        & outcome.steps.keys()
    ]


def _columns(outcome: Outcome, first: str, level: str = "") -> list[str]:
    return [first, *(PHASE_LABELS[period] for period in periods(outcome, level))]


def of_level(outcome: Outcome, level: str) -> Json:
    """The verdict and the values of one level."""
    return dict(outcome.result[THREE] if level else outcome.result.get("four_phases", outcome.result))


def run_title(outcome: Outcome, count: int) -> str:
    """With two driving modes, a test of Table A6/2 is a pair of runs."""
    mode = outcome.result["tests"][count - 1].get("mode")
    return f"Run {count}, {mode} case mode" if mode else f"Test {count}"


def phase_table(outcome: Outcome, count: int) -> Table:
    """From the raw masses to the CO₂ of step 5."""

    def row(label: str, key: str, decimals: int, strong: bool = False) -> Row:
        return outcome.row(label, (f"test{count}.{period}.{key}" for period in periods(outcome)), decimals, strong)

    carbon = f"test{count}.combined.co2_g_km" in outcome.steps
    rows = [
        row("Distance (km)", "distance_km", 3),
        row("Dilution factor", "dilution_factor", 2),
        row("Humidity correction KH", "kh", 2),
        *(row(f"{heading_of(name)}, raw", name, 2) for name in (*GASES[1:], "pn_per_km")),
        row("CO₂ (g/km), raw (steps 1 and 2)", "co2_g_km", 3),
        row("RMSSE of the whole trace (km/h)", "rmsse_kmh", 3),
        row("CO₂ (g/km), corrected to the target speed (step 2b)", "step2b", 3),
        row("Battery energy change (Wh)", "reess_energy_wh", 2),
        row("Correction criterion c", "rcb_criterion", 5),
        row("CO₂ (g/km), corrected for the battery (step 3)", "step3", 3),
        row("CO₂ (g/km), corrected with Ki (step 4)", "step4", 3),
        row("CO₂ (g/km), final (step 5)" if carbon else heading_of("fc_kg_100km"), "step5", 3, strong=True),
        row("Gas energy ratio (%)", "gas_energy_pct", 1),
    ]
    rows[-5].cells[-1] = outcome.cell(f"test{count}.rcb_criterion", 5)
    rows[-1].cells[-1] = outcome.cell(f"test{count}.gas_energy_pct", 1)
    reason = outcome.result["tests"][count - 1].get("rcb_reason") if "tests" in outcome.result else None
    notes = [f"Battery: {reason}."] if reason else []
    if f"test{count}.combined.rmsse_kmh" in outcome.steps and f"test{count}.combined.step2b" not in outcome.steps:
        notes.insert(0, "Step 2b is omitted at the manufacturer's request, because the RMSSE is below 0.8 km/h.")
    return Table(
        columns=_columns(outcome, "Phases"),
        rows=[each for each in rows if any(cell.step for cell in each.cells)],
        note=" ".join(notes),
    )


def emission_table(
    outcome: Outcome, count: int, limits: Mapping[str, float], title: str = "", level: str = ""
) -> Table:
    """Item 2.1 of the addendum. A pollutant that is only part of a limited sum shows as far as Ki."""
    test, summed = f"test{count}", ("thc_mg_km", "nox_mg_km") if "thc_nox_mg_km" in limits else ()

    def row(label: str, pattern: str, decimals: int | None, strong: bool = False, parts: bool = False) -> Row:
        cells = [
            outcome.cell(level + pattern.format(name), _finer(outcome, name, level) if strong else decimals)
            if name in limits or (parts and name in summed)
            else Cell(text=NOTHING)
            for name in POLLUTANTS
        ]
        return Row(label=label, cells=cells, strong=strong)

    rows = [
        row("Measured", f"{test}.combined.{{}}", 2, parts=True),
        row("Ki ×", "ki.{}.factor", 4, parts=True),
        row("Ki +", "ki.{}.offset", 4, parts=True),
        row("Mean value calculated with Ki", f"{test}.step4.{{}}", 2, parts=True),
        row("DF (+)", "deterioration.{}.offset", 3),
        row("DF (×)", "deterioration.{}.factor", 3),
        row("Final mean value calculated with Ki and DF", f"{test}.step5.{{}}", None, strong=True),
        row("Limit value", "limit.{}", None),
    ]
    if any(name.startswith(f"{level}r.") for name in outcome.steps):
        rows[-1:-1] = [row("Ratio r", "r.{}", 4), row("Final value with r", f"{test}.r.{{}}", None, strong=True)]
    return Table(title=title, columns=["Type 1 result", *map(heading_of, POLLUTANTS)], rows=rows)


def _finer(outcome: Outcome, name: str, level: str) -> int:
    """One decimal more than the limit has."""
    return len(outcome.text(f"{level}limit.{name}").partition(".")[2]) + 1


def co2_table(outcome: Outcome, level: str = "", name: str = "co2_g_km") -> Table:
    """On hydrogen, `name` is its consumption."""
    names, result = periods(outcome, level), of_level(outcome, level)
    rows = [
        outcome.row(
            f"{run_title(outcome, count)} (step 5)",
            (f"{level}test{count}.{period}.step5" for period in names),
            2 if name == "co2_g_km" else 3,
        )
        for count in result["runs_used"]
    ]
    means = (f"{level}mean.{period}" for period in names)
    rows += [outcome.row("Average", means, 2 if name == "co2_g_km" else 3)] if rows else []
    rows.append(outcome.row("Final", (f"final.{level}{name}.{period}" for period in names), strong=True))
    declared = all(each["basis"] == "declared" for each in result["approval_values"].values())
    note = (
        "The declared value is accepted, and the phase values are aligned to it."
        if declared
        else "The declared value is not accepted: the final values are the averages of three tests."
    )
    first = LEVELS[level] + ("CO₂ emission (g/km)" if name == "co2_g_km" else heading_of(name))
    return Table(columns=_columns(outcome, first, level), rows=rows, note=note if outcome.tested else EARLIER)


def consumption_table(outcome: Outcome, equation: str, level: str = "", name: str = "fc_l_100km") -> Table:
    row = outcome.row("Final", (f"final.{level}{name}.{period}" for period in periods(outcome, level)), strong=True)
    used = "the general equation" if equation == "general" else "the fuel's own equation"
    note = f"Calculated with {used}." if outcome.tested else EARLIER
    return Table(columns=_columns(outcome, LEVELS[level] + heading_of(name), level), rows=[row], note=note)


def value_tables(outcome: Outcome, equation: str, names: Sequence[str] = BY_PERIOD) -> list[Table]:
    """One for each of these quantities that the fuel and the levels have."""
    return [
        co2_table(outcome, level, name)
        if name in ("co2_g_km", "fc_kg_100km")
        else consumption_table(outcome, equation, level, name)
        for level in LEVELS
        for name in names
        if f"final.{level}{name}.combined" in outcome.steps
    ]


def final_emission_table(outcome: Outcome, title: str = "", level: str = "", part: str = "") -> Table:
    """`part` is the prefix of a further fuel or level in the family's calculation."""
    names = [name for name in POLLUTANTS if f"{part}final.{level}{name}" in outcome.steps]
    rows = [
        outcome.row("Final", (f"{part}final.{level}{name}" for name in names), strong=True),
        outcome.row("Limit value", (f"{part}{level}limit.{name}" for name in names)),
    ]
    return Table(title=title, columns=["Criteria emissions", *map(heading_of, names)], rows=rows)
