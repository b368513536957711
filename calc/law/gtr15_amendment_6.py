"""UN GTR No. 15, as proposed for Amendment 6. Where a GTR lays down nothing, such as limits, R154 fills the gap."""

from typing import ClassVar

from calc.law._wltp_fuels import FUELS
from calc.law.edition import Edition, Stated
from calc.texts import GTR15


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

    rcb_rule: ClassVar[Stated[str]] = Stated("threshold", "Annex 6, Appendix 2, 3.4")
    fc_equation: ClassVar[Stated[str]] = Stated("fuel", "Annex 7, 6.2")
    corrects_to_target: ClassVar[Stated[bool]] = Stated(False, "Annex 7, Table A7/1")
    """Step 2b, which only a rule set of four phases alone can have."""
    logged_voltage_counts: ClassVar[Stated[bool]] = Stated(True, "Annex 6, Appendix 2, 4.1")
    """Otherwise the energy of an engine's battery is worked out from its nominal voltage."""
