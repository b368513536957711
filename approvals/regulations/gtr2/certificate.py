"""The national certificate for a two-wheeler. A GTR has no form, so this follows the order of a UN communication."""

from approvals.fields import describe
from approvals.layout import Block, Heading, item, lead
from approvals.regulations.common import evidence_text, general_items
from approvals.regulations.dossier import Dossier, Particulars
from approvals.regulations.gtr2 import members, tables, type2
from approvals.regulations.gtr2.outline import reference_mass
from approvals.regulations.gtr2.sheets import ROLE, Package, TypeSheet, VehicleSheet
from calc.exact import plain
from calc.fuels import IGNITION_LABELS
from calc.gtr2.classes import part_labels


def blocks(dossier: Dossier, particulars: Particulars, with_results: bool) -> list[Block]:
    package = Package.of(dossier)
    category = f"Two-wheeled vehicle, class {package.vehicle_class.name}"
    front: list[Block] = [
        Heading(text="Section I"),
        *general_items(package.sheet.general, category, particulars.manufacturer),
        *particulars.section_2(with_results),
    ]
    if not with_results:
        return front
    outcome = dossier.results[ROLE]
    return [
        *front,
        item("", "Attachments", "1. Information package\n2. Test reports"),
        Heading(text=f"Addendum to type approval certificate No. {particulars.number}", level=1, new_page=True),
        Heading(number="1.", text="The vehicle"),
        *(item(f"1.{n}.", label, value) for n, (label, value) in enumerate(_description(dossier, package), 1)),
        *members.blocks(dossier),
        Heading(number="2.", text="Test results"),
        lead("2.1.", "Test type I: exhaust emissions after cold start"),
        *(tables.emission_table(outcome, n, f"Test {n}") for n in range(1, outcome.result["tests_used"] + 1)),
        tables.final_emission_table(outcome),
        *_type2(dossier),
        lead("2.3.", "Test type VII: CO₂ emissions and fuel consumption"),
        tables.approval_table(outcome),
        *tables.measured_tables(outcome, package.vehicle_class),
    ]


def _type2(dossier: Dossier) -> list[Block]:
    title = "Test type II: emissions at idle and free acceleration"
    if outcome := dossier.results.get(type2.KEY) if type2.is_calculated(dossier) else None:
        return [lead("2.2.", title), type2.table(outcome)]
    return [item("2.2.", title, evidence_text(dossier.evidence.get("type2")))]


def _description(dossier: Dossier, package: Package) -> list[tuple[str, str]]:
    engine = [
        (leaf.title, leaf.text(leaf.value(dossier.sheet)))
        for leaf, _ in describe(TypeSheet).leaves()
        if leaf.path[0] == "engine"
    ]
    vehicle = [
        (leaf.title, leaf.text(leaf.value(dossier.vehicles[ROLE])))
        for leaf, _ in describe(VehicleSheet).leaves()
        if leaf.path[0] == "vehicle" and leaf.path[1] != "vin"
    ]
    terms = package.terms
    norm = ", with the evaporative norm of 6 g/test" * bool(terms.evaporative_6g)
    return [
        *engine,
        ("Working principle", IGNITION_LABELS[package.ignition]),
        *vehicle,
        ("Reference mass", f"{plain(reference_mass(dossier)['reference_mass_kg'])} kg"),
        ("Parts of the WMTC", "; ".join(part_labels(package.vehicle_class))),
        *([("Limits applied", terms.alternative.name + norm)] if terms.alternative else []),
    ]
