"""The items of the R154 form besides the Type 1 test."""

from collections.abc import Mapping
from typing import Annotated, Literal

from approvals.fields import NEEDED, Json, only_if
from approvals.regulations.common import EvidenceEntry
from approvals.regulations.dossier import FormItem
from approvals.regulations.wltp.sheets import SensorLocation, SoakTime, family_identifier
from approvals.text import Line, titled
from calc.exact import exact, fixed, round_to
from calc.quantities import Pollutants, label_of
from calc.schema import choice, flag, number

_STEP_3 = "Of the whole cycle, after the battery correction (Table A7/1, step 3)."
_DELTA_T = "Coolant less soak area at the end of the soak (Annex B6a, 3.9.3)."
_Co2 = Annotated[float, number("CO₂", "g/km", ge=1, le=5000)]
_IF_RESULT = only_if(basis="result")


class Type4(EvidenceEntry):
    of_a_result = ("result_g_test",)
    result_g_test: Annotated[float, number("Result", "g/test", "Needed for a result.", ge=0, le=100)] | None = None


class Type5(EvidenceEntry):
    of_a_result = ("method",)
    method: (
        Annotated[
            Literal["whole_vehicle", "bench"],
            choice("Durability test", {"whole_vehicle": "Whole vehicle test", "bench": "Bench ageing test"}),
        ]
        | None
    ) = None
    converter_tested: (
        Annotated[
            bool,
            flag(
                "The original catalytic converter was tested to all relevant requirements",
                "Item 2.3.1 of the communication.",
            ),
        ]
        | None
    ) = None


class Atct(EvidenceEntry):
    of_a_result = ("family", "co2_regional_g_km", "co2_23_g_km", "emissions")
    family: Annotated[
        Annotated[Line, family_identifier("AT")] | None, titled("ATCT family identifier"), _IF_RESULT, NEEDED
    ] = None
    co2_regional_g_km: Annotated[_Co2 | None, titled("CO₂ at 14 °C", _STEP_3), _IF_RESULT, NEEDED] = None
    co2_23_g_km: Annotated[_Co2 | None, titled("CO₂ at 23 °C", _STEP_3), _IF_RESULT, NEEDED] = None
    delta_t_c: Annotated[Annotated[float, number("ΔT_ATCT", "°C", _DELTA_T, ge=-50, le=100)] | None, _IF_RESULT] = None
    soak_time_s: Annotated[SoakTime | None, _IF_RESULT] = None
    sensor_location: Annotated[SensorLocation | None, _IF_RESULT] = None
    emissions: Annotated[
        Pollutants | None, titled("Emissions measured at 14 °C", "Each limited pollutant."), _IF_RESULT
    ] = None


ITEMS = {
    "type4": FormItem("Type 4 (evaporative emissions)", Type4),
    "durability": FormItem("Type 5 (durability)", Type5),
    "obd": FormItem("On-board diagnostics"),
    "consumption_monitor": FormItem("Fuel consumption monitor"),
    "atct": FormItem("Ambient temperature correction (ATCT)", Atct),
}


def objections(
    evidence: Mapping[str, Json], evaporative_limit: float, atct_factor: float, limits: Mapping[str, float]
) -> list[str]:
    found = []
    evaporative = evidence.get("type4", {}).get("result_g_test")
    if evaporative is not None and evaporative >= evaporative_limit:
        found.append(f"The Type 4 result of {evaporative} g/test is not below its limit of {evaporative_limit} g/test.")
    if "atct" in evidence:
        found += _atct_objections(Atct.model_validate(evidence["atct"]), atct_factor, limits)
    return found


def _atct_objections(atct: Atct, factor: float, limits: Mapping[str, float]) -> list[str]:
    found = []
    if atct.basis == "not_applicable" and factor != 1:
        found.append(f"The ATCT is said not to apply, but the family's correction factor is {factor}.")
    if atct.co2_regional_g_km and atct.co2_23_g_km:
        ratio = round_to(exact(atct.co2_regional_g_km) / exact(atct.co2_23_g_km), 4)
        # Under the worst-case approach, a ratio below 1 counts as 1 (R154 Annex B6a, 3.8.1).
        if exact(factor) not in (ratio, max(ratio, exact(1))):
            found.append(
                f"The ATCT results give a correction factor of {fixed(ratio, 4)}, but the family has {factor}."
            )
    if atct.emissions:
        results = atct.emissions.given()
        for name, limit in limits.items():
            if name not in results:
                found.append(f"The ATCT result lacks {label_of(name)}.")
            elif results[name] > limit:
                found.append(f"{label_of(name)} in the ATCT is above its limit (R154 Annex B6a, 3.7.3).")
    return found
