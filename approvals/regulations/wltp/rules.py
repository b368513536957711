"""What a Contracting Party chooses for the WLTP."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from approvals.fields import FOLDED
from approvals.regulations.dossier import Preset
from approvals.regulations.editions import EditionKey, edition_of
from approvals.text import Line, matching, titled
from calc.bags import RoundFactors
from calc.consumption import Equation
from calc.law import editions
from calc.law.gtr15_amendment_6 import ByClass, WltpEdition
from calc.law.r154_04 import R154Series04
from calc.quantities import Pollutants
from calc.schema import Model, Problem, absent, flag, grid, number, report
from calc.wltp.battery import RcbRule
from calc.wltp.cycle import CapSlowVehicles
from calc.wltp.electrified.depletion import UtilityDistance
from calc.wltp.family import FamilyEmissions
from calc.wltp.number_of_tests import Dco2
from calc.wltp.regions import ThreePhaseTables

_OF_FOUR = "Over four phases. An empty cell means no limit."
ClassMass = Annotated[float, Field(ge=200, le=10_000)]
TwoDigits = Annotated[Line, matching("[0-9]{2}", "Must be two digits.")]


class Limits(Pollutants):
    @model_validator(mode="after")
    def _usable(self) -> Self:
        report(absent(name) for name in ("co_mg_km", "nox_mg_km") if getattr(self, name) is None)
        report(Problem((name,), "Must be more than 0, or empty for no limit.") for name, x in self if x == 0)
        return self


class ClassLimits(Model):
    class1: Annotated[Limits, titled("M1; N1 class I")]
    class2: Annotated[Limits, titled("N1 class II")]
    class3: Annotated[Limits, titled("N1 class III")]


class Numbering(Model):
    series: Annotated[TwoDigits, titled("Series of amendments")]
    supplement: Annotated[TwoDigits, titled("Supplement")]
    level: Annotated[Literal["1A", "1B", "02"], titled("Level", "02 stands for both levels at once.")]


class WltpRules(Model):
    edition: Annotated[EditionKey, edition_of("wltp")] = None
    phases: Annotated[Literal[3, 4], titled("Phases driven", "Three leave out Extra High (Annex 1, 3).")]
    dco2: Annotated[Dco2, titled("Acceptance values of Table A6/2")]
    positive: Annotated[ClassLimits | None, grid("Limits, positive ignition", "columns", _OF_FOUR)] = None
    compression: Annotated[ClassLimits | None, grid("Limits, compression ignition", "columns", _OF_FOUR)] = None
    class1_up_to_kg: Annotated[ClassMass, number("N1 class I: mass in running order up to", "kg")]
    class2_up_to_kg: Annotated[ClassMass, number("N1 class II: mass in running order up to", "kg")]
    particulates_direct_injection_only: Annotated[
        bool, flag("PM and PN limits hold for positive ignition only with direct injection", "As in R83, Table 1.")
    ]
    evaporative_limit_g_test: Annotated[
        float,
        number(
            "Type 4 limit",
            "g/test",
            "R154, Table 2: 1.5, or 2.0 for Level 1B. A result must be below it.",
            gt=0,
            le=100,
        ),
    ]
    rmsse_limit_kmh: Annotated[
        float, number("RMSSE limit", "km/h", "0.8 or 1.3 (Annex 6, 2.6.8.3.1.3).", ge=0.8, le=1.3)
    ] = 1.3
    correct_to_target: Annotated[
        bool,
        flag(
            "Correct CO₂ to the target speed and distance",
            "Step 2b, which R154 has for Level 1A (Annex B6, 2.8.6). Each test then needs its trace.",
        ),
    ] = False
    utility_factor_distance_km: UtilityDistance = 4260
    rcb_rule: RcbRule
    family_emissions: FamilyEmissions
    fc_equation: Equation
    round_factors: RoundFactors
    cap_slow_vehicles: CapSlowVehicles
    three_phases: Annotated[
        ThreePhaseTables | None,
        titled("Three phases", "With four phases driven, both levels are judged at once."),
        FOLDED,
    ] = None
    numbering: Annotated[Numbering, titled("Approval numbers", "As in E4*154R04/00/1A*0001*00 (R154, 5.2).")]

    @model_validator(mode="after")
    def _classes_ascend(self) -> Self:
        if self.class2_up_to_kg <= self.class1_up_to_kg:
            report([Problem(("class2_up_to_kg",), "Must be above the mass of class I.")])
        return self

    @model_validator(mode="after")
    def _fits_its_level(self) -> Self:
        needed = ("positive", "compression") if self.phases == 4 else ("three_phases",)
        report(absent(name) for name in needed if getattr(self, name) is None)
        level = "1B" if self.phases == 3 else "02" if self.three_phases else "1A"
        if self.numbering.level != level:
            report([Problem(("numbering", "level"), f"These phases and limits make level {level}.")])
        if self.three_phases and self.correct_to_target:
            report([Problem(("correct_to_target",), "Step 2b belongs to four phases alone (R154, Annex B6b).")])
        return self

    @property
    def strictest_rmsse_kmh(self) -> float:
        return min(self.rmsse_limit_kmh, (self.three_phases or self).rmsse_limit_kmh)

    def limits(self, category: str, running_mass_kg: float, ignition: str, direct_injection: bool) -> dict[str, float]:
        table: ClassLimits = getattr(self, ignition)
        if category.startswith("M") or running_mass_kg <= self.class1_up_to_kg:
            limits = table.class1.given()
        else:
            limits = (table.class2 if running_mass_kg <= self.class2_up_to_kg else table.class3).given()
        if self.particulates_direct_injection_only and ignition == "positive" and not direct_injection:
            return without_particulates(limits)
        return limits


def without_particulates(limits: dict[str, float]) -> dict[str, float]:
    return {name: limit for name, limit in limits.items() if name not in ("pm_mg_km", "pn_per_km")}


def _classes(limits: Mapping[str, ByClass]) -> dict[str, dict[str, float]]:
    return {key: {name: getattr(row, key) for name, row in limits.items()} for key in ByClass._fields}


def rules_under(edition: WltpEdition, level: str) -> WltpRules:
    """What the edition lays down for level 1A, 1B or 02."""
    four, three = level != "1B", level != "1A"
    return WltpRules.model_validate(
        {
            "edition": edition.key,
            "phases": 4 if four else 3,
            "dco2": edition.dco2.value,
            "positive": _classes(edition.positive_ignition_limits.value) if four else None,
            "compression": _classes(edition.compression_ignition_limits.value) if four else None,
            "class1_up_to_kg": edition.class1_up_to_kg.value,
            "class2_up_to_kg": edition.class2_up_to_kg.value,
            "particulates_direct_injection_only": edition.particulates_direct_injection_only.value,
            "evaporative_limit_g_test": edition.evaporative_limit_g_test.value[level],
            "rmsse_limit_kmh": (edition.three_phase_rmsse_below_kmh if three else edition.rmsse_below_kmh).value,
            "correct_to_target": edition.corrects_to_target.value and not three,
            "utility_factor_distance_km": edition.utility_factor_distance_km.value,
            "rcb_rule": edition.rcb_rule.value,
            "family_emissions": edition.family_emissions.value,
            "fc_equation": edition.fc_equation.value,
            "round_factors": edition.rounds_factors.value,
            "cap_slow_vehicles": edition.caps_slow_vehicles.value,
            "three_phases": ThreePhaseTables.under(edition) if three else None,
            "numbering": {"series": edition.series, "supplement": "00", "level": level},
        }
    )


FOUR_PHASES = rules_under(WltpEdition(), "1A")
THREE_PHASES = rules_under(WltpEdition(), "1B")
BOTH_LEVELS = rules_under(WltpEdition(), "02")


def _of_gtr_15(title: str, rules: WltpRules) -> Preset:
    return Preset(f"WLTP, {title}, with the CO₂ corrections of GTR 15", rules)


def _of_r154() -> dict[str, Preset]:
    """Three for each of its editions."""
    presets = {}
    for edition in (each for each in editions("wltp") if isinstance(each, R154Series04)):
        is_first = edition.key == R154Series04.key
        key, name = ("r154", "UN R154") if is_first else (edition.key, f"UN R154, {edition.series} series")
        for level, (called, phases) in _LEVELS.items():
            title = f"{name}, Level {called} ({phases})"
            presets[f"{key}-level-{called.lower()}"] = Preset(title, rules_under(edition, level))
    return presets


_LEVELS = {"1A": ("1A", "four phases"), "1B": ("1B", "three phases"), "02": ("2", "four and three phases at once")}
PRESETS = {
    **_of_r154(),
    "wltp-four-phases": _of_gtr_15("four phases", FOUR_PHASES),
    **{
        f"wltp-four-phases-{km}": _of_gtr_15(
            f"four phases, utility factors for {km} km",
            FOUR_PHASES.model_copy(update={"utility_factor_distance_km": km}),
        )
        for km in (800, 2200)
    },
    "wltp-three-phases": _of_gtr_15("three phases", THREE_PHASES),
    "wltp-both-levels": _of_gtr_15("four and three phases at once", BOTH_LEVELS),
}
