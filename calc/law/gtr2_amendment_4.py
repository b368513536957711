"""UN GTR No. 2, as proposed for Amendment 4."""

from collections.abc import Mapping
from typing import ClassVar, NamedTuple

from calc.law.edition import Edition, Fuel, Stated
from calc.law.r83_07 import Bounds, R83Edition, Shares
from calc.texts import GTR2

ByIgnition = Mapping[str, Mapping[str, float]]


class AlternativeLimits(NamedTuple):
    """`limits` has, for each pollutant, the values of classes 1, 2-1, 2-2 and 3."""

    limits: Mapping[str, tuple[float, float, float, float]]
    deterioration: Mapping[str, float] | None = None
    part_1_twice: bool = False
    """Class 2-1 drives reduced part 1 twice."""
    tightening_mg_km: float | None = None
    """Of THC + NOx, with the evaporative norm of 6 g."""


_Properties = dict[str, tuple[float | None, float | None]]
_PETROL: _Properties = {"density_kg_m3": (743, 756), "sulphur_mg_kg": (None, 10), "vapour_pressure_kpa": (56, 60)}
_E5: _Properties = {**_PETROL, "ron": (95, None), "mon": (85, None), "ethanol_pct": (4.7, 5.3)}
_REGIONAL: _Properties = {**_PETROL, "density_kg_m3": (720, 770)}
_DIESEL: _Properties = {"density_kg_m3": (833, 837), "sulphur_mg_kg": (None, 10), "viscosity_mm2_s": (2.3, 3.3)}
_B5: _Properties = {**_DIESEL, "cetane_number": (52, 54), "fame_pct": (4.5, 5.5)}
_B7: _Properties = {**_DIESEL, "cetane_number": (52, 56), "fame_pct": (6, 7)}

_FUELS = {
    "gtr2-e0": Fuel(
        "petrol_e0",
        GTR2("Annex 4, Table A4.App2/2"),
        {"density_kg_m3": (748, 762), "vapour_pressure_kpa": (56, 60), "ron": (95, None), "mon": (85, None)},
    ),
    "gtr2-e0-90": Fuel("petrol_e0", GTR2("Annex 4, Table A4.App2/1"), {**_REGIONAL, "ron": (90, 92), "mon": (80, 82)}),
    "gtr2-e0-100": Fuel(
        "petrol_e0", GTR2("Annex 4, Table A4.App2/3"), {**_REGIONAL, "ron": (99, 101), "mon": (86, 88)}
    ),
    "gtr2-e5": Fuel("petrol_e5", GTR2("Annex 4, Table A4.App2/4"), _E5),
    "gtr2-b0": Fuel(
        "diesel_b0",
        GTR2("Annex 4, Table A4.App2/5"),
        {**_DIESEL, "sulphur_mg_kg": (None, 300), "viscosity_mm2_s": (2.5, 3.5), "cetane_number": (52, 54)},
    ),
    "gtr2-b5": Fuel("diesel_b5", GTR2("Annex 4, Table A4.App2/6"), _B5),
    "gtr2-b7": Fuel("diesel_b7", GTR2("Annex 4, Table A4.App2/7"), _B7),
}


