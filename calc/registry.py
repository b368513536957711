"""The procedures by name. A module is imported only when its procedure is used, so the command line starts quickly."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any, get_type_hints

from calc import corrections
from calc.corrections import CORRECTIONS, Correction
from calc.derivation import Derived
from calc.law import applying, edition_apart
from calc.schema import Model, parse


@dataclass(frozen=True)
class Procedure:
    """The function `calculate` of a module. `revision` rises with each correction that gives some input another result.

    `on_form` names the procedure that gets the same final values from what a communication prints.
    """

    name: str
    revision: int
    module: str
    summary: str
    on_form: str | None = None

    @property
    def _function(self) -> Callable[[Any], Derived]:
        function: Callable[[Any], Derived] = import_module(self.module).calculate
        return function

    @property
    def input_model(self) -> type[Model]:
        model: type[Model] = get_type_hints(self._function)["data"]
        return model

    @property
    def result_model(self) -> type[Derived]:
        model: type[Derived] = get_type_hints(self._function)["return"]
        return model

    @property
    def unprinted(self) -> set[str]:
        """For a form's procedure: the fields of the full result that it cannot repeat."""
        return set(getattr(import_module(self.module), "UNPRINTED", ()))

    @property
    def is_form(self) -> bool:
        return self.name in _FORMS

    def corrections_since(self, revision: int) -> tuple[Correction, ...]:
        """For a form's procedure, those of the full procedures too, as their results are its inputs."""
        names = [self.name, *(each.name for each in _LISTED if each.on_form == self.name)]
        return tuple(each for each in CORRECTIONS if any(each.revisions.get(name, 0) > revision for name in names))

    def run(self, data: object, revision: int | None = None) -> Derived:
        """By today's revision, or an earlier one. Raises `calc.schema.Refused` if the input gives no result.

        Any input may name an `edition`. One that names none follows its regulation's first edition, for ever.
        """
        edition, own = edition_apart(data, self.regulation)
        function, model = self._function, self.input_model
        with applying(edition), corrections.without(self.corrections_since(revision or self.revision)):
            return function(parse(model, own))

    @property
    def regulation(self) -> str | None:
        """None for a procedure that several regulations share."""
        first, slash, _ = self.name.partition("/")
        return first if slash else None

    def reduced(self, data: dict[str, Any], result: dict[str, Any]) -> tuple["Procedure", dict[str, Any]]:
        """The calculation as it may travel in a communication."""
        if self.on_form is None:
            return self, data
        form, (edition, own) = PROCEDURES[self.on_form], edition_apart(data)
        shorter = import_module(form.module).reduced(own, result)
        return form, {**shorter, "edition": edition.key} if edition else shorter


