"""Cars and vans under the WLTP: UN GTR No. 15, with the forms of UN Regulation No. 154."""

from collections.abc import Mapping

from approvals.fields import Json, describe
from approvals.layout import Block, Outcome, Row, Table, words
from approvals.regulations.dossier import (
    FAMILY,
    Computed,
    Dossier,
    FormItem,
    Job,
    Particulars,
    Schedule,
)
from approvals.regulations.numbers import UnRegulation, serial_in
from approvals.regulations.repeating import result_of
from approvals.regulations.trials import Trial
from approvals.regulations.wltp import (
    _scope,
    communication,
    evidence,
    extension,
    factors,
    gears,
    interpolation,
    requirements_of_family,
)
from approvals.regulations.wltp.conformity import Production
from approvals.regulations.wltp.electrified.earlier import Approved
from approvals.regulations.wltp.fuelling import fuellings
from approvals.regulations.wltp.kinds import KINDS, kind_of
from approvals.regulations.wltp.package import ADDED, ROLES, compared_energy_ws, cycle_input, cycle_of
from approvals.regulations.wltp.requirements import LEFT_TO_PEOPLE, REQUIREMENTS
from approvals.regulations.wltp.rules import PRESETS, WltpRules, rules_under
from approvals.regulations.wltp.sheets import WITH_ENGINE, FamilySheet, VehicleSheet
from approvals.regulations.wltp.worksheets import OPTIONS, WORKSHEETS, options_in_force
from calc import cycles
from calc.exact import Rounding
from calc.law import Edition, edition_named
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.law.r154_04 import R154Series04
from calc.schema import Path, Refused, parse
from calc.wltp.cycle import class_label


