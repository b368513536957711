"""UN Regulation No. 83, 07 series."""

from collections.abc import Mapping
from typing import ClassVar, NamedTuple

from calc.law.edition import Edition, Fuel, Stated
from calc.texts import R83

Bounds = tuple[float | None, float | None]
"""The least and the most that is allowed. None sets no bound on that side."""
ByClass = Mapping[str, tuple[float, float, float]]
"""For each pollutant, the values of N1 classes I, II and III. Category M has those of class I, and N2 of class III."""


class Shares(NamedTuple):
    """The shares of a limit that decide whether one, two or three tests are run."""

    one_test: float
    first_of_two: float
    sum_of_two: float
    highest_result: float


_Properties = dict[str, tuple[float | None, float | None]]
_PETROL: _Properties = {"density_kg_m3": (743, 756), "sulphur_mg_kg": (None, 10), "vapour_pressure_kpa": (56, 60)}
_E5: _Properties = {**_PETROL, "ron": (95, None), "mon": (85, None), "ethanol_pct": (4.7, 5.3)}
_E10: _Properties = {**_PETROL, "ron": (95, 98), "mon": (85, 89), "ethanol_pct": (9, 10)}
_ETHANOL: _Properties = {"sulphur_mg_kg": (None, 10), "ron": (95, None), "mon": (85, None)}
_E85: _Properties = {**_ETHANOL, "vapour_pressure_kpa": (40, 60), "ethanol_pct": (83, 85)}
_E75: _Properties = {**_ETHANOL, "vapour_pressure_kpa": (50, 60), "ethanol_pct": (70, 80)}
_VOLATILE: _Properties = {"vapour_pressure_kpa": (56, 95)}
_TYPE_6 = R83("Annex 10, 2, for Type VI")
_DIESEL: _Properties = {"density_kg_m3": (833, 837), "sulphur_mg_kg": (None, 10), "viscosity_mm2_s": (2.3, 3.3)}
_B5: _Properties = {**_DIESEL, "cetane_number": (52, 54), "fame_pct": (4.5, 5.5)}
_B7: _Properties = {**_DIESEL, "cetane_number": (52, 56), "fame_pct": (6, 7)}

# A fuel that ends in ":cold" serves Type VI alone.
_FUELS = {
    "r83-e5": Fuel("petrol_e5", R83("Annex 10"), _E5),
    "r83-e10": Fuel("petrol_e10", R83("Annex 10"), _E10),
    "r83-e85": Fuel("e85", R83("Annex 10"), _E85),
    "r83-e5-cold": Fuel("petrol_e5:cold", _TYPE_6, _E5 | _VOLATILE),
    "r83-e10-cold": Fuel("petrol_e10:cold", _TYPE_6, _E10 | _VOLATILE),
    "r83-e75-cold": Fuel("e75:cold", _TYPE_6, _E75),
    "r83-b5": Fuel("diesel_b5", R83("Annex 10"), _B5),
    "r83-b7": Fuel("diesel_b7", R83("Annex 10"), _B7),
    "r83-hydrogen": Fuel(
        "hydrogen",
        R83("Annex 10a, 1.3"),
        {
            "hydrogen_pct": (98, 100),
            "hydrocarbons_umol_mol": (None, 100),
            "inert_umol_mol": (None, 1900),
            "co_umol_mol": (None, 1),
            "sulphur_umol_mol": (None, 2),
        },
    ),
}


