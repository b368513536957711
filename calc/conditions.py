"""The conditions that both the WLTP and GTR 2 have a laboratory record. Each text has its own limits."""

from typing import Annotated, Any

from calc.schema import Model, flag, number


def temperature(title: str, hint: str | None = None) -> Any:
    return number(title, "°C", hint, ge=-40, le=150)


class Conditions(Model):
    cell_min_c: Annotated[float, temperature("Test cell temperature, lowest")] | None = None
    cell_max_c: Annotated[float, temperature("Test cell temperature, highest")] | None = None
    soak_min_c: Annotated[float, temperature("Soak area temperature, lowest")] | None = None
    soak_max_c: Annotated[float, temperature("Soak area temperature, highest")] | None = None
    soak_h: Annotated[float, number("Soak time", "h", ge=0, le=10_000)] | None = None
    oil_c: Annotated[float, temperature("Engine oil at the start")] | None = None
    humidity_g_kg: Annotated[float, number("Specific humidity", "g/kg", ge=0, le=100)] | None = None
    odometer_km: Annotated[float, number("Distance run in", "km", ge=0, le=1e7)] | None = None
    preconditioned: Annotated[bool, flag("Preconditioning cycle driven")] | None = None
    bag_delay_min: Annotated[float, number("Longest time to bag analysis", "min", ge=0, le=10_000)] | None = None
    analyser_drift_pct: (
        Annotated[float, number("Largest analyser drift", "%", "Of the calibration gas value.", ge=-100, le=100)] | None
    ) = None
    filter_change_ug: Annotated[float, number("Largest change of a reference filter", "µg", ge=-1e6, le=1e6)] | None = (
        None
    )


def magnitude(value: float | None) -> float | None:
    return None if value is None else abs(value)
