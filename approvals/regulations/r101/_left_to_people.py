"""The duties of UN Regulation No. 101 that do not guard the grant, each with the reason."""

from approvals.regulations.requirements import LeftToPeople
from calc.texts import R101

_ANSWERED = "The laboratory answers with yes or no, and the answer is taken as given."
_UNASKED = "No record of it is asked for."

_DUTIES = (
    (
        "all but Supplement 8",
        "Whatever the rest of the text asks",
        "Only parts of it were available, so this list may lack duties. Most paragraph numbers are unconfirmed.",
    ),
    (
        "2.19",
        "A regenerating system may go without Ki",
        "The data sheet's answer is taken as given, and the data for an exemption are not asked for.",
    ),
    (
        "3 and Annexes 1 to 3",
        "The characteristics are described in full, and the vehicle represents the type",
        "The data sheet holds only what is calculated or printed. The rest is in the R83 application.",
    ),
    (
        "4 and Annexes 4 and 5",
        "The other Contracting Parties are notified, and the mark is affixed",
        "The communication and the mark are printed, but not sent or inspected.",
    ),
    (
        "5.2.4",
        "The reference gas is that of the net power test, and the density is measured by ISO 3675",
        "The gas and the density are taken as entered.",
    ),
    (
        "7",
        "An N1 family keeps its bounds, and a pure electric vehicle is extended by agreement",
        "The text was not available. Each changed vehicle is tested against the margin.",
    ),
    ("9", "Production conforms", "It follows the grant. A check of conformity calculates it once somebody opens one."),
    ("10 and 11", "An approval is withdrawn, or production ends", "Each is a step that a party takes after the grant."),
    (
        "Annex 6",
        "The equipment and the road load of a test that is taken from R83",
        "They belong to the R83 application, whose checklist judges the road load.",
    ),
    (
        "Annex 7",
        "A pure electric vehicle is tested by the method that is in force",
        "The method from before Supplement 11 is calculated. Its road load is judged by the rules of R83.",
    ),
    (
        "Annex 8, 3.2, 3.3, 4.2 and 4.3",
        "A hybrid is discharged, conditioned and charged as prescribed, and keeps the trace",
        _ANSWERED,
    ),
    ("Annex 8, 4.1", "The mode switch stands as its table says", "Only the kind of switch is recorded."),
    ("Annex 8, 5 and 6", "Battery balance and consumption are unrelated", "The data sheet's answer is taken as given."),
    ("Annex 8, Appendix 2, 1.2", "The technical service checks the manufacturer's series for K", _UNASKED),
    (
        "Annex 8, Appendix 2, 2 and 3",
        "The current is measured accurately, at 5 Hz and by listed instruments",
        "The charge balance is taken as entered.",
    ),
    ("Annex 9, 2", "The instruments of the range test are accurate enough", "Only dates of calibration are recorded."),
    ("Annex 9, 3 and 4", "A pure electric vehicle is prepared, charged and driven to the end criterion", _ANSWERED),
    (
        "Annex 9, 3, 4.1 and 4.2.2",
        "A hybrid's range test keeps its conditions",
        "Only the range is entered. Remarks and attachments can hold the rest.",
    ),
    ("Annex 10", "The cycles for Ki keep the conditions of a test", "Only their results are entered."),
)
DUTIES = tuple(LeftToPeople(R101(passage), duty, reason) for passage, duty, reason in _DUTIES)
