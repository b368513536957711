"""Whether the signals that excuse a driver can be believed. No text gives these bounds; they are the product's own."""

from typing import NamedTuple

import numpy as np

from calc.samples import HZ, Array, Samples, at_10_hz
from calc.trace import Flags, full_throttle, runs_of, upshifts

# At full throttle a vehicle neither stands nor brakes, and it gives a good part of its power before long.
BRAKING_KMH_S = 1.5
MOST_CONTRARY_S = 5
LEAST_POWER_SHARE = 0.5
SHORTEST_PULL_S = 3
LOWEST_PULL_KMH = 30
MOST_SHIFTING_SHARE = 0.2
SAME_AS_THE_TARGET_KMH = 0.05


class Propulsion(NamedTuple):
    """What a vehicle can do. The road load is f0 + f1 × v + f2 × v², in N at km/h."""

    power_kw: float
    mass_kg: float
    road_load: tuple[float, float, float]
    manual: bool = True


def of_full_throttle(pressed: Flags, driven: Array) -> str:
    """Why the signal for full throttle cannot be right, or nothing. Both are at 10 Hz."""
    if not pressed.any():
        return ""
    braking = _change_a_second(driven) < -BRAKING_KMH_S
    # Before it moves off, the accelerator may be down for a moment.
    standing = np.maximum(driven, np.roll(driven, -2 * HZ)) < 1
    contrary_s = np.count_nonzero(pressed & (braking | standing)) / HZ
    if contrary_s <= MOST_CONTRARY_S + 0.02 * np.count_nonzero(pressed) / HZ:
        return ""
    return (
        f"The log says full throttle for {np.count_nonzero(pressed) / HZ:.0f} s, of which {contrary_s:.0f} s "
        "while the vehicle brakes or stands."
    )


def _change_a_second(speed: Array) -> Array:
    padded = np.pad(speed, HZ // 2, mode="edge")
    return padded[HZ:] - padded[:-HZ]


def of_the_upshifts(samples: Samples, vehicle: Propulsion | None) -> str:
    """Annex 7, 7.1 leaves out the upshifts of a manual gearbox only."""
    shifting = upshifts(samples)
    seconds = np.count_nonzero(shifting) / HZ
    if seconds and vehicle and not vehicle.manual:
        return f"The log has {seconds:.0f} s of manual upshifts, but the gearbox is not manual."
    if shifting.mean() > MOST_SHIFTING_SHARE:
        return f"The log has {seconds:.0f} s of upshifts, more than any driver makes."
    return ""


def of_the_power(samples: Samples, vehicle: Propulsion) -> str:
    """Whether the vehicle fell behind at full throttle without using its power."""
    driven, target = samples.resampled("speed_kmh"), at_10_hz(samples.cycle.speeds_kmh)
    f0, f1, f2 = vehicle.road_load
    force = f0 + f1 * driven + f2 * driven**2 + 1.03 * vehicle.mass_kg * _change_a_second(driven) / 3.6
    power_kw = force * driven / 3600
    pulls = runs_of(full_throttle(samples) & (driven < target - 1) & (driven > LOWEST_PULL_KMH))
    # Its upper quartile is taken, as a pull may hold a change of gear.
    weak = [
        (end - start, typical)
        for start, end in pulls
        if end - start >= SHORTEST_PULL_S * HZ
        and (typical := float(np.quantile(power_kw[start:end], 0.75))) < LEAST_POWER_SHARE * vehicle.power_kw
    ]
    if not weak:
        return ""
    return (
        f"For {sum(length for length, _ in weak) / HZ:.0f} s the vehicle is too slow at full throttle, but uses "
        f"at most {max(0, *(power for _, power in weak)):.0f} of its {vehicle.power_kw:g} kW."
    )


def of_the_speed(samples: Samples) -> str:
    """No driver follows the target exactly, so such a speed is the target itself."""
    time, speed = samples.signals["speed_kmh"]
    within = (time >= 0) & (time <= len(samples.cycle.speeds_kmh) - 1)
    step = max(1, len(time) // 4000)
    target = np.interp(time[within][::step], np.arange(len(samples.cycle.speeds_kmh)), samples.cycle.speeds_kmh)
    if np.sqrt(np.mean((speed[within][::step] - target) ** 2)) > SAME_AS_THE_TARGET_KMH:
        return ""
    return "The driven speed is the same as the target throughout, so the column may be the target itself."
