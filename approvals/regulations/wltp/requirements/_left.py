"""The duties of GTR 15, Annex 6, of the corrections of 2016, and of R154's main body that are not judged."""

from approvals.regulations.requirements import LeftToPeople
from calc.texts import GTR15_ANNEX_2, GTR15_ANNEX_6, GTR15_ANNEXES, R154

_IN_THE_CELL = "Only those in the test cell see it, and nothing of it is recorded here."
_NOT_RECORDED = "The application has no field for it."
_DESIGN = "It is a matter of the vehicle's design, which the data sheets do not describe."
_AGREED = "The manufacturer and the authority agree on it outside the application."
_NOT_BUILT = "The application does not provide for it."
_IN_THE_REPORT = "The test's report is kept as a file, and its content is not read."
_OUTSIDE = "It happens outside the application."

# Each is a passage, its duty, and why it is not judged.
_ANNEX_6 = (
    ("1.1.2.1.2", "No switch between natural gases is used in a parent's tests", _IN_THE_CELL),
    ("1.2.3.3", "Evidence that the declared CO₂ and electric energy consumption correlate", _AGREED),
    (
        "1.2.3.4 to 1.2.3.6",
        "A second or third test is on the same vehicle",
        "Only the data sheet has a VIN. A test has none.",
    ),
    ("2.1.3", "Where and how often backgrounds are sampled", "The values that are entered are subtracted."),
    ("2.2.1, 2.2.2.1.3", "Accuracy and rate of the cell's instruments", "Only their calibration dates are checked."),
    ("2.2.2.1.2", "The humidity keeps its bounds throughout the test", "One value is checked for each test."),
    ("2.2.2.2", "The soak area does not deviate systematically", "Only its lowest and highest values are checked."),
    ("2.3.1", "The test vehicle represents the family, with its shortest n/v ratio", _AGREED),
    ("2.3.1", "A test vehicle that differs from the series is described", "Nothing asks whether it differs."),
    ("2.3.1", "Each emission control system of the family is tested, or shown to be covered", _AGREED),
    ("2.3.1", "Road loads of L and H from different road load families are accepted", _AGREED),
    ("2.3.3", "Good condition, and a run-in as the manufacturer recommends", "Only the distance is checked."),
    (
        "2.4.1, 2.6.3.2",
        "The road load is determined, and the dynamometer is set to it",
        "Their worksheets are judged if they are entered, but a grant does not need them.",
    ),
    ("2.4.2.1 to 2.4.2.3", "Auxiliaries and coasting are off; the dynamometer mode is approved", _NOT_RECORDED),
    (
        "2.4.2.4.2 to 2.4.2.6",
        "The authority approves the other kind of dynamometer; the report says whether idle wheels turned",
        "The laboratory states the operation, and an approval only for two powered axles in two-wheel drive."
        " No proof is asked for.",
    ),
    ("2.4.3, 2.4.4, 2.4.7", "A tight exhaust, series settings, a level vehicle, and fittings", _IN_THE_CELL),
    ("2.4.5, 2.6.1.3", "Original tyres, at one recorded pressure", "The data sheet has their size, but no pressure."),
    ("2.6.1.1, 2.6.1.2", "Fuelling, and no charging of the batteries after the preconditioning", _IN_THE_CELL),
    (
        "2.6.1.4, 2.6.2, 2.6.4.3, 2.6.8.1, 2.6.8.3.2",
        "Temperature, trace and extent of the preconditioning and of the warm-up",
        "The laboratory only confirms that the cycle was driven.",
    ),
    ("2.6.3.2", "The load is set in the same two- or four-wheel operation as the test", "Only the test's is recorded."),
    ("2.6.4.1, 2.6.7", "A failed start or a stalled engine voids the test", "The laboratory asks to void it."),
    (
        "2.6.4.1, 2.6.7, 2.6.8.3.2",
        "The driver changes no mode and sees no tolerance band; the engine stays off during the soak",
        _IN_THE_CELL,
    ),
    ("2.6.4.1.2", "A gas vehicle starts on petrol for at most 60 s", _NOT_RECORDED),
    ("2.6.4.4 to 2.6.5", "Use of the accelerator, brakes, clutch and gears", "Only the driven speed is judged."),
    ("2.6.6", "The choice of driving modes, and the limits in every mode", "The manufacturer states one mode or two."),
    ("2.7.2, 2.8.2, 2.8.3.1", "Even cooling; pushing, placing and starting the vehicle", _IN_THE_CELL),
    ("2.9, 2.12.1 to 2.12.5, 2.13", "Preparing, running and ending the sampling", _IN_THE_CELL),
    (
        "2.10, 2.14.3",
        "Handling, conditioning and weighing of the filters, and their times",
        "Only the largest change of a reference filter is checked.",
    ),
    ("2.11", "Leak, zero and temperature checks of the particle counter", _NOT_RECORDED),
    ("2.14.2.2 to 2.14.2.10", "Zeroing and calibrating the analysers", "Only their largest drift is checked."),
    (
        "Appendix 1, 1.1 and 1.2",
        "Whether a system regenerates periodically, how often, and a Ki that is stated",
        "The manufacturer states them. Only a campaign's Ki is worked out.",
    ),
    ("Appendix 1, 2, 2.2.1 and 2.2.3", "Regeneration is held back only in loading and preparation", _IN_THE_CELL),
    ("Appendix 1, 2.1.1", "Tests are spread over the loading, or emissions stay within ±15 %", "It is only stated."),
    ("Appendix 1, 2.1.2", "Ki without Extra High, or by an equivalent procedure", _NOT_BUILT),
    ("Appendix 1, 3.2", "Ki of several systems", "A campaign has one system. The command line takes several."),
    ("Appendix 2, 2.1 and 3.1", "Fitting, zeroing and accuracy of the current transducers", _IN_THE_CELL),
    ("Appendix 2, 2.2.2, 2.2.3", "Proof of on-board data, and which batteries matter", "Both are only stated."),
    ("Appendix 2, 3.4.2 (b) and 3.4.4 (b)", "Proof that an engine's CO₂ does not depend on its battery", _NOT_BUILT),
    ("Appendix 3, 1", "The gas consumed is weighed to ±2 %, or measured as exactly", "Only its mass is entered."),
)
_MAIN_BODY = (
    ("4.1.1, 4.2", "The information document follows Annex A1", "It has the data sheets, not that annex's items."),
    ("4.2.1", "Copies of other approvals are submitted", "Nothing asks for them."),
    ("4.3, 6.1.2", "A representative vehicle is submitted", _AGREED),
    ("4.3.5", "Whether a component of another make affects the approval", "The manufacturer has to report it."),
    ("4.5", "Results under the 02 or 03 series are used again", _NOT_BUILT),
    ("5.3, 9.2, 10, 12", "Other Contracting Parties and the Secretariat are told", "The authority sends the notice."),
    ("5.4 to 5.7", "The approval mark is affixed", "The application only draws it."),
    ("5.9.1, 6.3.7.2, 6.3.7.3", "A gas vehicle is tested on the fuel of its net power", _NOT_RECORDED),
    ("5.10, 6.8.1, 6.8.2", "Design, thresholds and family of the on-board diagnostics", _IN_THE_REPORT),
    ("6.1.1, 6.1.3, 6.1.4.4 to 6.1.6", "Durable design, tank venting, crankcase, filler inlet and cap", _DESIGN),
    ("6.1.4.1, 6.1.4.3", "Normal lubricants and coolant; emission controls in working order", _IN_THE_CELL),
    ("6.1.7, 6.1.9", "Electronic security, and no defeat device", _DESIGN),
    ("6.2.1", "Each family has its identifier", "Only those of the interpolation and ATCT families are asked for."),
    (
        "6.3.6.2, 6.3.6.3.2",
        "A gas family with two parents, or with a parent from another authority",
        "A member names one parent, approved here by its authority. Otherwise it is tested as a parent.",
    ),
    ("6.3.8.1", "A flex-fuel vehicle changes its fuel without adjustment", _IN_THE_CELL),
    ("6.3.10", "Particles are counted from 10 nm, or from 23 nm at Level 1B", _NOT_RECORDED),
    ("6.3.11, 6.3.12", "Families for K_CO2 and for the lower limit pressure", "A stated value is taken as it is."),
    ("6.6.3, 6.6.4", "The Type 4 procedure, its family and its worst case", "Only the stated result is judged."),
    ("6.7.1, 6.7.5", "The ageing over the useful life, and the durability family", _IN_THE_REPORT),
    ("6.7.2.1", "Assigned deterioration for other limits than Table 1B", "The authority enters it in its rule set."),
    ("6.9.2, 6.10.1, 6.11.1", "Families for the reagent, the cold range and the battery", _NOT_RECORDED),
    ("10", "The holder reports that production has ended", "The authority enters the end once it is told."),
    ("11.1.1 to 11.1.3, 11.1.5", "Contracting Parties grant approvals, and accept each other's", _OUTSIDE),
    (
        "11.1.4",
        "The reliefs for the consumption monitor end with 2029",
        "No date is checked. A declaration still does for a pure electric vehicle at Level 1A.",
    ),
    ("11.2.1", "Exemptions for armoured vehicles", _NOT_BUILT),
    (
        "Appendix 1, 5 and 6",
        "Preparing and ending a production test of electric consumption, and voiding it if the engine runs",
        "The pages have no such check. The procedure takes only the results.",
    ),
    (
        "Appendix 2, 2.1.2 and 3.3.2.3",
        "The authority accepts the production's standard deviation, or a change of σ",
        "The procedure takes them as they are stated.",
    ),
    (
        "Appendix 2, 2.1.3 and 3.3.3",
        "At Level 2, production passes over four phases and over three",
        "A check judges the four phases alone, and its record says so.",
    ),
    ("Appendix 2, 3.4", "The authority keeps the monitor's accuracy in each production test", _NOT_RECORDED),
    (
        "Appendix 3",
        "The vehicle, the tests and the fit behind derived run-in factors, and their use for another family",
        "Only the factors are entered, for each vehicle.",
    ),
    ("Appendix 4", "Leak, venting and purge tests at the end of the line", _NOT_BUILT),
    (
        "Appendix 5, 3 and 5",
        "The values that the monitor keeps, the access to them, and their protection",
        _IN_THE_REPORT,
    ),
    (
        "Appendix 6, 1 to 8 and 10",
        "The reagent's tank, monitoring, warnings, inducement and thawing, and their demonstration",
        "Nothing of a reagent is recorded. The authority decides on that appendix as a whole.",
    ),
    ("Appendix 6, 9", "Owners get written instructions on the reagent", _OUTSIDE),
    (
        "Annex B3",
        "A fuel meets its whole table, such as petrol's water and distillation",
        "A batch has only the main properties.",
    ),
    ("Annex B3", "Tests on E10H, or on the LPG fuels J and K", _NOT_BUILT),
    ("Annex B6, 2.6.8.4, 2.6.8.5", "The alternator's current and the monitor's data are kept", _NOT_RECORDED),
)
# The corrections of 2016 to Annexes 1, 2, 4, 7 and 8 are otherwise formulas, and those to Annex 6 stand above.
_CORRECTED_IN_2016 = (
    LeftToPeople(GTR15_ANNEX_2("2 (c)"), "The idling speed is measured on the warm engine", "It is only stated."),
    LeftToPeople(
        GTR15_ANNEX_2("3 to 5"),
        "The driver uses the gears that are worked out",
        "A grant does not need them worked out, and the gears driven are not compared with them.",
    ),
    LeftToPeople(GTR15_ANNEXES[4]("4.2.1.4, 4.2.3"), "Choice and instruments of the road load vehicle", _AGREED),
    LeftToPeople(GTR15_ANNEXES[4]("6"), "Road load by the wind tunnel method", "Its result is only stated."),
    LeftToPeople(
        GTR15_ANNEXES[4]("8.1.3.4"),
        "How the vehicle is brought up to speed between the coast-downs on the dynamometer",
        "The worksheet has the settings and the coast-down times, but not the acceleration.",
    ),
    LeftToPeople(R154("Annex B5"), "Test equipment and the weighing room", "Only calibration dates are checked."),
    LeftToPeople(
        GTR15_ANNEXES[8]("2.1"),
        "The battery is run in with the vehicle and kept at its normal temperature, with its cooling intact",
        "Only the vehicle's distance is checked.",
    ),
    LeftToPeople(
        GTR15_ANNEXES[8]("3.4.4.3"),
        "The recharge is metered at the mains until the battery is full",
        "The energy is taken as it is entered. Where it was metered, and when the charge ended, is not judged.",
    ),
    LeftToPeople(GTR15_ANNEXES[8]("Appendix 6"), "The driving mode of an electrified vehicle", _AGREED),
    LeftToPeople(
        GTR15_ANNEXES[8]("Appendix 7"),
        "The balance for the hydrogen is precise enough; the authority agrees to a correction or another method",
        "The laboratory states the method and its readings. No consent is asked for.",
    ),
)

DUTIES = (
    *(LeftToPeople(GTR15_ANNEX_6(passage), duty, reason) for passage, duty, reason in _ANNEX_6),
    *_CORRECTED_IN_2016,
    *(LeftToPeople(R154(passage), duty, reason) for passage, duty, reason in _MAIN_BODY),
)
