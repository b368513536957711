"""Light-duty vehicles under UN Regulation No. 83."""

from collections.abc import Mapping

from approvals.fields import Change, Json, changes, describe
from approvals.layout import Block, Outcome, Row, Table, words
from approvals.regulations.dossier import Computed, Dossier, FormItem, Job, Particulars, Schedule
from approvals.regulations.numbers import UnRegulation, presets_of
from approvals.regulations.r83 import (
    _classes,
    _due_dates,
    _gas_family,
    _left_to_people,
    _masses,
    _modifications,
    _requirements,
    communication,
    deficiencies,
    earlier,
    entry,
    evidence,
    extension,
    information,
    tables,
    trials,
)
from approvals.regulations.r83.conformity import KINDS
from approvals.regulations.r83.sheets import (
    ROLE,
    R83Rules,
    TypeSheet,
    VehicleSheet,
    known_vehicle,
    section,
    table_a_input,
    vehicle_of,
)
from approvals.regulations.r83.worksheets import WORKSHEETS
from approvals.regulations.trials import Trial
from calc import texts
from calc.derivation import Log
from calc.exact import Rounding, plain
from calc.fuels import FUEL_LABELS
from calc.law import cited
from calc.quantities import label_of
from calc.r83 import limits, required
from calc.r83.gas import GAS_LABELS
from calc.r83.inertia import inertia
from calc.r83.readings import to_measure
from calc.schema import Path, Refused, problems_of
from calc.verdict import listed

_OUTCOMES = {"extend": "The result stands", "retest": "A campaign opens", "not_extendable": "No extension"}


