"""The parts of the addendum for electrified vehicles: R154 Annex A2, items 1.9.2 to 1.12 and 2.5.2 to 2.5.4."""

from collections.abc import Callable, Sequence

from approvals.fields import describe
from approvals.layout import Block, Outcome, at_least, item, lead
from approvals.regulations.dossier import Dossier
from approvals.regulations.wltp import tables as of_engines
from approvals.regulations.wltp.communication import NAMES, NOT_APPLICABLE, PARTS
from approvals.regulations.wltp.electrified import tables
from approvals.regulations.wltp.electrified.depleting import SUFFIX
from approvals.regulations.wltp.sheets import FamilySheet
from calc.exact import fixed


def _said(dossier: Dossier, section: str) -> dict[str, str]:
    leaves = (leaf for leaf, _ in describe(FamilySheet).leaves() if leaf.path[0] == section)
    return {str(leaf.path[-1]): leaf.text(leaf.value(dossier.sheet)) for leaf in leaves}


def description(dossier: Dossier, engine: Sequence[Block] = ()) -> dict[str, list[Block]]:
    said, stack = _said(dossier, "electric_drive"), _said(dossier, "fuel_cell")["stack_voltage_v"]
    switch = item("1.9.2.", "Operating mode switch", "With" if said["mode_switch"] == "Yes" else "Without")
    power = f"{said['max_power_kw']} at {said['power_from_rpm']} to {said['power_to_rpm']}"
    return {
        "1.10.": [switch, *(engine or [item("1.10.", PARTS["1.10."], NOT_APPLICABLE)])],
        "1.11.": [
            lead("1.11.", PARTS["1.11."]),
            item("1.11.1.", "Maximum net power", power),
            item("1.11.2.", "Maximum thirty minutes power", said["thirty_minutes_power_kw"]),
            item("1.11.3.", "Maximum net torque", f"{said['max_torque_nm']} at {said['torque_rpm']}"),
            item("1.11.4.", "Nominal voltage of fuel cell stack", stack or NOT_APPLICABLE),
        ],
        "1.12.": [
            lead("1.12.", PARTS["1.12."]),
            item("1.12.1.", "Nominal voltage", said["battery_voltage_v"]),
            item("1.12.2.", "Capacity (2 h rate)", said["battery_capacity_ah"]),
        ],
    }


def _outcomes(dossier: Dossier, suffix: str = "") -> dict[str, Outcome]:
    return {NAMES[role]: dossier.results[role + suffix] for role in dossier.vehicles}


def _vehicles(dossier: Dossier, under: str, results: Callable[[str, Outcome], Sequence[Block]]) -> list[Block]:
    """Each with its cycle energy demand and its road load."""
    found: list[Block] = []
    for index, role in enumerate(NAMES, 1):
        if role not in dossier.vehicles or dossier.family is None:
            continue
        number, load = f"{under}{index}.", dossier.vehicles[role]["road_load"]
        found += [
            lead(number, NAMES[role]),
            item(f"{number}1.", "Cycle energy demand", f"{dossier.family.text(f'{role}.cycle_energy_ws', 0)} J"),
            lead(f"{number}2.", "Road load coefficients"),
            item(f"{number}2.1.", "f0, N", at_least(load["f0"], 1)),
            item(f"{number}2.2.", "f1, N/(km/h)", at_least(load["f1"], 3)),
            item(f"{number}2.3.", "f2, N/(km/h)²", at_least(load["f2"], 5)),
            *results(number, dossier.results[role]),
        ]
    return found


def _part(number: str, label: str, outcomes: dict[str, Outcome], *quantities: tuple[str, str]) -> list[Block]:
    """A table for each vehicle and quantity. Each quantity comes with the name under which it is declared."""
    found = [tables.series(each, title, *names) for title, each in outcomes.items() for names in quantities]
    shown = [table for table in found if table.rows]
    return [lead(number, label), *shown] if shown else [item(number, label, NOT_APPLICABLE)]


def _of_each_test(outcomes: dict[str, Outcome], subject: str) -> list[Block]:
    """The communication embeds these results, so that anyone can recompute its final values."""
    found: list[Block] = []
    for title, outcome in outcomes.items():
        for count, used in enumerate(outcome.result["runs_used"], 1):
            found += tables.of_test(outcome, used, f"{title}: {subject} {count}")
        found += tables.weighted_emissions(outcome, title)
    return [lead("", "Results from which the final values follow"), *found] if found else []


def pure_electric(dossier: Dossier) -> list[Block]:
    outcomes = _outcomes(dossier)

    def consumption(number: str, outcome: Outcome) -> list[Block]:
        tested = [outcome.result["tests"][count - 1]["steps"] for count in outcome.result["runs_used"]]
        times = [
            f"{outcome.text(x, 1)} s" if (x := each.get("out_of_tolerance_s")) else "Not recorded" for each in tested
        ]
        return [
            *[tables.series(outcome, "", "recharged_energy_wh")] * outcome.tested,
            tables.series(outcome, "", "ec_wh_km", "ec_wh_km"),
            item(f"{number}3.", "Total time out of tolerance for the conduct of the cycle", "; ".join(times)),
        ]

    return [
        lead("2.5.2.", PARTS["2.5.2."]),
        lead("2.5.2.1.", "Electric energy consumption"),
        *_vehicles(dossier, "2.5.2.1.", consumption),
        *_part("2.5.2.2.", "Pure electric range at ambient temperature (23 °C)", outcomes, ("per_km", "per_km")),
        item(
            "2.5.2.3.",
            "Declared pure electric range ratio at low temperature",
            dossier.sheet["electric_drive"].get("low_temperature"),
        ),
        *_part("", "Reference for the conformity of production", outcomes, ("ec_dc_cop_wh_km", "")),
        *_of_each_test(outcomes, "test"),
    ]


