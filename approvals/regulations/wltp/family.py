"""The calculation over the test vehicles of a family with an engine, for each fuel and level by itself."""

from typing import NamedTuple

from approvals.fields import Json
from approvals.layout import Block, Outcome, Table, heading_of
from approvals.regulations.dossier import Dossier, Job
from approvals.regulations.wltp import extension, interpolation, tables
from approvals.regulations.wltp.fuelling import Fuelling, fuellings
from approvals.regulations.wltp.package import ADDED, Package, cycle_input
from approvals.regulations.wltp.sheets import powertrain_of
from calc.quantities import POLLUTANTS
from calc.wltp.annexes import annex
from calc.wltp.judging import THREE


class Part(NamedTuple):
    on: Fuelling
    level: str
    title: str

    @property
    def key(self) -> str:
        return "_".join(filter(None, (self.on.slot, self.level.rstrip("."))))

    @property
    def prefix(self) -> str:
        return f"{self.key}." if self.key else ""


def parts(dossier: Dossier) -> list[Part]:
    each, both = fuellings(dossier.sheet), dossier.rules["phases"] == 4 and THREE in dossier.rules
    levels = {"": "4 phases", f"{THREE}.": "3 phases"} if both else {"": ""}
    return [
        Part(on, level, ", ".join(filter(None, (on.label * (len(each) > 1), words))))
        for on in each
        for level, words in levels.items()
    ]


def job(dossier: Dossier) -> Job:
    first, *others = parts(dossier)
    data = _on_fuel(dossier, first)
    if others:
        data["further"] = [{**_on_fuel(dossier, part), "key": part.key, "title": part.title} for part in others]
    if extension.adds_vehicles(dossier):
        data["added"] = {"vehicle": cycle_input(dossier, ADDED)}
    gases = [on for on in fuellings(dossier.sheet) if on.gas]
    if len(gases) == 2:
        limits = Package.of(dossier).limits("H", gases[0].fuel)
        a, b = (step5(dossier.results[on.key("H")], list(limits)) for on in gases)
        data["gas_parent"] = {"fuel": gases[0].fuel, "limits": limits, "first": a, "second": b}
    return Job("wltp/family", data)


def step5(outcome: Outcome, names: list[str]) -> list[Json]:
    return [{name: outcome.steps[f"test{n}.step5.{name}"].value for name in names} for n in outcome.result["runs_used"]]


def _on_fuel(dossier: Dossier, part: Part) -> Json:
    tested, means = extension.tested_roles(dossier), interpolation.measured(dossier, part.on, part.level)
    data: Json = {
        "limits": Package.of(dossier).limits("H", part.on.fuel, 3 if part.level else None),
        "family_emissions": dossier.rules["family_emissions"],
        **({"fuel": part.on.fuel} if part.on.gas or part.on.fuel == "hydrogen" else {}),
        **({"powertrain": kind} if (kind := powertrain_of(dossier.sheet)) != "combustion" else {}),
    }
    for role in dossier.vehicles:
        data[f"vehicle_{role.lower()}"] = {
            **_point(dossier, role, part),
            "emissions": tables.of_level(dossier.results[part.on.key(role)], part.level)["mean_emissions"],
            "tested": role in tested,
            **({"measured_co2_g_km": means[role]} if means else {}),
        }
    if interpolation.calculated(dossier):
        data["calculated_road_load"] = True
    if tested and (original := extension.first_line(dossier)):
        data["original"] = {f"vehicle_{role.lower()}": _point(original, role, part) for role in "HL"}
    return data


def _point(dossier: Dossier, role: str, part: Part) -> Json:
    co2 = tables.of_level(dossier.results[part.on.key(role)], part.level).get("co2_g_km")
    vehicle = cycle_input(dossier, role) | ({"phases": 3} if part.level else {})
    return {"vehicle": vehicle, **({"co2_g_km": co2["combined"]} if co2 else {})}


def emission_tables(dossier: Dossier, family: Outcome, title: str = "") -> list[Block]:
    found: list[Block] = [
        tables.final_emission_table(family, ": ".join(filter(None, (title, part.title))), part=part.prefix)
        for part in parts(dossier)
    ]
    if names := [name for name in POLLUTANTS if f"r.final.{name}" in family.steps]:
        columns = ["Parent vehicle", *(heading_of(name).partition(" (")[0] for name in names)]
        row = family.row("Ratio r", (f"r.final.{name}" for name in names), 4, strong=True)
        found.append(
            Table(columns=columns, rows=[row], note=f"Fuel B or G25 over fuel A or G20 ({annex(6, '1.1.2.1.4')}).")
        )
    return found


def worst_tables(dossier: Dossier, family: Outcome) -> list[Block]:
    """Item 2.1.1 of the addendum: for each level, the highest final value on any fuel or reference gas."""
    found: list[Block] = []
    for level, words in tables.LEVELS.items():
        prefixes = [part.prefix for part in parts(dossier) if part.level == level]
        worst = {
            name: max(steps, key=lambda step: family.steps[step].value)
            for name in POLLUTANTS
            if (steps := [step for prefix in prefixes if (step := f"{prefix}final.{name}") in family.steps])
        }
        row = family.row("Worst result", worst.values(), strong=True)
        found += [Table(columns=[f"{words}Criteria emissions", *map(heading_of, worst)], rows=[row])] * (
            len(prefixes) > 1
        )
    return found
