"""Road load, the dynamometer's setting, and the membership of a family (R154, Annex B4 and 6.3)."""

from contextlib import suppress

from approvals.fields import Json
from approvals.layout import Block, Cell, Outcome, Row, Table
from approvals.regulations.dossier import Dossier, Worksheet
from approvals.regulations.figures import Belonging, force_plot
from approvals.regulations.wltp import factors
from approvals.regulations.wltp.package import ROLES, cycle_of
from approvals.regulations.wltp.sheets import powertrain_of
from calc.exact import fixed, plain
from calc.fuels import ignition_of
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import Path, Refused
from calc.wltp.annexes import annex


def options_in_force() -> dict[str, str]:
    """What the authority may consent to, in the words of the applied edition."""
    law = in_force(WltpEdition)
    beyond = plain(law.extrapolation_g_km.value)
    return {
        "extrapolation_approved": f"Extrapolation by up to {beyond} g/km beyond vehicles L and H "
        f"({annex(6, '2.3.2.3')})",
        "phase_ratios_approved": f"Phase values of individual vehicles from their ratios ({annex(7, '3.2.5.1')})",
        "higher_class_approved": f"A test on a higher cycle class than the vehicle's own ({annex(1, '10.1')})",
        "lower_losses_approved": "A transmission with lower losses in the road load family (R154, 6.3.3 (a))",
        "other_difference_approved": "Another difference within the road load family (R154, 6.3.3)",
        "repeats_approved": "Repeating a charge-depleting test with an unexpected number of cycles (Annex 6, 1.2.3.4)",
        "fixed_ki_approved": f"A Ki of {law.fixed_ki.value} for CO₂, as regeneration keeps the limits "
        f"({annex(6, 'Appendix 1, 1.4')})",
        "no_relation_shown": "A hybrid's CO₂ does not depend on its battery's energy "
        f"({annex(8, 'Appendix 2, 1.1.4 (c)')})",
        "series_accepted": "Five tests for K_CO2 or K_fuel cannot meet the series' criteria "
        f"({annex(8, 'Appendix 2, 2.2')})",
    }


OPTIONS = options_in_force()
_COEFFICIENTS = ("f0", "f1", "f2")


def _of_vehicle(dossier: Dossier, role: str, *names: str) -> Json:
    vehicle = dossier.vehicles.get(role, {}).get("vehicle", {})
    return {name: vehicle[name] for name in names if name in vehicle}


def _road_load(role: str, values: Json) -> dict[str, Json]:
    return {role: {"road_load": {name: values[name] for name in _COEFFICIENTS}}} if "f0" in values else {}


class CoastDown(Worksheet):
    title = "Road load by coast-down"
    procedure = "wltp/coast-down"
    slot = "road_load"

    def known(self, dossier: Dossier, role: str, entered: Json) -> Json:
        return _of_vehicle(dossier, role, "test_mass_kg", "mass_in_running_order_kg", "max_speed_kmh")

    def figures(self, outcome: Outcome) -> list[Block]:
        decimals = {"0": 3, "1": 5, "2": 7}
        names = {f"measured.{kind}{n}": places for kind in "cf" for n, places in decimals.items()}
        names |= {"k0": 4, "k1": 4, "k2": 4, "w": 2, **{f"c{n}": places for n, places in decimals.items()}}
        blocks: list[Block] = [outcome.values("Road load", {**names, **dict.fromkeys(_COEFFICIENTS)})]
        if forces := outcome.result.get("forces_n"):
            measured = [(float(v), x) for v, x in forces.items()]
            blocks.append(force_plot("Road load over speed", measured, *map(outcome.result.__getitem__, _COEFFICIENTS)))
        return blocks

    def gives(self, outcome: Outcome, role: str) -> dict[str, Json]:
        return _road_load(role, outcome.result)


class TorqueMeter(CoastDown):
    title = "Running resistance by torque meter"
    procedure = "wltp/torque-meter"


class Dynamometer(CoastDown):
    title = "Setting of the dynamometer"
    procedure = "wltp/dynamometer-setting"
    slot = "dynamometer"
    only_for = dict.fromkeys(
        ("running_resistance", "dynamic_radius_m", "cell_temperature_c", "k0_per_c", "torques"), ("torque_meter",)
    ) | {"road_load": ("fixed_run", "iterative")}

    def known(self, dossier: Dossier, role: str, entered: Json) -> Json:
        target = {} if entered.get("method") == "torque_meter" else dossier.vehicles.get(role, {}).get("road_load")
        return super().known(dossier, role, entered) | ({"road_load": target} if target else {})

    def figures(self, outcome: Outcome) -> list[Block]:
        setting = outcome.result.get("setting")
        rows = [(f"Next, after run {n}", each) for n, each in enumerate(outcome.result["adjusted"], 1)]
        rows += [("For the test", setting)] if setting else []
        lines = [
            Row(
                label=label,
                cells=[Cell(text=fixed(x[name], places)) for name, places in (("a", 2), ("b", 4), ("c", 6))],
                strong=x is setting,
            )
            for label, x in rows
        ]
        table = Table(columns=["Setting", "A (N)", "B (N/(km/h))", "C (N/(km/h)²)"], rows=lines)
        return [table, *([outcome.values("Road load", dict.fromkeys(_COEFFICIENTS))] if "f0" in outcome.result else [])]


