"""The duties of UN Regulation No. 83 that do not guard the grant, each with the reason."""

from approvals.regulations.requirements import LeftToPeople
from calc.texts import R83

_UNREAD = "The entry must be on file, but its words and its report are not read."
_UNSEEN = "It is seen on the vehicle, and no record of it is asked for."
_OUTSIDE = "It happens outside the application."
_EQUIPMENT = "Only the dates of calibration are checked. A lapse is flagged, and the test stays valid."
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
    (
        "9.2.1, 9.2.3, 9.2.5 and Appendix 5, 2 to 4",
        "The manufacturer's information suffices for the audit, and warranty reports come yearly",
        "The information is filed as text, which the authority weighs. No date is kept for the reports.",
    ),
    (
        "9.3.1, 9.3.2, 9.3.5.2 and 9.4.2",
        "A sample reflects markets and sales, and the manufacturer has a say in it",
        "The authority enters the VINs. Areas and shares of sales are text, and are not judged.",
    ),
    (
        "9.3.4 and 9.3.5",
        "Checks in service begin in time, and cover enough lots",
        "The interval and the number of lots are shown. Nothing says that a check or a lot is due.",
    ),
    (
        "9.4.3 and Appendix 4, 3",
        "Vehicles are drawn at random, and the cause of an excess is found",
        "The draw is not seen. The authority enters the cause, and equal words count as one cause.",
    ),
    ("10 and 11", "An approval is withdrawn, or production ends", "Each is a step that a party takes after the grant."),
    ("13", "Authorities and technical services are named to the United Nations", _OUTSIDE),
    ("Appendix 3, 2.1, 2.3 to 2.8 and 3.4", "A vehicle in service is sound, maintained and unaltered", _ANSWERED),
    (
        "Appendix 3, 3 and 4",
        "A vehicle in service is diagnosed, serviced and tested as prescribed",
        "Notes on it are optional. Only the results are judged, without the conditions of the test.",
    ),
    (
        "Appendix 3, 6.3 to 6.8",
        "A remedy works and reaches every vehicle, and repairs are recorded and certified",
        "The authority reads the plan and the reports. The manufacturer keeps the record of repairs.",
    ),
    ("Appendix 6, 2 to 10", "The points on the reagent that are no numbers, and the owner's information", _ANSWERED),
    (
        "Annex 1",
        "Drawings and photographs show enough detail",
        "The data sheet takes their numbers, and no drawing is examined.",
    ),
    (
        "Annex 1, Appendix 1",
        "The stated test conditions are those of the tests",
        "The items are optional, and are not compared with the worksheets.",
    ),
    ("Annex 2, Addendum, 2.4", "Smoke opacity meets Regulation No. 24", "The values are printed, and not judged."),
    (
        "Annex 2, Appendix 2",
        "The certificate of in-use performance is signed and true",
        "Its entries must be filled in. The signatory is a typed name.",
    ),
    (
        "Annex 4a, 3.2.1 to 3.2.6",
        "The vehicle is sound, tight, and set as its manufacturer prescribes",
        "It is seen on the vehicle. Only the distance run in is judged.",
    ),
    (
        "Annex 4a, 3.2.7",
        "The test vehicle has the daytime lamps that draw the most power",
        "The laboratory says only whether the lamps were on. No documents on them are asked for.",
    ),
    (
        "Annex 4a, 3.4",
        "The vehicle stands level, and the fan is as specified, in later checks too",
        "Only the fan's position is printed.",
    ),
    ("Annex 4a, 4 and Appendices 1 to 6", "Dynamometer, sampler, analysers and counters are as specified", _EQUIPMENT),
    (
        "Annex 4a, Appendix 3, 2; Appendix 4, 2; Appendix 5, 2; Annex 7, Appendix 1",
        "Instruments are calibrated and checked as often as the text asks",
        "The laboratory enters how long a calibration holds. That is not compared with the text's intervals.",
    ),
    (
        "Annex 4a, Appendices 2 to 6",
        "Flows, dilution, sampling temperatures, weighing room and simulated inertia hold in each test",
        "They are not judged. The reference filters are judged by their largest change alone.",
    ),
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
        "Annex 4a, 6.2.1.2",
        "The manufacturer agrees to the table",
        "No agreement is asked for.",
    ),
    (
        "Annex 4a, 6.2.2 to 6.2.9",
        "Preliminary cycles, tyre pressures, and the preparation of filters, counter and analysers",
        "A test does not record them. A background of PM is subtracted if it is entered with the weighings.",
    ),
    ("Annex 4a, 6.3 and 6.5", "Preconditioning and analysis follow each step", "Only their outcomes are recorded."),
    (
        "Annex 4a, 6.6.9.2 and 6.6.9.3",
        "The filter stays cool enough in a regeneration, and the device is loaded for other tests",
        "An approval test records neither.",
    ),
    (
        "Annex 4a, Appendix 7, 2, 3.2, 4 and 5.2",
        "The road and its dryness, the choice and preparation of the vehicle, and the torque method",
        "They are not asked for. A road load by torque has no worksheet, and takes the waiver.",
    ),
    (
        "Annex 4a, Appendix 7, 5.1",
        "Time and speed are accurate, the corrections are agreed, and the rollers repeat the coast-down",
        "The rolling share is taken as typed, without a consent. No coast-down on the rollers is entered.",
    ),
    ("Annexes 5 and 6", "Warm-up, gearbox, brake setting and apertures", _ANSWERED),
    (
        "Annex 5, 2.1 and 2.2.1; Annex 11, Appendix 1, 3.2",
        "Type II and the OBD demonstration are run on reference fuel",
        "These tests name no batch of fuel.",
    ),
    (
        "Annex 5, 2.5.2",
        "Every position of the idle adjusters is measured",
        "The positions that are entered are judged. None beyond the manufacturer's is demanded.",
    ),
    (
        "Annex 6, 2 and 3.1",
        "Type III is run on the vehicle of Types I and II, with its idle set as recommended",
        "The idle setting is not asked for, and Type III does not wait for the other two.",
    ),
    ("Annex 6, 4 and 5", "The pressure gauges are accurate enough", _EQUIPMENT),
    (
        "Annex 7, 3.1 and 5",
        "The canister had normal use, the engine cools in the soak, and the enclosure is purged and stirred",
        "These steps are not recorded, nor are the analyser's zero and span.",
    ),
    ("Annex 7, 4 and Appendix 1", "The enclosure is built and calibrated as specified", _EQUIPMENT),
    (
        "Annex 7, 5.1.3, 5.1.4 and 5.4; Annex 8, 2.2.1 and 3 to 5",
        "Canister, drives, cold road load, cold soak, heating and analysers",
        _ANSWERED,
    ),
    (
        "Annex 7, 7.3.6, 7.4.2 and 7.4.4.3",
        "Another way to check venting or purge in production was accepted",
        "Only its result is entered.",
    ),
    ("Annex 8, 2 and 5.2.1", "The cold cell's equipment is as specified", _EQUIPMENT),
    (
        "Annex 8, 4.2.5 to 4.2.7, 5.2.3 to 5.2.7 and 5.2.11",
        "Tyres, further preconditioning, the warming and setting of the rollers, and the driven axle",
        "A Type VI test does not record them.",
    ),
    ("Annex 8, 6", "There is no irrational emission control strategy", "It is a judgement of the design."),
    ("Annex 9, 3 to 6 and Appendix 3", "The ageing's vehicle, fuel, maintenance and cycle", _ANSWERED),
    (
        "Annex 9, 2.3, 6.3.1 and Appendices 1 and 2",
        "The bench and the dynamometer are as specified, and an R from experiment is sound",
        "Only the histograms, counts and coefficients are entered.",
    ),
    (
        "Annex 9, 6.3.2",
        "A vehicle that ages on a road or a track is heavy enough",
        "Its mass in the ageing is not asked for.",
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
        "Annex 11, 3.1.2 and Appendix 1, 6.5.3.3 to 6.5.3.6",
        "Repairers get repair information in time, and a standards body gets the manufacturer's own codes",
        _OUTSIDE,
    ),
    (
        "Annex 11, 3.2.1, 3.2.2 and 3.3.5; Appendix 1, 2.3, 6.3.2.5, 6.5.3.5 and 7.3.3",
        "The authority accepts gaps in monitoring, other methods and counting rules, and the connector's place",
        "No consent is asked for, except to a deficiency.",
    ),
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
    (
        "Annex 11, Appendix 1, 3.1, 4, 5 and 6.1",
        "Each OBD test keeps the run-in, the ambient conditions and the cycle of Type I",
        "Such a test records none of them, and no trace is read.",
    ),
    (
        "Annex 11, Appendix 1, 6.4.1.1 and 6.4.2.1",
        "At most four failures are simulated",
        "A fifth brings a note, and does not stop the grant.",
    ),
    (
        "Annex 11, Appendix 1, 7.1.5",
        "A monitor is entitled to the ratio of 0.1",
        "The authority says so when it opens a check, and no date is compared.",
    ),
    (
        "Annex 11, Appendix 1, 7.1.7 and 7.1.8",
        "The ratios are shown within 18 months, families are checked at random, and data are passed on",
        "No date is kept, no family is drawn, and nothing is sent to other authorities.",
    ),
    (
        "Annex 11, Appendix 2",
        "The types of an OBD family share their design",
        "A first approval needs only an entry on the family. An extension asks for a comparison.",
    ),
    ("Annex 12, 2.3.1 (e) to (g)", "A member has its parent's catalyst, gas system and control", _ANSWERED),
    ("Annex 12, 3.1.1 and 3.1.2", "A parent adapts to the other gas without a switch", _UNSEEN),
    (
        "Annex 12, 3.2.7 and Appendices 1 and 2",
        "Gas is weighed accurately wherever petrol is burnt with it",
        "The share of gas is judged only if the laboratory enters the mass of gas.",
    ),
    (
        "Annex 13, 2 and 3",
        "Ki suits the vehicle's family and each fuel, and the system is loaded as prescribed",
        "One worksheet serves every fuel, and does not say which vehicle was driven.",
    ),
    (
        "Annex 13, 3.1.1 and 3.4.1.2",
        "Constant emissions, or a change to one device alone, justify a shorter way to Ki",
        "The worksheet has no shorter way, and does not ask where its cycles come from.",
    ),
    (
        "Annex 14, 3",
        "A hybrid is discharged, charged and switched as prescribed for Type I",
        "One answer covers the preconditioning. The charging and the position of the switch are not recorded.",
    ),
    (
        "Annex 14, 3.4.1",
        "A hybrid that is not chargeable meets the limits in every hybrid mode",
        "The technical service makes sure of it. No test is demanded for each mode.",
    ),
    ("Annex 14, 4 and 5", "A hybrid has a service mode that keeps its engine running for Types II and III", _UNSEEN),
    ("Annex 14, 6 to 9", "A hybrid is prepared and run as prescribed for Types IV to VI and OBD", _ANSWERED),
    (
        "Annex 14, 3",
        "Each cycle of a chargeable hybrid keeps the trace",
        "No trace is read for such a test. The laboratory answers for it.",
    ),
)
DUTIES = tuple(LeftToPeople(R83(passage), duty, reason) for passage, duty, reason in _DUTIES)
