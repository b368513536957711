"""The duties of UN Regulation No. 101 that do not guard the grant, each with the reason."""

from approvals.regulations.requirements import LeftToPeople
from calc.texts import R101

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
        "5.2.4",
        "The reference fuel meets its whole table in R83",
        "Only the properties that a fuel batch can hold are compared.",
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
        "Annex 6, 1.4.3",
        "LPG is corrected by its real H/C ratio, if the manufacturer asks",
        "The ratio on the data sheet is taken as the request, and no analysis is asked for.",
    ),
    (
        "Annex 7",
        "A pure electric vehicle is tested by the method that is in force",
        "The method from before Supplement 11 is calculated. Its road load is judged by the rules of R83.",
    ),
    (
        "Annex 8, 3.2, 3.3, 4.2 and 4.3",
        "A chargeable hybrid is conditioned and soaked before conditions A and B, and keeps the trace",
        "Conditioning and trace are answered with yes or no. One soak is entered and judged for both conditions.",
    ),
    (
        "Annex 8, 3.2.1, 3.3.1.1, 3.3.4, 4.2.2, 4.3.1.1 and 4.3.4",
        "The battery is discharged as prescribed, and the engine is stopped within 10 s of starting",
        _UNASKED,
    ),
    (
        "Annex 8, 3.2.2.4, 3.2.2.5 and 4.2.3.4",
        "Charger, temperature and time are as stated, and the manufacturer declares that no special charge ran",
        "Neither a record of the charge nor the declaration is asked for.",
    ),
    (
        "Annex 8, 3.2.3, 3.3.2, 4.2.4 and 4.3.2",
        "Start, gears and sampling are as prescribed, and the power train is off between repeated cycles",
        "Only those at the test can see it. The longest pause and the minimum state of charge are judged.",
    ),
    (
        "Annex 8, 3.2.4, 3.3.3, 3.3.5, 4.2.5, 4.3.3 and 4.3.5",
        "Each recharge begins within 30 minutes, and is metered between the socket and the charger",
        "Only the three energies are entered.",
    ),
    (
        "Annex 8, 4.1",
        "The mode switch stands as its table says, and the most electric and most fuel consuming modes are agreed",
        "Only the kind of switch is recorded. A note on the result says which positions are due.",
    ),
    (
        "Annex 8, 4.2.1",
        "The technical service agrees to condition A in pure electric mode",
        "The data sheet chooses it, and no agreement is recorded. The range must be more than one cycle.",
    ),
    ("Annex 8, 5 and 6", "Battery balance and consumption are unrelated", "The data sheet's answer is taken as given."),
    ("Annex 8, Appendix 2, 1.2", "The technical service checks the manufacturer's series for K", _UNASKED),
    (
        "Annex 8, Appendix 2, 2.1.1; Annex 9, 3.1.5, 4.1.1.2.1 and 4.1.1.3.1",
        "The manufacturer enables current measurement and pure electric running, and attests the thermal management",
        "It is settled at the laboratory, and no statement of the manufacturer is asked for.",
    ),
    (
        "Annex 8, Appendix 2, 2 and 3",
        "The current and the sensor's temperature are logged at 5 Hz, by listed and accurate instruments",
        "The charge balance is taken as entered. For a chargeable hybrid it is not required for each part.",
    ),
    ("Annex 9, 2", "The instruments of the range test are accurate enough", "Only dates of calibration are recorded."),
    (
        "Annex 9, 3 and 4",
        "A pure electric vehicle is prepared, discharged and driven to the end criterion",
        "The laboratory's yes or no is taken as given. Run-in, charging time, temperatures and breaks are judged.",
    ),
    (
        "Annex 9, 3, 4.1 and 4.2.2",
        "A hybrid's range test keeps its conditions",
        "Only the range is entered, or the OVC range is summed from condition A. Attachments can hold the rest.",
    ),
    ("Annex 10", "The cycles for Ki keep the conditions of a test", "Only their results are entered."),
)
DUTIES = tuple(LeftToPeople(R101(passage), duty, reason) for passage, duty, reason in _DUTIES)