class Calculated(Worksheet):
    title = "Default road load, or road load matrix family"
    procedure = "wltp/calculated-road-load"
    slot = "calculated"
    only_for = dict.fromkeys(("width_m", "height_m"), ("default",)) | dict.fromkeys(
        ("representative", "rolling_resistance_kg_t", "frontal_area_m2", "r_point_height_mm"), ("matrix",)
    )
    per_vehicle = False

    def known(self, dossier: Dossier, role: str, entered: Json) -> Json:
        known: Json = {
            f"vehicle_{each.lower()}": _of_vehicle(dossier, each, "test_mass_kg", "max_mass_kg")
            for each in "HL"
            if each in dossier.vehicles
        }
        with suppress(Refused):  # The cycle is known only once there is a road load.
            known["cycle"] = cycle_of(dossier, "H").cycle
        return known

    def figures(self, outcome: Outcome) -> list[Block]:
        names = [f"vehicle_{role}.{kind}{n}" for role in "hl" for kind in "fc" for n in range(3)]
        return [outcome.values("Road load", dict.fromkeys(names))]

    def gives(self, outcome: Outcome, role: str) -> dict[str, Json]:
        return _road_load("H", outcome.result["vehicle_h"]) | _road_load("L", outcome.result.get("vehicle_l", {}))


class Membership(Belonging):
    procedure = "wltp/membership"
    reference = "reference"
    states = {
        "same": ("The same", "good"),
        "approved": ("Approved", "good"),
        "different": ("Differs", "bad"),
        "not_given": ("Not given", "warn"),
    }

    def known(self, dossier: Dossier, role: str, entered: Json) -> Json:
        engine, transmission = (dossier.sheet.get(name, {}) for name in ("engine", "transmission"))
        reference = {name: engine[name] for name in ("capacity_cm3", "rated_power_kw") if name in engine}
        if "fuel" in engine:
            reference |= {"fuel": engine["fuel"].partition("_")[0], "combustion": ignition_of(engine["fuel"])}
        if "gearbox" in transmission:
            reference["gearbox"] = transmission["gearbox"]
        if "drive_wheels" in transmission:
            reference["powered_axles"] = 2 if transmission["drive_wheels"] == "all" else 1
        if "gear_speeds_kmh" in transmission:
            reference["nv_ratios"] = [1000 / speed for speed in transmission["gear_speeds_kmh"]]
        consents = ("lower_losses_approved", "other_difference_approved")
        return {"reference": reference, **{name: name in dossier.options for name in consents}}


class Series(Worksheet):
    title = "K_CO2 of a hybrid, from its series of tests"
    procedure = "wltp/k-co2"
    slot = "k_co2"
    per_vehicle = False

    def applies(self, dossier: Dossier) -> bool:
        return powertrain_of(dossier.sheet).endswith("_hev")

    def known(self, dossier: Dossier, role: str, entered: Json) -> Json:
        known: Json = {"evidence_accepted": "series_accepted" in dossier.options}
        with suppress(Refused):
            known |= factors.series_terms(dossier)
        return known

    def asks(self, dossier: Dossier, role: str, path: Path) -> bool:
        return path[0] in ("rows", "by_phase")

    def figures(self, outcome: Outcome) -> list[Block]:
        names = [name for name in outcome.steps if name.startswith("final.")]
        return [outcome.values("K_CO2", dict.fromkeys(names))] if names else []

    def faults(self, outcome: Outcome) -> list[str]:
        return [] if outcome.result["outcome"] == "complete" else [outcome.result["next_step"]]


def setting_objections(dossier: Dossier) -> list[str]:
    """A road load that was converted from torques must not set the dynamometer."""
    by_torque = {each.role for each in dossier.worksheets if each.kind == "torque-meter"}
    return [
        f"{ROLES[each.role]}: its running resistance was measured by torque meter, so the dynamometer must be set"
        " by that method too (R154, Annex B4, 8.2 and 8.2.4.1.2)."
        for each in dossier.worksheets
        if each.kind == "dynamometer" and each.role in by_torque and each.data["method"] != "torque_meter"
    ]


WORKSHEETS = {
    "coast-down": CoastDown(),
    "torque-meter": TorqueMeter(),
    "calculated-road-load": Calculated(),
    "dynamometer": Dynamometer(),
    "membership": Membership(),
    factors.SERIES: Series(),
}
