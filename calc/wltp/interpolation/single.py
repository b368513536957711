"""One individual vehicle, in exact arithmetic and with its derivation: Annex 7, 3.2.3 to 3.2.5.1."""

from calc.cycles import PHASE_LABELS
from calc.derivation import Figure, Figures, Log, floats
from calc.exact import round_to
from calc.quantities import label_of
from calc.schema import Model
from calc.texts import GTR15_ANNEX_7, R154
from calc.wltp.annexes import recited
from calc.wltp.interpolation import electric
from calc.wltp.interpolation.inputs import DECIMALS
from calc.wltp.interpolation.lines import STEP_9_DECIMALS, Line, Prepared, value_label
from calc.wltp.interpolation.road_load import Load
from calc.wltp.interpolation.vehicle import PARAMETERS, Vehicle, parameter

# 5000 g/km and 500.0 l/100 km, the bounds of the inputs, without their decimal point.
MOST_DIGITS = 5000
UNREALISTIC = "No values: the interpolation gives an unrealistic value for a phase (Annex 7, 3.2.5)."
_CLAUSES = {
    "co2_g_km": GTR15_ANNEX_7("3.2.3.2.4"),
    **dict.fromkeys(("fc_l_100km", "fc_m3_100km"), GTR15_ANNEX_7("3.2.3.2.5")),
}


class Individual(Model):
    """A vehicle has either its values or an `error`. In a family without vehicle L it has no road load."""

    id: str | None = None
    error: str | None = None
    sub_family: str | None = None
    extrapolated: bool | None = None
    test_mass_kg: float | None = None
    f0: float | None = None
    f1: float | None = None
    f2: float | None = None
    cycle_energy_ws: float | None = None
    co2_g_km: dict[str, float] | None = None
    fc_l_100km: dict[str, float] | None = None
    fc_m3_100km: dict[str, float] | None = None
    electric: dict[str, dict[str, float]] | None = None


def individual(log: Log, family: Prepared, vehicle: Vehicle) -> Individual:
    """The family must be allowed."""
    if not family.lines:
        clause = GTR15_ANNEX_7("3.2.3.1 and Table A7/1, step 10")
        of_h = {
            quantity: {period: float(_final(log, quantity, period, value, clause)) for period, value in values.items()}
            for quantity, values in family.high_values.items()
        }
        return _with_electric(log, Individual.model_validate({"id": vehicle.id, **of_h}), family.high_electric)
    parameters = {name: parameter(log, vehicle, name) for name in family.data.needs}
    line, *parts = family.lines
    if parts:
        whole = log.within("whole", "between L and H, to find its sub-family")
        line = parts[family.demand.of(whole, _load(whole, line, parameters)) > parts[0].high.energy]
    load = _load(log, line, parameters)
    energy = family.demand.of_each_period(log, load)
    found = Individual(
        id=vehicle.id,
        sub_family=line.name if parts else None,
        extrapolated=False,
        test_mass_kg=float(load.TM),
        f0=float(load.f0),
        f1=float(load.f1),
        f2=float(load.f2),
        cycle_energy_ws=float(energy["combined"]),
    )
    if family.data.quantities:
        found = _with_co2(log, family, line, energy, found)
    if found.error or not line.electric or not family.electric_demand:
        return found
    own = log.within("electric", "electric")
    energy = family.electric_demand.of_each_period(own, load)
    if not family.data.quantities and not line.electric.covers(energy["combined"]):
        return Individual(id=vehicle.id, error=recited(electric.OUTSIDE))
    return _with_electric(log, found, line.electric.values(own, energy))


def _with_electric(log: Log, found: Individual, values: Figures | None) -> Individual:
    if values is None or (rounded := electric.finals(log, values)) is None:
        return Individual(id=found.id, error=recited(UNREALISTIC))
    return found.model_copy(update={"electric": rounded or None})


