"""UN GTR No. 15, as proposed for Amendment 6. Where a GTR lays down nothing, such as limits, R154 fills the gap."""

from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

from calc.law._wltp_fuels import FUELS
from calc.law.edition import Edition, Stated, applying, cited
from calc.texts import GTR15, GTR15_ANNEXES, R154


class Bounds(NamedTuple):
    """With `strict`, a value on a bound does not meet it."""

    least: float | None = None
    most: float | None = None
    strict: bool = False


class Between(NamedTuple):
    least: float
    most: float


class ByClass(NamedTuple):
    """M1 has the limits of N1 class I."""

    class1: float
    class2: float
    class3: float


class Row(NamedTuple):
    """Of Table 1B or 3b."""

    co_mg_km: float
    nmhc_mg_km: float
    nox_mg_km: float
    pm_mg_km: float
    pn_per_km: float


class MiniVehicle(NamedTuple):
    """The most of each. The seats include the driver's."""

    capacity_cm3: float
    length_m: float
    width_m: float
    height_m: float
    seats: int
    payload_kg: float


class WltpEdition(Edition):
    key = "gtr15-amendment-6"
    regulation = "wltp"
    text = GTR15
    adopted = False
    series = "04"
    fuels = FUELS
    caveat = (
        "The results follow UN GTR No. 15. Only the limits, the form and the number are those of UN Regulation "
        "No. 154, whose own corrections of CO₂ can give other values."
    )

    # The scope goes by the maximum mass. Level 02 is both levels at once.

    n1_and_m2_up_to_kg: ClassVar[Stated[int]] = Stated(3500, "R154, 1.1 and 1.2")
    n2_up_to_kg: ClassVar[Stated[int]] = Stated(5000, "R154, 1.1")
    levels_of_fuels: ClassVar[Stated[Mapping[str, tuple[str, ...]]]] = Stated(
        {
            **dict.fromkeys(("petrol_e0", "diesel_b0"), ("1B",)),
            **dict.fromkeys(("petrol_e10", "e85", "g20", "g25", "hydrogen"), ("1A", "02")),
            "diesel_b7": ("1A",),
            "j": ("1B", "02"),
            **dict.fromkeys(("diesel_b5", "a", "b"), ("1A", "1B", "02")),
        },
        "R154, Annex B3, 3 to 5",
    )
    """By an engine's fuel, or its reference gas."""

    # Limits over four phases. The classes of N1 go by the mass in running order.

    class1_up_to_kg: ClassVar[Stated[float]] = Stated(1280, "R154, 6.3.10, Table 1A")
    class2_up_to_kg: ClassVar[Stated[float]] = Stated(1735, "R154, 6.3.10, Table 1A")
    positive_ignition_limits: ClassVar[Stated[Mapping[str, ByClass]]] = Stated(
        {
            "co_mg_km": ByClass(1000, 1810, 2270),
            "thc_mg_km": ByClass(100, 130, 160),
            "nmhc_mg_km": ByClass(68, 90, 108),
            "nox_mg_km": ByClass(60, 75, 82),
            "pm_mg_km": ByClass(4.5, 4.5, 4.5),
            "pn_per_km": ByClass(6e11, 6e11, 6e11),
        },
        "R154, 6.3.10, Table 1A",
    )
    compression_ignition_limits: ClassVar[Stated[Mapping[str, ByClass]]] = Stated(
        {
            "co_mg_km": ByClass(500, 630, 740),
            "nox_mg_km": ByClass(80, 105, 125),
            "thc_nox_mg_km": ByClass(170, 195, 215),
            "pm_mg_km": ByClass(4.5, 4.5, 4.5),
            "pn_per_km": ByClass(6e11, 6e11, 6e11),
        },
        "R154, 6.3.10, Table 1A",
    )
    particulates_direct_injection_only: ClassVar[Stated[bool]] = Stated(False, "R154, 6.3.10, Table 1A")
    assigned_factors: ClassVar[Stated[Mapping[str, float]]] = Stated(
        {"co_mg_km": 1.5, "thc_mg_km": 1.3, "nmhc_mg_km": 1.3, "nox_mg_km": 1.6, "pm_mg_km": 1, "pn_per_km": 1},
        "R154, 6.7.2, Table 3a",
    )
    """The deterioration of positive ignition. Compression ignition has none assigned."""

    # Limits over three phases, by group of vehicles and by fuel. A light N1 goes by its laden mass.

    light_up_to_kg: ClassVar[Stated[float]] = Stated(1700, "R154, 6.3.10, Table 1B")
    mini_vehicle: ClassVar[Stated[MiniVehicle]] = Stated(
        MiniVehicle(660, 3.4, 1.48, 2, 4, 350), "R154, 6.3.10, Table 1B, note 3"
    )
    three_phase_limits: ClassVar[Stated[Mapping[str, Mapping[str, Row]]]] = Stated(
        {
            "light": {
                "petrol_lpg": Row(1150, 100, 50, 5, 6e11),
                "diesel": Row(630, 24, 150, 5, 6e11),
                "other": Row(1150, 100, 150, 5, 6e11),
            },
            "heavy": {
                "petrol_lpg": Row(2550, 150, 70, 7, 6e11),
                "diesel": Row(630, 24, 240, 7, 6e11),
                "other": Row(2550, 150, 240, 7, 6e11),
            },
            "mini": {"petrol_lpg": Row(4020, 100, 50, 5, 6e11), "other": Row(4020, 100, 150, 5, 6e11)},
        },
        "R154, 6.3.10, Table 1B",
    )
    three_phase_particulates_direct_injection_only: ClassVar[Stated[bool]] = Stated(
        True, "R154, 6.3.10, Table 1B, note 1"
    )
    assigned_offsets: ClassVar[Stated[Mapping[str, Mapping[str, Row]]]] = Stated(
        {
            "light": {"petrol_lpg": Row(127, 12, 11, 0, 0), "diesel": Row(76, 3.1, 11, 0, 0)},
            "heavy": {"petrol_lpg": Row(281, 18, 15, 0, 0), "diesel": Row(76, 3.1, 17, 0, 0)},
            "mini": {"petrol_lpg": Row(327, 9, 8, 0, 0)},
        },
        "R154, 6.7.2, Table 3b",
    )

    # Evaporative emissions, by level.

    evaporative_limit_g_test: ClassVar[Stated[Mapping[str, float]]] = Stated(
        {"1A": 1.5, "1B": 2.0, "02": 1.5}, "R154, 6.6.2, Table 2"
    )

    # The number of tests. Three values stand for rows 1 to 3.

    limit_shares: ClassVar[Stated[tuple[float, float, float]]] = Stated((0.9, 1, 1), "Annex 6, Table A6/2")
    depleting_limit_shares: ClassVar[Stated[tuple[float, float, float]]] = Stated((1, 1, 1), "Annex 6, Table A6/2")
    """In a charge-depleting test of two or more cycles."""
    declared_shares: ClassVar[Stated[tuple[float, float, float]]] = Stated((1, 1, 1), "Annex 6, Table A6/2")
    """Of every declared value but CO₂."""
    dco2: ClassVar[Stated[tuple[float, float, float]]] = Stated((0.990, 0.995, 1.000), "R154, Annex B6, 1.2.3.8.1")
    least_depleting_dco2: ClassVar[Stated[float]] = Stated(1, "Annex 6, 1.2.3.8.2")

    # The cycle. The classes go by the ratio of power to mass.

    cycle_class1_up_to_w_kg: ClassVar[Stated[float]] = Stated(22, "Annex 1, 2.1")
    cycle_class2_up_to_w_kg: ClassVar[Stated[float]] = Stated(34, "Annex 1, 2.2")
    cycle_class3b_from_kmh: ClassVar[Stated[float]] = Stated(120, "Annex 1, 2.3.1")
    caps_slow_vehicles: ClassVar[Stated[bool]] = Stated(True, "Annex 1, 8.4 and 9.1")

    # Calculations and corrections.

    rcb_rule: ClassVar[Stated[str]] = Stated("threshold", "Annex 6, Appendix 2, 3.4")
    rcb_thresholds: ClassVar[Stated[Mapping[str, float]]] = Stated(
        {"medium": 0.015, "high": 0.01, "extra_high": 0.005}, "Annex 6, Table A6.App2/2"
    )
    """By the fastest phase of the cycle. Table A8.App2/1 has the same for electrified vehicles."""
    fc_equation: ClassVar[Stated[str]] = Stated("fuel", "Annex 7, 6.2")
    corrects_to_target: ClassVar[Stated[bool]] = Stated(False, "Annex 7, Table A7/1")
    """Step 2b, which only a rule set of four phases alone can have."""
    target_correction_omitted_below_kmh: ClassVar[Stated[float]] = Stated(0.8, "R154, Annex B6, 2.8.6")
    """Of the RMSSE, on request."""
    logged_voltage_counts: ClassVar[Stated[bool]] = Stated(True, "Annex 6, Appendix 2, 4.1")
    """Otherwise the energy of an engine's battery is worked out from its nominal voltage."""
    rounds_factors: ClassVar[Stated[bool]] = Stated(False, "R154, Annex B7, 1.3.1")
    """Whether DF and KH are rounded before they are used."""
    family_emissions: ClassVar[Stated[str]] = Stated("highest", "R154, Annex B7, Table A7/1, step 9")
    fixed_ki: ClassVar[Stated[float]] = Stated(1.05, "Annex 6, Appendix 1, 1.4")
    gas_energy_above_pct: ClassVar[Stated[float]] = Stated(80, "Annex 6, 1.1.2.2.7")

    # The driven trace.

    speed_band_kmh: ClassVar[Stated[float]] = Stated(2.0, "Annex 6, 2.6.8.3.1.2")
    longest_excursion_s: ClassVar[Stated[float]] = Stated(1.0, "Annex 6, 2.6.8.3.1.2")
    most_excursions: ClassVar[Stated[int]] = Stated(10, "Annex 6, 2.6.8.3.1.2")
    iwr_pct: ClassVar[Stated[Bounds]] = Stated(Bounds(-2, 4, strict=True), "Annex 6, 2.6.8.3.1.3")
    single_cycle_iwr_pct: ClassVar[Stated[Bounds]] = Stated(Bounds(-3, 5), "Annex 7, 7.4")
    """Of each cycle, in a test of four or more."""
    rmsse_below_kmh: ClassVar[Stated[float]] = Stated(1.3, "Annex 6, 2.6.8.3.1.3")
    three_phase_rmsse_below_kmh: ClassVar[Stated[float]] = Stated(0.8, "Annex 6, 2.6.8.3.1.3")
    speed_rate_hz: ClassVar[Stated[Bounds]] = Stated(Bounds(least=10), "Annex 6, 2.8.5")

    # A valid Type 1 test.

    cell_c: ClassVar[Stated[Bounds]] = Stated(Bounds(18, 28), "Annex 6, 2.2.2.1.1")
    cell_at_start_c: ClassVar[Stated[Bounds]] = Stated(Bounds(20, 26), "Annex 6, 2.8.1")
    engine_at_start_c: ClassVar[Stated[Bounds]] = Stated(Bounds(21, 25), "Annex 6, 2.8.1")
    humidity_g_kg: ClassVar[Stated[Bounds]] = Stated(Bounds(5.5, 12.2), "Annex 6, 2.2.2.1.2")
    soak_area_c: ClassVar[Stated[Bounds]] = Stated(Bounds(20, 26), "Annex 6, 2.2.2.2")
    soak_h: ClassVar[Stated[Bounds]] = Stated(Bounds(6, 36), "Annex 6, 2.7.2")
    run_in_km: ClassVar[Stated[Bounds]] = Stated(Bounds(3000, 15_000), "Annex 6, 2.3.3")
    bag_delay_min: ClassVar[Stated[Bounds]] = Stated(Bounds(most=30), "Annex 6, 2.14.2.1")
    analyser_drift_pct: ClassVar[Stated[Bounds]] = Stated(Bounds(most=2, strict=True), "Annex 6, 2.14.1 and 2.14.2.6")
    filter_change_ug: ClassVar[Stated[Bounds]] = Stated(Bounds(most=5), "Annex 6, 2.14.3.3")
    current_rate_hz: ClassVar[Stated[Bounds]] = Stated(Bounds(least=20), "Annex 6, Appendix 2, 2.1.3")
    on_board_current_rate_hz: ClassVar[Stated[Bounds]] = Stated(Bounds(least=5), "Annex 6, Appendix 2, 2.2.1 (b)")

    # A valid test at 14 °C, the ATCT.

    atct_cell_c: ClassVar[Stated[Bounds]] = Stated(Bounds(9, 19), "R154, Annex B6a, 3.2.1.1")
    atct_cell_at_start_c: ClassVar[Stated[Bounds]] = Stated(Bounds(11, 17), "R154, Annex B6a, 3.2.1.1")
    atct_humidity_g_kg: ClassVar[Stated[Bounds]] = Stated(Bounds(3, 8.1), "R154, Annex B6a, 3.2.1.2")
    atct_soak_area_c: ClassVar[Stated[Bounds]] = Stated(Bounds(11, 17), "R154, Annex B6a, 3.2.2.1")
    atct_soak_h: ClassVar[Stated[Between]] = Stated(Between(9, 9.25), "R154, Annex B6a, 3.6.3")
    """An approved extension adds to both ends."""
    atct_transfer_min: ClassVar[Stated[Bounds]] = Stated(Bounds(most=10), "R154, Annex B6a, 3.6.2 and 3.6.5")
    atct_worst_case_soak_h: ClassVar[Stated[Bounds]] = Stated(Bounds(9, 36), "R154, Annex B6a, 4.1 (a)")
    atct_worst_case_engine_c: ClassVar[Stated[Bounds]] = Stated(Bounds(12, 16), "R154, Annex B6a, 4.1 (b)")

    # Electrified vehicles.

    least_electric_run_in_km: ClassVar[Stated[float]] = Stated(300, "R154, Annex B8, 2.2 and 2.3")
    to_mains_min: ClassVar[Stated[Bounds]] = Stated(Bounds(most=120), "R154, Annex B8, 3.2.4.6.1 and 3.4.4.3.1")
    soak_between_cycles_min: ClassVar[Stated[Bounds]] = Stated(Bounds(most=30), "R154, Annex B8, 3.2.4.3.1")
    breaks_in_all_min: ClassVar[Stated[Bounds]] = Stated(Bounds(most=10), "R154, Annex B8, 3.4.4.1")
    break_off_below: ClassVar[Stated[float]] = Stated(0.04, "R154, Annex B8, 3.2.4.5.2")
    """The relative change of electric energy that ends a charge-depleting test."""
    most_energy_left_pct: ClassVar[Stated[float]] = Stated(10, "R154, Annex B8, 3.4.4.2.1.2")
    """After the second dynamic segment of a shortened test."""
    voltage_measured_from_v: ClassVar[Stated[float]] = Stated(60, "R154, Annex B8, Table A8.App3/1")
    """Below it, the nominal voltage may stand in."""
    utility_factor_distance_km: ClassVar[Stated[int]] = Stated(4260, "R154, Annex B8, Appendix 5")
    most_aer_criterion: ClassVar[Stated[float]] = Stated(0.1, "R154, Annex B8, 4.5.7.1")
    """Above it, the all-electric range is not interpolated."""

    # The series of tests for K_CO2 or K_fuel.

    full_series_tests: ClassVar[Stated[int]] = Stated(5, "R154, Annex B8, Appendix 2, 2.2")
    short_series_tests: ClassVar[Stated[int]] = Stated(3, "R154, Annex B8, Appendix 2, 2.2")
    least_series_spread_g_km: ClassVar[Stated[float]] = Stated(5, "R154, Annex B8, Appendix 2, 2.2 (b)")
    most_series_gap_g_km: ClassVar[Stated[float]] = Stated(10, "R154, Annex B8, Appendix 2, 2.2 (c)")
    balanced_band: ClassVar[Stated[float]] = Stated(0.01, "R154, Annex B8, Appendix 2, 2.2 (d)")

    # Interpolation. The greatest range is a share of vehicle H's CO₂ and an addition, held within two ends.

    least_range_g_km: ClassVar[Stated[float]] = Stated(5, "Annex 6, 2.3.2.1")
    range_share_pct: ClassVar[Stated[float]] = Stated(20, "Annex 6, 2.3.2.2")
    range_addition_g_km: ClassVar[Stated[float]] = Stated(5, "Annex 6, 2.3.2.2")
    greatest_range_g_km: ClassVar[Stated[Between]] = Stated(Between(15, 30), "Annex 6, 2.3.2.2")
    greatest_hybrid_range_g_km: ClassVar[Stated[Between]] = Stated(Between(15, 20), "R154, Annex B8, 4.5.1.1")
    wider_with_vehicle_m_g_km: ClassVar[Stated[float]] = Stated(10, "Annex 6, 2.3.2.2.1")
    extrapolation_g_km: ClassVar[Stated[float]] = Stated(3, "Annex 6, 2.3.2.3")
    linearity_pct: ClassVar[Stated[float]] = Stated(3, "Annex 6, 2.3.2.4")
    linearity_g_km: ClassVar[Stated[Between]] = Stated(Between(1, 2), "Annex 6, 2.3.2.4")
    """The ends within which that share is held."""

    # Families. A share or a difference is that of a candidate against the tested vehicle.

    nv_ratios_within_pct: ClassVar[Stated[float]] = Stated(8, "R154, 6.3.2.1.2 (d)")
    transition_cycles_apart: ClassVar[Stated[int]] = Stated(1, "R154, 6.3.2.2 (d)")
    matrix_from_kg: ClassVar[Stated[int]] = Stated(3000, "R154, 6.3.4")
    matrix_with_high_seat_from_kg: ClassVar[Stated[int]] = Stated(2500, "R154, 6.3.4")
    high_seat_above_mm: ClassVar[Stated[int]] = Stated(850, "R154, 6.3.4")
    ki_volume_share: ClassVar[Stated[Between]] = Stated(Between(0.9, 1.1), "R154, 6.3.5")
    ki_temperature_within_k: ClassVar[Stated[int]] = Stated(100, "R154, 6.3.5")
    ki_heavier_by_kg: ClassVar[Stated[int]] = Stated(250, "R154, 6.3.5")
    gas_power_share: ClassVar[Stated[Between]] = Stated(Between(0.7, 1.15), "R154, 6.3.6.3.1 (c) and (d)")
    atct_capacity_share: ClassVar[Stated[Between]] = Stated(Between(1, 1.3), "R154, Annex B6a, 2.1 (k) and 3.3.2")
    atct_insulation_above_share: ClassVar[Stated[float]] = Stated(0.9, "R154, Annex B6a, 2.1 (l)")
    atct_enthalpy_share: ClassVar[Stated[Between]] = Stated(Between(1, 1.1), "R154, Annex B6a, 2.1.1 (a)")
    atct_heat_release_share: ClassVar[Stated[Between]] = Stated(Between(0.9, 1), "R154, Annex B6a, 2.1.1 (b)")
    atct_cooler_by_k: ClassVar[Stated[int]] = Stated(2, "R154, Annex B6a, 3.9.4")

    # Road load and the dynamometer.

    wind_below_m_s: ClassVar[Stated[float]] = Stated(5, "R154, Annex B4, 4.1.1.1.1")
    longest_gust_s: ClassVar[Stated[float]] = Stated(2, "R154, Annex B4, 4.1.1.1.1")
    cross_wind_below_m_s: ClassVar[Stated[float]] = Stated(2, "R154, Annex B4, 4.1.1.1.1")
    most_uncorrected_wind_m_s: ClassVar[Stated[float]] = Stated(2, "R154, Annex B4, 4.5.3.1")
    coldest_air_c: ClassVar[Stated[float]] = Stated(5, "R154, Annex B4, 4.1.1.2")
    coldest_air_on_request_c: ClassVar[Stated[float]] = Stated(1, "R154, Annex B4, 4.1.1.2")
    warmest_air_c: ClassVar[Stated[float]] = Stated(40, "R154, Annex B4, 4.1.1.2")
    air_span_k: ClassVar[Stated[float]] = Stated(5, "R154, Annex B4, 4.1.1.2")
    """Above it, each pair of runs is corrected by itself."""
    least_repetitions: ClassVar[Stated[int]] = Stated(3, "R154, Annex B4, 4.3.1.4.2 and 4.4.3.2")
    precision_pct: ClassVar[Stated[float]] = Stated(3, "R154, Annex B4, 4.3.1.4.2 and 4.4.3.2")
    rejected_pairs_one_in: ClassVar[Stated[int]] = Stated(3, "R154, Annex B4, 4.3.1.4.3")
    least_torque_duration_s: ClassVar[Stated[float]] = Stated(5, "R154, Annex B4, 4.4.2.2")
    speed_deviation_kmh: ClassVar[Stated[Between]] = Stated(Between(0.2, 1.2), "R154, Annex B4, Table A4/6")
    """The least for each full 5 s of a torque measurement, up to the most."""
    speed_offset_kmh: ClassVar[Stated[float]] = Stated(1, "R154, Annex B4, 4.4.2.4")
    speed_offset_pct: ClassVar[Stated[float]] = Stated(2, "R154, Annex B4, 4.4.2.4")
    """The greater of the two holds."""
    torque_drift_pct: ClassVar[Stated[float]] = Stated(5, "R154, Annex B4, 4.4.3.1")
    dynamometer_tolerance_n: ClassVar[Stated[float]] = Stated(10, "R154, Annex B4, 8.1.3.4.2 and 8.2.3.2")

    # Conformity of production.

    assigned_run_in_factors: ClassVar[Stated[Mapping[str, float]]] = Stated(
        {"co2_g_km": 0.98, "fe_km_l": 1.02}, "R154, 8.2.4.3"
    )
    assigned_run_in_up_to_km: ClassVar[Stated[float]] = Stated(80, "R154, 8.2.4.3")
    production_limit_share: ClassVar[Stated[float]] = Stated(1.05, "R154, Appendix 2, 2.1.1")
    production_declared_share: ClassVar[Stated[float]] = Stated(1.01, "R154, Appendix 2, 3.3.1")

    def clause(self, stated: Stated[Any]) -> str:
        """A passage may begin with an annex of the GTR, or with R154. A later edition cites it by its own number."""
        sources = {"R154": R154, **{f"Annex {number}": text for number, text in GTR15_ANNEXES.items()}}
        source, _, passage = stated.passage.partition(", ")
        if source not in sources:
            return self.text(stated.passage)
        with applying(self):
            return cited(sources[source](passage))

    def bounds_of_logs(self) -> list[object]:
        band = (self.speed_band_kmh, self.longest_excursion_s, self.most_excursions)
        ranges = (self.iwr_pct, self.single_cycle_iwr_pct, self.speed_rate_hz)
        breaks = (self.soak_between_cycles_min, self.breaks_in_all_min)
        return [*(each.value for each in band), *((x.value.least, x.value.most) for x in (*ranges, *breaks))]
