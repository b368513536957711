"""The communication of R101, Annex 4. But for 7.1.2, 7.2.2.1 and 7.3.10, the numbers of its items are unconfirmed."""

from itertools import product

from approvals.layout import Block, Heading, item, lead
from approvals.regulations.dossier import Dossier, Particulars
from approvals.regulations.r83.communication import Printed
from approvals.regulations.r83.sheets import ROLE
from approvals.regulations.r83.tables import factors_text
from approvals.regulations.r101.sheets import R101TypeSheet, R101VehicleSheet
from approvals.regulations.r101.trials import ChargeableHybrid, Electric, R101Trial, trials_of
from calc.r101.consumption import fc_name

_PARTS = {"urban.": "Urban", "extra_urban.": "Extra-urban", "": "Combined"}
_CONDITIONS = {"condition_a.": "condition A", "condition_b.": "condition B", "": "weighted"}
_VEHICLE = {
    "running_order_kg": "Mass of the vehicle in running order",
    "reference_mass_kg": "Reference mass",
    "max_mass_kg": "Maximum permitted mass",
    "bodywork": "Type of body",
    "drive_wheels": "Drive",
    "gearbox": "Type of gearbox",
    "speeds_at_1000_rpm_kmh": "Road speeds per 1,000 min⁻¹ (km/h)",
    "final_drive": "Final drive ratio",
    "tyre_type": "Tyres: type",
    "tyre_dimensions": "Tyres: dimensions",
    "circumference": "Rolling circumference under load",
}
_TYPE = {
    "propulsion.power_train": "Power train",
    "chargeable.mode_switch": "Operating mode switch",
    "engine.code": "Engine",
    "engine.capacity_cm3": "Cylinder capacity",
    "engine.rated_power_kw": "Maximum engine power",
    "engine.rated_speed_rpm": "Engine speed at that power",
    "propulsion.fuel": "Fuel",
    "propulsion.second_fuel": "Second fuel",
    "propulsion.reference_gas": "Reference gas",
    "motor.power_kw": "Electric motor: maximum net power",
    "motor.power_30_min_kw": "Electric motor: maximum 30 minutes power",
    "motor.battery_type": "Traction battery: couple",
    "motor.battery_voltage_v": "Traction battery: nominal voltage",
    "motor.battery_energy_kwh": "Traction battery: energy",
}


def blocks(dossier: Dossier, particulars: Particulars, with_results: bool) -> list[Block]:
    sheet, own = Printed(R101TypeSheet, dossier.sheet), Printed(R101VehicleSheet, dossier.vehicles[ROLE])
    lines = {label: own(f"vehicle.{name}") for name, label in _VEHICLE.items()}
    lines |= {label: sheet(name) for name, label in _TYPE.items()}
    results = [block for trial in trials_of(dossier).values() if with_results for block in _results(trial)]
    remarks = "\n".join(filter(None, (sheet("general.remarks"), particulars.remarks)))
    return [
        item("1.", "Trade name or mark of the vehicle", sheet("general.make")),
        item("2.", "Vehicle type", sheet("general.type")),
        item("", "Commercial name(s)", sheet("general.commercial_names")),
        item("", "Means of identification of type", sheet("general.means_of_identification")),
        item("", "Location of that marking", sheet("general.marking_location")),
        item("3.", "Vehicle category", sheet("propulsion.category")),
        item("4.", "Manufacturer's name and address", particulars.manufacturer),
        item("", "Assembly plant(s)", sheet("general.assembly_plants")),
        item("5.", "Name and address of manufacturer's representative", sheet("general.representative")),
        Heading(number="6.", text="Description of the vehicle"),
        *(item(f"6.{n}.", label, text) for n, (label, text) in enumerate(lines.items(), 1)),
        *([Heading(number="7.", text="Type approval values"), *results] if results else []),
        Heading(text="Approval"),
        item("8.", "Technical service responsible for conducting approval tests", particulars.technical_service),
        item("9.", "Number of report issued by that service", particulars.report_numbers),
        item("10.", "Date of report issued by that service", particulars.report_dates),
        item("11.", "Remarks", remarks),
        item("12.", "Position of the approval mark on the vehicle", sheet("marking.position")),
        *particulars.signature("13.", "14.", "15."),
    ]


def _results(trial: R101Trial) -> list[Block]:
    def value(number: str, label: str, key: str) -> Block:
        step = trial.outcome.steps.get(f"final.{key}")
        return item(number, label, step.text if step else None)

    if isinstance(trial, Electric):
        return [
            lead("7.2.", "Pure electric vehicle"),
            value("7.2.1.", "Electric energy consumption", "ec_wh_km"),
            value("7.2.2.1.", "Electric range", "electric_range_km"),
        ]
    ki = trial.part("regeneration").get(trial.place)
    factors = item("", "Ki", factors_text(ki) if ki and trial.part("propulsion").get("regenerating") else None)
    quantities = {"co2_g_km": "CO₂ mass emissions", fc_name(trial.test_fuel): "Fuel consumption"}
    if isinstance(trial, ChargeableHybrid):
        lines = product((quantities | {"ec_wh_km": "Electric energy consumption"}).items(), _CONDITIONS.items())
        return [
            lead("7.3.", f"Externally chargeable hybrid vehicle. {trial.title}"),
            *(
                value(f"7.3.{n}.", f"{label} ({words})", part + name)
                for n, ((name, label), (part, words)) in enumerate(lines, 1)
            ),
            value("7.3.10.", "OVC range", "ovc_range_km"),
            value("", "Electric range", "electric_range_km"),
            factors,
        ]
    found: list[Block] = [lead("7.1.", trial.title)]
    for n, (name, label) in enumerate(quantities.items(), 1):
        found.append(lead(f"7.1.{n}.", label))
        found += [value(f"7.1.{n}.{m}.", words, part + name) for m, (part, words) in enumerate(_PARTS.items(), 1)]
    return [*found, factors]
