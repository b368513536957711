"""What a manufacturer states of an electrified family and of its test vehicles."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from approvals.text import Line, titled
from calc.schema import Model, Problem, at_most_decimals, choice, flag, number, report
from calc.wltp.battery import FurtherVoltages
from calc.wltp.electrified.fuel_cell import Coefficients, CorrectAlways
from calc.wltp.electrified.hydrogen import Tank

_Speed = Annotated[float, Field(ge=0, le=40_000)]
_Power = Annotated[float, Field(gt=0, le=3000)]
_Voltage = Annotated[float, Field(ge=1, le=1500)]
_IF_FUEL_IS_USED = "With three phases. Empty if no fuel is used before the transition cycle (Annex 8, 4.2.2)."


class ElectricDrive(Model):
    mode_switch: Annotated[bool, flag("Operating mode switch", "The driver can select a mode (Annex 8, Appendix 6).")]
    max_power_kw: Annotated[
        _Power, number("Maximum net power", "kW", "Of the electric machines (UN Regulation No. 85).")
    ]
    power_from_rpm: Annotated[_Speed, number("Speed of maximum net power, from", "min⁻¹")]
    power_to_rpm: Annotated[_Speed, number("Speed of maximum net power, to", "min⁻¹")]
    system_power_kw: (
        Annotated[
            _Power,
            number(
                "System power",
                "kW",
                "With several electric machines (UN Regulation No. 177). It replaces the maximum net power for the "
                "class and for downscaling (Annex 8, 1.4).",
            ),
        ]
        | None
    ) = None
    downscaled: Annotated[
        bool, flag("Downscale the cycle", "If the vehicle has too little power for it (Annex 8, 1.4.1.2).")
    ] = False
    thirty_minutes_power_kw: Annotated[_Power, number("Maximum thirty minutes power", "kW", "UN Regulation No. 85.")]
    max_torque_nm: Annotated[float, number("Maximum net torque", "Nm", ge=1, le=20_000)]
    torque_rpm: Annotated[_Speed, number("Speed of maximum net torque", "min⁻¹")]
    battery_voltage_v: Annotated[_Voltage, number("Nominal voltage of the traction battery", "V")]
    battery_capacity_ah: Annotated[float, number("Capacity of the traction battery", "Ah", "2 h rate.", gt=0, le=5000)]
    further_voltages_v: FurtherVoltages | None = None
    low_temperature: Annotated[
        Line | None,
        titled(
            "Declared pure electric range ratio at low temperature",
            "With its family identifier, as item 2.5.2.3 prints it (R154, Annex B10).",
        ),
    ] = None

    @model_validator(mode="after")
    def _speeds_ascend(self) -> Self:
        if self.power_to_rpm < self.power_from_rpm:
            report([Problem(("power_to_rpm",), "Must not be below the speed at which the range starts.")])
        return self


class FuelCell(Model):
    stack_voltage_v: Annotated[_Voltage, number("Nominal voltage of the fuel cell stack", "V")]
    k_fuel: Annotated[
        Literal["none", "cycle", "phases"],
        choice(
            "Correction for the battery",
            {
                "none": "No series: as stated below, if at all",
                "cycle": "K_fuel from a series of tests",
                "phases": "The same, for each phase",
            },
            "It is needed if a test discharges the battery beyond the threshold of Annex 8, Appendix 2.",
        ),
    ] = "none"
    stated_k_fuel: Annotated[Coefficients | None, titled("K_fuel", "From a series outside this application.")] = None
    correct_always: CorrectAlways = False
    tank: Annotated[Tank | None, titled("Tanks", "For the driving range of hydrogen (Annex 8, 4.8).")] = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.stated_k_fuel and self.k_fuel != "none":
            report([Problem(("stated_k_fuel",), "The series gives K_fuel. Empty it, or choose no series.")])
        if self.correct_always and self.k_fuel == "none" and not self.stated_k_fuel:
            report([Problem(("correct_always",), "This needs K_fuel. State it, or choose a series.")])
        return self


class DeclaredElectric(Model):
    """Which of them a vehicle declares follows from its row of Table A6/1."""

    co2_cd_g_km: (
        Annotated[
            float,
            number("Charge-depleting CO₂", "g/km", "With four phases (Annex 8, 4.1.2).", ge=0, le=5000),
            at_most_decimals(2),
        ]
        | None
    ) = None
    fe_cd_km_l: (
        Annotated[
            float,
            number(
                "Charge-depleting fuel efficiency",
                "km/l",
                _IF_FUEL_IS_USED,
                gt=0,
                le=3000,
            ),
            at_most_decimals(3),
        ]
        | None
    ) = None
    fc_kg_100km: (
        Annotated[
            float,
            number(
                "Charge-sustaining hydrogen consumption",
                "kg/100 km",
                "With four phases (Annex 8, 4.2.1.2).",
                ge=0.01,
                le=50,
            ),
            at_most_decimals(3),
        ]
        | None
    ) = None
    fe_km_kg: (
        Annotated[
            float,
            number(
                "Charge-sustaining hydrogen efficiency",
                "km/kg",
                "With three phases (Annex 8, 4.2.1.2).",
                ge=2,
                le=10_000,
            ),
            at_most_decimals(3),
        ]
        | None
    ) = None
    fc_cd_kg_100km: (
        Annotated[
            float,
            number(
                "Charge-depleting hydrogen consumption", "kg/100 km", "With four phases (Annex 8, 4.2.2).", ge=0, le=50
            ),
            at_most_decimals(3),
        ]
        | None
    ) = None
    fe_cd_km_kg: (
        Annotated[
            float,
            number("Charge-depleting hydrogen efficiency", "km/kg", _IF_FUEL_IS_USED, gt=0, le=10_000),
            at_most_decimals(3),
        ]
        | None
    ) = None
    ec_wh_km: (
        Annotated[
            float,
            number(
                "Electric energy consumption",
                "Wh/km",
                "From the mains. For a chargeable vehicle it is weighted by utility factors with four phases "
                "(Annex 8, 4.3.1), and related to the equivalent all-electric range with three (4.3.3.1).",
                ge=1,
                le=3000,
            ),
            at_most_decimals(1),
        ]
        | None
    ) = None
    aer_km: (
        Annotated[
            float,
            number("All-electric range", "km", "With four phases (Annex 8, 4.4.1.1).", ge=0, le=2000),
            at_most_decimals(1),
        ]
        | None
    ) = None
    eaer_km: (
        Annotated[
            float,
            number(
                "Equivalent all-electric range",
                "km",
                "If one below the calculated range is wanted (R154, Annex B6, 1.2.3.3).",
                ge=1,
                le=2000,
            ),
            at_most_decimals(1),
        ]
        | None
    ) = None
    per_km: (
        Annotated[
            float,
            number("Pure electric range", "km", "It decides the procedure (Annex 8, Table A8/3).", ge=1, le=3000),
            at_most_decimals(1),
        ]
        | None
    ) = None
    expected_cycles: (
        Annotated[
            int, number("Expected number of cycles", "", "Up to the transition cycle (Annex 6, 1.2.3.4).", ge=1, le=59)
        ]
        | None
    ) = None
