"""Whether the signals that excuse a driver can be believed. No text gives these bounds; they are the product's own."""

from collections.abc import Mapping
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
LONGEST_UNLOGGED_S = 1
FEWEST_CHANGES_HZ = 1.2
# The most that each signal for full throttle can show. A pedal's sensor may overshoot a little.
_HIGHEST = {"full_throttle": 1, "pedal_pct": 110}


class Propulsion(NamedTuple):
    """What a vehicle can do. The road load is f0 + f1 × v + f2 × v², in N at km/h."""

    power_kw: float
    mass_kg: float
    road_load: tuple[float, float, float]
    manual: bool = True


def of_the_pedal(samples: Samples) -> str:
    """Why the log's signal for full throttle cannot be right, or nothing."""
    if not any(name in samples.signals for name in _HIGHEST):
        return ""
    pressed = full_throttle(samples)
    if doubt := of_the_scale({name: values for name, (_, values) in samples.signals.items()}):
        return doubt
    for name in sorted(_HIGHEST.keys() & samples.signals.keys()):
        distances = _distance_to_nearest(np.flatnonzero(pressed) / HZ, samples.signals[name][0])
        unlogged_s = np.count_nonzero(distances > LONGEST_UNLOGGED_S) / HZ
        if unlogged_s:
            return f"The signal for full throttle has gaps, in which it would excuse {unlogged_s:.0f} s or more."
    return of_full_throttle(pressed, samples.resampled("speed_kmh"))


def of_the_scale(signals: Mapping[str, Array]) -> str:
    """Whether a signal for full throttle goes beyond what its heading allows."""
    for name, allowed in _HIGHEST.items():
        if name in signals and (highest := np.fmax.reduce(signals[name], initial=0)) > allowed:
            return f"The signal for full throttle reaches {highest:g}, so it is not on the scale of its heading."
    return ""


def _distance_to_nearest(times: Array, logged: Array) -> Array:
    after = np.searchsorted(logged, times).clip(1, len(logged) - 1) if len(logged) > 1 else np.zeros(len(times), int)
    distances: Array = np.minimum(np.abs(times - logged[after - 1]), np.abs(logged[after] - times))
    return distances


def of_full_throttle(pressed: Flags, driven: Array) -> str:
    """Why the signal for full throttle cannot be right, or nothing. Both are at 10 Hz."""
    if not pressed.any():
        return ""
    braking = _change_a_second(driven) < -BRAKING_KMH_S
    # Before it moves off, the accelerator may be down for a moment.
    standing = np.maximum(driven, np.roll(driven, -2 * HZ)) < 1
    steady = np.abs(np.roll(driven, -2 * HZ) - np.roll(driven, 2 * HZ)) < 1
    cruising = steady & (driven < driven.max() / 2)
    contrary_s = np.count_nonzero(pressed & (braking | standing | cruising)) / HZ
    if contrary_s <= MOST_CONTRARY_S + 0.02 * np.count_nonzero(pressed) / HZ:
        return ""
    return (
        f"The log says full throttle for {np.count_nonzero(pressed) / HZ:.0f} s, of which {contrary_s:.0f} s "
        "while the vehicle brakes or stands, or holds a low speed."
    )


def _change_a_second(speed: Array) -> Array:
    padded = np.pad(speed, HZ // 2, mode="edge")
    return padded[HZ:] - padded[:-HZ]


def of_the_upshifts(samples: Samples, vehicle: Propulsion | None) -> str:
    """Annex 7, 7.1 leaves out the upshifts of a manual gearbox only."""
    if "upshift" not in samples.signals:
        return ""
    if (highest := samples.signals["upshift"][1].max()) > 1:
        return f"The signal for upshifts reaches {highest:g}, so it may be the gear itself."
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
    """No driver follows the target exactly. A speed that is held for a second at a time was not measured faster."""
    time, speed = samples.signals["speed_kmh"]
    duration = len(samples.cycle.speeds_kmh) - 1
    within = slice(np.searchsorted(time, 0), np.searchsorted(time, duration, "right"))
    time, speed = time[within], speed[within]
    step = max(1, len(time) // 4000)
    target = np.interp(time[::step], np.arange(duration + 1), samples.cycle.speeds_kmh)
    if np.sqrt(np.mean((speed[::step] - target) ** 2)) <= SAME_AS_THE_TARGET_KMH:
        return "The driven speed is the same as the target throughout, so the column may be the target itself."
    changes = np.count_nonzero(speed[1:] != speed[:-1])
    if len(time) > HZ / 2 * duration and changes < FEWEST_CHANGES_HZ * duration:
        return f"The driven speed has {len(time) / duration:.0f} rows a second, but changes only about once a second."
    return ""
