"""A technical service's test cells, instruments, fuel batches and saved column mappings."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Annotated, Self
from uuid import UUID

from pydantic import model_validator

from approvals.fields import Json, Node
from approvals.models import ColumnMapping, FuelBatch, Instrument, Organisation
from approvals.services import audit
from approvals.services.base import ANY_PARTY, TESTER, Actor, Nothing, choices, service
from approvals.services.inputs import Day
from approvals.text import Line, titled
from calc.checks import Check
from calc.law import applied, editions
from calc.reference_fuels import GAS_SPECIFICATIONS, SPECIFICATIONS, FuelProperties, GasProperties
from calc.schema import Model, Problem, refuse, report

_OWN_RULE = "The laboratory's calibration record"


class Calibration(Model):
    calibrated_on: Annotated[Day, titled("Calibrated on")]
    due_on: Annotated[Day, titled("Calibration holds until")]

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.due_on < self.calibrated_on:
            report([Problem(("due_on",), "Must not lie before the calibration.")])
        return self


class NewInstrument(Calibration):
    name: Annotated[Line, titled("Name", "With its serial number.")]
    cell: Annotated[UUID | None, titled("Stands in test cell", "Leave it empty to add a test cell.")] = None


def _instrument_fields(tree: Node, laboratory: Organisation) -> Node:
    cells = choices(laboratory.instrument_set.filter(cell=None))
    return tree.amended("cell", choices=cells).first("name", "cell").only(lambda path: bool(cells) or path != ("cell",))


@service(TESTER, form=_instrument_fields)
def instrument_create(actor: Actor, laboratory: Organisation, data: NewInstrument) -> Instrument:
    if laboratory.instrument_set.filter(name=data.name).exists():
        refuse("name", message="You have a cell or an instrument of that name already.")
    cell = laboratory.instrument_set.filter(cell=None, pk=data.cell).first() if data.cell else None
    if data.cell and cell is None:
        refuse("cell", message="Must be one of your test cells.")
    instrument = laboratory.instrument_set.create(**{**data.given(), "cell": cell})
    audit.record(actor, instrument, "instrument.created", instrument, after=data.as_json())
    return instrument


def _calibration(instrument: Instrument) -> Json:
    return {name: getattr(instrument, name).isoformat() for name in Calibration.model_fields}


@service(TESTER, current=_calibration)
def instrument_calibrate(actor: Actor, instrument: Instrument, data: Calibration) -> Instrument:
    """Enters a new calibration. Tests that are logged already keep the dates that held for them."""
    audit.record(actor, instrument, "instrument.calibrated", instrument, _calibration(instrument), data.as_json())
    instrument.calibrated_on, instrument.due_on = data.calibrated_on, data.due_on
    instrument.save()
    return instrument


def calibration_checks(cell: Instrument | None, day: date) -> list[Check]:
    if cell is None:
        return [Check(label="Test cell and its calibration", limit="named", clause=_OWN_RULE, state="not_recorded")]
    return [
        Check(
            label=f"Calibration of {each}",
            value=f"{each.calibrated_on} to {each.due_on}",
            limit=f"covers {day}",
            clause=_OWN_RULE,
            state="met" if each.calibrated_on <= day <= each.due_on else "flagged",
        )
        for each in (cell, *cell.instruments.all())
    ]


ALL_SPECIFICATIONS = SPECIFICATIONS | GAS_SPECIFICATIONS


class NewFuelBatch(Model):
    name: Annotated[Line, titled("Batch number")]
    specification: Annotated[Line, titled("Specification")]
    properties: Annotated[FuelProperties | None, titled("From the certificate of analysis")] = None
    gas: Annotated[GasProperties | None, titled("From the certificate of analysis")] = None


def _for_its_specifications(node: Node) -> Node:
    """The form asks for a property only where the chosen specification uses it."""
    own = {"properties": SPECIFICATIONS, "gas": GAS_SPECIFICATIONS}.get(node.name.partition(".")[0])
    if own is None:
        return node
    if not node.is_leaf:
        return replace(node, only_if={"specification": list(own)})
    name = node.path[-1]
    using = [
        key
        for key, x in own.items()
        if name in x.bounds or (name == "density_kg_m3" and x.fuel not in ("ng", "hydrogen"))
    ]
    return replace(node, only_if={"specification": using}, needed=True, hint="")


def _batch_fields(tree: Node, laboratory: Organisation) -> Node:
    return tree.mapped(_for_its_specifications).amended(
        "specification", kind="choice", choices={key: each.title for key, each in ALL_SPECIFICATIONS.items()}
    )


@service(TESTER, form=_batch_fields)
def fuel_batch_create(actor: Actor, laboratory: Organisation, data: NewFuelBatch) -> FuelBatch:
    """Enters a batch of reference fuel. It is never changed, because tests rest on it."""
    if data.specification not in ALL_SPECIFICATIONS:
        refuse("specification", message=f"Must be one of {', '.join(ALL_SPECIFICATIONS)}.")
    own, other = ("gas", "properties") if data.specification in GAS_SPECIFICATIONS else ("properties", "gas")
    if getattr(data, other) is not None:
        refuse(other, message="These are not the properties of this kind of fuel.")
    if (properties := getattr(data, own)) is None:
        refuse(own, message="Give the values of the certificate.")
    if laboratory.fuelbatch_set.filter(name=data.name).exists():
        refuse("name", message="You have a batch of that number already.")
    batch = laboratory.fuelbatch_set.create(
        name=data.name, specification=data.specification, properties=properties.as_json()
    )
    audit.record(actor, batch, "fuel_batch.created", batch, after=data.as_json())
    return batch


def _judging(key: str, text: str, only: Sequence[str]) -> list[str]:
    """The specifications by which a batch that was entered under this one may pass."""
    edition, known = applied(), dict(ALL_SPECIFICATIONS)
    specified = list(edition.fuels) if edition else [each for each in known if each.startswith(f"{text}-")]
    own = [each for each in specified if known[each].fuel == known[key].fuel]
    own = [each for each in own if each in only] or own
    if key in GAS_SPECIFICATIONS:
        of_this_text = edition and any(key in each.fuels for each in editions() if edition.follows(each))
        reference_gas = key.rpartition("-")[2]
        own = [each for each in own if of_this_text and each.endswith(f"-{reference_gas}")]
    return own if own and key not in own else [key]


def fuel_checks(batch: FuelBatch, text: str = "", only: Sequence[str] = ()) -> list[Check]:
    """A batch is judged by the applied edition, or else by this text, if that specifies its fuel.

    A gas that was entered under another regulation is judged as it was entered. `only` are the specifications that
    the rule set has, where it does not have them all.
    """
    model = GasProperties if batch.specification in GAS_SPECIFICATIONS else FuelProperties
    properties = model.model_validate(batch.properties)
    judged = [ALL_SPECIFICATIONS[key].checks(properties) for key in _judging(batch.specification, text, only)]
    return min(judged, key=lambda checks: sum(check.state != "met" for check in checks))


def fuel_check(batch: FuelBatch | None, text: str = "", only: Sequence[str] = ()) -> Check:
    """A batch as one line of a test's validity."""
    line = {"label": "Reference fuel", "limit": "within its specification"}
    if batch is None:
        return Check(**line, clause="The regulation's annex on reference fuels", state="not_recorded")
    checks = fuel_checks(batch, text, only)
    faults = [each for each in checks if each.state == "not_met"] or [each for each in checks if each.state != "met"]
    value = "; ".join([f"Batch {batch}", *(f"{each.label}: {each.value or 'not recorded'}" for each in faults)])
    return Check(**line, value=value, clause=checks[0].clause, state=faults[0].state if faults else "met")


@service(ANY_PARTY)
def mapping_forget(actor: Actor, mapping: ColumnMapping, data: Nothing) -> None:
    """The next file with this column asks again."""
    audit.record(actor, mapping, "mapping.removed", mapping.header, before={"meaning": mapping.meaning})
    mapping.delete()
    if mapping.layout and not mapping.layout.answers.exists():
        mapping.layout.delete()
