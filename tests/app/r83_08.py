"""A fictional 08 series of UN Regulation No. 83. A test puts this one file beside the real editions."""

from calc.law import Stated
from calc.law.r83_07 import R83Edition, Shares
from calc.texts import R83, Text

_LIMITS = R83Edition.gas_limits.value


class R83Series08(R83Edition):
    key = "r83-08"
    text = Text("UN Regulation No. 83", "fictional 08 series")
    adopted = False
    series = "08"
    renumbered = {R83("Annex 2, Addendum, 2.1"): text("Annex 2, Addendum, 3.1")}

    gas_limits = Stated({**_LIMITS, "positive": {**_LIMITS["positive"], "nox_mg_km": (50, 65, 72)}}, "Table 1")
    type_1_shares = Stated(Shares(one_test=0.5, first_of_two=0.85, sum_of_two=1.7, highest_result=1.1), "5.3.1.6")
    type_1_soak_h = Stated((12, None), "Annex 4a, 6.3.1")
