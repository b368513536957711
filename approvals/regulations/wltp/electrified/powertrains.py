"""The powertrains of Annex 8 that have campaigns of their own."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from typing import ClassVar

from approvals.fields import Json, describe
from approvals.layout import Block, Outcome
from approvals.regulations.dossier import Computed, Dossier, Job
from approvals.regulations.repeating import result_of
from approvals.regulations.trials import Trial
from approvals.regulations.wltp import extension, interpolation
from approvals.regulations.wltp.combustion import Combustion
from approvals.regulations.wltp.electrified import addendum, checking, tables
from approvals.regulations.wltp.electrified.campaigns import Judged
from approvals.regulations.wltp.electrified.depleting import SUFFIX, HybridDepleting
from approvals.regulations.wltp.electrified.fuel_cell import SERIES, FuelCellDepleting, Series, Sustaining, has_series
from approvals.regulations.wltp.electrified.pure_electric import Range
from approvals.regulations.wltp.fuelling import fuellings
from approvals.regulations.wltp.package import ADDED, ROLES, cycle_input
from approvals.regulations.wltp.powertrain import Powertrain
from approvals.regulations.wltp.sheets import FamilySheet, VehicleSheet
from calc.schema import Path, Problem, Refused, absent, refuse
from calc.wltp.annexes import annex
from calc.wltp.electrified.values import FINALS
from calc.wltp.interpolation.inputs import Family

_SUSTAINING = ("fc_kg_100km", "fe_km_kg")


def _depleting(kind: type[Trial], dossier: Dossier) -> dict[str, Trial]:
    """Vehicle L comes first, as the others' utility factors cover its cycles."""
    roles = sorted(dossier.vehicles, key=lambda role: role != "L")
    return {role + SUFFIX: kind(dossier, role + SUFFIX, f"{ROLES[role]}, charge-depleting") for role in roles}


def _copied(values: Json, needed: Iterable[str]) -> Job:
    if lacking := [absent("electric", name, "combined") for name in needed if name not in values]:
        raise Refused(lacking)
    return Job("wltp/electric-earlier", {"electric": values})


class Electrified(Powertrain):
    sections: ClassVar[tuple[str, ...]] = ("electric_drive",)
    interpolated_as: ClassVar[str]

    def _judged(self, dossier: Dossier) -> list[Judged]:
        return [trial for trial in self.trials(dossier).values() if isinstance(trial, Judged)]

    def applies(self, sheet: Json, path: Path) -> bool:
        if path[:2] == ("declared", "electric"):
            kinds = [kind for kind in self.trial_kinds.values() if issubclass(kind, Judged)]
            return any(path[2] in (*kind.may_state, *x.values()) for kind in kinds for x in kind.declares.values())
        if path[0] == "electric_drive" and path[-1] in ("low_temperature", "system_power_kw", "downscaled"):
            return isinstance(self, PureElectric)
        return path[0] in self.sections or super().applies(sheet, path)

    def lacks(self, dossier: Dossier) -> list[str]:
        titles = [describe(FamilySheet).label((name,)) for name in self.sections if name not in dossier.sheet]
        found = [f"Interpolation family: still to fill in: {'; '.join(titles)}."] * bool(titles)
        if dossier.rules["phases"] == 4 and "three_phases" in dossier.rules:
            return ["This powertrain cannot be approved at both levels at once. Choose a rule set with one level."]
        trials = self._judged(dossier)
        for trial in trials:
            used = {x for each in trials for x in (*each.fields.values(), *each.may_state)}
            label = {x: describe(VehicleSheet).label(("declared", "electric", x)) for x in (*used, *trial.stated)}
            lacking = [label[x] for x in trial.fields.values() if x not in (*trial.stated, *trial.may_lack)]
            found += [f"{ROLES[trial.role]}: still to fill in: {'; '.join(lacking)}."] * bool(lacking)
            found += [
                f"{ROLES[trial.role]}: {label[x]} is not declared under this rule set. Empty it."
                for x in trial.stated
                if x not in used
            ]
        return list(dict.fromkeys(found))

    def with_electric(self, dossier: Dossier, job: Job) -> Job:
        """Only a value that every test vehicle has can be interpolated."""
        values = {role: dict[tuple[str, str], float]() for role in dossier.vehicles}
        for trial in self._judged(dossier):
            final = trial.outcome.result["final"]
            values[trial.role] |= {(x, p): value for x in final if x in FINALS for p, value in final[x].items()}
        data = {**job.input, "powertrain": self.interpolated_as, "phases": dossier.rules["phases"]}
        for role, own in values.items():
            electric: Json = {}
            for (name, period), value in own.items():
                if all((name, period) in each for each in values.values()):
                    electric.setdefault(name, {})[period] = value
            key = f"vehicle_{role.lower()}"
            data[key] = {**data[key], "electric": {**data[key].get("electric", {}), **electric}}
        return Job(job.procedure, data)

    def certified(self, outcomes: Mapping[str, Outcome]) -> dict[str, str]:
        return checking.certified(outcomes)

    def contradictions(self, computed: Mapping[str, Computed], rules: Json, whole: bool) -> list[str]:
        return checking.contradictions(computed, rules, whole)