class R83(UnRegulation):
    key = "r83"
    fuels_of = "r83"
    name = "UN R83"
    title = "Light vehicles on the NEDC (UN Regulation No. 83)"
    un_number = 83
    subject = "vehicle type"
    roles = {ROLE: "Test vehicle"}
    rules_model = R83Rules
    presets = presets_of("r83", "UN R83", R83Rules, {"allow_preliminary": True})
    sheet_model = TypeSheet
    vehicle_model = VehicleSheet
    trial_kinds = trials.KINDS
    in_sections = True
    free_sections = frozenset({"general", "certificate", *information.SECTIONS})
    amendment_sections = frozenset({"extension"})
    left_to_people = _left_to_people.DUTIES
    worksheets = WORKSHEETS
    check_kinds = KINDS
    options = {
        "type3_additional": "Type III: the additional method (Annex 6, 6)",
        "type6_ten_tests": "Type VI: ten tests (5.3.5.2.2)",
    }
    earlier_model = earlier.R83Approved
    form_items = evidence.ITEMS
    takes_over_tests = True
    rounding = Rounding.HALF_AWAY
    pursuant_to = (
        "of a vehicle type with regard to the emission of gaseous pollutants by the engine "
        "pursuant to Regulation No. 83"
    )

    def trials(self, dossier: Dossier) -> dict[str, Trial]:
        return dict(trials.trials_of(dossier))

    def items_for(self, dossier: Dossier) -> Mapping[str, FormItem]:
        return evidence.items_for(dossier)

    def options_for(self, dossier: Dossier) -> Mapping[str, str]:
        waiting = {deficiencies.option_of(x): deficiencies.described(x) for x in deficiencies.unaccepted(dossier)}
        return {**self.options, **waiting}

    def applies(self, sheet: Json, path: Path) -> bool:
        if path[0] in information.SECTIONS:
            return information.applies(sheet, str(path[1]))
        if path[:2] == ("regeneration", "ki") and path[-1] == "offset":
            return False
        fitted = section(sheet, "propulsion")
        diesel, hybrid = information.is_diesel(fitted), fitted.get("hybrid", "none")
        only: dict[Path, object] = {
            ("idle",): not diesel,
            ("regeneration",): fitted.get("regenerating"),
            ("gas",): fitted.get("gas") in ("lpg", "ng"),
            ("chargeable",): hybrid == "ovc",
            ("power_train",): hybrid != "none",
            ("reagent",): fitted.get("reagent"),
            ("certificate",): not fitted.get("small_volume"),
            ("extension", "regeneration"): fitted.get("regenerating"),
            ("extension", "type4"): not diesel,
            ("extension", "type5"): section(sheet, "ageing").get("method") != "assigned",
        }
        return bool(only.get(path[:1], True) and only.get(path[:2], True))

    def gaps(self, dossier: Dossier) -> list[str]:
        """An approval that is only copied here needs no certificate, so this is no inconsistency."""
        due = not section(dossier.sheet, "propulsion").get("small_volume") and not dossier.sheet.get("certificate")
        certificate = ["Fill in the certificate of in-use performance: it is due on submission (3.1.1 (d))."]
        return super().gaps(dossier) + certificate * due

    def changes(self, dossier: Dossier) -> list[Change]:
        """The comparison with the tested vehicle is about the changes, and is none itself."""
        return [each for each in super().changes(dossier) if not each.name.startswith("extension.")]

    def inconsistencies(self, dossier: Dossier) -> list[str]:
        if problems := problems_of(required.R83Vehicle, table_a_input(dossier)):
            return describe(required.R83Vehicle).explain(problems)
        vehicle, sheet, found = (
            vehicle_of(dossier),
            dossier.sheet,
            _masses.contradictions(dossier.vehicles[ROLE]["vehicle"]),
        )
        try:
            required.letter(vehicle, sheet["propulsion"]["obd_standard"])
        except Refused as refusal:
            found += [problem.message for problem in refusal.problems]
        tests = required.tests(vehicle)
        measured = {name for each in tests for name in to_measure(each.limits or {})} - {"pn_per_km"}
        ki = section(sheet, "regeneration", "ki") if vehicle.regenerating else {}
        without_ki = sorted(measured - set(ki)) if vehicle.regenerating else []
        early = vehicle.preliminary_pn or sheet["propulsion"]["obd_standard"] != "final"
        for wrong, why in (
            (any(x.kind == "type_2" for x in tests) and not sheet.get("idle"), "Idling: state the maximum CO."),
            (without_ki, f"Periodic regeneration: Ki is needed for {', '.join(map(label_of, without_ki))}."),
            (
                any("offset" in x for x in ki.values()),
                "Periodic regeneration: Ki is a factor, not an offset (5.3.1.4).",
            ),
            (
                vehicle.member_tested_on and not _gas_family.ratios(dossier),
                "Gas fuel: give the number of the parent's approval by this authority, which has the ratios r.",
            ),
            (vehicle.reagent and not sheet.get("reagent"), "Reagent: say how it is monitored."),
            (vehicle.preliminary_pn and vehicle.ignition != "positive", "A diesel has no preliminary PN limit."),
            (early and not dossier.rules["allow_preliminary"], "The rule set takes only the final limits."),
            (
                vehicle.hybrid == "ovc"
                and section(sheet, "chargeable").get("option") == "repeated"
                and "battery_capacity_ah" not in sheet["chargeable"],
                "Chargeable hybrid: repeated cycles need the battery's capacity.",
            ),
        ):
            found += [why] * bool(wrong)
        return found or (self._unextendable(dossier) if dossier.previous else [])

    def _unextendable(self, dossier: Dossier) -> list[str]:
        fixed = changes(describe(TypeSheet).only(lambda x: x[0] == "propulsion"), dossier.original.sheet, dossier.sheet)
        fixed = [change for change in fixed if change.name != "propulsion.annual_production"]
        if fixed:
            return [f"{change.label} cannot change: that is another vehicle type (2.1)." for change in fixed]
        if vehicle_of(dossier).assigned_deterioration and not vehicle_of(dossier.history[-2]).assigned_deterioration:
            return ["Measured deterioration factors cannot be replaced by assigned ones (5.3.6.3)."]
        ruling = extension.tailpipe(dossier)
        return [f"The approval cannot be extended. {ruling.reason}"] * (ruling.outcome == "not_extendable")

    def tested(self, dossier: Dossier) -> list[str]:
        keys = self.trials(dossier)
        return [key for key in keys if not dossier.previous or self._ruling(dossier, key).outcome != "extend"]

    def _ruling(self, dossier: Dossier, key: str) -> extension.Ruling:
        why = self.why_retested(dossier, key)
        return extension.Ruling("retest", why) if why else extension.ruling(dossier, key)

    def tested_roles(self, dossier: Dossier) -> list[str]:
        return [ROLE] if self.tested(dossier) else []

    def route(self, dossier: Dossier) -> str:
        tested = self.tested(dossier)
        opened, points = [self.trials(dossier)[key].title for key in tested], _modifications.uncovered(dossier, tested)
        if opened:
            route = f"Compared with the tested vehicle by paragraph 7, these need a new result: {'; '.join(opened)}."
        elif points or any(_classes.faults(dossier, tested)):
            route = "Compared with the tested vehicle by paragraph 7, no campaign opens."
        else:
            route = "Compared with the tested vehicle by paragraph 7, every result stands."
        decision = [_modifications.left_to_the_authority(points)] if points else []
        return "\n".join([route, *_classes.faults(dossier, tested), *decision])

    def family_tables(self, dossier: Dossier) -> list[Block]:
        if not dossier.previous or self.gaps(dossier):
            return []
        rulings = {trial.title: self._ruling(dossier, key) for key, trial in self.trials(dossier).items()}
        rows = [Row(label=title, cells=[words(_OUTCOMES[x.outcome]), words(x.reason)]) for title, x in rulings.items()]
        columns, note = ["Test", "Outcome", "Reason"], f"{cited(texts.R83('paragraph 7'))}."
        if faults := list(_classes.faults(dossier, self.tested(dossier))):
            cells = [words(_OUTCOMES["not_extendable"]), words("\n".join(faults))]
            rows.append(Row(label="The limits of this vehicle's class", cells=cells))
        if points := _modifications.uncovered(dossier, self.tested(dossier)):
            cells = [words("The authority decides (6.1)"), words("\n".join(points))]
            rows.append(Row(label="Changes that paragraph 7 does not cover", cells=cells))
        return [Table(title="Extension by paragraph 7", columns=columns, rows=rows, note=note)]

    def warnings(self, dossier: Dossier) -> list[str]:
        has_obd = any(extension.kind_of(key) == "obd" for key in self.trials(dossier))
        if not has_obd or not (empty := communication.undescribed(dossier.sheet)):
            return []
        return [f"The communication has dashes at {listed(empty)}: “Annex 1: on-board diagnostics” leaves them empty."]

    def approved_values(self, dossier: Dossier) -> dict[str, str]:
        values = super().approved_values(dossier)
        for row in deficiencies.stated(dossier):
            if due := _due_dates.due_on(dossier, row):
                values[f"OBD deficiencies: {row['component']} ({row['paragraph']})"] = f"Falls due on {due}"
        return values

    def earlier_jobs(self, dossier: Dossier, role: str, values: Json) -> dict[str, Job]:
        return earlier.jobs(dossier, values)

    def certified(self, outcomes: Mapping[str, Outcome]) -> dict[str, str]:
        labels = FUEL_LABELS | GAS_LABELS
        return {
            f"{labels.get(last := key.rpartition(':')[2], last.capitalize())}: {label}": text
            for key, outcome in outcomes.items()
            if key.startswith(f"{ROLE}:type1:")
            for label, text in tables.final_values(outcome).items()
        }

    def contradictions(self, computed: Mapping[str, Computed], rules: Json, whole: bool) -> list[str]:
        found = [
            f"The calculation does not use the rule set's {name}."
            for each in computed.values()
            for name in ("count_on", "keep_negative_offsets")
            if each.input.get(name, rules[name]) != rules[name]
        ]
        aged = [x.outcome.result.get("factors") for key, x in computed.items() if key.startswith(f"{ROLE}:type5")]
        used = [x.input["deterioration"] for x in computed.values() if "deterioration" in x.input]
        if (aged or whole) and any(factors not in aged for factors in used):
            found.append("A Type I test does not use the deterioration factors of the Type V test.")
        return found

    def worked_out(self, dossier: Dossier, role: str, source: str) -> tuple[Table, None] | None:
        if (vehicle := known_vehicle(dossier)) is None:
            return None
        lines = {
            "Row of Table 1": limits.row_label(vehicle.category, vehicle.reference_mass_kg),
            "Equivalent inertia": f"{plain(inertia(Log(), vehicle.reference_mass_kg))} kg",
            "Required tests": "\n".join(trial.title for trial in self.trials(dossier).values()),
        }
        rows = [Row(label=label, cells=[words(text)]) for label, text in lines.items()]
        return Table(columns=["Worked out", self.roles[role]], rows=rows, note="Table A, and Annex 4a."), None

    def schedule(self, dossier: Dossier, role: str, source: str) -> Schedule:
        return entry.schedule()

    def approval_mark(self, dossier: Dossier, serial: int) -> str:
        letter = required.letter(vehicle_of(dossier), dossier.sheet["propulsion"]["obd_standard"])
        return f"{self.mark_number(dossier.rules, serial)} – {letter}"

    def communication(self, dossier: Dossier, particulars: Particulars, with_results: bool) -> list[Block]:
        return communication.blocks(dossier, particulars, with_results)


R83.requirements = _requirements.of(R83())
