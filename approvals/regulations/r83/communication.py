"""The communication of Annex 2, with its addendum and appendices."""

from approvals.fields import Json, describe
from approvals.layout import Block, Heading, Outcome, Paragraph, Table, item, lead
from approvals.regulations.common import General, evidence_text, general_items
from approvals.regulations.dossier import Dossier, Particulars
from approvals.regulations.r83 import _classes, _due_dates, _gas_family, _regeneration, deficiencies, tables
from approvals.regulations.r83.information import concerns, stated
from approvals.regulations.r83.sheets import ROLE, TypeSheet, VehicleSheet, section, vehicle_of
from approvals.regulations.r83.trials import R83Trial, trials_of
from calc.exact import fixed
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.quantities import POLLUTANTS, label_of
from calc.r83 import limits
from calc.schema import Model, parse

_GEARS = ("First", "Second", "Third", "Fourth", "Fifth", "Sixth", "Seventh", "Eighth")
_OBD = {
    "2.1.2.": ("Written description and/or drawing of the Malfunction Indicator (MI)", "1"),
    "2.1.3.": ("List and function of all components monitored by the OBD system", "2"),
    "2.1.4.": ("Written description (general working principles) for", ""),
    "2.1.4.1.": ("Misfire detection (positive ignition)", "3.1.2"),
    "2.1.4.2.": ("Catalyst monitoring (positive ignition)", "3.1.1"),
    "2.1.4.3.": ("Oxygen sensor monitoring (positive ignition)", "3.1.3"),
    "2.1.4.4.": ("Other components monitored by the OBD system (positive ignition)", "3.1.4"),
    "2.1.4.5.": ("Catalyst monitoring (compression ignition)", "3.2.1"),
    "2.1.4.6.": ("Particulate trap monitoring (compression ignition)", "3.2.2"),
    "2.1.4.7.": ("Electronic fuelling system actuator monitoring (compression ignition)", "3.2.3"),
    "2.1.4.8.": ("Other components monitored by the OBD system (compression ignition)", "3.2.4"),
    "2.1.5.": ("Criteria for MI activation", "4"),
    "2.1.6.": ("List of all OBD output codes and formats used", "5"),
}
_APPENDIX = {
    "1.": ("Type and number of the pre-conditioning cycles", "6.1"),
    "2.": ("Type of the OBD demonstration cycle", "6.2"),
    "3.": ("Sensed components, with the strategy for fault detection and MI activation", "6.3"),
    "": ("Table of components, fault codes and monitoring strategies", "6.4"),
}


class Printed:
    """The values of a sheet as people read them, by their dotted names."""

    def __init__(self, model: type[Model], data: Json) -> None:
        self._leaves, self._data = {leaf.name: leaf for leaf, _ in describe(model).leaves()}, data

    def __call__(self, name: str) -> str:
        return self._leaves[name].text(self._leaves[name].value(self._data))


def yes(value: object) -> str:
    return "Yes" if value else "No"


def blocks(dossier: Dossier, particulars: Particulars, with_results: bool) -> list[Block]:
    general = parse(General, dossier.sheet["general"])
    front: list[Block] = [
        Heading(text="Section I"),
        *general_items(general, vehicle_of(dossier).category, particulars.manufacturer)[:-1],
        *particulars.section_2(with_results, "addendum"),
    ]
    if not with_results:
        return front
    small = "Approved for a small volume manufacturer (paragraph 5)." * vehicle_of(dossier).small_volume
    deficient = [
        f"{deficiencies.described(row)}. It falls due on {_due_dates.due_on(dossier, row, particulars.issued_on)}."
        for row in deficiencies.stated(dossier)
    ]
    return [
        *front,
        item("", "Attachments", "1. Information package\n2. Test report"),
        Heading(text=f"Addendum to type approval communication No. {particulars.number}", level=1, new_page=True),
        *_vehicle(dossier),
        *_results(dossier),
        item("3.", "Remarks", "\n".join(filter(None, (small, *deficient, general.remarks, particulars.remarks)))),
        Heading(text="Appendix 1: OBD-related information", new_page=True),
        *_diagnostics(dossier, _APPENDIX),
        *_certificate(dossier, particulars),
    ]