class Wltp(UnRegulation):
    key = "wltp"
    name = "WLTP"
    title = "WLTP (UN Regulation No. 154, UN GTR No. 15)"
    subject = "interpolation family"
    roles = ROLES
    rules_model = WltpRules
    presets = PRESETS
    sheet_model = FamilySheet
    vehicle_model = VehicleSheet
    trial_kinds = {name: trial for kind in KINDS.values() for name, trial in kind.trial_kinds.items()}
    free_sections = frozenset({"general", "body", "description", "interpolation", ADDED})
    clerical_sections = frozenset({"general", "body"})
    requirements = (*REQUIREMENTS, *requirements_of_family.REQUIREMENTS)
    left_to_people = (*LEFT_TO_PEOPLE, *requirements_of_family.LEFT_TO_PEOPLE)
    worksheets = WORKSHEETS
    check_kinds = {"production": Production}
    options = OPTIONS
    amendment_sections = frozenset({ADDED})
    identifier_field = ("classification", "identifier")
    earlier_model = Approved
    form_items = evidence.ITEMS
    rounding = Rounding.HALF_AWAY
    un_number = 154
    fuels_of = "r154"
    pursuant_to = (
        "of a vehicle type with regard to the emission of gaseous pollutants by the engine "
        "pursuant to UN Regulation No. 154"
    )

    def trials(self, dossier: Dossier) -> dict[str, Trial]:
        return kind_of(dossier.sheet).trials(dossier)

    def options_for(self, dossier: Dossier) -> Mapping[str, str]:
        return options_in_force()

    def applies(self, sheet: Json, path: Path) -> bool:
        return kind_of(sheet).applies(sheet, path)

    def applies_under(self, rules: Json, path: Path) -> bool:
        four, three = bool(rules["phases"] == 4), "three_phases" in rules
        if path[0] == "declared":
            return {"co2_g_km": four, "fe_km_l": three, "fe_km_m3": three}.get(str(path[-1]), True)
        fits: dict[Path, bool] = {
            **{("classification", name): three for name in ("mini", "length_m", "width_m", "height_m", "payload_kg")},
            ("durability", "three_phases"): four and three,
            ("gas", "petrol_tank"): not four,
            ("engine", "omit_step_2b_on_close_trace"): rules.get("correct_to_target", False),
            ("charge_sustaining", "k_co2_three_phases"): four and three,
        }
        return four if path[0] == "ambient" else fits.get(path[:2], True)

    def copied_if(self, part: str, path: Path) -> dict[str, list[str]]:
        if part == "items":
            return {}
        if part == "values":
            electric = [x for x in KINDS if x not in ("combustion", "novc_hev")]
            fitting = electric if path[0] == "electric" else list(WITH_ENGINE)
        else:  # An engine's values can be copied only for one liquid fuel.
            fitting = [x for x in KINDS if self.applies({"powertrain": x, "engine": {"fuel": "petrol_e10"}}, path)]
        return {} if len(fitting) == len(KINDS) else {"family.powertrain": fitting}

    def items_for(self, dossier: Dossier) -> Mapping[str, FormItem]:
        return kind_of(dossier.sheet).items_for(dossier)

    def inconsistencies(self, dossier: Dossier) -> list[str]:
        kind = kind_of(dossier.sheet)
        if found := kind.lacks(dossier) + self._foreign(dossier) or _scope.faults(dossier):
            return found
        try:
            for role in [*dossier.vehicles, *[ADDED] * extension.adds_vehicles(dossier)]:
                cycle_of(dossier, role)
        except Refused as refusal:
            return [*found, *(problem.message for problem in refusal.problems)]
        energy = {role: compared_energy_ws(dossier, cycle_input(dossier, role)) for role in dossier.vehicles}
        if energy.get("L", 0) >= energy["H"]:
            found.append("Vehicle H must have a higher cycle energy demand than vehicle L.")
        if "M" in energy and not energy.get("L", energy["M"]) < energy["M"] < energy["H"]:
            found.append("Vehicle M needs a vehicle L, and a cycle energy demand between those of L and H.")
        if "M" in energy and interpolation.calculated(dossier):
            found.append("With a default or matrix road load the range has no upper end, so there is no vehicle M.")
        found += gears.faults(dossier)
        found = found or kind.faults(dossier)
        found += extension.uncovered(dossier)
        return found + extension.faults(dossier, self.free_sections, self.changed_roles(dossier))

    def _foreign(self, dossier: Dossier) -> list[str]:
        sheets = [(self.subject.capitalize(), describe(FamilySheet), dossier.sheet)]
        sheets += [(self.roles[role], describe(VehicleSheet), data) for role, data in dossier.vehicles.items()]
        return [
            f"{title}: {' / '.join(titles)} does not apply to this powertrain and fuel. Empty it."
            for title, tree, data in sheets
            for leaf, titles in tree.leaves()
            if leaf.value(data) not in (None, leaf.default) and not self.applies(dossier.sheet, leaf.path)
        ]

    def warnings(self, dossier: Dossier) -> list[str]:
        return kind_of(dossier.sheet).warnings(dossier)

    def schedule(self, dossier: Dossier, role: str, source: str) -> Schedule | None:
        return gears.schedule(dossier, role, source)

    def individual_family(self, dossier: Dossier) -> Job:
        return kind_of(dossier.sheet).individual_family(dossier)

    def individual_fuels(self, dossier: Dossier) -> dict[str, tuple[str, Job]]:
        each = fuellings(dossier.sheet)
        return {
            "_".join(filter(None, (on.fuel, on.gas))): (on.label, interpolation.approved(dossier, on.slot))
            for on in each
            if len(each) > 1
        }

    def predecessor(self, dossier: Dossier, role: str) -> str:
        return "H" if role == "L" and extension.renames_h(dossier) else role

    def renaming(self, dossier: Dossier) -> tuple[str, str] | None:
        return ("H", "L") if extension.had_only_h(dossier) and "L" not in dossier.vehicles else None

    def route(self, dossier: Dossier) -> str:
        return extension.route(dossier, self.changed_roles(dossier))

    def family_identifier(self, sheet: Json) -> str:
        return str(sheet["classification"]["identifier"])

    def earlier_jobs(self, dossier: Dossier, role: str, values: Json) -> dict[str, Job]:
        return kind_of(dossier.sheet).earlier_jobs(dossier, role, values)

    def certified(self, outcomes: Mapping[str, Outcome]) -> dict[str, str]:
        return {label: text for kind in KINDS.values() for label, text in kind.certified(outcomes).items()}

    def contradictions(self, computed: Mapping[str, Computed], rules: Json, whole: bool) -> list[str]:
        found = [text for kind in KINDS.values() for text in kind.contradictions(computed, rules, whole)]
        return [
            *dict.fromkeys(found),
            *["The calculation of the family is missing."] * (whole and FAMILY not in computed),
        ]

    def worked_out(self, dossier: Dossier, role: str, source: str) -> tuple[Table, Outcome] | None:
        try:
            cycle = cycle_of(dossier, role)
        except Refused:
            return None
        outcome = Outcome(source, result_of(Job("wltp/cycle", cycle_input(dossier, role))))
        phases = ", ".join(cycles.PHASE_LABELS[phase] for phase in cycle.distance_km)
        rows = [
            *[outcome.row("Power to mass ratio (W/kg)", ["power_to_mass"], 2)] * ("power_to_mass" in outcome.steps),
            Row(label="Class and cycle", cells=[words(f"WLTC {class_label(cycle.cycle)}: {phases}")], strong=True),
            outcome.row("Downscaling factor", ["downscale_factor"], 3),
            *([outcome.row("Capped speed (km/h)", ["capped_speed_kmh"])] if cycle.capped_speed_kmh else []),
            outcome.row("Cycle energy demand (J)", ["cycle_energy_ws"], 0),
        ]
        for row in rows:
            row.cells[0].words = True
        return Table(columns=["Worked out", self.roles[role]], rows=rows), outcome

    def family_job(self, dossier: Dossier) -> Job:
        return kind_of(dossier.sheet).family_job(dossier)

    def supporting_jobs(self, dossier: Dossier) -> dict[str, Job]:
        jobs = {f"the cycle of {role}": Job("wltp/cycle", cycle_input(dossier, role)) for role in dossier.vehicles}
        jobs |= {f"the {factors.NAMES[kind]} family": job for kind, job in factors.sharing_jobs(dossier).items()}
        return jobs | {f"the gears of {role}": job for role in dossier.vehicles if (job := gears.job(dossier, role))}

    def family_tables(self, dossier: Dossier) -> list[Block]:
        return kind_of(dossier.sheet).family_tables(dossier, dossier.family) if dossier.family else []

    def edition(self, rules: Json) -> Edition:
        """A rule set that names none is under R154 if it has R154's corrections of CO₂."""
        if "edition" in rules:
            return super().edition(rules)
        steps = rules["rcb_rule"], rules["fc_equation"], rules.get("correct_to_target", False)
        is_r154 = steps == ("no_threshold", "general", rules["numbering"]["level"] == "1A")
        return edition_named(R154Series04.key if is_r154 else WltpEdition.key)

    def laid_down(self, edition: Edition, rules: Json) -> Json:
        assert isinstance(edition, WltpEdition)
        stated = rules_under(edition, rules["numbering"]["level"]).as_json()
        del stated["edition"], stated["utility_factor_distance_km"]  # The texts offer several distances.
        return stated | super().laid_down(edition, rules)

    def bars_move(self, approved: Json, rules: Json) -> bool:
        """Each level is an approval of its own (R154, 5.2)."""
        return super().bars_move(approved, rules) or approved["numbering"]["level"] != rules["numbering"]["level"]

    def approval_number(self, rules: Json, country_number: int | None, serial: int, year: int) -> str:
        numbering = parse(WltpRules, rules).numbering
        return f"E{country_number}*154R{numbering.series}/{numbering.supplement}/{numbering.level}*{serial:04}"

    def serial_of(self, rules: Json, country_number: int | None, number: str) -> int | None:
        form = rf"E{country_number}\*154R[0-9]{{2}}/[0-9]{{2}}/{rules['numbering']['level']}\*"
        return serial_in(number, form, self.approval_number(rules, country_number, 123, 0))

    def approval_mark(self, dossier: Dossier, serial: int) -> str:
        numbering = parse(WltpRules, dossier.rules).numbering
        return f"154 R – {numbering.series}{serial:04} – {numbering.level}"

    def communication(self, dossier: Dossier, particulars: Particulars, with_results: bool) -> list[Block]:
        return communication.blocks(dossier, particulars, kind_of(dossier.sheet) if with_results else None)
