"""Two-wheeled vehicles under UN GTR No. 2."""

import re
from collections.abc import Mapping

from approvals.fields import Json, describe
from approvals.layout import Block, Outcome, Row, Table, words
from approvals.regulations.base import Regulation
from approvals.regulations.dossier import Computed, Dossier, FormItem, Job, Particulars, Preset, Schedule
from approvals.regulations.gtr2 import certificate, duties, gears, members, modifications, relevance, tables, type2
from approvals.regulations.gtr2.left_to_people import LEFT_TO_PEOPLE
from approvals.regulations.gtr2.outline import class_of
from approvals.regulations.gtr2.sheets import ROLE, Gtr2Rules, Package, TypeSheet, VehicleSheet, rules_under
from approvals.regulations.gtr2.type1 import Type1
from approvals.regulations.gtr2.worksheets import WORKSHEETS
from approvals.regulations.trials import Trial
from calc.exact import Rounding
from calc.gtr2 import earlier
from calc.gtr2.alternatives import AlternativeTerms
from calc.gtr2.classes import part_labels
from calc.law import Edition, editions, in_force
from calc.law.gtr2_amendment_4 import Gtr2Edition
from calc.schema import Path, parse


def _presets() -> dict[str, Preset]:
    """For each edition, its principal limits and its alternatives."""
    presets = {}
    for edition in (each for each in editions("gtr2") if isinstance(each, Gtr2Edition)):
        key, name = (edition.key, edition.title) if edition.before else ("gtr2", "GTR 2")
        presets[f"{key}-principal"] = Preset(f"{name}, principal limits", rules_under(edition, None))
        for letter in edition.alternatives.value:
            title = f"{name}, alternative {letter}"
            presets[f"{key}-alternative-{letter.lower()}"] = Preset(title, rules_under(edition, letter))
    return presets


