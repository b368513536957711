"""CO₂, fuel, electric consumption and range under UN Regulation No. 101."""

from collections.abc import Mapping

from approvals.fields import Json, changes, describe
from approvals.layout import Block, Outcome, Row, Table, words
from approvals.regulations.base import Sheets
from approvals.regulations.dossier import FAMILY, Computed, Dossier, Job, Particulars, Schedule, Taken
from approvals.regulations.numbers import UnRegulation, presets_of
from approvals.regulations.r83 import _masses, _road_load, entry
from approvals.regulations.r83._modifications import left_to_the_authority
from approvals.regulations.r83.sheets import ROLE, section
from approvals.regulations.r83.worksheets import Ki
from approvals.regulations.r101 import _left_to_people, _modifications, _requirements, communication, from_r83
from approvals.regulations.r101.conformity import Production
from approvals.regulations.r101.sheets import R101Approved, R101Rules, R101TypeSheet, R101VehicleSheet
from approvals.regulations.r101.trials import ChargeableHybrid, Electric, Fuelled, final_values, trials_of
from approvals.regulations.trials import Trial
from calc.derivation import Log
from calc.exact import Rounding
from calc.fuels import FUEL_LABELS
from calc.r83.gas import REFERENCE_GASES
from calc.r83.hybrid_readings import OvcSetup
from calc.r83.inertia import inertia
from calc.r101.decision import R101Ki, described
from calc.schema import Path, Refused, absent

_MEASURED = ("engine", "motor", "chargeable", "battery", "regeneration")


class ConsumptionKi(Ki):
    def gives(self, outcome: Outcome, role: str) -> dict[str, Json]:
        return {FAMILY: {"regeneration": {"first": self.factors(outcome, R101Ki.model_fields)}}}


