"""UN Regulation No. 101, 01 series."""

from calc.law.edition import Edition
from calc.texts import R101


class R101Edition(Edition):
    key = "r101-01"
    regulation = "r101"
    text = R101
    adopted = True
    series = "01"
