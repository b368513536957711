"""UN Regulation No. 154, as proposed for the 04 series."""

from calc.law.edition import Stated
from calc.law.gtr15_amendment_6 import Bounds, WltpEdition
from calc.texts import GTR15_ANNEX_2, GTR15_ANNEX_6, GTR15_ANNEX_7, GTR15_ANNEXES, R154, Text


class R154Series04(WltpEdition):
    key = "r154-04"
    text = R154
    caveat = ""
    annexes = {text: Text(f"{R154.name}, Annex B{number}", R154.edition) for number, text in GTR15_ANNEXES.items()}
    renumbered = {
        # The share of gas in the energy consumed.
        GTR15_ANNEX_6("1.1.2.2.7"): R154("Annex B6, 2.6.4.1.2"),
        # Only electrified vehicles still have the criterion c and its thresholds.
        GTR15_ANNEX_6("Appendix 2, 3.4.1"): R154("Annex B8, Appendix 2, 1.2"),
        GTR15_ANNEX_6("Table A6.App2/2"): R154("Annex B8, Table A8.App2/1"),
        # Petrol E5 has no equation of its own. That of the GTR is the general one, with its composition put in.
        GTR15_ANNEX_7("6.4"): R154("Annex B7, 6.12"),
        # A checksum has taken the place of the average gear, so this cites the gears that are averaged.
        GTR15_ANNEX_2("5 (c)"): R154("Annex B2, 3 to 5"),
        # These paragraphs of R154 do not provide for repeating a charge-depleting test, so the source is named.
        GTR15_ANNEX_6("1.2.3.4 to 1.2.3.6"): "GTR 15, Annex 6, 1.2.3.4 to 1.2.3.6",
    }

    rcb_rule = Stated("no_threshold", "Annex B6, Appendix 2, 3.4.2")
    fc_equation = Stated("general", "Annex B7, 6.2.1")
    corrects_to_target = Stated(True, "Annex B6, 2.8.6")
    logged_voltage_counts = Stated(False, "Annex B8, Table A8.App3/1")
    iwr_pct = Stated(Bounds(-2, 4), "Annex B6, 2.6.8.3.1.3")