class R101(UnRegulation):
    key = "r101"
    fuels_of = "r83"
    name = "UN R101"
    title = "CO₂, consumption and range on the NEDC (UN Regulation No. 101)"
    un_number = 101
    subject = "vehicle type"
    roles = {ROLE: "Test vehicle"}
    rules_model = R101Rules
    presets = presets_of("r101", "UN R101", R101Rules, {})
    sheet_model = R101TypeSheet
    vehicle_model = R101VehicleSheet
    trial_kinds = {"fuelled": Fuelled, "chargeable": ChargeableHybrid, "electric": Electric}
    free_sections = frozenset({"general", "marking", "description"})
    left_to_people = _left_to_people.DUTIES
    worksheets = {**_road_load.OFFERED, "ki": ConsumptionKi()}
    check_kinds = {"production": Production}
    earlier_model = R101Approved
    form_items = {}
    rounding = Rounding.HALF_AWAY
    pursuant_to = (
        "of a vehicle type with regard to its CO₂ emissions and fuel consumption, or its electric energy consumption "
        "and range, pursuant to Regulation No. 101"
    )

    def trials(self, dossier: Dossier) -> dict[str, Trial]:
        return dict(trials_of(dossier))

    def basis_of(self, sheet: Json) -> tuple[str, str] | None:
        reference = section(sheet, "basis").get("reference")
        return ("r83", reference.upper()) if reference else None

    def starts_from(self, regulation: str, sheet: Json) -> bool:
        return from_r83.fits(sheet) if regulation == "r83" else super().starts_from(regulation, sheet)

    def translated(self, reference: str, sheet: Json, vehicles: dict[str, Json]) -> Sheets:
        return from_r83.sheets(reference, sheet, vehicles)

    def applies(self, sheet: Json, path: Path) -> bool:
        propulsion = section(sheet, "propulsion")
        kind = propulsion.get("power_train")
        if path[0] == "declared":
            trials = trials_of(Dossier(sheet, {}, {})).values()
            return not trials or any(
                x.place == path[1] and path[2] in (*x.quantities[0], *x.quantities[1]) for x in trials
            )
        only = {
            "basis": kind != "electric",
            "engine": kind != "electric",
            "motor": kind != "combustion",
            "chargeable": kind == "ovc",
            "battery": kind == "novc",
            "regeneration": bool(propulsion.get("regenerating")),
        }
        return only.get(str(path[0]), True)

    def inconsistencies(self, dossier: Dossier) -> list[str]:
        sheet, propulsion = dossier.sheet, dossier.sheet["propulsion"]
        kind, fuels = propulsion["power_train"], [propulsion[x] for x in ("fuel", "second_fuel") if x in propulsion]
        gases = [gas for fuel in fuels for gas in REFERENCE_GASES.get(fuel, ())]
        setup = section(sheet, "chargeable")
        found = [
            why
            for wrong, why in (
                (
                    kind != "electric" and not (propulsion.get("fuel") and sheet.get("engine")),
                    "Give the fuel and the engine.",
                ),
                (
                    kind == "electric" and (fuels or self.basis_of(sheet)),
                    "A pure electric vehicle has no fuel and no R83 test.",
                ),
                (kind == "electric" and propulsion.get("regenerating"), "A pure electric vehicle has no Ki."),
                (len(set(fuels)) < len(fuels), "The second fuel must differ from the first."),
                (gases and propulsion.get("reference_gas") not in gases, "Choose one of the fuel's reference gases."),
                (kind == "novc" and not sheet.get("battery"), "Say how the battery balance is treated."),
                (
                    setup.get("option") == "repeated" and "battery_capacity_ah" not in setup,
                    "Give the battery's capacity.",
                ),
            )
            if wrong
        ]
        found += _masses.contradictions(dossier.vehicles[ROLE]["vehicle"])
        for trial in trials_of(dossier).values():
            (must, may), declared = trial.quantities, trial.declared()
            ki = section(sheet, "regeneration", trial.place)
            found += [f"{trial.title}: declare {described(x).label}." for x in must if x not in declared]
            found += [
                f"{trial.title}: {described(x).label} is not measured." for x in (*declared, *ki) if x not in must + may
            ]
            found += [f"{trial.title}: Ki is needed for CO₂."] * bool(
                propulsion.get("regenerating") and "co2_g_km" not in ki
            )
        if dossier.previous:
            fixed = changes(describe(R101TypeSheet).only(lambda x: x[0] == "propulsion"), dossier.original.sheet, sheet)
            declared_tree = describe(R101VehicleSheet).only(lambda x: x[0] == "declared")
            fixed += changes(declared_tree, dossier.original.vehicles[ROLE], dossier.vehicles[ROLE])
            found += [f"{change.label} cannot change in an extension (paragraph 7)." for change in fixed]
        return found

    def gaps(self, dossier: Dossier) -> list[str]:
        """An approval that is only copied here names no R83 application, so these are no inconsistencies."""
        if found := super().gaps(dossier):
            return found
        named = self.basis_of(dossier.sheet)
        if not self.tested(dossier) or dossier.sheet["propulsion"]["power_train"] == "electric":
            return []
        if not named:
            return [] if dossier.previous else ["Name the R83 application whose Type I tests count."]
        if dossier.on_offer is None:
            return [
                f"{named[1]} is none of your submitted R83 applications with this authority and technical service. "
                "Give the reference that stands under the application's title, not an approval number."
            ]
        return self._other_vehicles(dossier)

    def _other_vehicles(self, dossier: Dossier) -> list[str]:
        trials = [trial for trial in trials_of(dossier).values() if isinstance(trial, Fuelled)]
        return [
            f"Test {test.title} was run on another vehicle: its {difference} differs."
            for trial in trials
            for test in trial.offered()
            for difference in _differences(dossier, test)
        ]

    def warnings(self, dossier: Dossier) -> list[str]:
        return [
            f"Test {test.title} lacks readings that R101 needs, and does not count until it is corrected."
            for trial in ({} if self.gaps(dossier) else trials_of(dossier)).values()
            if isinstance(trial, Fuelled)
            for test in trial.offered()
            if test not in trial.taken_over()
        ]

    def changed_roles(self, dossier: Dossier) -> list[str]:
        tree = describe(R101TypeSheet).only(lambda path: path[0] in _MEASURED)
        other = dossier.previous and changes(tree, dossier.previous.sheet, dossier.sheet)
        return [ROLE] if other else super().changed_roles(dossier)

    def route(self, dossier: Dossier) -> str:
        points = _modifications.uncovered(dossier)
        if self.tested_roles(dossier):
            margin = dossier.rules["n1_margin_pct"] if dossier.sheet["propulsion"]["category"] == "N1" else 4
            route = f"The vehicle is tested, and must come within {margin:g} % of the approval values (paragraph 7)."
        elif points:
            route = "No campaign opens."
        else:
            route = "The vehicle is the approved one, so the values stand."
        return f"{route}\n{left_to_the_authority(points)}" if points else route

    def earlier_jobs(self, dossier: Dossier, role: str, values: Json) -> dict[str, Job]:
        trials = trials_of(dossier)
        if lacking := [
            absent(trial.place, "combined", name)
            for trial in trials.values()
            for name in trial.quantities[0]
            if name not in section(values, trial.place, "combined")
        ]:
            raise Refused(lacking)
        return {key: Job("r101/earlier", values[trial.place]) for key, trial in trials.items()}

    def certified(self, outcomes: Mapping[str, Outcome]) -> dict[str, str]:
        return {
            f"{FUEL_LABELS.get(key.rpartition(':')[2], 'Electric')}: {label}": text
            for key, outcome in outcomes.items()
            if key.startswith(f"{ROLE}:")
            for label, text in final_values(outcome).items()
        }

    def contradictions(self, computed: Mapping[str, Computed], rules: Json, whole: bool) -> list[str]:
        return ["The calculation of the test vehicle is missing."] * (whole and not computed) + [
            f"The calculation does not use the rule set's {name}."
            for each in computed.values()
            for name in ("round_first", "n1_margin_pct", "extension_tests")
            if each.input.get(name, rules[name]) != rules[name]
        ]

    def worked_out(self, dossier: Dossier, role: str, source: str) -> tuple[Table, None] | None:
        if not (trials := trials_of(dossier)):
            return None
        lines = {"Cycle": "NEDC", "Required tests": "\n".join(trial.title for trial in trials.values())}
        rows = [Row(label=label, cells=[words(text)]) for label, text in lines.items()]
        return Table(columns=["Worked out", self.roles[role]], rows=rows), None

    def schedule(self, dossier: Dossier, role: str, source: str) -> Schedule:
        return entry.schedule()

    def approval_mark(self, dossier: Dossier, serial: int) -> str:
        return self.mark_number(dossier.rules, serial)

    def communication(self, dossier: Dossier, particulars: Particulars, with_results: bool) -> list[Block]:
        return communication.blocks(dossier, particulars, with_results)


R101.requirements = _requirements.of(R101())


def _differences(dossier: Dossier, test: Taken) -> list[str]:
    def facts(sheet: Json, vehicle: Json, hybrid: str) -> Json:
        return {
            "engine": section(sheet, "engine").get("code"),
            "power train": hybrid,
            "inertia class": inertia(Log(), vehicle["vehicle"]["reference_mass_kg"]),
            "gearing": vehicle["vehicle"]["speeds_at_1000_rpm_kmh"],
            "condition A": [
                section(sheet, "chargeable").get(name, x.default) for name, x in OvcSetup.model_fields.items()
            ],
        }

    own = facts(dossier.sheet, dossier.vehicles[ROLE], dossier.sheet["propulsion"]["power_train"])
    other = facts(
        test.sheet, test.vehicle, test.sheet["propulsion"].get("hybrid", "none").replace("none", "combustion")
    )
    return [name for name in own if own[name] != other[name]]
