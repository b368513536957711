"""Masses per km from the bags of a constant volume sampler."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc.derivation import MEASURED, Derived, Figure, Log, floats
from calc.exact import exact, mean, plain
from calc.fuels import BagRules, Fuel
from calc.gtr2 import fuels as gtr2
from calc.quantities import QUANTITIES, Co, Co2, Distance, Nmhc, Nox, Thc
from calc.r83 import fuels as r83
from calc.sampler import Cutter, Pump
from calc.schema import Model, Path, Problem, absent, flag, number, report
from calc.wltp import fuels as wltp

RULES = {"gtr15": wltp.BAGS, "r83": r83.BAGS, "gtr2": gtr2.BAGS}
GASES = ("co2_g_km", "co_mg_km", "thc_mg_km", "nmhc_mg_km", "nox_mg_km")

# In g/l, the same in all three texts. R83 gives none for CO₂, and borrows it.
_DENSITIES = {"co2_g_km": 1.964, "co_mg_km": 1.25, "nox_mg_km": 2.05}
_READINGS = {
    "co2_pct": ("CO₂", "%"),
    "co_ppm": ("CO", "ppm"),
    "thc_ppmc": ("THC", "ppm C"),
    "ch4_ppm": ("CH₄", "ppm"),
    "nox_ppm": ("NOx", "ppm"),
}
RoundFactors = Annotated[
    bool,
    flag(
        "Round KH and the dilution factor in the calculation",
        "To two decimals, as Regulation (EU) 2017/1151 did in 2019. Otherwise they are rounded in reports only.",
    ),
]


def one_of(path: Path, value: object, raw: object) -> list[Problem]:
    """A value is given, or the raw readings that it follows from."""
    if value is not None and raw is not None:
        return [Problem(path, "Give this value or its raw readings, not both.")]
    return [absent(*path)] if value is None and raw is None else []


class Concentrations(Model):
    co2_pct: Annotated[float, number(*_READINGS["co2_pct"], ge=0, le=20)]
    co_ppm: Annotated[float, number(*_READINGS["co_ppm"], ge=0, le=1e5)]
    thc_ppmc: Annotated[float, number(*_READINGS["thc_ppmc"], ge=0, le=1e5)] | None = None
    ch4_ppm: Annotated[float, number(*_READINGS["ch4_ppm"], ge=0, le=1e5)]
    nox_ppm: Annotated[float, number(*_READINGS["nox_ppm"], ge=0, le=1e4)]


class Ambient(Model):
    pressure_kpa: Annotated[float, number("Pressure", "kPa", ge=50, le=120)]
    relative_humidity_pct: Annotated[float, number("Relative humidity", "%", ge=0, le=100)]
    saturation_pressure_kpa: Annotated[
        float, number("Saturation vapour pressure", "kPa", "At the cell's temperature: 2.81 at 23 °C.", gt=0, le=5.7)
    ]

    @model_validator(mode="after")
    def _within_the_formula(self) -> Self:
        # KH has a pole near 41 g/kg, which is this share of water vapour.
        if self.saturation_pressure_kpa * self.relative_humidity_pct / 100 > 0.06 * self.pressure_kpa:
            report([Problem(("relative_humidity_pct",), "Air this humid is beyond the NOx correction.")])
        return self


class Bag(Model):
    volume_l: (
        Annotated[
            float,
            number(
                "Diluted volume", "l", "Of the whole phase, at the regulation's standard conditions.", ge=100, le=1e7
            ),
        ]
        | None
    ) = None
    pump: Annotated[Pump | None, Field(title="Pump, in place of the volume")] = None
    methane_response_factor: Annotated[
        float, number("Methane response factor", "", "Of the FID to methane, against propane.", ge=0.5, le=2)
    ]
    ambient: Annotated[Ambient, Field(title="Test cell")]
    sample: Annotated[Concentrations, Field(title="Diluted exhaust")]
    dilution_air: Annotated[Concentrations, Field(title="Dilution air")]
    cutter: Annotated[Cutter | None, Field(title="Methane cutter")] = None
    heated_fid_ppmc: Annotated[
        list[Annotated[float, number("THC", ge=0, le=1e4)]] | None,
        Field(
            title="Heated FID, in place of the bag's THC",
            description="Its mean in ppm C, or its readings at equal steps of time, with semicolons between.",
            min_length=1,
            max_length=100_000,
        ),
    ] = None

    @model_validator(mode="after")
    def _holds_exhaust(self) -> Self:
        report(
            one_of(("volume_l",), self.volume_l, self.pump)
            + one_of(("sample", "thc_ppmc"), self.sample.thc_ppmc, self.heated_fid_ppmc)
        )
        report(one_of(("dilution_air", "thc_ppmc"), self.dilution_air.thc_ppmc, None))
        if self.sample.co2_pct <= self.dilution_air.co2_pct:
            report([Problem(("sample", "co2_pct"), "Must be above the CO₂ of the dilution air. Are the bags swapped?")])
        if self.sample.co2_pct + ((self.sample.thc_ppmc or 0) + self.sample.co_ppm) / 1e4 >= 9.5:
            report([Problem(("sample", "co2_pct"), "This much carbon means undiluted exhaust. Is the unit per cent?")])
        return self


class BagInput(Bag):
    regulation: Literal["gtr15", "r83", "gtr2"]
    fuel: Fuel
    distance_km: Distance
    round_factors: RoundFactors = False

    @model_validator(mode="after")
    def _known_fuel(self) -> Self:
        if self.regulation == "r83" and self.cutter:
            report([Problem(("cutter",), "R83 has no equations for a cutter.")])
        if self.fuel not in RULES[self.regulation].fuels:
            report([Problem(("fuel",), "This regulation has no constants for the fuel.")])
        return self


class BagResult(Derived):
    volume_l: float
    dilution_factor: float
    humidity_g_kg: float
    kh: float
    co2_g_km: float
    co_mg_km: float
    thc_mg_km: float
    nmhc_mg_km: float
    nox_mg_km: float
    notes: list[str]


class Sampled(Model):
    """The gases of one part of a cycle: as masses per km, or as the bag that they follow from."""

    distance_km: Distance | None = None
    co2_g_km: Co2 | None = None
    co_mg_km: Co | None = None
    thc_mg_km: Thc | None = None
    nmhc_mg_km: Nmhc | None = None
    nox_mg_km: Nox | None = None
    bag: Annotated[Bag | None, Field(title="")] = None

    @property
    def engine_may_rest(self) -> bool:
        return False

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.bag:
            twice = [name for name in GASES if getattr(self, name) is not None]
            report(Problem((name,), "Give either masses or the bag, not both.") for name in twice)
            report(self.lacks(["distance_km"]))
        if self.co2_g_km is not None and self.co2_g_km < 1 and not self.engine_may_rest:
            report([Problem(("co2_g_km",), "Must be at least 1: a combustion engine emits CO₂.")])
        return self

    def lacks(self, names: Iterable[str]) -> list[Problem]:
        return [absent(name) for name in names if getattr(self, name) is None and not (self.bag and name in GASES)]

    def figures(self, log: Log, rules: BagRules, fuel: str, *, round_factors: bool = False) -> dict[str, Figure]:
        """Every quantity of this part, with the gases worked out from the bag if there is one."""
        figures = log.quantities({name: x for name, x in self.given().items() if name in QUANTITIES}, MEASURED)
        if self.bag:
            found = masses(log, rules, fuel, self.bag, figures["distance_km"], round_factors=round_factors)
            figures |= found
        return figures


def calculate(data: BagInput) -> BagResult:
    log = Log()
    distance = log.quantity("distance_km", data.distance_km, MEASURED)
    found = masses(log, RULES[data.regulation], data.fuel, data, distance, round_factors=data.round_factors)
    return BagResult(**floats(found), notes=negative_masses(log), derivation=log.steps)


def negative_masses(log: Log) -> list[str]:
    """No text says that a gas below its background counts as zero, so it is kept and pointed out."""
    return [
        f"{step.label} is negative, because the dilution air held more than the sample. It counts as calculated."
        for step in log.steps
        if step.value < 0 and step.name.rpartition(".")[2] in GASES and any(t.symbol == "V" for t in step.inputs)
    ]


def masses(
    log: Log, rules: BagRules, fuel: str, bag: Bag, distance: Figure, *, round_factors: bool
) -> dict[str, Figure]:
    """The five gases, with `volume_l`, `dilution_factor`, `humidity_g_kg` and `kh`."""
    exhaust = rules.fuels[fuel]
    sample = _readings(log.within("sample", "diluted exhaust"), bag.sample)
    air = _readings(log.within("dilution_air", "dilution air"), bag.dilution_air)
    if bag.heated_fid_ppmc:
        average, source = (
            mean([exact(each) for each in bag.heated_fid_ppmc]),
            f"{MEASURED}: the time average, {rules.sampler_clause}",
        )
        sample["thc_ppmc"] = log.given(
            "heated_fid", f"THC, mean of {len(bag.heated_fid_ppmc)} by heated FID", "ppm C", average, source
        )
    if bag.pump:
        pressure = log.given("pressure_kpa", "Pressure", "kPa", bag.ambient.pressure_kpa, MEASURED)
        volume = bag.pump.volume(log, pressure, rules.sampler_clause, rules.normal_k_and_kpa)
    else:
        volume = log.given("volume_l", "Diluted volume", "l", bag.volume_l or 0, MEASURED)
    response = log.given("methane_response", "Methane response factor", "", bag.methane_response_factor, MEASURED)
    dilution = log.step(
        "dilution_factor",
        "Dilution factor",
        "",
        exact(exhaust.dilution_numerator) / (sample["co2_pct"] + (sample["thc_ppmc"] + sample["co_ppm"]) / 10**4),
        f"{exhaust.dilution_numerator} / (C_CO2 + (C_HC + C_CO) × 10⁻⁴)",
        rules.dilution_clause,
        C_CO2=sample["co2_pct"],
        C_HC=sample["thc_ppmc"],
        C_CO=sample["co_ppm"],
    )
    humidity, kh = humidity_correction(log, rules, bag.ambient)
    if round_factors:
        dilution, kh = rounded_factors(log, dilution, kh)
    net = {
        key: log.step(
            f"net.{key}",
            f"{label} less background",
            unit,
            sample[key] - air[key] * (1 - 1 / dilution),
            "C_e − C_d × (1 − 1 / DF)",
            rules.dilution_clause,
            C_e=sample[key],
            C_d=air[key],
            DF=dilution,
        )
        for key, (label, unit) in _READINGS.items()
    }
    thc, methane = net["thc_ppmc"], net["ch4_ppm"]
    if bag.cutter:
        non_methane = bag.cutter.non_methane(log, thc, methane, response, rules.sampler_clause)
    else:
        value, formula = thc - response * methane, "C_THC − Rf × C_CH4"
        inputs = {"C_THC": thc, "Rf": response, "C_CH4": methane}
        non_methane = log.step(
            "net.nmhc_ppmc", "NMHC less background", "ppm C", value, formula, rules.methane_clause, **inputs
        )
    found = {"volume_l": volume, "dilution_factor": dilution, "humidity_g_kg": humidity, "kh": kh}
    concentrations = (net["co2_pct"], net["co_ppm"], net["thc_ppmc"], non_methane, net["nox_ppm"])
    for name, concentration in zip(GASES, concentrations, strict=True):
        density = exact(_DENSITIES.get(name, exhaust.hydrocarbon_density_g_l))
        # Per cent to g, or ppm to mg.
        scale, power = (100, "10⁻²") if name == "co2_g_km" else (1000, "10⁻³")
        value = volume * density * concentration / scale / distance
        formula = f"V × {plain(density)} g/l × C × {power} / d"
        inputs = {"V": volume, "C": concentration, "d": distance}
        if name == "nox_mg_km":
            value, formula, inputs = value * kh, f"KH × {formula}", {"KH": kh, **inputs}
        found[name] = log.step(name, *QUANTITIES[name], value, formula, rules.mass_clause, **inputs)
    return found


def rounded_factors(log: Log, dilution: Figure, kh: Figure) -> tuple[Figure, Figure]:
    clause = "Regulation (EU) 2017/1151, Annex XXI, Sub-Annex 7, 1.3.3 and 1.3.4 (consolidated 1 January 2019)"
    return (
        log.rounded("dilution_factor.rounded", "Dilution factor, rounded", dilution, 2, clause),
        log.rounded("kh.rounded", "KH, rounded", kh, 2, clause),
    )


def _readings(log: Log, concentrations: Concentrations) -> dict[str, Figure]:
    return {key: log.given(key, *_READINGS[key], value, MEASURED) for key, value in concentrations.given().items()}


def humidity_correction(log: Log, rules: BagRules, ambient: Ambient) -> tuple[Figure, Figure]:
    relative = log.given("relative_humidity_pct", "Relative humidity", "%", ambient.relative_humidity_pct, MEASURED)
    pressure = log.given("pressure_kpa", "Pressure", "kPa", ambient.pressure_kpa, MEASURED)
    saturation = log.given(
        "saturation_pressure_kpa", "Saturation vapour pressure", "kPa", ambient.saturation_pressure_kpa, MEASURED
    )
    humidity = log.step(
        "humidity_g_kg",
        "Specific humidity",
        "g/kg",
        exact(rules.humidity_coefficient) * relative * saturation / (pressure - saturation * relative / 100),
        f"{rules.humidity_coefficient} × R_a × P_d / (P_B − P_d × R_a × 10⁻²)",
        rules.humidity_clause,
        R_a=relative,
        P_d=saturation,
        P_B=pressure,
    )
    kh = log.step(
        "kh",
        "Humidity correction KH",
        "",
        1 / (1 - exact(0.0329) * (humidity - exact(rules.reference_humidity_g_kg))),
        f"1 / (1 − 0.0329 × (H − {rules.reference_humidity_g_kg}))",
        rules.humidity_clause,
        H=humidity,
    )
    return humidity, kh
