"""The communication of UN Regulation No. 154 (Annex A2), with its addendum."""

from approvals.fields import describe
from approvals.layout import Block, Cell, Heading, Row, Table, at_least, item, lead
from approvals.regulations.common import evidence_text, general_items
from approvals.regulations.dossier import Dossier, Particulars
from approvals.regulations.wltp import _table_a, interpolation
from approvals.regulations.wltp.package import ADDED, Package, cycle_of
from approvals.regulations.wltp.powertrain import Powertrain
from approvals.regulations.wltp.sheets import POWERTRAINS, FamilySheet
from approvals.regulations.wltp.worksheets import options_in_force
from calc.exact import exact, fixed, plain
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.wltp.annexes import annex

NAMES = {"H": "Vehicle High", "L": "Vehicle Low", "M": "Vehicle M"}
NOT_APPLICABLE = "Not applicable"
# The parts of the addendum that a powertrain fills. 2.1 runs up to 2.4.
PARTS = {
    "1.10.": "Engine identification",
    "1.11.": "Powertrain (for pure electric vehicle or hybrid electric vehicle)",
    "1.12.": "Traction battery (for pure electric vehicle or hybrid electric vehicle)",
    "2.1.": "Tailpipe emissions test results",
    "2.5.1.": "Pure ICE vehicle and not externally chargeable (NOVC) hybrid electric vehicle",
    "2.5.2.": "Pure electric vehicles",
    "2.5.3.": "Externally chargeable (OVC) hybrid electric and fuel cell hybrid vehicles",
    "2.5.4.": "Not off-vehicle charging fuel cell hybrid vehicles (NOVC-FCHV)",
}


def blocks(dossier: Dossier, particulars: Particulars, kind: Powertrain | None) -> list[Block]:
    """Without `kind` there is no addendum."""
    package, with_results = Package.of(dossier), kind is not None
    front: list[Block] = [
        Heading(text="Section I"),
        *general_items(package.sheet.general, package.sheet.classification.category, particulars.manufacturer),
        *particulars.section_2(with_results, "section 3 of the addendum", "Service", "Type 1 test"),
    ]
    if kind is None:
        return front
    own = kind.addendum(dossier)

    def parts(*numbers: str) -> list[Block]:
        return [block for n in numbers for block in own.get(n) or [item(n, PARTS[n], NOT_APPLICABLE)]]

    title = (
        f"Addendum to type approval communication No. {particulars.number} concerning the type approval of a vehicle "
        f"with regard to exhaust emissions pursuant to the {in_force(WltpEdition).series} series of amendments to "
        "UN Regulation No. 154"
    )
    return [
        *front,
        item("", "Attachments", "1. Information package\n2. Test reports"),
        Heading(text=title, level=1, new_page=True),
        Heading(number="0.", text="Interpolation family identifier"),
        item("0.1.", "Identifier", package.sheet.classification.identifier),
        *_description(dossier, package, parts("1.10.", "1.11.", "1.12.")),
        Heading(number="2.", text="Test results"),
        *parts("2.1."),
        lead("2.5.", "CO₂ emissions and fuel consumption test results"),
        *parts("2.5.1.", "2.5.2.", "2.5.3.", "2.5.4."),
        item(
            "2.5.5.",
            "Device for monitoring the consumption of fuel and/or electric energy",
            _entry_text(dossier, "consumption_monitor"),
        ),
        Heading(number="3.", text="Remarks"),
        item("", "Remarks of the approval authority", particulars.remarks),
        *([item("", "Interpolation", "\n".join(said))] if (said := _interpolation(dossier)) else []),
    ]


def _entry_text(dossier: Dossier, key: str) -> str | None:
    """An item that Table A does not ask of this vehicle needs no entry."""
    if key not in dossier.evidence and key not in _table_a.items(dossier):
        return NOT_APPLICABLE
    return evidence_text(dossier.evidence.get(key))


def _interpolation(dossier: Dossier) -> list[str]:
    options = options_in_force()
    said = [f"Approved: {options[name]}" for name in interpolation.CONSENTS if name in dossier.options]
    if dossier.family and dossier.family.result.get("split"):
        said.append(f"The family is split at vehicle M into two sub-families ({annex(6, '2.3.2.4')})")
    if calculated := interpolation.calculated(dossier):
        said.append({"default": "Default road load", "matrix": "Road load matrix family"}[calculated["method"]])
    return said


def _description(dossier: Dossier, package: Package, own: list[Block]) -> list[Block]:
    said = {leaf.name: leaf.text(leaf.value(dossier.sheet)) for leaf, _ in describe(FamilySheet).leaves()}
    powertrain, transmission = package.sheet.powertrain, package.sheet.transmission

    def masses(name: str, added: int = 0) -> str:
        each = [
            (role, exact(getattr(package.vehicles[role].vehicle, name))) for role in "LMH" if role in package.vehicles
        ]
        return "\n".join(f"V{role}: {plain(mass + added)} kg" for role, mass in each)

    added = dict.fromkeys(
        f"{each.sheet[ADDED]['name']}: cycle energy demand {fixed(cycle_of(each, ADDED).cycle_energy_ws, 0)} J"
        for each in dossier.history
        if ADDED in each.sheet
    )
    stepless = transmission.gearbox == "variable"
    gears = Table(
        columns=["Ratio" if stepless else "Gear", *map(str, range(1, len(transmission.gear_speeds_kmh) + 1))],
        rows=[
            Row(label="km/h at 1,000 min⁻¹", cells=[Cell(text=at_least(v, 1)) for v in transmission.gear_speeds_kmh])
        ],
    )
    return [
        Heading(number="1.", text="Additional information"),
        item("1.1.", "Mass of the vehicle in running order", masses("mass_in_running_order_kg")),
        item("1.2.", "Maximum mass", masses("max_mass_kg")),
        item("1.3.", "Reference mass", masses("mass_in_running_order_kg", added=25)),
        item("1.4.", "Number of seats", said["body.seats"]),
        item("1.6.", "Type of bodywork", said["body.bodywork"]),
        item("1.7.", "Drive wheels", said["transmission.drive_wheels"]),
        item("1.8.", "Pure electric vehicle", "Yes" if powertrain == "pev" else "No"),
        item("1.9.", "Hybrid electric vehicle", "No" if powertrain in ("combustion", "pev") else "Yes"),
        *[item("1.9.1.", "Category of hybrid electric vehicle", POWERTRAINS[powertrain])]
        * (powertrain not in ("combustion", "pev")),
        *own,
        lead("1.13.", "Transmission"),
        item("1.13.1.", "Type of gearbox", said["transmission.gearbox"]),
        item("1.13.2.", "Number of gear ratios", "Stepless" if stepless else len(transmission.gear_speeds_kmh)),
        lead("1.13.3.", "Total gear ratios"),
        gears,
        *(
            [item("", "Driving modes", "Each test is a pair of runs, in the best and the worst case mode")]
            if transmission.both_modes
            else []
        ),
        item("1.13.4.", "Final drive ratio", said["transmission.final_drive_ratio"]),
        item("1.14.", "Tyres", f"{said['body.tyre_type']}, {said['body.tyre_dimensions']}"),
        item("", "Rolling circumference under load", said["body.rolling_circumference_mm"]),
        item("", "Rolling circumference of tyres used for the Type 1 test", said["body.test_circumference_mm"]),
        *([item("", "Vehicles added without a test", "\n".join(added))] if added else []),
    ]
