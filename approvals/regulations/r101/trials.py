"""The measurement of R101 on one fuel. It counts the Type I tests of R83 first."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from approvals.fields import Json, Node, describe
from approvals.layout import Block, Outcome, Table
from approvals.regulations.dossier import Dossier, Job, Redeclared, Sampling, Taken
from approvals.regulations.r83 import entry
from approvals.regulations.r83.sheets import ROLE, section
from approvals.regulations.trials import Trial
from calc.checks import Check
from calc.fuels import FUEL_LABELS
from calc.r83.gas import REFERENCE_GASES
from calc.r83.hybrid_readings import OvcReadings, OvcSetup
from calc.r83.readings import R83Readings
from calc.r83.validity import OvcConditions, R83Conditions
from calc.r101.consumption import CARBON, fc_name
from calc.r101.decision import DECIMALS, SECTIONS, R101Values, described
from calc.r101.electric import ElectricReadings
from calc.r101.validity import ElectricConditions
from calc.schema import Problem, parse, problems_of


def final_values(outcome: Outcome) -> dict[str, str]:
    return {described(key).label: outcome.steps[f"final.{key}"].text for key in outcome.result["values"]}


def _value_table(outcome: Outcome) -> Table:
    values = outcome.result["values"]
    parts = [key for key in SECTIONS if any(name.startswith(f"{key}.") for name in values)]
    rows = [
        outcome.row("{} ({})".format(*described(name)), [*(f"final.{x}.{name}" for x in parts), f"final.{name}"])
        for name in DECIMALS
        if name in values
    ]
    whole = "Weighted" if "condition_a" in parts else "Combined"
    return Table(columns=["Approval values", *(SECTIONS[x] for x in parts), whole], rows=rows)


@dataclass(frozen=True)
class R101Trial(Trial):
    """`place` is `first` or `second`, as the sheets name the fuels."""

    place: str
    test_fuel: str | None

    procedure: ClassVar[str]

    def part(self, name: str) -> Json:
        return section(self.dossier.sheet, name)

    @property
    def quantities(self) -> tuple[list[str], list[str]]:
        """Those that must be declared, and those that may be."""
        raise NotImplementedError

    def declared(self) -> Json:
        return dict(section(self.dossier.vehicles[ROLE], "declared", self.place))

    def declared_tree(self) -> Node:
        return describe(R101Values)

    def terms(self) -> Json:
        return {}

    def job(self, declared: Json, redeclared: Sequence[Redeclared], tests: Sequence[Json]) -> Job:
        propulsion, stated = self.part("propulsion"), {"declared": declared}
        if self.dossier.previous:
            values = self.dossier.first_approved(self.key).result["approval_values"]
            stated = {"approved": {name: each["value"] for name, each in values.items()}}
        data = {
            **{name: self.dossier.rules[name] for name in ("round_first", "n1_margin_pct", "extension_tests")},
            "category": propulsion["category"],
            "ki": self.part("regeneration").get(self.place) if propulsion.get("regenerating") else None,
            **self.terms(),
            **stated,
            "tests": list(tests),
        }
        return Job(self.procedure, {name: value for name, value in data.items() if value is not None})

    def test_tables(self, count: int) -> Sequence[Block]:
        return [self._measured([count])]

    def _measured(self, counts: Sequence[int]) -> Table:
        """Before Ki. A combined value is a step of its own section."""
        outcome = self.outcome

        def step(count: int, key: str) -> str:
            names = (f"test{count}.{where}{key}" for where in ("combined.", "weighted.", ""))
            return next((name for name in names if name in outcome.steps), "")

        def label(key: str) -> str:
            part, _, name = key.rpartition(".")
            quantity = described(name)
            return f"{f'{SECTIONS[part]}: ' if part else ''}{quantity.label} ({quantity.unit})"

        rows = [
            outcome.row(label(key), [step(count, key) for count in counts], 3)
            for key in outcome.result["measured"][counts[0] - 1]
        ]
        return Table(columns=["Measured", *(f"Test {count}" for count in counts)], rows=rows)

    def result_tables(self) -> Sequence[Block]:
        counts = range(1, self.outcome.result["tests_used"] + 1)
        return [_value_table(self.outcome), *([self._measured(counts)] if counts else [])]

    def final_values(self) -> dict[str, str]:
        return final_values(self.outcome)


class Fuelled(R101Trial):
    procedure = "r101/type-1"
    readings_model: ClassVar[Any] = R83Readings
    conditions_model: ClassVar[type[R83Conditions]] = R83Conditions

    @property
    def fuel(self) -> str | None:
        return entry.batch_fuel(self.test_fuel)

    @property
    def on_gas(self) -> bool:
        return self.test_fuel in REFERENCE_GASES

    @property
    def quantities(self) -> tuple[list[str], list[str]]:
        return ["co2_g_km"], [fc_name(self.test_fuel)]

    @property
    def is_novc(self) -> bool:
        return bool(self.part("propulsion")["power_train"] == "novc")

    @property
    def needed(self) -> list[str]:
        return [*CARBON, *["reess_charge_ah"] * self.is_novc]

    def offered(self) -> list[Taken]:
        """The named application's tests on this fuel, without those that an earlier grant has had."""
        gas = self.part("propulsion").get("reference_gas") if self.on_gas else None
        key = ":".join(filter(None, (ROLE, "type1", self.test_fuel, gas)))
        *earlier, now = ((each.on_offer or {}).get(key, []) for each in self.dossier.history)
        used = {test.id for tests in earlier for test in tests}
        return [test for test in now if test.id not in used] if self.part("basis").get("reference") else []

    def taken_over(self) -> Sequence[Taken]:
        fitting = (test for test in self.offered() if not problems_of(self.readings_model, test.readings))
        return [test for test in fitting if not self.problems_in_job(test.readings)]

    def terms(self) -> Json:
        ratio = self.part("propulsion").get("lpg_hc_ratio") if self.test_fuel == "lpg" else None
        return {
            "fuel": self.test_fuel,
            "lpg_hc_ratio": ratio,
            "battery": self.part("battery") if self.is_novc else None,
        }

    def sampling(self) -> Sampling | None:
        return entry.sampling(self.needed, {}, self.dossier)

    @property
    def _circumstances(self) -> entry.Circumstances:
        return entry.Circumstances(self.conditions_model, False, self.on_gas, self.part("chargeable"))

    def conditions_form(self) -> Node:
        return self._circumstances.form()

    def condition_checks(self, conditions: Json) -> list[Check]:
        return self._circumstances.checks(conditions)

    def readings_checks(self, readings: Json) -> list[Check]:
        return entry._humidity_checks(readings)

    def readings_form(self, form: str) -> Node:
        return entry.cycle_form(self.needed, form, self.on_gas)