class ChargeableHybrid(Electrified, Combustion):
    trial_kinds = {**Combustion.trial_kinds, "charge-depleting": HybridDepleting}
    interpolated_as = "hybrid"

    def trials(self, dossier: Dossier) -> dict[str, Trial]:
        return Combustion.trials(self, dossier) | _depleting(HybridDepleting, dossier)

    def lacks(self, dossier: Dossier) -> list[str]:
        if any(on.slot or on.gas or on.fuel == "hydrogen" for on in fuellings(dossier.sheet)):
            return ["A chargeable hybrid can be approved on one liquid fuel only."]
        return list(dict.fromkeys(Combustion.lacks(self, dossier) + super().lacks(dossier)))

    def individual_family(self, dossier: Dossier) -> Job:
        job = interpolation.approved(dossier)
        for role in dossier.vehicles if dossier.rules["phases"] == 3 else ():
            job.input[f"vehicle_{role.lower()}"]["electric"] = {"fe_km_l": dossier.results[role].result["fe_km_l"]}
        return self.with_electric(dossier, job)

    def family_tables(self, dossier: Dossier, family: Outcome) -> list[Block]:
        return [
            *Combustion.family_tables(self, dossier, family),
            *(tables.finals(x.outcome, first=x.title) for x in self._judged(dossier)),
        ]

    def earlier_jobs(self, dossier: Dossier, role: str, values: Json) -> dict[str, Job]:
        needed = ["aer_km", "eaer_km", "ec_wh_km", "r_cda_km", "r_cdc_km"]
        needed += ["co2_cd_g_km", "co2_weighted_g_km", "ec_ac_cd_wh_km"] * (dossier.rules["phases"] == 4)
        sustaining = Combustion().earlier_jobs(dossier, role, {x: values[x] for x in values if x != "electric"})
        return sustaining | {role + SUFFIX: _copied(values.get("electric", {}), needed)}

    def addendum(self, dossier: Dossier) -> dict[str, list[Block]]:
        parts = Combustion.addendum(self, dossier)
        parts.pop("2.5.1.", None)
        return parts | addendum.description(dossier, parts["1.10."]) | {"2.5.3.": addendum.chargeable(dossier)}


class WithoutEngine(Electrified):
    @abstractmethod
    def quantity(self, dossier: Dossier) -> str:
        """What an extension's vehicle is judged by."""

    def _family(self, dossier: Dossier, values: Json) -> Job:
        procedure, data = interpolation.job(dossier, dict.fromkeys(dossier.vehicles, values))
        data |= {"powertrain": self.interpolated_as, **dict.fromkeys(interpolation.CONSENTS, False)}
        return Job(procedure, data)

    def faults(self, dossier: Dossier) -> list[str]:
        if "M" in dossier.vehicles:
            return [f"A vehicle M is chosen by its CO₂, so a family without an engine has none ({annex(8, '4.5.1')})."]
        if dossier.sheet["transmission"].get("both_modes"):
            return [f"A vehicle without an engine is tested in one mode ({annex(8, 'Appendix 6')})."]
        try:
            if "interpolation" in dossier.sheet:
                result_of(self._family(dossier, {"electric": {"ec_wh_km": {"combined": 1}}}))
        except Refused as refusal:
            return [f"Individual vehicles: {text}" for text in describe(Family).explain(refusal.problems)]
        return []

    def warnings(self, dossier: Dossier) -> list[str]:
        lacking = "L" in dossier.vehicles and "interpolation" not in dossier.sheet
        said = "Until the section “Individual vehicles” is filled in, vehicles built get no values of their own."
        return [said] * (lacking and not interpolation.calculated(dossier))

    def family_job(self, dossier: Dossier) -> Job:
        name, tested = self.quantity(dossier), extension.tested_roles(dossier)

        def point(of: Dossier, role: str) -> Json:
            return {"vehicle": cycle_input(of, role), "value": of.results[role].result["final"][name]["combined"]}

        data: Json = {f"vehicle_{x.lower()}": {**point(dossier, x), "tested": x in tested} for x in dossier.vehicles}
        if tested and (original := extension.first_line(dossier)):
            data["original"] = {f"vehicle_{role.lower()}": point(original, role) for role in "HL"}
        if extension.adds_vehicles(dossier):
            data["added"] = {"vehicle": cycle_input(dossier, ADDED)}
        return Job("wltp/electric-family", {"quantity": name, **data})

    def family_tables(self, dossier: Dossier, family: Outcome) -> list[Block]:
        return [*(tables.finals(x.outcome, first=x.title) for x in self._judged(dossier)), *family.stage_tables()]

    def individual_family(self, dossier: Dossier) -> Job:
        return self.with_electric(dossier, self._family(dossier, {}))

    def earlier_jobs(self, dossier: Dossier, role: str, values: Json) -> dict[str, Job]:
        if foreign := [Problem((x,), "A vehicle without an engine has none.") for x in values if x != "electric"]:
            raise Refused(foreign)
        return self._earlier(dossier, role, values.get("electric", {}))

    @abstractmethod
    def _earlier(self, dossier: Dossier, role: str, values: Json) -> dict[str, Job]: ...


