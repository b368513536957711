"""The parts of the addendum for a vehicle with an engine."""

from collections.abc import Sequence

from approvals.fields import Json, describe
from approvals.layout import NOTHING, Block, Cell, Row, Table, at_least, heading_of, item, lead
from approvals.regulations.common import evidence_text
from approvals.regulations.dossier import Dossier
from approvals.regulations.wltp import factors, family, tables
from approvals.regulations.wltp.communication import NAMES, NOT_APPLICABLE, PARTS, _entry_text
from approvals.regulations.wltp.evidence import Atct, Type5
from approvals.regulations.wltp.fuelling import fuellings, fuels, titled
from approvals.regulations.wltp.package import Package, cycle_of
from approvals.regulations.wltp.sheets import Ambient, FamilySheet, Hybrid
from calc.fuels import IGNITION_LABELS, ignition_of
from calc.quantities import POLLUTANTS, QUANTITIES, label_of, written
from calc.wltp.cycle import class_label
from calc.wltp.ki import METHODS


def parts(dossier: Dossier) -> dict[str, list[Block]]:
    package = Package.of(dossier)
    return {
        "1.10.": [*_mode_switch(package), *_engine(dossier, package)],
        **_electric_drive(package),
        "2.1.": [*_emissions(dossier, package), *_other_tests(dossier, package)],
        "2.5.1.": _co2(dossier, package),
    }


def _engine(dossier: Dossier, package: Package) -> list[Block]:
    said = {leaf.name: leaf.text(leaf.value(dossier.sheet)) for leaf, _ in describe(FamilySheet).leaves()}
    engine = package.engine
    return [
        item("1.10.", "Engine identification", engine.code),
        item("1.10.1.", "Engine capacity", said["engine.capacity_cm3"]),
        item("1.10.2.", "Fuel supply system", "Direct injection" if engine.direct_injection else "Indirect injection"),
        item(
            "1.10.3.",
            "Fuel recommended by the manufacturer",
            " or ".join(filter(None, (said["engine.fuel"], said["engine.second_fuel"]))),
        ),
        item("1.10.4.1.", "Maximum power", f"{said['engine.rated_power_kw']} at {said['engine.rated_speed_rpm']}"),
        item("1.10.4.2.", "Maximum torque", f"{said['engine.max_torque_nm']} at {said['engine.max_torque_speed_rpm']}"),
        item("1.10.5.", "Pressure charging device", said["engine.pressure_charged"]),
        item("1.10.6.", "Ignition system", IGNITION_LABELS[ignition_of(engine.fuel)]),
    ]


def _mode_switch(package: Package) -> list[Block]:
    if (drive := package.sheet.hybrid) is None:
        return []
    return [item("1.9.2.", "Operating mode switch", {True: "With", False: "Without", None: None}[drive.mode_switch])]


def _electric_drive(package: Package) -> dict[str, list[Block]]:
    if (drive := package.sheet.hybrid) is None:
        return {}
    said = {leaf.name: leaf.text(getattr(drive, leaf.name)) for leaf in describe(Hybrid).children}
    speeds = " to ".join(filter(None, (said["power_from_rpm"], said["power_to_rpm"])))
    torque = " at ".join(filter(None, (said["max_torque_nm"], said["torque_rpm"])))
    return {
        "1.11.": [
            item("1.11.", PARTS["1.11."], drive.machine),
            item("1.11.1.", "Maximum net power", " at ".join(filter(None, (said["power_kw"], speeds)))),
            item("1.11.2.", "Maximum thirty minutes power", said["thirty_minutes_power_kw"]),
            item("1.11.3.", "Maximum net torque", torque),
        ],
        "1.12.": [
            lead("1.12.", PARTS["1.12."]),
            item("1.12.1.", "Nominal voltage", said["battery_voltage_v"]),
            item("1.12.2.", "Capacity (2 h rate)", said["battery_capacity_ah"]),
        ],
    }


def _emissions(dossier: Dossier, package: Package) -> list[Block]:
    found: list[Block] = [
        lead("2.1.", "Tailpipe emissions test results"),
        item("", "Emissions classification", f"Level {package.rules.numbering.level.lstrip('0')}"),
    ]
    if (gas := package.sheet.gas) and gas.standing == "member":
        found.append(item("", "Type approval number if not parent vehicle", gas.parent_approval))
    for on, level, _ in family.parts(dossier):
        phases = 3 if level else package.rules.phases
        for role in package.vehicles:
            outcome, name = dossier.results[on.key(role)], titled(dossier.sheet, NAMES[role], on)
            limits = package.limits(role, on.fuel, phases)
            found += [
                tables.emission_table(
                    outcome, n, limits, f"{name}: {tables.run_title(outcome, n)}, {phases} phase test", level
                )
                for n in outcome.result["runs_used"]
            ]
    if dossier.family:
        found += family.emission_tables(dossier, dossier.family, "Result of the interpolation family")
        if worst := family.worst_tables(dossier, dossier.family):
            found += [lead("2.1.1.", "Worst results obtained on the fuels and reference gases tested"), *worst]
    return found


