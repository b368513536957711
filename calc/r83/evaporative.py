"""Type IV: evaporative emissions (5.3.4, Annex 7)."""

from fractions import Fraction
from typing import Annotated, Self

from pydantic import Field, model_validator

from calc._stated import within
from calc.checks import Check
from calc.derivation import MEASURED, Figure, Log
from calc.exact import exact, mean
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.r83 import assessment as common
from calc.r83.assessment import Assessment, bounded, point
from calc.sampler import measured
from calc.schema import Model, Problem, number, parse, report
from calc.texts import R83
from calc.verdict import Stage, compare, log_of_test

_MASS = R83("Annex 7, 6.1")
_HINT = "R83, Annex 7, 6.1."
_LOGGED = (
    "Paste the logged column: in °C, at equal steps of a minute or less from hour 0 to hour 24. R83, Annex 7, 5.7.1."
)
_VEHICLE_M3 = 1.42
# Appendix 2, in °C at each full hour of the test.
PROFILE_C = (
    *(20.0, 20.2, 20.5, 21.2, 23.1, 25.1, 27.2, 29.8, 31.8, 33.3, 34.4, 35.0),
    *(34.7, 33.8, 32.0, 30.0, 28.4, 26.9, 25.2, 24.0, 23.0, 22.0, 20.8, 20.2, 20.0),
)
EnclosureVolume = Annotated[float, number("Volume of the enclosure", "m³", _HINT, ge=5, le=500)]
VehicleVolume = Annotated[float, number("Volume of the vehicle", "m³", f"Else {_VEHICLE_M3}. {_HINT}", gt=0, le=50)]


class Air(Model):
    hc_ppmc: Annotated[float, number("Hydrocarbons", "ppm C", _HINT, ge=0, le=1e5)]
    pressure_kpa: Annotated[float, number("Barometric pressure", "kPa", _HINT, ge=50, le=120)]
    temperature_k: Annotated[float, number("Temperature", "K", _HINT, ge=250, le=350)]


class HotSoak(Model):
    initial: Annotated[Air, Field(title="Initial readings")]
    final: Annotated[Air, Field(title="Final readings")]


class Diurnal(HotSoak):
    hc_out_g: Annotated[float, number("Hydrocarbons leaving a fixed-volume enclosure", "g", _HINT, ge=0, le=100)] = 0.0
    hc_in_g: Annotated[float, number("Hydrocarbons entering a fixed-volume enclosure", "g", _HINT, ge=0, le=100)] = 0.0
    temperatures_c: (
        Annotated[
            list[Annotated[float, number("Temperature", "°C", ge=-40, le=100)]],
            Field(
                title="Enclosure temperatures",
                description=_LOGGED,
                min_length=1441,
                max_length=86_401,
            ),
        ]
        | None
    ) = None