def _vehicle(dossier: Dossier) -> list[Block]:
    sheet, own, vehicle = (
        Printed(TypeSheet, dossier.sheet),
        Printed(VehicleSheet, dossier.vehicles[ROLE]),
        vehicle_of(dossier),
    )
    speeds, hybrid = dossier.vehicles[ROLE]["vehicle"]["speeds_at_1000_rpm_kmh"], vehicle.hybrid != "none"
    switch = section(dossier.sheet, "power_train").get("mode_switch")
    if vehicle.hybrid == "ovc":
        switch = section(dossier.sheet, "chargeable").get("mode_switch", "none") != "none"
    goods = vehicle.category.startswith("N")
    fuels = [sheet("propulsion.liquid_fuel"), sheet("propulsion.gas"), "flex fuel" * vehicle.flex_fuel]
    motor = [stated(dossier.sheet, "3.3.1.1.1"), sheet("power_train.power_speeds_rpm")]
    gears = [f"{_GEARS[n]} gear" if n < len(_GEARS) else f"Gear {n + 1}" for n in range(len(speeds))]
    return [
        Heading(number="1.", text="Additional information"),
        item("1.1.", "Mass of the vehicle in running order", own("vehicle.running_order_kg")),
        item("1.2.", "Reference mass of the vehicle", own("vehicle.reference_mass_kg")),
        item("1.3.", "Maximum mass of the vehicle", own("vehicle.max_mass_kg")),
        item("1.4.", "Number of seats (including the driver)", own("vehicle.seats")),
        lead("1.6.", "Type of bodywork"),
        item("1.6.1.", "For M1, M2", None if goods else own("vehicle.bodywork")),
        item("1.6.2.", "For N1, N2", own("vehicle.bodywork") if goods else None),
        item("1.7.", "Drive wheels", own("vehicle.drive_wheels")),
        item("1.8.", "Pure electric vehicle", "No"),
        item("1.9.", "Hybrid electric vehicle", yes(hybrid)),
        item("1.9.1.", "Category of hybrid electric vehicle", vehicle.hybrid.upper() if hybrid else None),
        item("1.9.2.", "Operating mode switch", ("With" if switch else "Without") if hybrid else None),
        item("1.10.", "Engine identification", sheet("engine.code")),
        item("1.10.1.", "Engine displacement", sheet("engine.capacity_cm3")),
        item("1.10.2.", "Fuel supply system", f"{'Direct' if vehicle.direct_injection else 'Indirect'} injection"),
        item("1.10.3.", "Fuel recommended by the manufacturer", "; ".join(filter(None, fuels))),
        item("1.10.4.", "Maximum power", f"{sheet('engine.rated_power_kw')} at {sheet('engine.rated_speed_rpm')}"),
        item("1.10.5.", "Pressure charging device", sheet("propulsion.pressure_charger")),
        item("1.10.6.", "Ignition system", f"{vehicle.ignition.capitalize()} ignition"),
        lead("1.11.", "Power train (for pure electric vehicle or hybrid electric vehicle)"),
        item("1.11.1.", "Maximum net power", " at ".join(filter(None, motor))),
        item("1.11.2.", "Maximum 30 minutes power", stated(dossier.sheet, "3.3.1.1.2")),
        item("1.11.3.", "Maximum net torque", sheet("power_train.torque")),
        lead("1.12.", "Traction battery (for pure electric vehicle or hybrid electric vehicle)"),
        item("1.12.1.", "Nominal voltage", sheet("power_train.battery_voltage_v")),
        item(
            "1.12.2.",
            "Capacity (2 h rate)",
            stated(dossier.sheet, "3.3.2.3") or sheet("chargeable.battery_capacity_ah"),
        ),
        lead("1.13.", "Transmission"),
        item("1.13.1.", "Manual or automatic or continuously variable transmission", own("vehicle.gearbox")),
        item("1.13.2.", "Number of gear ratios", len(speeds)),
        lead("1.13.3.", "Total gear ratios: road speeds per 1,000 min⁻¹"),
        *(item("", gear, f"{speed:g} km/h") for gear, speed in zip(gears, speeds, strict=True)),
        item("1.13.4.", "Final drive ratio", own("vehicle.final_drive")),
        lead("1.14.", "Tyres"),
        item("1.14.1.", "Type", own("vehicle.tyre_type")),
        item("1.14.2.", "Dimensions", own("vehicle.tyre_dimensions")),
        item("1.14.3.", "Rolling circumference under load", own("vehicle.circumference")),
        item("1.14.4.", "Rolling circumference of tyres used for the Type I test", own("setup.circumference")),
    ]