class R83Edition(Edition):
    key = "r83-07"
    regulation = "r83"
    text = R83
    adopted = True
    series = "07"
    fuels = _FUELS

    # Scope, classes and the approval mark
    scope_up_to_kg: ClassVar[Stated[float]] = Stated(2610, "1.1")
    scope_by_extension_up_to_kg: ClassVar[Stated[float]] = Stated(2840, "1")
    reference_above_unladen_kg: ClassVar[Stated[float]] = Stated(100, "2.2")
    driver_kg: ClassVar[Stated[float]] = Stated(75, "2.2.1")
    small_volume_below: ClassVar[Stated[int]] = Stated(10_000, "5")
    emergency_petrol_up_to_l: ClassVar[Stated[float]] = Stated(15, "5.3.1.2.1.2")
    n1_class_1_up_to_kg: ClassVar[Stated[float]] = Stated(1305, "Table 1")
    n1_class_2_up_to_kg: ClassVar[Stated[float]] = Stated(1760, "Table 1")
    mark_letters: ClassVar[Stated[Mapping[tuple[str, str], tuple[str, str, str]]]] = Stated(
        {
            ("A", "interim"): ("T", "U", "V"),
            ("A", "preliminary"): ("W", "X", "Y"),
            ("B", "preliminary"): ("ZA", "ZB", "ZC"),
            ("B", "final"): ("ZD", "ZE", "ZF"),
        },
        "Table A3/1",
    )
    """By emission standard and OBD thresholds, for classes I, II and III."""

    # Type I: the limits and the number of tests
    gas_limits: ClassVar[Stated[Mapping[str, ByClass]]] = Stated(
        {
            "positive": {
                "co_mg_km": (1000, 1810, 2270),
                "thc_mg_km": (100, 130, 160),
                "nmhc_mg_km": (68, 90, 108),
                "nox_mg_km": (60, 75, 82),
            },
            "compression": {
                "co_mg_km": (500, 630, 740),
                "nox_mg_km": (80, 105, 125),
                "thc_nox_mg_km": (170, 195, 215),
            },
        },
        "Table 1",
    )
    pm_limit_mg_km: ClassVar[Stated[float]] = Stated(4.5, "Table 1")
    pn_limit_per_km: ClassVar[Stated[float]] = Stated(6e11, "Table 1")
    preliminary_pn_limit_per_km: ClassVar[Stated[float]] = Stated(6e12, "Table 1, note 2")
    type_1_shares: ClassVar[Stated[Shares]] = Stated(
        Shares(one_test=0.70, first_of_two=0.85, sum_of_two=1.70, highest_result=1.10), "5.3.1.4 and 5.3.1.5"
    )
    gas_energy_above_pct: ClassVar[Stated[float]] = Stated(80, "Annex 12, 3.2.7")

    # Type I: a valid test
    type_1_cell_c: ClassVar[Stated[Bounds]] = Stated((20, 30), "Annex 4a, 3.1.1")
    type_1_humidity_g_kg: ClassVar[Stated[Bounds]] = Stated((5.5, 12.2), "Annex 4a, 3.1.1")
    type_1_run_in_km: ClassVar[Stated[Bounds]] = Stated((3000, None), "Annex 4a, 3.2.1")
    type_1_soak_area_c: ClassVar[Stated[Bounds]] = Stated((20, 30), "Annex 4a, 6.3.1 and 6.3.2")
    type_1_soak_h: ClassVar[Stated[Bounds]] = Stated((6, None), "Annex 4a, 6.3.1 and 6.3.2")
    type_1_soak_for_particulates_h: ClassVar[Stated[Bounds]] = Stated((6, 36), "Annex 4a, 6.3.1 and 6.3.2")
    type_1_engine_against_soak_area_k: ClassVar[Stated[Bounds]] = Stated((-2, 2), "Annex 4a, 6.3.1 and 6.3.2")
    type_1_petrol_at_start_s: ClassVar[Stated[Bounds]] = Stated((None, 60), "Annex 4a, 6.4.1.3")
    type_1_pause_between_parts_s: ClassVar[Stated[Bounds]] = Stated((None, 20), "5.3.1.2.1")
    type_1_pause_between_cycles_min: ClassVar[Stated[Bounds]] = Stated(
        (None, 10), "Annex 14, 3.1.2.5.2.2 and 3.2.2.6.2.2"
    )
    type_1_analyser_drift_pct: ClassVar[Stated[Bounds]] = Stated((None, 2), "Annex 4a, 6.5.1")
    type_1_bag_delay_min: ClassVar[Stated[Bounds]] = Stated((None, 20), "Annex 4a, 6.5.3.1")
    type_1_reference_filter_change_ug: ClassVar[Stated[Bounds]] = Stated((None, 5), "Annex 4a, Appendix 4, 2.3")
    trace_tolerance_kmh: ClassVar[Stated[float]] = Stated(2.0, "Annex 4a, 6.1.3.4 and 6.1.3.5")
    trace_longest_excursion_s: ClassVar[Stated[float]] = Stated(0.5, "Annex 4a, 6.1.3.4 and 6.1.3.5")

    # The gears and the dynamometer
    highest_manual_gear: ClassVar[Stated[int]] = Stated(5, "Annex 4a, Table A4a/2")
    """Unless the manufacturer recommends further ones."""
    dynamometer_load_pct: ClassVar[Stated[float]] = Stated(5, "Annex 4a, Appendix 1, 1.2.4")
    """How far the load at 80 km/h may lie from the road load."""

    # Road load: a valid coast-down
    coast_down_wind_m_s: ClassVar[Stated[Bounds]] = Stated((None, 3), "Annex 4a, Appendix 7, 3.1")
    coast_down_peak_wind_m_s: ClassVar[Stated[Bounds]] = Stated((None, 5), "Annex 4a, Appendix 7, 3.1")
    coast_down_crosswind_m_s: ClassVar[Stated[Bounds]] = Stated((None, 2), "Annex 4a, Appendix 7, 3.1")
    coast_down_relative_air_density: ClassVar[Stated[Bounds]] = Stated((0.925, 1.075), "Annex 4a, Appendix 7, 3.3")
    coast_down_accuracy_pct: ClassVar[Stated[Bounds]] = Stated((None, 2), "Annex 4a, Appendix 7, 5.1.1.2.6")

    # Type II
    idle_co_limit_pct: ClassVar[Stated[float]] = Stated(0.3, "5.3.2.2")
    high_idle_co_limit_pct: ClassVar[Stated[float]] = Stated(0.2, "5.3.2.2")
    high_idle_lambda: ClassVar[Stated[tuple[float, float]]] = Stated((0.97, 1.03), "5.3.2.2")
    high_idle_rpm: ClassVar[Stated[Bounds]] = Stated((2000, None), "5.3.2.2")
    idle_setting_below_and_above_rpm: ClassVar[Stated[tuple[int, int]]] = Stated((100, 250), "Annex 5, 2.5.2.5")
    type_2_ambient_c: ClassVar[Stated[Bounds]] = Stated((20, 30), "Annex 5, 2.2")
    type_2_probe_depth_mm: ClassVar[Stated[Bounds]] = Stated((300, None), "Annex 5, 3.1")

    # Type III
    type_3_speed_kmh: ClassVar[Stated[Bounds]] = Stated((48, 52), "Annex 6, 3.2")
    type_3_bag_open_min: ClassVar[Stated[Bounds]] = Stated((5, None), "Annex 6, 6.3")

    # Type IV
    evaporative_limit_g: ClassVar[Stated[float]] = Stated(2, "5.3.4.2")
    type_4_run_in_km: ClassVar[Stated[Bounds]] = Stated((3000, None), "Annex 7, 3.1.1")
    type_4_fuel_c: ClassVar[Stated[Bounds]] = Stated((10, 26), "Annex 7, 5.1.7.2")
    type_4_tank_filled_pct: ClassVar[Stated[Bounds]] = Stated((38, 42), "Annex 7, 5.1.7.2")
    type_4_loading_to_drive_min: ClassVar[Stated[Bounds]] = Stated((None, 60), "Annex 7, 5.2.1")
    type_4_first_soak_h: ClassVar[Stated[Bounds]] = Stated((12, 36), "Annex 7, 5.3.1")
    type_4_engine_off_to_sealing_min: ClassVar[Stated[Bounds]] = Stated((None, 2), "Annex 7, 5.5.5")
    type_4_drive_to_sealing_min: ClassVar[Stated[Bounds]] = Stated((None, 7), "Annex 7, 5.5.5")
    type_4_hot_soak_min: ClassVar[Stated[Bounds]] = Stated((59.5, 60.5), "Annex 7, 5.5.6")
    type_4_hot_soak_k: ClassVar[Stated[Bounds]] = Stated((296, 304), "Annex 7, 5.5.6")
    type_4_second_soak_h: ClassVar[Stated[Bounds]] = Stated((6, 36), "Annex 7, 5.6.1")
    type_4_soak_at_20_h: ClassVar[Stated[Bounds]] = Stated((6, None), "Annex 7, 5.6.1")
    type_4_diurnal_min: ClassVar[Stated[Bounds]] = Stated((1434, 1446), "Annex 7, 5.7.8")
    type_4_diurnal_start_and_end_k: ClassVar[Stated[Bounds]] = Stated((291, 295.15), "Annex 7, 5.7.1")
    """The text writes 20 °C as 293 K, and a laboratory may convert it exactly."""
    type_4_largest_deviation_k: ClassVar[Stated[Bounds]] = Stated((None, 2), "Annex 7, 5.7.1")
    type_4_mean_deviation_k: ClassVar[Stated[Bounds]] = Stated((None, 1), "Annex 7, 5.7.1")

    # Type V
    assigned_deterioration: ClassVar[Stated[Mapping[str, float]]] = Stated(
        {"co_mg_km": 1.5, "thc_mg_km": 1.3, "nmhc_mg_km": 1.3, "nox_mg_km": 1.6, "pm_mg_km": 1.0}, "Table 3"
    )
    least_deterioration_factor: ClassVar[Stated[float]] = Stated(1, "Annex 9, 7")
    useful_life_km: ClassVar[Stated[int]] = Stated(160_000, "5.3.6.1")
    ageing_line_starts_km: ClassVar[Stated[int]] = Stated(6400, "Annex 9, 7")
    ageing_test_interval_km: ClassVar[Stated[int]] = Stated(10_000, "Annex 9, 7")
    ageing_test_tolerance_km: ClassVar[Stated[int]] = Stated(400, "Annex 9, 7")
    bench_least_road_cycles: ClassVar[Stated[Mapping[str, int]]] = Stated(
        {"positive": 2, "compression": 10}, "Annex 9, 2.3.1.3 and 2.3.2.3"
    )
    bench_least_ageing_pct: ClassVar[Stated[float]] = Stated(95, "Annex 9, Appendix 1, 3.8")

    # Type VI
    type_6_limits: ClassVar[Stated[ByClass]] = Stated(
        {"co_mg_km": (15_000, 24_000, 30_000), "thc_mg_km": (1800, 2700, 3200)}, "5.3.5.2, Table 2"
    )
    type_6_shares: ClassVar[Stated[Shares]] = Stated(
        Shares(one_test=0.70, first_of_two=0.85, sum_of_two=1.70, highest_result=1.10), "5.3.5.2 and 5.3.5.3"
    )
    type_6_ten_tests_below_pct: ClassVar[Stated[float]] = Stated(110, "5.3.5.2.2")
    """Of the limit, for the mean of the first three tests."""
    type_6_run_in_km: ClassVar[Stated[Bounds]] = Stated((3000, None), "Annex 8, 3.3.1")
    type_6_fuel_c: ClassVar[Stated[Bounds]] = Stated((None, 16), "Annex 8, 4.2.1")
    type_6_preconditioning_c: ClassVar[Stated[Bounds]] = Stated((None, 30), "Annex 8, 4.2.4")
    type_6_oil_after_cooling_c: ClassVar[Stated[Bounds]] = Stated((-9, -5), "Annex 8, 4.3.3.3")
    type_6_stored_after_cooling_h: ClassVar[Stated[Bounds]] = Stated((1, None), "Annex 8, 4.3.3.4")
    type_6_cell_at_start_c: ClassVar[Stated[Bounds]] = Stated((-9, -5), "Annex 8, 5.2.8")
    type_6_cell_mean_c: ClassVar[Stated[Bounds]] = Stated((-10, -4), "Annex 8, 3.1.1")
    type_6_cell_c: ClassVar[Stated[Bounds]] = Stated((-13, -1), "Annex 8, 3.1.1")
    type_6_outside_the_mean_range_min: ClassVar[Stated[Bounds]] = Stated((None, 3), "Annex 8, 3.1.1")
    type_6_bag_delay_min: ClassVar[Stated[Bounds]] = Stated((None, 20), "Annex 8, 5.3.2")
    type_6_standard_soak_h: ClassVar[Stated[Bounds]] = Stated((12, 36), "Annex 8, 4.3")
    type_6_forced_soak_h: ClassVar[Stated[Bounds]] = Stated((None, 36), "Annex 8, 4.3")
    type_6_stabilising_per_warm_minute: ClassVar[Stated[float]] = Stated(6, "Annex 8, 4.3.4")
    cold_diesel_warm_up_s: ClassVar[Stated[Bounds]] = Stated((None, 400), "5.3.5.1")

    # On-board diagnostics. The thresholds are by ignition.
    obd_final_thresholds: ClassVar[Stated[Mapping[str, ByClass]]] = Stated(
        {
            "positive": {
                "co_mg_km": (1900, 3400, 4300),
                "nmhc_mg_km": (170, 225, 270),
                "nox_mg_km": (90, 110, 120),
                "pm_mg_km": (12, 12, 12),
            },
            "compression": {
                "co_mg_km": (1750, 2200, 2500),
                "nmhc_mg_km": (290, 320, 350),
                "nox_mg_km": (140, 180, 220),
                "pm_mg_km": (12, 12, 12),
            },
        },
        "Annex 11, Table A11/1, final",
    )
    obd_preliminary_thresholds: ClassVar[Stated[Mapping[str, ByClass]]] = Stated(
        {
            "positive": {
                "co_mg_km": (1900, 3400, 4300),
                "nmhc_mg_km": (170, 225, 270),
                "nox_mg_km": (150, 190, 210),
                "pm_mg_km": (25, 25, 30),
            },
            "compression": {
                "co_mg_km": (1750, 2200, 2500),
                "nmhc_mg_km": (290, 320, 350),
                "nox_mg_km": (180, 220, 280),
                "pm_mg_km": (25, 25, 30),
            },
        },
        "Annex 11, Table A11/2, preliminary",
    )
    obd_interim_thresholds: ClassVar[Stated[Mapping[str, ByClass]]] = Stated(
        {
            "compression": {
                "co_mg_km": (1900, 2400, 2800),
                "nmhc_mg_km": (320, 360, 400),
                "nox_mg_km": (240, 315, 375),
                "pm_mg_km": (50, 50, 50),
            },
        },
        "Annex 11, Table A11/3, interim",
    )
    obd_failure_above_threshold_pct: ClassVar[Stated[float]] = Stated(20, "Annex 11, Appendix 1, 1")
    obd_preconditioning_cycles: ClassVar[Stated[Bounds]] = Stated((2, None), "Annex 11, Appendix 1, 6.2")
    obd_cycles_without_justification: ClassVar[Stated[int]] = Stated(2, "Annex 11, 3.5.2")
    obd_cycles_to_indicator: ClassVar[Stated[Bounds]] = Stated((None, 10), "Annex 11, 3.5.2")
    obd_disabled_below_fuel_pct: ClassVar[Stated[Bounds]] = Stated((None, 20), "Annex 11, 3.2.1.1")
    obd_cycles_to_extinguish: ClassVar[Stated[Bounds]] = Stated((3, None), "Annex 11, 3.7.2")
    obd_cycles_to_erase: ClassVar[Stated[Bounds]] = Stated((40, None), "Annex 11, 3.8.1")
    obd_deficient_components: ClassVar[Stated[Bounds]] = Stated((None, 2), "Annex 11, 2.20")
    obd_deficiency_months: ClassVar[Stated[Bounds]] = Stated((None, 24), "Annex 11, 4.5")
    obd_hardware_deficiency_months: ClassVar[Stated[Bounds]] = Stated((None, 36), "Annex 11, 4.5")

    # Vehicles that use a reagent
    reagent_warning_range_km: ClassVar[Stated[Bounds]] = Stated((2400, None), "Appendix 6, 3.5")
    reagent_quality_inducement_km: ClassVar[Stated[Bounds]] = Stated((None, 50), "Appendix 6, 4.2")
    reagent_consumption_history_km: ClassVar[Stated[Bounds]] = Stated((2400, None), "Appendix 6, 5.2")
    reagent_deviation_pct: ClassVar[Stated[Bounds]] = Stated((None, 50), "Appendix 6, 5.4")
    reagent_deviation_period_min: ClassVar[Stated[Bounds]] = Stated((None, 30), "Appendix 6, 5.4")
    reagent_deviation_inducement_km: ClassVar[Stated[Bounds]] = Stated((None, 50), "Appendix 6, 5.4")
    reagent_interruption_inducement_km: ClassVar[Stated[Bounds]] = Stated((None, 50), "Appendix 6, 5.5")
    reagent_restricted_speed_kmh: ClassVar[Stated[Bounds]] = Stated((None, 50), "Appendix 6, 8.3.4")
    reagent_refill_range_km: ClassVar[Stated[Bounds]] = Stated((2400, None), "Appendix 6, 8.4")
    reagent_validation_km: ClassVar[Stated[Bounds]] = Stated((None, 50), "Appendix 6, 8.4")
    reagent_unfrozen_days: ClassVar[Stated[Bounds]] = Stated((7, None), "Appendix 6, 10")
    reagent_thaw_min: ClassVar[Stated[Bounds]] = Stated((None, 20), "Appendix 6, 10")
    reagent_nox_above_threshold_pct: ClassVar[Stated[float]] = Stated(20, "Appendix 6, 6.2")
    reagent_record_kept_days: ClassVar[Stated[Bounds]] = Stated((800, None), "Appendix 6, 7.1")
    reagent_record_kept_km: ClassVar[Stated[Bounds]] = Stated((30_000, None), "Appendix 6, 7.1")
    reagent_record_accuracy_days: ClassVar[Stated[Bounds]] = Stated((None, 300), "Appendix 6, 7.1")
    reagent_record_accuracy_km: ClassVar[Stated[Bounds]] = Stated((None, 10_000), "Appendix 6, 7.1")

    # Extensions and families: how far a vehicle may differ from the one that was tested
    extension_inertia_steps: ClassVar[Stated[int]] = Stated(2, "7.1.1.1 and 7.3.1.1")
    extension_gear_ratio_pct: ClassVar[Stated[tuple[float, float]]] = Stated((8, 13), "7.1.2.3 and 7.1.2.4")
    """Up to the first without a test, and up to the second with one."""
    extension_regenerating_volume_pct: ClassVar[Stated[Bounds]] = Stated((-10, 10), "7.1.4.1 (g)")
    extension_regenerating_temperature_c: ClassVar[Stated[float]] = Stated(50, "7.1.4.1 (h)")
    extension_regenerating_highest_pct: ClassVar[Stated[Bounds]] = Stated((-5, 5), "7.1.4.1 (h)")
    extension_tank_pct: ClassVar[Stated[Bounds]] = Stated((-10, 10), "7.2.1.4")
    extension_road_load_pct: ClassVar[Stated[Bounds]] = Stated((None, 5), "7.3.1.1")
    extension_engine_capacity_pct: ClassVar[Stated[Bounds]] = Stated((-15, 15), "7.3.1.2 (a)")
    extension_monolith_volume_pct: ClassVar[Stated[Bounds]] = Stated((-10, 10), "7.3.1.3 (a)")
    extension_metal_load_g: ClassVar[Stated[Bounds]] = Stated((0, None), "7.3.1.3 (a)")
    extension_metal_ratio_pct: ClassVar[Stated[Bounds]] = Stated((-15, 15), "7.3.1.3 (a)")
    extension_inlet_temperature_c: ClassVar[Stated[Bounds]] = Stated((-50, 50), "7.3.1.3 (a)")
    gas_family_power_pct: ClassVar[Stated[tuple[float, float]]] = Stated(
        (-30, 15), "Annex 12, 2.3.1 (c), (d) and 2.3.2"
    )

    # Conformity of production
    production_longest_run_in_km: ClassVar[Stated[Mapping[str, int]]] = Stated(
        {"positive": 3000, "compression": 15_000}, "8.2.3.1"
    )
    production_obd_run_in_km: ClassVar[Stated[Bounds]] = Stated((None, 15_000), "8.5.1.3")
    production_leakage_pressure_mm_h2o: ClassVar[Stated[Bounds]] = Stated((360, 380), "Annex 7, 7.2.2")
    production_leakage_drop_mm_h2o: ClassVar[Stated[Bounds]] = Stated((None, 50), "Annex 7, 7.2.4")
    production_venting_pressure_mm_h2o: ClassVar[Stated[Bounds]] = Stated((360, 380), "Annex 7, 7.3.2")
    production_venting_time_s: ClassVar[Stated[Bounds]] = Stated((30, 120), "Annex 7, 7.3.5")
    production_purge_flow_l_min: ClassVar[Stated[Bounds]] = Stated((1, None), "Annex 7, 7.4.4")

    # In-service conformity
    in_service_least_capacity_share: ClassVar[Stated[float]] = Stated(0.7, "9.2.4.11")
    in_service_interval_months: ClassVar[Stated[int]] = Stated(18, "9.3.4")
    in_service_interval_if_extended_months: ClassVar[Stated[int]] = Stated(24, "9.3.4")
    sample_lots_up_to_registrations: ClassVar[Stated[tuple[int, int]]] = Stated((100_000, 200_000), "Table 4")
    """One lot up to the first, two up to the second, and three above."""
    in_service_age_months: ClassVar[Stated[tuple[int, int]]] = Stated((6, 60), "Appendix 3, 2.2")
    in_service_odometer_km: ClassVar[Stated[Bounds]] = Stated((15_000, 100_000), "Appendix 3, 2.2")
    outlying_above_times_limit: ClassVar[Stated[float]] = Stated(1.5, "Appendix 4, 3.2")
    failure_zone_above_times_limit: ClassVar[Stated[float]] = Stated(2.5, "Appendix 4, 3.2")
    remedy_filing_working_days: ClassVar[Stated[int]] = Stated(60, "Appendix 3, 6.2")
    remedy_decision_working_days: ClassVar[Stated[int]] = Stated(30, "Appendix 3, 6.2")
    remedy_records_years: ClassVar[Stated[int]] = Stated(5, "Appendix 3, 6.7")

    # In-use performance of the monitors, by their kind
    monitor_small_lot_below_registrations: ClassVar[Stated[int]] = Stated(5000, "9.3.5.2")
    monitor_small_and_large_lot: ClassVar[Stated[tuple[int, int]]] = Stated((6, 15), "9.3.5.2")
    monitor_least_denominators: ClassVar[Stated[Mapping[str, int]]] = Stated(
        {"cold_start": 75, "evaporative": 75, "filter": 25, "commanded": 75, "other": 150}, "Appendix 3, 2.2.1"
    )
    monitor_minimum_ratios: ClassVar[Stated[Mapping[str, float]]] = Stated(
        {"cold_start": 0.26, "evaporative": 0.52, "filter": 0.336, "commanded": 0.336, "other": 0.336},
        "Annex 11, Appendix 1, 7.1.4 and 7.1.5",
    )
    monitor_reduced_ratio: ClassVar[Stated[float]] = Stated(0.1, "Annex 11, Appendix 1, 7.1.5")
    monitor_passing_share_pct: ClassVar[Stated[float]] = Stated(50, "Annex 11, Appendix 1, 7.1.6")
    """A lot passes only if fewer of its vehicles are below the minimum ratio."""
    monitor_test_ratios: ClassVar[Stated[Mapping[str, float]]] = Stated(
        {"cold_start": 0.23, "evaporative": 0.46, "filter": 0.297, "commanded": 0.297, "other": 0.297},
        "Appendix 3, 6.1.2",
    )
    monitor_failing_share_pct: ClassVar[Stated[float]] = Stated(66, "Appendix 3, 6.1.2")
    """A lot fails if so many of its vehicles are below the test ratio."""

    def bounds_of_logs(self) -> list[object]:
        return [self.trace_tolerance_kmh.value, self.trace_longest_excursion_s.value]