class Conditions(Model):
    odometer_km: Annotated[float, bounded("Distance run in", "km", R83Edition.type_4_run_in_km)] | None = None
    canister_aged: Annotated[bool, point("Ageing of the canister verified", "Annex 7, 5.1.3")] | None = None
    canister_loaded: Annotated[bool, point("Canister loaded to breakthrough", "Annex 7, 5.1.4")] | None = None
    fuel_c: Annotated[float, bounded("Fuel temperature at the refill", "°C", R83Edition.type_4_fuel_c)] | None = None
    tank_pct: Annotated[float, bounded("Tank filled to", "%", R83Edition.type_4_tank_filled_pct)] | None = None
    to_drive_min: (
        Annotated[
            float, bounded("From canister loading to preconditioning", "min", R83Edition.type_4_loading_to_drive_min)
        ]
        | None
    ) = None
    first_soak_h: Annotated[float, bounded("Soak before the drive", "h", R83Edition.type_4_first_soak_h)] | None = None
    driven: Annotated[bool, point("Type I cycle and one urban cycle driven", "Annex 7, 5.4")] | None = None
    engine_off_min: (
        Annotated[
            float,
            bounded("From engine off to sealing the enclosure", "min", R83Edition.type_4_engine_off_to_sealing_min),
        ]
        | None
    ) = None
    drive_end_min: (
        Annotated[float, bounded("From the end of the drive to sealing", "min", R83Edition.type_4_drive_to_sealing_min)]
        | None
    ) = None
    hot_soak_min: Annotated[float, bounded("Length of the hot soak", "min", R83Edition.type_4_hot_soak_min)] | None = (
        None
    )
    hot_lowest_k: (
        Annotated[float, bounded("Hot soak, lowest temperature", "K", R83Edition.type_4_hot_soak_k)] | None
    ) = None
    hot_highest_k: (
        Annotated[float, bounded("Hot soak, highest temperature", "K", R83Edition.type_4_hot_soak_k)] | None
    ) = None
    second_soak_h: (
        Annotated[float, bounded("Soak before the diurnal test", "h", R83Edition.type_4_second_soak_h)] | None
    ) = None
    soak_at_20_h: Annotated[float, bounded("Soak at 20 ± 2 °C", "h", R83Edition.type_4_soak_at_20_h)] | None = None
    hybrid_rules: Annotated[bool, point("Not a hybrid, or run as a hybrid must be", "Annex 14, 6")] | None = None
    diurnal_min: (
        Annotated[float, bounded("Length of the diurnal test", "min", R83Edition.type_4_diurnal_min)] | None
    ) = None


class EvaporativeReadings(Model):
    enclosure_volume_m3: EnclosureVolume
    vehicle_volume_m3: VehicleVolume | None = None
    hot_soak: Annotated[HotSoak, Field(title="Hot soak")]
    diurnal: Annotated[Diurnal, Field(title="Diurnal test")]
    conditions: Annotated[Conditions, Field(title="Conditions")] = Conditions()

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        if (self.vehicle_volume_m3 or 0) >= self.enclosure_volume_m3:
            report([Problem(("vehicle_volume_m3",), "Must be less than the volume of the enclosure.")])
        return self


class EvaporativeInput(Model):
    """Either `tests`, or the readings of one test in their place."""

    tests: Annotated[list[EvaporativeReadings], Field(min_length=1, max_length=10)] | None = None
    enclosure_volume_m3: EnclosureVolume | None = None
    vehicle_volume_m3: VehicleVolume | None = None
    hot_soak: HotSoak | None = None
    diurnal: Diurnal | None = None

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.tests:
            report(Problem((name,), "Give this within each test.") for name in self.given() if name != "tests")
        return self


class EvaporativeResult(Assessment):
    hot_soak_g: float | None = None
    diurnal_g: float | None = None
    total_g: float | None = None
    passed: bool = False


def calculate(data: EvaporativeInput) -> EvaporativeResult:
    log, tests = Log(), data.tests or [parse(EvaporativeReadings, data.given())]
    validity = [common.validity_of(count, _conditions(test)) for count, test in enumerate(tests, 1)]
    used = common.first_valid(validity)
    if used is None:
        return EvaporativeResult(**common.repeat(validity))
    own, test = log_of_test(log, used), tests[used - 1]
    enclosure = own.given("enclosure_m3", "Volume of the enclosure", "m³", test.enclosure_volume_m3, MEASURED)
    source = MEASURED if test.vehicle_volume_m3 else _MASS
    vehicle = own.given("vehicle_m3", "Volume of the vehicle", "m³", test.vehicle_volume_m3 or _VEHICLE_M3, source)
    volume = own.step("net_m3", "Net volume", "m³", enclosure - vehicle, "V_e − V_v", _MASS, V_e=enclosure, V_v=vehicle)
    hot = _mass(own.within("hot_soak", "hot soak"), test.hot_soak, volume, 2.2)
    day = _mass(own.within("diurnal", "diurnal test"), test.diurnal, volume, 2.33)
    both = own.step("total_g", "Total", "g/test", day + hot, "M_DI + M_HS", R83("Annex 7, 6.2"), M_DI=day, M_HS=hot)
    notes = [
        f"The {name} loss is negative and counts as calculated. Are the readings swapped, or does the enclosure leak?"
        for name, mass in (("hot soak", hot), ("diurnal", day))
        if mass < 0
    ]
    parts = {"hot_soak_g": float(hot), "diurnal_g": float(day)}
    return decide(log, both).model_copy(update=parts | common.with_validity(validity, used, notes))