def _deterioration(dossier: Dossier, package: Package) -> str:
    lines = []
    for on, level, title in family.parts(dossier):
        phases = 3 if level else None
        ageing, limits = package.deterioration("H", on.fuel, phases), package.limits("H", on.fuel, phases)
        values = "; ".join(
            f"{label_of(name)} {_adjustment(adjustment.as_json(), 3, QUANTITIES[name].unit)}"
            for name, adjustment in (ageing.given() if ageing else {}).items()
            if name in limits
        )
        lines.append((title, values))
    alike = len({values for _, values in lines}) == 1
    return lines[0][1] if alike else "\n".join(f"{title}: {values}" for title, values in lines)


def _source_of_deterioration(dossier: Dossier) -> str:
    durability = dossier.sheet["durability"]
    if "three_phases" not in durability:
        return str(durability["source"]).capitalize()
    return f"4 phases: {durability['source']}\n3 phases: {durability['three_phases']['source']}"


def _other_tests(dossier: Dossier, package: Package) -> list[Block]:
    evidence = dossier.evidence
    type4, type5 = evidence.get("type4", {}), evidence.get("durability", {})
    method = next(leaf for leaf, _ in describe(Type5).leaves() if leaf.name == "method")
    catalyst = "Yes" if package.engine.catalytic_converter else "No"
    tested = {True: "Yes", False: "No", None: "Not stated"}[
        package.engine.catalytic_converter and type5.get("converter_tested")
    ]
    evaporative = f"{at_least(type4['result_g_test'], 2)} g/test\n" if "result_g_test" in type4 else ""
    return [
        *_atct(dossier, package),
        item("", "Type 4", evaporative + (_entry_text(dossier, "type4") or "")),
        item("", "Type 5", evidence_text(evidence.get("durability"))),
        item("", "(a) Durability test", method.text(type5.get("method")) or "None"),
        item("", "(b) Deterioration factor DF", _source_of_deterioration(dossier)),
        item("", "(c) Values", _deterioration(dossier, package)),
        _applicable_cycle(dossier, "(d) Applicable Type 1 cycle"),
        item("2.1.2.–2.1.6.", "On-board diagnostic system", evidence_text(evidence.get("obd"))),
        item("2.3.", "Catalytic converters", catalyst),
        item("2.3.1.", "Original equipment catalytic converter tested to all relevant requirements", tested),
    ]


def _applicable_cycle(dossier: Dossier, label: str) -> Block:
    return item("", label, f"WLTC {class_label(cycle_of(dossier, 'H').cycle)}")


def _atct(dossier: Dossier, package: Package) -> list[Block]:
    if package.rules.phases == 3:
        return [item("", "ATCT test", NOT_APPLICABLE)]
    found: list[Block] = [
        item("", titled(dossier.sheet, "Family correction factor (FCF)", on), at_least(factors.atct_of(dossier, on), 4))
        for on in fuels(dossier.sheet)
        if on.fuel != "hydrogen"
    ]
    if factors.source(dossier, "atct") == "stated":
        return _stated_atct(dossier.evidence.get("atct"), package, found)
    reference = (factors.lender(dossier, "atct") or dossier).sheet
    ambient, delta_t = reference["ambient"], reference.get("features", {}).get("cool_down_k")
    said = {leaf.name: leaf.text(leaf.value(ambient)) for leaf in describe(Ambient).children}
    found += _cool_down(None if delta_t is None else f"{delta_t} °C", said)
    found.append(item("", "ATCT family identifier", ambient["family"]))
    found.append(item("", "Worst-case approach to the cool down", "Yes" if ambient.get("worst_case") else "No"))
    if number := dossier.sheet["ambient"].get("approval"):
        return [item("", "ATCT test", f"That of approval {number}"), *found]
    for on in fuels(dossier.sheet):
        outcome = dossier.results[on.key("H", "atct")]
        rows = [
            outcome.row(f"Test {n}", (f"test{n}.combined.{name}" for name in package.limits("H", on.fuel)), 2)
            for n in outcome.result["runs_used"]
        ]
        rows.append(outcome.row("Limit values", (f"limit.{name}" for name in package.limits("H", on.fuel))))
        found += [
            item("", titled(dossier.sheet, f"CO₂ emission, {words}", on), f"{outcome.text(step, 3)} g/km")
            for words, step in (("ATCT (14 °C)", "final.co2_14c_g_km"), ("Type 1 (23 °C)", "final.co2_23c_g_km"))
            if step in outcome.steps
        ]
        first = titled(dossier.sheet, "ATCT test result", on)
        found.append(Table(columns=[first, *map(heading_of, package.limits("H", on.fuel))], rows=rows))
    return found


