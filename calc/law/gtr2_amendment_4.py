"""UN GTR No. 2, as proposed for Amendment 4."""

from calc.law.edition import Edition
from calc.texts import GTR2


class Gtr2Edition(Edition):
    key = "gtr2-amendment-4"
    regulation = "gtr2"
    text = GTR2
    adopted = False
