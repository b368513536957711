"""Running resistance, the dynamometer's setting, and the family (Annex 1, 4.2.2; Annex 4, Appendices 4, 5 and 8)."""

from collections.abc import Mapping
from contextlib import suppress

from approvals.fields import Json, overlaid
from approvals.layout import Block, Outcome, Row, Table
from approvals.regulations.dossier import Dossier, Job, Worksheet
from approvals.regulations.figures import Belonging, force_plot
from approvals.regulations.gtr2.outline import class_of, reference_mass
from approvals.regulations.repeating import result_of
from calc.exact import plain
from calc.schema import Path, Refused

_COAST_DOWN = "coast-down"


def made_for(dossier: Dossier, kind: str, data: Json) -> Dossier:
    """The package in which these measurements were first entered. An amendment starts with a copy of them."""
    has_them = (x for x in dossier.history if any((each.kind, each.data) == (kind, data) for each in x.worksheets))
    return next(has_them, dossier)


def _by_speed(outcome: Outcome, title: str, columns: Mapping[str, tuple[str, int]]) -> Table:
    """`columns` has the step and the decimals for each heading. One that is empty at every speed is left out."""
    speeds = [plain(each["speed_kmh"]) for each in outcome.result["speeds"]]
    shown = {head: x for head, x in columns.items() if any(f"v{v}.{x[0]}" in outcome.steps for v in speeds)}
    rows = [
        Row(label=v, cells=[outcome.cell(f"v{v}.{name}", places) for name, places in shown.values()]) for v in speeds
    ]
    return Table(title=title, columns=["Speed (km/h)", *shown], rows=rows)


class Tabled(Worksheet):
    title = "Inertia and running resistance by table"
    procedure = "gtr2/running-resistance"
    slot = "resistance"

    def known(self, dossier: Dossier, role: str, entered: Json) -> Json:
        return {"method": "table", **reference_mass(dossier)}

    def asks(self, dossier: Dossier, role: str, path: Path) -> bool:
        return path == ("reference_mass_kg",)

    def figures(self, outcome: Outcome) -> list[Block]:
        return [outcome.values("Inertia and running resistance", {"inertia_kg": 0, "f0": 2, "f2": 5})]


class CoastDown(Tabled):
    title = "Running resistance by coast-down"

    def known(self, dossier: Dossier, role: str, entered: Json) -> Json:
        driven = made_for(dossier, _COAST_DOWN, entered)
        found = class_of(driven)
        return {"method": "coast_down", **reference_mass(driven), **({"vehicle_class": found.name} if found else {})}

    def asks(self, dossier: Dossier, role: str, path: Path) -> bool:
        return True

    def figures(self, outcome: Outcome) -> list[Block]:
        result = outcome.result
        columns = {
            "Pairs": ("pairs", 0),
            "Mean time (s)": ("mean_time_s", 2),
            "Statistical accuracy (%)": ("accuracy_pct", 2),
            "Measured force (N)": ("force_n", 1),
            "Target force (N)": ("target_n", 1),
        }
        measured = [(each["speed_kmh"], each["force_n"]) for each in result["speeds"]]
        return [
            *super().figures(outcome),
            _by_speed(outcome, "Record of the coast-down (Annex 4, Appendix 10)", columns),
            force_plot("Running resistance over speed", measured, result["f0"], 0, result["f2"]),
        ]


class Dynamometer(Worksheet):
    """Its target is the coast-down on the road where one is entered, and else the table's."""

    title = "Setting of the dynamometer"
    procedure = "gtr2/dynamometer-setting"
    slot = "dynamometer"

    def known(self, dossier: Dossier, role: str, entered: Json) -> Json:
        dossier = made_for(dossier, "dynamometer", entered)
        known: Json = {"method": "table", **reference_mass(dossier)}
        for each in dossier.worksheets:
            if (each.kind, each.role) == (_COAST_DOWN, role):
                known["method"] = "coast_down"
                with suppress(Refused):  # The coast-down then has its own objection, which stops a grant.
                    data = overlaid(each.data, CoastDown().known(dossier, role, each.data))
                    result = result_of(Job(CoastDown.procedure, data))
                    known["target"] = {name: result[name] for name in ("f0", "f2")}
        return known

    def asks(self, dossier: Dossier, role: str, path: Path) -> bool:
        by_table = self.known(dossier, role, {})["method"] == "table"
        return path[0] not in ("speeds", "target" if by_table else "reference_speed_kmh")

    def figures(self, outcome: Outcome) -> list[Block]:
        columns = {
            "Target time (s)": ("target_time_s", 2),
            "Mean time (s)": ("set.time_s", 2),
            "Target force (N)": ("target_n", 1),
            "Set force (N)": ("set.force_n", 1),
            "Friction loss (N)": ("friction.force_n", 1),
            "To absorb (N)": ("absorber_n", 1),
            "Setting error (%)": ("error_pct", 2),
        }
        absorber = {name: 5 for name in outcome.steps if name in ("absorber.a", "absorber.b", "absorber.c")}
        inertia = "target.inertia_kg" if "target.inertia_kg" in outcome.steps else "inertia_kg"
        return [
            outcome.values("Setting", {inertia: None, **absorber}),
            _by_speed(outcome, "Record of the setting (Annex 4, Appendix 11)", columns),
        ]


class Membership(Belonging):
    procedure = "gtr2/membership"
    reference = "parent"
    states = {"met": ("Met", "good"), "not_met": ("Not met", "bad"), "not_given": ("Not given", "warn")}

    def known(self, dossier: Dossier, role: str, entered: Json) -> Json:
        engine = dossier.sheet.get("engine", {})
        return {
            "parent": reference_mass(dossier) | {name: engine[name] for name in ("capacity_cm3",) if name in engine}
        }


WORKSHEETS = {
    "resistance-table": Tabled(),
    _COAST_DOWN: CoastDown(),
    "dynamometer": Dynamometer(),
    "membership": Membership(),
}