def _trials(dossier: Dossier, kind: str) -> list[R83Trial]:
    """Those of one kind that have a result."""
    return [x for key, x in trials_of(dossier).items() if key.split(":")[1] == kind and key in dossier.results]


def _of(dossier: Dossier, kind: str) -> dict[str, Outcome]:
    """The results of one kind of test, by their titles."""
    return {trial.title: trial.outcome for trial in _trials(dossier, kind)}


def _by_class(table: Table, trial: R83Trial) -> Table:
    return tables._with_limits(table, trial.outcome, _classes.limits_of(trial), _classes.label(trial.dossier))


def _worst(dossier: Dossier) -> list[Block]:
    type_1 = _trials(dossier, "type1")
    groups = {
        "petrol and ethanol": [x for x in type_1 if x.test.fuel in ("petrol_e5", "petrol_e10", "e85")],
        "the reference gases": [x for x in type_1 if x.test.reference_gas],
    }
    return [
        _by_class(tables.worst([each.outcome for each in found], f"The worst results on {fuels}"), found[0])
        for fuels, found in groups.items()
        if len(found) > 1
    ]


def _results(dossier: Dossier) -> list[Block]:
    sheet, own, vehicle = (
        Printed(TypeSheet, dossier.sheet),
        Printed(VehicleSheet, dossier.vehicles[ROLE]),
        vehicle_of(dossier),
    )
    idle, aged, smoke = _of(dossier, "type2"), list(_of(dossier, "type5").values()), dossier.evidence.get("smoke", {})
    ratios = _gas_family.ratios(dossier)
    factors = aged[0].result["factors"] if aged else limits.assigned(in_force(R83Edition)).as_json()
    catalyst, tested = dossier.sheet["propulsion"]["catalyst"], not vehicle.small_volume

    def figure(kind: str, step: str, decimals: int, unit: str) -> str:
        found = _of(dossier, kind).items()
        return "\n".join(f"{title.rpartition(': ')[2]}: {x.text(step, decimals)} {unit}" for title, x in found)

    def coefficient(name: str) -> str | None:
        return f"{smoke[name]:g} m⁻¹" if name in smoke else None

    return [
        Heading(number="2.", text="Test results"),
        lead("2.1.", "Tailpipe emissions test results"),
        item("", "Emissions classification", f"{in_force(R83Edition).series} series of amendments"),
        item("", "Type approval number if not parent vehicle", sheet("gas.parent_approval")),
        *(
            _by_class(table, trial)
            for trial in _trials(dossier, "type1")
            for table in tables.type1(trial.outcome, trial.title)
        ),
        lead("", "Position of the engine cooling fan during the test"),
        item("", "Height of the lower edge above ground", own("setup.fan_height_cm")),
        item("", "Lateral position of fan centre", own("setup.fan_position")),
        lead("", "Information about regeneration strategy"),
        item(
            "", "D, operating cycles between two regenerative phases", _regeneration.printed(dossier, "cycles_between")
        ),
        item("", "d, operating cycles required for regeneration", _regeneration.printed(dossier, "cycles_during")),
        item("", "Type II", figure("type2", "final.co_pct", 2, "%")),
        item("", "Type III", "The requirements are met" if _of(dossier, "type3") else None),
        item("", "Type IV", figure("type4", "final.total_g", 3, "g/test")),
        item("", "Type V: durability test type", sheet("ageing.method") if aged else "None"),
        item("", "Deterioration factor (DF)", ("Calculated" if aged else "Assigned") if tested else None),
        item("", "Values (DF)", tables.factors_text(factors) if tested else None),
        *(tables.cold(x.outcome, x.title, _classes.limits_of(x)) for x in _trials(dossier, "type6")),
        *([] if _of(dossier, "type6") else [item("", "Type VI")]),
        item("2.1.1.", "Results on each fuel", "See the tables above" if len(_of(dossier, "type1")) > 1 else None),
        *_worst(dossier),
        item("", "Ratios r", "; ".join(f"{label_of(x)} {fixed(ratios[x], 4)}" for x in POLLUTANTS if x in ratios)),
        lead("", "OBD test"),
        *_diagnostics(dossier, _OBD),
        (lead if idle else item)("2.2.", "Emissions data required for roadworthiness testing"),
        *(tables.idle(outcome, title) for title, outcome in idle.items()),
        item("2.3.", "Catalytic converters", yes(catalyst)),
        item(
            "2.3.1.",
            "Original equipment catalytic converter tested to all relevant requirements",
            yes(catalyst and tested),
        ),
        lead("2.4.", "Smoke opacity test results"),
        item("2.4.1.", "At steady speeds", evidence_text(smoke or None)),
        lead("2.4.2.", "Free acceleration tests"),
        item("2.4.2.1.", "Measured value of the absorption coefficient", coefficient("measured_per_m")),
        item("2.4.2.2.", "Corrected value of the absorption coefficient", coefficient("corrected_per_m")),
        item(
            "2.4.2.3.",
            "Location of the absorption coefficient symbol",
            smoke.get("symbol_location") or stated(dossier.sheet, "3.2.13"),
        ),
    ]