def _hydrogen(dossier: Dossier, number: str, label: str) -> list[Block]:
    outcomes, tank = _outcomes(dossier), _said(dossier, "fuel_cell")
    name = "fc_kg_100km" if dossier.rules["phases"] == 4 else "fe_km_kg"
    found = _part(number, label, outcomes, (name, name))
    lowest = dossier.sheet["fuel_cell"].get("tank", {}).get("lower_limit_mpa")
    found.append(item("", "Lower limit pressure of hydrogen", lowest and f"{fixed(lowest, 1)} MPa"))
    if tank["volume_m3"]:
        found.append(item("", "Tanks", f"{tank['volume_m3']} at {tank['working_pressure_mpa']}"))
        names = ("hydrogen_kg", "hydrogen_range_km")
        found += [tables.finals(each, names, title) for title, each in outcomes.items() if each.tested]
    return found


def fuel_cell(dossier: Dossier) -> list[Block]:
    return [
        *_hydrogen(dossier, "2.5.4.", PARTS["2.5.4."]),
        *_vehicles(dossier, "2.5.4.", lambda number, outcome: []),
        *_of_each_test(_outcomes(dossier), "test"),
    ]


def chargeable(dossier: Dossier) -> list[Block]:
    sustaining, depleting, engine = _outcomes(dossier), _outcomes(dossier, SUFFIX), "engine" in dossier.sheet
    four = dossier.rules["phases"] == 4
    weighted = sorted(
        (each.text(x) for each in depleting.values() if (x := "final.co2_weighted_g_km.combined") in each.steps),
        key=float,
    )
    label = "Fuel consumption, charge-sustaining"
    fuel: list[Block] = [lead("2.5.3.4.", label)]
    for title, outcome in sustaining.items() if engine else ():
        found = of_engines.value_tables(outcome, dossier.rules["fc_equation"], ("fc_l_100km", "fe_km_l"))
        fuel += [table.model_copy(update={"title": title}) for table in found]
    depleting_fuels = (
        ("fc_cd_l_100km", ""),
        ("fc_cd_kg_100km", "fc_kg_100km"),
        ("fe_cd_km_l", "fe_km_l"),
        ("fe_cd_km_kg", "fe_km_kg"),
    )
    return [
        lead("2.5.3.", PARTS["2.5.3."]),
        lead("2.5.3.1.", "CO₂ emission, charge-sustaining" if engine else "Test vehicles"),
        *_vehicles(dossier, "2.5.3.1.", lambda number, outcome: [of_engines.co2_table(outcome)] if engine else []),
        *_part("2.5.3.2.", "CO₂ emission, charge-depleting", depleting, *[("co2_cd_g_km", "co2_g_km")] * four),
        *_part("2.5.3.3.", "CO₂ emission (weighted, combined)", depleting, ("co2_weighted_g_km", "")),
        item(
            "2.5.3.3.1.",
            "Minimum and maximum CO₂ values within the interpolation family",
            f"{weighted[0]} g/km and {weighted[-1]} g/km" if weighted else NOT_APPLICABLE,
        ),
        *(fuel if engine else _hydrogen(dossier, "2.5.3.4.", label)),
        *_part("2.5.3.5.", "Fuel consumption, charge-depleting", depleting, *depleting_fuels),
        *_part(
            "2.5.3.6.",
            "Fuel consumption (weighted, combined)",
            depleting,
            ("fc_weighted_l_100km", ""),
            ("fc_weighted_kg_100km", ""),
        ),
        lead("2.5.3.7.", "Ranges"),
        *_part("2.5.3.7.1.", "All-electric range AER", depleting, ("aer_km", "aer_km")),
        *_part("2.5.3.7.2.", "Equivalent all-electric range EAER", depleting, ("eaer_km", "eaer_km")),
        *_part("2.5.3.7.3.", "Actual charge-depleting range R_CDA", depleting, ("r_cda_km", "")),
        *_part("2.5.3.7.4.", "Charge-depleting cycle range R_CDC", depleting, ("r_cdc_km", "")),
        lead("2.5.3.8.", "Electric energy consumption"),
        *_part(
            "2.5.3.8.1.",
            "Electric energy consumption EC",
            depleting,
            ("recharged_energy_wh", ""),
            ("ec_wh_km", "" if four else "ec_wh_km"),
        ),
        *_part(
            "2.5.3.8.2.",
            "UF-weighted charge-depleting electric energy consumption EC_AC,CD",
            depleting,
            *[("ec_ac_cd_wh_km", "ec_wh_km")] * four,
        ),
        *_part(
            "2.5.3.8.3.",
            "UF-weighted electric energy consumption EC_AC,weighted",
            depleting,
            ("ec_ac_weighted_wh_km", ""),
        ),
        *_part("", "Reference for the conformity of production", depleting, ("ec_dc_cop_wh_km", "")),
        *(
            [item("", "Utility factor distance", f"{km} km")]
            if four and (km := dossier.rules.get("utility_factor_distance_km"))
            else []
        ),
        *([] if engine else _of_each_test(sustaining, "charge-sustaining test")),
        *_of_each_test(depleting, "charge-depleting test"),
    ]