class PureElectric(WithoutEngine):
    trial_kinds = {"electric-range": Range}
    interpolated_as = "pure_electric"

    def trials(self, dossier: Dossier) -> dict[str, Trial]:
        return {role: Range(dossier, role, ROLES[role]) for role in dossier.vehicles}

    def quantity(self, dossier: Dossier) -> str:
        return "ec_wh_km"

    def _earlier(self, dossier: Dossier, role: str, values: Json) -> dict[str, Job]:
        for name in values.keys() - {"ec_wh_km", "per_km", "ec_dc_cop_wh_km"}:
            refuse("electric", name, message="A pure electric vehicle has no such value.")
        return {role: _copied(values, ("ec_wh_km", "per_km"))}

    def addendum(self, dossier: Dossier) -> dict[str, list[Block]]:
        parts = addendum.description(dossier) | {"2.5.2.": addendum.pure_electric(dossier)}
        return {number: blocks for number, blocks in parts.items() if number != "1.10."}


class FuelCell(WithoutEngine):
    trial_kinds: ClassVar[Mapping[str, type[Trial]]] = {"k-fuel": Series, "fuel-cell": Sustaining}
    sections = ("electric_drive", "fuel_cell")
    interpolated_as = "fuel_cell"

    def trials(self, dossier: Dossier) -> dict[str, Trial]:
        series = {SERIES: Series(dossier, SERIES, "Vehicle H, series for K_fuel")} if has_series(dossier) else {}
        return {**series, **{x: Sustaining(dossier, x, f"{ROLES[x]}, charge-sustaining") for x in dossier.vehicles}}

    def quantity(self, dossier: Dossier) -> str:
        return _SUSTAINING[dossier.rules["phases"] == 3]

    def _earlier(self, dossier: Dossier, role: str, values: Json) -> dict[str, Job]:
        for name in values.keys() - {self.quantity(dossier)}:
            refuse("electric", name, message="This vehicle has no such value under this rule set.")
        return {role: _copied(values, [self.quantity(dossier)])}

    def addendum(self, dossier: Dossier) -> dict[str, list[Block]]:
        return addendum.description(dossier) | {"2.5.4.": addendum.fuel_cell(dossier)}


class ChargeableFuelCell(FuelCell):
    trial_kinds = {**FuelCell.trial_kinds, "fuel-cell-depleting": FuelCellDepleting}

    def trials(self, dossier: Dossier) -> dict[str, Trial]:
        return super().trials(dossier) | _depleting(FuelCellDepleting, dossier)

    def _earlier(self, dossier: Dossier, role: str, values: Json) -> dict[str, Job]:
        sustaining = super()._earlier(dossier, role, {x: values[x] for x in values if x in _SUSTAINING})
        four = ("fc_cd_kg_100km", "fc_weighted_kg_100km", "ec_ac_cd_wh_km")
        needed = (
            *(four if dossier.rules["phases"] == 4 else ("ec_wh_km", "eaer_km")),
            "aer_km",
            "r_cda_km",
            "r_cdc_km",
        )
        return sustaining | {role + SUFFIX: _copied({x: values[x] for x in values if x not in _SUSTAINING}, needed)}

    def addendum(self, dossier: Dossier) -> dict[str, list[Block]]:
        return addendum.description(dossier) | {"2.5.3.": addendum.chargeable(dossier)}
