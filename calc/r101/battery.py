"""Correction of a hybrid that is not chargeable to a battery balance of zero: Annex 8, 5.3 and 6.3."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc.derivation import DECLARED, Figure, Figures, Log, numbered
from calc.exact import exact, total
from calc.law import in_force
from calc.law.r101_01 import R101Edition
from calc.quantities import Charge, Co2, label_of
from calc.r83.readings import PARTS
from calc.schema import Model, Problem, absent, choice, number, refuse, report
from calc.texts import R101

CLAUSE = f"{R101('Annex 8, 5.3 and 6.3')}; unconfirmed"
_SERIES = "For the K coefficients: one row for each test, with charge balances on both sides of zero."
_SMALL = "Only for a discharge of at most 1 % of the fuel energy."
_METHODS = {
    "corrected": "Corrected with K coefficients",
    "unrelated": "Uncorrected: the manufacturer showed that balance and consumption are unrelated",
    "charging": "Uncorrected: the battery is always charged",
    "small_discharge": "Uncorrected: always discharged, by at most 1 % of the fuel energy",
}


class Point(Model):
    reess_charge_ah: Charge
    co2_g_km: Co2
    fuel_per_100km: Annotated[float, number("Fuel consumption", "l or m³/100 km", ge=0, le=500)]


class Battery(Model):
    method: Annotated[
        Literal["corrected", "unrelated", "charging", "small_discharge"],
        choice("Battery balance", _METHODS, "R101, Annex 8, 5.3 and 6.3."),
    ] = "corrected"
    urban: Annotated[
        list[Point], Field(title="The manufacturer's series, urban", description=_SERIES, max_length=50)
    ] = []
    extra_urban: Annotated[
        list[Point], Field(title="The manufacturer's series, extra-urban", description=_SERIES, max_length=50)
    ] = []
    nominal_voltage_v: Annotated[float, number("Nominal battery voltage", "V", _SMALL, ge=1, le=2000)] | None = None
    heat_value_mj: Annotated[float, number("Energy in the fuel", "MJ/l or MJ/m³", _SMALL, ge=1, le=100)] | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.method == "corrected":
            report(
                Problem((key,), "Give at least two tests with different charge balances.")
                for key in PARTS
                if len({point.reess_charge_ah for point in getattr(self, key)}) < 2
            )
        if self.method == "small_discharge":
            report(absent(name) for name in ("nominal_voltage_v", "heat_value_mj") if getattr(self, name) is None)
        return self

    @property
    def notes(self) -> list[str]:
        if self.method != "corrected":
            return [f"{_METHODS[self.method]}."]
        balances = {title: [point.reess_charge_ah for point in getattr(self, key)] for key, title in PARTS.items()}
        return [
            f"The {title.lower()} series is not on both sides of zero: the technical service judges its extrapolation."
            for title, series in balances.items()
            if not min(series) < 0 < max(series)
        ]

    def coefficients(self, log: Log, fc: str) -> dict[str, Figures]:
        """K for CO₂ and for fuel, by part. There are none where results stay uncorrected."""
        found: dict[str, Figures] = {}
        for key, title in PARTS.items() if self.method == "corrected" else ():
            own = log.within(f"k.{key}", f"{title} series")
            rows = [
                own.within(f"test{n}", f"test {n}").quantities(
                    {"reess_charge_ah": x.reess_charge_ah, "co2_g_km": x.co2_g_km, fc: x.fuel_per_100km}, DECLARED
                )
                for n, x in enumerate(getattr(self, key), 1)
            ]
            found[key] = {name: _slope(own, name, rows) for name in ("co2_g_km", fc)}
        return found

    def check_uncorrected(self, log: Log, index: int, whole: Figures, fc: str) -> None:
        """Refuses a test that contradicts the ground for leaving it uncorrected."""
        if self.method not in ("charging", "small_discharge"):
            return
        charge = whole["reess_charge_ah"]
        if self.method == "charging" and charge < 0:
            refuse("tests", index, message="This test discharged the battery, so it needs the K coefficients.")
        if self.method == "small_discharge":
            volts = log.given("voltage_v", "Nominal battery voltage", "V", self.nominal_voltage_v or 0, DECLARED)
            heat = log.given("heat_value", "Energy in the fuel", "MJ/l or MJ/m³", self.heat_value_mj or 0, DECLARED)
            value, used, d = exact(0.0036) * charge * volts, whole[fc], whole["distance_km"]
            stored = log.step("battery_mj", "Battery energy", "MJ", value, "0.0036 × Q × V", CLAUSE, Q=charge, V=volts)
            value, formula = used * d / 100 * heat, "FC × d / 100 × H"
            burnt = log.step("fuel_mj", "Fuel energy", "MJ", value, formula, CLAUSE, FC=used, d=d, H=heat)
            most = in_force(R101Edition).uncorrected_discharge_pct.value
            if not -burnt * exact(most) / 100 <= stored <= 0:
                why = (
                    f"This test is no discharge of at most {most} % of the fuel energy, so it needs the K coefficients."
                )
                refuse("tests", index, message=why)


def _slope(log: Log, name: str, rows: Sequence[Figures]) -> Figure:
    q, y, n = [row["reess_charge_ah"] for row in rows], [row[name] for row in rows], len(rows)
    products, squares = total([a * b for a, b in zip(q, y, strict=True)]), total([a * a for a in q])
    value = (n * products - total(q) * total(y)) / (n * squares - total(q) ** 2)
    formula, label = "(n × Σ Q y − Σ Q × Σ y) / (n × Σ Q² − (Σ Q)²)", f"K for {label_of(name)}"
    terms = numbered("Q", q) | numbered("y", y)
    slope = log.step(f"{name}.exact", label, f"{y[0].unit} per Ah", value, formula, CLAUSE, **terms)
    decimals = 3 - Decimal(repr(float(slope))).adjusted()
    return log.rounded(name, f"{label}, to four significant figures", slope, decimals, CLAUSE)


def at_zero_balance(log: Log, part: Figures, coefficients: Figures) -> dict[str, Figure]:
    log, q = log.within("corrected", "at zero balance"), part["reess_charge_ah"]
    return {
        name: log.step(
            name, label_of(name), part[name].unit, part[name] - k * q, "M − K × Q", CLAUSE, M=part[name], K=k, Q=q
        )
        for name, k in coefficients.items()
    }
