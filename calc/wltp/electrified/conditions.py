"""The conditions of a valid test under Annex 8, where they are not those of Annex 6."""

from typing import Annotated

from calc.checks import Check, checked, confirmed
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.schema import flag, number
from calc.wltp import validity
from calc.wltp.electrified.values import ANNEX_8

# Of Annex 6, what needs an engine or its exhaust gas.
OF_AN_ENGINE = {
    "oil_c": "Engine oil at the start",
    "coolant_c": "Coolant at the start",
    "humidity_g_kg": "Specific humidity",
    "bag_delay_min": "Time to bag analysis",
    "analyser_drift_pct": "Analyser drift",
    "filter_change_ug": "Change of the reference filters",
}


class Charging(validity.WltpConditions):
    fully_charged: Annotated[bool, flag("The battery was fully charged", "Annex 8, Appendix 4.")] | None = None
    to_mains_min: (
        Annotated[
            float,
            number(
                "Time from the end of the test to the mains",
                "min",
                "Annex 8, 3.2.4.6.1 and 3.4.4.3.1.",
                ge=0,
                le=10_000,
            ),
        ]
        | None
    ) = None


class RangeConditions(Charging):
    breaks_kept: (
        Annotated[
            bool,
            flag(
                "The breaks kept their limits",
                "10 min in all between consecutive cycles (Annex 8, 3.4.4.1.1), or as in Table A8/4.",
            ),
        ]
        | None
    ) = None


def without_an_engine(
    found: validity.WltpConditions, two_powered_axles: bool, run_in_km: float | None = None
) -> list[Check]:
    law = in_force(WltpEdition)
    least = law.least_electric_run_in_km.value if run_in_km is None else run_in_km
    run_in = checked("Distance run in", found.odometer_km, "km", law.clause(law.least_electric_run_in_km), least)
    return [
        run_in if check.label == run_in.label else check
        for check in validity.checks(found, two_powered_axles, False, engine_alone=False)
        if check.label not in OF_AN_ENGINE.values()
    ]


def of_charging(found: Charging) -> list[Check]:
    checks = [
        confirmed("The battery was fully charged", found.fully_charged, "yes", ANNEX_8("Appendix 4")),
        validity.within("Time to the mains", found.to_mains_min, "min", in_force(WltpEdition).to_mains_min),
    ]
    if isinstance(found, RangeConditions):
        checks.append(confirmed("The breaks kept their limits", found.breaks_kept, "yes", ANNEX_8("3.4.4")))
    return checks