# With the revisions that they had before any of `CORRECTIONS`.
_LISTED = (
    Procedure("bag-masses", 2, "calc.bags", "Masses per km from bag concentrations"),
    Procedure("fuel-consumption", 2, "calc.consumption", "Fuel consumption by carbon balance"),
    Procedure("regeneration-factor", 1, "calc.regeneration", "Ki of periodically regenerating systems"),
    Procedure("four-percent-rule", 2, "calc.four_percent", "The 4 % rule of GTR 2 and R101"),
    Procedure("wltp/cycle", 2, "calc.wltp.cycle", "Class, downscaling, capped speed and cycle energy"),
    Procedure("wltp/gearshift", 1, "calc.wltp.gears", "Gears and clutch of a manual gearbox, second by second"),
    Procedure("wltp/number-of-tests", 2, "calc.wltp.number_of_tests", "Table A6/2, all five parts"),
    Procedure("wltp/type-1", 4, "calc.wltp.type1", "Table A7/1 for one test vehicle", "wltp/form"),
    Procedure("wltp/k-co2", 2, "calc.wltp.sustaining_series", "K_CO2 from one table of its series"),
    Procedure("wltp/gas-ratio", 1, "calc.wltp.gas", "The ratios r of a gas-fuelled parent vehicle"),
    Procedure("wltp/ki", 3, "calc.wltp.ki", "The Ki campaign of a regenerating system", "wltp/ki/form"),
    Procedure("wltp/atct", 3, "calc.wltp.atct", "The test at 14 °C, and its factor", "wltp/atct/form"),
    Procedure("wltp/shared-result", 2, "calc.wltp.shared_results", "Whether a vehicle may use a Ki or an ATCT"),
    Procedure("declaration-planner", 1, "calc.planner", "Likely tests and approval values of declarations"),
    Procedure("wltp/earlier", 1, "calc.wltp.earlier", "The values of an approval granted earlier"),
    Procedure("wltp/family", 4, "calc.wltp.family", "Family results, range and extensions", "wltp/family"),
    Procedure("gtr2/type-1", 2, "calc.gtr2.type1", "WMTC results, limits and the 4 % rule", "gtr2/form"),
    Procedure("gtr2/earlier", 1, "calc.gtr2.earlier", "The values of an approval granted earlier"),
    Procedure("gtr2/running-resistance", 1, "calc.gtr2.resistance", "Inertia and load, by table or coast-down"),
    Procedure("gtr2/dynamometer-setting", 2, "calc.gtr2.dynamometer", "The setting error against its limits"),
    Procedure("gtr2/shift-speeds", 1, "calc.gtr2.gears", "Shift speeds, and the gear for each second"),
    Procedure("gtr2/type-2", 2, "calc.gtr2.type2", "Emissions at idle, or opacity", "gtr2/type-2-form"),
    Procedure("gtr2/membership", 1, "calc.gtr2.membership", "Whether a vehicle belongs to a propulsion family"),
    Procedure("wltp/coast-down", 1, "calc.wltp.road_load.coast_down", "Road load from coast-down times"),
    Procedure("wltp/torque-meter", 1, "calc.wltp.road_load.torque_meter", "Running resistance from wheel torque"),
    Procedure("wltp/dynamometer-setting", 1, "calc.wltp.road_load.dynamometer", "Chassis dynamometer load setting"),
    Procedure("wltp/calculated-road-load", 1, "calc.wltp.road_load.calculated", "Default and matrix road loads"),
    Procedure("wltp/membership", 1, "calc.wltp.membership", "Whether a vehicle belongs to a family"),
    Procedure("wltp/charge-depleting", 1, "calc.wltp.electrified.charge_depleting", "One charge-depleting test"),
    Procedure("wltp/pev-range", 1, "calc.wltp.electrified.pev_range", "Pure electric range from consecutive cycles"),
    Procedure("wltp/correction-coefficient", 2, "calc.wltp.electrified.coefficient", "K_CO2 and K_fuel"),
    Procedure("wltp/ovc-hev", 2, "calc.wltp.electrified.hybrid", "Tables A8/8 and A8/9", "wltp/ovc-hev/form"),
    Procedure("wltp/pev", 2, "calc.wltp.electrified.pev", "Tables A8/10 and A8/11", "wltp/pev/form"),
    Procedure("wltp/fchv", 2, "calc.wltp.electrified.fuel_cell", "Table A8/7", "wltp/fchv/form"),
    Procedure(
        "wltp/ovc-fchv", 2, "calc.wltp.electrified.fuel_cell_depleting", "Tables A8/9a, 9b", "wltp/ovc-fchv/form"
    ),
    Procedure("wltp/electric-family", 1, "calc.wltp.electrified.family", "Without an engine", "wltp/electric-family"),
    Procedure("wltp/electric-earlier", 1, "calc.wltp.electrified.earlier", "Annex 8 values approved earlier"),
    Procedure("wltp/interpolation", 2, "calc.wltp.interpolation.procedure", "Values of individual vehicles"),
    Procedure("r83/type-1", 2, "calc.r83.type1", "NEDC results against Table 1", "r83/form"),
    Procedure("r83/ovc-hybrid", 2, "calc.r83.hybrid", "Type I in conditions A and B", "r83/ovc-form"),
    Procedure("r83/road-load", 1, "calc.r83.inertia", "Inertia and dynamometer load by reference mass"),
    Procedure("r83/coast-down", 1, "calc.r83.coast_down", "Road load from coast-down times"),
    Procedure("r83/dynamometer-setting", 1, "calc.r83._dynamometer", "The inertia and the load that were set"),
    Procedure("r83/gas-ratio", 1, "calc.r83.gas", "The ratios r of a gas family's parent"),
    Procedure("r83/gas-family", 1, "calc.r83.gas_family", "Whether a vehicle belongs to a gas family"),
    Procedure("r83/extension", 1, "calc.r83.extension", "Extension for tailpipe emissions"),
    Procedure("r83/evaporative-extension", 1, "calc.r83.extension_evaporative", "Extension for Type IV"),
    Procedure("r83/durability-extension", 1, "calc.r83.extension_durability", "Extension for Type V"),
    Procedure("r83/obd-extension", 1, "calc.r83.extension_obd", "Extension for on-board diagnostics"),
    Procedure("r101/type-1", 2, "calc.r101.type1", "CO₂ and fuel consumption from Type I tests", "r101/form"),
    Procedure("r101/ovc-hybrid", 2, "calc.r101.ovc_hybrid", "Weighted values of a chargeable hybrid", "r101/form"),
    Procedure("r101/electric", 2, "calc.r101.electric", "Pure electric consumption and range", "r101/form"),
    Procedure("r101/earlier", 1, "calc.r101.earlier", "The values of an approval granted earlier"),
    Procedure("r83/earlier", 1, "calc.r83.earlier", "The values of an approval granted earlier"),
    Procedure("r83/ki", 1, "calc.r83.ki", "Ki of each quantity, from a table of cycles"),
    Procedure("r83/type-2", 1, "calc.r83.idle", "CO and lambda at idle", "r83/type-2/form"),
    Procedure("r83/type-3", 1, "calc.r83.crankcase", "Crankcase gases"),
    Procedure("r83/evaporative", 1, "calc.r83.evaporative", "Hot soak and diurnal losses", "r83/evaporative/form"),
    Procedure("r83/type-6", 2, "calc.r83.cold", "CO and hydrocarbons at −7 °C", "r83/type-6/form"),
    Procedure("r83/cold-diesel", 1, "calc.r83.cold_diesel", "What a diesel shows in place of Type VI"),
    Procedure("r83/durability", 1, "calc.r83.durability", "Deterioration factors", "r83/durability/form"),
    Procedure("r83/bench-ageing", 1, "calc.r83.bench_ageing", "Bench ageing time or number of cycles"),
    Procedure("r83/obd", 2, "calc.r83.obd", "OBD demonstration tests and deficiencies"),
    Procedure("r83/reagent", 1, "calc.r83.reagent", "Warning and inducement where a reagent is used"),
    Procedure("r83/production-conformity", 1, "calc.conformity.r83_production", "Production: Types I and III"),
    Procedure(
        "r83/evaporative-conformity", 1, "calc.conformity.r83_evaporative", "Production: leakage, venting, purge"
    ),
    Procedure("r83/obd-conformity", 1, "calc.conformity.r83_obd", "Production: on-board diagnostics"),
    Procedure("r83/in-service-conformity", 1, "calc.conformity.in_service", "In service: tailpipe emissions"),
    Procedure("r83/in-use-performance", 1, "calc.conformity.monitors", "In service: ratios of the OBD monitors"),
    Procedure("r83/in-service-family", 1, "calc.conformity.family", "Whether types form an in-service family"),
    Procedure("r83/sample-lots", 1, "calc.conformity.sample_lots", "Number and timing of in-service samples"),
    Procedure("r83/remedial-plan", 1, "calc.conformity.remedial", "Deadlines and contents of a remedial plan"),
    Procedure("r101/production-conformity", 1, "calc.conformity.r101_production", "Production: CO₂"),
    Procedure("wltp/production-conformity", 2, "calc.conformity.wltp_production", "Production: Type 1, 1A and 1B"),
    Procedure("wltp/conformity-frequency", 1, "calc.conformity.wltp_frequency", "How often production is verified"),
)
# The modules of the procedures that start from the values on a communication.
_FORMS = {
    "wltp/form": "calc.wltp.form",
    "wltp/ki/form": "calc.wltp.ki_form",
    "wltp/atct/form": "calc.wltp.atct_form",
    "gtr2/form": "calc.gtr2.form",
    "gtr2/type-2-form": "calc.gtr2.type2_form",
    "wltp/ovc-hev/form": "calc.wltp.electrified.hybrid_form",
    "wltp/pev/form": "calc.wltp.electrified.pev_form",
    "wltp/fchv/form": "calc.wltp.electrified.fuel_cell_form",
    "wltp/ovc-fchv/form": "calc.wltp.electrified.fuel_cell_depleting_form",
    "r83/form": "calc.r83.form",
    "r83/ovc-form": "calc.r83.hybrid_form",
    "r101/form": "calc.r101.form",
    "r83/type-2/form": "calc.r83.idle_form",
    "r83/evaporative/form": "calc.r83.evaporative_form",
    "r83/type-6/form": "calc.r83.cold_form",
    "r83/durability/form": "calc.r83.durability_form",
}


def _sharing_the_form(procedure: Procedure) -> list[Procedure]:
    return [each for each in _LISTED if each.on_form == procedure.on_form] if procedure.on_form else [procedure]


def _all() -> Iterator[Procedure]:
    """A form's procedure runs the later steps of the full ones, so all of them get one revision."""
    for listed in _LISTED:
        group = _sharing_the_form(listed)
        corrected = [correction.revisions.get(each.name, 0) for correction in CORRECTIONS for each in group]
        revision = max(*(each.revision for each in group), *corrected)
        yield replace(listed, revision=revision)
        if listed.on_form in _FORMS and listed is group[-1]:
            yield Procedure(
                listed.on_form, revision, _FORMS[listed.on_form], "The same from the values on a communication"
            )


PROCEDURES = {procedure.name: procedure for procedure in _all()}
