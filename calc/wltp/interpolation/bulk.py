"""Many vehicles at once, in floats. Wherever a rounding or a bound is too close to call, `single` decides."""

from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calc.derivation import Log, floats
from calc.exact import plain
from calc.samples import Array
from calc.schema import refuse
from calc.wltp.annexes import annex, recited
from calc.wltp.electrified.values import FINALS
from calc.wltp.interpolation import electric
from calc.wltp.interpolation.inputs import DECIMALS, Family
from calc.wltp.interpolation.lines import STEP_9_DECIMALS, Line, Values, prepare
from calc.wltp.interpolation.road_load import Columns
from calc.wltp.interpolation.single import MOST_DIGITS, UNREALISTIC, from_ratios, individual
from calc.wltp.interpolation.vehicle import BOUNDS, Vehicle

Mask = NDArray[np.bool_]
PLACES = {**DECIMALS, **{name: kind.last for name, kind in FINALS.items()}}
_BLOCK = 8192
# An energy demand in floats is good to about 1e-15 of its size. A value counts as close within a thousand times that.
_ERROR = 1e-12


class Answers(NamedTuple):
    """A column for each vehicle.

    `digits` has a row for each of `Bulk.outputs`: the rounded value without its decimal point, or −1 for none.
    `errors` are places in `Bulk.reasons`, and 0 for a vehicle with values.
    """

    digits: NDArray[np.int16]
    errors: NDArray[np.uint8]


