"""UN Regulation No. 101, 01 series. A vehicle with an engine is tested on the fuels and in the conditions of R83."""

from typing import ClassVar

from calc.law.edition import Edition, Stated
from calc.law.r83_07 import Bounds, R83Edition
from calc.texts import R101


class R101Edition(Edition):
    key = "r101-01"
    regulation = "r101"
    text = R101
    adopted = True
    series = "01"
    fuels = R83Edition.fuels

    # How far a result may lie above the declared or the approved value
    allowance_pct: ClassVar[Stated[float]] = Stated(4, "5.5")
    extension_allowance_pct: ClassVar[Stated[float]] = Stated(4, "7")
    """For category M1. That of N1 is unconfirmed, so a rule set gives it."""

    # Hybrids
    minimum_charge_discharge_pct: ClassVar[Stated[float]] = Stated(3, "Annex 8, 3.2.3.2.2 and 4.2.4.2.2")
    """Of the battery's capacity, in the cycle that confirms the minimum state of charge."""
    uncorrected_discharge_pct: ClassVar[Stated[float]] = Stated(1, "Annex 8, 5.3 and 6.3")
    """Of the energy in the fuel."""

    # A valid test of a pure electric vehicle. Those of Annex 7 are unconfirmed.
    consumption_cell_c: ClassVar[Stated[Bounds]] = Stated((20, 30), "Annex 7")
    consumption_unplugging_to_start_h: ClassVar[Stated[Bounds]] = Stated((None, 4), "Annex 7")
    consumption_end_to_plugging_in_min: ClassVar[Stated[Bounds]] = Stated((None, 30), "Annex 7")
    battery_run_in_km: ClassVar[Stated[Bounds]] = Stated((300, None), "Annex 9, 3.1.6")
    range_indoors_c: ClassVar[Stated[Bounds]] = Stated((20, 30), "Annex 9, 3.2")
    range_outdoors_c: ClassVar[Stated[Bounds]] = Stated((5, 32), "Annex 9, 3.2")
    overnight_charge_h: ClassVar[Stated[Bounds]] = Stated((None, 12), "Annex 9, 4.1.2")
    range_interruptions: ClassVar[Stated[Bounds]] = Stated((None, 3), "Annex 9, 4.2.1.4")
    range_interrupted_min: ClassVar[Stated[Bounds]] = Stated((None, 15), "Annex 9, 4.2.1.4")

    # Conformity of production
    fixed_evolution_coefficient: ClassVar[Stated[float]] = Stated(0.92, "9.3")
