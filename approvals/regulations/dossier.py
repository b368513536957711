"""An application as plain data, and the parts in which a regulation describes itself."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import ClassVar, NamedTuple

from approvals.fields import Json
from approvals.layout import Block, Heading, Outcome, item
from approvals.regulations.common import EvidenceEntry
from approvals.regulations.editions import UnderEdition
from approvals.spreadsheets import Value
from calc.cycles import Cycle
from calc.exemptions import Propulsion
from calc.law import Edition, edition_named
from calc.registry import PROCEDURES
from calc.schema import Model, Path


class Entered(NamedTuple):
    """A worksheet as it was entered. `role` is empty if it is for the whole family."""

    source: str
    kind: str
    role: str
    data: Json


class Taken(NamedTuple):
    """A test that counts in another application, with the data sheets of the vehicle that it was run on.

    It is `settled` once it is verified, and each of its conditions is recorded or waived.
    """

    id: str
    title: str
    readings: Json
    sheet: Json
    vehicle: Json
    settled: bool


@dataclass(frozen=True)
class Dossier:
    """An application as plain data. Until it is submitted, the sheets may be half filled.

    `results` has the outcome of each trial by its key, carried over from `previous` if it is not run again.
    `previous` is the granted application that this one amends. `holder` is the manufacturer's name and address.
    `ordered` are the vehicles to test, where the authority has departed from the proposal for an amendment.
    `options` are those of the regulation to which the authority has consented.
    `corrected` has, by the source of each approved result whose correction the authority has adopted, the corrected
    one. That is None if it no longer ends the testing.
    `on_offer` has the tests that trials may take over, by their keys there. It is None without such an application.
    """

    sheet: Json
    vehicles: Mapping[str, Json]
    rules: Json
    evidence: Mapping[str, Json] = field(default_factory=dict)
    results: Mapping[str, Outcome] = field(default_factory=dict)
    family: Outcome | None = None
    previous: "Dossier | None" = None
    holder: str = ""
    ordered: Sequence[str] | None = None
    worksheets: Sequence[Entered] = ()
    options: frozenset[str] = frozenset()
    on_offer: Mapping[str, Sequence[Taken]] | None = None
    readings: Callable[[str], list[Json]] = field(default=lambda key: [], compare=False)
    """Those of a trial's tests that count."""
    sibling: Callable[[str], "Dossier | None"] = field(default=lambda number: None, compare=False)
    """By its number, the first grant of an approval that this manufacturer has from this authority."""

    corrected: Mapping[str, Outcome | None] = field(default_factory=dict)
    approved_on: Callable[[], date | None] = field(default=lambda: None, compare=False)
    """The day of the approval's first grant, once there is one."""
    submitted_on: date | None = field(default=None, compare=False)
    today: date | None = field(default=None, compare=False)
    """The day on which it is judged. For a closed application, that is the day of its last change."""

    @property
    def edition(self) -> Edition | None:
        """Rules that name none follow their regulation's first."""
        return edition_named(self.rules["edition"]) if "edition" in self.rules else None

    @property
    def moves(self) -> bool:
        """Whether it is an amendment under other rules than its approval."""
        return self.previous is not None and self.previous.rules != self.rules

    def as_corrected(self, approved: Outcome) -> Outcome | None:
        return self.corrected.get(approved.source, approved)

    def first_approved(self, key: str) -> Outcome:
        """The result of the first grant, with the corrections that the authority has adopted."""
        return self.as_corrected(self.original.results[key]) or self.original.results[key]

    @property
    def history(self) -> list["Dossier"]:
        """From the first grant to this one."""
        return [*self.previous.history, self] if self.previous else [self]

    @property
    def original(self) -> "Dossier":
        return self.history[0]