def _with_co2(log: Log, family: Prepared, line: Line, energy: Figures, vehicle: Individual) -> Individual:
    periods = ["combined"] if family.data.phase_ratios_approved else family.data.periods
    shares = {period: _share(log, line, period, energy[period]) for period in periods}
    co2 = _interpolated(log, line, "co2_g_km", "combined", shares["combined"])
    passed = [end for end in family.ends if end.sign * (round_to(co2, STEP_9_DECIMALS) - end.co2) > 0]
    judged = co2 if family.data.phases == 3 else round_to(co2, 0)  # R154, Annex B6, 2.3.2.3
    for end in passed:
        if end.extrapolated is None or end.sign * (judged - end.extrapolated) > 0:
            return Individual(id=vehicle.id, error=end.reason)
    values = {
        quantity: {
            period: _final(log, quantity, period, _interpolated(log, line, quantity, period, share))
            for period, share in shares.items()
        }
        for quantity in family.data.quantities
    }
    if family.data.phase_ratios_approved:
        values = from_ratios(log, line, family.data.periods[:-1], {name: of["combined"] for name, of in values.items()})
    if not all(0 <= x * 10 ** DECIMALS[name] <= MOST_DIGITS for name, of in values.items() for x in of.values()):
        return Individual(id=vehicle.id, error=recited(UNREALISTIC))
    return vehicle.model_copy(update={"extrapolated": bool(passed), **{name: floats(x) for name, x in values.items()}})


def _load(log: Log, line: Line, parameters: Figures) -> Load:
    used = dict(parameters)
    for name, clause in line.shared.items():
        (label, unit), value = PARAMETERS[name], line.high.parameters[name]
        formula = f"x, as vehicles {line.low.role} and {line.high.role} have the same"
        used[name] = log.step(f"{name}.used", f"{label}, as used", unit, value, formula, clause, x=value)
    return line.road_load.of(log, used)


def _share(log: Log, line: Line, period: str, energy: Figure) -> Figure:
    low, high = line.low_energy[period], line.high_energy[period]
    return log.step(
        f"coefficient.{period}",
        f"interpolation coefficient, {PHASE_LABELS[period]}",
        "",
        (energy - low) / (high - low),
        "(E3 − E1) / (E2 − E1)",
        _CLAUSES["co2_g_km"],
        E1=low,
        E2=high,
        E3=energy,
    )


def _interpolated(log: Log, line: Line, quantity: str, period: str, share: Figure) -> Figure:
    low, high = line.low.values[quantity][period], line.high.values[quantity][period]
    return log.step(
        f"{quantity}.{period}.unrounded",
        f"{value_label(quantity, period)}, interpolated",
        low.unit,
        low + share * (high - low),
        f"{line.low.role} + K × ({line.high.role} − {line.low.role})",
        _CLAUSES[quantity],
        **{line.low.role: low, line.high.role: high, "K": share},
    )


def _final(log: Log, quantity: str, period: str, value: Figure, clause: str | None = None) -> Figure:
    clause = clause or GTR15_ANNEX_7("Table A7/1, step 10")
    return log.rounded(f"{quantity}.{period}", value_label(quantity, period), value, DECIMALS[quantity], clause)


def from_ratios(log: Log, line: Line, phases: list[str], combined: Figures) -> dict[str, dict[str, Figure]]:
    """3.2.5.1: what is interpolated is each phase's ratio to the rounded combined value."""
    clause = R154("Annex B7, 3.2.5.1")

    def position(quantity: str) -> Figure:
        x, low, high = combined[quantity], *(end.values[quantity]["combined"] for end in (line.low, line.high))
        if low == high:  # Only fuel consumption can be the same at both ends.
            return position("co2_g_km")
        key, label = f"{quantity}.ratio_coefficient", f"{label_of(quantity)}, coefficient of the ratios"
        formula = "(c − c_L) / (c_H − c_L)"
        return log.step(key, label, "", (x - low) / (high - low), formula, clause, c=x, c_L=low, c_H=high)

    def of(quantity: str, phase: str) -> Figure:
        lower, upper, share = line.low.values[quantity], line.high.values[quantity], position(quantity)
        start, end = lower[phase] / lower["combined"], upper[phase] / upper["combined"]
        value = log.step(
            f"{quantity}.{phase}.unrounded",
            f"{value_label(quantity, phase)}, from its ratio",
            lower[phase].unit,
            (start + share * (end - start)) * combined[quantity],
            "(p_L / c_L + K × (p_H / c_H − p_L / c_L)) × c",
            clause,
            p_L=lower[phase],
            c_L=lower["combined"],
            p_H=upper[phase],
            c_H=upper["combined"],
            K=share,
            c=combined[quantity],
        )
        return _final(log, quantity, phase, value)

    return {name: {**{phase: of(name, phase) for phase in phases}, "combined": x} for name, x in combined.items()}