class Bulk:
    """Raises `Refused` if the family allows no individual values."""

    def __init__(self, data: Family) -> None:
        self._family = prepare(Log(), data)
        if self._family.judgement and not self._family.allowed:
            missed = [
                f"{each.label} is {plain(each.value.value)}, not {each.comparison} {plain(each.threshold.value)}"
                for stage in self._family.judgement.stages
                for each in stage.criteria
                if not each.met
            ]
            refuse(message=f"The interpolation range is not allowed ({annex(6, '2.3.2')}): {'; '.join(missed)}.")
        self.needs, self.notes = data.needs, self._family.notes
        self.outputs = [(quantity, period) for quantity in data.quantities for period in data.periods]
        self.outputs += [
            (name, period) for name, _, period in (key.partition(".") for key in self._family.high_electric)
        ]
        self._out_of_bounds = {
            name: f"{name}: Must be from {BOUNDS[name][0]} to {BOUNDS[name][1]}." for name in self.needs
        }
        self._unrealistic, self._outside = recited(UNREALISTIC), recited(electric.OUTSIDE)
        self.reasons = ["", self._unrealistic, *(end.reason for end in self._family.ends)]
        self.reasons += [self._outside] * (not data.quantities)
        # The reasons from here on are faults of the input; with those before it, a vehicle is outside the family.
        self.first_fault = len(self.reasons)
        self.reasons += self._out_of_bounds.values()
        self._lines = [_Scaled(line, data) for line in self._family.lines]
        self._exactly = lru_cache(maxsize=4096)(self._single)

    def answer(self, count: int, vehicles: Columns) -> Answers:
        """`vehicles` has `count` values for each of `needs`."""
        answers = Answers(np.empty((len(self.outputs), count), np.int16), np.zeros(count, np.uint8))
        if not self._lines:
            answers.digits[:], answers.errors[:] = self._exactly(())
            return answers
        for start in range(0, count, _BLOCK):
            block = slice(start, start + _BLOCK)
            columns = {name: np.asarray(vehicles[name][block], np.float64) for name in self.needs}
            self._fill(Answers(answers.digits[:, block], answers.errors[block]), columns)
        return answers

    def _fill(self, answers: Answers, vehicles: dict[str, Array]) -> None:
        faults = self._set_faults_aside(vehicles)
        whole, *parts = self._lines
        if parts:
            energy, border = (
                self._family.demand.of_many(self._loads(whole, vehicles))[-1],
                float(parts[0].line.high.energy),
            )
            close = np.abs(energy - border) < _ERROR * border
            for part, among in zip(parts, (energy <= border, energy > border), strict=True):
                if len(places := np.flatnonzero(among)):
                    found, doubtful = self._along(part, {name: column[places] for name, column in vehicles.items()})
                    answers.digits[:, places], answers.errors[places] = found
                    close[places] |= doubtful
        else:
            (answers.digits[:], answers.errors[:]), close = self._along(whole, vehicles)
        for place in np.flatnonzero(close):
            exact = self._exactly(tuple(float(each[place]) for each in vehicles.values()))
            answers.digits[:, place], answers.errors[place] = exact.digits[:, 0], exact.errors[0]
        np.copyto(answers.errors, faults, where=faults > 0)
        answers.digits[:, np.flatnonzero(answers.errors)] = -1

    def _set_faults_aside(self, vehicles: dict[str, Array]) -> NDArray[np.uint8]:
        """Gives each vehicle's first fault, and puts the value of vehicle H in the place of a faulty one."""
        faults = np.zeros(len(vehicles[self.needs[0]]), np.uint8)
        for name in reversed(self.needs):
            (least, most), column = BOUNDS[name], vehicles[name]
            if not least <= column.min() <= column.max() <= most:
                sound = (column >= least) & (column <= most)
                faults[~sound] = self.reasons.index(self._out_of_bounds[name])
                vehicles[name] = np.where(sound, column, float(self._lines[0].line.high.parameters[name]))
        return faults

    def _loads(self, scaled: "_Scaled", vehicles: Columns) -> Array:
        loads = np.empty((4, len(vehicles["test_mass_kg"])))
        used = {**vehicles, **{name: np.full(loads.shape[1], value) for name, value in scaled.shared.items()}}
        loads[0], loads[2] = scaled.line.road_load.of_many(used)
        loads[1], loads[3] = float(scaled.line.high.load.f1), used["test_mass_kg"]
        return loads

    def _along(self, scaled: "_Scaled", vehicles: Columns) -> tuple[Answers, Mask]:
        """The answers on one line, and which of them are too close to call."""
        family, loads = self._family, self._loads(scaled, vehicles)
        count = loads.shape[1]
        found, close = Answers(np.empty((0, count), np.int16), np.zeros(count, np.uint8)), np.zeros(count, bool)
        if family.data.quantities:
            found, close = self._with_co2(scaled, loads)
        if not scaled.line.electric or not family.electric_demand:
            return found, close
        energies = dict(zip(family.data.electric_periods, family.electric_demand.of_many(loads), strict=True))
        digits, doubtful, outside = scaled.line.electric.of_many(energies)
        if not family.data.quantities:
            found.errors[outside] = self.reasons.index(self._outside)
        unrealistic = ((digits < 0) | (digits > electric.MOST_DIGITS)).any(axis=0)
        found.errors[unrealistic & (found.errors == 0)] = self.reasons.index(self._unrealistic)
        rows = np.vstack([found.digits, digits.clip(0, electric.MOST_DIGITS).astype(np.int16)])
        return Answers(rows, found.errors), close | doubtful

    def _with_co2(self, scaled: "_Scaled", loads: Array) -> tuple[Answers, Mask]:
        unrounded = scaled.unrounded(self._family.demand.of_many(loads))
        co2 = unrounded[0, -1].copy()
        rounded, close = scaled.rounded(unrounded)
        errors = np.zeros(len(co2), np.uint8)
        for end in self._family.ends:
            beyond = end.sign * (co2 - float(end.co2)) - 0.5 / 10**STEP_9_DECIMALS
            close |= np.abs(beyond) < scaled.tolerance
            outside = beyond > 0
            if end.extrapolated is not None and self._family.data.phases == 3:
                further = end.sign * (co2 - float(end.extrapolated))
                close |= np.abs(further) < scaled.tolerance
                outside &= further > 0
            elif end.extrapolated is not None:
                outside &= end.sign * rounded[0, -1] > int(end.sign * end.extrapolated // 1)
            errors[outside] = self.reasons.index(end.reason)
        if scaled.by_ratios and len(inside := np.flatnonzero(errors == 0)):
            rounded[:, :-1, inside] = scaled.phases_from_ratios(rounded[:, -1, inside])
        if not 0 <= rounded.min() <= rounded.max() <= MOST_DIGITS:
            unrealistic = ((rounded < 0) | (rounded > MOST_DIGITS)).any(axis=(0, 1))
            errors[unrealistic & (errors == 0)] = self.reasons.index(self._unrealistic)
            rounded.clip(0, MOST_DIGITS, out=rounded)
        return Answers(rounded.reshape(-1, len(errors)).astype(np.int16), errors), close

    def _single(self, parameters: tuple[float, ...]) -> Answers:
        vehicle = Vehicle.model_validate(dict(zip(self.needs, parameters, strict=True)))
        result = individual(Log(), self._family, vehicle)
        values = {**dict(result), **(result.electric or {})}
        digits = [
            [-1 if result.error else round(values[quantity][period] * 10 ** PLACES[quantity])]
            for quantity, period in self.outputs
        ]
        return Answers(np.array(digits, np.int16), np.array([self.reasons.index(result.error or "")], np.uint8))


class _Scaled:
    """A line in floats. Arrays are by quantity, period and vehicle, and count in units of the last digit."""

    def __init__(self, line: Line, data: Family) -> None:
        self.line, self.by_ratios = line, data.phase_ratios_approved
        self._phases, self._ratios = data.periods[:-1], cache(self._of_pair)
        self.shared = floats({name: line.high.parameters[name] for name in line.shared})
        if not data.quantities:
            return
        low, high = (_table(each.values, data.periods) for each in (line.low, line.high))
        start, end = (
            np.array([[float(of[period])] for period in data.periods]) for of in (line.low_energy, line.high_energy)
        )
        self._slope = (high - low) / (end - start)
        # A value that is the same at both ends may be a tie for every vehicle, so it is rounded once.
        self._offset = np.where(self._slope == 0, np.floor(low + 0.5), low - self._slope * start)
        self.tolerance = _ERROR * float((np.abs(self._slope) * end + high).max())

    def unrounded(self, energies: Array) -> Array:
        values: Array = self._slope * energies
        values += self._offset
        return values

    def rounded(self, values: Array) -> tuple[Array, Mask]:
        """Also tells which vehicles have a value close to a tie. `values` is used up."""
        if self.by_ratios:
            values[:, :-1] = 0
        rounded = np.rint(values)
        values -= rounded
        return rounded, np.abs(values, out=values).max(axis=(0, 1)) > 0.5 - self.tolerance

    def phases_from_ratios(self, combined: Array) -> Array:
        """They follow from the two rounded combined values alone, and so are worked out exactly for each such pair."""
        pairs, places = np.unique(combined[0] + 1j * combined[1], return_inverse=True)
        table = np.array([self._ratios(int(pair.real), int(pair.imag)) for pair in pairs])
        return table[places].transpose(1, 2, 0)

    def _of_pair(self, *digits: int) -> list[list[int]]:
        log = Log()
        combined = {
            name: log.given(name, name, "", Fraction(whole, 10 ** DECIMALS[name]), "")
            for name, whole in zip(self.line.low.values, digits, strict=True)
        }
        values = from_ratios(log.within("phases", ""), self.line, self._phases, combined)
        return [[int(values[name][phase] * 10 ** DECIMALS[name]) for phase in self._phases] for name in combined]


def _table(values: Values, periods: list[str]) -> Array:
    return np.array([[[float(values[name][period] * 10 ** DECIMALS[name])] for period in periods] for name in values])
