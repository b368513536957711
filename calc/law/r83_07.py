"""UN Regulation No. 83, 07 series."""

from calc.law.edition import Edition
from calc.texts import R83


class R83Edition(Edition):
    key = "r83-07"
    regulation = "r83"
    text = R83
    adopted = True
    series = "07"