def decide(log: Log, total: Figure) -> EvaporativeResult:
    edition, label = in_force(R83Edition), "Evaporative emissions"
    clause = edition.clause(edition.evaporative_limit_g)
    value = common.final(log, "total_g", label, total, clause)
    limit = log.given("limit", "Limit", "g/test", edition.evaporative_limit_g.value, clause)
    criterion = compare(log, "total_g", value, "<", limit, "limit", clause, label)
    stages = [Stage(title="Type IV limit", clause=clause, criteria=[criterion])]
    outcome, sentence = common.conclusion(common.unmet(stages))
    return EvaporativeResult(
        outcome=outcome,
        tests_used=1,
        next_step=sentence,
        stages=stages,
        total_g=float(value),
        passed=criterion.met,
        derivation=log.steps,
    )


def _mass(log: Log, phase: HotSoak, volume: Figure, hydrogen_ratio: float) -> Figure:
    ci, pi, ti = measured(log.within("initial", "initial"), phase.initial).values()
    cf, pf, tf = measured(log.within("final", "final"), phase.final).values()
    value = exact(1.2) * (12 + exact(hydrogen_ratio)) * volume / 10**4 * (cf * pf / tf - ci * pi / ti)
    formula = f"1.2 × (12 + {hydrogen_ratio}) × V × 10⁻⁴ × (C_f × P_f / T_f − C_i × P_i / T_i)"
    inputs = {"V": volume, "C_f": cf, "P_f": pf, "T_f": tf, "C_i": ci, "P_i": pi, "T_i": ti}
    if isinstance(phase, Diurnal):
        leaving, entering = measured(log, phase).values()
        value, formula = value + leaving - entering, f"{formula} + M_out − M_in"
        inputs |= {"M_out": leaving, "M_in": entering}
    return log.step("mass_g", "Hydrocarbons", "g", value, formula, _MASS, **inputs)


def _conditions(test: EvaporativeReadings) -> list[Check]:
    edition, checks = in_force(R83Edition), list(common.answers(test.conditions).values())
    for name in ("initial", "final"):
        hot, day = (getattr(phase, name).temperature_k for phase in (test.hot_soak, test.diurnal))
        checks += [
            within(f"Hot soak, {name} temperature", hot, "K", edition, edition.type_4_hot_soak_k),
            within(f"Diurnal test, {name} temperature", day, "K", edition, edition.type_4_diurnal_start_and_end_k),
        ]
    off = _deviations(test.diurnal.temperatures_c or [])
    largest, average = (float(max(off)), float(mean(off))) if off else (None, None)
    return [
        *checks,
        within("Largest deviation from the profile", largest, "K", edition, edition.type_4_largest_deviation_k),
        within("Mean deviation from the profile", average, "K", edition, edition.type_4_mean_deviation_k),
    ]


def _deviations(temperatures_c: list[float]) -> list[Fraction]:
    """From the profile, which is straight between its full hours."""
    profile, found = [exact(value) for value in PROFILE_C], []
    for index, value in enumerate(temperatures_c):
        time = Fraction(24 * index, len(temperatures_c) - 1)
        hour = min(int(time), 23)
        found.append(abs(exact(value) - profile[hour] - (profile[hour + 1] - profile[hour]) * (time - hour)))
    return found