class Gtr2Edition(Edition):
    key = "gtr2-amendment-4"
    regulation = "gtr2"
    text = GTR2
    adopted = False
    fuels = _FUELS

    # The classes, by maximum speed and engine capacity
    class_0_1_up_to_kmh: ClassVar[Stated[float]] = Stated(25, "3")
    class_0_up_to_kmh: ClassVar[Stated[float]] = Stated(50, "3")
    class_0_up_to_cm3: ClassVar[Stated[float]] = Stated(50, "3")
    class_2_from_cm3: ClassVar[Stated[float]] = Stated(150, "3")
    class_2_1_from_kmh: ClassVar[Stated[float]] = Stated(100, "3")
    class_2_2_from_kmh: ClassVar[Stated[float]] = Stated(115, "3")
    class_3_1_from_kmh: ClassVar[Stated[float]] = Stated(130, "3")
    class_3_2_from_kmh: ClassVar[Stated[float]] = Stated(140, "3")
    parts: ClassVar[Stated[Mapping[str, tuple[str, ...]]]] = Stated(
        {
            "0-1": ("wmtc_part1_rst25", "wmtc_part1_rst25"),
            "0-2": ("wmtc_part1_rst45", "wmtc_part1_rst45"),
            "1": ("wmtc_part1_reduced", "wmtc_part1_reduced"),
            "2-1": ("wmtc_part1_reduced", "wmtc_part2_reduced"),
            "2-2": ("wmtc_part1", "wmtc_part2"),
            "3-1": ("wmtc_part1", "wmtc_part2", "wmtc_part3_reduced"),
            "3-2": ("wmtc_part1", "wmtc_part2", "wmtc_part3"),
        },
        "Annex 1, Table A1/1",
    )
    weights: ClassVar[Stated[Mapping[str, tuple[float, ...]]]] = Stated(
        {
            "0-1": (0.5, 0.5),
            "0-2": (0.5, 0.5),
            "1": (0.3, 0.7),
            "2-1": (0.3, 0.7),
            "2-2": (0.3, 0.7),
            "3-1": (0.25, 0.5, 0.25),
            "3-2": (0.25, 0.5, 0.25),
        },
        "Annex 1, Table A1/7",
    )

    # Type I: the limits and the number of tests
    principal_limits: ClassVar[Stated[ByIgnition]] = Stated(
        {
            "positive": {"co_mg_km": 1000, "thc_mg_km": 100, "nmhc_mg_km": 68, "nox_mg_km": 60, "pm_mg_km": 4.5},
            "compression": {"co_mg_km": 500, "thc_mg_km": 100, "nmhc_mg_km": 68, "nox_mg_km": 90, "pm_mg_km": 4.5},
        },
        "Table 6",
    )
    deterioration: ClassVar[Stated[ByIgnition]] = Stated(
        {
            "positive": {"co_mg_km": 1.3, "thc_mg_km": 1.3, "nmhc_mg_km": 1.3, "nox_mg_km": 1.3, "pm_mg_km": 1.0},
            "compression": {"co_mg_km": 1.3, "thc_mg_km": 1.1, "nmhc_mg_km": 1.1, "nox_mg_km": 1.1, "pm_mg_km": 1.0},
        },
        "7.2, note to Table 6",
    )
    alternatives: ClassVar[Stated[Mapping[str, AlternativeLimits]]] = Stated(
        {
            "A": AlternativeLimits(
                {
                    "co_mg_km": (1403, 1403, 1970, 1970),
                    "nox_mg_km": (390, 390, 340, 200),
                    "thc_nox_mg_km": (790, 790, 670, 400),
                },
                part_1_twice=True,
                tightening_mg_km=200,
            ),
            "B": AlternativeLimits(
                {
                    "co_mg_km": (1140, 1140, 1140, 1140),
                    "thc_mg_km": (380, 380, 380, 170),
                    "nox_mg_km": (70, 70, 70, 90),
                },
                # Note 4 names a factor for HC + NOx, which B does not limit, and none for THC, which it does.
                deterioration={"co_mg_km": 1.3, "thc_mg_km": 1.2, "nox_mg_km": 1.2},
            ),
            "C": AlternativeLimits(
                {
                    "co_mg_km": (2620, 2620, 2620, 2620),
                    "thc_mg_km": (750, 750, 750, 330),
                    "nox_mg_km": (170, 170, 170, 220),
                }
            ),
        },
        "7.3, Table 7",
    )
    type_1_shares: ClassVar[Stated[Shares]] = Stated(R83Edition.type_1_shares.value, "Annex 1, 4.1.1.2")
    """Read as those of R83. Unconfirmed."""

    # Type I: a valid test
    principal_fuels: ClassVar[Stated[tuple[str, ...]]] = Stated(
        ("gtr2-e0", "gtr2-e5", "gtr2-b5"), "Annex 1, 3.3, Table A1/2"
    )
    alternative_fuels: ClassVar[Stated[Mapping[str, tuple[str, ...]]]] = Stated(
        {"A": ("gtr2-e0-90",), "B": ("gtr2-e0",), "C": ("gtr2-e0",)}, "Annex 1, 3.3, Table A1/2"
    )
    cell_c: ClassVar[Stated[Bounds]] = Stated((20, 30), "Annex 1, 3.1.1")
    soak_area_c: ClassVar[Stated[Bounds]] = Stated((20, 30), "Annex 1, 3.1.3")
    driver_mass_kg: ClassVar[Stated[Bounds]] = Stated((70, 80), "Annex 1, 3.4.1")
    trace_tolerance_kmh: ClassVar[Stated[float]] = Stated(3.2, "Annex 1, 3.4.4.2")
    trace_longest_excursion_s: ClassVar[Stated[float]] = Stated(1.9, "Annex 1, 3.4.4.2")
    """At 10 Hz, “less than two seconds” is at most this."""
    reference_filter_change_ug: ClassVar[Stated[Bounds]] = Stated((None, 5), "Annex 1, 4.2.3.5.3")
    soak_h: ClassVar[Stated[Bounds]] = Stated((6, 36), "Annex 1, 4.2.4.3")
    soak_engine_within_c: ClassVar[Stated[float]] = Stated(2, "Annex 1, 4.2.4.3")
    soak_for_particulates_h: ClassVar[Stated[Bounds]] = Stated((6, 36), "Annex 1, 4.2.4.4")
    engine_for_particulates_within_c: ClassVar[Stated[float]] = Stated(2, "Annex 1, 4.2.4.5")
    bag_delay_min: ClassVar[Stated[Bounds]] = Stated((None, 20), "Annex 1, 5.1.1.1")
    analyser_drift_pct: ClassVar[Stated[Bounds]] = Stated((None, 2), "Annex 1, 5.1.1.2")
    run_in_km: ClassVar[Stated[Bounds]] = Stated((1000, None), "Annex 4, Appendix 3, 2")

    # A valid coast-down on the road
    rider_mass_kg: ClassVar[Stated[Bounds]] = Stated((70, 80), "Annex 4, Appendix 5, 1.2")
    rider_height_m: ClassVar[Stated[Bounds]] = Stated((1.7, 1.8), "Annex 4, Appendix 5, 1.2")
    road_slope_pct: ClassVar[Stated[Bounds]] = Stated((None, 0.5), "Annex 4, Appendix 5, 2.1")
    road_wind_m_s: ClassVar[Stated[Bounds]] = Stated((None, 3), "Annex 4, Appendix 5, 2.3")
    road_gusts_m_s: ClassVar[Stated[Bounds]] = Stated((None, 5), "Annex 4, Appendix 5, 2.3")
    road_parallel_wind_m_s: ClassVar[Stated[Bounds]] = Stated((None, 3), "Annex 4, Appendix 5, 2.3")
    road_cross_wind_m_s: ClassVar[Stated[Bounds]] = Stated((None, 2), "Annex 4, Appendix 5, 2.3")
    road_relative_humidity_pct: ClassVar[Stated[Bounds]] = Stated((None, 95), "Annex 4, Appendix 5, 2.3")
    road_temperature_c: ClassVar[Stated[Bounds]] = Stated((5, 35), "Annex 4, Appendix 5, 2.3")
    road_air_density_within_pct: ClassVar[Stated[float]] = Stated(7.5, "Annex 4, Appendix 5, 2.5")
    road_accuracy_pct: ClassVar[Stated[float]] = Stated(3, "Annex 4, Appendix 5, 5.8")

    # A valid setting of the dynamometer
    inertia_deviation_below_pct: ClassVar[Stated[float]] = Stated(5, "Annex 1, 3.4.6.1.2.2")
    setting_error_pct: ClassVar[Stated[Mapping[float, float]]] = Stated(
        {50: 2, 30: 3, 0: 10}, "Annex 1, 4.2.2.2.6 and 4.2.2.3.2"
    )
    """From each speed in km/h on."""
    setting_widest_step_kmh: ClassVar[Stated[float]] = Stated(20, "Annex 1, 4.2.2.3.1")

    # Type II: a valid test. Its limits are left to the Contracting Party.
    type_2_ambient_c: ClassVar[Stated[Bounds]] = Stated((20, 30), "Annex 2, 3.3")
    type_2_least_oil_c: ClassVar[Stated[float]] = Stated(70, "Annex 2, 3.6")
    type_2_warm_up_drive_s: ClassVar[Stated[Bounds]] = Stated((600, None), "Annex 2, 3.6")
    idle_setting_below_and_above_rpm: ClassVar[Stated[tuple[int, int]]] = Stated((100, 250), "Annex 2, 4.1")
    free_acceleration_pause_s: ClassVar[Stated[Bounds]] = Stated((5, 20), "Annex 2, 7.3.4")

    # Type VII, extensions and families
    allowance_pct: ClassVar[Stated[float]] = Stated(4, "Annex 3, 2.3")
    extension_allowance_pct: ClassVar[Stated[float]] = Stated(4, "Annex 3, 4.1")
    extension_top_gear_pct: ClassVar[Stated[float]] = Stated(5, "Annex 3, 4.1 (f)")
    family_tolerances_pct: ClassVar[Stated[Mapping[str, float]]] = Stated(
        {
            "gear_ratios": 8,
            "capacity_cm3": 2,
            "catalyst_volume_cm3": 15,
            "precious_metal_ratio": 15,
            "filter_volume_cm3": 10,
            "egr_rate_pct": 5,
        },
        "Annex 4, Appendix 8",
    )
    family_inertia_categories: ClassVar[Stated[int]] = Stated(2, "Annex 4, Appendix 8, criterion 1.3")

    def bounds_of_logs(self) -> list[object]:
        return [self.trace_tolerance_kmh.value, self.trace_longest_excursion_s.value]
