"""UN Regulation No. 154, as proposed for the 04 series."""

from calc.law.edition import Stated
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.texts import GTR15_ANNEX_1, GTR15_ANNEX_6, GTR15_ANNEX_7, R154, Text


def _annex(name: str) -> Text:
    return Text(f"{R154.name}, Annex {name}", R154.edition)


class R154Series04(WltpEdition):
    key = "r154-04"
    text = R154
    caveat = ""
    annexes = {GTR15_ANNEX_1: _annex("B1"), GTR15_ANNEX_6: _annex("B6"), GTR15_ANNEX_7: _annex("B7")}

    rcb_rule = Stated("no_threshold", "Annex B6, Appendix 2, 3.4.2")
    fc_equation = Stated("general", "Annex B7, 6.2.1")
    corrects_to_target = Stated(True, "Annex B6, 2.8.6")
    logged_voltage_counts = Stated(False, "Annex B8, Table A8.App3/1")