@dataclass(frozen=True)
class Sampling:
    """How one vehicle's test is laid out. `paths` says where each phase stands in the readings.

    `needed` are the quantities of each phase. Without `weights`, the phases count by their distance.
    `voltages_v` are the nominal voltages of the batteries that are monitored, as far as they are declared.
    With `three_phases_too`, the trace's indices are also judged without Extra High.
    """

    cycle: Cycle
    titles: Mapping[str, str]
    paths: Mapping[str, Path]
    needed: Sequence[str]
    limits: Mapping[str, float]
    trace_kind: str
    rmsse_limit_kmh: float = 1.3
    weights: Sequence[float] | None = None
    needs_trace: bool = False
    voltages_v: Sequence[float] = ()
    logged_voltage_counts: bool = False
    propulsion: Propulsion | None = None
    three_phases_too: bool = False


class Job(NamedTuple):
    procedure: str
    input: Json

    def under(self, edition: Edition | None) -> "Job":
        """An input names any edition but its regulation's first, so those that were stored before keep their hashes."""
        own = edition and edition.before and PROCEDURES[self.procedure].regulation in (None, edition.regulation)
        return Job(self.procedure, {**self.input, "edition": edition.key}) if edition and own else self


class Redeclared(NamedTuple):
    after_test: int
    values: Json


class Computed(NamedTuple):
    """A calculation as a document's verifier has repeated it."""

    input: Json
    outcome: Outcome


FAMILY = "family"


class Worksheet(UnderEdition):
    """A determination beside the tests, such as a road load. The newest of each `slot` and vehicle counts."""

    title: ClassVar[str]
    procedure: ClassVar[str]
    slot: ClassVar[str]
    per_vehicle: ClassVar[bool] = True
    only_for: ClassVar[Mapping[str, Sequence[str]]] = {}
    """By a field's own name, the values of `method` that use it."""

    def applies(self, dossier: Dossier) -> bool:
        """Whether it is offered for this vehicle."""
        return True

    def known(self, dossier: Dossier, role: str, entered: Json) -> Json:
        """The inputs that the data sheets give. They are not asked for again."""
        return {}

    def asks(self, dossier: Dossier, role: str, path: Path) -> bool:
        """Whether the form has this input, unless it is known."""
        return True

    def figures(self, outcome: Outcome) -> list[Block]:
        raise NotImplementedError

    def faults(self, outcome: Outcome) -> list[str]:
        """Why it does not hold. That stops a grant."""
        return list(outcome.result.get("reasons", []))

    def gives(self, outcome: Outcome, role: str) -> dict[str, Json]:
        """The values that data sheets must then have: by the vehicle's role, or under `FAMILY`."""
        return {}


@dataclass(frozen=True)
class Schedule:
    """What the driver follows. `rows` start with their headings."""

    outcome: Outcome | None
    summary: list[Block]
    charts: list[Block]
    rows: list[Sequence[Value]]


class FormItem(NamedTuple):
    """An item of the form that the application does not calculate."""

    title: str
    model: type[EvidenceEntry] = EvidenceEntry


class Preset(NamedTuple):
    name: str
    settings: Model


@dataclass(frozen=True)
class Particulars:
    """What a communication says besides the vehicle and its results."""

    number: str
    manufacturer: str
    technical_service: str
    report_numbers: str
    report_dates: str
    remarks: str
    place: str
    issued_on: date
    officer: str

    def signature(self, place: str, day: str, signature: str) -> list[Block]:
        """The three closing items, under the numbers that the form gives them."""
        return [
            item(place, "Place", self.place),
            item(day, "Date", self.issued_on.isoformat()),
            item(signature, "Signature", f"{self.officer} (signed electronically)"),
        ]

    def section_2(
        self, with_addendum: bool, remarks_in: str = "", service: str = "service", report: str = "test"
    ) -> list[Block]:
        """As several forms have it, each in its own words. `remarks_in` is where an addendum holds the remarks."""
        return [
            Heading(text="Section II"),
            item("1.", "Additional information", "See addendum" if with_addendum else None),
            item("2.", f"Technical {service} responsible for carrying out the tests", self.technical_service),
            item("3.", f"Date of {report} report", self.report_dates),
            item("4.", f"Number of {report} report", self.report_numbers),
            item("5.", "Remarks", f"See {remarks_in}" if with_addendum and remarks_in else self.remarks),
            *self.signature("6.", "7.", "8."),
        ]
