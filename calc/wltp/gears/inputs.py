"""The data that Annex 2, 2 requires."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Annotated, Self, get_args

from pydantic import Field, model_validator

from calc.exact import exact, round_to
from calc.schema import Model, Problem, absent, choice, flag, number, parse, report
from calc.wltp import cycle
from calc.wltp.annexes import annex
from calc.wltp.cycle import F0, F1, F2, CappedSpeed, CycleInput, CycleName, RatedPower, TestMass

MOST_POINTS = 2000
_RPM = "min⁻¹"
_CHOSEN = "Annex 2, 2 (k): gears above 2, from n_min_drive_set to twice that."
START_CHOICES = ("n_min_drive_start_up_rpm", "n_min_drive_start_down_rpm")
CHOICES = ("n_min_drive_rpm", "n_min_drive_up_rpm", "n_min_drive_down_rpm", *START_CHOICES)

Ratio = Annotated[float, number("Engine speed per vehicle speed", "min⁻¹/(km/h)", ge=3, le=1000)]


class FullLoadPoint(Model):
    speed_rpm: Annotated[float, number("Engine speed", _RPM, ge=0, le=20_000)]
    power_kw: Annotated[float, number("Full-load power", "kW", ge=0, le=2000)]
    additional_safety_margin: Annotated[
        float,
        number(
            "Additional safety margin",
            "fraction",
            "Annex 2, 3.4: 0.2 is 20 %. The authority must approve.",
            ge=0,
            le=0.5,
        ),
    ] = 0


class Drivetrain(Model):
    """The engine, the gearbox and the manufacturer's choices. It shares no field with `CycleInput`."""

    rated_speed_rpm: Annotated[
        float, number("Rated engine speed", _RPM, "Annex 2, 2 (b): where the power is highest.", ge=1000, le=20_000)
    ]
    idle_speed_rpm: Annotated[
        float, number("Idling speed", _RPM, "Annex 2, 2 (c). It is rounded to the nearest 10.", ge=200, le=3000)
    ]
    ndv: Annotated[
        list[Ratio],
        Field(title="Gear ratios, n/v", description="Annex 2, 2 (e): first gear first.", min_length=2, max_length=20),
    ]
    full_load: Annotated[
        list[FullLoadPoint],
        Field(
            title="Full-load curve",
            description="Annex 2, 2 (h): by rising engine speed, from n_min_drive_set or lower to n_max or higher.",
            min_length=2,
            max_length=MOST_POINTS,
        ),
    ]
    engine_speed_limit_rpm: (
        Annotated[
            float, number("Engine speed limit", _RPM, "Annex 2, 2 (g) and (i): n_lim, if any.", ge=1000, le=20_000)
        ]
        | None
    ) = None
    n_min_drive_rpm: Annotated[float, number("Lowest engine speed in motion", _RPM, _CHOSEN, gt=0)] | None = None
    n_min_drive_up_rpm: (
        Annotated[float, number("Lowest engine speed, accelerating or steady", _RPM, _CHOSEN, gt=0)] | None
    ) = None
    n_min_drive_down_rpm: Annotated[float, number("Lowest engine speed, slowing", _RPM, _CHOSEN, gt=0)] | None = None
    n_min_drive_start_up_rpm: (
        Annotated[float, number("Lowest engine speed in the start period, accelerating or steady", _RPM, _CHOSEN, gt=0)]
        | None
    ) = None
    n_min_drive_start_down_rpm: (
        Annotated[float, number("Lowest engine speed in the start period, slowing", _RPM, _CHOSEN, gt=0)] | None
    ) = None
    start_phase_s: (
        Annotated[int, number("End of the start period", "s", "Annex 2, 2 (k): at a stop in the Low phase.", ge=0)]
        | None
    ) = None
    exclude_crawler_gear: Annotated[
        bool,
        flag("Leave out gear 1 as a crawler gear", "Annex 2, 2 (j): the family may tow, and passed the hill start."),
    ] = False
    suppress_neutral_in_downshifts: Annotated[
        bool, flag("Shift down without a second in gear 0", "Annex 2, 4 (f), at the manufacturer's request.")
    ] = False
    automatic_clutch: Annotated[
        bool, flag("The clutch works by itself", "Annex 2, 1.5: the schedule then prescribes no clutch state.")
    ] = False

    @property
    def n_idle(self) -> Fraction:
        return round_to(self.idle_speed_rpm, -1)

    @property
    def n_min_drive_set(self) -> Fraction:
        return round_to(self.n_idle + (exact(self.rated_speed_rpm) - self.n_idle) / 8, 0)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        report([*self._out_of_order(), *self._start_period_incomplete()])
        report(self._out_of_range())
        return self

    def _out_of_order(self) -> Iterator[Problem]:
        if self.rated_speed_rpm <= self.n_idle:
            yield Problem(("rated_speed_rpm",), "Must be above the idling speed.")
        for index, (before, ratio) in enumerate(pairwise(self.ndv), 1):
            if ratio >= before:
                yield Problem(("ndv", index), f"Gear {index + 1} must have a lower ratio than gear {index}.")
        for index, (earlier, point) in enumerate(pairwise(self.full_load), 1):
            if point.speed_rpm <= earlier.speed_rpm:
                yield Problem(("full_load", index, "speed_rpm"), "Must be above the engine speed of the point before.")

    def _start_period_incomplete(self) -> Iterator[Problem]:
        chosen = any(getattr(self, name) is not None for name in START_CHOICES)
        if chosen and not self.start_phase_s:
            yield absent("start_phase_s", message="Say when the start period ends.")
        if self.start_phase_s and not chosen:
            yield absent(START_CHOICES[0], message="A start period needs a lowest engine speed of its own.")

    def _out_of_range(self) -> Iterator[Problem]:
        least = int(self.n_min_drive_set)
        for name in CHOICES:
            if (value := getattr(self, name)) is not None and not least <= round_to(value, 0) <= 2 * least:
                yield Problem((name,), f"Must be from {least} to {2 * least} {_RPM} ({annex(2, '2 (k)')}).")
        if self.full_load[0].speed_rpm > least:
            yield Problem(
                ("full_load",), f"Must start at n_min_drive_set, {least} {_RPM}, or lower ({annex(2, '2 (h)')})."
            )
        if self.engine_speed_limit_rpm is not None and self.engine_speed_limit_rpm <= least:
            yield Problem(("engine_speed_limit_rpm",), f"Must be above n_min_drive_set, {least} {_RPM}.")
        if self.exclude_crawler_gear and len(self.ndv) < 3:
            yield Problem(("exclude_crawler_gear",), "At least two gears must remain.")


class GearshiftInput(Drivetrain):
    cycle: Annotated[CycleName, choice("Cycle", {name: cycle.class_label(name) for name in get_args(CycleName)})]
    downscale_factor: Annotated[
        float, number("Downscaling factor", "", "Annex 1, 8.3. It is applied only above 0.010.", ge=0, lt=1)
    ] = 0
    capped_speed_kmh: CappedSpeed | None = None
    rated_power_kw: RatedPower
    test_mass_kg: TestMass
    f0: F0
    f1: F1
    f2: F2


def for_vehicle(vehicle: CycleInput, drivetrain: Drivetrain) -> GearshiftInput:
    """The input for the cycle that Annex 1 gives this vehicle."""
    own = cycle.calculate(vehicle)
    return parse(
        GearshiftInput,
        {name: getattr(drivetrain, name) for name in Drivetrain.model_fields}
        | vehicle.model_dump(include={"rated_power_kw", "test_mass_kg", "f0", "f1", "f2"})
        | own.model_dump(include={"cycle", "downscale_factor", "capped_speed_kmh"}),
    )