def _stated_atct(entry: Json | None, package: Package, factor: list[Block]) -> list[Block]:
    said = {leaf.name: leaf.text(leaf.value(entry)) for leaf, _ in describe(Atct).leaves()}
    found: list[Block] = [
        item("", "ATCT test", evidence_text(entry)),
        *factor,
    ]
    if not entry or entry["basis"] != "result":
        return found

    def row(label: str, values: Json) -> Row:
        texts = (
            written(values[n], QUANTITIES[n].unit).removesuffix(" × 10¹¹") if n in values else NOTHING
            for n in POLLUTANTS
        )
        return Row(label=label, cells=[Cell(text=text) for text in texts])

    rows = [row("Measured", entry["emissions"]), row("Limit values", package.limits("H"))]
    return [
        *found,
        item("", "CO₂ emission, ATCT (14 °C)", said["co2_regional_g_km"]),
        item("", "CO₂ emission, Type 1 (23 °C)", said["co2_23_g_km"]),
        Table(columns=["ATCT test result", *map(heading_of, POLLUTANTS)], rows=rows),
        *_cool_down(said["delta_t_c"], said),
        item("", "ATCT family identifier", said["family"]),
    ]


def _cool_down(delta_t: str | None, said: Json) -> list[Block]:
    return [
        item("", "ΔT_ATCT for the reference vehicle", delta_t),
        item("", "Minimum soaking time", said["soak_time_s"]),
        item("", "Location of temperature sensor", said["sensor_location"]),
    ]


def _adjustment(adjustment: Json, decimals: int, unit: str) -> str:
    if "factor" in adjustment:
        return f"× {at_least(adjustment['factor'], decimals)}"
    offset = adjustment["offset"]
    return f"{'−' if offset < 0 else '+'} {at_least(abs(offset), decimals)} {unit}"


def _co2(dossier: Dossier, package: Package) -> list[Block]:
    ends, each = [], fuellings(dossier.sheet)
    for on, level, title in family.parts(dossier):
        if on.fuel != "hydrogen":
            final = {
                role: dossier.results[on.key(role)].text(f"final.{level}co2_g_km.combined") for role in package.vehicles
            }
            ends.append(f"{title}: " * bool(title) + f"{final.get('L', final['H'])} g/km and {final['H']} g/km")
    found: list[Block] = [
        lead("2.5.1.", PARTS["2.5.1."]),
        item("2.5.1.0.", "Minimum and maximum CO₂ values within the interpolation family", "\n".join(ends)),
    ]

    def values(role: str, names: Sequence[str]) -> list[Block]:
        return [
            table.model_copy(update={"title": on.label * (len(each) > 1)})
            for on in each
            for table in tables.value_tables(dossier.results[on.key(role)], package.rules.fc_equation, names)
        ]

    for index, role in enumerate(NAMES, 1):
        number = f"2.5.1.{index}."
        if role not in package.vehicles or dossier.family is None:
            found.append(item(number, NAMES[role], NOT_APPLICABLE))
            continue
        load, co2 = package.vehicles[role].road_load, values(role, tables.BY_PERIOD[:1])
        energies = {package.rules.phases: f"{role}.cycle_energy_ws"}
        energies |= {3: step} if (step := f"three_phases.{role}.cycle_energy_ws") in dossier.family.steps else {}
        found += [
            lead(number, NAMES[role]),
            lead(f"{number}1.", "Cycle energy demand"),
            *(
                item(
                    f"{number}1.{1 if phases == 4 else 2}." * (role != "M"),
                    f"{phases} phase cycle",
                    f"{dossier.family.text(step, 0)} J",
                )
                for phases, step in energies.items()
            ),
            lead(f"{number}2.", "Road load coefficients"),
            item(f"{number}2.1.", "f0, N", at_least(load.f0, 1)),
            item(f"{number}2.2.", "f1, N/(km/h)", at_least(load.f1, 3)),
            item(f"{number}2.3.", "f2, N/(km/h)²", at_least(load.f2, 5)),
            lead(f"{number}3.", "CO₂ emissions") if co2 else item(f"{number}3.", "CO₂ emissions", NOT_APPLICABLE),
            *co2,
            lead(f"{number}4.", "Fuel consumption"),
            *values(role, tables.BY_PERIOD[1:]),
        ]
    return found + _regeneration(dossier)


def _regeneration(dossier: Dossier) -> list[Block]:
    stated, title = dossier.sheet["regeneration"], "Periodically regenerating systems"
    if not stated["fitted"]:
        return [item("2.5.1.4.", title, "Ki does not apply")]
    found: list[Block] = [lead("2.5.1.4.", title)]
    if number := stated.get("approval"):
        found.append(item("", "Ki test", f"That of approval {number}"))
    elif (method := factors.source(dossier, "ki")) in METHODS:
        found.append(item("", "How Ki is found", METHODS[method]))
    for on in fuels(dossier.sheet):
        measured, ki = factors.campaign(dossier, "ki", on), factors.ki_of(dossier, on).get("co2_g_km")
        between, during = (
            measured.result[name][0] if measured else stated.get(name) for name in ("cycles_between", "cycles_during")
        )
        label = titled(dossier.sheet, "Ki for CO₂ and fuel consumption", on)
        found += [
            item("2.5.1.4.1.", "D, operating cycles between two cycles where regenerative phases occur", between),
            item("", "d, operating cycles required for regeneration", during),
            _applicable_cycle(dossier, "Applicable Type 1 cycle"),
            item("", label, _adjustment(ki, 4, "g/km") if ki else None),
        ]
    return found