class ChargeableHybrid(Fuelled):
    procedure = "r101/ovc-hybrid"
    readings_model = OvcReadings
    conditions_model = OvcConditions

    @property
    def quantities(self) -> tuple[list[str], list[str]]:
        repeated = self.part("chargeable").get("option") == "repeated"
        return ["co2_g_km", "ec_wh_km"], [fc_name(self.test_fuel), "ovc_range_km" if repeated else "electric_range_km"]

    def terms(self) -> Json:
        return super().terms() | {
            name: x for name, x in self.part("chargeable").items() if name in OvcSetup.model_fields
        }

    def sampling(self) -> None:
        return None

    def readings_form(self, form: str) -> Node:
        return entry.ovc_form(self.part("chargeable"), self.needed, form, self.on_gas)

    def readings_tree(self, readings: Json) -> Node:
        return entry.ovc_tree(len(readings["condition_a"]))

    def readings_problems(self, readings: Json) -> list[Problem]:
        return entry.ovc_problems(self, readings)


class Electric(R101Trial):
    procedure = "r101/electric"
    readings_model = ElectricReadings
    conditions_model = ElectricConditions

    @property
    def quantities(self) -> tuple[list[str], list[str]]:
        return ["ec_wh_km"], ["electric_range_km"]

    def condition_checks(self, conditions: Json) -> list[Check]:
        return parse(ElectricConditions, conditions).checks()


def trials_of(dossier: Dossier) -> dict[str, R101Trial]:
    propulsion = section(dossier.sheet, "propulsion")
    if propulsion.get("power_train") == "electric":
        key = f"{ROLE}:electric"
        return {key: Electric(dossier, key, "Electric consumption and range", "first", None)}
    kind = ChargeableHybrid if propulsion.get("power_train") == "ovc" else Fuelled
    fuels = {"first": propulsion.get("fuel"), "second": propulsion.get("second_fuel")}
    return {
        f"{ROLE}:co2:{fuel}": kind(
            dossier, f"{ROLE}:co2:{fuel}", f"CO₂ and consumption: {FUEL_LABELS[fuel]}", place, fuel
        )
        for place, fuel in fuels.items()
        if fuel and "power_train" in propulsion
    }
