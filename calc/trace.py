"""Judges a driven trace: its excursions from the tolerance band, and the indices IWR and RMSSE."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from calc._stated import Current
from calc.checks import Check, checked
from calc.cycles import Cycle
from calc.law import in_force
from calc.law.gtr2_amendment_4 import Gtr2Edition
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.law.r83_07 import R83Edition
from calc.samples import HZ, Array, Samples, at_10_hz
from calc.schema import Model

Flags = NDArray[np.bool_]


class Tolerance(NamedTuple):
    speed_kmh: float
    longest_s: float
    clause: str


def _tolerance(edition: R83Edition | Gtr2Edition) -> Tolerance:
    speed = edition.trace_tolerance_kmh
    return Tolerance(speed.value, edition.trace_longest_excursion_s.value, edition.clause(speed))


def _tolerances() -> dict[str, Tolerance]:
    law = in_force(WltpEdition)
    return {
        "wltc": Tolerance(law.speed_band_kmh.value, law.longest_excursion_s.value, law.clause(law.speed_band_kmh)),
        "nedc": _tolerance(in_force(R83Edition)),
        "wmtc": _tolerance(in_force(Gtr2Edition)),
    }


TOLERANCES = Current(_tolerances)


class Excursion(Model):
    """`exempt`: below the band with the accelerator fully pressed, which does not count."""

    start_s: float
    duration_s: float
    beyond_kmh: float
    exempt: bool


class TraceResult(Model):
    """`excused_s` were driven below the band at full throttle. The other two times are left out of the indices."""

    valid: bool
    iwr_pct: float
    rmsse_kmh: float
    excursions: int
    rate_hz: float
    start_s: float
    distance_km: dict[str, float]
    checks: list[Check]
    excursion_list: list[Excursion]
    excused_s: float = 0
    full_throttle_s: float = 0
    upshift_s: float = 0

    @property
    def exemptions(self) -> str:
        """In words, if there are any."""
        if not (self.full_throttle_s or self.upshift_s):
            return ""
        return (
            f"{self.excused_s:g} s below the band were excused by full throttle. IWR and RMSSE leave out "
            f"{self.full_throttle_s:g} s of full throttle and {self.upshift_s:g} s of upshifts."
        )


def band(target: Array, speed_kmh: float) -> tuple[Array, Array]:
    """Around the lowest and the highest point of the target within one second."""
    windows = sliding_window_view(np.pad(target, HZ, mode="edge"), len(target))
    return windows.min(axis=0) - speed_kmh, windows.max(axis=0) + speed_kmh


def runs_of(flags: Flags) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))


def _smoothed_m_s(speed_kmh: Array) -> Array:
    """SAE J2951: a centred mean of five, twice, and standstill up to 0.03 m/s."""
    speed = speed_kmh / 3.6
    for _ in range(2):
        speed = np.pad(np.convolve(speed, np.full(5, 0.2), "valid"), 2)
    return np.where(speed <= 0.03, 0, speed)


def _inertial_work(speed: Array) -> float:
    return float(np.sum(np.maximum(speed[2:] - speed[:-2], 0) * speed[1:-1]))


def indices(driven: Array, target: Array) -> tuple[float, float]:
    """IWR in per cent and RMSSE in km/h (Annex 7, 7)."""
    driven, target = _smoothed_m_s(driven), _smoothed_m_s(target)
    return 100 * (_inertial_work(driven) / _inertial_work(target) - 1), 3.6 * float(
        np.sqrt(np.mean((driven - target) ** 2))
    )


def full_throttle(samples: Samples) -> Flags:
    return (samples.resampled("full_throttle") > 0.5) | (samples.resampled("pedal_pct") >= 99.5)


def upshifts(samples: Samples) -> Flags:
    """The first two seconds of each (Annex 7, 7.1)."""
    flags = samples.resampled("upshift") > 0.5
    for start, end in runs_of(flags):
        flags[start + 2 * HZ : end] = False
    return flags


def judge(samples: Samples, kind: str, rmsse_limit_kmh: float = WltpEdition.rmsse_below_kmh.value) -> TraceResult:
    """`kind` is a key of `TOLERANCES`."""
    tolerance, cycle = TOLERANCES[kind], samples.cycle
    driven, target = samples.resampled("speed_kmh"), at_10_hz(cycle.speeds_kmh)
    flat_out, shifting = full_throttle(samples), upshifts(samples)
    lower, upper = band(target, tolerance.speed_kmh)
    # Rounded, so that a speed on the very edge of the band is within it.
    beyond = np.round(np.maximum(driven - upper, lower - driven), 9)
    excused = flat_out & (driven < lower)
    excursions = [
        Excursion(start_s=start / HZ, duration_s=(end - start) / HZ, beyond_kmh=beyond[start:end].max(), exempt=exempt)
        for exempt in (False, True)
        for start, end in runs_of((beyond > 0) & (excused == exempt))
    ]
    counted = [each for each in excursions if not each.exempt]
    iwr, rmsse = indices(np.where(flat_out | shifting, target, driven), target)
    longest, rate = max((each.duration_s for each in counted), default=0), samples.rate_hz("speed_kmh")
    checks = [
        checked("Longest excursion from the speed band", longest, "s", tolerance.clause, most=tolerance.longest_s)
    ]
    if kind == "wltc":
        law = in_force(WltpEdition)
        clause, most = law.clause(law.rmsse_below_kmh), law.most_excursions
        checks += [
            checked("Excursions from the speed band", len(counted), "", law.clause(most), most=most.value),
            checked("Inertial work rating, IWR", iwr, "%", law.clause(law.iwr_pct), *law.iwr_pct.value),
            checked("Root mean squared speed error, RMSSE", rmsse, "km/h", clause, most=rmsse_limit_kmh, strict=True),
            checked("Logging rate of the speed", rate, "Hz", law.clause(law.speed_rate_hz), *law.speed_rate_hz.value),
        ]
    if kind == "nedc":
        checks.append(
            checked("Excursions away from a phase change", _unprovoked(cycle, counted), "", tolerance.clause, most=0)
        )
    return TraceResult(
        valid=all(check.state == "met" for check in checks),
        iwr_pct=iwr,
        rmsse_kmh=rmsse,
        excursions=len(counted),
        rate_hz=rate,
        start_s=samples.start_s,
        distance_km={
            phase: float(np.trapezoid(driven[start * HZ : end * HZ + 1])) / HZ / 3600
            for phase, (start, end) in cycle.phases.items()
        },
        checks=checks,
        excursion_list=sorted(excursions, key=lambda each: each.start_s),
        excused_s=np.count_nonzero(excused & (beyond > 0)) / HZ,
        full_throttle_s=np.count_nonzero(flat_out) / HZ,
        upshift_s=np.count_nonzero(shifting & ~flat_out) / HZ,
    )


def _over_three_phases(judged: TraceResult, samples: Samples, rmsse_limit_kmh: float) -> TraceResult:
    """With IWR and RMSSE up to the end of High too, for both levels at once (R154, Annex B6, 2.6.8.3.1.3)."""
    if "extra_high" not in samples.cycle.phases:
        return judged
    law, target = in_force(WltpEdition), at_10_hz(samples.cycle.speeds_kmh)
    driven = np.where(full_throttle(samples) | upshifts(samples), target, samples.resampled("speed_kmh"))
    end = samples.cycle.phases["high"][1] * HZ + 1
    iwr, rmsse = indices(driven[:end], target[:end])
    clause = law.clause(law.three_phase_rmsse_below_kmh)
    checks = [
        *judged.checks,
        checked("IWR over three phases", iwr, "%", law.clause(law.iwr_pct), *law.iwr_pct.value),
        checked("RMSSE over three phases", rmsse, "km/h", clause, most=rmsse_limit_kmh, strict=True),
    ]
    return judged.model_copy(update={"checks": checks, "valid": all(check.state == "met" for check in checks)})


def _unprovoked(cycle: Cycle, excursions: list[Excursion]) -> int:
    """R83 tolerates an excursion only at a phase change: here, within a second of a change in the target's slope."""
    changes = np.flatnonzero(np.abs(np.diff(cycle.speeds_kmh, 2)) > 0.01) + 1
    return sum(
        not np.any((changes >= each.start_s - 1) & (changes <= each.start_s + each.duration_s + 1))
        for each in excursions
    )