def _diagnostics(dossier: Dossier, items: dict[str, tuple[str, str]]) -> list[Block]:
    return [
        item(number, label, stated(dossier.sheet, f"3.2.12.2.7.{source}")) if source else lead(number, label)
        for number, (label, source) in items.items()
    ]


def undescribed(sheet: Json) -> list[str]:
    """The numbers of the items on OBD that concern this vehicle, and would be printed as dashes."""
    sources = {number: f"3.2.12.2.7.{source}" for number, (_, source) in _OBD.items() if source}
    return [number.rstrip(".") for number, x in sources.items() if concerns(sheet, x) and not stated(sheet, x)]


def _certificate(dossier: Dossier, particulars: Particulars) -> list[Block]:
    if not (certificate := section(dossier.sheet, "certificate")):
        return []
    title = "Appendix 2: Manufacturer's certificate of compliance with the OBD in-use performance requirements"
    return [
        Heading(text=title),
        item("", "Manufacturer", particulars.manufacturer),
        Paragraph(text="certifies that:"),
        Paragraph(
            text="1. The vehicle types listed below comply with Annex 11, Appendix 1, paragraph 7, on the in-use "
            "performance of the OBD system, under all reasonably foreseeable driving conditions."
        ),
        Paragraph(
            text="2. The plans named below, for incrementing the numerator and denominator of each monitor, are "
            "correct and complete for all these types."
        ),
        item("", "Done at", certificate["place"]),
        item("", "On", certificate["signed_on"]),
        item("", "Manufacturer's representative", certificate["signatory"]),
        item("(a)", "Vehicle types", certificate["vehicle_types"]),
        item("(b)", "Plans", certificate["plans"]),
    ]
