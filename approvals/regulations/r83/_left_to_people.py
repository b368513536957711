"""The duties of UN Regulation No. 83 that do not guard the grant, each with the reason."""

from approvals.regulations.requirements import LeftToPeople
from calc.texts import R83

_UNREAD = "The entry must be on file, but its words and its report are not read."
_UNSEEN = "It is seen on the vehicle, and no record of it is asked for."
_OUTSIDE = "It happens outside the application."
_EQUIPMENT = "Only the dates of calibration are recorded. The design is assessed when the laboratory is designated."
_ANSWERED = "The laboratory or the manufacturer answers with yes or no, and the answer is taken as given."
_CHECKS = "It follows the grant. The checks of conformity calculate it once somebody opens one."

_DUTIES = (
    ("1.1", "The category is that of R.E.3", "It is taken as typed. Only the reference mass is held to the scope."),
    (
        "1.1",
        "A vehicle above 2,610 kg is approved only by extension",
        "An entry for the lighter approval must be on file. That approval is not looked up.",
    ),
    (
        "2.20",
        "A system regenerates periodically, or may go without Ki",
        "The data sheet's answer is taken as given, and the data for an exemption are not asked for.",
    ),
    ("3.1", "The applicant is the manufacturer or its representative", "A mandate is not asked for."),
    ("3.1.1, 3.3.4 and 3.3.5", "The descriptions, declarations and plans are adequate", _UNREAD),
    ("3.1.1 (h) and 3.2.1", "Copies of other approvals are submitted", "Only the authority can tell which it needs."),
    ("3.1.2, 3.3 and 3.3.6", "The test vehicle represents the type", "It is the technical service's judgement."),
    (
        "3.2 and Annex 1",
        "The information document has every item that applies",
        "Items that no calculation reads are optional. The draft warns of empty ones on OBD.",
    ),
    ("3.3.3 and Annex 11, 5.2", "The authority hands out OBD information on request, in time", _OUTSIDE),
    (
        "4.3, 4.3.1, 5, 6.2, 6.3 and Annex 11, 4.6",
        "The other Contracting Parties are notified",
        "The communication is issued, but not sent to them.",
    ),
    ("4.4 to 4.7 and Annex 3", "The mark is affixed, legible and indelible", "Only its number and letter are printed."),
    ("4.9.2", "A flex fuel vehicle changes fuel without adjustment", _UNSEEN),
    (
        "4.10.1 to 4.10.3, 4.10.5 and 4.10.6",
        "Each vehicle's OBD system works for life, and its data are open",
        "It concerns vehicles in use. Only the demonstration and the certificate are on file.",
    ),
    ("5", "The California approval and the small volume are as stated", _UNREAD),
    ("5.1.1 and 5.1.2", "Components, hoses and joints last in normal use", "It is a judgement of the design."),
    ("5.1.2.1 to 5.1.6", "No defeat device; tank inlet, filler cap, tampering and roadworthiness", _UNREAD),
    ("5.2.1 and 5.2.2", "The engine's power is tested", "It is measured under Regulation No. 85. " + _UNREAD),
    (
        "Table A, note 7; Table 1, note 2; 12",
        "E5, B5 and the preliminary limits end on their dates",
        "12.3.1 allows earlier levels for export. The rule set says whether preliminary limits are taken.",
    ),
    ("5.3.5.1", "A diesel's information on NOx control in the cold suffices", "Only the stated seconds are judged."),
    ("5.3.7.6", "The manufacturer confirms lambda within 24 months", "It follows the grant, and no date is kept."),
    ("7.1.2.4", "The technical service approves the manufacturer's choice of laboratory", _OUTSIDE),
    ("7.1.4, 7.2, 7.3 and 7.4", "Parts are identical to those of the tested vehicle", _ANSWERED),
    ("8, Appendices 1 and 2, and Annex 7, 7", "Production conforms", _CHECKS),
    ("9 and Appendices 3 to 5", "Vehicles in service conform, and are remedied", _CHECKS),
    ("10 and 11", "An approval is withdrawn, or production ends", "Each is a step that a party takes after the grant."),
    ("13", "Authorities and technical services are named to the United Nations", _OUTSIDE),
    ("Appendix 6, 2 to 10", "The points on the reagent that are no numbers, and the owner's information", _ANSWERED),
    ("Annex 2, Addendum, 2.4", "Smoke opacity meets Regulation No. 24", "The values are printed, and not judged."),
    ("Annex 4a, 3.2.2 to 3.2.6", "The vehicle is tight, and set as its manufacturer prescribes", _UNSEEN),
    ("Annex 4a, 3.4", "The vehicle stands level, and the fan is as specified", "Only the fan's position is printed."),
    ("Annex 4a, 4 and Appendices 1 to 6", "Dynamometer, sampler, analysers and counters are as specified", _EQUIPMENT),
    (
        "Annex 4a, 6.1.3 and 6.4",
        "The engine is started and the gears are used as prescribed",
        "The trace is judged by its speed. The gears of the tests are taken from the data sheet.",
    ),
    (
        "Annex 4a, 6.2.1",
        "The load matches at the other speeds, and a higher inertia is the nearest available",
        "One setting is recorded for the vehicle, at 80 km/h.",
    ),
    (
        "Annex 4a, 6.2.2 to 6.2.8",
        "Preliminary cycles, tyre pressures, backgrounds and filters",
        "They are not asked for.",
    ),
    ("Annex 4a, 6.3 and 6.5", "Preconditioning and analysis follow each step", "Only their outcomes are recorded."),
    (
        "Annex 4a, Appendix 7, 2, 4 and 5.2",
        "The road, the choice and preparation of the vehicle, and the torque method",
        "They are not asked for. A road load by torque has no worksheet, and takes the waiver.",
    ),
    ("Annexes 5 and 6", "Warm-up, gearbox, brake setting and apertures", _ANSWERED),
    ("Annex 6, 4 and 5", "The pressure gauges are accurate enough", _EQUIPMENT),
    ("Annex 7, 4 and Appendix 1", "The enclosure is built and calibrated as specified", _EQUIPMENT),
    ("Annex 7, 5 and Annex 8, 3 to 5", "Canister, fuel, drives, road load and analysis", _ANSWERED),
    ("Annex 8, 2 and 5.2.1", "The cold cell's equipment is as specified", _EQUIPMENT),
    ("Annex 8, 6", "There is no irrational emission control strategy", "It is a judgement of the design."),
    ("Annex 9, 3 to 6 and Appendix 3", "The ageing's vehicle, fuel, maintenance and cycle", _ANSWERED),
    (
        "Annex 9, 2.3, 6.3.1 and Appendices 1 and 2",
        "The bench and the dynamometer are as specified, and an R from experiment is sound",
        "Only the histograms, counts and coefficients are entered.",
    ),
    (
        "Annex 9, 7 and Annex 13, 3.1 and 3.2",
        "Each emission test of the ageing, and each cycle for Ki, keeps the conditions of Type I",
        "Only their results are entered.",
    ),
    (
        "Annexes 10 and 10a",
        "The reference fuels have every listed property",
        "A batch is held only to those that bear on a result. LPG and natural gas are recorded as attachments.",
    ),
    ("Annex 11, 3 and Appendix 1, 6.5 and 7", "Monitors, indicator, signals, access and counters", _ANSWERED),
    (
        "Annex 11, 4.2, 4.3 and 4.5",
        "Compliance is infeasible, deficiencies are in their order, and hardware needs a third year",
        "The officer weighs this when consenting.",
    ),
    (
        "Annex 11, 4.5",
        "A deficiency is mended when it falls due",
        "The day is printed, and stops later amendments. The approval does not end by itself.",
    ),
    ("Annex 12, 2.3.1 (e) to (g)", "A member has its parent's catalyst, gas system and control", _ANSWERED),
    ("Annex 12, 3.1.1 and 3.1.2", "A parent adapts to the other gas without a switch", _UNSEEN),
    (
        "Annex 13, 2 and 3",
        "Ki suits the vehicle's family and each fuel, and the system is loaded as prescribed",
        "One worksheet serves every fuel, and does not say which vehicle was driven.",
    ),
    ("Annex 14, 3 to 9", "A hybrid is discharged, charged and switched as prescribed", _ANSWERED),
    (
        "Annex 14, 3",
        "Each cycle of a chargeable hybrid keeps the trace",
        "No trace is read for such a test. The laboratory answers for it.",
    ),
)
DUTIES = tuple(LeftToPeople(R83(passage), duty, reason) for passage, duty, reason in _DUTIES)
