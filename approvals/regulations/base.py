"""What the application needs to know of a regulation."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar

from approvals.fields import Change, Json, changes, describe
from approvals.hashing import fingerprint
from approvals.layout import Block, Outcome, Table
from approvals.regulations.carrying import why_retested
from approvals.regulations.conformity import CheckKind
from approvals.regulations.dossier import (
    Computed,
    Dossier,
    Entered,
    FormItem,
    Job,
    Particulars,
    Preset,
    Schedule,
    Worksheet,
)
from approvals.regulations.editions import UnderEdition
from approvals.regulations.requirements import LeftToPeople, Requirement
from approvals.regulations.trials import Trial
from calc.exact import Rounding
from calc.law import Edition, edition_named, editions
from calc.schema import Model, Path, problems_of

Sheets = tuple[Json, dict[str, Json]]
"""The family's sheet, and those of the vehicles by their roles."""


class Regulation(UnderEdition, ABC):
    key: ClassVar[str]
    name: ClassVar[str]
    title: ClassVar[str]
    subject: ClassVar[str]
    """What a manufacturer applies for, such as "interpolation family"."""
    roles: ClassVar[Mapping[str, str]]
    """The test vehicles. The first is required."""
    rules_model: ClassVar[type[Model]]
    presets: ClassVar[Mapping[str, Preset]]
    sheet_model: ClassVar[type[Model]]
    vehicle_model: ClassVar[type[Model]]
    trial_kinds: ClassVar[Mapping[str, type[Trial]]]
    """By a name for the API's schemas. The first is the main test."""
    in_sections: ClassVar[bool] = False
    """Whether its data sheet is so long that it is edited one section at a time."""
    long_sections: ClassVar[frozenset[str]] = frozenset()
    """Otherwise, the sections whose parts each get a tab. The rest of the sheet stays together on the first."""
    free_sections: ClassVar[frozenset[str]]
    """The sections of the sheets on which no test result depends."""
    clerical_sections: ClassVar[frozenset[str]] = frozenset({"general"})
    """Those of them in which a corrigendum can mend the words."""
    requirements: ClassVar[Sequence[Requirement]] = ()
    """All that its texts ask before a grant. Only data that contradict themselves or the scope stop a submission."""
    left_to_people: ClassVar[Sequence[LeftToPeople]] = ()
    worksheets: ClassVar[Mapping[str, Worksheet]] = {}
    check_kinds: ClassVar[Mapping[str, type[CheckKind]]] = {}
    """Its checks of conformity, by keys that are stored."""
    options: ClassVar[Mapping[str, str]] = {}
    """What the text allows only with the authority's consent."""
    amendment_sections: ClassVar[frozenset[str]] = frozenset()
    """The sections that only an amendment fills in."""
    earlier_model: ClassVar[type[Model]]
    """The values of one vehicle in an approval that was granted elsewhere."""
    amendment_clauses: ClassVar[Mapping[str, str]] = dict.fromkeys(
        ("tests", "certificate", "package", "edition"), "1958 Agreement, Schedule 3"
    )
    """What makes an amendment an extension or a revision, by what has changed."""
    identifier_field: ClassVar[tuple[str, ...]] = ()
    """Where the family's sheet has its identifier, if it has one."""
    waiver_clause: ClassVar[str | None] = None
    """Where the text lets the authority accept a changed vehicle without its test."""
    form_items: ClassVar[Mapping[str, FormItem]]
    """Every item that some vehicle needs. `items_for` picks those of one."""
    takes_over_tests: ClassVar[bool] = False
    """Whether its trials may count tests of the approved package, or of the application that `basis_of` names."""
    rounding: ClassVar[Rounding]
    needs_country_number: ClassVar[bool] = False
    fuels_of: ClassVar[str]
    """The text that specifies its reference fuels, as the keys in `calc.reference_fuels` begin."""
    document_title: ClassVar[str]
    pursuant_to: ClassVar[str]

    def edition(self, rules: Json) -> Edition:
        """That of a rule set. One from before there were editions names none."""
        return edition_named(rules["edition"], self.key) if "edition" in rules else editions(self.key)[0]

    def laid_down(self, edition: Edition, rules: Json) -> Json:
        """The settings that this edition gives a rule set of this kind. It leaves the others to the authority."""
        return {}

    def departures(self, rules: Json) -> list[Change]:
        """Where a rule set has other values than its edition."""
        return changes(describe(self.rules_model), {**rules, **self.laid_down(self.edition(rules), rules)}, rules)

    def bars_move(self, approved: Json, rules: Json) -> bool:
        """Whether an approval under the first rules cannot come under the second by an amendment."""
        return not self.edition(rules).follows(self.edition(approved))

    def gaps(self, dossier: Dossier) -> list[str]:
        """What the manufacturer must still supply or mend before it can submit."""
        found = _summary(self.subject.capitalize(), self.sheet_model, dossier.sheet)
        for role, data in dossier.vehicles.items():
            found += _summary(self.roles[role], self.vehicle_model, data)
        if dossier.previous and not self.changes(dossier):
            found.append("Describe what has changed: the data are those of the approval.")
        return found or self.inconsistencies(dossier)

    def changes(self, dossier: Dossier) -> list[Change]:
        """How an amendment differs from the approved package."""
        if dossier.previous is None:
            return []
        found = changes(describe(self.sheet_model), dossier.previous.sheet, dossier.sheet)
        for role, title in self.roles.items():
            before, after = dossier.previous.vehicles.get(role, {}), dossier.vehicles.get(role, {})
            found += changes(describe(self.vehicle_model), before, after, title)
        for key, (title, model) in self.form_items.items():
            found += changes(
                describe(model), dossier.previous.evidence.get(key, {}), dossier.evidence.get(key, {}), title
            )
        old, new = (
            {(self.worksheets[x.kind].slot, x.role): x for x in each.worksheets} for each in (dossier.previous, dossier)
        )
        for slot, entered in {**old, **new}.items():
            was, now = (f"Hash {fingerprint(each[slot].data)[:8]}" if slot in each else "" for each in (old, new))
            found += [Change(entered.kind, self.worksheet_title(entered), was, now)] * (was != now)
        found += changes(describe(self.rules_model), dossier.previous.rules, dossier.rules, "Rule set")
        found += [
            Change(key, trial.title, "As approved", "By the corrected calculation")
            for key, trial in self.trials(dossier.previous).items()
            if key in dossier.previous.results and dossier.previous.results[key].source in dossier.corrected
        ]
        if dossier.holder != dossier.previous.holder:
            found.append(Change("holder", "Name and address of manufacturer", dossier.previous.holder, dossier.holder))
        return found

    def worksheet_title(self, entered: Entered) -> str:
        return ": ".join(filter(None, (self.roles.get(entered.role), self.worksheets[entered.kind].title)))

    def approved_values(self, dossier: Dossier) -> dict[str, str]:
        """The figures that an approval stands for, by their labels."""
        return {
            f"{trial.title}: {label}": text
            for key, trial in self.trials(dossier).items()
            if key in dossier.results
            for label, text in trial.final_values().items()
        }

    def changed_values(self, dossier: Dossier) -> list[Change]:
        before, after = self.approved_values(dossier.previous or dossier), self.approved_values(dossier)
        labels = [label for label in {**before, **after} if before.get(label) != after.get(label)]
        return [Change(label, label, before.get(label, ""), after.get(label, "")) for label in labels]

    @abstractmethod
    def trials(self, dossier: Dossier) -> dict[str, Trial]:
        """All that the approval rests on, by their keys, each after those that it waits for.

        A half-filled draft gets those that can be told.
        """

    def items_for(self, dossier: Dossier) -> Mapping[str, FormItem]:
        """The form items that this vehicle needs, by its sheets alone. A half-filled draft may get none."""
        return self.form_items

    def options_for(self, dossier: Dossier) -> Mapping[str, str]:
        """With those that name something which this application states."""
        return self.options

    def basis_of(self, sheet: Json) -> tuple[str, str] | None:
        """The regulation and the reference of another application, whose tests this one reads."""
        return None

    def starts_from(self, regulation: str, sheet: Json) -> bool:
        """Whether a draft can be copied from an application under that regulation, with this family's sheet."""
        return regulation == self.key

    def translated(self, reference: str, sheet: Json, vehicles: dict[str, Json]) -> Sheets:
        """The sheets of such a draft, where that regulation is another."""
        raise NotImplementedError

    def applies(self, sheet: Json, path: Path) -> bool:
        """Whether a form asks for this item of a data sheet, given what the family's sheet says so far."""
        return True

    def applies_under(self, rules: Json, path: Path) -> bool:
        """Whether a form asks for it under the rule set, once one is chosen."""
        return True

    def copied_if(self, part: str, path: Path) -> dict[str, list[str]]:
        """The answers under which the form for an earlier approval shows an item. With none to give, it never does."""
        return {}

    @abstractmethod
    def inconsistencies(self, dossier: Dossier) -> list[str]:
        """Faults between complete sheets, or between them and the rule set or the approved package."""

    def warnings(self, dossier: Dossier) -> list[str]:
        """What does not stop a submission, but is likely to stop the approval."""
        return []

    def predecessor(self, dossier: Dossier, role: str) -> str:
        """The role that this vehicle had in the approved package."""
        return role

    def renaming(self, dossier: Dossier) -> tuple[str, str] | None:
        """A role whose approved vehicle this amendment may give another, vacant role."""
        return None

    def changed_roles(self, dossier: Dossier) -> list[str]:
        """The vehicles that are new, or that differ from the approved ones."""
        before, tree = dossier.previous.vehicles if dossier.previous else {}, describe(self.vehicle_model)
        return [
            role
            for role, data in dossier.vehicles.items()
            if (old := before.get(self.predecessor(dossier, role))) is None or changes(tree, old, data)
        ]

    def tested_roles(self, dossier: Dossier) -> list[str]:
        needed = [] if dossier.ordered is not None and self.waiver_clause else self.changed_roles(dossier)
        return [role for role in dossier.vehicles if role in (*needed, *(dossier.ordered or ()))]

    def tested(self, dossier: Dossier) -> list[str]:
        """The keys of the trials that this application must run. An amendment carries the others' results over."""
        roles = self.tested_roles(dossier)
        return [key for key, x in self.trials(dossier).items() if x.role in roles or not self.carried(dossier, key)]

    def carried(self, dossier: Dossier, key: str) -> Outcome | None:
        """The approved result of a trial, unless other rules or a correction call for a new one."""
        approved = dossier.previous.results.get(self._key_before(dossier, key)) if dossier.previous else None
        return dossier.as_corrected(approved) if approved and not self.why_retested(dossier, key) else None

    def why_retested(self, dossier: Dossier, key: str) -> str | None:
        """For a trial whose result cannot stand, whatever the vehicle."""
        return why_retested(self, dossier, self._key_before(dossier, key))

    def _key_before(self, dossier: Dossier, key: str) -> str:
        role, colon, rest = key.partition(":")
        return self.predecessor(dossier, role) + colon + rest

    @abstractmethod
    def route(self, dossier: Dossier) -> str:
        """The way by which the text lets this amendment be approved, with its clause."""

    def family_identifier(self, sheet: Json) -> str:
        return ""

    @abstractmethod
    def earlier_jobs(self, dossier: Dossier, role: str, values: Json) -> dict[str, Job]:
        """By the keys of the vehicle's trials. `values` fits `earlier_model`."""

    @abstractmethod
    def certified(self, outcomes: Mapping[str, Outcome]) -> dict[str, str]:
        """The final values that a document prints, from its complete calculations: by key, and under `FAMILY`."""

    @abstractmethod
    def contradictions(self, computed: Mapping[str, Computed], rules: Json, whole: bool) -> list[str]:
        """Where a document's calculations disagree with each other or with its rule set.

        Unless they are the `whole` of an approval, those of carried-over vehicles may be absent.
        """

    @abstractmethod
    def worked_out(self, dossier: Dossier, role: str, source: str) -> tuple[Table, Outcome | None] | None:
        """The vehicle's class and cycle, once its sheets say enough."""

    def schedule(self, dossier: Dossier, role: str, source: str) -> Schedule | None:
        """Once the sheets say enough."""
        return None

    def individual_family(self, dossier: Dossier) -> Job | None:
        """The calculation, as yet without vehicles, that gives each vehicle built its values. Raises `Refused`."""
        return None

    def individual_fuels(self, dossier: Dossier) -> dict[str, tuple[str, Job]]:
        """Where a vehicle has values on several fuels: the same for each, with its label, by its name."""
        return {}

    def family_job(self, dossier: Dossier) -> Job | None:
        """The calculation over all vehicles, once each is complete."""
        return None

    def supporting_jobs(self, dossier: Dossier) -> dict[str, Job]:
        """What a test report prints besides the campaigns and the family, by its subject."""
        return {}

    def objections(self, dossier: Dossier) -> list[str]:
        """What its requirements find, besides the state of the campaigns, and before any waiver or decision."""
        binding = [each for each in self.applying(dossier) if each.binds(dossier)]
        return [finding for each in binding for finding in each.check(dossier)]

    def applying(self, dossier: Dossier) -> list[Requirement]:
        """The requirements that apply to this vehicle, once its sheets are complete."""
        present = {type(trial) for trial in self.trials(dossier).values()}
        kinds = {kind for kind, each in self.trial_kinds.items() if each in present}
        return [x for x in self.requirements if (not x.campaigns or kinds & set(x.campaigns)) and x.applies(dossier)]

    def family_tables(self, dossier: Dossier) -> list[Block]:
        return []

    @abstractmethod
    def series(self, rules: Json, authority_id: str, country_number: int | None) -> str:
        """Approvals with the same series share one count of serial numbers."""

    @abstractmethod
    def approval_number(self, rules: Json, country_number: int | None, serial: int, year: int) -> str:
        """The number without its extension."""

    @abstractmethod
    def serial_of(self, rules: Json, country_number: int | None, number: str) -> int | None:
        """The serial in a number that was given earlier, if it counts in this series. Refuses an impossible one."""

    def series_in(self, number: str) -> str | None:
        """The series of amendments that an approval number names."""
        return None

    def communication_number(self, approval_number: str, extension: int) -> str:
        return f"{approval_number}*{extension:02}"

    def approval_mark(self, dossier: Dossier, serial: int) -> str | None:
        """What stands beside the circle with the country's number."""
        return None

    @abstractmethod
    def communication(self, dossier: Dossier, particulars: Particulars, with_results: bool) -> list[Block]: ...


def _summary(title: str, model: type[Model], data: Json) -> list[str]:
    problems = problems_of(model, data)
    lacking = [describe(model).label(problem.path) for problem in problems if problem.missing]
    more = f"; and {len(lacking) - 4} more" if len(lacking) > 4 else ""
    found = [f"{title}: still to fill in: {'; '.join(lacking[:4])}{more}."] if lacking else []
    return found + [f"{title}: {text}" for text in describe(model).explain(p for p in problems if not p.missing)]
