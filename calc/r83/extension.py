"""Extension for tailpipe emissions: paragraph 7.1."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from calc.derivation import EARLIER
from calc.exact import exact
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.quantities import Pollutants, label_of
from calc.r83 import limits
from calc.r83.findings import ExtensionResult, Findings, shown
from calc.schema import Model, Problem, absent, flag, number, report
from calc.texts import R83

_INSTEAD = "Compared only if the temperatures at 120 km/h differ by more than 50 °C. R83, 7.1.4.1 (h)."
Speed = Annotated[float, number("Speed", "km/h", ge=0.1, le=500)]


class Regenerating(Model):
    volume_l: Annotated[float, number("Volume", "l", ge=0.01, le=1000)]
    temperature_c: Annotated[float, number("Temperature at 120 km/h", "°C", "R83, 7.1.4.1 (h).", ge=0, le=1500)]
    max_temperature_c: Annotated[float, number("Highest temperature", "°C", _INSTEAD, ge=1, le=1500)] | None = None
    max_pressure_kpa: Annotated[float, number("Highest pressure", "kPa", _INSTEAD, ge=0.1, le=1000)] | None = None


class SameSystem(Model):
    engine: Annotated[bool, flag("Same engine and combustion process", "7.1.4.1 (a) and (b)")]
    system: Annotated[bool, flag("Same regenerating system and construction", "7.1.4.1 (c) and (d)")]
    principle: Annotated[bool, flag("Same type and working principle", "7.1.4.1 (e)")]
    dosage: Annotated[bool, flag("Same dosage and additive system", "7.1.4.1 (f)")]


class Vehicle(Model):
    reference_mass_kg: limits.ReferenceMass
    speeds_at_1000_rpm_kmh: Annotated[
        list[Speed],
        Field(
            title="Speed at 1,000 min⁻¹ in each gear of the tests (km/h)",
            description="From the first gear up, such as 7.9; 14.1; 21.6. R83, 7.1.2.",
            min_length=1,
            max_length=20,
        ),
    ]
    regenerating: Annotated[Regenerating | None, Field(title="Periodically regenerating system")] = None


class ExtensionInput(Model):
    category: limits.Category
    approved_by_extension: Annotated[bool, flag("The first vehicle was itself approved by extension", "7.1.5.")]
    approved: Annotated[Vehicle, Field(title="Tested vehicle")]
    candidate: Annotated[Vehicle, Field(title="Vehicle to be added")]
    same_system: Annotated[SameSystem | None, Field(title="The two regenerating systems")] = None
    ignition: limits.Engine | None = None
    direct_injection: limits.DirectInjection | None = None
    fuel: limits.TestFuel | None = None
    preliminary_pn: limits.PreliminaryPn = False
    emissions: Annotated[Pollutants | None, Field(title="Category N: final results of the tested vehicle")] = None
    heavier_category_n: Annotated[
        bool, flag("Category N may be extended to a heavier vehicle", "7.1.1.2 can be read either way. Unconfirmed.")
    ] = False

    @property
    def lighter_goods_vehicle(self) -> bool:
        return self.category.startswith("N") and self.candidate.reference_mass_kg < self.approved.reference_mass_kg

    @property
    def candidate_limits(self) -> dict[str, float]:
        engine = self.ignition or "", bool(self.direct_injection), self.fuel, self.preliminary_pn
        return limits.applicable(self.category, self.candidate.reference_mass_kg, *engine)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if len(self.approved.speeds_at_1000_rpm_kmh) != len(self.candidate.speeds_at_1000_rpm_kmh):
            report([Problem(("candidate", "speeds_at_1000_rpm_kmh"), "Give one for each gear of the tested vehicle.")])
        if self.approved.regenerating or self.candidate.regenerating or self.same_system:
            report(
                absent(key, "regenerating") for key in ("approved", "candidate") if not getattr(self, key).regenerating
            )
            report([] if self.same_system else [absent("same_system")])
        if self.lighter_goods_vehicle:
            report(
                absent(name) for name in ("ignition", "direct_injection", "emissions") if getattr(self, name) is None
            )
            report(absent("emissions", x) for x in self.candidate_limits if getattr(self.emissions, x) is None)
        return self


def calculate(data: ExtensionInput) -> ExtensionResult:
    findings, old, new = Findings(), data.approved, data.candidate
    if data.approved_by_extension:
        findings.add(False, "An extension is not extended further. Compare with the vehicle that was tested.", "7.1.5")
    findings.inertia(
        old.reference_mass_kg, new.reference_mass_kg, "7.1.1.1 and 7.1.4.2" if old.regenerating else "7.1.1.1"
    )
    if data.lighter_goods_vehicle:
        _limits(findings, data)
    elif (
        data.category.startswith("N") and new.reference_mass_kg > old.reference_mass_kg and not data.heavier_category_n
    ):
        findings.add(False, "Category N is extended only to a lower reference mass.", "7.1.1.2")
    ratios = in_force(R83Edition).extension_gear_ratio_pct
    untested, retested = ratios.value
    for gear, pair in enumerate(zip(old.speeds_at_1000_rpm_kmh, new.speeds_at_1000_rpm_kmh, strict=True), 1):
        change = findings.change(f"gear{gear}", f"Gear {gear}", "km/h", pair, "7.1.2.2", relative=True)
        size = abs(change)
        if size <= exact(untested):
            band = f"at most {untested} %"
        elif size <= exact(retested):
            band = f"above {untested} % and at most {retested} %"
        else:
            band = f"above {retested} %"
        reason = f"The speed in gear {gear} changes by {shown(change)}, so E is {band}."
        findings.add(
            size <= exact(untested), reason, ratios.passage, "retest" if size <= exact(retested) else "not_extendable"
        )
    if old.regenerating and new.regenerating and data.same_system:
        findings.confirmed(data.same_system)
        _regenerating(findings, old.regenerating, new.regenerating)
    return findings.result()


def _limits(findings: Findings, data: ExtensionInput) -> None:
    row = limits.row_label(data.category, data.candidate.reference_mass_kg)
    for name, value in data.candidate_limits.items():
        limit = findings.log.within("limit", "Limit").quantity(
            name, value, R83(f"{in_force(R83Edition).gas_limits.passage}, {row}")
        )
        own = findings.log.within("emissions", "Tested vehicle")
        met = own.quantity(name, getattr(data.emissions, name), EARLIER) < limit
        reason = f"The tested vehicle's {label_of(name)} is {'' if met else 'not '}below the limit of {row}."
        findings.add(met, reason, "7.1.1.2")


def _regenerating(findings: Findings, old: Regenerating, new: Regenerating) -> None:
    edition = in_force(R83Edition)
    volume, highest = edition.extension_regenerating_volume_pct, edition.extension_regenerating_highest_pct
    degrees, clause = (
        edition.extension_regenerating_temperature_c.value,
        edition.extension_regenerating_temperature_c.passage,
    )
    label = "The regenerating system's volume"
    findings.percent("volume", label, "l", (old.volume_l, new.volume_l), volume.value, volume.passage)
    label, pair = "The temperature at 120 km/h", (old.temperature_c, new.temperature_c)
    change = findings.change("temperature", label, "°C", pair, clause, relative=False)
    if (
        abs(change) > exact(degrees)
        and old.max_temperature_c
        and new.max_temperature_c
        and old.max_pressure_kpa
        and new.max_pressure_kpa
    ):
        pair = old.max_temperature_c, new.max_temperature_c
        findings.percent("max_temperature", "The highest temperature", "°C", pair, highest.value, highest.passage)
        pair = old.max_pressure_kpa, new.max_pressure_kpa
        findings.percent("max_pressure", "The highest pressure", "kPa", pair, highest.value, highest.passage)
    else:
        findings.within(label, change, -degrees, degrees, clause)