class Gtr2(Regulation):
    key = "gtr2"
    fuels_of = "gtr2"
    name = "GTR 2"
    title = "Motorcycles (UN GTR No. 2)"
    subject = "motorcycle type"
    roles = {ROLE: "Test vehicle"}
    rules_model = Gtr2Rules
    presets = _presets()
    sheet_model = TypeSheet
    vehicle_model = VehicleSheet
    trial_kinds = {"type1": Type1, "type2": type2.Type2}
    amendment_clauses = {
        "tests": "GTR 2 Annex 3, 3.2.2 (a)",
        "certificate": "GTR 2 Annex 3, 3.2.2 (b)",
        "package": "GTR 2 Annex 3, 3.2.1",
        "edition": "GTR 2 Annex 3, 3.2.2 (b)",
    }
    long_sections = frozenset({"information"})
    free_sections = frozenset({"general", "description", "information", "propulsion_family"})
    requirements = duties.requirements(lambda dossier: Gtr2().tested(dossier))
    left_to_people = LEFT_TO_PEOPLE
    worksheets = WORKSHEETS
    earlier_model = earlier.Approved
    waiver_clause = "GTR 2 Annex 3, 3.1.1"
    form_items = {"type2": FormItem("Type II (idle and free acceleration)")}
    rounding = Rounding.HALF_EVEN
    document_title = "Type approval certificate"
    pursuant_to = (
        "of a type of two-wheeled vehicle with regard to its exhaust emissions, CO₂ emissions and fuel consumption, "
        "under national law that applies UN GTR No. 2"
    )

    def laid_down(self, edition: Edition, rules: Json) -> Json:
        assert isinstance(edition, Gtr2Edition)
        named = rules.get("alternative", {}).get("name")
        kinds = [rules_under(edition, letter).as_json() for letter in (None, *edition.alternatives.value)]
        stated = next((each for each in kinds if each.get("alternative", {}).get("name") == named), kinds[0])
        return {name: stated.get(name) for name in ("limits", "alternative", "further_fuel")}

    def trials(self, dossier: Dossier) -> dict[str, Trial]:
        trials: dict[str, Trial] = {role: Type1(dossier, role, self.roles[role]) for role in dossier.vehicles}
        if type2.is_calculated(dossier):
            trials[type2.KEY] = type2.Type2(dossier, type2.KEY, f"{self.roles[ROLE]}, Type II")
        return trials

    def carried(self, dossier: Dossier, key: str) -> Outcome | None:
        """A Type II result holds only for the particulars with which it was judged."""
        if key == type2.KEY and dossier.previous and dossier.previous.sheet.get("type2") != dossier.sheet.get("type2"):
            return None
        return super().carried(dossier, key)

    def items_for(self, dossier: Dossier) -> Mapping[str, FormItem]:
        return {} if type2.is_calculated(dossier) else self.form_items

    def applies(self, sheet: Json, path: Path) -> bool:
        return relevance.applies(sheet, path)

    def inconsistencies(self, dossier: Dossier) -> list[str]:
        package = Package.of(dossier)
        unsuited = package.terms.unsuited(package.vehicle_class.name, package.ignition, has_limits=False)
        found = describe(AlternativeTerms).explain(unsuited)
        return found + type2.faults(package) + gears.faults(dossier) + modifications.beyond_an_extension(dossier)

    def warnings(self, dossier: Dossier) -> list[str]:
        if self.gaps(dossier):
            return []
        return (duties.foreign_fuel(dossier) if self.tested(dossier) else []) + members.faults(dossier)

    def route(self, dossier: Dossier) -> str:
        if self.tested_roles(dossier):
            most = in_force(Gtr2Edition).extension_allowance_pct.value
            return (
                f"The vehicle is tested, and must come within {most} % of the approval values (Annex 3, 3.1.2 and 4.1)."
            )
        if self.tested(dossier):
            return "Type II is tested with its new particulars (Annex 2). The other values stand (Annex 3, 3.1.1)."
        if members.to_judge(dossier):
            return "The approval extends to the members that meet the family's criteria (5.3, and Annex 4, Appendix 8)."
        return "No appreciable effect on CO₂ or fuel consumption is expected, so the values stand (Annex 3, 3.1.1)."

    def earlier_jobs(self, dossier: Dossier, role: str, values: Json) -> dict[str, Job]:
        package = Package.of(dossier)
        by_class = {**package.terms.as_json(), "vehicle_class": package.vehicle_class.name}
        limits = by_class if package.rules.alternative else {"limits": package.limits}
        return {role: Job("gtr2/earlier", {**values, **limits})}

    def certified(self, outcomes: Mapping[str, Outcome]) -> dict[str, str]:
        values = tables.final_values(outcomes[ROLE]) if ROLE in outcomes else {}
        return values | (type2.final_values(outcomes[type2.KEY]) if type2.KEY in outcomes else {})

    def contradictions(self, computed: Mapping[str, Computed], rules: Json, whole: bool) -> list[str]:
        found = ["The calculation of the test vehicle is missing."] * (whole and ROLE not in computed)
        if type2.KEY in computed and computed[type2.KEY].input["limits"] != rules.get("type2_limits"):
            found.append("The Type II calculation does not use the rule set's limits.")
        data = computed[ROLE].input if ROLE in computed else {}
        if "ignition" not in data:  # Copied values, to which no rule was applied here.
            return found
        wanted = {**rules, "limits": rules.get("limits", {}).get(data["ignition"])}
        names = {
            "limits": "limits",
            "alternative": "alternative limits",
            "round_first": "rounding before the 4 % rule",
            "extension_tests": "number of tests for an extension",
        }
        return found + [
            f"The calculation does not use the rule set's {label}."
            for x, label in names.items()
            if data.get(x) != wanted.get(x)
        ]

    def schedule(self, dossier: Dossier, role: str, source: str) -> Schedule | None:
        return gears.schedule(dossier, source)

    def supporting_jobs(self, dossier: Dossier) -> dict[str, Job]:
        return {"Shift speeds": job} if (job := gears.job(dossier)) else {}

    def worked_out(self, dossier: Dossier, role: str, source: str) -> tuple[Table, None] | None:
        if (found := class_of(dossier)) is None:
            return None
        rows = [Row(label="Class", cells=[words(found.name)], strong=True)]
        rows += [
            Row(label=f"WMTC {label}", cells=[words(f"Weight {weight:.2f}")])
            for label, weight in zip(part_labels(found), found.weights, strict=True)
        ]
        note = "From the engine capacity and the maximum speed: paragraph 3, and Annex 1, Tables A1/1 and A1/7."
        return Table(columns=["Worked out", self.roles[role]], rows=rows, note=note), None

    def series(self, rules: Json, authority_id: str, country_number: int | None) -> str:
        return f"{authority_id}*gtr2"

    def approval_number(self, rules: Json, country_number: int | None, serial: int, year: int) -> str:
        pattern = parse(Gtr2Rules, rules).number_pattern
        return pattern.replace("{serial}", f"{serial:04}").replace("{year}", str(year))

    def serial_of(self, rules: Json, country_number: int | None, number: str) -> int | None:
        pattern = re.escape(parse(Gtr2Rules, rules).number_pattern)
        found = re.fullmatch(pattern.replace(r"\{serial\}", "([0-9]{4,6})").replace(r"\{year\}", "[0-9]{4}"), number)
        return int(found[1]) if found else None

    def communication_number(self, approval_number: str, extension: int) -> str:
        return f"{approval_number}/{extension:02}"

    def communication(self, dossier: Dossier, particulars: Particulars, with_results: bool) -> list[Block]:
        return certificate.blocks(dossier, particulars, with_results)
